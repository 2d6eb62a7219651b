//! A circuit of "and" and "xor" gates. A wire is a literal of the gate that drives it.
//!
//! Every gate comes after its operands, which are sorted and name no gate twice. No two gates are alike, and no
//! operand is constant. The first gates are the columns: the variables that tell solutions apart.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Jagged, Lit, Var};
use crate::cube::{CubeSet, row};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Column,
    /// An input that need only have some value.
    Hidden,
    And,
    /// Of two operands, neither of them negated.
    Xor,
}

#[derive(Clone)]
pub(crate) struct Circuit {
    columns: usize,
    gates: Vec<Gate>,
    operands: Jagged<Lit>,
    alike: HashTable<Var>,
    hasher: DefaultHashBuilder,
    /// The wire whose truth makes a solution.
    pub(crate) output: Lit,
}

impl Circuit {
    /// One that is always true.
    pub(crate) fn new(columns: usize) -> Self {
        let mut circuit = Self {
            columns,
            gates: Vec::new(),
            operands: Jagged::default(),
            alike: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            output: Var::new(columns).lit(true),
        };
        for gate in std::iter::repeat_n(Gate::Column, columns).chain([Gate::And]) {
            circuit.push(gate, &[]);
        }
        circuit
    }

    /// The union of the cubes.
    pub(crate) fn of_cubes(list: &CubeSet) -> Self {
        let mut circuit = Self::new(list.width());
        let cubes = list.words().chunks_exact(row::words(list.width()));
        let cubes: Vec<Lit> = cubes.map(|cube| circuit.and(Lit::fixed_in(cube).collect())).collect();
        circuit.output = circuit.or(cubes);
        circuit
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// The number of gates, inputs included.
    pub(crate) fn len(&self) -> usize {
        self.gates.len()
    }

    /// Its gates and their operands.
    pub(crate) fn size(&self) -> usize {
        self.gates.len() + self.operands.items().len()
    }

    pub(crate) fn gate(&self, var: Var) -> Gate {
        self.gates[var.index()]
    }

    pub(crate) fn operands(&self, var: Var) -> &[Lit] {
        &self.operands[var.index()]
    }

    pub(crate) fn constant(&self, value: bool) -> Lit {
        Var::new(self.columns).lit(value)
    }

    pub(crate) fn hidden(&mut self) -> Lit {
        self.push(Gate::Hidden, &[])
    }

    pub(crate) fn and(&mut self, mut wires: Vec<Lit>) -> Lit {
        wires.retain(|&wire| wire != self.constant(true));
        wires.sort_unstable();
        wires.dedup();
        if wires.contains(&self.constant(false)) || wires.windows(2).any(|pair| pair[0] == !pair[1]) {
            return self.constant(false);
        }
        match wires[..] {
            [] => self.constant(true),
            [only] => only,
            [a, b] if self.are_halves_of_xor(a, b) => {
                let half = self.operands(a.var());
                self.xor(half[0], half[1])
            }
            _ => self.shared(Gate::And, &wires),
        }
    }

    pub(crate) fn or(&mut self, wires: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(wires.into_iter().map(|wire| !wire).collect())
    }

    pub(crate) fn if_then_else(&mut self, test: Lit, yes: Lit, no: Lit) -> Lit {
        let halves = [self.and(vec![!test, no]), self.and(vec![test, yes])];
        self.or(halves)
    }

    pub(crate) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let pair = [a.var().min(b.var()).lit(true), a.var().max(b.var()).lit(true)];
        let plain = if pair[0] == pair[1] {
            self.constant(false)
        } else if let Some(place) = pair.iter().position(|&wire| wire == self.constant(true)) {
            !pair[1 - place]
        } else {
            self.shared(Gate::Xor, &pair)
        };
        plain.negated_if(a.value() != b.value())
    }

    /// The wires with the same conjunction as these, where an "and" has given way to its operands, again and again.
    pub(crate) fn conjuncts(&self, wires: &[Lit]) -> Vec<Lit> {
        let (mut conjuncts, mut waiting, mut seen) =
            (Vec::new(), Vec::from_iter(wires.iter().rev().copied()), vec![false; 2 * self.len()]);
        while let Some(wire) = waiting.pop() {
            if std::mem::replace(&mut seen[wire.index()], true) {
                continue;
            }
            if wire.value() && self.gate(wire.var()) == Gate::And {
                waiting.extend(self.operands(wire.var()).iter().rev());
            } else {
                conjuncts.push(wire);
            }
        }
        conjuncts
    }

