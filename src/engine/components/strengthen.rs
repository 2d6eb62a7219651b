//! Preprocessing by clause learning: finds a model, probes each variable, fixes the literals that all models share, and
//! shortens clauses. A deep pass also searches for equivalent literals, and drops needless clauses. The solutions stay the
//! same. Once there is a model, the work is linear in the formula and in what that model took.

use super::thin::Thinner;
use crate::cnf::{Directives, Jagged, Lit, Reduced, Var};
use crate::engine::cdcl::{Cdcl, Config, Verdict};
use crate::engine::learning::{Backbone, Subsearch, Twins};
use crate::preprocess::Refuted;
use crate::search::{Budget, Stats};

/// Ticks in a step: about a millisecond.
const STEP_TICKS: u64 = 1 << 16;
/// Ticks for each literal that each phase of a quick pass may take: on a small formula, and past this many ticks.
const TICKS_PER_LITERAL: (u64, u64) = (300, 50);
const SMALL_TICKS: u64 = 8 << 20;
/// A search for fixed or equivalent literals ends when it has found none in this fraction of its time.
const PATIENCE_DIVISOR: u64 = 4;
/// Finding fixed literals may also go on for this many times what the first model took.
const TICKS_PER_MODEL_TICK: u64 = 3;
/// If a first model takes more than these ticks, the solver with all its simplification has this share of them.
const SOLVER_AFTER: u64 = 8 << 20;
const SOLVER_SHARE: f64 = 0.8;
/// A clause takes time that is quadratic in its length, so longer ones stay as they are.
const MAX_SHORTENED: usize = 1000;
/// Two literals are taken to differ if this many conflicts have not shown otherwise.
const TWIN_CONFLICTS: u64 = 100;

pub(super) struct Strengthener {
    search: Subsearch,
    variables: Vec<Var>,
    phase: Phase,
    is_deep: bool,
    /// Whether fixed and equivalent literals are searched for. It ends as false if such a search has lost hope.
    pub(super) may_search: bool,
    /// The ticks that a phase may take, and those at which this one is given up.
    allowance: u64,
    until: u64,
    /// How many literals had been found at the latest find or change of phase, and the ticks then.
    last_find: (usize, u64),
    /// The ticks that a search may go without a find, and the further ones that a hard first model has earned it.
    patience: u64,
    first_model: u64,
    /// For each variable, whether probing has found it equivalent to another.
    is_twin: Vec<bool>,
    /// For each literal, the last variable whose value in the model has implied it.
    implied_by: Vec<Option<Var>>,
    model: Vec<bool>,
    units: Vec<Lit>,
    twins: Vec<[Lit; 2]>,
    /// What is left of the clauses that have been gone through.
    shortened: Jagged<Lit>,
    needless: usize,
}

enum Phase {
    /// With the full solver, once it has joined in.
    Model(Option<Box<Cdcl>>),
    /// With the number of the next variable.
    Probing(usize),
    Fixing(Backbone),
    Pairing(Box<Twins>),
    /// With the number of the next clause.
    Shortening(usize),
    Thinning(Box<Thinner>),
    Done,
}

impl Strengthener {
    pub(super) fn quick(formula: &Reduced) -> Self {
        let size = formula.size() as u64;
        Self {
            search: Subsearch::new(formula.variables(), &formula.clauses),
            variables: Var::below(formula.variables()).collect(),
            phase: Phase::Model(None),
            is_deep: false,
            may_search: true,
            allowance: (TICKS_PER_LITERAL.0 * size).min(SMALL_TICKS + TICKS_PER_LITERAL.1 * size),
            last_find: (0, 0),
            patience: 0,
            first_model: 0,
            is_twin: vec![false; formula.variables()],
            implied_by: vec![None; 2 * formula.variables()],
            until: u64::MAX,
            model: Vec::new(),
            units: Vec::new(),
            twins: Vec::new(),
            shortened: Jagged::default(),
            needless: 0,
        }
    }

    /// For a formula with this model. Each phase may take so many ticks. Unless `may_search`, it only propagates.
    pub(super) fn deep(formula: &Reduced, model: Vec<bool>, allowance: u64, may_search: bool) -> Self {
        let mut deep = Self { is_deep: true, may_search, allowance, ..Self::quick(formula) };
        deep.search.phases = model;
        deep
    }

