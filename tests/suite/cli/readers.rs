//! The forms in which Sudokus are read.

use serde_json::{Value, json};

use super::problems::objects;
use super::{answer, fails, run, survives_damage};

/// A valid grid, made by shifting rows, and its clues: all cells but a diagonal and the first column.
fn grid(height: usize, width: usize) -> (Value, Vec<Vec<usize>>) {
    let size = height * width;
    let solved: Vec<Vec<usize>> = (0..size)
        .map(|row| (0..size).map(|column| (row * width + row / height + column * (size - 1) + 1) % size + 1).collect())
        .collect();
    let clue = |row: usize, column: usize| if column == 0 || column == row { 0 } else { solved[row][column] };
    (json!(solved), (0..size).map(|row| (0..size).map(|column| clue(row, column)).collect()).collect())
}

fn rows(clues: &[Vec<usize>], blank: &str, between: &str, symbol: impl Fn(usize) -> String) -> Vec<String> {
    clues
        .iter()
        .map(|row| {
            row.iter()
                .map(|&clue| if clue == 0 { blank.into() } else { symbol(clue) })
                .collect::<Vec<_>>()
                .join(between)
        })
        .collect()
}

#[test]
fn sudoku_forms() {
    let (solved, clues) = grid(3, 3);
    let plain = |blank: &str, between: &str| rows(&clues, blank, between, |clue| clue.to_string());
    let boxed = |between: &str, bar: &str, rule: &str| {
        let row = |row: &String| {
            [&row[..3], &row[3..6], &row[6..]]
                .map(|part| part.chars().map(String::from).collect::<Vec<_>>().join(between))
                .join(bar)
        };
        plain(".", "")
            .chunks(3)
            .map(|band| band.iter().map(row).collect::<Vec<_>>().join("\n"))
            .collect::<Vec<_>>()
            .join(rule)
    };
    let line = plain(".", "").concat();
    let labelled: Vec<String> =
        plain("", ",").iter().enumerate().map(|(row, cells)| format!("{row},{cells}")).collect();
    let forms = [
        format!("# a comment\n{line}  # another\n"),
        format!("1\n{line} 11.4/1.2/1.2 somebody\n"),
        plain("0", "").concat(),
        plain("-", "").concat(),
        plain("_", " ").join("\r\n"),
        format!("Grid 01\n{}\n", plain("0", "").join("\n")),
        format!("#Aauthor\n[Puzzle]\n{}\n[State]\n{}\n", plain(".", "").join("\n"), plain(".", "").join("\n")),
        boxed("", "|", "\n-----------\n"),
        boxed("", " ", "\n\n"),
        format!("+---+\n|{}|\n+---+", boxed(" ", " | ", "\n------+-------+------\n")),
        plain("", ",").join("\n"),
        plain("", "\t").join("\n"),
        format!("c1;c2;c3;c4;c5;c6;c7;c8;c9\n{}", plain("", ";").join("\n")),
        format!("A,B,C,D,E,F,G,H,I\n{}\n,,,,,,,,\n", plain("0", ",").join("\n")),
        format!("1,2,3,4,5,6,7,8,9\n{}", plain("\"\"", ",").join("\n")),
        format!(",0,1,2,3,4,5,6,7,8\n{}", labelled.join("\n")),
        format!("id,puzzle,solution\n7,{line},{}\n", "1".repeat(81)),
        format!("[[{}]]", plain("0", ", ").join("],\n [")),
        plain("0", ",").join(","),
        plain("0", ",").join(",\n") + ",",
        format!("My puzzle,,,,,,,,\n,,,,,,,,\n{}", plain("", ",").join("\n")),
    ];
    for form in forms {
        assert_eq!(objects("solve sudoku -", &form), [json!({"status": "sat", "solution": solved})], "{form}");
    }
}

#[test]
fn sudokus_of_other_sizes() {
    for (height, width) in [(2, 2), (2, 3), (3, 4), (4, 4), (5, 5)] {
        let (solved, clues) = grid(height, width);
        let alphabet = |symbols: &'static str| move |clue: usize| symbols[clue - 1..clue].to_owned();
        let mixed = alphabet("123456789ABCDEFGHIJKLMNOP");
        let mut forms = vec![
            rows(&clues, " 0", " ", |clue| format!("{clue:2}")).join("\n"),
            rows(&clues, ".", "", mixed).join("\n"),
            rows(&clues, "0", "", mixed).concat(),
        ];
        forms.extend((height > 2).then(|| rows(&clues, ".", " ", alphabet("ABCDEFGHIJKLMNOPQRSTUVWXY")).join("\n")));
        forms.extend((height == 4).then(|| rows(&clues, ".", "", alphabet("0123456789abcdef")).join("\n")));
        for form in forms {
            assert_eq!(objects("solve sudoku -", &form)[0]["solution"], solved, "{form}");
        }
    }
}

#[test]
fn many_puzzles_give_a_line_each() {
    let puzzles = "1.....2..3.....4\n11..............\n................\n";
    for options in ["", "--encoding log", "--threads 1"] {
        let counted = run(&format!("count sudoku - {options}"), puzzles);
        assert_eq!(counted.stdout, "1\n0\n288\n");
        assert_eq!(counted.stderr, "warning: <stdin>:2: the clues r1c1 and r1c2 clash: both are 1 in row 1\n");
        assert!(
            answer(&format!("solve sudoku - -q {options}"), puzzles).starts_with("1243342143122134\nno solution\n")
        );
    }
    assert_eq!(
        answer("count sudoku -", "Grid 01\n1...\n..2.\n.3..\n...4\nGrid 02\n....\n....\n....\n....\n"),
        "1\n288\n"
    );
}

#[test]
fn a_broken_sudoku_is_never_passed_over() {
    let line = rows(&grid(3, 3).1, ".", "", |clue| clue.to_string()).concat();
    fails("count sudoku -", format!("{line}\n{}\n", &line[1..]), 1, "<stdin>:2: these 80 cells are neither");
    fails("count sudoku -", format!("{line}\nabc{}\n", &line[3..]), 1, "<stdin>:2: ");
    fails("count sudoku -", "1...\n..2.\n.3..\n", 1, "<stdin>:1: the grid that starts here has 3 rows");
    fails("count sudoku -", "1...\n..2.\n.7..\n....\n", 1, "r3c2 is too large");
    fails("count sudoku -", "1,2,NaN,\n", 1, "<stdin>:1: expected a clue or a blank, found `NaN`");
    fails("count sudoku -", "# nothing\n", 1, "holds no Sudoku");
}

#[test]
fn damaged_sudokus_give_an_error_or_an_answer() {
    let samples = ["Grid\n1.|..\n..|2.\n--+--\n.3|..\n..|.4\n", ",A,B,C,D\n1,1,,,\n2,,,2,\n3,,3,,\n4,,,,4\n"];
    survives_damage(&samples.map(|sample| ("solve sudoku", sample)), 60);
}
