//! The search: propagate, decide, learn from conflicts, restart. It can be paused at any time, and goes on where it was.
//!
//! A variable without a bound is boxed in by a decision, so whatever is learnt holds without it. Only past 2^61 is a bound
//! made up, and `overflow` then says so.

use std::sync::Arc;

use super::analyze::Analyzer;
use super::bound::{Bound, Side};
use super::branch::{Brancher, Choice};
use super::network::Network;
use super::outline::{Cost, Outline};
use super::relaxation::Relaxation;
use super::trail::{Conflict, Reason};
use crate::cnf::Lit;
use crate::engine::learning::luby;
use crate::model::MAX_MAGNITUDE;
use crate::search::Stats;

/// Conflicts in the shortest run between restarts.
const RUN_UNIT: u64 = 50;
/// Conflicts before the first reduction of the learnt clauses. The gaps grow with the root of their number.
const REDUCTION_INTERVAL: f64 = 2000.0;
/// A clause with a literal in a crowd brings the reduction that deletes it nearer by this many conflicts.
const PASSING_HASTE: u64 = 12;

pub(super) enum Outcome {
    /// Every variable is fixed.
    Found,
    /// The assumptions at these places cannot all hold. If there are none, there is no solution.
    Refuted(Vec<usize>),
    Paused,
}

#[derive(Clone)]
pub(crate) struct Solver {
    pub(super) network: Network,
    pub(super) outline: Arc<Outline>,
    pub(super) brancher: Brancher,
    pub(super) relaxation: Option<Box<Relaxation>>,
    analyzer: Analyzer,
    /// Decided first, one to a level.
    assumptions: Vec<Bound>,
    /// Whether an assumption that cannot hold is dropped. That ends once all have been gone through.
    pub(super) is_lenient: bool,
    /// Bounds that are to hold at level 0 when the search is next there.
    pub(super) pending: Vec<Bound>,
    /// The best solution that it has been told of; empty before that.
    pub(super) best: Arc<[i64]>,
    /// The first variable that has been given a made-up bound.
    pub(super) overflow: Option<usize>,
    pub(super) conflicts: u64,
    pub(super) decisions: u64,
    pub(super) restarts: u64,
    pub(super) run_unit: u64,
    /// The numbers of conflicts at which the next restart and the next reduction are due.
    pub(super) next_restart: u64,
    next_reduction: u64,
    reductions: u32,
    learnt: Vec<Lit>,
}

impl Solver {
    pub(super) fn new(network: Network, outline: Outline) -> Self {
        let mut brancher = Brancher::new(&outline, &network.trail);
        brancher.grow(&network.trail);
        Self {
            network,
            outline: Arc::new(outline),
            brancher,
            relaxation: None,
            analyzer: Analyzer::default(),
            assumptions: Vec::new(),
            is_lenient: false,
            pending: Vec::new(),
            best: Arc::default(),
            overflow: None,
            conflicts: 0,
            decisions: 0,
            restarts: 0,
            run_unit: RUN_UNIT,
            next_restart: RUN_UNIT,
            next_reduction: REDUCTION_INTERVAL as u64,
            reductions: 0,
            learnt: Vec::new(),
        }
    }

    /// A solver that knows what this one does, and has done no work yet.
    pub(crate) fn twin(&mut self) -> Self {
        self.backtrack(0);
        let mut twin = Self { assumptions: Vec::new(), best: Arc::default(), ..self.clone() };
        (twin.conflicts, twin.decisions, twin.restarts, twin.network.propagations) = (0, 0, 0, 0);
        (twin.next_restart, twin.next_reduction) = (RUN_UNIT, REDUCTION_INTERVAL as u64);
        twin.brancher.is_guided = false;
        twin
    }

    /// The work done so far.
    pub(crate) fn ticks(&self) -> u64 {
        self.network.trail.ticks
    }

    /// About the memory that a copy takes.
    pub(crate) fn bytes(&self) -> usize {
        400 * self.network.trail.variables() + 40 * self.network.trail.values.len() + 12 * self.network.clauses.size
    }

    /// The model's variable that has been given a made-up bound; `Some(None)` if that is one of the search's own.
    pub(crate) fn overflow(&self) -> Option<Option<usize>> {
        self.overflow.map(|variable| variable.checked_sub(1).filter(|&index| index < self.outline.model_variables))
    }

