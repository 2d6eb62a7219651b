//! Sides and bounds. Everything that the search knows is that some side is at least some value.

use std::ops::{Neg, Not};

/// A variable or its negative. A variable's upper bound is the lower bound of its negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Side(u32);

impl Side {
    /// The variable whose only value is 0.
    pub(super) const ZERO: Self = Self(0);

    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(super) fn of(variable: usize) -> Self {
        Self::new(2 * variable)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(super) fn variable(self) -> usize {
        self.index() >> 1
    }

    /// 1 for a variable, and -1 for its negative.
    #[inline(always)]
    pub(super) fn sign(self) -> i64 {
        1 - 2 * i64::from(self.0 & 1)
    }

    /// Itself for a positive number, and its negative for a negative one.
    #[inline(always)]
    pub(super) fn signed_as(self, number: i64) -> Self {
        Self(self.0 ^ u32::from(number < 0))
    }

    #[inline(always)]
    pub(super) fn at_least(self, value: i64) -> Bound {
        Bound { side: self, value }
    }

    #[inline(always)]
    pub(super) fn at_most(self, value: i64) -> Bound {
        Bound { side: -self, value: -value }
    }
}

impl Neg for Side {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// That the side is at least the value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bound {
    pub(super) side: Side,
    pub(super) value: i64,
}

impl Bound {
    pub(super) const TRUE: Self = Self { side: Side::ZERO, value: 0 };
    pub(super) const FALSE: Self = Self { side: Side(1), value: 1 };
}

impl Not for Bound {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self { side: -self.side, value: 1 - self.value }
    }
}
