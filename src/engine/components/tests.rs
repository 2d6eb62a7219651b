//! The search, the summation, each step of preprocessing and the splitting into cubes against brute force, with factors that are negative, zero and absent.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::summation::{Outcome, Summation};
use super::{Context, Counting, Dealing, Tally};
use crate::cnf::{Cnf, Lit, Reduced, Shown, Var};
use crate::compiled::{Exact, Factors};
use crate::search::{Budget, Stats, Subtask};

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
        let context = Context { measure: &Exact, budget: &budget, threads: 1, cache_bytes: None, is_eager: false };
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

/// Gates over 14 inputs, some of them twice in other words, with constraints on their outputs. Every third has parity
/// equations. Brute force goes through the inputs, since the gates follow from those.
struct Circuit {
    formula: Reduced,
    weights: Weights,
    expected: BigInt,
}

fn circuit(seed: u64) -> Option<Circuit> {
    type Gate = fn(u64, u64, u64) -> u64;
    const INPUTS: usize = 14;
    const WORDS: usize = 1 << (INPUTS - 6);
    let rng = &mut Rng::seed_from_u64(seed);
    let input = |var: usize| {
        (0..WORDS).map(move |word| (0..64).map(|bit| (((64 * word + bit) >> var & 1) as u64) << bit).sum())
    };
    let mut tables: Vec<Vec<u64>> = (0..INPUTS).map(|var| input(var).collect()).collect();
    let mut clauses: Vec<Vec<i32>> = Vec::new();
    let pick =
        |rng: &mut Rng, variables: usize| rng.random_range(1..=variables as i32) * if rng.random() { 1 } else { -1 };
    let word = |tables: &[Vec<u64>], lit: i32, at: usize| {
        tables[lit.unsigned_abs() as usize - 1][at] ^ if lit < 0 { !0 } else { 0 }
    };
    let is_linear = seed.is_multiple_of(3);
    let gates = if is_linear { 8 } else { 60 };
    // The inputs of exclusive ors that are to come, last first.
    let mut planned: Vec<[i32; 2]> = Vec::new();
    while tables.len() < INPUTS + gates {
        let ([a, b, c], out) = ([(); 3].map(|()| pick(rng, tables.len())), tables.len() as i32 + 1);
        if planned.is_empty() && !is_linear && rng.random_ratio(1, 8) {
            // The same parity in two orders, which only a search shows to be equivalent.
            planned = vec![[a, out + 2], [b, c], [out, c], [a, b]];
        }
        let (is_planned, [a, b]) = (!planned.is_empty(), planned.pop().unwrap_or([a, b]));
        let xor = [vec![-out, a, b], vec![-out, -a, -b], vec![out, -a, b], vec![out, a, -b]];
        let (own, value): (Vec<Vec<i32>>, Gate) = match rng.random_range(0..4) {
            _ if is_linear || is_planned => (xor.into(), |a, b, _| a ^ b),
            0 => (xor.into(), |a, b, _| a ^ b),
            1 => (vec![vec![-out, -a, b], vec![-out, a, c], vec![out, -a, -b], vec![out, a, -c]], |a, b, c| {
                a & b | !a & c
            }),
            _ => (vec![vec![-out, a], vec![-out, b], vec![out, -a, -b]], |a, b, _| a & b),
        };
        let table: Vec<u64> =
            (0..WORDS).map(|at| value(word(&tables, a, at), word(&tables, b, at), word(&tables, c, at))).collect();
        // A second copy is equivalent to the first, which no binary clause shows.
        for copy in 0..1 + i32::from(!is_planned && rng.random_ratio(1, 5)) {
            let rename = |&lit: &i32| if lit.abs() == out { lit + lit.signum() * copy } else { lit };
            clauses.extend(own.iter().map(|clause| clause.iter().map(rename).collect()));
            tables.push(table.clone());
        }
    }
    let variables = tables.len();
    for number in 0..if is_linear { 3 } else { 24 } {
        let length = if is_linear { 1 + number / 2 } else { [4, 5, 9, 14][number % 4] };
        clauses.push((0..length).map(|_| pick(rng, variables)).collect());
    }
    let holds = |at: usize, clause: &Vec<i32>| clause.iter().fold(0, |any, &lit| any | word(&tables, lit, at));
    let solutions: Vec<u64> =
        (0..WORDS).map(|at| clauses.iter().fold(!0, |all, clause| all & holds(at, clause))).collect();
    let chance = [1.0, 1.0, 0.5, 0.2][seed as usize % 4];
    let shown: Vec<Var> = Var::below(variables).filter(|_| rng.random_bool(chance)).collect();
    let formula = Reduced::projected(&Cnf::from_clauses(&clauses).unwrap(), &[], Shown::Listed(&shown))?;
    let share = [0.0, 0.15, 1.0, 0.0, 0.15][seed as usize % 5];
    let weight = |_| rng.random_bool(share).then(|| [(); 2].map(|()| [-2, -1, 1, 2, 3][rng.random_range(0..5)]));
    let weights = Weights((0..formula.shown).map(weight).collect());
    let bit = |table: &[u64], point: usize| table[point / 64] >> (point % 64) & 1 == 1;
    let row =
        |point: usize| formula.originals[..formula.shown].iter().map(|var| bit(&tables[var.index()], point)).collect();
    let rows: BTreeSet<Vec<bool>> = (0..1 << INPUTS).filter(|&point| bit(&solutions, point)).map(row).collect();
    let weigh = |row: &Vec<bool>| -> BigInt {
        row.iter()
            .zip(&weights.0)
            .filter_map(|(&value, pair)| Some(BigInt::from(pair.as_ref()?[usize::from(value)])))
            .product()
    };
    let expected = rows.iter().map(weigh).sum();
    Some(Circuit { formula, weights, expected })
}

