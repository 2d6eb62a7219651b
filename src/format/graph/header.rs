//! Finds the header of a list of edges, and the two columns that hold their ends.

use hashbrown::HashSet;

use super::rows::{Row, is_weight, titles};
use super::sketch::Sketch;
use crate::format::fields::{MAX_TITLE_LINES, counts_up, names_an_index, whole_number};
use crate::format::hints::FirstRow;

/// What headers call an edge's two ends, once `id`, `node` and the like are taken away.
const FROM_NAMES: [&str; 10] = ["source", "from", "src", "origin", "parent", "start", "tail", "u", "1", "a"];
const TO_NAMES: [&str; 12] =
    ["target", "to", "dst", "dest", "destination", "child", "end", "head", "v", "2", "b", "tgt"];
const FILLERS: [&str; 5] = ["node", "vertex", "name", "label", "id"];

const IF_EDGE: &str = "if it is an edge, pass --first-row data; if not, --first-row header";

pub(super) struct Layout {
    /// The first row of edges.
    pub(super) start: usize,
    pub(super) ends: [usize; 2],
    /// How many columns a header has announced.
    pub(super) columns: usize,
}

/// A row that may be a header, and the rows under it.
struct Candidate<'a> {
    row: &'a Row,
    body: &'a [Row],
}

/// `is_indexed` says whether the first column numbers the rows, if the user has said so.
pub(super) fn layout(
    rows: &[Row],
    first_row: Option<FirstRow>,
    is_indexed: Option<bool>,
    sketch: &mut Sketch,
) -> Layout {
    let candidate = |at: usize| Candidate { row: &rows[at], body: &rows[at + 1..] };
    let is_searched = first_row != Some(FirstRow::Data);
    let titles = if is_searched { titles(rows) } else { 0 };
    let mut candidates = (0..MAX_TITLE_LINES.min(rows.len() - 1)).take_while(|_| is_searched);
    let named = candidates.find_map(|at| Some((at, candidate(at).named_ends(at == titles, first_row, sketch)?)));
    let header = match (named, first_row) {
        (Some((at, _)), _) => Some(at),
        // Under a title, a row that joins the graph's vertices is an edge.
        (None, Some(FirstRow::Header)) if titles > 0 && candidate(titles).is_vertex(rows[titles].field(0), [0, 1]) => {
            return Layout { start: titles, ends: [0, 1], columns: 0 };
        }
        (None, Some(FirstRow::Header)) => Some(titles),
        (None, _) => Some(titles).filter(|&at| is_searched && candidate(at).is_header(sketch)),
    };
    let named_ends = named.map(|(_, ends)| ends);
    match header {
        Some(at) => candidate(at).layout(at + 1, named_ends, is_indexed, sketch),
        None if is_indexed.is_none() && has_ends_outside(&rows[titles..]) => {
            let help = "if that is right, begin the file with the header `source relation target`";
            sketch.guess(rows[titles].line, "taking the first and the third field of each line as an edge", help);
            Layout { start: 0, ends: [0, 2], columns: 0 }
        }
        None => {
            let index = usize::from(is_indexed.unwrap_or_else(|| looks_indexed(&rows[titles..], false, sketch)));
            Layout { start: 0, ends: [index, index + 1], columns: 0 }
        }
    }
}

/// Whether the rows are like `A knows B` or `A 5 B`: what is in the middle is never a vertex.
pub(super) fn has_ends_outside(rows: &[Row]) -> bool {
    if rows.len() < 2 || rows.iter().any(|row| row.fields.len() != 3) || may_be_indexed(rows) {
        return false;
    }
    let [first, middle, last] =
        [0, 1, 2].map(|column| rows.iter().map(|row| row.field(column)).collect::<HashSet<_>>());
    let has_words = |names: &HashSet<&str>| names.iter().any(|name| !is_weight(name));
    let is_joined = !first.is_disjoint(&last) || middle.len() == 1;
    is_joined
        && middle.is_disjoint(&first)
        && middle.is_disjoint(&last)
        && (has_words(&last) || has_words(&middle) && !has_words(&first) && middle.len() == 1)
}

