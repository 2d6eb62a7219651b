//! Solves a model with propagators. The complete search goes first. If that takes long, other tactics take turns with it,
//! on as many threads as there are, and all share their bounds. Turns are measured in work, and go to what is paying.

use std::sync::Mutex;
use std::time::Instant;

use super::Job;
use super::arbiter::{Arbiter, Record};
use super::optimize::ENCODING_MICROSECONDS;
use crate::engine::lazy::{Cores, Descent, Neighbourhoods, Relaxed, Solver, Standing, Tactic, load};
use crate::error::{Error, Result};
use crate::lower::{Form, Lowered};
use crate::model::{INFINITY, Model, Solution};
use crate::search::{Stats, launch, lock};

const DESCENT: usize = 0;
const RELAXED: usize = 1;
const CORES: usize = 2;
const NEIGHBOURHOODS: usize = 3;
const CONTRARY: usize = 4;
const TACTICS: usize = 5;

/// Ticks in a turn: about a millisecond.
pub(super) const TURN: u64 = 1 << 16;
/// The complete search goes alone for this many ticks, and one more for each so many bytes that a copy of it would take.
const OPENING_TICKS: u64 = 1 << 15;
const BYTES_PER_OPENING_TICK: u64 = 16;
/// A tactic joins only if there is room for this many copies of the solver, since it will learn.
const COPIES_OF_ROOM: usize = 4;
/// The claims to time, beside 1 for the complete search: of a tactic that brings nothing, and the most of each other one.
const LEAST_CLAIM: f64 = 0.04;
const RELAXED_CLAIM: f64 = 8.0;
const CORES_CLAIM: f64 = 4.0;
const NEIGHBOURHOODS_CLAIMS: (f64, f64) = (0.25, 1.5);
/// A tactic has the claim of the complete search for this many turns, in which to show what it can do.
const TRIAL_TURNS: f64 = 8.0;
/// While it has no bound to show yet, its claim is the second figure divided by its turns, and at most the first.
const WARMING_CLAIM: f64 = 2.0;
const WARMING_TURNS: f64 = 100.0;

/// What a tactic has achieved.
#[derive(Clone, Copy)]
struct Merit {
    bound: i64,
    /// The turns that it had had at its latest better solution or bound.
    succeeded_at: f64,
}

struct Team {
    standing: Standing,
    /// Those that no thread is running.
    idle: [Option<Box<dyn Tactic>>; TACTICS],
    merits: [Merit; TACTICS],
    arbiter: Arbiter<TACTICS>,
    /// The least cost that was known before any tactic had joined.
    plain_bound: i64,
    is_called_off: bool,
}

impl Team {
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
        let trial = if is_warming_up { WARMING_CLAIM.min(WARMING_TURNS / (turns + 1.0)) } else { (TRIAL_TURNS / (turns + 1.0)).min(1.0) };
        match tactic {
            RELAXED => (RELAXED_CLAIM * (self.closure(bound) * lead).powi(4)).max(trial).max(LEAST_CLAIM),
            CORES => {
                let rival = self.closure(self.merits[RELAXED].bound.saturating_sub(1));
                let gain = (self.closure(bound) - rival).max(0.0) / (1.0 - rival).max(f64::MIN_POSITIVE);
                (CORES_CLAIM * gain * lead * freshness.powi(2)).max(trial).max(LEAST_CLAIM)
            }
            NEIGHBOURHOODS if self.standing.cost == INFINITY => 0.0,
            NEIGHBOURHOODS => NEIGHBOURHOODS_CLAIMS.0.max(NEIGHBOURHOODS_CLAIMS.1 * freshness),
            _ => 1.0,
        }
    }

    /// The tactic whose turn it is, with the shares that it was chosen by; `None` if all are running.
    fn take(&mut self) -> Option<(usize, Box<dyn Tactic>, [f64; TACTICS])> {
        let claims: [f64; TACTICS] = std::array::from_fn(|at| if self.idle[at].is_some() { self.claim(at) } else { 0.0 });
        let total = Some(claims.iter().sum::<f64>()).filter(|&total| total > 0.0)?;
        let shares = claims.map(|claim| claim / total);
        let number = self.arbiter.grant(shares);
        let mut tactic = self.idle[number].take()?;
        tactic.catch_up(&self.standing);
        Some((number, tactic, shares))
    }

    /// False once there is nothing more to do.
    fn take_turn(team: &Mutex<Self>) -> bool {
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
        own.standing.update(tactic.solver(), found);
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

/// Checks and shows the solutions and bounds that the team has found.
struct Reporter<'a> {
    model: &'a Model,
    lowered: &'a Lowered<'a>,
    improved: &'a mut dyn FnMut(&Solution),
    best: Option<Solution>,
    /// The cost and the bound that were last shown, in the solver's units.
    shown: (i64, i64),
}

