//! WCNF, the format of the MaxSAT Evaluations: with the header `p wcnf` and a top weight, or with `h` before hard clauses.
//!
//! The counting competition of 2020 used the same header for a CNF with `w` lines, and soft clauses look like those of a
//! CNF without a header. So telling them apart may take the whole file.

use super::Scanner;
use super::hints::IGNORE_HEADER;
use super::scanner::Word;
use crate::error::ParseError;
use crate::problems::{MaxSat, WeightedClause};

const MAX_LITERALS: usize = 100_000_000;

type Parsed<T = ()> = Result<T, ParseError>;

fn is_comment(line: &str) -> bool {
    line.starts_with(['c', 'C'])
}

/// Whether the text is a MaxSAT problem. It consumes nothing, and warns if that is only likely.
pub(super) fn is_wcnf(head: &str, text: &mut Scanner<'_>) -> bool {
    let mut lines = head.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line)).peekable();
    let Some(first) = lines.peek().map(|first| first.to_lowercase()) else { return false };
    let has_header = first.split_whitespace().take(2).eq(["p", "wcnf"]);
    let is_clause = |line: &str| {
        let mut words = line.split_whitespace();
        let has_weight = words.next().is_some_and(|weight| weight == "h" || weight.parse::<u128>().is_ok());
        has_weight && words.next_back() == Some("0") && words.all(|word| word.parse::<i64>().is_ok())
    };
    let is_hard = |line: &str| line.starts_with('h') && is_clause(line);
    if !has_header && !lines.clone().all(is_clause) {
        // A damaged file is still one, and this reader can say where.
        return lines.clone().take(2).all(is_clause) && lines.any(is_hard);
    }
    let has_mark = head.contains("\"nsofts\"") || text.name().contains(".wcnf");
    let all = text.everything().split(|&byte| byte == b'\n' || byte == b'\r').map(<[u8]>::trim_ascii);
    let has_line = |test: fn(&[u8]) -> bool| all.clone().any(test);
    if has_header {
        let is_weight =
            |line: &[u8]| matches!(line, [b'w' | b'W', b' ' | b'\t', ..]) || line.starts_with(b"c p weight");
        return !has_line(is_weight)
            && has_line(|line| line.first().is_some_and(|byte| byte.is_ascii_digit() || *byte == b'h'));
    } else if has_line(|line| matches!(line, [b'h', b' ' | b'\t', ..])) {
        return true;
    }
    let is_likely = has_mark && !has_line(|line| line.starts_with(b"-"));
    if is_likely {
        let help = "pass --input-format wcnf or --input-format cnf";
        text.warn(text.line(), "taking these lines as soft clauses, each after its weight, and not as a CNF", help);
    }
    is_likely
}

struct Header {
    variables: usize,
    clauses: u128,
    /// A clause of at least this weight is hard.
    top: Option<u128>,
    line: u64,
}

struct Reader<'r, 'a> {
    text: &'r mut Scanner<'a>,
    header: Option<Header>,
    formula: MaxSat,
    weight: u128,
    literals: usize,
}

pub(super) fn read_wcnf(text: &mut Scanner<'_>) -> Parsed<MaxSat> {
    let mut reader = Reader { text, header: None, formula: MaxSat::default(), weight: 0, literals: 0 };
    while let Some(byte) = reader.text.peek_over_lines() {
        if byte.eq_ignore_ascii_case(&b'c') {
            reader.text.next_line();
        } else if reader.text.keyword("p") {
            reader.header()?;
        } else {
            reader.clause()?;
        }
    }
    let Reader { text, header, mut formula, .. } = reader;
    match header {
        Some(Header { clauses, line, .. }) if clauses != formula.clauses.len() as u128 && !text.hints.ignore_header => {
            let cause = format!("the header announces {clauses} clauses, but the file has {}", formula.clauses.len());
            return Err(text.error_at(line, cause).help(IGNORE_HEADER));
        }
        Some(header) => formula.variables = formula.variables.max(header.variables),
        None if formula.clauses.is_empty() => return Err(text.error_at(1, "the file has no header and no clauses")),
        None => {}
    }
    Ok(formula)
}

