//! The conflict-driven clause-learning solver, with filtering of auxiliary variables.
//!
//! Every clause that it holds follows from the clauses that it was given. Those that simplification
//! has removed wait in `Removed`, which repairs models and gives them back if a later clause needs them.

mod counters;
mod filter;
mod guide;
mod incremental;
mod phases;
mod probe;
mod rephase;
mod restart;
mod roles;
mod search;
mod simplify;
#[cfg(test)]
mod tests;
mod vivify;

pub use filter::Branch;
use filter::Filter;
use guide::Guide;
use phases::Phases;
use restart::Restarts;

use super::learning::{Activities, Analyzer, Propagator, Reducer};
use crate::cnf::{Directives, Jagged, Lit, Number, Proof, Tier, Var, normalize};
use crate::preprocess::Removed;
use crate::search::Stats;

/// What sets one solver apart from another on the same formula.
#[derive(Clone, Copy, Default)]
pub(crate) struct Config {
    pub(crate) branch: Branch,
    pub(crate) seed: u64,
    /// Whether local search proposes phases now and then.
    pub(crate) walks: bool,
    /// Whether to make the opposite first choices, as a second thread should.
    pub(crate) contrary: bool,
    pub(crate) proof: bool,
    /// Whether to simplify in full after every few conflicts, so that small formulas exercise it.
    pub(crate) eager: bool,
}

/// The end of a search.
pub(crate) enum Verdict {
    /// A value for each variable.
    Model(Vec<bool>),
    /// These assumptions cannot all hold. If there are none, the clauses have no solution.
    Refuted(Vec<Lit>),
}

/// What simplification may do to a variable, or has done.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Active,
    /// It stays in the clauses, because the caller is likely to name it again.
    Frozen,
    /// It is in no clause, and gets its value from `Removed`.
    Removed,
}

pub(crate) struct Cdcl {
    config: Config,
    propagator: Propagator,
    analyzer: Analyzer,
    reducer: Reducer,
    activities: Activities,
    phases: Phases,
    restarts: Restarts,
    filter: Filter,
    guide: Guide,
    schedule: simplify::Schedule,
    status: Vec<Status>,
    removed: Removed,
    /// Decided first, one to a level.
    assumptions: Vec<Lit>,
    /// While decisions go in the order of the variables, the first that may be open.
    sweep: Option<usize>,
    /// Whether the empty clause has been derived.
    refuted: bool,
    conflicts: u64,
    decisions: u64,
    flips: u64,
    /// The clauses that like gates have given.
    congruences: u64,
}

impl Cdcl {
    /// The clauses may be in any form: empty, units, tautologies, with repeats.
    pub(crate) fn new(variables: usize, clauses: &Jagged<Lit>, directives: &Directives, config: Config) -> Self {
        let mut solver = Self {
            config,
            propagator: Propagator::new(0),
            analyzer: Analyzer::default(),
            reducer: Reducer::default(),
            activities: Activities::default(),
            phases: Phases::default(),
            restarts: Restarts::default(),
            filter: Filter::default(),
            guide: Guide::default(),
            schedule: simplify::Schedule::default(),
            status: Vec::new(),
            removed: Removed::default(),
            assumptions: Vec::new(),
            sweep: None,
            refuted: false,
            conflicts: 0,
            decisions: 0,
            flips: 0,
            congruences: 0,
        };
        solver.propagator.proof = Proof::new(config.proof);
        solver.make_room(variables);
        solver.load(clauses);
        solver.set_up_filter(directives);
        solver.set_up_guide(&directives.guide);
        solver
    }

    /// The least memory that a solver for these clauses takes.
    pub(crate) fn bytes(variables: usize, clauses: &Jagged<Lit>) -> usize {
        Propagator::bytes(variables, clauses)
    }

    fn make_room(&mut self, variables: usize) {
        self.propagator.grow(variables);
        self.activities.grow(variables);
        self.phases.grow(variables, self.config.contrary);
        self.status.resize(variables, Status::Active);
    }