#[test]
fn every_step_of_preprocessing_keeps_the_sum() {
    let (budget, mut stats) = (Budget::default(), Stats::default());
    for (seed, Circuit { formula, weights, expected }) in (0..120).filter_map(|seed| Some((seed, circuit(seed)?))) {
        let context = Context { measure: &Exact, budget: &budget, threads: 1, cache_bytes: None, is_eager: true };
        let mut counting = Counting::new(context, &formula, weights.factors(), Dealing::None);
        while counting.result().is_none() {
            counting.advance().unwrap();
        }
        assert_eq!(counting.result(), Some(&expected), "seed {seed}");
        counting.describe(&mut stats);
    }
    for step in [
        "variables of parity equations",
        "clauses from like gates",
        "equivalent variables",
        "needless clauses",
        "variables for cuts",
        "branches",
    ] {
        assert!(stats.get(step).is_some_and(|figure| figure.len() > 1), "{step}\n{stats}");
    }
}

/// Two counters hand each other cubes at random moments, and now and then begin again from their accounts.
#[test]
fn cubes_that_are_given_away_or_saved_add_up() {
    let budget = Budget::default();
    let (mut gifts, mut resumptions) = (0, 0);
    for (seed, Circuit { formula, weights, expected }) in (0..60).filter_map(|seed| Some((seed, circuit(seed)?))) {
        let rng = &mut Rng::seed_from_u64(seed);
        let context = Context { measure: &Exact, budget: &budget, threads: 2, cache_bytes: None, is_eager: true };
        let mut counting = Counting::new(context, &formula, weights.factors(), Dealing::Following);
        while counting.waiting_parts().is_none() {
            counting.advance().unwrap();
        }
        let mut product = counting.settled().clone();
        for hard in counting.waiting_parts().unwrap() {
            let fresh = || [(); 2].map(|()| Tally::of_hard(context, hard.clone(), false).unwrap());
            let (mut tallies, mut saved) = (fresh(), BigInt::ZERO);
            tallies[0].take(vec![Subtask::whole_space()]);
            while tallies.iter().any(|tally| !tally.is_idle()) {
                let own = rng.random_range(0..2);
                if let Some((_, [helper])) = tallies[own].team() {
                    helper.advance(&budget);
                }
                tallies[own].advance().unwrap();
                if rng.random_ratio(1, 4) {
                    let gift: Vec<Subtask> = tallies[own].spare().into_iter().collect();
                    gifts += gift.len();
                    tallies[1 - own].take(gift);
                } else if rng.random_ratio(1, 30) {
                    let accounts = tallies.each_mut().map(Tally::account);
                    tallies = fresh();
                    for (tally, (found, open)) in tallies.iter_mut().zip(accounts) {
                        saved += found;
                        tally.take(open);
                    }
                    resumptions += 1;
                }
            }
            product *= saved + tallies[0].found() + tallies[1].found();
        }
        assert_eq!(product, expected, "seed {seed}");
    }
    assert!(gifts > 100 && resumptions > 20, "{gifts} gifts, {resumptions} resumptions");
}
