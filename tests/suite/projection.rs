//! Projected counts and lists, under every complete engine.

use rand::RngExt;
use ternsat::{Cnf, DimacsReader, Options};

use crate::conformance::{ENGINES, counts, listed, methods, scheduled};
use crate::support::formulas::{Formula, literal};
use crate::support::{Rng, rng};

/// A random projection of the formula, and the sorted projections of its solutions.
fn project(rng: &mut Rng, formula: &Formula, solutions: &[String], among: usize) -> (Cnf, Vec<String>) {
    let chance = [0.1, 0.5, 0.9][rng.random_range(0..3)];
    let shown: Vec<usize> = (0..among).filter(|_| rng.random_bool(chance)).collect();
    let mut expected: Vec<String> =
        solutions.iter().map(|solution| shown.iter().map(|&at| &solution[at..=at]).collect()).collect();
    expected.sort();
    expected.dedup();
    let mut cnf = formula.cnf();
    cnf.project(shown.iter().map(|&at| at as u32 + 1)).unwrap();
    (cnf, expected)
}

fn check(cnf: &Cnf, expected: &[String], options: &Options, seed: u64) {
    assert_eq!(listed(cnf, options), expected, "seed {seed}, {options:?}");
    counts(cnf, options, expected.len(), seed);
}

#[test]
fn small_random_formulas() {
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let formula = Formula::random(rng, 2 + seed as usize % 11);
        let (cnf, expected) = project(rng, &formula, &formula.solutions(), formula.variables);
        methods().into_iter().step_by(2).for_each(|method| check(&cnf, &expected, &scheduled(method, rng), seed));
    }
}

#[test]
fn wide_formulas() {
    for seed in 0..60 {
        let rng = &mut rng(seed);
        let (formula, solutions) = Formula::wide(rng, 80 + seed as usize);
        let (cnf, expected) = project(rng, &formula, &solutions, formula.variables);
        ENGINES
            .into_iter()
            .for_each(|engine| check(&cnf, &expected, &scheduled(Options::new().engine(engine), rng), seed));
    }
}

#[test]
fn hidden_variables_with_very_many_values() {
    // A long clause and many pairs over further variables multiply the solutions, and change no projection.
    for seed in 0..25 {
        let rng = &mut rng(seed);
        let mut formula = Formula::random(rng, 9);
        let solutions = formula.solutions();
        formula.variables = 80;
        formula.clauses.push((10..=80).collect());
        formula.clauses.extend((5..20).map(|pair| vec![2 * pair, 2 * pair + 1]));
        let (cnf, expected) = project(rng, &formula, &solutions, 5);
        ENGINES
            .into_iter()
            .for_each(|engine| check(&cnf, &expected, &scheduled(Options::new().engine(engine), rng), seed));
    }
}

#[test]
fn assumptions_may_name_hidden_variables() {
    for seed in 0..100 {
        let rng = &mut rng(seed);
        let (formula, assumed) = (Formula::random(rng, 8), literal(rng, 8));
        let mut solutions = formula.solutions();
        solutions
            .retain(|solution| (solution.as_bytes()[assumed.unsigned_abs() as usize - 1] == b'1') == (assumed > 0));
        let (cnf, expected) = project(rng, &formula, &solutions, 8);
        ENGINES
            .into_iter()
            .for_each(|engine| check(&cnf, &expected, &Options::new().engine(engine).assume([assumed]), seed));
    }
}

#[test]
fn projection_lines() {
    let read = |text: &str| DimacsReader::new().read(text.as_bytes(), "f").unwrap();
    let count = |text: &str| ternsat::count(&read(text), &Options::new()).unwrap().to_string();
    assert_eq!(read("c ind 3 0\np cnf 5 1 3\nc p show 1\n1 2 0\nc p show 5 3 0\n").projection(), Some(vec![1, 3, 5]));
    assert_eq!(read("c ind 4 0\n1 2 0\n").variables(), 4);
    assert_eq!(count("p cnf 3 1\nc p show 0\n1 2 0\n"), "1");
    assert_eq!(count("p cnf 3 4\nc p show 0\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n"), "0");
    assert_eq!(count("p cnf 3 1\nc p show 1 3 0\n1 2 0\n"), "4");
}
