//! AIGER circuits, as text and in binary.

use rand::RngExt;
use rand::seq::SliceRandom;
use ternsat::{Cnf, Error, Options};

use super::{answer, fails, run, survives_damage, warns};
use crate::dimacs::packed;
use crate::support::{Rng, expand_all, rng};

const NAND: &str = "aag 3 2 0 1 1\n2\n4\n7\n6 2 4\ni0 left side\ni1 b\no0 f\nc\nany words\n";
const BINARY_NAND: &str = "aig 3 2 0 1 1\n7\n\x02\x02i0 left side\ni1 b\nc\n\0\0p cnf";

/// The inputs and then the gates count up from 1, and a gate's larger operand comes first.
struct Circuit {
    inputs: usize,
    gates: Vec<[usize; 2]>,
    outputs: Vec<usize>,
}

impl Circuit {
    fn random(rng: &mut Rng) -> Self {
        let inputs = rng.random_range(1..8);
        // Past 64 gates, a difference can take two bytes.
        let nodes = inputs + 1..inputs + 1 + rng.random_range(0..200);
        let end = nodes.end;
        let gate = |node: usize| {
            let [a, b] = [(); 2].map(|()| rng.random_range(0..2 * node) | usize::from(rng.random_ratio(1, 3)));
            [a.max(b), a.min(b)]
        };
        let gates = nodes.map(gate).collect();
        let outputs = (0..rng.random_range(1..4)).map(|_| rng.random_range(end / 2..2 * end) | 1).collect();
        Self { inputs, gates, outputs }
    }

    fn solutions(&self) -> Vec<String> {
        let holds = |row: &String| {
            let mut values: Vec<bool> = [false].into_iter().chain(row.bytes().map(|bit| bit == b'1')).collect();
            let value = |values: &[bool], literal: usize| values[literal / 2] != (literal % 2 == 1);
            for &[a, b] in &self.gates {
                values.push(value(&values, a) && value(&values, b));
            }
            self.outputs.iter().all(|&output| value(&values, output))
        };
        expand_all(["-".repeat(self.inputs)]).into_iter().filter(holds).collect()
    }

    /// With other numbers for the variables, gaps between them, and the gates in any order.
    fn text(&self, rng: &mut Rng) -> Vec<u8> {
        let largest = self.inputs + self.gates.len() + 5;
        let mut numbers: Vec<usize> = (0..=largest).collect();
        numbers[1..].shuffle(rng);
        let line = |literals: &[usize]| {
            let words = literals.iter().map(|literal| (2 * numbers[literal / 2] + literal % 2).to_string());
            words.collect::<Vec<_>>().join(" ") + "\n"
        };
        let mut gates: Vec<String> =
            self.gates.iter().zip(self.inputs + 1..).map(|(&[a, b], node)| line(&[2 * node, b, a])).collect();
        gates.shuffle(rng);
        let mut text = format!("aag {largest} {} 0 {} {}\n", self.inputs, self.outputs.len(), gates.len());
        text.extend((1..=self.inputs).map(|input| line(&[2 * input])));
        text.extend(self.outputs.iter().map(|&output| line(&[output])));
        (text + &gates.concat()).into_bytes()
    }

    fn binary(&self) -> Vec<u8> {
        let (inputs, gates) = (self.inputs, self.gates.len());
        let mut text = format!("aig {} {inputs} 0 {} {gates}\n", inputs + gates, self.outputs.len());
        text.extend(self.outputs.iter().map(|output| format!("{output}\n")));
        let mut bytes = text.into_bytes();
        for (&[a, b], node) in self.gates.iter().zip(inputs + 1..) {
            for mut difference in [2 * node - a, a - b] {
                while difference >= 128 {
                    bytes.push((difference % 128 + 128) as u8);
                    difference /= 128;
                }
                bytes.push(difference as u8);
            }
        }
        bytes
    }
}

#[test]
fn random_circuits_have_their_truth_tables() {
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let circuit = Circuit::random(rng);
        for file in [circuit.text(rng), circuit.binary()] {
            let (cnf, warnings) = Cnf::read(&file[..], "circuit").unwrap();
            let set = ternsat::solutions(&cnf, &Options::new().threads(1)).unwrap();
            let rows = expand_all(set.cubes().map(|cube| cube.to_string()));
            assert_eq!((rows, warnings), (circuit.solutions(), vec![]), "{}", file.escape_ascii());
        }
    }
}

#[test]
fn every_verb_takes_a_circuit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("circuit");
    for file in [NAND, BINARY_NAND] {
        assert_eq!(answer("all - --assume b --format csv", file), "left side,b\n0,1\n");
        assert_eq!(answer("set size -", file), "3\n");
        assert_eq!(answer("count -", answer("encode -", file)), "3\n");
        let solved = run("solve - --assume 1", file).stdout;
        assert_eq!(solved, "s SATISFIABLE\nv 1 -2 0\n");
        std::fs::write(&path, file).unwrap();
        assert_eq!(answer(&format!("decode {} -", path.display()), &solved[..]), solved);
        for archive in packed(file.as_bytes()) {
            assert_eq!(answer("count -", &archive[..]), "3\n");
            fails("count -", &archive[..archive.len() - 2], 1, "cut off");
        }
        fails("solve color -", file, 1, "this is AIGER");
    }
}