/// Whether the first column counts the rows.
pub(super) fn may_be_indexed(body: &[Row]) -> bool {
    let is_wide = |row: &Row| row.fields.len() > 2 && row.fields.len() == body[0].fields.len();
    body.len() > 1 && body.iter().all(is_wide) && counts_up(body.iter().map(|row| row.field(0)))
}

/// Whether it does, and the next two columns look more like the ends of edges than the first two. A header that
/// `lacks_a_name` is how a data frame is printed.
fn looks_indexed(body: &[Row], lacks_a_name: bool, sketch: &mut Sketch) -> bool {
    if !may_be_indexed(body) {
        return false;
    }
    let shared = |from: usize, to: usize| {
        let [sources, targets] =
            [from, to].map(|column| body.iter().map(|row| row.field(column)).collect::<HashSet<_>>());
        sources.intersection(&targets).count()
    };
    let has_loop = |from: usize, to: usize| body.iter().any(|row| row.field(from) == row.field(to));
    let is_whole = |column: usize| body.iter().all(|row| whole_number(row.field(column)).is_some());
    let may_be_ends = is_whole(1) && is_whole(2) && !has_loop(1, 2);
    let is_indexed = body.iter().any(|row| !is_weight(row.field(2)) || !row.field(3).is_empty())
        || may_be_ends && (has_loop(0, 1) || shared(1, 2) > shared(0, 1))
        || may_be_ends && body[0].field(0) == "0" && (lacks_a_name || shared(0, 1) == 0);
    let help = "if it holds vertices, pass --graph-format edges; if not, --graph-format indexed-edges";
    if is_indexed {
        sketch.guess(body[0].line, "taking the first column as the numbers of the rows", help);
    } else if may_be_ends && body[0].has_commas && body[0].field(0) == "0" {
        sketch.guess(body[0].line, "taking the first column as vertices, though it may number the rows", help);
    }
    is_indexed
}

