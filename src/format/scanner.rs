//! Reads text in words and lines through a buffer of fixed size, and knows the line number.
//!
//! A line ends at LF, CRLF or a lone CR. A failed read is kept, and looks like the end of the text
//! until `finish` reports it, so a damaged archive is never taken for a shorter file.

use std::io::{self, ErrorKind};

use super::hints::Hints;
use super::source::{self, Stream};
use crate::error::{Error, ParseError, Result};

const BUFFER_BYTES: usize = 1 << 16;
pub(super) const HEAD_BYTES: usize = BUFFER_BYTES / 2;
/// For the formats that are read a line at a time, or all at once.
const MAX_LINE_BYTES: usize = 1 << 28;
/// Longer words are cut here. No number or keyword is this long.
const MAX_WORD: usize = 64;

pub(crate) struct Scanner<'a> {
    stream: Stream<'a>,
    name: String,
    buffer: Vec<u8>,
    /// The bytes `at..end` of the buffer have not been consumed.
    at: usize,
    end: usize,
    exhausted: bool,
    failure: Option<io::Error>,
    line: u64,
    pub(crate) hints: Hints,
    /// Whether a line has been no UTF-8, so that its code page had to be guessed.
    pub(super) has_guessed_code_page: bool,
    warnings: Vec<ParseError>,
}

