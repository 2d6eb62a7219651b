//! Draws independent solutions from a circuit: each goes down from the root, and takes each branch by its share.
//!
//! Sixty-four go together, as the bits of a word. A choice compares 63 random bits with the rounded shares. Without
//! weights, a draw that falls on a rounded share is settled by the exact counts, so all solutions are exactly as likely.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::evaluate::check_at;
use super::float::Float;
use super::{Count, Dnnf, Factors, Floating, Measure};
use crate::cnf::Var;
use crate::cube::{Cube, row};
use crate::error::StopReason;
use crate::search::Budget;

/// The bits of a draw. With one more, the share of the whole would not fit a word.
const BITS: u32 = 63;
const LANES: usize = u64::BITS as usize;

pub(crate) struct Sampler<'a> {
    dnnf: &'a Dnnf,
    rng: Rng,
    bits: u32,
    /// For each branch, the share that it and those before it have of their node, in units of `2^-bits`.
    shares: Vec<u64>,
    /// For each column with weights, the share in which it is true where it is free.
    biases: Vec<Option<u64>>,
    /// The count of each node. It is empty if there are weights.
    counts: Vec<BigUint>,
    /// For each node and each literal, the samples that pass it.
    at_nodes: Vec<u64>,
    at_lits: Vec<u64>,
    /// A bit for each node that some sample is yet to leave.
    reached: Vec<u64>,
    cubes: Vec<Cube>,
}

impl<'a> Sampler<'a> {
    /// `None` if there is no solution.
    pub(crate) fn uniform(dnnf: &'a Dnnf, seed: u64, budget: &Budget) -> Result<Option<Self>, StopReason> {
        Self::with_bits(dnnf, seed, BITS, budget)
    }

    fn with_bits(dnnf: &'a Dnnf, seed: u64, bits: u32, budget: &Budget) -> Result<Option<Self>, StopReason> {
        let share = |part: &BigUint, whole: &BigUint| ((part << bits) / whole).to_u64().unwrap_or(u64::MAX);
        let made = Self::new(dnnf, seed, &Count, &Factors::default(), share, budget)?;
        Ok(made.map(|(sampler, counts)| Self { bits, counts, ..sampler }))
    }

    /// `None` if no solution weighs anything.
    pub(crate) fn weighted(
        dnnf: &'a Dnnf,
        factors: &Factors<Float>,
        seed: u64,
        budget: &Budget,
    ) -> Result<Option<Self>, StopReason> {
        let share = |part: &Float, whole: &Float| part.share_of(*whole, BITS);
        Ok(Self::new(dnnf, seed, &Floating, factors, share, budget)?.map(|(sampler, _)| sampler))
    }

    /// With the value of each node.
    #[expect(clippy::type_complexity, reason = "it has two callers, next to it")]
    fn new<M: Measure>(
        dnnf: &'a Dnnf,
        seed: u64,
        measure: &M,
        factors: &Factors<M::Value>,
        share: impl Fn(&M::Value, &M::Value) -> u64,
        budget: &Budget,
    ) -> Result<Option<(Self, Vec<M::Value>)>, StopReason> {
        let values = dnnf.values(measure, factors, budget)?;
        if measure.is_zero(&values[dnnf.root()]) {
            return Ok(None);
        }
        let words = row::words(dnnf.columns);
        budget.ask_for((dnnf.lits.len() + dnnf.nodes() + 2 * LANES * words + 2 * dnnf.columns) * size_of::<u64>())?;
        let mut shares = Vec::with_capacity(dnnf.lits.len());
        for (node, whole) in values.iter().enumerate() {
            let (mut part, branches) = (measure.of_solutions(0), dnnf.branches(node));
            for branch in branches.start..branches.end - 1 {
                check_at(branch, budget)?;
                measure.add(&mut part, &dnnf.value_of_branch(branch, &values, measure, factors));
                shares.push(share(&part, whole));
            }
            shares.push(u64::MAX);
        }
        let bias = |var: Var| Some(share(factors.of_lit(var.lit(true))?, factors.of_free(var)?));
        let sampler = Self {
            dnnf,
            rng: Rng::seed_from_u64(seed),
            bits: BITS,
            shares,
            biases: Var::below(if factors.is_empty() { 0 } else { dnnf.columns }).map(bias).collect(),
            counts: Vec::new(),
            at_nodes: vec![0; dnnf.nodes()],
            at_lits: vec![0; LANES * words],
            reached: vec![0; dnnf.nodes().div_ceil(64)],
            cubes: vec![Cube::universe(dnnf.columns); LANES],
        };
        Ok(Some((sampler, values)))
    }

