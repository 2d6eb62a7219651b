//! Cuts UVL into lines of tokens. Within brackets of any kind, a line goes on past its end.

use crate::error::ParseError;

/// A tab reaches to the next multiple of this, as in the language's own parser.
const TAB: usize = 8;
/// Far more than people or programs write.
const MAX_NESTING: usize = 10_000;
/// The longer come first.
const SYMBOLS: [&str; 6] = ["<=>", "=>", "==", "<=", ">=", "!="];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name, a keyword or a whole number.
    Word,
    /// Something in double quotes, and in single ones.
    Quoted,
    Text,
    Symbol,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// With any quotes.
    pub(super) spelling: &'a str,
    at: usize,
    pub(super) line: u64,
}

impl<'a> Token<'a> {
    pub(super) fn is(&self, spelling: &str) -> bool {
        self.spelling == spelling
    }

    pub(super) fn name(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Word => Some(self.spelling),
            Kind::Quoted => Some(&self.spelling[1..self.spelling.len() - 1]).filter(|name| !name.is_empty()),
            Kind::Text | Kind::Symbol => None,
        }
    }

    /// By how much it changes the depth of brackets.
    pub(super) fn nesting(&self) -> isize {
        match self.spelling {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let shown: String =
            self.spelling.chars().take(60).map(|symbol| if symbol.is_control() { '?' } else { symbol }).collect();
        write!(f, "`{shown}`")
    }
}

/// A text with LF at its line ends, and the name of its file.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) text: &'a str,
    pub(super) file: &'a str,
}

impl<'a> Source<'a> {
    pub(super) fn error(self, token: &Token<'_>, cause: impl Into<String>) -> ParseError {
        let (before, after) = self.text.split_at(token.at);
        let (before, after) = (before.rsplit('\n').next(), after.split('\n').next());
        ParseError::new(self.file, token.line, cause).between(before.unwrap_or_default(), after.unwrap_or_default())
    }

    /// The refusal of something that a higher level of the language has.
    pub(super) fn beyond(self, token: &Token<'_>, what: &str, level: &str) -> ParseError {
        self.error(token, format!("{what} belongs to UVL's {level} level, which ternsat does not read"))
            .help("it reads the Boolean level, with group cardinalities")
    }

    /// From the first token to the last.
    pub(super) fn spanning(self, tokens: &[Token<'_>]) -> &'a str {
        tokens
            .first()
            .zip(tokens.last())
            .map_or("", |(first, last)| &self.text[first.at..last.at + last.spelling.len()])
    }
}

pub(super) struct Lexer<'a> {
    source: Source<'a>,
    at: usize,
    line: u64,
}

fn is_in_word(symbol: char) -> bool {
    symbol.is_alphanumeric() || "_#§%?\\';".contains(symbol) || ('\u{300}'..'\u{370}').contains(&symbol)
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: Source<'a>, first_line: u64) -> Self {
        Self { source, at: 0, line: first_line }
    }

    /// Fills `tokens` with the next line that has any, and returns its indentation. Its brackets are balanced.
    pub(super) fn next_line(&mut self, tokens: &mut Vec<Token<'a>>) -> Result<Option<usize>, ParseError> {
        tokens.clear();
        let mut open: Vec<Token<'a>> = Vec::new();
        let mut indentation = self.indentation();
        while let Some(first) = self.source.text[self.at..].chars().next() {
            let rest = &self.source.text[self.at..];
            if first == '\n' {
                (self.at, self.line) = (self.at + 1, self.line + 1);
                if tokens.is_empty() {
                    indentation = self.indentation();
                } else if open.is_empty() {
                    break;
                }
            } else if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{1a}') {
                self.at += first.len_utf8();
            } else if rest.starts_with("//") {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let length = comment.find("*/").ok_or_else(|| self.unclosed("comment"))?;
                self.line += comment[..length].matches('\n').count() as u64;
                self.at += length + 4;
            } else {
                let token = self.token(first, rest, open.first().is_some_and(|bracket| bracket.is("{")))?;
                self.match_brackets(token, &mut open)?;
                tokens.push(token);
            }
        }
        match open.last() {
            Some(bracket) => Err(self.source.error(bracket, format!("this {bracket} is never closed"))),
            None => Ok((!tokens.is_empty()).then_some(indentation)),
        }
    }

    fn indentation(&self) -> usize {
        let blanks = self.source.text[self.at..].chars().take_while(|symbol| matches!(symbol, ' ' | '\t' | '\u{a0}'));
        blanks.fold(0, |width, blank| if blank == '\t' { (width / TAB + 1) * TAB } else { width + 1 })
    }

    fn unclosed(&self, what: &str) -> ParseError {
        let here = Token { kind: Kind::Symbol, spelling: "", at: self.at, line: self.line };
        self.source.error(&here, format!("this {what} is never closed"))
    }

    /// Within attributes, a text may have line ends.
    fn token(&mut self, first: char, rest: &'a str, is_attribute: bool) -> Result<Token<'a>, ParseError> {
        let (kind, length) = if matches!(first, '"' | '\'') {
            let end = rest[1..].find(|symbol| symbol == first || symbol == '\n' && !is_attribute);
            let end = end.filter(|&end| rest[1 + end..].starts_with(first)).ok_or_else(|| self.unclosed("quote"))?;
            (if first == '"' { Kind::Quoted } else { Kind::Text }, end + 2)
        } else if first.is_alphanumeric() || first == '_' {
            (Kind::Word, rest.find(|symbol| !is_in_word(symbol)).unwrap_or(rest.len()))
        } else {
            (
                Kind::Symbol,
                SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol)).map_or(first.len_utf8(), str::len),
            )
        };
        let token = Token { kind, spelling: &rest[..length], at: self.at, line: self.line };
        self.at += length;
        self.line += if is_attribute { token.spelling.matches('\n').count() as u64 } else { 0 };
        Ok(token)
    }

    fn match_brackets(&self, token: Token<'a>, open: &mut Vec<Token<'a>>) -> Result<(), ParseError> {
        match token.nesting() {
            1 if open.len() == MAX_NESTING => {
                return Err(self.source.error(&token, format!("brackets can be nested at most {MAX_NESTING} deep")));
            }
            1 => open.push(token),
            -1 if !open.pop().is_some_and(|last| {
                matches!([last.spelling, token.spelling], ["(", ")"] | ["[", "]"] | ["{", "}"])
            }) =>
            {
                return Err(self.source.error(&token, format!("this {token} closes nothing")));
            }
            _ => {}
        }
        Ok(())
    }
}
