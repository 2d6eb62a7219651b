//! `ternsat solve` on CNF files.

use std::fs;

use super::{command, fails, outcome, run};
use crate::support::formulas::Formula;

fn solve(args: &str, stdin: &str) -> (i32, String) {
    let outcome = run(&format!("solve - {args}"), stdin);
    (outcome.status, outcome.stdout)
}

#[test]
fn output_and_status_follow_the_competition() {
    let (sat, unsat) = ("p cnf 3 2\n1 0\n-1 3 0\n", "p cnf 1 2\n1 0\n-1 0\n");
    assert_eq!(solve("", sat), (10, "s SATISFIABLE\nv 1 -2 3 0\n".into()));
    assert_eq!(solve("--assume 2", sat), (10, "s SATISFIABLE\nv 1 2 3 0\n".into()));
    assert_eq!(solve("", "p cnf 0 0\n"), (10, "s SATISFIABLE\nv 0\n".into()));
    assert_eq!(solve("", &format!("c p show 1 0\n{sat}")).0, 10);
    assert_eq!(solve("", unsat), (20, "s UNSATISFIABLE\n".into()));
    assert_eq!(solve("--engine walk", unsat), (0, "s UNKNOWN\n".into()));
    assert_eq!(solve("--engine walk", &Formula::pigeons(2).dimacs()), (0, "s UNKNOWN\n".into()));
    assert_eq!(solve("--timeout 0.2", &Formula::pigeons(20).dimacs()), (0, "s UNKNOWN\n".into()));
    assert_eq!(solve("--format json", sat), (10, "{\"status\":\"sat\",\"solution\":[1,-2,3]}\n".into()));
    assert_eq!(solve("--format json", unsat), (20, "{\"status\":\"unsat\"}\n".into()));
}

#[test]
fn a_long_model_is_wrapped() {
    let formula = Formula::queens(12);
    let (_, text) = solve("", &formula.dimacs());
    assert!(text.lines().skip(1).all(|line| line.starts_with("v ") && line.len() <= 80));
    let literals: Vec<i32> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert!(literals.iter().map(|literal| literal.abs()).eq((1..=144).chain([0])));
    assert!(formula.is_solved_by(&literals.iter().map(|&literal| literal > 0).collect::<Vec<_>>()));
}

#[test]
fn a_proof_file_appears_only_for_a_refutation() {
    let folder = tempfile::tempdir().unwrap();
    let prove = |formula: Formula| {
        let mut command = command("solve - --proof");
        command.arg(folder.path().join("proof"));
        (outcome(command, formula.dimacs()).status, fs::read_dir(folder.path()).unwrap().count())
    };
    assert_eq!(prove(Formula::queens(4)), (10, 0));
    assert_eq!(prove(Formula::queens(3)), (20, 1));
    assert!(fs::read_to_string(folder.path().join("proof")).unwrap().ends_with("\n0\n"));
}

#[test]
fn statistics_name_the_work() {
    let stats = run("solve examples/pigeons.cnf --stats", "").stderr;
    assert!(
        ["decisions: ", "conflicts: ", "propagations: ", "flips: ", "time: ", "peak memory: "]
            .iter()
            .all(|fact| stats.contains(fact))
    );
}

#[test]
fn options_that_cannot_apply_say_why() {
    fails("count - --engine walk", "", 2, "cannot count or list");
    fails("solve - --engine walk --proof p", "", 2, "only engines auto and cdcl write proofs");
    fails("solve - --assume 1 --proof p", "", 2, "cannot go with assumptions");
    fails("solve - --engine dif --branch all", "", 2, "branching modes");
    fails("solve - --max-flips 5", "", 2, "needs engine walk");
}

#[cfg(unix)]
#[test]
fn a_signal_gives_unknown() {
    use std::io::Write;

    use super::stopping::{signal, spawn};

    for closes_input in [true, false] {
        let mut child = spawn("solve -");
        let mut stdin = child.stdin.take();
        // More than a pipe holds, so the command is known to be running once this has been written.
        let text = "c padding\n".repeat(100_000) + &Formula::pigeons(20).dimacs();
        stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
        stdin.take_if(|_| closes_input);
        signal(child.id(), "TERM");
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"s UNKNOWN\n"[..]));
    }
}
