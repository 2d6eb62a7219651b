//! A record of the clauses that a solver adds and deletes. Each added clause follows from the
//! earlier ones by unit propagation.

use crate::cnf::{Jagged, Lit};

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

    /// Hands over the steps recorded since the last call.
    pub(crate) fn drain(&mut self, mut write: impl FnMut(Step, &[Lit])) {
        let clauses = std::mem::take(&mut self.clauses);
        self.steps.drain(..).zip(clauses.iter()).for_each(|(step, clause)| write(step, clause));
    }
}