    /// The guide reads its literals' values, so simplification must leave them in the clauses.
    fn set_up_guide(&mut self, tiers: &[Tier<Number>]) {
        if self.config.contrary || tiers.iter().all(|tier| tier.members.is_empty()) {
            return;
        }
        for lit in tiers.iter().flat_map(|tier| &tier.members).flat_map(|number| &number.lits) {
            self.status[lit.var().index()] = Status::Frozen;
        }
        self.guide = Guide::new(tiers);
    }

    /// Most clauses are fine as they stand, and are loaded without a copy.
    fn load(&mut self, clauses: &Jagged<Lit>) {
        let mut sorted = Vec::new();
        let mut is_plain = |clause: &[Lit]| match *clause {
            [] | [_] => false,
            [a, b] => a.var() != b.var(),
            _ => normalize(clause, &mut sorted) && sorted.len() == clause.len(),
        };
        let plain: Vec<bool> = clauses.iter().map(&mut is_plain).collect();
        let those = |wanted: bool| clauses.iter().zip(&plain).filter(move |(_, plain)| **plain == wanted);
        self.propagator.load(those(true).map(|(clause, _)| (clause, None)));
        those(false).for_each(|(clause, _)| self.add_at_root(clause, None));
    }

    /// Adds a clause that is given or has been proved, at level 0, without propagating it.
    fn add_at_root(&mut self, clause: &[Lit], glue: Option<u32>) {
        let mut lits = Vec::new();
        if !normalize(clause, &mut lits) || lits.iter().any(|&lit| self.propagator.is_true(lit)) {
            return;
        }
        lits.retain(|&lit| !self.propagator.is_false(lit));
        if lits.len() < clause.len() {
            self.propagator.proof.add(&lits);
        }
        match lits[..] {
            [] => self.refuted = true,
            [unit] => self.propagator.assign(unit, super::learning::Reason::None),
            _ => _ = self.propagator.attach(&lits, glue),
        }
    }

    /// Propagates at level 0. False if the clauses have no solution.
    fn propagate_root(&mut self) -> bool {
        self.refuted = self.refuted || self.propagator.propagate().is_some();
        !self.refuted
    }

    /// Whether the variable is neither assigned nor removed.
    #[inline(always)]
    fn is_open(&self, var: Var) -> bool {
        self.propagator.is_free(var) && self.status[var.index()] != Status::Removed
    }

    /// The clauses that are not learnt, as far as level 0 has left them open.
    fn open_clauses(&self) -> Jagged<Lit> {
        debug_assert_eq!(self.propagator.level(), 0);
        let (propagator, mut clauses) = (&self.propagator, Jagged::default());
        let mut add = |clause: &[Lit]| {
            if !clause.iter().any(|&lit| propagator.is_true(lit)) {
                clauses.push(clause.iter().copied().filter(|&lit| !propagator.is_false(lit)));
            }
        };
        propagator.binary_clauses().for_each(|clause| add(&clause));
        let given = propagator.arena.iter().filter(|&clause| propagator.arena.glue(clause).is_none());
        given.for_each(|clause| add(propagator.arena.lits(clause)));
        clauses
    }

    pub(crate) fn proof(&mut self) -> &mut Proof {
        &mut self.propagator.proof
    }

    /// The work done so far.
    pub(crate) fn ticks(&self) -> u64 {
        self.propagator.ticks
    }

    pub(crate) fn describe(&self, stats: &mut Stats) {
        self.filter.describe(stats);
        stats.count("decisions", self.decisions);
        stats.count("conflicts", self.conflicts);
        stats.count("propagations", self.propagator.propagations);
        stats.count("flips", self.flips);
        stats.count("restarts", self.restarts.count);
        stats.count("clauses from like gates", self.congruences);
        stats.count("removed variables", self.removed.variables as u64);
    }
}
