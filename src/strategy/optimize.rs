//! Solves a model, and proves its optimum if it has an objective.
//!
//! One prover keeps asking for a solution better than the best so far. When that gets hard, a second
//! one takes turns with it and asks for a solution near the lower bound: tight problems are often easier
//! than slightly looser ones, and a refutation there raises the bound. When it stays easy, the first leaps
//! ahead, twice as far each time, so that a wide range of costs takes few steps. It always looks near the best so far.

use std::borrow::Cow;
use std::time::Instant;

use super::Job;
use super::finders::Attempt;
use super::prover::Prover;
use crate::cnf::{Cnf, Jagged, Lit};
use crate::encode::{Cost, Purpose, Translation, translate};
use crate::error::{Error, Result};
use crate::model::{Model, Solution};
use crate::search::Stats;

/// Turns of clause learning in the first round of both provers. Each round has twice as many.
const FIRST_ROUND: u64 = 32;

/// The statistic that sums the time spent on making clauses.
pub(crate) const ENCODING_MICROSECONDS: &str = "encoding microseconds";

/// The steps that one by one must have succeeded before the first leap.
const STEPS_BEFORE_LEAPING: u32 = 4;
/// The first leap is as long as those steps together at their shortest.
const FIRST_LEAP: i64 = STEPS_BEFORE_LEAPING as i64;

struct Search<'a> {
    model: &'a Model,
    job: Job<'a>,
    stats: Stats,
}

/// `improved` sees each solution that is better than the last, and the same one again when its bound has improved.
pub(super) fn optimize(model: &Model, job: Job<'_>, improved: &mut dyn FnMut(&Solution)) -> Result<Option<Solution>> {
    let mut search = Search { model, job, stats: Stats::default() };
    let result = search.run(improved);
    job.budget.monitor.publish(search.stats);
    result
}

impl<'a> Search<'a> {
    fn run(&mut self, improved: &mut dyn FnMut(&Solution)) -> Result<Option<Solution>> {
        let settings = self.job.settings.for_encoder(Purpose::Solve { learns: self.job.settings.learns() })?;
        let started = Instant::now();
        let translation = translate(self.model, settings, self.job.budget);
        self.stats.count(ENCODING_MICROSECONDS, started.elapsed().as_micros() as u64);
        let mut translation = translation?;
        let mut prover = self.prover(std::mem::take(&mut translation.cnf));
        let first = self.next(&translation, &mut prover, u64::MAX);
        prover.describe(&mut self.stats);
        let Attempt::Found(first) = first? else { return Ok(None) };
        improved(&self.model.with_gap(first.clone(), self.model.cost(&first) - self.model.least_cost()));
        if first.objective.is_none() || self.model.cost(&first) == self.model.least_cost() {
            return Ok(Some(first));
        }
        let aim = prover.aim.take();
        let mut cnf = prover.into_cnf();
        let started = Instant::now();
        let cost = translation.add_cost(&mut cnf, self.model.cost(&first))?;
        self.stats.count(ENCODING_MICROSECONDS, started.elapsed().as_micros() as u64);
        let mut prover = self.prover(cnf);
        prover.aim = aim;
        let best = self.descend(&translation, &cost, &mut prover, first, improved);
        prover.describe(&mut self.stats);
        best.map(Some)
    }