fn is_blank(byte: u8) -> bool {
    // With vertical tab, form feed, and the end-of-file mark of DOS.
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a)
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn ends_word(rest: &[u8]) -> bool {
    rest.first().is_none_or(|&byte| is_blank(byte) || is_line_end(byte)) || rest.starts_with(&[0xc2, 0xa0])
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(stream: Stream<'a>, name: &str) -> Result<Self> {
        Ok(Self::of_plain_text(source::plain_text(stream).map_err(|error| Error::io(name, error))?, name))
    }

    /// For a stream that is known to be neither packed nor in UTF-16.
    pub(super) fn of_plain_text(stream: Stream<'a>, name: &str) -> Self {
        Self {
            stream,
            name: name.to_owned(),
            buffer: vec![0; BUFFER_BYTES],
            at: 0,
            end: 0,
            exhausted: false,
            failure: None,
            line: 1,
            hints: Hints::default(),
            has_guessed_code_page: false,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// A fault on the current line.
    pub(crate) fn error(&self, cause: impl Into<String>) -> ParseError {
        self.error_at(self.line, cause)
    }

    pub(crate) fn error_at(&self, line: u64, cause: impl Into<String>) -> ParseError {
        ParseError::new(&self.name, line, cause)
    }

    /// Notes a doubt about a reading that goes on.
    pub(crate) fn warn(&mut self, line: u64, cause: impl Into<String>, help: impl Into<String>) {
        self.warnings.push(self.error_at(line, cause).help(help));
    }

    /// Notes something that was read past, and that leaves nothing to settle.
    pub(crate) fn remark(&mut self, line: u64, cause: impl Into<String>) {
        self.warnings.push(self.error_at(line, cause));
    }

    /// Notes a doubt that has its place and its help already.
    pub(super) fn note(&mut self, doubt: ParseError) {
        self.warnings.push(doubt);
    }

    pub(crate) fn take_warnings(&mut self) -> Vec<ParseError> {
        std::mem::take(&mut self.warnings)
    }

    /// The parser's result, unless a read has failed.
    pub(crate) fn finish<T>(&mut self, parsed: Result<T, ParseError>) -> Result<T> {
        match self.failure.take() {
            Some(error) if error.raw_os_error().is_some() => Err(Error::io(&self.name, error)),
            Some(error) => Err(self.error(format!("the data is damaged or cut off: {error}")).into()),
            None => Ok(parsed?),
        }
    }

    /// The unconsumed bytes in the buffer: at least `wanted` of them, unless the text ends sooner.
    #[inline(always)]
    pub(crate) fn ahead(&mut self, wanted: usize) -> &[u8] {
        if self.end - self.at < wanted {
            self.refill(wanted);
        }
        &self.buffer[self.at..self.end]
    }

    /// The beginning of the unconsumed text, from which a file's kind is told. It ends on a whole line if it has one.
    pub(super) fn head(&mut self) -> String {
        let ahead = self.ahead(HEAD_BYTES);
        let last_end = || ahead[..HEAD_BYTES].iter().rposition(|&byte| is_line_end(byte)).unwrap_or(HEAD_BYTES);
        let head = String::from_utf8_lossy(if ahead.len() < HEAD_BYTES { ahead } else { &ahead[..last_end()] });
        // `str::lines` does not know a lone CR as a line end.
        if head.contains('\n') { head.into_owned() } else { head.replace('\r', "\n") }
    }

    /// The first `HEAD_BYTES` of the unconsumed text, wherever they end, in the code page that lines are read in.
    pub(super) fn decoded_head(&mut self) -> String {
        let code_page = self.hints.code_page;
        let ahead = self.ahead(HEAD_BYTES);
        let head = &ahead[..ahead.len().min(HEAD_BYTES)];
        // The last character may have been cut in two.
        let is_utf8 = std::str::from_utf8(head).err().is_none_or(|error| error.error_len().is_none());
        let guessed = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
        code_page.unwrap_or(guessed).decode_without_bom_handling(head).0.into_owned()
    }

    /// All the unconsumed bytes, or as many as a line may have.
    pub(super) fn everything(&mut self) -> &[u8] {
        while !self.exhausted && self.buffer.len() < MAX_LINE_BYTES {
            self.buffer.resize(2 * self.buffer.len(), 0);
            self.refill(self.buffer.len());
        }
        self.ahead(0)
    }

    /// Whether nothing is left, not even a line end.
    pub(super) fn is_at_end(&mut self) -> bool {
        self.peek();
        self.ahead(1).is_empty()
    }

    #[cold]
    fn refill(&mut self, wanted: usize) {
        self.buffer.copy_within(self.at..self.end, 0);
        (self.at, self.end) = (0, self.end - self.at);
        while self.end < wanted && !self.exhausted {
            match self.stream.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => (self.failure, self.exhausted) = (Some(error), true),
            }
        }
    }

    /// Consumes bytes that `ahead` has shown, among which are this many line ends.
    #[inline(always)]
    pub(crate) fn consume(&mut self, bytes: usize, lines: u64) {
        self.at += bytes;
        self.line += lines;
    }

    /// Consumes bytes while they pass `test`, showing them to `keep` in pieces.
    fn take_while(&mut self, test: impl Fn(u8) -> bool, mut keep: impl FnMut(&[u8])) {
        loop {
            let ahead = self.ahead(1);
            let length = ahead.iter().position(|&byte| !test(byte));
            let taken = length.unwrap_or(ahead.len());
            keep(&ahead[..taken]);
            self.at += taken;
            if length.is_some() || taken == 0 {
                return;
            }
        }
    }

    /// Skips blanks, and shows the byte after them; `None` at the end of the line.
    pub(crate) fn peek(&mut self) -> Option<u8> {
        loop {
            self.take_while(is_blank, |_| {});
            match *self.ahead(3) {
                // A no-break space, as pasted from a web page.
                [0xc2, 0xa0, ..] => self.at += 2,
                // The byte-order mark of a file that was appended to another.
                [0xef, 0xbb, 0xbf, ..] => self.at += 3,
                [byte, ..] if !is_line_end(byte) => return Some(byte),
                _ => return None,
            }
        }
    }

    /// Skips blank lines and `#` comments. Returns how many blanks it has skipped in the line after them.
    pub(super) fn skip_to_content(&mut self) -> usize {
        loop {
            let mut blanks = 0;
            self.take_while(is_blank, |piece| blanks += piece.len());
            if self.peek().is_some_and(|byte| byte != b'#') || !self.next_line() {
                return blanks;
            }
        }
    }

    /// Skips the rest of the line. False if it was the last.
    pub(crate) fn next_line(&mut self) -> bool {
        self.take_while(|byte| !is_line_end(byte), |_| {});
        self.at += match self.ahead(2) {
            [] => return false,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        self.line += 1;
        true
    }

    /// Skips blanks and line ends, and shows the byte after them; `None` at the end of the text.
    pub(crate) fn peek_over_lines(&mut self) -> Option<u8> {
        loop {
            let byte = self.peek();
            if byte.is_some() || !self.next_line() {
                return byte;
            }
        }
    }

    /// The next word on this line.
    pub(crate) fn word(&mut self) -> Option<Word> {
        self.peek()?;
        let ahead = self.ahead(MAX_WORD + 1);

        let most = ahead.len().min(MAX_WORD);
        let length = (0..most).find(|&at| ends_word(&ahead[at..])).unwrap_or(most);
        let mut word = Word { bytes: [0; MAX_WORD], length };
        word.bytes[..length].copy_from_slice(&ahead[..length]);
        self.at += length;
        Some(word)
    }

    /// Consumes the next word if it is `keyword`, in either case.
    pub(crate) fn keyword(&mut self, keyword: &str) -> bool {
        self.peek();
        let parts = self.ahead(keyword.len() + 2).split_at_checked(keyword.len());
        let found = parts.is_some_and(|(word, rest)| word.eq_ignore_ascii_case(keyword.as_bytes()) && ends_word(rest));
        self.at += if found { keyword.len() } else { 0 };
        found
    }

    /// The rest of the line. Unless told otherwise, one that is not UTF-8 is taken as Windows-1252, which old spreadsheets write.
    pub(crate) fn rest_of_line(&mut self) -> Result<String, ParseError> {
        let (mut bytes, room) = (Vec::new(), std::cell::Cell::new(MAX_LINE_BYTES));
        self.take_while(
            |byte| !is_line_end(byte) && room.replace(room.get().saturating_sub(1)) > 0,
            |piece| bytes.extend_from_slice(piece),
        );
        if bytes.len() >= MAX_LINE_BYTES {
            return Err(self.error(format!("a line can have at most {MAX_LINE_BYTES} bytes")));
        }
        if let Some(code_page) = self.hints.code_page {
            return Ok(code_page.decode_without_bom_handling(&bytes).0.into_owned());
        }
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
            self.has_guessed_code_page = true;
            encoding_rs::WINDOWS_1252.decode(error.as_bytes()).0.into_owned()
        }))
    }

    /// The rest of the text, with each line end as LF.
    pub(super) fn rest(&mut self) -> Result<String, ParseError> {
        let mut text = self.rest_of_line()?;
        while self.next_line() {
            text.push('\n');
            text += &self.rest_of_line()?;
            if text.len() >= MAX_LINE_BYTES {
                return Err(self.error(format!("a file in this format can have at most {MAX_LINE_BYTES} bytes")));
            }
        }
        Ok(text)
    }

    /// Appends the bytes from here on that are in `symbols` to `text`, until that has `most`.
    pub(crate) fn run_of(&mut self, symbols: &[u8], most: usize, text: &mut Vec<u8>) {
        let room = std::cell::Cell::new(most.saturating_sub(text.len()));
        let test = |byte| symbols.contains(&byte) && room.replace(room.get().saturating_sub(1)) > 0;
        self.take_while(test, |piece| text.extend_from_slice(piece));
    }
}

/// A run of bytes without blanks. Displays in quotes, with unprintable bytes escaped.
pub(crate) struct Word {
    bytes: [u8; MAX_WORD],
    length: usize,
}

impl Word {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    /// Its value if it is a whole number, saturating at the bounds.
    pub(crate) fn integer(&self) -> Option<i64> {
        use std::num::IntErrorKind::{NegOverflow, PosOverflow};
        match std::str::from_utf8(self.bytes()).ok()?.parse::<i64>() {
            // A word that was cut has more digits than were read.
            Ok(value) => (self.length < MAX_WORD).then_some(value),
            Err(error) if matches!(error.kind(), PosOverflow | NegOverflow) => Some(i64::MAX),
            Err(_) => None,
        }
    }
}

impl std::fmt::Display for Word {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match std::str::from_utf8(self.bytes()) {
            Ok(text) => write!(f, "`{}`", text.escape_debug()),
            Err(_) => write!(f, "`{}`", self.bytes().escape_ascii()),
        }
    }
}
