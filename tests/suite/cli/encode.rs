//! `ternsat encode` and `ternsat decode`.

use std::fs;

use super::problems::birkhoff;
use super::{Outcome, answer, command, outcome, run};

fn decode(cnf: &str, output: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f.cnf"), cnf).unwrap();
    let mut command = command("decode f.cnf -");
    command.current_dir(folder.path());
    outcome(command, output)
}

#[test]
fn published_clause_counts() {
    for (size, variables, direct, maximal) in
        [(9, 729, 10_287, 8100), (16, 4096, 110_848, 84_224), (25, 15_625, 688_125, 516_250)]
    {
        for (encoding, clauses) in [("direct", direct), ("maximal", maximal)] {
            let text = answer(&format!("encode sudoku {size} --amo pairwise --no-implied --encoding {encoding}"), "");
            assert!(text.contains(&format!("\np cnf {variables} {clauses}\n")), "{size} {encoding}");
        }
    }
    assert!(answer("encode queens 300 --amo sequential", "").contains("\np cnf 448202 1073412\n"));
}

#[test]
fn a_show_line_keeps_the_count() {
    let counted = |args: &str, stdin: &str| answer("count -", answer(&format!("encode {args}"), stdin));
    for options in
        ["--amo sequential", "--amo bimander", "--encoding log", "--encoding order --amo product", "--encoding support"]
    {
        assert_eq!(counted(&format!("queens 7 {options}"), ""), "40\n");
    }
    assert_eq!(counted("dominating-set -", &birkhoff()), "5\n");
    assert_eq!(counted("dominating-set - --bound 1", &birkhoff()), "0\n");
    // The models of the maximal encoding are products of colourings, of which there are 576.
    assert_eq!(counted("color - --colors 4 --encoding maximal", &birkhoff()), "312\n");
}

#[test]
fn an_answer_comes_back_in_the_problems_terms() {
    for (problem, stdin) in [
        ("queens 6 --pawns 1", ""),
        ("knight 3x4", ""),
        ("color -", "a b\nb c\n"),
        ("sudoku -", "1...\n..2.\n.3..\n...4\n"),
    ] {
        let solutions = answer(&format!("all {problem}"), stdin);
        for options in ["", "--encoding log", "--encoding order", "--encoding maximal-support --amo sequential"] {
            let cnf = answer(&format!("encode {problem} {options}"), stdin);
            let competition = run("solve -", &cnf[..]).stdout;
            let minisat = competition.replace("s SATISFIABLE", "SAT").replace("\nv ", " ").replace("SAT ", "SAT\n");
            for output in [format!("c a banner\n{competition}c 12 seconds\n"), minisat] {
                let decoded = decode(&cnf, &output).stdout;
                let body: String = decoded
                    .lines()
                    .filter(|line| !line.starts_with("colours"))
                    .map(|line| format!("{line}\n"))
                    .collect();
                assert!(body.len() > 10 && solutions.contains(&body), "{problem} {options}: {decoded}");
            }
        }
    }
}

#[test]
fn a_wrong_answer_is_refused() {
    let cnf = answer("encode queens 4", "");
    let refusal = |output: &str| {
        Some(decode(&cnf, output)).filter(|outcome| outcome.status == 1 && outcome.stdout.is_empty()).unwrap().stderr
    };
    assert!(refusal("SAT\n1 6 11 16 0\n").contains("does not satisfy clause"));
    assert!(refusal("SAT\n2 8 9 15 17 0\n").contains("names variable 17"));
    assert!(refusal("SATISFIABLE\n").contains("gives no model"));
    assert!(refusal("Segmentation fault\n").contains("no solver's answer"));
    assert_eq!(decode(&cnf, "UNSAT\n").stdout, "no solution\n");
    assert_eq!(decode(&cnf, "s UNKNOWN\n").status, 3);
    assert!(
        decode(&cnf.replace("map 2", "map 3"), "SAT\n2 8 9 15 0\n")
            .stderr
            .contains("f.cnf:1: this variable map is not of version 1 or 2")
    );
}

#[test]
fn the_relaxed_encoding_warns_and_its_false_models_are_caught() {
    let (triangle, problem) = ("a b\nb c\nc a\n", "color - --colors 2 --encoding maximal-support-relaxed");
    let encoded = run(&format!("encode {problem}"), triangle);
    assert!(encoded.stderr.starts_with("warning: this encoding is unsound"));
    let solved = run("solve -", &encoded.stdout[..]);
    assert_eq!(solved.status, 10);
    assert!(decode(&encoded.stdout, &solved.stdout).stderr.contains("satisfies the clauses, but is no solution"));
    assert_eq!(answer(&format!("solve {problem}"), triangle), "no solution\n");
}

