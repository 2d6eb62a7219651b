//! Finds gates that compute the same function of equivalent inputs. Their outputs are equivalent too, which may make
//! further gates alike. That undoes a formula in which two copies of a circuit are compared, as clause learning is slow to.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::cnf::{Jagged, Lit, Proof, Var};
use crate::error::StopReason;
use crate::search::Budget;

/// A longer clause is not taken for an "and" gate, since each of its literals would be tried as the output.
const MAX_INPUTS: usize = 32;
/// A gate of up to three inputs is known by its truth table. These are the tables of the inputs themselves.
const COLUMNS: [u8; 3] = [0xaa, 0xcc, 0xf0];
/// Of the ways to write a variable as a choice by one condition, this many are taken.
const MAX_CHOICES: usize = 4;
/// Steps between two looks at the budget, and the most for each literal of the formula.
const STEPS_PER_CHECK: usize = 1 << 12;
const STEPS_PER_LITERAL: usize = 4;

/// About the memory that it takes for each literal of the formula.
const BYTES_PER_LITERAL: usize = 48;

type Lits = SmallVec<[Lit; 3]>;

struct Gate {
    output: Lit,
    /// Whether the first input chooses between the other two. If not, the output is the "and" of all.
    is_choice: bool,
    inputs: Lits,
}

/// What a gate's output is, in terms of the inputs that stand for their classes.
enum Function {
    Lit(Lit),
    /// The inputs and their table, or 0 for their "and"; and whether the output is the negation of that.
    Of((Lits, u8), bool),
}

struct Closure<'a> {
    /// For each literal, an equivalent one that is nearer the one that stands for their class.
    leaders: Vec<Lit>,
    /// A literal that is true, past all variables.
    truth: Lit,
    proof: &'a mut Proof,
    found: Jagged<Lit>,
}

/// Clauses of up to two literals that follow from these. The proof has them. There are none if it has no room.
pub(crate) fn congruences(
    clauses: &Jagged<Lit>,
    variables: usize,
    proof: &mut Proof,
    budget: &Budget,
) -> Result<Jagged<Lit>, StopReason> {
    if !budget.has_room_for(BYTES_PER_LITERAL * clauses.items().len()) {
        return Ok(Jagged::default());
    }
    let gates = gates(clauses, budget)?;
    let truth = Var::new(variables).lit(true);
    let mut closure = Closure { leaders: Lit::below(variables + 1).collect(), truth, proof, found: Jagged::default() };
    // For each variable that stands for its class, the gates that have an input in it.
    let mut readers = vec![Vec::new(); variables + 1];
    for (number, gate) in gates.iter().enumerate() {
        for lit in &gate.inputs {
            readers[lit.var().index()].push(number);
        }
    }
    let mut known: HashMap<(Lits, u8), (usize, Lit)> = HashMap::new();
    let mut waiting: Vec<usize> = (0..gates.len()).rev().collect();
    for step in 0..gates.len() + STEPS_PER_LITERAL * clauses.items().len() {
        let Some(number) = waiting.pop() else { break };
        if step % STEPS_PER_CHECK == 0 {
            budget.check()?;
        }
        let gate = &gates[number];
        let (twin, equal) = match closure.function(gate) {
            Function::Lit(lit) => (number, lit),
            Function::Of(key, is_negated) => {
                let (twin, output) = *known.entry(key).or_insert((number, gate.output.negated_if(is_negated)));
                (twin, output.negated_if(is_negated))
            }
        };
        let mut pair = [gate.output, equal].map(|lit| closure.leader(lit));
        if pair[0] == pair[1] {
            continue;
        }
        closure.prove(pair, [gate, &gates[twin]]);
        if pair[0] == !pair[1] {
            break;
        }
        pair.sort_by_key(|lit| (lit.var() == truth.var(), readers[lit.var().index()].len()));
        let [replaced, kept] = pair;
        (closure.leaders[replaced.index()], closure.leaders[(!replaced).index()]) = (kept, !kept);
        let moved = std::mem::take(&mut readers[replaced.var().index()]);
        waiting.extend(&moved);
        readers[kept.var().index()].extend(moved);
    }
    Ok(closure.found)
}

