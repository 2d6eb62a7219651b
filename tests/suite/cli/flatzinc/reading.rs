//! The two forms of FlatZinc, their faults, and what the verbs print for them.

use crate::cli::{answer, fails, run};

const TEXT: &str = r#"% A comment; with a semicolon
predicate unused(array [int] of var int: x, var 1..3: y);
int: three = 0x3;
float: ratio = 1.5e-3;
set of int: odd = {1, 3, 5};
array [1..2] of int: weights = [1, -0o1];
var -2..5: a :: output_var :: mzn_path("a \" ; ) %");
var int: b :: var_is_introduced :: is_defined_var;
var bool: p :: output_var = true;
var set of 1..2: s :: output_var;
array [1..4] of var 0..9: grid :: output_array([1..2, 0..1]) = [a, b, three, 0];
constraint int_lin_eq(weights, [b, grid[1]], 2) :: defines_var(b);
constraint set_in(a, odd);
constraint int_le(a, 2) :: domain;
constraint set_card(s, 2);
solve :: seq_search([int_search(grid, first_fail, indomain_min, complete), restart_geometric(1.5, 10)]) satisfy;
"#;

const JSON: &str = r#"{
  "variables": {
    "a": { "type": "int", "domain": [[-2, 0], [2, 5]] },
    "b": { "type": "int", "introduced": true, "defined": true },
    "p": { "type": "bool", "rhs": true },
    "q": { "type": "bool", "domain": [[false, false]] },
    "s": { "type": "set of int", "domain": [[1, 2]] }
  },
  "arrays": { "weights": { "a": [1, -1] }, "list": { "a": ["a", "b", 3] } },
  "constraints": [
    { "id": "int_lin_eq", "args": ["weights", ["b", "a"], 2], "defines": "b", "ann": [{ "id": "f", "args": [{ "string": "x" }] }] },
    { "id": "set_eq", "args": ["s", { "set": [[2, 2]] }] }
  ],
  "output": ["list", "p", "q", "s"],
  "solve": { "method": "maximize", "objective": "b" },
  "version": "1.0"
}"#;

#[test]
fn text_is_read_in_every_spelling() {
    let solution = "a = 1;\np = true;\ns = {1,2};\ngrid = array2d(1..2, 0..1, [1, 3, 3, 0]);\n----------\n";
    let utf16: Vec<u8> = format!("\u{feff}{TEXT}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in [TEXT.into(), TEXT.replace('\n', "\r\n").into(), TEXT.replace('\n', "\r").into(), utf16] {
        assert_eq!(answer("all -", text), format!("{solution}==========\n"));
    }
    assert_eq!(answer("solve -", TEXT), solution);
    let object = r#"{"status":"sat","solution":{"a":1,"grid":[1,3,3,0],"p":true,"s":{"set":[[1,2]]}}}"#;
    assert_eq!(answer("solve - --format json", TEXT).trim_end(), object);
    assert_eq!(answer("count -", "constraint satisfaction (small)\np cnf 2 0\n"), "4\n");
}

#[test]
fn json_is_read() {
    let solution = "list = [5, 7, 3];\np = true;\nq = false;\ns = {2};\n----------\n==========\n";
    assert_eq!(answer("solve -", JSON), format!("% objective: 7 (optimal)\n{solution}"));
    assert_eq!(answer("minizinc run -", JSON), solution);
}

