//! The complete search: it asks for a better solution until there is none.
//!
//! Its runs take turns between the modeller's order and its own, near the best solution and away from it. While better
//! solutions come easily, it asks for ever larger improvements, so that a wide range of costs takes few steps.

use std::sync::Arc;

use super::solver::{Outcome, Solver};
use super::standing::{Standing, Tactic};
use crate::model::INFINITY;

/// The conflicts in the first run, which follows the modeller's order.
const FIRST_RUN: u64 = 300;
/// The runs in its own order get this many times the work of those in the modeller's.
const OWN_SHARE: u64 = 2;
/// A larger improvement is given up after this many conflicts, and only one that took fewer counts as easy.
const LEAP_CONFLICTS: u64 = 200;

pub(crate) struct Descent {
    solver: Solver,
    heard: usize,
    cost: i64,
    /// By how much more than 1 the next solution is to be better.
    leap: i64,
    /// The number of conflicts at the last solution.
    improved_at: u64,
    has_found: bool,
    /// The ticks of the runs in the modeller's order and of the others, and the ticks and restarts when this run began.
    spent: [u64; 2],
    run: (u64, u64),
    own_share: u64,
}

impl Descent {
    /// Unless `obeys`, it begins with its own order.
    pub(crate) fn new(mut solver: Solver, obeys: bool) -> Self {
        solver.brancher.is_guided = obeys && !solver.outline.tiers.is_empty();
        if solver.brancher.is_guided {
            solver.next_restart = FIRST_RUN;
        }
        let run = (solver.ticks(), solver.restarts);
        Self {
            solver,
            heard: 0,
            cost: INFINITY,
            leap: 0,
            improved_at: 0,
            has_found: false,
            spent: [0; 2],
            run,
            own_share: OWN_SHARE,
        }
    }

    /// One that makes other choices: it ignores the modeller's order, and fixes the variables in a random one.
    pub(crate) fn contrary(mut solver: Solver, seed: u64) -> Self {
        solver.brancher.shuffle(seed);
        Self { own_share: u64::MAX, ..Self::new(solver, false) }
    }

    fn ask(&mut self) {
        let Some(side) = self.solver.outline.cost.as_ref().map(|cost| cost.side) else { return };
        self.leap = self.leap.min(self.cost.saturating_sub(self.solver.network.trail.root(side)) / 2).max(0);
        let goal = (self.leap > 0).then(|| side.at_most((self.cost - 1 - self.leap).max(-INFINITY / 2)));
        self.solver.assume(goal.as_slice());
    }

    fn begin_run(&mut self) {
        let (brancher, ticks) = (&mut self.solver.brancher, self.solver.network.trail.ticks);
        self.spent[usize::from(brancher.is_guided)] += ticks - self.run.0;
        self.run = (ticks, self.solver.restarts);
        let is_due = self.spent[1].max(1).saturating_mul(self.own_share) <= self.spent[0];
        brancher.is_guided = is_due && !self.solver.outline.tiers.is_empty();
        brancher.uses_target = self.solver.restarts % 4 != 3;
    }
}

impl Tactic for Descent {
    fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    fn catch_up(&mut self, standing: &Standing) {
        if standing.inform(&mut self.solver, &mut self.heard) {
            let is_easy = self.solver.conflicts - self.improved_at < LEAP_CONFLICTS;
            if std::mem::take(&mut self.has_found) && self.cost < INFINITY {
                self.leap = if is_easy { (self.leap + 1).saturating_mul(2) - 1 } else { 0 };
            }
            (self.cost, self.improved_at) = (standing.cost, self.solver.conflicts);
            self.ask();
            self.begin_run();
        }
    }

    fn advance(&mut self, until: u64) -> Option<Arc<[i64]>> {
        while self.solver.ticks() < until && !self.solver.network.is_refuted {
            let leap_end = if self.leap > 0 { self.improved_at + LEAP_CONFLICTS } else { u64::MAX };
            match self.solver.search(until, leap_end.min(self.solver.next_restart + 1)) {
                Outcome::Found => {
                    self.has_found = true;
                    return Some(self.solver.values());
                }
                Outcome::Paused if self.solver.conflicts < leap_end => {}
                Outcome::Refuted(_) | Outcome::Paused => {
                    (self.leap, self.improved_at) = (self.leap / 8, self.solver.conflicts);
                    self.ask();
                }
            }
            if self.solver.restarts > self.run.1 {
                self.begin_run();
                self.solver.backtrack(0);
            }
        }
        None
    }
}
