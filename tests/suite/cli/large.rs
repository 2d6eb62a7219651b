//! Every verb on large inputs of several shapes, under each kind of limit. A run answers or stops in good order, and
//! stays within its memory. How soon it stops is for the benchmarks.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use rand::RngExt;

use super::long_runs::{in_folder, run_in};
use super::stopping::signal;
use super::{Outcome, outcome};
use crate::support::formulas::{Formula, literal};
use crate::support::rng;

const VARIABLES: i32 = 100_000;
/// In MiB: enough to start on each input, and too little to get far.
const MEMORY: u32 = 24;

const FORMULAS: [&str; 4] = ["dense.cnf", "grid.cnf", "clause.cnf", "fan.cnf"];
const ON_FORMULAS: [&str; 6] =
    ["solve", "count", "all -o /dev/null", "all -o /dev/null --engine isc", "set complement -o /dev/null", "minimize"];
/// These share most of their phases with `count` and `solve`, so they get one dense and one narrow formula.
const QUESTIONS: [&str; 3] = ["sample -n 99999 -o /dev/null", "backbone", "explain --assume 1,2"];
const PROBLEMS: [&str; 3] = ["sets.fzn", "queens 1500", "cover table.txt"];
const ON_PROBLEMS: [&str; 4] = ["solve", "count", "all -o /dev/null", "encode -o /dev/null"];

static INPUTS: LazyLock<[(&str, String); 6]> = LazyLock::new(|| {
    let rng = &mut rng(0);
    let dimacs = |clauses: Vec<Vec<i32>>| Formula { variables: VARIABLES as usize, clauses }.dimacs();
    let dense = (0..4 * VARIABLES).map(|_| (0..3).map(|_| literal(rng, VARIABLES as usize)).collect()).collect();
    let side = VARIABLES.isqrt();
    let grid = (1..VARIABLES - side).flat_map(|cell| [vec![-cell, -cell - 1], vec![-cell, -cell - side]]).collect();
    let sets = "var set of 1..200000: a :: output_var; var set of 1..200000: b :: output_var;
                constraint set_card(a, 100000); constraint set_lt(a, b); solve satisfy;";
    let mut table = "20000 100000\n".to_owned();
    for _ in 0..100_000 {
        let [a, b, c] = [(); 3].map(|()| rng.random_range(1..=20_000));
        writeln!(table, "{a} {b} {c}").unwrap();
    }
    [
        ("dense.cnf", dimacs(dense)),
        ("grid.cnf", dimacs(grid)),
        ("clause.cnf", dimacs(vec![(1..=VARIABLES).collect()])),
        ("fan.cnf", dimacs((2..VARIABLES).map(|at| vec![1, at, at + 1]).collect())),
        ("sets.fzn", sets.into()),
        ("table.txt", table),
    ]
});

/// Runs each verb on each input that it takes.
fn for_each_task(check: impl Fn(&Path, &str)) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in &*INPUTS {
        fs::write(folder.path().join(name), text).unwrap();
    }
    for (verbs, inputs) in [(&ON_FORMULAS[..], &FORMULAS[..]), (&QUESTIONS, &FORMULAS[..2]), (&ON_PROBLEMS, &PROBLEMS)]
    {
        for verb in verbs {
            for input in inputs {
                check(folder.path(), &format!("{verb} {input}"));
            }
        }
    }
}

/// Whether it was stopped for one of these reasons. If not, it must have answered.
#[track_caller]
fn was_stopped(outcome: &Outcome, reasons: &[&str], task: &str) -> bool {
    let is_stopped = reasons.iter().any(|reason| outcome.stderr.contains(&format!("stopped by {reason}")));
    let is_unknown = outcome.status == 3 || (outcome.status, &outcome.stdout[..]) == (0, "s UNKNOWN\n");
    let is_answered = matches!(outcome.status, 0 | 10 | 20) && !outcome.stdout.contains("UNKNOWN");
    assert!(if is_stopped { is_unknown } else { is_answered }, "{task}: status {}, {}", outcome.status, outcome.stderr);
    is_stopped
}

fn peak_mebibytes(outcome: &Outcome) -> f64 {
    let line = outcome.stderr.lines().find_map(|line| line.strip_prefix("peak memory: ")).expect(&outcome.stderr);
    line.trim_end_matches(" MB").parse::<f64>().unwrap() * 1e6 / f64::from(1 << 20)
}

#[test]
fn the_peak_stays_within_a_tenth_of_the_memory_limit() {
    let stopped = std::cell::Cell::new(0);
    for_each_task(|folder, task| {
        let attempt = || run_in(folder, &format!("{task} --max-memory {MEMORY}M --timeout 0.2 --stats"));
        let is_within = |outcome: &Outcome| peak_mebibytes(outcome) <= 1.1 * f64::from(MEMORY);
        // Beside other tests, the watching thread may get no turn while a vector fills its new room.
        let outcome = (0..2).map(|_| attempt()).find(is_within).unwrap_or_else(attempt);
        was_stopped(&outcome, &["the memory limit", "the time limit"], task);
        stopped.set(stopped.get() + usize::from(outcome.stderr.contains("the memory limit")));
        assert!(is_within(&outcome), "{task}: {}", outcome.stderr);
    });
    assert!(stopped.get() >= 5, "only {} runs reached the limit", stopped.get());
}

#[test]
fn running_out_of_address_space_is_a_message_and_status_3() {
    let stopped = std::cell::Cell::new(0);
    for_each_task(|folder, task| {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -v {}; exec \"$0\" {task} --timeout 0.2", (MEMORY + 8) << 10)]);
        shell.arg(env!("CARGO_BIN_EXE_ternsat")).current_dir(folder);
        let outcome = outcome(shell, "");
        was_stopped(&outcome, &["the memory limit", "the time limit"], task);
        if outcome.stderr.contains("the memory limit") {
            assert_eq!(outcome.status, 3, "{task}");
            stopped.set(stopped.get() + 1);
        }
    });
    assert!(stopped.get() >= 5, "only {} runs reached the limit", stopped.get());
}

#[test]
fn a_signal_ends_every_verb_and_leaves_no_draft() {
    for_each_task(|folder, task| {
        let task = task.replace(" -o /dev/null", "") + " -o result --threads 1";
        let mut child = in_folder(folder, &task).spawn().unwrap();
        let has_draft =
            || fs::read_dir(folder).unwrap().any(|entry| entry.unwrap().file_name().as_encoded_bytes()[0] == b'.');
        // The draft is made after the signal handlers.
        while !has_draft() && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_millis(40));
        if child.try_wait().unwrap().is_none() {
            signal(child.id(), "INT");
        }
        let output = child.wait_with_output().unwrap();
        let is_stopped = String::from_utf8_lossy(&output.stderr).contains("stopped by an interrupt");
        let statuses: &[i32] = if is_stopped { &[0, 3] } else { &[0, 10, 20] };
        assert!(
            output.status.code().is_some_and(|status| statuses.contains(&status)) && !has_draft(),
            "{task}: {output:?}"
        );
    });
}

#[test]
fn a_listing_that_nobody_reads_still_ends_on_a_whole_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("free.cnf"), "p cnf 100 0").unwrap();
    let mut child = in_folder(folder.path(), "all free.cnf --expand --timeout 0.3").spawn().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    let printed = child.wait_with_output().unwrap().stdout.len();
    assert!(printed > 0 && printed.is_multiple_of(101), "{printed}");
}
