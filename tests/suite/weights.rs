//! Weighted counts against brute force and closed forms, under every engine.

use rand::RngExt;
use ternsat::{BigInt, BigUint, Cnf, Engine, Monitor, Options, Weight};

use crate::conformance::{ENGINES, scheduled};
use crate::support::formulas::Formula;
use crate::support::rng;
use crate::support::tasks::{Task, with_true};

fn weight(text: &str) -> Weight {
    text.parse().unwrap()
}

#[test]
fn random_formulas_under_every_engine() {
    let (mut negative, mut zero) = (0, 0);
    for seed in 0..240 {
        let rng = &mut rng(seed);
        let task = Task::random(rng, 5 + seed as usize % 11, if seed % 3 == 0 { -400 } else { 0 });
        let (cnf, solutions) = (task.weighted_cnf(), task.solutions(&[]));
        let expected = task.weight(&solutions);
        negative += usize::from(expected.to_f64() < 0.0);
        zero += usize::from(expected.to_f64() == 0.0 && !solutions.is_empty());
        for engine in ENGINES.into_iter().chain([Engine::Components]) {
            let options = scheduled(task.options().engine(engine), rng);
            assert_eq!(ternsat::exact_weighted_count(&cnf, &options).unwrap(), expected, "seed {seed}, {options:?}");
            let rounded = ternsat::weighted_count(&cnf, &options).unwrap();
            assert_eq!(rounded, weight(&expected.to_string()), "seed {seed}, {options:?}");
        }
        let compiled = ternsat::compile(&cnf, &Options::new().engine(Engine::Components)).unwrap();
        assert_eq!(compiled.exact_weighted_count(&task.options()).unwrap(), expected, "seed {seed}");
        for (column, part) in compiled.weighted_count_each(&task.options()).unwrap().into_iter().enumerate() {
            assert_eq!(part.to_string(), task.weight(with_true(&solutions, column)).to_string(), "seed {seed}");
        }
    }
    assert!(negative > 5 && zero > 2, "{negative} negative, {zero} zero");
}

#[test]
fn the_digits_are_those_of_the_fraction() {
    for (fraction, digits) in [
        ("0", "0"),
        ("1", "1.0000000000000000000"),
        ("-2/3", "-0.66666666666666666667"),
        ("1/81920", "0.000012207031250000000000"),
        ("1/7000000", "1.4285714285714285714e-7"),
        ("12345678901234567890", "12345678901234567890"),
        ("999999999999999999999/10", "1.0000000000000000000e+20"),
        // Halves go to the even digit, and anything above a half goes up.
        ("1.00000000000000000005", "1.0000000000000000000"),
        ("1.00000000000000000015", "1.0000000000000000002"),
        ("1.00000000000000000005000000000000000000000000000001", "1.0000000000000000001"),
    ] {
        assert_eq!(weight(fraction).to_string(), digits);
    }
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let [above, below] = [(); 2].map(|()| BigUint::from(rng.random_range(1..u64::MAX)).pow(rng.random_range(0..9)));
        let exact = weight(&format!("{}/{}", &above * 250u32, &below * 250u32));
        let (numerator, denominator) = exact.fraction();
        assert_eq!(numerator.magnitude() * &below, &denominator * &above);
        assert_eq!(num_integer::Integer::gcd(numerator.magnitude(), &denominator), 1u8.into());
        // Half a unit of the twentieth digit is at most this share of the number.
        let (rounded, unit) = weight(&exact.to_string()).fraction();
        let error = rounded * BigInt::from(below) - BigInt::from(&above * &unit);
        assert!(error.magnitude() * 2u8 * 10u64.pow(19) <= above * unit, "seed {seed}");
    }
    for text in ["", "-", "1/0", "0x10", "1_0", "nan", "1e", "1e5001", "--1", "1/2/3"] {
        assert!(text.parse::<Weight>().is_err(), "{text}");
    }
}

