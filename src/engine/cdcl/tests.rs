//! Simplification at every few conflicts, which the public interface reaches only on hard formulas.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::*;
use crate::cnf::Step;
use crate::preprocess::congruences;
use crate::search::Budget;

const VARIABLES: usize = 14;

fn lit(rng: &mut Rng) -> Lit {
    Lit::new(rng.random_range(0..2 * VARIABLES))
}

/// A random clause, an equivalence or an AND gate.
fn constraint(rng: &mut Rng) -> Vec<Vec<Lit>> {
    let [a, b, c, d] = [(); 4].map(|()| lit(rng));
    match rng.random_range(0..40) {
        0 => vec![vec![a, !b], vec![!a, b]],
        1 => vec![vec![!a, b], vec![!a, c], vec![a, !b, !c]],
        2..12 => vec![vec![a, b, c, d]],
        _ => vec![vec![a, b, c]],
    }
}

fn holds(clause: &[Lit], bits: u32) -> bool {
    clause.iter().any(|lit| (bits >> lit.var().index() & 1 == 1) == lit.value())
}

fn solver(clauses: &[Vec<Lit>], seed: u64) -> Cdcl {
    let config = Config { seed, eager: true, proof: true, walks: true, contrary: seed % 2 == 1, ..Config::default() };
    Cdcl::new(VARIABLES, &clauses.iter().map(Vec::as_slice).collect(), &Directives::default(), config)
}

fn verdict(solver: &mut Cdcl) -> Verdict {
    solver.search(u64::MAX, &Budget::default()).unwrap()
}

/// Whether unit propagation refutes the clauses together with the negation of `clause`.
fn follows(clauses: &[Vec<Lit>], clause: &[Lit]) -> bool {
    let mut false_lits = clause.to_vec();
    loop {
        let before = false_lits.len();
        for other in clauses {
            match other.iter().filter(|lit| !false_lits.contains(lit)).collect::<Vec<_>>()[..] {
                [] => return true,
                [&unit] if !false_lits.contains(&!unit) => false_lits.push(!unit),
                _ => {}
            }
        }
        if false_lits.len() == before {
            return false;
        }
    }
}

#[test]
fn incremental_calls_agree_with_brute_force() {
    let mut removed = 0;
    for seed in 0..300 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut solver = solver(&[], seed);
        let mut models: Vec<u32> = (0..1 << VARIABLES).collect();
        while !models.is_empty() {
            for clause in (0..4).flat_map(|_| constraint(rng)) {
                solver.add_clause(&clause);
                models.retain(|&bits| holds(&clause, bits));
            }
            let assumptions: Vec<Lit> = (0..rng.random_range(0..4)).map(|_| lit(rng)).collect();
            solver.assume(&assumptions);
            let meets = |lits: &[Lit], bits: u32| lits.iter().all(|&lit| holds(&[lit], bits));
            match verdict(&mut solver) {
                Verdict::Model(model) => {
                    let bits = model.iter().rev().fold(0, |bits, &value| bits << 1 | u32::from(value));
                    assert!(models.contains(&bits) && meets(&assumptions, bits), "seed {seed}");
                }
                Verdict::Refuted(failed) => {
                    assert!(failed.iter().all(|lit| assumptions.contains(lit)), "seed {seed}");
                    assert!(!models.iter().any(|&bits| meets(&failed, bits)), "seed {seed}");
                }
            }
            removed += solver.removed.variables;
        }
    }
    assert!(removed > 300, "only {removed} removals were seen");
}

#[test]
fn every_step_of_a_proof_follows_by_propagation() {
    let mut refutations = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::seed_from_u64(seed);
        let given: Vec<Vec<Lit>> = (0..75).flat_map(|_| constraint(rng)).collect();
        let mut solver = solver(&given, seed);
        let refuted = matches!(verdict(&mut solver), Verdict::Refuted(_));
        let sorted = |clause: &[Lit]| {
            let mut lits = Vec::new();
            normalize(clause, &mut lits);
            lits
        };
        let mut clauses: Vec<Vec<Lit>> = given.iter().map(|clause| sorted(clause)).collect();
        for (step, clause) in solver.proof().steps() {
            if step == Step::Add {
                assert!(follows(&clauses, clause), "seed {seed}: {clause:?}");
                clauses.push(sorted(clause));
            } else {
                let place = clauses.iter().position(|other| *other == sorted(clause));
                clauses.swap_remove(place.unwrap_or_else(|| panic!("seed {seed}: {clause:?} is not there")));
            }
        }
        assert_eq!(refuted, clauses.contains(&Vec::new()), "seed {seed}");
        refutations += usize::from(refuted);
    }
    assert!(refutations > 300);
}

/// Two copies of a circuit of "and" gates, exclusive ors and choices. Few inputs make many gates constant or alike.
#[test]
fn copies_of_a_circuit_are_merged_with_a_proof() {
    const INPUTS: usize = 5;
    const GATES: usize = 16;
    for seed in 0..150 {
        let rng = &mut Rng::seed_from_u64(seed);
        let copy = |lit: Lit| Lit::new(lit.index() + 2 * GATES * usize::from(lit.var().index() >= INPUTS));
        let mut clauses: Vec<Vec<Lit>> = Vec::new();
        for out in (INPUTS..INPUTS + GATES).map(|var| Var::new(var).lit(true)) {
            let inputs = rand::seq::index::sample(rng, out.var().index(), 4);
            let [a, b, c, d] = [0, 1, 2, 3].map(|at| Var::new(inputs.index(at)).lit(rng.random()));
            let choice = |c: Lit| vec![vec![!out, !a, b], vec![out, !a, !b], vec![!out, a, c], vec![out, a, !c]];
            let and = |lits: &[Lit]| {
                let long = lits.iter().map(|&lit| !lit).chain([out]).collect();
                lits.iter().map(|&lit| vec![!out, lit]).chain([long]).collect()
            };
            let own: [Vec<Vec<Lit>>; 4] = [choice(c), choice(!b), and(&[a, b]), and(&[a, b, c, d])];
            for clause in &own[rng.random_range(0..4)] {
                clauses.extend([clause.clone(), clause.iter().copied().map(copy).collect()]);
            }
        }
        let (given, mut proof) = (clauses.iter().map(Vec::as_slice).collect(), Proof::new(true));
        let found = congruences(&given, INPUTS + 2 * GATES, &mut proof, &Budget::default()).unwrap();
        for (_, clause) in proof.steps().filter(|&(step, _)| step == Step::Add) {
            assert!(follows(&clauses, clause), "seed {seed}: {clause:?}");
            clauses.push(clause.to_vec());
        }
        let found: Vec<Vec<Lit>> = found.iter().map(<[Lit]>::to_vec).collect();
        assert!(found.iter().all(|clause| clauses.contains(clause)), "seed {seed}");
        for out in Lit::below(INPUTS + GATES).skip(2 * INPUTS) {
            assert!(follows(&found, &[out, !copy(out)]), "seed {seed}: {out:?}");
        }
    }
}
