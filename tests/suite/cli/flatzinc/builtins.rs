//! Each builtin, and mixtures of them, against brute force.

use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::Value;

use super::oracle::{Program, builtins};
use crate::cli::answer;
use crate::support::rounds;

fn objects(args: &str, text: &str) -> Vec<Value> {
    let outcome = crate::cli::run(&format!("{args} - -q --format json --threads 1"), text);
    assert_eq!(outcome.status, 0, "{args}: {}\n{text}", outcome.stderr);
    outcome
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .filter(|object: &Value| object["status"] != "unsat")
        .collect()
}

/// Returns whether there is a solution.
fn check_listing(program: &Program, options: &str) -> bool {
    let (text, (expected, _)) = (program.text(), program.solutions());
    let mut listed: Vec<String> =
        objects(&format!("all {options}"), &text).iter().map(|object| object["solution"].to_string()).collect();
    listed.sort();
    assert_eq!(listed, Vec::from_iter(expected), "{options}\n{text}");
    !listed.is_empty()
}

fn each_builtin(widths: &'static [i64], usual: u64) {
    for (number, (name, letters)) in builtins().iter().enumerate() {
        let widths = if name == "int_pow" && widths[0] > 0 { &[60] } else { widths };
        let (mut seed, mut solvable) = (0, 0);
        while solvable < rounds(usual) {
            let mut program = Program::new(seed << 8 | number as u64);
            program.widths = widths;
            program.constrain(name, letters);
            check_listing(&program, "--engine cdcl");
            (seed, solvable) = (seed + 1, solvable + u64::from(check_listing(&program, "")));
        }
    }
}

#[test]
fn each_builtin_on_small_domains() {
    each_builtin(&[0], 6);
}

/// Integers with hundreds of values are spelt by their order, and those with more in binary.
#[test]
fn each_builtin_on_large_domains() {
    each_builtin(&[70, 70, 40_000, 40_000, 0], 2);
}

#[test]
fn mixtures_with_hidden_variables_and_objectives() {
    let builtins = builtins();
    // These give rise to aliases and views.
    let common: Vec<_> = builtins
        .iter()
        .filter(|(name, _)| ["int_lin_eq", "int_eq_reif", "int_le_reif", "bool2int", "bool_not"].contains(&&name[..]))
        .collect();
    for seed in 0..rounds(250) {
        let mut program = Program::new(seed);
        (program.outputs, program.widths) = (0.6, &[0, 0, 0, 0, 0, 40]);
        if seed % 4 == 1 {
            program.constrain(if seed % 8 == 1 { "int_times" } else { "int_plus" }, "iii");
        }
        for _ in 0..program.rng.random_range(2..6) - seed % 4 % 2 {
            let is_common = program.rng.random();
            let (name, letters) = if is_common {
                *common.choose(&mut program.rng).unwrap()
            } else {
                builtins.choose(&mut program.rng).unwrap()
            };
            program.constrain(name, letters);
        }
        if seed % 3 == 0 {
            program.choose_goal();
        }
        if seed % 2 == 0 {
            program.choose_searches();
        }
        let encoding =
            ["auto", "auto", "direct", "support", "maximal", "order", "log"].choose(&mut program.rng).unwrap();
        let options = format!("--encoding {encoding}");
        check_listing(&program, &options);
        check_listing(&program, "--engine cdcl");
        check_listing(&program, "--engine two-phase --schedule on-demand --interim-limit 7 --split-limit 1");
        let (text, (expected, optimum)) = (program.text(), program.solutions());
        assert_eq!(
            answer(&format!("count - -q {options}"), &text[..]),
            format!("{}\n", expected.len()),
            "{options}\n{text}"
        );
        match &objects(&format!("solve {options}"), &text)[..] {
            [found] => assert!(
                expected.contains(&found["solution"].to_string()) && found["objective"].as_i64() == optimum,
                "{text}"
            ),
            _ => assert!(expected.is_empty(), "{text}"),
        }
    }
}