    /// The gates that these wires depend on, in rising order.
    pub(crate) fn cone(&self, wires: &[Lit]) -> Vec<Var> {
        let mut is_used = vec![false; self.len()];
        wires.iter().for_each(|wire| is_used[wire.var().index()] = true);
        for var in Var::below(self.len()).rev() {
            if is_used[var.index()] {
                self.operands(var).iter().for_each(|wire| is_used[wire.var().index()] = true);
            }
        }
        Var::below(self.len()).filter(|var| is_used[var.index()]).collect()
    }

    /// Whether the output depends on a hidden input. Its negation then is not the complement of the solutions.
    pub(crate) fn hides(&self) -> bool {
        self.cone(&[self.output]).into_iter().any(|var| self.gate(var) == Gate::Hidden)
    }

    /// Adds the gates of another circuit, with these wires for its columns and with hidden inputs of their own.
    /// Returns the wire of its output.
    pub(crate) fn add_copy(&mut self, other: &Self, columns: &[Lit]) -> Lit {
        let mut copies = columns.to_vec();
        copies.resize(other.len(), Lit::default());
        let copy = |copies: &[Lit], wire: Lit| copies[wire.var().index()].negated_if(!wire.value());
        for var in other.cone(&[other.output]) {
            let operands: Vec<Lit> = other.operands(var).iter().map(|&wire| copy(&copies, wire)).collect();
            copies[var.index()] = match other.gate(var) {
                Gate::Column => continue,
                Gate::Hidden => self.hidden(),
                Gate::And => self.and(operands),
                Gate::Xor => self.xor(operands[0], operands[1]),
            };
        }
        copy(&copies, other.output)
    }

    /// The operands of each gate that the wire depends on, where an "and" that only one other "and" reads has become a part
    /// of that one, and has none. They are sorted and distinct, but one may be the negation of the next.
    pub(crate) fn wide_operands(&self, wire: Lit) -> Jagged<Lit> {
        // For each gate: how often it is read, and whether the last reader could take it in.
        let mut readings = vec![(0u32, false); self.len()];
        readings[wire.var().index()].0 = 1;
        for var in self.cone(&[wire]) {
            for operand in self.operands(var) {
                let fits = operand.value() && self.gate(var) == Gate::And && self.gate(operand.var()) == Gate::And;
                readings[operand.var().index()] = (readings[operand.var().index()].0 + 1, fits);
            }
        }
        let is_part = |var: Var| readings[var.index()] == (1, true);
        let (mut wide, mut waiting, mut operands) = (Jagged::default(), Vec::new(), Vec::<Lit>::new());
        for var in Var::below(self.len()) {
            waiting.extend((readings[var.index()].0 > 0 && !is_part(var)).then_some(var));
            while let Some(part) = waiting.pop() {
                waiting.extend(self.operands(part).iter().map(|operand| operand.var()).filter(|&var| is_part(var)));
                operands.extend(self.operands(part).iter().filter(|operand| !is_part(operand.var())));
            }
            operands.sort_unstable();
            operands.dedup();
            wide.push(operands.drain(..));
        }
        wide
    }

    /// Whether the wires are "not both" and "not neither" of one pair.
    fn are_halves_of_xor(&self, a: Lit, b: Lit) -> bool {
        let is_nand = |wire: Lit| !wire.value() && self.gate(wire.var()) == Gate::And;
        is_nand(a)
            && is_nand(b)
            && matches!((self.operands(a.var()), self.operands(b.var())), (&[w, x], &[y, z]) if w == !y && x == !z)
    }

    fn shared(&mut self, gate: Gate, wires: &[Lit]) -> Lit {
        let hash = self.hasher.hash_one((gate, wires));
        if let Some(var) = self.alike.find(hash, |&var| self.gate(var) == gate && self.operands(var) == wires) {
            return var.lit(true);
        }
        let wire = self.push(gate, wires);
        let Self { gates, operands, hasher, alike, .. } = self;
        alike.insert_unique(hash, wire.var(), |var| hasher.hash_one((gates[var.index()], &operands[var.index()])));
        wire
    }

    fn push(&mut self, gate: Gate, wires: &[Lit]) -> Lit {
        debug_assert!(
            wires.is_sorted_by(|a, b| a.var() < b.var()) && wires.iter().all(|w| w.var().index() < self.len())
        );
        self.gates.push(gate);
        self.operands.push(wires.iter().copied());
        Var::new(self.len() - 1).lit(true)
    }
}
