//! PLAs, truth tables and lists of cubes, as inputs of every verb.

use rand::RngExt;

use super::{answer, fails, run, survives_damage, warns};
use crate::support::formulas::literal;
use crate::support::{expand_all, rng};

/// The points of (not a and c) or (a and b).
const POINTS: [&str; 4] = ["001", "011", "110", "111"];

/// Its table, with these texts between the cells and for 0 and 1.
fn table(row: impl Fn(usize, [&str; 4]) -> String, [no, yes]: [&str; 2]) -> String {
    let cells = |at: usize| [at & 4 > 0, at & 2 > 0, at & 1 > 0, POINTS.contains(&&*format!("{at:03b}"))];
    (0..8).map(|at| row(at, cells(at).map(|truth| if truth { yes } else { no })) + "\n").collect()
}

fn forms() -> Vec<String> {
    let joined = |between: &'static str, values| table(move |_, cells| cells.join(between), values);
    let bits = ["0", "1"];
    vec![
        format!("a,b,c,f\n{}", joined(",", bits)),
        format!("Lab 3;;;\n;;;\nA;B;C;Output\n{};;;\n", joined(";", ["FALSE", "TRUE"])),
        format!("x\td\tc\tF(x,d,c)\n{}", joined("\t", ["F", "T"])).replace("(x,d,c)", "(x)"),
        format!(",a,b,c,y\n{}", table(|at, cells| format!("{at},{}", cells.join(",")), ["0.0", "1.0"])),
        format!("c b a | g\n------+--\n{}", table(|_, [a, b, c, f]| format!("{a} {b} {c} | {f}"), bits)),
        format!(
            "| a | b | c | f |\n|---|---|---|---|\n{}",
            table(|_, cells| format!("| {} |", cells.join(" | ")), bits)
        ),
        format!("inputs,output\n{}", table(|_, [a, b, c, f]| format!("{a}{b}{c},{f}"), bits)),
        table(|_, [a, b, c, f]| format!("{a}{b}{c} {f}"), bits),
        format!("out,a,b,c\n-,-,-,-\n{}", table(|_, [a, b, c, f]| [f, a, b, c].join(","), bits)),
        table(|_, [a, b, c, f]| format!("{a}{b}{c} -> {f}"), bits),
        "a,b,c,out\n0,x,1,1\n1,1,x,1\n".into(),
        "0-1\n11-\n-11\n".into(),
        "my function\n.i 3\n.o 1\n.ilb a b\n c\n.ob\n f\n0-1 1# one\n11- 1\n.e\n".into(),
        ".mv 4 3 1\n0-1 1\n11- 1\n".into(),
        ".i 3\n.o 1\n.type r\n0-0 0\n10- 0\n".into(),
        ".i 3\n.o 1\n.type dr\n0-0 0\n100 0\n101 -\n".into(),
    ]
}

#[test]
fn every_form_has_the_same_points() {
    for form in forms() {
        let listed = run("all -", &form[..]);
        assert_eq!(
            (expand_all(listed.stdout.lines()), &listed.stderr[..]),
            (POINTS.map(String::from).into(), ""),
            "{form}"
        );
        assert_eq!(answer("count -", &form[..]), "4\n", "{form}");
        assert_eq!(answer("set size -", &form[..]), "4\n", "{form}");
        assert!(answer("minimize -", &form[..]).contains("\n.p 2\n"), "{form}");
    }
}

