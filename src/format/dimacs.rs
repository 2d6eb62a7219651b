//! Reads DIMACS CNF as it is found in the wild.
//!
//! Whatever could make an answer wrong is refused: a header that disagrees with the clauses, and
//! any extension that is not implemented. Memory grows with the clauses read, never with the header.

use std::io::Read;
use std::path::Path;

use super::annotations::Annotations;
use super::scanner::{Scanner, Word};
use super::source;
use super::variable_map::VariableMap;
use crate::cnf::{Cnf, Lit};
use crate::error::{ParseError, Result};

/// Reads DIMACS CNF, plain or packed with gzip, xz or bzip2.
///
/// ```
/// use ternsat::DimacsReader;
///
/// let text = "p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n";
/// let cnf = DimacsReader::new().read(text.as_bytes(), "example.cnf")?;
/// assert_eq!(cnf.clauses().collect::<Vec<_>>(), [[1, -2], [2, 3]]);
///
/// let error = DimacsReader::new().read("p cnf 3 2\n1 -2 0\n".as_bytes(), "cut.cnf").unwrap_err();
/// assert_eq!(error.to_string(), "cut.cnf:1: the header announces 2 clauses, but the file has 1");
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DimacsReader {
    ignore_header: bool,
}

impl DimacsReader {
    /// A reader that checks the file against its header.
    pub fn new() -> Self {
        Self::default()
    }

    /// Accepts any number of clauses, and variables past the header's.
    pub fn ignore_header(self, ignore: bool) -> Self {
        Self { ignore_header: ignore }
    }

    /// Reads the file at `path`.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Cnf> {
        let path = path.as_ref();
        self.read(source::open(path)?, &path.display().to_string())
    }

    /// Reads a stream to its end. Errors call it `name`.
    pub fn read(&self, stream: impl Read, name: &str) -> Result<Cnf> {
        self.scan(&mut Scanner::new(Box::new(stream), name)?)
    }

    pub(crate) fn scan(&self, text: &mut Scanner<'_>) -> Result<Cnf> {
        self.parse(text, None).map(|(cnf, _)| cnf)
    }

    pub(crate) fn scan_with_map(&self, text: &mut Scanner<'_>) -> Result<(Cnf, VariableMap)> {
        self.parse(text, Some(VariableMap::default()))
    }

    fn parse(&self, text: &mut Scanner<'_>, map: Option<VariableMap>) -> Result<(Cnf, VariableMap)> {
        super::sniff::refuse_flatzinc(text)?;
        let mut parser = Parser {
            text,
            strict: !self.ignore_header,
            header: None,
            cnf: Cnf::default(),
            largest_line: 0,
            first_line: None,
            lone_zeros: 0,
            annotations: Annotations::default(),
        };
        parser.annotations.map = map;
        let parsed = parser.parse().and_then(|()| {
            let binding = parser.header.filter(|_| parser.strict).is_some();
            let map = parser.annotations.map.take().unwrap_or_default();
            Ok((parser.annotations.attach(parser.cnf, binding, parser.text)?, map))
        });
        text.finish(parsed)
    }
}

const IGNORE_HEADER: &str = "if the file is complete, pass --ignore-header";

#[derive(Clone, Copy)]
struct Header {
    variables: usize,
    clauses: u64,
    line: u64,
}

struct Parser<'p, 'a> {
    text: &'p mut Scanner<'a>,
    /// Whether the header binds.
    strict: bool,
    header: Option<Header>,
    /// Until the end, its `variables` is the largest one named.
    cnf: Cnf,
    /// The line that named it.
    largest_line: u64,
    /// The line of the first number.
    first_line: Option<u64>,
    /// Zeros without literals since the last clause: empty clauses, or strays at the end.
    lone_zeros: u64,
    annotations: Annotations,
}

type Parsed<T = ()> = Result<T, ParseError>;

impl Parser<'_, '_> {
    fn parse(&mut self) -> Parsed {
        while let Some(byte) = self.text.peek_over_lines() {
            match byte {
                b'c' | b'C' => self.comment()?,
                b'%' => return self.trailer(),
                _ if self.text.keyword("p") => self.header()?,
                _ => {
                    self.first_line.get_or_insert(self.text.line());
                    if let Some(word) = self.text.word() {
                        self.number(&word)?;
                    }
                    self.plain_clauses();
                }
            }
        }
        self.end()
    }

