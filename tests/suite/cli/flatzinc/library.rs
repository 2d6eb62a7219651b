//! The solver library under the installed MiniZinc and the newest: each of its constraints in each context, against
//! brute force.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::cli::{answer, outcome};

/// The values of `w`, `x`, `y` and `z`, which reach past every index set and alphabet below.
const VALUES: i64 = 5;
/// The output is one array, since a variable by itself is left out of the FlatZinc once its value is known.
const VARIABLES: &str = "array[1..5] of var 0..4: v;
    var int: w = v[1]; var int: x = v[2]; var int: y = v[3]; var int: z = v[4];
    var bool: b = v[5] = 1;
    constraint v[5] <= 1;";
type Meaning = fn([i64; 4]) -> bool;

const CONSTRAINTS: [(&str, Meaning); 17] = [
    ("all_different([w, x + 1, 2, y])", |[w, x, y, _]| BTreeSet::from([w, x + 1, 2, y]).len() == 4),
    ("circuit([w, x, y, z])", |next| is_circuit(&next, 1)),
    ("circuit(array1d(0..2, [w, x, y]))", |[w, x, y, _]| is_circuit(&[w, x, y], 0)),
    ("circuit([w])", |_| false),
    ("cumulative([w, x, 1], [2, y, 3], [z, 2, 1], 3)", |[w, x, y, z]| {
        let tasks = [(w..w + 2, z), (x..x + y, 2), (1..4, 1)];
        (0..9).all(|time| tasks.iter().filter(|task| task.0.contains(&time)).map(|task| task.1).sum::<i64>() <= 3)
    }),
    ("disjunctive([w, x], [y, z])", |[w, x, y, z]| y == 0 || z == 0 || w + y <= x || x + z <= w),
    ("disjunctive_strict([w, x], [y, z])", |[w, x, y, z]| w + y <= x || x + z <= w),
    ("inverse(array1d(0..1, [w, x]), array1d(2..3, [y, z]))", |all| all == [2, 3, 0, 1] || all == [3, 2, 1, 0]),
    ("regular([w], 1, 2, [| 1, 1 |], 1, {1})", |[w, ..]| w == 1 || w == 2),
    // Each 2 is followed by another, with which it makes a pair.
    ("regular(array1d(0..3, [w, x, y, w]), 2, 2, [| 1, 2 | 0, 1 |], 1, {1})", |[w, x, y, _]| {
        [[1, 1, 1], [1, 2, 2], [2, 2, 2]].contains(&[w, x, y])
    }),
    ("regular([w, x], 1, 1, [| 0 |], 1, {1})", |_| false),
    ("table([w, x], [| 1, 2 | 4, 0 | 7, 1 |])", |[w, x, ..]| [[1, 2], [4, 0]].contains(&[w, x])),
    ("table([w, x, y, z, w, 3], [| 1, 2, 3, 4, 1, 3 | 0, 0, 0, 0, 1, 3 | 2, 2, 2, 2, 2, 2 |])", |all| {
        all == [1, 2, 3, 4]
    }),
    ("table([w > 1, x = y], [| true, false | false, true |])", |[w, x, y, _]| (w > 1) != (x == y)),
    ("max([w, x, y]) = z", |[w, x, y, z]| w.max(x).max(y) == z),
    ("min([w, x, y]) = z", |[w, x, y, z]| w.min(x).min(y) == z),
    ("clause([w = 1, x = 2], [y > 0, z > 0])", |[w, x, y, z]| w == 1 || x == 2 || y == 0 || z == 0),
];

/// What is said of the constraint `C` and of `b`.
type Context = fn(bool, bool) -> bool;

const CONTEXTS: [(&str, Context); 5] = [
    ("C", |holds, _| holds),
    ("not (C)", |holds, _| !holds),
    ("b <-> (C)", |holds, b| b == holds),
    ("b -> (C)", |holds, b| holds || !b),
    ("(C) -> b", |holds, b| b || !holds),
];

fn is_circuit(next: &[i64], first: i64) -> bool {
    let step = |node: &i64| next.get(usize::try_from(node - first).ok()?).copied();
    let walk: Vec<i64> = std::iter::successors(Some(first), step).skip(1).take(next.len()).collect();
    walk.last() == Some(&first) && BTreeSet::from_iter(&walk).len() == next.len()
}

