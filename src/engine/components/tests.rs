//! The search and the summation against brute force, with factors that are negative, zero and absent.

use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::summation::{Outcome, Summation};
use super::{Context, Counting, Dealing};
use crate::cnf::{Cnf, Lit, Reduced, Shown, Var};
use crate::compiled::{Exact, Factors};
use crate::search::{Budget, Stats};

/// Whole numbers for each variable's false and true, if it has weights.
struct Weights(Vec<Option<[i64; 2]>>);

impl Weights {
    fn factors(&self) -> Factors<BigInt> {
        let mut factors = Factors::default();
        for (var, pair) in self.0.iter().enumerate().filter_map(|(var, pair)| Some((var, (*pair)?))) {
            factors.set(&Exact, Var::new(var), pair.map(BigInt::from));
        }
        factors
    }
}

/// Clauses over near variables, equivalences and gates, and a few long clauses; often projected, and with some weights.
fn instance(seed: u64) -> Option<(Reduced, Weights)> {
    const VARIABLES: i32 = 15;
    let rng = &mut Rng::seed_from_u64(seed);
    let band = rng.random_range(3..8);
    let mut cnf = Cnf::new(VARIABLES as usize).unwrap();
    for _ in 0..rng.random_range(8..24) {
        let start = rng.random_range(1..=VARIABLES + 1 - band);
        let sign = |rng: &mut Rng| if rng.random() { 1 } else { -1 };
        let [a, b, c] = [(); 3].map(|()| rng.random_range(start..start + band) * sign(rng));
        let clauses = match rng.random_range(0..14) {
            0 => vec![vec![a, -b], vec![-a, b]],
            1 => vec![vec![-a, b], vec![-a, c], vec![a, -b, -c]],
            2 => vec![(1..=VARIABLES).map(|var| var * rng.random_range(-1..=1)).filter(|&lit| lit != 0).collect()],
            3 => vec![vec![a, b]],
            _ => vec![vec![a, b, c]],
        };
        for clause in clauses {
            cnf.add_clause(&clause).unwrap();
        }
    }
    let chance = [1.0, 1.0, 0.7, 0.4][seed as usize % 4];
    let shown: Vec<Var> = Var::below(cnf.variables()).filter(|_| rng.random_bool(chance)).collect();
    let formula = Reduced::projected(&cnf, &[], Shown::Listed(&shown)).filter(|formula| formula.variables() > 0)?;
    let weight = |_| rng.random_bool(0.4).then(|| [(); 2].map(|()| rng.random_range(-2..6)));
    let weights = Weights((0..formula.shown).map(weight).collect());
    Some((formula, weights))
}

/// Small components are counted by their truth tables, so it takes a longer band with many weights to make the search branch.
fn long_instance(seed: u64) -> Option<(Reduced, Weights)> {
    const VARIABLES: i32 = 20;
    let rng = &mut Rng::seed_from_u64(seed);
    let mut cnf = Cnf::new(VARIABLES as usize).unwrap();
    for start in (1..=VARIABLES - 5).flat_map(|start| [start; 2]) {
        let clause = [0, 2, 4].map(|step| (start + step + rng.random_range(0..2)) * if rng.random() { 1 } else { -1 });
        cnf.add_clause(&clause).unwrap();
    }
    let formula = Reduced::projected(&cnf, &[], Shown::First(cnf.variables()))?;
    let weight = |_| rng.random_bool(0.8).then(|| [(); 2].map(|()| rng.random_range(-2..4)));
    let weights = Weights((0..formula.shown).map(weight).collect());
    Some((formula, weights))
}

fn by_brute_force(formula: &Reduced, weights: &Weights) -> i64 {
    let mask = |clause: &[Lit], value| {
        clause.iter().filter(|lit| lit.value() == value).map(|lit| 1 << lit.var().index()).sum()
    };
    let masks: Vec<[u32; 2]> = formula.clauses.iter().map(|clause| [mask(clause, true), mask(clause, false)]).collect();
    let is_solution = |bits: u32| masks.iter().all(|[positive, negative]| positive & bits | negative & !bits != 0);
    let hidden = 0..1 << (formula.variables() - formula.shown);
    let extends = |shown: &u32| hidden.clone().any(|hidden| is_solution(shown | hidden << formula.shown));
    let weight = |bits: u32| {
        weights
            .0
            .iter()
            .enumerate()
            .filter_map(|(var, pair)| Some(pair.as_ref()?[bits as usize >> var & 1]))
            .product::<i64>()
    };
    (0..1 << formula.shown).filter(extends).map(weight).sum()
}

#[test]
fn the_search_and_the_summation_compute_any_measure() {
    let budget = Budget::default();
    let mut stats = Stats::default();
    let mut summed = 0;
    let make = |seed: u64| Some((seed, if seed < 300 { instance(seed) } else { long_instance(seed) }?));
    for (seed, (formula, weights)) in (0..500).filter_map(make) {
        let expected = BigInt::from(by_brute_force(&formula, &weights));
        let context = Context { measure: &Exact, budget: &budget, threads: 1, cache_bytes: None };
        let mut counting = Counting::new(context, &formula, weights.factors(), Dealing::None);
        while counting.result().is_none() {
            counting.advance().unwrap();
        }
        assert_eq!(counting.result(), Some(&expected), "seed {seed}");
        counting.describe(&mut stats);

        let Some(mut summation) =
            Summation::new(&Exact, weights.factors(), &formula.clauses, formula.variables(), formula.shown, &budget)
                .unwrap()
        else {
            continue;
        };
        if let Outcome::Done(value) = summation.advance(&budget).unwrap() {
            assert_eq!(value, expected, "seed {seed}");
            summed += 1;
        }
    }
    let figure = |name| stats.get(name).unwrap().parse::<u64>().unwrap();
    assert!(summed > 150 && figure("branches") > 2000 && figure("cache hits") > 100, "{summed} summed\n{stats}");
}
