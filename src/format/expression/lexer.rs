//! Cuts an expression into tokens. Every spelling of an operator becomes one `Operator`, and comments vanish.
//!
//! Lines end in LF. No name is empty or holds a line end, so each can be written into a DIMACS comment.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;

use super::fault::{Fault, Nature};

/// A message quotes no more of a token than this many characters.
const MAX_QUOTED: usize = 40;
pub(super) const QUOTE_IT: &str = "if it is part of a name, put the name in double quotes";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    And,
    Nand,
    Xor,
    Xnor,
    Or,
    Nor,
    Implies,
    ImpliedBy,
    Iff,
    Differs,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    Name(Cow<'a, str>),
    Constant(bool),
    Not,
    /// A negation that follows its operand.
    Prime,
    Binary(Operator),
    Open,
    Close,
    Semicolon,
    LineEnd,
    End,
}

#[derive(Clone)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) at: usize,
    pub(super) spelling: &'a str,
}

/// Of those that fit, the longest is taken. Words may be in any case.
const SPELLINGS: &[(Kind<'static>, &[&str])] = &[
    (Kind::Open, &["("]),
    (Kind::Close, &[")"]),
    (Kind::LineEnd, &["\n"]),
    (Kind::Semicolon, &[";"]),
    (Kind::Constant(true), &["1", "true", "⊤"]),
    (Kind::Constant(false), &["0", "false", "⊥"]),
    (Kind::Not, &["!", "~", "-", "not", "¬", "∼", "−"]),
    (Kind::Prime, &["'", "’", "′"]),
    (Kind::Binary(Operator::And), &["&", "&&", "*", "/\\", "and", "∧", "·", "⋅"]),
    (Kind::Binary(Operator::Nand), &["nand", "↑", "⊼"]),
    (Kind::Binary(Operator::Xor), &["^", "xor", "⊕", "⊻"]),
    (Kind::Binary(Operator::Xnor), &["xnor", "⊙"]),
    (Kind::Binary(Operator::Or), &["|", "||", "+", "\\/", "or", "∨"]),
    (Kind::Binary(Operator::Nor), &["nor", "↓", "⊽"]),
    (Kind::Binary(Operator::Implies), &["->", "=>", "-->", "==>", "implies", "→", "⇒", "⟶", "⟹", "⊃"]),
    (Kind::Binary(Operator::ImpliedBy), &["<-", "<--", "<==", "←", "⇐", "⟵", "⟸"]),
    (Kind::Binary(Operator::Iff), &["<->", "<=>", "<-->", "<==>", "=", "==", ":=", "iff", "↔", "⇔", "⟷", "⟺", "≡"]),
    (Kind::Binary(Operator::Differs), &["!=", "<>", "≠"]),
];

impl Token<'_> {
    /// As a message names it.
    pub(super) fn described(&self) -> String {
        match self.kind {
            Kind::End => "the end of the expression".into(),
            _ => quoted(self.spelling),
        }
    }
}

fn quoted(text: &str) -> String {
    let shown = text.chars().take(MAX_QUOTED).map(|symbol| match symbol {
        '"' | '\'' | '\\' => symbol.to_string(),
        _ => symbol.escape_debug().to_string(),
    });
    format!("`{}{}`", shown.collect::<String>(), if text.chars().nth(MAX_QUOTED).is_some() { "..." } else { "" })
}

fn is_in_word(symbol: char) -> bool {
    // A line above a letter would be a negation, and must not pass for an accent.
    const OVERLINE: char = '\u{305}';
    symbol.is_alphanumeric() || symbol == '_' || symbol == '$' || is_combining_mark(symbol) && symbol != OVERLINE
}

