//! Variables and literals. A literal's index is also its bit in a ternary vector's row.

use std::fmt;
use std::ops::Not;

use crate::cube::row;

/// A variable, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Var(u32);

impl Var {
    #[inline(always)]
    pub(crate) const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// The first `count` variables.
    pub(crate) fn below(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..count).map(Self::new)
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that says that the variable has this value.
    #[inline(always)]
    pub(crate) fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }
}

/// A variable or its negation.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Lit(u32);

impl Lit {
    #[inline(always)]
    pub(crate) const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Both literals of each of the first `variables` variables.
    pub(crate) fn below(variables: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..2 * variables).map(Self::new)
    }

    /// From a DIMACS literal, which must not be 0.
    #[inline(always)]
    pub(crate) fn from_dimacs(literal: i32) -> Self {
        Var(literal.unsigned_abs() - 1).lit(literal > 0)
    }

    pub(crate) fn dimacs(self) -> i32 {
        (self.var().0 as i32 + 1) * if self.value() { 1 } else { -1 }
    }

    /// Whether it is true where the variables have these values.
    #[inline(always)]
    pub(crate) fn is_true_in(self, values: &[bool]) -> bool {
        values[self.var().index()] == self.value()
    }

    /// `2v` for variable `v`, and `2v + 1` for its negation.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(crate) fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// The value of its variable that makes the literal true.
    #[inline(always)]
    pub(crate) fn value(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline(always)]
    pub(crate) fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    /// Whether the row leaves the literal possible: true or free.
    #[inline(always)]
    pub(crate) fn is_live_in(self, row: &[u64]) -> bool {
        row::has_bit(row, self.index())
    }

    /// Whether the row makes the literal true.
    #[inline(always)]
    pub(crate) fn holds_in(self, row: &[u64]) -> bool {
        !(!self).is_live_in(row)
    }

    /// Narrows the row to where the literal, which must be live, is true.
    #[inline(always)]
    pub(crate) fn fix_in(self, row: &mut [u64]) {
        row::clear_bit(row, (!self).index());
    }

    /// The literals that a row makes true.
    pub(crate) fn fixed_in(row: &[u64]) -> impl Iterator<Item = Self> + '_ {
        row::fixed(row).map(|(column, value)| Var::new(column).lit(value))
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.dimacs())
    }
}

/// As its DIMACS number.
impl serde::Serialize for Lit {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_i32(self.dimacs())
    }
}

impl<'de> serde::Deserialize<'de> for Lit {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        std::num::NonZeroI32::deserialize(deserializer).map(|literal| Self::from_dimacs(literal.get()))
    }
}
