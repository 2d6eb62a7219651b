//! Numbers from 0 up with 128 significant bits, no underflow, and a proved bound on their error.
//!
//! Every operation rounds down, by less than one part in 2^123. A number knows how many roundings can have reached it, so
//! the true value lies in a narrow interval above it. If both ends of that have the same 20 digits, those are the digits
//! of the exact result, in whatever order it was summed.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::{Arithmetic, Measure, Written};
use crate::cnf::{DIGITS, Weight};
use crate::error::{Error, Result};

/// The units in the last place that one rounding can add to the true value, with room for their compounding.
const UNITS_PER_ROUNDING: u32 = 64;
/// With more roundings than this, that room would not be enough.
const MAX_ROUNDINGS: u64 = 1 << 60;
/// Writing a number further from 1 in decimal would take minutes.
const MAX_EXPONENT: u64 = 1 << 24;

/// `mantissa * 2^exponent`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Float {
    /// Its top bit is set, unless the number is exactly 0.
    mantissa: u128,
    exponent: i64,
    roundings: u64,
}

const ZERO: Float = Float { mantissa: 0, exponent: 0, roundings: 0 };

impl Float {
    #[inline(always)]
    fn normalized(mantissa: u128, exponent: i64, roundings: u64) -> Self {
        let shift = mantissa.leading_zeros();
        mantissa.checked_shl(shift).map_or(ZERO, |mantissa| Self {
            mantissa,
            exponent: exponent - i64::from(shift),
            roundings,
        })
    }

    /// The least and the greatest mantissa of the true value.
    fn bounds(self) -> [BigUint; 2] {
        [self.mantissa.into(), BigUint::from(self.roundings) * UNITS_PER_ROUNDING + self.mantissa]
    }

    /// This part of the whole, in units of `2^-bits`, rounded down.
    pub(super) fn share_of(self, whole: Self, bits: u32) -> u64 {
        let Ok(shift) = u64::try_from(self.exponent - whole.exponent + i64::from(bits)) else { return 0 };
        if self.mantissa == 0 || whole.mantissa == 0 {
            return 0;
        }
        ((BigUint::from(self.mantissa) << shift) / whole.mantissa).to_u64().unwrap_or(u64::MAX)
    }
}

/// The measure of floats. No weight may be negative.
pub(crate) struct Floating;

impl Measure for Floating {
    type Value = Float;

    #[inline(always)]
    fn of_solutions(&self, count: u32) -> Float {
        Float::normalized(count.into(), 0, 0)
    }

    #[inline(always)]
    fn is_zero(&self, value: &Float) -> bool {
        value.mantissa == 0
    }

    #[inline]
    fn add(&self, sum: &mut Float, term: &Float) {
        if sum.mantissa == 0 || term.mantissa == 0 {
            *sum = if term.mantissa == 0 { *sum } else { *term };
            return;
        }
        let (large, small) = if sum.exponent >= term.exponent { (*sum, *term) } else { (*term, *sum) };
        let shift = (large.exponent - small.exponent).min(u128::BITS.into()) as u32;
        let (mantissa, carries) = large.mantissa.overflowing_add(small.mantissa.unbounded_shr(shift));
        *sum = Float {
            mantissa: if carries { mantissa >> 1 | 1 << (u128::BITS - 1) } else { mantissa },
            exponent: large.exponent + i64::from(carries),
            roundings: large.roundings.max(small.roundings).saturating_add(1),
        };
    }

    #[inline]
    fn multiply(&self, product: &mut Float, factor: &Float) {
        let halves = |float: &Float| (float.mantissa >> u64::BITS, u128::from(float.mantissa as u64));
        let ((a, b), (c, d)) = (halves(product), halves(factor));
        *product = Float::normalized(
            a * c + ((a * d) >> u64::BITS) + ((b * c) >> u64::BITS),
            product.exponent + factor.exponent + i64::from(u128::BITS),
            product.roundings.saturating_add(factor.roundings).saturating_add(1),
        );
    }

    fn repeat(&self, value: &mut Float, count: u32) {
        self.multiply(value, &self.of_solutions(count));
    }

    #[inline(always)]
    fn double(&self, value: &mut Float, times: usize) {
        value.exponent += times as i64;
    }

    fn store(&self, value: &Float, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(bytemuck::bytes_of(value));
    }

    fn load(&self, bytes: &[u8]) -> Float {
        bytemuck::pod_read_unaligned(bytes)
    }
}

/// As its three numbers, with spaces between them.
impl Written for Floating {
    fn write(&self, Float { mantissa, exponent, roundings }: &Float) -> String {
        format!("{mantissa} {exponent} {roundings}")
    }

    fn read(&self, text: &str) -> Option<Float> {
        // No run comes near these, and arithmetic on them cannot overflow.
        const MOST: u64 = 1 << 48;
        let [mantissa, exponent, roundings] = text.split(' ').collect::<Vec<_>>()[..] else {
            return (text == "0").then_some(ZERO);
        };
        let (exponent, roundings): (i64, u64) = (exponent.parse().ok()?, roundings.parse().ok()?);
        let mantissa = mantissa.parse().ok().filter(|_| exponent.unsigned_abs().max(roundings) < MOST)?;
        Some(Float::normalized(mantissa, exponent, roundings))
    }
}

impl Arithmetic for Floating {
    fn of_integer(&self, integer: BigInt) -> Float {
        debug_assert!(integer >= BigInt::ZERO);
        let dropped = integer.bits().saturating_sub(u128::BITS.into());
        Float::normalized((integer >> dropped).to_u128().unwrap_or(0), dropped as i64, (dropped > 0).into())
    }

    fn quotient(&self, dividend: &Float, divisor: &Float) -> Result<Option<Weight>> {
        let exponent = if dividend.mantissa == 0 { 0 } else { dividend.exponent - divisor.exponent };
        if exponent.unsigned_abs() > MAX_EXPONENT {
            let cause = format!("the weighted count is about 2^{exponent}, past the limit of 2^±{MAX_EXPONENT}");
            return Err(Error::TooLarge(cause));
        }
        let rounded = |above: BigUint, below: BigUint| {
            Weight::new(above << exponent.max(0), below << (-exponent).max(0)).rounded(DIGITS)
        };
        let ([least, most], [least_divisor, most_divisor]) = (dividend.bounds(), divisor.bounds());
        let low = rounded(least, most_divisor);
        let is_sure = dividend.roundings.max(divisor.roundings) < MAX_ROUNDINGS && low == rounded(most, least_divisor);
        Ok(is_sure.then(|| low.into()))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus as Rng;

    use super::*;

    #[test]
    fn the_true_value_stays_within_the_bounds() {
        let rng = &mut Rng::seed_from_u64(0);
        let mut numbers: Vec<(Float, BigUint)> = Vec::new();
        for _ in 0..3000 {
            let fresh = BigUint::from(rng.random::<u128>() >> rng.random_range(0..128)).pow(rng.random_range(0..4));
            numbers.push((Floating.of_integer(fresh.clone().into()), fresh));
            let [(mut float, a), (other, b)] = [(); 2].map(|()| numbers[rng.random_range(0..numbers.len())].clone());
            let exact = if rng.random() {
                Floating.add(&mut float, &other);
                a + b
            } else {
                Floating.multiply(&mut float, &other);
                a * b
            };
            let [least, most] = float.bounds().map(|bound| bound << float.exponent.max(0));
            assert!((least..=most).contains(&(&exact << (-float.exponent).max(0))));
            numbers.push((float, exact));
        }
        assert!(numbers.iter().any(|(float, _)| float.roundings > 20));
    }
}
