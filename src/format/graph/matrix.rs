//! An adjacency matrix, perhaps with names above it, before it or both.

use hashbrown::HashSet;

use super::header::may_be_indexed;
use super::rows::{Row, titles};
use super::sketch::Sketch;
use crate::format::fields::whole_number;
use crate::format::hints::FirstRow;

/// Up to this many numbers in a row may as well be an edge.
pub(super) const LONGEST_EDGE: usize = 3;
const IF_EDGES: &str = "if each line is one edge, pass --graph-format edges; if not, --graph-format matrix";

/// The weight of an edge, and 0 for none.
pub(super) fn entry(field: &str) -> Option<f64> {
    match field.to_ascii_lowercase().as_str() {
        "" | "-" | "." | "∞" | "false" | "no" => Some(0.0),
        "x" | "true" | "yes" => Some(1.0),
        number => {
            number.replace(',', ".").parse::<f64>().ok().map(|weight| if weight.is_finite() { weight } else { 0.0 })
        }
    }
}

fn has_only_bits(entries: &[Vec<f64>]) -> bool {
    entries.iter().flatten().all(|&weight| weight == 0.0 || weight == 1.0)
}

/// Whether a square of numbers has only 0 and 1, or is symmetric with an empty diagonal.
pub(super) fn looks_like_one(entries: &[Vec<f64>]) -> bool {
    let is_mirrored =
        |(from, row): (usize, &Vec<f64>)| row[from] == 0.0 && (0..from).all(|to| row[to] == entries[to][from]);
    has_only_bits(entries) || entries.len() >= LONGEST_EDGE && entries.iter().enumerate().all(is_mirrored)
}

struct Matrix<'a> {
    rows: &'a [Row],
    entries: Vec<Vec<f64>>,
}

impl<'a> Matrix<'a> {
    /// `None` unless each row has so many entries after its labels. They may be written as one word of bits.
    fn of(rows: &'a [Row], labels: usize, columns: usize) -> Option<Self> {
        let entries = |row: &Row| match row.fields.get(labels..)? {
            [bits] if bits.len() == columns && columns > 1 => {
                bits.chars().map(|bit| bit.to_digit(2).map(f64::from)).collect()
            }
            // A delimiter may end each line.
            fields if fields.len() == columns || fields.len() == columns + 1 && fields[columns].is_empty() => {
                fields[..columns].iter().map(|field| entry(field)).collect()
            }
            _ => None,
        };
        Some(Self { rows, entries: rows.iter().map(entries).collect::<Option<_>>()? }).filter(|_| !rows.is_empty())
    }

    fn add_to(&self, sketch: &mut Sketch, sources: &[String], targets: &[String]) {
        let sources: Vec<usize> =
            sources.iter().zip(self.rows).map(|(name, row)| sketch.vertex(name, row.line)).collect();
        let targets: Vec<usize> = targets.iter().map(|name| sketch.vertex(name, self.rows[0].line)).collect();
        for ((weights, row), from) in self.entries.iter().zip(self.rows).zip(sources) {
            let arcs = weights.iter().zip(&targets).filter(|&(&weight, _)| weight != 0.0);
            sketch.arcs.extend(arcs.map(|(_, &to)| (from, to, row.line)));
        }
        sketch.keeps_order = true;
        sketch.direct_as_matrix();
    }
}

fn are_distinct(names: &[String]) -> bool {
    names.iter().collect::<HashSet<_>>().len() == names.len()
}

/// False if the rows are no matrix. If the user `is_sure` that they are one, it need not look like one.
pub(super) fn read(rows: &[Row], first_row: Option<FirstRow>, is_sure: bool, sketch: &mut Sketch) -> bool {
    let has_title = rows.len() > 2
        && rows[0].fields.len() != rows[1].fields.len()
        && rows[0].fields.iter().all(|field| entry(field).is_none());
    let is_data = first_row == Some(FirstRow::Data);
    let mut starts = if is_data { vec![0] } else { vec![0, titles(rows), usize::from(has_title)] };
    starts.dedup();
    starts.into_iter().filter(|&start| start < rows.len()).any(|start| {
        let named = Named::of(&rows[start..]).filter(|_| !is_data);
        if let Some(named) = named.as_ref().filter(|named| named.shares_names(is_sure)) {
            named.matrix.add_to(sketch, &named.sources, &named.targets);
        } else if !read_by_places(&rows[start..], first_row, is_sure, sketch) {
            let Some(named) = named.filter(|named| is_sure || named.is_bipartite()) else { return false };
            sketch.guess(
                rows[start].line,
                "taking this as a matrix whose rows and columns are different vertices",
                IF_EDGES,
            );
            named.matrix.add_to(sketch, &named.sources, &named.targets);
        }
        true
    })
}

