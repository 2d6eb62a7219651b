//! `count` and `all`: formats, files and exit statuses.

use std::fs;

use serde_json::{Value, json};

use super::{answer, command, fails, outcome, run};
use crate::dimacs::packed;
use crate::support::formulas::Formula;
use crate::support::{expand_all, rng};

const ONE_CUBE: &str = "p cnf 4 2\n1 0\n-3 0\n";
const NONE: &str = "p cnf 1 2\n1 0\n-1 0\n";

#[test]
fn count_formats() {
    assert_eq!(answer("count -", ONE_CUBE), "4\n");
    assert_eq!(answer("count -", NONE), "0\n");
    assert_eq!(answer("count --assume -2 - --assume 4,1", ONE_CUBE), "1\n");
    assert_eq!(answer("count - --format json", ONE_CUBE), "{\"status\":\"sat\",\"count\":\"4\"}\n");
    assert_eq!(answer("count - --format json", NONE), "{\"status\":\"unsat\",\"count\":\"0\"}\n");
    let competition = "s SATISFIABLE\nc s type mc\nc s log10-estimate 0.6020599913279624\nc s exact arb int 4\n";
    assert_eq!(answer("count - --format competition", ONE_CUBE), competition);
    assert!(
        answer("count - --format competition", NONE)
            .starts_with("s UNSATISFIABLE\nc s type mc\nc s log10-estimate -inf\n")
    );
    assert!(answer("count - --format competition", "p cnf 10000 0").contains("estimate 3010.29995"));
}

#[test]
fn all_formats() {
    assert_eq!(answer("all -", ONE_CUBE), "1-0-\n");
    assert_eq!(answer("all - --expand", ONE_CUBE), "1000\n1001\n1100\n1101\n");
    assert_eq!(answer("all - --format dimacs", ONE_CUBE), "1 -3 0\n");
    assert_eq!(answer("all - --format pla", ONE_CUBE), ".i 4\n.o 1\n1-0- 1\n.e\n");
    let object = |stdin| serde_json::from_str::<Value>(&answer("all - --format json", stdin)).unwrap();
    assert_eq!(object(ONE_CUBE), json!({"status": "sat", "solution": [1, -3], "cube": "1-0-"}));
    assert_eq!(object("p cnf 1 0"), json!({"status": "sat", "solution": [], "cube": "-"}));
    assert_eq!(object(NONE), json!({"status": "unsat"}));
    assert_eq!(answer("all -", NONE), "");
    assert_eq!(answer("all - --format pla", NONE), ".i 1\n.o 1\n.e\n");
}

#[test]
fn listings_hold_the_brute_force_set() {
    for seed in 0..12 {
        let formula = Formula::random(&mut rng(seed), 12);
        for args in [
            "all -",
            "all - --expand --schedule equal --interim-limit 4 --threads 3",
            "all - --engine dif --order influence",
        ] {
            assert_eq!(expand_all(answer(args, formula.dimacs()).lines()), formula.solutions(), "seed {seed}: {args}");
        }
    }
}

#[test]
fn packed_standard_input() {
    for archive in packed(Formula::queens(8).dimacs().as_bytes()) {
        assert_eq!(answer("count -", archive), "92\n");
    }
}

#[test]
fn a_limit_cuts_the_listing_only_if_there_is_more() {
    let queens = Formula::queens(10).dimacs();
    for (limit, lines, status) in [(0, 0, 3), (500, 500, 3), (724, 724, 0), (9999, 724, 0)] {
        let outcome = run(&format!("all - --threads 3 --limit {limit}"), &queens[..]);
        assert_eq!((outcome.stdout.lines().count(), outcome.status), (lines, status));
    }
    assert_eq!(run("all - --expand --limit 3", "p cnf 90 0").stdout.lines().count(), 3);
    assert!(run("all - --limit 1 --format json", &queens[..]).stdout.ends_with("{\"status\":\"unknown\"}\n"));
    fails("count - --limit 3", ONE_CUBE, 3, "at least 4 solutions");
}

