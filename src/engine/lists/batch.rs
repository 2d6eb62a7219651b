//! A list of rows together with the position of the next clause to apply to them.

use crate::cnf::Lit;
use crate::cube::row;

pub(super) struct Batch {
    pub(super) position: usize,
    /// Words in a row.
    stride: usize,
    words: Vec<u64>,
    /// For each row, its share of the search.
    shares: Vec<f64>,
}

impl Batch {
    pub(super) fn new(variables: usize) -> Self {
        Self { position: 0, stride: row::words(variables), words: Vec::new(), shares: Vec::new() }
    }

    pub(super) fn row_bytes(variables: usize) -> usize {
        (row::words(variables) + 1) * 8
    }

    pub(super) fn len(&self) -> usize {
        self.shares.len()
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = (&[u64], f64)> {
        self.words.chunks_exact(self.stride).zip(self.shares.iter().copied())
    }

    #[inline]
    pub(super) fn last(&self) -> Option<(&[u64], f64)> {
        self.shares.last().map(|&share| (&self.words[self.words.len() - self.stride..], share))
    }

    #[inline]
    pub(super) fn push(&mut self, cube: &[u64], share: f64) {
        self.words.extend(cube.iter().copied());
        self.shares.push(share);
    }

    #[inline]
    pub(super) fn pop(&mut self) {
        self.shares.pop();
        self.words.truncate(self.shares.len() * self.stride);
    }

    pub(super) fn split_off_half(&mut self) -> Self {
        let kept = self.len() / 2;
        let half =
            Self { words: self.words.split_off(kept * self.stride), shares: self.shares.split_off(kept), ..*self };
        self.shrink();
        half
    }

    /// Gives back the memory of removed rows, which the budget no longer counts.
    pub(super) fn shrink(&mut self) {
        self.words.shrink_to_fit();
        self.shares.shrink_to_fit();
    }

    /// Takes the last row and moves its part within the orthogonal list `l1`, `¬l1 l2`,
    /// `¬l1 ¬l2 l3`, ... to `output`. Returns the share of what fell outside the list.
    ///
    /// If `output` reaches `most` rows on the way, the unfinished rest of the row stays here.
    #[inline]
    pub(super) fn carve_last(&mut self, lits: &[Lit], output: &mut Self, most: usize) -> f64 {
        let start = self.words.len() - self.stride;
        let (rest, share) = (&mut self.words[start..], self.shares.len() - 1);
        let share = &mut self.shares[share];
        for &lit in lits {
            if !lit.is_live_in(rest) {
                continue;
            }
            if output.len() >= most {
                return 0.0;
            }
            if lit.holds_in(rest) {
                output.push(rest, std::mem::take(share));
                break;
            }
            *share /= 2.0;
            output.push(rest, *share);
            let end = output.words.len();
            lit.fix_in(&mut output.words[end - self.stride..]);
            (!lit).fix_in(rest);
        }
        let lost = *share;
        self.pop();
        lost
    }
}
