//! The names of variables: in files, in options, in `set`, and in tables.

use super::{Outcome, answer, command, fails, outcome, warns};

/// Five named variables, of which the first is always true.
const ODD: &str =
    "c 5 features, 1 clause\nc 1 Root\nc 2 42\nc 3 \"Dark Mode\"\nc 4 a,b\nc 5 it's \"5\"\np cnf 5 1\n1 0\n";

/// With one argument that may have blanks in it.
fn with(args: &str, last: &str, stdin: &str) -> Outcome {
    let mut command = command(args);
    command.arg(last);
    outcome(command, stdin)
}

/// Runs `set`, with the first text on standard input and the second in a file.
fn on_two(args: &str, first: &str, second: &str) -> Outcome {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, second).unwrap();
    outcome(command(&format!("set {args} - {}", file.path().display())), first)
}

#[test]
fn any_name_can_be_given_to_an_option() {
    let assumed = [
        ("42", "11---"),
        ("-42", "10---"),
        ("Dark Mode", "1-1--"),
        ("!\"Dark Mode\"", "1-0--"),
        ("a,b", "1--1-"),
        ("-a,b, 'Dark Mode',2", "1110-"),
        ("\"a,b\",-it's \"5\"", "1--10"),
        ("\"it's \"\"5\"\"\"", "1---1"),
        ("Root -3", "1-0--"),
    ];
    for (list, cube) in assumed {
        let listed = with("all - --assume", list, ODD);
        assert_eq!((listed.stdout.trim(), &listed.stderr[..]), (cube, ""), "{list}");
    }
    assert_eq!(
        with("all - --format csv --project", "a,b,Dark Mode,1-2", ODD).stdout,
        "Root,42,Dark Mode,\"a,b\"\n1,-,-,-\n"
    );
    assert_eq!(with("set exists - --vars", "Root,a,b", ODD).stdout, "-----\n");
    assert_eq!(with("set cofactor - --assume", "!Root", ODD).stdout, "");
}

#[test]
fn a_bare_number_is_a_variable_before_it_is_a_name() {
    let memory = "c 1 Laptop\nc 2 RAM\nc 3 2\nc 4 4\nc 5 8\np cnf 5 6\n1 0\n2 0\n3 4 5 0\n-3 -4 0\n-3 -5 0\n-4 -5 0\n";
    assert_eq!(warns("count - --assume 2", memory, "for the variable that is named \"2\", write '\"2\"'"), "3\n");
    for name in ["\"2\"", "'2'", "4", "8"] {
        assert_eq!(answer(&format!("count - --assume {name}"), memory), "1\n", "{name}");
    }
    let both = "c 1 a\nc 2 b\nc 3 a,b\np cnf 3 0\n";
    assert_eq!(warns("all - --assume a,b", both, "put it in quotes"), "11-\n");
    assert_eq!(answer("all - --assume \"a,b\"", both), "--1\n");
}

#[test]
fn prose_and_old_clauses_are_no_names() {
    let prose = "c 3 colours, 2 vertices\nc 1 red\nc 2 green\nc 3 blue\np cnf 3 1\nc 1 -2 0\n1 2 3 0\n";
    assert_eq!(answer("count - --assume blue", prose), "4\n");
    let header = |text: &str| answer("all - --format csv", text).lines().next().unwrap().to_owned();
    assert_eq!(header("c 2 clauses in all\nc 1 0\nc 2 0\nc 3 4 0\np cnf 4 0\n"), "x1,x2,x3,x4");
    assert_eq!(header("c 1 Root\nc 2 Dark Mode\nc 3 0\np cnf 7 0\n"), "Root,Dark Mode,0,x4,x5,x6,x7");
}

#[test]
fn a_typo_gets_a_suggestion() {
    for (args, suggestion) in
        [("--assume -moter", "motor"), ("--project BELL", "bell"), ("--assume cargo", "cargo-frame")]
    {
        fails(&format!("count examples/bike.cnf {args}"), "", 2, &format!("; did you mean \"{suggestion}\"?"));
    }
    fails("set exists examples/bike.cnf --vars rakc", "", 2, "did you mean \"rack\"?");
    fails("count examples/bike.cnf --assume zeppelin", "", 2, "no variable is named \"zeppelin\"\n");
}

