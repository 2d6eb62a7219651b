//! Changes between searches: more variables, more clauses, other assumptions.
//!
//! A variable that simplification has removed comes back with its clauses when it is named, and
//! is then frozen.

use super::{Cdcl, Status, Verdict};
use crate::cnf::{Lit, Var};
use crate::error::StopReason;
use crate::search::Budget;

/// Ticks between two looks at the budget: about a millisecond.
const SLICE: u64 = 1 << 16;

impl Cdcl {
    pub(crate) fn add_clause(&mut self, clause: &[Lit]) {
        self.admit(clause);
        self.add_at_root(clause, None);
    }

    /// Sets the assumptions of the searches from now on.
    pub(crate) fn assume(&mut self, assumptions: &[Lit]) {
        self.admit(assumptions);
        assumptions.iter().for_each(|lit| self.status[lit.var().index()] = Status::Frozen);
        self.assumptions = assumptions.to_vec();
    }

    /// Searches under these assumptions until there is a verdict, or the budget ends.
    pub(crate) fn solve_under(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Verdict, StopReason> {
        self.assume(assumptions);
        loop {
            budget.check()?;
            if let Some(verdict) = self.search(SLICE, budget) {
                return Ok(verdict);
            }
        }
    }

    /// Lets the next search decide in the order of the variables until its first conflict. A question that is close to the
    /// last one mostly has none, and then saves the upkeep of the activities' heap.
    pub(crate) fn expect_an_easy_search(&mut self) {
        self.sweep = Some(0);
    }

    /// Goes back to level 0, and sees that these variables exist and are not removed.
    fn admit(&mut self, lits: &[Lit]) {
        self.backtrack(0);
        let (old, new) = (self.status.len(), lits.iter().map(|lit| lit.var().index() + 1).max().unwrap_or(0));
        if new > old {
            self.make_room(new);
            (old..new).for_each(|var| self.activities.insert(Var::new(var), &self.propagator.roles));
        }
        if lits.iter().any(|lit| self.status[lit.var().index()] == Status::Removed) {
            let (variables, clauses) = self.removed.restore(lits, self.status.len());
            for var in variables {
                self.status[var.index()] = Status::Frozen;
                self.activities.insert(var, &self.propagator.roles);
            }
            clauses.iter().for_each(|clause| self.add_at_root(clause, None));
        }
    }
}
