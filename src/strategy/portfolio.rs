//! Solves a model with propagators. The complete search goes first. If that takes long, other tactics take turns with it on
//! as many threads as there are, and so does the clause solver if the model makes few clauses.

use std::sync::Mutex;
use std::time::Instant;

use super::clause_rival::{ClauseRival, clause_count};
use super::finders::Attempt;
use super::optimize::ENCODING_MICROSECONDS;
use super::overflow::beyond_limits;
use super::team::{TURN, Team};
use super::{Engine, Job, Settings};
use crate::engine::lazy::{Solver, load};
use crate::error::{Error, Result};
use crate::lower::{Form, Lowered};
use crate::model::{INFINITY, Model, Solution};
use crate::search::{Stats, launch, lock};

/// The complete search goes alone for this many ticks, and one more for each so many bytes that a copy of it would take.
const OPENING_TICKS: u64 = 1 << 15;
const BYTES_PER_OPENING_TICK: u64 = 16;
/// The clause solver first takes part after so many turns, and one more for each so many clauses. Then the stretches
/// between its attempts grow by the third figure, since some of its work is lost in between.
const FIRST_STRETCH: f64 = 100.0;
const CLAUSES_PER_TURN: f64 = 2000.0;
const STRETCH_GROWTH: f64 = 1.5;
/// What the clause solver needs for each of its clauses.
const CLAUSE_BYTES: usize = 400;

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

impl Job<'_> {
    pub(super) fn load(self, lowered: &Lowered<'_>, stats: &mut Stats) -> Result<Solver> {
        let solver = load(&lowered.model, !self.settings.no_implied, self.budget)?;
        stats.add("engine", "cdcl with propagators");
        solver.describe_size(stats);
        Ok(solver)
    }

    /// `improved` sees each solution that is better than the last, and the same one again when its bound has improved.
    pub(super) fn solve_by_propagators(
        self,
        model: &Model,
        improved: &mut dyn FnMut(&Solution),
    ) -> Result<Option<Solution>> {
        let (started, mut stats) = (Instant::now(), Stats::default());
        let lowered = Lowered::new(model, Form::Propagators)?;
        let mut solver = self.load(&lowered, &mut stats)?;
        stats.count(ENCODING_MICROSECONDS, started.elapsed().as_micros() as u64);
        while !solver.settle(solver.ticks() + TURN) && solver.ticks() < solver.bytes() as u64 + OPENING_TICKS {
            self.budget.check()?;
        }
        let opening = OPENING_TICKS + solver.bytes() as u64 / BYTES_PER_OPENING_TICK;
        let team = Mutex::new(Team::new(solver, !self.settings.searches_freely, self.budget));
        let mut reporter = Reporter { model, lowered: &lowered, improved, best: None, shown: (INFINITY, -INFINITY) };
        let searched = self.run_team(&team, opening, &mut reporter, &mut stats).and_then(|()| {
            self.retry_by_relaxation(&lowered.model, &mut lock(&team).standing)?;
            reporter.report(&team)
        });
        let mut team = lock(&team);
        team.describe(&mut stats);
        self.budget.monitor.publish(stats);
        searched?;
        match team.standing.overflow.filter(|_| team.standing.least < team.standing.cost) {
            Some(variable) if reporter.best.is_some() => {
                Err(beyond_limits(model, variable, "no solution can be proved best"))
            }
            Some(variable) => Err(beyond_limits(model, variable, "no solution was found, but there may be one")),
            None => Ok(reporter.best),
        }
    }

    fn run_team(self, team: &Mutex<Team>, opening: u64, reporter: &mut Reporter<'_>, stats: &mut Stats) -> Result<()> {
        if !self.lead(team, opening as f64 / TURN as f64, reporter)? {
            return Ok(());
        }
        let helpers = lock(team).enlist(self) - 1;
        let clauses = clause_count(reporter.model).filter(|_| self.settings.engine == Engine::Auto);
        let spare = clauses.and_then(|_| lock(team).twin(self.budget));
        let help = |_| while self.budget.check().is_ok() && Team::take_turn(team) {};
        let (led, helpers) = launch(self.budget, 0..helpers, help, |_| {
            let raced =
                clauses.zip(spare).map_or(Ok(()), |(clauses, spare)| self.race(team, clauses, spare, reporter, stats));
            let led = raced.and_then(|()| self.lead(team, f64::INFINITY, reporter));
            lock(team).is_called_off = true;
            led
        });
        stats.add("threads", 1 + helpers.len());
        reporter.report(team).and(led).map(drop)
    }

    /// Takes turns on this thread until the team has had so many. False once there is nothing more to do.
    fn lead(self, team: &Mutex<Team>, turns: f64, reporter: &mut Reporter<'_>) -> Result<bool> {
        loop {
            reporter.report(team)?;
            let own = lock(team);
            if own.standing.is_over || own.turns() >= turns {
                return Ok(!own.standing.is_over);
            }
            drop(own);
            self.budget.check()?;
            Team::take_turn(team);
        }
    }

    /// Leads the team, and gives the clause solver its turns, for as long as that can take part. The `spare` solver turns
    /// its solutions into the team's.
    fn race(
        self,
        team: &Mutex<Team>,
        clauses: u64,
        mut spare: Solver,
        reporter: &mut Reporter<'_>,
        stats: &mut Stats,
    ) -> Result<()> {
        let mut stretch = FIRST_STRETCH + clauses as f64 / CLAUSES_PER_TURN;
        if !self.lead(team, stretch, reporter)? || !self.budget.has_room_for(clauses as usize * CLAUSE_BYTES) {
            return Ok(());
        }
        let settings = Settings { threads: Some(1), ..self.settings.clone() };
        let Some(mut rival) = ClauseRival::new(reporter.model, Job::new(&settings, self.budget))? else {
            return Ok(());
        };
        let mut race = || loop {
            let mut turns = (stretch * lock(team).clause_claim()) as u64;
            while turns > 0 && !lock(team).standing.is_over {
                let best = lock(team).standing.best_cost();
                let found = match rival.attempt(best, &mut turns) {
                    Ok(Attempt::Found(values)) => {
                        spare.complete(&values, spare.ticks() + (spare.bytes() as u64).max(TURN))
                    }
                    Ok(Attempt::Refuted) => {
                        lock(team).standing.conclude();
                        return Ok(());
                    }
                    Ok(Attempt::Undecided) => break,
                    Err(Error::TooLarge(_)) => return Ok(()),
                    Err(error) => return Err(error),
                };
                let is_taken = found.is_some();
                found.into_iter().for_each(|values| lock(team).standing.offer(values));
                reporter.report(team)?;
                if !is_taken {
                    break;
                }
            }
            stretch *= STRETCH_GROWTH;
            let end = lock(team).turns() + stretch;
            if !self.lead(team, end, reporter)? {
                return Ok(());
            }
        };
        let raced = race();
        rival.describe(stats);
        raced
    }
}
