//! Public Sudokus and graphs, and a public solver. These tests run only with `--ignored`.

use std::fs;
use std::process::Command;

use super::problems::objects;
use super::{answer, command, outcome};
use crate::public_data::answers;

#[test]
#[ignore = "needs the public files"]
fn sudokus() {
    for (path, puzzles) in answers("sudoku") {
        let text = fs::read_to_string(&path).unwrap();
        let (counts, solutions) = (answer("count sudoku -", &text[..]), answer("solve sudoku -", &text[..]));
        assert_eq!(counts.lines().count().to_string(), puzzles);
        let Ok(expected) = fs::read_to_string(path.with_extension("expected.tsv")) else {
            assert_eq!(counts, "1\n");
            let cells = solutions.split_whitespace().filter(|word| word.parse::<u8>().is_ok());
            assert!(text.split_whitespace().zip(cells).all(|(clue, cell)| clue == "0" || clue == cell));
            continue;
        };
        for ((count, solution), line) in counts.lines().zip(solutions.lines()).zip(expected.lines()) {
            assert!(
                [format!("{count}\t{solution}"), format!("{count}\t-")].contains(&line.to_owned()),
                "{}: {line}",
                path.display()
            );
        }
    }
}

#[test]
#[ignore = "needs the public files"]
fn chromatic_numbers() {
    for (path, colours) in answers("graphs") {
        let text = fs::read_to_string(&path).unwrap();
        let object = &objects("solve color - -q", &text)[0];
        assert_eq!(
            (object["status"].as_str(), object["objective"].to_string()),
            (Some("optimal"), colours),
            "{}",
            path.display()
        );
        let colour = |vertex: &str| object["solution"][vertex.parse::<usize>().unwrap() - 1].as_u64().unwrap();
        for (from, to) in text.lines().filter_map(|line| line.strip_prefix("e ")?.split_once(' ')) {
            assert!(
                from == to
                    || colour(from) != colour(to)
                        && colour(from).max(colour(to)) <= object["objective"].as_u64().unwrap()
            );
        }
    }
}

#[test]
#[ignore = "needs minisat"]
fn minisats_answer_is_decoded() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f.cnf"), answer("encode queens 12 --amo sequential", "")).unwrap();
    Command::new("minisat")
        .args(["f.cnf", "result"])
        .current_dir(folder.path())
        .output()
        .expect("minisat is not installed");
    let mut decode = command("decode f.cnf result");
    decode.current_dir(folder.path());
    assert_eq!(outcome(decode, "").stdout.matches('Q').count(), 12);
}

#[test]
#[ignore = "needs the public files"]
fn maxsat_optima() {
    for (path, optimum) in answers("maxsat") {
        let solved = crate::cli::run(&format!("solve {}", path.display()), "");
        assert!(solved.stdout.starts_with(&format!("o {optimum}\ns OPTIMUM FOUND\n")), "{}", path.display());
    }
}