impl Reporter<'_> {
    fn report(&mut self, team: &Mutex<Team>) -> Result<()> {
        let own = lock(team);
        let (standing, shown) = (&own.standing, self.shown);
        let Some(values) = standing.best().filter(|_| (standing.cost, standing.least) != shown) else { return Ok(()) };
        self.shown = (standing.cost, standing.least);
        let (values, least) = ((standing.cost != shown.0).then(|| values.to_vec()), standing.least_cost());
        drop(own);
        if let Some(values) = values {
            let solution = self.lowered.restore(&self.lowered.model.solution(values)).into_owned();
            let checked = self.model.check(&solution.values);
            checked.map_err(|fault| Error::Internal(format!("the solution found fails its check: {fault}")))?;
            self.best = Some(solution);
        }
        self.best = self.best.take().map(|best| self.model.with_least_cost(best, least));
        self.best.iter().for_each(|best| (self.improved)(best));
        Ok(())
    }
}

/// The error for a search that has had to make up a bound for this variable.
pub(super) fn beyond_limits(model: &Model, variable: Option<usize>, what: &str) -> Error {
    let data = variable.and_then(|index| model.variables.get(index));
    let subject = data.map_or("a number that has no bounds".into(), |data| format!("`{}`, which has no bounds,", data.name));
    Error::TooLarge(format!("{what}: {subject} might be further from 0 than 2^61; give it a domain"))
}

