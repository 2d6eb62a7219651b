//! Tells the formats of functions and models apart by how they begin.

use super::Scanner;
use super::bit_rows::Layout;
use super::foreign::{Kind, recognize};
use super::hints::InputFormat;
use super::scanner::HEAD_BYTES;
use crate::error::{ParseError, Result};

/// `None` for what has no mark of any format: clauses without a header, or something else altogether.
/// `lines` are those of the head that have content.
pub(super) fn format_of(head: &str, lines: &[&str], text: &mut Scanner<'_>) -> Option<InputFormat> {
    let first = lines.iter().find(|line| !line.starts_with('%')).unwrap_or(&"");
    // A header such as `set,reset,q` begins as FlatZinc does, and FlatZinc may have an array of 0 and 1 in its first lines.
    let is_model = is_flatzinc(text);
    let is_surely_model = is_model && first.contains([':', '{', '[', '/']);
    // The names of a large feature model fill more than the head.
    let is_long_header = lines.len() == 1
        && text.ahead(HEAD_BYTES).len() > head.len() + 2
        && first.contains(',')
        && !first.starts_with("c ");
    match recognize(head).map(|format| format.kind) {
        Some(Kind::Cnf) => Some(InputFormat::Cnf),
        Some(Kind::Pla) => Some(InputFormat::Pla),
        _ if head.starts_with('.') => Some(InputFormat::Pla),
        _ if is_cube_list(lines) => Some(InputFormat::Cubes),
        _ if is_surely_model => Some(InputFormat::Flatzinc),
        None if is_long_header => Some(InputFormat::TruthTable),
        None if Layout::of(lines).is_some_and(|layout| !may_be_clauses(lines, layout.first_row)) => {
            Some(InputFormat::TruthTable)
        }
        _ if is_model => Some(InputFormat::Flatzinc),
        _ => head.starts_with(['c', 'C', 'p', 'P']).then_some(InputFormat::Cnf),
    }
}

/// A line such as `10` or `-1` is a literal too, so there all lines have to be alike.
fn is_cube_list(lines: &[&str]) -> bool {
    let is_cube = |line: &str| line.bytes().all(|byte| b"01-".contains(&byte));
    let Some(first) = lines.first().filter(|first| is_cube(first)) else { return false };
    let are_alike = lines.iter().all(|line| is_cube(line) && line.len() == first.len());
    let is_rule = !are_alike && first.bytes().all(|byte| byte == b'-');
    are_alike && (first.len() > 1 || lines.contains(&"-")) || !is_number(first) && !is_rule
}

/// Whether rows of bits, and the lines above them, make as much sense in DIMACS.
fn may_be_clauses(lines: &[&str], first_row: usize) -> bool {
    let (titles, rows) = lines.split_at(first_row);
    let is_comment = |line: &&str| *line == "c" || line.starts_with("c ");
    let rows: Vec<Vec<&str>> =
        rows.iter().filter(|row| !is_comment(row)).map(|row| row.split_whitespace().collect()).collect();
    let is_clause = |row: &Vec<&str>| row.iter().position(|&word| word == "0") == Some(row.len() - 1);
    let is_like_first = |row: &Vec<&str>| {
        row.iter().map(|word| word.len()).eq(rows[0].iter().map(|word| word.len()))
            && row.iter().all(|word| word.bytes().all(|byte| b"01".contains(&byte)))
    };
    let is_table = rows.len() > 1 && rows[0].len() > 1 && rows.iter().all(is_like_first) && !rows.iter().all(is_clause);
    let is_numeric = |line: &&str| line.trim_start_matches(['x', '%']).split_whitespace().all(is_number);
    let has_clause = titles.iter().any(|line| is_numeric(line) && line.ends_with(" 0"));
    let is_first_numeric = rows.first().is_none_or(|row| row.iter().take_while(|&&word| word != "c").all(&is_numeric));
    let has_only_comments = titles.iter().all(is_comment);
    has_clause
        || is_first_numeric
            && titles.iter().all(|line| is_comment(line) || is_numeric(line))
            && !(is_table && has_only_comments)
}

/// As DIMACS writes one.
pub(super) fn is_number(word: &str) -> bool {
    word.parse::<i32>().is_ok_and(|number| number.to_string() == word)
}

/// Whether the text begins as FlatZinc does, or as a MiniZinc model, which the reader can explain.
fn is_flatzinc(text: &mut Scanner<'_>) -> bool {
    text.peek_over_lines();
    let head = String::from_utf8_lossy(text.ahead(HEAD_BYTES));
    let Some(line) = head.split(['\n', '\r']).map(str::trim).find(|line| !line.is_empty() && !line.starts_with('%'))
    else {
        return head.len() >= HEAD_BYTES;
    };
    match line.split(|symbol: char| !symbol.is_alphanumeric()).next().unwrap_or_default() {
        "predicate" | "var" | "array" | "int" | "bool" | "float" | "set" | "solve" | "include" | "enum" | "par" => true,
        // In DIMACS this is a comment.
        "constraint" => line.split_whitespace().nth(1).is_some_and(|call| call.contains('(')),
        _ => line.starts_with('{') || line.starts_with("/*"),
    }
}

/// For the readers of other formats, whose own complaints about it would make no sense.
pub(super) fn refuse_flatzinc(text: &mut Scanner<'_>) -> Result<()> {
    if is_flatzinc(text) { Err(flatzinc_refusal(text).into()) } else { Ok(()) }
}

pub(super) fn flatzinc_refusal(text: &Scanner<'_>) -> ParseError {
    text.error_at(1, "this is FlatZinc or MiniZinc, and a CNF is needed here")
        .help("`ternsat encode` makes a CNF of FlatZinc")
}
