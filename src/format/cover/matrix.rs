//! A covering table as a matrix of 0 and 1, perhaps with a title, names and costs.
//!
//! What is chosen is what has a cost. So a table with a column of costs is read with its rows and columns exchanged.

use super::costs::{self, is_number};
use super::form::{CoverFile, Row};
use crate::error::ParseError;
use crate::format::Scanner;
use crate::format::fields::{MAX_TITLE_LINES, bit, counts_up, names_an_index};
use crate::format::hints::FirstRow;

/// The usual names of the costs.
const COST_NAMES: [&str; 6] = ["cost", "costs", "weight", "weights", "price", "prices"];
/// Numbers other than 0 and 1 are costs beyond doubt if their name has one of those words, or of these.
const COST_WORDS: [&str; 13] =
    ["fee", "pay", "rate", "rent", "salary", "wage", "expense", "charge", "kosten", "preis", "prix", "coût", "precio"];
/// A spreadsheet's sums, which are no costs.
const SUM_NAMES: [&str; 4] = ["total", "totals", "sum", "count"];

fn entry(field: &str) -> Option<bool> {
    let is_one_of = |marks: &[&str]| marks.iter().any(|mark| field.eq_ignore_ascii_case(mark));
    let is_set = || is_one_of(&["x", "true", "yes", "✓", "✔"]).then_some(true);
    bit(field).or_else(is_set).or_else(|| is_one_of(&["", "-", "false", "no"]).then_some(false))
}

pub(super) fn is_name(field: &str) -> bool {
    entry(field).is_none() && !is_number(field)
}

/// `cost` of `Cost ($)`, if it is one of the usual names.
fn cost_name(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    COST_NAMES
        .into_iter()
        .find(|&usual| name.split(['(', '[']).next().unwrap_or_default().trim_matches([' ', ':']) == usual)
}

fn is_cost_name(name: &str) -> bool {
    cost_name(name).is_some()
}

fn is_empty(row: &Row) -> bool {
    row.fields.iter().all(String::is_empty)
}

/// A row or a column of the file: its name if it has one, its line, and its cells with theirs.
struct Strip<'a> {
    name: Option<&'a str>,
    is_row: bool,
    line: u64,
    cells: Vec<(u64, &'a str)>,
}

/// How sure it is that a strip holds the costs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Costly {
    No,
    /// It has only 0 and 1, so it may as well be something to cover.
    ByNameAlone,
    ByNumbers,
    ByName,
}

impl Strip<'_> {
    fn costly(&self) -> Costly {
        let Some(name) = self.name else { return Costly::No };
        let others = self.cells.iter().filter(|(_, cell)| entry(cell).is_none()).count();
        let has_only_ones = self.cells.iter().all(|(_, cell)| *cell == "1");
        match cost_name(name) {
            Some(_) if others > 0 || has_only_ones && self.is_row => return Costly::ByName,
            Some(usual) if usual.starts_with("cost") || usual.starts_with("weight") && self.is_row => {
                return Costly::ByNameAlone;
            }
            _ => {}
        }
        let name = name.to_lowercase();
        let is_named = name.split(|symbol: char| !symbol.is_alphabetic()).any(|word| {
            COST_NAMES.contains(&word) || COST_WORDS.contains(&word.trim_end_matches('s')) || COST_WORDS.contains(&word)
        });
        if others == 0 || SUM_NAMES.contains(&&name[..]) || !self.cells.iter().all(|(_, cell)| is_number(cell)) {
            Costly::No
        } else if is_named {
            Costly::ByName
        } else if others > 1 && 2 * others >= self.cells.len() {
            Costly::ByNumbers
        } else {
            Costly::No
        }
    }
}

