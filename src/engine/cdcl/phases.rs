//! Which value a decision gives to its variable.
//!
//! A variable gets the value that it last had. In the stable mode it gets the *target*: its value in
//! the longest assignment without a conflict since the last restart. Now and then all values are
//! replaced, to move the search elsewhere.

use super::Cdcl;
use crate::cnf::{Lit, Var};
use crate::engine::walk::{Walk, Walker};
use crate::search::Budget;

/// Conflicts before the first replacement. Each gap is this much longer than the last.
const REPHASE_INTERVAL: u64 = 1000;
/// Local search gets one tick in this many.
const WALK_DIVISOR: u64 = 10;
/// Ticks of local search between two looks at the limits.
const WALK_SLICE: u64 = 1 << 20;

#[derive(Default)]
pub(super) struct Phases {
    /// The values that the search started with.
    pub(super) initial: Vec<bool>,
    pub(super) saved: Vec<bool>,
    target: Vec<Option<bool>>,
    target_length: usize,
    /// Like the target, but since the last replacement.
    best: Vec<Option<bool>>,
    best_length: usize,
    /// The best solution so far, in a search for a better one. It takes the target's place.
    aim: Vec<bool>,
    rephases: u64,
    /// The conflicts at the last replacement, and the ticks after the last local search.
    last_rephase: u64,
    last_walk: u64,
}

impl Phases {
    pub(super) fn grow(&mut self, variables: usize, value: bool) {
        self.initial.resize(variables, value);
        self.saved.resize(variables, value);
        self.target.resize(variables, None);
        self.best.resize(variables, None);
    }

    #[inline(always)]
    pub(super) fn save(&mut self, lit: Lit) {
        self.saved[lit.var().index()] = lit.value();
    }

    pub(super) fn value(&self, var: Var, stable: bool) -> bool {
        let at = var.index();
        self.aim.get(at).copied().or(self.target[at]).filter(|_| stable).unwrap_or(self.saved[at])
    }

    /// Takes note of an assignment that propagates without a conflict.
    pub(super) fn note_consistent(&mut self, trail: &[Lit]) {
        for (values, length) in [(&mut self.target, &mut self.target_length), (&mut self.best, &mut self.best_length)] {
            if trail.len() > *length {
                *length = trail.len();
                trail.iter().for_each(|lit| values[lit.var().index()] = Some(lit.value()));
            }
        }
    }

    pub(super) fn forget_target(&mut self) {
        self.target_length = 0;
    }
}

impl Cdcl {
    /// Searches near this solution, which may lack the last variables.
    pub(crate) fn aim_at(&mut self, solution: Vec<bool>) {
        self.backtrack(0);
        self.phases.saved.iter_mut().zip(&solution).for_each(|(saved, value)| *saved = *value);
        self.phases.aim = solution;
    }

    pub(super) fn rephase_is_due(&self) -> bool {
        self.restarts.stable
            && self.conflicts - self.phases.last_rephase > REPHASE_INTERVAL * (self.phases.rephases + 1)
    }

    pub(super) fn rephase(&mut self, budget: &Budget) {
        self.backtrack(0);
        let phases = &mut self.phases;
        match phases.rephases % 6 {
            2 => phases.saved.iter_mut().zip(&phases.initial).for_each(|(saved, initial)| *saved = !initial),
            5 => phases.saved.clone_from(&phases.initial),
            _ => phases.saved.iter_mut().zip(&phases.best).for_each(|(saved, best)| *saved = best.unwrap_or(*saved)),
        }
        if self.config.walks && self.phases.rephases.is_multiple_of(3) && self.has_room_for_copies(budget) {
            self.walk(budget);
        }
        let phases = &mut self.phases;
        phases.target.iter_mut().zip(&phases.saved).for_each(|(target, &saved)| *target = Some(saved));
        (phases.target_length, phases.best_length) = (0, 0);
        (phases.rephases, phases.last_rephase) = (phases.rephases + 1, self.conflicts);
    }

    /// Improves the saved values by local search. If it finds a solution, the search walks straight into it.
    fn walk(&mut self, budget: &Budget) {
        let (seed, saved) = (self.config.seed.wrapping_add(self.phases.rephases), &self.phases.saved);
        let mut walker =
            Walker::new(saved.len(), self.open_clauses(), Walk::Auto, seed, |var| Some(saved[var.index()]));
        let end = walker.ticks + (self.ticks() - self.phases.last_walk) / WALK_DIVISOR;
        while walker.ticks < end && budget.check().is_ok() && !walker.run(WALK_SLICE.min(end - walker.ticks), u64::MAX)
        {
        }
        self.phases.saved.copy_from_slice(walker.best());
        self.flips += walker.flips;
        self.phases.last_walk = self.ticks();
    }
}
