//! Long formulas of small width, against counts that are worked out here in other ways.

use std::collections::HashMap;

use rand::RngExt;
use rand::seq::SliceRandom;
use ternsat::{BigUint, Cnf, Monitor, Options};

use crate::support::formulas::literal;
use crate::support::{Rng, rng};

/// Counts under shuffled names and clauses, and checks that the formula was summed and not searched.
#[track_caller]
fn count(variables: usize, clauses: &[Vec<i32>], shown: Option<Vec<i32>>, rng: &mut Rng) -> BigUint {
    let mut names: Vec<i32> = (1..=variables as i32).collect();
    names.shuffle(rng);
    let rename = |literal: &i32| names[literal.unsigned_abs() as usize - 1] * literal.signum();
    let mut renamed: Vec<Vec<i32>> = clauses.iter().map(|clause| clause.iter().map(rename).collect()).collect();
    renamed.shuffle(rng);
    let mut cnf = Cnf::new(variables).unwrap();
    for clause in renamed {
        cnf.add_clause(&clause).unwrap();
    }
    if let Some(shown) = shown {
        cnf.project(shown.iter().map(|variable| rename(variable) as u32)).unwrap();
    }
    let monitor = Monitor::new();
    let options = Options::new().engine(ternsat::Engine::Components).monitor(&monitor);
    let count = ternsat::count(&cnf, &options).unwrap();
    assert!(monitor.stats().get("summed variables").is_some(), "{}", monitor.stats());
    count
}

/// Goes through the variables in order, and keeps the values of the last five. A clause may span six.
fn by_window(variables: usize, clauses: &[Vec<i32>]) -> BigUint {
    let mut ending = vec![Vec::new(); variables + 1];
    for clause in clauses {
        ending[clause.iter().map(|literal| literal.unsigned_abs() as usize).max().unwrap()].push(clause);
    }
    let mut counts = HashMap::from([(0u8, BigUint::from(1u8))]);
    for (last, clauses) in ending.iter().enumerate().skip(1) {
        let mut next = HashMap::new();
        for (window, count) in &counts {
            for window in [window << 1, window << 1 | 1] {
                let holds =
                    |literal: &i32| (window >> (last - literal.unsigned_abs() as usize) & 1 == 1) == (*literal > 0);
                if clauses.iter().all(|clause| clause.iter().any(holds)) {
                    *next.entry(window & 0x1f).or_default() += count;
                }
            }
        }
        counts = next;
    }
    counts.into_values().sum()
}

/// Independent sets of a grid.
fn strip(variables: i32, width: i32) -> Vec<Vec<i32>> {
    let along = (1..variables).filter(|cell| cell % width != 0).map(|cell| vec![-cell, -cell - 1]);
    along.chain((1..=variables - width).map(|cell| vec![-cell, -cell - width])).collect()
}

#[test]
fn bands_with_and_without_a_clause_over_everything() {
    for (seed, variables) in [(0, 700), (1, 900), (2, 4200)] {
        let rng = &mut rng(seed);
        // Each clause has negative literals, so all false is a solution.
        let clause = |start: i32| {
            let others = [rng.random_range(1..3), rng.random_range(3..6)];
            vec![start * literal(rng, 1), -start - others[0], -start - others[1]]
        };
        let mut clauses: Vec<Vec<i32>> = (1..=variables as i32 - 5).map(clause).collect();
        let expected = by_window(variables, &clauses);
        assert_eq!(count(variables, &clauses, None, rng), expected, "seed {seed}");

        let long: Vec<i32> = (1..=variables as i32).step_by(3).collect();
        let violating: Vec<Vec<i32>> =
            clauses.iter().cloned().chain(long.iter().map(|literal| vec![-literal])).collect();
        clauses.push(long);
        assert_eq!(count(variables, &clauses, None, rng), expected - by_window(variables, &violating), "seed {seed}");
    }
}

#[test]
fn strips_and_their_projections() {
    let rng = &mut rng(0);
    assert_eq!(count(4000, &strip(4000, 4), None, rng), by_window(4000, &strip(4000, 4)));
    // With the other cells empty, the first column has every independent set of a path.
    let column = (1..=4200).step_by(3).collect();
    assert_eq!(count(4200, &strip(4200, 3), Some(column), rng), by_window(1400, &strip(1400, 1)));
}

#[test]
fn shapes_with_a_formula_for_their_count() {
    const SIZE: i32 = 5000;
    let (rng, power) = (&mut rng(0), |exponent: i32| BigUint::from(1u8) << exponent);
    let mut count = |clauses: Vec<Vec<i32>>| count(SIZE as usize, &clauses, None, rng);
    assert_eq!(count(vec![(1..=SIZE).collect()]), power(SIZE) - 1u8);
    assert_eq!(count((1..SIZE).map(|at| vec![-at, at + 1]).collect()), BigUint::from(SIZE as u32 + 1));
    assert_eq!(count((2..=SIZE).map(|leaf| vec![1, leaf]).collect()), power(SIZE - 1) + 1u8);
    let path = by_window(SIZE as usize - 1, &strip(SIZE - 1, 1));
    assert_eq!(count((2..SIZE).map(|at| vec![1, -at, -at - 1]).collect()), power(SIZE - 1) + path);

    // Where each node needs its parent, a subtree is empty, or has its root and anything below each child.
    let mut subtrees = vec![BigUint::from(1u8); 2 * SIZE as usize + 2];
    for node in (1..=SIZE as usize).rev() {
        subtrees[node] = &subtrees[2 * node] * &subtrees[2 * node + 1] + 1u8;
    }
    assert_eq!(count((2..=SIZE).map(|node| vec![-node, node / 2]).collect()), subtrees[1]);
}
