//! Cuts FlatZinc text into tokens, and knows the line of each.

use super::fault;
use crate::error::ParseError;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Integer,
    Float,
    Text,
    Symbol,
    End,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    /// The token that is next.
    pub(super) token: &'a str,
    pub(super) kind: Kind,
    pub(super) line: u64,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        let mut lexer = Self { token: "", kind: Kind::End, line: 1, rest: source };
        lexer.advance();
        lexer
    }

    /// Returns the token that was next.
    pub(super) fn advance(&mut self) -> &'a str {
        let line = self.line;
        loop {
            let rest = self
                .rest
                .trim_start_matches(|symbol: char| symbol.is_whitespace() || "\u{feff}\u{1a}".contains(symbol));
            self.line += self.rest[..self.rest.len() - rest.len()].bytes().filter(|&byte| byte == b'\n').count() as u64;
            self.rest = rest;
            if !rest.starts_with('%') {
                break;
            }
            self.rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
        let (length, bytes);
        bytes = self.rest.as_bytes();
        (self.kind, length) = match bytes {
            [] => (Kind::End, 0),
            [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] => number(bytes),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Kind::Name, word_end(bytes, 0)),
            [b'"' | b'\'', ..] => quoted(bytes),
            [b':', b':', ..] | [b'.', b'.', ..] => (Kind::Symbol, 2),
            _ => (Kind::Symbol, self.rest.chars().next().map_or(1, char::len_utf8)),
        };
        // The end is reported where the text stops, and not after its blank lines.
        self.line = if self.kind == Kind::End { line } else { self.line };
        let token;
        (token, self.rest) = self.rest.split_at(length);
        std::mem::replace(&mut self.token, token)
    }

    pub(super) fn is_before(&self, other: &Self) -> bool {
        self.rest.len() > other.rest.len()
    }

    /// Consumes the token if it is this one.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.token == token && self.advance() == token
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<(), ParseError> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    pub(super) fn name(&mut self) -> Result<&'a str, ParseError> {
        if self.kind == Kind::Name { Ok(self.advance()) } else { Err(self.unexpected("a name")) }
    }

    pub(super) fn unexpected(&self, wanted: &str) -> ParseError {
        let found = match self.kind {
            Kind::End => "the end of the file, which may have been cut off".into(),
            _ => format!("`{}`", self.token.chars().take(40).collect::<String>().escape_debug()),
        };
        fault(self.line, format!("expected {wanted}, found {found}"))
    }

    /// Skips from an opening bracket to past the one that closes it, however deep they nest.
    pub(super) fn skip_brackets(&mut self) -> Result<(), ParseError> {
        let mut depth = 0usize;
        loop {
            match self.token {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                "" | ";" => return Err(self.unexpected("a closing bracket")),
                _ => {}
            }
            self.advance();
            if depth == 0 {
                return Ok(());
            }
        }
    }
}

fn word_end(bytes: &[u8], from: usize) -> usize {
    from + bytes[from..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count()
}

fn number(bytes: &[u8]) -> (Kind, usize) {
    let whole = word_end(bytes, 1);
    let mut end = if matches!(bytes[whole..], [b'.', b'0'..=b'9', ..]) { word_end(bytes, whole + 1) } else { whole };
    if bytes[..end].contains(&b'x') {
        return (Kind::Integer, whole);
    }
    if matches!(bytes[end - 1..], [b'e' | b'E', b'-' | b'+', b'0'..=b'9', ..]) {
        end = word_end(bytes, end + 1);
    }
    (if bytes[..end].iter().any(|byte| b".eE".contains(byte)) { Kind::Float } else { Kind::Integer }, end)
}

/// A string, or a name in single quotes. A quote that is not closed on its line is a symbol, which nothing expects.
fn quoted(bytes: &[u8]) -> (Kind, usize) {
    let mut at = 1;
    while bytes.get(at).is_some_and(|&byte| byte != bytes[0] && byte != b'\n') {
        at += 1 + usize::from(bytes[at] == b'\\' && bytes.get(at + 1) != Some(&b'\n'));
    }
    match bytes.get(at) {
        Some(b'"') => (Kind::Text, at + 1),
        Some(b'\'') => (Kind::Name, at + 1),
        _ => (Kind::Symbol, at.min(bytes.len())),
    }
}
