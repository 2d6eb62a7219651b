//! Reads the lists of variables and literals that options take, by number or by name.
//!
//! Items are parted by commas. A name may be put in quotes, and has to be if it would otherwise mean something else.

use std::path::Path;

use hashbrown::HashSet;

use super::common::Common;
use crate::cnf::unquoted;
use crate::model::Label;
use crate::problems::Assumed;
use crate::{Cnf, Error, Result};

/// Any of these before a name says that it is false.
const NEGATIONS: [char; 3] = ['-', '!', '~'];

/// Variables such as `1,2,5-9` or `motor,bell`, in rising order.
pub(super) fn variables(text: &str, cnf: &Cnf, common: &Common) -> Result<Vec<u32>> {
    let listed = Lookup { takes_signs: false, ..Lookup::of_literals(cnf) }.list(text, common)?;
    let mut variables: Vec<u32> = listed.into_iter().map(i32::unsigned_abs).collect();
    variables.sort_unstable();
    variables.dedup();
    Ok(variables)
}

/// Literals such as `3,-7` or `motor,!bell`.
pub(super) fn literals(text: &str, cnf: &Cnf, common: &Common) -> Result<Vec<i32>> {
    Lookup::of_literals(cnf).list(text, common)
}

struct Lookup<'a> {
    cnf: &'a Cnf,
    takes_signs: bool,
    /// Each name with and without its quotes, and the most commas in one.
    known: HashSet<&'a str>,
    commas: usize,
}

/// One way to read a list.
#[derive(Default)]
struct Reading {
    literals: Vec<i32>,
    doubts: Vec<String>,
}

impl<'a> Lookup<'a> {
    fn of_literals(cnf: &'a Cnf) -> Self {
        let names = cnf.names.iter().map(|(_, name)| &name[..]);
        let commas = names.clone().map(|name| name.matches(',').count()).max().unwrap_or(0);
        let quoted = names.clone().filter_map(|name| Some(unquoted(name)).filter(|inner| inner.len() < name.len()));
        Self { cnf, takes_signs: true, known: names.chain(quoted).collect(), commas }
    }

    fn list(&self, text: &str, common: &Common) -> Result<Vec<i32>> {
        let (pieces, commas) = (pieces(text), self.commas);
        let joined = self.read(&pieces, commas);
        let reading = match (commas > 0).then(|| self.read(&pieces, 0)) {
            Some(Ok(mut plain)) => {
                if joined.is_ok_and(|joined| joined.literals != plain.literals) {
                    plain.doubts.push(format!(
                        "taking each comma in {text:?} to part two variables; for a name with a comma, put it in quotes"
                    ));
                }
                plain
            }
            _ => joined?,
        };
        reading.doubts.iter().for_each(|doubt| common.warn(doubt));
        Ok(reading.literals)
    }

    /// At each place, takes the longest name that has up to so many commas.
    fn read(&self, mut pieces: &[&str], commas: usize) -> Result<Reading> {
        let mut reading = Reading::default();
        while !pieces.is_empty() {
            let mut lengths = (2..=pieces.len().min(commas + 1)).rev();
            let length = lengths.find(|&length| self.as_name(pieces[..length].join(",").trim()).is_some()).unwrap_or(1);
            let item = pieces[..length].join(",");
            let words = || item.split_whitespace();
            let is_known = |word: &str| is_numeric(word) || self.as_name(word).is_some();
            if self.as_name(item.trim()).is_none() && words().all(is_known) {
                words().try_for_each(|word| self.item(word, &mut reading))?;
            } else {
                self.item(item.trim(), &mut reading)?;
            }
            pieces = &pieces[length..];
        }
        Ok(reading)
    }

    fn item(&self, item: &str, reading: &mut Reading) -> Result<()> {
        let name = self.as_name(item);
        let numbers = is_numeric(item)
            .then(|| item.split_whitespace().map(|word| self.numbers(word)).collect::<Result<Vec<_>>>());
        match (numbers, name) {
            (Some(Ok(numbers)), name) => {
                let numbers = numbers.concat();
                if let Some((_, name)) =
                    name.filter(|(sign, name)| numbers != [sign * self.cnf.bearers(name)[0] as i32])
                {
                    let quoted = item.replacen(&name, &format!("\"{name}\""), 1);
                    reading.doubts.push(format!(
                        "taking {item} by number; for the variable that is named {name:?}, write '{quoted}'"
                    ));
                }
                reading.literals.extend(numbers);
            }
            (_, Some((sign, name))) => reading.literals.push(sign * self.cnf.variable_named(&name)? as i32),
            (Some(Err(error)), None) => return Err(error),
            (None, None) => _ = self.cnf.variable_named(unquoted(self.unsigned(item).unwrap_or(item)))?,
        }
        if reading.literals.len() > Cnf::MAX_VARIABLES {
            return Err(Error::Invalid(format!("a list can have at most {} variables", Cnf::MAX_VARIABLES)));
        }
        Ok(())
    }

