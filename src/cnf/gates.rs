//! Builds a circuit of AND and XOR gates, and writes "these wires are 1" as clauses.
//!
//! A gate reads only inputs and earlier gates, never a constant. The inputs are the formula's own variables, and come
//! first. Each auxiliary is defined in both directions by what comes before it, so the solutions stay the same in
//! number, and one pass over the clauses gives it its value. Nothing here recurses.

use std::ops::Not;

use super::{Cnf, Jagged, Lit};
use crate::error::Result;

/// A value in a circuit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wire {
    Constant(bool),
    Input(Lit),
    Gate { number: u32, is_negated: bool },
}

impl Default for Wire {
    fn default() -> Self {
        Self::Constant(false)
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Input(lit) => Self::Input(!lit),
            Self::Gate { number, is_negated } => Self::Gate { number, is_negated: !is_negated },
        }
    }
}

impl Wire {
    pub(crate) fn negated_if(self, is_negated: bool) -> Self {
        if is_negated { !self } else { self }
    }

    fn gate(self) -> Option<usize> {
        if let Self::Gate { number, .. } = self { Some(number as usize) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    And,
    Xor,
}

#[derive(Clone, Copy)]
struct Gate {
    kind: Kind,
    operands: [Wire; 2],
}

#[derive(Default)]
pub(crate) struct Circuit {
    /// The readers' limits keep them fewer than 2^32.
    gates: Vec<Gate>,
    /// The wires that are 1 in every solution.
    required: Vec<Wire>,
}

impl Circuit {
    pub(crate) fn and(&mut self, a: Wire, b: Wire) -> Wire {
        match (a, b) {
            (Wire::Constant(true), other) | (other, Wire::Constant(true)) => other,
            (Wire::Constant(false), _) | (_, Wire::Constant(false)) => Wire::Constant(false),
            _ if a == b => a,
            _ if a == !b => Wire::Constant(false),
            _ => self.add(Kind::And, [a, b]),
        }
    }

    pub(crate) fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub(crate) fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        match (a, b) {
            (Wire::Constant(value), other) | (other, Wire::Constant(value)) => other.negated_if(value),
            _ if a == b || a == !b => Wire::Constant(a != b),
            _ => self.add(Kind::Xor, [a, b]),
        }
    }

    fn add(&mut self, kind: Kind, operands: [Wire; 2]) -> Wire {
        self.gates.push(Gate { kind, operands });
        Wire::Gate { number: self.gates.len() as u32 - 1, is_negated: false }
    }

    pub(crate) fn require(&mut self, wire: Wire) {
        self.required.push(wire);
    }

    /// `inputs` has a variable for each input, and no clause. Gates that no required wire depends on are left out.
    pub(crate) fn into_clauses(self, inputs: Cnf) -> Result<Cnf> {
        debug_assert!(inputs.auxiliaries.is_empty() && inputs.clauses.len() == 0);
        let merger = Merger::new(&self);
        let demands = merger.demands(&self.required);
        let mut is_needed = vec![false; self.gates.len()];
        let mark = |wires: &[Wire], is_needed: &mut [bool]| {
            for number in wires.iter().filter_map(|wire| wire.gate()) {
                is_needed[number] = true;
            }
        };
        mark(demands.items(), &mut is_needed);
        for number in (0..self.gates.len()).rev() {
            if is_needed[number] {
                mark(&merger.operands(self.gates[number]), &mut is_needed);
            }
        }
        let mut writer = Writer { cnf: Cnf { is_translated: true, ..inputs }, outputs: Vec::new() };
        for (&gate, is_needed) in self.gates.iter().zip(is_needed) {
            let output = is_needed.then(|| writer.define(gate.kind, &merger.operands(gate))).transpose()?;
            writer.outputs.push(output);
        }
        for clause in demands.iter() {
            writer.add(&writer.literals(clause))?;
        }
        Ok(writer.cnf)
    }
}

/// Merges a gate that has one reader into that reader, where it can. Each gate is merged at most once, so all
/// calls together take linear time.
struct Merger<'a> {
    gates: &'a [Gate],
    /// For each gate, how many required wires and gates below them read it, up to 255.
    readers: Vec<u8>,
}

