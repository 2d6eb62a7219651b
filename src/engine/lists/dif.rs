//! Subtracts a clause's one falsifying cube from an orthogonal list.
//!
//! A row disjoint from the cube stays whole. Any other row splits into one row per variable that
//! the cube fixes and the row leaves free, so the list stays orthogonal.

use super::Batch;
use crate::cnf::Lit;

/// Moves rows from `input` to `output` until that has `most`. Returns the share that was removed.
pub(super) fn apply(clause: &[Lit], input: &mut Batch, output: &mut Batch, most: usize) -> f64 {
    let mut removed = 0.0;
    while output.len() < most
        && let Some((cube, share)) = input.last()
    {
        if clause.iter().fold(false, |holds, lit| holds | lit.holds_in(cube)) {
            output.push(cube, share);
            input.pop();
        } else {
            removed += input.carve_last(clause, output, most);
        }
    }
    removed
}
