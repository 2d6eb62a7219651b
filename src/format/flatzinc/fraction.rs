//! The fraction that a float in FlatZinc stands for.
//!
//! A short decimal is taken as it is written. A long one has usually come out of MiniZinc's own arithmetic, as 1/3 or
//! 0.1 + 0.2 do, so it stands for a simple fraction if one is as near as rounding would explain.

use num_rational::Ratio;

use crate::model::simple_fraction;

pub(super) type Fraction = Ratio<i128>;

/// A decimal with more significant digits than this is long.
const MAX_EXACT_DIGITS: usize = 12;
/// A simple fraction differs from the float by at most this share of it.
const TOLERANCE: f64 = 4.0 * f64::EPSILON;
/// A long decimal as the bound of a variable has been summed up with errors of at most this share.
const BOUND_TOLERANCE: f64 = 1e-12;

/// Its significant digits, and the power of ten of the last.
fn digits(value: f64) -> Option<(String, i32)> {
    let text = format!("{:e}", value.abs());
    let (mantissa, exponent) = text.split_once('e')?;
    let digits = mantissa.replace('.', "");
    let exponent = exponent.parse::<i32>().ok()? + 1 - digits.len() as i32;
    Some((digits, exponent))
}

/// `None` if it is too large or too fine.
pub(super) fn fraction(value: f64) -> Option<Fraction> {
    let (digits, exponent) = digits(value)?;
    (digits.len() > MAX_EXACT_DIGITS).then(|| simple_fraction(value, TOLERANCE)).flatten().or_else(|| {
        let (whole, power) = (
            digits.parse::<i128>().ok()? * if value < 0.0 { -1 } else { 1 },
            10i128.checked_pow(exponent.unsigned_abs())?,
        );
        if exponent < 0 { Some(Fraction::new(whole, power)) } else { whole.checked_mul(power).map(Fraction::from) }
    })
}

/// The most units of this scale that an upper bound allows.
pub(super) fn most_units(bound: f64, scale: i64) -> i128 {
    let is_short = digits(bound).is_some_and(|(digits, _)| digits.len() <= MAX_EXACT_DIGITS);
    let exact = fraction(bound)
        .filter(|_| is_short)
        .and_then(|bound| Some(bound.numer().checked_mul(scale.into())?.div_euclid(*bound.denom())));
    let units = bound * scale as f64;
    exact.unwrap_or_else(|| (units + BOUND_TOLERANCE * units.abs()).floor().clamp(-1e30, 1e30) as i128)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_stand_for_what_was_written() {
        for (value, numerator, denominator) in [
            (0.1, 1, 10),
            (-2.5e3, -2500, 1),
            (0.0, 0, 1),
            (0.333_333, 333_333, 1_000_000),
            (1.0 / 3.0, 1, 3),
            (-22.0 / 7.0, -22, 7),
            (0.1 + 0.2, 3, 10),
            (0.123_456_789_123_456, 123_456_789_123_456, 1_000_000_000_000_000),
        ] {
            assert_eq!(fraction(value), Some(Fraction::new(numerator, denominator)), "{value}");
        }
        assert_eq!([1e300, 1e-300, f64::INFINITY].map(fraction), [None; 3]);
        assert_eq!(
            [most_units(8.95f64.next_down(), 20), most_units(8.949_999, 20), most_units(-0.01, 20)],
            [179, 178, -1]
        );
    }
}
