//! Bounded variable elimination: replaces a variable's clauses by their resolvents if those are no more.
//!
//! If some of the clauses define the variable as an AND gate, only resolvents between one of those and
//! one of the others are needed.

use super::{Occurrences, Removed};
use crate::cnf::{Jagged, Lit, Var};

/// A variable with more pairs of clauses to resolve is not tried.
const MAX_PAIRS: usize = 4000;
/// Nor is one in a longer clause than this, which would be gone through for each of its variables.
const MAX_CLAUSE: usize = 1000;
/// Subsumption among the given clauses may take this many times the steps so far, and this many more.
const FIRST_SUBSUMPTION: (u64, u64) = (8, 1 << 20);

#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    /// How many more clauses there may be after a variable has gone.
    pub(crate) growth: usize,
    /// How long a resolvent may be, and how long if the variable is counted.
    pub(crate) length: usize,
    pub(crate) counted_length: usize,
}

impl Occurrences<'_> {
    /// Subsumes and eliminates until nothing changes or time is up.
    pub(crate) fn eliminate(&mut self, bounds: Bounds, removed: &mut Removed) -> Vec<Var> {
        self.unchecked.sort_by_key(|&clause| std::cmp::Reverse(self.clauses[clause as usize].length));
        self.subsume(FIRST_SUBSUMPTION.0 * self.steps + FIRST_SUBSUMPTION.1);
        let mut eliminated = Vec::new();
        loop {
            let before = eliminated.len();
            let waiting = |var: &Var| self.removable[var.index()] && self.touched[var.index()];
            let mut candidates: Vec<Var> = Var::below(self.removable.len()).filter(waiting).collect();
            candidates.iter().for_each(|&var| self.tidy(var));
            candidates.sort_by_cached_key(|&var| self.pairs(var));
            for var in candidates {
                if self.may_go_on() && self.removable[var.index()] && self.try_variable(var, bounds, removed) {
                    eliminated.push(var);
                    self.subsume(u64::MAX);
                }
            }
            self.steps += self.removable.len() as u64 / 4;
            if eliminated.len() == before {
                return eliminated;
            }
        }
    }

    fn pairs(&self, var: Var) -> usize {
        self.lists[var.lit(true).index()].len() * self.lists[var.lit(false).index()].len()
    }

    fn try_variable(&mut self, var: Var, bounds: Bounds, removed: &mut Removed) -> bool {
        self.touched[var.index()] = false;
        self.tidy(var);
        let has_long = self.lists[var.lit(true).index()..][..2]
            .iter()
            .flatten()
            .any(|&clause| self.lits(clause).len() > MAX_CLAUSE);
        if self.pairs(var) > MAX_PAIRS || has_long || self.counted[var.index()] && !self.is_defined(var) {
            return false;
        }
        let Some(resolvents) = self.resolvents(var, bounds) else { return false };
        let clauses = [true, false].map(|value| std::mem::take(&mut self.lists[var.lit(value).index()])).concat();
        debug_assert!(resolvents.len() <= clauses.len() + bounds.growth, "there are too many resolvents");
        debug_assert!(resolvents.items().iter().all(|lit| lit.var() != var), "a resolvent keeps the variable");
        removed.push(var, clauses.iter().map(|&clause| self.lits(clause)));
        self.removable[var.index()] = false;
        for resolvent in resolvents.iter() {
            self.proof.add(resolvent);
            self.add(resolvent);
        }
        clauses.into_iter().for_each(|clause| self.delete(clause));
        true
    }

    /// `None` if they are too many or too long.
    fn resolvents(&mut self, var: Var, Bounds { growth, length, counted_length }: Bounds) -> Option<Jagged<Lit>> {
        let length = if self.counted[var.index()] { counted_length } else { length };
        let (positive, negative) = (var.lit(true), var.lit(false));
        let gate = self.gate(positive).or_else(|| self.gate(negative));
        let most = self.lists[positive.index()].len() + self.lists[negative.index()].len() + growth;
        let mut resolvents = Jagged::default();
        for at in 0..self.lists[positive.index()].len() {
            let first = self.lists[positive.index()][at];
            self.set_marks(first, true);
            let mut steps = 0;
            let fits = self.lists[negative.index()].iter().all(|&second| {
                let others = |clause: u32| self.lits(clause).iter().copied().filter(move |lit| lit.var() != var);
                steps += self.lits(second).len() as u64;
                let needless = gate.as_ref().is_some_and(|gate| gate.contains(&first) == gate.contains(&second));
                if needless || others(second).any(|lit| self.marks[(!lit).index()]) {
                    return true;
                }
                resolvents.push(others(first).chain(others(second).filter(|lit| !self.marks[lit.index()])));
                resolvents.len() <= most && resolvents[resolvents.len() - 1].len() <= length
            });
            self.steps += steps;
            self.set_marks(first, false);
            if !fits {
                return None;
            }
        }
        Some(resolvents)
    }

    /// Clauses that say `output = a ∧ b ∧ ...`: `(¬output a)`, `(¬output b)`, ... and `(output ¬a ¬b ...)`.
    fn gate(&mut self, output: Lit) -> Option<Vec<u32>> {
        let input = |clause: &u32| {
            <[Lit; 2]>::try_from(self.lits(*clause)).ok().map(|[a, b]| (if a == !output { b } else { a }, *clause))
        };
        let inputs: Vec<(Lit, u32)> = self.lists[(!output).index()].iter().filter_map(input).collect();
        inputs.iter().for_each(|(lit, _)| self.marks[lit.index()] = true);
        let closes = |clause: &&u32| self.lits(**clause).iter().all(|&lit| lit == output || self.marks[(!lit).index()]);
        let closing = self.lists[output.index()].iter().find(closes).copied();
        inputs.iter().for_each(|(lit, _)| self.marks[lit.index()] = false);
        let closing = closing?;
        let used = inputs.into_iter().filter(|&(lit, _)| self.lits(closing).contains(&!lit));
        Some(used.map(|(_, clause)| clause).chain([closing]).collect())
    }
}
