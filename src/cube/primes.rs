//! Prime implicants: the cubes within a function that no larger cube within it contains.
//!
//! The primes of a conjunction are the largest intersections of a prime of each side. So those of any function
//! come from the primes of its two cofactors, and a list that has no column with both values has only its own.

use super::cancel::is_cancelled;
use super::index::Index;
use super::row;
use crate::error::{Error, Result};

/// The most words of cubes at any step: 256 MiB.
pub(crate) const MAX_WORDS: usize = 1 << 25;
/// An intersection is first compared with this many larger ones, which is cheap and rules most out.
const LARGEST: usize = 24;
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
    let Some(column) = most_binate(rows, stride) else { return Ok(maximal(rows, stride)) };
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
    let both = conjunction(&halves[0], &halves[1], stride)?;
    // A cofactor's prime that holds in both halves is among those already, without the literal.
    let in_both: hashbrown::HashSet<&[u64]> = both.chunks_exact(stride).take_while(|_| !is_cancelled()).collect();
    let mut all = both.clone();
    for (half, value) in halves.iter().zip([false, true]) {
        for cube in half.chunks_exact(stride).take_while(|_| !is_cancelled()).filter(|&cube| !in_both.contains(cube)) {
            let start = all.len();
            all.extend_from_slice(cube);
            row::set(&mut all[start..], column, Some(value));
        }
    }
    Ok(all)
}

/// The column that has both values in most of the cubes, if any has both.
fn most_binate(rows: &[u64], stride: usize) -> Option<usize> {
    let mut votes = vec![[0usize; 2]; stride * row::COLUMNS];
    for (column, value) in rows.chunks_exact(stride).flat_map(row::fixed) {
        votes[column][usize::from(value)] += 1;
    }
    (0..votes.len())
        .filter(|&column| !votes[column].contains(&0))
        .max_by_key(|&column| votes[column][0] + votes[column][1])
}

/// The primes of the conjunction of two functions, from all the primes of each.
pub(crate) fn conjunction(first: &[u64], second: &[u64], stride: usize) -> Result<Vec<u64>> {
    let indexes = [first, second].map(|rows| Index::of_ordered(rows, stride));
    let (mut primes, mut second_whole) = (Vec::new(), Vec::new());
    // A prime that lies within one of the other side contains all its own intersections.
    for cube in second.chunks_exact(stride).take_while(|_| !is_cancelled()) {
        let mut is_shared = false;
        let is_whole = indexes[0].any_containing(cube, &mut |number| {
            is_shared = indexes[0].row(number) == cube;
            true
        });
        primes.extend_from_slice(if is_whole && !is_shared { cube } else { &[] });
        second_whole.push(is_whole);
    }
    let mut pairs = Pairs::new(&indexes, first, stride);
    let mut met = Vec::new();
    for (number, cube) in first.chunks_exact(stride).enumerate().take_while(|_| !is_cancelled()) {
        met.clear();
        if indexes[1].any_containing(cube, &mut |_| true) {
            primes.extend_from_slice(cube);
            continue;
        }
        indexes[1].meeting(cube, |other| {
            let length = || row::meet(cube, indexes[1].row(other)).map(u64::count_zeros).sum::<u32>();
            met.extend((second_whole.get(other) == Some(&false)).then(|| (length(), other)));
        });
        met.sort_unstable();
        pairs.largest.clear();
        for &(_, other) in met.iter().take_while(|_| !is_cancelled()) {
            primes.extend_from_slice(pairs.prime([number, other]).unwrap_or_default());
        }
        if primes.len() > MAX_WORDS {
            return Err(too_many(stride));
        }
    }
    Ok(primes)
}

/// Tells which intersections of a prime of each side are primes of the conjunction.
///
/// One is if each of its literals is in all the primes around it of one side. Every pair of those then has the same
/// intersection, so only the pair of the first of each side counts.
struct Pairs<'a> {
    indexes: &'a [Index<'a>; 2],
    /// The literals that the first side has.
    used: Vec<u64>,
    /// The first few intersections of the current prime of the first side, which must come largest first.
    largest: Vec<u64>,
    meet: Vec<u64>,
    /// For each side, the smallest cube around the primes that contain `meet`.
    hulls: [Vec<u64>; 2],
}

impl<'a> Pairs<'a> {
    fn new(indexes: &'a [Index<'a>; 2], first: &[u64], stride: usize) -> Self {
        let mut used = vec![0; stride];
        for cube in first.chunks_exact(stride).take_while(|_| !is_cancelled()) {
            for (used, word) in used.iter_mut().zip(cube) {
                *used |= !word;
            }
        }
        Self { indexes, used, largest: Vec::new(), meet: Vec::new(), hulls: Default::default() }
    }

    fn prime(&mut self, numbers: [usize; 2]) -> Option<&[u64]> {
        let Self { indexes, used, largest, meet, hulls } = self;
        let rows = [0, 1].map(|side| indexes[side].row(numbers[side]));
        meet.clear();
        meet.extend(row::meet(rows[0], rows[1]));
        if largest.chunks_exact(meet.len()).any(|larger| row::contains(larger, meet)) {
            return None;
        } else if largest.len() < LARGEST * meet.len() {
            largest.extend_from_slice(meet);
        }
        for (hull, row) in hulls.iter_mut().zip(rows) {
            row.clone_into(hull);
        }
        // Literals that the first side does not have bring none of its other primes around the intersection.
        let is_alone = rows[0].iter().zip(rows[1]).zip(&*used).all(|((own, other), used)| own & !other & used == 0);
        let is_beaten = (usize::from(is_alone)..2).any(|side| {
            indexes[side].any_containing(meet, &mut |number| {
                for (word, other) in hulls[side].iter_mut().zip(indexes[side].row(number)) {
                    *word |= other;
                }
                number < numbers[side] || row::meet(&hulls[0], &hulls[1]).ne(meet.iter().copied())
            })
        });
        (!is_beaten).then_some(meet)
    }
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
    let index = Index::of_ordered(&distinct, stride);
    let kept = distinct
        .chunks_exact(stride)
        .enumerate()
        .take_while(|_| !is_cancelled())
        .filter(|&(number, cube)| !index.any_containing(cube, &mut |other| other != number));
    kept.flat_map(|(_, cube)| cube).copied().collect()
}
