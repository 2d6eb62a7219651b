//! The model, and the methods that build it. The first fault is kept, and ends every later use.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{Comparison, Condition, Constraint, Linear, Solution, Sum, Table, Variable};
use crate::cnf::Tier;
use crate::error::{Error, Result};

/// No value, offset or sum may be further from 0 than this, so that adding two never overflows.
const MAX_MAGNITUDE: i64 = 1 << 61;

/// A finite-domain constraint problem.
///
/// The methods that build it return no error. A fault, such as a variable of another model or a size
/// past the limits, is kept and returned by whatever uses the model next.
///
/// ```
/// use ternsat::{Comparison, Model, Options};
///
/// // Three different digits that add up to 6, the first of them odd.
/// let mut model = Model::new();
/// let [a, b, c] = ["a", "b", "c"].map(|name| model.int(name, 1..=9));
/// model.all_different([a, b, c]);
/// model.linear(a + b + c, Comparison::Equal, 6);
/// model.predicate(a, b, |a, _| a % 2 == 1);
/// assert_eq!(model.count(&Options::new())?, 4u32.into());
///
/// model.maximize(10 * b + c);
/// let best = model.solve(&Options::new())?.expect("there is a solution");
/// assert_eq!([best[a], best[b], best[c]], [1, 3, 2]);
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    id: u32,
    pub(crate) variables: Vec<VariableData>,
    pub(crate) constraints: Vec<Constraint>,
    /// Constraints that follow from the others.
    pub(crate) implied: Vec<Constraint>,
    pub(crate) goal: Option<Goal>,
    /// Variables that a complete search should decide before all others.
    pub(crate) leading: Vec<Variable>,
    /// The order of decisions that the modeller has asked for in the search for one solution.
    pub(crate) guide: Vec<Tier<Decision>>,
    /// Values in all domains.
    size: usize,
    fault: Option<Fault>,
}

#[derive(Clone, Debug)]
pub(crate) struct VariableData {
    pub(crate) name: String,
    /// Sorted and distinct.
    pub(crate) domain: Vec<i64>,
    /// Solutions that differ only in hidden variables are one. In a listed solution their values mean nothing.
    pub(crate) hidden: bool,
}

impl VariableData {
    /// The value's place in the domain.
    #[inline]
    pub(crate) fn place(&self, value: i64) -> Option<usize> {
        let guess = usize::try_from(value.saturating_sub(*self.domain.first()?)).ok()?;
        if self.domain.get(guess) == Some(&value) { Some(guess) } else { self.domain.binary_search(&value).ok() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub(crate) sum: Sum,
    pub(crate) maximize: bool,
    /// A value that the constraints are known to keep every solution from beating.
    pub(crate) limit: Option<i64>,
}

/// A number to decide on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Decision {
    Term {
        weight: i64,
        variable: Variable,
        offset: i64,
    },
    /// 1 where it holds, and 0 elsewhere.
    Truth(Condition),
}

#[derive(Clone, Debug)]
enum Fault {
    Invalid(String),
    TooLarge(String),
}

impl Default for Model {
    fn default() -> Self {
        static NEXT_ID: AtomicU32 = AtomicU32::new(0);
        let (variables, constraints, implied, leading) = Default::default();
        Self {
            id: NEXT_ID.fetch_add(1, Relaxed),
            variables,
            constraints,
            implied,
            goal: None,
            leading,
            guide: Vec::new(),
            size: 0,
            fault: None,
        }
    }
}

impl Model {
    /// The most values that all domains together can hold, and the most pairs that a predicate is asked about.
    pub const MAX_VALUES: usize = 20_000_000;

    /// A model without variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a variable with the values 0 (false) and 1 (true).
    pub fn bool(&mut self, name: impl Into<String>) -> Variable {
        self.int(name, [0, 1])
    }

    /// Adds a variable with these values. Without any, the model has no solution.
    pub fn int(&mut self, name: impl Into<String>, values: impl IntoIterator<Item = i64>) -> Variable {
        let (name, room) = (name.into(), Self::MAX_VALUES - self.size);
        let mut domain: Vec<i64> = values.into_iter().take(if self.fault.is_some() { 0 } else { room + 1 }).collect();
        if domain.len() > room {
            self.too_large(format!("with variable `{name}` the domains hold more than {} values", Self::MAX_VALUES));
            domain = Vec::new();
        }
        self.check_magnitudes(domain.iter().copied());
        domain.sort_unstable();
        domain.dedup();
        self.size += domain.len();
        self.variables.push(VariableData { name, domain, hidden: false });
        self.variable(self.variables.len() - 1)
    }

    /// The variables, in the order in which they were added.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + '_ {
        (0..self.variables.len()).map(|index| self.variable(index))
    }

