//! Answers many questions that differ only in some given values, with phase 1 of `two-phase` done once.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigUint;

use super::{Engine, Job};
use crate::cnf::{Reduced, Var};
use crate::cube::row;
use crate::encode::{Amo, Coding, Encoding, Purpose, Translation, translate};
use crate::engine::two_phase::{self, Settings};
use crate::error::{Error, Result};
use crate::model::{Model, Solution, Variable};
use crate::search::{Budget, Explorer, Harvest, Method, Stats, Subtask, launch};

/// The effort between two looks at the budget.
const SLICE: u64 = 1 << 15;
/// The search for one solution takes shorter slices, since it goes on to the end of the one in which it succeeds.
const SHORT_SLICE: u64 = SLICE / 16;

pub(crate) struct Cases<'a> {
    model: &'a Model,
    translation: Translation,
    method: Box<dyn Method>,
    budget: &'a Budget,
    threads: usize,
}

/// Values for some variables.
pub(crate) type Case = Vec<(Variable, i64)>;

impl<'a> Cases<'a> {
    /// `None` unless the options leave the method open and the model suits it as it stands.
    pub(crate) fn new(model: &'a Model, job: Job<'a>) -> Result<Option<Self>> {
        let Job { settings, budget, session } = job;
        let open = matches!(settings.engine, Engine::Auto | Engine::TwoPhase)
            && matches!(settings.encoding, Encoding::Auto | Encoding::Direct);
        if !open || settings.amo != Amo::Auto || settings.limit.is_some() || session.is_some() || model.goal.is_some() {
            return Ok(None);
        }
        let translation =
            translate(model, settings.for_encoder(Purpose::Enumerate { groups: true, by_values: false })?, budget)?;
        let plain = translation.cnf.projection.is_none()
            && translation.layouts.iter().all(|layout| layout.coding == Coding::Direct);
        let formula = Reduced::new(&translation.cnf, &[])
            .filter(|formula| plain && formula.variables() == translation.cnf.variables());
        let for_two_phase = Settings { order: settings.order, simd: settings.simd, budget: budget.clone() };
        let Some(method) = formula.and_then(|formula| two_phase::prepare_dense(&formula, &for_two_phase)) else {
            return Ok(None);
        };
        let mut stats = Stats::default();
        method.describe(&mut stats);
        budget.monitor.publish(stats);
        Ok(Some(Self { model, translation, method, budget, threads: settings.thread_count() }))
    }

    pub(crate) fn counts(&self, cases: &[Case]) -> Vec<Result<BigUint>> {
        self.each(cases, &|explorer| {
            let mut harvest = Harvest::default();
            while explorer.open_parts() > 0 {
                self.budget.check().and_then(|()| explorer.advance(SLICE, &mut harvest))?;
            }
            Ok(harvest.tally.total())
        })
    }

    /// Each is checked against the model. It has the given values, since the search starts from them.
    pub(crate) fn solutions(&self, cases: &[Case]) -> Vec<Result<Option<Solution>>> {
        self.each(cases, &|explorer| {
            let mut first: Option<Vec<u64>> = None;
            while explorer.open_parts() > 0 && first.is_none() {
                let mut harvest = Harvest { sink: Some(Box::new(&mut first)), ..Harvest::default() };
                self.budget.check().and_then(|()| explorer.advance(SHORT_SLICE, &mut harvest))?;
            }
            let values = |cube: Vec<u64>| {
                (0..self.translation.cnf.variables()).map(|var| row::has_bit(&cube, 2 * var)).collect::<Vec<_>>()
            };
            let solution = first.map(|cube| self.translation.solution(self.model, &values(cube))).transpose();
            solution.map_err(|fault| Error::Internal(format!("the solution found fails its check: {fault}")))
        })
    }

    /// The answers, in the order of the cases.
    fn each<T: Send>(
        &self,
        cases: &[Case],
        answer: &(dyn Fn(&mut dyn Explorer) -> Result<T> + Sync),
    ) -> Vec<Result<T>> {
        let next = AtomicUsize::new(0);
        let work = || {
            let mut explorer = self.method.explorer();
            let mut answers = Vec::new();
            while let Some(number) = Some(next.fetch_add(1, Relaxed)).filter(|&number| number < cases.len()) {
                let lit = |&(variable, value): &(Variable, i64)| {
                    let place = self.model.variables[variable.index()].place(value)?;
                    Some(Var::new(self.translation.layouts[variable.index()].first + place).lit(true))
                };
                // A value outside the domain makes a contradiction.
                let lits = cases[number]
                    .iter()
                    .map(lit)
                    .collect::<Option<_>>()
                    .unwrap_or_else(|| [true, false].map(|value| Var::new(0).lit(value)).into());
                explorer.begin(&Subtask { lits, share: 1.0 });
                answers.push((number, answer(&mut *explorer)));
            }
            answers
        };
        let (mut answers, others) = launch(self.budget, 1..self.threads.min(cases.len()), |_| work(), |_| work());
        answers.extend(others.into_iter().flatten());
        answers.sort_unstable_by_key(|&(number, _)| number);
        answers.into_iter().map(|(_, answer)| answer).collect()
    }
}
