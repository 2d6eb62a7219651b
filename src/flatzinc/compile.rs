//! From a program to a model, in three steps: a plan, its lowering, and the objective.

use super::plan::{Plan, Target};
use super::{Outputs, Program, guide, lowering};
use crate::error::Result;
use crate::lower::Form;
use crate::model::{Model, Sum, Variable};

impl Program {
    /// Unless it `projects`, a solution may come several times, with other values of the variables that are no outputs.
    pub(crate) fn compile(&self, projects: bool, target: Target) -> Result<(Model, Outputs)> {
        let mut model = Model::new();
        let mut objective = Sum::default();
        let mut outputs = Outputs::default();
        let mut limit = None;
        if let Some(plan) = Plan::new(self, projects, target)? {
            let (terms, mut writer) = lowering::lower(self, &plan)?;
            let atoms = self.outputs.iter().flat_map(|output| &output.items);
            outputs = Outputs(atoms.map(|atom| terms.item(atom, &writer)).collect());
            objective = self.goal.map(|(int, _)| writer.real(terms.int(int))).unwrap_or_default();
            limit = self.goal.and_then(|(int, maximize)| plan.end(int.variable()?, maximize));
            writer.model.guide = guide::guide(self, &terms, &writer);
            model = writer.model;
            model.suits_propagators = plan.form == Form::Propagators;
        } else {
            model.clause([] as [Variable; 0]);
        }
        match self.goal {
            Some((_, true)) => model.maximize(objective),
            Some((_, false)) => model.minimize(objective),
            None => {}
        }
        if let Some(goal) = &mut model.goal {
            goal.limit = limit;
        }
        Ok((model, outputs))
    }
}
