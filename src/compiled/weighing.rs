//! A formula's weights as factors, in exact or in rounded arithmetic.
//!
//! Each variable's two weights become whole numbers over a denominator of their own. The sum is taken over the whole
//! numbers, and divided at the end.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::{Factors, Measure, Written};
use crate::cnf::{Cnf, Shown, Var, Weight};
use crate::error::Result;

/// A measure whose values are numbers.
pub(crate) trait Arithmetic: Written {
    fn of_integer(&self, integer: BigInt) -> Self::Value;

    /// The quotient, or at least its first 20 digits. `None` if rounding has left those in doubt.
    fn quotient(&self, dividend: &Self::Value, divisor: &Self::Value) -> Result<Option<Weight>>;
}

/// Whole numbers of any size and sign.
pub(crate) struct Exact;

impl Measure for Exact {
    type Value = BigInt;

    fn of_solutions(&self, count: u32) -> BigInt {
        count.into()
    }

    fn is_zero(&self, value: &BigInt) -> bool {
        value.is_zero()
    }

    fn add(&self, sum: &mut BigInt, term: &BigInt) {
        *sum += term;
    }

    fn multiply(&self, product: &mut BigInt, factor: &BigInt) {
        *product *= factor;
    }

    fn repeat(&self, value: &mut BigInt, count: u32) {
        *value *= count;
    }

    fn double(&self, value: &mut BigInt, times: usize) {
        *value <<= times;
    }

    fn store(&self, value: &BigInt, bytes: &mut Vec<u8>) {
        bytes.extend(value.to_signed_bytes_le());
    }

    fn load(&self, bytes: &[u8]) -> BigInt {
        BigInt::from_signed_bytes_le(bytes)
    }
}

impl Written for Exact {
    fn write(&self, value: &BigInt) -> String {
        value.to_string()
    }

    fn read(&self, text: &str) -> Option<BigInt> {
        text.parse().ok()
    }
}

impl Arithmetic for Exact {
    fn of_integer(&self, integer: BigInt) -> BigInt {
        integer
    }

    fn quotient(&self, dividend: &BigInt, divisor: &BigInt) -> Result<Option<Weight>> {
        Ok(Some(Weight::new(dividend.clone(), divisor.magnitude().clone())))
    }
}

pub(crate) struct Weighing<'a, M: Arithmetic> {
    pub(crate) measure: &'a M,
    /// By column. A variable whose two weights are equal has none, so preprocessing may remove it.
    pub(crate) factors: Factors<M::Value>,
    /// What a sum over the factors is to be multiplied and divided by.
    multiplier: M::Value,
    divisor: M::Value,
}

impl<'a, M: Arithmetic> Weighing<'a, M> {
    pub(crate) fn new(measure: &'a M, cnf: &Cnf) -> Result<Self> {
        let projection = cnf.shown();
        let shown = Shown::of(cnf, &projection);
        let weights = cnf.sound_weights()?;
        let mut factors = Factors::default();
        let mut common: Vec<Weight> = cnf.multiplier.iter().cloned().map(Weight::from).collect();
        common.extend(weights.and_then(|weights| weights.factor.clone()));
        for (&var, [low, high]) in weights.iter().flat_map(|weights| &weights.pairs) {
            let Some(column) = shown.column(var) else { continue };
            if low == high {
                common.push(low.clone());
                continue;
            }
            let (pair, denominator) = over_one_denominator(low, high);
            factors.set(measure, Var::new(column), pair.map(|numerator| measure.of_integer(numerator)));
            common.push(Weight::new(1, denominator));
        }
        let multiplier = measure.product_of(common.iter().map(|weight| measure.of_integer(weight.numerator.clone())));
        let divisor =
            measure.product_of(common.into_iter().map(|weight| measure.of_integer(weight.denominator.into())));
        Ok(Self { measure, factors, multiplier, divisor })
    }

    /// Whether every solution weighs 0, whatever its factors.
    pub(crate) fn is_zero(&self) -> bool {
        self.measure.is_zero(&self.multiplier)
    }

    /// What a sum over the factors stands for. `None` if rounding has left its digits in doubt.
    pub(crate) fn weight(&self, sum: M::Value) -> Result<Option<Weight>> {
        self.measure.quotient(&self.measure.product(sum, &self.multiplier), &self.divisor)
    }
}

fn over_one_denominator(a: &Weight, b: &Weight) -> ([BigInt; 2], BigUint) {
    let larger = (&a.denominator).max(&b.denominator);
    let divides = |weight: &Weight| (larger % &weight.denominator).is_zero();
    let common = if divides(a) && divides(b) { larger.clone() } else { &a.denominator * &b.denominator };
    ([a, b].map(|weight| &weight.numerator * BigInt::from(&common / &weight.denominator)), common)
}

impl Cnf {
    /// Whether a weight that counts is below 0.
    pub(crate) fn has_negative_weight(&self) -> bool {
        let Some(weights) = &self.weights else { return false };
        let projection = self.shown();
        let counted = weights.pairs.iter().filter(|(var, _)| Shown::of(self, &projection).column(**var).is_some());
        counted.flat_map(|(_, pair)| pair).chain(&weights.factor).any(Weight::is_negative)
    }
}
