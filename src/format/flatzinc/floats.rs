//! Floats that follow from integers, as in `0.5 * a + 1.5 * b`. Each becomes an integer that counts some fraction, exactly.
//!
//! A float's *scale* is the number of its units that make 1. It is known once a constraint defines the float by others whose
//! scales are. That may come in any order, so the constraints wait until the whole program has been read.

use num_integer::Integer;
use num_traits::{CheckedDiv, CheckedMul, Zero};

use super::fault;
use super::fraction::{Fraction, fraction, most_units};
use crate::cnf::Jagged;
use crate::error::ParseError;
use crate::flatzinc::{Control, Declaration, Int, Program, Rule, Statement, Type};
use crate::model::{MAX_MAGNITUDE, Operation, Ranges};

const TOO_FINE: &str =
    "these floats need more than 61 bits to be exact; round them to fewer digits, as by `round(1000 * distance)`";

/// A constant, or a variable of either numeric type.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Fixed(f64),
    Variable(usize),
}

/// The rules that can have floats. Where one has a result, that is the last number.
pub(super) enum Shape {
    /// The weighted sum is 0, or at most 0.
    Linear {
        weights: Vec<f64>,
        is_equation: bool,
        control: Control,
    },
    Times,
    Absolute,
    Extremum {
        is_max: bool,
    },
    Element {
        index: Int,
    },
}

pub(super) struct FloatRule {
    pub(super) shape: Shape,
    pub(super) numbers: Vec<Number>,
}

#[derive(Default)]
pub(super) struct Floats {
    /// Each with its line.
    pub(super) rules: Vec<(u64, FloatRule)>,
    /// The float variables, each with its bounds.
    pub(super) variables: Vec<(usize, (f64, f64))>,
}

/// A float's scale is 0 until it is known.
struct Scaler<'a> {
    program: &'a mut Program,
    line: u64,
}

fn small(number: i128) -> Option<i64> {
    i64::try_from(number).ok().filter(|number| number.saturating_abs() <= MAX_MAGNITUDE)
}

fn common_denominator(fractions: impl IntoIterator<Item = Option<Fraction>>) -> Option<i64> {
    fractions.into_iter().try_fold(1, |common: i64, own| small(i128::from(common).lcm(&small(*own?.denom())?.into())))
}

impl Floats {
    /// Adds rules over integers to the program.
    pub(super) fn resolve(self, program: &mut Program) -> Result<(), ParseError> {
        let floats = |rule: &'_ FloatRule| -> Vec<usize> {
            let variables = rule
                .numbers
                .iter()
                .filter_map(|number| if let Number::Variable(variable) = *number { Some(variable) } else { None });
            variables.filter(|&variable| program.variables[variable].kind == Type::Float).collect()
        };
        let named: Vec<Vec<usize>> = self.rules.iter().map(|(_, rule)| floats(rule)).collect();
        let mentions =
            named.iter().enumerate().flat_map(|(rule, floats)| floats.iter().map(move |&float| (float, rule)));
        let mentions = Jagged::grouped(if self.rules.is_empty() { 0 } else { program.variables.len() }, mentions);
        let mut unknown: Vec<usize> = named.iter().map(Vec::len).collect();
        let mut due: Vec<usize> = (0..named.len()).rev().filter(|&rule| unknown[rule] == 1).collect();
        let mut scaler = Scaler { program, line: 0 };
        while let Some(number) = due.pop() {
            let (line, rule) = &self.rules[number];
            let is_open = |&float: &usize| scaler.program.variables[float].scale == 0;
            let Some(float) = named[number].iter().copied().find(is_open).filter(|&float| rule.defines(float)) else {
                continue;
            };
            scaler.program.variables[float].scale =
                scaler.scale_by(rule, float).ok_or_else(|| fault(*line, TOO_FINE))?;
            for &rule in &mentions[float] {
                unknown[rule] -= 1;
                due.extend((unknown[rule] == 1).then_some(rule));
            }
        }
        for (number, (low, high)) in self.variables {
            let variable = &mut scaler.program.variables[number];
            if variable.scale == 0 {
                let name = variable.title();
                return Err(fault(
                    variable.line,
                    format!("`{name}` is a float variable that does not follow from integers"),
                )
                .help(
                    "ternsat solves only for integers, Booleans and sets; floats can be their coefficients and results",
                ));
            }
            let units = |bound: f64| {
                Some(most_units(bound, variable.scale))
                    .filter(|units| *units <= MAX_MAGNITUDE.into())
                    .unwrap_or(i128::MAX)
            };
            variable.domain = Ranges::between(-units(-low), units(high));
        }
        for (line, rule) in &self.rules {
            scaler.line = *line;
            scaler.write(rule).ok_or_else(|| fault(*line, TOO_FINE))?;
        }
        Ok(())
    }
}

