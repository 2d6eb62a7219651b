//! The header, the clauses and the XOR lines of a DIMACS file.
//!
//! Memory grows with the clauses read, never with the header.

use super::annotations::Annotations;
use super::ending::{Body, Header};
use super::weights::Dialect;
use crate::cnf::{Cnf, Lit};
use crate::error::ParseError;
use crate::format::hints::IGNORE_HEADER;
use crate::format::scanner::{Scanner, Word};

const MAXSAT: &str = "this is WCNF, a MaxSAT problem, and a CNF is needed here";
const IF_MAXSAT: &str = "`ternsat solve FILE` reads it; if that fails to tell, pass --input-format wcnf";

type Parsed<T = ()> = Result<T, ParseError>;

struct Parser<'p, 'a> {
    text: &'p mut Scanner<'a>,
    annotations: &'p mut Annotations,
    body: Body,
    /// The line that has named the largest variable.
    largest_line: u64,
    /// The line of a header `p wcnf` that no weight of a literal has followed yet, so that the file may be MaxSAT's.
    wcnf_line: Option<u64>,
    /// That of its `w` lines.
    dialect: Dialect,
}

pub(super) fn parse(text: &mut Scanner<'_>, annotations: &mut Annotations) -> Parsed<Body> {
    let mut parser =
        Parser { text, annotations, body: Body::default(), largest_line: 0, wcnf_line: None, dialect: Dialect::Bare };
    let parsed = parser.parse();
    // The weights of literals may follow the clauses.
    match parser.wcnf_line.filter(|_| parser.body.first_line.is_some()) {
        Some(line) => Err(parser.text.error_at(line, MAXSAT).help(IF_MAXSAT)),
        None => parsed.map(|()| parser.body),
    }
}

impl Parser<'_, '_> {
    fn parse(&mut self) -> Parsed {
        while let Some(byte) = self.text.peek_over_lines() {
            match byte {
                b'c' | b'C' => self.comment()?,
                b'%' => return self.trailer(),
                b'x' | b'X' => self.parity()?,
                _ if self.text.keyword("p") => self.header()?,
                _ if self.text.keyword("vp") => self.annotations.task.read_projection(self.text)?,
                _ if self.text.keyword("w") => self.weight()?,
                _ => {
                    if let Some(word) = self.text.word() {
                        self.number(&word)?;
                    }
                    self.plain_clauses();
                    self.body.last_line = self.text.line();
                }
            }
        }
        Ok(())
    }

    /// The fast path: takes ordinary literals and clause ends, and leaves all else to `number`. That includes a clause
    /// which goes on in the next line.
    fn plain_clauses(&mut self) {
        if self.body.lone_zeros > 0 || self.body.cnf.size() > Cnf::MAX_LITERALS / 2 {
            return;
        }
        let (first_line, bound) = (self.text.line(), self.variable_bound());
        let bytes = self.text.ahead(1);
        let cnf = &mut self.body.cnf;
        let (mut at, mut lines) = (0, 0);
        let mut open = !cnf.clauses.unfinished().is_empty();
        while let Some(window) = bytes[at..].first_chunk::<10>() {
            match window[0] {
                b' ' | b'\t' => at += 1,
                b'\n' if open => break,
                b'\n' => (at, lines) = (at + 1, lines + 1),
                b'\r' if window[1] == b'\n' => at += 1,
                _ => {
                    let negative = window[0] == b'-';
                    let digits = &window[usize::from(negative)..];
                    let Some((variable, length)) = digits.first_chunk().and_then(short_number) else { break };
                    if variable == 0 && open && !negative {
                        self.body.lines.note(cnf.clauses.len(), first_line + lines);
                        cnf.clauses.close();
                    } else if variable == 0 || variable > bound || digits[0] == b'0' {
                        break;
                    } else {
                        if variable > cnf.variables {
                            (cnf.variables, self.largest_line) = (variable, first_line + lines);
                        }
                        cnf.clauses.push_item(Lit::new(2 * (variable - 1) + usize::from(negative)));
                    }
                    open = variable != 0;
                    at += usize::from(negative) + length;
                }
            }
        }
        self.text.consume(at, lines);
    }

    fn variable_bound(&self) -> usize {
        let binding = self.body.header.filter(|_| !self.text.hints.ignore_header);
        binding.map_or(Cnf::MAX_VARIABLES, |header| header.variables)
    }

    fn number(&mut self, word: &Word) -> Parsed {
        let line = self.text.line();
        let is_open = !self.body.cnf.clauses.unfinished().is_empty();
        self.body.first_line.get_or_insert(line);
        match self.literal(word)? {
            None if is_open => self.body.close_clause(line),
            None => {
                if self.text.peek().is_some_and(|byte| byte == b'-' || byte.is_ascii_digit()) {
                    self.body.leading_zero_line.get_or_insert(line);
                }
                self.body.lines.note(self.body.cnf.clauses.len() + self.body.lone_zeros as usize, line);
                self.body.lone_zeros += 1;
                self.body.lone_zero_line.get_or_insert(line);
            }
            Some(lit) => {
                if is_open && line > self.body.last_line {
                    self.body.unended_lines += 1;
                    self.body.first_unended_line.get_or_insert(self.body.last_line);
                }
                self.body.add_empty_clauses(self.body.lone_zeros);
                self.body.cnf.clauses.push_item(lit);
            }
        }
        Ok(())
    }