#[test]
fn constants_properties_and_chosen_outputs() {
    for (file, count) in [("aag 0 0 0 1 0\n0\n", 0), ("aig 0 0 0 1 0\n1\n", 1), ("aag 2147483647 1 0 1 0\n8\n1\n", 2)] {
        assert_eq!(answer("count -", file), format!("{count}\n"));
    }
    assert_eq!(answer("all -", "aag 2 2 0 0 0 1 1\n2\n4\n2\n5\nb0 bad\nc0 rule\nc\n"), "10\n");
    let two = "aig 2 2 0 1 0 1\n2\n5\no0 first\nb0 second\n";
    assert_eq!(warns("all -", two, "taking the bad states as outputs"), "10\n");
    assert_eq!([answer("all - --pla-output 1", two), answer("all - --pla-output second", two)], ["1-\n", "-0\n"]);
    fails("all - --pla-output 3", two, 1, "none of the circuit's 2 outputs is \"3\"");
    assert_eq!(warns("count -", "aig 3 3 0 0 0\n", "the circuit has no output"), "8\n");
    let unended = "aag 3 2 0 1 1\n2\n4\n6\n6 2 4";
    assert_eq!(warns("count -", unended, "<stdin>:5: the last line has no line end"), "1\n");
    assert_eq!(answer("count - --ignore-header", unended), "1\n");
}

#[test]
fn faults_are_explained() {
    let faults: [(&[u8], &str); 24] = [
        (b"aag 1 0 1 1 0\n2 3\n2\n", "1: the circuit has a latch, and ternsat reads only circuits without"),
        (b"aag 1 1 0 0 0 0 0 1\n2\n1\n2\n", "1: justice and fairness properties"),
        (b"aag 3 2 0 1\n", "1: the header must be"),
        (b"aag 1 1 0 1 0 0 0 0 0 0\n", "1: the header must be"),
        (b"aig 4 2 0 1 1\n6\n\x02\x02", "1: the header announces 4 variables, but 3 inputs and gates"),
        (b"aig 4000000000 4000000000 0 0 0\n", "1: the header announces more than the limit of 100000000 inputs"),
        (b"aag 99999999999999999999 0 0 0 0\n", "1: the header's largest variable is past the limit"),
        (b"aag 99999999 0 0 0 99999999\n", "2: the file ends at AND gate 1 of the 99999999 that the header announces"),
        (b"aig 0 0 0 99999999999 0\n1\n", "3: the file ends at output 2 of the 99999999999"),
        (b"aig 99999999 99999998 0 1 1\n2\n\x82", "3: the file ends at AND gate 1 of the 1"),
        (b"aig 3 2 0 1 1\n6\n\x00\x02", "3: AND gate 1 of 1 is damaged"),
        (b"aig 3 2 0 1 1\n6\n\x02\x05", "3: AND gate 1 of 1 is damaged"),
        (b"aig 3 2 0 1 1\n6\n\x82\x80\x80\x80\x80\x00\x02", "3: AND gate 1 of 1 is damaged"),
        (b"aig 3 2 0 1 1\r\n6\r\n\x02\x02", "1: the line ends of this binary file have been converted"),
        (b"aag 3 1 0 1 2\n2\n2\n4 6 2\n6 5 2\n", "5: the AND gate 4 depends on itself"),
        (b"aag 3 1 0 1 1\n2\n4\n4 7 2\n", "4: literal 7 belongs to no input and no AND gate"),
        (b"aag 2 1 0 1 1\n2\n2\n2 1 1\n", "4: literal 2 is already defined on line 2"),
        (b"aag 1 1 0 1 0\n3\n2\n", "2: an input or AND gate needs an even literal from 2 on, not 3"),
        (b"aag 1 1 0 1 0\n2\n4\n", "3: the literal `4` is past the header's 1 variables"),
        (b"aag 2 1 0 1 1\n2\n4\n4 2\n", "4: expected three literals for AND gate 1 of 1, found fewer"),
        (b"aag 2 1 0 2 1\n2\n4\n4 2 2\n", "4: expected one literal for output 2 of 2, found more"),
        (b"aag 2 1 0 1 0\n2\n2\n4 2 2\n", "4: expected a symbol such as `i0 NAME`, or `c` and comments, found `4`"),
        (b"aag 1 1 0 1 0\n2\n2\ni1 a\n", "4: `i1` names nothing"),
        (b"aag 1 1 0 1 0\n2\n2\ni0 a\ni0 b\n", "5: `i0` already has a name on line 4"),
    ];
    for (file, message) in faults {
        fails("count - --max-memory 100M", file, 1, &format!("error: <stdin>:{message}"));
    }
}

#[test]
fn a_deep_circuit_needs_no_stack() {
    const GATES: usize = 100_000;
    let mut file = format!("aag {0} 2 0 1 {GATES}\n2\n4\n{1}\n", GATES + 2, 2 * GATES + 4);
    file.extend((3..GATES + 3).rev().map(|node| format!("{} {} 2\n", 2 * node, 2 * node - 1)));
    assert!(Cnf::read(file.as_bytes(), "deep").unwrap().0.variables() > GATES / 2);
}

#[test]
fn damaged_circuits_give_an_error_or_an_answer() {
    survives_damage(&[("count", NAND), ("count", BINARY_NAND)], 60);
    for seed in 0..1000 {
        let rng = &mut rng(seed);
        let circuit = Circuit::random(rng);
        for mut file in [circuit.text(rng), circuit.binary()] {
            let cut = Cnf::read(&file[..rng.random_range(5..file.len())], "circuit");
            assert!(!cut.is_ok_and(|(_, warnings)| warnings.is_empty()), "{}", file.escape_ascii());
            let at = rng.random_range(0..file.len());
            file[at] = if rng.random() { rng.random() } else { rng.random_range(b'0'..=b'9') };
            assert!(matches!(Cnf::read(&file[..], "circuit"), Ok(_) | Err(Error::Parse(_))), "{}", file.escape_ascii());
        }
    }
}
