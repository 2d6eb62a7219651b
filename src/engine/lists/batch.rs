//! A list of rows together with the position of the next clause to apply to them.

use crate::cnf::Lit;
use crate::cube::row;

pub(super) struct Batch {
    pub(super) position: usize,
    /// The batch's share of the search, to which all its rows count alike.
    pub(super) share: f64,
    /// Words in a row.
    stride: usize,
    words: Vec<u64>,
    len: usize,
}

impl Batch {
    pub(super) fn new(variables: usize) -> Self {
        Self { position: 0, share: 0.0, stride: row::words(variables), words: Vec::new(), len: 0 }
    }

    pub(super) fn row_bytes(variables: usize) -> usize {
        row::words(variables) * 8
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.stride)
    }

    #[inline]
    pub(super) fn last(&self) -> Option<&[u64]> {
        self.words.len().checked_sub(self.stride).map(|start| &self.words[start..])
    }

    #[inline]
    pub(super) fn push(&mut self, cube: &[u64]) {
        self.words.extend(cube.iter().copied());
        self.len += 1;
    }

    /// Removes the last row, and leaves the share as it is.
    #[inline]
    pub(super) fn pop(&mut self) {
        self.len -= 1;
        self.words.truncate(self.len * self.stride);
    }

    pub(super) fn retain(&mut self, keeps: impl Fn(&[u64]) -> bool) {
        let (stride, mut kept) = (self.stride, 0);
        for start in (0..self.words.len()).step_by(stride) {
            if keeps(&self.words[start..start + stride]) {
                self.words.copy_within(start..start + stride, kept * stride);
                kept += 1;
            }
        }
        self.len = kept;
        self.words.truncate(kept * stride);
    }

    /// Gives up the share of the rows that have gone since the batch had `before` of them.
    pub(super) fn release_share(&mut self, before: usize) -> f64 {
        let released = self.share * (before - self.len) as f64 / before as f64;
        self.share -= released;
        released
    }

    pub(super) fn split_off_half(&mut self) -> Self {
        let before = self.len;
        self.len /= 2;
        let (words, share) = (self.words.split_off(self.len * self.stride), self.release_share(before));
        self.shrink();
        Self { words, share, len: before - self.len, ..*self }
    }

    /// Gives back the memory of removed rows, which no longer count.
    pub(super) fn shrink(&mut self) {
        self.words.shrink_to_fit();
    }

    /// Moves the rows in which one of the literals holds to `output`, which must be empty.
    pub(super) fn move_satisfying(&mut self, lits: &[Lit], output: &mut Self) {
        output.words.resize(self.words.len(), 0);
        output.len = match self.stride {
            1 => sift::<1>(&mut self.words, 1, lits, &mut output.words),
            2 => sift::<2>(&mut self.words, 2, lits, &mut output.words),
            3 => sift::<3>(&mut self.words, 3, lits, &mut output.words),
            4 => sift::<4>(&mut self.words, 4, lits, &mut output.words),
            stride => sift::<0>(&mut self.words, stride, lits, &mut output.words),
        };
        self.len -= output.len;
        self.words.truncate(self.len * self.stride);
        output.words.truncate(output.len * self.stride);
    }

    /// Takes the last row and moves its part within the orthogonal list `l1`, `¬l1 l2`,
    /// `¬l1 ¬l2 l3`, ... to `output`.
    ///
    /// If `output` reaches `most` rows on the way, the unfinished rest of the row stays here.
    #[inline]
    pub(super) fn carve_last(&mut self, lits: &[Lit], output: &mut Self, most: usize) {
        let rest = &mut self.words[(self.len - 1) * self.stride..];
        for &lit in lits {
            if !lit.is_live_in(rest) {
                continue;
            }
            if output.len >= most {
                return;
            }
            output.push(rest);
            if lit.holds_in(rest) {
                break;
            }
            lit.fix_in(&mut output.words[(output.len - 1) * self.stride..]);
            (!lit).fix_in(rest);
        }
        self.pop();
    }
}

/// Puts the rows that satisfy the clause at the start of `satisfying` and counts them; the others
/// close up. `WORDS` is the stride if that is known at compile time, and 0 otherwise.
fn sift<const WORDS: usize>(rows: &mut [u64], stride: usize, clause: &[Lit], satisfying: &mut [u64]) -> usize {
    let stride = if WORDS == 0 { stride } else { WORDS };
    let mut falsifying = vec![row::DASHES; stride];
    clause.iter().for_each(|&lit| (!lit).fix_in(&mut falsifying));
    let needed: Vec<u64> = falsifying.iter().map(|&word| word & (row::touched(!word) * 3)).collect();
    let (needed, mut moved) = (&needed[..stride], 0);
    for number in 0..rows.len() / stride {
        let cube = &rows[number * stride..][..stride];
        let satisfies = (0..stride).fold(0, |lacking, at| lacking | needed[at] & !cube[at]) != 0;
        // The row is written to both lists and counted in one: the outcome is too random for a jump.
        satisfying[moved * stride..][..stride].copy_from_slice(cube);
        rows[(number - moved) * stride..][..stride].copy_from_slice(&satisfying[moved * stride..][..stride]);
        moved += usize::from(satisfies);
    }
    moved
}