impl FloatRule {
    fn place_of(&self, float: usize) -> Option<usize> {
        self.numbers.iter().position(|number| matches!(*number, Number::Variable(own) if own == float))
    }

    /// Whether the float, which it names once, follows from its other numbers.
    fn defines(&self, float: usize) -> bool {
        self.place_of(float).is_some_and(|at| match &self.shape {
            Shape::Linear { weights, is_equation, control } => {
                *is_equation && control.settled() == Some(true) && weights[at] != 0.0
            }
            _ => at + 1 == self.numbers.len(),
        })
    }
}

impl Scaler<'_> {
    /// The number as a fraction times an integer.
    fn parts(&self, number: Number) -> Option<(Fraction, Int)> {
        match number {
            Number::Fixed(value) => Some((fraction(value)?, Int::Fixed(1))),
            Number::Variable(variable) => {
                Some((Fraction::new(1, self.program.variables[variable].scale.into()), Int::Variable(variable)))
            }
        }
    }

    fn common_scale(&self, numbers: &[Number]) -> Option<i64> {
        common_denominator(numbers.iter().map(|&number| Some(self.parts(number)?.0)))
    }

    fn scale_by(&self, rule: &FloatRule, float: usize) -> Option<i64> {
        let (numbers, at) = (&rule.numbers, rule.place_of(float)?);
        match &rule.shape {
            Shape::Linear { weights, .. } => {
                common_denominator((0..numbers.len()).filter(|&other| other != at).map(|other| {
                    fraction(weights[other])?
                        .checked_mul(&self.parts(numbers[other])?.0)?
                        .checked_div(&fraction(weights[at])?)
                }))
            }
            Shape::Times => {
                small(i128::from(self.common_scale(&numbers[..1])?) * i128::from(self.common_scale(&numbers[1..2])?))
            }
            _ => self.common_scale(&numbers[..at]),
        }
    }

    fn add(&mut self, rule: Rule) {
        self.program.rules.push((self.line, rule));
    }

    /// The number in units of a scale that is a multiple of its own.
    fn in_units(&mut self, number: Number, scale: i64) -> Option<Int> {
        let (own, int) = self.parts(number)?;
        let factor = small(own.checked_mul(&i128::from(scale).into())?.to_integer())?;
        let Int::Variable(variable) = int else { return Some(Int::Fixed(factor)) };
        if factor == 1 {
            return Some(int);
        }
        let Declaration { name, label, .. } = self.program.variables[variable].clone();
        let copy = Int::Variable(self.program.variables.len());
        let (name, domain) = (format!("{name} times {scale}"), Ranges::all());
        self.program.variables.push(Declaration { name, label, line: self.line, kind: Type::Int, domain, scale: 1 });
        let terms = vec![(factor, int), (-1, copy)];
        self.add(Rule::Tied(Statement::Linear { terms, is_equation: true, bound: 0 }, Control::ALWAYS));
        Some(copy)
    }

    fn write(&mut self, FloatRule { shape, numbers }: &FloatRule) -> Option<()> {
        let rule = match *shape {
            Shape::Linear { ref weights, is_equation, control } => {
                let term = |(&weight, &number): (&f64, &Number)| {
                    let (own, int) = self.parts(number)?;
                    Some((fraction(weight)?.checked_mul(&own)?, int))
                };
                let mut terms: Vec<(Fraction, Int)> = weights.iter().zip(numbers).map(term).collect::<Option<_>>()?;
                terms.retain(|term| !term.0.is_zero());
                let scale = Fraction::from(i128::from(common_denominator(terms.iter().map(|term| Some(term.0)))?));
                let whole =
                    |(weight, int): (Fraction, Int)| Some((small(weight.checked_mul(&scale)?.to_integer())?, int));
                let terms = terms.into_iter().map(whole).collect::<Option<_>>()?;
                Rule::Tied(Statement::Linear { terms, is_equation, bound: 0 }, control)
            }
            Shape::Times => {
                let [first, second, result] = [0, 1, 2].map(|at| self.common_scale(&numbers[at..=at]).map(i128::from));
                let scale = small(i128::from(small(first? * second?)?).lcm(&result?))?;
                let scales = [scale / small(second?)?, small(second?)?, scale];
                let [x, y, z] = [0, 1, 2].map(|at| self.in_units(numbers[at], scales[at]));
                Rule::Arithmetic(Operation::Times, [x?, y?, z?])
            }
            _ => {
                let scale = self.common_scale(numbers)?;
                let mut items: Vec<Int> =
                    numbers.iter().map(|&number| self.in_units(number, scale)).collect::<Option<_>>()?;
                let result = items.pop()?;
                match *shape {
                    Shape::Extremum { is_max } => Rule::Extremum { is_max, items, result },
                    Shape::Element { index } => Rule::Element { index, items, result },
                    _ => Rule::Arithmetic(Operation::Absolute, [items[0], Int::Fixed(0), result]),
                }
            }
        };
        self.add(rule);
        Some(())
    }
}
