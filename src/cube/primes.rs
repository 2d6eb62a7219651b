//! Prime implicants: the cubes within a function that no larger cube within it contains.
//!
//! The primes of a conjunction are the largest intersections of a prime of each side. So those of any function
//! come from the primes of its two cofactors, and a list that has no column with both values has only its own.

use super::cancel::is_cancelled;
use super::index::Index;
use super::row;
use crate::error::{Error, Result};

/// The most words of cubes at any step: 512 MiB.
pub(crate) const MAX_WORDS: usize = 1 << 26;
/// The most columns that are split on within each other. The list at least doubles along most of them.
const MAX_DEPTH: usize = 1000;

/// The primes of the union of rows that may overlap.
pub(crate) fn primes(rows: &[u64], stride: usize) -> Result<Vec<u64>> {
    split(rows, stride, 0)
}

fn split(rows: &[u64], stride: usize, depth: usize) -> Result<Vec<u64>> {
    if is_cancelled() {
        return Ok(Vec::new());
    }
    let cubes = rows.chunks_exact(stride);
    if let Some(universe) = cubes.clone().find(|cube| row::fixed_count(cube) == 0) {
        return Ok(universe.to_vec());
    }
    let Some(column) = most_binate(cubes.clone(), &vec![row::DASHES; stride]) else { return Ok(maximal(rows, stride)) };
    if depth == MAX_DEPTH {
        return Err(Error::TooLarge(format!("finding the primes takes more than {MAX_DEPTH} nested splits")));
    }
    let cofactor = |value: bool| {
        let mut half: Vec<u64> =
            cubes.clone().filter(|cube| row::get(cube, column) != Some(!value)).flatten().copied().collect();
        half.chunks_exact_mut(stride).for_each(|cube| row::set(cube, column, None));
        split(&half, stride, depth + 1)
    };
    let halves = [cofactor(false)?, cofactor(true)?];
    let mut all = conjunction(&halves[0], &halves[1], stride)?;
    // A cofactor's prime that holds in both halves is among those already, without the literal.
    let in_both: hashbrown::HashSet<Vec<u64>> = all.chunks_exact(stride).map(<[u64]>::to_vec).collect();
    for (half, value) in halves.iter().zip([false, true]) {
        for cube in half.chunks_exact(stride).filter(|&cube| !in_both.contains(cube)) {
            let start = all.len();
            all.extend_from_slice(cube);
            row::set(&mut all[start..], column, Some(value));
        }
    }
    Ok(all)
}

/// The free column of `within` that has both values in most of the cubes, if any has both.
fn most_binate<'a>(cubes: impl Iterator<Item = &'a [u64]>, within: &[u64]) -> Option<usize> {
    let mut votes = vec![[0usize; 2]; within.len() * row::COLUMNS];
    cubes.for_each(|cube| {
        row::narrowed_by(within, cube).for_each(|(column, value)| votes[column][usize::from(value)] += 1)
    });
    (0..votes.len())
        .filter(|&column| !votes[column].contains(&0))
        .max_by_key(|&column| votes[column][0] + votes[column][1])
}

/// The primes of the conjunction of two functions, from all the primes of each.
pub(crate) fn conjunction(first: &[u64], second: &[u64], stride: usize) -> Result<Vec<u64>> {
    let (indexes, mut meets) = ([first, second].map(|rows| Index::new(rows, stride)), Vec::new());
    // A prime that lies within one of the other side contains all its own intersections.
    let mut whole = |side: usize, rows: &[u64]| {
        let is_whole = |cube: &[u64]| {
            indexes[1 - side].any_containing(cube, &|_| true).then(|| meets.extend_from_slice(cube)).is_some()
        };
        rows.chunks_exact(stride).map(is_whole).collect::<Vec<bool>>()
    };
    let (first_whole, second_whole) = (whole(0, first), whole(1, second));
    let mut tidy_at = 1 << 20;
    for (cube, _) in
        first.chunks_exact(stride).zip(first_whole).filter(|(_, whole)| !whole).take_while(|_| !is_cancelled())
    {
        indexes[1].meeting(cube, |other| {
            meets.extend(row::meet(cube, indexes[1].row(other)).filter(|_| !second_whole[other]))
        });
        if meets.len() > tidy_at {
            meets = maximal(&meets, stride);
            tidy_at = tidy_at.max(2 * meets.len());
            if meets.len() > MAX_WORDS {
                return Err(too_many(stride));
            }
        }
    }
    Ok(maximal(&meets, stride))
}

pub(crate) fn too_many(stride: usize) -> Error {
    Error::TooLarge(format!("the function has more than {} primes", MAX_WORDS / stride))
}

/// The rows that no other contains, each once.
fn maximal(rows: &[u64], stride: usize) -> Vec<u64> {
    let mut distinct: Vec<&[u64]> = rows.chunks_exact(stride).collect();
    distinct.sort_unstable();
    distinct.dedup();
    let distinct = distinct.concat();
    let index = Index::new(&distinct, stride);
    let kept = distinct
        .chunks_exact(stride)
        .enumerate()
        .take_while(|_| !is_cancelled())
        .filter(|&(number, cube)| !index.any_containing(cube, &|other| other != number));
    kept.flat_map(|(_, cube)| cube).copied().collect()
}