    /// The variable's name; `None` if it belongs to another model.
    pub fn name(&self, variable: Variable) -> Option<&str> {
        self.owns(variable).then(|| &self.variables[variable.index()].name[..])
    }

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

    fn cardinality(&mut self, least: usize, most: usize, conditions: impl IntoIterator<Item = impl Into<Condition>>) {
        self.add(Constraint::Cardinality { conditions: conditions.into_iter().map(Into::into).collect(), least, most });
    }

    /// The variables take the values of one of these tuples.
    pub fn allowed(&mut self, variables: &[Variable], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>) {
        self.table(variables, tuples, true);
    }

    /// The variables take the values of none of these tuples.
    pub fn forbidden(&mut self, variables: &[Variable], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>) {
        self.table(variables, tuples, false);
    }

    /// The two variables take values that pass the test. It is called now, for each pair of their values.
    pub fn predicate(&mut self, x: Variable, y: Variable, test: impl Fn(i64, i64) -> bool) {
        if !self.admits(&[x, y]) {
            return;
        }
        let [xs, ys] = [x, y].map(|variable| self.variables[variable.index()].domain.clone());
        if xs.len() * ys.len() > Self::MAX_VALUES {
            return self.too_large(format!("a predicate can be asked about at most {} pairs", Self::MAX_VALUES));
        }
        let pairs = xs.iter().flat_map(|&a| ys.iter().map(move |&b| [a, b]));
        let (passed, failed): (Vec<[i64; 2]>, Vec<[i64; 2]>) = pairs.partition(|&[a, b]| test(a, b));
        if passed.len() <= failed.len() { self.allowed(&[x, y], passed) } else { self.forbidden(&[x, y], failed) }
    }

    fn table(&mut self, variables: &[Variable], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>, allowed: bool) {
        if !self.admits(variables) {
            return;
        }
        // A variable that is named twice keeps its first column, and the tuples in which both agree.
        let first: Vec<usize> =
            variables.iter().map(|variable| variables.iter().take_while(|other| *other != variable).count()).collect();
        let columns: Vec<usize> = (0..variables.len()).filter(|&column| first[column] == column).collect();
        let (mut places, mut count) = (Vec::new(), 0);
        for tuple in tuples {
            let tuple = tuple.as_ref();
            if tuple.len() != variables.len() {
                return self.invalid(format!(
                    "a table over {} variables has a tuple of {} values",
                    variables.len(),
                    tuple.len()
                ));
            }
            let start = places.len();
            places.extend(
                columns
                    .iter()
                    .map_while(|&column| self.variables[variables[column].index()].place(tuple[column]))
                    .map(|place| place as u32),
            );
            if places.len() - start < columns.len()
                || (0..tuple.len()).any(|column| tuple[column] != tuple[first[column]])
            {
                places.truncate(start);
            }
            count += 1;
            if count > Self::MAX_VALUES {
                return self.too_large(format!("a table can hold at most {} tuples", Self::MAX_VALUES));
            }
        }
        if variables.is_empty() {
            return self.cardinality(usize::from(allowed != (count > 0)), 1, [] as [Condition; 0]);
        }
        let mut rows: Vec<&[u32]> = places.chunks_exact(columns.len()).collect();
        rows.sort_unstable();
        rows.dedup();
        self.add(Constraint::Table(Table {
            variables: columns.iter().map(|&column| variables[column]).collect(),
            tuples: rows.concat(),
            allowed,
        }));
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
        self.add(Constraint::Element { index, first: 0, array: array.to_vec(), result });
    }

    /// Going from each node `i` to node `successors[i]` passes through all nodes in one cycle. Nodes count from 0.
    pub fn circuit(&mut self, successors: &[Variable]) {
        self.add(Constraint::Circuit { successors: successors.to_vec(), first: 0 });
    }

    /// Asks for the solutions in which the sum is smallest, in place of any earlier objective.
    pub fn minimize(&mut self, sum: impl Into<Sum>) {
        self.goal = Some(Goal { sum: self.checked_sum(sum.into()), maximize: false, limit: None });
    }

    /// Asks for the solutions in which the sum is largest, in place of any earlier objective.
    pub fn maximize(&mut self, sum: impl Into<Sum>) {
        self.goal = Some(Goal { sum: self.checked_sum(sum.into()), maximize: true, limit: None });
    }

    /// Marks the constraints that `add` makes as following from the others. They only speed the search.
    pub(crate) fn implied(&mut self, add: impl FnOnce(&mut Self)) {
        let before = self.constraints.len();
        add(self);
        self.implied.extend(self.constraints.drain(before..));
    }

    pub(crate) fn add(&mut self, constraint: Constraint) {
        if self.admits(&constraint.variables()) {
            self.constraints.push(constraint);
        }
    }

    pub(crate) fn variable(&self, index: usize) -> Variable {
        Variable { model: self.id, number: index as u32 }
    }

