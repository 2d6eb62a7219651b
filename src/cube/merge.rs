//! Merges the rows of an orthogonal list into larger blocks.
//!
//! Two rows that differ only by a `0` against a `1` in one column become one row with a dash
//! there. Their union is unchanged, so the list stays orthogonal and holds the same set.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::row;

/// Merges until no two rows can be merged.
pub(super) fn merge(rows: &mut Vec<u64>, stride: usize) {
    let hasher = DefaultHashBuilder::default();
    let span = |number: usize| number * stride..(number + 1) * stride;
    let count = rows.len() / stride;
    let mut absorbed = vec![false; count];
    // The rows seen so far. No two of them can be merged.
    let mut settled = HashTable::<usize>::with_capacity(count);
    let mut partner = vec![0; stride];
    for number in 0..count {
        loop {
            let current = &rows[span(number)];
            partner.copy_from_slice(current);
            let merged_column = row::fixed(current).find(|&(column, value)| {
                row::set(&mut partner, column, Some(!value));
                let found = settled.find_entry(hasher.hash_one(&partner[..]), |&other| rows[span(other)] == partner);
                row::set(&mut partner, column, Some(value));
                found.map(|entry| absorbed[entry.remove().0] = true).is_ok()
            });
            let Some((column, _)) = merged_column else { break };
            row::set(&mut rows[span(number)], column, None);
        }
        let hash = |&number: &usize| hasher.hash_one(&rows[span(number)]);
        settled.insert_unique(hash(&number), number, hash);
    }
    let mut kept = 0;
    for number in (0..count).filter(|&number| !absorbed[number]) {
        rows.copy_within(span(number), kept * stride);
        kept += 1;
    }
    rows.truncate(kept * stride);
}
