//! Intersects an orthogonal list with a clause's own orthogonal list of solutions.
//!
//! The clause's list is `l1`, `¬l1 l2`, `¬l1 ¬l2 l3`, ...: only its first column has no dash. The
//! literals are ranked by the dashes that the other list has in their columns, fewest first, so
//! that the fewest rows are cut.

use super::Batch;
use crate::cnf::Lit;

/// Moves rows from `input` to `output` until that has `most`.
pub(super) fn apply(clause: &[Lit], input: &mut Batch, output: &mut Batch, most: usize) {
    let dashes = |&lit: &Lit| input.rows().filter(|cube| lit.is_live_in(cube) & (!lit).is_live_in(cube)).count();
    let mut ranked = clause.to_vec();
    ranked.sort_by_cached_key(dashes);
    while output.len() < most && input.len() > 0 {
        input.carve_last(&ranked, output, most);
    }
}
