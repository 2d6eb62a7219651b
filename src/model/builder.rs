//! The model, and the methods that build it. The first fault is kept, and ends every later use.

use std::ops::{Bound, RangeBounds};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::domain::VariableData;
use super::{
    Comparison, Condition, Constraint, INFINITY, Interval, Linear, MAX_MAGNITUDE, Operation, Ranges, Sum, Table, Variable,
};
use crate::cnf::Tier;
use crate::error::{Error, Result};

/// An interval with more values than this is wide.
const MAX_NARROW: u64 = 1 << 16;
/// What a sum reaches if a variable has no bound: so much that the other terms cannot make up for it.
const ENDLESS_SUM: i128 = 1 << 100;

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
    pub(super) id: u32,
    pub(crate) variables: Vec<VariableData>,
    pub(crate) constraints: Vec<Constraint>,
    /// Constraints that follow from the others.
    pub(crate) implied: Vec<Constraint>,
    pub(crate) goal: Option<Goal>,
    /// Variables that a complete search should decide before all others.
    pub(crate) leading: Vec<Variable>,
    /// The order of decisions that the modeller has asked for in the search for one solution.
    pub(crate) guide: Vec<Tier<Decision>>,
    /// Whether the constraints have been given the forms that suit the propagators.
    pub(crate) suits_propagators: bool,
    /// Values in all domains but the wide ones.
    size: usize,
    fault: Option<Fault>,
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
            suits_propagators: false,
            size: 0,
            fault: None,
        }
    }
}

