//! Compiled solution sets against brute force, from every engine and after a trip through a file.

use std::collections::HashMap;
use std::ops::ControlFlow;

use rand::RngExt;
use ternsat::{BigUint, Cnf, Compiled, Engine, Monitor, Options};

use crate::conformance::ENGINES;
use crate::support::formulas::{Formula, literal};
use crate::support::tasks::{Task, with_true};
use crate::support::{expand_all, rng};

fn listed(compiled: &Compiled, options: &Options) -> Vec<String> {
    let mut cubes = Vec::new();
    let keep = |cube: &ternsat::Cube| {
        cubes.push(cube.to_string());
        ControlFlow::Continue(())
    };
    compiled.all(options, keep).unwrap();
    expand_all(cubes)
}

fn stored(compiled: &Compiled) -> Vec<u8> {
    let mut file = Vec::new();
    compiled.write(&mut file).unwrap();
    file
}

/// The share of all assignments with these literals that satisfy a circuit in d4's format, if it is deterministic and
/// decomposable.
fn share_in_nnf(text: &str, assumed: &[i32]) -> f64 {
    let (mut kinds, mut edges) = (HashMap::new(), HashMap::<&str, Vec<(&str, Vec<i32>)>>::new());
    for words in text.lines().map(|line| line.split(' ').collect::<Vec<_>>()) {
        match words[..] {
            [kind @ ("o" | "a" | "t" | "f"), node, "0"] => assert!(kinds.insert(node, kind).is_none()),
            [from, to, ref lits @ .., "0"] if kinds.contains_key(from) && kinds.contains_key(to) => {
                edges.entry(from).or_default().push((to, lits.iter().map(|word| word.parse().unwrap()).collect()));
            }
            _ => panic!("{words:?}"),
        }
    }
    let of_literal = |literal: &i32| {
        if assumed.contains(literal) {
            1.0
        } else if assumed.contains(&-literal) {
            0.0
        } else {
            0.5
        }
    };
    let mut shares: HashMap<&str, f64> = HashMap::new();
    while !shares.contains_key("1") {
        for (&node, &kind) in &kinds {
            let edge =
                |(to, lits): &(&str, Vec<i32>)| Some(shares.get(to)? * lits.iter().map(of_literal).product::<f64>());
            let parts = edges.get(node).into_iter().flatten().map(edge);
            let share: Option<f64> = if matches!(kind, "o" | "f") { parts.sum() } else { parts.product() };
            shares.extend(share.map(|share| (node, share)));
        }
    }
    shares["1"]
}

#[test]
fn random_formulas_under_every_engine() {
    let mut solvable = 0;
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let variables = 3 + seed as usize % 13;
        let task = Task::random(rng, variables, 0);
        let solutions = task.solutions(&[]);
        let each: Vec<BigUint> =
            (0..task.shown.len()).map(|column| with_true(&solutions, column).count().into()).collect();
        // Some of these are about hidden variables, or contradict each other.
        let further: Vec<i32> = (0..rng.random_range(1..5)).map(|_| literal(rng, variables)).collect();
        let (fewer, under) = (task.solutions(&further), Options::new().assume(further));
        solvable += usize::from(!fewer.is_empty());
        for engine in ENGINES.into_iter().chain([Engine::Components]) {
            let options = task.options().engine(engine);
            assert_eq!(ternsat::count_each(&task.cnf(), &options).unwrap(), each, "seed {seed}, {engine:?}");
            let compiled = Compiled::read(&stored(&ternsat::compile(&task.cnf(), &options).unwrap())[..], "f").unwrap();
            assert_eq!(listed(&compiled, &Options::new()), solutions, "seed {seed}, {engine:?}");
            assert_eq!(listed(&compiled, &under), fewer, "seed {seed}, {engine:?}");
            assert_eq!(compiled.count(&under).unwrap(), fewer.len().into(), "seed {seed}, {engine:?}");
            let mut nnf = Vec::new();
            compiled.write_nnf(&mut nnf).unwrap();
            let nnf = String::from_utf8(nnf).unwrap();
            let all = f64::from(1 << task.shown.len());
            assert_eq!(share_in_nnf(&nnf, &[]) * all, solutions.len() as f64, "seed {seed}, {engine:?}");
            if let Some(last) = each.last() {
                assert_eq!(
                    BigUint::from((share_in_nnf(&nnf, &[each.len() as i32]) * all / 2.0) as u32),
                    *last,
                    "seed {seed}"
                );
            }
        }
    }
    assert!(solvable > 60, "{solvable}");
}

/// These are too large for brute force, and have shared nodes and wide products. The plain count is the judge.
#[test]
fn counts_under_assumptions_agree_with_the_counter() {
    for seed in 0..8 {
        let rng = &mut rng(seed);
        let mut task = Task::random(rng, 150, 0);
        task.formula.clauses.retain(|clause| clause.len() > 1);
        task.formula.clauses.extend((2..=150).map(|child| vec![-child, rng.random_range(1..child)]));
        task.formula.clauses.retain(|clause| clause.iter().any(|&literal| literal > 0));
        task.formula.clauses.drain(..task.formula.clauses.len().saturating_sub(200));
        let (cnf, options) = (task.cnf(), Options::new());
        let compiled = ternsat::compile(&cnf, &options).unwrap();
        let each = compiled.count_each(&options).unwrap();
        for _ in 0..6 {
            let column = rng.random_range(0..task.shown.len());
            let mut assumed = vec![task.shown[column] as i32];
            assert_eq!(
                each[column],
                ternsat::count(&cnf, &Options::new().assume(assumed.clone())).unwrap(),
                "seed {seed}"
            );
            assumed.extend((0..4).map(|_| task.shown[rng.random_range(0..task.shown.len())] as i32 * literal(rng, 1)));
            let options = Options::new().assume(assumed);
            assert_eq!(compiled.count(&options).unwrap(), ternsat::count(&cnf, &options).unwrap(), "seed {seed}");
        }
    }
}