/// The floats' interval has the exact half in it, so only the exact count can round it.
#[test]
fn a_count_that_lies_between_two_roundings_is_counted_again() {
    for (high, digits) in
        [("0.70000000000000000005", "1.0000000000000000000"), ("0.70000000000000000015", "1.0000000000000000002")]
    {
        let mut cnf = Cnf::from_clauses([[1, 2], [-1, -2]]).unwrap();
        cnf.set_weight(1, weight(high)).unwrap();
        cnf.set_weight(-1, weight("0.3")).unwrap();
        assert_eq!(ternsat::weighted_count(&cnf, &Options::new()).unwrap().to_string(), digits);
    }
}

/// No two neighbours are true. It is long enough to be summed, and its count is far below the least float.
#[test]
fn a_long_chain_does_not_underflow() {
    const LENGTH: i32 = 5000;
    let mut cnf = Cnf::from_clauses((1..LENGTH).map(|at| [-at, -at - 1])).unwrap();
    let (mut ends_false, mut ends_true) = (BigUint::from(1u8), BigUint::ZERO);
    for at in 1..=LENGTH {
        let [low, high] = [1 + at as u32 % 3, 5];
        cnf.set_weight(-at, weight(&format!("{low}e-2"))).unwrap();
        cnf.set_weight(at, weight(&format!("{high}e-2"))).unwrap();
        (ends_false, ends_true) = ((&ends_false + ends_true) * low, ends_false * high);
    }
    let (digits, monitor) = ((ends_false + ends_true).to_string(), Monitor::new());
    let expected = weight(&format!("0.{digits}")).to_string();
    let printed = ternsat::weighted_count(&cnf, &Options::new().monitor(&monitor)).unwrap().to_string();
    assert_eq!(printed.replace('.', ""), format!("{}e{}", &expected[2..], digits.len() as i32 - 1 - 2 * LENGTH));
    assert_eq!(monitor.stats().get("summed variables"), Some(LENGTH.to_string()));
    assert_eq!(
        ternsat::compile(&cnf, &Options::new()).unwrap().weighted_count(&Options::new()).unwrap().to_string(),
        printed
    );
}

/// These are large enough for the counter's cache and threads, and still have few enough solutions to go through.
#[test]
fn the_digits_do_not_depend_on_the_engine_or_the_threads() {
    for seed in 0..6 {
        let rng = &mut rng(seed);
        let mut formula = Formula::threshold(rng, 44);
        formula.clauses.truncate(125);
        let mut cnf = formula.cnf();
        for literal in (-44..=44).filter(|&literal| literal != 0) {
            cnf.set_weight(literal, weight(&format!("0.{:08}", rng.random_range(0..100_000_000)))).unwrap();
        }
        let expected =
            ternsat::exact_weighted_count(&cnf, &Options::new().engine(Engine::TwoPhase)).unwrap().to_string();
        for (engine, threads) in
            [(Engine::Components, 1), (Engine::Components, 3), (Engine::Cdcl, 2), (Engine::Auto, 2)]
        {
            let options = Options::new().engine(engine).threads(threads);
            assert_eq!(
                ternsat::weighted_count(&cnf, &options).unwrap().to_string(),
                expected,
                "seed {seed}, {options:?}"
            );
        }
    }
}

#[test]
fn weights_are_written_and_never_dropped_unasked() {
    let mut cnf = Task::random(&mut rng(1), 8, -400).formula.cnf();
    cnf.set_weight(-3, weight("-1.5e-30")).unwrap();
    cnf.set_weight(4, weight("2/7")).unwrap();
    let mut file = Vec::new();
    cnf.write_dimacs(&mut file).unwrap();
    assert_eq!(Cnf::read(&file[..], "f").unwrap(), (cnf.clone(), Vec::new()));
    assert!(ternsat::count(&cnf, &Options::new()).is_err() && ternsat::count_each(&cnf, &Options::new()).is_err());
    assert!(ternsat::sample(&cnf, 1, &Options::new()).unwrap_err().to_string().contains("negative"));
    cnf.clear_weights();
    assert_eq!(
        ternsat::weighted_count(&cnf, &Options::new()).unwrap(),
        ternsat::count(&cnf, &Options::new()).unwrap().into()
    );
}
