//! Reads the file of a named problem, and warns of what the file says but the problem does not take.

use super::Scanner;
use super::cover::{CoverFile, CoverFormat, read_cover};
use super::graph::{GraphFile, GraphFormat, read_graph};
use super::sudoku::read_puzzles;
use crate::error::{ParseError, Result};
use crate::problems::{GraphProblem, Problem};

pub(crate) fn graph(
    text: &mut Scanner<'_>,
    format: Option<GraphFormat>,
    wanted: GraphProblem,
) -> Result<(Problem, Vec<ParseError>)> {
    let GraphFile { graph, repeated, vertex_weight } = read_graph(text, format)?;
    let name = wanted.name();
    if let Some(line) = repeated.filter(|_| wanted == GraphProblem::Euler) {
        text.remark(line, "this edge is listed again, and is taken once");
    }
    if let Some(line) = vertex_weight.filter(|_| wanted.counts_vertices()) {
        text.remark(line, format!("the vertices have weights, and {name} ignores them: it counts vertices"));
    }
    let mut warnings = text.take_warnings();
    if graph.directed && wanted.ignores_directions() {
        warnings.push(text.error_at(1, format!("the graph is directed, and {name} ignores directions")));
    }
    Ok((wanted.on(graph), warnings))
}

pub(crate) fn cover(text: &mut Scanner<'_>, format: Option<CoverFormat>) -> Result<(Problem, Vec<ParseError>)> {
    let CoverFile { table, places, doubts } = read_cover(text, format)?;
    let mut warnings = [text.take_warnings(), doubts].concat();
    let bare: Vec<&(u64, String)> =
        table.rows.iter().zip(&places).filter(|(row, _)| row.is_empty()).map(|(_, place)| place).collect();
    if let Some((line, name)) = bare.first() {
        let more = if bare.len() > 1 { format!(", nor {} more", bare.len() - 1) } else { String::new() };
        warnings.push(text.error_at(*line, format!("no column covers row {name}{more}")));
    }
    Ok((Problem::Cover(table), warnings))
}

pub(crate) struct Sudokus {
    pub(crate) puzzles: Vec<Problem>,
    /// Whether the file has each puzzle in one line.
    pub(crate) one_line: bool,
    pub(crate) warnings: Vec<ParseError>,
}

pub(crate) fn sudokus(text: &mut Scanner<'_>) -> Result<Sudokus> {
    let file = read_puzzles(text)?;
    Ok(Sudokus {
        warnings: file
            .puzzles
            .iter()
            .filter_map(|(line, puzzle)| Some(text.error_at(*line, puzzle.clash()?)))
            .collect(),
        puzzles: file.puzzles.into_iter().map(|(_, puzzle)| Problem::Sudoku(puzzle)).collect(),
        one_line: file.one_line,
    })
}