impl Candidate<'_> {
    /// For a header. The edges begin at `start`.
    fn layout(&self, start: usize, named: Option<[usize; 2]>, is_indexed: Option<bool>, sketch: &mut Sketch) -> Layout {
        let Self { row: header, body } = *self;
        let lacks_a_name = body.iter().all(|row| row.fields.len() == header.fields.len() + 1);
        if let Some(ends) = named.filter(|_| !lacks_a_name) {
            return Layout { start, ends, columns: header.fields.len() };
        }
        let names_index = header.fields.len() > 2 && names_an_index(header.field(0));
        let index = usize::from(is_indexed.unwrap_or_else(|| names_index || looks_indexed(body, lacks_a_name, sketch)));
        let ends = named.unwrap_or([0, 1]).map(|column| column + index);
        let unnamed = if lacks_a_name { index } else { 0 };
        let columns = header.fields.len() + unnamed;
        let has_text = |column: usize| body.iter().any(|row| !is_weight(row.field(column)));
        if named.is_none() && is_indexed.is_none() && (ends[1] + 1..columns).any(has_text) {
            let [from, to] = ends.map(|column| header.field(column - unnamed));
            let cause = format!("taking the columns {from:?} and {to:?} as the ends of the edges");
            sketch.guess(header.line, cause, "call the right two `source` and `target`");
        }
        Layout { start, ends, columns }
    }

    /// Whether a later row has this name in one of the columns.
    fn is_vertex(&self, name: &str, columns: [usize; 2]) -> bool {
        self.body.iter().any(|row| columns.iter().any(|&column| row.field(column) == name))
    }

    /// The columns that it calls source and target, or the like.
    fn named_ends(&self, is_first: bool, first_row: Option<FirstRow>, sketch: &mut Sketch) -> Option<[usize; 2]> {
        let is_called = |field: &String, names: &[&str]| {
            let letters: String = field.to_lowercase().chars().filter(|symbol| symbol.is_alphanumeric()).collect();
            let stem = FILLERS.iter().fold(letters.clone(), |stem, filler| stem.replace(filler, ""));
            names.contains(&&stem[..]) && (letters.len() > 1 || is_first && ["u", "v"].contains(&&stem[..]))
        };
        let column = |names: &[&str]| self.row.fields.iter().position(|field| is_called(field, names));
        let ends = [column(&FROM_NAMES)?, column(&TO_NAMES)?];
        let names = ends.map(|column| self.row.field(column));
        let is_used = names.map(|name| self.is_vertex(name, ends));
        let is_usual = [["source", "target"], ["from", "to"]]
            .contains(&names.map(str::to_lowercase).each_ref().map(String::as_str));
        // Other vertices that are named in the same way make it an edge.
        let is_alike = |row: &Row| {
            stem(row.field(ends[0])) == stem(names[0]) || names[0].len() == 1 && is_letter(row.field(ends[0]))
        };
        if first_row.is_none() && (is_used != [false; 2] || self.body.iter().any(is_alike)) {
            if !is_usual || is_used == [true; 2] {
                return None;
            }
            sketch.guess(self.row.line, "taking this row as a header", IF_EDGE);
        }
        // Books differ on whether an arc runs from its head or to it, so there the order of the columns decides.
        Some(if names[0].eq_ignore_ascii_case("tail") { [ends[0].min(ends[1]), ends[0].max(ends[1])] } else { ends })
    }

    /// For a header with names of its own.
    fn is_header(&self, sketch: &mut Sketch) -> bool {
        let Self { row, body } = *self;
        let names = [row.field(0), row.field(1)];
        if body.is_empty() || row.fields.len() < 2 {
            return false;
        }
        let is_numeric =
            |row: &Row| (0..2).all(|column| row.field(column).is_empty() || whole_number(row.field(column)).is_some());
        let is_unused = names.iter().all(|name| !self.is_vertex(name, [0, 1]));
        let has_weights =
            |column: usize| !is_weight(row.field(column)) && body.iter().all(|row| is_weight(row.field(column)));
        if row.fields.len() > 2 && (names_an_index(names[0]) || is_unused && (2..row.fields.len()).any(has_weights))
            || is_unused && !is_numeric(row) && body.iter().all(is_numeric)
        {
            return true;
        }
        // pandas numbers the columns that have no names.
        let is_default = names == ["0", "1"] && counts_up(row.fields.iter().map(String::as_str));
        let is_repeated = || body.iter().any(|row| [row.field(0), row.field(1)] == names);
        if is_default && !is_unused && row.has_commas && !is_repeated() {
            sketch.guess(row.line, "taking this row as an edge, though it may number the columns", IF_EDGE);
        }
        if !is_unused || whole_number(names[0]).is_some() && !is_default {
            return false;
        }
        let has_further_names = (2..row.fields.len()).any(|column| !is_weight(row.field(column)));
        let vertices: HashSet<&str> = body.iter().flat_map(|row| [row.field(0), row.field(1)]).collect();
        let [first, second] = names.map(stem);
        let is_pair = first == second && first.len() > 1 && !vertices.iter().any(|name| stem(name) == first);
        // Such as `student,friend` above `Ada,Ben`.
        let is_unlike =
            style(names[0]) == style(names[1]) && vertices.iter().all(|name| style(name) != style(names[0]));
        if is_default || has_further_names || is_pair || is_unlike && !is_letter(names[0]) {
            sketch.guess(row.line, "taking this row as a header", IF_EDGE);
            return true;
        }
        // Where other edges meet, or there is only one, an edge that touches none stands out.
        if !is_letter(names[0]) && (vertices.len() < 2 * body.len() || body.len() == 1) {
            sketch.guess(
                row.line,
                "taking this row as an edge, though it touches no other and may be a header",
                IF_EDGE,
            );
        }
        false
    }
}

/// Whether a name is one letter, and whether it starts with a small one.
fn style(name: &str) -> [bool; 2] {
    [is_letter(name), name.starts_with(char::is_lowercase)]
}

fn is_letter(name: &str) -> bool {
    name.len() == 1 && name.starts_with(char::is_alphabetic)
}

/// A name without the number or letter that tells it from its fellows: `course` of `course1`, `Team A` and `cityB`.
fn stem(name: &str) -> &str {
    let unnumbered = name.trim_end_matches(|symbol: char| symbol.is_ascii_digit());
    let is_marked = |before: &&str| {
        before.ends_with([' ', '_', '.']) || name.ends_with(char::is_uppercase) && before.ends_with(char::is_lowercase)
    };
    let unlettered = name.strip_suffix(char::is_alphabetic).filter(is_marked);
    unlettered.unwrap_or(unnumbered).trim_end_matches([' ', '_', '.'])
}