    pub(crate) fn describe_size(&self, stats: &mut Stats) {
        stats.add("variables", self.network.trail.values.len() / 2);
        stats.add("clauses", self.network.clauses.count);
        stats.add("literals", self.network.clauses.size);
        stats.add("propagators", self.network.propagators());
    }

    pub(crate) fn describe(&self, stats: &mut Stats) {
        stats.count("decisions", self.decisions);
        stats.count("conflicts", self.conflicts);
        stats.count("propagations", self.network.propagations);
        stats.count("restarts", self.restarts);
        stats.count("pivots", self.relaxation.as_ref().map_or(0, |relaxation| relaxation.pivots()));
    }

    /// After `Outcome::Found`, the values of the variables that loading has made.
    pub(super) fn values(&self) -> Arc<[i64]> {
        (0..self.outline.variables).map(|variable| self.network.trail.lower(Side::of(variable))).collect()
    }

    /// The solution in which the first of the model's variables have these values; `None` if there is none, or the ticks
    /// reach `until` first.
    pub(crate) fn complete(&mut self, values: &[i64], until: u64) -> Option<Arc<[i64]>> {
        let bounds = values
            .iter()
            .zip(1..)
            .flat_map(|(&value, variable)| [Side::of(variable).at_least(value), Side::of(variable).at_most(value)]);
        self.assume(&bounds.collect::<Vec<_>>());
        matches!(self.search(until, u64::MAX), Outcome::Found).then(|| self.values())
    }

    pub(super) fn add_variable(&mut self, low: i64, high: i64) -> Side {
        let side = self.network.add_variable(low, high);
        self.brancher.add_variable(side);
        side
    }

    /// Sets the assumptions of the searches from now on. What follows from their common beginning stays.
    pub(super) fn assume(&mut self, assumptions: &[Bound]) {
        let common = self.assumptions.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        self.backtrack(common as u32);
        self.assumptions.truncate(common);
        self.assumptions.extend_from_slice(&assumptions[common..]);
    }

    /// Makes assumptions of the decisions that have followed the present ones. The path must have both.
    pub(super) fn adopt_decisions(&mut self, path: &[Bound]) {
        self.assumptions.extend_from_slice(&path[self.assumptions.len()..]);
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        if level < self.network.trail.level() {
            self.brancher.grow(&self.network.trail);
            self.network.backtrack(level, |lit| self.brancher.note_undone(lit));
            self.brancher.note_backtrack();
            if let Some(relaxation) = &mut self.relaxation {
                relaxation.note_backtrack();
            }
        }
    }

    /// Propagates at level 0. False if the ticks have reached `until` first.
    pub(crate) fn settle(&mut self, until: u64) -> bool {
        self.backtrack(0);
        for bound in std::mem::take(&mut self.pending) {
            self.network.require(bound);
        }
        let settled = if self.network.is_refuted { Ok(true) } else { self.network.propagate(until) };
        self.network.is_refuted |= settled.is_err();
        settled.unwrap_or(true)
    }

    /// The bounds that propagation draws from this one, which must be open. Level 0 must have been propagated. If it
    /// fails, that is learnt.
    pub(super) fn consequences(&mut self, bound: Bound, until: u64) -> Vec<Bound> {
        self.network.trail.open_level();
        let mut drawn = Vec::new();
        match self.network.trail.decide(bound).and_then(|()| self.network.propagate(until)) {
            Ok(_) => drawn.extend(self.network.trail.events.iter().map(|event| event.side.at_least(event.new))),
            Err(conflict) => self.learn(conflict),
        }
        self.backtrack(0);
        drawn
    }

    /// Searches until the ticks or the conflicts have reached these numbers.
    pub(super) fn search(&mut self, until: u64, conflicts: u64) -> Outcome {
        loop {
            if self.network.trail.level() == 0 && !self.pending.is_empty() {
                self.settle(until);
            }
            if self.network.is_refuted {
                return Outcome::Refuted(Vec::new());
            }
            match self.propagate(until) {
                Err(conflict) => self.learn(conflict),
                Ok(false) => return Outcome::Paused,
                Ok(true) if self.conflicts >= self.next_reduction => self.reduce(),
                Ok(true) if self.conflicts >= self.next_restart => self.restart(),
                Ok(true) if self.conflicts >= conflicts => return Outcome::Paused,
                Ok(true) => {
                    if let Some(outcome) = self.decide() {
                        return outcome;
                    }
                }
            }
        }
    }

