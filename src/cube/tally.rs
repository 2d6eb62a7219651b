//! Adds up the sizes of disjoint cubes exactly, without big-number work for each of them.

use std::collections::BTreeMap;

use num_bigint::BigUint;

/// A sum of powers of two.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    /// The sum of the terms below 2^64. It would take 2^64 of them to overflow it.
    small: u128,
    /// The larger terms, summed in the same way: the entry for `k` counts in units of 2^(64k).
    large: BTreeMap<usize, u128>,
}

impl Tally {
    /// Adds the size of a cube with this many dashes.
    #[inline(always)]
    pub(crate) fn add(&mut self, dashes: usize) {
        if dashes < 64 {
            self.small += u128::from(1u64 << dashes);
        } else {
            self.add_large(dashes);
        }
    }

    #[inline(never)]
    fn add_large(&mut self, dashes: usize) {
        *self.large.entry(dashes / 64).or_default() += 1 << (dashes % 64);
    }

    /// The sum, or `u64::MAX` if it is larger.
    pub(crate) fn saturated(&self) -> u64 {
        u64::try_from(self.small).ok().filter(|_| self.large.is_empty()).unwrap_or(u64::MAX)
    }

    pub(crate) fn total(&self) -> BigUint {
        let large = self.large.iter().map(|(limb, &sum)| BigUint::from(sum) << (64 * limb));
        large.sum::<BigUint>() + self.small
    }
}
