//! What `count --each`, `sample`, `backbone` and `explain` print, for each kind of input.

use std::collections::BTreeMap;

use super::{answer, command, fails, outcome, run, warns};

const NAMED: &str = "c 1 =a\nc 2 b,c\np cnf 4 3\n1 0\nc a remark\n-1 -2 0 2 3\n4 0\n";

#[test]
fn a_formula() {
    let each = "variable,name,count,share\n1,'=a,3,1\n2,\"b,c\",0,0\n3,,2,0.666666666666667\n4,,2,0.666666666666667\n";
    assert_eq!(answer("count - --each --format csv", NAMED), each);
    assert_eq!(
        answer("count - --each --format json --project 2,3 --assume -4", NAMED),
        r#"{"status":"sat","count":"1","each":[{"variable":2,"name":"b,c","count":"0","share":0},{"variable":3,"name":null,"count":"1","share":1}]}"#.to_owned() + "\n"
    );
    assert_eq!(answer("backbone - --format dimacs", NAMED), "1 -2 0\n");
    assert_eq!(answer("backbone - --format dimacs --assume -3 --project 2-4", NAMED), "-2 -3 4 0\n");
    assert_eq!(
        answer("backbone - --format json", NAMED),
        "{\"status\":\"sat\",\"backbone\":[1,-2],\"core\":[\"=a\"],\"dead\":[\"b,c\"]}\n"
    );
    assert_eq!(answer("backbone - --format dimacs --assume 2", NAMED), "s UNSATISFIABLE\n");
    assert_eq!(
        answer("explain - --format json --assume -4,1,-3", NAMED),
        "{\"status\":\"unsat\",\"assumptions\":[-4,1,-3],\"clauses\":[2,3]}\n"
    );
    assert_eq!(answer("explain - --format json", NAMED), "{\"status\":\"sat\"}\n");
    assert_eq!(
        answer("explain - --assume -3,-4", NAMED),
        "these cannot hold together:\nassumed           -3\nassumed           -4\nclause 1, line 4  =a\nclause 2, line 6  !=a | !b,c\nclause 3, line 7  b,c | 3 | 4\n"
    );
    assert_eq!(answer("sample - -n 3 --assume -3", NAMED), "1001\n".repeat(3));
    assert_eq!(answer("sample - --assume -3 --format csv --project 3,4", NAMED), "x3,x4\n0,1\n");
    assert_eq!(warns("sample - --assume 2 --format json", NAMED, "there is no solution"), "{\"status\":\"unsat\"}\n");
    // A share is never rounded to 100%, and a person sees the first digits of a long count.
    let wide = answer(
        "count - --each --project 1-100",
        format!("p cnf 100 20\n{}", (2..22).map(|at| format!("1 {at} 0\n")).collect::<String>()),
    );
    assert_eq!(wide.lines().nth(1).unwrap(), "1         6.33825e+29  99.9999%");
}

#[test]
fn samples_are_new_unless_there_is_a_seed() {
    let draw = |options: &str| answer(&format!("sample - -n 70 {options}"), "p cnf 40 1\n1 2 0\n");
    assert!(draw("") != draw("") && draw("--seed 3 --threads 1") == draw("--seed 3 --threads 2"));
    assert_eq!(draw("").lines().count(), 70);
}

#[test]
fn explanations_speak_the_inputs_language() {
    for (task, input, expected) in [
        (
            "-",
            "p cnf 3 4\n1 0\nx1 2 3 0\n-2 0\n3 0\n",
            "clause 1, line 2  1\nclause 2, line 3  1 ^ 2 ^ 3\nclause 3, line 4  -2\nclause 4, line 5  3\n",
        ),
        ("-", "p cnf 1 3\n1 0\n\n0\n1 0\n", "clause 2, line 4  the empty clause\n"),
        ("- --assume a", "# rules\nc | d\na -> (b &\n  c); !b\n", "assumed  a\nline 3   a -> (b & c)\nline 4   !b\n"),
        ("- --assume -1", "aag 3 2 0 2 1\n2\n4\n4\n6\n6 2 4\no1 both\n", "assumed  -1\nline 5   output both is 1\n"),
        (
            "- --assume a,b",
            "a,b,f\n0,1,1\n1,0,1\n0,0,0\n1,1,0\n",
            "assumed       a\nassumed       b\nconstraint 1  the function is 1\n",
        ),
        ("sudoku -", "1 2 . .\n. . . 3\n. . . .\n. . . .\n", "clue  r1c1 = 1\nclue  r1c2 = 2\nclue  r2c4 = 3\n"),
        (
            "color - --colors 2",
            "a b\nb c\nc d\nb d\n",
            "edge  b and c differ in colour\nedge  b and d differ in colour\nedge  c and d differ in colour\n",
        ),
        (
            "- --assume x=3",
            "var 1..3: x :: output_var;\nvar 1..3: y;\nconstraint int_ne(x, y);\nconstraint int_lt(x, y);\nsolve minimize y;\n",
            "assumed  x = 3\nline 4   constraint int_lt(x, y);\n",
        ),
    ] {
        let printed = run(&format!("explain {task} -q"), input).stdout;
        assert_eq!(printed.strip_prefix("these cannot hold together:\n"), Some(expected), "{input}");
    }
    assert_eq!(
        answer("explain pigeons 3 --format csv", "").lines().nth(1).unwrap(),
        "constraint,1,,\"all differ: pigeon 1, pigeon 2, pigeon 3, pigeon 4\""
    );
}