#[test]
fn faults_have_a_line_and_a_cause() {
    let cases = [
        ("var 1..3: x;\nvar float: speed;\nsolve satisfy;", "2: `speed` is a float variable"),
        ("\n\nvar 0.0..1.0: speed;\nsolve satisfy;", "3: `speed` is a float variable"),
        ("var set of int: s;\nsolve satisfy;", "1: `s` has no bounds"),
        ("var 1..3: x;\nconstraint int_le(x, z);\nsolve satisfy;", "2: `z` has not been declared"),
        ("var 1..3: x;\nvar 1..3: x;\nsolve satisfy;", "2: `x` is declared twice"),
        ("var 1..3: x;\nconstraint gecode_thing(x);\nsolve satisfy;", "2: `gecode_thing` is no builtin"),
        ("var 1..3: x;\nconstraint int_le(x);\nsolve satisfy;", "2: in `int_le`, argument 2 is missing"),
        ("var 1..3: x;\nconstraint int_le(x, 1, true);\nsolve satisfy;", "2: `int_le` takes 2 arguments, not 3"),
        ("var 1..3: x;\nconstraint bool_eq(x, true);\nsolve satisfy;", "2: in `bool_eq`, argument 1 must be a Boolean"),
        (
            "var 1..3: x;\nconstraint int_lin_eq([1, 2], [x], 1);\nsolve satisfy;",
            "2: in `int_lin_eq`, there are 2 weights for 1",
        ),
        (
            "array [1..2] of int: a = [1];\nsolve satisfy;",
            "1: the value of `a` does not have the declared type or length",
        ),
        ("array [1..1] of int: a = [1];\nsolve minimize a[2];", "2: `a` has no item 2"),
        (
            "var 1..3: x;\nconstraint int_le(x, 2);\n\n",
            "2: expected a declaration, a constraint or the solve item, found the end",
        ),
        ("solve satisfy;\nvar 1..3: x;", "2: expected nothing after the solve item"),
        ("int: n = 99999999999999999999;\nsolve satisfy;", "1: a number is further from 0 than 2^61"),
        (
            "var 0..9: x;\nvar 0..9: y;\nconstraint int_lin_ne([2305843009213693952, 1], [x, y], 5);\nsolve satisfy;",
            "3: values, offsets and sums must stay",
        ),
        ("var set of 1..999999999999: s;\nsolve satisfy;", "1: the set `s` may have more than 1000000 elements"),
        (
            "{\"variables\": {\n\"v\": {\"type\": \"float\"}},\n\"constraints\": [], \"output\": [\"v\"], \"solve\": {\"method\": \"satisfy\"}}",
            "2: `v` is a float variable",
        ),
        (
            "{\"variables\": {},\n\"constraints\": [\n{\"id\": \"int_le\", \"args\": [1, \"v\"]}], \"solve\": {}}",
            "3: `v` has not been declared",
        ),
        ("{\"variables\": {},\n\"constraints\": [", "2: this is not FlatZinc in JSON"),
    ];
    for verb in ["set size", "minimize", "decode examples/coins.fzn"] {
        fails(&format!("{verb} -"), TEXT, 1, "this is FlatZinc or MiniZinc, and a CNF is needed here");
    }
    for (text, message) in cases {
        fails("count - -q", text, 1, &format!("error: <stdin>:{message}"));
    }
}

#[test]
fn a_file_that_is_cut_off_or_deeply_nested_is_never_misread() {
    for (text, end) in [(TEXT, TEXT.len() - 2), (JSON, JSON.len())] {
        (1..end).step_by(7).for_each(|length| fails("count -", &text[..length], 1, "<stdin>:"));
    }
    let nested = ["[".repeat(100_000), "]".repeat(100_000)].concat();
    assert_eq!(answer("count -", format!("var 1..3: x :: output_var :: f({nested});\nsolve satisfy;")), "3\n");
    fails("count -", format!("constraint int_le({nested}, 1);\nsolve satisfy;"), 1, "expected a value");
    fails("count -", JSON.replace("[1, -1]", &nested), 1, "recursion limit");
}

