//! Knight's tours: Hamiltonian paths and cycles in the graph of the knight's moves.

use super::{Built, Graph, View, hamilton};
use crate::error::Result;

pub(super) fn build<'a>(rows: usize, columns: usize, closed: bool, by_steps: bool) -> Result<Built<'a>> {
    let graph = Graph::of_moves(rows, columns, &[(1, -2), (1, 2), (2, -1), (2, 1)]);
    let (model, route) = hamilton::model(&graph, closed, by_steps)?;
    let variables: Vec<_> = model.variables().collect();
    let built = Built::new(model, move |solution| View::Tour { rows, columns, squares: route(solution), closed });
    Ok(if by_steps { built } else { built.with_elements(move || hamilton::elements(&graph, closed, &variables)) })
}
