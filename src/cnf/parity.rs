//! Writes "an odd number of these literals is true" as clauses.
//!
//! A long list is cut into a chain. Each auxiliary is the parity of literals that come before it, so the solutions
//! stay the same in number, and one pass over the clauses gives it its value.

use super::{Cnf, Lit};
use crate::error::Result;

/// A list of n literals takes 2^(n-1) clauses. Up to this length that is no more than a chain would take.
const LONGEST_WHOLE: usize = 5;
/// The literals that an auxiliary stands for.
const LINK: usize = 3;

impl Cnf {
    pub(crate) fn add_parity(&mut self, lits: &[Lit]) -> Result<()> {
        self.has_parities = true;
        let is_odd = lits.iter().filter(|lit| !lit.value()).count() % 2 == 0;
        let mut positive: Vec<Lit> = lits.iter().map(|lit| lit.var().lit(true)).collect();
        positive.sort_unstable_by(|a, b| b.cmp(a));
        // A variable that is named twice cancels out.
        let mut rest: Vec<Lit> =
            positive.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        while rest.len() > LONGEST_WHOLE {
            let mut link = rest.split_off(rest.len() - LINK);
            let parity = self.new_auxiliary()?;
            link.push(parity);
            self.add_short_parity(&link, false)?;
            rest.push(parity);
        }
        self.add_short_parity(&rest, is_odd)
    }

    /// A clause against each assignment of the wrong parity.
    fn add_short_parity(&mut self, lits: &[Lit], is_odd: bool) -> Result<()> {
        self.check_room((lits.len() + 1) << lits.len(), 0)?;
        for values in (0..1u32 << lits.len()).filter(|values| (values.count_ones() % 2 == 1) != is_odd) {
            self.clauses.push(lits.iter().enumerate().map(|(at, &lit)| if values >> at & 1 == 1 { !lit } else { lit }));
        }
        Ok(())
    }
}
