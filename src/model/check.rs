//! Checks values against a model. It shares no code with the encodings.

use super::{Comparison, Condition, Constraint, Linear, MAX_MAGNITUDE, Model, Sum};
use crate::error::{Error, Result};

impl Model {
    /// Checks a value for each variable, in the order in which they were added, against the domains and
    /// constraints. The error names the first that is violated. The objective plays no part.
    ///
    /// ```
    /// let mut model = ternsat::Model::new();
    /// let [x, y] = ["x", "y"].map(|name| model.int(name, 1..=3));
    /// model.all_different([x, y]);
    /// assert!(model.check(&[1, 2]).is_ok());
    /// assert_eq!(model.check(&[2, 2]).unwrap_err().to_string(), "constraint 1 (all-different) is violated by x = 2, y = 2");
    /// ```
    pub fn check(&self, values: &[i64]) -> Result<()> {
        self.validate()?;
        if values.len() != self.variables.len() {
            return Err(Error::Invalid(format!(
                "there are {} values for {} variables",
                values.len(),
                self.variables.len()
            )));
        }
        if let Some((variable, value)) = self
            .variables
            .iter()
            .zip(values)
            .find(|&(variable, &value)| !variable.domain.contains(value) || value.abs() > MAX_MAGNITUDE)
        {
            return Err(Error::Invalid(format!("{value} is not a value of {}", variable.name)));
        }
        let Some(number) = self.constraints.iter().position(|constraint| !self.holds(constraint, values)) else {
            return Ok(());
        };
        let (name, variables) = (self.constraints[number].name(), self.constraints[number].variables());
        let shown = variables
            .iter()
            .take(12)
            .map(|variable| format!("{} = {}", self.variables[variable.index()].name, values[variable.index()]));
        let shown: Vec<String> = shown.chain((variables.len() > 12).then(|| "...".into())).collect();
        Err(Error::Invalid(format!("constraint {} ({name}) is violated by {}", number + 1, shown.join(", "))))
    }

    fn holds(&self, constraint: &Constraint, values: &[i64]) -> bool {
        let is_met = |condition: &Condition| condition.is_met_by(values[condition.variable.index()]);
        let position =
            |value: i64, first: i64, count: usize| usize::try_from(value - first).ok().filter(|&at| at < count);
        let value = |sum: &Sum| sum.exact_value(values);
        match constraint {
            Constraint::Clause(conditions) => conditions.iter().any(is_met),
            Constraint::Cardinality { conditions, least, most } => {
                (*least..=*most).contains(&conditions.iter().filter(|c| is_met(c)).count())
            }
            Constraint::Table(table) => {
                let matches = |row: &[u32]| {
                    table
                        .variables
                        .iter()
                        .zip(row)
                        .all(|(&x, &place)| self.domain(x)[place as usize] == values[x.index()])
                };
                table.rows().any(matches) == table.allowed
            }
            Constraint::AllDifferent(members) => {
                let mut shifted: Vec<i64> =
                    members.iter().map(|(variable, offset)| values[variable.index()] + offset).collect();
                shifted.sort_unstable();
                shifted.windows(2).all(|pair| pair[0] != pair[1])
            }
            Constraint::Linear(Linear { guard, sum, comparison }) => {
                let total = value(sum);
                !guard.iter().all(is_met)
                    || match comparison {
                        Comparison::Less => total < 0,
                        Comparison::AtMost => total <= 0,
                        Comparison::Equal => total == 0,
                        Comparison::NotEqual => total != 0,
                        Comparison::AtLeast => total >= 0,
                        Comparison::Greater => total > 0,
                    }
            }
            Constraint::Element { index, first, array, result } => position(values[index.index()], *first, array.len())
                .is_some_and(|at| values[array[at].index()] == values[result.index()]),
            Constraint::Circuit { successors, first } => {
                let next = |&node: &usize| position(values[successors[node].index()], *first, successors.len());
                let mut tour = std::iter::successors(Some(0), next).skip(1).take(successors.len());
                successors.is_empty() || tour.position(|node| node == 0) == Some(successors.len() - 1)
            }
            Constraint::Arithmetic(operation, operands) => {
                let [x, y, z] = operands.each_ref().map(|sum| i64::try_from(value(sum)).ok());
                z.is_some() && x.zip(y).and_then(|(x, y)| operation.apply(x, y)) == z
            }
            Constraint::Maximum { items, result } => items.iter().map(value).max() == Some(value(result)),
            Constraint::Cumulative { tasks, capacity } => {
                let tasks: Vec<[i128; 3]> = tasks.iter().map(|task| task.each_ref().map(value)).collect();
                let change = |&[start, duration, demand]: &[i128; 3]| [(start, demand), (start + duration, -demand)];
                let mut changes: Vec<(i128, i128)> = tasks.iter().flat_map(change).collect();
                changes.sort_unstable();
                let loads = changes.iter().scan(0, |load, change| {
                    *load += change.1;
                    Some(*load)
                });
                tasks.iter().all(|task| task[1] >= 0 && task[2] >= 0) && loads.fold(0, i128::max) <= value(capacity)
            }
            Constraint::Disjunctive(tasks) => {
                let mut tasks: Vec<[i128; 2]> = tasks.iter().map(|task| task.each_ref().map(value)).collect();
                tasks.sort_unstable();
                tasks.iter().all(|task| task[1] >= 0) && tasks.windows(2).all(|two| two[0][0] + two[0][1] <= two[1][0])
            }
        }
    }
}
