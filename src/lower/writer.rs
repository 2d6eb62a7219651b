//! Writes to a model in terms of sums and truths, of which any may be constant.
//!
//! A sum may name a *flag*: a stand-in for a condition such as `x = 3`, which becomes a variable only if it has to.
//! Every variable that is made here follows from those that it is made for, so none adds a solution.

use std::ops::Not;
use std::sync::LazyLock;

use hashbrown::{HashMap, HashSet};

use crate::model::{Condition, Interval, Model, Ranges, Reading, Solution, Sum, Test, Variable, narrowed};

/// The owner of the flags, which no model is.
const NO_MODEL: u32 = u32::MAX;
const MAX_CONSTRAINTS: usize = 10_000_000;

static BOOLEAN: LazyLock<Ranges> = LazyLock::new(|| Ranges::between(0, 1));

/// What a model is written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    #[default]
    Clauses,
    Propagators,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Truth {
    Known(bool),
    If(Condition),
}

pub(crate) const TRUE: Truth = Truth::Known(true);
pub(crate) const FALSE: Truth = Truth::Known(false);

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
    pub(crate) fn holds_in(self, solution: &Solution) -> bool {
        matches!(self, Self::If(condition) if solution.holds(condition)) || self == TRUE
    }
}

/// What must hold for a statement to be true, and what for it to be false.
#[derive(Clone, Copy)]
pub(crate) struct Guards {
    pub(crate) true_if: Truth,
    pub(crate) false_if: Truth,
}

impl Guards {
    pub(crate) fn only(true_if: Truth) -> Self {
        Self { true_if, false_if: FALSE }
    }

    pub(crate) fn exactly(truth: Truth) -> Self {
        Self { true_if: truth, false_if: !truth }
    }
}

impl Not for Guards {
    type Output = Self;

    fn not(self) -> Self {
        Self { true_if: self.false_if, false_if: self.true_if }
    }
}

pub(crate) struct Writer {
    pub(crate) model: Model,
    pub(crate) form: Form,
    /// Each flag's condition, and its variable if it has needed one.
    flags: Vec<(Condition, Option<Variable>)>,
    flag_numbers: HashMap<(Variable, bool, i64), u32>,
    /// Whether the variables that are made from now on are hidden.
    pub(crate) hiding: bool,
    /// An integer with more values than this is wide.
    widest: u64,
    /// The variables of which some rule asks for single values, and not only for bounds.
    pub(crate) by_value: HashSet<Variable>,
    /// The pairs of values that have been gone through for tables.
    pub(super) tabulated: usize,
}

impl Writer {
    /// The most values that are worth a Boolean variable each.
    pub(crate) const WIDEST: u64 = 1 << 16;

    pub(crate) fn new(model: Model, form: Form, widest: u64) -> Self {
        Self {
            model,
            form,
            flags: Vec::new(),
            flag_numbers: HashMap::new(),
            hiding: false,
            widest,
            by_value: HashSet::new(),
            tabulated: 0,
        }
    }

    /// Fails with the reason if the model has a fault, or has grown too large.
    pub(crate) fn check(&self) -> Result<(), String> {
        if self.model.constraints.len() > MAX_CONSTRAINTS || self.tabulated > 10 * MAX_CONSTRAINTS {
            return Err(format!(
                "by here the model is too large: it can have {MAX_CONSTRAINTS} clauses and other constraints"
            ));
        }
        self.model.validate().map_err(|error| error.to_string())
    }

    pub(crate) fn variable(&mut self, name: &str, values: impl IntoIterator<Item = i64>) -> Variable {
        self.declare(name, Ranges::of_values(values), false)
    }

    pub(super) fn declare(&mut self, name: &str, domain: Ranges, is_wide: bool) -> Variable {
        let variable = self.model.declare(name.into(), domain, is_wide);
        self.model.variables[variable.index()].hidden = self.hiding;
        variable
    }

    pub(crate) fn fresh_truth(&mut self, name: &str) -> Truth {
        Truth::If(self.variable(name, [0, 1]).is(1))
    }

    /// An integer with these values, of which there must be some: a constant, a variable, or a sum of binary digits.
    pub(crate) fn integer(&mut self, name: &str, domain: &Ranges, may_be_wide: bool) -> Sum {
        let (low, high) = domain.ends().unwrap_or_default();
        if low == high {
            return low.into();
        }
        let is_wide = may_be_wide && domain.size() > self.widest;
        if self.form == Form::Propagators {
            return self
                .declare(name, domain.clone(), is_wide || may_be_wide && !self.model.has_room_for(domain))
                .into();
        }
        if !is_wide {
            return self.declare(name, domain.clone(), false).into();
        }
        let number = self.digits(name, low, high);
        self.within(&number, domain, Guards::only(TRUE));
        number
    }

    /// `low` plus as many new binary digits as reach `high`.
    pub(crate) fn digits(&mut self, name: &str, low: i64, high: i64) -> Sum {
        let places = 0..(64 - high.abs_diff(low).leading_zeros()).min(63);
        places.map(|place| self.variable(&format!("{name} bit {place}"), [0, 1]) * (1 << place)).sum::<Sum>() + low
    }

