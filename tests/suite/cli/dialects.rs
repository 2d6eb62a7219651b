//! The dialects of DIMACS, its doubtful endings, and the files that are something else.

use rand::RngExt;

use super::{answer, fails, run, warns};
use crate::dimacs::packed;
use crate::support::formulas::literal;
use crate::support::{expand_all, rng};

#[test]
fn doubtful_endings_are_warned_of() {
    let doubts = [
        ("p cnf 2 2\n1 0\n-1", "0\n", "3: the last clause has no closing 0, so the file may be cut off"),
        ("p cnf 2 1\n1 2 0\n0\n", "3\n", "3: skipped a 0 after the announced clauses"),
        ("p cnf 3 1\n1 2 0\nc p show 1", "2\n", "3: this line has no closing 0 and no line end"),
        ("p cnf 1 1\n1 0\nc MUST MULTIPLY BY 10", "10\n", "3: this line has no closing 0 and no line end"),
    ];
    for (text, count, doubt) in doubts {
        assert_eq!(warns("count -", text, &format!("<stdin>:{doubt}")), count);
        assert_eq!(answer("count - --ignore-header", text), count);
    }
    for (text, count) in [("1 -2 0\n0\n", "0\n"), ("1 -2\n3 0\n", "7\n")] {
        assert_eq!(warns("count -", text, "the file has no header"), count);
        assert_eq!(answer("count - --input-format cnf", text), count);
    }
    assert_eq!(answer("count -", "p cnf 2 2\n1\n2\n0\n-1 0\n%\n0\n"), "1\n");
}

#[test]
fn no_cut_of_a_file_with_a_header_passes_in_silence() {
    let text = "c t pmc\np cnf 12 4\n1 -2 10 0\nx3 -11 0\n-12 4\n5 0\n2 10 11 12 0\nc p show 1 2 10 11 0\n";
    let whole = answer("count -", text);
    for length in 0..text.len() {
        let outcome = run("count -", &text[..length]);
        assert!(outcome.stdout == whole || !outcome.stderr.is_empty(), "{:?}", &text[..length]);
    }
}

#[test]
fn clauses_without_their_zeros_get_no_count() {
    for flag in ["", "--ignore-header"] {
        fails(&format!("count - {flag}"), "p cnf 3 3\n1 2\n-1 3\n-2 -3\n", 1, "<stdin>:2: no clause is ended by 0");
    }
    let one_missing = "p cnf 3 3\n1 2 0\n-1 3\n-2 -3 0\n";
    fails("count -", one_missing, 1, "<stdin>:3: by the header's number of clauses, this one lacks its closing 0");
    warns("count - --ignore-header", one_missing, "lacks its closing 0");
}

#[test]
fn the_type_line_says_what_to_count() {
    let file = |lines: &str| format!("p cnf 3 1\n{lines}\n1 2 0\n");
    let plain = [
        ("c t pmc\nc p show 1 0", "2"),
        ("c t mc\nc p show 1 2 3 0", "6"),
        ("c t wmc", "6"),
        ("c t is the time\nc ind 1 0", "2"),
        ("c t pmc\nc p show 0", "1"),
        ("vp 1 2 0", "3"),
        ("c projection of 3 cubes\nc independent set 12", "6"),
        ("c p show 1 2 0\nc p optshow 1 2 3 0\nc MUST MULTIPLY BY 16 0", "48"),
        ("c MUST MULTIPLY BY 2**70", "7083549724304467820544"),
    ];
    for (lines, count) in plain {
        assert_eq!(answer("count -", file(lines)).trim(), count, "{lines}");
    }
    let doubtful = [
        ("c t mc\nc p show 1 0", "6", "3: line 2 asks for mc, so this projection is passed over"),
        ("c ind 1 0\nc t mc", "6", "2: line 3 asks for mc, so this projection is passed over"),
        ("c t pmc", "1", "2: pmc is asked for, but no variable is shown"),
        ("c t mc\nc p weight 1 0.3 0", "6", "3: line 2 asks for mc, so the weights are passed over"),
        ("cr 1 2", "6", "2: this may be a projection"),
        ("c project 1 0", "6", "2: this may be a projection"),
        ("c ind: 1, 2", "6", "2: this may be a projection"),
        ("c p optshow 1 0", "6", "2: this may be a projection"),
    ];
    for (lines, count, doubt) in doubtful {
        assert_eq!(warns("count -", file(lines), doubt).trim(), count, "{lines}");
        assert_eq!(answer("count - --project 1,2", file(lines)), "3\n");
        assert_eq!(run("solve -", file(lines)).stderr, "");
    }
    fails("count -", file("c t mc\nc t pmc"), 1, "<stdin>:3: this line asks for pmc, but line 2 asks for mc");
    assert_eq!(answer("count -", "p pcnf 3 1 2\nvp 1 2 0\n1 2 0\n"), "3\n");
}

