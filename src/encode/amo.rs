//! At most one of n literals is true. In each encoding, propagation makes all others false once one is true.

use super::clauses::{Clauses, FALSE, TRUE};
use crate::cnf::Lit;
use crate::error::Result;

/// An encoding of "at most one of these *n* literals is true".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Amo {
    /// Pairwise for few literals, and sequential for many.
    #[default]
    Auto,
    /// A clause for each pair: n(n-1)/2 clauses, no auxiliaries.
    Pairwise,
    /// Sinz's counter: 3n-4 clauses, n-1 auxiliaries.
    Sequential,
    /// Klieber and Kwon's tree of threes: about 3.5n clauses, n/2 auxiliaries.
    Commander,
    /// Chen's grid: about 2n + 4√n clauses, 2√n auxiliaries.
    Product,
    /// Nguyen and Mai's √n groups, numbered in binary: about n√n/2 clauses, log √n auxiliaries.
    Bimander,
}

/// At-most-one groups are pairwise up to this size, where a clause for each pair still propagates faster than a chain.
pub(super) const PAIRWISE: usize = 32;
/// The recursive encodings are pairwise up to this size, where they would save nothing.
const BASE: usize = 4;

impl Amo {
    pub(super) fn is_pairwise_for(self, size: usize) -> bool {
        size <= match self {
            Self::Auto => PAIRWISE,
            Self::Pairwise => usize::MAX,
            Self::Sequential => 1,
            Self::Commander | Self::Product | Self::Bimander => BASE,
        }
    }
}

impl Clauses {
    /// Writes the clauses that constants among the literals call for, and returns the literals still to be constrained.
    pub(super) fn without_constants(&mut self, lits: &[Lit]) -> Vec<Lit> {
        let Some(known) = lits.iter().position(|&lit| lit == TRUE) else {
            return lits.iter().copied().filter(|&lit| lit != FALSE).collect();
        };
        lits.iter().enumerate().filter(|&(at, _)| at != known).for_each(|(_, &lit)| self.add([!lit]));
        Vec::new()
    }

    pub(super) fn at_most_one(&mut self, lits: &[Lit], amo: Amo) -> Result<()> {
        let (count, side) = (lits.len(), lits.len().isqrt() + usize::from(lits.len().isqrt().pow(2) < lits.len()));
        if amo.is_pairwise_for(count) {
            self.reserve(count.saturating_mul(count) / 2 * 3)?;
            (0..count).for_each(|at| lits[at + 1..].iter().for_each(|&other| self.add([!lits[at], !other])));
            return Ok(());
        }
        self.reserve(count * 12)?;
        self.loose |= amo != Amo::Commander;
        match amo {
            Amo::Commander => {
                let mut commanders = Vec::new();
                for group in lits.chunks(3) {
                    self.at_most_one(group, Amo::Pairwise)?;
                    commanders.push(self.or(group));
                }
                self.at_most_one(&commanders, amo)
            }
            Amo::Product => {
                let (rows, columns) = (self.fresh_many(count.div_ceil(side)), self.fresh_many(side));
                for (at, &lit) in lits.iter().enumerate() {
                    self.add([!lit, rows[at / side]]);
                    self.add([!lit, columns[at % side]]);
                }
                self.at_most_one(&rows, amo).and_then(|()| self.at_most_one(&columns, amo))
            }
            Amo::Bimander => {
                let bits = self.fresh_many(count.div_ceil(side).next_power_of_two().ilog2() as usize);
                for (number, group) in lits.chunks(side).enumerate() {
                    self.at_most_one(group, Amo::Pairwise)?;
                    for (place, &bit) in bits.iter().enumerate() {
                        group
                            .iter()
                            .for_each(|&lit| self.add([!lit, if number >> place & 1 == 1 { bit } else { !bit }]));
                    }
                }
                Ok(())
            }
            _ => {
                self.sequential(lits);
                Ok(())
            }
        }
    }

    /// Each auxiliary says that one of the literals so far is true.
    fn sequential(&mut self, lits: &[Lit]) {
        let (mut seen, first) = (FALSE, self.cnf.variables);
        for pair in lits.windows(2) {
            let next = self.fresh();
            self.add([!pair[0], next]);
            self.add([!seen, next]);
            self.add([!next, !pair[1]]);
            seen = next;
        }
        // The first auxiliary as true and the last as false each settle the whole counter.
        if lits.len() > 2 {
            self.cnf.directives.prefer.extend([Lit::new(2 * first), !seen]);
        }
    }
}
