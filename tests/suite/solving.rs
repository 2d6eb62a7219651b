//! `solve` and the incremental solver, against brute force and the cube engines.

use std::time::Duration;

use rand::RngExt;
use rand::seq::SliceRandom;
use ternsat::__tuning::{Tuning, Walk};
use ternsat::{Answer, Branch, Cnf, Cube, DimacsReader, Engine, Error, Monitor, Options, Solver, StopReason};

use crate::support::formulas::{Formula, holds, literal};
use crate::support::{Rng, rng};

pub const BRANCHES: [Branch; 5] = [Branch::Auto, Branch::All, Branch::Original, Branch::Hinted, Branch::Rotate];

fn values(model: &Cube) -> Vec<bool> {
    assert_eq!(model.dashes(), 0);
    model.literals().map(|literal| literal > 0).collect()
}

/// Solves, and checks the model if there is one.
pub fn is_solvable(cnf: &Cnf, options: &Options) -> bool {
    let formula = Formula { variables: cnf.variables(), clauses: cnf.clauses().collect() };
    let model = ternsat::solve(cnf, options).unwrap().map(|model| values(&model));
    model.inspect(|model| assert!(model.len() == cnf.variables() && formula.is_solved_by(model))).is_some()
}

fn read(text: &str) -> Cnf {
    DimacsReader::new().read(text.as_bytes(), "f").unwrap()
}

/// Directives that have nothing to do with the formula, some of them malformed.
fn hostile(rng: &mut Rng, variables: usize) -> String {
    let mut line = |name: &str| {
        let words: Vec<String> = (0..rng.random_range(0..6)).map(|_| literal(rng, variables + 2).to_string()).collect();
        format!(
            "c {name} {} {}\n",
            words.join(" "),
            ["0", "", "0 3", "x", "99999999999999999999"][rng.random_range(0..5)]
        )
    };
    line("branch") + &line("prefer") + &line("prefer")
}

#[test]
fn small_formulas_under_every_mode_and_engine() {
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let mut formula = Formula::random(rng, 3 + seed as usize % 7);
        formula.add_counter(&[(); 4].map(|()| literal(rng, formula.variables)));
        let expected = !formula.solutions().is_empty();
        for cnf in [formula.cnf(), read(&(hostile(rng, formula.variables) + &formula.dimacs()))] {
            let modes = BRANCHES.map(|branch| Options::new().branch(branch).seed(seed % 3));
            let engines =
                [Engine::Cdcl, Engine::Isc, Engine::Dif, Engine::TwoPhase].map(|engine| Options::new().engine(engine));
            for options in modes.iter().chain(&engines) {
                assert_eq!(is_solvable(&cnf, options), expected, "seed {seed}, {options:?}");
            }
        }
    }
}

#[test]
fn hard_formulas_agree_with_the_cube_engine() {
    let mut verdicts = [0, 0];
    for seed in 0..12 {
        let rng = &mut rng(seed);
        let mut formula = Formula::threshold(rng, 170);
        formula.clauses.truncate(700);
        (0..3).for_each(|_| formula.add_counter(&[(); 3].map(|()| literal(rng, 170))));
        let expected = is_solvable(&formula.cnf(), &Options::new().engine(Engine::TwoPhase));
        verdicts[usize::from(expected)] += 1;
        let cnf = if seed % 3 == 0 { read(&(hostile(rng, 170) + &formula.dimacs())) } else { formula.cnf() };
        for branch in BRANCHES {
            assert_eq!(
                is_solvable(&cnf, &Options::new().engine(Engine::Cdcl).branch(branch)),
                expected,
                "seed {seed}, {branch:?}"
            );
        }
        for threads in [1, 2] {
            assert_eq!(is_solvable(&cnf, &Options::new().threads(threads)), expected, "seed {seed}");
        }
    }
    assert!(verdicts[0] > 0 && verdicts[1] > 0, "{verdicts:?}");
}

#[test]
fn counters_are_recognised_under_any_names_and_order() {
    for seed in 0..20 {
        let (rng, monitor) = (&mut rng(seed), Monitor::new());
        let mut formula = Formula::counted_pigeons(5);
        let mut names: Vec<i32> = (1..=formula.variables as i32).map(|variable| variable * literal(rng, 1)).collect();
        names.shuffle(rng);
        formula.clauses.shuffle(rng);
        for clause in &mut formula.clauses {
            clause.shuffle(rng);
            clause
                .iter_mut()
                .for_each(|literal| *literal = names[literal.unsigned_abs() as usize - 1] * literal.signum());
        }
        assert!(!is_solvable(&formula.cnf(), &Options::new().monitor(&monitor)));
        let facts =
            ["branch", "counters recognised", "auxiliary variables"].map(|name| monitor.stats().get(name).unwrap());
        assert_eq!(facts, ["original", "5", "25"]);
    }
}

