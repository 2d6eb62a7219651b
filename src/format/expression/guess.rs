//! Tells from a file's beginning whether it is an expression, which has no mark of its own.
//!
//! A text is taken for one without a warning only if it parses, has an operator, and does not look like data.

use super::fault::{Fault, Nature};
use super::lexer::{Kind, Lexer, Operator, Token};
use super::parser::Parsed;

/// A fault this near to the end of a head that was cut may be a token cut in two.
const CUT_BYTES: usize = 64;
/// A stray word, as the `v` in `p ^ q v r`, has this many sides that lack an operator.
const GAPS_PER_SIGN: usize = 2;
/// An expression may state this many more bare facts than rules before it looks like a list of words.
const SPARE_FACTS: usize = 2;

/// How far a text is an expression. By default, beyond doubt.
#[derive(Default)]
pub(crate) struct Guess {
    /// Whether its beginning has a fault. Then any other format that fits comes first.
    pub(crate) is_damaged: bool,
    /// The warning, if it reads well.
    pub(super) doubt: Option<Doubt>,
    /// The help, if it does not.
    pub(super) help: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(super) struct Doubt {
    pub(super) cause: &'static str,
    pub(super) help: &'static str,
}

const SAY_SO: &str = "if it is one, pass --input-format expression";
const OR_GRAPH: &str = "the file was taken for a Boolean expression; if it is a graph or a covering table, name the problem, as in `ternsat solve color FILE`";
const ONE_WORD: Doubt = Doubt { cause: "taking this line as a Boolean expression of one word", help: SAY_SO };
const LIST: Doubt =
    Doubt { cause: "taking this file as a Boolean expression, though it looks like a list", help: SAY_SO };
const EDGES: Doubt = Doubt {
    cause: "taking these arrows as implications, not as the edges of a graph",
    help: "pass --input-format expression, or name a problem, as in `ternsat solve color FILE`",
};

/// `None` if the head is no expression, not even a damaged one. `is_cut` says that the file goes on after it.
pub(crate) fn guess(head: &str, is_cut: bool) -> Option<Guess> {
    let head = &head.replace("\r\n", "\n").replace('\r', "\n");
    let is_from_cut =
        |fault: &Fault| is_cut && (fault.nature == Nature::Unfinished || fault.at + CUT_BYTES > head.len());
    let fault = Parsed::default().add(head, 0).err().filter(|fault| !is_from_cut(fault));
    // Past the line with something foreign in it, nothing speaks for an expression.
    let foreign = fault.as_ref().filter(|fault| fault.nature == Nature::Foreign);
    let end = foreign.and_then(|fault| Some(fault.at + head[fault.at..].find('\n')?)).unwrap_or(head.len());
    let mut lexer = Lexer::new(head, 0);
    let tokens: Vec<Token<'_>> = std::iter::from_fn(|| lexer.next().ok().filter(|token| token.at < end)).collect();
    let lines = tokens.split(|token| token.kind == Kind::LineEnd).map(without_semicolon);
    let lines: Vec<&[Token<'_>]> = lines.filter(|line| !line.is_empty()).collect();
    if is_heading(lines.first()?) || is_dimacs(head, fault.is_some()) {
        return None;
    }
    let doubt = match fault {
        Some(fault) => return damaged(head, &fault, &tokens, &lines),
        None if tokens.iter().any(is_telling) => like_data(&lines),
        // A word without a line end may be all that is left of any file.
        None if lines.len() == 1 && tokens.iter().any(is_word) && (is_cut || head.ends_with('\n')) => Some(ONE_WORD),
        None => return None,
    };
    Some(Guess { doubt, ..Guess::default() })
}

/// `None` unless the fault is better explained as one in an expression. There is at least one line.
fn damaged(head: &str, fault: &Fault, tokens: &[Token<'_>], lines: &[&[Token<'_>]]) -> Option<Guess> {
    let is_foreign = fault.nature == Nature::Foreign;
    let is_in_first_line = is_foreign && lines.len() == 1;
    // Prose has "and" and "or" too, and ends in `!`.
    let is_sign = |at: usize| match tokens[at].kind {
        Kind::Binary(_) => !is_in_first_line || !is_word(&tokens[at]),
        Kind::Not => is_telling(&tokens[at]) && tokens.get(at + 1).is_some_and(is_word),
        _ => false,
    };
    let signs = (0..tokens.len()).filter(|&at| is_sign(at)).count();
    let is_name = |token: &Token<'_>| matches!(token.kind, Kind::Name(_));
    let gaps = tokens.windows(2).filter(|pair| pair.iter().all(is_name)).count();
    let has_signs = signs > 0 && gaps <= GAPS_PER_SIGN * signs && tokens.iter().any(is_name);
    let is_nested = matches!(tokens, [first, second, ..] if first.kind == Kind::Open && second.kind == Kind::Open);
    let is_binary = |token: Option<&Token<'_>>| token.is_some_and(|token| matches!(token.kind, Kind::Binary(_)));
    let is_markup = is_binary(lines[0].first()) && (is_foreign || is_binary(lines[0].last())) || head.starts_with("--");
    let has_cells = is_in_first_line && head[fault.at..].starts_with(',');
    let is_like_data = is_in_first_line && tokens.iter().filter(|token| is_telling(token)).all(is_separator);
    let guess = Guess { is_damaged: true, doubt: None, help: is_like_data.then_some(OR_GRAPH) };
    ((has_signs || is_nested && !is_foreign) && !is_markup && !has_cells).then_some(guess)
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
    ["->", "-->", "<->", "→", "|", "="].contains(&token.spelling)
}

/// To DIMACS, `c & d` is a comment. The other lines settle it.
fn is_dimacs(head: &str, is_damaged: bool) -> bool {
    let lines: Vec<&str> =
        head.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['c', 'C', '%'])).collect();
    let is_number = |word: &str| word.parse::<i64>().is_ok();
    let is_numeric = |line: &str| line.split_whitespace().all(is_number);
    let is_clause = |line: &str| {
        let mut words = line.trim_start_matches(char::is_alphabetic).split_whitespace();
        line.ends_with(" 0") && words.next().is_some_and(is_number)
    };
    !lines.is_empty() && lines.iter().all(|line| is_numeric(line))
        || is_damaged && lines.iter().any(|line| is_clause(line) || line.starts_with("p ") && line.contains("cnf"))
}

