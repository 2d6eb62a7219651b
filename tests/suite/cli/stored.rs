//! Files that users have stored with a release. The folder `stored` holds what the release wrote: never regenerate it.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::long_runs::{run_in, sorted};
use super::{answer, run};

const INPUTS: [&str; 5] = ["formula.cnf", "graph.txt", "puzzles.txt", "sums.fzn", "table.txt"];

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/cli/stored").join(name)
}

/// A folder with the inputs, and the named checkpoint as `state`.
fn folder_with(checkpoint: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in INPUTS {
        fs::copy(stored(name), folder.path().join(name)).unwrap();
    }
    fs::copy(stored(&format!("{checkpoint}.checkpoint")), folder.path().join("state")).unwrap();
    folder
}

fn figure(stats: &str, name: &str) -> u64 {
    stats.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap().parse().unwrap()
}

#[test]
fn stored_counts_resume() {
    for (name, task, expected) in [
        ("queens15", "queens 15", "2279184\n"),
        ("formula", "formula.cnf --assume 20", "68\n"),
        ("pawns", "queens 10 --pawns 2", "1304\n"),
        ("knight", "knight 6 --closed", "9862\n"),
        ("puzzles", "sudoku puzzles.txt", "2\n0\n246536\n"),
        ("support", "color graph.txt --colors 4 --encoding support", "241632\n"),
        ("log", "latin 5 --pandiagonal --encoding log", "240\n"),
        ("order", "queens 9 --encoding order", "352\n"),
        ("flatzinc", "sums.fzn", "196\n"),
        ("formula-2", "formula.cnf --assume 20", "68\n"),
        ("log-2", "color graph.txt --colors 4 --encoding log", "241632\n"),
    ] {
        let folder = folder_with(name);
        let outcome = run_in(folder.path(), &format!("count {task} --checkpoint state --stats"));
        assert_eq!(outcome.stdout, expected, "{name}: {}", outcome.stderr);
        // Each checkpoint has some of the solutions, and only the rest is searched.
        let (cubes, solutions) = (figure(&outcome.stderr, "cubes"), expected.lines().last().unwrap().parse().unwrap());
        assert!(0 < cubes && cubes < solutions, "{name}: {cubes} cubes");
        assert!(!folder.path().join("state").exists());
    }
}

#[test]
fn stored_listings_resume() {
    for (name, task) in [
        ("formula-list", "formula.cnf --format pla"),
        ("intervals-list", "all-interval 9"),
        ("flatzinc-list", "sums.fzn"),
        ("cover-list", "cover table.txt"),
        ("log-list-2", "all-interval 8 --encoding log"),
    ] {
        let (folder, begun) = (folder_with(name), fs::read_to_string(stored(&format!("{name}.partial"))).unwrap());
        fs::write(folder.path().join("list.partial"), &begun).unwrap();
        let outcome = run_in(folder.path(), &format!("all {task} -o list --checkpoint state"));
        assert_eq!(outcome.status, 0, "{name}: {}", outcome.stderr);
        let resumed = fs::read_to_string(folder.path().join("list")).unwrap();
        let fresh = run_in(folder.path(), &format!("all {task}")).stdout;
        assert!(resumed.starts_with(&begun[..100]), "{name}");
        if name == "formula-list" {
            // The same solutions may be cut into other cubes.
            assert_eq!(
                sorted(&answer("set merge - --expand", resumed)),
                sorted(&answer("set merge - --expand", fresh))
            );
        } else {
            assert_eq!(sorted(&resumed), sorted(&fresh), "{name}");
        }
    }
}

/// As `folder_with`, as if the default options had chosen the log encoding when the checkpoint was made.
fn folder_with_another_default(checkpoint: &str) -> TempDir {
    let folder = folder_with(checkpoint);
    let text = fs::read_to_string(folder.path().join("state")).unwrap();
    let state = text.lines().nth(1).unwrap().replace("TwoPhase Log", "Auto Auto");
    let checksum: String = Sha256::digest(&state).iter().map(|byte| format!("{byte:02x}")).collect();
    fs::write(folder.path().join("state"), format!("ternsat checkpoint 2\n{state}\n{checksum}\n")).unwrap();
    folder
}