    fn propagate(&mut self, until: u64) -> Result<bool, Conflict> {
        loop {
            let is_settled = self.network.propagate(until)?;
            let is_assuming = (1..self.assumptions.len()).contains(&(self.network.trail.level() as usize));
            match self.relaxation.as_mut().filter(|_| !is_assuming) {
                Some(relaxation) => {
                    if !relaxation.propagate(&mut self.network, until)? || !is_settled {
                        return Ok(is_settled);
                    }
                }
                None => return Ok(is_settled),
            }
        }
    }

    fn learn(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        let Some(level) = self.analyzer.analyze(&mut self.network, conflict) else {
            self.network.is_refuted = true;
            return;
        };
        self.learnt.clear();
        for &bound in &self.analyzer.nogood {
            self.learnt.push(self.network.lit(!bound));
        }
        self.brancher.bump(&self.network.trail, &self.analyzer.seen);
        self.backtrack(level);
        let reason = match self.learnt.len() {
            1 => Reason::None,
            _ if self.learnt.iter().any(|&lit| self.network.is_in_crowd(lit)) => {
                self.next_reduction = self.next_reduction.saturating_sub(PASSING_HASTE);
                self.network.clauses.attach_passing(&mut self.learnt)
            }
            _ => self.network.clauses.attach(&self.learnt, Some(self.analyzer.glue)),
        };
        let asserted = self.network.trail.assign(self.learnt[0], reason);
        debug_assert!(asserted.is_ok(), "a learnt clause is false after the jump back");
    }

    fn restart(&mut self) {
        self.restarts += 1;
        self.next_restart = self.conflicts + self.run_unit * luby(self.restarts);
        self.backtrack(if self.pending.is_empty() { self.assumptions.len() as u32 } else { 0 });
    }

    /// It waits for level 0 to have been propagated.
    fn reduce(&mut self) {
        if self.network.trail.level() > 0 {
            return self.backtrack(0);
        }
        self.network.reduce();
        self.reductions += 1;
        // A reduction goes through all clauses, which a large model can afford less often.
        let affordable = self.network.clauses.arena.words.len() as u64 / 2048;
        self.next_reduction =
            self.conflicts + affordable.max((REDUCTION_INTERVAL * f64::from(self.reductions).sqrt()) as u64);
    }

    /// Every variable is fixed. If the cost is out of range there, the search gives up.
    fn conclude(&mut self) -> Option<Outcome> {
        let is_beyond = |cost: &&Cost| !cost.is_in_range(|side| self.network.trail.lower(side));
        let Some(cost) = self.outline.cost.as_ref().filter(is_beyond) else { return Some(Outcome::Found) };
        self.overflow.get_or_insert(cost.side.variable());
        self.network.is_refuted = true;
        None
    }

    /// Opens a level, or says why there is none to open.
    fn decide(&mut self) -> Option<Outcome> {
        let bound = loop {
            let level = self.network.trail.level() as usize;
            let Some(&assumption) = self.assumptions.get(level) else {
                self.is_lenient = false;
                let relaxed = self
                    .relaxation
                    .as_mut()
                    .and_then(|relaxation| relaxation.choose(&self.network.trail, &mut self.brancher, &self.best));
                match relaxed
                    .map_or_else(|| self.brancher.choose(&mut self.network.trail, &self.outline), Choice::Decide)
                {
                    Choice::Decide(bound) => break bound,
                    Choice::Done => return self.conclude(),
                    Choice::Overflow(side) => {
                        self.overflow.get_or_insert(side.variable());
                        self.pending.push(side.at_most(MAX_MAGNITUDE));
                        self.backtrack(0);
                        return None;
                    }
                }
            };
            if self.network.trail.holds(assumption) {
                self.network.trail.ticks += 1;
                self.network.trail.open_level();
            } else if !self.network.trail.holds(!assumption) {
                break assumption;
            } else if self.is_lenient {
                self.assumptions[level] = Bound::TRUE;
            } else {
                let levels = self.analyzer.levels_behind(&mut self.network, !assumption);
                return Some(Outcome::Refuted(
                    levels.into_iter().rev().map(|level| level as usize - 1).chain([level]).collect(),
                ));
            }
        };
        self.decisions += 1;
        self.network.trail.ticks += 4;
        self.network.trail.open_level();
        debug_assert!(!self.network.trail.holds(bound) && !self.network.trail.holds(!bound));
        let decided = self.network.trail.decide(bound);
        debug_assert!(decided.is_ok());
        None
    }
}
