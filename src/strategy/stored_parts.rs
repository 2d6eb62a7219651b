//! The counter's hard parts as a checkpoint of version 3 carries them, and as they go to other ranks: all that is needed
//! to count them, whatever becomes of preprocessing. The fields are part of that format.

use serde::{Deserialize, Serialize};

use super::stored::{flat, lists};
use crate::cnf::{Lit, Var};
use crate::compiled::{Factors, Written};
use crate::engine::components::{Hard, Part};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredParts(Vec<StoredPart>);

#[derive(Serialize, Deserialize)]
struct StoredPart {
    /// Each ends in 0.
    clauses: Vec<i32>,
    /// The first so many variables tell solutions apart.
    shown: usize,
    /// A literal of each variable, which together are a solution.
    model: Vec<Lit>,
    /// The variables that have weights, each with those of false and of true.
    weights: Vec<(Lit, [String; 2])>,
    /// Advice for the tree decomposition.
    order: Vec<u32>,
}

impl StoredParts {
    pub(super) fn new<'p, M: Written>(parts: impl Iterator<Item = &'p Hard<M::Value>>, measure: &M) -> Self
    where
        M::Value: 'p,
    {
        let store = |Hard { part, order }: &Hard<M::Value>| {
            let weight = |lit: Lit| Some(measure.write(part.factors.of_lit(lit)?));
            let weights = |var: Var| Some((var.lit(true), [weight(var.lit(false))?, weight(var.lit(true))?]));
            StoredPart {
                clauses: flat(&part.clauses),
                shown: part.shown,
                model: Var::below(part.variables()).map(|var| var.lit(part.model[var.index()])).collect(),
                weights: Var::below(part.shown).filter_map(weights).collect(),
                order: order.clone(),
            }
        };
        Self(parts.map(store).collect())
    }

    /// Drops the first so many.
    pub(super) fn skip(&mut self, parts: usize) {
        self.0.drain(..parts.min(self.0.len()));
    }

    /// `None` if they make no sense.
    pub(super) fn read<M: Written>(&self, measure: &M) -> Option<Vec<Hard<M::Value>>> {
        let read = |StoredPart { clauses, shown, model, weights, order }: &StoredPart| {
            let mut factors = Factors::default();
            for (lit, [low, high]) in weights {
                let var = Some(lit.var()).filter(|var| var.index() < model.len().min(*shown))?;
                factors.set(measure, var, [measure.read(low)?, measure.read(high)?]);
            }
            let model = model.iter().map(|lit| lit.value()).collect();
            let part = Part { clauses: lists(clauses), shown: *shown, model, factors };
            part.is_sound().then(|| Hard { part, order: order.clone() })
        };
        self.0.iter().map(read).collect()
    }
}
