//! Tells the formats of functions and models apart by how they begin.

use super::Scanner;
use super::aiger::is_aiger;
use super::bit_rows::{Layout, Row};
use super::expression::{Guess, guess};
use super::foreign::{Kind, recognize};
use super::hints::InputFormat;
use super::scanner::HEAD_BYTES;
use super::uvl::is_uvl;
use super::wcnf::is_wcnf;
use crate::error::{ParseError, Result};

/// The format, and for an expression how sure that is. `None` for what has no mark of any format: clauses without a
/// header, or something else altogether. `lines` are those of the head that have content.
pub(super) fn format_of(head: &str, lines: &[&str], text: &mut Scanner<'_>) -> (Option<InputFormat>, Guess) {
    if text.hints.format.is_some() {
        return (text.hints.format, Guess::default());
    } else if is_aiger(head) {
        return (Some(InputFormat::Aiger), Guess::default());
    } else if is_uvl(head) {
        return (Some(InputFormat::Uvl), Guess::default());
    } else if is_wcnf(head, text) {
        return (Some(InputFormat::Wcnf), Guess::default());
    }
    let other = other_format_of(head, lines, text);
    let is_cut = text.ahead(HEAD_BYTES).len() >= HEAD_BYTES;
    let guessed = guess(&text.decoded_head(), is_cut);
    let comes_first = |guess: &Guess| match other {
        Some(InputFormat::TruthTable) => !is_table(lines, guess, text),
        None | Some(InputFormat::Cnf) if guess.is_damaged => recognize(head).is_none(),
        // Neither the first word of `set & !reset` nor its comment makes it FlatZinc.
        Some(InputFormat::Flatzinc) if guess.is_damaged => !head.contains([';', ':', '{']),
        _ => !guess.is_damaged,
    };
    match guessed.filter(comes_first) {
        Some(guess) => (Some(InputFormat::Expression), guess),
        None => (other, Guess::default()),
    }
}

/// For lines that pass for a truth table and for an expression, as `0 | 1`, `x | d` and `f = 0` all do. Warns if they
/// are taken for a table only for want of a sign.
fn is_table(lines: &[&str], guess: &Guess, text: &mut Scanner<'_>) -> bool {
    let Some(layout) = Layout::of(lines) else { return guess.is_damaged };
    let rows = &lines[layout.first_row..];
    let symbols = |line: &&str| {
        let mut row = Row::default();
        layout.read(line, &mut row).ok().map(|()| row.symbols)
    };
    let is_equation = |line: &&str| line.starts_with(char::is_alphabetic) && line.contains('=');
    let is_surely_row = |line: &&str| {
        let word = line.trim_start_matches('-');
        let is_letter = word.starts_with(char::is_lowercase) && !word.chars().nth(1).is_some_and(char::is_alphabetic);
        let begins_with_name = is_letter || word.starts_with(['x', 'X']);
        let has_values = symbols(line).is_some_and(|row| row.len() > 1 && row.iter().any(|&symbol| symbol != b'-'));
        has_values && word.starts_with(char::is_alphanumeric) && !begins_with_name && !is_equation(line)
    };
    let is_lone_sum = matches!(lines, [only] if !only.contains(['0', '1']));
    if guess.is_damaged || !is_lone_sum && rows.iter().any(is_surely_row) {
        return true;
    }
    let is_under_header = |row: Vec<u8>| layout.header.and_then(|at| layout.names(lines[at], row.len())).is_some();
    let is_table = rows.iter().all(|line| !is_equation(line) && symbols(line).is_some_and(is_under_header));
    if is_table {
        let help = "pass --input-format truth-table or --input-format expression";
        text.warn(text.line(), "taking these lines as a truth table, not as a Boolean expression", help);
    }
    is_table
}

fn other_format_of(head: &str, lines: &[&str], text: &mut Scanner<'_>) -> Option<InputFormat> {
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
