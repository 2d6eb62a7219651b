//! The lines that say what is to be counted: the Model Counting Competition's type, projection and weights, and the
//! multiplier that the preprocessor Arjun writes.
//!
//! They change the answer, so a fault in one is an error, and one that is passed over gets a warning.

use num_bigint::BigUint;

use super::weights::{Dialect, Given, looks_like_weight};
use crate::cnf::{Cnf, Var, Weight};
use crate::error::ParseError;
use crate::format::Scanner;
use crate::format::hints::IGNORE_HEADER;

/// Reading a number takes time by the square of its length.
const MAX_MULTIPLIER_DIGITS: usize = 200_000;
/// The words with which other tools announce a projection, and how further such words begin.
const PROJECTION_WORDS: [&str; 6] = ["cr", "ind", "cind", "vp", "show", "optshow"];
const PROJECTION_STEMS: [&str; 5] = ["proj", "indep", "sampling", "pvar", "relevant"];
/// So many words and bytes of a comment are searched for them.
const MAX_WORDS: usize = 3;
const LOOK_AHEAD: usize = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Type {
    name: &'static str,
    is_projected: bool,
    is_weighted: bool,
}

const TYPES: [Type; 6] = [
    Type { name: "mc", is_projected: false, is_weighted: false },
    Type { name: "pmc", is_projected: true, is_weighted: false },
    Type { name: "wmc", is_projected: false, is_weighted: true },
    Type { name: "pwmc", is_projected: true, is_weighted: true },
    Type { name: "wpmc", is_projected: true, is_weighted: true },
    COMPLEX,
];
const COMPLEX: Type = Type { name: "amc-complex", is_projected: false, is_weighted: true };

/// Each part is kept with its first line.
#[derive(Default)]
pub(super) struct Task {
    kind: Option<(Type, u64)>,
    projection: Option<(Vec<Var>, u64)>,
    /// The largest projected variable.
    largest: (usize, u64),
    multiplier: Option<(BigUint, u64)>,
    pub(super) weights: Given,
    /// What looks like a projection, in a dialect that is not read.
    other_dialect: Option<u64>,
    /// The same for a weight.
    other_weights: Option<u64>,
    /// A projection or multiplier in the middle of which the file may have ended.
    cut_line: Option<u64>,
}

impl Task {
    /// Reads what follows the `c` of a comment.
    pub(super) fn read(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let number_follows =
            |text: &mut Scanner<'_>| text.peek().is_some_and(|byte| byte.is_ascii_digit() || byte == b'-');
        if text.keyword("t") {
            return self.read_type(text);
        } else if text.keyword("p") {
            if text.keyword("show") {
                return self.read_projection(text);
            } else if text.keyword("weight") {
                self.weights.read(&text.rest_of_line()?, Dialect::Comment, text);
                return Ok(());
            }
        } else if text.keyword("weights") {
            if number_follows(text) {
                self.weights.read_list(&text.rest_of_line()?, text);
                return Ok(());
            }
        } else if text.keyword("ind") {
            return if number_follows(text) { self.read_projection(text) } else { Ok(()) };
        } else if text.keyword("must") && text.keyword("multiply") && text.keyword("by") {
            return self.read_multiplier(text);
        }
        self.look_for_other_dialect(text);
        Ok(())
    }

    fn read_type(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let Some(kind) = TYPES.into_iter().find(|kind| text.keyword(kind.name)) else { return Ok(()) };
        if kind == COMPLEX {
            self.weights.fail(text.error("complex weights are not supported"));
        }
        match *self.kind.get_or_insert((kind, text.line())) {
            (first, line) if first != kind => {
                Err(text.error(format!("this line asks for {}, but line {line} asks for {}", kind.name, first.name)))
            }
            _ => Ok(()),
        }
    }

    /// For a header that stands for `c t pmc`.
    pub(super) fn expect_projection(&mut self, line: u64) {
        self.kind.get_or_insert((TYPES[1], line));
    }

