//! Checkpoints: runs that are killed at random moments and resumed, and checkpoints that are refused.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use num_bigint::BigUint;
use rand::RngExt;

use super::stopping::signal;
use super::{Outcome, command, fails, outcome};
use crate::support::circuits::{Circuit, Gate, table_of};
use crate::support::formulas::Formula;
use crate::support::{Rng, rng};

pub fn in_folder(folder: &Path, args: &str) -> Command {
    let mut command = command(args);
    command.current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run_in(folder: &Path, args: &str) -> Outcome {
    outcome(in_folder(folder, args), "")
}

pub fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort_unstable();
    lines
}

/// A random table of triples, in the Steiner form.
pub fn table(rng: &mut Rng, columns: usize, rows: usize) -> String {
    (0..rows).fold(format!("{columns} {rows}\n"), |text, _| {
        let [a, b, c] = [(); 3].map(|()| rng.random_range(1..=columns));
        format!("{text}{a} {b} {c}\n")
    })
}

pub fn wait_for(path: &Path, child: &mut Child) {
    while !path.exists() {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before {} appeared", path.display());
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Runs the command again and again, with other threads each time, and ends it at a random moment until it gets
/// through. Returns its output, and how often it was resumed from a checkpoint.
fn with_kills(folder: &Path, args: &str, rng: &mut Rng) -> (String, usize) {
    let mut resumed = 0;
    for attempt in 0.. {
        resumed += usize::from(folder.join("state").exists());
        let threads = if attempt == 0 { 1 } else { rng.random_range(1..4) };
        let mut child = in_folder(folder, &format!("{args} --checkpoint state --threads {threads}")).spawn().unwrap();
        // However fast or slow the machine is, the first run is ended only once it has saved.
        while attempt == 0 && !folder.join("state").exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(5));
        }
        std::thread::sleep(Duration::from_millis(
            rng.random_range(0..if attempt == 0 { 20 } else { 400 + 20 * attempt }),
        ));
        if child.try_wait().unwrap().is_none() {
            signal(child.id(), ["KILL", "KILL", "INT", "TERM"][rng.random_range(0..4)]);
        }
        let output = child.wait_with_output().unwrap();
        assert!(matches!(output.status.code(), None | Some(0 | 3)), "{output:?}");
        if output.status.success() {
            assert!(!folder.join("state").exists() && !folder.join("state.lock").exists());
            return (String::from_utf8(output.stdout).unwrap(), resumed);
        }
    }
    unreachable!()
}

fn survives_kills(seeds: std::ops::Range<u64>, listed_queens: i32, columns: usize) {
    let mut resumed = 0;
    for seed in seeds {
        let (rng, folder) = (&mut rng(seed), tempfile::tempdir().unwrap());
        fs::write(folder.path().join("table"), table(rng, columns, 7 * columns)).unwrap();
        fs::write(folder.path().join("queens.cnf"), Formula::queens(listed_queens).dimacs()).unwrap();
        let schedule = ["steal", "on-demand", "equal"][seed as usize % 3];
        let tasks = [
            format!("count queens 15 --engine two-phase --schedule {schedule}"),
            format!(
                "all queens.cnf --format pla --expand --engine {} -o list",
                ["auto", "two-phase"][seed as usize % 2]
            ),
            "all cover table -o list".into(),
        ];
        for task in tasks {
            let listed = |printed: String| {
                fs::read_to_string(folder.path().join("list"))
                    .inspect(|_| fs::remove_file(folder.path().join("list")).unwrap())
                    .unwrap_or(printed)
            };
            let expected = listed(run_in(folder.path(), &task).stdout);
            let (printed, times) = with_kills(folder.path(), &task, rng);
            assert!(!expected.is_empty() && sorted(&listed(printed)) == sorted(&expected), "seed {seed}: {task}");
            resumed += times;
        }
    }
    assert!(resumed > 0, "no run was resumed");
}

#[test]
fn killed_runs_resume() {
    survives_kills(0..1, 13, 58);
}

#[test]
#[ignore = "slow without optimisation"]
fn killed_runs_resume_many_times_over() {
    survives_kills(1..4, 14, 68);
}

