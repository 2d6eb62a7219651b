//! A record of the clauses that a solver adds and deletes. Each added clause follows from the
//! earlier ones by unit propagation.

use super::{Jagged, Lit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Add,
    Delete,
}

/// Keeps nothing unless it has been enabled.
#[derive(Default)]
pub(crate) struct Proof {
    enabled: bool,
    steps: Vec<Step>,
    clauses: Jagged<Lit>,
}

impl Proof {
    pub(crate) fn new(enabled: bool) -> Self {
        Self { enabled, ..Self::default() }
    }

    pub(crate) fn is_enabled(&self) -> bool {
        self.enabled
    }

    #[inline]
    pub(crate) fn add(&mut self, clause: &[Lit]) {
        self.record(Step::Add, clause);
    }

    #[inline]
    pub(crate) fn delete(&mut self, clause: &[Lit]) {
        self.record(Step::Delete, clause);
    }

    #[inline]
    fn record(&mut self, step: Step, clause: &[Lit]) {
        if self.enabled {
            self.steps.push(step);
            self.clauses.push(clause.iter().copied());
        }
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = (Step, &[Lit])> {
        self.steps.iter().copied().zip(self.clauses.iter())
    }

    pub(crate) fn rename(&mut self, new_name: impl Fn(Lit) -> Lit) {
        for lit in self.clauses.items_mut() {
            *lit = new_name(*lit);
        }
    }

    /// Forgets the steps so far.
    pub(crate) fn clear(&mut self) {
        self.steps.clear();
        self.clauses.clear();
    }
}
