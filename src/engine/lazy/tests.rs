//! Each tactic alone against brute force. In a run they join only once a model has proved hard, so small ones never meet them.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Cores, Descent, Neighbourhoods, Relaxed, Solver, Standing, Tactic, load};
use crate::lower::{Form, Lowered};
use crate::model::{Comparison, Model, Sum, Variable};
use crate::search::{Budget, Monitor};

const TURN: u64 = 2000;

/// A model of sums, groups and clauses that one planted point meets, and its optimum by the checker.
fn planted(seed: u64) -> (Model, i64) {
    let (mut random, mut model) = (Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
    let sizes = [&[2; 12][..], &[2, 2, 2, 2, 2, 3, 5, 7], &[9, 8, 7, 6]][seed as usize % 3];
    let lows: Vec<i64> = sizes.iter().map(|&size| if size > 2 { random.random_range(-3..3) } else { 0 }).collect();
    let point: Vec<i64> = sizes.iter().zip(&lows).map(|(&size, low)| low + random.random_range(0..size)).collect();
    let variables: Vec<Variable> =
        sizes.iter().zip(&lows).map(|(&size, &low)| model.int("x", low..low + size)).collect();
    let scale = [6, 40, 1_000_000_000][random.random_range(0..3)];
    let mut weights =
        || [(); 12].map(|()| if random.random_bool(0.7) { random.random_range(-scale / 3..scale) } else { 0 });
    let rows = [(); 7].map(|()| weights());
    let sum = |row: &[i64; 12]| row.iter().zip(&variables).map(|(&weight, &variable)| weight * variable).sum::<Sum>();
    let at =
        |row: &[i64; 12], values: &[i64]| row.iter().zip(values).map(|(weight, value)| weight * value).sum::<i64>();
    for row in &rows[1..] {
        let [a, b, c] = [(); 3].map(|()| random.random_range(0..variables.len()));
        let (level, room) = (at(row, &point), random.random_range(0..scale));
        match random.random_range(0..8) {
            0 if scale < 10 => model.linear(sum(row), Comparison::Equal, level),
            0 | 1 => model.linear(sum(row), Comparison::AtMost, level + room),
            2 => model.linear_if(variables[a].at_least(1), sum(row), Comparison::AtLeast, level - room),
            3 => model.clause([variables[a].at_least(point[a]), variables[b].is(1), variables[c].at_most(-1)]),
            4 => model
                .at_most(1, [variables[a].is(0), variables[b].is_not(point[b]), variables[c].at_most(point[c] - 1)]),
            _ => model.linear(sum(row), Comparison::AtLeast, level - room),
        }
    }
    model.minimize(sum(&rows[0]));
    let points = (0..sizes.iter().product()).map(|mut number: i64| {
        sizes.iter().zip(&lows).map(|(size, low)| (low + number % size, number /= size).0).collect::<Vec<i64>>()
    });
    let least = points.filter(|values| model.check(values).is_ok()).map(|values| at(&rows[0], &values)).min();
    (model, least.unwrap())
}

/// The tactic must end with the optimum, and claim no higher bound on the way. Returns on how many models it could work.
fn check(needs_start: bool, make: impl Fn(Solver, u64) -> Option<Box<dyn Tactic>>) -> u64 {
    let (rounds, mut worked) = (std::env::var("TERNSAT_ROUNDS").map_or(1, |factor| factor.parse().unwrap()), 0);
    for seed in 0..600 * rounds {
        let (model, least) = planted(seed);
        let lowered = Lowered::new(&model, Form::Propagators).unwrap();
        let mut solver = load(&lowered.model, true, &Budget::new(Monitor::new(), None, None)).unwrap();
        assert!(solver.settle(u64::MAX));
        let mut standing = Standing::new(&solver);
        let Some(mut tactic) = make(solver.twin(), seed) else { continue };
        if needs_start {
            let mut first = Descent::new(solver, false);
            let found = first.advance(u64::MAX);
            standing.update(&mut first, found);
        }
        while !standing.is_over {
            tactic.catch_up(&standing);
            let until = tactic.solver().ticks() + TURN;
            assert!(until < 100_000 * TURN, "seed {seed} does not end");
            let found = tactic.advance(until);
            standing.update(&mut *tactic, found);
            assert!(standing.least_cost() <= least, "seed {seed}");
        }
        let best = lowered.restore(&lowered.model.solution(standing.best().unwrap().to_vec())).into_owned();
        assert!(model.check(&best.values).is_ok() && best.objective() == Some(least), "seed {seed}");
        worked += 1;
    }
    worked / rounds
}

#[test]
fn descent_proves_the_optimum() {
    assert_eq!(check(false, |solver, seed| Some(Box::new(Descent::contrary(solver, seed)))), 600);
}

#[test]
fn cores_prove_the_optimum() {
    assert!(check(false, |solver, _| Cores::new(solver).map(|tactic| Box::new(tactic) as _)) > 500);
}

#[test]
fn the_relaxation_proves_the_optimum() {
    assert!(check(false, |solver, seed| Relaxed::new(solver, seed).map(|tactic| Box::new(tactic) as _)) > 400);
}

#[test]
fn neighbourhoods_grow_until_they_prove_the_optimum() {
    assert!(check(true, |solver, seed| Neighbourhoods::new(solver, seed).map(|tactic| Box::new(tactic) as _)) > 300);
}
