//! Deletes clauses that contain another, and shortens those that contain another but for one sign.

use super::Occurrences;
use crate::cnf::Lit;

/// A clause whose rarest variable occurs more often than this is not tried.
const MAX_OCCURRENCES: usize = 1000;

impl Occurrences<'_> {
    /// Tries the unchecked clauses until none is left or `steps` reaches `until`.
    pub(super) fn subsume(&mut self, until: u64) {
        self.propagate();
        while self.steps < until
            && self.may_go_on()
            && let Some(clause) = self.unchecked.pop()
        {
            self.subsume_with(clause);
            self.propagate();
        }
        self.unchecked.clear();
    }

    fn subsume_with(&mut self, clause: u32) {
        let occurrences = |lit: &Lit| self.lists[lit.index()].len() + self.lists[(!*lit).index()].len();
        let Some(rarest) = self.lits(clause).iter().copied().min_by_key(occurrences) else { return };
        if occurrences(&rarest) > MAX_OCCURRENCES {
            return;
        }
        let mut steps = occurrences(&rarest);
        let small = self.clauses[clause as usize];
        self.set_marks(clause, true);
        // Each clause that has all the variables, and its literal with the other sign if it has one.
        let mut found = Vec::new();
        for &other in self.lists[rarest.index()].iter().chain(&self.lists[(!rarest).index()]) {
            let large = self.clauses[other as usize];
            if small.signature & !large.signature != 0 || large.length < small.length || other == clause {
                continue;
            }
            steps += large.length as usize;
            let shared = self.lits(other).iter().filter(|lit| self.marks[lit.index()]).count() as u32;
            if shared == small.length {
                found.push((other, None));
            } else if shared + 1 == small.length {
                found.extend(
                    self.lits(other).iter().find(|&&lit| self.marks[(!lit).index()]).map(|&lit| (other, Some(lit))),
                );
            }
        }
        self.set_marks(clause, false);
        self.steps += steps as u64;
        for (other, opposed) in found {
            match opposed {
                None => self.delete(other),
                Some(lit) => self.strengthen(other, lit),
            }
        }
    }
}
