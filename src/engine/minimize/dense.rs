//! All primes of a function of few inputs, from its truth table.
//!
//! A point's entry has the outputs that allow it. The primes without the last input are those of the conjunction of the
//! table's halves, and the others are those of one half that are not among them. Each list is in falling order.

use super::cover::Shape;
use super::function::{Allowed, Function};
use super::list::List;
use crate::cube::cancel::is_cancelled;
use crate::cube::primes::{MAX_WORDS, too_many};
use crate::cube::row;
use crate::error::Result;

/// The most inputs, and the most words in the truth table.
const MAX_INPUTS: usize = 20;
const MAX_TABLE_WORDS: usize = 1 << 21;
/// Cube algebra is faster if there are more than this many possible terms for each cube that is given.
const TERMS_PER_CUBE: f64 = 10_000.0;

pub(super) fn suits(function: &Function) -> bool {
    let shape = function.shape;
    let cubes: usize = function.outputs.iter().map(|sets| sets.on.len() + sets.free.len()).sum();
    shape.inputs <= MAX_INPUTS
        && (shape.stride - shape.narrow) << shape.inputs <= MAX_TABLE_WORDS
        && 3f64.powi(shape.inputs as i32) <= TERMS_PER_CUBE * cubes as f64
}

/// The primes, as terms.
pub(super) fn primes(function: &Function) -> Result<Vec<u64>> {
    let shape = function.shape;
    let mut nothing = shape.term(&[row::DASHES], 0);
    row::clear_bit(&mut nothing, shape.bit(0));
    let mut table = nothing[1..].repeat(1 << shape.inputs);
    let everywhere = List::new(&[row::DASHES], 1);
    for (output, sets) in function.outputs.iter().enumerate() {
        let layers = match &sets.allowed {
            Allowed::Within(list) => vec![(list, true)],
            Allowed::Outside { off, mixed } => {
                vec![(&everywhere, true), (off, false), (mixed, false), (&sets.free, true)]
            }
        };
        for (list, is_allowed) in layers {
            for cube in list.rows().take_while(|_| !is_cancelled()) {
                paint(&mut table, shape, cube, output, is_allowed);
            }
        }
    }
    let mut primes = Vec::new();
    collect(&table, &mut vec![0; table.len()], &nothing[1..], &mut primes);
    if primes.len() > MAX_WORDS { Err(too_many(shape.stride)) } else { Ok(primes) }
}

fn paint(table: &mut [u64], shape: Shape, cube: &[u64], output: usize, is_allowed: bool) {
    let (mut ones, mut free) = (0, (1usize << shape.inputs) - 1);
    for (column, value) in row::fixed(cube) {
        ones |= usize::from(value) << column;
        free ^= 1 << column;
    }
    for choice in std::iter::successors(Some(free), |choice| Some(choice.checked_sub(1)? & free)) {
        let bit = 64 * (ones | choice) * (shape.stride - 1) + shape.bit(output) - 64;
        if is_allowed { row::set_bit(table, bit) } else { row::clear_bit(table, bit) }
    }
}

/// Appends the table's primes. `room` is as long as the table, and `nothing` is the entry that has no output.
fn collect(table: &[u64], room: &mut [u64], nothing: &[u64], primes: &mut Vec<u64>) {
    let width = nothing.len();
    if table.iter().zip(&table[width..]).all(|(word, next)| word == next) {
        if table[..width].iter().ne(nothing) {
            primes.push(row::DASHES);
            primes.extend_from_slice(&table[..width]);
        }
        return;
    } else if primes.len() > MAX_WORDS || is_cancelled() {
        return;
    }
    let (low, high) = table.split_at(table.len() / 2);
    let (both, room) = room.split_at_mut(low.len());
    for (word, common) in both.iter_mut().zip(row::meet(low, high)) {
        *word = common;
    }
    let start = primes.len();
    collect(both, room, nothing, primes);
    let shared = start..primes.len();
    let column = (low.len() / width).ilog2() as usize;
    for (half, value) in [(low, false), (high, true)].into_iter().filter(|(half, _)| half.iter().ne(&*both)) {
        let first = primes.len();
        collect(half, room, nothing, primes);
        let (mut kept, mut other) = (first, shared.start);
        for at in (first..primes.len()).step_by(1 + width) {
            while other < shared.end && primes[other] > primes[at] {
                other += 1 + width;
            }
            if other == shared.end || primes[other..][..=width].iter().ne(&primes[at..][..=width]) {
                primes.copy_within(at..=at + width, kept);
                row::set(&mut primes[kept..], column, Some(value));
                kept += 1 + width;
            }
        }
        primes.truncate(kept);
    }
}
