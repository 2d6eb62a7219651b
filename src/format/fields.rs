//! What the readers of grids, tables and edge lists share: lines, and the fields of a line.

use super::Scanner;
use crate::error::ParseError;

/// The next line that is not empty, without a `#` comment, and its number. Tabs at its ends are kept, since they may bound empty cells.
pub(super) fn next_line(text: &mut Scanner<'_>) -> Result<Option<(u64, String)>, ParseError> {
    loop {
        let (number, line) = (text.line(), text.rest_of_line()?);
        let more = text.next_line();
        let starts_comment = |at: &usize| {
            line[..*at].chars().next_back().is_none_or(char::is_whitespace) && line[..*at].matches('"').count() % 2 == 0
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

/// The line's fields, unquoted and trimmed, if commas, semicolons or tabs divide it.
pub(super) fn delimited(line: &str) -> Option<Vec<String>> {
    let unquoted: String = line.split('"').step_by(2).collect();
    let delimiter = [b';', b',', b'\t'].into_iter().find(|&byte| unquoted.contains(char::from(byte)))?;
    if !line.contains('"') {
        return Some(line.split(char::from(delimiter)).map(|field| field.trim().to_owned()).collect());
    }
    let mut reader = csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(line.as_bytes());
    let record = reader.records().next()?.ok()?;
    Some(record.iter().map(|field| field.trim().trim_matches('"').to_owned()).collect())
}

/// A whole number, also as a spreadsheet writes it: `7.0`.
pub(super) fn whole_number(field: &str) -> Option<usize> {
    let (whole, fraction) = field.split_once('.').unwrap_or((field, ""));
    (whole.bytes().all(|byte| byte.is_ascii_digit()) && fraction.bytes().all(|byte| byte == b'0'))
        .then(|| whole.parse().ok())?
}
