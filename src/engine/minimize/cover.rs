//! A sum of products with several outputs, as rows of words.
//!
//! A term's row has the words of its inputs, and then a column for each output: a dash if the term feeds it, and 1 if
//! not. So containment and the smallest term around two are those of plain cubes.

use super::list::{List, Words, positions};
use crate::cube::{Cube, row};
use crate::sorting::Arrange;

/// A product of input literals, and the outputs that it feeds.
pub(crate) struct Term {
    pub(crate) inputs: Cube,
    pub(crate) outputs: Vec<bool>,
}

/// What a choice among primes is to have the fewest of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    Terms,
    /// Without having more terms.
    Literals,
}

/// The layout of a term's row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) inputs: usize,
    pub(super) outputs: usize,
    /// The words of the inputs, and of the whole row.
    pub(super) narrow: usize,
    pub(super) stride: usize,
}

impl Shape {
    pub(super) fn new(inputs: usize, outputs: usize) -> Self {
        let narrow = row::words(inputs);
        Self { inputs, outputs, narrow, stride: narrow + row::words(outputs) }
    }

    /// The bit that is set in a term that feeds the output.
    pub(super) fn bit(self, output: usize) -> usize {
        64 * self.narrow + 2 * output + 1
    }

    pub(super) fn feeds(self, term: &[u64], output: usize) -> bool {
        row::has_bit(term, self.bit(output))
    }

    /// The outputs that the term feeds.
    pub(super) fn fed(self, term: &[u64]) -> impl Iterator<Item = usize> + '_ {
        let bits = positions(term[self.narrow..].iter().map(|word| word & !row::ONES));
        bits.map(|bit| bit / 2).take_while(move |&output| output < self.outputs)
    }

    /// The term with these inputs that feeds one output.
    pub(super) fn term(self, cube: &[u64], output: usize) -> Words {
        let mut term = Words::from_slice(&cube[..self.narrow]);
        term.resize(self.stride, row::ONES);
        let used = self.outputs - (self.stride - self.narrow - 1) * row::COLUMNS;
        term[self.stride - 1] |= row::DASHES.checked_shl(2 * used as u32).unwrap_or(0);
        row::set_bit(&mut term, self.bit(output));
        term
    }

    pub(super) fn literals(self, term: &[u64]) -> usize {
        row::fixed_count(&term[..self.narrow])
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Cover {
    pub(super) shape: Shape,
    pub(super) words: Vec<u64>,
}

impl Cover {
    pub(crate) fn len(&self) -> usize {
        self.words.len() / self.shape.stride
    }

    /// For each term, the literals of its inputs.
    fn lengths(&self) -> impl Iterator<Item = usize> + '_ {
        self.rows().map(|term| self.shape.literals(term))
    }

    /// Its terms and its literals. Of two covers, the one for which this is less is the better.
    pub(crate) fn size(&self) -> (usize, usize) {
        (self.len(), self.lengths().sum())
    }

    /// For each term a price that rises with its literals, and is less than that of any two terms.
    pub(crate) fn prices(&self) -> Vec<u64> {
        let base = 1 + self.lengths().max().unwrap_or(0);
        self.lengths().map(|length| (base + length) as u64).collect()
    }

    /// For each term of the other cover, the number of one around it with the fewest literals, if there is any.
    pub(crate) fn around(&self, other: &Self) -> Vec<u32> {
        let list = List::new(&self.words, self.shape.stride);
        let around = |term: &[u64]| list.containing(term).min_by_key(|&number| self.shape.literals(list.row(number)));
        other.rows().filter_map(around).map(|number| number as u32).collect()
    }

    /// The terms with these numbers.
    pub(crate) fn choice(&self, numbers: &[u32]) -> Self {
        let stride = self.shape.stride;
        let words = numbers.iter().flat_map(|&number| &self.words[number as usize * stride..][..stride]);
        Self { shape: self.shape, words: words.copied().collect() }
    }

    /// The terms, in the order of their inputs' text.
    pub(crate) fn terms(&self) -> Vec<Term> {
        let shape = self.shape;
        let mut rows: Vec<&[u64]> = self.rows().collect();
        // With a word's bits reversed, the first column counts most, and a dash, a 0 and a 1 are 3, 1 and 2.
        let rank = |word: &u64| (word ^ (row::free(*word) * 3)).reverse_bits();
        rows.arrange_by(|a, b| a.iter().map(rank).cmp(b.iter().map(rank)));
        let term = |term: &[u64]| Term {
            inputs: Cube::from_row(shape.inputs, &term[..shape.narrow]),
            outputs: (0..shape.outputs).map(|output| shape.feeds(term, output)).collect(),
        };
        rows.into_iter().map(term).collect()
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, u64> {
        self.words.chunks_exact(self.shape.stride)
    }
}