#[test]
fn a_multiplier_goes_with_the_count_alone() {
    let text = "p cnf 3 1\nc p show 1 2 0\nc MUST MULTIPLY BY 16 0\n1 2 3 0\n";
    assert_eq!(answer("count - --limit 64", text), "64\n");
    fails("count - --limit 63", text, 3, "at least 64 solutions");
    assert_eq!(answer("count -", answer("encode -", text)), "64\n");
    assert_eq!(expand_all(warns("all -", text, "only `count` multiplies").lines()).len(), 4);
    assert_eq!(warns("count - --project 1", text, "--project leaves it out"), "2\n");
    assert_eq!(answer("count - --exact", text.replace("16", "0.125")), "1/2\n");
    fails("count -", text.replace("16", "many"), 1, "<stdin>:3: expected a multiplier");
    fails("count -", text.replace("16", "2**99999999999"), 1, "<stdin>:3: a multiplier can have");
    fails("count -", format!("{text}c MUST MULTIPLY BY 2 0\n"), 1, "<stdin>:5: this multiplier differs");
}

#[test]
fn xor_lines_against_brute_force() {
    const VARIABLES: usize = 11;
    let mut with_auxiliaries = 0;
    for seed in 0..30 {
        let rng = &mut rng(seed);
        let lines: Vec<(bool, Vec<i32>)> = (0..2 + seed % 3)
            .map(|_| (rng.random_bool(0.7), (0..rng.random_range(1..30)).map(|_| literal(rng, VARIABLES)).collect()))
            .collect();
        let line = |(is_xor, literals): &(bool, Vec<i32>)| {
            let mark = if *is_xor { ["x", "x "][seed as usize % 2] } else { "" };
            format!("{mark}{}0\n", literals.iter().map(|literal| format!("{literal} ")).collect::<String>())
        };
        let text = format!("p cnf {VARIABLES} {}\n{}", lines.len(), lines.iter().map(line).collect::<String>());
        let holds = |point: &String| {
            lines.iter().all(|(is_xor, literals)| {
                let is_true =
                    |literal: &&i32| (point.as_bytes()[literal.unsigned_abs() as usize - 1] == b'1') == (**literal > 0);
                let count = literals.iter().filter(is_true).count();
                if *is_xor { count % 2 == 1 } else { count > 0 }
            })
        };
        let expected: Vec<String> = expand_all(["-".repeat(VARIABLES).as_str()]).into_iter().filter(holds).collect();
        assert_eq!(answer("count -", &text[..]), format!("{}\n", expected.len()), "{text}");
        assert_eq!(expand_all(answer("all -", &text[..]).lines()), expected, "{text}");
        let solved = run("solve -", &text[..]).stdout;
        let model =
            solved.split_whitespace().filter_map(|word| word.parse::<i32>().ok()).filter(|&literal| literal != 0);
        let point: String = model.map(|literal| if literal > 0 { '1' } else { '0' }).collect();
        assert!(expected.contains(&point) || expected.is_empty() && solved == "s UNSATISFIABLE\n", "{text}{solved}");
        if answer("encode -", &text[..]).contains("c p show") && !expected.is_empty() {
            with_auxiliaries += 1;
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, &text).unwrap();
            assert_eq!(answer(&format!("decode {} -", file.path().display()), &solved[..]), solved);
            fails("count - --assume 12", &text[..], 2, "there is no variable 12");
        }
    }
    assert!(with_auxiliaries > 2, "{with_auxiliaries}");
    assert_eq!(answer("count -", "p cnf 4 0\nx1 2 3 0\nx 2 -4 0\n"), "4\n");
    fails("count -", "p cnf 2 1\nx1 2", 1, "<stdin>:2: this XOR line lacks its closing 0");
}

