//! Where a formula's clauses come from, so that an explanation can speak of the file.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use super::{Circuit, Lit, Var};

/// A constraint's text is cut after this many characters.
const MAX_TEXT: usize = 300;

pub(crate) enum Claim {
    /// This wire of the circuit is true.
    Wire(Lit),
    /// An odd number of these literals is true. The file has so many plain clauses before it.
    Odd { lits: Vec<Lit>, after: usize },
}

/// A constraint of a file that is no plain clause.
pub(crate) struct Stated {
    pub(crate) claim: Claim,
    pub(crate) line: u64,
    pub(crate) text: String,
}

impl Stated {
    pub(crate) fn new(claim: Claim, line: u64, text: impl Into<String>) -> Self {
        Self { claim, line, text: shortened(text.into()) }
    }
}

/// A constraint's text on one line of bounded length.
pub(crate) fn shortened(mut text: String) -> String {
    if text.contains(['\n', '\t']) {
        text = text.split_whitespace().take(MAX_TEXT).collect::<Vec<_>>().join(" ");
    }
    if text.len() > MAX_TEXT
        && let Some((end, _)) = text.char_indices().nth(MAX_TEXT)
    {
        text = format!("{} ...", &text[..end]);
    }
    text
}

/// The line on which each plain clause ends.
#[derive(Default)]
pub(crate) struct Lines {
    /// A clause and its line, wherever that is not the line after the last clause's.
    marks: Vec<(usize, u64)>,
    /// The last clause's line less its number, wrapping.
    offset: u64,
}

impl Lines {
    #[inline(always)]
    pub(crate) fn note(&mut self, clause: usize, line: u64) {
        let offset = line.wrapping_sub(clause as u64);
        if offset != self.offset {
            self.offset = offset;
            self.marks.push((clause, line));
        }
    }

    pub(crate) fn of(&self, clause: usize) -> Option<u64> {
        let (first, line) = self.marks[..self.marks.partition_point(|&(first, _)| first <= clause)].last()?;
        Some(line + (clause - first) as u64)
    }
}

pub(crate) struct Origins {
    /// The formula's clauses that stand for `stated`. Those before them are the file's own, and those after them have
    /// been added since.
    pub(crate) made: Range<usize>,
    pub(crate) lines: Lines,
    pub(crate) stated: Vec<Stated>,
    pub(crate) circuit: Circuit,
    /// For each variable that the circuit reads, its wire.
    pub(crate) inputs: HashMap<Var, Lit>,
}

/// A formula's origins, if it has any. They play no part when formulas are compared.
#[derive(Clone, Default)]
pub(crate) struct Provenance(pub(crate) Option<Arc<Origins>>);

impl From<Origins> for Provenance {
    fn from(origins: Origins) -> Self {
        Self(Some(Arc::new(origins)))
    }
}

impl PartialEq for Provenance {
    fn eq(&self, _other: &Self) -> bool {
        true
    }
}

impl Eq for Provenance {}

impl fmt::Debug for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
