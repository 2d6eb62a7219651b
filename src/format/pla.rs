//! A function as the rows of a Berkeley PLA with binary inputs, and the text of such a file.
//!
//! Under the types with an `f`, an output's `1` puts the cube in its on-set; with a `d`, its `-` puts it in the don't-care
//! set; with an `r`, its `0` puts it in the off-set. A point in none of them is in the set that the type leaves out.

use super::Scanner;
use crate::cnf::label;
use crate::cube::{Cube, CubeSet, Index, row};
use crate::engine::minimize::{Output, Term};
use crate::error::{Error, ParseError, Result};

/// The most inputs, and the most outputs.
pub(super) const MAX_COLUMNS: usize = 100_000;
/// A message lists the outputs' names if they are no longer than this.
const MAX_LISTED_BYTES: usize = 200;

pub(crate) struct Pla {
    pub(crate) inputs: usize,
    pub(crate) outputs: usize,
    /// Each has a name for every column, or none at all.
    pub(crate) input_names: Vec<String>,
    pub(crate) output_names: Vec<String>,
    /// The letters of its type.
    pub(super) kind: &'static str,
    /// For each cube, its inputs, a symbol for each output, and its line.
    rows: Vec<u64>,
    symbols: Vec<u8>,
    lines: Vec<u64>,
}

/// Two cubes that make an output both 1 and 0, by their lines.
pub(super) struct Clash {
    output: usize,
    on: u64,
    off: u64,
}

impl Pla {
    pub(crate) fn new(inputs: usize, outputs: usize) -> Self {
        Self {
            inputs,
            outputs,
            input_names: Vec::new(),
            output_names: Vec::new(),
            kind: "fd",
            rows: Vec::new(),
            symbols: Vec::new(),
            lines: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, inputs: &[u8], outputs: &[u8], line: u64) {
        debug_assert_eq!((inputs.len(), outputs.len()), (self.inputs, self.outputs));
        row::read_text(inputs, &mut self.rows);
        self.symbols.extend(outputs);
        self.lines.push(line);
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    /// The only output, or the one with this name or this number from 1.
    pub(crate) fn output_named(&self, name: Option<&str>, file: &str) -> Result<usize> {
        let named = |name: &str| {
            let number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&number| number < self.outputs);
            self.output_names.iter().position(|other| other == name).or_else(number)
        };
        (self.outputs == 1).then_some(0).or_else(|| name.and_then(named)).ok_or_else(|| {
            let names = self.output_names.join(" ").escape_debug().to_string();
            let names =
                if (1..=MAX_LISTED_BYTES).contains(&names.len()) { format!(" ({names})") } else { String::new() };
            Error::Invalid(format!("{file} has {} outputs{names}; choose one of them with --pla-output", self.outputs))
        })
    }

    /// The cubes that have this symbol for the output, with their lines.
    fn cubes(&self, output: usize, symbol: u8) -> impl Iterator<Item = (&[u64], u64)> {
        let cubes = self.rows.chunks_exact(row::words(self.inputs)).zip(self.lines.iter().copied());
        cubes
            .zip(self.symbols.chunks_exact(self.outputs))
            .filter(move |(_, symbols)| symbols[output] == symbol)
            .map(|(cube, _)| cube)
    }

    fn rows(&self, output: usize, symbol: u8) -> Vec<u64> {
        self.cubes(output, symbol).flat_map(|(cube, _)| cube).copied().collect()
    }

    fn free(&self, output: usize) -> Vec<u64> {
        if self.kind.contains('d') { self.rows(output, b'-') } else { Vec::new() }
    }

    fn not_off(&self, output: usize) -> Vec<u64> {
        CubeSet::rows_without(self.inputs, Cube::universe(self.inputs).row(), &self.rows(output, b'0'))
    }

    /// Where the output must be 1. The rows may overlap.
    pub(crate) fn required(&self, output: usize) -> Vec<u64> {
        let on = if self.kind.contains('f') { self.rows(output, b'1') } else { self.not_off(output) };
        CubeSet::rows_without(self.inputs, &on, &self.free(output))
    }

    pub(crate) fn output(&self, output: usize) -> Output {
        let given = |letter: char, symbol: u8| self.kind.contains(letter).then(|| self.rows(output, symbol));
        Output { on: given('f', b'1'), off: given('r', b'0'), free: self.free(output) }
    }

    pub(super) fn clash(&self) -> Option<Clash> {
        (0..self.outputs).find_map(|output| {
            let off = self.rows(output, b'0');
            let index = Index::new(&off, row::words(self.inputs));
            self.cubes(output, b'1').find_map(|(cube, on)| {
                let mut met = None;
                index.meeting(cube, |other| met = Some(other));
                Some(Clash { output, on, off: self.cubes(output, b'0').nth(met?)?.1 })
            })
        })
    }

    pub(super) fn refuse_clashes(&self, text: &Scanner<'_>) -> Result<(), ParseError> {
        self.clash().map_or(Ok(()), |Clash { output, on, off }| {
            Err(text.error_at(on, format!("this cube makes output {} both 1 and, by line {off}, 0", output + 1)))
        })
    }

    /// The text of a PLA with this one's names and these terms.
    pub(crate) fn text(&self, terms: &[Term]) -> String {
        let mut text = format!(".i {}\n.o {}\n", self.inputs, self.outputs);
        for (keyword, names) in [(".ilb", &self.input_names), (".ob", &self.output_names)] {
            let labels: Vec<String> = names.iter().map(|name| label(name)).collect();
            text.extend((!labels.is_empty()).then(|| format!("{keyword} {}\n", labels.join(" "))));
        }
        text += &format!(".p {}\n", terms.len());
        text.extend(terms.iter().map(|term| format!("{} {}\n", term.inputs, outputs_text(term))));
        text + ".e\n"
    }
}

pub(crate) fn outputs_text(term: &Term) -> String {
    term.outputs.iter().map(|&fed| if fed { '1' } else { '0' }).collect()
}