    pub(super) fn read_projection(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let (projection, _) = self.projection.get_or_insert((Vec::new(), text.line()));
        let mut is_closed = false;
        while !matches!(text.peek(), Some(b'c' | b'C'))
            && let Some(word) = text.word()
        {
            is_closed = word.bytes() == b"0";
            match word.integer().and_then(|number| usize::try_from(number).ok()) {
                Some(0) => {}
                Some(variable @ ..=Cnf::MAX_VARIABLES) => {
                    projection.push(Var::new(variable - 1));
                    self.largest = self.largest.max((variable, text.line()));
                }
                _ => return Err(text.error(format!("expected a variable to project on, found {word}"))),
            }
        }
        self.note_end(is_closed, text);
        Ok(())
    }

    fn note_end(&mut self, is_closed: bool, text: &mut Scanner<'_>) {
        if !is_closed && text.is_at_end() && !text.hints.ignore_header {
            self.cut_line = Some(text.line());
        }
    }

    /// A whole number, or a power of two as `2**12`. Any other number comes from weights.
    fn read_multiplier(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let line = text.rest_of_line()?;
        let mut words = line.split_whitespace();
        let number = words.next().unwrap_or_default();
        self.note_end(words.next() == Some("0"), text);
        let exponent = number.strip_prefix("2**").or(number.strip_prefix("2^"));
        let digits = exponent.or(number.strip_suffix("/1")).or(number.strip_suffix(".0")).unwrap_or(number);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            self.weights.line.get_or_insert(text.line());
            match Weight::read(number) {
                Ok(factor) if self.weights.factor.as_ref().is_none_or(|first| *first == factor) => {
                    self.weights.factor = Some(factor);
                }
                Ok(_) => self.weights.fail(text.error("this multiplier differs from an earlier one")),
                Err(_) => self.weights.fail(text.error("expected a multiplier such as 12, 2**40, 0.25 or 2/3")),
            }
            return Ok(());
        }
        let multiplier = match exponent {
            Some(_) => digits
                .parse()
                .ok()
                .filter(|&power: &usize| power <= Cnf::MAX_VARIABLES)
                .map(|power| BigUint::from(1u8) << power),
            None => Some(digits)
                .filter(|digits| digits.len() <= MAX_MULTIPLIER_DIGITS)
                .and_then(|digits| digits.parse().ok()),
        };
        let multiplier = multiplier.ok_or_else(|| {
            text.error(format!(
                "a multiplier can have {MAX_MULTIPLIER_DIGITS} digits, or be up to 2**{}",
                Cnf::MAX_VARIABLES
            ))
        })?;
        match self.multiplier.get_or_insert((multiplier.clone(), text.line())) {
            (first, line) if *first != multiplier => Err(text
                .error(format!("this multiplier differs from that on line {line}"))
                .help("keep one line, with the number that the count is to be multiplied by")),
            _ => Ok(()),
        }
    }

    /// Notes a line of one of the known words, perhaps among a few others, and then only variables or a weight.
    pub(super) fn look_for_other_dialect(&mut self, text: &mut Scanner<'_>) {
        let here = text.line();
        let ahead = text.ahead(LOOK_AHEAD);
        let line = ahead[..ahead.len().min(LOOK_AHEAD)].split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
        let (words, numbers) = line.split_at(line.iter().position(u8::is_ascii_digit).unwrap_or(line.len()));
        if !numbers.is_empty() && looks_like_weight(words, numbers) {
            self.other_weights.get_or_insert(here);
        }
        if numbers.is_empty() || !numbers.iter().all(|byte| byte.is_ascii_digit() || b" \t,]".contains(byte)) {
            return;
        }
        let words = String::from_utf8_lossy(words).to_ascii_lowercase();
        let words: Vec<&str> =
            words.split([' ', '\t', ':', '=', '_', '-', '[']).filter(|word| !word.is_empty()).collect();
        let announces =
            |word: &&str| PROJECTION_WORDS.contains(word) || PROJECTION_STEMS.iter().any(|stem| word.starts_with(stem));
        // After several words, one number alone is more likely the size of something.
        let count = numbers.split(|byte| !byte.is_ascii_digit()).filter(|number| !number.is_empty()).count();
        if (count > 1 || words.len() == 1) && words.len() <= MAX_WORDS && words.iter().any(announces) {
            self.other_dialect.get_or_insert(here);
        }
    }

    /// Gives the formula its projection, multiplier and weights, and returns the doubts about them.
    pub(super) fn attach(
        mut self,
        cnf: &mut Cnf,
        is_binding: bool,
        text: &Scanner<'_>,
    ) -> Result<Vec<ParseError>, ParseError> {
        let (largest, line) = self.largest;
        if is_binding && largest > cnf.variables {
            let cause = format!(
                "the header announces {} variables, but the projection names variable {largest}",
                cnf.variables
            );
            return Err(text.error_at(line, cause).help("if the projection is right, pass --ignore-header"));
        }
        cnf.variables = cnf.variables.max(largest);
        let mut doubts = Vec::new();
        if let Some((projection, _)) = &mut self.projection {
            projection.sort_unstable();
            projection.dedup();
        }
        if let Some(line) = self.other_dialect.filter(|_| self.projection.is_none()) {
            let doubt = text.error_at(line, "this may be a projection, in a dialect that is passed over");
            doubts.push(doubt.help("to project, write `c p show 1 2 3 0`, or pass --project"));
        }
        if let Some(line) = self.other_weights {
            let doubt = text.error_at(line, "this may be a weight, in a dialect that is passed over");
            doubts.push(doubt.help("to give one, write `c p weight -3 0.25 0`"));
        }
        if let Some(line) = self.cut_line {
            let doubt = text.error_at(line, "this line has no closing 0 and no line end, so the file may be cut off");
            doubts.push(doubt.help(IGNORE_HEADER));
        }
        if let Some((kind, line)) = self.kind {
            doubts.extend(self.hold_to(kind, line, cnf.variables, text));
        }
        cnf.projection = self.projection.map(|(projection, _)| projection);
        cnf.multiplier =
            self.multiplier.map(|(multiplier, _)| multiplier).filter(|multiplier| *multiplier != 1u8.into());
        cnf.weights = self.weights.finish(cnf, text).map(Box::new);
        Ok(doubts)
    }

    /// The type, which is on this line, decides whether weights and a projection apply.
    fn hold_to(&mut self, kind: Type, line: u64, variables: usize, text: &Scanner<'_>) -> Vec<ParseError> {
        let mut doubts = Vec::new();
        let asks = format!("line {line} asks for {}", kind.name);
        if let Some(line) = self.weights.line.take_if(|_| !kind.is_weighted) {
            doubts.push(text.error_at(line, format!("{asks}, so the weights are passed over")));
        }
        match &self.projection {
            None if kind.is_projected => {
                self.projection = Some((Vec::new(), line));
                let cause =
                    format!("{} is asked for, but no variable is shown, so all solutions count as one", kind.name);
                doubts.push(
                    text.error_at(line, cause).help("name the variables in `c p show 1 2 3 0`, or with --project"),
                );
            }
            Some((shown, _)) if kind.is_projected || shown.len() == variables => {}
            Some((_, at))
                if self.multiplier.is_some() || self.weights.line.is_some() && self.weights.factor.is_some() =>
            {
                let doubt = text
                    .error_at(*at, format!("{asks}, but this projection is used, since the multiplier goes with it"));
                doubts.push(doubt.help("if that is meant, write `c t pmc`"));
            }
            Some((_, at)) => {
                let doubt = text.error_at(*at, format!("{asks}, so this projection is passed over"));
                doubts.push(doubt.help("to project, write `c t pmc`, or pass --project"));
                self.projection = None;
            }
            None => {}
        }
        doubts
    }
}
