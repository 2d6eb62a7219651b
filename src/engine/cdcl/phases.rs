//! Which value a decision gives to its variable.
//!
//! A variable gets the value that it last had. In the stable mode it gets the *target*: its value in
//! the longest assignment without a conflict since the last restart. Now and then all values are
//! replaced, to move the search elsewhere.

use crate::cnf::{Lit, Var};

#[derive(Default)]
pub(super) struct Phases {
    /// The values that the search started with.
    pub(super) initial: Vec<bool>,
    pub(super) saved: Vec<bool>,
    pub(super) target: Vec<Option<bool>>,
    pub(super) target_length: usize,
    /// Like the target, but since the last replacement.
    pub(super) best: Vec<Option<bool>>,
    pub(super) best_length: usize,
    /// The best solution so far, in a search for a better one. It takes the target's place.
    pub(super) aim: Vec<bool>,
    pub(super) rephases: u64,
    /// The conflicts at the last replacement, and the ticks after the last local search.
    pub(super) last_rephase: u64,
    pub(super) last_walk: u64,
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