#[test]
fn a_checkpoint_outlives_a_change_of_encoding() {
    let folder = folder_with_another_default("log-2");
    let outcome = run_in(folder.path(), "count color graph.txt --colors 4 --checkpoint state --stats");
    assert_eq!(outcome.stdout, "241632\n", "{}", outcome.stderr);
    assert!((1..241_632).contains(&figure(&outcome.stderr, "cubes")), "{}", outcome.stderr);

    let folder = folder_with_another_default("log-list-2");
    let begun = fs::read_to_string(stored("log-list-2.partial")).unwrap();
    fs::write(folder.path().join("list.partial"), &begun).unwrap();
    let outcome = run_in(folder.path(), "all all-interval 8 -o list --checkpoint state");
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let resumed = fs::read_to_string(folder.path().join("list")).unwrap();
    assert!(resumed.starts_with(&begun));
    assert_eq!(sorted(&resumed), sorted(&answer("all all-interval 8", "")));
}

#[test]
fn a_stored_search_for_a_cover_resumes() {
    let outcome = run_in(folder_with("cover").path(), "solve cover table.txt --checkpoint state");
    assert!(outcome.stdout.starts_with("cost: 24 (optimal)\n"), "{}", outcome.stderr);
}

#[test]
fn stored_encodings_decode() {
    // Each model is given by its true variables.
    for (name, model, expected) in [
        ("all-interval", "1 4 5 10 11 12 15 17 18 19 22 23 24 25 27 28 29", "1 2 0 3\n"),
        ("bishops", "2 5 6 10 14 18 19 25 26 29 30 31", "bishops: 3\n. B .\n. B B\n. . .\n"),
        ("coins", "1 2 15 16 17 18 19 36 37 38 39 40", "ones = 2;\ntwos = 0;\nfives = 3;\n----------\n"),
        ("color", "1 2 3 6 8", "colours: 3\ncolour 1: c\ncolour 2: a e\ncolour 3: b d\n"),
        ("cover", "1 2 5 9 10 12 13 14 15 16 17 18 19 20 21 22", "cost: 6\nAda Ben Eli\n"),
        ("dominating-set", "3 10 12", "size: 1\nc\n"),
        ("euler", "5 17 26 35 44 55 73", "e -> d -> c -> b -> a -> c -> e\n"),
        ("flatzinc", "3 8", "x = 3;\nbig = true;\n----------\n"),
        ("hamilton", "1 3 8 13", "a -> b -> c -> d -> a\n"),
        ("independent-set", "2 5 6 7", "size: 2\nb e\n"),
        ("knight", "12 13 18 22 26 28 31 34 37 41 45 49 52 54 55 58 60 64", "12  9  6  3\n 5  2 11  8\n10  7  4  1\n"),
        ("latin", "3 5 7 11 13 18 19 24 26", "3 2 1\n2 1 3\n1 3 2\n"),
        ("node-basis", "4 8 10 12", "size: 1\nd\n"),
        ("queens", "3 5 12 14", ". . Q .\nQ . . .\n. . . Q\n. Q . .\n"),
        (
            "sudoku",
            "1 4 6 9 11 16 18 19 21 22 24 25 27 28 29 31 32 33 36 37 38 39 40 41 43 45 46 47 48 50 51 52 53 54 55 58 59 60",
            "1 2 | 3 4\n3 4 | 1 2\n----+----\n2 1 | 4 3\n4 3 | 2 1\n",
        ),
    ] {
        let outcome = run(&format!("decode tests/suite/cli/stored/maps/{name}.cnf -"), format!("SAT\n{model} 0\n"));
        assert_eq!(outcome.stdout, expected, "{name}: {}", outcome.stderr);
    }
}

#[test]
fn compiled_files_open() {
    for (name, question, expected) in [
        ("coffee", "count --assume Frother", "14\n"),
        ("coffee", "count --project Timer,Compact", "4\n"),
        ("rain", "count --exact", "7/15\n"),
        ("queens", "count", "88\n"),
        ("coins", "count --assume fives=3", "2\n"),
    ] {
        assert_eq!(
            answer(&format!("{question} {}", stored(&format!("{name}.compiled")).display()), ""),
            expected,
            "{name}"
        );
    }
}
