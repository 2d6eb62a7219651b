//! A solution in a problem's own terms, ready to be printed or drawn. Positions count from 0.

use super::{CoverTable, Graph, Puzzle};
use crate::flatzinc::{Output, Value};
use crate::model::Label;

pub(crate) enum View<'a> {
    /// The pieces are sorted by row and column.
    Board {
        rows: usize,
        columns: usize,
        pieces: Vec<(usize, usize, Piece)>,
    },
    /// Numbers row by row. A Sudoku also has its puzzle.
    Grid {
        columns: usize,
        numbers: Vec<i64>,
        puzzle: Option<&'a Puzzle>,
    },
    /// The squares, numbered row by row, in the order in which they are visited.
    Tour {
        rows: usize,
        columns: usize,
        squares: Vec<usize>,
        closed: bool,
    },
    Graph(&'a Graph, Marks),
    Sequence(Vec<i64>),
    /// The value of each variable of a formula.
    Assignment(Vec<bool>),
    /// The chosen columns, in rising order.
    Cover(&'a CoverTable, Vec<usize>),
    /// For each week and period, the two teams, counted from 1.
    Schedule(Vec<Vec<[i64; 2]>>),
    /// A FlatZinc program's outputs, and their values one after another.
    Outputs(&'a [Output], Vec<Value>),
    /// What a projection leaves of a solution: names and their values.
    Values(Vec<(String, Label)>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Piece {
    Queen,
    Pawn,
    Bishop,
}

/// What a solution does to a graph.
pub(crate) enum Marks {
    /// For each vertex, its colour from 1.
    Colors(Vec<i64>),
    /// Vertices, in rising order.
    Chosen(Vec<usize>),
    /// Vertices in the order of a walk. A cycle does not repeat its first.
    Walk { vertices: Vec<usize>, cycle: bool },
}

impl View<'_> {
    /// Whether its text is always a single line.
    pub(crate) fn is_one_line(&self) -> bool {
        matches!(
            self,
            Self::Sequence(_)
                | Self::Assignment(_)
                | Self::Values(_)
                | Self::Cover(..)
                | Self::Graph(_, Marks::Chosen(_) | Marks::Walk { .. })
        )
    }
}