/// A matrix with names above and before it. A column is matched to the row of its name, so it need not be square.
struct Named<'a> {
    matrix: Matrix<'a>,
    /// What stands above the rows' names.
    corner: &'a str,
    sources: Vec<String>,
    targets: Vec<String>,
}

fn is_number(name: &str) -> bool {
    name.parse::<f64>().is_ok()
}

impl<'a> Named<'a> {
    fn of(rows: &'a [Row]) -> Option<Self> {
        let (header, body) = rows.split_first()?;
        let has_corner = header.fields.len() == body.first()?.fields.len();
        let mut targets = header.fields[usize::from(has_corner)..].to_vec();
        targets.pop_if(|name| name.is_empty());
        let matrix = Matrix::of(body, 1, targets.len()).filter(|_| !targets.is_empty())?;
        let sources: Vec<String> = body.iter().map(|row| row.fields[0].clone()).collect();
        let corner = if has_corner { header.field(0) } else { "" };
        (are_distinct(&sources) && are_distinct(&targets)).then_some(Self { matrix, corner, sources, targets })
    }

    fn shares_names(&self, is_sure: bool) -> bool {
        let sources: HashSet<&String> = self.sources.iter().collect();
        let shared = self.targets.iter().filter(|name| sources.contains(name)).count();
        let is_square = shared == self.targets.len() && shared == self.sources.len();
        if !self.targets.iter().any(|name| is_number(name)) {
            shared > 0 && (self.targets.len() > 1 || is_square && self.corner.is_empty())
        } else if self.corner.is_empty() {
            // pandas numbers rows and columns that have no names, whatever they hold.
            is_square && (is_sure || shared > LONGEST_EDGE || looks_like_one(&self.matrix.entries))
        } else {
            // Unless only the corner is a word, these may all be edges.
            shared > 0
                && self.targets.len() > 1
                && !is_number(self.corner)
                && sources.iter().all(|name| is_number(name))
        }
    }

    /// As edges, these rows would all end in 0 or 1.
    fn is_bipartite(&self) -> bool {
        let has_numbers = |names: &[String]| names.iter().any(|name| is_number(name));
        let is_end_name = |name: &String| ["target", "to"].contains(&&*name.to_lowercase());
        has_only_bits(&self.matrix.entries)
            && self.matrix.entries.iter().flatten().any(|&weight| weight != 0.0)
            && has_numbers(&self.sources) == has_numbers(&self.targets)
            && !is_number(self.corner)
            && !self.targets.iter().any(is_end_name)
            && (!self.corner.is_empty() || !has_numbers(&self.targets))
    }
}

fn read_by_places(rows: &[Row], first_row: Option<FirstRow>, is_sure: bool, sketch: &mut Sketch) -> bool {
    let is_allowed =
        |headers: usize| first_row.is_none_or(|first_row| (first_row == FirstRow::Header) == (headers == 1));
    for (headers, labels) in [(0, 0), (1, 0), (1, 1), (0, 1)].into_iter().filter(|&(headers, _)| is_allowed(headers)) {
        let (body, count) = (&rows[headers..], rows.len() - headers);
        let mut header = &rows[0].fields[..];
        header = header.split_last().filter(|(last, _)| last.is_empty()).map_or(header, |(_, names)| names);
        let names_above =
            Some(&header[header.len().saturating_sub(count)..]).filter(|names| headers == 1 && names.len() == count);
        let has_end_names = header.iter().any(|name| ["source", "from"].contains(&&*name.to_lowercase()));
        let fits = headers == 0 || names_above.is_some() && !has_end_names || header == [count.to_string()];
        let Some(matrix) =
            Matrix::of(body, labels, count).filter(|_| fits && (count > 2 || headers + labels == 0 || is_sure))
        else {
            continue;
        };
        let names: Vec<String> = match names_above {
            _ if labels == 1 => body.iter().map(|row| row.fields[0].clone()).collect(),
            Some(names) => names.to_vec(),
            None => (1..=count).map(|vertex| vertex.to_string()).collect(),
        };
        // Repeated names are entries of a matrix that is not square.
        let is_plain = is_sure || looks_like_one(&matrix.entries);
        if !are_distinct(&names) || !is_plain && (count <= LONGEST_EDGE || labels == 0 && may_be_indexed(body)) {
            continue;
        }
        let has_loops = (0..count).any(|vertex| matrix.entries[vertex][vertex] != 0.0);
        if !has_only_bits(&matrix.entries) && (has_loops || count == LONGEST_EDGE && headers + labels == 0) {
            sketch.guess(body[0].line, "taking these rows as a matrix", IF_EDGES);
        } else if headers + labels == 2
            && names_above.is_some()
            && !names.iter().all(|name| whole_number(name).is_some())
        {
            sketch.guess(
                rows[0].line,
                "taking each column as the vertex of the row in its place, though their names differ",
                "if they are other vertices, list the edges",
            );
        }
        matrix.add_to(sketch, &names, &names);
        return true;
    }
    false
}
