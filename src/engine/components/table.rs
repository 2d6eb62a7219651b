//! Counts a small component outright, by its truth table: a bit for each assignment, 64 to a word.

use hashbrown::HashMap;

use crate::cnf::{Lit, Var};
use crate::compiled::{Factors, Measure};

/// A table of this many variables has 64 words, and is still cheaper than a few branches.
pub(super) const MAX_VARIABLES: usize = 12;

/// For each of the first six variables, the assignments within a word in which it is true.
const PATTERNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// The values of the tables that fit in a word, by that word and their number of variables.
pub(super) type Folded<V> = HashMap<(u64, usize), V>;

pub(super) struct TruthTable {
    words: [u64; 1 << (MAX_VARIABLES - 6)],
    /// For each variable of the formula, its place in the table.
    places: Vec<u8>,
    variables: usize,
}

impl TruthTable {
    pub(super) fn new(variables: usize) -> Self {
        Self { words: [0; _], places: vec![0; variables], variables: 0 }
    }

    /// Starts a table in which all assignments of these variables are solutions.
    pub(super) fn start(&mut self, variables: &[Var]) {
        variables.iter().zip(0..).for_each(|(var, place)| self.places[var.index()] = place);
        self.variables = variables.len();
        self.words[..1 << variables.len().saturating_sub(6)].fill(u64::MAX >> (64 - (1 << variables.len().min(6))));
    }

    /// Keeps the assignments that satisfy a clause over the table's variables.
    #[inline]
    pub(super) fn add(&mut self, clause: impl Iterator<Item = Lit>) {
        // The literals of later variables pick the words in which the clause depends on the first six.
        let (mut within, mut named, mut false_at) = (0, 0usize, 0);
        for lit in clause {
            let place = usize::from(self.places[lit.var().index()]);
            within |= PATTERNS.get(place).map_or(0, |&pattern| if lit.value() { pattern } else { !pattern });
            named |= 1 << place >> 6;
            false_at |= usize::from(!lit.value()) << place >> 6;
        }
        let others = ((1 << self.variables.saturating_sub(6)) - 1) & !named;
        let mut subset = others;
        loop {
            self.words[(subset | false_at) % (1 << (MAX_VARIABLES - 6))] &= within;
            if subset == 0 {
                return;
            }
            subset = (subset - 1) & others;
        }
    }

    /// The assignments of the first `shown` variables that some assignment of the others makes a solution.
    pub(super) fn count(&mut self, shown: usize) -> u32 {
        for hidden in (shown..self.variables).rev() {
            if let Some(half) = hidden.checked_sub(6).map(|power| 1 << power) {
                (0..half).for_each(|at| self.words[at] |= self.words[at + half]);
            } else {
                self.words[0] = (self.words[0] | self.words[0] >> (1 << hidden)) & ((1 << (1 << hidden)) - 1);
            }
        }
        self.words[..1 << shown.saturating_sub(6)].iter().map(|word| word.count_ones()).sum()
    }

    /// After `count`: the sum over those assignments, where these are the shown variables.
    pub(super) fn fold<M: Measure>(
        &self,
        shown: &[Var],
        measure: &M,
        factors: &Factors<M::Value>,
        folded: &mut Folded<M::Value>,
    ) -> M::Value {
        folded.clear();
        fold(&self.words[..1 << shown.len().saturating_sub(6)], shown, measure, factors, folded)
    }
}

/// Splits a table into the halves of its last variable.
fn fold<M: Measure>(
    words: &[u64],
    variables: &[Var],
    measure: &M,
    factors: &Factors<M::Value>,
    folded: &mut Folded<M::Value>,
) -> M::Value {
    let Some((&var, others)) = variables.split_last().filter(|_| words.iter().any(|&word| word != 0)) else {
        return measure.of_solutions(words[0] as u32);
    };
    let key = (words.len() == 1).then_some((words[0], variables.len()));
    if let Some(value) = key.and_then(|key| folded.get(&key)) {
        return value.clone();
    }
    let bits = 1 << others.len().min(5);
    let within = [words[0] & ((1 << bits) - 1), words[0] >> bits];
    let (low, high) = if words.len() == 1 { within.split_at(1) } else { words.split_at(words.len() / 2) };
    let mut half = |words: &[u64], value: Option<bool>| {
        let mut sum = fold(words, others, measure, factors, folded);
        factors.apply(measure, &mut sum, var, value);
        sum
    };
    let mut sum = half(low, (low != high).then_some(false));
    if low != high {
        measure.add(&mut sum, &half(high, Some(true)));
    }
    folded.extend(key.map(|key| (key, sum.clone())));
    sum
}
