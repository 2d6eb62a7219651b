//! Finds the literals that all models share. A *candidate* has held in every model so far. Each is tested by a search for
//! a model without it, which gives the other candidates their other value first, and so rules out as many as it can.
//!
//! A literal that is proved stays on the search's trail, with all that follows from it.

use super::Subsearch;
use crate::cnf::{Lit, Var};

/// Going through this many variables takes a tick.
const VARIABLES_PER_TICK: u64 = 16;
/// A test keeps its order of decisions through this many conflicts. Most have fewer, and so need no heap of all variables.
const CONFLICTS_IN_ORDER: u64 = 16;

pub(crate) struct Backbone {
    /// The next to be tested is the last.
    candidates: Vec<Lit>,
    /// The order of decisions: the candidates, and then all variables.
    order: Vec<Var>,
    test: Option<Test>,
    proved: usize,
}

#[derive(Clone, Copy)]
struct Test {
    /// The search's level and conflicts before it.
    level: u32,
    conflicts: u64,
}

impl Backbone {
    /// The candidates are the values of these variables in a model.
    pub(crate) fn new(model: &[bool], asked: impl DoubleEndedIterator<Item = Var>) -> Self {
        Self {
            candidates: asked.rev().map(|var| var.lit(model[var.index()])).collect(),
            order: Vec::new(),
            test: None,
            proved: 0,
        }
    }

    /// Those that are neither proved nor ruled out.
    pub(crate) fn open(&self) -> usize {
        self.candidates.len()
    }

    pub(crate) fn proved(&self) -> usize {
        self.proved
    }

    /// The conflicts that the test at hand has taken.
    pub(crate) fn conflicts(&self, search: &Subsearch) -> u64 {
        self.test.map_or(0, |test| search.conflicts - test.conflicts)
    }

    /// Begins the next test, or searches for about so many ticks.
    pub(crate) fn advance(&mut self, search: &mut Subsearch, ticks: u64) {
        let Some(&lit) = self.candidates.last() else { return };
        let Some(test) = self.test else { return self.begin(lit, search) };
        let Some(has_model) = search.complete(&self.order, ticks) else { return };
        if has_model {
            self.candidates.retain(|&other| search.propagator.is_true(other));
        }
        self.test = None;
        search.leave(test.level);
        if !has_model {
            self.keep(lit, search);
        }
    }

    fn begin(&mut self, lit: Lit, search: &mut Subsearch) {
        let test = Test { level: search.propagator.level(), conflicts: search.conflicts };
        if search.propagator.is_true(lit) || !search.enter(Some(!lit)) {
            search.leave(test.level);
            return self.keep(lit, search);
        }
        for other in &self.candidates {
            search.phases[other.var().index()] = !other.value();
        }
        search.conflicts_in_order = CONFLICTS_IN_ORDER;
        self.order.clear();
        self.order.extend(self.candidates.iter().rev().map(|other| other.var()));
        self.order.extend(Var::below(search.phases.len()));
        search.propagator.ticks += self.order.len() as u64 / VARIABLES_PER_TICK;
        self.test = Some(test);
    }

    fn keep(&mut self, lit: Lit, search: &mut Subsearch) {
        self.candidates.pop();
        self.proved += 1;
        if !search.propagator.is_true(lit) {
            let is_consistent = search.enter(Some(lit));
            debug_assert!(is_consistent, "a literal of every model conflicts");
        }
    }

    /// Ends any test, and returns the candidates that are still open.
    pub(crate) fn finish(self, search: &mut Subsearch) -> Vec<Lit> {
        if let Some(test) = self.test {
            search.leave(test.level);
        }
        self.candidates
    }
}
