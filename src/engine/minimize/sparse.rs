//! Primes of a function that is given by where it is 0, found without its complement.
//!
//! A cube that meets no such cube is prime if each of its literals is all that keeps it from one of them.

use super::list::{List, Words, negated, positions};
use super::split::Splitter;
use crate::cube::{CubeSet, row};
use crate::error::StopReason;
use crate::search::Budget;

/// A plain complement is given this many steps for each cube, and for this many more cubes. One that needs more
/// has far more cubes than a cover of primes has.
const COMPLEMENT_STEPS: u64 = 200;
const COMPLEMENT_CREDIT: u64 = 1000;

/// Adds to `walls` each literal of the cube that is all that keeps it from one of `off`.
pub(super) fn add_walls(cube: &[u64], off: &List, walls: &mut [u64]) {
    for number in off.near(cube) {
        for ((wall, own), other) in walls.iter_mut().zip(cube).zip(off.row(number)) {
            *wall |= !own & negated(!other);
        }
    }
}

/// Cubes that cover all that is neither off nor free, and nothing that is off.
pub(super) fn outside(inputs: usize, off: &[u64], free: &[u64], budget: &Budget) -> Result<Vec<u64>, StopReason> {
    let stride = row::words(inputs);
    let universe = vec![row::DASHES; stride];
    let steps = COMPLEMENT_STEPS * (COMPLEMENT_CREDIT + (off.len() / stride) as u64);
    if let Some(rows) = budget.guard(|| CubeSet::rows_without_within(inputs, &universe, off, steps))? {
        return Ok(rows);
    }
    let mut splitter = Splitter::new(stride, budget);
    for cube in off.chunks_exact(stride).chain(free.chunks_exact(stride)) {
        splitter.add_hole(cube);
    }
    let (off, mut cover) = (List::new(off, stride), Vec::new());
    while let Some(mut cube) = splitter.gap(&universe, usize::MAX) {
        for literal in positions(cube.clone().iter().map(|word| !word)) {
            budget.check()?;
            row::set_bit(&mut cube, literal);
            if off.meeting(&cube).next().is_some() {
                row::clear_bit(&mut cube, literal);
            }
        }
        budget.check()?;
        splitter.add_hole(&cube);
        cover.extend_from_slice(&cube);
    }
    Ok(cover)
}

/// The primes of all that is outside `off` and meets `on`, as one cube after another is added to `off`.
///
/// Where both lists are short and the function is wide, those that meet `on` are a small part of all.
pub(super) struct UsefulPrimes {
    pub(super) primes: Vec<u64>,
    off: List,
}

impl UsefulPrimes {
    pub(super) fn new(stride: usize) -> Self {
        Self { primes: vec![row::DASHES; stride], off: List::new(&[], stride) }
    }

    /// How many cubes have been excluded.
    pub(super) fn excluded(&self) -> usize {
        self.off.len()
    }

    /// Takes a cube out of the function. Nothing changes if `must_stop` says so on the way, given the words so far.
    pub(super) fn exclude(&mut self, cube: &[u64], on: &List, must_stop: impl Fn(usize) -> bool) {
        let mut primes = Vec::with_capacity(self.primes.len());
        let mut walls = Words::from_elem(0, cube.len());
        for prime in self.primes.chunks_exact(cube.len()) {
            if row::disjoint(prime, cube) {
                primes.extend_from_slice(prime);
                continue;
            } else if must_stop(primes.len()) {
                return;
            }
            for (column, value) in row::narrowed_by(prime, cube) {
                let mut smaller = Words::from_slice(prime);
                row::set(&mut smaller, column, Some(!value));
                if on.meeting(&smaller).next().is_some() {
                    walls.fill(0);
                    add_walls(&smaller, &self.off, &mut walls);
                    if prime.iter().zip(&walls).all(|(word, walls)| word | walls == row::DASHES) {
                        primes.extend_from_slice(&smaller);
                    }
                }
            }
        }
        self.primes = primes;
        self.off.push(cube);
    }
}
