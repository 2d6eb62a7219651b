//! Knight's tours: Hamiltonian paths and cycles in the graph of the knight's moves.

use std::borrow::Cow;

use super::{Built, Graph, View, hamilton};
use crate::error::Result;

pub(super) fn build<'a>(rows: usize, columns: usize, closed: bool, by_steps: bool) -> Result<Built<'a>> {
    let graph = Graph::of_moves(rows, columns, &[(1, -2), (1, 2), (2, -1), (2, 1)]);
    hamilton::build_with(Cow::Owned(graph), closed, by_steps, move |squares| View::Tour {
        rows,
        columns,
        squares,
        closed,
    })
}
