//! Solves a model, and proves its optimum if it has an objective.
//!
//! One prover keeps asking for a solution better than the best so far. When that gets hard, a second
//! one takes turns with it and asks for a solution near the lower bound: tight problems are often easier
//! than slightly looser ones, and a refutation there raises the bound. When it stays easy, the first leaps
//! ahead, twice as far each time, so that a wide range of costs takes few steps. It always looks near the best so far.

use std::borrow::Cow;
use std::time::Instant;

use super::Options;
use super::prover::Prover;
use crate::cnf::{Cnf, Jagged, Lit};
use crate::encode::{Cost, Purpose, Translation, translate};
use crate::error::{Error, Result};
use crate::model::{Model, Solution};
use crate::search::{Limits, Stats};

/// Turns of clause learning in the first round of both provers. Each round has twice as many.
const FIRST_ROUND: u64 = 32;

/// The statistic that sums the time spent on making clauses.
pub(crate) const ENCODING_MICROSECONDS: &str = "encoding microseconds";

/// The steps that one by one must have succeeded before the first leap.
const STEPS_BEFORE_LEAPING: u32 = 4;

struct Search<'a> {
    model: &'a Model,
    options: &'a Options,
    limits: &'a Limits,
    stats: Stats,
}

/// `improved` sees each solution that is better than the last, and the same one again when its bound has improved.
pub(super) fn optimize(
    model: &Model,
    options: &Options,
    limits: &Limits,
    improved: &mut dyn FnMut(&Solution),
) -> Result<Option<Solution>> {
    let mut search = Search { model, options, limits, stats: Stats::default() };
    let result = search.run(improved);
    limits.monitor.publish(search.stats);
    result
}

impl<'a> Search<'a> {
    fn run(&mut self, improved: &mut dyn FnMut(&Solution)) -> Result<Option<Solution>> {
        let settings = self.options.encoder_settings(Purpose::Solve { learns: self.options.learns() })?;
        let started = Instant::now();
        let translation = translate(self.model, settings, self.limits);
        self.stats.count(ENCODING_MICROSECONDS, started.elapsed().as_micros() as u64);
        let mut translation = translation?;
        let mut prover = self.prover(std::mem::take(&mut translation.cnf));
        let first = self.next(&translation, &mut prover, u64::MAX);
        prover.describe(&mut self.stats);
        let Some(first) = first?.flatten() else { return Ok(None) };
        improved(&self.model.with_gap(first.clone(), self.model.cost(&first) - self.model.least_cost()));
        if first.objective.is_none() || self.model.cost(&first) == self.model.least_cost() {
            return Ok(Some(first));
        }
        let (aim, mut cnf, started) = (prover.aim.take(), prover.into_cnf(), Instant::now());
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
        Prover::new(Cow::Owned(cnf), self.options, self.limits, false)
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
        let (mut lower, mut stride, mut turns) = (self.model.least_cost(), 0i64, FIRST_ROUND);
        let (mut asked, mut steps) = (None, 0);
        while lower < self.model.cost(&best) {
            let target = self.model.cost(&best) - 1;
            if asked.replace(target) != Some(target) {
                prover.add_clauses(&total.at_most(target));
            }
            let alone = lower == target || !self.options.learns();
            let (target, outcome) = match self.next(translation, prover, if alone { u64::MAX } else { turns })? {
                Some(outcome) => (target, outcome),
                None => {
                    let target = lower.saturating_add(stride).min(lower + (target - lower) / 2);
                    let mut hopeful = Prover::new(Cow::Owned(prover.cnf().clone()), self.options, self.limits, false);
                    hopeful.add_clauses(&total.at_most(target));
                    let outcome = self.next(translation, &mut hopeful, turns / 2);
                    hopeful.describe(&mut self.stats);
                    let Some(outcome) = outcome? else {
                        (stride, turns) = (0, turns.saturating_mul(2));
                        continue;
                    };
                    prover.aim = hopeful.aim.or(prover.aim.take());
                    stride = stride.saturating_mul(2).saturating_add(1);
                    (target, outcome)
                }
            };
            match outcome {
                Some(better) if self.model.cost(&better) > target => {
                    return Err(Error::Internal("a solution misses its bound".into()));
                }
                Some(better) => (best, steps) = (better, steps + 1),
                None => lower = target + 1,
            }
            improved(&self.model.with_gap(best.clone(), self.model.cost(&best) - lower));
            if steps == STEPS_BEFORE_LEAPING {
                (best, steps) = (self.leap(translation, total, prover, best, &mut lower, improved)?, 0);
            }
        }
        Ok(best)
    }

    /// Asks for much better solutions for as long as a glance gives the answer.
    fn leap(
        &self,
        translation: &Translation,
        total: &Cost,
        prover: &mut Prover<'_>,
        mut best: Solution,
        lower: &mut i64,
        improved: &mut dyn FnMut(&Solution),
    ) -> Result<Solution> {
        let mut length = 4i64;
        loop {
            let cost = self.model.cost(&best);
            length = length.min((cost - *lower) / 2);
            let outcome = if length > 1 { prover.glance(&total.at_most(cost - length))? } else { None };
            match outcome.as_ref().map(|found| found.as_ref().map(|values| self.model.checked(translation, values))) {
                None | Some(Some(Err(_))) => return Ok(best),
                Some(None) => *lower = cost - length + 1,
                Some(Some(Ok(better))) => {
                    prover.aim = outcome.flatten();
                    (length, best) = ((cost - self.model.cost(&better)).saturating_mul(2), better)
                }
            }
            improved(&self.model.with_gap(best.clone(), self.model.cost(&best) - *lower));
        }
    }

    /// A checked solution, or `None` if there is none. The outer `None` says that the turns ran out first.
    fn next(
        &self,
        translation: &Translation,
        prover: &mut Prover<'_>,
        mut turns: u64,
    ) -> Result<Option<Option<Solution>>> {
        loop {
            let mut count_down = |_: &mut _| {
                turns = turns.saturating_sub(1);
                Ok(turns > 0)
            };
            let values = match prover.attempt(&mut count_down)? {
                Some(Some(values)) => values,
                outcome => return Ok(outcome.map(|_| None)),
            };
            let fault = match self.model.checked(translation, &values) {
                Ok(solution) => {
                    prover.aim = Some(values);
                    return Ok(Some(Some(solution)));
                }
                Err(fault) => fault,
            };
            let is_violated = |clause: &&[Lit]| !clause.iter().any(|lit| values[lit.var().index()] == lit.value());
            let violated: Jagged<Lit> = translation.withheld.iter().filter(is_violated).collect();
            if violated.len() == 0 {
                return Err(Error::Internal(format!("the solution found fails its check: {fault}")));
            }
            prover.add_clauses(&violated);
        }
    }
}
