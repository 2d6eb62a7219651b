//! A list of cubes that may change between queries.
//!
//! It is kept by rows, and in blocks of 64 rows also by literals, so a query tests 64 rows with each word. A row keeps
//! its number for good. A literal is named by the bit that it clears in a row.

use smallvec::SmallVec;

use crate::cube::row;

/// The words of one cube or term, on the stack unless it is wide.
pub(super) type Words = SmallVec<[u64; 8]>;
type Literals = SmallVec<[u32; 64]>;

/// Exchanges the two bits of each column, which turns a set of literals into their negations.
#[inline(always)]
pub(super) fn negated(word: u64) -> u64 {
    (word & row::ONES) << 1 | (word >> 1) & row::ONES
}

/// The positions of the set bits of these words.
pub(super) fn positions(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(at, word)| row::bits(word).map(move |bit| 64 * at + bit))
}

/// Makes `cube` the smallest cube around itself and the other.
pub(super) fn enclose(cube: &mut [u64], other: &[u64]) {
    for (word, other) in cube.iter_mut().zip(other) {
        *word |= other;
    }
}

#[derive(Clone)]
pub(super) struct List {
    stride: usize,
    rows: Vec<u64>,
    /// For each block, the rows that have not been removed.
    present: Vec<u64>,
    /// For each block and each literal, the rows that have it.
    holders: Vec<u64>,
    /// The literals that any row has ever had.
    used: Vec<u64>,
    len: usize,
}

impl List {
    pub(super) fn new(rows: &[u64], stride: usize) -> Self {
        let mut list = Self {
            stride,
            rows: Vec::with_capacity(rows.len()),
            present: Vec::new(),
            holders: Vec::new(),
            used: vec![0; stride],
            len: 0,
        };
        for cube in rows.chunks_exact(stride) {
            list.push(cube);
        }
        list
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn used(&self) -> &[u64] {
        &self.used
    }

    #[inline]
    pub(super) fn row(&self, number: usize) -> &[u64] {
        &self.rows[number * self.stride..][..self.stride]
    }

    pub(super) fn has(&self, number: usize) -> bool {
        row::has_bit(&self.present, number)
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = usize> + '_ {
        positions(self.present.iter().copied())
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[u64]> {
        self.numbers().map(|number| self.row(number))
    }

    /// The rows, one after another.
    pub(super) fn words(&self) -> Vec<u64> {
        self.rows().flatten().copied().collect()
    }

    pub(super) fn push(&mut self, cube: &[u64]) {
        let number = self.rows.len() / self.stride;
        if number.is_multiple_of(64) {
            self.present.push(0);
            self.holders.resize(self.holders.len() + 64 * self.stride, 0);
        }
        self.rows.resize(self.rows.len() + self.stride, row::DASHES);
        row::set_bit(&mut self.present, number);
        self.len += 1;
        self.replace(number, cube);
    }

    pub(super) fn replace(&mut self, number: usize, cube: &[u64]) {
        debug_assert!(self.has(number) && cube.len() == self.stride);
        let holders = &mut self.holders[number / 64 * 64 * self.stride..];
        for (at, (old, &new)) in self.rows[number * self.stride..].iter_mut().zip(cube).enumerate() {
            for bit in row::bits(*old ^ new) {
                holders[64 * at + bit] ^= 1 << (number % 64);
            }
            *old = new;
            self.used[at] |= !new;
        }
    }

    pub(super) fn remove(&mut self, number: usize) {
        debug_assert!(self.has(number));
        row::clear_bit(&mut self.present, number);
        self.len -= 1;
    }

    /// The rows that meet the cube, which may be narrower than they are.
    pub(super) fn meeting(&self, cube: &[u64]) -> impl Iterator<Item = usize> + use<'_> {
        self.select(self.opposed_to(cube), u64::MAX)
    }

    /// The rows that meet the cube and do not have this literal.
    pub(super) fn meeting_without(&self, cube: &[u64], literal: usize) -> impl Iterator<Item = usize> + use<'_> {
        let mut literals = self.opposed_to(cube);
        literals.insert(0, literal as u32);
        self.select(literals, u64::MAX)
    }

    pub(super) fn within(&self, cube: &[u64]) -> impl Iterator<Item = usize> + use<'_> {
        self.select(literals(cube.iter().map(|word| !word)), 0)
    }

    pub(super) fn containing(&self, cube: &[u64]) -> impl Iterator<Item = usize> + use<'_> {
        self.select(literals(cube.iter().zip(&self.used).map(|(word, used)| word & used)), u64::MAX)
    }

    /// The rows that contradict the cube in one column at most.
    pub(super) fn near(&self, cube: &[u64]) -> impl Iterator<Item = usize> + use<'_> {
        let literals = self.opposed_to(cube);
        positions(self.blocks().map(move |(mut near, holders)| {
            let mut once = 0;
            for group in literals.chunks(GROUP) {
                for &literal in group {
                    near &= !(once & holders[literal as usize]);
                    once |= holders[literal as usize];
                }
                if near == 0 {
                    break;
                }
            }
            near
        }))
    }

    fn opposed_to(&self, cube: &[u64]) -> Literals {
        literals(cube.iter().zip(&self.used).map(|(word, used)| negated(!word) & used))
    }

    /// The rows that have all these literals if `flip` is 0, and none of them if it is all ones.
    fn select(&self, literals: Literals, flip: u64) -> impl Iterator<Item = usize> + '_ {
        positions(self.blocks().map(move |(mut selected, holders)| {
            for group in literals.chunks(GROUP) {
                selected = group.iter().fold(selected, |rows, &literal| rows & (holders[literal as usize] ^ flip));
                if selected == 0 {
                    break;
                }
            }
            selected
        }))
    }

    fn blocks(&self) -> impl Iterator<Item = (u64, &[u64])> {
        self.present.iter().copied().zip(self.holders.chunks_exact(64 * self.stride))
    }
}

/// A query asks whether a block has any row left after this many literals. Asking after each is slower.
const GROUP: usize = 8;

fn literals(words: impl Iterator<Item = u64>) -> Literals {
    let mut literals = Literals::new();
    for (at, word) in words.enumerate() {
        for bit in row::bits(word) {
            literals.push((64 * at + bit) as u32);
        }
    }
    literals
}
