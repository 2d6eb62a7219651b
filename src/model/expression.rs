//! What constraints are made of: variables, conditions on one variable, and weighted sums.

use std::ops::{Add, Mul, Neg, Not, Sub};

/// A variable of one [`Model`](super::Model). A Boolean variable is one whose values are 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable {
    /// Tells models apart, so that a variable cannot be used in the wrong one.
    pub(crate) model: u32,
    pub(crate) number: u32,
}

impl Variable {
    pub(crate) fn index(self) -> usize {
        self.number as usize
    }

    /// It serves the Python package, and is no part of the interface.
    #[doc(hidden)]
    pub fn __number(self) -> usize {
        self.index()
    }

    /// The condition that the variable has this value.
    pub fn is(self, value: i64) -> Condition {
        Condition { variable: self, test: Test::Is(value), holds: true }
    }

    /// The condition that the variable has any other value.
    pub fn is_not(self, value: i64) -> Condition {
        !self.is(value)
    }

    /// The condition that the variable has this value or a smaller one.
    pub fn at_most(self, value: i64) -> Condition {
        Condition { variable: self, test: Test::AtMost(value), holds: true }
    }

    /// The condition that the variable has this value or a larger one.
    pub fn at_least(self, value: i64) -> Condition {
        !self.at_most(value.saturating_sub(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Is(i64),
    AtMost(i64),
}

/// A statement about one variable, such as `x.is(3)`; `!` negates it.
///
/// A variable by itself is the condition that it is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub(crate) variable: Variable,
    pub(crate) test: Test,
    /// Whether the test is to succeed or to fail.
    pub(crate) holds: bool,
}

impl Condition {
    pub(crate) fn is_met_by(self, value: i64) -> bool {
        self.holds
            == match self.test {
                Test::Is(wanted) => value == wanted,
                Test::AtMost(bound) => value <= bound,
            }
    }
}

impl From<Variable> for Condition {
    fn from(variable: Variable) -> Self {
        variable.is_not(0)
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl Not for Variable {
    type Output = Condition;

    fn not(self) -> Condition {
        self.is(0)
    }
}

/// How a sum is to compare with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `<`
    Less,
    /// `≤`
    AtMost,
    /// `=`
    Equal,
    /// `≠`
    NotEqual,
    /// `≥`
    AtLeast,
    /// `>`
    Greater,
}

impl Comparison {
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
        }
    }
}

/// A weighted sum of variables and a constant, made with `+`, `-` and `*`, or by summing an iterator.
///
/// Numbers saturate while a sum is built, and a model refuses a sum that comes near that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub(crate) terms: Vec<(i64, Variable)>,
    pub(crate) constant: i64,
    /// Whether a number has overflowed.
    pub(crate) saturated: bool,
}

impl Sum {
    fn checked(&mut self, result: Option<i64>) -> i64 {
        self.saturated |= result.is_none();
        result.unwrap_or(i64::MAX)
    }

    /// The same sum with each variable once, and none with weight 0.
    pub(crate) fn collected(mut self) -> Self {
        let mut terms = std::mem::take(&mut self.terms);
        let mut places = hashbrown::HashMap::new();
        for (weight, variable) in terms.drain(..) {
            let place = *places.entry(variable).or_insert(self.terms.len());
            if place == self.terms.len() {
                self.terms.push((0, variable));
            }
            self.terms[place].0 = self.checked(self.terms[place].0.checked_add(weight));
        }
        self.terms.retain(|&(weight, _)| weight != 0);
        self
    }

    /// Terms without bounds can take it past 64 bits.
    pub(super) fn exact_value(&self, values: &[i64]) -> i128 {
        let term = |&(weight, variable): &(i64, Variable)| i128::from(weight) * i128::from(values[variable.index()]);
        self.terms.iter().map(term).fold(self.constant.into(), i128::saturating_add)
    }

    pub(crate) fn value(&self, values: &[i64]) -> i64 {
        self.exact_value(values) as i64
    }

    /// The variable, if that is all there is to it.
    pub(crate) fn as_variable(&self) -> Option<Variable> {
        if let ([(1, variable)], 0) = (&self.terms[..], self.constant) { Some(*variable) } else { None }
    }
}

impl From<Variable> for Sum {
    fn from(variable: Variable) -> Self {
        Self { terms: vec![(1, variable)], ..Self::default() }
    }
}

impl From<i64> for Sum {
    fn from(constant: i64) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl<T: Into<Sum>> Add<T> for Sum {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.terms.extend(other.terms);
        self.constant = self.checked(self.constant.checked_add(other.constant));
        self.saturated = self.saturated || other.saturated;
        self
    }
}

impl Mul<i64> for Sum {
    type Output = Self;

    fn mul(mut self, factor: i64) -> Self {
        (0..self.terms.len()).for_each(|at| self.terms[at].0 = self.checked(self.terms[at].0.checked_mul(factor)));
        self.constant = self.checked(self.constant.checked_mul(factor));
        self
    }
}

impl Neg for Sum {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

impl<T: Into<Sum>> Sub<T> for Sum {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl<T: Into<Sum>> Add<T> for Variable {
    type Output = Sum;

    fn add(self, other: T) -> Sum {
        Sum::from(self) + other
    }
}

impl<T: Into<Sum>> Sub<T> for Variable {
    type Output = Sum;

    fn sub(self, other: T) -> Sum {
        Sum::from(self) - other
    }
}

impl Mul<i64> for Variable {
    type Output = Sum;

    fn mul(self, factor: i64) -> Sum {
        Sum::from(self) * factor
    }
}

impl Mul<Variable> for i64 {
    type Output = Sum;

    fn mul(self, variable: Variable) -> Sum {
        variable * self
    }
}

impl<T: Into<Sum>> std::iter::Sum<T> for Sum {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
