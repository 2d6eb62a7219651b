//! Writes a circuit as clauses. Each gate is defined in both directions, and before any clause reads it.

use super::{Circuit, Cnf, Gate, Jagged, Lit, Var};

impl Circuit {
    /// Clauses that say that the wire is true, with a variable for each gate, projected on the columns.
    pub(crate) fn clauses(&self, wire: Lit) -> Cnf {
        let (wide, mut conditions) = (self.wide_operands(wire), Jagged::default());
        for conjunct in self.conjuncts(&[wire]) {
            let operands = &wide[conjunct.var().index()];
            match self.gate(conjunct.var()) {
                Gate::Column | Gate::Hidden => conditions.push([conjunct]),
                Gate::And => conditions.push(operands.iter().map(|&operand| !operand)),
                Gate::Xor => {
                    let [a, b] = [operands[0], operands[1].negated_if(!conjunct.value())];
                    conditions.push([a, b]);
                    conditions.push([!a, !b]);
                }
            }
        }
        let mut is_read = vec![false; self.len()];
        conditions.items().iter().for_each(|wire| is_read[wire.var().index()] = true);
        for gate in (0..self.len()).rev() {
            if is_read[gate] {
                wide[gate].iter().for_each(|wire| is_read[wire.var().index()] = true);
            }
        }
        let mut clauses = Jagged::default();
        for var in Var::below(self.len()).filter(|var| is_read[var.index()]) {
            let (gate, operands) = (var.lit(true), &wide[var.index()]);
            match self.gate(var) {
                Gate::Column | Gate::Hidden => {}
                Gate::And => {
                    operands.iter().for_each(|&operand| clauses.push([operand, !gate]));
                    clauses.push(operands.iter().map(|&operand| !operand).chain([gate]));
                }
                Gate::Xor => {
                    for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
                        clauses.push([operands[0].negated_if(a), operands[1].negated_if(b), gate.negated_if(a == b)]);
                    }
                }
            }
        }
        conditions.iter().for_each(|clause| clauses.push(clause.iter().copied()));
        let projection = Some(Var::below(self.columns()).collect());
        Cnf { variables: self.len(), clauses, projection, ..Cnf::default() }
    }
}
