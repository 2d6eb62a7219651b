//! Gives consecutive numbers to the variables that are in use, so that memory does not depend on how
//! large their names are.

use hashbrown::HashMap;

use super::{Cnf, Directives, Lit, Var};

#[derive(Default)]
pub(crate) struct Naming {
    inner: HashMap<Var, Var>,
    /// For each inner variable, the user's.
    outer: Vec<Var>,
}

impl Naming {
    /// The inner literal, for which a new variable is made if need be.
    pub(crate) fn inner(&mut self, lit: Lit) -> Lit {
        let add = || {
            self.outer.push(lit.var());
            Var::new(self.outer.len() - 1)
        };
        self.inner.entry(lit.var()).or_insert_with(add).lit(lit.value())
    }

    /// The number of inner variables.
    pub(crate) fn len(&self) -> usize {
        self.outer.len()
    }

    pub(crate) fn outer(&self, lit: Lit) -> Lit {
        self.outer[lit.var().index()].lit(lit.value())
    }

    /// The formula's clauses and directives under inner names.
    pub(crate) fn rename(&mut self, cnf: &Cnf) -> Cnf {
        let mut clauses = cnf.clauses.clone();
        clauses.items_mut().iter_mut().for_each(|lit| *lit = self.inner(*lit));
        let known = |var: Var| self.inner.get(&var).copied();
        let directives = Directives {
            branch: cnf.directives.branch.iter().filter_map(|&var| known(var)).collect(),
            prefer: cnf.directives.prefer.iter().filter_map(|lit| Some(known(lit.var())?.lit(lit.value()))).collect(),
            ..Directives::default()
        };
        Cnf { variables: self.outer.len(), clauses, directives, ..Cnf::default() }
    }

    /// A model over `variables` of the user's. Those without an inner name are false.
    pub(crate) fn outer_model(&self, model: &[bool], variables: usize) -> Vec<bool> {
        let mut values = vec![false; variables];
        self.outer.iter().zip(model).for_each(|(var, &value)| values[var.index()] = value);
        values
    }
}
