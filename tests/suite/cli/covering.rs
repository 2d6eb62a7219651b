//! `cover`, and the files that it and `minimize` read.

use std::fs;

use rand::RngExt;
use serde_json::json;

use super::problems::objects;
use super::{answer, fails, run};
use crate::public_data::answers;
use crate::support::rng;

#[test]
fn table_forms() {
    // Rows {1,2,3}, {1,4,5}, {2,4,5}, {3,4,5}: a pair of columns is needed, and six pairs do.
    let forms = [
        "4 5\n1 1 1 1 1\n3 1 2 3\n3 1 4 5\n3\n2 4 5\n3 3 4 5\n",
        "4 5\n1 2 1 2\n1 2 1 3\n1 2 1 4\n1 3 2 3 4\n1 3 2 3 4\n",
        "5 4\n1 2 3\n1 4 5\n2 4 5\n3 4 5\n",
        "c a note\np cnf 5 4\n1 2 3 0\n1 4 5 0\n2 4 5 0\n3 4 5 0\n",
        "1,1,1,0,0\n1,0,0,1,1\n0,1,0,1,1\n0,0,1,1,1\n,,,,\n",
        "1 1 1 0 0\n1 0 0 1 1\n0 1 0 1 1\n0 0 1 1 1\n",
        "11100\n10011\n01011\n00111\n",
        "task;a;b;c;d;e\nw;x;x;x;;\nv;x;;;x;x\ny;;x;;x;x\nz;;;x;x;x\n",
        ",0,1,2,3,4\n0,1,1,1,0,0\n1,1,0,0,1,1\n2,0,1,0,1,1\n3,0,0,1,1,1\n",
    ];
    for form in forms {
        assert_eq!(answer("count cover -", form), "6\n", "{form}");
    }
    assert_eq!(
        objects("solve cover -", "2 3\n5 1 3\n2 1 2\n2 1 3\n"),
        [json!({"status": "optimal", "objective": 4, "solution": [2, 3]})]
    );
}

#[test]
fn table_faults() {
    let bare = run("solve cover -", ",a,b\nfirst,1,0\nsecond,0,0\n");
    assert_eq!(
        (&bare.stdout[..], &bare.stderr[..]),
        ("no solution\n", "warning: <stdin>:3: no column covers row \"second\"\n")
    );
    let ambiguous = "2 2\n1 1\n1 1\n1 2\n1";
    fails("solve cover -", ambiguous, 1, "<stdin>:5: found \"1\" after all 2 rows");
    fails("solve cover -", "2 2\n1 1 1\n1 1 2\n", 1, "--cover-format");
    assert_eq!(answer("solve cover - --cover-format steiner", "2 2\n1 1 1\n1 1 2\n"), "cost: 1 (optimal)\n1\n");
    fails("solve cover -", "2 3\n5 1 3 2 1 2\n2 1 4\n", 1, "<stdin>:3: expected a column from 1 to 3, found \"4\"");
    fails("solve cover -", "2 3\n5 1 3 2 1 2\n2 1\n", 1, "the file ends where a column should follow");
    fails("solve cover -", "1,0,1\n0,2,1\n", 1, "<stdin>:2: expected 0 or 1");
    fails("solve cover -", "p cnf 2 1\n1 -2 0\n", 1, "negative literal -2");
    fails("solve queens 8 --engine gpu", "", 2, "covering problems");
    if !cfg!(feature = "gpu") {
        fails("solve cover examples/shifts.csv --engine gpu", "", 2, "--features gpu");
    }
}

#[test]
fn mutated_files_give_an_error_or_an_answer() {
    let samples = [
        ("solve cover", "2 3\n5 1 3\n2 1 2\n2 1 3\n"),
        ("count cover", ",a,b\ncost,2,1\nr,1,0\ns,1,1\n"),
        ("minimize", ".i 2\n.o 2\n.type fdr\n1- 1-\n00 01\n.e\n"),
    ];
    for seed in 0..240 {
        let (rng, (verb, sample)) = (&mut rng(seed), samples[seed as usize % 3]);
        let mut file = sample.as_bytes().to_vec();
        for _ in 0..2 {
            let at = rng.random_range(0..file.len());
            file.splice(
                at..file.len().min(at + rng.random_range(0..4)),
                [b"0129,.\n \"-#|c\xe9\t"[rng.random_range(0..15)]],
            );
        }
        let outcome = run(&format!("{verb} - -q"), file);
        assert!(
            outcome.status == 0 || outcome.status == 1 && outcome.stderr.starts_with("error: <stdin>:"),
            "seed {seed}: {}",
            outcome.stderr
        );
    }
}

#[test]
#[ignore = "needs the public files"]
fn public_tables() {
    let is_slow = |path: &std::path::Path| {
        ["scpclr10.txt", "scpcyc06.txt", "steiner81.txt"].iter().any(|name| path.ends_with(name))
    };
    for (path, cost) in answers("cover") {
        let (text, slow) = (fs::read_to_string(&path).unwrap(), is_slow(&path));
        let outcome = run(&format!("solve cover - --format json --timeout {}", if slow { 1 } else { 300 }), text);
        let object: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
        let (found, cost) = (object["objective"].as_u64().unwrap(), cost.parse().unwrap());
        assert!(
            (object["bound"].as_u64().unwrap_or(found)..=found).contains(&cost)
                && (slow || object["status"] == "optimal"),
            "{}",
            path.display()
        );
    }
}
