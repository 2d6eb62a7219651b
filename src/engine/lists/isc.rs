//! Intersects an orthogonal list with a clause's own orthogonal list of solutions.
//!
//! The clause's list is `l1`, `¬l1 l2`, `¬l1 ¬l2 l3`, ...: only its first column has no dash. The
//! literals are ranked by the dashes that the other list has in their columns, fewest first, so
//! that the fewest rows are cut.

use super::Batch;
use crate::cnf::Lit;

/// Moves rows from `input` to `output` until that has `most`. Returns the share that was removed.
pub(super) fn apply(clause: &[Lit], input: &mut Batch, output: &mut Batch, most: usize) -> f64 {
    let dashes = |&lit: &Lit| input.rows().filter(|(cube, _)| lit.is_live_in(cube) & (!lit).is_live_in(cube)).count();
    let mut ranked = clause.to_vec();
    ranked.sort_by_cached_key(dashes);
    let mut removed = 0.0;
    while output.len() < most && input.len() > 0 {
        removed += input.carve_last(&ranked, output, most);
    }
    removed
}
