//! The forms of a covering table, and what reading one of them gives.

use crate::error::ParseError;
use crate::problems::CoverTable;

#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CoverFormat {
    /// OR-Library: rows, columns, each column's cost, then each row's length and columns.
    OrLibrary,
    /// OR-Library's rail files: rows, columns, then each column's cost, length and rows.
    Rail,
    /// Columns, rows, then three columns for each row.
    Steiner,
    /// A 0 or 1 for each row and column, perhaps with names and costs.
    Matrix,
    /// DIMACS CNF with only positive literals.
    Cnf,
}

impl CoverFormat {
    /// As `--cover-format` spells it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::OrLibrary => "or-library",
            Self::Rail => "rail",
            Self::Steiner => "steiner",
            Self::Matrix => "matrix",
            Self::Cnf => "cnf",
        }
    }
}

#[derive(Default)]
pub(crate) struct CoverFile {
    pub(crate) table: CoverTable,
    /// For each row, the line that it is on and its name.
    pub(crate) places: Vec<(u64, String)>,
    pub(crate) doubts: Vec<ParseError>,
}

/// A line of the file.
pub(super) struct Row {
    pub(super) line: u64,
    /// Never none.
    pub(super) fields: Vec<String>,
}
