//! Integers without bounds, and floats that follow from integers.

use crate::cli::{answer, fails, outcome};

const DIGITS: &str = "var 0..9: a :: output_var;\nvar 0..9: b :: output_var;\nvar float: x;\nvar float: y;
    constraint int2float(a, x);\nconstraint int2float(b, y);\n";

fn count_digits(rest: &str) -> usize {
    answer("count -", format!("{DIGITS}{rest}\nsolve satisfy;")).trim().parse().unwrap()
}

#[test]
fn floats_are_scaled_exactly() {
    type Meaning = fn(i64, i64) -> bool;
    let cases: [(&str, Meaning); 9] = [
        ("constraint float_lin_le([0.5, 1.5], [x, y], 4.0);", |a, b| a + 3 * b <= 8),
        // In floating point, 0.1 + 0.2 is more than 0.3.
        ("constraint float_lin_eq([0.1, 0.2], [x, y], 0.3);", |a, b| a + 2 * b == 3),
        ("constraint float_lin_lt([0.1, -0.07], [x, y], 0.0);", |a, b| 10 * a < 7 * b),
        ("constraint float_lin_eq([0.3333333333333333, -1.0], [x, y], 0.0);", |a, b| a == 3 * b),
        ("constraint float_lin_ne([1e-9, 1e6], [x, y], 2e-9);", |a, b| (a, b) != (2, 0)),
        ("var 1.25..6.5: z;\nconstraint float_lin_eq([0.25, 1.0, -1.0], [x, y, z], 0.0);", |a, b| {
            (5..=26).contains(&(a + 4 * b))
        }),
        (
            "var float: z;\nvar 0.0..7.9: w;\nconstraint float_times(z, y, w);\nconstraint float_times(x, 0.4, z);",
            |a, b| 4 * a * b <= 79,
        ),
        (
            "var 3.5..4.5: z;\nvar float: w;\nconstraint float_plus(x, 0.5, w);\nconstraint float_max(w, y, z);",
            |a, b| (7..=9).contains(&(2 * a + 1).max(2 * b)),
        ),
        ("var 0.0..2.0: z;\nconstraint array_var_float_element(a, [2.5, 0.125, y], z);", |a, b| {
            a == 2 || a == 3 && b <= 2
        }),
    ];
    for (rest, meaning) in cases {
        assert_eq!(count_digits(rest), (0..100).filter(|pair| meaning(pair / 10, pair % 10)).count(), "{rest}");
    }
}

#[test]
fn a_float_can_be_the_objective() {
    let rest =
        "var float: z :: output_var;\nconstraint float_lin_eq([0.25, -1.1, -1.0], [x, y, z], 0.0);\nsolve minimize z;";
    let printed = answer("solve -", format!("{DIGITS}{rest}"));
    assert_eq!(printed, "% objective: -9.9 (optimal)\na = 0;\nb = 9;\nz = -9.9;\n----------\n==========\n");
}

#[test]
fn floats_that_cannot_be_exact_are_refused() {
    for (rest, message) in [
        (
            "var 0.0..1.0: z;\nconstraint float_le(z, x);",
            ":7: `z` is a float variable that does not follow from integers",
        ),
        ("constraint float_lin_le([1e-20, 1e20], [x, y], 1.0);", ":7: these floats need more than 61 bits"),
        ("constraint float_sqrt(x, y);", ":7: `float_sqrt`"),
    ] {
        fails("count -", format!("{DIGITS}{rest}\nsolve satisfy;"), 1, message);
    }
}

#[test]
fn integers_need_no_bounds() {
    let program = |shown: &str, goal: &str| {
        format!(
            "var 1..3: x :: output_var;\nvar int: y{shown};\nconstraint int_lin_le([1000000000000, -1], [x, y], 0);\nsolve {goal};"
        )
    };
    let least = "x = 1;\ny = 1000000000000;\n----------\n==========\n";
    assert_eq!(answer("minizinc run -", program(" :: output_var", "minimize y")), least);
    assert_eq!(answer("count -", program("", "satisfy")), "3\n");
    fails("count -", program(" :: output_var", "satisfy"), 1, "`y` has no bounds");
    fails("solve - --encoding order", program("", "satisfy"), 1, "`y` has no bounds");
    let endless = crate::cli::run("minizinc run -", program("", "maximize y"));
    assert!(
        !endless.stdout.contains("=========") && endless.stderr.contains("`y`, which has no bounds"),
        "{}",
        endless.stderr
    );
}