    pub(crate) fn domain(&self, variable: Variable) -> &[i64] {
        &self.variables[variable.index()].domain
    }

    pub(crate) fn solution(&self, values: Vec<i64>) -> Solution {
        let objective = self.goal.as_ref().map(|goal| goal.sum.value(&values));
        Solution { model: self.id, objective, bound: objective, values }
    }

    /// The solution, marked as costing at most `gap` more than the best one.
    pub(crate) fn with_gap(&self, solution: Solution, gap: i64) -> Solution {
        let maximize = self.goal.as_ref().is_some_and(|goal| goal.maximize);
        Solution { bound: solution.objective.map(|value| if maximize { value + gap } else { value - gap }), ..solution }
    }

    /// Keeps only the solutions whose objective is this good or better.
    pub(crate) fn bound_objective(&mut self, bound: i64) {
        if let Some(goal) = self.goal.clone() {
            self.linear(goal.sum, if goal.maximize { Comparison::AtLeast } else { Comparison::AtMost }, bound);
        }
    }

    /// No solution costs less than this, by the domains and the limit alone.
    pub(crate) fn least_cost(&self) -> i64 {
        let Some(Goal { sum, maximize, limit }) = &self.goal else { return 0 };
        let sign = if *maximize { -1 } else { 1 };
        let least = |&(weight, variable): &(i64, Variable)| {
            self.domain(variable).iter().map(|value| sign * weight * value).min().unwrap_or(0)
        };
        let least = sign * sum.constant + sum.terms.iter().map(least).sum::<i64>();
        limit.map_or(least, |limit| least.max(sign * limit))
    }

    /// What is minimised: the objective, or its negative.
    pub(crate) fn cost(&self, solution: &Solution) -> i64 {
        solution.objective.unwrap_or(0) * if self.goal.as_ref().is_some_and(|goal| goal.maximize) { -1 } else { 1 }
    }

    /// The first fault in building the model.
    pub(crate) fn validate(&self) -> Result<()> {
        match self.fault.clone() {
            None => Ok(()),
            Some(Fault::Invalid(cause)) => Err(Error::Invalid(cause)),
            Some(Fault::TooLarge(cause)) => Err(Error::TooLarge(cause)),
        }
    }

    /// The model whose solutions are told apart by these variables alone. It serves the Python package, and is no part
    /// of the interface.
    #[doc(hidden)]
    pub fn __projected(&self, shown: &[Variable]) -> Self {
        let mut model = self.clone();
        if model.admits(shown) {
            for variable in &mut model.variables {
                variable.hidden = true;
            }
            for variable in shown {
                model.variables[variable.index()].hidden = false;
            }
        }
        model
    }

    /// The model with only the constraints at these places, and no objective.
    pub(crate) fn with_only(&self, kept: &[usize]) -> Self {
        let constraints = kept.iter().map(|&at| self.constraints[at].clone()).collect();
        let (variables, fault) = (self.variables.clone(), self.fault.clone());
        Self { id: self.id, variables, constraints, size: self.size, fault, ..Self::default() }
    }

    pub(crate) fn hides(&self) -> bool {
        self.variables.iter().any(|variable| variable.hidden)
    }

    fn owns(&self, variable: Variable) -> bool {
        variable.model == self.id && variable.index() < self.variables.len()
    }

    fn admits(&mut self, variables: &[Variable]) -> bool {
        if !variables.iter().all(|&variable| self.owns(variable)) {
            self.invalid("a variable belongs to another model".into());
        }
        self.fault.is_none()
    }

    fn checked_sum(&mut self, sum: Sum) -> Sum {
        let sum = sum.collected();
        if !self.admits(&sum.terms.iter().map(|term| term.1).collect::<Vec<_>>()) {
            return Sum::default();
        }
        let reach = |&(weight, variable): &(i64, Variable)| {
            let ends = [self.domain(variable).first(), self.domain(variable).last()];
            weight
                .saturating_abs()
                .saturating_mul(ends.into_iter().flatten().fold(1, |most, value| value.abs().max(most)))
        };
        let reach = sum.terms.iter().map(reach).fold(sum.constant.saturating_abs(), i64::saturating_add);
        self.check_magnitudes([if sum.saturated { i64::MAX } else { reach }]);
        sum
    }

    fn check_magnitudes(&mut self, numbers: impl IntoIterator<Item = i64>) {
        if numbers.into_iter().any(|number| !(-MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(&number)) {
            self.too_large("values, offsets and sums must stay within 2^61 of 0".into());
        }
    }

    fn invalid(&mut self, cause: String) {
        self.fault.get_or_insert(Fault::Invalid(cause));
    }

    fn too_large(&mut self, cause: String) {
        self.fault.get_or_insert(Fault::TooLarge(cause));
    }
}