    /// The fast path: takes ordinary literals and clause ends, and leaves all else to `number`.
    fn plain_clauses(&mut self) {
        if self.lone_zeros > 0 || self.cnf.size() > Cnf::MAX_LITERALS / 2 {
            return;
        }
        let (first_line, bound) = (self.text.line(), self.variable_bound());
        let bytes = self.text.ahead(1);
        let (mut at, mut lines) = (0, 0);
        let mut open = !self.cnf.clauses.unfinished().is_empty();
        while let Some(window) = bytes[at..].first_chunk::<10>() {
            match window[0] {
                b' ' | b'\t' => at += 1,
                b'\n' => (at, lines) = (at + 1, lines + 1),
                b'\r' if window[1] == b'\n' => at += 1,
                _ => {
                    let negative = window[0] == b'-';
                    let digits = &window[usize::from(negative)..];
                    let Some((variable, length)) = digits.first_chunk().and_then(short_number) else { break };
                    if variable == 0 && open && !negative {
                        self.cnf.clauses.close();
                    } else if variable == 0 || variable > bound || digits[0] == b'0' {
                        break;
                    } else {
                        if variable > self.cnf.variables {
                            (self.cnf.variables, self.largest_line) = (variable, first_line + lines);
                        }
                        self.cnf.clauses.push_item(Lit::new(2 * (variable - 1) + usize::from(negative)));
                    }
                    open = variable != 0;
                    at += usize::from(negative) + length;
                }
            }
        }
        self.text.consume(at, lines);
    }

    fn variable_bound(&self) -> usize {
        self.header.filter(|_| self.strict).map_or(Cnf::MAX_VARIABLES, |header| header.variables)
    }

    fn number(&mut self, word: &Word) -> Parsed {
        let Some(value) = word.integer().filter(|&value| value != 0 || word.bytes()[0] != b'-') else {
            return Err(self.not_a_literal(word));
        };
        if self.header.is_none() && word.bytes().len() > 1 && word.bytes()[0] == b'0' {
            return Err(self.not_a_literal(word));
        }
        if self.cnf.size() as u64 + self.lone_zeros >= Cnf::MAX_LITERALS as u64 {
            return Err(self.text.error(format!("a formula can hold at most {} literals", Cnf::MAX_LITERALS)));
        }
        if value == 0 {
            match self.cnf.clauses.unfinished() {
                [] => self.lone_zeros += 1,
                _ => self.cnf.clauses.close(),
            }
            return Ok(());
        }
        if value.unsigned_abs() > Cnf::MAX_VARIABLES as u64 {
            return Err(self.text.error(format!("{word} is past the limit of {} variables", Cnf::MAX_VARIABLES)));
        }
        let variable = value.unsigned_abs() as usize;
        if variable > self.cnf.variables {
            (self.cnf.variables, self.largest_line) = (variable, self.text.line());
            self.check_variables()?;
        }
        self.add_empty_clauses(self.lone_zeros);
        self.cnf.clauses.push_item(Lit::from_dimacs(value as i32));
        Ok(())
    }

    fn add_empty_clauses(&mut self, count: u64) {
        (0..count).for_each(|_| self.cnf.clauses.close());
        self.lone_zeros = 0;
    }

    fn not_a_literal(&self, word: &Word) -> ParseError {
        let unsupported = |what: &str| self.text.error(format!("{what} are not supported"));
        match word.bytes() {
            [b'x' | b'X'] | [b'x' | b'X', b'-' | b'0'..=b'9', ..] => unsupported("XOR lines (`x`)"),
            b"a" | b"e" | b"r" | b"d" => unsupported("quantifiers (QDIMACS)"),
            b"w" => unsupported("weights (`w` lines)"),
            b"h" => unsupported("weights and hard clauses (WCNF)"),
            b"vp" => unsupported("`vp` projection lines"),
            bytes if self.header.is_none() && bytes.iter().all(|byte| b"01-".contains(byte)) => self
                .text
                .error(format!("expected a literal, found {word}"))
                .help("for a list of cubes, use `ternsat set`"),
            _ => self.text.error(format!("expected a literal or 0, found {word}")),
        }
    }

    fn check_variables(&self) -> Parsed {
        let (largest, announced) = (self.cnf.variables, self.variable_bound());
        if largest > announced {
            let cause = format!("the header announces {announced} variables, but the file names variable {largest}");
            return Err(self
                .text
                .error_at(self.largest_line, cause)
                .help("if the clauses are right, pass --ignore-header"));
        }
        Ok(())
    }

