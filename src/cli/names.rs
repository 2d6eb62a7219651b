//! Reads the lists of variables and literals that options take, by number or by name.
//!
//! Items are parted by commas. A name may be put in quotes, and has to be if it would otherwise mean something else.

use super::common::Common;
use crate::cnf::unquoted;
use crate::{Cnf, Error, Result};

/// Literals such as `3,-7` or `motor,!bell`.
pub(super) fn literals(text: &str, cnf: &Cnf, common: &Common) -> Result<Vec<i32>> {
    Lookup { cnf, takes_signs: true }.list(text, common)
}

/// Variables such as `1,2,5-9` or `motor,bell`, in rising order.
pub(super) fn variables(text: &str, cnf: &Cnf, common: &Common) -> Result<Vec<u32>> {
    let listed = Lookup { cnf, takes_signs: false }.list(text, common)?;
    let mut variables: Vec<u32> = listed.into_iter().map(i32::unsigned_abs).collect();
    variables.sort_unstable();
    variables.dedup();
    Ok(variables)
}

#[derive(Clone, Copy)]
struct Lookup<'a> {
    cnf: &'a Cnf,
    takes_signs: bool,
}

/// One way to read a list.
#[derive(Default)]
struct Reading {
    literals: Vec<i32>,
    doubts: Vec<String>,
}

impl Lookup<'_> {
    fn list(self, text: &str, common: &Common) -> Result<Vec<i32>> {
        let pieces = pieces(text);
        let commas = self.cnf.names.iter().map(|(_, name)| name.matches(',').count()).max().unwrap_or(0);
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
    fn read(self, mut pieces: &[&str], commas: usize) -> Result<Reading> {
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

    fn item(self, item: &str, reading: &mut Reading) -> Result<()> {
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

    fn unsigned(self, item: &str) -> Option<&str> {
        item.strip_prefix(['-', '!']).filter(|_| self.takes_signs).map(str::trim_start)
    }

    /// The sign and the name, if some variable has it. Within quotes, a quote may be written twice.
    fn as_name(self, item: &str) -> Option<(i32, String)> {
        let known = |(sign, text): (i32, &str)| {
            let inside = unquoted(text);
            let spellings = [text.to_owned(), inside.to_owned(), inside.replace("\"\"", "\"")];
            spellings.into_iter().find(|name| !self.cnf.bearers(name).is_empty()).map(|name| (sign, name))
        };
        [(1, item)].into_iter().chain(self.unsigned(item).map(|text| (-1, text))).find_map(known)
    }

    /// A literal, or a variable or a range of them.
    fn numbers(self, word: &str) -> Result<Vec<i32>> {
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

fn is_numeric(item: &str) -> bool {
    item.chars().all(|symbol| symbol.is_ascii_digit() || "+- ".contains(symbol))
}

/// The text between commas. A comma within quotes parts nothing.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    loop {
        let opening = text.trim_start_matches([' ', '-', '!']);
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
