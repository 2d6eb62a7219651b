//! What the readers of grids, tables and edge lists share: lines, and the fields of a line.

use super::Scanner;
use crate::error::ParseError;

/// A header is looked for in this many lines, since titles may stand above it.
pub(super) const MAX_TITLE_LINES: usize = 8;
/// In the order in which they are preferred: a file that has tabs or semicolons may well have commas in its fields.
pub(super) const DELIMITERS: [char; 3] = ['\t', ';', ','];
/// A file's delimiter is told from this many lines.
const SAMPLE_LINES: usize = 1000;

/// The most line breaks in the quoted cells of one row. Each is read as a blank.
const MAX_LINES_IN_CELL: usize = 100;

/// A line with its number.
pub(super) type Line = (u64, String);

/// The next line that is not empty, without a `#` comment. Tabs at its ends are kept, since they may bound empty cells.
pub(super) fn next_line(text: &mut Scanner<'_>) -> Result<Option<Line>, ParseError> {
    next_line_where(text, |_, _| false)
}

/// All such lines of a table, in whose cells a `#` may also belong to a name: `Room #1,Room #2` or `#rust,#python`.
pub(super) fn table_lines(text: &mut Scanner<'_>, most: usize) -> Result<Vec<Line>, ParseError> {
    let is_in_name = |line: &str, at: usize| {
        let is_numbering = at > 0 && line[at + 1..].starts_with(|symbol: char| symbol.is_ascii_digit());
        let is_tag =
            |field: &str| field.trim().strip_prefix('#').is_some_and(|tag| tag.starts_with(char::is_alphanumeric));
        line.contains(DELIMITERS) && (is_numbering || line.split(DELIMITERS).take(2).all(is_tag))
    };
    let mut lines = Vec::new();
    while let Some(mut line) = next_line_where(text, is_in_name)? {
        for _ in 0..MAX_LINES_IN_CELL {
            let Some((_, rest)) = ends_in_cell(&line.1).then(|| next_line(text)).transpose()?.flatten() else { break };
            line.1 += &format!(" {rest}");
        }
        if ends_in_cell(&line.1) {
            return Err(text.error_at(line.0, "this quote is never closed"));
        }
        if lines.len() == most {
            return Err(text.error_at(line.0, format!("the file can have at most {most} lines")));
        }
        lines.push(line);
    }
    Ok(lines)
}

/// Whether the line's last cell has opened a quote and not closed it, as when a spreadsheet's cell has several lines.
fn ends_in_cell(line: &str) -> bool {
    let is_open = line.matches('"').count() % 2 == 1;
    is_open && line.rsplit_once('"').is_some_and(|(before, _)| before.is_empty() || before.ends_with(DELIMITERS))
}

fn next_line_where(
    text: &mut Scanner<'_>,
    is_in_name: impl Fn(&str, usize) -> bool,
) -> Result<Option<Line>, ParseError> {
    loop {
        let (number, line) = (text.line(), text.rest_of_line()?);
        let more = text.next_line();
        let starts_comment = |&at: &usize| {
            line[..at].chars().next_back().is_none_or(char::is_whitespace)
                && line[..at].matches('"').count() % 2 == 0
                && !is_in_name(&line, at)
        };
        let content =
            &line[..line.match_indices('#').map(|(at, _)| at).take(64).find(starts_comment).unwrap_or(line.len())];
        let content = content.trim_matches(|symbol: char| {
            symbol != '\t' && (symbol.is_whitespace() || "\u{feff}\u{1a}".contains(symbol))
        });
        if !content.is_empty() && !content.starts_with("sep=") && !content.starts_with("```") {
            return Ok(Some((number, content.to_owned())));
        }
        if !more {
            return Ok(None);
        }
    }
}

/// The pieces of a line that are not in double quotes.
pub(super) fn outside_quotes(line: &str) -> impl Iterator<Item = &str> {
    line.split('"').step_by(2)
}

fn has(line: &str, delimiter: char) -> bool {
    outside_quotes(line).any(|piece| piece.contains(delimiter))
}