#[test]
fn rows_that_may_be_solutions_or_a_truth_table_get_a_warning() {
    let rows = table(|_, cells| cells.join(" "), ["0", "1"]);
    for text in [format!("rain wind cold wet\n{rows}"), rows] {
        assert_eq!(warns("count -", &text[..], "taking this as a truth table"), "4\n");
        assert_eq!(answer("count - --input-format truth-table", &text[..]), "4\n");
        assert_eq!(answer("count - --input-format cubes", &text[..]), "8\n");
    }
    assert_eq!(warns("count -", "a,b,c\n0,0,1\n1,-,0\n0,1,1\n", "taking each row as a solution"), "4\n");
    assert_eq!(answer("count -", "a,b,c\n0,0,1\n0,0,0\n1,1,1\n"), "3\n");
    assert_eq!(warns("count -", "a,b,f\n0,0,0\n0,1,1\n1,0,1\n", "<stdin>:4: the table has not all 2^2 rows"), "2\n");
    assert_eq!(warns("count -", "11\n", "taking this line as a cube"), "1\n");
    assert_eq!(answer("count -", "1 0\n1 1 0\n"), "1\n");
    fails("count -", "1 2 0\n% a note\n-1 0\n", 1, "after the closing `%`");
    assert_eq!(answer("count -", "10 0\n11 0\n"), "512\n");
    fails("count -", "a,b,f\n0,0,1\n0,0,0\n", 1, "<stdin>:2: this cube makes output 1 both 1 and, by line 3, 0");
    fails("count -", "a,b,f\n0,0,1\n0,2,0\n", 1, "<stdin>:3: expected 0, 1 or -, found \"2\"");
    fails("count -", "a,b,f\nNaN,0,1\n0,1,0\n", 1, "<stdin>:2: expected 0, 1 or -, found \"NaN\"");
    fails("count -", "a,b,f\nV,V,A\n0,1,0\n", 1, "<stdin>:1: both this line and line 2 name the columns");
    warns("count -", "wet,a,b\n0,0,0\n0,0,1\n0,1,0\n1,1,1\n", "taking each row as a solution");
    fails("count -", "a,b,f\n0,0,1\n0,1,\n", 1, "<stdin>:3: this row has 2 values");
    fails("count -", "a,b,f\n0,0,1,1\n", 1, "<stdin>:1: the header does not have one name for each of the 4 columns");
}

#[test]
fn a_listing_as_a_table_is_read_back_rightly_or_with_a_warning() {
    let mut warned = 0;
    for seed in 0..90 {
        let rng = &mut rng(seed);
        let names =
            ["", "c 1 motor\nc 2 rack\nc 3 bell\nc 4 lights\n", "c 1 a\nc 2 b\nc 3 c\nc 4 y\n"][seed as usize % 3];
        let clause = |_| format!("{} {} 0\n", literal(rng, 4), literal(rng, 4));
        let cnf = format!("{names}p cnf 4 2\n{}", (0..2).map(clause).collect::<String>());
        let listing = answer(&format!("all - --threads 1 --format {}", ["csv", "table"][seed as usize % 2]), &cnf[..]);
        let (expected, read) = (answer("count -", &cnf[..]), run("count -", &listing[..]));
        assert!(read.stdout == expected || read.stderr.contains("--input-format cubes"), "{listing}{}", read.stderr);
        assert!(!names.is_empty() || read.stderr.is_empty(), "{listing}{}", read.stderr);
        assert_eq!(answer("count - --input-format cubes", &listing[..]), expected, "{listing}");
        warned += usize::from(!read.stderr.is_empty());
    }
    assert!(warned < 20, "{warned}");
}

#[test]
fn tables_and_flatzinc_are_told_apart() {
    assert_eq!(answer("count -", "set,reset,q\n0,0,0\n0,1,0\n1,0,1\n1,1,0\n"), "1\n");
    let model = "array [1..4] of int: bits = [\n0, 1,\n1, 0];\nvar 1..3: x :: output_var;\nsolve satisfy;\n";
    assert_eq!(answer("count -", model), "3\n");
    let names: String =
        (1..=3000).map(|variable| format!("c {variable} a_feature_with_the_number_{variable}\n")).collect();
    let wide = format!("{names}p cnf 3000 1\n1 2 0\n");
    assert_eq!(answer("count -", answer("all - --format csv", &wide[..])), answer("count -", &wide[..]));
}

