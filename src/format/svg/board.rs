//! Draws what lies on a grid of squares: pieces, numbers, tours, series and schedules.

use super::{ACCENT, Drawing, INK, UNIT};
use crate::format::view_text::numbering;
use crate::problems::{CoverTable, Piece, Puzzle};

/// Outlines of the queen, the pawn and the bishop, in a square of side 48.
const OUTLINES: [&str; 3] = [
    "M12 41h24v-4h-2l6-22-9 11-2-16-5 15-5-15-2 16-9-11 6 22h-2z",
    "M14 41h20v-3c-5-3-6-8-6-13a7 7 0 1 0-8 0c0 5-1 10-6 13z",
    "M13 41h22v-4h-6l-1-5c8-5 4-15-2-20a3 3 0 1 0-4 0c-6 5-10 15-2 20l-1 5h-6z",
];
const GRID_LINE: &str = "#b6bfc7";

fn centre(square: usize, columns: usize) -> (f64, f64) {
    (((square % columns) as f64 + 0.5) * UNIT, ((square / columns) as f64 + 0.5) * UNIT)
}

fn frame(drawing: &mut Drawing) {
    drawing.rectangle(
        (0.0, 0.0),
        (drawing.width, drawing.height),
        &format!(r#"fill="none" stroke="{INK}" stroke-width="2""#),
    );
}

fn chessboard(rows: usize, columns: usize) -> Drawing {
    let mut drawing = Drawing::new(columns as f64 * UNIT, rows as f64 * UNIT);
    drawing.rectangle((0.0, 0.0), (drawing.width, drawing.height), r##"fill="#f3ead7""##);
    // A dashed line as thick as a row paints its dark squares, so the size grows with the side and not the area.
    for row in 0..rows {
        let (x, y, end) = (((row + 1) % 2) as f64 * UNIT, (row as f64 + 0.5) * UNIT, drawing.width);
        drawing.add(format_args!(
            r##"<path d="M{x} {y}H{end}" stroke="#d3b98d" stroke-width="{UNIT}" stroke-dasharray="{UNIT}"/>"##
        ));
    }
    frame(&mut drawing);
    drawing
}

pub(super) fn pieces(rows: usize, columns: usize, pieces: &[(usize, usize, Piece)]) -> Drawing {
    let mut drawing = chessboard(rows, columns);
    for &(row, column, piece) in pieces {
        let (x, y, color) = (column as f64 * UNIT, row as f64 * UNIT, if piece == Piece::Pawn { ACCENT } else { INK });
        drawing.add(format_args!(
            r#"<path transform="translate({x} {y})" d="{}" fill="{color}"/>"#,
            OUTLINES[piece as usize]
        ));
    }
    drawing
}

pub(super) fn tour(rows: usize, columns: usize, squares: &[usize], closed: bool) -> Drawing {
    let mut drawing = chessboard(rows, columns);
    drawing.path(
        squares.iter().chain(&squares[..usize::from(closed)]).map(|&square| centre(square, columns)),
        INK,
        2.0,
    );
    for (square, step) in numbering(squares).into_iter().enumerate() {
        let (fill, ink) = if step == 1 || step == squares.len() && !closed { (ACCENT, "#fff") } else { ("#fff", INK) };
        drawing.circle(centre(square, columns), 11.0, &format!(r#"fill="{fill}" stroke="{INK}""#));
        drawing.label(centre(square, columns), if step < 100 { 12.0 } else { 9.0 }, ink, &step.to_string());
    }
    drawing
}

/// A grid of cells of this width, with heavier rules around boxes of this height and width.
fn ruled(rows: usize, columns: usize, cell_width: f64, (height, across): (usize, usize)) -> Drawing {
    let mut drawing = Drawing::new(columns as f64 * cell_width, rows as f64 * UNIT);
    for (color, width, down, right) in [(GRID_LINE, 1.0, 1, 1), (INK, 2.0, height, across)] {
        (down..rows)
            .step_by(down)
            .for_each(|row| drawing.path([0.0, drawing.width].map(|x| (x, row as f64 * UNIT)), color, width));
        (right..columns).step_by(right).for_each(|column| {
            drawing.path([0.0, drawing.height].map(|y| (column as f64 * cell_width, y)), color, width)
        });
    }
    frame(&mut drawing);
    drawing
}

/// A Sudoku's clues are dark, and the numbers that were found are coloured.
pub(super) fn numbers(size: usize, numbers: &[i64], puzzle: Option<&Puzzle>) -> Drawing {
    let boxes = puzzle.and(Puzzle::box_height(size)).map_or((size, size), |height| (height, size / height));
    let mut drawing = ruled(size, size, UNIT, boxes);
    for (cell, &number) in numbers.iter().enumerate() {
        let color = if puzzle.is_some_and(|puzzle| puzzle.clues[cell] == 0) { ACCENT } else { INK };
        drawing.label(
            centre(cell, size),
            24.0,
            color,
            &puzzle.map_or_else(|| number.to_string(), |puzzle| puzzle.symbol(number)),
        );
    }
    drawing
}

/// Each number at its own height, joined to the next.
pub(super) fn sequence(numbers: &[i64]) -> Drawing {
    let top = numbers.iter().copied().max().unwrap_or(0);
    let point = |(place, &number): (usize, &i64)| ((place as f64 + 0.5) * UNIT, ((top - number) as f64 + 0.5) * UNIT);
    let mut drawing = ruled(top as usize + 1, numbers.len(), UNIT, (top as usize + 1, numbers.len()));
    drawing.path(numbers.iter().enumerate().map(point), INK, 2.0);
    for entry in numbers.iter().enumerate() {
        drawing.circle(point(entry), 14.0, &format!(r#"fill="{ACCENT}""#));
        drawing.label(point(entry), 14.0, "#fff", &entry.1.to_string());
    }
    drawing
}

/// The table's chosen columns, with a dot in each row that they cover.
pub(super) fn cover(table: &CoverTable, chosen: &[usize]) -> Drawing {
    let (rows, columns) = (table.rows.len() + 1, chosen.len().max(1));
    let mut drawing = ruled(rows, columns, UNIT, (rows, columns));
    for (place, &column) in chosen.iter().enumerate() {
        drawing.label(
            centre(place, columns),
            14.0,
            ACCENT,
            &table.names.get(column).cloned().unwrap_or_else(|| (column + 1).to_string()),
        );
    }
    for (number, row) in table.rows.iter().enumerate() {
        for place in row.iter().filter_map(|column| chosen.binary_search(column).ok()) {
            drawing.circle(centre((number + 1) * columns + place, columns), 9.0, &format!(r#"fill="{INK}""#));
        }
    }
    drawing
}

/// A row for each week, and a column for each period.
pub(super) fn schedule(weeks: &[Vec<[i64; 2]>]) -> Drawing {
    let (rows, columns) = (weeks.len() + 1, weeks[0].len() + 1);
    let mut drawing = ruled(rows, columns, 2.0 * UNIT, (rows, columns));
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))).skip(1) {
        let (color, text) = match (row, column) {
            (0, _) => (ACCENT, format!("period {column}")),
            (_, 0) => (ACCENT, format!("week {row}")),
            _ => (INK, weeks[row - 1][column - 1].map(|team| team.to_string()).join(" v ")),
        };
        drawing.label(((2 * column + 1) as f64 * UNIT, (row as f64 + 0.5) * UNIT), 17.0, color, &text);
    }
    drawing
}
