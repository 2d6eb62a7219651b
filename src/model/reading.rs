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
        let term = |&Term { weight, variable, within }: &Term| {
            let value = values[variable];
            weight.wrapping_mul(within.map_or(value, |(low, high)| (low..=high).contains(&value).into()))
        };
        self.terms.iter().map(term).fold(self.constant, i64::wrapping_add)
    }
}

impl Model {
    /// Keeps only the solutions in which the reading has this value. It may add variables.
    pub(crate) fn pin(&mut self, reading: &Reading, value: i64) {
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
        self.linear(sum, Comparison::Equal, value);
    }
}