    /// The model, and clauses and units that have the formula's solutions.
    pub(super) fn finish(mut self, stats: &mut Stats) -> (Vec<bool>, Jagged<Lit>, Vec<Lit>) {
        if self.is_deep {
            stats.count("equivalent variables", self.twins.len() as u64);
            stats.count("needless clauses", self.needless as u64);
        }
        for [a, b] in self.twins {
            self.shortened.push([a, !b]);
            self.shortened.push([!a, b]);
        }
        (self.model, self.shortened, self.units)
    }

    pub(super) fn ticks(&self) -> u64 {
        self.search.propagator.ticks
    }

    /// Takes a step on the clauses that it was made for, and returns whether it is done.
    pub(super) fn advance(&mut self, clauses: &Jagged<Lit>, budget: &Budget) -> Result<bool, Refuted> {
        let end = self.ticks() + STEP_TICKS;
        while self.ticks() < end {
            let is_in_time = self.ticks() < self.until && self.has_hope();
            match &mut self.phase {
                Phase::Model(_) => self.seek_model(clauses, budget)?,
                Phase::Probing(next) if *next < self.variables.len() && is_in_time => {
                    *next += 1;
                    let var = Var::new(*next - 1);
                    self.probe(var)
                }
                Phase::Fixing(backbone) if backbone.open() > 0 && is_in_time => {
                    backbone.advance(&mut self.search, STEP_TICKS)
                }
                Phase::Pairing(twins) if !twins.is_done() && is_in_time => twins.advance(&mut self.search, STEP_TICKS),
                Phase::Shortening(next) if *next < clauses.len() => {
                    *next += 1;
                    let clause = &clauses[*next - 1];
                    self.shorten(clause)
                }
                Phase::Thinning(thinner) if !thinner.is_done() && is_in_time => {
                    self.search.propagator.ticks += thinner.advance()
                }
                Phase::Done => return Ok(true),
                _ => self.next_phase(),
            }
        }
        Ok(false)
    }

    fn has_hope(&mut self) -> bool {
        let finds = match &self.phase {
            Phase::Fixing(backbone) => backbone.proved(),
            Phase::Pairing(twins) => twins.found.len(),
            _ => return true,
        };
        if finds != self.last_find.0 {
            self.last_find = (finds, self.ticks());
        }
        self.may_search &= self.ticks() - self.last_find.1 < self.patience;
        self.may_search
    }

    fn next_phase(&mut self) {
        (self.last_find, self.patience) = ((0, self.ticks()), self.allowance / PATIENCE_DIVISOR);
        self.until = self.ticks() + self.allowance;
        self.phase = match std::mem::replace(&mut self.phase, Phase::Done) {
            Phase::Probing(_) => {
                self.until += self.first_model;
                self.patience += self.first_model;
                let free = self.variables.iter().copied().filter(|&var| self.search.propagator.is_free(var));
                Phase::Fixing(Backbone::new(&self.model, free))
            }
            Phase::Fixing(backbone) => {
                backbone.finish(&mut self.search);
                self.units.extend_from_slice(self.search.propagator.trail());
                if self.is_deep {
                    Phase::Pairing(Box::new(Twins::new(&self.model, &self.search, TWIN_CONFLICTS)))
                } else {
                    Phase::Shortening(0)
                }
            }
            Phase::Pairing(twins) => {
                self.twins.extend(twins.finish(&mut self.search));
                Phase::Shortening(0)
            }
            Phase::Shortening(_) if self.is_deep => {
                Phase::Thinning(Box::new(Thinner::new(self.variables.len(), std::mem::take(&mut self.shortened))))
            }
            Phase::Thinning(thinner) => {
                (self.shortened, self.needless) = thinner.finish();
                Phase::Done
            }
            _ => Phase::Done,
        };
    }