#[test]
fn dense_xor_lines_are_solved_as_equations() {
    // Each line has a last variable that no earlier one has, so they are independent. Then each takes in all later ones.
    let rng = &mut rng(1);
    let mut lines: Vec<u64> = (10..60).map(|last| 1 << last | rng.random::<u64>() & ((1 << last) - 1)).collect();
    for at in (1..lines.len()).rev() {
        lines[at - 1] ^= lines[at];
    }
    let text = |lines: &[u64]| -> String {
        let line =
            |bits: &u64| (0..60).filter(|at| bits >> at & 1 == 1).map(|at| format!("{} ", at + 1)).collect::<String>();
        lines.iter().map(|bits| format!("x{}0\n", line(bits))).collect()
    };
    assert_eq!(answer("count -", text(&lines)), "1024\n");
    // The sum of two odd parities is even.
    lines.push(lines[3] ^ lines[20]);
    assert_eq!(answer("count -", text(&lines)), "0\n");
}

#[test]
fn zeros_may_follow_an_archive() {
    for archive in packed(b"p cnf 2 1\n1 2 0\n") {
        assert_eq!(answer("count -", [&archive[..], &[0; 512]].concat()), "3\n");
        fails("count -", [&archive[..], &[0; 512], b"garbage, and more"].concat(), 1, "damaged");
    }
}

#[test]
fn other_formats_are_named() {
    let files = [
        ("* #variable= 3 #constraint= 1\n+1 x1 +2 x2 +1 x3 >= 2 ;\n", "this is OPB"),
        ("min: 1 x1;\n+1 x1 +1 x2 >= 1;\n", "this is OPB"),
        (".model m\n.inputs a b\n.outputs f\n.names a b f\n11 1\n", "this is BLIF"),
        ("o 1 0\nt 2 0\n1 2 -1 0\n", "the NNF format"),
        ("; a note\n(set-logic QF_UF)\n", "this is SMT-LIB"),
        ("Minimize\n obj: x\nSubject To\n x >= 1\n", "LP format"),
        ("<?xml version=\"1.0\"?>\n<featureModel></featureModel>\n", "a feature model in XML"),
        ("<!DOCTYPE html>\n<html>\n", "a web page"),
        ("version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        ("s SATISFIABLE\nv 1 2 0\n", "ternsat decode"),
        ("c a graph\np edge 2 1\ne 1 2\n", "this is a DIMACS graph\n  help: name a problem before the file"),
        ("graph { a -- b }\n", "ternsat solve color FILE"),
        ("0 1\n1 2\n2 0\n", "these numbers are no CNF"),
        ("1 2\n2 3\n3 0\n", "these numbers are no CNF"),
        ("1 0 0 0\n0 0 2 0\n0 3 0 0\n0 0 0 4\n", "no CNF"),
        ("0 0 0 0\n0 0 1 1\n0 1 0 0\n0 1 1 1\n", "no CNF"),
    ];
    for (text, message) in files {
        fails("count -", text, 1, message);
    }
    fails("solve color -", ".i 2\n.o 1\n11 1\n", 1, "this is a PLA");
    fails("solve cover -", files[0].0, 1, "this is OPB");
    for text in ["p wcnf 2 1 9\n9 1 0\n", "c a note\n3 -1 0\nh 1 2 0\n"] {
        fails("set size -", text, 1, "this is WCNF");
    }
    fails("solve color -", "features\n\tRoot\n\t\tor\n\t\t\ta b c d\n", 1, "this is UVL");
}