    pub(crate) fn condition_of(&self, flag: Variable) -> Option<Condition> {
        (flag.model == NO_MODEL).then(|| self.flags[flag.index()].0)
    }

    pub(crate) fn domain(&self, variable: Variable) -> &Ranges {
        if variable.model == NO_MODEL { &BOOLEAN } else { &self.model.variables[variable.index()].domain }
    }

    /// The number of a variable's values; a huge one if it is wide.
    pub(crate) fn size_of(&self, variable: Variable) -> usize {
        match (variable.model != NO_MODEL).then(|| &self.model.variables[variable.index()]) {
            None => 2,
            Some(data) if data.is_wide => usize::MAX,
            Some(data) => data.size as usize,
        }
    }

    pub(crate) fn ends(&self, sum: &Sum) -> Interval {
        Model::ends_by(sum, |variable| self.domain(variable))
    }

    /// Each value of a sum of at most one term, and that it has that value; `None` for a longer sum, or a wide term.
    pub(crate) fn cases(&self, sum: &Sum) -> Option<Vec<(i64, Truth)>> {
        match sum.terms[..] {
            [] => Some(vec![(sum.constant, TRUE)]),
            [(weight, variable)] if self.size_of(variable) < usize::MAX => {
                let case = |value: i64| {
                    (weight.saturating_mul(value).saturating_add(sum.constant), self.is(variable, value.into()))
                };
                Some(self.domain(variable).values().map(case).collect())
            }
            _ => None,
        }
    }

    /// The number of `cases`, and a huge one if there are none.
    pub(crate) fn breadth(&self, sum: &Sum) -> usize {
        match sum.terms[..] {
            [] => 1,
            [(_, variable)] => self.size_of(variable),
            _ => usize::MAX,
        }
    }

    pub(crate) fn is(&self, variable: Variable, value: i128) -> Truth {
        let (domain, value) = (self.domain(variable), narrowed(value));
        let (_, high) = domain.ends().unwrap_or_default();
        match self.condition_of(variable) {
            _ if !domain.contains(value) => FALSE,
            Some(condition) => Truth::If(if value == 1 { condition } else { !condition }),
            None if self.size_of(variable) == 2 && value < high => Truth::If(variable.is_not(high)),
            None => Truth::If(variable.is(value)),
        }
    }

    pub(crate) fn at_most(&self, variable: Variable, bound: i128) -> Truth {
        let domain = self.domain(variable);
        match domain.floor(narrowed(bound)) {
            None => FALSE,
            Some(value) if domain.ends().is_some_and(|(_, high)| high == value) => TRUE,
            Some(value) if self.size_of(variable) == 2 => self.is(variable, value.into()),
            Some(value) => Truth::If(variable.at_most(value)),
        }
    }

    /// 1 where it holds, and 0 elsewhere.
    pub(crate) fn indicator(&mut self, truth: Truth) -> Sum {
        let Truth::If(condition) = truth else { return i64::from(truth == TRUE).into() };
        if !condition.holds {
            return Sum::from(1) - self.indicator(!truth);
        }
        let key = match condition.test {
            Test::Is(1) if *self.domain(condition.variable) == *BOOLEAN => return condition.variable.into(),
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
    pub(crate) fn real(&mut self, mut sum: Sum) -> Sum {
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
    pub(crate) fn reading(&self, sum: &Sum) -> Reading {
        let mut reading = Reading::new(sum.constant);
        for &(weight, variable) in &sum.terms {
            match self.condition_of(variable) {
                Some(condition) => reading.add_truth(weight, condition),
                None => reading.add_value(weight, variable),
            }
        }
        reading
    }

    pub(crate) fn clause(&mut self, truths: impl IntoIterator<Item = Truth>) {
        if let Some(conditions) = open(truths) {
            self.model.clause(conditions);
        }
    }

    pub(crate) fn tie(&mut self, truth: Truth, guards: Guards) {
        self.any(&[truth], guards);
    }

    /// The statement is that one of these holds.
    pub(crate) fn any(&mut self, truths: &[Truth], guards: Guards) {
        self.clause(truths.iter().copied().chain([!guards.true_if]));
        truths.iter().for_each(|&truth| self.clause([!truth, !guards.false_if]));
    }

    /// The statement is that each clause holds.
    pub(crate) fn all(&mut self, clauses: &[Vec<Truth>], guards: Guards) {
        clauses.iter().for_each(|clause| self.any(clause, Guards::only(guards.true_if)));
        if guards.false_if != FALSE {
            let failures: Vec<Truth> = clauses.iter().map(|clause| !self.or(clause)).collect();
            self.any(&failures, Guards::only(guards.false_if));
        }
    }

    pub(crate) fn or(&mut self, truths: &[Truth]) -> Truth {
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

    pub(crate) fn and(&mut self, a: Truth, b: Truth) -> Truth {
        !self.or(&[!a, !b])
    }
}

/// The truths that are not known; `None` if one is known to hold.
fn open(truths: impl IntoIterator<Item = Truth>) -> Option<Vec<Condition>> {
    let conditions = truths.into_iter().filter(|&truth| truth != FALSE);
    conditions.map(|truth| if let Truth::If(condition) = truth { Some(condition) } else { None }).collect()
}