#[test]
fn a_result_past_the_limit_is_refused_and_not_taken_for_impossible() {
    for (domain, constraint) in [
        ("3000000000..3000000001", "int_times(x, x, y)"),
        ("5000000000000000..5000000000000001", "int_lin_eq([1000, 1], [x, y], 0)"),
        ("1..30", "int_pow(10, x, y)"),
        ("1..2", "int_pow(x, 70, y)"),
    ] {
        let program =
            format!("var {domain}: x :: output_var;\nvar int: y;\nconstraint {constraint};\nsolve maximize x;");
        fails("solve -", program.clone(), 1, "2^61");
        fails("count -", program, 1, "2^61");
    }
    let square = "var int: x;\nvar int: square;\nconstraint int_times(x, x, square);\nsolve maximize square;";
    fails("solve -", square, 1, "`x`, which has no bounds");
}

#[test]
fn a_message_names_the_item_of_the_modellers_array() {
    let program = "var int: X_INTRODUCED_0_;\nvar int: X_INTRODUCED_1_;
        array [1..2] of var int: stock :: output_array([3..4]) = [X_INTRODUCED_0_, X_INTRODUCED_1_];
        constraint int_eq(X_INTRODUCED_0_, 1);\nconstraint int_le(0, X_INTRODUCED_1_);\nsolve satisfy;";
    fails("count -", program, 1, "`stock[4]` has no bounds");
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_models_with_wide_numbers_have_their_known_answers() {
    let folder = tempfile::tempdir().unwrap();
    answer(&format!("minizinc install --dir {}", folder.path().display()), "");
    let run = |model: &str, flags: &[&str]| {
        let mut minizinc = std::process::Command::new("minizinc");
        minizinc.env("MZN_SOLVER_PATH", folder.path()).args(["--solver", "ternsat", "--input-from-stdin"]).args(flags);
        let printed = outcome(minizinc, model);
        assert!(printed.stdout.ends_with("==========\n"), "{model}: {}", printed.stderr);
        printed.stdout
    };
    let optima = [
        (
            "array[1..3] of var 0..9: s; var int: end; constraint forall(i in 1..3)(end >= s[i] + i); solve minimize end;",
            3,
        ),
        (
            "var int: a; var int: b; constraint a >= 0 /\\ b >= 0 /\\ 3 * a + 5 * b >= 22; solve minimize 4 * a + 7 * b;",
            30,
        ),
        (
            "array[1..25] of var 0..1: x; constraint sum(i in 1..25)((i * 7919 mod 997 + 100) * x[i]) <= 6000;
            solve maximize sum(i in 1..25)((i * 104729 mod 991 + 50) * x[i]);",
            8299,
        ),
        (
            "array[1..6, 1..2] of var 0..8: slots; array[1..2] of var 1..800: n;
            constraint forall(m in 1..2)(sum(slots[.., m]) = 8);
            constraint forall(i in 1..6)(sum(m in 1..2)(slots[i, m] * n[m]) >= [210, 240, 330, 480, 760, 1050][i]);
            solve minimize sum(n);",
            401,
        ),
    ];
    for (model, optimum) in optima {
        let printed = run(model, &["--output-mode", "dzn", "--output-objective"]);
        assert!(printed.contains(&format!("_objective = {optimum};")), "{model}: {printed}");
    }
    let counts = [
        ("var 1..3: n; var int: p; constraint if n = 1 then p = 10 else p = 2 * n endif;", 3),
        ("var 1..5: a; var 1..5: b; constraint 0.5 * a + 1.5 * b <= 4.0;", 7),
        ("array[1..3] of var 1..1000: s; constraint s[1] < s[2] /\\ s[1] * s[1] + s[2] * s[2] = s[3] * s[3];", 881),
        (
            "array[1..4] of var 1..200: p; constraint forall(i in 1..3)(p[i] <= p[i + 1]);
            constraint sum(p) = 400 /\\ p[1] * p[2] * p[3] * p[4] = 75600000;",
            4,
        ),
    ];
    for (model, count) in counts {
        assert_eq!(run(model, &["-a", "--non-unique"]).matches("----------\n").count(), count, "{model}");
    }
}
