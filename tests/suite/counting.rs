//! Formulas on which branches, caches, learnt clauses and switches between engines come into play. Where they are too large
//! for brute force, the reference is `two-phase`, which has none of those.

use rand::RngExt;
use ternsat::__tuning::Tuning;
use ternsat::{BigUint, Cnf, CubeSet, Engine, Error, Monitor, Options};

use crate::support::formulas::{Formula, literal};
use crate::support::{Rng, rng};

/// Clauses and gates over variables that are near each other, so that the formula comes apart; sometimes projected.
fn banded(rng: &mut Rng, variables: usize) -> Cnf {
    let (band, mut formula) = (rng.random_range(6..variables), Formula { variables, clauses: Vec::new() });
    for _ in 0..variables * rng.random_range(14..32) / 10 {
        let start = rng.random_range(0..=variables - band) as i32;
        let [a, b, c, d] = [(); 4].map(|()| literal(rng, band)).map(|literal| literal + start * literal.signum());
        formula.clauses.extend(match rng.random_range(0..30) {
            0 => vec![vec![-a, b], vec![-a, c], vec![a, -b, -c]],
            1 => vec![vec![a, b, c], vec![a, -b, -c], vec![-a, b, -c], vec![-a, -b, c]],
            2..4 => vec![vec![a, b]],
            4..8 => vec![vec![a, b, c, d]],
            _ => vec![vec![a, b, c]],
        });
    }
    let mut cnf = formula.cnf();
    if rng.random() {
        let chance = rng.random_range(0.2..1.0);
        cnf.project((1..=variables as u32).filter(|_| rng.random_bool(chance))).unwrap();
    }
    cnf
}

fn two_phase() -> Options {
    Options::new().engine(Engine::TwoPhase).threads(1)
}

/// Tries every assignment.
fn by_brute_force(cnf: &Cnf) -> usize {
    let bit = |variable: u32| 1u32 << (variable - 1);
    let mask = |clause: &[i32], sign: i32| {
        clause
            .iter()
            .filter(|literal| literal.signum() == sign)
            .fold(0, |mask, literal| mask | bit(literal.unsigned_abs()))
    };
    let masks: Vec<[u32; 2]> = cnf.clauses().map(|clause| [mask(&clause, 1), mask(&clause, -1)]).collect();
    let shown = cnf.projection().map_or(u32::MAX, |variables| variables.into_iter().map(bit).sum());
    let mut is_found = vec![false; 1 << cnf.variables()];
    for values in 0..1u32 << cnf.variables() {
        is_found[(values & shown) as usize] |=
            masks.iter().all(|[positive, negative]| positive & values | negative & !values != 0);
    }
    is_found.into_iter().filter(|&is_found| is_found).count()
}

/// The counter tabulates 12 variables, and preprocessing takes some more away.
#[test]
fn the_counter_branches_and_agrees_with_brute_force() {
    let mut branching = 0;
    for seed in 0..80 {
        let cnf = banded(&mut rng(seed), 20 + seed as usize % 3);
        let expected = BigUint::from(by_brute_force(&cnf));
        let monitor = Monitor::new();
        for engine in [Engine::Auto, Engine::Cdcl, Engine::TwoPhase, Engine::Components] {
            let options = Options::new().engine(engine).monitor(&monitor);
            assert_eq!(ternsat::count(&cnf, &options).unwrap(), expected, "seed {seed}, {engine:?}");
        }
        let figure = |name| monitor.stats().get(name).map_or(0, |value| value.parse().unwrap());
        branching += usize::from(figure("branches") > 2);
    }
    assert!(branching > 20, "it branched on {branching} formulas");
}

#[test]
fn components_with_any_cache_and_any_threads() {
    let (mut hits, mut conflicts, mut shared) = (0, 0, 0);
    for seed in 0..120 {
        let cnf = banded(&mut rng(seed), 30 + seed as usize % 28);
        let expected = ternsat::count(&cnf, &two_phase()).unwrap();
        for (cache, threads) in [(1 << 30, 1), (1 << 30, 3), (4000, 1), (60_000, 4), (0, 1)] {
            let monitor = Monitor::new();
            let options =
                Options::new().engine(Engine::Components).cache_size(cache).threads(threads).monitor(&monitor);
            assert_eq!(ternsat::count(&cnf, &options).unwrap(), expected, "seed {seed}, {options:?}");
            let figure = |name| monitor.stats().get(name).map_or(0, |value| value.parse().unwrap());
            (hits, conflicts, shared) =
                (hits + figure("cache hits"), conflicts + figure("conflicts"), shared + figure("threads"));
        }
        assert_eq!(ternsat::count(&cnf, &Options::new()).unwrap(), expected, "seed {seed}");
    }
    assert!(hits > 1000 && conflicts > 1000 && shared > 10, "{hits} hits, {conflicts} conflicts, {shared} threads");
}

#[test]
fn listing_with_clause_learning_and_with_switches() {
    let mut switched = 0;
    for seed in 0..16 {
        let rng = &mut rng(seed);
        let mut formula = Formula::threshold(rng, 130);
        formula.clauses.truncate(580);
        let mut cnf = formula.cnf();
        if seed % 2 == 0 {
            cnf.project((1..=130).step_by(5)).unwrap();
        }
        let expected = ternsat::solutions(&cnf, &two_phase()).unwrap();
        for (engine, threads) in [(Engine::Cdcl, 1), (Engine::Cdcl, 3), (Engine::Auto, 1), (Engine::Auto, 3)] {
            let monitor = Monitor::new();
            let set =
                ternsat::solutions(&cnf, &Options::new().engine(engine).threads(threads).monitor(&monitor)).unwrap();
            assert!(
                set.size() == expected.size() && CubeSet::from_cubes(set.width(), set.cubes()).unwrap() == expected,
                "seed {seed}, {engine:?}"
            );
            switched += usize::from(monitor.stats().get("engine").unwrap().contains(", with ") && !set.is_empty());
        }
    }
    assert!(switched > 5, "only {switched} listings used both engines");
}

#[test]
fn counts_that_only_components_can_reach() {
    // The independent sets of a path are counted by the Fibonacci numbers.
    let path = Cnf::from_clauses((1..2000).map(|vertex| [-vertex, -vertex - 1])).unwrap();
    let fibonacci = (0..2000).fold((BigUint::from(1u8), BigUint::from(1u8)), |(a, b), _| (b.clone(), a + b)).1;
    assert_eq!(ternsat::count(&path, &Options::new()).unwrap(), fibonacci);
    let triples = Cnf::from_clauses((0..3000).map(|triple| [1, 2, 3].map(|at| 3 * triple + at))).unwrap();
    assert_eq!(ternsat::count(&triples, &Options::new()).unwrap(), BigUint::from(7u8).pow(3000));
}

#[test]
fn a_stopped_counter_gives_a_true_lower_bound() {
    let (cnf, exact) = (Formula::queens(15).cnf(), BigUint::from(2_279_184u32));
    for threads in [1, 2] {
        // However slow the machine is, some time is enough to find a few solutions.
        let bounds = (3..14).map(|power| {
            let options = Options::new().engine(Engine::Components).threads(threads);
            match ternsat::count(&cnf, &options.timeout(std::time::Duration::from_millis(1 << power))) {
                Err(Error::Stopped(stopped)) => stopped.lower_bound,
                other => panic!("not stopped: {other:?}"),
            }
        });
        assert!(bounds.inspect(|bound| assert!(*bound < exact)).any(|bound| bound > 50u32.into()));
    }
}
