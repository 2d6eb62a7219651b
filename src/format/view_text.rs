//! Prints a problem's solution for people, and as JSON.

use serde_json::{Value, json};

use super::flatzinc::solution;
use crate::problems::{Marks, Piece, Puzzle, View};
use crate::sorting::Arrange;

/// Lines that each end in a newline. With `one_line`, a Sudoku is a single line.
pub(crate) fn text(view: &View<'_>, one_line: bool) -> String {
    match view {
        View::Board { rows, columns, pieces } => {
            let mut text = (". ".repeat(columns - 1) + ".\n").repeat(*rows).into_bytes();
            pieces.iter().for_each(|&(row, column, piece)| text[2 * (row * columns + column)] = b"QPB"[piece as usize]);
            String::from_utf8(text).unwrap_or_default()
        }
        View::Grid { numbers, puzzle: Some(puzzle), .. } if one_line && puzzle.size <= 9 => {
            numbers.iter().map(|&number| char::from(b'0' + number as u8)).chain(['\n']).collect()
        }
        View::Grid { numbers, puzzle: Some(puzzle), .. } if one_line => {
            numbers.iter().map(|&number| puzzle.symbol(number)).collect::<Vec<_>>().join(if puzzle.symbols.is_empty() {
                " "
            } else {
                ""
            }) + "\n"
        }
        View::Grid { columns, numbers, puzzle: Some(puzzle) } => {
            let height = Puzzle::box_height(*columns).unwrap_or(1);
            grid(
                numbers.iter().map(|&number| puzzle.symbol(number)).collect(),
                *columns,
                Some((height, columns / height)),
            )
        }
        View::Grid { columns, numbers, puzzle: None } => {
            grid(numbers.iter().map(i64::to_string).collect(), *columns, None)
        }
        View::Tour { columns, squares, .. } => {
            grid(numbering(squares).iter().map(usize::to_string).collect(), *columns, None)
        }
        View::Graph(graph, Marks::Colors(colors)) => {
            let mut vertices: Vec<usize> = (0..graph.len()).collect();
            vertices.arrange_by_key(|&vertex| colors[vertex]);
            vertices
                .chunk_by(|&a, &b| colors[a] == colors[b])
                .map(|class| format!("colour {}: {}\n", colors[class[0]], names(&graph.names, class, " ")))
                .collect()
        }
        View::Graph(graph, Marks::Chosen(vertices)) => names(&graph.names, vertices, " ") + "\n",
        View::Graph(graph, Marks::Walk { vertices, cycle }) => {
            names(&graph.names, &[vertices, &vertices[..usize::from(*cycle)]].concat(), " -> ") + "\n"
        }
        View::Sequence(numbers) => numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(" ") + "\n",
        View::Assignment(values) => values.iter().map(|&value| if value { '1' } else { '0' }).chain(['\n']).collect(),
        View::Cover(table, chosen) if table.names.is_empty() => {
            chosen.iter().map(|column| (column + 1).to_string()).collect::<Vec<_>>().join(" ") + "\n"
        }
        View::Cover(table, chosen) => names(&table.names, chosen, " ") + "\n",
        View::Outputs(outputs, values) => solution::text(outputs, values),
        View::Values(pairs) => {
            pairs
                .iter()
                .map(|(name, value)| format!("{} = {}", name.escape_debug(), value.to_string().escape_debug()))
                .collect::<Vec<_>>()
                .join(", ")
                + "\n"
        }
        View::Schedule(weeks) => {
            let width = (weeks.len() + 1).to_string().len();
            let games = |week: &[[i64; 2]]| {
                week.iter().map(|[a, b]| format!("  {a:>width$} v {b:<width$}")).collect::<String>()
            };
            weeks
                .iter()
                .zip(1..)
                .map(|(week, number)| format!("week {number:>width$}:{}\n", games(week).trim_end()))
                .collect()
        }
    }
}

/// For each square, its step from 1.
pub(super) fn numbering(squares: &[usize]) -> Vec<usize> {
    let mut steps = vec![0; squares.len()];
    squares.iter().zip(1..).for_each(|(&square, step)| steps[square] = step);
    steps
}

/// Right-aligned cells, with rules between boxes of this height and width.
fn grid(cells: Vec<String>, columns: usize, boxes: Option<(usize, usize)>) -> String {
    let width = cells.iter().map(String::len).max().unwrap_or(0);
    let (height, across) = boxes.unwrap_or((cells.len().max(1), columns));
    let part = |cells: &[String]| cells.iter().map(|cell| format!("{cell:>width$}")).collect::<Vec<_>>().join(" ");
    let row = |cells: &[String]| cells.chunks(across).map(part).collect::<Vec<_>>().join(" | ") + "\n";
    let rule = vec!["-".repeat(across * (width + 1) - 1); columns / across].join("-+-") + "\n";
    cells
        .chunks(height * columns)
        .map(|band| band.chunks(columns).map(row).collect::<String>())
        .collect::<Vec<_>>()
        .join(&rule)
}

/// A name with anything but letters, digits and a few marks is quoted, so that it cannot be misread or drive the terminal.
fn names(all: &[String], vertices: &[usize], separator: &str) -> String {
    let is_plain = |name: &str| name.chars().all(|symbol| symbol.is_alphanumeric() || "_-.".contains(symbol));
    let name = |&vertex: &usize| {
        Some(&all[vertex]).filter(|name| is_plain(name)).cloned().unwrap_or_else(|| format!("{:?}", all[vertex]))
    };
    vertices.iter().map(name).collect::<Vec<_>>().join(separator)
}

/// The value of the `solution` field. Positions count from 1.
pub(crate) fn json(view: &View<'_>) -> Value {
    match view {
        View::Board { rows, pieces, .. } => {
            let squares = |wanted: Piece| {
                pieces
                    .iter()
                    .filter(move |piece| piece.2 == wanted)
                    .map(|&(row, column, _)| [row + 1, column + 1])
                    .collect::<Vec<_>>()
            };
            match squares(Piece::Queen) {
                queens if queens.is_empty() => json!(squares(Piece::Bishop)),
                queens if queens.len() == *rows => queens.iter().map(|square| square[1]).collect(),
                queens => json!({"queens": queens, "pawns": squares(Piece::Pawn)}),
            }
        }
        View::Grid { columns, numbers, .. } => numbers.chunks(*columns).collect(),
        View::Tour { columns, squares, .. } => numbering(squares).chunks(*columns).collect(),
        View::Graph(_, Marks::Colors(numbers)) | View::Sequence(numbers) => json!(numbers),
        View::Graph(graph, Marks::Chosen(vertices) | Marks::Walk { vertices, .. }) => {
            let is_number = |name: &String| name.parse::<u32>().is_ok_and(|number| number.to_string() == *name);
            let numbered = graph.names.iter().all(is_number);
            let name = |name: &String| {
                name.parse::<u32>().ok().filter(|_| numbered).map_or_else(|| json!(name), |number| json!(number))
            };
            vertices.iter().map(|&vertex| name(&graph.names[vertex])).collect()
        }
        View::Assignment(values) => {
            values.iter().zip(1..).map(|(&value, number): (_, i64)| if value { number } else { -number }).collect()
        }
        View::Cover(_, chosen) => chosen.iter().map(|column| column + 1).collect(),
        View::Outputs(outputs, values) => solution::json(outputs, values),
        View::Values(pairs) => Value::Object(pairs.iter().map(|(name, value)| (name.clone(), json!(value))).collect()),
        View::Schedule(weeks) => json!(weeks),
    }
}
