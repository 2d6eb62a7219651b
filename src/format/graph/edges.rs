//! A list of edges: two vertices in each row, perhaps with further columns, or one vertex alone.

use hashbrown::HashSet;

use super::header::{self, Layout};
use super::matrix::LONGEST_EDGE;
use super::rows::{Row, is_weight, titles};
use super::sketch::Sketch;
use crate::error::ParseError;
use crate::format::fields::whole_number;
use crate::format::hints::FirstRow;

const IF_DATA: &str = "if it belongs to the graph, pass --first-row data; if not, --first-row header";

pub(super) fn read(
    mut rows: Vec<Row>,
    first_row: Option<FirstRow>,
    is_indexed: Option<bool>,
    sketch: &mut Sketch,
) -> Result<(), ParseError> {
    if rows.is_empty() {
        return Ok(());
    }
    let mut layout = Layout { start: 1, ends: [0, 1], columns: 0 };
    if first_row == Some(FirstRow::Data) || !read_sizes(&rows, first_row, sketch)? {
        layout = header::layout(&rows, first_row, is_indexed, sketch);
    }
    if is_indexed.is_none() && layout.columns > LONGEST_EDGE {
        refuse_damaged_matrix(&rows[layout.start - 1], &rows[layout.start..], sketch)?;
    }
    rows.drain(..layout.start);
    let is_first = layout.start == 0 && first_row.is_none();
    join_undivided(&mut rows, is_first, layout.ends, sketch);
    let [from, to] = layout.ends;
    for row in &rows {
        let further = &row.fields[row.fields.len().min(from.max(to) + 1)..];
        let is_announced = row.fields.len() <= layout.columns;
        if !is_announced
            && (further.iter().skip(1).any(|field| !field.is_empty()) || further.iter().any(|field| !is_weight(field)))
        {
            let cause = format!("expected two vertices and at most a weight, found {} fields", row.fields.len());
            let help =
                "give the columns a header such as `source,target,note`, or name another form with --graph-format";
            return Err(sketch.error(row.line, cause).help(help));
        }
        match (row.field(from), row.field(to)) {
            ("", _) => return Err(sketch.error(row.line, "this edge lacks its first vertex")),
            (alone, "") => _ = sketch.listed_vertex(alone, row.line),
            (from, to) => sketch.listed_edge(from, to, row.line),
        }
    }
    Ok(())
}

/// Such a matrix would pass for edges with further columns.
fn refuse_damaged_matrix(header: &Row, body: &[Row], sketch: &Sketch) -> Result<(), ParseError> {
    let names: HashSet<&str> = header.fields.iter().map(String::as_str).filter(|name| !is_weight(name)).collect();
    let named_rows = |column: usize| body.iter().filter(|row| names.contains(row.field(column))).count();
    if (0..header.fields.len()).all(|column| named_rows(column) < LONGEST_EDGE.max(body.len() / 2)) {
        return Ok(());
    }
    let cause = "this header names vertices, but what follows is no matrix of numbers with a name before each row";
    Err(sketch.error(header.line, cause).help("if each row is an edge, pass --graph-format edges"))
}

/// Reads a first row that gives the number of vertices, and perhaps that of edges. False if it is something else.
fn read_sizes(rows: &[Row], first_row: Option<FirstRow>, sketch: &mut Sketch) -> Result<bool, ParseError> {
    let [first, body @ ..] = rows else { return Ok(false) };
    let sizes: Option<Vec<usize>> =
        first.fields.iter().filter(|field| !field.is_empty()).map(|field| whole_number(field)).collect();
    let (vertices, has_edges) = match sizes.as_deref() {
        Some(&[vertices]) if !body.is_empty() && body.iter().all(|row| !row.field(1).is_empty()) => (vertices, false),
        Some(&[vertices, edges]) if edges == body.len() && edges > 0 => (vertices, true),
        _ => return Ok(false),
    };
    let names: HashSet<&str> =
        body.iter().flat_map(|row| [row.field(0), row.field(1)]).filter(|name| !name.is_empty()).collect();
    // Numbered vertices count from 0 or from 1, and those without edges are not listed.
    let numbers: Option<Vec<usize>> = names.iter().map(|name| whole_number(name)).collect();
    let span =
        numbers.map(|numbers| (numbers.iter().copied().fold(1, usize::min), numbers.into_iter().max().unwrap_or(0)));
    let span = span.filter(|&(lowest, highest)| highest < vertices.saturating_add(lowest));
    if span.is_none() && (names.len() != vertices || first.fields.iter().any(|field| names.contains(&field[..]))) {
        return Ok(false);
    }
    if first_row.is_none() {
        // Only a number that is no vertex shows that the line is hardly an edge.
        if has_edges
            && span.is_some_and(|(_, highest)| body.len() <= highest && (vertices <= highest || vertices > names.len()))
        {
            sketch.guess(
                first.line,
                "taking this line as an edge, though it may give the numbers of vertices and edges",
                IF_DATA,
            );
            return Ok(false);
        }
        let what = if has_edges { "numbers of vertices and edges" } else { "number of vertices" };
        sketch.guess(first.line, format!("taking this line as the {what}"), IF_DATA);
    }
    if let Some((lowest, _)) = span {
        sketch.number_vertices(lowest..vertices.saturating_add(lowest), first.line)?;
    }
    Ok(true)
}

/// In a file with a delimiter, a line without it may be a title, one name of several words, or an edge that was typed otherwise.
fn join_undivided(rows: &mut Vec<Row>, may_have_titles: bool, ends: [usize; 2], sketch: &mut Sketch) {
    let titles = if may_have_titles { titles(rows) } else { 0 };
    if titles == 0 && !rows.iter().any(|row| row.is_undivided && row.fields.len() > 1) {
        return;
    }
    let edges = rows[titles..].iter().filter(|row| !row.is_undivided);
    let known: HashSet<String> = edges.flat_map(|row| ends.map(|column| row.field(column).to_owned())).collect();
    let is_known = |row: &Row| row.fields.iter().take(2).any(|name| !name.is_empty() && known.contains(name));
    let mut doubted = None;
    for row in rows.iter_mut().filter(|row| row.is_undivided && row.fields.len() > 1) {
        let whole = row.fields.join(" ");
        let is_numeric = row.fields.iter().all(|field| is_weight(field));
        if known.contains(&whole) || !is_known(row) && !is_numeric {
            doubted = doubted.or((!known.contains(&whole)).then(|| (row.line, whole.clone())));
            row.fields = vec![whole];
        }
    }
    let is_prose =
        |row: &&Row| !is_known(row) && (row.field(0).contains(' ') || row.field(row.fields.len() - 1).ends_with(':'));
    let skipped = rows[..titles].iter().take_while(is_prose).count();
    let has_colon = |row: &Row| row.field(row.fields.len() - 1).ends_with(':');
    if !rows[..skipped].iter().all(has_colon) {
        sketch.guess(
            rows[0].line,
            "taking this line as a title",
            "if it is one, put `#` before it; if not, pass --first-row data",
        );
    } else if titles > 0 && skipped == 0 && !is_known(&rows[0]) {
        sketch.guess(
            rows[0].line,
            "taking this line as a vertex without edges, though it may be a title",
            "if it is a title, put `#` before it; if not, pass --first-row data",
        );
    }
    rows.drain(..skipped);
    if let Some((line, name)) = doubted.filter(|(line, _)| rows.first().is_some_and(|row| row.line <= *line)) {
        sketch.guess(line, format!("taking {name:?} as one vertex"), "if it is an edge, write it as the others are");
    }
}
