//! Circuits as clauses, with truth tables found by simulating the gates.

use rand::RngExt;
use rand::seq::SliceRandom;
use ternsat::Cnf;

use super::Rng;
use super::formulas::literal;

#[derive(Clone, Debug)]
pub enum Gate {
    And(Vec<i32>),
    Or(Vec<i32>),
    Xor(Vec<i32>),
    IfThenElse(i32, i32, i32),
    Same(i32),
}

/// The inputs are the first variables, and each gate is the next. A solution makes every output true.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub inputs: usize,
    pub gates: Vec<Gate>,
    pub outputs: Vec<i32>,
}

/// A bit for each assignment, where variable `v` is bit `v - 1` of its number.
pub type Table = Vec<bool>;

impl Circuit {
    pub fn new(inputs: usize) -> Self {
        Self { inputs, gates: Vec::new(), outputs: Vec::new() }
    }

    pub fn add(&mut self, gate: Gate) -> i32 {
        self.gates.push(gate);
        (self.inputs + self.gates.len()) as i32
    }

    pub fn random(rng: &mut Rng, inputs: usize, gates: usize) -> Self {
        let mut circuit = Self::new(inputs);
        for known in inputs..inputs + gates {
            let wires: Vec<i32> = (0..4).map(|_| literal(rng, known)).collect();
            let some = wires[..rng.random_range(2..5)].to_vec();
            circuit.add(match rng.random_range(0..8) {
                0 | 1 => Gate::And(some),
                2 | 3 => Gate::Or(some),
                4 | 5 => Gate::Xor(some),
                6 => Gate::IfThenElse(wires[0], wires[1], wires[2]),
                _ => Gate::Same(wires[0]),
            });
        }
        let last = |rng: &mut Rng| (inputs + gates - rng.random_range(0..gates.min(4))) as i32 * literal(rng, 1);
        circuit.outputs = (0..rng.random_range(1..3)).map(|_| last(rng)).collect();
        circuit
    }

    /// One bit of the product of two numbers. No order of the inputs gives the middle ones a small diagram.
    pub fn multiplier(bits: i32, bit: usize) -> Self {
        let mut circuit = Self::new(2 * bits as usize);
        let mut columns = vec![Vec::new(); 2 * bits as usize + 1];
        for (a, b) in (0..bits).flat_map(|a| (0..bits).map(move |b| (a, b))) {
            columns[(a + b) as usize].push(circuit.add(Gate::And(vec![1 + a, 1 + bits + b])));
        }
        for place in 0..=bit {
            while columns[place].len() > 1 {
                let taken = columns[place].len().min(3);
                let added: Vec<i32> = columns[place].drain(..taken).collect();
                let differ = circuit.add(Gate::Xor(added[..2].to_vec()));
                let (sum, carry) = match added[..] {
                    [a, _, c] => (circuit.add(Gate::Xor(vec![differ, c])), Gate::IfThenElse(differ, c, a)),
                    _ => (differ, Gate::And(added)),
                };
                columns[place].push(sum);
                columns[place + 1].push(circuit.add(carry));
            }
        }
        circuit.outputs = columns[bit].clone();
        circuit
    }

    /// Simulates 64 assignments at a time.
    pub fn table(&self) -> Table {
        let mut table = Vec::new();
        for first in (0..1usize << self.inputs).step_by(64) {
            let column = |input: usize| (0..64).map(|at| ((first + at) as u64 >> input & 1) << at).sum();
            let mut values: Vec<u64> = (0..self.inputs).map(column).collect();
            let value = |values: &[u64], wire: i32| values[wire.unsigned_abs() as usize - 1] ^ (wire >> 31) as u64;
            for gate in &self.gates {
                let of = |wire: &i32| value(&values, *wire);
                values.push(match gate {
                    Gate::And(wires) => wires.iter().map(of).fold(!0, |a, b| a & b),
                    Gate::Or(wires) => wires.iter().map(of).fold(0, |a, b| a | b),
                    Gate::Xor(wires) => wires.iter().map(of).fold(0, |a, b| a ^ b),
                    Gate::IfThenElse(test, yes, no) => of(test) & of(yes) | !of(test) & of(no),
                    Gate::Same(wire) => of(wire),
                });
            }
            let output = self.outputs.iter().fold(!0, |all, &wire| all & value(&values, wire));
            table.extend((0..64.min(1 << self.inputs)).map(|at| output >> at & 1 == 1));
        }
        table
    }

