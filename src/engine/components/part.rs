//! A connected formula that has a solution, with the order in which the search should cut it apart.

use crate::cnf::{Jagged, Lit, Reduced, Var};
use crate::error::StopReason;
use crate::preprocess::{Graph, LongClauses, TreeDecomposition};
use crate::search::Budget;

/// Steps that the tree decomposition may take for each literal, and on top of those. What is left then is one bag.
const STEPS_PER_LITERAL: usize = 200;
const MIN_STEPS: usize = 20_000_000;
/// A wider bag is of no use. One true literal undoes a longer clause, so that is left out.
const MAX_NEIGHBOURS: usize = 160;
/// As in sharpSAT-TD, the tree outweighs the other scores the more, the narrower it is for its size: by this factor, and
/// at most by the second.
const TREE_WEIGHT: f64 = 400.0;
const MAX_TREE_WEIGHT: f64 = 1e7;

pub(super) struct Part {
    pub(super) clauses: Jagged<Lit>,
    /// For each variable, that of the formula that is being counted.
    pub(super) originals: Vec<Var>,
    pub(super) shown: usize,
    /// A solution.
    pub(super) model: Vec<bool>,
    /// What the tree decomposition adds to each variable's score: most near its centre.
    pub(super) priorities: Vec<f64>,
    /// The size of its largest bag, and the most bags between a variable and its centre.
    pub(super) width: usize,
    pub(super) radius: usize,
}

impl Part {
    pub(super) fn new(formula: Reduced, model: Vec<bool>, budget: &Budget) -> Result<Self, StopReason> {
        let (variables, size) = (formula.variables(), formula.size());
        let Reduced { clauses, originals, shown, .. } = formula;
        let mut part =
            Self { clauses, originals, shown, model, priorities: vec![0.0; variables], width: variables, radius: 0 };
        debug_assert!(
            part.clauses.iter().all(|clause| clause.iter().any(|lit| part.model[lit.var().index()] == lit.value())),
            "a part's model is none"
        );
        let long = LongClauses::LeftOut(MAX_NEIGHBOURS);
        if let Some(graph) = Graph::new(variables, &part.clauses, long, usize::MAX, budget)? {
            let tree = TreeDecomposition::by_least_fill(
                graph,
                MAX_NEIGHBOURS + 1,
                STEPS_PER_LITERAL * size + MIN_STEPS,
                budget,
            )?;
            let depths = tree.depths();
            part.radius = depths.iter().copied().max().unwrap_or(0);
            let deepest = part.radius.max(1) as f64;
            part.width = tree.width();
            let narrowness = (variables as f64 / part.width as f64).exp();
            let weight = (TREE_WEIGHT * narrowness / variables as f64).min(MAX_TREE_WEIGHT);
            part.priorities = depths.into_iter().map(|depth| weight * (1.0 - depth as f64 / deepest)).collect();
        }
        Ok(part)
    }

    pub(super) fn variables(&self) -> usize {
        self.originals.len()
    }
}
