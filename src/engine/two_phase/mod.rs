//! The two-phase engine.
//!
//! Phase 1 finds what each literal implies through the binary clauses, and takes the longer
//! clauses as requirements. Phase 2 intersects the consequences of one choice after another,
//! always for the requirement with the fewest live choices.
//!
//! Narrow formulas keep consequences as rows of bits (`table`, `dense`); wide ones as lists of
//! indices (`sparse`).

mod branch;
mod buckets;
mod dense;
mod lanes;
mod rules;
mod sparse;
mod table;

use rules::Rules;

use super::order::Order;
use crate::cnf::Reduced;
use crate::cube::Simd;
use crate::search::{Limits, Method};

/// Does phase 1, in the dense form if its table is small enough.
pub(crate) fn prepare(formula: &Reduced, order: Order, simd: Simd, limits: &Limits) -> Box<dyn Method> {
    let rules = Rules::new(formula, order);
    dense::prepare(&rules, simd, limits).unwrap_or_else(|| Box::new(sparse::Sparse::new(rules)))
}

/// Does phase 1 only if the dense form fits.
pub(crate) fn prepare_dense(formula: &Reduced, order: Order, simd: Simd, limits: &Limits) -> Option<Box<dyn Method>> {
    dense::may_fit(formula.variables()).then(|| dense::prepare(&Rules::new(formula, order), simd, limits)).flatten()
}
