//! The verbs of a model: encode it, search, and decode.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use num_bigint::BigUint;

use super::cover::Covering;
use super::optimize::optimize;
use super::receiver::{Receiver, Receivers};
use super::space::Space;
use super::spelt::{Spelt, false_solution};
use super::{Engine, Job};
use crate::cnf::Shown;
use crate::cube::{Cube, Odometer, row};
use crate::encode::{Amo, Encoding, Layout, Purpose, Translation, read_shown, translate};
use crate::engine::cdcl::Branch;
use crate::engine::two_phase::domains::Rulebook;
use crate::error::Result;
use crate::flatzinc::Target;
use crate::lower::{Form, Lowered};
use crate::model::{Model, Solution, Variable};
use crate::search::Budget;

/// The solutions of one cube that are listed between two looks at the budget.
const SOLUTIONS_PER_CHECK: u64 = 256;

impl Job<'_> {
    /// A solution, and a proved best one if there is an objective. `improved` sees the best whenever it or its bound has improved.
    pub(crate) fn solve_model(self, model: &Model, improved: &mut dyn FnMut(&Solution)) -> Result<Option<Solution>> {
        if let Some(covering) = Covering::of(model, self)? {
            return covering.solve(model, improved);
        }
        self.settings.validate_for_solving(false)?;
        self.settings.refuse_assumptions()?;
        if self.may_propagate() && model.gains_by_propagators() {
            return self.solve_by_propagators(model, improved);
        }
        let lowered = Lowered::new(model, Form::Clauses)?;
        let best = optimize(&lowered.model, self, &mut |better| improved(&lowered.restore(better)))?;
        Ok(best.map(|best| lowered.restore(&best).into_owned()))
    }

    /// What to compile a FlatZinc program for, if it is to be solved.
    pub(crate) fn solving_target(self) -> Target {
        if self.may_propagate() { Target::Propagators } else { Target::Clauses }
    }

    /// The same if its solutions are to be listed or counted.
    pub(crate) fn listing_target(self) -> Target {
        match self.settings.engine {
            _ if !self.may_propagate() => Target::Clauses,
            Engine::Cdcl => Target::Propagators,
            _ => Target::Enumeration,
        }
    }

    /// Propagators are a part of clause learning. A named encoding or branching mode asks for clauses, and so does a long run.
    fn may_propagate(self) -> bool {
        self.leaves_encoding_open()
            && self.settings.learns()
            && self.settings.branch == Branch::Auto
            && self.session.is_none()
    }

    fn lists_by_propagators(self, model: &Model) -> bool {
        let is_wanted = self.settings.engine == Engine::Cdcl && !model.is_encodable();
        self.may_propagate()
            && self.settings.assumptions.is_empty()
            && (is_wanted || model.suits_propagators || model.is_wide())
    }

    pub(crate) fn count_model(self, model: &Model) -> Result<BigUint> {
        if let Some(covering) = Covering::of(model, self)? {
            return covering.enumerate(model, None);
        }
        self.settings.validate_for_counting()?;
        let Some(model) = self.at_optimum(model)? else { return Ok(BigUint::ZERO) };
        if !self.lists_by_propagators(&model) {
            return self.count_by_clauses(&model);
        }
        let by_clauses = |job: Job<'_>| job.count_by_clauses(&model);
        self.count_by_propagators(&model, (self.settings.engine == Engine::Auto).then_some(&by_clauses))
    }

    fn count_by_clauses(self, model: &Model) -> Result<BigUint> {
        let model = Lowered::new(model, Form::Clauses)?.model;
        let counted = (self.leaves_encoding_open() && self.settings.assumptions.is_empty()).then_some(&*model);
        self.count_space(&Space { counted, spelling: None, ..self.space_of(&model)? }.joined(self)?)
    }

    /// Lists the solutions to a receiver for each thread, and counts them.
    pub(crate) fn list_model(self, model: &Model, receivers: &Receivers<'_, Solution>) -> Result<BigUint> {
        if let Some(covering) = Covering::of(model, self)? {
            return covering.enumerate(model, Some(receivers));
        }
        self.settings.validate_for_listing()?;
        let Some(model) = &self.at_optimum(model)? else { return Ok(BigUint::ZERO) };
        if self.lists_by_propagators(model) {
            return self.list_by_propagators(model, &mut *receivers());
        }
        let lowered = &Lowered::new(model, Form::Clauses)?;
        let restorer = || Box::new(Restorer { lowered, receiver: receivers() }) as Box<dyn Receiver<Solution>>;
        let (model, receivers) = (&*lowered.model, || if lowered.is_original() { receivers() } else { restorer() });
        let space = self.space_of(model)?.joined(self)?;
        let layouts = space.spelling.as_ref().map_or(&[][..], |(_, layouts)| layouts);
        self.list_space(&space, &|| Box::new(Decoder::new(model, layouts, self.budget, receivers())))
    }

    pub(crate) fn list_spelt(
        self,
        model: &Model,
        spelt: &Spelt,
        receivers: &Receivers<'_, Solution>,
    ) -> Result<BigUint> {
        let is_false = AtomicBool::new(false);
        let decoder =
            || Decoder { is_false: Some(&is_false), ..Decoder::new(model, &spelt.layouts, self.budget, receivers()) };
        let count = self.list_circuit(&spelt.circuit, &|| Box::new(decoder()));
        if is_false.into_inner() { Err(false_solution()) } else { count }
    }

    /// With an objective, the circuit of the best solutions.
    pub(crate) fn compile_model(self, model: &Model) -> Result<Spelt> {
        self.settings.validate_for_questions()?;
        // If there is no optimum, there is no solution.
        let model = self.at_optimum(model)?.unwrap_or(Cow::Borrowed(model));
        let space = Space { counted: self.leaves_encoding_open().then_some(&*model), ..self.space_of(&model)? };
        let (circuit, layouts) = self.compile_space(&space)?;
        Ok(Spelt { circuit, layouts: layouts.or(space.spelling.map(|(_, layouts)| layouts)).unwrap_or_default() })
    }

    /// The clauses of a model for another solver.
    pub(crate) fn encode(self, model: &Model) -> Result<Translation> {
        let mut translation = translate(model, self.settings.for_encoder(Purpose::Export)?, self.budget)?;
        // The user may add clauses of their own, and then nothing is known about the auxiliaries.
        translation.cnf.always_extends = false;
        Ok(translation)
    }

    /// The model with its objective, if it has one, held at the optimum; `None` if there is no optimum.
    pub(crate) fn at_optimum(self, model: &Model) -> Result<Option<Cow<'_, Model>>> {
        let mut model = Cow::Borrowed(model);
        if model.goal.is_some() {
            let Some(optimum) = self.optimum_of(&model)? else { return Ok(None) };
            model.to_mut().bound_objective(optimum);
        }
        Ok(Some(model))
    }

    /// The objective's best value, whatever engine the job has for its own question.
    pub(super) fn optimum_of(self, model: &Model) -> Result<Option<i64>> {
        let solving = self.settings.for_optimum();
        Ok(Job::new(&solving, self.budget).solve_model(model, &mut |_| {})?.and_then(|best| best.objective()))
    }

    /// The model as the encodings can take it, for a question about its best solutions. If it had to be lowered for that,
    /// it is held to them already.
    pub(crate) fn for_questions(self, model: &Model) -> Result<Lowered<'_>> {
        let mut lowered = Lowered::new(model, Form::Clauses)?;
        if let (Cow::Owned(own), true) = (&mut lowered.model, model.goal.is_some()) {
            match self.optimum_of(model)? {
                Some(optimum) => own.bound_objective(optimum),
                None => own.clause([] as [Variable; 0]),
            }
            own.goal = None;
        }
        Ok(lowered)
    }

    fn leaves_encoding_open(self) -> bool {
        self.settings.encoding == Encoding::Auto && self.settings.amo == Amo::Auto
    }

    fn space_of<'m>(self, model: &'m Model) -> Result<Space<'m>> {
        let engine = self.settings.engine;
        let groups = !matches!(engine, Engine::Isc | Engine::Dif);
        let by_values =
            self.leaves_encoding_open() && matches!(engine, Engine::Auto | Engine::TwoPhase) && Rulebook::suits(model);
        let purpose = Purpose::Enumerate { groups, by_values };
        let Translation { cnf, layouts, .. } = translate(model, self.settings.for_encoder(purpose)?, self.budget)?;
        let lit = |variable: Variable, place: usize| layouts[variable.index()].lit(place);
        let rulebook = by_values.then(|| Rulebook::new(model, lit).into());
        // The encoding puts the Boolean variables of the shown ones first.
        let shown = Shown::First(cnf.projection.as_ref().map_or(cnf.variables(), Vec::len));
        Ok(Space { rulebook, spelling: Some((model, layouts)), ..Space::new(&cnf, shown, self)? })
    }
}

