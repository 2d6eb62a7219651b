//! Finds the fraction behind a rounded number.

use num_rational::Ratio;

const MAX_DENOMINATOR: f64 = 1e6;

/// The first convergent of the value's continued fraction that differs from it by at most this share of it.
pub(crate) fn simple_fraction(value: f64, tolerance: f64) -> Option<Ratio<i128>> {
    let (mut rest, mut last, mut now) = (value, (0.0, 1.0), (1.0, 0.0));
    loop {
        let whole = rest.floor();
        (last, now) = (now, (whole * now.0 + last.0, whole * now.1 + last.1));
        if !(now.1 <= MAX_DENOMINATOR && now.0.abs() < 1.0 / tolerance) {
            return None;
        } else if (now.0 / now.1 - value).abs() <= tolerance * value.abs() {
            return Some(Ratio::new(now.0 as i128, now.1 as i128));
        }
        rest = 1.0 / (rest - whole);
    }
}