#[test]
fn learnt_clauses_hold_no_filtered_variable() {
    let formula = Formula::counted_pigeons(7);
    let learnt_auxiliaries = |text: &str, branch| {
        let mut proof = Vec::new();
        let options = Options::new().engine(Engine::Cdcl).branch(branch);
        assert_eq!(ternsat::solve_with_proof(&read(text), &options, &mut proof).unwrap(), None);
        let proof = String::from_utf8(proof).unwrap();
        // Units are what level 0 has propagated, not what was learnt.
        let learnt: Vec<&str> =
            proof.lines().filter(|line| !line.starts_with('d') && line.split(' ').count() > 2).collect();
        assert!(learnt.len() > 200);
        learnt.iter().flat_map(|line| line.split(' ')).filter(|word| word.parse::<i32>().unwrap().abs() > 56).count()
    };
    let directive: String = (1..=56).map(|variable| format!("c branch {variable} 0\n")).collect();
    assert_eq!(learnt_auxiliaries(&formula.dimacs(), Branch::Original), 0);
    assert_eq!(learnt_auxiliaries(&(directive + &formula.dimacs()), Branch::Original), 0);
    assert!(learnt_auxiliaries(&formula.dimacs(), Branch::All) > 0);
}

#[test]
fn directives_steer_the_search() {
    let model =
        |text: &str, branch| ternsat::solve(&read(text), &Options::new().branch(branch)).unwrap().unwrap().to_string();
    let text = "c branch 3 0\nc prefer 2 0\np cnf 3 3\n1 2 3 0\n-1 -2 0\n-2 -3 0\n";
    assert_eq!(model(text, Branch::All), "001");
    assert_eq!(model(text, Branch::Original), "010");
    assert_eq!(model(&text.replace("prefer 2", "prefer 3"), Branch::Original), "001");
}

#[test]
fn local_search_finds_solutions_and_never_refutes() {
    for seed in 0..150 {
        let formula = Formula::random(&mut rng(seed), 10);
        for rule in [Walk::Auto, Walk::Probsat, Walk::Walksat] {
            let options = Options::new().engine(Engine::Walk).walk(rule).seed(seed).max_flips(5000);
            match ternsat::solve(&formula.cnf(), &options) {
                Ok(model) => assert!(formula.is_solved_by(&values(&model.unwrap()))),
                Err(Error::Stopped(stop)) => {
                    assert!(stop.reason == StopReason::Flips && formula.solutions().is_empty(), "seed {seed}")
                }
                Err(error) => panic!("{error}"),
            }
        }
    }
}

#[test]
fn a_seed_fixes_the_run() {
    let mut formula = Formula::threshold(&mut rng(1), 200);
    formula.clauses.truncate(700);
    for engine in [Engine::Auto, Engine::Cdcl, Engine::Walk] {
        let model =
            |seed| ternsat::solve(&formula.cnf(), &Options::new().engine(engine).threads(1).seed(seed)).unwrap();
        assert_eq!(model(5), model(5));
        assert_ne!(model(5), model(6));
    }
}

#[test]
fn random_sequences_of_incremental_calls() {
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let mut formula = Formula { variables: 9, clauses: vec![vec![9, -9]] };
        let mut solver = Solver::from(formula.cnf());
        for clause in Formula::threshold(rng, 9).clauses {
            solver.add_clause(&clause).unwrap();
            formula.clauses.push(clause);
            if rng.random() {
                continue;
            }
            let assumed: Vec<i32> = (0..rng.random_range(0..5)).map(|_| literal(rng, 9)).collect();
            match solver.solve(&Options::new().assume(assumed.clone())).unwrap() {
                Answer::Sat(model) => {
                    assert!(formula.is_solved_by(&values(&model)) && assumed.iter().all(|&a| holds(a, &values(&model))))
                }
                Answer::Unsat(failed) => {
                    let mut with_failed = formula.clone();
                    with_failed.clauses.extend(failed.iter().map(|&literal| vec![literal]));
                    assert!(
                        failed.iter().all(|literal| assumed.contains(literal)) && with_failed.solutions().is_empty(),
                        "seed {seed}"
                    );
                }
            }
        }
    }
}

#[test]
fn an_interrupted_solver_can_be_asked_again() {
    // The pigeons matter only while the last variable is assumed.
    let mut formula = Formula::pigeons(14);
    formula.variables += 1;
    let switch = formula.variables as i32;
    formula.clauses.iter_mut().for_each(|clause| clause.push(-switch));
    let (mut solver, monitor) = (Solver::from(formula.cnf()), Monitor::new());
    let stopped = std::thread::scope(|scope| {
        let search = scope.spawn(|| solver.solve(&Options::new().assume([switch]).monitor(&monitor)));
        std::thread::sleep(Duration::from_millis(150));
        monitor.interrupt();
        search.join().unwrap()
    });
    assert!(matches!(stopped, Err(Error::Stopped(stop)) if stop.reason == StopReason::Interrupt));
    assert!(matches!(solver.solve(&Options::new().assume([-switch])), Ok(Answer::Sat(_))));
    let Ok(Answer::Unsat(failed)) = solver.solve(&Options::new().assume([switch, 1, 15])) else { panic!() };
    assert_eq!(failed, [switch, 1, 15]);
}

#[test]
fn large_names_cost_no_memory() {
    let cnf = Cnf::from_clauses([[3_000_000, -7], [7, 7]]).unwrap();
    let model = ternsat::solve(&cnf, &Options::new().max_memory(600 << 20)).unwrap().unwrap();
    assert_eq!((model.value(7), model.value(3_000_000)), (Some(true), Some(true)));
    let mut proof = Vec::new();
    let cnf = Cnf::from_clauses([[900, 70], [900, -70], [-900, 70], [-900, -70]]).unwrap();
    ternsat::solve_with_proof(&cnf, &Options::new(), &mut proof).unwrap();
    assert!(
        String::from_utf8(proof)
            .unwrap()
            .split_whitespace()
            .all(|word| ["0", "70", "900"].contains(&word.trim_start_matches('-')))
    );
}
