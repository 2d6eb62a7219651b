//! Subtracts a clause's one falsifying cube from an orthogonal list.
//!
//! A row disjoint from the cube stays whole. Any other row splits into one row per variable that
//! the cube fixes and the row leaves free, so the list stays orthogonal.

use super::Batch;
use crate::cnf::Lit;

/// Moves rows from `input` to `output` until that has `most`, which must exceed the rows of `input`.
pub(super) fn apply(clause: &[Lit], input: &mut Batch, output: &mut Batch, most: usize) {
    input.move_satisfying(clause, output);
    while output.len() < most && input.len() > 0 {
        input.carve_last(clause, output, most);
    }
}