    /// `None` for 0.
    fn literal(&mut self, word: &Word) -> Parsed<Option<Lit>> {
        let Some(value) = word.integer().filter(|&value| value != 0 || word.bytes()[0] != b'-') else {
            return Err(self.not_a_literal(word));
        };
        if self.body.header.is_none() && word.bytes().len() > 1 && word.bytes()[0] == b'0' {
            return Err(self.not_a_literal(word));
        }
        let size = self.body.cnf.size() + self.body.parities.items().len();
        if size as u64 + self.body.lone_zeros >= Cnf::MAX_LITERALS as u64 {
            return Err(self.text.error(format!("a formula can hold at most {} literals", Cnf::MAX_LITERALS)));
        }
        if value.unsigned_abs() > Cnf::MAX_VARIABLES as u64 {
            return Err(self.text.error(format!("{word} is past the limit of {} variables", Cnf::MAX_VARIABLES)));
        }
        if value.unsigned_abs() as usize > self.body.cnf.variables {
            self.body.cnf.variables = value.unsigned_abs() as usize;
            self.largest_line = self.text.line();
            self.check_variables()?;
        }
        Ok((value != 0).then(|| Lit::from_dimacs(value as i32)))
    }

    fn not_a_literal(&self, word: &Word) -> ParseError {
        match word.bytes() {
            b"a" | b"e" | b"r" | b"d" if self.body.header.is_some() => {
                self.text.error("quantifiers (QDIMACS) are not supported")
            }
            b"h" => self.text.error(MAXSAT).help(IF_MAXSAT),
            b"b" | b"k" if self.body.header.is_some() => {
                self.text.error(format!("cardinality constraints ({word} lines) are not supported"))
            }
            bytes if self.body.header.is_none() && bytes.iter().all(|byte| b"01-".contains(byte)) => self
                .text
                .error(format!("expected a literal, found {word}"))
                .help("for a list of cubes, pass --input-format cubes"),
            _ if self.body.header.is_none() => self
                .text
                .error(format!("expected a literal or 0, found {word}"))
                .help("if the file is a graph, a Sudoku or a covering table, name the problem, as in `ternsat solve color FILE`; if it is an expression, pass --input-format expression"),
            _ => self.text.error(format!("expected a literal or 0, found {word}")),
        }
    }

    /// `w 3 0.25`, perhaps with a closing 0.
    fn weight(&mut self) -> Parsed {
        let line = self.text.rest_of_line()?;
        let is_weight = matches!(line.split_whitespace().collect::<Vec<_>>()[..], [literal, _] | [literal, _, "0"] if literal.parse::<i32>().is_ok());
        if !is_weight {
            return Err(self.text.error("a weight must be `w LITERAL WEIGHT`"));
        }
        self.wcnf_line = None;
        self.annotations.task.weights.read(&line, self.dialect, self.text);
        Ok(())
    }

    /// `x1 -2 3 0`: an odd number of these literals is true.
    fn parity(&mut self) -> Parsed {
        if !matches!(self.text.ahead(2).get(1), Some(b' ' | b'\t' | b'-' | b'0'..=b'9')) {
            return self.text.word().map_or(Ok(()), |word| Err(self.not_a_literal(&word)));
        } else if !self.body.cnf.clauses.unfinished().is_empty() {
            return Err(self.text.error_at(self.body.last_line, "this clause lacks its closing 0"));
        }
        self.text.consume(1, 0);
        self.body.first_line.get_or_insert(self.text.line());
        self.body.add_empty_clauses(self.body.lone_zeros);
        self.body.parity_lines += 1;
        loop {
            let word = self.text.word().ok_or_else(|| self.text.error("this XOR line lacks its closing 0"))?;
            let Some(lit) = self.literal(&word)? else { break };
            self.body.parities.push_item(lit);
        }
        if self.body.parities.unfinished().is_empty() {
            self.text.remark(self.text.line(), "skipped an XOR line without literals, as CryptoMiniSat does");
        } else {
            self.body.parities.close();
            self.body.parity_places.push((self.body.cnf.clauses.len(), self.text.line()));
        }
        Ok(())
    }

    fn check_variables(&self) -> Parsed {
        let (largest, announced) = (self.body.cnf.variables, self.variable_bound());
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
        // The Model Counting Competition of 2020 had headers of its own for weights and for a projection.
        if self.text.keyword("wcnf") {
            self.wcnf_line = Some(self.text.line()).filter(|_| self.annotations.task.weights.line.is_none());
            self.dialect = Dialect::Of2020;
        } else if self.text.keyword("pcnf") {
            self.annotations.task.expect_projection(self.text.line());
        } else if !self.text.keyword("cnf") {
            return Err(match self.text.word() {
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
        let first = self.body.header.get_or_insert(new);
        if !self.text.hints.ignore_header && (first.variables, first.clauses) != (new.variables, clauses) {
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
        self.annotations.read(self.text)?;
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
