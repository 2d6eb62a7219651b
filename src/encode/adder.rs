//! Sums in binary, by a network of full adders, as Warners proposed. Its size grows only with the
//! logarithm of the weights, and it propagates little.

use std::collections::VecDeque;

use super::clauses::{Clauses, FALSE};
use super::unary::Unary;
use crate::cnf::Lit;
use crate::cube::row;
use crate::error::Result;

/// A term with more values than this is turned into its binary digits, instead of adding its steps one by one.
const MAX_STEPS: usize = 3;

impl Clauses {
    /// The bits of the sum, lowest first. They are fully determined by the terms.
    pub(super) fn add_in_binary(&mut self, terms: &[Unary]) -> Result<Vec<Lit>> {
        let width = 64 - terms.iter().map(Unary::max).sum::<i64>().leading_zeros() as usize;
        // For each power of two, the literals that add it. The last one takes carries that are never set.
        let mut columns = vec![VecDeque::new(); width + 1];
        for term in terms {
            if term.values.len() > MAX_STEPS {
                self.reserve(8 * term.values.len() * width)?;
                let places = row::bits(term.values.iter().fold(0, |all, &value| all | value as u64));
                places.for_each(|place| columns[place].push_back(self.digit(term, place)));
                continue;
            }
            for (pair, &lit) in term.values.windows(2).zip(&term.at_least[1..]) {
                row::bits((pair[1] - pair[0]) as u64).for_each(|place| columns[place].push_back(lit));
            }
        }
        self.reserve(64 * columns.iter().map(VecDeque::len).sum::<usize>())?;
        let mut bits = Vec::new();
        for place in 0..width {
            while columns[place].len() > 1 {
                let (sum, carry) = self.full_adder([(); 3].map(|()| columns[place].pop_front().unwrap_or(FALSE)));
                columns[place].push_back(sum);
                columns[place + 1].push_back(carry);
            }
            bits.push(columns[place].pop_front().unwrap_or(FALSE));
        }
        Ok(bits)
    }

    /// One binary digit of the term, with a clause for each stretch of values in which it stays the same.
    fn digit(&mut self, term: &Unary, place: usize) -> Lit {
        let digit = self.fresh();
        for stretch in term.values.chunk_by(|a, b| (a ^ b) >> place & 1 == 0) {
            let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
            self.add([
                !term.reaches(first),
                term.reaches(last + 1),
                if first >> place & 1 == 1 { digit } else { !digit },
            ]);
        }
        digit
    }

    fn full_adder(&mut self, inputs: [Lit; 3]) -> (Lit, Lit) {
        let (sum, carry) = (self.fresh(), self.fresh());
        let signed = |lit: Lit, positive: bool| if positive { lit } else { !lit };
        for pattern in 0..8u32 {
            let differs = (0..3).map(|at| signed(inputs[at], pattern >> at & 1 == 0));
            self.add(differs.chain([signed(sum, pattern.count_ones() % 2 == 1)]));
        }
        for (a, b) in [(0, 1), (0, 2), (1, 2)] {
            self.add([!inputs[a], !inputs[b], carry]);
            self.add([inputs[a], inputs[b], !carry]);
        }
        (sum, carry)
    }

    /// Adds that the number with these bits is at most `bound`, unless one of `unless` holds.
    pub(super) fn bits_at_most(&mut self, bits: &[Lit], bound: i64, unless: &[Lit]) {
        if bound < 0 {
            return self.add(unless.iter().copied());
        }
        if bound >> bits.len() != 0 {
            return;
        }
        // A larger number has a 1 where the bound has a 0, and all of the bound's higher 1s.
        for place in (0..bits.len()).filter(|place| bound >> place & 1 == 0) {
            let higher = (place + 1..bits.len()).filter(|higher| bound >> higher & 1 == 1);
            self.add(higher.chain([place]).map(|at| !bits[at]).chain(unless.iter().copied()));
        }
    }
}
