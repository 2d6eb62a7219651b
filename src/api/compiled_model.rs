//! A model whose solutions have been compiled, and the questions that it answers.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use num_bigint::BigUint;

use super::{Iter, Options};
use crate::error::Result;
use crate::lower::{Form, Lowered};
use crate::model::{Condition, Model, Solution};
use crate::strategy::{Job, Spelt, Visitor};

self_cell::self_cell!(
    /// A model that is held at its optimum, and its lowered form, which has no objective.
    struct Held {
        owner: Model,
        #[covariant]
        dependent: Lowered,
    }
);

/// The solutions of a [`Model`] as a circuit, which answers as the model would, but without a search. If the model has an
/// objective, it holds the best solutions. [`Model::compile`] makes one.
///
/// ```
/// use ternsat::{Model, Options};
///
/// let (mut model, options) = (Model::new(), Options::new());
/// let [x, y, z] = ["x", "y", "z"].map(|name| model.int(name, 1..=4));
/// model.all_different([x, y, z]);
/// let compiled = model.compile(&options)?;
/// assert_eq!(compiled.count(&options)?, 24u32.into());
/// assert_eq!(compiled.assuming([x.is(1), y.is_not(2)], &options)?.count(&options)?, 4u32.into());
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone)]
pub struct CompiledModel {
    held: Arc<Held>,
    /// What the circuit has been narrowed by since the compilation.
    assumed: Vec<Condition>,
    spelt: Arc<Spelt>,
}

impl Model {
    /// Compiles the solutions for many questions; with an objective, the best ones.
    pub fn compile(&self, options: &Options) -> Result<CompiledModel> {
        options.run(|job| {
            self.validate()?;
            job.settings.validate_for_questions()?;
            // If there is no optimum, there is no solution.
            CompiledModel::new(job.at_optimum(self)?.map_or_else(|| self.clone(), |held| held.into_owned()), job)
        })
    }
}

impl CompiledModel {
    fn new(model: Model, job: Job<'_>) -> Result<Self> {
        let held = Held::try_new(model, |model| -> Result<_> {
            let mut lowered = Lowered::new(model, Form::Clauses)?;
            if model.goal.is_some() {
                lowered.model.to_mut().goal = None;
            }
            Ok(lowered)
        })?;
        let spelt = job.compile_model(&held.borrow_dependent().model)?;
        Ok(Self { held: held.into(), assumed: Vec::new(), spelt: spelt.into() })
    }

    /// Those of its solutions that meet the conditions.
    ///
    /// That takes one pass over the circuit, unless a condition is on a variable that is outside the
    /// [projection](Model::projected) or has very many values. The model is then compiled anew.
    pub fn assuming(
        &self,
        conditions: impl IntoIterator<Item = impl Into<Condition>>,
        options: &Options,
    ) -> Result<Self> {
        let (model, lowered) = (self.model(), &self.lowered().model);
        let conditions: Vec<Condition> = conditions.into_iter().map(Into::into).collect();
        let assumed = [&self.assumed[..], &conditions].concat();
        let is_spelt = |Condition { variable, .. }: &Condition| {
            model.name(*variable).is_some() && !model.variables[variable.index()].is_wide
        };
        if conditions.iter().all(is_spelt)
            && let Some(spelt) = Spelt::within(&self.spelt.circuit, self.spelt.layouts.clone(), lowered, &conditions)
        {
            return Ok(Self { held: Arc::clone(&self.held), assumed, spelt: spelt.into() });
        }
        options.run(|job| Self::new(model.assuming(assumed), job))
    }

    /// One of the solutions; `None` if there is none.
    pub fn solve(&self) -> Result<Option<Solution>> {
        Ok(self.spelt.first(&self.lowered().model)?.map(|found| self.restore(&found)))
    }

    /// As [`Model::count`] gives it.
    pub fn count(&self, options: &Options) -> Result<BigUint> {
        self.ask(options, |job| job.count_circuit(&self.spelt.circuit, None))
    }

    /// As [`Model::count_each`] gives them.
    pub fn count_each(&self, options: &Options) -> Result<Vec<Vec<(i64, BigUint)>>> {
        let counts = self.ask(options, |job| job.count_values(&self.lowered().model, &self.spelt))?.counts;
        Ok(self.model().by_value(counts).map(Iterator::collect).collect())
    }

    /// As [`Model::sample`] draws them.
    pub fn sample(&self, count: usize, options: &Options) -> Result<Vec<Solution>> {
        self.ask(options, |job| self.model().draw(self.lowered(), &self.spelt, count, job))
    }

    /// As [`Model::backbone`] gives it.
    pub fn backbone(&self, options: &Options) -> Result<Option<Vec<Vec<i64>>>> {
        let possible = self.ask(options, |job| job.values_in_circuit(&self.lowered().model, &self.spelt))?;
        Ok(possible.map(|possible| self.model().values_among(possible)))
    }

    /// Calls `visit` with each solution, as [`Model::all`] does.
    pub fn all(&self, options: &Options, visit: impl FnMut(&Solution) -> ControlFlow<()> + Send) -> Result<()> {
        options.run(|job| self.list(job, visit))
    }

    /// The solutions of [`all`](Self::all), found as they are asked for.
    pub fn iter(&self, options: &Options) -> Iter<Solution> {
        let own = self.clone();
        Iter::start(options, move |job, visit| own.list(job, visit))
    }

    fn list(&self, job: Job<'_>, mut visit: impl FnMut(&Solution) -> ControlFlow<()> + Send) -> Result<()> {
        job.settings.refuse_assumptions()?;
        let visitor = Visitor::new(|found: &Solution| visit(&self.restore(found)), job);
        job.list_spelt(&self.lowered().model, &self.spelt, &|| Box::new(&visitor)).map(drop)
    }

    fn ask<T>(&self, options: &Options, question: impl FnOnce(Job<'_>) -> Result<T>) -> Result<T> {
        options.settings.refuse_assumptions()?;
        options.run(question)
    }

    fn model(&self) -> &Model {
        self.held.borrow_owner()
    }

    fn lowered(&self) -> &Lowered<'_> {
        self.held.borrow_dependent()
    }

    fn restore(&self, found: &Solution) -> Solution {
        self.lowered().restore(found).into_owned().masked(self.model())
    }
}

impl fmt::Debug for CompiledModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompiledModel").field("nodes", &self.spelt.circuit.nodes()).finish()
    }
}
