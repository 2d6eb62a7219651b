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
use crate::search::Method;

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings {
    pub(crate) order: Order,
    pub(crate) simd: Simd,
    /// The most bytes that tables may take, if there is a limit.
    pub(crate) room: Option<u64>,
}

/// Does phase 1, in the dense form if its table is small enough.
pub(crate) fn prepare(formula: &Reduced, settings: Settings) -> Box<dyn Method> {
    if formula.leading.is_empty() {
        prepare_flat(formula, settings)
    } else {
        Box::new(staged::Staged { formula: formula.clone(), settings })
    }
}

fn prepare_flat(formula: &Reduced, settings: Settings) -> Box<dyn Method> {
    let rules = Rules::new(formula, settings.order);
    dense::prepare(&rules, settings).unwrap_or_else(|| Box::new(sparse::Sparse::new(rules)))
}

/// Does phase 1 only if the dense form fits.
pub(crate) fn prepare_dense(formula: &Reduced, settings: Settings) -> Option<Box<dyn Method>> {
    dense::may_fit(formula.variables())
        .then(|| dense::prepare(&Rules::new(formula, settings.order), settings))
        .flatten()
}