/// The ways to mark cells of square grids, no two of them neighbours, where a marked cell weighs `weight`. Returns the
/// formula, and the sum as a transfer matrix gives it.
pub fn grids(sides: &[usize], weight: u32) -> (String, String) {
    let (mut lines, mut variables, mut product) = (Vec::new(), 0, BigUint::from(1u8));
    for &side in sides {
        let mut rows = vec![BigUint::ZERO; 1 << side];
        rows[0] = 1u8.into();
        for cell in 0..side * side {
            let (var, bit) = (variables + cell + 1, 1 << (cell % side));
            lines.extend((cell % side > 0).then(|| format!("-{} -{var} 0\n", var - 1)));
            lines.extend((cell >= side).then(|| format!("-{} -{var} 0\n", var - side)));
            for row in (0..rows.len()).filter(|row| row & bit == 0) {
                let marked = if row & bit >> 1 == 0 { &rows[row] * weight } else { BigUint::ZERO };
                let above = std::mem::replace(&mut rows[row | bit], marked);
                rows[row] += above;
            }
        }
        variables += side * side;
        product *= rows.iter().sum::<BigUint>();
    }
    let weights = (1..=variables).filter(|_| weight > 1);
    let weights: String = weights.map(|var| format!("c p weight {var} {weight} 0\nc p weight -{var} 1 0\n")).collect();
    (format!("p cnf {variables} {}\n{weights}{}", lines.len(), lines.concat()), format!("{product}\n"))
}

/// The first twelve digits of a number as it is printed.
pub fn leading_digits(number: &str) -> String {
    number.chars().filter(char::is_ascii_digit).take(12).collect()
}

