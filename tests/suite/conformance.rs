//! Every engine, order, schedule and SIMD level gives exactly the brute-force set, no solution twice.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rand::RngExt;
use ternsat::__tuning::{Order, Schedule, Simd, Tuning};
use ternsat::{BigUint, Cnf, Engine, Monitor, Options};

use crate::support::formulas::{Formula, literal};
use crate::support::{Rng, expand_all, rng};

/// The engines that list. Whatever they count, `counts` also has the component counter count.
pub const ENGINES: [Engine; 6] =
    [Engine::Auto, Engine::Isc, Engine::Dif, Engine::TwoPhase, Engine::Cdcl, Engine::Diagram];
const ORDERS: [Order; 5] = [Order::Auto, Order::Input, Order::Lexicographic, Order::Influence, Order::UsedVars];
const SCHEDULES: [Schedule; 3] = [Schedule::Steal, Schedule::OnDemand, Schedule::Equal];

fn simd_levels() -> impl Iterator<Item = Simd> {
    [Simd::Portable, Simd::Avx2, Simd::Avx512].into_iter().filter(|level| level.is_available())
}

/// Each engine under each order and SIMD level that it can feel.
pub fn methods() -> Vec<Options> {
    let mut methods: Vec<Options> = ENGINES.iter().map(|&engine| Options::new().engine(engine)).collect();
    for order in ORDERS {
        methods.extend([Engine::Isc, Engine::Dif].map(|engine| Options::new().engine(engine).order(order)));
        methods.extend(simd_levels().map(|simd| Options::new().engine(Engine::TwoPhase).order(order).simd(simd)));
    }
    methods
}

/// Limits so small that even a tiny formula is split and passed between threads.
pub fn scheduled(options: Options, rng: &mut Rng) -> Options {
    if rng.random() {
        return options.threads(1);
    }
    let options = options.schedule(SCHEDULES[rng.random_range(0..3)]).threads(rng.random_range(1..5));
    options
        .split_limit(rng.random_range(1..9))
        .interim_limit(rng.random_range(1..12))
        .dist_limit(rng.random_range(1..4))
}

pub fn listed(cnf: &Cnf, options: &Options) -> Vec<String> {
    let mut cubes = Vec::new();
    let keep = |cube: &ternsat::Cube| {
        cubes.push(cube.to_string());
        ControlFlow::Continue(())
    };
    ternsat::all(cnf, options, keep).unwrap();
    expand_all(cubes)
}

/// The engine of `options` must find this count, and so must the component counter.
#[track_caller]
pub fn counts(cnf: &Cnf, options: &Options, expected: impl Into<BigUint>, seed: u64) {
    let expected = expected.into();
    for options in [options.clone(), options.clone().engine(Engine::Components)] {
        assert_eq!(ternsat::count(cnf, &options).unwrap(), expected, "seed {seed}, {options:?}");
    }
}

fn check(formula: &Formula, expected: &[String], options: &Options, seed: u64) {
    let cnf = formula.cnf();
    assert_eq!(listed(&cnf, options), expected, "seed {seed}, {options:?}");
    counts(&cnf, options, expected.len(), seed);
}

#[test]
fn small_random_formulas() {
    let mut satisfiable = 0;
    for seed in 0..250 {
        let rng = &mut rng(seed);
        let formula = Formula::random(rng, 1 + seed as usize % 11);
        let expected = formula.solutions();
        satisfiable += usize::from(!expected.is_empty());
        methods().into_iter().for_each(|method| check(&formula, &expected, &scheduled(method, rng), seed));
    }
    assert!((100..240).contains(&satisfiable), "{satisfiable} formulas have solutions");
}

#[test]
fn widths_around_word_and_vector_boundaries() {
    let mut forms = BTreeSet::new();
    for width in [31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257, 385, 511, 512, 513, 1025] {
        for seed in (0..3).map(|round| 3 * width as u64 + round) {
            let (rng, monitor) = (&mut rng(seed), Monitor::new());
            let (formula, expected) = Formula::wide(rng, width);
            for method in methods() {
                check(&formula, &expected, &scheduled(method, rng), seed);
            }
            listed(&formula.cnf(), &Options::new().engine(Engine::TwoPhase).monitor(&monitor));
            forms.extend(monitor.stats().get("form"));
        }
    }
    assert_eq!(Vec::from_iter(forms), ["dense", "sparse"]);
}

