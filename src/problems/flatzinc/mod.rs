//! A FlatZinc program as a model. Its solutions are the program's, told apart by their outputs.

mod aliases;
mod arithmetic;
mod bounds;
mod globals;
mod guide;
mod linear;
mod lowering;
mod plan;
mod program;
mod ranges;
mod sets;
mod shown;
mod writer;

use plan::Plan;
pub(crate) use program::{
    Atom, Control, Declaration, Int, Operation, Output, Program, Rule, Set, SetOperation, SetRelation, Statement, Type,
};
pub(crate) use ranges::{INFINITY, Ranges};

use super::{Built, View};
use crate::error::Result;
use crate::model::{Model, Sum, Variable};

#[derive(Clone)]
pub(crate) enum Value {
    Bool(bool),
    Int(i64),
    Set(Ranges),
}

impl Program {
    /// Unless it `projects`, a solution may come several times, with other values of the variables that are no outputs.
    pub(super) fn build(&self, projects: bool) -> Result<Built<'_>> {
        let (mut model, mut objective, mut readings) = (Model::new(), Sum::default(), Vec::new());
        let mut limit = None;
        if let Some(plan) = Plan::new(self, projects)? {
            let (terms, mut writer) = lowering::lower(self, &plan)?;
            readings =
                self.outputs.iter().flat_map(|output| &output.items).map(|atom| terms.reading(atom, &writer)).collect();
            objective = self.goal.map(|(int, _)| writer.real(terms.int(int))).unwrap_or_default();
            limit = self.goal.and_then(|(int, maximize)| plan.end(int.variable()?, maximize));
            writer.model.guide = guide::guide(self, &terms, &writer);
            model = writer.model;
        } else {
            model.clause([] as [Variable; 0]);
        }
        match self.goal {
            Some((_, true)) => model.maximize(objective),
            Some((_, false)) => model.minimize(objective),
            None => {}
        }
        model.goal.iter_mut().for_each(|goal| goal.limit = limit);
        let view = move |solution: &_| {
            View::Outputs(&self.outputs, readings.iter().map(|reading| reading(solution)).collect())
        };
        Ok(Built { measure: "objective", ..Built::new(model, view) })
    }
}
