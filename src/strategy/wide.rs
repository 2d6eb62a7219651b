//! Lists and counts the solutions of a model with wide numbers, by propagators.
//!
//! Counting one by one cannot reach large numbers, so the counter takes turns with it, on the model's binary digits.

use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::Job;
use super::overflow::beyond_limits;
use super::receiver::Receiver;
use super::team::TURN;
use crate::engine::lazy::{Enumeration, Step};
use crate::error::{Error, Result, StopReason, Stopped};
use crate::lower::{Form, Lowered};
use crate::model::{Model, Solution};
use crate::search::Stats;

/// The first turn of the propagators in a count. Each later one is this many times as long, since the counter starts afresh.
const FIRST_TURN: Duration = Duration::from_millis(30);
const GROWTH: u32 = 3;
/// While the propagators find more solutions than this in a second, the counter gets `GROWTH` times their time, and
/// otherwise that much less.
const MANY_PER_SECOND: f64 = 20_000.0;

type Counter<'a> = dyn Fn(Job<'_>) -> Result<BigUint> + 'a;

struct Lister<'a> {
    model: &'a Model,
    lowered: Lowered<'a>,
    enumeration: Enumeration,
    count: u64,
    stats: Stats,
    job: Job<'a>,
}

impl<'a> Lister<'a> {
    fn new(model: &'a Model, job: Job<'a>) -> Result<Self> {
        let (lowered, mut stats) = (Lowered::new(model, Form::Propagators)?, Stats::default());
        let enumeration = Enumeration::new(job.load(&lowered, &mut stats)?);
        Ok(Self { model, lowered, enumeration, count: 0, stats, job })
    }

    /// True once it has had all solutions.
    fn take_turn(&mut self, mut receiver: Option<&mut dyn Receiver<Solution>>) -> Result<bool> {
        let (until, budget) = (self.enumeration.solver.ticks() + TURN, self.job.budget);
        while budget.stopped().is_none() {
            match self.enumeration.next(until) {
                Step::Solution(values) => {
                    self.count += 1;
                    let solution = self.lowered.model.solution(values);
                    let solution = self.lowered.restore(&solution);
                    debug_assert!(self.model.check(&solution.values).is_ok());
                    match &mut receiver {
                        Some(receiver) => receiver.accept(&solution),
                        None if self.job.settings.limit.is_some_and(|limit| self.count > limit) => {
                            _ = budget.stop(StopReason::Limit)
                        }
                        None => {}
                    }
                }
                Step::Paused => break,
                Step::Done => {
                    let overflow = self.enumeration.solver.overflow();
                    return overflow.map_or(Ok(true), |variable| {
                        Err(beyond_limits(self.model, variable, "there may be more solutions"))
                    });
                }
            }
        }
        budget.check().map(|()| false).map_err(|reason| Stopped { reason, lower_bound: self.count.into() }.into())
    }

    /// Fails if a variable without bounds has a solution so far out that counting up to it would never end.
    fn refuse_endless(&self) -> Result<()> {
        for (variable, mut part) in self.enumeration.far_parts() {
            loop {
                self.job.budget.check()?;
                match part.next(part.solver.ticks() + TURN) {
                    Step::Paused => {}
                    Step::Done => break,
                    Step::Solution(values) => {
                        let (name, value) = (&self.lowered.model.variables[variable].name, values[variable]);
                        return Err(Error::TooLarge(format!(
                            "the solutions may be endless: `{name}` has no bounds, and can be {value}; give it a domain"
                        )));
                    }
                }
            }
        }
        Ok(())
    }

    fn finish(mut self, searched: Result<()>) -> Result<BigUint> {
        self.enumeration.solver.describe(&mut self.stats);
        self.job.budget.monitor.publish(self.stats);
        searched.map(|()| self.job.budget.monitor.set_done(1.0)).map(|()| self.count.into())
    }
}

impl Job<'_> {
    pub(super) fn list_by_propagators(self, model: &Model, receiver: &mut dyn Receiver<Solution>) -> Result<BigUint> {
        let mut lister = Lister::new(model, self)?;
        let searched = loop {
            let turn = lister.take_turn(Some(receiver));
            receiver.flush(!matches!(turn, Ok(false)));
            if !matches!(turn, Ok(false)) {
                break turn.map(drop);
            }
        };
        lister.finish(searched)
    }

    /// `by_clauses` counts in the other way, within a job's budget.
    pub(super) fn count_by_propagators(self, model: &Model, mut by_clauses: Option<&Counter<'_>>) -> Result<BigUint> {
        let mut lister = Lister::new(model, self)?;
        let (mut length, mut is_first) = (FIRST_TURN, true);
        loop {
            let (started, before) = (Instant::now(), lister.count);
            while started.elapsed() < length {
                match lister.take_turn(None) {
                    Ok(false) => {}
                    ended => return lister.finish(ended.map(drop)),
                }
            }
            if std::mem::take(&mut is_first) {
                lister.refuse_endless()?;
            }
            let has_many = (lister.count - before) as f64 > MANY_PER_SECOND * length.as_secs_f64();
            let budget = self.budget.part_of_length(if has_many { length * GROWTH } else { length / GROWTH });
            match by_clauses.map(|count| count(Job { budget: &budget, ..self })) {
                None | Some(Err(Error::Stopped(Stopped { reason: StopReason::Timeout, .. }))) => {}
                Some(Err(Error::TooLarge(_) | Error::Stopped(Stopped { reason: StopReason::Memory, .. }))) => {
                    by_clauses = None
                }
                Some(counted) => return counted,
            }
            length = length.saturating_mul(GROWTH);
        }
    }
}
