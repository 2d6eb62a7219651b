//! What `--assume` and `--project` make of a problem.

use super::args::{Projection, Search};
use super::names;
use super::problem::Problems;
use crate::Result;
use crate::model::Element;
use crate::problems::{Assumed, Posed, Problem};
use crate::strategy::{Asked, Job};

#[derive(Clone, Copy)]
pub(super) struct Posing<'a> {
    pub(super) problems: &'a Problems,
    pub(super) search: &'a Search,
    pub(super) projection: Option<&'a Projection>,
}

impl Search {
    /// What `--assume` says of a problem.
    pub(super) fn assumed(&self) -> Result<Vec<Assumed>> {
        Ok(self.assume.iter().map(|text| names::assumed(text)).collect::<Result<Vec<_>>>()?.concat())
    }
}

impl<'a> Posing<'a> {
    fn shown(self) -> Option<Vec<String>> {
        self.projection?.project.as_deref().map(names::of_problem)
    }

    pub(super) fn is_projected(self) -> bool {
        self.shown().is_some() || self.problems.compiled.as_ref().is_some_and(|file| file.restriction.shown.is_some())
    }

    /// Whether anything but the problems themselves is meant.
    pub(super) fn is_needed(self) -> bool {
        self.problems.compiled.is_some() || !self.search.assume.is_empty() || self.shown().is_some()
    }

    pub(super) fn pose(self, problem: &'a Problem, job: Job<'_>) -> Result<Asked<'a>> {
        job.pose(problem, self.problems.compiled.as_ref(), &self.search.assumed()?, self.shown())
    }

    /// For the verbs that say something of each number.
    pub(super) fn warn_of_omitted(self, posed: &Posed<'_>) {
        if let [Element { name: first, .. }, others @ ..] = &posed.omitted[..] {
            let more = if others.is_empty() { String::new() } else { format!(", and so are {} more", others.len()) };
            self.search.common.warn(format_args!("{first:?} has too many values, and is left out{more}"));
        }
    }
}
