//! The tactics that work on one model, what they have found together, and whose turn it is.
//!
//! Turns are measured in work, so that a run on one thread can be repeated. They go to what is paying: the relaxation and
//! the cores as far as their bounds close the gap, and the neighbourhoods while they bring better solutions.

use std::sync::Mutex;

use super::Job;
use super::arbiter::{Arbiter, Record};
use crate::engine::lazy::{Cores, Descent, Neighbourhoods, Relaxed, Solver, Standing, Tactic};
use crate::model::INFINITY;
use crate::search::{Budget, Stats, lock};

const DESCENT: usize = 0;
const RELAXED: usize = 1;
const CORES: usize = 2;
const NEIGHBOURHOODS: usize = 3;
const CONTRARY: usize = 4;
const TACTICS: usize = 5;

/// Ticks in a turn: about a millisecond.
pub(super) const TURN: u64 = 1 << 16;
/// A tactic joins only if there is room for this many copies of the solver, since it will learn.
const COPIES_OF_ROOM: usize = 4;
/// The claims to time, beside 1 for the complete search: of a tactic that brings nothing, and the most of each other one.
const LEAST_CLAIM: f64 = 0.04;
const RELAXED_CLAIM: f64 = 8.0;
const CORES_CLAIM: f64 = 8.0;
const NEIGHBOURHOODS_CLAIMS: (f64, f64) = (0.25, 1.5);
/// Without a cost, the relaxation can only show infeasibility, and has this share of its other claims.
const COSTLESS_CLAIM: f64 = 0.15;
/// With a wider gap than this, the clause solver gets only the second figure of the complete search's turns.
const MAX_CLAUSE_GAP: i64 = 50;
const WIDE_CLAUSE_CLAIM: f64 = 0.15;
/// A tactic has the claim of the complete search for this many turns, in which to show what it can do.
const TRIAL_TURNS: f64 = 8.0;
/// While it has no bound to show yet, its claim is the second figure divided by its turns, and at most the first.
const WARMING_CLAIM: f64 = 4.0;
const WARMING_TURNS: f64 = 200.0;

/// What a tactic has achieved.
#[derive(Clone, Copy)]
struct Merit {
    bound: i64,
    /// The turns that it had had at its latest better solution or bound.
    succeeded_at: f64,
}

pub(super) struct Team {
    pub(super) standing: Standing,
    /// Those that no thread is running.
    idle: [Option<Box<dyn Tactic>>; TACTICS],
    merits: [Merit; TACTICS],
    arbiter: Arbiter<TACTICS>,
    /// The least cost that was known before any tactic had joined.
    plain_bound: i64,
    /// For the cores, a copy of the solver from before it was held to any cost.
    unbound: Option<Solver>,
    pub(super) is_called_off: bool,
}

fn twin(solver: &mut Solver, budget: &Budget) -> Option<Solver> {
    (budget.check().is_ok() && budget.has_room_for(COPIES_OF_ROOM * solver.bytes())).then(|| solver.twin())
}

impl Team {
    /// It begins with the complete search alone.
    pub(super) fn new(mut solver: Solver, obeys: bool, budget: &Budget) -> Self {
        let standing = Standing::new(&solver);
        let unbound = standing.has_cost().then(|| twin(&mut solver, budget)).flatten();
        let mut idle: [Option<Box<dyn Tactic>>; TACTICS] = Default::default();
        idle[DESCENT] = Some(Box::new(Descent::new(solver, obeys)));
        Self {
            plain_bound: standing.least,
            standing,
            unbound,
            idle,
            merits: [Merit { bound: -INFINITY, succeeded_at: 0.0 }; TACTICS],
            arbiter: Arbiter::new([0.0; TACTICS]),
            is_called_off: false,
        }
    }

    /// A copy of the complete search's solver, if there is room for it. No thread may be running that.
    pub(super) fn twin(&mut self, budget: &Budget) -> Option<Solver> {
        twin(self.idle[DESCENT].as_mut()?.solver(), budget)
    }

    /// Adds the tactics that suit the model and fit the memory. Returns the number of threads that they can keep busy.
    pub(super) fn enlist(&mut self, job: Job<'_>) -> usize {
        let (seed, threads, has_cost) = (job.settings.seed, job.settings.thread_count(), self.standing.has_cost());
        let wanted = [(NEIGHBOURHOODS, has_cost), (CONTRARY, threads > 1), (RELAXED, true), (CORES, has_cost)];
        for (number, _) in wanted.into_iter().filter(|wanted| wanted.1) {
            let twin = if number == CORES { self.unbound.take() } else { self.twin(job.budget) };
            let Some(twin) = twin else { continue };
            self.idle[number] = match number {
                NEIGHBOURHOODS => Neighbourhoods::new(twin, seed).map(|tactic| Box::new(tactic) as _),
                CONTRARY => Some(Box::new(Descent::contrary(twin, seed))),
                RELAXED => Relaxed::new(twin, seed).map(|tactic| Box::new(tactic) as _),
                _ => Cores::new(twin).map(|tactic| Box::new(tactic) as _),
            };
        }
        self.plain_bound = self.standing.least;
        let always_ready =
            [DESCENT, RELAXED, CORES, CONTRARY].into_iter().filter(|&number| self.idle[number].is_some());
        threads.min(always_ready.count())
    }