#[test]
fn bounds_are_inferred_through_a_chain_of_constraints() {
    let program = "var 1..3: x :: output_var;\nvar int: a;\nvar int: b;\nvar int: c;\nvar int: d :: output_var;\nvar set of int: s;\n\
        constraint int_abs(c, d);\nconstraint array_var_int_element(x, [b, a, 7], c);\nconstraint int_times(a, a, b);\n\
        constraint int_lin_eq([1, 5], [a, x], 1);\nconstraint set_subset(s, 1..3);\nconstraint set_in(x, s);\nsolve satisfy;";
    let listed = answer("all -", program);
    assert!(
        ["x = 1;\nd = 16;", "x = 2;\nd = 9;", "x = 3;\nd = 7;"].iter().all(|solution| listed.contains(solution)),
        "{listed}"
    );
    assert_eq!(answer("count -", program), "3\n");
    // These bounds would creep for ever.
    let circular = "var 0..1000000000000: x;\nvar 0..1000000000000: y;\nconstraint int_lt(x, y);\nconstraint int_lt(y, x);\nsolve satisfy;";
    assert_eq!(answer("solve - -q", circular), "=====UNSATISFIABLE=====\n");
}

#[test]
fn huge_domains_are_searched_by_their_digits() {
    let factors = "var 2..1000000: p :: output_var;\nvar 2..1000000: q :: output_var;\n\
        constraint int_times(p, q, 1022117);\nconstraint int_le(p, q);\nsolve satisfy;";
    assert_eq!(answer("all -", factors), "p = 1009;\nq = 1013;\n----------\n==========\n");
    let inverse = "var -1000000..1000000: x;\nvar int: z :: output_var;\nconstraint int_pow(x, -3, z);\nsolve satisfy;";
    assert_eq!(answer("count -", inverse), "3\n");
    let largest = "var 0..1000000000000: x :: output_var;\nconstraint int_mod(x, 7, 3);\nsolve maximize x;";
    assert_eq!(answer("minizinc run -", largest), "x = 999999999995;\n----------\n==========\n");
    assert_eq!(answer("count -", "var -5..999999999994: x :: output_var;\nsolve satisfy;"), "1000000000000\n");
}

#[test]
fn encode_and_decode_take_flatzinc() {
    let folder = tempfile::tempdir().unwrap();
    let cnf = folder.path().join("a.cnf").display().to_string();
    answer(&format!("encode - -o {cnf}"), TEXT);
    assert_eq!(answer(&format!("decode {cnf} -"), run(&format!("solve {cnf}"), "").stdout), answer("solve -", TEXT));
    // Three values of the hidden variable go with the first value of the output.
    answer(
        &format!("encode - -o {cnf}"),
        "var 1..3: hidden;\nvar 1..4: x :: output_var;\nconstraint int_le(x, hidden);\nsolve satisfy;",
    );
    assert_eq!(answer(&format!("count {cnf}"), ""), "3\n");
}

#[test]
fn the_standard_flags_give_the_standard_markers() {
    let (three, best) = (
        "var 1..3: x :: output_var;\nsolve satisfy;",
        "var 1..900: x :: output_var;\nsolve :: int_search([x], input_order, indomain_min, complete) maximize x;",
    );
    for (flags, solutions, is_complete) in
        [("", 1, false), ("-a", 3, true), ("-n 2", 2, false), ("-a -n 2", 2, false), ("-n 5 -f -p 2 -r -7", 3, true)]
    {
        let printed = answer(&format!("minizinc run - {flags}"), three);
        assert_eq!(
            (printed.matches("----------\n").count(), printed.ends_with("==========\n")),
            (solutions, is_complete),
            "{flags}"
        );
    }
    assert_eq!(answer("minizinc run -", best), "x = 900;\n----------\n==========\n");
    let steps: Vec<u32> = answer("minizinc run - -i", best)
        .lines()
        .filter_map(|line| line.strip_prefix("x = ")?.strip_suffix(';')?.parse().ok())
        .collect();
    assert!(
        steps.is_sorted_by(|a, b| a < b) && steps.last() == Some(&900) && (2..50).contains(&steps.len()),
        "{steps:?}"
    );
    let counted = answer("minizinc run - -a -s", three);
    assert!(counted.contains("%%%mzn-stat: solutions=3\n") && counted.ends_with("%%%mzn-stat-end\n"), "{counted}");
    assert_eq!(answer("minizinc run - -a", "var 1..0: x;\nsolve satisfy;"), "=====UNSATISFIABLE=====\n");
    // Pair by pair, so that no propagator sees the whole.
    let apart = (1..=20).flat_map(|a| (1..a).map(move |b| format!("constraint int_ne(x[{a}], x[{b}]);\n")));
    let pigeons =
        format!("array [1..20] of var 1..19: x :: output_array([1..20]);\n{}solve satisfy;", apart.collect::<String>());
    for flags in ["", "-a"] {
        assert_eq!(run(&format!("minizinc run - -t 100 {flags}"), pigeons.clone()).stdout, "=====UNKNOWN=====\n");
    }
}

