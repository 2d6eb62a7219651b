//! Tells from a file's beginning whether it is an expression, which has no mark of its own.
//!
//! A text is taken for one without a word only if it parses and has operators that prose, lists and graphs lack.

use super::fault::Nature;
use super::lexer::{Kind, Lexer, Operator, Token};
use super::parser::Parsed;

/// A fault this near to the end of a head that was cut may be a token cut in two.
const CUT_BYTES: usize = 64;
/// So many lines of one shape look like data.
const LEAST_ALIKE: usize = 3;

/// How far a text is an expression. By default, beyond doubt.
#[derive(Default)]
pub(crate) struct Guess {
    /// Whether its beginning has a fault. Then any other format that fits comes first.
    pub(crate) is_damaged: bool,
    /// The warning, if it reads well.
    pub(crate) doubt: Option<Doubt>,
    /// The help, if it does not.
    pub(super) help: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    pub(super) cause: &'static str,
    pub(super) help: &'static str,
}

const SAY_SO: &str = "if it is one, pass --input-format expression";
const OR_GRAPH: &str = "the file was taken for a Boolean expression; if it is a graph or a covering table, name the problem, as in `ternsat solve color FILE`";
const ONE_WORD: Doubt = Doubt { cause: "taking this word as a Boolean expression", help: SAY_SO };
const LIST: Doubt =
    Doubt { cause: "taking this file as a Boolean expression, though it looks like a list", help: SAY_SO };
const EDGES: Doubt = Doubt {
    cause: "taking these arrows as implications, not as the edges of a graph",
    help: "pass --input-format expression, or name a problem, as in `ternsat solve color FILE`",
};

/// `None` if the head is no expression, not even a damaged one. `is_cut` says that the file goes on after it.
pub(crate) fn guess(head: &str, is_cut: bool) -> Option<Guess> {
    let head = &head.replace("\r\n", "\n").replace('\r', "\n");
    let fault = Parsed::default().add(head, 0).err();
    let fault =
        fault.filter(|fault| !is_cut || fault.nature != Nature::Unfinished && fault.at + CUT_BYTES < head.len());
    let mut lexer = Lexer::new(head, 0);
    let end = fault.as_ref().filter(|fault| fault.nature == Nature::Foreign).map_or(head.len(), |fault| fault.at);
    let tokens: Vec<Token<'_>> = std::iter::from_fn(|| lexer.next().ok().filter(|token| token.at < end)).collect();
    let lines = tokens.split(|token| token.kind == Kind::LineEnd).map(without_semicolon);
    let lines: Vec<&[Token<'_>]> = lines.filter(|line| !line.is_empty()).collect();
    let first = *lines.first()?;
    if is_dimacs(head, fault.is_some()) || is_heading(first) {
        return None;
    }
    let is_like_data = tokens.iter().filter(|token| is_telling(token)).all(is_separator);
    let help = is_like_data.then_some(OR_GRAPH);
    let Some(fault) = fault else {
        let doubt = if tokens.iter().any(is_telling) {
            like_data(&lines)
        } else if lines.len() == 1 && tokens.iter().any(is_word) {
            Some(ONE_WORD)
        } else {
            return None;
        };
        return Some(Guess { is_damaged: false, doubt, help });
    };
    // Prose has "and" and "or" too, and a sign sooner or later.
    let opening =
        tokens.windows(2).take_while(|pair| pair[1].at <= fault.at || !is_word(&pair[0]) || !is_word(&pair[1]));
    let is_sign = |token: &Token<'_>| is_telling(token) && (fault.nature != Nature::Foreign || !is_word(token));
    let has_sign = opening.flatten().any(is_sign) && tokens.iter().any(is_word);
    let is_nested = tokens.iter().take(2).all(|token| token.kind == Kind::Open) && tokens.len() > 1;
    // Markup and tables begin with rules and bars.
    let begins_well = !matches!(first[0].kind, Kind::Binary(_)) && !head.trim_start().starts_with("--");
    let help = help.filter(|_| fault.nature == Nature::Foreign);
    ((has_sign || is_nested) && begins_well).then_some(Guess { is_damaged: true, doubt: None, help })
}

fn without_semicolon<'t, 'a>(line: &'t [Token<'a>]) -> &'t [Token<'a>] {
    line.split_last().filter(|(last, _)| last.kind == Kind::Semicolon).map_or(line, |(_, rest)| rest)
}

fn is_word(token: &Token<'_>) -> bool {
    matches!(token.kind, Kind::Name(_)) || token.spelling.starts_with(char::is_alphabetic)
}

/// Not so `not`, `-` and `'`, which are in `Not Found`, in lists and in prose.
fn is_telling(token: &Token<'_>) -> bool {
    matches!(token.kind, Kind::Binary(_)) || ["!", "~", "¬"].contains(&token.spelling)
}

/// Whether data has it between its fields.
fn is_separator(token: &Token<'_>) -> bool {
    ["->", "<->", "→", "|", "="].contains(&token.spelling)
}

/// To DIMACS, `c & d` is a comment. A line of numbers settles it.
fn is_dimacs(head: &str, is_damaged: bool) -> bool {
    let is_numeric = |line: &str| line.split_whitespace().all(|word| word.parse::<i64>().is_ok());
    let lines = || head.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['c', 'C']));
    let is_clause = |line: &str| line.ends_with(" 0") && is_numeric(line.trim_start_matches(char::is_alphabetic));
    lines()
        .next()
        .is_some_and(|first| is_numeric(first) && lines().all(|line| is_numeric(line) || line.starts_with('%')))
        || is_damaged && lines().any(|line| is_clause(line) || line.starts_with("p ") && line.contains("cnf"))
}

/// As in a table whose cells are parted by semicolons.
fn is_heading(line: &[Token<'_>]) -> bool {
    line.iter().any(|token| token.kind == Kind::Semicolon) && !line.iter().any(is_telling)
}

/// The doubt about lines that are mostly bare names, or all alike.
fn like_data(lines: &[&[Token<'_>]]) -> Option<Doubt> {
    let separator = lines.first().filter(|_| lines.len() >= LEAST_ALIKE)?.get(1).filter(|token| is_separator(token));
    let is_field = |token: &Token<'_>| matches!(token.kind, Kind::Name(_) | Kind::Constant(_));
    let is_record = |line: &&[Token<'_>], separator: &Token<'_>| {
        line.len() == lines[0].len()
            && line.iter().step_by(2).all(is_field)
            && line.iter().skip(1).step_by(2).all(|token| token.spelling == separator.spelling)
    };
    match separator.filter(|separator| lines.iter().all(|line| is_record(line, separator))) {
        Some(arrow) if arrow.kind != Kind::Binary(Operator::Or) && arrow.spelling != "=" => Some(EDGES),
        // People put blanks round an operator, and programs put none between fields.
        Some(sign) => (sign.at == lines[0][0].at + lines[0][0].spelling.len()).then_some(LIST),
        None => (2 * lines.iter().filter(|line| line.len() == 1).count() > lines.len() + 2).then_some(LIST),
    }
}
