//! The variables that simplification has removed, each with all the clauses that it was in.
//!
//! Those clauses name only variables that are still there or were removed later. So going through them
//! backwards turns a model of what is left into a model of everything.

use crate::cnf::{Jagged, Lit, Var};

#[derive(Default)]
pub(crate) struct Removed {
    /// How many variables there are here.
    pub(crate) variables: usize,
    /// Each variable, and how many of `clauses` are its own.
    entries: Vec<(Var, u32)>,
    clauses: Jagged<Lit>,
}

impl Removed {
    pub(crate) fn push<'a>(&mut self, var: Var, clauses: impl IntoIterator<Item = &'a [Lit]>) {
        let before = self.clauses.len();
        clauses.into_iter().for_each(|clause| self.clauses.push(clause.iter().copied()));
        self.entries.push((var, (self.clauses.len() - before) as u32));
        self.variables += 1;
    }

    /// Adds what has been removed later from a formula whose variables are these `originals` here.
    pub(crate) fn append(&mut self, later: &Self, originals: &[Var]) {
        for clause in later.clauses.iter() {
            self.clauses.push(clause.iter().map(|lit| originals[lit.var().index()].lit(lit.value())));
        }
        self.entries.extend(later.entries.iter().map(|&(var, count)| (originals[var.index()], count)));
        self.variables += later.variables;
    }

    /// Gives the removed variables values that satisfy their clauses.
    pub(crate) fn repair(&self, model: &mut [bool]) {
        let mut clauses = self.clauses.iter().rev();
        for &(var, count) in self.entries.iter().rev() {
            for clause in clauses.by_ref().take(count as usize) {
                if !clause.iter().any(|lit| lit.is_true_in(model)) {
                    debug_assert!(clause.iter().any(|lit| lit.var() == var), "a clause lacks its variable");
                    model[var.index()] ^= true;
                }
            }
        }
    }

    /// Takes out the variables of `lits` and all that their clauses need, and returns both.
    pub(crate) fn restore(&mut self, lits: &[Lit], variables: usize) -> (Vec<Var>, Jagged<Lit>) {
        let mut needed = vec![false; variables];
        lits.iter().for_each(|lit| needed[lit.var().index()] = true);
        let (old, mut restored) = (std::mem::take(self), (Vec::new(), Jagged::default()));
        let mut clauses = old.clauses.iter();
        for &(var, count) in &old.entries {
            let own = clauses.by_ref().take(count as usize);
            if needed[var.index()] {
                restored.0.push(var);
                own.for_each(|clause| {
                    restored.1.push(clause.iter().copied().inspect(|lit| needed[lit.var().index()] = true))
                });
            } else {
                self.push(var, own);
            }
        }
        restored
    }
}