/// Its outputs are a view, a reified comparison, a constant, a set and the objective.
const VIEWS: &str = "var 0..3: x; var 1..4: y; var bool: big :: output_var; var set of 1..2: s :: output_var; var 0..9: cost :: output_var;
var 0..2: z :: output_var; array [1..3] of var int: a :: output_array([1..3]) = [x, y, 7];
constraint int_lin_eq([1, -1], [x, y], -1); constraint int_le_reif(2, x, big) :: defines_var(big); constraint set_card(s, 1);
constraint int_lin_eq([1, 1, -1], [x, z, cost], 0) :: defines_var(cost); constraint int_le(3, cost); solve minimize cost;";

/// A listing, which is tested on its own, says what the other verbs must find.
#[test]
fn problems_agree_with_their_listings() {
    for (task, input) in [
        ("-", VIEWS),
        ("sudoku -", "1 . . .\n. . . .\n. . 2 .\n. . . .\n"),
        ("dominating-set examples/petersen.txt", ""),
        ("independent-set examples/petersen.txt", ""),
        ("color - --encoding log", "a b\nb c\nc a\nc d\n"),
        ("cover examples/shifts.csv", ""),
        ("cover examples/shifts.csv --engine cdcl", ""),
    ] {
        let listing = answer(&format!("all {task} --format csv"), input);
        let rows: Vec<Vec<&str>> = listing.lines().map(|line| line.split(',').collect()).collect();
        let mut expected: BTreeMap<(&str, String), usize> = BTreeMap::new();
        for (name, cell) in rows[1..].iter().flat_map(|row| rows[0].iter().zip(row)).filter(|(name, _)| **name != "s") {
            *expected.entry((name, cell.replace("true", "1").replace("false", "0"))).or_default() += 1;
        }
        let each = answer(&format!("count {task} --each --format csv"), input);
        let cells = each
            .lines()
            .skip(1)
            .map(|line| line.split(',').collect::<Vec<_>>())
            .filter(|cells| !cells[0].ends_with(" in s"));
        let counts: BTreeMap<_, usize> =
            cells.map(|cells| ((cells[0], cells[1].to_owned()), cells[2].parse().unwrap())).collect();
        assert_eq!(
            counts.clone().into_iter().filter(|(_, count)| *count > 0).collect::<BTreeMap<_, _>>(),
            expected,
            "{task}"
        );
        let backbone = answer(&format!("backbone {task} --format csv"), input);
        for ((name, value), &count) in &counts {
            let is_fixed = counts.iter().any(|((other, _), &count)| other == name && count == rows.len() - 1);
            let has = |kind: &str| backbone.lines().any(|line| line == format!("{name},{value},{kind}"));
            assert_eq!(
                [has("always"), has("never")],
                [count == rows.len() - 1, count == 0 && !is_fixed],
                "{task}: {name}"
            );
        }
        let ((name, value), count) = expected.first_key_value().unwrap();
        assert_eq!(answer(&format!("count {task} --assume {name}={value}"), input), format!("{count}\n"));
        assert_eq!(
            answer(&format!("count {task} --assume {name}!={value}"), input),
            format!("{}\n", rows.len() - 1 - count)
        );
        let values = expected.keys().filter(|(other, _)| other == name).count();
        assert_eq!(answer(&format!("count {task} --project {name}"), input), format!("{values}\n"));
        let samples = answer(&format!("sample {task} -n 20 --format csv"), input);
        assert!(
            samples.lines().count() == 21 && samples.lines().all(|line| listing.lines().any(|row| row == line)),
            "{task}"
        );
    }
    assert_eq!(answer("sample - --project a[1],big --assume a[2]=4", VIEWS), "big = 1, a[1] = 3\n");
    fails("count - --assume bog=1", VIEWS, 2, "did you mean \"big\"?");
    fails("count - --assume z>=1", VIEWS, 2, "`z>=1` is no assumption");
}

/// For an assumption that has blanks.
fn under(assumption: &str, args: &str, input: &str) -> String {
    let mut command = command(args);
    command.arg(format!("--assume={assumption}"));
    outcome(command, input).stdout
}

