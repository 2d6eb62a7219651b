//! Values for all variables, which follow the search and show that a component has a solution.
//!
//! Only a clause of a variable that has changed can have become false. So the values are checked and mended where a
//! branch has touched them, whatever the size of the component.

use super::component::Nodes;
use super::layout::{Layout, Mask};
use crate::cnf::{Jagged, Lit, Var};
use crate::cube::row;
use crate::engine::learning::Propagator;

pub(super) struct Witness {
    /// The nodes of the variables that are true. They agree with the search on all that it has assigned.
    values: Vec<u64>,
    /// The long clauses that may be false, and a variable of each binary one that may be.
    suspects: Vec<u64>,
}

impl Witness {
    pub(super) fn new(model: &[bool], layout: &Layout) -> Self {
        let mut values = vec![0; layout.words()];
        for var in Var::below(model.len()).filter(|var| model[var.index()]) {
            row::set_bit(&mut values, layout.node(var));
        }
        Self { values, suspects: vec![0; layout.words()] }
    }

    /// The variable's literal that holds.
    #[inline(always)]
    pub(super) fn lit(&self, var: Var, layout: &Layout) -> Lit {
        var.lit(row::has_bit(&self.values, layout.node(var)))
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, lits: &[Lit], layout: &Layout) {
        for &lit in lits {
            if self.lit(lit.var(), layout) != lit {
                let own = Mask::of(layout.node(lit.var()));
                self.values[own.word] ^= own.bits;
                self.suspects[own.word] |= own.bits;
                layout.holders[(!lit).index()].iter().for_each(|mask| self.suspects[mask.word] |= mask.bits);
            }
        }
    }

    /// A free literal that would mend a false clause of the component; `None` if there is no such clause.
    #[inline(always)]
    pub(super) fn remedy(
        &mut self,
        nodes: Nodes<'_>,
        clauses: &Jagged<Lit>,
        layout: &Layout,
        propagator: &Propagator,
    ) -> Option<Lit> {
        for Mask { word, bits } in nodes.masks() {
            for node in (Mask { word, bits: bits & self.suspects[word] }).nodes() {
                let remedy = if layout.is_variable(node) {
                    self.false_partner(!self.lit(layout.var(node), layout), layout)
                } else {
                    let lits = layout.clause(node, clauses);
                    let free = lits.iter().copied().filter(|lit| propagator.is_free(lit.var()));
                    let is_false = lits.iter().all(|&lit| self.lit(lit.var(), layout) != lit);
                    is_false.then(|| free.min_by_key(|&lit| layout.occurrences[(!lit).index()])).flatten()
                };
                if remedy.is_some() {
                    return remedy;
                }
                row::clear_bit(&mut self.suspects, node);
            }
        }
        None
    }

    /// The other literal of a false binary clause of this false one.
    #[inline(always)]
    fn false_partner(&self, lit: Lit, layout: &Layout) -> Option<Lit> {
        [false, true].into_iter().find_map(|value| {
            let flip = if value { u64::MAX } else { 0 };
            let wrong = |&Mask { word, bits }| Mask { word, bits: bits & (self.values[word] ^ flip) }.nodes().next();
            layout.partners[usize::from(value)][lit.index()]
                .iter()
                .find_map(wrong)
                .map(|node| layout.var(node).lit(value))
        })
    }
}
