//! Collects what a file says of its variables as gates, and turns it into a formula.
//!
//! The file's own variables come first. Each auxiliary is defined in both directions by what comes before it, so the
//! solutions stay the same in number, and one pass over the clauses gives it its value.

use hashbrown::HashMap;

use super::{Circuit, Claim, Cnf, Lines, Lit, Origins, Stated, Var};
use crate::error::Result;

pub(crate) struct Statements {
    /// It has no columns, since a file need not say beforehand how many variables it has.
    pub(crate) circuit: Circuit,
    /// For each of the file's variables that has been used, its input.
    inputs: HashMap<Var, Lit>,
    /// The wires that are true in every solution, each with its place and text.
    required: Vec<Stated>,
}

impl Default for Statements {
    fn default() -> Self {
        Self { circuit: Circuit::new(0), inputs: HashMap::new(), required: Vec::new() }
    }
}

impl Statements {
    /// Further statements about the gates of a formula's file.
    pub(super) fn about(origins: &Origins) -> Self {
        Self { circuit: origins.circuit.clone(), inputs: origins.inputs.clone(), required: Vec::new() }
    }

    pub(crate) fn input(&mut self, var: Var) -> Lit {
        *self.inputs.entry(var).or_insert_with(|| self.circuit.hidden())
    }

    pub(crate) fn require(&mut self, wire: Lit, line: u64, text: impl Into<String>) {
        self.required.push(Stated::new(Claim::Wire(wire), line, text));
    }

    /// `own` has the file's variables, and no clause. Gates that nothing required depends on are left out.
    pub(crate) fn into_clauses(mut self, own: Cnf) -> Result<Cnf> {
        debug_assert!(own.auxiliaries.is_empty() && own.clauses.len() == 0);
        let wire = |stated: &Stated| if let Claim::Wire(wire) = stated.claim { Some(wire) } else { None };
        let output = self.circuit.and(self.required.iter().filter_map(wire).collect());
        let mut clauses = self.circuit.clauses(output).clauses;
        let mut cnf = Cnf { is_translated: true, ..own };
        cnf.check_room(clauses.items().len() + clauses.len(), 0)?;
        let mut variables = vec![None; self.circuit.len()];
        for (&var, input) in &self.inputs {
            variables[input.var().index()] = Some(var);
        }
        for lit in clauses.items_mut() {
            let variable = &mut variables[lit.var().index()];
            let var = variable.map_or_else(|| cnf.new_auxiliary().map(Lit::var), Ok)?;
            *lit = variable.insert(var).lit(lit.value());
        }
        clauses.sort_each();
        let Self { circuit, inputs, required: stated } = self;
        let origins = Origins { made: 0..clauses.len(), lines: Lines::default(), stated, circuit, inputs };
        Ok(Cnf { clauses, origins: origins.into(), ..cnf })
    }
}
