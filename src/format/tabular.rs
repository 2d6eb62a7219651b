//! Lines of CSV for programs, and of aligned columns for people. A user's text stays text in both.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

/// Between two aligned columns.
const GUTTER: usize = 2;
/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// A way to write rows under one header.
pub(crate) enum Tabular {
    Csv,
    /// With each column's width.
    Aligned(Vec<usize>),
}

/// With an apostrophe before what a spreadsheet would take for a formula.
pub(crate) fn inert(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(FORMULA_SIGNS) && text.parse::<i64>().is_err();
    if is_formula { format!("'{text}").into() } else { text.into() }
}

/// Without the apostrophe that `inert` has added.
pub(super) fn without_apostrophe(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_SIGNS)).unwrap_or(text)
}

/// In quotes if it could be taken for two cells or for none, or could drive the terminal.
fn as_one_word(text: &str) -> Cow<'_, str> {
    let is_odd = |symbol: char| symbol.is_whitespace() || symbol.is_control() || "\",;#".contains(symbol);
    if text.is_empty() || text.contains(is_odd) { format!("{text:?}").into() } else { text.into() }
}

impl Tabular {
    /// Columns that are wide enough for these headings, and for any cell that is no wider than one of the `samples`.
    pub(crate) fn aligned(headings: &[String], samples: &[String]) -> Self {
        let width = |text: &String| as_one_word(text).width();
        let least = samples.iter().map(width).max().unwrap_or(0);
        Self::Aligned(headings.iter().map(|heading| width(heading).max(least)).collect())
    }

    /// Columns that are as wide as their widest cell in these rows.
    pub(crate) fn fitted<'a>(rows: impl IntoIterator<Item = &'a Vec<String>>) -> Self {
        let mut widths = Vec::new();
        for row in rows {
            widths.resize(widths.len().max(row.len()), 0);
            widths.iter_mut().zip(row).for_each(|(width, cell)| *width = as_one_word(cell).width().max(*width));
        }
        Self::Aligned(widths)
    }

    pub(crate) fn line(&self, cells: &[String]) -> String {
        let mut line = String::new();
        for (column, cell) in cells.iter().enumerate() {
            match self {
                Self::Csv => {
                    let cell = inert(cell);
                    let needs_quotes = cell.contains([',', ';', '"', '#', '\t', '\r', '\n']);
                    line += if column > 0 { "," } else { "" };
                    line += &if needs_quotes { format!("\"{}\"", cell.replace('"', "\"\"")).into() } else { cell };
                }
                Self::Aligned(widths) => {
                    let cell = as_one_word(cell);
                    let padding = widths.get(column).map_or(0, |width| width.saturating_sub(cell.width()));
                    line += &cell;
                    line.extend(std::iter::repeat_n(' ', if column + 1 < cells.len() { padding + GUTTER } else { 0 }));
                }
            }
        }
        line + "\n"
    }

    /// Turns the symbols from `start` on into a cell each.
    pub(super) fn spread(&self, start: usize, text: &mut Vec<u8>) {
        let symbols = text.split_off(start);
        for (column, &symbol) in symbols.iter().enumerate() {
            match self {
                _ if column == 0 => {}
                Self::Csv => text.push(b','),
                Self::Aligned(widths) => text.resize(text.len() + widths[column - 1].max(1) - 1 + GUTTER, b' '),
            }
            text.push(symbol);
        }
    }
}
