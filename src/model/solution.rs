//! Values for all variables of a model.

use std::ops::Index;

use super::{Condition, Model, Variable};

/// Stands for a value that a projection leaves open. No variable can have it.
const OPEN: i64 = i64::MIN;

/// A value for each variable of a [`Model`](super::Model): `solution[x]`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Solution {
    pub(crate) model: u32,
    pub(crate) values: Vec<i64>,
    pub(crate) objective: Option<i64>,
    pub(crate) bound: Option<i64>,
}

impl Solution {
    /// The variable's value; `None` if it belongs to another model, was added later, or is outside a
    /// [projection](Model::projected).
    pub fn get(&self, variable: Variable) -> Option<i64> {
        self.values.get(variable.index()).copied().filter(|&value| variable.model == self.model && value != OPEN)
    }

    /// Whether the condition holds. For a Boolean variable, whether it is true.
    pub fn holds(&self, condition: impl Into<Condition>) -> bool {
        let condition = condition.into();
        self.get(condition.variable).is_some_and(|value| condition.is_met_by(value))
    }

    /// The values of all variables, in the order in which they were added. One outside a projection is `i64::MIN`.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The value of the objective, if the model has one.
    pub fn objective(&self) -> Option<i64> {
        self.objective
    }

    /// The best value that the objective can have, as far as that had been proved when this solution was handed over.
    pub fn bound(&self) -> Option<i64> {
        self.bound
    }

    /// The distance between the objective and its [`bound`](Self::bound). It is 0 for a solution that is proved best.
    pub fn gap(&self) -> Option<u64> {
        Some(self.objective?.abs_diff(self.bound?))
    }

    /// Without the values that a listing has only filled in, since the model hides their variables.
    pub(crate) fn masked(mut self, model: &Model) -> Self {
        for (value, _) in self.values.iter_mut().zip(&model.variables).filter(|(_, data)| data.hidden) {
            *value = OPEN;
            self.objective = None;
            self.bound = None;
        }
        self
    }
}

/// Panics where [`Solution::get`] gives `None`.
impl Index<Variable> for Solution {
    type Output = i64;

    fn index(&self, variable: Variable) -> &i64 {
        assert_eq!(variable.model, self.model, "the variable belongs to another model");
        assert_ne!(self.values[variable.index()], OPEN, "the variable is outside the projection");
        &self.values[variable.index()]
    }
}
