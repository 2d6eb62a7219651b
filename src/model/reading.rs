//! A number that is read off a solution, such as an output of a FlatZinc program. It is stored in variable maps.

use serde::{Deserialize, Serialize};

use super::{Comparison, Condition, Model, Sum, Test, Variable};

/// The constant plus the terms. The arithmetic wraps, since only the whole is known to be in range.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Reading {
    constant: i64,
    terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Term {
    weight: i64,
    /// Counted from 0.
    variable: usize,
    /// If there is such a range, the term is the weight where the value is in it, and 0 elsewhere.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    within: Option<(i64, i64)>,
}

impl Reading {
    pub(crate) fn new(constant: i64) -> Self {
        Self { constant, terms: Vec::new() }
    }

    pub(crate) fn add_value(&mut self, weight: i64, variable: Variable) {
        self.terms.push(Term { weight, variable: variable.index(), within: None });
    }

    /// Adds the weight where the condition holds.
    pub(crate) fn add_truth(&mut self, mut weight: i64, Condition { variable, test, holds }: Condition) {
        if !holds {
            self.constant = self.constant.wrapping_add(weight);
            weight = weight.wrapping_neg();
        }
        let within = match test {
            Test::Is(value) => (value, value),
            Test::AtMost(bound) => (i64::MIN, bound),
        };
        self.terms.push(Term { weight, variable: variable.index(), within: Some(within) });
    }

    pub(crate) fn fits(&self, variables: usize) -> bool {
        self.terms.iter().all(|term| term.variable < variables)
    }

    #[inline]
    pub(crate) fn value(&self, values: &[i64]) -> i64 {
        self.value_by(|variable| values[variable])
    }

    #[inline]
    fn value_by(&self, value: impl Fn(usize) -> i64) -> i64 {
        self.terms.iter().map(|term| term.value(value(term.variable))).fold(self.constant, i64::wrapping_add)
    }
}

impl Term {
    #[inline]
    fn value(&self, value: i64) -> i64 {
        self.weight.wrapping_mul(self.within.map_or(value, |(low, high)| (low..=high).contains(&value).into()))
    }
}

impl Model {
    /// Keeps only the solutions in which the reading compares so with this value. It may add variables.
    pub(crate) fn compare(&mut self, reading: &Reading, comparison: Comparison, value: i64) {
        let sum = self.sum_of(reading);
        self.linear(sum, comparison, value);
    }

    /// A variable that tells the reading's value and no more, with that value for each of its own. It is added if the model
    /// has none, unless it would have more than so many values.
    pub(crate) fn variable_for(&mut self, name: &str, reading: &Reading, most: usize) -> Option<(Variable, Vec<i64>)> {
        let first = reading.terms.first().map(|term| term.variable);
        let values: Vec<i64> = match first.filter(|&first| reading.terms.iter().all(|term| term.variable == first)) {
            Some(only) => {
                let domain = self.variables[only].values().iter();
                let values: Vec<i64> = domain.map(|&value| reading.value_by(|_| value)).collect();
                if values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b) {
                    return Some((self.variable(only), values));
                }
                values
            }
            None => {
                let (mut least, mut greatest) = (reading.constant, reading.constant);
                for term in &reading.terms {
                    let values = self.variables[term.variable].values().iter().map(|&value| term.value(value));
                    least = least.checked_add(values.clone().min().unwrap_or(0))?;
                    greatest = greatest.checked_add(values.max().unwrap_or(0))?;
                }
                (greatest.abs_diff(least) < most as u64).then(|| (least..=greatest).collect())?
            }
        };
        let variable = self.int(name, values);
        if first.is_some() {
            let sum = self.sum_of(reading);
            self.linear(sum, Comparison::Equal, variable);
        }
        Some((variable, self.domain(variable).to_vec()))
    }

    fn sum_of(&mut self, reading: &Reading) -> Sum {
        let mut sum = Sum::from(reading.constant);
        for &Term { weight, variable, within } in &reading.terms {
            let mut factor = self.variable(variable);
            if let Some((low, high)) = within {
                let bounds = [factor.at_least(low), factor.at_most(high)];
                factor = self.bool("within");
                self.clause([!factor, bounds[0]]);
                self.clause([!factor, bounds[1]]);
                self.clause([factor.into(), !bounds[0], !bounds[1]]);
            }
            sum = sum + factor * weight;
        }
        sum
    }
}
