//! The circuit of a covering problem, from a list of its best covers. With its cost held at the optimum by a sum, the
//! engines that compile would have to prove that optimum again, and only the covering engine does that quickly.

use std::ops::ControlFlow;

use super::receiver::Visitor;
use super::{Job, Settings, Spelt};
use crate::compiled::Dnnf;
use crate::cube::Cube;
use crate::encode::{Coding, Layout};
use crate::error::Result;
use crate::model::{Model, Solution};

/// The covers times the columns may be at most this.
const MAX_VALUES: usize = 20_000_000;

/// For each cover, whether it has each column.
pub(crate) struct BestCovers(Vec<Vec<bool>>);

impl Job<'_> {
    /// `None` unless the model solves as a cover and has few best ones.
    pub(crate) fn best_covers(self, model: &Model) -> Result<Option<BestCovers>> {
        let room = MAX_VALUES / (model.variables.len() + size_of::<Vec<bool>>());
        if !self.takes_stored() || !self.solves_as_cover(model) {
            return Ok(None);
        }
        let (settings, budget) = (Settings { limit: None, ..self.settings.clone() }, self.budget.part());
        let (job, mut covers) = (Job::new(&settings, &budget), Vec::new());
        let keep = |solution: &Solution| {
            covers.push(solution.values().iter().map(|&value| value == 1).collect());
            if covers.len() < room { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let visitor = Visitor::new(keep, job);
        let is_whole = job.list_model(model, &|| Box::new(&visitor)).is_ok() && budget.stopped().is_none();
        self.budget.check()?;
        Ok(is_whole.then_some(BestCovers(covers)))
    }

    /// The covers that this model still allows, over the variables that it shows. `None` if it has gained variables.
    pub(crate) fn spell(self, BestCovers(covers): BestCovers, model: &Model) -> Result<Option<Spelt>> {
        let (mut layouts, mut shown) = (Vec::new(), Vec::new());
        for (index, variable) in model.variables.iter().enumerate() {
            layouts.push(Layout {
                coding: Coding::Log,
                first: shown.len(),
                places: if variable.hidden { 0 } else { 2 },
            });
            shown.extend((!variable.hidden).then_some(index));
        }
        let mut points: Vec<Vec<bool>> = Vec::new();
        for cover in covers {
            self.budget.check()?;
            if cover.len() != layouts.len() {
                return Ok(None);
            } else if model.check(&cover.iter().map(|&is_chosen| is_chosen.into()).collect::<Vec<i64>>()).is_ok() {
                points.push(shown.iter().map(|&index| cover[index]).collect());
            }
        }
        // The order in which the threads found them must not reach the samples.
        points.sort_unstable();
        points.dedup();
        let cubes: Vec<Cube> = points.into_iter().map(|point| Cube::from_values(&point)).collect();
        Ok(Some(Spelt { circuit: Dnnf::of_cubes(shown.len(), cubes.iter().map(Cube::row), self.budget)?, layouts }))
    }
}