#[test]
fn counts_by_decomposition_resume() {
    let folder = tempfile::tempdir().unwrap();
    for (seed, weight, options) in [(0, 1, ""), (1, 3, "--exact --engine components"), (2, 2, "")] {
        let (formula, expected) = grids(&[14, 15], weight);
        fs::write(folder.path().join("grids.cnf"), formula).unwrap();
        let task = format!("count grids.cnf {options}");
        let task = task.trim_end();
        // The first run ends once the counter has cubes to its name.
        let mut child = in_folder(folder.path(), &format!("{task} --checkpoint state --threads 1")).spawn().unwrap();
        let has_cubes = |state: String| state.contains("\"counted\"") && state.contains("\"2\":{");
        while !fs::read_to_string(folder.path().join("state")).is_ok_and(has_cubes)
            && child.try_wait().unwrap().is_none()
        {
            std::thread::sleep(Duration::from_millis(5));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        let printed = with_kills(folder.path(), task, &mut rng(seed)).0;
        if weight == 2 {
            assert_eq!(leading_digits(&printed), leading_digits(&expected));
        } else {
            assert_eq!(printed, expected, "{task}");
        }
    }
}

#[test]
fn every_engine_weighs_under_a_checkpoint_of_its_own_weights() {
    let folder = tempfile::tempdir().unwrap();
    let (formula, expected) = grids(&[5], 3);
    fs::write(folder.path().join("grid.cnf"), formula).unwrap();
    for engine in ["auto", "components", "diagram", "two-phase", "cdcl", "isc"] {
        let outcome = run_in(folder.path(), &format!("count grid.cnf --exact --engine {engine} --checkpoint state"));
        assert_eq!(outcome.stdout, expected, "{engine}: {}", outcome.stderr);
    }
    let task = "count grid.cnf --engine two-phase --checkpoint state --timeout 0.5";
    fs::write(folder.path().join("grid.cnf"), grids(&[12], 3).0).unwrap();
    assert_eq!(run_in(folder.path(), task).status, 3);
    fs::write(folder.path().join("grid.cnf"), grids(&[12], 2).0).unwrap();
    assert!(run_in(folder.path(), task).stderr.contains("of another input"));
}

#[test]
fn checkpoints_that_do_not_fit_are_refused_and_kept() {
    let (folder, task) = (tempfile::tempdir().unwrap(), "count queens 22 --engine two-phase --checkpoint state");
    let (folder, state) = (folder.path(), folder.path().join("state"));
    let refused = |args: &str, message: &str| {
        let (before, outcome) = (fs::read(&state).unwrap(), run_in(folder, args));
        assert!(outcome.status == 1 && outcome.stderr.contains(message), "{args}: {}", outcome.stderr);
        assert!(message.contains("in use") || fs::read(&state).unwrap() == before);
    };
    let mut child = in_folder(folder, task).spawn().unwrap();
    wait_for(&state, &mut child);
    refused(task, "in use by another run");
    signal(child.id(), "TERM");
    assert_eq!(child.wait().unwrap().code(), Some(3));
    refused("count queens 8 --checkpoint state", "of another input");
    refused("all queens 22 -o list --checkpoint state", "of another input");
    refused(&format!("{task} --encoding log"), "another encoding");

    // A draft that cannot be written, as on a full disk, leaves the last checkpoint.
    let before = fs::read(&state).unwrap();
    let mut limited = Command::new("sh");
    limited
        .args(["-c", &format!("ulimit -f 0; exec \"$0\" {task}"), env!("CARGO_BIN_EXE_ternsat")])
        .current_dir(folder);
    assert!(outcome(limited, "").stderr.contains("state: File too large"));
    assert!(fs::read(&state).unwrap() == before && !folder.join("state.new").exists());

    let good = fs::read_to_string(&state).unwrap();
    for (bad, message) in [
        (good.replacen("\"lits\":[", "\"lits\":[7,", 1), "state:2: the checkpoint is damaged"),
        (good[..good.len() / 2].into(), "damaged"),
        (good.replacen("checkpoint 3", "checkpoint 4", 1), "newer version"),
        (String::new(), "not a ternsat checkpoint"),
    ] {
        fs::write(&state, bad).unwrap();
        refused(task, message);
    }
}

#[test]
fn open_subtasks_do_not_pile_up() {
    let folder = tempfile::tempdir().unwrap();
    let outcome =
        run_in(folder.path(), "count queens 20 --engine two-phase --threads 1 --checkpoint state --timeout 3");
    assert_eq!(outcome.status, 3, "{}", outcome.stderr);
    // Each of the fifteen pauses leaves about ten new pieces.
    let open = fs::read_to_string(folder.path().join("state")).unwrap().matches("lits").count();
    assert!(open < 100, "{open}");
}

#[test]
fn a_listing_whose_lines_are_gone_is_refused() {
    let (folder, task) = (tempfile::tempdir().unwrap(), "all queens 20 -o list --checkpoint state");
    let mut child = in_folder(folder.path(), task).spawn().unwrap();
    wait_for(&folder.path().join("state"), &mut child);
    signal(child.id(), "INT");
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert!(
        fs::read_to_string(folder.path().join("list.partial")).unwrap().ends_with("\n\n")
            && !folder.path().join("list").exists()
    );
    fs::remove_file(folder.path().join("list.partial")).unwrap();
    assert!(run_in(folder.path(), task).stderr.contains("the checkpoint counts on"));
}

#[test]
fn what_cannot_be_saved_says_why() {
    fails("all queens 8 --checkpoint state", "", 2, "needs -o FILE");
    fails("count queens 8 --checkpoint state --limit 5", "", 2, "--limit cannot go with");
    fails("solve queens 8 --checkpoint state", "", 2, "not solved as a cover");
    if !cfg!(feature = "mpi") {
        fails("count queens 8 --mpi", "", 2, "--features mpi");
    }
}

/// Half a million cubes of 20 inputs.
pub fn parity() -> Circuit {
    let mut circuit = Circuit::new(20);
    circuit.outputs = vec![(2..=20).fold(1, |so_far, input| circuit.add(Gate::Xor(vec![so_far, input])))];
    circuit
}

#[test]
fn listings_of_a_circuit_resume() {
    let mut resumed = 0;
    for (seed, engine) in [(0, "auto"), (1, "diagram"), (2, "cdcl")] {
        let (folder, circuit) = (tempfile::tempdir().unwrap(), parity());
        fs::write(folder.path().join("circuit.cnf"), circuit.dimacs()).unwrap();
        let task = format!("all circuit.cnf --engine {engine} -o list");
        resumed += with_kills(folder.path(), &task, &mut rng(seed)).1;
        let list = fs::read_to_string(folder.path().join("list")).unwrap();
        assert!(table_of(20, list.lines()) == circuit.table(), "{engine}");
    }
    assert!(resumed > 0, "no run was resumed");
}
