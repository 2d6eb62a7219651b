//! `cover` and `minimize`, and the files that they read.

use std::fs;
use std::process::Command;

use rand::RngExt;
use serde_json::json;

use super::problems::objects;
use super::{answer, fails, run};
use crate::covering::{cubes, fewest};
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
fn random_plas_of_every_type() {
    let cubes = cubes(3);
    for seed in 0..120 {
        let (rng, kind) = (&mut rng(seed), ["f", "fd", "fr", "fdr"][seed as usize % 4]);
        // Each of three outputs has eight bits, one for each point.
        let (mut text, mut on, mut off, mut free) = (format!(".i 3\n.o 3\n.type {kind}\n"), 0u64, 0u64, 0u64);
        for _ in 0..rng.random_range(0..12) {
            let (cube, points) = &cubes[rng.random_range(0..cubes.len())];
            text += &format!("{cube} ");
            for points in [0, 8, 16].map(|shift| points << shift) {
                let symbol = ['1', '1', '0', '-', '~'][rng.random_range(0..5)];
                let set = match symbol {
                    '1' => (off & points == 0).then_some(&mut on),
                    '0' if kind.contains('r') => (on & points == 0).then_some(&mut off),
                    '-' if kind.contains('d') => Some(&mut free),
                    _ => Some(&mut 0),
                };
                text.push(set.map(|set| *set |= points).map_or('~', |()| symbol));
            }
            text += "\n";
        }
        let (required, allowed) = (on & !free, free | if kind.contains('r') { !off } else { on });
        let spread = |points: u64, fed: &dyn Fn(usize) -> bool| {
            (0..3).filter(|&output| fed(output)).map(|output| points << (8 * output)).sum::<u64>()
        };
        let implicants: Vec<u64> =
            cubes.iter().map(|cube| spread(cube.1, &|output| cube.1 << (8 * output) & !allowed == 0)).collect();
        let result = answer("minimize -", &text[..]);
        let terms: Vec<(&str, &str)> =
            result.lines().filter(|line| !line.starts_with('.')).filter_map(|line| line.split_once(' ')).collect();
        let points = |(cube, fed): &(&str, &str)| {
            spread(cubes.iter().find(|other| other.0 == *cube).unwrap().1, &|output| &fed[output..=output] == "1")
        };
        let covered = terms.iter().map(points).fold(0, |all, points| all | points);
        assert_eq!(
            (terms.len(), required & !covered, covered & !allowed),
            (fewest(&implicants, required), 0, 0),
            "{text}"
        );
    }
}

#[test]
fn pla_forms_and_faults() {
    let expected = ".i 3\n.o 2\n.p 2\n-11 01\n1-- 10\n.e\n";
    for form in [
        ".i 3\n.o 2\n10-|10\n11- | 10\n-11|01\n",
        "# a note\r\n.i 3\r\n.o 2\r\n.p 2\r\n1 2 2\t4 3\r\n-11\r\n~1\r\n.end\r\n",
    ] {
        assert_eq!(answer("minimize -", form), expected);
    }
    assert_eq!(
        answer("minimize -", answer("all - --expand", "p cnf 3 1\n1 2 0\n")),
        ".i 3\n.o 1\n.p 2\n-1- 1\n1-- 1\n.e\n"
    );
    assert!(
        answer("minimize -", answer("all examples/bike.cnf --format pla", "")).contains(".ilb road-frame city-frame")
    );
    assert_eq!(answer("set size - --pla-output 2", expected), "2\n");
    assert_eq!(answer("set equal - examples/bike.cnf", answer("minimize examples/bike.cnf", "")), "true\n");
    fails("set size -", expected, 2, "--pla-output");
    fails("minimize -", expected.replace(".p 2", ".p 3"), 1, "<stdin>:3: `.p` announces 3 cubes, but the file has 2");
    fails("minimize -", ".i 3\n.o 1\n1-1 1\n11 1\n", 1, "<stdin>:4: a cube needs 3 inputs and 1 outputs");
    fails(
        "minimize -",
        ".i 2\n.o 1\n.type fr\n1- 1\n-1 0\n",
        1,
        "<stdin>:4: this cube makes output 1 both 1 and, by line 5, 0",
    );
    fails("minimize -", ".i 99999999999\n", 1, "at most 100000 inputs");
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

#[test]
#[ignore = "needs the public files and berkeley-abc"]
fn public_plas() {
    for (path, cubes) in answers("pla") {
        let text = fs::read_to_string(&path).unwrap();
        let result = answer("minimize -", &text[..]);
        assert!(result.contains(&format!("\n.p {cubes}\n")), "{}", path.display());
        if path.ends_with("inc.pla") || path.ends_with("dekoder.pla") {
            continue;
        }
        let (folder, shorter) = (
            tempfile::tempdir().unwrap(),
            result.rsplitn(3, '\n').last().unwrap().rsplit_once('\n').unwrap().0.to_owned() + "\n",
        );
        for (candidate, verdict) in [(&result, "Networks are equivalent"), (&shorter, "NOT EQUIVALENT")] {
            fs::write(folder.path().join("given.pla"), &text).unwrap();
            fs::write(folder.path().join("found.pla"), candidate).unwrap();
            let abc = Command::new("berkeley-abc")
                .args(["-c", "cec given.pla found.pla"])
                .current_dir(folder.path())
                .output()
                .expect("berkeley-abc is not installed");
            assert!(String::from_utf8_lossy(&abc.stdout).contains(verdict), "{}: {abc:?}", path.display());
        }
    }
}
