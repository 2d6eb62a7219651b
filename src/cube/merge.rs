//! Merges the rows of an orthogonal list into larger blocks.
//!
//! Two rows that differ only by a `0` against a `1` in one column become one row with a dash
//! there. Their union is unchanged, so the list stays orthogonal and holds the same set.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::cancel::is_cancelled;
use super::row;

/// Merges until no two rows can be merged.
pub(super) fn merge(rows: &mut Vec<u64>, stride: usize) {
    let count = rows.len() / stride;
    if count < 2 {
        return;
    }
    // A row's hash is the sum of one for each word, so that of a partner costs no more than the word that differs.
    let hasher = DefaultHashBuilder::default();
    let hash_of = |at: usize, word: u64| hasher.hash_one((at, word));
    let span = |number: usize| number * stride..(number + 1) * stride;
    let mut absorbed = vec![false; count];
    // The rows seen so far, with their hashes. No two of them can be merged.
    let mut settled = HashTable::<(usize, u64)>::with_capacity(count);
    for number in (0..count).take_while(|_| !is_cancelled()) {
        let hash = loop {
            let current = &rows[span(number)];
            let hash = current.iter().enumerate().fold(0, |hash, (at, &word)| hash ^ hash_of(at, word));
            let merged_column = row::fixed(current).find(|&(column, _)| {
                let at = column / row::COLUMNS;
                let flipped = current[at] ^ 3 << (column % row::COLUMNS * 2);
                let is_partner = |&(other, _): &(usize, u64)| {
                    let other = &rows[span(other)];
                    other[at] == flipped && other[..at] == current[..at] && other[at + 1..] == current[at + 1..]
                };
                let found = settled.find_entry(hash ^ hash_of(at, current[at]) ^ hash_of(at, flipped), is_partner);
                found.map(|entry| absorbed[entry.remove().0.0] = true).is_ok()
            });
            let Some((column, _)) = merged_column else { break hash };
            row::set(&mut rows[span(number)], column, None);
        };
        settled.insert_unique(hash, (number, hash), |&(_, hash)| hash);
    }
    let mut kept = 0;
    for number in (0..count).filter(|&number| !absorbed[number]) {
        rows.copy_within(span(number), kept * stride);
        kept += 1;
    }
    rows.truncate(kept * stride);
}