impl Closure<'_> {
    fn leader(&mut self, mut lit: Lit) -> Lit {
        while self.leaders[lit.index()] != lit {
            self.leaders[lit.index()] = self.leaders[self.leaders[lit.index()].index()];
            lit = self.leaders[lit.index()];
        }
        lit
    }

    fn function(&mut self, gate: &Gate) -> Function {
        let inputs: Lits = gate.inputs.iter().map(|&lit| self.leader(lit)).collect();
        let mut open: Lits = inputs.iter().copied().filter(|&lit| lit != self.truth).collect();
        open.sort_unstable();
        open.dedup();
        let is_false = open.contains(&!self.truth) || open.windows(2).any(|pair| pair[0] == !pair[1]);
        if !gate.is_choice && is_false {
            return Function::Lit(!self.truth);
        } else if !gate.is_choice && open.len() > COLUMNS.len() {
            return Function::Of((open, 0), false);
        }
        let mut variables: Lits = open.iter().map(|lit| lit.var().lit(true)).filter(|&lit| lit != self.truth).collect();
        variables.dedup();
        loop {
            // An input that is left out is taken as true.
            let column = |lit: Lit| {
                let place = variables.iter().position(|own| own.var() == lit.var());
                place.map_or(u8::MAX, |place| COLUMNS[place]) ^ if lit.value() { 0 } else { u8::MAX }
            };
            let table = match inputs[..] {
                [condition, then, otherwise] if gate.is_choice => {
                    column(condition) & column(then) | !column(condition) & column(otherwise)
                }
                _ => inputs.iter().fold(u8::MAX, |all, &lit| all & column(lit)),
            };
            let is_idle = |&place: &usize| (table & COLUMNS[place]) >> (1 << place) == table & !COLUMNS[place];
            let is_negated = table & 1 == 1;
            match ((0..variables.len()).find(is_idle), &variables[..]) {
                (Some(place), _) => _ = variables.remove(place),
                (None, []) => return Function::Lit(self.truth.negated_if(!is_negated)),
                (None, &[only]) => return Function::Lit(only.negated_if(is_negated)),
                (None, _) => return Function::Of((variables, if is_negated { !table } else { table }), is_negated),
            }
        }
    }

    /// Adds that two literals are equivalent, as these gates make them.
    fn prove(&mut self, [a, b]: [Lit; 2], gates: [&Gate; 2]) {
        // Propagation shows it for "and" gates, and for a choice once the inputs have values.
        let mut cases: Vec<Var> = Vec::new();
        if self.proof.is_enabled() {
            let inputs = gates.into_iter().filter(|gate| gate.is_choice).flat_map(|gate| &gate.inputs);
            cases = inputs.map(|&lit| self.leader(lit).var()).collect();
            cases.retain(|var| ![a, b, self.truth].iter().any(|lit| lit.var() == *var));
            cases.sort_unstable();
            cases.dedup();
        }
        for pair in [[a, !b], [!a, b]].into_iter().filter(|pair| !pair.contains(&self.truth)) {
            let mut clause: Vec<Lit> = pair.into_iter().filter(|&lit| lit != !self.truth).collect();
            clause.dedup();
            add_by_cases(&clause, &cases, self.proof);
            self.found.push(clause);
        }
    }
}

fn add_by_cases(clause: &[Lit], cases: &[Var], proof: &mut Proof) {
    let Some((var, others)) = cases.split_first() else { return proof.add(clause) };
    let longer = [false, true].map(|value| [clause, &[var.lit(value)]].concat());
    for longer in &longer {
        add_by_cases(longer, others, proof);
    }
    proof.add(clause);
    for longer in &longer {
        proof.delete(longer);
    }
}

fn gates(clauses: &Jagged<Lit>, budget: &Budget) -> Result<Vec<Gate>, StopReason> {
    // A pair has its last literal twice.
    let key = |mut lits: [Lit; 3]| {
        lits.sort_unstable();
        lits
    };
    let pair = |a: Lit, b: Lit| [a.min(b), a.max(b), a.max(b)];
    let mut short = HashSet::new();
    let (mut gates, mut halves) = (Vec::new(), Vec::new());
    for is_second_pass in [false, true] {
        for (number, clause) in clauses.iter().enumerate() {
            if number % STEPS_PER_CHECK == 0 {
                budget.check()?;
            }
            if !is_second_pass {
                short.extend(
                    <[Lit; 3]>::try_from(clause).map(key).or(<[Lit; 2]>::try_from(clause).map(|[a, b]| pair(a, b))),
                );
                continue;
            }
            for &output in clause.iter().filter(|_| (3..=MAX_INPUTS + 1).contains(&clause.len())) {
                let inputs = clause.iter().filter(|&&lit| lit != output).map(|&lit| !lit);
                if inputs.clone().all(|input| short.contains(&pair(!output, input))) {
                    gates.push(Gate { output, is_choice: false, inputs: inputs.collect() });
                }
            }
            // Where a condition holds, a variable equals a literal. That is half of a choice.
            let &[a, b, c] = clause else { continue };
            for [unless, p, q] in [[a, b, c], [b, c, a], [c, a, b]] {
                if (p.value() || q.value()) && short.contains(&key([unless, !p, !q])) {
                    let half = |(own, other): (Lit, Lit)| own.value().then_some((own, !unless, !other));
                    halves.extend([(p, q), (q, p)].into_iter().filter_map(half));
                }
            }
        }
    }
    halves.sort_unstable();
    for group in halves.chunk_by(|a, b| a.0 == b.0 && a.1.var() == b.1.var()) {
        let (thens, otherwises) = group.split_at(group.partition_point(|half| half.1.value()));
        let pairs = thens.iter().flat_map(|then| otherwises.iter().map(move |otherwise| (*then, otherwise.2)));
        for ((output, condition, then), otherwise) in pairs.take(MAX_CHOICES) {
            gates.push(Gate { output, is_choice: true, inputs: [condition, then, otherwise].into() });
        }
    }
    Ok(gates)
}
