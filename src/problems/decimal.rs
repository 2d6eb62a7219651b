//! A number with decimal places, held exactly.

use std::fmt;
use std::str::FromStr;

/// So many units of the last place: 3.50 is 350 with two places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) units: i64,
    pub(crate) places: u32,
}

impl Decimal {
    pub(crate) const MAX_PLACES: u32 = 9;

    /// The quotient with as few places as say it exactly, or else rounded to as many as there can be.
    pub(super) fn near(dividend: i64, divisor: i64) -> Self {
        let (dividend, divisor) = (i128::from(dividend), i128::from(divisor));
        let scaled = |places: u32| dividend * 10i128.pow(places);
        let most = (0..Self::MAX_PLACES).find(|&places| scaled(places) % divisor == 0).unwrap_or(Self::MAX_PLACES);
        let rounded = |places: u32| {
            Some(Self { units: (2 * scaled(places) + divisor).div_euclid(2 * divisor).try_into().ok()?, places })
        };
        (0..=most).rev().find_map(rounded).unwrap_or(Self { units: (dividend / divisor) as i64, places: 0 })
    }

    pub(crate) fn is_whole(self) -> bool {
        self.units % 10i64.pow(self.places) == 0
    }

    /// The most units of another last place that are no more than this; `None` if they are too many.
    pub(crate) fn floor_in(self, places: u32) -> Option<i64> {
        match places.checked_sub(self.places) {
            Some(more) => self.units.checked_mul(10i64.checked_pow(more)?),
            None => Some(self.units.div_euclid(10i64.pow(self.places - places))),
        }
    }
}

impl FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let is_plain =
            fraction.len() <= Self::MAX_PLACES as usize && fraction.bytes().all(|byte| byte.is_ascii_digit());
        let units = format!("{whole}{fraction}").parse().ok().filter(|_| is_plain);
        let units =
            units.ok_or_else(|| format!("expected a number with at most {} decimal places", Self::MAX_PLACES))?;
        Ok(Self { units, places: fraction.len() as u32 })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{:01$}", self.units.unsigned_abs(), self.places as usize + 1);
        let (whole, fraction) = digits.split_at(digits.len() - self.places as usize);
        write!(
            f,
            "{}{whole}{}{fraction}",
            if self.units < 0 { "-" } else { "" },
            if self.places > 0 { "." } else { "" }
        )
    }
}
