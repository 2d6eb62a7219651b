//! The verbs of a model.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::Options;
use crate::error::Result;
use crate::model::{Model, Solution};
use crate::strategy::Visitor;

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

    /// The exact number of solutions; with an objective, of the best ones.
    pub fn count(&self, options: &Options) -> Result<BigUint> {
        options.run(|job| job.count_model(self))
    }

    /// Calls `visit` with each solution exactly once; with an objective, with each best one.
    /// It is called as [`all`](crate::all) calls its own.
    pub fn all(&self, options: &Options, visit: impl FnMut(&Solution) -> ControlFlow<()> + Send) -> Result<()> {
        options.run(|job| {
            let visitor = Visitor::new(visit, job);
            job.list_model(self, &|| Box::new(&visitor)).map(drop)
        })
    }
}
