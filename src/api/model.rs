//! The verbs of a model: encode it, search, and decode.

use std::borrow::Cow;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::count::count_within;
use super::cover::Covering;
use super::optimize::optimize;
use super::receiver::Visitor;
use super::{Engine, Options, Receiver, Receivers, all_in_parallel};
use crate::cnf::Shown;
use crate::cube::{Cube, Odometer, row};
use crate::encode::{Amo, Encoding, Purpose, Translation, translate};
use crate::engine::two_phase::domains::Network;
use crate::error::{Error, Result};
use crate::model::{Comparison, Model, Solution, Variable};
use crate::search::Limits;

impl Model {
    /// One solution, checked against the model; `None` if there is none. With an objective, a proved best one.
    pub fn solve(&self, options: &Options) -> Result<Option<Solution>> {
        self.optimize(options, |_| {})
    }

    /// Like [`solve`](Self::solve), and shows `improved` the best solution whenever it or its [bound](Solution::bound) has improved.
    /// If the search is stopped, the last one shown is the best so far.
    pub fn optimize(&self, options: &Options, mut improved: impl FnMut(&Solution)) -> Result<Option<Solution>> {
        let limits = options.start_limits();
        if let Some(covering) = Covering::of(self, options, &limits)? {
            return covering.solve(self, &mut improved);
        }
        options.validate_for_solving(false)?;
        optimize(self, options, &limits, &mut improved)
    }

    /// The exact number of solutions; with an objective, of the best ones.
    pub fn count(&self, options: &Options) -> Result<BigUint> {
        let limits = options.start_limits();
        if let Some(covering) = Covering::of(self, options, &limits)? {
            return covering.enumerate(self, None);
        }
        let Some((_, translation, options)) = self.for_enumeration(options, &limits)? else { return Ok(BigUint::ZERO) };
        count_within(&translation.cnf, &options, &limits)
    }

    /// Calls `visit` with each solution exactly once; with an objective, with each best one.
    /// It is called as [`all`](crate::all) calls its own.
    pub fn all(&self, options: &Options, visit: impl FnMut(&Solution) -> ControlFlow<()> + Send) -> Result<()> {
        let limits = options.start_limits();
        let visitor = Visitor::new(visit, options, &limits);
        self.all_in_parallel(options, &limits, &|| Box::new(&visitor)).map(drop)
    }

    pub(crate) fn all_in_parallel(
        &self,
        options: &Options,
        limits: &Limits,
        receivers: &Receivers<'_, Solution>,
    ) -> Result<BigUint> {
        if let Some(covering) = Covering::of(self, options, limits)? {
            return covering.enumerate(self, Some(receivers));
        }
        let Some((model, translation, options)) = self.for_enumeration(options, limits)? else {
            return Ok(BigUint::ZERO);
        };
        let (model, translation, shown) = (&*model, &translation, translation.cnf.shown());
        let decoder = || {
            Box::new(Decoder { model, translation, limits, odometer: Odometer::default(), receiver: receivers() }) as _
        };
        all_in_parallel(&translation.cnf, Shown::of(&translation.cnf, &shown), &options, limits, &decoder)
    }

    /// The model with its objective held at the optimum, its clauses, and the options for them; `None` if there is no optimum.
    fn for_enumeration(
        &self,
        options: &Options,
        limits: &Limits,
    ) -> Result<Option<(Cow<'_, Self>, Translation, Options)>> {
        options.validate_for_counting()?;
        let mut model = Cow::Borrowed(self);
        if self.goal.is_some() {
            let solving = Options { engine: Engine::Auto, limit: None, ..options.clone() };
            let Some(best) = optimize(self, &solving, limits, &mut |_| {})?.and_then(|best| best.objective) else {
                return Ok(None);
            };
            model.to_mut().bound_objective(best);
        }
        let groups = !matches!(options.engine, Engine::Isc | Engine::Dif);
        let is_open = options.encoding == Encoding::Auto && options.amo == Amo::Auto;
        let by_values = is_open && matches!(options.engine, Engine::Auto | Engine::TwoPhase) && Network::suits(&model);
        let translation =
            translate(&model, options.encoder_settings(Purpose::Enumerate { groups, by_values })?, limits)?;
        let lit = |variable: Variable, place: usize| translation.layouts[variable.index()].lit(place);
        let options = Options { network: by_values.then(|| Network::new(&model, lit).into()), ..options.clone() };
        Ok(Some((model, translation, options)))
    }

    /// Keeps only the solutions whose objective is this good or better.
    pub(crate) fn bound_objective(&mut self, bound: i64) {
        if let Some(goal) = self.goal.clone() {
            self.linear(goal.sum, if goal.maximize { Comparison::AtLeast } else { Comparison::AtMost }, bound);
        }
    }

    /// The solution that a model of the translation's clauses stands for, checked against this model.
    pub(super) fn checked(&self, translation: &Translation, values: &[bool]) -> Result<Solution> {
        let solution = translation
            .decode(self, |var| values[var])
            .ok_or_else(|| Error::Invalid("a variable has no value".into()))?;
        self.check(&solution.values).map(|()| solution)
    }
}

/// Turns each assignment of a cube into a solution.
struct Decoder<'a> {
    model: &'a Model,
    translation: &'a Translation,
    limits: &'a Limits,
    odometer: Odometer,
    receiver: Box<dyn Receiver<Solution> + 'a>,
}

impl Receiver<Cube> for Decoder<'_> {
    fn accept(&mut self, cube: &Cube) {
        let mut assignment = cube.clone();
        self.odometer.start(&mut assignment);
        for number in 1u64.. {
            if let Some(solution) =
                self.translation.decode_shown(self.model, |var| row::has_bit(assignment.row(), 2 * var))
            {
                debug_assert!(self.model.hides() || self.model.check(&solution.values).is_ok());
                self.receiver.accept(&solution);
            }
            if !self.odometer.step(&mut assignment) || number.is_multiple_of(256) && self.limits.check().is_err() {
                break;
            }
        }
    }

    fn flush(&mut self, idle: bool) {
        self.receiver.flush(idle);
    }
}
