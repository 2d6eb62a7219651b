//! Preprocessing by clause learning: finds a model, fixes the literals that all models share, and shortens clauses.
//! The solutions stay the same. Once there is a model, the work is linear in the formula and in what that model took.

use crate::cnf::{Jagged, Lit, Reduced, Var};
use crate::engine::learning::{Backbone, Subsearch};
use crate::preprocess::Refuted;

/// Ticks in a step: about a millisecond.
const STEP_TICKS: u64 = 1 << 16;
/// Ticks for each literal that finding fixed literals, and shortening clauses, may each take.
const TICKS_PER_LITERAL: u64 = 300;
/// Finding fixed literals may also go on until it is this many times as long since the start as the first model took.
const TICKS_PER_MODEL_TICK: u64 = 3;
/// A clause takes time that is quadratic in its length, so longer ones stay as they are.
const MAX_SHORTENED: usize = 1000;

pub(super) struct Strengthener {
    search: Subsearch,
    variables: Vec<Var>,
    phase: Phase,
    /// The ticks at which this phase is given up.
    until: u64,
    model: Vec<bool>,
    units: Vec<Lit>,
    /// The clauses that have been gone through.
    shortened: Jagged<Lit>,
}

enum Phase {
    Model,
    Fixing(Backbone),
    Shortening,
}

impl Strengthener {
    pub(super) fn new(formula: &Reduced) -> Self {
        Self {
            search: Subsearch::new(formula.variables(), &formula.clauses),
            variables: Var::below(formula.variables()).collect(),
            phase: Phase::Model,
            until: u64::MAX,
            model: Vec::new(),
            units: Vec::new(),
            shortened: Jagged::default(),
        }
    }

    /// The model, and clauses and units that have the formula's solutions.
    pub(super) fn finish(self) -> (Vec<bool>, Jagged<Lit>, Vec<Lit>) {
        (self.model, self.shortened, self.units)
    }

    fn ticks(&self) -> u64 {
        self.search.propagator.ticks
    }

    /// Takes a step on the clauses that it was made for, and returns whether it is done.
    pub(super) fn advance(&mut self, clauses: &Jagged<Lit>) -> Result<bool, Refuted> {
        let end = self.ticks() + STEP_TICKS;
        let allowance = TICKS_PER_LITERAL * clauses.items().len() as u64;
        while self.ticks() < end {
            let is_in_time = self.ticks() < self.until;
            match &mut self.phase {
                Phase::Model => self.seek_model(allowance)?,
                Phase::Fixing(backbone) if backbone.open() > 0 && is_in_time => {
                    backbone.advance(&mut self.search, STEP_TICKS)
                }
                Phase::Fixing(_) => {
                    if let Phase::Fixing(backbone) = std::mem::replace(&mut self.phase, Phase::Shortening) {
                        backbone.finish(&mut self.search);
                    }
                    self.units.extend_from_slice(self.search.propagator.trail());
                    self.until = self.ticks() + allowance;
                }
                Phase::Shortening if self.shortened.len() < clauses.len() => {
                    self.shorten(&clauses[self.shortened.len()])
                }
                Phase::Shortening => return Ok(true),
            }
        }
        Ok(false)
    }

    fn seek_model(&mut self, allowance: u64) -> Result<(), Refuted> {
        match self.search.complete(&self.variables, STEP_TICKS) {
            None => {}
            Some(false) => return Err(Refuted),
            Some(true) => {
                self.model = self.search.phases.clone();
                self.until = TICKS_PER_MODEL_TICK * self.ticks() + allowance;
                self.search.leave(0);
                self.phase = Phase::Fixing(Backbone::new(&self.model, self.variables.iter().copied()));
            }
        }
        Ok(())
    }

    /// Drops each literal whose clause follows without it, as far as propagation shows that.
    fn shorten(&mut self, clause: &[Lit]) {
        let search = &mut self.search;
        let level = search.propagator.level();
        let mut lits = clause.to_vec();
        if (3..=MAX_SHORTENED).contains(&lits.len()) && !lits.iter().any(|&lit| search.propagator.is_true(lit)) {
            for dropped in clause {
                if search.propagator.ticks >= self.until {
                    break;
                }
                // If the literal and the negation of all others conflict, it is of no use in the clause.
                let mut assumed = lits.iter().filter(|&lit| lit != dropped).map(|&lit| !lit).chain([*dropped]);
                if !assumed.all(|lit| search.enter(Some(lit))) {
                    lits.retain(|lit| lit != dropped);
                }
                search.propagator.ticks += lits.len() as u64;
                search.leave(level);
            }
        }
        debug_assert!(lits.iter().any(|lit| self.model[lit.var().index()] == lit.value()), "the model was cut off");
        self.shortened.push(lits);
    }
}