#[test]
fn a_sudoku_is_asked_about_in_its_own_symbols() {
    for (row, first, sixth) in [("0123456789ABCDE.", "0", "5"), ("ABCDEFGHIJKLMNO.", "A", "F")] {
        let puzzle = format!("{row}{}\n", ".".repeat(240));
        assert_eq!(
            answer("backbone sudoku - --project r1c1,r1c6", &puzzle[..]),
            format!("r1c1 is always  {first}\nr1c6 is always  {sixth}\n")
        );
        assert!(
            answer(&format!("explain sudoku - --assume r1c6={sixth}"), &puzzle[..]).starts_with("there is a solution")
        );
    }
}

/// In a ring, each vertex is in equally many of the least dominating sets.
#[test]
fn a_cover_is_asked_about_through_its_best_covers() {
    let pair = |at: u32| format!("{} {}\n", at + 1, (at + 1) % 61 + 1);
    let ring: String = (0..61).map(pair).collect();
    let total: u32 = answer("count dominating-set -", &ring[..]).trim().parse().unwrap();
    let size = 61u32.div_ceil(3);
    assert_eq!(answer("count dominating-set - --assume 7", &ring[..]), format!("{}\n", total * size / 61));
    // One of three neighbours is needed, and all three are too many.
    assert_eq!(answer("count dominating-set - --project 1,2,3", &ring[..]), "6\n");
    let draw = |threads: u32| answer(&format!("sample dominating-set - -n 9 --seed 1 --threads {threads}"), &ring[..]);
    assert_eq!(draw(1), draw(2));
}

/// A square with one diagonal, whose vertices do not come in the order of their names.
const KITE: &str = "d b\nb 7\n7 end\nend d\nb end\n";

