//! The models in tests/minizinc, through MiniZinc, against Gecode.

use std::path::Path;
use std::process::Command;

use crate::cli::{answer, outcome};

/// The solutions that MiniZinc prints, sorted, and what follows the last.
fn solutions(solvers: &Path, model: &Path, flags: &str) -> (Vec<String>, String) {
    let mut minizinc = Command::new("minizinc");
    minizinc.env("MZN_SOLVER_PATH", solvers).arg(model).args(flags.split(' ')).args([
        "--output-mode",
        "dzn",
        "--output-objective",
    ]);
    let outcome = outcome(minizinc, "");
    assert_eq!(outcome.status, 0, "{} {flags}: {}", model.display(), outcome.stderr);
    let mut solutions: Vec<String> = outcome.stdout.split("----------\n").map(String::from).collect();
    let ending = solutions.pop().unwrap();
    solutions.sort();
    (solutions, ending)
}

#[test]
#[ignore = "needs MiniZinc and Gecode"]
fn minizinc_gives_the_solutions_and_optima_of_gecode() {
    let folder = tempfile::tempdir().unwrap();
    answer(&format!("minizinc install --dir {}", folder.path().display()), "");
    let models: Vec<_> = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/minizinc")).unwrap().collect();
    assert!(models.len() >= 8);
    for model in models.into_iter().map(|entry| entry.unwrap().path()) {
        let run = |flags: &str| solutions(folder.path(), &model, flags);
        let objective = |(solutions, ending): (Vec<String>, String)| {
            (solutions.concat().lines().filter(|line| line.starts_with("_objective")).collect::<String>(), ending)
        };
        let is_optimization = !std::fs::read_to_string(&model).unwrap().contains("satisfy;");
        let expected = run(if is_optimization { "--solver gecode -G std" } else { "--solver gecode -G std -a" });
        assert!(!expected.0.is_empty() && expected.1 == "==========\n", "{}", model.display());
        for flags in ["-p 2", "-f -r 3 -t 100000 --encoding order", "--encoding support --amo sequential"] {
            if is_optimization {
                assert_eq!(
                    objective(run(&format!("--solver ternsat {flags}"))),
                    objective(expected.clone()),
                    "{}",
                    model.display()
                );
            } else {
                assert_eq!(
                    run(&format!("--solver ternsat -a --non-unique {flags}")),
                    expected,
                    "{} {flags}",
                    model.display()
                );
            }
        }
        if expected.0.len() > 2 {
            assert_eq!(
                run("--solver ternsat -n 2").0.iter().filter(|solution| expected.0.contains(solution)).count(),
                2
            );
        }
    }
}