    /// The rest of a `p` line.
    fn header(&mut self) -> Parsed {
        let malformed = |text: &Scanner<'_>| text.error("the header must be `p cnf VARIABLES CLAUSES`");
        if !self.text.keyword("cnf") {
            return Err(match self.text.word() {
                Some(word) if word.bytes().eq_ignore_ascii_case(b"wcnf") => {
                    self.text.error("weights (`p wcnf`) are not supported")
                }
                Some(word) => self.text.error(format!("the format {word} is not supported, only `p cnf`")),
                None => malformed(self.text),
            });
        }
        let mut numbers = Vec::new();
        while numbers.len() < 4 && !matches!(self.text.peek(), None | Some(b'c' | b'C')) {
            let number = self.text.word().and_then(|word| u64::try_from(word.integer()?).ok());
            numbers.push(number.ok_or_else(|| malformed(self.text))?);
        }
        // A fifth field, the number of projected variables, adds nothing to the projection lines.
        let (&[variables, clauses] | &[variables, clauses, _]) = &numbers[..] else { return Err(malformed(self.text)) };
        if variables > Cnf::MAX_VARIABLES as u64 {
            return Err(self
                .text
                .error(format!("the header announces more than the limit of {} variables", Cnf::MAX_VARIABLES)));
        }
        let new = Header { variables: variables as usize, clauses, line: self.text.line() };
        let first = self.header.get_or_insert(new);
        if self.strict && (first.variables, first.clauses) != (new.variables, clauses) {
            let Header { variables: had, clauses: and, line } = *first;
            let cause = format!(
                "this header has {variables} variables and {clauses} clauses, but that on line {line} has {had} and {and}"
            );
            return Err(self.text.error(cause).help(IGNORE_HEADER));
        }
        first.variables = first.variables.max(new.variables);
        self.check_variables()
    }

    fn comment(&mut self) -> Parsed {
        if self.text.keyword("c") {
            self.annotations.read(self.text)?;
        }
        self.text.next_line();
        Ok(())
    }

    /// SATLIB's files end with `%` and `0`. Nothing else may hide behind them.
    fn trailer(&mut self) -> Parsed {
        let line = self.text.line();
        while let Some(byte) = self.text.peek_over_lines() {
            if matches!(byte, b'c' | b'C') {
                self.comment()?;
            } else if let Some(word) = self.text.word().filter(|word| !matches!(word.bytes(), b"%" | b"0")) {
                let cause = format!("found {word} after the closing `%` on line {line}");
                return Err(self.text.error(cause).help("comments start with `c`"));
            }
        }
        self.end()
    }

    fn end(&mut self) -> Parsed {
        let unfinished = !self.cnf.clauses.unfinished().is_empty();
        let Some(header) = self.header else {
            let Some(line) = self.first_line else {
                return Err(self.text.error_at(1, "the file has no header and no clauses"));
            };
            if self.cnf.clauses.len() == 0 && unfinished && self.largest_line.max(self.text.line() - 1) > line {
                return Err(self.text.error_at(line, "no clause is ended by 0").help("end each clause with 0"));
            }
            self.add_empty_clauses(self.lone_zeros + u64::from(unfinished));
            return Ok(());
        };
        if unfinished {
            self.cnf.clauses.close();
        }
        // Lone zeros are empty clauses if they make up the announced number, and strays otherwise.
        let missing = header.clauses.saturating_sub(self.cnf.clauses.len() as u64);
        self.add_empty_clauses(if missing <= self.lone_zeros { missing } else { 0 });
        let found = self.cnf.clauses.len();
        if self.strict && found as u64 != header.clauses {
            let cause = format!("the header announces {} clauses, but the file has {found}", header.clauses);
            return Err(self.text.error_at(header.line, cause).help(IGNORE_HEADER));
        }
        self.cnf.variables = self.cnf.variables.max(header.variables);
        Ok(())
    }
}

/// The value and length of one to seven digits that white space follows.
#[inline(always)]
fn short_number(bytes: &[u8; 8]) -> Option<(usize, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(*bytes) ^ (EACH * 0x30);
    // A byte's top bit is set if its value is past 9. Carries disturb only later bytes.
    let length = ((values.wrapping_add(EACH * 0x76) | values) & (EACH * 0x80)).trailing_zeros() as usize / 8;
    if length == 0 || !matches!(bytes.get(length), Some(b' ' | b'\n' | b'\r' | b'\t')) {
        return None;
    }
    // With the digits moved to the top, neighbours are joined into pairs, fours and eights.
    let digits = values << (64 - 8 * length);
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff) as usize, length))
}