fn natural(word: &Word) -> Option<u128> {
    std::str::from_utf8(word.bytes()).ok()?.parse().ok()
}

impl Reader<'_, '_> {
    /// The rest of a `p` line.
    fn header(&mut self) -> Parsed {
        let text = &mut *self.text;
        if self.header.is_some() || !self.formula.clauses.is_empty() {
            return Err(text.error("there can be one header, and it must come before the clauses"));
        }
        let is_own = text.keyword("wcnf");
        let numbers: Option<Vec<u128>> =
            std::iter::from_fn(|| text.word()).take(4).map(|word| natural(&word)).collect();
        let (variables, clauses, top) = match numbers.filter(|_| is_own).as_deref() {
            Some(&[variables, clauses]) => (variables, clauses, None),
            Some(&[variables, clauses, top]) => (variables, clauses, Some(top)),
            _ => {
                return Err(text
                    .error("the header must be `p wcnf VARIABLES CLAUSES`, perhaps with the weight of hard clauses"));
            }
        };
        if variables > MaxSat::MAX_VARIABLES as u128 {
            return Err(
                text.error(format!("the header announces more than the limit of {} variables", MaxSat::MAX_VARIABLES))
            );
        }
        self.header = Some(Header { variables: variables as usize, clauses, top, line: text.line() });
        Ok(())
    }

    /// `None` for a hard clause.
    fn weight(&mut self) -> Parsed<Option<u64>> {
        let Some(word) = self.text.word().filter(|word| word.bytes() != b"h") else { return Ok(None) };
        let Some(weight) = natural(&word) else {
            return Err(self.text.error(format!(
                "a clause must begin with `h` or a whole weight that is not negative, not with {word}"
            )));
        };
        if self.header.as_ref().and_then(|header| header.top).is_some_and(|top| weight >= top) {
            return Ok(None);
        }
        self.weight = self.weight.saturating_add(weight);
        match self.weight > MaxSat::MAX_WEIGHT.into() {
            true => Err(self.text.error("the soft clauses can weigh at most 2^61 in all")),
            false => Ok(Some(weight as u64)),
        }
    }

    /// A clause ends on its line, since a missing 0 would else turn the next weight into a literal.
    fn clause(&mut self) -> Parsed {
        let mut clause = WeightedClause { line: self.text.line(), weight: self.weight()?, literals: Vec::new() };
        loop {
            let text = &mut *self.text;
            let word = text.word().ok_or_else(|| text.error("this clause lacks its closing 0"))?;
            let literal = word.integer().ok_or_else(|| text.error(format!("expected a literal or 0, found {word}")))?;
            let variable = literal.unsigned_abs().try_into().unwrap_or(usize::MAX);
            self.literals += 1;
            if self.literals > MAX_LITERALS {
                return Err(text.error(format!("a MaxSAT problem can hold at most {MAX_LITERALS} literals")));
            } else if variable > MaxSat::MAX_VARIABLES {
                return Err(text.error(format!("{word} is past the limit of {} variables", MaxSat::MAX_VARIABLES)));
            } else if let Some(header) =
                self.header.as_ref().filter(|header| variable > header.variables && !text.hints.ignore_header)
            {
                let cause = format!(
                    "the header announces {} variables, but the file names variable {variable}",
                    header.variables
                );
                return Err(text.error(cause).help("if the clauses are right, pass --ignore-header"));
            } else if literal == 0 {
                self.formula.clauses.push(clause);
                return Ok(());
            }
            self.formula.variables = self.formula.variables.max(variable);
            clause.literals.push(literal as i32);
        }
    }
}

/// For what needs a Boolean function.
pub(super) fn refusal(text: &Scanner<'_>) -> ParseError {
    text.error_at(1, "this is WCNF, a MaxSAT problem, and a CNF is needed here").help("`ternsat solve FILE` reads it")
}
