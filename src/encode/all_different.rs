//! All-different: each value is taken at most once, and at least once if there are no more values than variables.

use super::encoder::Encoder;
use super::takers::takers;
use super::{Amo, Coding};
use crate::cnf::Lit;
use crate::error::Result;
use crate::model::Variable;

impl Encoder<'_> {
    /// With `exclusions` false, only the implied clauses: the others have been written as a network.
    pub(super) fn all_different(&mut self, members: &[(Variable, i64)], exclusions: bool) -> Result<()> {
        let takers = takers(self.model, members);
        let coding = |&(variable, _): &(Variable, i64)| self.layouts[variable.index()].coding;
        let spelt_out =
            members.iter().any(|member| coding(member) != Coding::Direct && self.model.domain(member.0).len() > 2);
        for takers in takers.iter().filter(|takers| exclusions && takers.len() > 1) {
            let takers = takers.iter().map(|&(member, place)| (members[member as usize].0, place as usize));
            if spelt_out && self.settings.amo == Amo::Pairwise {
                self.exclude_pairs(&takers.collect::<Vec<_>>())?;
            } else {
                let lits: Vec<Lit> = takers.map(|(variable, place)| self.is_at(variable, place)).collect();
                self.at_most_one(&lits)?;
            }
        }
        if self.settings.implied && takers.len() == members.len() {
            for takers in takers.iter() {
                let lits: Vec<Lit> = takers
                    .iter()
                    .map(|&(member, place)| self.is_at(members[member as usize].0, place as usize))
                    .collect();
                self.out.add(lits);
            }
        }
        Ok(())
    }

    /// A conflict clause for each pair, in the variables' own coding.
    fn exclude_pairs(&mut self, takers: &[(Variable, usize)]) -> Result<()> {
        let differs = |&(variable, place): &(Variable, usize)| self.layouts[variable.index()].differs(place);
        self.out.reserve(takers.len() * takers.iter().map(|taker| differs(taker).count() + 1).sum::<usize>())?;
        for (at, first) in takers.iter().enumerate() {
            takers[at + 1..].iter().for_each(|second| self.out.add(differs(first).chain(differs(second))));
        }
        Ok(())
    }
}
