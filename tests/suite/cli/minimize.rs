//! `ternsat minimize`.

use std::fs;
use std::process::Command;

use rand::RngExt;
use serde_json::Value;

use super::{answer, command, fails, outcome, run};
use crate::minimizing::{cubes, literals, smallest};
use crate::public_data::answers;
use crate::support::circuits::{Circuit, table_of};
use crate::support::{Rng, expand, rng};

/// Each term's inputs and outputs, and the whole object.
fn terms_of(json: &str) -> (Vec<[String; 2]>, Value) {
    let object: Value = serde_json::from_str(json).unwrap();
    (serde_json::from_value(object["solution"].clone()).unwrap(), object)
}

fn holds(cube: &str, point: &str) -> bool {
    cube.chars().zip(point.chars()).all(|(own, other)| own == '-' || own == other)
}

fn random_row(rng: &mut Rng, symbols: &[u8], width: usize) -> String {
    (0..width).map(|_| symbols[rng.random_range(0..symbols.len())] as char).collect()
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
        let implicant = |(text, points): &(String, u64)| {
            (spread(*points, &|output| points << (8 * output) & !allowed == 0), literals(text))
        };
        let implicants: Vec<_> = cubes.iter().map(implicant).collect();
        let result = answer("minimize -", &text[..]);
        let terms: Vec<(&str, &str)> =
            result.lines().filter(|line| !line.starts_with('.')).filter_map(|line| line.split_once(' ')).collect();
        let points = |(cube, fed): &(&str, &str)| {
            spread(cubes.iter().find(|other| other.0 == *cube).unwrap().1, &|output| &fed[output..=output] == "1")
        };
        let covered = terms.iter().map(points).fold(0, |all, points| all | points);
        assert_eq!(
            ((terms.len(), terms.iter().map(|term| literals(term.0)).sum()), required & !covered, covered & !allowed),
            (smallest(&implicants, required), 0, 0),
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
fn among_the_fewest_terms_it_takes_the_fewest_literals() {
    // Three terms can also have eight literals.
    let table = ".i 4\n.o 1\n0000 1\n0111 1\n1--0 1\n0001 -\n0-10 -\n";
    let (terms, object) = terms_of(&answer("minimize - --format json", table));
    assert_eq!((terms.len(), terms.iter().map(|term| literals(&term[0])).sum::<usize>()), (3, 7));
    assert_eq!([&object["literals"], &object["fewest_literals"]], [&Value::from(7), &Value::from(true)]);
}

#[test]
fn a_few_points_of_many_inputs_need_neither_a_complement_nor_all_primes() {
    for (seed, width) in [(0, 30), (1, 33), (2, 70)] {
        let rng = &mut rng(seed);
        let planted = [0, width - 2].map(|at| format!("{}10{}", "-".repeat(at), "-".repeat(width - 2 - at)));
        let is_on = |point: &str| planted.iter().any(|cube| holds(cube, point));
        let points: Vec<String> = (0..120).map(|_| random_row(rng, b"01", width)).collect();
        let rows = points.iter().map(|point| format!("{point} {}\n", u8::from(is_on(point))));
        let table = format!(".i {width}\n.o 1\n.type fr\n{}", rows.collect::<String>());
        let (terms, object) = terms_of(&run("minimize - --format json --timeout 1", table).stdout);
        assert!(terms.len() <= 2, "{object}");
        for point in &points {
            assert_eq!(terms.iter().any(|term| holds(&term[0], point)), is_on(point), "seed {seed}");
        }
    }
}

#[test]
fn a_stopped_run_has_a_right_cover_and_says_what_is_proved() {
    const OUTPUTS: usize = 5;
    for (seed, timeout) in [(0, "0.02"), (1, "0.1"), (2, "0.4")] {
        let rng = &mut rng(seed);
        let points = expand(&"-".repeat(11));
        let values: Vec<String> = points.iter().map(|_| random_row(rng, b"011-", OUTPUTS)).collect();
        let rows = points.iter().zip(&values).map(|(point, values)| format!("{point} {values}\n"));
        let table = format!(".i 11\n.o {OUTPUTS}\n{}", rows.collect::<String>());
        let stopped = run(&format!("minimize - --format json --timeout {timeout}"), table);
        // On a busy machine the time can be over before the file has been read.
        if seed < 2 && !stopped.stdout.contains("solution") {
            continue;
        }
        let (terms, object) = terms_of(&stopped.stdout);
        assert_eq!((stopped.status, &object["status"]), (3, &Value::from("sat")), "{}", stopped.stderr);
        assert!(object["bound"].as_u64().unwrap() < terms.len() as u64 && stopped.stderr.contains("proved"));
        for (point, values) in points.iter().zip(&values) {
            let fed: Vec<&str> = terms.iter().filter(|term| holds(&term[0], point)).map(|term| &term[1][..]).collect();
            let found: String =
                (0..OUTPUTS).map(|at| if fed.iter().any(|fed| &fed[at..=at] == "1") { '1' } else { '0' }).collect();
            assert!(holds(values, &found), "seed {seed}: {point} gives {found}, not {values}");
        }
    }
}

#[test]
fn random_circuits_get_covers_of_their_truth_tables() {
    for seed in 0..40 {
        let circuit = Circuit::random(&mut rng(seed), 7, 20);
        let (terms, _) = terms_of(&answer("minimize - --format json -q", circuit.dimacs()));
        let mut points: Vec<String> = terms.iter().flat_map(|term| expand(&term[0])).collect();
        points.sort_unstable();
        points.dedup();
        assert_eq!(table_of(7, points), circuit.table(), "seed {seed}");
    }
}

#[test]
fn a_function_with_too_many_disjoint_cubes_has_its_short_cover() {
    // Any list of disjoint cubes has 2^30 - 1 of them.
    let sum = (0..30).map(|at| format!("a{at} & b{at}")).collect::<Vec<_>>().join(" | ");
    let mut found: Vec<String> =
        answer("minimize - --format expression", &sum[..]).trim().split(" | ").map(Into::into).collect();
    found.sort_by_key(|term| sum.find(term));
    assert_eq!(found.join(" | "), sum);
}

#[test]
fn expressions_have_the_names_and_read_back() {
    let minimized = |expression: &str| {
        let mut command = command("minimize --format expression -e");
        command.arg(expression);
        outcome(command, "").stdout
    };
    assert_eq!(minimized("a & b | a & !b | !a & b & c"), "b & c | a\n");
    assert_eq!(minimized(r#""rear light" & not "or" & (x | !x)"#), "\"rear light\" & !\"or\"\n");
    assert_eq!([minimized("a | !a"), minimized("a & !a")], ["true\n", "false\n"]);
    assert_eq!([answer("count - -q", "true\n"), answer("count - -q", "false\n")], ["1\n", "0\n"]);
    assert_eq!(answer("minimize - --format expression", ".i 2\n.o 2\n10 10\n11 11\n"), "f1 = x1\nf2 = x1 & x2\n");
    assert_eq!(answer("count -", minimized("T | F")), "3\n");
    for (input, expected) in [
        ("p cnf 5 2\nc p show 2 5 0\n2 0\n-5 0\n", "x2 & !x5\n"),
        ("c 1 x2\nc 3 x2_2\np cnf 3 3\n1 0\n-2 0\n3 0\n", "x2 & !x2_2_2 & x2_2\n"),
        (".i 2\n.o 2\n.ilb a a\n.ob a b\n10 11\n", "a_3 = a & !a_2\nb = a & !a_2\n"),
    ] {
        assert_eq!(answer("minimize - --format expression -q", input), expected);
    }
    let bikes = answer("minimize examples/bike.cnf --format expression", "");
    assert_eq!(run("set equal examples/bike.cnf - -q", bikes).stdout, "true\n");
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
