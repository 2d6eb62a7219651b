//! Writes DIMACS CNF, with the formula's names, projection, weights, multiplier and directives.

use std::io::Write;

use crate::cnf::{Cnf, Lit, Var, Weight};
use crate::error::{Error, Result};
use crate::format::rows::write_literals;

/// Text is handed on in pieces of about this size.
const PIECE_BYTES: usize = 1 << 16;
/// Some solvers read comments into a buffer of fixed size, so long lists are spread over lines.
const NUMBERS_PER_LINE: usize = 100;

impl Cnf {
    /// Writes the formula as DIMACS, with an exact header and any projection as a `c p show` line, and any weights as
    /// `c p weight` lines.
    pub fn write_dimacs(&self, mut out: impl Write) -> Result<()> {
        write(self, &mut |text| out.write_all(text).map_err(|error| Error::io("the output", error)))
    }
}

pub(crate) fn write(cnf: &Cnf, write: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let weights = cnf.sound_weights()?;
    let names: String = cnf.names.iter().map(|(var, name)| format!("c {} {name}\n", var.index() + 1)).collect();
    let mut text = format!("{names}p cnf {} {}\n", cnf.variables, cnf.clauses.len()).into_bytes();
    let mut list = |keyword: &str, lits: &[Lit]| {
        text.extend_from_slice(keyword.as_bytes());
        write_literals(lits.iter().map(|lit| lit.dimacs()), b' ', &mut text);
        text.extend_from_slice(b"0\n");
    };
    let positive = |variables: &[Var]| variables.iter().map(|var| var.lit(true)).collect::<Vec<_>>();
    let shown = cnf.shown();
    // Not every counter joins several `show` lines.
    shown.iter().for_each(|shown| list("c p show ", &positive(shown)));
    let own = shown.as_deref().filter(|_| cnf.directives.branch.is_empty() && cnf.projection.is_none());
    positive(own.unwrap_or(&cnf.directives.branch)).chunks(NUMBERS_PER_LINE).for_each(|lits| list("c branch ", lits));
    cnf.directives.prefer.chunks(NUMBERS_PER_LINE).for_each(|lits| list("c prefer ", lits));
    let factor = weights.and_then(|weights| weights.factor.as_ref()).map(Weight::exact_text);
    for multiplier in cnf.multiplier.iter().map(ToString::to_string).chain(factor) {
        text.extend_from_slice(format!("c MUST MULTIPLY BY {multiplier} 0\n").as_bytes());
    }
    for (var, pair) in weights.iter().flat_map(|weights| &weights.pairs) {
        for value in [true, false] {
            let (literal, weight) = (var.lit(value).dimacs(), pair[usize::from(value)].exact_text());
            text.extend_from_slice(format!("c p weight {literal} {weight} 0\n").as_bytes());
        }
    }
    for clause in cnf.clauses.iter() {
        write_literals(clause.iter().map(|lit| lit.dimacs()), b' ', &mut text);
        text.extend_from_slice(b"0\n");
        if text.len() >= PIECE_BYTES {
            write(&text)?;
            text.clear();
        }
    }
    write(&text)
}
