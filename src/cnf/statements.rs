//! Collects what a file says of its variables as gates, and turns it into a formula.
//!
//! The file's own variables come first. Each auxiliary is defined in both directions by what comes before it, so the
//! solutions stay the same in number, and one pass over the clauses gives it its value.

use hashbrown::HashMap;

use super::{Circuit, Cnf, Lit, Var};
use crate::error::Result;

pub(crate) struct Statements {
    /// It has no columns, since a file need not say beforehand how many variables it has.
    pub(crate) circuit: Circuit,
    /// For each of the file's variables that has been used, its input.
    inputs: HashMap<Var, Lit>,
    /// The wires that are true in every solution.
    required: Vec<Lit>,
}

impl Default for Statements {
    fn default() -> Self {
        Self { circuit: Circuit::new(0), inputs: HashMap::new(), required: Vec::new() }
    }
}

impl Statements {
    pub(crate) fn input(&mut self, var: Var) -> Lit {
        *self.inputs.entry(var).or_insert_with(|| self.circuit.hidden())
    }

    pub(crate) fn require(&mut self, wire: Lit) {
        self.required.push(wire);
    }

    /// `own` has the file's variables, and no clause. Gates that nothing required depends on are left out.
    pub(crate) fn into_clauses(mut self, own: Cnf) -> Result<Cnf> {
        debug_assert!(own.auxiliaries.is_empty() && own.clauses.len() == 0);
        let output = self.circuit.and(self.required);
        let mut clauses = self.circuit.clauses(output).clauses;
        let mut cnf = Cnf { is_translated: true, ..own };
        cnf.check_room(clauses.items().len() + clauses.len(), 0)?;
        let mut variables = vec![None; self.circuit.len()];
        for (var, input) in self.inputs {
            variables[input.var().index()] = Some(var);
        }
        for lit in clauses.items_mut() {
            let variable = &mut variables[lit.var().index()];
            let var = variable.map_or_else(|| cnf.new_auxiliary().map(Lit::var), Ok)?;
            *lit = variable.insert(var).lit(lit.value());
        }
        clauses.sort_each();
        Ok(Cnf { clauses, ..cnf })
    }
}