#[test]
fn a_walk_is_asked_about_by_its_vertices() {
    for task in ["hamilton -", "hamilton - --encoding log", "hamilton - --cycle", "euler -"] {
        let listing = answer(&format!("all {task}"), KITE);
        let mut expected: BTreeMap<(String, String), usize> = BTreeMap::new();
        for walk in listing.lines().map(|line| line.split(" -> ").collect::<Vec<_>>()) {
            let mut note = |name: String, value: &str| *expected.entry((name, value.into())).or_default() += 1;
            for (pair, step) in walk.windows(2).zip(1..) {
                match task {
                    "euler -" => note(format!("step {step}"), &pair.join("->")),
                    _ => note(format!("after {}", pair[0]), pair[1]),
                }
            }
            if !task.ends_with("--cycle") {
                note("start".into(), walk[0]);
            }
            if task != "euler -" && !task.ends_with("--cycle") {
                note(format!("after {}", walk[3]), "end_");
            }
        }
        let each = answer(&format!("count {task} --each --format csv"), KITE);
        let rows = each.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
        let counts = rows.map(|row| ((row[0].to_owned(), row[1].to_owned()), row[2].parse().unwrap()));
        assert_eq!(counts.filter(|(_, count)| *count > 0).collect::<BTreeMap<_, _>>(), expected, "{task}");
    }
    assert_eq!(
        answer("all hamilton - --assume start=7 --project start --format json", KITE).lines().next(),
        Some(r#"{"status":"sat","solution":{"start":7}}"#)
    );
    assert!(answer("backbone euler - --format json", KITE).contains(r#""never":{"start":["d",7],"#));
    assert_eq!(answer("count knight 3x4 --assume start=r1c1", ""), "2\n");
    // A graph in two parts is refuted before it has a model.
    assert_eq!(answer("count hamilton - --assume start=a", "a b\nc d\n"), "0\n");
    for (task, graph, reason) in [
        ("hamilton - --assume start=a", "a b\nc d\n", "no route leads from some places to the others"),
        ("knight 5 --closed", "", "one of them is too much the larger"),
        ("euler -", "a b\na c\na d\n", "more than two vertices have an odd number of edges"),
    ] {
        let explained = answer(&format!("explain {task}"), graph);
        assert!(explained.trim_end().ends_with(reason), "{explained}");
    }
    assert!(under("after d=end", "explain hamilton - --cycle", KITE).ends_with("the earlier of its two neighbours\n"));
    assert!(!answer("count bishops 3x3 --most --each", "").contains("clique"));
    fails("count hamilton - --assume start=z", KITE, 2, "\"z\" is no value of \"start\"");
    assert!(!answer("count round-robin 2 --each", "").contains("game"));
}

#[test]
fn a_program_is_asked_about_as_it_is_declared() {
    let program = |rules: &str| {
        format!("var 1..4: x :: output_var;\nvar set of 1..3: s :: output_var;\n{rules}\nsolve satisfy;\n")
    };
    let narrowed = program("constraint int_le(x, 2); constraint set_subset(s, {1, 2});");
    assert_eq!(answer("backbone -", &narrowed[..]), "x is never        3, 4\n3 in s is always  0\n");
    assert!(answer("count - --each --format csv", &narrowed[..]).contains("x,2,4,0.5\nx,3,0,0\n"));
    assert_eq!(answer("count - --project s", &narrowed[..]), "4\n");
    assert_eq!(answer("count - --project a", VIEWS), "3\n");
    assert_eq!(answer("count - --assume !big", VIEWS), "2\n");
    assert!(answer("sample - -n 2", &narrowed[..]).ends_with("\n----------\n"));
    fails("count - --assume x", &narrowed[..], 2, "\"x\" is no Boolean");
    fails("count - --assume x=one", &narrowed[..], 2, "\"x\" is a whole number");
    let sets = "var set of {-1, 1}: s; array [1..2] of var set of int: q :: output_array([1..2]) = [s, {1}];
        constraint set_in(1, s); solve satisfy;";
    let counts =
        ["-1 in q[1]", "!-1 in q[1]", "-1 in q[1],!1 in q[1]", "1 in q[2]"].map(|text| under(text, "count -", sets));
    assert_eq!(counts, ["1\n", "1\n", "0\n", "2\n"]);
    let wide = "var 0..40: a :: output_var; var 0..40: b :: output_var; var 0..100000000: price :: output_var;
        constraint int_lin_eq([50000, 70000, -1], [a, b, price], 0); constraint int_le(a, 1); constraint int_le(b, 1); solve satisfy;";
    assert_eq!(["=", "!="].map(|sign| answer(&format!("count - --assume price{sign}50000"), wide)), ["1\n", "3\n"]);
    let refuted = program("constraint int_le(\n  x,\n  0);");
    assert_eq!(answer("count - --assume x=1 --project s", &refuted[..]), "0\n");
    assert_eq!(
        answer("explain - --assume x=1", &refuted[..]),
        "these cannot hold together:\nline 3  constraint int_le( x, 0);\n"
    );
}

#[test]
fn an_explanation_names_the_optimum_if_only_that_rules_a_choice_out() {
    let star = "hub a\nhub b\n";
    assert_eq!(answer("count dominating-set - --assume a", star), "0\n");
    assert_eq!(
        answer("explain dominating-set - --assume a", star),
        "these cannot hold together:\nassumed       a = true\noptimum       size = 1\nconstraint 3  hub or b\n"
    );
    assert_eq!(answer("explain dominating-set - --assume hub --format json", star), "{\"status\":\"sat\"}\n");
    assert_eq!(
        answer("explain color - --assume a=1,c=2", "a b\nb c\n"),
        "these cannot hold together:\nassumed  a = 1\nassumed  c = 2\noptimum  colours = 2\n\
         edge     a and b differ in colour\nedge     b and c differ in colour\n"
    );
    assert!(
        answer("all dominating-set - --assume hub --format json", star)
            .starts_with(r#"{"status":"optimal","objective":1,"#)
    );
    assert!(answer("explain - --assume cost=4 --format json", VIEWS).contains(r#""optimum":3,"constraints":[]"#));
}

#[test]
fn several_puzzles_are_answered_in_turn() {
    let puzzles = "1234341221434...\n1200000300000000\n";
    assert_eq!(
        answer("explain sudoku - --format json", puzzles).lines().next().unwrap(),
        r#"{"status":"sat","puzzle":1}"#
    );
    assert!(answer("backbone sudoku -", puzzles).ends_with("r4c4 is always  1\n# puzzle 2\nno solution\n"));
    let each = answer("count sudoku - --each --format csv", puzzles);
    assert!(
        each.starts_with("puzzle,variable,value,count,share\n1,r1c1,1,1,1\n") && each.ends_with("\n2,r4c4,4,0,0\n")
    );
}

#[test]
fn options_that_cannot_apply_and_stopped_runs() {
    for (args, why) in [
        ("count - --format csv", "--format csv needs --each"),
        ("count - --each --checkpoint state", "--each cannot go with --checkpoint"),
        ("sample - --engine walk", "cannot count or list"),
        ("backbone - --engine components", "the engine must be auto or cdcl"),
        ("explain - --checkpoint state", "`explain` cannot go with --checkpoint"),
        ("backbone queens 4 --format dimacs", "applies to a CNF file"),
    ] {
        fails(args, NAMED, 2, why);
    }
    let hard = crate::support::formulas::Formula::pigeons(16).dimacs();
    for verb in ["count --each", "sample", "backbone", "explain"] {
        let outcome = run(&format!("{verb} - --format json --timeout 0.1"), &hard[..]);
        assert_eq!((outcome.status, &outcome.stdout[..]), (3, "{\"status\":\"unknown\"}\n"), "{verb}");
    }
}