#[test]
fn one_of_several_outputs_is_chosen() {
    let adder = "a,b,,sum,carry\n0,0,,0,0\n0,1,,1,0\n1,0,,1,0\n1,1,,0,1\n";
    fails("count -", adder, 2, "has 2 outputs (sum carry); choose one of them with --pla-output");
    assert_eq!(answer("all - --pla-output carry --format csv", adder), "a,b\n1,1\n");
    assert_eq!(answer("count - --pla-output 1", adder), "2\n");
    assert_eq!(answer("minimize -", adder), ".i 2\n.o 2\n.ilb a b\n.ob sum carry\n.p 3\n01 10\n10 10\n11 01\n.e\n");
    assert_eq!(answer("minimize - --pla-output carry", adder), ".i 2\n.o 1\n.ilb a b\n.ob carry\n.p 1\n11 1\n.e\n");
}

#[test]
fn what_espresso_passes_over_is_warned_of() {
    let skipped = [
        (".author me\n11 1\n", "3: skipped the unknown keyword `.author`"),
        (".phase 0\n11 1\n", "3: skipped `.phase`"),
        (".ilb a\n11 1\n", "3: skipped these 1 names, since there are 2 inputs"),
        ("11 1\n.e\n00 1\n", "5: skipped all that follows the closing `.e`"),
    ];
    for (lines, warning) in skipped {
        assert_eq!(warns("all -", format!(".i 2\n.o 1\n{lines}"), warning), "11\n");
    }
    fails("count -", ".mv 3 1 4 2\n", 1, "<stdin>:1: `.mv` is not supported");
    fails("count -", "11 1\n.i 2\n.o 1\n", 1, "<stdin>:1: a cube comes before `.i` and `.o`");
}

#[test]
fn cubes_give_the_same_answers_with_a_search_and_without() {
    for seed in 0..12 {
        let rng = &mut rng(seed);
        let cube = |_| (0..7).map(|_| ['0', '1', '-', '-'][rng.random_range(0..4)]).collect::<String>();
        let cubes: Vec<String> = (0..2 + seed).map(cube).collect();
        let text = cubes.join("\n");
        let points = expand_all(cubes.iter().map(String::as_str));
        let mut expected: Vec<&str> =
            points.iter().filter(|point| point.ends_with("10")).map(|point| &point[1..5]).collect();
        expected.sort_unstable();
        expected.dedup();
        for engine in ["auto", "cdcl", "two-phase"] {
            let options = format!("- --assume 6,-7 --engine {engine}");
            assert_eq!(
                expand_all(answer(&format!("all {options} --project 2-5"), &text[..]).lines()),
                expected,
                "{text}"
            );
            assert_eq!(answer(&format!("count {options} --project 2-5"), &text[..]), format!("{}\n", expected.len()));
            let solved = run(&format!("solve {options}"), &text[..]).stdout;
            let values = solved
                .split_whitespace()
                .skip(3)
                .take(7)
                .map(|literal| if literal.starts_with('-') { '0' } else { '1' });
            let point: String = values.collect();
            assert!(
                points.contains(&point) && point.ends_with("10") || expected.is_empty() && point.is_empty(),
                "{text}"
            );
        }
    }
}

#[test]
fn cubes_that_overlap_in_too_many_ways_are_searched() {
    // Forty pairs of variables, of which some pair is true: all points but 3^40.
    let text: String = (0..40).map(|pair| format!("{}11{}\n", "--".repeat(pair), "--".repeat(39 - pair))).collect();
    assert_eq!(answer("count -", &text[..]), format!("{}\n", 4u128.pow(40) - 3u128.pow(40)));
    assert_eq!(answer("count - --project 1-3 --assume 5,6", &text[..]), "8\n");
    assert_eq!(
        run("solve - --engine cdcl", &text[..]).stdout.split_whitespace().filter(|word| *word != "v").count(),
        83
    );
}

#[test]
fn damaged_functions_give_an_error_or_an_answer() {
    let forms = forms();
    survives_damage(&forms.iter().map(|form| ("minimize", &form[..])).collect::<Vec<_>>(), 15);
}
