//! The methods that add a constraint to a model, other than a table.

use super::{Comparison, Condition, Constraint, Linear, Model, Ranges, Sum, Variable};

impl Model {
    /// At least one of the conditions holds.
    pub fn clause(&mut self, conditions: impl IntoIterator<Item = impl Into<Condition>>) {
        self.add(Constraint::Clause(conditions.into_iter().map(Into::into).collect()));
    }

    /// At most `count` of the conditions hold.
    pub fn at_most(&mut self, count: usize, conditions: impl IntoIterator<Item = impl Into<Condition>>) {
        self.cardinality(0, count, conditions);
    }

    /// At least `count` of the conditions hold.
    pub fn at_least(&mut self, count: usize, conditions: impl IntoIterator<Item = impl Into<Condition>>) {
        self.cardinality(count, usize::MAX, conditions);
    }

    /// Exactly `count` of the conditions hold.
    pub fn exactly(&mut self, count: usize, conditions: impl IntoIterator<Item = impl Into<Condition>>) {
        self.cardinality(count, count, conditions);
    }

    pub(super) fn cardinality(
        &mut self,
        least: usize,
        most: usize,
        conditions: impl IntoIterator<Item = impl Into<Condition>>,
    ) {
        self.add(Constraint::Cardinality { conditions: conditions.into_iter().map(Into::into).collect(), least, most });
    }

    /// No two of the variables have the same value.
    pub fn all_different(&mut self, variables: impl IntoIterator<Item = Variable>) {
        self.all_different_with_offsets(variables.into_iter().map(|variable| (variable, 0)));
    }

    /// No two of the variables have the same value once each has had its offset added.
    pub fn all_different_with_offsets(&mut self, members: impl IntoIterator<Item = (Variable, i64)>) {
        let members: Vec<(Variable, i64)> = members.into_iter().collect();
        self.check_magnitudes(members.iter().map(|&(_, offset)| offset));
        self.add(Constraint::AllDifferent(members));
    }

    /// Two sums compare as stated: `model.linear(x + 2 * y, Comparison::AtMost, 10)`.
    pub fn linear(&mut self, left: impl Into<Sum>, comparison: Comparison, right: impl Into<Sum>) {
        let sum = self.checked_sum(left.into() - right);
        self.add(Constraint::Linear(Linear { guard: None, sum, comparison }));
    }

    /// If the condition holds, the two sums compare as stated.
    pub fn linear_if(
        &mut self,
        condition: impl Into<Condition>,
        left: impl Into<Sum>,
        comparison: Comparison,
        right: impl Into<Sum>,
    ) {
        let sum = self.checked_sum(left.into() - right);
        self.add(Constraint::Linear(Linear { guard: Some(condition.into()), sum, comparison }));
    }

    /// `array[index]` equals `result`. The index counts from 0, and must be within the array.
    pub fn element(&mut self, index: Variable, array: &[Variable], result: Variable) {
        let index = self.listed(index, || Ranges::between(0, array.len() as i128 - 1));
        self.add(Constraint::Element { index, first: 0, array: array.to_vec(), result });
    }

    /// Going from each node `i` to node `successors[i]` passes through all nodes in one cycle. Nodes count from 0.
    pub fn circuit(&mut self, successors: &[Variable]) {
        let nodes = || Ranges::between(0, successors.len() as i128 - 1);
        let successors = successors.iter().map(|&successor| self.listed(successor, nodes)).collect();
        self.add(Constraint::Circuit { successors, first: 0 });
    }

    /// At no time do the tasks that are running demand more than the capacity. Each task is a start, a duration and a
    /// demand. Durations, demands and the capacity are kept from being negative.
    ///
    /// ```
    /// use ternsat::{Model, Options};
    ///
    /// // Three jobs, of 3, 4 and 5 days, need 2, 2 and 1 of the 3 workers.
    /// let mut model = Model::new();
    /// let [a, b, c] = ["a", "b", "c"].map(|name| model.interval(name, 0..));
    /// model.cumulative([(a, 3, 2), (b, 4, 2), (c, 5, 1)], 3);
    /// let end = model.maximum([a + 3, b + 4, c + 5]);
    /// model.minimize(end);
    /// assert_eq!(model.solve(&Options::new())?.map(|best| best[end]), Some(7));
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn cumulative(
        &mut self,
        tasks: impl IntoIterator<Item = (impl Into<Sum>, impl Into<Sum>, impl Into<Sum>)>,
        capacity: impl Into<Sum>,
    ) {
        let tasks = tasks.into_iter().map(|(start, duration, demand)| [start.into(), duration.into(), demand.into()]);
        let tasks: Vec<[Sum; 3]> = tasks.map(|task| task.map(|sum| self.checked_sum(sum))).collect();
        for [start, duration, _] in &tasks {
            self.checked_sum(start.clone() + duration.clone());
        }
        let capacity = self.checked_sum(capacity.into());
        self.add(Constraint::Cumulative { tasks, capacity });
    }

    /// Of any two tasks, one ends before the other starts, or at that time. Each task is a start and a duration, which
    /// is kept from being negative.
    pub fn disjunctive(&mut self, tasks: impl IntoIterator<Item = (impl Into<Sum>, impl Into<Sum>)>) {
        let tasks = tasks.into_iter().map(|(start, duration)| [start.into(), duration.into()]);
        let tasks: Vec<[Sum; 2]> = tasks.map(|task| task.map(|sum| self.checked_sum(sum))).collect();
        for [start, duration] in &tasks {
            self.checked_sum(start.clone() + duration.clone());
        }
        self.add(Constraint::Disjunctive(tasks));
    }
}
