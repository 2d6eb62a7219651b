//! Phase 1 of the dense form: for each literal, the row of all its consequences.
//!
//! A row is the requirements' lanes followed by a ternary vector, and a bitwise AND intersects
//! both. Every row of the search is an intersection of these rows, so it is closed under the
//! binary clauses. Intersecting it with the row of a live literal therefore never empties a
//! variable: a conflict shows only as a lane without choices.

use bytemuck::{cast_slice, cast_slice_mut};

use super::Rules;
use super::lanes::Lanes;
use crate::cnf::{Lit, Var};
use crate::cube::row;
use crate::cube::simd::Vector;

pub(super) struct Table<V> {
    pub(super) variables: usize,
    pub(super) shown: usize,
    pub(super) needs_witness: bool,
    /// Vectors of lanes in a row.
    pub(super) lane_vectors: usize,
    /// Vectors of variables in a row.
    pub(super) cube_vectors: usize,
    /// The masks of `Lanes`, padded to `lane_vectors`.
    pub(super) lows: Vec<V>,
    pub(super) flags: Vec<V>,
    /// Cut off after the last domain.
    pub(super) domain_flags: Vec<V>,
    pub(super) choices: Vec<Lit>,
    /// A row for each literal.
    pub(super) consequences: Vec<V>,
    /// The row that the search starts from; `None` if the binary clauses have no solution.
    pub(super) root: Option<Vec<V>>,
    /// The even bit of each variable that occurs in a binary clause; empty if none does.
    pub(super) linked: Vec<u64>,
    /// For each literal, the even bit of each other variable that it fixes, in `linked.len()` words.
    pub(super) reach: Vec<u64>,
}

impl<V: Vector> Table<V> {
    pub(super) fn new(rules: &Rules, lanes: Lanes, lane_vectors: usize, cube_vectors: usize) -> Self {
        let vectors = |words: &[u64], count: usize| {
            let mut padded = vec![V::zeroed(); count];
            cast_slice_mut(&mut padded).iter_mut().zip(words).for_each(|(to, from): (&mut u64, _)| *to = *from);
            padded
        };
        let stride = lane_vectors + cube_vectors;
        let mut consequences = vec![V::zeroed(); 2 * rules.variables * stride];
        let closure = Closure { rules, lanes: &lanes, lane_words: lane_vectors * V::WORDS, stride: stride * V::WORDS };
        closure.fill(cast_slice_mut(&mut consequences));
        let root = closure.root(cast_slice(&consequences)).map(|root| vectors(&root, stride));
        let (linked, reach) = closure.links(cast_slice(&consequences));
        let domain_words = lanes.domain_flags.iter().take_while(|&&flags| flags != 0).count();
        Self {
            variables: rules.variables,
            shown: rules.shown,
            needs_witness: rules.needs_witness,
            lane_vectors,
            cube_vectors,
            lows: vectors(&lanes.lows, lane_vectors),
            flags: vectors(&lanes.flags, lane_vectors),
            domain_flags: vectors(&lanes.domain_flags, domain_words.div_ceil(V::WORDS)),
            choices: lanes.choices,
            consequences,
            root,
            linked,
            reach,
        }
    }
}

/// The part of phase 1 that needs no vector type. Lengths are in words.
struct Closure<'a> {
    rules: &'a Rules,
    lanes: &'a Lanes,
    lane_words: usize,
    stride: usize,
}

impl Closure<'_> {
    fn row<'t>(&self, table: &'t [u64], lit: Lit) -> &'t [u64] {
        &table[lit.index() * self.stride..][..self.stride]
    }

    fn fill(&self, table: &mut [u64]) {
        let mut pending = Vec::new();
        for start in Lit::below(self.rules.variables) {
            let (finished, rest) = table.split_at_mut(start.index() * self.stride);
            let current = &mut rest[..self.stride];
            current.fill(u64::MAX);
            pending.push(start);
            while let Some(lit) = pending.pop() {
                if lit.holds_in(&current[self.lane_words..]) {
                    continue;
                }

                if lit < start && self.rules.degree(lit) > 0 {
                    intersect(current, self.row(finished, lit));
                    continue;
                }
                lit.fix_in(&mut current[self.lane_words..]);
                self.lanes.places[lit.index()].iter().for_each(|place| row::clear_bit(current, place.flag as usize));
                self.lanes.places[(!lit).index()]
                    .iter()
                    .for_each(|place| row::clear_bit(current, place.choice as usize));
                self.rules.implied_by(lit).for_each(|implied| pending.push(implied));
            }
        }
    }

    /// A literal whose consequences contradict each other is false in every solution.
    fn root(&self, table: &[u64]) -> Option<Vec<u64>> {
        let is_empty = |row: &[u64]| row[self.lane_words..].iter().any(|&word| row::touched(word) != row::ONES);
        let mut root = vec![u64::MAX; self.stride];
        for failed in Lit::below(self.rules.variables).filter(|&lit| is_empty(self.row(table, lit))) {
            intersect(&mut root, self.row(table, !failed));
        }
        (!is_empty(&root)).then_some(root)
    }

    fn links(&self, table: &[u64]) -> (Vec<u64>, Vec<u64>) {
        if Lit::below(self.rules.variables).all(|lit| self.rules.degree(lit) == 0) {
            return Default::default();
        }
        let words = row::words(self.rules.variables);
        let (mut linked, mut reach) = (vec![0; words], Vec::with_capacity(2 * self.rules.variables * words));
        for var in Var::below(self.rules.variables) {
            for lit in [var.lit(true), var.lit(false)] {
                reach.extend(self.row(table, lit)[self.lane_words..][..words].iter().map(|word| row::touched(!word)));
                row::clear_bit(&mut reach[lit.index() * words..], 2 * var.index());
                if self.rules.degree(lit) > 0 {
                    row::set_bit(&mut linked, 2 * var.index());
                }
            }
        }
        (linked, reach)
    }
}

fn intersect(row: &mut [u64], other: &[u64]) {
    row.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}