pub(super) fn read(rows: &[Row], text: &Scanner<'_>) -> Result<CoverFile, ParseError> {
    // A spreadsheet may save empty rows at the end.
    let rows = &rows[..rows.iter().rposition(|row| !is_empty(row)).map_or(rows.len(), |last| last + 1)];
    let titles = if text.hints.first_row == Some(FirstRow::Data) { 0 } else { titles(rows) };
    if let [sizes, body @ ..] = &rows[titles..]
        && let Some(first) = body.first()
        && sizes.fields == [body.len(), strip(first, 0, true).cells.len()].map(|size| size.to_string())
        && let Ok(file) = table(body, text)
        && table(&rows[titles..], text).is_err()
    {
        return Ok(file);
    }
    let mut faults = Vec::new();
    for start in 0..=titles {
        match table(&rows[start..], text) {
            Err(fault) => faults.push(fault),
            file => return file,
        }
    }
    // The reading that has come furthest is the likeliest.
    Err(faults
        .into_iter()
        .rev()
        .max_by_key(|fault| fault.line)
        .unwrap_or_else(|| text.error_at(1, "the file holds no table")))
}

/// How many rows at the top may be titles: they have no entries or costs, and none is a header of the rows below.
fn titles(rows: &[Row]) -> usize {
    let has_only_words = |row: &&Row| {
        let filled = || row.fields.iter().filter(|field| !field.is_empty());
        filled().all(|field| entry(field).is_none()) && filled().filter(|field| is_number(field)).count() < 2
    };
    let count = rows.iter().take(MAX_TITLE_LINES.min(rows.len() - 1)).take_while(has_only_words).count();
    let is_header = |row: &Row| {
        let filled = row.fields.iter().filter(|field| !field.is_empty()).count();
        row.fields.len() == rows[count].fields.len() && 2 * filled > row.fields.len() && filled > 1
    };
    rows[..count].iter().position(is_header).unwrap_or(count)
}

fn table(rows: &[Row], text: &Scanner<'_>) -> Result<CoverFile, ParseError> {
    let mut file = CoverFile::default();
    let first = &rows[0];
    let is_costs = is_cost_name(&first.fields[0]) && first.fields[1..].iter().all(|field| !is_name(field))
        || is_name(&first.fields[0])
            && first.fields[1..].iter().all(|field| is_number(field))
            && !counts_up(first.fields[1..].iter().map(String::as_str))
            && strip(first, 1, false).costly() == Costly::ByName;
    let looks_like_header = !is_costs && first.fields[1..].iter().any(|field| entry(field).is_none());
    let has_header =
        rows.len() > 1 && text.hints.first_row.map_or(looks_like_header, |first_row| first_row == FirstRow::Header);
    let header = Some(first).filter(|_| has_header);
    let mut body: Vec<&Row> = rows[usize::from(has_header)..].iter().collect();
    let labels = usize::from(has_labels(header, &body));
    body.retain(|row| labels == 0 || !is_empty(row));
    let strips: Vec<Strip<'_>> = body.iter().map(|row| strip(row, labels, !has_header)).collect();
    let columns = strips.first().map_or(0, |strip| strip.cells.len());
    if let Some(strip) = strips.iter().find(|strip| strip.cells.len() != columns) {
        return Err(text
            .error_at(strip.line, format!("this row has {} columns, and the first has {columns}", strip.cells.len())));
    }
    let mut names: Vec<&str> = Vec::new();
    if let Some(Row { line, fields }) = header {
        let is_numeric = !fields.iter().any(|field| is_name(field));
        let corner = fields.len().checked_sub(columns).filter(|&corner| {
            corner <= labels && (columns > 2 || !is_numeric || labels == 1 || text.hints.first_row.is_some())
        });
        let corner = corner.ok_or_else(|| {
            text.error_at(*line, format!("the header has {} names for {columns} columns", fields.len()))
        })?;
        names = fields[corner..].iter().map(String::as_str).collect();
        if names.iter().all(|name| is_number(name))
            && !counts_up(names.iter().copied())
            && text.hints.first_row.is_none()
        {
            let doubt = text.error_at(*line, "taking these numbers as the names of the columns");
            file.doubts.push(doubt.help("if they are costs, name their row `cost`; if not, pass --first-row header"));
        }
    }
    let column = |(at, &name): (usize, _)| Strip {
        name: Some(name),
        is_row: false,
        line: first.line,
        cells: strips.iter().map(|strip| strip.cells[at]).collect(),
    };
    let by_columns: Vec<Strip<'_>> = names.iter().enumerate().map(column).collect();
    let surest = |strips: &[Strip<'_>]| strips.iter().map(Strip::costly).max().unwrap_or(Costly::No);
    if surest(&by_columns) > surest(&strips) {
        file.table.names = strips.iter().filter_map(|strip| strip.name).map(str::to_owned).collect();
        fill(&mut file, &by_columns, strips.len(), text)?;
    } else {
        file.table.names = names.iter().map(|&name| name.to_owned()).collect();
        fill(&mut file, &strips, columns, text)?;
    }
    Ok(file)
}

/// Whether each row begins with its name.
fn has_labels(header: Option<&Row>, body: &[&Row]) -> bool {
    let labels = || body.iter().filter(|row| !is_empty(row)).map(|row| &row.fields[0][..]);
    let is_announced = |header: &Row| {
        let corner = &header.fields[0];
        let is_id = labels().any(|label| entry(label).is_none())
            && ["id", "name", "no", "nr"].contains(&&*corner.to_lowercase());
        let is_counted =
            is_name(corner) && !is_cost_name(corner) && counts_up(labels()) && labels().any(|label| label == "2");
        names_an_index(corner) || is_id || is_counted
    };
    labels().any(is_cost_name) || labels().all(is_name) || header.is_some_and(is_announced)
}

/// A row's bits may be written as one word if it `may_be_packed`.
fn strip(row: &Row, labels: usize, may_be_packed: bool) -> Strip<'_> {
    let cells: Vec<&str> = match &row.fields[labels..] {
        [bits] if may_be_packed && bits.len() > 1 && bits.bytes().all(|byte| byte.is_ascii_digit()) => {
            (0..bits.len()).map(|at| &bits[at..=at]).collect()
        }
        fields => fields.iter().map(String::as_str).collect(),
    };
    Strip {
        is_row: true,
        name: (labels == 1).then_some(&row.fields[0]),
        line: row.line,
        cells: cells.into_iter().map(|cell| (row.line, cell)).collect(),
    }
}

