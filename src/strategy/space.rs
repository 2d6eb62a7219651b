//! What `count` and `all` search: a reduced formula, and the way from its solutions to the input's.
//!
//! A run that resumes a checkpoint searches the formula that the checkpoint has, if today's would be another.

use serde_json::value::RawValue;

use super::Job;
use super::stored::StoredFormula;
use crate::cnf::{Cnf, Reduced, Shown};
use crate::encode::{Entry, Layout};
use crate::engine::two_phase::domains::Rulebook;
use crate::error::Result;
use crate::model::Model;
use crate::search::session::{Fingerprint, Stage, Subject};

pub(super) struct Space<'a> {
    /// `None` if it is already known that there is no solution.
    pub(super) formula: Option<Reduced>,
    /// The columns of the cubes that are listed.
    pub(super) shown: Shown<'a>,
    /// If two-phase is to search a model by its domains, while the other engines take its clauses.
    pub(super) rulebook: Option<std::sync::Arc<Rulebook>>,
    /// If a diagram may count the solutions of a model without its clauses.
    pub(super) counted: Option<&'a Model>,
    /// If a model's solutions are listed: where the columns spell its variables.
    pub(super) spelling: Option<(&'a Model, Vec<Layout>)>,
    /// In a long run, the number of this search and the fingerprint of its formula.
    pub(super) number: usize,
    pub(super) fingerprint: String,
}

impl<'a> Space<'a> {
    pub(super) fn new(cnf: &Cnf, shown: Shown<'a>, job: Job<'_>) -> Result<Self> {
        let assumptions =
            job.settings.assumptions.iter().map(|&literal| cnf.lit(literal)).collect::<Result<Vec<_>>>()?;
        job.budget.monitor.set_done(0.0);
        job.budget.ask_for(Reduced::bytes(cnf))?;
        let formula = Reduced::projected(cnf, &assumptions, shown);
        Ok(Self {
            formula,
            shown,
            rulebook: None,
            counted: None,
            spelling: None,
            number: 0,
            fingerprint: String::new(),
        })
    }

    /// Takes its place among the searches of a long run.
    pub(super) fn joined(mut self, job: Job<'_>) -> Result<Self> {
        let Some(session) = job.session else { return Ok(self) };
        self.number = session.next_number();
        let Some(formula) = &self.formula else { return Ok(self) };
        self.fingerprint = fingerprint(formula);
        let Some(carried) = session.carried(self.number) else { return Ok(self) };
        let stored: StoredFormula =
            serde_json::from_str(carried.formula.get()).map_err(|_| session.refusal("the checkpoint is damaged"))?;
        if let Some((model, layouts)) = &mut self.spelling {
            let (spelt, width) = Entry::layouts(&stored.spelling, model)
                .ok_or_else(|| session.refusal("the checkpoint was made with another model of the problem"))?;
            *layouts = spelt;
            self.shown = Shown::First(width);
        }
        if carried.fingerprint != self.fingerprint {
            // A count has no columns.
            let columns = stored.is_listed.then_some(self.shown);
            let formula = stored.into_formula(columns).ok_or_else(|| session.refusal("the checkpoint is damaged"))?;
            self.formula = Some(formula);
            self.fingerprint.clone_from(&carried.fingerprint);
            self.rulebook = None;
        }
        Ok(self)
    }

    /// The search of its formula as a stage of a long run.
    pub(super) fn stage<'s>(
        &'s self,
        formula: &Reduced,
        subject: Subject<'s>,
        add: &'s dyn Fn(&[String]) -> Option<String>,
    ) -> Stage<'s> {
        Stage { number: self.number, fingerprint: &self.fingerprint, variables: formula.variables(), subject, add }
    }

    /// What a checkpoint carries of it.
    pub(super) fn stored(&self, is_listed: bool) -> Option<Box<RawValue>> {
        let spelling = self.spelling.iter().flat_map(|(model, layouts)| Entry::of_shown(model, layouts)).collect();
        serde_json::value::to_raw_value(&StoredFormula::new(self.formula.as_ref()?, is_listed, spelling)).ok()
    }
}

/// Tells a checkpoint whether its subtasks are this formula's.
fn fingerprint(formula: &Reduced) -> String {
    let names = formula.originals.iter().map(|var| var.index() as u64);
    let names = names.chain([formula.shown as u64, formula.unconstrained as u64]);
    Fingerprint::default().lists(&formula.clauses).lists(&formula.groups).numbers(names).finish()
}
