//! An outside checker, `rate`, accepts the proofs. These tests run only with `--ignored`.

use std::fs;
use std::process::Command;

use ternsat::{Cnf, DimacsReader, Engine, Monitor, Options};

use crate::public_data::answers;
use crate::solving::BRANCHES;
use crate::support::formulas::Formula;

fn proof_of(cnf: &Cnf, options: &Options) -> String {
    let mut proof = Vec::new();
    assert_eq!(ternsat::solve_with_proof(cnf, options, &mut proof).unwrap(), None);
    String::from_utf8(proof).unwrap()
}

fn is_accepted(cnf: &Cnf, proof: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let formula = Formula { variables: cnf.variables(), clauses: cnf.clauses().collect() };
    fs::write(folder.path().join("f.cnf"), formula.dimacs()).unwrap();
    fs::write(folder.path().join("f.drat"), proof).unwrap();
    let output = Command::new("rate")
        .args(["f.cnf", "f.drat"])
        .current_dir(folder.path())
        .output()
        .expect("rate is not installed");
    let verdict =
        String::from_utf8_lossy(&output.stdout).lines().find_map(|line| line.strip_prefix("s ").map(str::to_owned));
    verdict.unwrap_or_else(|| panic!("{output:?}")) == "VERIFIED"
}

#[test]
#[ignore = "needs the checker rate"]
fn proofs_under_every_mode_are_accepted_and_damaged_ones_are_not() {
    let cnf = Formula::counted_pigeons(8).cnf();
    for branch in BRANCHES {
        let proof = proof_of(&cnf, &Options::new().branch(branch));
        assert!(is_accepted(&cnf, &proof), "{branch:?}");
        let lines: Vec<&str> = proof.lines().collect();
        assert!(!is_accepted(&cnf, &(lines[lines.len() / 2..].join("\n") + "\n")), "{branch:?}");
    }
}

#[test]
#[ignore = "needs the checker rate and the public files"]
fn proofs_of_public_files_are_accepted() {
    let unsatisfiable =
        ["count", "solve"].into_iter().flat_map(answers).filter(|(_, answer)| answer == "0" || answer == "unsat");
    let mut removed = 0;
    // The proofs of the largest random formulas take long to check, and hold nothing new.
    for (path, _) in unsatisfiable.filter(|(path, _)| !path.to_string_lossy().contains("uuf250")) {
        let (cnf, monitor) = (DimacsReader::new().read_file(&path).unwrap(), Monitor::new());
        assert!(
            is_accepted(&cnf, &proof_of(&cnf, &Options::new().engine(Engine::Cdcl).monitor(&monitor))),
            "{}",
            path.display()
        );
        removed += monitor.stats().get("removed variables").unwrap().parse::<usize>().unwrap();
    }
    assert!(removed > 100, "the proofs must cover simplification");
}
