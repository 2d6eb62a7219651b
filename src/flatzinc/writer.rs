//! Writes to a model in terms of sums and truths, of which any may be constant.
//!
//! A sum may name a *flag*: a stand-in for a condition such as `x = 3`, which becomes a variable only if it has to.
//! Every variable that is made here follows from those that it is made for, so none adds a solution.

use std::ops::Not;

use hashbrown::{HashMap, HashSet};

use super::Ranges;
use crate::model::{Condition, Model, Reading, Solution, Sum, Test, Variable};

/// The owner of the flags, which no model is.
const NO_MODEL: u32 = u32::MAX;
const MAX_CONSTRAINTS: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Truth {
    Known(bool),
    If(Condition),
}

pub(super) const TRUE: Truth = Truth::Known(true);
pub(super) const FALSE: Truth = Truth::Known(false);

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Known(truth) => Self::Known(!truth),
            Self::If(condition) => Self::If(!condition),
        }
    }
}

impl Truth {
    pub(super) fn holds_in(self, solution: &Solution) -> bool {
        matches!(self, Self::If(condition) if solution.holds(condition)) || self == TRUE
    }
}

/// What must hold for a statement to be true, and what for it to be false.
#[derive(Clone, Copy)]
pub(super) struct Guards {
    pub(super) true_if: Truth,
    pub(super) false_if: Truth,
}

impl Guards {
    pub(super) fn only(true_if: Truth) -> Self {
        Self { true_if, false_if: FALSE }
    }

    pub(super) fn exactly(truth: Truth) -> Self {
        Self { true_if: truth, false_if: !truth }
    }
}

impl Not for Guards {
    type Output = Self;

    fn not(self) -> Self {
        Self { true_if: self.false_if, false_if: self.true_if }
    }
}

#[derive(Default)]
pub(super) struct Writer {
    pub(super) model: Model,
    /// Each flag's condition, and its variable if it has needed one.
    flags: Vec<(Condition, Option<Variable>)>,
    flag_numbers: HashMap<(Variable, bool, i64), u32>,
    /// Whether the variables that are made from now on are hidden.
    pub(super) hiding: bool,
    /// An integer with more values than this is spelt in binary digits.
    pub(super) widest: u64,
    /// The variables of which some rule asks for single values, and not only for bounds.
    pub(super) by_value: HashSet<Variable>,
    /// The pairs of values that have been gone through for tables.
    pub(super) tabulated: usize,
}

impl Writer {
    /// Fails with the reason if the model has a fault, or has grown too large.
    pub(super) fn check(&self) -> Result<(), String> {
        if self.model.constraints.len() > MAX_CONSTRAINTS || self.tabulated > 10 * MAX_CONSTRAINTS {
            return Err(format!(
                "by here the model is too large: it can have {MAX_CONSTRAINTS} clauses and other constraints"
            ));
        }
        self.model.validate().map_err(|error| error.to_string())
    }

    pub(super) fn variable(&mut self, name: &str, values: impl IntoIterator<Item = i64>) -> Variable {
        let variable = self.model.int(name, values);
        self.model.variables[variable.index()].hidden = self.hiding;
        variable
    }

    pub(super) fn fresh_truth(&mut self, name: &str) -> Truth {
        Truth::If(self.variable(name, [0, 1]).is(1))
    }

    /// An integer with these values, of which there must be some: a constant, a variable, or a sum of binary digits.
    pub(super) fn integer(&mut self, name: &str, domain: &Ranges, may_be_wide: bool) -> Sum {
        let (low, high) = domain.ends().unwrap_or_default();
        if low == high {
            return low.into();
        }
        if domain.size() <= self.widest || !may_be_wide {
            return self.variable(name, domain.values()).into();
        }
        let number = self.digits(name, low, high);
        self.within(&number, domain, Guards::only(TRUE));
        number
    }

    /// `low` plus as many new binary digits as reach `high`.
    pub(super) fn digits(&mut self, name: &str, low: i64, high: i64) -> Sum {
        let places = 0..(64 - high.abs_diff(low).leading_zeros()).min(63);
        places.map(|place| self.variable(&format!("{name} bit {place}"), [0, 1]) * (1 << place)).sum::<Sum>() + low
    }

    pub(super) fn condition_of(&self, flag: Variable) -> Option<Condition> {
        (flag.model == NO_MODEL).then(|| self.flags[flag.index()].0)
    }

    pub(super) fn values(&self, variable: Variable) -> &[i64] {
        if variable.model == NO_MODEL { &[0, 1] } else { self.model.domain(variable) }
    }

    pub(super) fn ends(&self, sum: &Sum) -> (i128, i128) {
        sum.terms.iter().fold(
            (sum.constant.into(), sum.constant.into()),
            |(low, high): (i128, i128), &(weight, variable)| {
                let values = self.values(variable);
                let [a, b] =
                    [values.first(), values.last()].map(|end| i128::from(weight) * i128::from(*end.unwrap_or(&0)));
                (low.saturating_add(a.min(b)), high.saturating_add(a.max(b)))
            },
        )
    }