#[test]
fn set_matches_columns_by_name() {
    let [first, second] = ["c 1 motor\nc 2 rack\np cnf 2 1\n1 0\n", "c 1 rack\nc 2 motor\np cnf 2 1\n2 0\n"];
    let [ab, cb] = ["a b c", "c b a"].map(|names| format!(".i 3\n.o 1\n.ilb {names}\n11- 1\n"));
    for (first, second, by_name, by_position) in [(first, second, "true\n", "false\n"), (&ab, &cb, "false\n", "true\n")]
    {
        let compared = on_two("equal", first, second);
        assert!(compared.stdout == by_name && compared.stderr.contains("another order"), "{}", compared.stderr);
        let compared = on_two("equal --by-position", first, second);
        assert_eq!((&compared.stdout[..], &compared.stderr[..]), (by_position, ""));
    }
    let joined = on_two("intersect --format csv", first, ".i 2\n.o 1\n.ilb bell rack\n01 1\n");
    assert_eq!(joined.stdout, "motor,rack,bell\n1,1,0\n");
    assert!(joined.stderr.contains("only this file has \"bell\", and only <stdin> has \"motor\""), "{}", joined.stderr);
    let remarked = on_two("equal", "c 2 clauses\np cnf 3 2\n1 0\n2 0\n", "c 3 clauses\np cnf 3 3\n1 0\n2 0\n1 2 0\n");
    assert_eq!((&remarked.stdout[..], &remarked.stderr[..]), ("true\n", ""));
    let unnamed = on_two("union --format csv", "01\n", first);
    assert_eq!((&unnamed.stdout[..], &unnamed.stderr[..]), ("motor,rack\n0,1\n1,-\n", ""));
}

#[test]
fn names_survive_every_format() {
    for writer in
        ["all - --format pla", "all - --format csv", "all - --format table", "minimize -", "set merge - --format pla"]
    {
        let written = answer(writer, ODD);
        let compared = on_two("equal", &written, ODD);
        assert_eq!((&compared.stdout[..], &compared.stderr[..]), ("true\n", ""), "{written}");
        assert_eq!(answer("count - --assume -a,b", &written[..]), "8\n", "{written}");
    }
    assert!(answer("minimize - --format json", ODD).contains(r#""inputs":["Root","42","#));
    assert!(answer("set complement - --format json", ODD).contains(r#""names":{"Root":false}"#));
}

#[test]
fn tables_are_aligned_and_keep_text_as_text() {
    let text = "c 1 =1+1\nc 2 東京\nc 3 a\u{1b}b\np cnf 4 2\n1 0\n-3 0\n";
    assert_eq!(answer("all - --format table", text), "=1+1  東京  \"a\\u{1b}b\"  x4\n1     -     0           -\n");
    assert!(answer("all - --format csv", text).starts_with("'=1+1,東京,"));
    assert_eq!(answer("all - --format csv", "p cnf 1 2\n1 0\n-1 0\n"), "x1\n");
    let sorted = |args: &str, stdin: &str| {
        let mut lines: Vec<String> =
            answer(&format!("all {args} --format csv"), stdin).lines().map(String::from).collect();
        lines[1..].sort();
        lines.join(" ")
    };
    assert_eq!(sorted("color - --colors 2", "@a b\n"), "'@a,b 1,2 2,1");
    assert_eq!(sorted("hamilton -", "a -> b\n"), "step1,step2 a,b");
    assert_eq!(sorted("cover examples/shifts.csv", ""), "Ada,Ben,Cleo,Dev,Eli 1,0,0,1,1 1,1,0,0,1");
    assert_eq!(sorted("queens 1", ""), "r1c1 Q");
    let model = "var 1..2: x;\narray [1..2] of var int: a :: output_array([0..0, 3..4]) = [x, -7];\nsolve satisfy;\n";
    assert_eq!(sorted("-", model), "\"a[0,3]\",\"a[0,4]\" 1,-7 2,-7");
}