fn is_blank(symbol: char) -> bool {
    // With the byte-order mark, the space without width, and the end-of-file mark of DOS.
    symbol.is_whitespace() && symbol != '\n' || matches!(symbol, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The length of the word at the start, with its `.parts` and `[indices]`.
fn word_length(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(is_in_word);
        let after_part = rest.strip_prefix('.').filter(|part| part.starts_with(is_in_word));
        let after_index = || {
            let index = rest.strip_prefix('[')?;
            let end = index.trim_start_matches(|symbol| is_in_word(symbol) || ",-".contains(symbol));
            end.strip_prefix(']').filter(|_| end.len() < index.len())
        };
        match after_part.or_else(after_index) {
            Some(further) => rest = further,
            None => return text.len() - rest.len(),
        }
    }
}

pub(super) struct Lexer<'a> {
    source: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    /// Reads from this offset on.
    pub(super) fn new(source: &'a str, at: usize) -> Self {
        Self { source, at }
    }

    /// After the last token, `End` for ever.
    pub(super) fn next(&mut self) -> Result<Token<'a>, Fault> {
        self.skip_blanks()?;
        let (at, rest) = (self.at, &self.source[self.at..]);
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, 0),
            Some('"') => self.quoted_name('"', '"')?,
            Some('“') => self.quoted_name('“', '”')?,
            Some(symbol) if is_in_word(symbol) && !is_combining_mark(symbol) => self.word()?,
            Some(symbol) => self.sign(symbol)?,
        };
        self.at += length;
        Ok(Token { kind, at, spelling: &rest[..length] })
    }

    /// Also skips comments, and a line end after a backslash.
    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            let rest = self.source[self.at..].trim_start_matches(is_blank);
            self.at = self.source.len() - rest.len();
            self.at += if rest.starts_with(['#', '%']) || rest.starts_with("//") {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let unclosed = || Fault::new(Nature::Unfinished, self.at, "this comment is never closed");
                comment.find("*/").ok_or_else(unclosed)? + "/**/".len()
            } else if rest.starts_with("\\\n") {
                "\\\n".len()
            } else {
                return Ok(());
            };
        }
    }

    fn word(&self) -> Result<(Kind<'a>, usize), Fault> {
        let rest = &self.source[self.at..];
        let word = &rest[..word_length(rest)];
        let is_word = |spelling: &&str| spelling.eq_ignore_ascii_case(word);
        match SPELLINGS.iter().find(|(_, spellings)| spellings.iter().any(is_word)) {
            Some((kind, _)) => Ok((kind.clone(), word.len())),
            None if word.starts_with(|symbol: char| symbol.is_ascii_digit()) => {
                Err(Fault::new(Nature::Foreign, self.at, format!("{} is neither a name nor 0 or 1", quoted(word)))
                    .help("a name that begins with a digit needs double quotes"))
            }
            None => Ok((Kind::Name(word.into()), word.len())),
        }
    }

    fn sign(&self, first: char) -> Result<(Kind<'a>, usize), Fault> {
        let rest = &self.source[self.at..];
        let all = SPELLINGS.iter().flat_map(|(kind, spellings)| spellings.iter().map(move |sign| (kind, sign)));
        if let Some((kind, sign)) = all.filter(|(_, sign)| rest.starts_with(**sign)).max_by_key(|(_, sign)| sign.len())
        {
            return Ok((kind.clone(), sign.len()));
        }
        let (sign, help) = match first {
            '<' | '>' if rest[1..].starts_with('=') => (&rest[..2], "write an implication with `->` or `<-`"),
            '[' | ']' | '{' | '}' => (&rest[..1], "group with round parentheses, and write an index as in `a[3]`"),
            '\u{1b}' => (&rest[..1], "it begins a terminal's colour code; save the text without colours"),
            ',' => (",", "operators stand between their operands, and \"and\" is `&`"),
            _ => (&rest[..first.len_utf8()], QUOTE_IT),
        };
        Err(Fault::new(Nature::Foreign, self.at, format!("{} is no operator", quoted(sign))).help(help))
    }

    fn quoted_name(&self, opening: char, closing: char) -> Result<(Kind<'a>, usize), Fault> {
        let mut rest = &self.source[self.at + opening.len_utf8()..];
        let mut name = String::new();
        loop {
            let Some(end) = rest.find([closing, '\\', '\n']).filter(|&end| !rest[end..].starts_with('\n')) else {
                let nature = if rest.contains('\n') { Nature::Foreign } else { Nature::Unfinished };
                return Err(Fault::new(nature, self.at, "this name lacks its closing quote"));
            };
            name += &rest[..end];
            rest = &rest[end..];
            if let Some(after) = rest.strip_prefix(closing) {
                if name.trim().is_empty() || name.contains(['\n', '\r', '\0']) {
                    let cause = "a name cannot be blank, or hold a line end or a null character";
                    return Err(Fault::new(Nature::Foreign, self.at, cause));
                }
                return Ok((Kind::Name(name.into()), self.source.len() - after.len() - self.at));
            }
            let (symbol, after) = escaped(&rest[1..]).ok_or_else(|| {
                Fault::new(Nature::Foreign, self.source.len() - rest.len(), "this backslash begins no escape")
                    .help("write a backslash as \\\\, and a quote as \\\"")
            })?;
            name.push(symbol);
            rest = after;
        }
    }
}

/// The character that the text after a backslash stands for, and what follows it.
fn escaped(text: &str) -> Option<(char, &str)> {
    /// Of `\uXXXX`, as in JSON.
    const DIGITS: usize = 4;
    let mut symbols = text.chars();
    let symbol = match symbols.next()? {
        symbol @ ('"' | '\'' | '\\' | '”') => symbol,
        't' => '\t',
        'n' => '\n',
        'r' => '\r',
        'u' => {
            let rest = symbols.as_str();
            let (digits, after) = match rest.strip_prefix('{') {
                Some(braced) => braced.split_once('}')?,
                None => rest.split_at_checked(DIGITS)?,
            };
            return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after));
        }
        _ => return None,
    };
    Some((symbol, symbols.as_str()))
}
