//! The forms in which Sudokus and graphs are read.

use rand::RngExt;
use serde_json::{Value, json};

use super::problems::objects;
use super::{answer, fails, run};
use crate::support::rng;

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
fn graph_forms() {
    // A triangle with a tail, and a vertex on its own: 3 * 2 * 1 * 2 * 3 colourings.
    let forms = [
        "c a note\np edge 5 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
        "p col 5 8\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 1 3\ne 3 1\ne 3 4\ne 4 3\n",
        "p edge 5 4\r\ne\t1 2\r\ne 2\t3\r\ne 3 2\r\ne 1 3\r\ne 3 4\r\nn 1 7\r\n",
        "e 1 2\ne 2 3\ne 1 3\ne 3 5\n",
        "# a note\nc e\ne p\np c\np a\nb\n",
        "0 1 2.5\n1 2 1\n2 0 7\n2 30 1\n4\n",
        "source,target\n\"New York\",Boston\nBoston,Zürich\nZürich,\"New York\"\nZürich,\"Rome, Italy\"\nOslo,\n",
        "Roads,,\nfrom,to,note\nx,y,old\ny,z,new\nz,x,\nz,w,wide\nq,,\n",
        "0,1,1,0,0,\n1,0,1,0,0,\n1,1,0,1,0,\n0,0,1,0,0,\n0,0,0,0,0,\n",
        "a -- b;\nb -- c;\nc -- a;\nc -- d;\ne\n",
        "0 1 1 0 0\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 0\n0 0 0 0 0\n",
        "5\n01100\n00100\n00010\n00000\n00000\n",
        ";a;b;c;d;e\na;;1;1;;\nb;1;;1;;\nc;1;1;;1;\nd;;;1;;\ne;;;;;\n",
    ];
    for form in forms {
        assert_eq!(answer("count color - --colors 3", form), "36\n", "{form}");
    }
    assert_eq!(
        objects(
            "solve independent-set -",
            forms[12].replace("a;;1;1;;", "a;;1;1;1;").replace("d;;;1", "d;1;;1").as_str()
        )[0]["solution"],
        json!(["b", "d", "e"])
    );
}

#[test]
fn graph_faults_and_warnings() {
    let looped = run("count color - --colors 2", "p edge 2 2\ne 1 2\ne 2 2\n");
    assert_eq!(
        (&looped.stdout[..], &looped.stderr[..]),
        ("2\n", "warning: <stdin>:3: dropped the self-loop at vertex 2\n")
    );
    fails("count color -", "p edge 3 3\ne 1 2\n", 1, "<stdin>:1: the header announces 3 edges, but the file has 1");
    fails(
        "count color -",
        "p edge 3 1\ne 1 4\n",
        1,
        "<stdin>:2: the header announces 3 vertices, but the file names vertex 4",
    );
    fails("count color -", "p edge 3 1\ne 0 1\n", 1, "<stdin>:2: an edge must be");
    fails("count color -", "p edge 99999999999 0\n", 1, "at most 1000000 vertices");
    fails("count color -", "0 1 1 0\n1 0 1 0\n1 1 0 1\n", 1, "<stdin>:1: expected two vertices");
    fails("count color examples/bike.cnf", "", 1, "this is a CNF file");
}

#[test]
fn mutated_files_give_an_error_or_an_answer() {
    let samples = [
        ("sudoku", "Grid\n1.|..\n..|2.\n--+--\n.3|..\n..|.4\n"),
        ("sudoku", ",A,B,C,D\n1,1,,,\n2,,,2,\n3,,3,,\n4,,,,4\n"),
        ("euler", "p edge 3 2\ne 1 2\ne 2 3\n"),
        ("color", "x,a,b\na,0,1\nb,1,0\n"),
    ];
    for seed in 0..240 {
        let (rng, (problem, sample)) = (&mut rng(seed), samples[seed as usize % 4]);
        let mut file = sample.as_bytes().to_vec();
        for _ in 0..3 {
            let at = rng.random_range(0..file.len());
            file.splice(
                at..file.len().min(at + rng.random_range(0..3)),
                [b"0189,.\n \"-#[aX\xe9\t"[rng.random_range(0..16)]],
            );
        }
        let outcome = run(&format!("solve {problem} - -q"), file);
        assert!(
            outcome.status == 0 || outcome.status == 1 && outcome.stderr.starts_with("error: <stdin>:"),
            "seed {seed}: {}",
            outcome.stderr
        );
    }
}
