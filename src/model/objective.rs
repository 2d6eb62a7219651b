//! A model's objective, and the *cost*: what is minimised, which is the objective or its negative.

use super::builder::Goal;
use super::{Comparison, INFINITY, Model, Solution, Sum, narrowed};

impl Goal {
    pub(crate) fn cost(&self) -> Sum {
        self.sum.clone() * if self.maximize { -1 } else { 1 }
    }
}

impl Model {
    /// Asks for the solutions in which the sum is smallest, in place of any earlier objective.
    pub fn minimize(&mut self, sum: impl Into<Sum>) {
        self.goal = Some(Goal { sum: self.checked_sum(sum.into()), maximize: false, limit: None });
    }

    /// Asks for the solutions in which the sum is largest, in place of any earlier objective.
    pub fn maximize(&mut self, sum: impl Into<Sum>) {
        self.goal = Some(Goal { sum: self.checked_sum(sum.into()), maximize: true, limit: None });
    }

    pub(crate) fn solution(&self, values: Vec<i64>) -> Solution {
        let objective = self.goal.as_ref().map(|goal| goal.sum.value(&values));
        Solution { model: self.id, objective, bound: objective, values }
    }

    /// The solution, marked with a cost that none is below. `-INFINITY` says that none is known.
    pub(crate) fn with_least_cost(&self, solution: Solution, least: i64) -> Solution {
        Solution { bound: self.objective_at(least), ..solution }
    }

    /// The objective's value at a cost; `None` without an objective, or for `-INFINITY`.
    pub(crate) fn objective_at(&self, cost: i64) -> Option<i64> {
        self.goal.as_ref().filter(|_| cost > -INFINITY).map(|goal| if goal.maximize { -cost } else { cost })
    }

    /// The solution, marked as costing at most `gap` more than the best one.
    pub(crate) fn with_gap(&self, solution: Solution, gap: i64) -> Solution {
        let least = self.cost(&solution) - gap;
        self.with_least_cost(solution, least)
    }

    /// Keeps only the solutions whose objective is this good or better.
    pub(crate) fn bound_objective(&mut self, bound: i64) {
        if let Some(goal) = self.goal.clone() {
            self.linear(goal.sum, if goal.maximize { Comparison::AtLeast } else { Comparison::AtMost }, bound);
        }
    }

    /// No solution costs less than this, by the domains and the limit alone.
    pub(crate) fn least_cost(&self) -> i64 {
        let Some(goal) = &self.goal else { return 0 };
        let least = narrowed(self.ends(&goal.cost()).0);
        goal.limit.map_or(least, |limit| least.max(if goal.maximize { -limit } else { limit }))
    }

    /// What is minimised: the objective, or its negative.
    pub(crate) fn cost(&self, solution: &Solution) -> i64 {
        solution.objective.unwrap_or(0) * if self.goal.as_ref().is_some_and(|goal| goal.maximize) { -1 } else { 1 }
    }
}