    /// With `one_sided`, a gate has only the clauses of the literals that something else needs.
    pub fn clauses(&self, one_sided: bool) -> Vec<Vec<i32>> {
        let mut clauses: Vec<Vec<i32>> = self.outputs.iter().map(|&wire| vec![wire]).collect();
        for (at, gate) in self.gates.iter().enumerate().rev() {
            let own = (self.inputs + at + 1) as i32;
            let conjunction = |own: i32, wires: Vec<i32>| -> Vec<Vec<i32>> {
                let long = [own].into_iter().chain(wires.iter().map(|wire| -wire)).collect();
                wires.iter().map(|&wire| vec![-own, wire]).chain([long]).collect()
            };
            let mut definition = match gate.clone() {
                Gate::And(wires) => conjunction(own, wires),
                Gate::Or(wires) => conjunction(-own, wires.iter().map(|wire| -wire).collect()),
                Gate::Same(wire) => conjunction(own, vec![wire]),
                Gate::IfThenElse(test, yes, no) => {
                    vec![vec![own, -test, -yes], vec![-own, -test, yes], vec![own, test, -no], vec![-own, test, no]]
                }
                Gate::Xor(wires) => (0..1u32 << wires.len())
                    .map(|ones| {
                        let others =
                            wires.iter().zip(0..).map(|(&wire, at)| if ones >> at & 1 == 1 { -wire } else { wire });
                        [if ones.count_ones() % 2 == 1 { own } else { -own }].into_iter().chain(others).collect()
                    })
                    .collect(),
            };
            definition.retain(|clause| !one_sided || clauses.iter().flatten().any(|&other| other == -clause[0]));
            clauses.extend(definition);
        }
        clauses
    }

    /// Projected on the first `shown` inputs, whose order stays. All else about the clauses is shuffled.
    pub fn disguised(&self, rng: &mut Rng, one_sided: bool, shown: usize) -> Cnf {
        let mut names: Vec<i32> = (1..=(self.inputs + self.gates.len()) as i32).collect();
        names.shuffle(rng);
        names[..shown].sort_unstable();
        names[shown..].iter_mut().for_each(|name| *name *= literal(rng, 1));
        let (mut cnf, mut clauses) = (Cnf::new(names.len()).unwrap(), self.clauses(one_sided));
        clauses.shuffle(rng);
        for mut clause in clauses {
            clause.iter_mut().for_each(|wire| *wire = names[wire.unsigned_abs() as usize - 1] * wire.signum());
            clause.shuffle(rng);
            cnf.add_clause(&clause).unwrap();
        }
        cnf.project(names[..shown].iter().map(|&name| name as u32)).unwrap();
        cnf
    }

    #[cfg(feature = "cli")]
    pub fn dimacs(&self) -> String {
        let line = |numbers: &[i32]| numbers.iter().map(|number| format!("{number} ")).collect::<String>() + "0\n";
        let (clauses, inputs) = (self.clauses(false), Vec::from_iter(1..=self.inputs as i32));
        let header = format!("p cnf {} {}\nc p show {}", self.inputs + self.gates.len(), clauses.len(), line(&inputs));
        clauses.iter().fold(header, |text, clause| text + &line(clause))
    }
}

/// The table of the first `shown` variables, for some values of the others.
pub fn projected(table: &Table, shown: usize) -> Table {
    (0..1 << shown).map(|point| table.iter().skip(point).step_by(1 << shown).any(|&holds| holds)).collect()
}

/// The table of cubes, which must not overlap.
#[track_caller]
pub fn table_of<S: AsRef<str>>(width: usize, cubes: impl IntoIterator<Item = S>) -> Table {
    let mut table = vec![false; 1 << width];
    for cube in cubes {
        let mask = |symbol| cube.as_ref().match_indices(symbol).map(|(at, _)| 1 << at).sum::<usize>();
        let (ones, dashes) = (mask('1'), mask('-'));
        for free in std::iter::successors(Some(dashes), |&free| (free > 0).then(|| (free - 1) & dashes)) {
            assert!(!std::mem::replace(&mut table[ones | free], true), "{} overlaps another cube", cube.as_ref());
        }
    }
    table
}