impl Job<'_> {
    pub(super) fn load(self, lowered: &Lowered<'_>, stats: &mut Stats) -> Result<Solver> {
        let solver = load(&lowered.model, !self.settings.no_implied, self.budget)?;
        stats.add("engine", "cdcl with propagators");
        solver.describe_size(stats);
        Ok(solver)
    }

    /// `improved` sees each solution that is better than the last, and the same one again when its bound has improved.
    pub(super) fn solve_by_propagators(self, model: &Model, improved: &mut dyn FnMut(&Solution)) -> Result<Option<Solution>> {
        let (started, mut stats) = (Instant::now(), Stats::default());
        let lowered = Lowered::new(model, Form::Propagators)?;
        let mut solver = self.load(&lowered, &mut stats)?;
        stats.count(ENCODING_MICROSECONDS, started.elapsed().as_micros() as u64);
        while !solver.settle(solver.ticks() + TURN) && solver.ticks() < solver.bytes() as u64 + OPENING_TICKS {
            self.budget.check()?;
        }
        let (standing, opening) = (Standing::new(&solver), OPENING_TICKS + solver.bytes() as u64 / BYTES_PER_OPENING_TICK);
        let mut team = Team {
            plain_bound: standing.least,
            standing,
            idle: Default::default(),
            merits: [Merit { bound: -INFINITY, succeeded_at: 0.0 }; TACTICS],
            arbiter: Arbiter::new([0.0; TACTICS]),
            is_called_off: false,
        };
        team.idle[DESCENT] = Some(Box::new(Descent::new(solver, !self.settings.searches_freely)));
        let team = Mutex::new(team);
        let mut reporter = Reporter { model, lowered: &lowered, improved, best: None, shown: (INFINITY, -INFINITY) };
        let searched = self.run_team(&team, opening, &mut reporter, &mut stats);
        let mut team = lock(&team);
        for tactic in team.idle.iter_mut().flatten() {
            tactic.solver().describe(&mut stats);
        }
        if std::env::var_os("TERNSAT_TRACE").is_some() {
            eprintln!("plain {} least {} cost {} {:?}", {team.plain_bound}, {team.standing.least}, {team.standing.cost}, (0..4).map(|at| (team.arbiter.total(at).cost as u64, team.merits[at].bound.max(-1 << 40), team.merits[at].succeeded_at as u64, team.idle[at].as_mut().map(|t| t.solver().conflict_count()))).collect::<Vec<_>>());
        }
        self.budget.monitor.publish(stats);
        searched?;
        match team.standing.overflow.filter(|_| team.standing.least < team.standing.cost) {
            Some(variable) if reporter.best.is_some() => Err(beyond_limits(model, variable, "no solution can be proved best")),
            Some(variable) => Err(beyond_limits(model, variable, "no solution was found, but there may be one")),
            None => Ok(reporter.best),
        }
    }

    fn run_team(self, team: &Mutex<Team>, opening: u64, reporter: &mut Reporter<'_>, stats: &mut Stats) -> Result<()> {
        // Takes turns on this thread for as long as `goes_on`, and says whether there is more to do.
        let mut lead = |goes_on: &dyn Fn() -> bool| -> Result<bool> {
            while goes_on() {
                self.budget.check()?;
                let has_more = Team::take_turn(team);
                reporter.report(team)?;
                if !has_more || lock(team).standing.is_over {
                    return reporter.report(team).map(|()| false);
                }
            }
            Ok(true)
        };
        if !lead(&|| lock(team).arbiter.overall().cost * (TURN as f64) < opening as f64)? {
            return Ok(());
        }
        let helpers = self.enlist(&mut lock(team))? - 1;
        let help = |_| while self.budget.check().is_ok() && Team::take_turn(team) {};
        let (led, helpers) = launch(self.budget, 0..helpers, help, |_| {
            let led = lead(&|| true);
            lock(team).is_called_off = true;
            led
        });
        stats.add("threads", 1 + helpers.len());
        reporter.report(team).and(led).map(drop)
    }

    /// Adds the tactics that suit the model and fit the memory. Returns the number of threads that they can keep busy.
    fn enlist(self, team: &mut Team) -> Result<usize> {
        let (seed, threads) = (self.settings.seed, self.settings.thread_count());
        let has_cost = team.standing.has_cost();
        let wanted = [(NEIGHBOURHOODS, has_cost), (CONTRARY, threads > 1), (RELAXED, true), (CORES, has_cost)];
        for (number, _) in wanted.into_iter().filter(|wanted| wanted.1) {
            self.budget.check()?;
            let Some(solver) = team.idle[DESCENT].as_mut().map(|descent| descent.solver()) else { break };
            if !self.budget.has_room_for(COPIES_OF_ROOM * solver.bytes()) {
                break;
            }
            let twin = solver.twin();
            team.idle[number] = match number {
                NEIGHBOURHOODS => Neighbourhoods::new(twin, seed).map(|tactic| Box::new(tactic) as _),
                CONTRARY => Some(Box::new(Descent::contrary(twin, seed))),
                RELAXED => Relaxed::new(twin, seed).map(|tactic| Box::new(tactic) as _),
                _ => Cores::new(twin).map(|tactic| Box::new(tactic) as _),
            };
        }
        team.plain_bound = team.standing.least;
        let always_ready = [DESCENT, RELAXED, CORES, CONTRARY].into_iter().filter(|&number| team.idle[number].is_some());
        Ok(threads.min(always_ready.count()))
    }
}
