//! A problem's solution as one row of a table. All solutions of a problem have the same columns.

use super::flatzinc::solution;
use super::view_text::numbering;
use crate::flatzinc::element_names;
use crate::problems::{Marks, View};

pub(crate) fn headings(view: &View<'_>) -> Vec<String> {
    let squares = |count: usize, columns: usize| {
        (0..count).map(|at| format!("r{}c{}", at / columns + 1, at % columns + 1)).collect()
    };
    let numbered = |word: &str, count: usize| (1..=count).map(|number| format!("{word}{number}")).collect();
    match view {
        View::Board { rows, columns, .. } | View::Tour { rows, columns, .. } => squares(rows * columns, *columns),
        View::Grid { columns, numbers, .. } => squares(numbers.len(), *columns),
        View::Graph(_, Marks::Walk { vertices, .. }) => numbered("step", vertices.len()),
        View::Graph(graph, _) => graph.names.clone(),
        View::Sequence(numbers) => numbered("x", numbers.len()),
        View::Assignment(values) => numbered("x", values.len()),
        View::Cover(table, _) if table.names.is_empty() => numbered("x", table.costs.len()),
        View::Cover(table, _) => table.names.clone(),
        View::Schedule(weeks) => {
            let games = |(week, number): (&Vec<[i64; 2]>, usize)| numbered(&format!("week{number}period"), week.len());
            weeks.iter().zip(1..).flat_map::<Vec<String>, _>(games).collect()
        }
        View::Outputs(outputs, _) => element_names(outputs),
        View::Values(pairs) => pairs.iter().map(|(name, _)| name.clone()).collect(),
    }
}

pub(crate) fn cells(view: &View<'_>) -> Vec<String> {
    let members = |count: usize, chosen: &[usize]| {
        (0..count).map(|at| u8::from(chosen.binary_search(&at).is_ok()).to_string()).collect()
    };
    match view {
        View::Board { rows, columns, pieces } => {
            let mut cells = vec![".".to_owned(); rows * columns];
            for &(row, column, piece) in pieces {
                cells[row * columns + column] = ["Q", "P", "B"][piece as usize].into();
            }
            cells
        }
        View::Tour { squares, .. } => numbering(squares).iter().map(usize::to_string).collect(),
        View::Grid { numbers, .. } | View::Sequence(numbers) | View::Graph(_, Marks::Colors(numbers)) => {
            numbers.iter().map(i64::to_string).collect()
        }
        View::Graph(graph, Marks::Walk { vertices, .. }) => {
            vertices.iter().map(|&vertex| graph.names[vertex].clone()).collect()
        }
        View::Graph(graph, Marks::Chosen(chosen)) => members(graph.len(), chosen),
        View::Assignment(values) => values.iter().map(|&value| u8::from(value).to_string()).collect(),
        View::Cover(table, chosen) => members(table.costs.len(), chosen),
        View::Schedule(weeks) => weeks.iter().flatten().map(|[home, away]| format!("{home}v{away}")).collect(),
        View::Outputs(_, values) => solution::element_texts(values),
        View::Values(pairs) => pairs.iter().map(|(_, value)| value.to_string()).collect(),
    }
}