#[test]
fn a_map_of_version_1_is_read() {
    let cnf = r#"c ternsat map 1
c ternsat problem {"all-interval":{"n":2}}
c ternsat variable {"name":"note 1","values":[[0,1]],"coding":"order","first":1}
c ternsat variable {"name":"note 2","values":[[0,1]],"coding":"log","first":2}
c ternsat variable {"name":"interval 1","values":[[1,1]],"coding":"direct","first":3}
p cnf 3 1
3 0
"#;
    assert_eq!(decode(cnf, "SAT\n1 -2 3 0\n").stdout, "1 0\n");
    let nameless: String =
        cnf.lines().filter(|line| !line.contains("problem")).map(|line| format!("{line}\n")).collect();
    assert_eq!(decode(&nameless, "SAT\n1 -2 3 0\n").stdout, "note 1 = 1\nnote 2 = 0\ninterval 1 = 1\n");
    assert_eq!(decode("p cnf 2 1\n1 0\n", "v 1 0\n").stdout, "s SATISFIABLE\nv 1 -2 0\n");
}

#[test]
fn a_map_of_version_2_outlives_the_model_that_it_was_made_from() {
    // Today's model has no helper, and calls the distance between the notes `interval 1`.
    let named = r#"c ternsat map 2
c ternsat problem {"all-interval":{"n":2}}
c ternsat variable {"name":"helper","values":[[5,6]],"coding":"log","first":3}
c ternsat variable {"name":"note 2","values":[[0,1]],"coding":"log","first":2}
c ternsat variable {"name":"note 1","values":[[0,1]],"coding":"order","first":1}
p cnf 3 0
"#;
    assert_eq!(decode(named, "SAT\n1 -2 3 0\n").stdout, "1 0\n");
    assert_eq!(decode(named, "SAT\n-1 2 3 0\n").stdout, "0 1\n");
    assert!(decode(named, "SAT\n1 2 3 0\n").stderr.contains("is no solution"));
    assert!(
        decode(&named.replace("note", "tone"), "SAT\n1 -2 3 0\n")
            .stderr
            .contains("does not have the problem's variables")
    );

    // Here x is spelt as 9 - 2y, and the others as tests of y.
    let program = "var 1..9: x :: output_var; var bool: b :: output_var; var set of 1..3: s :: output_var; \
                   constraint int_le_reif(x, 5, b); constraint set_card(s, 1); solve satisfy;";
    let lowered = format!(
        r#"c ternsat map 2
c ternsat problem {{"flatzinc":"{program}"}}
c ternsat variable {{"name":"y","values":[[0,3]],"coding":"log","first":1}}
c ternsat output ["x",{{"constant":9,"terms":[{{"weight":-2,"variable":0}}]}}]
c ternsat output ["b",{{"constant":0,"terms":[{{"weight":1,"variable":0,"within":[2,3]}}]}}]
c ternsat output ["2 in s",{{"constant":0,"terms":[{{"weight":1,"variable":0,"within":[1,3]}}]}}]
p cnf 2 0
"#
    );
    assert_eq!(decode(&lowered, "SAT\n1 2 0\n").stdout, "x = 3;\nb = true;\ns = {2};\n----------\n");
    assert_eq!(decode(&lowered, "SAT\n1 -2 0\n").stdout, "x = 7;\nb = false;\ns = {2};\n----------\n");
    assert!(decode(&lowered, "SAT\n-1 -2 0\n").stderr.contains("is no solution"));
    assert_eq!(decode(&lowered.replace("\"variable\":0", "\"variable\":1"), "SAT\n1 2 0\n").status, 1);

    // What today's `encode` writes is read in the same way once its variables have other names.
    let encoded = answer("encode -", program);
    let renamed = encoded.replace("{\"name\":\"", "{\"name\":\"old ");
    let model = run("solve -", &encoded[..]).stdout;
    assert!(renamed != encoded && decode(&encoded, &model).stdout.starts_with("x = "));
    assert_eq!(decode(&renamed, &model).stdout, decode(&encoded, &model).stdout);
}