#[test]
fn a_clause_too_long_for_a_lane_keeps_the_dashes_right() {
    // Each model of the small formula goes with every assignment of 64 more variables but one.
    for seed in 0..150 {
        let rng = &mut rng(seed);
        let mut formula = Formula::random(rng, 10);
        let expected = BigUint::from(formula.solutions().len()) * u64::MAX;
        formula.clauses.push((11..=74).collect());
        for engine in ENGINES {
            let options = scheduled(Options::new().engine(engine), rng);
            counts(&formula.cnf(), &options, expected.clone(), seed);
        }
    }
}

#[test]
fn assumptions_act_as_unit_clauses() {
    for seed in 0..150 {
        let rng = &mut rng(seed);
        let formula = Formula::random(rng, 9);
        let assumed: Vec<i32> = (0..rng.random_range(1..4)).map(|_| literal(rng, 9)).collect();
        let mut with_units = formula.clone();
        with_units.clauses.extend(assumed.iter().map(|&literal| vec![literal]));
        for engine in ENGINES {
            check(&formula, &with_units.solutions(), &Options::new().engine(engine).assume(assumed.clone()), seed);
        }
    }
}

#[test]
fn threads_share_a_long_search() {
    let dense = Formula::queens(11);
    let mut sparse = dense.clone();
    sparse.clauses.push((1..=70).collect());
    // The list engines have enough to share on a smaller board.
    let smaller = Formula::queens(9);
    for (formula, engine, expected) in [
        (&dense, Engine::TwoPhase, 2680),
        (&sparse, Engine::TwoPhase, 2680),
        (&smaller, Engine::Dif, 352),
        (&smaller, Engine::Isc, 352),
        (&dense, Engine::Cdcl, 2680),
    ] {
        for schedule in SCHEDULES {
            let monitor = Monitor::new();
            let options = Options::new().engine(engine).schedule(schedule).threads(4).monitor(&monitor);
            let mut solutions = listed(&formula.cnf(), &options);
            assert_eq!(monitor.stats().get("threads").as_deref(), Some("4"), "{options:?}");
            assert_eq!(solutions.len(), expected, "{options:?}");
            solutions.dedup();
            solutions.retain(|text| formula.is_solved_by(&text.bytes().map(|byte| byte == b'1').collect::<Vec<_>>()));
            assert_eq!(solutions.len(), expected, "{options:?}");
        }
    }
}

#[test]
fn published_counts() {
    let example = Cnf::from_clauses([[1, -2, -3], [2, -4, -5], [-1, 4, 5], [2, 3, -5]]).unwrap();
    for options in methods() {
        assert_eq!(ternsat::count(&example, &options).unwrap(), 18u32.into());
        assert_eq!(ternsat::count(&Formula::queens(6).cnf(), &options).unwrap(), 4u32.into());
    }
    for simd in simd_levels() {
        for (n, expected) in [(4, 2u32), (8, 92), (12, 14_200)] {
            assert_eq!(ternsat::count(&Formula::queens(n).cnf(), &Options::new().simd(simd)).unwrap(), expected.into());
        }
    }
}

#[test]
fn degenerate_formulas() {
    for options in methods() {
        let count = |cnf: Cnf| ternsat::count(&cnf, &options).unwrap();
        assert_eq!(count(Cnf::new(0).unwrap()), 1u32.into());
        assert_eq!(count(Cnf::new(1000).unwrap()), BigUint::from(1u32) << 1000);
        assert_eq!(count(Cnf::from_clauses([&[1, 2][..], &[]]).unwrap()), BigUint::ZERO);
        assert_eq!(count(Cnf::from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]]).unwrap()), BigUint::ZERO);
        assert_eq!(
            count(Cnf::from_clauses([(1..=300).collect::<Vec<_>>()]).unwrap()) + 1u32,
            BigUint::from(1u32) << 300
        );
    }
}

#[test]
fn a_deep_search_needs_no_deep_stack() {
    // x1 -> x2 -> ... -> xn has n + 1 solutions.
    let chain = Cnf::from_clauses((1..6000).map(|variable| [-variable, variable + 1])).unwrap();
    assert_eq!(ternsat::count(&chain, &Options::new().engine(Engine::TwoPhase)).unwrap(), 6001u32.into());
}
