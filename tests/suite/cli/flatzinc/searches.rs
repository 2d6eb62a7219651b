//! Search annotations decide which solution comes first.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::oracle::{Program, builtins};
use crate::cli::answer;

#[test]
fn input_order_gives_the_first_solution_in_that_order() {
    let (mut builtins, mut choices) = (builtins(), 0);
    // It is refused on large domains.
    builtins.retain(|builtin| builtin.0 != "int_pow");
    for seed in 0..150 {
        let mut program = Program::new(seed);
        program.widths = &[0, 0, 0, 0, 70, 40_000];
        for _ in 0..program.rng.random_range(1..4) {
            let (name, letters) = builtins.choose(&mut program.rng).unwrap();
            program.constrain(name, letters);
        }
        program.choose_searches();
        let (text, encoding) = (program.text(), ["auto", "direct", "order"][seed as usize % 3]);
        let printed =
            answer(&format!("solve - -q --format json --threads 1 --engine cdcl --encoding {encoding}"), &text[..]);
        let found: serde_json::Value = serde_json::from_str(&printed).unwrap();
        assert_eq!(found.get("solution").map(ToString::to_string), program.first(), "{encoding}\n{text}");
        choices += usize::from(program.solutions().0.len() > 1);
    }
    assert!(choices > 50, "{choices}");
}

/// Each variable takes the highest value that is left, and all want 5. Which one gets it tells which came first.
#[test]
fn each_way_to_pick_a_variable_is_followed() {
    let domains = ["{2,3,5}", "{4,5}", "1..5", "{0,1,5}"];
    let mut text: String = (0..4).map(|at| format!("var {}: x{at} :: output_var;\n", domains[at])).collect();
    text += "constraint fzn_all_different_int([x0, x1, x2, x3]);\n";
    for encoding in ["direct", "order"] {
        let first = |text: &str, variables: &str, pick: &str, value: &str| {
            let search =
                format!("seq_search([odd(\"int_search(\"), int_search([{variables}], {pick}, {value}, complete)])");
            let printed =
                answer(&format!("minizinc run - --encoding {encoding}"), format!("{text}solve :: {search} satisfy;"));
            printed.lines().filter_map(|line| line.strip_suffix(';')?.split(" = ").nth(1)).collect::<String>()
        };
        for (at, pick) in ["input_order", "first_fail", "anti_first_fail", "smallest"].into_iter().enumerate() {
            assert_eq!(first(&text, "x0, x1, 7, x2, x3", pick, "indomain_max").find('5'), Some(at), "{pick}");
        }
        let pair = "var 1..2: a :: output_var; var 1..3: b :: output_var; constraint int_ne(a, b);";
        assert_eq!(first(pair, "a, b", "input_order", "indomain_split"), "12");
        assert_eq!(first(pair, "a, b", "largest", "indomain_split"), "21");
    }
}

#[test]
fn json_has_them_too_and_free_search_begins_without_them() {
    let json = |value: &str| {
        format!(
            r#"{{"variables": {{"a": {{"type": "int", "domain": [[1, 9]]}}}}, "constraints": [], "output": ["a"],
            "solve": {{"method": "satisfy", "ann": ["other", {{"id": "seq_search", "args": [[
                {{"id": "int_search", "args": ["unknown"]}},
                {{"id": "int_search", "args": [["a"], "input_order", "{value}", "complete"]}}]]}}]}}}}"#
        )
    };
    let [lowest, highest] = ["indomain_min", "indomain_max"].map(json);
    assert_eq!(answer("minizinc run -", &lowest[..]), "a = 1;\n----------\n");
    assert_eq!(answer("minizinc run -", &highest[..]), "a = 9;\n----------\n");
    assert_eq!(answer("minizinc run -f -", lowest), answer("minizinc run -f -", highest));
}

#[test]
fn a_diagram_of_a_long_sum_counts_the_outputs_only() {
    // Each of 40 items has a hidden number of pieces, from one to three if it is taken, and at most 25 pieces fit.
    let items = |line: &dyn Fn(usize) -> String| (0..40).map(line).collect::<Vec<_>>();
    let variables = items(&|at| format!("var 0..3: pieces{at};\nvar bool: taken{at} :: output_var;\n")).concat();
    let links = items(&|at| format!("constraint int_le_reif(1, pieces{at}, taken{at});\n")).concat();
    let (ones, pieces) = (["1"; 40].join(","), items(&|at| format!("pieces{at}")).join(","));
    let program = format!("{variables}{links}constraint int_lin_le([{ones}], [{pieces}], 25);\nsolve satisfy;\n");
    let binomials =
        (0..=25u64).scan(1, |binomial, k| Some(std::mem::replace(binomial, *binomial * (40 - k) / (k + 1))));
    assert_eq!(answer("count - --engine diagram", program), format!("{}\n", binomials.sum::<u64>()));
}