    /// The turns that all tactics have had.
    pub(super) fn turns(&self) -> f64 {
        self.arbiter.overall().cost
    }

    /// What the clause solver deserves for each turn of the tactics. It is like the complete search, but poor at wide costs.
    pub(super) fn clause_claim(&self) -> f64 {
        let Standing { cost, least, .. } = self.standing;
        let share = self.arbiter.total(DESCENT).cost / self.turns().max(f64::MIN_POSITIVE);
        share * if cost == INFINITY || cost.saturating_sub(least) <= MAX_CLAUSE_GAP { 1.0 } else { WIDE_CLAUSE_CLAIM }
    }

    pub(super) fn describe(&mut self, stats: &mut Stats) {
        for tactic in self.idle.iter_mut().flatten() {
            tactic.solver().describe(stats);
        }
    }

    /// How much of the distance from the plain bound to the best solution this bound covers.
    fn closure(&self, bound: i64) -> f64 {
        let (plain, cost) = (self.plain_bound as f64, self.standing.cost as f64);
        match self.standing.cost {
            _ if bound <= self.plain_bound => 0.0,
            INFINITY => 0.7,
            _ => ((bound as f64 - plain) / (cost - plain).max(1.0)).min(1.0),
        }
    }

    fn claim(&self, tactic: usize) -> f64 {
        let (Merit { bound, succeeded_at }, turns) = (self.merits[tactic], self.arbiter.total(tactic).cost);
        let freshness = (succeeded_at + 1.0) / (turns + 1.0);
        // How its bound compares with the best one.
        let lead = (self.closure(bound) / self.closure(self.standing.least).max(f64::MIN_POSITIVE)).min(1.0);
        let is_warming_up = self.idle[tactic].as_ref().is_some_and(|tactic| tactic.is_warming_up());
        let trial = if is_warming_up {
            WARMING_CLAIM.min(WARMING_TURNS / (turns + 1.0))
        } else {
            (TRIAL_TURNS / (turns + 1.0)).min(1.0)
        };
        match tactic {
            RELAXED if !self.standing.has_cost() => (trial * COSTLESS_CLAIM).max(LEAST_CLAIM),
            RELAXED => (RELAXED_CLAIM * (self.closure(bound) * lead).powi(4)).max(trial).max(LEAST_CLAIM),
            CORES => {
                let rival = self.closure(self.merits[RELAXED].bound.saturating_sub(1));
                let gain = (self.closure(bound) - rival).max(0.0) / (1.0 - rival).max(f64::MIN_POSITIVE);
                (CORES_CLAIM * gain.sqrt() * lead * freshness.powi(2)).max(trial).max(LEAST_CLAIM)
            }
            NEIGHBOURHOODS if self.standing.cost == INFINITY => 0.0,
            NEIGHBOURHOODS => NEIGHBOURHOODS_CLAIMS.0.max(NEIGHBOURHOODS_CLAIMS.1 * freshness),
            _ => 1.0,
        }
    }

    /// The tactic whose turn it is, with the shares that it was chosen by; `None` if all are running.
    fn take(&mut self) -> Option<(usize, Box<dyn Tactic>, [f64; TACTICS])> {
        let claims: [f64; TACTICS] =
            std::array::from_fn(|at| if self.idle[at].is_some() { self.claim(at) } else { 0.0 });
        let total = Some(claims.iter().sum::<f64>()).filter(|&total| total > 0.0)?;
        let shares = claims.map(|claim| claim / total);
        let number = self.arbiter.grant(shares);
        let mut tactic = self.idle[number].take()?;
        tactic.catch_up(&self.standing);
        Some((number, tactic, shares))
    }

    /// False once there is nothing more to do.
    pub(super) fn take_turn(team: &Mutex<Self>) -> bool {
        let mut own = lock(team);
        if own.standing.is_over || own.is_called_off {
            return false;
        }
        let Some((number, mut tactic, shares)) = own.take() else { return true };
        drop(own);
        let ticks = tactic.solver().ticks();
        let found = tactic.advance(ticks + TURN);
        // A turn that ends early has still had to be arranged.
        let turns = ((tactic.solver().ticks() - ticks) as f64 / TURN as f64).max(0.01);
        let mut own = lock(team);
        let cost = own.standing.cost;
        own.standing.update(&mut *tactic, found);
        own.arbiter.charge(number, shares, turns - 1.0);
        own.arbiter.record(number, Record::of_cost(turns));
        let bound = tactic.own_bound();
        if bound > own.merits[number].bound || number == NEIGHBOURHOODS && own.standing.cost < cost {
            own.merits[number] = Merit { bound, succeeded_at: own.arbiter.total(number).cost };
        }
        own.idle[number] = Some(tactic);
        true
    }
}
