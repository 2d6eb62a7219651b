//! What is left of a piece of a part: its free variables and its open long clauses, as a set of nodes. Its binary
//! clauses are all that lie within those variables.

use std::ops::Range;

use super::layout::{Layout, Mask};

#[derive(Clone, Default)]
pub(super) struct Component {
    /// Its place on a stack of words. The first and the last of those are not 0.
    pub(super) words: Range<usize>,
    /// Which of the layout's words the first is.
    pub(super) first: usize,
    pub(super) variables: usize,
}

/// A component's nodes.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a> {
    pub(super) first: usize,
    pub(super) words: &'a [u64],
}

impl<'a> Nodes<'a> {
    /// Those of the mask that are here.
    #[inline(always)]
    pub(super) fn among(self, mask: Mask) -> Mask {
        let own = self.words.get(mask.word.wrapping_sub(self.first)).copied().unwrap_or(0);
        Mask { bits: mask.bits & own, ..mask }
    }

    #[inline(always)]
    pub(super) fn has(self, node: usize) -> bool {
        self.among(Mask::of(node)).bits != 0
    }

    #[inline(always)]
    pub(super) fn masks(self) -> impl Iterator<Item = Mask> + 'a {
        self.words.iter().zip(self.first..).map(|(&bits, word)| Mask { word, bits })
    }

    /// Those that are also in a set of all the layout's words.
    #[inline(always)]
    pub(super) fn within(self, set: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
        self.masks().flat_map(|mask| Mask { bits: mask.bits & set[mask.word], ..mask }.nodes())
    }

    /// The first of those that is not before `start`.
    #[inline(always)]
    pub(super) fn next_within(self, set: &[u64], start: usize) -> Option<usize> {
        let (mut word, mut later) = (start / 64, u64::MAX << (start % 64));
        loop {
            let bits = self.words.get(word - self.first)? & set[word] & later;
            if bits != 0 {
                return Some(64 * word + bits.trailing_zeros() as usize);
            }
            (word, later) = (word + 1, u64::MAX);
        }
    }

    #[inline(always)]
    pub(super) fn count_variables(self, layout: &Layout) -> usize {
        let pairs = self.words.iter().zip(&layout.variables[self.first..]);
        pairs.map(|(own, variables)| (own & variables).count_ones() as usize).sum()
    }

    /// Appends bytes that no other set has. A word that is empty or full takes two bits of them.
    #[inline(always)]
    pub(super) fn write_key(self, key: &mut Vec<u8>) {
        let mut at = key.len();
        key.resize(at + size_of::<u32>() + self.words.len().div_ceil(4) + size_of_val(self.words), 0);
        key[at..][..size_of::<u32>()].copy_from_slice(&(self.first as u32).to_le_bytes());
        at += size_of::<u32>();
        for group in self.words.chunks(4) {
            let (head, mut kinds) = (at, 0);
            at += 1;
            for (place, &word) in group.iter().enumerate() {
                let is_mixed = word.wrapping_add(1) > 1;
                key[at..at + size_of::<u64>()].copy_from_slice(&word.to_le_bytes());
                at += size_of::<u64>() * usize::from(is_mixed);
                kinds |= (u8::from(is_mixed) | u8::from(word == u64::MAX) << 1) << (2 * place);
            }
            key[head] = kinds;
        }
        key.truncate(at);
    }
}
