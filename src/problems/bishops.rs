//! The fewest bishops that cover a board, or the most that leave each other alone: a dominating or an
//! independent set of the graph of their moves.

use super::{Built, Graph, Piece, View, vertex_sets};

pub(super) fn build<'a>(rows: usize, columns: usize, most: bool) -> Built<'a> {
    let moves: Vec<(isize, isize)> = (1..rows as isize).flat_map(|step| [(step, step), (step, -step)]).collect();
    let graph = Graph::of_moves(rows, columns, &moves);
    let (model, chosen) =
        vertex_sets::model(&graph, if most { vertex_sets::independent } else { vertex_sets::dominating });
    let squares = chosen.clone();
    let view = move |solution: &_| {
        let pieces = vertex_sets::members(&chosen, solution)
            .map(|square| (square / columns, square % columns, Piece::Bishop))
            .collect();
        View::Board { rows, columns, pieces }
    };
    Built { measure: "bishops", ..Built::new(model, view) }.consisting_of(squares, graph.names)
}
