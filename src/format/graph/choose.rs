//! Tells the form of a graph's file.

use super::sketch::{GraphFile, Sketch};
use super::tidy::tidy;
use super::{adjacency, dimacs, dot, edges, gml, links, literal, matrix, numbered, rows, xml};
use crate::error::{ParseError, Result};
use crate::format::Scanner;
use crate::format::fields::{Line, table_lines};
use crate::format::foreign::{Kind, recognize};
use crate::format::hints::FirstRow;

/// The most lines in a file.
const MAX_LINES: usize = 20_000_000;

/// The forms that have no mark of their own.
#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum GraphFormat {
    /// The two ends of an edge in each line, parted by blanks, commas, semicolons or tabs.
    Edges,
    /// The same after a column of row numbers.
    IndexedEdges,
    /// Vertices joined by dashes or arrows: A-B, or A -> B.
    Links,
    /// A vertex and all its neighbours in each line.
    Adjacency,
    /// A row and a column for each vertex.
    Matrix,
    /// Lists and dictionaries, as Python prints them.
    Python,
}

pub(crate) fn read_graph(text: &mut Scanner<'_>, format: Option<GraphFormat>) -> Result<GraphFile> {
    let mut sketch = Sketch::new(text.name());
    let read = fill(&mut sketch, text, format);
    text.finish(read)?;
    Ok(sketch.finish(format.is_some(), text)?)
}

fn fill(sketch: &mut Sketch, text: &mut Scanner<'_>, format: Option<GraphFormat>) -> Result<(), ParseError> {
    let head = text.head();
    let known = recognize(&head).filter(|_| format.is_none());
    match known.map(|known| (known.kind, known)) {
        Some((Kind::Dot, _)) => return dot::read(&text.rest()?, sketch),
        Some((Kind::Gml, _)) => return gml::read(&text.rest()?, sketch),
        Some((Kind::GraphXml, _)) => return xml::read(&text.rest()?, sketch),
        Some((Kind::Cnf | Kind::Pla | Kind::Aiger | Kind::Other, known)) => return Err(known.refusal(text.name())),
        _ if format.map_or(literal::fits(&head), |format| format == GraphFormat::Python) => {
            return literal::read(&text.rest()?, sketch);
        }
        _ => {}
    }
    let mut lines = table_lines(text, MAX_LINES)?;
    tidy(&mut lines);
    if lines.is_empty() {
        return Err(text.error_at(1, "the file holds no graph"));
    }
    let first_row = text.hints.first_row;
    match (format, known.map(|known| known.kind)) {
        (_, Some(Kind::Pajek)) => numbered::read_pajek(&lines, sketch),
        (_, Some(Kind::MatrixMarket)) => numbered::read_matrix_market(&head, &lines, sketch),
        (None, _) if dimacs::fits(&lines) => dimacs::read(&lines, sketch, text),
        (None, _) if numbered::read_trivial(&head, &lines, sketch) => Ok(()),
        // networkx dates the adjacency lists that it writes, and no other lists.
        (None, _) if head.lines().take(3).any(|line| line.starts_with("# GMT")) => read_adjacency(&lines, sketch),
        (None, _) => read_unmarked(&lines, first_row, sketch),
        (Some(GraphFormat::Links), _) => links::read(&lines, sketch),
        (Some(GraphFormat::Adjacency), _) => read_adjacency(&lines, sketch),
        (Some(GraphFormat::Matrix), _) => matrix::read(&rows::of(&lines), first_row, true, sketch)
            .then_some(())
            .ok_or_else(|| text.error_at(lines[0].0, "these lines are no square matrix of numbers")),
        (Some(format), _) => {
            edges::read(rows::of(&lines), first_row, Some(format == GraphFormat::IndexedEdges), sketch)
        }
    }
}

fn read_adjacency(lines: &[Line], sketch: &mut Sketch) -> Result<(), ParseError> {
    if adjacency::has_colons(lines, sketch) {
        return adjacency::read_with_colons(lines, sketch);
    } else if !adjacency::read_counted(lines, sketch) {
        adjacency::read_plain(lines, sketch);
    }
    Ok(())
}

/// The forms are tried from the most particular to the plain list of edges.
fn read_unmarked(lines: &[Line], first_row: Option<FirstRow>, sketch: &mut Sketch) -> Result<(), ParseError> {
    if adjacency::has_colons(lines, sketch) {
        return adjacency::read_with_colons(lines, sketch);
    }
    let rows = rows::of(lines);
    if adjacency::read_counted(lines, sketch)
        || !adjacency::is_symmetric(&rows) && matrix::read(&rows, first_row, false, sketch)
    {
        Ok(())
    } else if links::fit(lines, sketch) {
        links::read(lines, sketch)
    } else if first_row != Some(FirstRow::Header) && adjacency::is_likely(&rows, lines, sketch) {
        adjacency::read_plain(lines, sketch);
        Ok(())
    } else {
        edges::read(rows, first_row, None, sketch)
    }
}
