//! A problem as the user asks about it: held at its optimum, under assumptions and a projection, and with the circuit of a
//! compiled file as far as that still applies.

use num_bigint::BigUint;

use super::receiver::Receivers;
use super::{Job, Spelt};
use crate::compiled::Dnnf;
use crate::encode::Entry;
use crate::error::Result;
use crate::model::{Condition, Model, Solution};
use crate::problems::{Assumed, Posed, Problem, Restriction};

/// What a compiled file has besides its problem.
pub(crate) struct Precompiled {
    pub(crate) restriction: Restriction,
    pub(crate) spelling: Vec<Entry>,
    pub(crate) circuit: Dnnf,
}

pub(crate) struct Asked<'a> {
    pub(crate) posed: Posed<'a>,
    /// All that has been applied to it.
    pub(crate) restriction: Restriction,
    pub(crate) circuit: Option<Spelt>,
}

impl Job<'_> {
    /// The assumptions come on top of those that the problem was compiled under, and `shown` replaces its projection.
    pub(crate) fn pose<'a>(
        self,
        problem: &'a Problem,
        compiled: Option<&Precompiled>,
        assumed: &[Assumed],
        shown: Option<Vec<String>>,
    ) -> Result<Asked<'a>> {
        let built = problem.build_for_questions(false)?;
        let mut restriction = match compiled {
            Some(compiled) => compiled.restriction.clone(),
            None if built.model.goal.is_some() => {
                Restriction { bound: self.optimum(problem)?, ..Restriction::default() }
            }
            None => Restriction::default(),
        };
        let needs_circuit = compiled.is_none() || shown.is_some();
        let covers = if needs_circuit && restriction.bound.is_some() { self.best_covers(&built.model)? } else { None };
        let mut posed = Posed::new(built, restriction.bound).named();
        for assumed in &restriction.assumed {
            posed.assume(assumed)?;
        }
        let conditions = assumed.iter().map(|assumed| posed.assume(assumed)).collect::<Result<Vec<_>>>()?;
        let conditions: Option<Vec<_>> = conditions.into_iter().collect();
        restriction.assumed.extend_from_slice(assumed);
        restriction.shown = shown.or(restriction.shown);
        if let Some(names) = &restriction.shown {
            posed.project(names)?;
        }
        let model = &posed.built.model;
        let compiled = compiled.filter(|_| self.takes_stored());
        let circuit = match covers {
            Some(covers) => self.spell(covers, model)?,
            None => compiled.and_then(|compiled| compiled.spelt(model, &conditions?)),
        };
        Ok(Asked { posed, restriction, circuit })
    }

    /// From the circuit if there is one, and else by a search, which shows `improved` its progress.
    pub(crate) fn solve_either(
        self,
        model: &Model,
        circuit: Option<&Spelt>,
        improved: &mut dyn FnMut(&Solution),
    ) -> Result<Option<Solution>> {
        match circuit {
            Some(spelt) => spelt.first(model),
            None => self.solve_model(model, improved),
        }
    }

    /// From the circuit if there is one, and else by a search.
    pub(crate) fn list_either(
        self,
        model: &Model,
        circuit: Option<&Spelt>,
        receivers: &Receivers<'_, Solution>,
    ) -> Result<BigUint> {
        match circuit {
            Some(spelt) => self.list_spelt(model, spelt, receivers),
            None => self.list_model(model, receivers),
        }
    }
}

impl Precompiled {
    /// `None` if the circuit spells other variables than this model shows, or cannot answer under the conditions. The
    /// problem is then searched anew.
    fn spelt(&self, model: &Model, conditions: &[Condition]) -> Option<Spelt> {
        let (layouts, columns) = Entry::layouts(&self.spelling, model)?;
        (columns == self.circuit.columns).then(|| Spelt::within(&self.circuit, layouts, model, conditions))?
    }
}

impl Asked<'_> {
    /// The circuit that is at hand, or else a new one.
    pub(crate) fn take_circuit(&mut self, job: Job<'_>) -> Result<Spelt> {
        self.circuit.take().map_or_else(|| job.compile_model(&self.posed.built.model), Ok)
    }

    pub(crate) fn compile(mut self, job: Job<'_>) -> Result<Precompiled> {
        let Spelt { circuit, layouts } = self.take_circuit(job)?;
        let spelling = Entry::of_shown(&self.posed.built.model, &layouts).collect();
        Ok(Precompiled { restriction: self.restriction, spelling, circuit })
    }

    pub(crate) fn count(&self, job: Job<'_>) -> Result<BigUint> {
        match &self.circuit {
            Some(spelt) => job.count_circuit(&spelt.circuit, None),
            None => job.count_model(&self.posed.built.model),
        }
    }

    /// For each variable and each of its values, whether some solution has it; `None` if there is no solution.
    pub(crate) fn possible_values(&self, job: Job<'_>) -> Result<Option<Vec<Vec<bool>>>> {
        let model = &self.posed.built.model;
        match &self.circuit {
            Some(spelt) => job.values_in_circuit(model, spelt),
            None => job.possible_values(model),
        }
    }
}
