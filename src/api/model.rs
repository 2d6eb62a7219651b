//! The verbs of a model.

use std::ops::{ControlFlow, Range};

use num_bigint::BigUint;

use super::{Iter, Options};
use crate::error::{Error, Result};
use crate::lower::Lowered;
use crate::model::{Model, Solution};
use crate::strategy::{Explanation, Job, Spelt, Visitor};

/// What the optimisation gives, or if it is stopped, the last solution that it has shown.
pub(super) fn best_so_far<T: Clone>(
    optimize: impl FnOnce(&mut dyn FnMut(&T)) -> Result<Option<T>>,
) -> Result<Option<T>> {
    let mut best = None;
    match optimize(&mut |better| best = Some(better.clone())) {
        Err(Error::Stopped(_)) if best.is_some() => Ok(best),
        ended => ended,
    }
}

impl Model {
    /// One solution, checked against the model; `None` if there is none. With an objective, a proved best one.
    pub fn solve(&self, options: &Options) -> Result<Option<Solution>> {
        self.optimize(options, |_| {})
    }

    /// Like [`solve`](Self::solve), and shows `improved` the best solution whenever it or its [bound](Solution::bound) has improved.
    /// If the search is stopped, the last one shown is the best so far.
    pub fn optimize(&self, options: &Options, mut improved: impl FnMut(&Solution)) -> Result<Option<Solution>> {
        options.run(|job| job.solve_model(self, &mut improved))
    }

    /// Like [`solve`](Self::solve), but a search that is stopped gives its best solution so far, if it has one. Its
    /// [`gap`](Solution::gap) says how much better another might be.
    ///
    /// ```
    /// use std::time::Duration;
    /// use ternsat::{Comparison, Model, Options};
    ///
    /// let mut model = Model::new();
    /// let [x, y] = ["x", "y"].map(|name| model.interval(name, 0..=1000));
    /// model.linear(3 * x + 7 * y, Comparison::AtMost, 1000);
    /// model.maximize(2 * x + 5 * y);
    /// let best = model.best(&Options::new().timeout(Duration::from_secs(60)))?.expect("there is a solution");
    /// assert_eq!((best.objective(), best.bound(), best.gap()), (Some(714), Some(714), Some(0)));
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn best(&self, options: &Options) -> Result<Option<Solution>> {
        best_so_far(|improved| self.optimize(options, improved))
    }

    /// The exact number of solutions; with an objective, of the best ones.
    pub fn count(&self, options: &Options) -> Result<BigUint> {
        options.run(|job| job.count_model(self))
    }

    /// Calls `visit` with each solution exactly once; with an objective, with each best one.
    /// It is called as [`all`](crate::all) calls its own.
    pub fn all(&self, options: &Options, visit: impl FnMut(&Solution) -> ControlFlow<()> + Send) -> Result<()> {
        options.run(|job| self.list(job, visit))
    }

    /// The solutions of [`all`](Self::all), found as they are asked for. It works on a copy of the model.
    pub fn iter(&self, options: &Options) -> Iter<Solution> {
        let own = self.clone();
        Iter::start(options, move |job, visit| own.list(job, visit))
    }

    fn list(&self, job: Job<'_>, mut visit: impl FnMut(&Solution) -> ControlFlow<()> + Send) -> Result<()> {
        let hides = self.hides();
        let visit = |found: &Solution| if hides { visit(&found.clone().masked(self)) } else { visit(found) };
        let visitor = Visitor::new(visit, job);
        job.list_model(self, &|| Box::new(&visitor)).map(drop)
    }

    /// For each variable in turn, each of its values with the number of solutions that have it. An
    /// [interval](Self::interval) or a result with more than 65,536 values gets an empty list, here and in a backbone.
    ///
    /// ```
    /// use ternsat::{Comparison, Model, Options};
    ///
    /// let mut model = Model::new();
    /// let [x, y] = ["x", "y"].map(|name| model.int(name, 1..=3));
    /// model.linear(x, Comparison::Less, y);
    /// assert_eq!(model.count_each(&Options::new())?[0], [(1, 2u32.into()), (2, 1u32.into()), (3, 0u32.into())]);
    /// assert_eq!(model.backbone(&Options::new())?, Some(vec![vec![1, 2], vec![2, 3]]));
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn count_each(&self, options: &Options) -> Result<Vec<Vec<(i64, BigUint)>>> {
        let counts = options.run(|job| {
            let model = job.for_questions(self)?.model;
            job.count_values(&model, &job.compile_model(&model)?)
        });
        Ok(self.by_value(counts?.counts).map(Iterator::collect).collect())
    }

    /// Each variable's values beside what is said of them. A wide variable has none.
    pub(super) fn by_value<T>(&self, lists: Vec<Vec<T>>) -> impl Iterator<Item = impl Iterator<Item = (i64, T)>> {
        let values = self.variables.iter().map(|data| if data.is_wide { &[] } else { data.values() });
        values.zip(lists).map(|(values, list)| values.iter().copied().zip(list))
    }

    /// So many independent solutions, each exactly as likely, or none if there is none. With an objective, best ones.
    pub fn sample(&self, count: usize, options: &Options) -> Result<Vec<Solution>> {
        options.run(|job| {
            let lowered = job.for_questions(self)?;
            self.draw(&lowered, &job.compile_model(&lowered.model)?, count, job)
        })
    }

    /// The circuit is that of the lowered model.
    pub(super) fn draw(
        &self,
        lowered: &Lowered<'_>,
        spelt: &Spelt,
        count: usize,
        job: Job<'_>,
    ) -> Result<Vec<Solution>> {
        let samples = job.model_samples(&lowered.model, spelt, count)?;
        Ok(samples.iter().map(|sample| lowered.restore(sample).into_owned().masked(self)).collect())
    }

    /// For each variable in turn, the values that it has in some solution; `None` if there is none. With an objective,
    /// in some best one. It needs no count.
    pub fn backbone(&self, options: &Options) -> Result<Option<Vec<Vec<i64>>>> {
        let possible = options.run(|job| job.possible_values(&job.for_questions(self)?.model))?;
        Ok(possible.map(|possible| self.values_among(possible)))
    }

    pub(super) fn values_among(&self, possible: Vec<Vec<bool>>) -> Vec<Vec<i64>> {
        let values = |cases| {
            Iterator::filter_map(cases, |(value, is_possible): (i64, bool)| is_possible.then_some(value)).collect()
        };
        self.by_value(possible).map(values).collect()
    }

    /// Why there is no solution; `None` if there is one. The constraints are numbered as [`check`](Self::check) has them.
    pub fn explain(&self, options: &Options) -> Result<Option<Explanation>> {
        options.run(|job| job.explain_model(self))
    }

    /// Like `explain` for groups of constraints, by their places. It serves the Python package, and is no part of the
    /// interface.
    #[doc(hidden)]
    pub fn __clashing(&self, groups: &[Vec<Range<usize>>], options: &Options) -> Result<Option<Vec<usize>>> {
        options.run(|job| job.clashing_groups(self, groups))
    }
}
