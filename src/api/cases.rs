//! Answers many questions that differ only in some given values, with phase 1 of `two-phase` done once.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use num_bigint::BigUint;

use super::{Engine, Options};
use crate::cnf::{Reduced, Var};
use crate::cube::row;
use crate::encode::{Amo, Coding, Encoding, Purpose, Translation, translate};
use crate::engine::two_phase::{self, Settings};
use crate::error::{Error, Result};
use crate::model::{Model, Solution, Variable};
use crate::search::{Explorer, Harvest, Limits, Method, Stats, Subtask};

/// The effort between two looks at the limits.
const SLICE: u64 = 1 << 15;

pub(crate) struct Cases<'a> {
    model: &'a Model,
    translation: Translation,
    method: Box<dyn Method>,
    limits: &'a Limits,
    threads: usize,
}

/// Values for some variables.
pub(crate) type Case = Vec<(Variable, i64)>;

impl<'a> Cases<'a> {
    /// `None` unless the options leave the method open and the model suits it as it stands.
    pub(crate) fn new(model: &'a Model, options: &Options, limits: &'a Limits) -> Result<Option<Self>> {
        let open = matches!(options.engine, Engine::Auto | Engine::TwoPhase)
            && matches!(options.encoding, Encoding::Auto | Encoding::Direct);
        if !open
            || options.amo != Amo::Auto
            || options.limit.is_some()
            || options.session.is_some()
            || model.goal.is_some()
        {
            return Ok(None);
        }
        let translation =
            translate(model, options.encoder_settings(Purpose::Enumerate { groups: true, by_values: false })?, limits)?;
        let plain = translation.cnf.projection.is_none()
            && translation.layouts.iter().all(|layout| layout.coding == Coding::Direct);
        let formula = Reduced::new(&translation.cnf, &[])
            .filter(|formula| plain && formula.variables() == translation.cnf.variables());
        let settings = Settings { order: options.order, simd: options.simd, room: limits.room() };
        let Some(method) = formula.and_then(|formula| two_phase::prepare_dense(&formula, settings)) else {
            return Ok(None);
        };
        let mut stats = Stats::default();
        method.describe(&mut stats);
        limits.monitor.publish(stats);
        Ok(Some(Self { model, translation, method, limits, threads: options.thread_count() }))
    }

    pub(crate) fn counts(&self, cases: &[Case]) -> Vec<Result<BigUint>> {
        self.each(cases, &|explorer| {
            let mut harvest = Harvest::default();
            while explorer.open_parts() > 0 {
                self.limits.check().and_then(|()| explorer.advance(SLICE, &mut harvest))?;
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
                self.limits.check().and_then(|()| explorer.advance(SLICE / 16, &mut harvest))?;
            }
            let values = |cube: Vec<u64>| {
                (0..self.translation.cnf.variables()).map(|var| row::has_bit(&cube, 2 * var)).collect::<Vec<_>>()
            };
            let solution = first.map(|cube| self.model.checked(&self.translation, &values(cube))).transpose();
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
            let (mut explorer, mut answers) = (self.method.explorer(), Vec::new());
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
        let mut answers = thread::scope(|scope| {
            let others: Vec<_> = (1..self.threads.min(cases.len()))
                .filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            let mut answers = work();
            others.into_iter().for_each(|other| {
                answers.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            });
            answers
        });
        answers.sort_unstable_by_key(|&(number, _)| number);
        answers.into_iter().map(|(_, answer)| answer).collect()
    }
}
