//! The words, quoted names and marks of the forms that nest: Graphviz's language, GML, and what Python prints.

use super::sketch::Sketch;
use crate::error::ParseError;

/// The deepest that brackets may nest.
pub(super) const MAX_DEPTH: usize = 64;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Token {
    Word(String),
    Quoted(String),
    Mark(char),
    /// `--` or `->`.
    Link,
    End,
}

pub(super) struct Tokens<'a> {
    rest: &'a str,
    /// The line at which `rest` begins.
    rest_line: u64,
    /// Graphviz's language has links, names in angle brackets, and no hyphens in words.
    is_dot: bool,
    /// The token that `take` gives next, and its line.
    pub(super) next: Token,
    pub(super) line: u64,
    file: String,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str, is_dot: bool, sketch: &Sketch) -> Result<Self, ParseError> {
        let mut tokens =
            Self { rest: text, rest_line: 1, is_dot, next: Token::End, line: 1, file: sketch.file.clone() };
        tokens.take().map(|_| tokens)
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> ParseError {
        ParseError::new(&self.file, self.line, cause)
    }

    pub(super) fn expected(&self, what: &str) -> ParseError {
        self.error(match &self.next {
            Token::Word(text) | Token::Quoted(text) => format!("expected {what}, found {text:?}"),
            Token::Mark(mark) => format!("expected {what}, found {mark:?}"),
            Token::Link => format!("expected {what}, found an edge"),
            Token::End => format!("the file ends where {what} should follow"),
        })
    }

    pub(super) fn check_depth(&self, depth: usize) -> Result<(), ParseError> {
        if depth > MAX_DEPTH { Err(self.error(format!("brackets can nest at most {MAX_DEPTH} deep"))) } else { Ok(()) }
    }

    /// Takes the next token if it is this mark.
    pub(super) fn mark(&mut self, mark: char) -> Result<bool, ParseError> {
        if self.next == Token::Mark(mark) { self.take().map(|_| true) } else { Ok(false) }
    }

    /// Takes the next token if it is this word, in either case.
    pub(super) fn keyword(&mut self, keyword: &str) -> Result<bool, ParseError> {
        if matches!(&self.next, Token::Word(word) if word.eq_ignore_ascii_case(keyword)) {
            self.take().map(|_| true)
        } else {
            Ok(false)
        }
    }

    /// Takes the next token if it is a word or in quotes.
    pub(super) fn name(&mut self) -> Result<Option<String>, ParseError> {
        let (Token::Word(name) | Token::Quoted(name)) = &mut self.next else { return Ok(None) };
        let name = std::mem::take(name);
        self.take().map(|_| Some(name))
    }

    pub(super) fn take(&mut self) -> Result<Token, ParseError> {
        self.skip_comments();
        if !self.rest.is_empty() {
            self.line = self.rest_line;
        }
        let token = match self.rest.chars().next() {
            None => Token::End,
            Some('-') if self.is_dot && (self.rest.starts_with("--") || self.rest.starts_with("->")) => {
                self.advance(2);
                Token::Link
            }
            Some(quote @ ('"' | '\'')) => Token::Quoted(self.quoted(quote)?),
            Some('<') if self.is_dot => Token::Quoted(self.in_angles()?),
            Some(first) if self.is_in_word(first) || first == '-' => {
                let after_first = &self.rest[first.len_utf8()..];
                let length =
                    first.len_utf8() + after_first.find(|symbol| !self.is_in_word(symbol)).unwrap_or(after_first.len());
                Token::Word(self.advance(length).to_owned())
            }
            Some(mark) => {
                self.advance(mark.len_utf8());
                Token::Mark(mark)
            }
        };
        Ok(std::mem::replace(&mut self.next, token))
    }

    fn is_in_word(&self, symbol: char) -> bool {
        symbol.is_alphanumeric()
            || "_.".contains(symbol)
            || !symbol.is_ascii() && !symbol.is_whitespace()
            || !self.is_dot && "-+'".contains(symbol)
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        self.rest_line += taken.matches('\n').count() as u64;
        taken
    }

    fn skip_comments(&mut self) {
        loop {
            self.advance(
                self.rest.len()
                    - self
                        .rest
                        .trim_start_matches(|symbol: char| symbol.is_whitespace() || "\u{feff}\u{1a}".contains(symbol))
                        .len(),
            );
            let length = if self.rest.starts_with("/*") {
                self.rest.find("*/").map(|at| at + 2)
            } else if ["#", "//", "```"].iter().any(|mark| self.rest.starts_with(mark)) {
                self.rest.find('\n')
            } else {
                return;
            };
            self.advance(length.unwrap_or(self.rest.len()));
        }
    }

    fn quoted(&mut self, quote: char) -> Result<String, ParseError> {
        let mut is_escaped = false;
        let closes = |symbol: char| {
            let closes = symbol == quote && !is_escaped;
            is_escaped = symbol == '\\' && !is_escaped;
            closes
        };
        let length = self.rest[1..].find(closes).ok_or_else(|| self.error("this quote is never closed"))?;
        let whole = self.advance(length + 2);
        let inside = &whole[1..length + 1];
        let as_json = Some(whole)
            .filter(|_| !self.is_dot && inside.contains('\\'))
            .and_then(|whole| serde_json::from_str(whole).ok());
        Ok(as_json.unwrap_or_else(|| inside.replace("\\\n", "").replace(&format!("\\{quote}"), &quote.to_string())))
    }

    fn in_angles(&mut self) -> Result<String, ParseError> {
        let mut depth = 0;
        let closes = |symbol: char| {
            depth += i64::from(symbol == '<') - i64::from(symbol == '>');
            depth == 0
        };
        let length = self.rest.find(closes).ok_or_else(|| self.error("this `<` is never closed"))?;
        Ok(self.advance(length + 1)[1..length].to_owned())
    }
}
