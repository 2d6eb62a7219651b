//! The weights of a DIMACS file, in the dialects of the Model Counting Competition, Cachet and miniC2D.
//!
//! A fault in them does not end the reading, since only what uses them has to refuse the file.

use std::collections::BTreeMap;

use crate::cnf::{Cnf, Lit, Var, Weight, Weights};
use crate::error::ParseError;
use crate::format::Scanner;
use crate::format::hints::IGNORE_HEADER;

/// In Cachet's dialect every variable has weights, so a header must not announce more than this.
const MAX_CACHET_VARIABLES: usize = 10_000_000;
const GIVE_BOTH: &str = "give each literal of the variable its weight, or pass --unweighted";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// `c p weight -3 0.25 0`, or `c weights` with two for each variable in turn.
    Comment,
    /// `w -3 0.25 0` under the header `p wcnf`.
    Of2020,
    /// `w 3 0.25` under the header `p cnf`.
    Bare,
}

#[derive(Default)]
pub(super) struct Given {
    /// The first line of any kind.
    pub(super) line: Option<u64>,
    /// For each variable, what is known of false and of true.
    pairs: BTreeMap<Var, [Option<Entry>; 2]>,
    /// The literals that `c weights` has gone through.
    listed: usize,
    /// Whether there has been a bare line as Cachet has them, and any other.
    has_cachets: bool,
    has_others: bool,
    pub(super) factor: Option<Weight>,
    fault: Option<ParseError>,
    doubts: Vec<ParseError>,
}

struct Entry {
    weight: Weight,
    line: u64,
    dialect: Dialect,
}

impl Given {
    pub(super) fn is_cachets(&self) -> bool {
        self.has_cachets && !self.has_others
    }

    pub(super) fn fail(&mut self, fault: ParseError) {
        self.line.get_or_insert(fault.line);
        self.fault.get_or_insert(fault.help("to pass the weights over, pass --unweighted"));
    }

    /// Reads the rest of a line that has a literal and its weight.
    pub(super) fn read(&mut self, rest: &str, dialect: Dialect, text: &mut Scanner<'_>) {
        let words: Vec<&str> = rest.split_whitespace().take_while(|&word| word != "c").collect();
        let literal = words.first().and_then(|word| word.parse::<i32>().ok());
        let literal = literal.filter(|literal| (1..=Cnf::MAX_VARIABLES).contains(&(literal.unsigned_abs() as usize)));
        let (Some(literal), [_, weight] | [_, weight, "0"]) = (literal, &words[..]) else {
            return self.fail(text.error("expected a literal and its weight, as in `c p weight -3 0.25 0`"));
        };
        if dialect == Dialect::Comment && words.len() == 2 && text.is_at_end() && !text.hints.ignore_header {
            let doubt = text.error("this line has no closing 0 and no line end, so the weight may be cut off");
            self.doubts.push(doubt.help(IGNORE_HEADER));
        }
        let is_cachets = dialect == Dialect::Bare && literal > 0 && words.len() == 2;
        *if is_cachets { &mut self.has_cachets } else { &mut self.has_others } = true;
        self.add(Lit::from_dimacs(literal), weight, dialect, text);
    }

    /// Reads the rest of a line of `c weights`, unless it is prose such as `1 to 10 are heavy`.
    pub(super) fn read_list(&mut self, rest: &str, text: &Scanner<'_>) {
        if rest.split_whitespace().take(2).any(|word| word.starts_with(char::is_alphabetic)) {
            return;
        }
        self.has_others = true;
        for weight in rest.split_whitespace().take(2 * Cnf::MAX_VARIABLES - self.listed) {
            self.add(Lit::new(self.listed), weight, Dialect::Comment, text);
            self.listed += 1;
        }
    }

    fn add(&mut self, lit: Lit, weight: &str, dialect: Dialect, text: &Scanner<'_>) {
        self.line.get_or_insert(text.line());
        let weight = match Weight::read(weight) {
            Ok(weight) => weight,
            Err(cause) => return self.fail(text.error(cause)),
        };
        match &mut self.pairs.entry(lit.var()).or_default()[usize::from(lit.value())] {
            Some(first) if first.weight != weight => {
                let cause = format!("literal {} has another weight on line {}", lit.dimacs(), first.line);
                self.fail(text.error(cause));
            }
            entry => *entry = Some(Entry { weight, line: text.line(), dialect }),
        }
    }

