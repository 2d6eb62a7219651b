//! The dialects of weights, and how a weighted count is printed.

use super::{answer, fails, run, survives_damage, warns};

/// Its solutions are 01, 10 and 11.
fn file(header: &str, weights: &str) -> String {
    format!("p {header} 2 1\n1 2 0\n{weights}\n")
}

#[test]
fn each_dialect_means_what_its_counter_takes_it_for() {
    for (header, weights, expected) in [
        ("cnf", "c p weight 1 0.3 0\nc p weight -1 0.7 0", "13/10"),
        ("cnf", "c t wmc\nc p weight 1 3e-1 0", "13/10"),
        ("cnf", "c p weight -1 2/3 0\nc p weight 1 -.5 0\nc p weight 1 -1/2 0", "-1/3"),
        ("cnf", "c p weight 1 0 0\nc p weight -1 0 0", "0"),
        ("cnf", "c t pwmc\nc p show 1 0\nc p weight 1 0.25 0\nc p weight -1 4 0", "17/4"),
        ("cnf", "c weights 0.3 0.7\nc weights 2 3", "29/10"),
        ("cnf", "c weights 1 to 10 were tried\nc w 3 4", "3"),
        ("cnf", "c MUST MULTIPLY BY 1/8 0", "3/8"),
        ("cnf", "c p weight 1 0.3 0\nc MUST MULTIPLY BY 2**3 0", "52/5"),
        ("cnf", "w 1 0.3\nw 2 -1", "13/10"),
        ("cnf", "w 1 0.3\nw -1 2", "13/5"),
        ("wcnf", "w 1 0.3 0\nw -1 0.7 0", "13/10"),
    ] {
        let text = file(header, weights);
        assert_eq!(answer("count - --exact", &text[..]).trim(), expected, "{weights}");
        assert_eq!(answer("count - --exact", answer("encode -", &text[..])).trim(), expected, "{weights}");
        assert_eq!(run("solve -", &text[..]).status, 10);
    }
    for (header, weights, expected, doubt) in [
        ("cnf", "w 1 0.3", "13/20", ":3: as in Cachet, each variable without a `w` line weighs 0.5"),
        ("wcnf", "w 1 0.3 0", "8/5", ":3: only one literal of variable 1 has a weight; the other is taken to weigh 1"),
        ("cnf", "c p weight 1 1 0", "2", "the other is taken to weigh 0"),
        ("cnf", "c p show 2 0\nc p weight 1 0.3 0", "2", ":4: variable 1 is not in the projection"),
        (
            "cnf",
            "w 1 0.3\nw 2 -1\n-1 0",
            "7/10",
            ":1: the header announces 1 clauses, but the file has 2; Cachet does not mind",
        ),
    ] {
        assert_eq!(warns("count - --exact", file(header, weights), doubt).trim(), expected, "{weights}");
    }
    assert_eq!(answer("count - --exact --project 1", file("cnf", "c p show 2 0\nc p weight 1 0.3 0")), "1\n");
    for line in ["c p weights 1 0.3 0", "cp weight -1 0.3 0", "c weight 1 1/3", "c W 2 0.5"] {
        assert_eq!(warns("count -", file("cnf", line), ":3: this may be a weight"), "3\n");
    }
    warns("count -", "p cnf 1 0\nc p weight 1 0.3", "the weight may be cut off");
}

#[test]
fn a_fault_in_the_weights_stops_only_what_uses_them() {
    for (weights, cause) in [
        ("c p weight 1 abc 0", ":3: expected a weight such as"),
        ("c p weight 1 1/0 0", ":3: a weight divides by 0"),
        ("c p weight 1 1e99999999 0", ":3: a weight's exponent must be from"),
        ("c p weight 0 0.5 0", ":3: expected a literal and its weight"),
        ("c p weight 1 0.5 0.2 0", ":3: expected a literal and its weight"),
        ("c p weight 3 0.5 0", ":3: the formula has no variable 3"),
        ("c p weight 1 2 0", ":3: this weight is no probability"),
        ("c p weight 1 0.5 0\nc p weight 1 0.4 0", ":4: literal 1 has another weight on line 3"),
        ("c t amc-complex", ":3: complex weights are not supported"),
    ] {
        let text = file("cnf", weights);
        ["count -", "sample -", "encode -", "compile -"].iter().for_each(|verb| fails(verb, &text[..], 1, cause));
        assert_eq!(answer("count - --unweighted", &text[..]), "3\n");
        assert_eq!(answer("all - --expand", &text[..]).lines().count(), 3);
    }
    survives_damage(
        &[
            ("count", &file("cnf", "c p weight 1 0.3 0\nc p weight -2 1/3 0")),
            ("count --each", &file("wcnf", "w 1 0.3 0\nw -1 1e2 0")),
        ],
        40,
    );
}

#[test]
fn formats() {
    let text = file("cnf", "c p weight 1 -1e-400 0\nc p weight -1 1e-400 0");
    assert_eq!(answer("count -", &text[..]), "-1.0000000000000000000e-400\n");
    assert_eq!(
        answer("count - --format competition", &text[..]),
        "s SATISFIABLE\nc s type wmc\nc s neglog10-estimate -400\nc s exact arb float -1.0000000000000000000e-400\n"
    );
    assert_eq!(
        answer("count - --each --format csv", &text[..]),
        "variable,name,count,share\n1,,-2.0000000000000000000e-400,2\n2,,0,0\n"
    );
    // The solutions that are left cancel out.
    assert_eq!(answer("count - --assume 2 --format json", &text[..]), "{\"status\":\"sat\",\"count\":\"0\"}\n");
    assert!(answer("count - --assume 2 --each --format json", &text[..]).contains("e-400\",\"share\":null"));
    assert_eq!(answer("count - --assume -1,-2 --format json", &text[..]), "{\"status\":\"unsat\",\"count\":\"0\"}\n");
    fails("count - --limit 5", &text[..], 2, "a limit on the solutions goes only with");
    fails("sample -", &text[..], 2, "a negative weight is no probability");
    assert_eq!(
        warns("sample - --assume 1", file("cnf", "c p weight 1 0 0\nc p weight -1 1 0"), "every solution weighs 0"),
        ""
    );
}