/// What divides most of these lines, if anything but blanks does.
pub(super) fn delimiter_of(lines: &[Line]) -> Option<char> {
    let votes = |delimiter: char| {
        let vote = |(_, line): &Line| {
            // A tab beside another delimiter only aligns, and a delimiter at the end of the line may only end it.
            let aligns = delimiter == '\t' && [",\t", ";\t"].iter().any(|pair| line.contains(pair));
            usize::from(has(line, delimiter) && !aligns)
                + usize::from(has(line.trim_end_matches(delimiter), delimiter) && !aligns)
        };
        lines.iter().take(SAMPLE_LINES).map(vote).sum::<usize>()
    };
    DELIMITERS.into_iter().rev().max_by_key(|&delimiter| votes(delimiter)).filter(|&delimiter| votes(delimiter) > 0)
}

/// The line's fields, unquoted and trimmed, if commas, semicolons or tabs divide it.
pub(super) fn delimited(line: &str) -> Option<Vec<String>> {
    [';', ',', '\t'].into_iter().find_map(|delimiter| divided_by(line, delimiter))
}

/// The same for one delimiter.
pub(super) fn divided_by(line: &str, delimiter: char) -> Option<Vec<String>> {
    if !has(line, delimiter) {
        return None;
    } else if !line.contains('"') {
        return Some(line.split(delimiter).map(|field| field.trim().to_owned()).collect());
    }
    // People put a blank before an opening quote, where CSV has none.
    let line = line.replace(&format!("{delimiter} \""), &format!("{delimiter}\""));
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter as u8).from_reader(line.as_bytes());
    let record = reader.records().next()?.ok()?;
    let bare =
        |field: &str| field.strip_prefix('"').and_then(|field| field.strip_suffix('"')).unwrap_or(field).to_owned();
    Some(record.iter().map(|field| bare(field.trim())).collect())
}

/// The cells of a row in Markdown.
pub(super) fn between_bars(line: &str) -> Option<Vec<String>> {
    let inside = line.strip_prefix('|').map_or(line, |inside| inside.strip_suffix('|').unwrap_or(inside));
    divided_by(inside, '|')
}

/// The words between blanks. What is in double quotes is one word, without them.
pub(super) fn words(line: &str) -> Vec<String> {
    let (mut words, mut rest) = (Vec::new(), line.trim_start());
    while !rest.is_empty() {
        let is_closing = |&at: &usize| at > 0 && !rest[..at].ends_with('\\');
        let closing =
            rest.starts_with('"').then(|| rest.match_indices('"').map(|(at, _)| at).find(is_closing)).flatten();
        let (word, after) = match closing {
            Some(at) => (rest[1..at].replace("\\\"", "\""), &rest[at + 1..]),
            None => {
                let (word, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
                (word.trim_matches('"').to_owned(), after)
            }
        };
        words.push(word);
        rest = after.trim_start();
    }
    words
}

/// Whether a header's field is that of a column of row numbers, as pandas and R write it.
pub(super) fn names_an_index(field: &str) -> bool {
    ["", "index", "Unnamed: 0"].contains(&field)
}

/// Whether these fields are 0, 1, 2 and so on, or start from 1.
pub(super) fn counts_up<'a>(fields: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = fields.map(whole_number).peekable();
    numbers
        .peek()
        .copied()
        .flatten()
        .is_some_and(|first| first < 2 && numbers.zip(first..).all(|(number, next)| number == Some(next)))
}

/// A whole number, also as a spreadsheet writes it: `7.0`.
pub(super) fn whole_number(field: &str) -> Option<usize> {
    let (whole, fraction) = field.split_once('.').unwrap_or((field, ""));
    (whole.bytes().all(|byte| byte.is_ascii_digit()) && fraction.bytes().all(|byte| byte == b'0'))
        .then(|| whole.parse().ok())?
}

/// A rule under a header, or a spreadsheet's empty row.
pub(super) fn is_filler(line: &str) -> bool {
    let is_rule = line.contains("---")
        || line.contains("==")
        || line.contains(":-")
        || line.contains("-+-")
        || line.starts_with("|-");
    line.chars().all(|symbol| ",;\t \"".contains(symbol))
        || is_rule && line.chars().all(|symbol| "-=+|: ".contains(symbol))
}

/// 0 or 1, also as a program writes it: `1.0` or `1e+00`.
pub(super) fn bit(field: &str) -> Option<bool> {
    field.parse::<f64>().ok().filter(|&number| number == 0.0 || number == 1.0).map(|number| number == 1.0)
}