    /// `None` if the file has none.
    pub(super) fn finish(self, cnf: &Cnf, text: &Scanner<'_>) -> Option<Weights> {
        let (first_line, is_cachets) = (self.line?, self.is_cachets());
        let mut weights = Weights { factor: self.factor, fault: self.fault, doubts: self.doubts, ..Weights::default() };
        let (mut lone, mut hidden) = (None, None);
        for (var, [low, high]) in self.pairs {
            let Some(line) = high.as_ref().or(low.as_ref()).map(|entry| entry.line) else { continue };
            let number = var.index() + 1;
            let is_positive = high.is_some();
            let pair = match (low, high) {
                _ if number > cnf.variables => Err(format!("the formula has no variable {number}")),
                (Some(low), Some(high)) => Ok([low.weight, high.weight]),
                (_, Some(high)) if is_cachets && high.weight == Weight::new(-1, 1u8) => {
                    Ok([Weight::one(), Weight::one()])
                }
                (Some(given), _) | (_, Some(given)) => given.other().map(|(other, is_sure)| {
                    if !is_sure && !is_cachets {
                        lone.get_or_insert_with(|| (line, number, other.exact_text()));
                    }
                    if is_positive { [other, given.weight] } else { [given.weight, other] }
                }),
                (None, None) => continue,
            };
            match pair {
                Err(cause) => _ = weights.fault.get_or_insert_with(|| text.error_at(line, cause).help(GIVE_BOTH)),
                Ok(pair) => {
                    let is_hidden = cnf.projection.as_ref().is_some_and(|shown| shown.binary_search(&var).is_err());
                    if is_hidden && pair.iter().any(|weight| *weight != Weight::one()) {
                        hidden.get_or_insert((line, number));
                    }
                    weights.pairs.insert(var, pair);
                }
            }
        }
        if let Some((line, number, other)) = lone {
            let cause =
                format!("only one literal of variable {number} has a weight; the other is taken to weigh {other}");
            weights.doubts.push(text.error_at(line, cause).help(GIVE_BOTH));
        }
        if let Some((line, number)) = hidden {
            let cause = format!("variable {number} is not in the projection, so its weights are passed over");
            weights.hidden =
                Some(text.error_at(line, cause).help("if they are to count, show it, or name it in --project"));
        }
        if is_cachets && weights.pairs.len() < cnf.variables {
            fill_as_cachet(&mut weights, cnf.variables, text.error_at(first_line, ""));
        }
        Some(weights)
    }
}

impl Entry {
    /// The weight of the other literal, which has none, and whether all counters agree on it.
    fn other(&self) -> Result<(Weight, bool), String> {
        let complement = self.weight.complement();
        if self.dialect == Dialect::Of2020 {
            return Ok((Weight::one(), false));
        } else if self.weight.is_negative() || complement.is_negative() {
            return Err("this weight is no probability, and the variable's other literal has none".into());
        }
        let is_sure = self.dialect == Dialect::Comment && !self.weight.is_zero() && !complement.is_zero();
        Ok((complement, is_sure))
    }
}

/// Gives both literals of each variable without a line the weight 1/2.
fn fill_as_cachet(weights: &mut Weights, variables: usize, place: ParseError) {
    if variables > MAX_CACHET_VARIABLES {
        let cause = format!("a file with Cachet's weights can have at most {MAX_CACHET_VARIABLES} variables");
        weights.fault.get_or_insert(ParseError { cause, ..place });
        return;
    }
    let missing = variables - weights.pairs.len();
    let cause =
        format!("as in Cachet, each variable without a `w` line weighs 0.5 for either value; the file has {missing}");
    weights.doubts.push(ParseError { cause, ..place }.help("for the weight 1, give it a line such as `w 7 -1`"));
    for var in Var::below(variables) {
        weights.pairs.entry(var).or_insert_with(|| [(); 2].map(|()| Weight::new(5, 10u8)));
    }
}

/// Whether a comment of these words and then these numbers may be meant to give a literal its weight.
pub(super) fn looks_like_weight(words: &[u8], numbers: &[u8]) -> bool {
    let words = words.strip_suffix(b"-").unwrap_or(words).trim_ascii();
    let (mut words, numbers) = (words.rsplit(u8::is_ascii_whitespace), String::from_utf8_lossy(numbers));
    let is_named = words
        .next()
        .is_some_and(|last| ["w", "weight", "weights"].iter().any(|word| last.eq_ignore_ascii_case(word.as_bytes())));
    is_named
        && words.count() <= 2
        && matches!(numbers.split_whitespace().collect::<Vec<_>>()[..], [literal, weight] | [literal, weight, "0"]
            if literal.parse::<u32>().is_ok() && weight.contains(['.', '/']) && Weight::read(weight).is_ok())
}
