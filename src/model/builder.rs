//! The model, and its variables. The first fault is kept, and ends every later use.

use std::ops::{Bound, RangeBounds};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::domain::VariableData;
use super::{Comparison, Condition, Constraint, INFINITY, Interval, MAX_MAGNITUDE, Operation, Ranges, Sum, Variable};
use crate::cnf::{Tier, unknown_name};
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
    pub(super) fn listed(&mut self, variable: Variable, values: impl FnOnce() -> Ranges) -> Variable {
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

    /// The variable that has this name. Fails if none has, or if several have.
    pub fn variable_named(&self, name: &str) -> Result<Variable> {
        let mut bearers = self.variables().filter(|&variable| self.name(variable) == Some(name));
        match (bearers.next(), bearers.next()) {
            (Some(variable), None) => Ok(variable),
            (Some(_), Some(_)) => Err(Error::Invalid(format!("several variables are named {name:?}"))),
            (None, _) => Err(unknown_name(name, self.variables.iter().map(|data| &data.name[..]))),
        }
    }

    /// A copy in which these conditions hold too.
    pub fn assuming(&self, conditions: impl IntoIterator<Item = impl Into<Condition>>) -> Self {
        let mut model = self.clone();
        for condition in conditions {
            model.clause([condition]);
        }
        model
    }

    /// A copy whose solutions are told apart by these variables alone. Those that it lists or draws have values for no
    /// other variable, and none for the objective.
    ///
    /// ```
    /// use ternsat::{Comparison, Model, Options};
    ///
    /// let mut model = Model::new();
    /// let [x, y] = ["x", "y"].map(|name| model.int(name, 1..=4));
    /// model.linear(x, Comparison::Less, y);
    /// let narrowed = model.assuming([y.is_not(4)]).projected(&[model.variable_named("x")?]);
    /// assert_eq!(narrowed.count(&Options::new())?, 2u32.into());
    /// assert_eq!(narrowed.sample(1, &Options::new())?[0].get(y), None);
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn projected(&self, shown: &[Variable]) -> Self {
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

    /// The number of constraints. It serves the Python package, and is no part of the interface.
    #[doc(hidden)]
    pub fn __constraints(&self) -> usize {
        self.constraints.len()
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
        let size =
            |sum: &Sum| sum.terms.iter().map(|term| self.variables[term.1.index()].size).fold(1, u64::saturating_mul);
        let is_large = |constraint: &Constraint| matches!(constraint, Constraint::Arithmetic(_, operands) if Operation::is_large([size(&operands[0]), size(&operands[1])]));
        self.variables.iter().any(|variable| variable.is_wide) || self.constraints.iter().any(is_large)
    }

    /// Whether it has a sum to bound or to optimise, or anything that the encodings do not know.
    pub(crate) fn gains_by_propagators(&self) -> bool {
        let has_sum = self.constraints.iter().any(|constraint| matches!(constraint, Constraint::Linear(_)));
        let optimizes_sum = self.goal.as_ref().is_some_and(|goal| goal.sum.terms.len() > 1);
        self.suits_propagators || optimizes_sum || has_sum || !self.is_encodable()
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

    pub(super) fn check_magnitudes(&mut self, numbers: impl IntoIterator<Item = i64>) {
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