#[test]
fn errors_have_their_status() {
    let message = "error: <stdin>:1: the header announces 2 clauses, but the file has 1\n  help: if the file is complete, pass --ignore-header\n";
    fails("count -", "p cnf 2 2\n1 2 0\n", 1, message);
    assert_eq!(answer("count - --ignore-header", "p cnf 2 2\n1 2 0\n"), "3\n");
    fails("count missing.cnf", "", 1, "error: missing.cnf: ");
    fails("count examples", "", 1, "error: examples: ");
    fails("count -", "p cnf 90000000 0", 1, "past the limit");
    fails("count - --assume 5", ONE_CUBE, 2, "no variable 5");
    fails("all - --format pla --assume 5", ONE_CUBE, 2, "no variable 5");
    fails("count - --assume 0", ONE_CUBE, 2, "not a literal");
    fails("count - --threads 0", "", 2, "threads must be from 1");
    fails("count - --timeout nan", "", 2, "positive number of seconds");
    fails("count - --max-memory 500", "", 2, "add a unit");
    fails("count - --format pla", "", 2, "possible values");
}

#[test]
fn statistics_go_to_standard_error() {
    let outcome = run("count examples/queens6.cnf --stats --engine dif", "");
    assert_eq!(outcome.stdout, "4\n");
    assert!(
        ["engine: dif\n", "cubes: 4\n", "time: ", "peak memory: "].iter().all(|fact| outcome.stderr.contains(fact))
    );
}

#[test]
fn an_output_file_is_replaced_only_by_a_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.txt");
    let write = |args: &str, stdin: &str| {
        let mut command = command(args);
        command.arg("-o").arg(&path);
        let outcome = outcome(command, stdin);
        assert_eq!((&outcome.stdout[..], fs::read_dir(folder.path()).unwrap().count()), ("", 1));
        (outcome.status, fs::read_to_string(&path).unwrap())
    };
    assert_eq!(write("all -", ONE_CUBE), (0, "1-0-\n".into()));
    assert_eq!(write("all -", "p cnf 1 1\n2 0"), (1, "1-0-\n".into()));
    assert_eq!(write("count - --limit 1", ONE_CUBE), (3, "1-0-\n".into()));
    assert_eq!(write("count -", ONE_CUBE), (0, "4\n".into()));
}

#[test]
fn projected_output_keeps_the_variables_numbers() {
    let text = "p cnf 4 3\nc p show 2 4 0\n1 0\n-1 -2 0\n4 0\n";
    assert_eq!(answer("all -", text), "01\n");
    assert_eq!(answer("all - --format dimacs", text), "-2 4 0\n");
    assert_eq!(answer("all - --project 1,3-4", text), "1-1\n");
    assert!(answer("count - --format competition", text).contains("c s type pmc\n"));
    fails("count - --project 5", text, 2, "no variable 5");
}

#[test]
fn names_are_read_and_printed() {
    let text = "c 1 base\nc 2 dark \"mode\"\nc 3$ aux\nc 1 -2 0\np cnf 4 2\n1 0\n-2 -3 0\n";
    assert_eq!(answer("count - --assume aux,-4", text), "1\n");
    assert_eq!(
        answer("all - --assume !aux --project base,3,4 --format pla", text),
        ".i 3\n.o 1\n.ilb base aux x4\n.ob solution\n10- 1\n.e\n"
    );
    let names = |verb: &str| serde_json::from_str::<Value>(&answer_or_model(verb, text)).unwrap()["names"].take();
    assert_eq!(names("all"), json!({"base": true, "dark \"mode\"": false, "aux": true}));
    assert_eq!(names("solve")["base"], true);
    fails("count - --assume light", text, 2, "no variable is named \"light\"");
    fails("count - --project a", "c 1 a\nc 2 a\np cnf 2 0\n", 2, "both named");
}

fn answer_or_model(verb: &str, text: &str) -> String {
    run(&format!("{verb} - --format json --assume aux"), text).stdout
}