fn statistic(output: &str, name: &str) -> Option<i64> {
    output.lines().find_map(|line| line.strip_prefix(&format!("%%%mzn-stat: {name}="))?.parse().ok())
}

#[test]
fn statistics_have_the_objective_and_its_bound() {
    let report = |flags: &str, program: &str| {
        let output = answer(&format!("minizinc run - -s {flags}"), program);
        (statistic(&output, "objective"), statistic(&output, "objectiveBound"))
    };
    let odd = "var -9..9: x :: output_var;\nvar -9..9: y;\nconstraint int_lin_eq([1, -4], [x, y], 2);\nsolve";
    assert_eq!(report("", &format!("{odd} maximize x;")), (Some(6), Some(6)));
    assert_eq!(report("-i", &format!("{odd} minimize x;")), (Some(-6), Some(-6)));
    assert_eq!(report("", &format!("{odd} satisfy;")), (None, None));
    assert_eq!(report("", "var 1..3: x;\nconstraint int_lt(x, x);\nsolve minimize x;"), (None, None));

    // Twenty pigeons need twenty holes, which clause learning does not prove in any time.
    let pigeons = || {
        let differ = (1..=20).flat_map(|a| (1..a).map(move |b| format!("constraint int_ne(x[{a}], x[{b}]);\n")));
        let head = String::from("array [1..20] of var 1..25: x;\nvar 1..25: m :: output_var;\n");
        head + &differ.collect::<String>() + "constraint array_int_maximum(m, x);\nsolve minimize m;"
    };
    for flags in ["", "-i"] {
        let output = run(&format!("minizinc run - -s -t 1000 {flags}"), pigeons()).stdout;
        let last = output.lines().rev().find_map(|line| line.strip_prefix("m = ")?.strip_suffix(';')?.parse().ok());
        assert_eq!(statistic(&output, "objective"), last, "{output}");
        assert!(statistic(&output, "objectiveBound").is_some_and(|bound| (1..20).contains(&bound)), "{output}");
    }
}

#[test]
fn a_file_that_ends_within_the_objectives_name_is_refused() {
    let text = "var 1..3: cost :: output_var;\nvar 1..3: cost2;\nsolve minimize cost";
    assert!(run("solve -", text).stderr.contains("<stdin>:3: expected `;`, found the end of the file"));
}

/// Such comparisons are literals of the order coding, however many there are.
#[test]
fn many_comparisons_with_constants_stay_small() {
    let mut text = String::from("var 0..3000: x :: output_var;\n");
    (0..2000).for_each(|at| text += &format!("var bool: b{at};\nconstraint int_le_reif(x, {at}, b{at});\n"));
    let cnf = answer("encode -", text + "solve satisfy;");
    assert_eq!(cnf.lines().find(|line| line.starts_with("p cnf")), Some("p cnf 3000 2999"));
}

/// Local search cannot refute, so only the domain can tell it that it has arrived.
#[test]
fn the_declared_domain_bounds_an_objective_that_is_a_sum() {
    let text = "var 0..9: a; var 0..9: b; var 0..9: c; var 0..11: sum :: output_var;
        constraint int_lin_eq([1, 1, 1, -1], [a, b, c, sum], 0);
        solve maximize sum;";
    let outcome = run("solve - --engine walk --seed 1", text);
    assert!(outcome.stdout.starts_with("% objective: 11 (optimal)"), "{}", outcome.stdout);
}