    fn unsigned<'t>(&self, item: &'t str) -> Option<&'t str> {
        item.strip_prefix(NEGATIONS).filter(|_| self.takes_signs).map(str::trim_start)
    }

    /// The sign and the name, if some variable has it. Within quotes, a quote may be written twice.
    fn as_name(&self, item: &str) -> Option<(i32, String)> {
        let known = |(sign, text): (i32, &str)| {
            let inside = unquoted(text);
            let spellings = [text.to_owned(), inside.to_owned(), inside.replace("\"\"", "\"")];
            spellings.into_iter().find(|name| self.known.contains(&name[..])).map(|name| (sign, name))
        };
        [(1, item)].into_iter().chain(self.unsigned(item).map(|text| (-1, text))).find_map(known)
    }

    /// A literal, or a variable or a range of them.
    fn numbers(&self, word: &str) -> Result<Vec<i32>> {
        let (first, last) = word.split_once('-').filter(|_| !self.takes_signs).unwrap_or((word, word));
        match (first.parse::<i32>(), last.parse::<i32>()) {
            (Ok(first), Ok(last)) if first != 0 && first <= last && (self.takes_signs || first > 0) => {
                self.cnf.lit(last).map(|_| (first..=last).collect())
            }
            _ if self.takes_signs => Err(Error::Invalid(format!("`{word}` is not a literal; write them like 3,-7"))),
            _ => Err(Error::Invalid(format!("`{word}` is not a variable or a range; write them like 1,2,5-9"))),
        }
    }
}

/// A list of literals for each line of a file, which may end in 0. Blank lines and `#` comments are skipped.
pub(super) fn queries(path: &Path, cnf: &Cnf, common: &Common) -> Result<Vec<Vec<i32>>> {
    let (mut text, lookup) = (common.open(path)?, Lookup::of_literals(cnf));
    let mut read = || {
        let mut queries = Vec::new();
        while let Some(first) = text.peek_over_lines() {
            let line = text.rest_of_line()?;
            let closed =
                line.trim_end().strip_suffix('0').filter(|rest| rest.is_empty() || rest.ends_with([' ', ',', '\t']));
            if first != b'#' {
                queries
                    .push(lookup.list(closed.unwrap_or(&line), common).map_err(|error| text.error(error.to_string()))?);
            }
        }
        if queries.is_empty() {
            return Err(text
                .error("the file has no query")
                .help("a line such as `1 -2` is one, and `0` assumes nothing"));
        }
        Ok(queries)
    };
    let read = read();
    text.finish(read)
}

/// The names in a list about a problem, such as `r1c1,grid[2,3]`.
pub(super) fn of_problem(text: &str) -> Vec<String> {
    items_of_problem(text).iter().map(|item| unquoted(item).to_owned()).collect()
}

/// Assumptions about a problem, such as `r1c1=5,x!=2,flag,!other`.
pub(super) fn assumed(text: &str) -> Result<Vec<Assumed>> {
    let read = |item: &String| {
        let Some((name, value)) = split_at_sign(item) else {
            let is_element = item.split_once(" in ").is_some_and(|(element, _)| element.parse::<i64>().is_ok());
            let negated = item.strip_prefix(NEGATIONS).filter(|_| !is_element);
            let name = unquoted(negated.unwrap_or(item).trim()).into();
            return Ok(Assumed { name, value: Label::Name(negated.is_none().to_string()), holds: true });
        };
        if name.ends_with(['<', '>']) || value.trim().is_empty() {
            return Err(Error::Invalid(format!("`{item}` is no assumption; write them like x=3,y!=0")));
        }
        let (own, value) = (name.strip_suffix(['!', '=']).unwrap_or(name), Label::of(unquoted(value.trim())));
        Ok(Assumed { name: unquoted(own.trim()).into(), value, holds: !name.ends_with('!') })
    };
    items_of_problem(text).iter().map(read).collect()
}

/// At the last `=` that is not within quotes.
fn split_at_sign(item: &str) -> Option<(&str, &str)> {
    let is_outside =
        |value: &str| ['"', '\''].into_iter().all(|quote| !value.ends_with(quote) || value.matches(quote).count() > 1);
    item.rmatch_indices('=').map(|(at, _)| (&item[..at], &item[at + 1..])).find(|(_, value)| is_outside(value))
}

/// The text between commas that are within neither quotes nor square brackets.
fn items_of_problem(text: &str) -> Vec<String> {
    let (mut items, mut is_open, mut is_quoted) = (vec![String::new()], false, false);
    for symbol in text.chars() {
        is_quoted ^= symbol == '"';
        is_open = !is_quoted && symbol == '[' || is_open && symbol != ']';
        match items.last_mut().filter(|_| symbol != ',' || is_open || is_quoted) {
            Some(item) => item.push(symbol),
            None => items.push(String::new()),
        }
    }
    items.iter().map(|item| item.trim().to_owned()).filter(|item| !item.is_empty()).collect()
}

fn is_numeric(item: &str) -> bool {
    item.chars().all(|symbol| symbol.is_ascii_digit() || "+- ".contains(symbol))
}

/// The text between commas. A comma within quotes parts nothing.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    loop {
        let opening = text.trim_start_matches(|symbol| symbol == ' ' || NEGATIONS.contains(&symbol));
        let quote = opening.chars().next().filter(|symbol| "\"'".contains(*symbol));
        let mut ends = text.match_indices(',').map(|(at, _)| at).chain([text.len()]);
        let start = text.len() - opening.len();
        let closes = |&end: &usize| {
            quote.is_some_and(|quote| end > start + 1 && text[start + 1..end].trim_end().ends_with(quote))
        };
        let end = quote.and_then(|_| ends.clone().find(closes)).or_else(|| ends.next()).unwrap_or(text.len());
        pieces.push(&text[..end]);
        let Some(rest) = text.get(end + 1..) else { return pieces };
        text = rest;
    }
}