    /// Gives the full solver its turn, if that is due. Its model becomes the search's first choices.
    fn ask_solver(&mut self, clauses: &Jagged<Lit>, budget: &Budget) -> Result<(), Refuted> {
        let (ticks, variables) = (self.ticks(), self.variables.len());
        let Phase::Model(solver) = &mut self.phase else { return Ok(()) };
        if solver.is_none() && ticks > SOLVER_AFTER && budget.has_room_for(Cdcl::bytes(variables, clauses)) {
            *solver = Some(Box::new(Cdcl::new(variables, clauses, &Directives::default(), Config::default())));
        }
        let Some(solver) = solver.as_mut().filter(|solver| solver.ticks() as f64 <= SOLVER_SHARE * ticks as f64) else {
            return Ok(());
        };
        let before = solver.ticks();
        let verdict = solver.search(STEP_TICKS, budget);
        self.search.propagator.ticks += solver.ticks() - before;
        match verdict {
            Some(Verdict::Refuted(_)) => return Err(Refuted),
            Some(Verdict::Model(model)) => {
                self.search.leave(0);
                self.search.phases = model;
                // With these choices it meets no conflict.
                self.search.complete(&self.variables, u64::MAX);
                self.take_model();
            }
            None => {}
        }
        Ok(())
    }

    fn seek_model(&mut self, clauses: &Jagged<Lit>, budget: &Budget) -> Result<(), Refuted> {
        let before = self.ticks();
        self.ask_solver(clauses, budget)?;
        if self.ticks() > before || !matches!(self.phase, Phase::Model(_)) {
            return Ok(());
        }
        match self.search.complete(&self.variables, STEP_TICKS) {
            None => {}
            Some(false) => return Err(Refuted),
            Some(true) => self.take_model(),
        }
        Ok(())
    }

    fn take_model(&mut self) {
        self.model = self.search.phases.clone();
        (self.first_model, self.until) = (TICKS_PER_MODEL_TICK * self.ticks(), self.ticks() + self.allowance);
        self.search.leave(0);
        self.phase = Phase::Probing(0);
    }

    /// Propagates both values of a variable. What follows from both is fixed, and what follows each with another sign is its twin.
    fn probe(&mut self, var: Var) {
        let (search, lit) = (&mut self.search, var.lit(self.model[var.index()]));
        let (level, start) = (search.propagator.level(), search.propagator.trail().len());
        if !search.propagator.is_free(var) || self.is_twin[var.index()] {
            return;
        }
        search.enter(Some(lit));
        for other in &search.propagator.trail()[start..] {
            self.implied_by[other.index()] = Some(var);
        }
        search.leave(level);
        let mut fixed = Vec::new();
        if search.enter(Some(!lit)) {
            for &other in &search.propagator.trail()[start + 1..] {
                if self.implied_by[other.index()] == Some(var) {
                    fixed.push(other);
                } else if self.implied_by[(!other).index()] == Some(var) {
                    self.is_twin[other.var().index()] = true;
                    self.twins.push([!lit, other]);
                }
            }
        } else {
            fixed.push(lit);
        }
        search.leave(level);
        for lit in fixed {
            let is_consistent = search.propagator.is_true(lit) || search.enter(Some(lit));
            debug_assert!(is_consistent, "a literal of every model conflicts");
        }
    }

    /// Drops each literal whose clause follows without it, as far as propagation shows that.
    fn shorten(&mut self, clause: &[Lit]) {
        let search = &mut self.search;
        let level = search.propagator.level();
        if clause.iter().any(|&lit| search.propagator.is_true(lit)) {
            return;
        }
        let mut lits: Vec<Lit> = clause.iter().copied().filter(|&lit| !search.propagator.is_false(lit)).collect();
        if (3..=MAX_SHORTENED).contains(&lits.len()) {
            for dropped in lits.clone() {
                if search.propagator.ticks >= self.until {
                    break;
                }
                // If the literal and the negation of all others conflict, it is of no use in the clause.
                let mut assumed = lits.iter().filter(|&&lit| lit != dropped).map(|&lit| !lit).chain([dropped]);
                if !assumed.all(|lit| search.enter(Some(lit))) {
                    lits.retain(|&lit| lit != dropped);
                }
                search.propagator.ticks += lits.len() as u64;
                search.leave(level);
            }
        }
        debug_assert!(lits.iter().any(|lit| lit.is_true_in(&self.model)), "the model was cut off");
        if lits.len() == 1 { self.units.extend(lits) } else { self.shortened.push(lits) }
    }
}
