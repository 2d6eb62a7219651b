//! The arithmetic that is not linear.

use num_integer::Integer;

use super::INFINITY;

/// The least and the greatest value. An end at `INFINITY` or beyond is none.
pub(crate) type Interval = (i128, i128);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Times,
    /// Rounds towards 0.
    Divide,
    /// Has the sign of the dividend.
    Remainder,
    /// Rounds down.
    FloorDivide,
    /// Has the sign of the divisor.
    Modulo,
    Power,
    /// Of the first operand.
    Absolute,
}

/// The greatest distance from 0.
pub(crate) fn reach((low, high): Interval) -> i128 {
    low.abs().max(high.abs())
}

impl Operation {
    /// An operation can be a table up to this many pairs of operands.
    pub(crate) const MAX_PAIRS: u64 = 10_000;

    /// Whether operands with so many values make poor clauses.
    pub(crate) fn is_large([xs, ys]: [u64; 2]) -> bool {
        xs.min(ys) > 2 && xs.saturating_mul(ys) > Self::MAX_PAIRS
    }

    /// `None` where it has no value, or a huge one.
    pub(crate) fn apply(self, x: i64, y: i64) -> Option<i64> {
        match self {
            Self::Times => x.checked_mul(y),
            Self::Divide => x.checked_div(y),
            Self::Remainder => x.checked_rem(y),
            Self::FloorDivide => (y != 0).then(|| Integer::div_floor(&x, &y)),
            Self::Modulo => (y != 0).then(|| x.mod_floor(&y)),
            Self::Absolute => Some(x.abs()),
            Self::Power if y < 0 && x == 0 => None,
            Self::Power if x.abs() <= 1 && y != 0 => Some(if y % 2 == 0 { x * x } else { x }),
            Self::Power if y < 0 => Some(0),
            Self::Power => x.checked_pow(y.try_into().ok()?),
        }
    }

    /// An interval that holds every result. The operands' ends must be within `INFINITY`.
    pub(crate) fn range(self, xs: Interval, ys: Interval) -> Interval {
        let endless = i128::from(INFINITY);
        let signed = |reach: i128, (low, high): Interval, applies: bool| {
            (if applies && low >= 0 { 0 } else { -reach }, if applies && high <= 0 { 0 } else { reach })
        };
        let least_divisor = if reach(xs) < endless { ys.0.max(-ys.1).max(1) } else { 1 };
        let below_divisor = reach(ys) - i128::from(reach(ys) < endless);
        match self {
            Self::Times => {
                let corners = [xs.0 * ys.0, xs.0 * ys.1, xs.1 * ys.0, xs.1 * ys.1];
                corners.into_iter().fold((endless, -endless), |(low, high), value| (low.min(value), high.max(value)))
            }
            Self::Divide => signed(reach(xs) / least_divisor, xs, ys.0 >= 0),
            Self::FloorDivide => signed((reach(xs) + least_divisor - 1) / least_divisor, xs, ys.0 >= 0),
            Self::Remainder => signed(reach(xs).min(below_divisor), xs, true),
            Self::Modulo => signed(below_divisor, ys, true),
            Self::Absolute => (0, reach(xs)),
            Self::Power => {
                let most = reach(xs).max(1).saturating_pow(ys.1.clamp(0, 128) as u32);
                (if xs.0 >= 0 { 0 } else { -most }, most)
            }
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Times => "product",
            Self::Divide | Self::FloorDivide => "quotient",
            Self::Remainder | Self::Modulo => "remainder",
            Self::Power => "power",
            Self::Absolute => "absolute value",
        }
    }
}