    /// The next solutions.
    pub(crate) fn draw(&mut self) -> &[Cube] {
        let dnnf = self.dnnf;
        // Columns past the width are dashes.
        let (own, padding) = self.at_lits.split_at_mut(2 * dnnf.columns);
        own.fill(0);
        padding.fill(u64::MAX);
        self.at_nodes[dnnf.root()] = u64::MAX;
        row::set_bit(&mut self.reached, dnnf.root());
        for word in (0..self.reached.len()).rev() {
            while let Some(bit) = self.reached[word].checked_ilog2() {
                self.reached[word] ^= 1 << bit;
                self.leave(64 * word + bit as usize);
            }
        }
        for (word, block) in self.at_lits.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            transpose(block);
            self.cubes.iter_mut().zip(block).for_each(|(cube, bits)| cube.row_mut()[word] = *bits);
        }
        &self.cubes
    }

    #[inline(always)]
    fn random(&mut self) -> u64 {
        self.rng.random::<u64>() >> (u64::BITS - self.bits)
    }

    /// Sends the samples at a node down its branches.
    fn leave(&mut self, node: usize) {
        let (samples, branches) = (std::mem::take(&mut self.at_nodes[node]), self.dnnf.branches(node));
        if branches.len() == 1 {
            return self.take(branches.start, samples);
        }
        // Most nodes have two branches, and those two are taken once for all their samples.
        let mut first_two = [0; 2];
        for lane in row::bits(samples) {
            let draw = self.random();
            let shares = &self.shares[branches.clone()];
            let mut chosen = match *shares {
                [first, _] => usize::from(first <= draw),
                _ => shares.partition_point(|&share| share <= draw),
            };
            if shares[chosen.saturating_sub(1)] == draw && !self.counts.is_empty() {
                chosen = self.settle(node, draw);
            }
            match first_two.get_mut(chosen) {
                Some(samples) => *samples |= 1 << lane,
                None => self.take(branches.start + chosen, 1 << lane),
            }
        }
        for (branch, samples) in branches.zip(first_two).filter(|&(_, samples)| samples != 0) {
            self.take(branch, samples);
        }
    }

    /// Adds further bits to a draw, until it is a number below the node's count of which each is as likely.
    #[cold]
    fn settle(&mut self, node: usize, draw: u64) -> usize {
        let whole = &self.counts[node];
        let finer = loop {
            let digits: Vec<u32> = (0..whole.bits().div_ceil(32)).map(|_| self.rng.random()).collect();
            let number = BigUint::from_slice(&digits) >> (32 * digits.len() as u64 - whole.bits());
            if number < *whole {
                break number;
            }
        };
        let (number, mut part) = ((whole * draw + finer) >> self.bits, BigUint::ZERO);
        let is_passed = |&branch: &usize| {
            part += self.dnnf.value_of_branch(branch, &self.counts, &Count, &Factors::default());
            part <= number
        };
        self.dnnf.branches(node).take_while(is_passed).count()
    }

    fn take(&mut self, branch: usize, samples: u64) {
        let dnnf = self.dnnf;
        for lit in &dnnf.lits[branch] {
            self.at_lits[lit.index()] |= samples;
        }
        for &lit in &dnnf.free[branch] {
            let truths = match self.biases.get(lit.var().index()) {
                Some(&Some(bias)) => row::bits(samples).map(|lane| u64::from(self.random() < bias) << lane).sum(),
                _ => self.rng.random::<u64>(),
            };
            self.at_lits[lit.index()] |= samples & truths;
            self.at_lits[(!lit).index()] |= samples & !truths;
        }
        for &child in &dnnf.children[branch] {
            self.at_nodes[child as usize] |= samples;
            row::set_bit(&mut self.reached, child as usize);
        }
    }
}

/// Bit `j` of word `i` changes places with bit `i` of word `j`, by swapping ever smaller blocks.
fn transpose(words: &mut [u64; LANES]) {
    let (mut size, mut low_halves) = (LANES / 2, u64::from(u32::MAX));
    while size > 0 {
        for pair in words.chunks_exact_mut(2 * size) {
            let (upper, lower) = pair.split_at_mut(size);
            for (a, b) in upper.iter_mut().zip(lower) {
                let differing = (*a >> size ^ *b) & low_halves;
                (*a, *b) = (*a ^ differing << size, *b ^ differing);
            }
        }
        size /= 2;
        low_halves ^= low_halves << size;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    /// With two bits most draws fall on a rounded share, and without the exact counts some solutions would never come.
    #[test]
    fn rounding_the_shares_favours_no_solution() {
        const DRAWS: usize = 400;
        let budget = Budget::default();
        let cubes = ["0000", "1---", "01-1", "0010"].map(|cube| cube.parse::<Cube>().unwrap());
        let dnnf = Dnnf::of_cubes(4, cubes.iter().map(Cube::row), &budget).unwrap();
        let mut sampler = Sampler::with_bits(&dnnf, 1, 2, &budget).unwrap().unwrap();
        let mut seen: BTreeMap<String, f64> = BTreeMap::new();
        for _ in 0..DRAWS {
            sampler.draw().iter().for_each(|cube| *seen.entry(cube.to_string()).or_default() += 1.0);
        }
        let expected = (DRAWS * LANES) as f64 / 12.0;
        let chi_square: f64 = seen.values().map(|count| (count - expected).powi(2) / expected).sum();
        // With 11 degrees of freedom, a fair sampler passes 31.3 once in a thousand times.
        assert!(seen.len() == 12 && chi_square < 31.3, "{seen:?}");
    }
}