/// A folder with the solver installed.
fn solvers() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    answer(&format!("minizinc install --dir {}", folder.path().display()), "");
    folder
}

/// Writes each model's FlatZinc beside it.
type Compiler = fn(&Path, &[PathBuf]);

fn without_warnings(compiler: Command) {
    let compiled = outcome(compiler, "");
    assert_eq!((compiled.status, &compiled.stderr[..]), (0, ""));
}

fn installed(solvers: &Path, models: &[PathBuf]) {
    for model in models {
        let mut minizinc = Command::new("minizinc");
        minizinc.env("MZN_SOLVER_PATH", solvers).args(["-c", "--solver", "ternsat", "--output-mode", "dzn"]).arg(model);
        without_warnings(minizinc);
    }
}

fn newest(solvers: &Path, models: &[PathBuf]) {
    let mut node = Command::new("node");
    node.current_dir(env!("CARGO_MANIFEST_DIR"));
    node.args(["tests/suite/cli/flatzinc/newest.cjs", "target/npm/node_modules/minizinc"]).arg(solvers).args(models);
    without_warnings(node);
}

/// The text of each solution, sorted.
fn solutions(model: &Path) -> Vec<String> {
    let listing = answer(&format!("minizinc run -a {}", model.with_extension("fzn").display()), "");
    let mut solutions: Vec<_> = listing.split("\n----------\n").map(String::from).collect();
    solutions.pop();
    solutions.sort();
    solutions
}

fn brute_force(meaning: Meaning, context: Context) -> Vec<String> {
    let mut solutions = Vec::new();
    for number in 0..VALUES.pow(4) {
        let [w, x, y, z] = [3, 2, 1, 0].map(|place| number / VALUES.pow(place) % VALUES);
        for b in [0, 1].into_iter().filter(|&b| context(meaning([w, x, y, z]), b == 1)) {
            solutions.push(format!("v = array1d(1..5, [{w}, {x}, {y}, {z}, {b}]);"));
        }
    }
    solutions
}

fn check_every_context(compile: Compiler) {
    let folder = solvers();
    let mut models = Vec::new();
    let mut expected = Vec::new();
    for (constraint, meaning) in CONSTRAINTS {
        for (pattern, context) in CONTEXTS {
            let solutions = brute_force(meaning, context);
            // MiniZinc warns of a model that it can see to have no solution.
            if solutions.is_empty() {
                continue;
            }
            let statement = pattern.replace('C', constraint);
            let model = folder.path().join(format!("{}.mzn", models.len()));
            let global = constraint.split('(').next().filter(|name| !["max", "min", "clause"].contains(name));
            let include = global.map(|name| format!("include \"{name}.mzn\";\n")).unwrap_or_default();
            fs::write(&model, format!("{include}{VARIABLES}\nconstraint {statement};\n")).unwrap();
            models.push(model);
            expected.push((statement, solutions));
        }
    }
    compile(folder.path(), &models);
    for (model, (statement, expected)) in models.iter().zip(expected) {
        let found = solutions(model);
        assert!(found == expected, "{statement}: {} solutions, and {} are right", found.len(), expected.len());
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn the_installed_minizinc_compiles_each_constraint_in_each_context() {
    check_every_context(installed);
}

#[test]
#[ignore = "needs Node, and the npm package minizinc in target/npm"]
fn the_newest_minizinc_compiles_each_constraint_in_each_context() {
    check_every_context(newest);
}

/// Another test holds what the installed one makes of these models against Gecode.
#[test]
#[ignore = "needs MiniZinc, Node, and the npm package minizinc in target/npm"]
fn the_newest_minizinc_gives_whole_models_the_same_count() {
    let folder = solvers();
    let mut models = Vec::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/minizinc")).unwrap().map(Result::unwrap) {
        // MiniZinc warns of a model that has the name of a global constraint.
        let model = folder.path().join(format!("model-{}", entry.file_name().display()));
        fs::copy(entry.path(), &model).unwrap();
        models.push(model);
    }
    let counts = |compile: Compiler| {
        compile(folder.path(), &models);
        let count = |model: &PathBuf| answer(&format!("count {}", model.with_extension("fzn").display()), "");
        models.iter().map(count).collect::<Vec<_>>()
    };
    assert_eq!(counts(newest), counts(installed), "{models:?}");
}