    fn prover(&mut self, cnf: Cnf) -> Prover<'a> {
        self.stats.add("variables", cnf.variables());
        self.stats.add("clauses", cnf.clauses.len());
        self.stats.add("literals", cnf.clauses.items().len());
        Prover::new(Cow::Owned(cnf), self.job)
    }

    fn descend(
        &mut self,
        translation: &Translation,
        total: &Cost,
        prover: &mut Prover<'a>,
        mut best: Solution,
        improved: &mut dyn FnMut(&Solution),
    ) -> Result<Solution> {
        // No solution costs less than `lower`.
        let mut lower = self.model.least_cost();
        let mut stride = 0i64;
        let mut turns = FIRST_ROUND;
        let mut asked = None;
        let mut steps = 0;
        while lower < self.model.cost(&best) {
            let target = self.model.cost(&best) - 1;
            if asked.replace(target) != Some(target) {
                prover.add_clauses(&total.at_most(target));
            }
            let alone = lower == target || !self.job.settings.learns();
            let (target, attempt) = match self.next(translation, prover, if alone { u64::MAX } else { turns })? {
                Attempt::Undecided => {
                    let target = lower.saturating_add(stride).min(lower + (target - lower) / 2);
                    let mut hopeful = Prover::new(Cow::Owned(prover.cnf().clone()), self.job);
                    hopeful.add_clauses(&total.at_most(target));
                    let attempt = self.next(translation, &mut hopeful, turns / 2);
                    hopeful.describe(&mut self.stats);
                    prover.aim = hopeful.aim.or(prover.aim.take());
                    stride = stride.saturating_mul(2).saturating_add(1);
                    (target, attempt?)
                }
                attempt => (target, attempt),
            };
            match attempt {
                Attempt::Found(better) if self.model.cost(&better) > target => {
                    return Err(Error::Internal("a solution misses its bound".into()));
                }
                Attempt::Found(better) => {
                    best = better;
                    steps += 1;
                }
                Attempt::Refuted => lower = target + 1,
                Attempt::Undecided => {
                    stride = 0;
                    turns = turns.saturating_mul(2);
                    continue;
                }
            }
            improved(&self.model.with_gap(best.clone(), self.model.cost(&best) - lower));
            if steps == STEPS_BEFORE_LEAPING {
                best = self.leap(translation, total, prover, best, &mut lower, improved)?;
                steps = 0;
            }
        }
        Ok(best)
    }

    /// Asks for much better solutions for as long as a brief attempt gives the answer.
    fn leap(
        &self,
        translation: &Translation,
        total: &Cost,
        prover: &mut Prover<'_>,
        mut best: Solution,
        lower: &mut i64,
        improved: &mut dyn FnMut(&Solution),
    ) -> Result<Solution> {
        let mut length = FIRST_LEAP;
        loop {
            let cost = self.model.cost(&best);
            length = length.min((cost - *lower) / 2);
            if length <= 1 {
                return Ok(best);
            }
            match prover.attempt_briefly(&total.at_most(cost - length))? {
                Attempt::Undecided => return Ok(best),
                Attempt::Refuted => *lower = cost - length + 1,
                Attempt::Found(values) => {
                    // Under an unsound encoding a model may be no solution.
                    let Ok(better) = translation.solution(self.model, &values) else { return Ok(best) };
                    prover.aim = Some(values);
                    length = (cost - self.model.cost(&better)).saturating_mul(2);
                    best = better;
                }
            }
            improved(&self.model.with_gap(best.clone(), self.model.cost(&best) - *lower));
        }
    }

    /// A checked solution, within this many turns of clause learning.
    fn next(&self, translation: &Translation, prover: &mut Prover<'_>, mut turns: u64) -> Result<Attempt<Solution>> {
        loop {
            let values = match prover.attempt(&mut turns, None)? {
                Attempt::Found(values) => values,
                Attempt::Refuted => return Ok(Attempt::Refuted),
                Attempt::Undecided => return Ok(Attempt::Undecided),
            };
            let fault = match translation.solution(self.model, &values) {
                Ok(solution) => {
                    prover.aim = Some(values);
                    return Ok(Attempt::Found(solution));
                }
                Err(fault) => fault,
            };
            let is_violated = |clause: &&[Lit]| !clause.iter().any(|lit| lit.is_true_in(&values));
            let violated: Jagged<Lit> = translation.withheld.iter().filter(is_violated).collect();
            if violated.len() == 0 {
                return Err(Error::Internal(format!("the solution found fails its check: {fault}")));
            }
            prover.add_clauses(&violated);
        }
    }
}