#[test]
fn each_engine_wins_where_it_should_and_always_makes_the_same_circuit() {
    let parities =
        (0..60).map(|at| format!("(a{at} & b{} | c{})", (at * 7 + 3) % 60, at % 3)).collect::<Vec<_>>().join(" ^ ");
    let mut circuit = Cnf::from_expression(&parities).unwrap();
    circuit.add_clause(&[1, 2]).unwrap();
    let chain = Cnf::from_clauses((1..300).map(|at| [at, at + 1])).unwrap();
    for (cnf, engines) in [
        (Formula::queens(10).cnf(), &["two-phase"][..]),
        (chain, &["components"]),
        (circuit, &["diagram", "components"]),
    ] {
        let monitor = Monitor::new();
        let compiled = ternsat::compile(&cnf, &Options::new().monitor(&monitor).threads(1)).unwrap();
        let engine = monitor.stats().get("engine").unwrap();
        assert!(engines.iter().any(|expected| engine.starts_with(expected)), "{engine}");
        assert_eq!(compiled.count(&Options::new()).unwrap(), ternsat::count(&cnf, &Options::new()).unwrap());
        assert!(stored(&compiled) == stored(&ternsat::compile(&cnf, &Options::new().threads(3)).unwrap()));
    }
}

/// For each cube, a search has to find values for the hidden variables of every piece.
#[test]
fn a_listing_whose_search_is_slow_comes_from_the_circuit() {
    const WIDTH: i32 = 60;
    let (mut cnf, mut shown, mut expected) = (Cnf::default(), Vec::new(), vec![String::new()]);
    for shift in (0..11).map(|piece| piece * WIDTH) {
        let mut piece = Formula::threshold(&mut rng(shift as u64), WIDTH as usize);
        piece.clauses.truncate(170);
        piece.clauses.extend([vec![1, 2, 3], vec![-1, -2], vec![-1, -3], vec![-2, -3]]);
        let is_solvable =
            |literal: i32| ternsat::solve(&piece.cnf(), &Options::new().assume([literal])).unwrap().is_some();
        let own = [("001", 3), ("010", 2), ("100", 1)].map(|(text, literal)| is_solvable(literal).then_some(text));
        expected =
            expected.iter().flat_map(|start| own.iter().flatten().map(move |end| format!("{start}{end}"))).collect();
        for clause in &piece.clauses {
            cnf.add_clause(&clause.iter().map(|literal| literal + literal.signum() * shift).collect::<Vec<_>>())
                .unwrap();
        }
        shown.extend([1, 2, 3].map(|variable| shift as u32 + variable));
    }
    cnf.project(shown).unwrap();
    let monitor = Monitor::new();
    let set = ternsat::solutions(&cnf, &Options::new().monitor(&monitor)).unwrap();
    assert_eq!(monitor.stats().get("engine").unwrap(), "components");
    assert!(expand_all(set.cubes().map(|cube| cube.to_string())) == expected);
}

#[test]
fn a_damaged_file_is_refused() {
    let file = stored(&ternsat::compile(&Task::random(&mut rng(4), 9, 0).weighted_cnf(), &Options::new()).unwrap());
    assert!(Compiled::read(&file[..], "f").is_ok() && Compiled::read(&[&file[..], b"\n"].concat()[..], "f").is_err());
    for at in 0..file.len() {
        let mut flipped = file.clone();
        flipped[at] ^= 1 << (at % 8);
        assert!(Cnf::read(&flipped[..], "f").is_err() && Cnf::read(&file[..at], "f").is_err(), "byte {at}");
    }
}

/// Damage under a right checksum gives an error or some answer, but never a panic.
#[test]
fn a_forged_file_does_no_harm() {
    let mut accepted = 0;
    for seed in 0..3000 {
        let rng = &mut rng(seed);
        let mut file = stored(&ternsat::compile(&Task::random(rng, 6, 0).weighted_cnf(), &Options::new()).unwrap());
        let body = file.len() - 4;
        file[rng.random_range(20..body)] = [0, 1, 2, 5, 12, b'0', b'7', 255][rng.random_range(0..8)];
        let mut crc = flate2::Crc::new();
        crc.update(&file[..body]);
        file[body..].copy_from_slice(&crc.sum().to_le_bytes());
        let Ok(compiled) = Compiled::read(&file[..], "f") else { continue };
        let options = Options::new().assume([literal(rng, 6)]);
        let _ = (compiled.count(&options), compiled.weighted_count_each(&options), compiled.sample(3, &options));
        let _ = (
            compiled.backbone(&options),
            compiled.write_nnf(Vec::new()),
            compiled.all(&options, |_| ControlFlow::Continue(())),
        );
        accepted += 1;
    }
    assert!((300..2000).contains(&accepted), "{accepted}");
}