impl<'a> Merger<'a> {
    fn new(circuit: &'a Circuit) -> Self {
        let mut readers = vec![0u8; circuit.gates.len()];
        let count = |wires: &[Wire], readers: &mut [u8]| {
            for number in wires.iter().filter_map(|wire| wire.gate()) {
                readers[number] = readers[number].saturating_add(1);
            }
        };
        count(&circuit.required, &mut readers);
        for (number, gate) in circuit.gates.iter().enumerate().rev() {
            if readers[number] > 0 {
                count(&gate.operands, &mut readers);
            }
        }
        Self { gates: &circuit.gates, readers }
    }

    /// The wire's gate, if nothing else reads it, and whether the wire negates it.
    fn unshared(&self, wire: Wire) -> Option<(Gate, bool)> {
        let Wire::Gate { number, is_negated } = wire else { return None };
        (self.readers[number as usize] == 1).then(|| (self.gates[number as usize], is_negated))
    }

    /// Wires with the same conjunction as these, in the same order, with their AND gates taken apart.
    fn conjuncts(&self, wires: &[Wire]) -> Vec<Wire> {
        let mut conjuncts = Vec::new();
        let mut waiting: Vec<Wire> = wires.iter().rev().copied().collect();
        while let Some(wire) = waiting.pop() {
            match self.unshared(wire) {
                Some((Gate { kind: Kind::And, operands: [a, b] }, false)) => waiting.extend([b, a]),
                _ => conjuncts.push(wire),
            }
        }
        conjuncts
    }

    fn operands(&self, gate: Gate) -> Vec<Wire> {
        match gate.kind {
            Kind::And => self.conjuncts(&gate.operands),
            Kind::Xor => gate.operands.to_vec(),
        }
    }

    /// Clauses of wires which say that these are all 1.
    fn demands(&self, required: &[Wire]) -> Jagged<Wire> {
        let mut clauses = Jagged::default();
        for wire in self.conjuncts(required) {
            match (wire, self.unshared(wire)) {
                (Wire::Constant(true), _) => {}
                (Wire::Constant(false), _) => clauses.close(),
                (_, Some((gate @ Gate { kind: Kind::And, .. }, true))) => {
                    clauses.push(self.operands(gate).into_iter().map(Not::not));
                }
                (_, Some((Gate { kind: Kind::Xor, operands: [a, b] }, is_negated))) => {
                    let b = b.negated_if(is_negated);
                    clauses.push([a, b]);
                    clauses.push([!a, !b]);
                }
                _ => clauses.push([wire]),
            }
        }
        clauses
    }
}

struct Writer {
    cnf: Cnf,
    /// For each gate so far, its auxiliary if it needs one.
    outputs: Vec<Option<Lit>>,
}

impl Writer {
    /// In rising order, and each once.
    fn literals(&self, wires: &[Wire]) -> Vec<Lit> {
        let literal = |wire: &Wire| match *wire {
            Wire::Input(lit) => lit,
            Wire::Gate { number, is_negated } => {
                self.outputs[number as usize].expect("a gate is defined before it is read").var().lit(!is_negated)
            }
            Wire::Constant(_) => unreachable!("constants are folded"),
        };
        let mut literals: Vec<Lit> = wires.iter().map(literal).collect();
        literals.sort_unstable();
        literals.dedup();
        literals
    }

    /// Returns an auxiliary that equals the gate's output.
    fn define(&mut self, kind: Kind, operands: &[Wire]) -> Result<Lit> {
        let operands = self.literals(operands);
        let output = self.cnf.new_auxiliary()?;
        match kind {
            Kind::And => {
                for &operand in &operands {
                    self.add(&[operand, !output])?;
                }
                self.add(&operands.iter().map(|&operand| !operand).chain([output]).collect::<Vec<_>>())?;
            }
            Kind::Xor => {
                let [a, b] = [operands[0], operands[1]];
                for clause in [[a, b, !output], [!a, !b, !output], [a, !b, output], [!a, b, output]] {
                    self.add(&clause)?;
                }
            }
        }
        Ok(output)
    }

    /// The clause is in the order of its variables. One that always holds is left out.
    fn add(&mut self, clause: &[Lit]) -> Result<()> {
        if clause.windows(2).all(|pair| pair[0] != !pair[1]) {
            self.cnf.check_room(clause.len() + 1, 0)?;
            self.cnf.clauses.push(clause.iter().copied());
        }
        Ok(())
    }
}