/// As in a table whose cells are parted by semicolons.
fn is_heading(line: &[Token<'_>]) -> bool {
    line.iter().any(|token| token.kind == Kind::Semicolon) && !line.iter().any(is_telling)
}

/// The doubt about lines that are all alike, or mostly bare names.
fn like_data(lines: &[&[Token<'_>]]) -> Option<Doubt> {
    let [first, _, ..] = lines else { return None };
    let is_field = |token: &Token<'_>| matches!(token.kind, Kind::Name(_) | Kind::Constant(_));
    let is_record = |line: &[Token<'_>], separator: &Token<'_>| {
        line.len() == first.len()
            && line.iter().step_by(2).all(is_field)
            && line.iter().skip(1).step_by(2).all(|token| token.spelling == separator.spelling)
    };
    let facts = lines.iter().filter(|line| line.len() == 1).count();
    match first.get(1).filter(|sign| is_separator(sign) && lines.iter().all(|line| is_record(line, sign))) {
        Some(arrow) if arrow.kind != Kind::Binary(Operator::Or) && arrow.spelling != "=" => Some(EDGES),
        // People put blanks round an operator, and programs put none between fields.
        Some(sign) => (sign.at == first[0].at + first[0].spelling.len()).then_some(LIST),
        None => (facts > lines.len() - facts + SPARE_FACTS).then_some(LIST),
    }
}
