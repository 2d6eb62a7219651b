//! The two-phase engine.
//!
//! Phase 1 finds what each literal implies through the binary clauses, and takes the longer
//! clauses as requirements. Phase 2 intersects the consequences of one choice after another,
//! always for the requirement with the fewest live choices.
//!
//! Narrow formulas keep consequences as rows of bits (`table`, `dense`); wide ones as lists of
//! indices (`sparse`). A model with arithmetic is searched by its variables' domains (`domains`).
//!
//! Under a projection, rows are split on shown variables only. Once no open clause names a free one,
//! the search goes on in that row just until it has a *witness*: values for the other variables.

mod branch;
mod buckets;
mod dense;
pub(crate) mod domains;
mod lanes;
mod rules;
mod sparse;
mod staged;
mod table;

use rules::Rules;

use super::order::Order;
use crate::cnf::Reduced;
use crate::cube::Simd;
use crate::search::{Budget, Method};

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) order: Order,
    pub(crate) simd: Simd,
    pub(crate) budget: Budget,
}

/// The least memory that phase 1 and one thread take: the clauses and where each literal is, and a few words for each.
pub(crate) fn bytes(formula: &Reduced) -> usize {
    const WORDS_PER_VARIABLE: usize = 8;
    (2 * formula.size() + WORDS_PER_VARIABLE * formula.variables()) * size_of::<u32>()
}

/// Does phase 1, in the dense form if its table is small enough.
pub(crate) fn prepare(formula: &Reduced, settings: &Settings) -> Box<dyn Method> {
    if formula.leading.is_empty() {
        prepare_flat(formula, settings)
    } else {
        Box::new(staged::Staged { formula: formula.clone(), settings: settings.clone() })
    }
}

fn prepare_flat(formula: &Reduced, settings: &Settings) -> Box<dyn Method> {
    let rules = Rules::new(formula, settings.order, &settings.budget);
    dense::prepare(&rules, settings).unwrap_or_else(|| Box::new(sparse::Sparse::new(rules)))
}

/// Does phase 1 only if the dense form fits.
pub(crate) fn prepare_dense(formula: &Reduced, settings: &Settings) -> Option<Box<dyn Method>> {
    dense::may_fit(formula.variables())
        .then(|| dense::prepare(&Rules::new(formula, settings.order, &settings.budget), settings))
        .flatten()
}