/// Each strip is something to cover, but for one that has the costs.
fn fill(file: &mut CoverFile, strips: &[Strip<'_>], choices: usize, text: &Scanner<'_>) -> Result<(), ParseError> {
    file.table.costs = vec![1; choices];
    let mut costs_name = None;
    for strip in strips {
        let (name, costly) = (strip.name.unwrap_or_default(), strip.costly());
        let kind = if strip.is_row { "row" } else { "column" };
        let has_others = || strips.iter().any(|other| other.costly() > costly);
        if costly == Costly::No || costly == Costly::ByNameAlone && has_others() {
            let checked = |&(line, cell): &(u64, &str)| {
                let error = || text.error_at(line, format!("expected 0 or 1, found {cell:?}"));
                entry(cell).ok_or_else(|| {
                    if is_number(cell) {
                        error().help("costs go in a row or a column that is named `cost`")
                    } else {
                        error()
                    }
                })
            };
            let bits = strip.cells.iter().map(checked).collect::<Result<Vec<bool>, _>>()?;
            file.table.rows.push((0..choices).filter(|&choice| bits[choice]).collect());
            file.places.push((
                strip.line,
                strip.name.map_or_else(|| file.table.rows.len().to_string(), |name| format!("{name:?}")),
            ));
            continue;
        }
        if let Some(first) = costs_name.replace(name) {
            return Err(text
                .error_at(strip.line, format!("both {first:?} and {name:?} look like costs"))
                .help(format!("keep one such {kind}; the others take 0 or 1")));
        } else if costly == Costly::ByNameAlone && strip.cells.iter().any(|(_, cell)| *cell != "1") {
            let doubt = text
                .error_at(strip.line, format!("taking the {kind} {name:?} as the costs, though it has only 0 and 1"));
            file.doubts.push(doubt.help("if it holds no costs, give it another name"));
        } else if costly == Costly::ByNumbers {
            let doubt = text.error_at(strip.line, format!("taking the {kind} {name:?} as the costs"));
            file.doubts.push(doubt.help("if that is right, call it `cost`"));
        }
        let doubts = costs::read(&strip.cells, text.name(), &mut file.table)?;
        file.doubts.extend(doubts);
    }
    Ok(())
}
