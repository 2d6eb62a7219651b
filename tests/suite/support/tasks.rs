//! Random formulas with a projection, assumptions and weights, and their answers by brute force.

use std::collections::BTreeSet;

use rand::RngExt;
use ternsat::{BigInt, Cnf, Options, Weight};

use super::Rng;
use super::formulas::{Formula, literal};

/// Every weight is a multiple of one over this.
const DENOMINATOR: i64 = 600;

pub struct Task {
    pub formula: Formula,
    pub shown: Vec<usize>,
    pub assumptions: Vec<i32>,
    /// For each variable, the numerators of false and of true.
    pub weights: Vec<[i64; 2]>,
}

impl Task {
    /// Equivalences, gates and units among the clauses give preprocessing variables to remove.
    pub fn random(rng: &mut Rng, variables: usize, least_weight: i64) -> Self {
        let mut formula = Formula { variables, clauses: Vec::new() };
        for _ in 0..rng.random_range(0..=variables + 2) {
            let [a, b, c] = [(); 3].map(|()| literal(rng, variables));
            formula.clauses.extend(match rng.random_range(0..24) {
                0 | 1 => vec![vec![a, -b], vec![-a, b]],
                2..5 => vec![vec![-a, b], vec![-a, c], vec![a, -b, -c]],
                5 => vec![vec![a]],
                6..10 => vec![vec![a, b]],
                10 => vec![(0..8).map(|_| literal(rng, variables)).collect()],
                _ => vec![vec![a, b, c]],
            });
        }
        let chance = [1.0, 1.0, 0.8, 0.5][rng.random_range(0..4)];
        let weight = |_| match rng.random_range(0..8) {
            0 | 1 => [DENOMINATOR; 2],
            2 => [rng.random_range(1..900); 2],
            3 if rng.random() => [0, rng.random_range(least_weight..900)],
            _ => [(); 2].map(|()| rng.random_range(least_weight..900)),
        };
        Self {
            weights: (0..variables).map(weight).collect(),
            shown: (1..=variables).filter(|_| rng.random_bool(chance)).collect(),
            assumptions: (0..rng.random_range(0..3)).map(|_| literal(rng, variables)).collect(),
            formula,
        }
    }

    pub fn cnf(&self) -> Cnf {
        let mut cnf = self.formula.cnf();
        if self.shown.len() < self.formula.variables {
            cnf.project(self.shown.iter().map(|&variable| variable as u32)).unwrap();
        }
        cnf
    }

    pub fn weighted_cnf(&self) -> Cnf {
        let mut cnf = self.cnf();
        for (variable, [low, high]) in (1..).zip(&self.weights) {
            for (literal, numerator) in [(-variable, low), (variable, high)] {
                cnf.set_weight(literal, format!("{numerator}/{DENOMINATOR}").parse().unwrap()).unwrap();
            }
        }
        cnf
    }

    pub fn options(&self) -> Options {
        Options::new().assume(self.assumptions.clone())
    }

    /// The sorted solutions over the shown variables in which these literals hold too.
    pub fn solutions(&self, further: &[i32]) -> Vec<String> {
        let units = self.assumptions.iter().chain(further).map(|&literal| vec![literal]);
        let mask = |clause: &[i32], sign: i32| {
            clause
                .iter()
                .filter(|literal| literal.signum() == sign)
                .fold(0, |mask, literal| mask | 1 << (literal.abs() - 1))
        };
        let masks: Vec<[u32; 2]> = self
            .formula
            .clauses
            .iter()
            .cloned()
            .chain(units)
            .map(|clause| [mask(&clause, 1), mask(&clause, -1)])
            .collect();
        let all = (0..1u32 << self.formula.variables)
            .filter(|bits| masks.iter().all(|[ones, zeros]| ones & bits | zeros & !bits != 0));
        let text = |bits: u32| {
            self.shown.iter().map(|variable| if bits >> (variable - 1) & 1 == 1 { '1' } else { '0' }).collect()
        };
        all.map(text).collect::<BTreeSet<String>>().into_iter().collect()
    }

    /// The weight of these solutions together.
    pub fn weight<'a>(&self, solutions: impl IntoIterator<Item = &'a String>) -> Weight {
        let product = |solution: &String| -> BigInt {
            let factors = self.shown.iter().zip(solution.bytes());
            factors
                .map(|(variable, digit)| BigInt::from(self.weights[variable - 1][usize::from(digit == b'1')]))
                .product()
        };
        let sum: BigInt = solutions.into_iter().map(product).sum();
        format!("{sum}/{}", BigInt::from(DENOMINATOR).pow(self.shown.len() as u32)).parse().unwrap()
    }
}

/// The solutions in which this column is true.
pub fn with_true(solutions: &[String], column: usize) -> impl Iterator<Item = &String> {
    solutions.iter().filter(move |solution| solution.as_bytes()[column] == b'1')
}
