//! Branch and bound: a complete search that solves the linear relaxation at each node, and branches by it.
//!
//! Between its runs it *dives*: it keeps most variables where the relaxation of level 0 wants them, and searches briefly
//! among those that cost least to move. Every other dive also frees those that the best solution has elsewhere.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bound::Bound;
use super::relaxation::Relaxation;
use super::solver::{Outcome, Solver};
use super::standing::{Standing, Tactic};
use crate::model::INFINITY;

/// Its runs are long, since its clauses keep little of what a restart throws away. The first is short, to let it dive.
const RUN_UNIT: u64 = 200;
const FIRST_RUN: u64 = 10;
/// The conflicts of one dive, and how many variables the first one frees.
const DIVE_CONFLICTS: u64 = 100;
const FIRST_FREED: usize = 8;
/// The runs get this many times the work of the dives.
const RUN_SHARE: u64 = 3;

pub(crate) struct Relaxed {
    solver: Solver,
    heard: usize,
    random: Xoshiro256PlusPlus,
    /// During a dive, the number of conflicts at which it ends.
    dive_end: Option<u64>,
    freed: usize,
    /// The ticks of the runs, and of the dives.
    spent: [u64; 2],
}

impl Relaxed {
    /// `None` if the model has no relaxation to speak of.
    pub(crate) fn new(mut solver: Solver, seed: u64) -> Option<Self> {
        solver.relaxation = Some(Box::new(Relaxation::new(&solver.outline, &solver.network.trail)?));
        (solver.run_unit, solver.next_restart, solver.brancher.uses_target) = (RUN_UNIT, FIRST_RUN, true);
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Some(Self { solver, heard: 0, random, dive_end: None, freed: FIRST_FREED, spent: [0; 2] })
    }

    /// Begins a dive if one is due, and else a run.
    fn go_on(&mut self) {
        let Some(relaxation) = &mut self.solver.relaxation else { return };
        relaxation.follows_best = self.random.random();
        let is_due = self.spent[1] * RUN_SHARE < self.spent[0] && self.freed < relaxation.preferences.len();
        self.dive_end = is_due.then_some(self.solver.conflicts + DIVE_CONFLICTS);
        let mut preferences: Vec<(f64, Bound)> = if is_due { relaxation.preferences.clone() } else { Vec::new() };
        if self.random.random() {
            let value =
                |bound: Bound| self.solver.best.get(bound.side.variable()).map(|value| bound.side.sign() * value);
            preferences.retain(|&(_, bound)| value(bound).is_none_or(|value| value >= bound.value));
        }
        for preference in &mut preferences {
            preference.0 = (preference.0 + f64::EPSILON) * self.random.random_range(1.0..3.0);
        }
        preferences.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        preferences.truncate(preferences.len().saturating_sub(self.freed));
        self.solver.network.trail.ticks += 8 * preferences.len() as u64;
        self.solver.assume(&preferences.into_iter().map(|preference| preference.1).collect::<Vec<_>>());
        self.solver.is_lenient = true;
    }
}

impl Tactic for Relaxed {
    fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    fn catch_up(&mut self, standing: &Standing) {
        standing.inform(&mut self.solver, &mut self.heard);
    }

    fn advance(&mut self, until: u64) -> Option<Arc<[i64]>> {
        while self.solver.ticks() < until && !self.solver.network.is_refuted {
            let (ticks, restarts) = (self.solver.ticks(), self.solver.restarts);
            let outcome = self.solver.search(until, self.dive_end.unwrap_or(self.solver.next_restart));
            self.spent[usize::from(self.dive_end.is_some())] += self.solver.ticks() - ticks;
            match (outcome, self.dive_end) {
                (Outcome::Found, _) => return Some(self.solver.values()),
                (Outcome::Refuted(_), _) => self.freed += self.freed / 2 + 1,
                (Outcome::Paused, Some(end)) if self.solver.conflicts >= end => self.freed -= self.freed / 3,
                (Outcome::Paused, None) if self.solver.restarts > restarts => {}
                (Outcome::Paused, _) => continue,
            }
            self.go_on();
        }
        None
    }

    fn own_bound(&self) -> i64 {
        self.solver.relaxation.as_ref().map_or(-INFINITY, |relaxation| relaxation.root_bound)
    }

    fn is_warming_up(&self) -> bool {
        self.solver.decisions == 0
    }
}