/// Turns the solutions of a lowered model into those of the original.
struct Restorer<'a> {
    lowered: &'a Lowered<'a>,
    receiver: Box<dyn Receiver<Solution> + 'a>,
}

impl Receiver<Solution> for Restorer<'_> {
    fn accept(&mut self, solution: &Solution) {
        self.receiver.accept(&self.lowered.restore(solution));
    }

    fn flush(&mut self, idle: bool) {
        self.receiver.flush(idle);
    }
}

/// Turns each assignment of a cube into a solution.
struct Decoder<'a> {
    model: &'a Model,
    layouts: &'a [Layout],
    budget: &'a Budget,
    /// For cubes that may come from a file, whether one has had a point that is no solution.
    is_false: Option<&'a AtomicBool>,
    odometer: Odometer,
    receiver: Box<dyn Receiver<Solution> + 'a>,
}

impl<'a> Decoder<'a> {
    fn new(
        model: &'a Model,
        layouts: &'a [Layout],
        budget: &'a Budget,
        receiver: Box<dyn Receiver<Solution> + 'a>,
    ) -> Self {
        Self { model, layouts, budget, is_false: None, odometer: Odometer::default(), receiver }
    }
}

impl Receiver<Cube> for Decoder<'_> {
    fn accept(&mut self, cube: &Cube) {
        let mut assignment = cube.clone();
        self.odometer.start(&mut assignment);
        for number in 1u64.. {
            if let Some(solution) = read_shown(self.model, self.layouts, |var| row::has_bit(assignment.row(), 2 * var))
            {
                let is_sound = || self.model.hides() || self.model.check(&solution.values).is_ok();
                if let Some(is_false) = self.is_false.filter(|_| !is_sound()) {
                    return is_false.store(true, Ordering::Relaxed);
                }
                debug_assert!(is_sound());
                self.receiver.accept(&solution);
            }
            let is_stopped = || number.is_multiple_of(SOLUTIONS_PER_CHECK) && self.budget.check().is_err();
            if !self.odometer.step(&mut assignment) || is_stopped() {
                break;
            }
        }
    }

    fn flush(&mut self, idle: bool) {
        self.receiver.flush(idle);
    }
}
