//! Finds the rows of 0, 1 and - in a table as people and spreadsheets write one, and reads each into symbols.

use super::fields::{MAX_TITLE_LINES, bit, counts_up, delimited, is_filler, names_an_index, words};
use super::tabular::without_apostrophe;

const ARROWS: [&str; 5] = ["->", "=>", "→", "=", ":"];

/// The lines of a file's beginning that have something in them, without comments.
pub(super) fn content_lines(head: &str) -> impl Iterator<Item = &str> {
    let lines = head.split(['\n', '\r']).map(|line| line.split(" #").next().unwrap_or_default().trim());
    lines.filter(|line| !line.is_empty() && !["#", "sep=", "```"].iter().any(|mark| line.starts_with(mark)))
}

/// Where the rows are.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) header: Option<usize>,
    pub(super) first_row: usize,
    /// Whether each row starts with its number.
    has_index: bool,
}

/// One of `01-` for each column.
#[derive(Default)]
pub(super) struct Row {
    pub(super) symbols: Vec<u8>,
    /// The columns before a bar, an empty cell, or the blank between two groups of symbols.
    pub(super) gap: Option<usize>,
}

impl Layout {
    /// `None` if no row follows the few lines that can be titles.
    pub(super) fn of(lines: &[&str]) -> Option<Self> {
        (0..lines.len().min(MAX_TITLE_LINES)).find_map(|first_row| {
            let header = (0..first_row).rev().find(|&at| !is_filler(lines[at]));
            let numbers: Vec<&str> = lines[first_row..].iter().take(3).map(|line| fields(line)[0]).collect();
            let is_announced = header.is_some_and(|at| names_an_index(fields(lines[at])[0]));
            let is_counted = counts_up(numbers.iter().copied()) && numbers.contains(&"2");
            let layout = Self { header, first_row, has_index: is_announced && !numbers[0].is_empty() || is_counted };
            let line = lines[first_row];
            // `x,d,f` is a header, though each name could be a value.
            let has_digit = |line: &&str| line.contains(['0', '1']);
            let is_header = first_row == 0
                && !has_digit(&line)
                && line.contains(char::is_alphabetic)
                && lines.get(1).is_some_and(has_digit);
            (!is_header && !is_filler(line) && layout.is_row(line)).then_some(layout)
        })
    }

    /// Also true of a row with a fault in it, so that it is not taken for a header or a title.
    fn is_row(self, line: &str) -> bool {
        let fields = fields(line);
        let filled = || fields[usize::from(self.has_index)..].iter().filter(|field| !field.is_empty());
        let bits = filled()
            .filter(|field| matches!(symbol(field), Some(b'0' | b'1')) && !field.eq_ignore_ascii_case("f"))
            .count();
        let is_numbering = counts_up(filled().copied());
        self.read(line, &mut Row::default()).is_ok()
            || self.header.is_some() && bits > 1 && 2 * bits >= filled().count() && !is_numbering
    }

    /// Fails with the field that is no value.
    pub(super) fn read<'a>(self, line: &'a str, row: &mut Row) -> Result<(), &'a str> {
        let fields = fields(line);
        let fields = &fields[usize::from(self.has_index)..];
        row.symbols.clear();
        row.gap = None;
        for &field in fields {
            if field.is_empty() {
                row.gap = row.gap.or(Some(row.symbols.len()).filter(|&before| before > 0));
            } else if let Some(symbol) = symbol(field) {
                row.symbols.push(symbol);
            } else if field.bytes().all(|byte| b"01-xX".contains(&byte)) {
                row.symbols.extend(field.bytes().map(|byte| if byte.is_ascii_digit() { byte } else { b'-' }));
            } else {
                return Err(field);
            }
        }
        if let [first, second] = fields
            && row.symbols.len() > 2
            && !first.is_empty()
        {
            row.gap = Some(row.symbols.len() - symbol(second).map_or(second.len(), |_| 1));
        }
        row.gap = row.gap.filter(|&gap| gap < row.symbols.len());
        if row.symbols.is_empty() { Err(line) } else { Ok(()) }
    }

    /// A name for each of so many columns; `None` if the header has not that many.
    pub(super) fn names(self, header: &str, columns: usize) -> Option<Vec<String>> {
        let by_bars = || {
            Some(header.split('|').map(|name| name.trim().to_owned()).collect())
                .filter(|_| header.matches('|').count() > 1)
        };
        let mut names: Vec<String> = delimited(header).or_else(by_bars).unwrap_or_else(|| words(header));
        names.retain(|name| !name.is_empty() && name != "|" && !ARROWS.contains(&&name[..]));
        let extra = names.len().checked_sub(columns).filter(|&extra| extra <= usize::from(self.has_index))?;
        Some(names[extra..].iter().map(|name| without_apostrophe(name).to_owned()).collect())
    }
}

fn symbol(field: &str) -> Option<u8> {
    let is_one_of = |spellings: &[&str]| spellings.iter().any(|spelling| field.eq_ignore_ascii_case(spelling));
    match field {
        "0" | "1" | "-" => Some(field.as_bytes()[0]),
        _ if is_one_of(&["f", "false", "no", "falsch", "faux"]) => Some(b'0'),
        _ if is_one_of(&["t", "true", "yes", "wahr", "vrai"]) => Some(b'1'),
        _ if is_one_of(&["x", "d", "dc", "*", "?", "–", "—"]) => Some(b'-'),
        _ if field.contains(['.', 'e', 'E']) => bit(field).map(|bit| b'0' + u8::from(bit)),
        _ => None,
    }
}

/// Never none. A bar or an arrow that parts inputs from outputs is an empty field.
fn fields(line: &str) -> Vec<&str> {
    let delimiter = [';', ',', '\t'].into_iter().find(|&delimiter| line.contains(delimiter));
    let mut fields: Vec<&str> = match delimiter {
        Some(delimiter) => line.split(delimiter).map(|field| field.trim_matches([' ', '"', '|', '\t'])).collect(),
        None => {
            let line = line.trim_matches('|');
            // In a table with a bar after each column, only a double one parts anything.
            let bar = if line.matches('|').count() > 1 { "||" } else { "|" };
            let parts = line.split(bar).map(|part| part.split([' ', '|', '\u{a0}']).filter(|word| !word.is_empty()));
            let mut fields: Vec<&str> = parts.flat_map(|part| part.chain([""])).collect();
            fields.pop();
            fields
        }
    };
    for field in fields.iter_mut().filter(|field| ARROWS.contains(field)) {
        *field = "";
    }
    fields.extend(fields.is_empty().then_some(""));
    fields
}
