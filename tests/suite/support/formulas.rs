//! Random and classic formulas, with solutions found by trying every assignment.

use rand::RngExt;
use rand::seq::SliceRandom;
use ternsat::Cnf;

use super::Rng;

#[derive(Clone, Debug)]
pub struct Formula {
    pub variables: usize,
    pub clauses: Vec<Vec<i32>>,
}

pub fn holds(literal: i32, values: &[bool]) -> bool {
    values[literal.unsigned_abs() as usize - 1] == (literal > 0)
}

pub fn literal(rng: &mut Rng, variables: usize) -> i32 {
    rng.random_range(1..=variables as i32) * if rng.random() { 1 } else { -1 }
}

pub fn text(values: &[bool]) -> String {
    values.iter().map(|&value| if value { '1' } else { '0' }).collect()
}

fn assignments(variables: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << variables).map(move |bits| (0..variables).map(|at| bits >> at & 1 == 1).collect())
}

impl Formula {
    /// Clauses of mixed lengths, with repeats and tautologies, and sometimes exactly-one groups.
    pub fn random(rng: &mut Rng, variables: usize) -> Self {
        let mut clauses = Vec::new();
        let lengths: &[usize] = [&[3][..], &[2], &[2, 3, 3, 4], &[1, 2, 3, 3, 3, 4, 4, 5, 7]][rng.random_range(0..4)];
        for _ in 0..rng.random_range(0..=variables * lengths[lengths.len() / 2].pow(2) / 3) {
            let length = lengths[rng.random_range(0..lengths.len())];
            clauses.push((0..length).map(|_| literal(rng, variables)).collect());
        }
        for _ in 0..rng.random_range(0..3) {
            let mut group: Vec<i32> = (1..=variables as i32).collect();
            group.shuffle(rng);
            group.truncate(rng.random_range(3..6));
            clauses.extend(at_most_one(&group));
            clauses.push(group);
        }
        Self { variables, clauses }
    }

    /// A formula of any width, and its sorted solutions. A few variables are free; each of the
    /// others is a gate over those, so trying all values of the few tries all that can be solutions.
    pub fn wide(rng: &mut Rng, variables: usize) -> (Self, Vec<String>) {
        const INPUTS: usize = 6;
        let mut formula = Self::random(rng, INPUTS);
        formula.clauses.retain(|clause| clause.len() > 2);
        formula.variables = variables;
        let mut gates = Vec::new();
        for gate in INPUTS as i32 + 1..=variables as i32 {
            let a = literal(rng, INPUTS);
            let b = if rng.random_ratio(1, 4) { literal(rng, INPUTS) } else { a };
            formula.clauses.extend([vec![-gate, a], vec![-gate, b], vec![gate, -a, -b]]);
            gates.push((a, b));
        }
        for length in [3, 4, [5, 63, 64, 70][rng.random_range(0..4)].min(variables - INPUTS)] {
            formula.clauses.push((0..length).map(|at| (variables - at) as i32 * literal(rng, 1)).collect());
        }
        let extend = |mut values: Vec<bool>| {
            gates.iter().for_each(|&(a, b)| values.push(holds(a, &values) && holds(b, &values)));
            values
        };
        let solutions = formula.solutions_among(assignments(INPUTS).map(extend));
        (formula, solutions)
    }

    /// n + 1 pigeons in n holes: no solution, and slow to refute.
    pub fn pigeons(holes: i32) -> Self {
        let mut clauses: Vec<Vec<i32>> =
            (0..=holes).map(|pigeon| (1..=holes).map(|hole| pigeon * holes + hole).collect()).collect();
        for hole in 1..=holes {
            clauses.extend(at_most_one(&(0..=holes).map(|pigeon| pigeon * holes + hole).collect::<Vec<_>>()));
        }
        Self { variables: (holes * (holes + 1)) as usize, clauses }
    }

    pub fn queens(n: i32) -> Self {
        let mut clauses: Vec<Vec<i32>> = (0..n).map(|row| (1..=n).map(|column| row * n + column).collect()).collect();
        for (a, b) in (0..n * n).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (rows, columns) = (a / n - b / n, a % n - b % n);
            if rows == 0 || columns == 0 || rows.abs() == columns.abs() {
                clauses.push(vec![-a - 1, -b - 1]);
            }
        }
        Self { variables: (n * n) as usize, clauses }
    }

    /// Random 3-SAT at the ratio where half of the formulas have a solution.
    pub fn threshold(rng: &mut Rng, variables: usize) -> Self {
        let clause = |_| (0..3).map(|_| literal(rng, variables)).collect();
        Self { variables, clauses: (0..variables * 426 / 100).map(clause).collect() }
    }

    /// Adds "at most one" by a sequential counter, whose auxiliaries are new variables.
    pub fn add_counter(&mut self, group: &[i32]) {
        for (at, pair) in group.windows(2).enumerate() {
            self.variables += 1;
            let seen = self.variables as i32;
            self.clauses.extend([vec![-pair[0], seen], vec![-seen, -pair[1]]]);
            self.clauses.extend((at > 0).then(|| vec![1 - seen, seen]));
        }
    }

    /// `pigeons` under sequential counters.
    pub fn counted_pigeons(holes: i32) -> Self {
        let mut formula = Self::pigeons(holes);
        formula.clauses.truncate(holes as usize + 1);
        (1..=holes)
            .for_each(|hole| formula.add_counter(&(0..=holes).map(|pigeon| pigeon * holes + hole).collect::<Vec<_>>()));
        formula
    }

    pub fn is_solved_by(&self, values: &[bool]) -> bool {
        self.clauses.iter().all(|clause| clause.iter().any(|&literal| holds(literal, values)))
    }

    fn solutions_among(&self, candidates: impl Iterator<Item = Vec<bool>>) -> Vec<String> {
        let mut solutions: Vec<String> =
            candidates.filter(|values| self.is_solved_by(values)).map(|values| text(&values)).collect();
        solutions.sort();
        solutions
    }

    /// The sorted solutions, by brute force.
    pub fn solutions(&self) -> Vec<String> {
        self.solutions_among(assignments(self.variables))
    }

    pub fn cnf(&self) -> Cnf {
        let mut cnf = Cnf::new(self.variables).unwrap();
        self.clauses.iter().for_each(|clause| cnf.add_clause(clause).unwrap());
        cnf
    }

    pub fn dimacs(&self) -> String {
        let line = |clause: &Vec<i32>| clause.iter().map(|literal| format!("{literal} ")).collect::<String>() + "0\n";
        format!(
            "p cnf {} {}\n{}",
            self.variables,
            self.clauses.len(),
            self.clauses.iter().map(line).collect::<String>()
        )
    }
}

pub fn at_most_one(group: &[i32]) -> Vec<Vec<i32>> {
    (0..group.len()).flat_map(|a| (0..a).map(move |b| vec![-group[a], -group[b]])).collect()
}
