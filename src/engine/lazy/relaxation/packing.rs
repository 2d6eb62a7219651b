//! Rows that count the large items of a knapsack: at most one takes over half of the room, at most two over a third.
//!
//! Among several knapsacks, such a row raises the bound only once each has its own. Cuts that are found one by one would
//! stall before that, so these rows are there from the start.

use super::program::{Constraint, Program};
use crate::engine::lazy::trail::Trail;
use crate::model::{INFINITY, finite};

/// The room is cut into up to this many parts.
const MAX_PARTS: i128 = 4;
/// A shorter row says little that propagation does not.
const LEAST_TERMS: usize = 3;

impl Program {
    pub(super) fn packing_rows(&self, row: &Constraint, trail: &Trail) -> Vec<Constraint> {
        let is_weighted = row.terms.len() >= LEAST_TERMS && row.terms.iter().any(|term| term.1.abs() > 1);
        let ends = [(1, row.most), (-1, -row.least)].into_iter().filter(|end| is_weighted && end.1 < INFINITY);
        let tries = ends.flat_map(|end| (2..=MAX_PARTS).map(move |parts| (end, parts)));
        tries.filter_map(|(end, parts)| self.packing_row(row, end, parts, trail)).collect()
    }

    /// From `sign * row ≤ most`. Each term is measured from its least value, in whole parts of just over the room.
    fn packing_row(
        &self,
        row: &Constraint,
        (sign, most): (i64, i64),
        parts: i128,
        trail: &Trail,
    ) -> Option<Constraint> {
        let floor = |&(column, weight): &(u32, i64)| {
            let lower = trail.root(self.columns[column as usize].side.signed_as(sign * weight));
            (lower > -INFINITY).then_some(i128::from(lower))
        };
        let less = |room: i128, term: &(u32, i64)| room.checked_sub(i128::from(term.1.abs()) * floor(term)?);
        let room =
            row.terms.iter().try_fold(most.into(), less).filter(|room| (parts..INFINITY.into()).contains(room))?;
        let (mut terms, mut limit) = (Vec::new(), parts - 1);
        for term in &row.terms {
            let share = (parts * i128::from(term.1.abs()) / (room + 1)).min(parts);
            limit += share * floor(term)?;
            terms.extend((share > 0).then_some((term.0, share as i64 * sign * term.1.signum())));
        }
        let limit = finite(limit).filter(|_| terms.len() >= LEAST_TERMS)?;
        self.constraint(terms, -INFINITY, limit, trail)
    }
}
