//! An all-different, seen by its values.

use crate::cnf::Jagged;
use crate::model::{Model, Variable};

/// For each value, offsets added, the members that can take it: their numbers, and its place in their domains.
pub(super) fn takers(model: &Model, members: &[(Variable, i64)]) -> Jagged<(u32, u32)> {
    let entries = members.iter().zip(0..).flat_map(|(&(variable, offset), member)| {
        model.domain(variable).iter().zip(0..).map(move |(value, place)| (value + offset, (member, place)))
    });
    let (low, high, count) = entries
        .clone()
        .fold((i64::MAX, i64::MIN, 0), |(low, high, count), (value, _)| (low.min(value), high.max(value), count + 1));
    if count > 0 && high.abs_diff(low) < count {
        let by_value =
            Jagged::grouped((high - low) as usize + 1, entries.map(|(value, taker)| ((value - low) as usize, taker)));
        return by_value.iter().filter(|takers| !takers.is_empty()).collect();
    }
    let mut sorted: Vec<(i64, (u32, u32))> = entries.collect();
    sorted.sort_unstable();
    let mut by_value = Jagged::default();
    sorted.chunk_by(|a, b| a.0 == b.0).for_each(|takers| by_value.push(takers.iter().map(|taker| taker.1)));
    by_value
}
