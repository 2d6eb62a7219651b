//! A problem as the user asks about it: held at its optimum, under `--assume` and `--project`, and with the circuit of a
//! compiled file as far as that still applies.

use super::args::{Projection, Search};
use super::names;
use super::problem::{Precompiled, Problems};
use crate::Result;
use crate::encode::Entry;
use crate::model::{Element, Model};
use crate::problems::{Assumed, Posed, Problem, Restriction};
use crate::strategy::{Job, Spelt};

#[derive(Clone, Copy)]
pub(super) struct Posing<'a> {
    pub(super) problems: &'a Problems,
    pub(super) search: &'a Search,
    pub(super) projection: Option<&'a Projection>,
}

pub(super) struct Asked<'a> {
    pub(super) posed: Posed<'a>,
    /// All that has been applied to it.
    pub(super) restriction: Restriction,
    pub(super) circuit: Option<Spelt>,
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
        let built = problem.build_for_questions(false)?;
        let mut restriction = match &self.problems.compiled {
            Some(compiled) => compiled.restriction.clone(),
            None if built.model.goal.is_some() => {
                Restriction { bound: job.optimum(problem)?, ..Restriction::default() }
            }
            None => Restriction::default(),
        };
        let needs_circuit = self.problems.compiled.is_none() || self.shown().is_some();
        let covers = if needs_circuit && restriction.bound.is_some() { job.best_covers(&built.model)? } else { None };
        let mut posed = Posed::new(built, restriction.bound).named();
        for assumed in &restriction.assumed {
            posed.assume(assumed)?;
        }
        let assumed = self.search.assumed()?;
        let conditions = assumed.iter().map(|assumed| posed.assume(assumed)).collect::<Result<Vec<_>>>()?;
        let conditions: Option<Vec<_>> = conditions.into_iter().collect();
        restriction.assumed.extend(assumed);
        restriction.shown = self.shown().or(restriction.shown);
        if let Some(names) = &restriction.shown {
            posed.project(names)?;
        }
        let model = &posed.built.model;
        let compiled = self.problems.compiled.as_ref().filter(|_| job.takes_stored());
        let circuit = match covers {
            Some(covers) => job.spell(covers, model)?,
            None => compiled.and_then(|compiled| compiled.spelt(model)?.within(model, &conditions?)),
        };
        Ok(Asked { posed, restriction, circuit })
    }

    /// For the verbs that say something of each number.
    pub(super) fn warn_of_omitted(self, posed: &Posed<'_>) {
        if let [Element { name: first, .. }, others @ ..] = &posed.omitted[..] {
            let more = if others.is_empty() { String::new() } else { format!(", and so are {} more", others.len()) };
            self.search.common.warn(format_args!("{first:?} has too many values, and is left out{more}"));
        }
    }
}

impl Precompiled {
    /// `None` if the circuit spells other variables than this model shows. The problem is then searched anew.
    fn spelt(&self, model: &Model) -> Option<Spelt> {
        let (layouts, columns) = Entry::layouts(&self.spelling, model)?;
        (columns == self.circuit.columns).then(|| Spelt { circuit: self.circuit.clone(), layouts })
    }
}

impl Asked<'_> {
    /// The circuit that is at hand, or else a new one.
    pub(super) fn take_circuit(&mut self, job: Job<'_>) -> Result<Spelt> {
        self.circuit.take().map_or_else(|| job.compile_model(&self.posed.built.model), Ok)
    }
}