impl Model {
    /// The most values that all listed domains together can hold, and the most pairs that a predicate is asked about.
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
            self.too_many_values(&name);
            domain = Vec::new();
        }
        self.check_magnitudes(domain.iter().copied());
        domain.retain(|value| value.unsigned_abs() <= MAX_MAGNITUDE as u64);
        self.declare(name, Ranges::of_values(domain), false)
    }

    /// Adds a variable with all values in a range, however many they are. Either end may be left open.
    ///
    /// ```
    /// use ternsat::{Comparison, Model, Options};
    ///
    /// let mut model = Model::new();
    /// let (small, large) = (model.interval("small", 0..=50_000), model.interval("large", 0..));
    /// model.linear(3 * small + 5 * large, Comparison::AtLeast, 1_000_000);
    /// model.minimize(4 * small + 7 * large);
    /// assert_eq!(model.solve(&Options::new())?.and_then(|best| best.objective()), Some(1_390_000));
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn interval(&mut self, name: impl Into<String>, range: impl RangeBounds<i64>) -> Variable {
        let mut end = |bound: Bound<&i64>, inwards: i64| {
            let end = match bound {
                Bound::Included(&end) => end,
                Bound::Excluded(end) => end.saturating_add(inwards),
                Bound::Unbounded => return -inwards * INFINITY,
            };
            self.check_magnitudes([end]);
            end
        };
        let domain = Ranges::new([(end(range.start_bound(), 1), end(range.end_bound(), -1))]);
        self.declare_any(name.into(), domain)
    }

    /// The variable is wide if it has many values, or the model has no room to list them.
    pub(crate) fn declare_any(&mut self, name: String, domain: Ranges) -> Variable {
        let is_wide = domain.size() > MAX_NARROW || !self.has_room_for(&domain);
        self.declare(name, domain, is_wide)
    }

    pub(crate) fn has_room_for(&self, domain: &Ranges) -> bool {
        domain.is_bounded() && domain.size() <= (Self::MAX_VALUES - self.size) as u64
    }

    pub(crate) fn declare(&mut self, name: String, mut domain: Ranges, is_wide: bool) -> Variable {
        if !is_wide && !self.has_room_for(&domain) {
            self.too_many_values(&name);
            domain = Ranges::default();
        }
        let ends = domain.ends().into_iter().flat_map(|(low, high)| [low, high]);
        self.check_magnitudes(ends.filter(|end| end.abs() < INFINITY));
        self.size += if is_wide { 0 } else { domain.size() as usize };
        self.variables.push(VariableData::new(name, domain, is_wide));
        self.variable(self.variables.len() - 1)
    }

    fn too_many_values(&mut self, name: &str) {
        self.too_large(format!("with variable `{name}` the domains hold more than {} values", Self::MAX_VALUES));
    }

    /// The variable, or if it is wide, a listed one that equals it and has only these values.
    fn listed(&mut self, variable: Variable, values: impl FnOnce() -> Ranges) -> Variable {
        if !self.admits(&[variable]) || !self.variables[variable.index()].is_wide {
            return variable;
        }
        let VariableData { name, domain, hidden, .. } = self.variables[variable.index()].clone();
        let copy = self.declare(name, domain.intersection(&values()), false);
        self.variables[copy.index()].hidden = hidden;
        self.linear(copy, Comparison::Equal, variable);
        copy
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
        if xs.size().saturating_mul(ys.size()).max(xs.size()) > Self::MAX_VALUES as u64 {
            return self.too_large(format!("a predicate can be asked about at most {} pairs", Self::MAX_VALUES));
        }
        let pairs = xs.values().flat_map(|a| ys.values().map(move |b| [a, b]));
        let (passed, failed): (Vec<[i64; 2]>, Vec<[i64; 2]>) = pairs.partition(|&[a, b]| test(a, b));
        if passed.len() <= failed.len() { self.allowed(&[x, y], passed) } else { self.forbidden(&[x, y], failed) }
    }

    fn table(&mut self, variables: &[Variable], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>, allowed: bool) {
        if !self.admits(variables) {
            return;
        }
        if variables.iter().any(|variable| self.variables[variable.index()].is_wide) {
            let tuples = tuples.into_iter().take(Self::MAX_VALUES + 1).map(|tuple| tuple.as_ref().to_vec());
            return self.wide_table(variables, &tuples.collect::<Vec<_>>(), allowed);
        }
        self.listed_table(variables, tuples, allowed);
    }

    fn wide_table(&mut self, variables: &[Variable], tuples: &[Vec<i64>], allowed: bool) {
        if !allowed && tuples.iter().all(|tuple| tuple.len() == variables.len()) {
            for tuple in tuples {
                self.clause(variables.iter().zip(tuple).map(|(variable, &value)| variable.is_not(value)));
            }
            return;
        }
        let column = |at: usize| {
            let values = tuples.iter().filter_map(|tuple| tuple.get(at).copied());
            Ranges::of_values(values.filter(|value| value.unsigned_abs() <= MAX_MAGNITUDE as u64))
        };
        let listed: Vec<Variable> = (0..variables.len()).map(|at| self.listed(variables[at], || column(at))).collect();
        self.listed_table(&listed, tuples, allowed);
    }

    fn listed_table(&mut self, variables: &[Variable], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>, allowed: bool) {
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

    /// The values of a variable that is not wide.
    pub(crate) fn domain(&self, variable: Variable) -> &[i64] {
        self.variables[variable.index()].values()
    }

    /// The least and the greatest value that a sum can have by the domains.
    pub(crate) fn ends(&self, sum: &Sum) -> Interval {
        Self::ends_by(sum, |variable| &self.variables[variable.index()].domain)
    }

    pub(crate) fn ends_by<'a>(sum: &Sum, domain: impl Fn(Variable) -> &'a Ranges) -> Interval {
        let (mut low, mut high) = (i128::from(sum.constant), i128::from(sum.constant));
        for &(weight, variable) in &sum.terms {
            let term = |end: i64| match end.abs() {
                INFINITY => ENDLESS_SUM * i128::from(weight.signum() * end.signum()),
                _ => i128::from(weight) * i128::from(end),
            };
            let (first, last) = domain(variable).ends().unwrap_or_default();
            low = low.saturating_add(term(first).min(term(last)));
            high = high.saturating_add(term(first).max(term(last)));
        }
        (low, high)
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

    /// The variable with this number. It serves the Python package, and is no part of the interface.
    #[doc(hidden)]
    pub fn __variable(&self, number: usize) -> Option<Variable> {
        (number < self.variables.len()).then(|| self.variable(number))
    }

    /// Makes a change, or if that has a fault, none. It serves the Python package, and is no part of the interface.
    #[doc(hidden)]
    pub fn __attempt<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> Result<T> {
        let (variables, constraints, implied) = (self.variables.len(), self.constraints.len(), self.implied.len());
        let size = self.size;
        let changed = change(self);
        self.validate().map(|()| changed).inspect_err(|_| {
            self.variables.truncate(variables);
            self.constraints.truncate(constraints);
            self.implied.truncate(implied);
            self.size = size;
            self.fault = None;
        })
    }

    /// The model with only the constraints at these places, and no objective.
    pub(crate) fn with_only(&self, kept: &[usize]) -> Self {
        let constraints = kept.iter().map(|&at| self.constraints[at].clone()).collect();
        let (variables, fault) = (self.variables.clone(), self.fault.clone());
        Self { id: self.id, variables, constraints, size: self.size, fault, ..Self::default() }
    }

    /// Whether the encodings can take it as it is.
    pub(crate) fn is_encodable(&self) -> bool {
        self.variables.iter().all(|variable| !variable.is_wide)
            && self.constraints.iter().chain(&self.implied).all(Constraint::is_encodable)
    }

    /// Whether clauses would have to spell some number in binary digits.
    pub(crate) fn is_wide(&self) -> bool {
        let size = |sum: &Sum| sum.terms.iter().map(|term| self.variables[term.1.index()].size).fold(1, u64::saturating_mul);
        let is_large = |constraint: &Constraint| {
            matches!(constraint, Constraint::Arithmetic(_, operands) if Operation::is_large([size(&operands[0]), size(&operands[1])]))
        };
        self.variables.iter().any(|variable| variable.is_wide) || self.constraints.iter().any(is_large)
    }

    /// Whether it has a sum to bound or to optimise, or anything that the encodings do not know.
    pub(crate) fn gains_by_propagators(&self) -> bool {
        let has_sum = self.constraints.iter().any(|constraint| matches!(constraint, Constraint::Linear(_)));
        self.suits_propagators || self.goal.is_some() || has_sum || !self.is_encodable()
    }

    pub(crate) fn hides(&self) -> bool {
        self.variables.iter().any(|variable| variable.hidden)
    }

    fn owns(&self, variable: Variable) -> bool {
        variable.model == self.id && variable.index() < self.variables.len()
    }

    pub(crate) fn admits(&mut self, variables: &[Variable]) -> bool {
        if !variables.iter().all(|&variable| self.owns(variable)) {
            self.invalid("a variable belongs to another model".into());
        }
        self.fault.is_none()
    }

    pub(crate) fn checked_sum(&mut self, sum: Sum) -> Sum {
        let sum = sum.collected();
        if !self.admits(&sum.terms.iter().map(|term| term.1).collect::<Vec<_>>()) {
            return Sum::default();
        }
        let reach = |&(weight, variable): &(i64, Variable)| {
            let (low, high) = self.variables[variable.index()].domain.ends().unwrap_or_default();
            let ends = [low, high].into_iter().map(i64::abs).filter(|&end| end < INFINITY);
            weight.saturating_abs().saturating_mul(ends.fold(1, i64::max))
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

    pub(crate) fn invalid(&mut self, cause: String) {
        self.fault.get_or_insert(Fault::Invalid(cause));
    }

    pub(crate) fn too_large(&mut self, cause: String) {
        self.fault.get_or_insert(Fault::TooLarge(cause));
    }
}