    /// Each value of a sum of at most one term, and that it has that value; `None` for a longer sum.
    pub(super) fn cases(&self, sum: &Sum) -> Option<Vec<(i64, Truth)>> {
        match sum.terms[..] {
            [] => Some(vec![(sum.constant, TRUE)]),
            [(weight, variable)] => {
                let case = |&value: &i64| {
                    (weight.saturating_mul(value).saturating_add(sum.constant), self.is(variable, value.into()))
                };
                Some(self.values(variable).iter().map(case).collect())
            }
            _ => None,
        }
    }

    /// The number of `cases`, and a huge one if there are none.
    pub(super) fn breadth(&self, sum: &Sum) -> usize {
        match sum.terms[..] {
            [] => 1,
            [(_, variable)] => self.values(variable).len(),
            _ => usize::MAX,
        }
    }

    pub(super) fn is(&self, variable: Variable, value: i128) -> Truth {
        let values = self.values(variable);
        match (values.binary_search_by_key(&value, |&value| value.into()), self.condition_of(variable)) {
            (Err(_), _) => FALSE,
            (Ok(place), Some(condition)) => Truth::If(if place == 1 { condition } else { !condition }),
            (Ok(0), None) if values.len() == 2 => Truth::If(variable.is_not(values[1])),
            (Ok(place), None) => Truth::If(variable.is(values[place])),
        }
    }

    pub(super) fn at_most(&self, variable: Variable, bound: i128) -> Truth {
        let values = self.values(variable);
        match values.partition_point(|&value| i128::from(value) <= bound) {
            0 => FALSE,
            count if count == values.len() => TRUE,
            _ if values.len() == 2 => self.is(variable, values[0].into()),
            count => Truth::If(variable.at_most(values[count - 1])),
        }
    }

    /// 1 where it holds, and 0 elsewhere.
    pub(super) fn indicator(&mut self, truth: Truth) -> Sum {
        let Truth::If(condition) = truth else { return i64::from(truth == TRUE).into() };
        if !condition.holds {
            return Sum::from(1) - self.indicator(!truth);
        }
        let key = match condition.test {
            Test::Is(1) if self.values(condition.variable) == [0, 1] => return condition.variable.into(),
            Test::Is(value) => (condition.variable, true, value),
            Test::AtMost(bound) => (condition.variable, false, bound),
        };
        let number = *self.flag_numbers.entry(key).or_insert_with(|| {
            self.flags.push((condition, None));
            self.flags.len() as u32 - 1
        });
        Variable { model: NO_MODEL, number }.into()
    }

    /// The same sum with a variable for each flag.
    pub(super) fn real(&mut self, mut sum: Sum) -> Sum {
        for (_, flag) in sum.terms.iter_mut().filter(|(_, variable)| variable.model == NO_MODEL) {
            let (condition, made) = self.flags[flag.index()];
            let variable = made.unwrap_or_else(|| {
                let variable = self.variable("flag", [0, 1]);
                self.tie(Truth::If(condition), Guards::exactly(Truth::If(variable.is(1))));
                variable
            });
            self.flags[flag.index()].1 = Some(variable);
            *flag = variable;
        }
        sum
    }

    /// A sum as what is needed to find its value in a solution.
    pub(super) fn reading(&self, sum: &Sum) -> Reading {
        let mut reading = Reading::new(sum.constant);
        for &(weight, variable) in &sum.terms {
            match self.condition_of(variable) {
                Some(condition) => reading.add_truth(weight, condition),
                None => reading.add_value(weight, variable),
            }
        }
        reading
    }

    pub(super) fn clause(&mut self, truths: impl IntoIterator<Item = Truth>) {
        if let Some(conditions) = open(truths) {
            self.model.clause(conditions);
        }
    }

    pub(super) fn tie(&mut self, truth: Truth, guards: Guards) {
        self.any(&[truth], guards);
    }

    /// The statement is that one of these holds.
    pub(super) fn any(&mut self, truths: &[Truth], guards: Guards) {
        self.clause(truths.iter().copied().chain([!guards.true_if]));
        truths.iter().for_each(|&truth| self.clause([!truth, !guards.false_if]));
    }

    /// The statement is that each clause holds.
    pub(super) fn all(&mut self, clauses: &[Vec<Truth>], guards: Guards) {
        clauses.iter().for_each(|clause| self.any(clause, Guards::only(guards.true_if)));
        if guards.false_if != FALSE {
            let failures: Vec<Truth> = clauses.iter().map(|clause| !self.or(clause)).collect();
            self.any(&failures, Guards::only(guards.false_if));
        }
    }

    pub(super) fn or(&mut self, truths: &[Truth]) -> Truth {
        match open(truths.iter().copied()).as_deref() {
            None => TRUE,
            Some([]) => FALSE,
            Some([only]) => Truth::If(*only),
            Some(_) => {
                let gate = self.fresh_truth("or");
                self.any(truths, Guards::exactly(gate));
                gate
            }
        }
    }

    pub(super) fn and(&mut self, a: Truth, b: Truth) -> Truth {
        !self.or(&[!a, !b])
    }
}

/// The truths that are not known; `None` if one is known to hold.
fn open(truths: impl IntoIterator<Item = Truth>) -> Option<Vec<Condition>> {
    let conditions = truths.into_iter().filter(|&truth| truth != FALSE);
    conditions.map(|truth| if let Truth::If(condition) = truth { Some(condition) } else { None }).collect()
}
