//! The questions that the heuristics ask of a function: may a term grow, and where is it needed?
//!
//! Both are as hard as satisfiability, so each gets a limited number of steps. Where those or the budget run out, the
//! answer is the one that keeps a cover right: the term may not grow, and it is needed.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cover::Shape;
use super::function::{Allowed, Function};
use super::list::{List, Words, enclose, negated};
use super::sparse::add_walls;
use super::split::Splitter;
use crate::cube::row;
use crate::search::Budget;

/// The steps for one question: some tens of milliseconds, and enough for a parity of 16 inputs.
const STEPS: usize = 1 << 21;
/// Cubes whose sizes add up to less than this share of another cannot cover it, whatever the rounding.
const NEARLY_ALL: f64 = 0.999;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Yes,
    No,
    Unknown,
}

pub(super) struct Probe<'f> {
    pub(super) function: &'f Function,
    pub(super) shape: Shape,
    pub(super) splitter: Splitter,
    pub(super) steps: usize,
    pub(super) rng: Xoshiro256PlusPlus,
}

impl<'f> Probe<'f> {
    pub(super) fn new(function: &'f Function, budget: &Budget) -> Self {
        let shape = function.shape;
        let rng = Xoshiro256PlusPlus::seed_from_u64(0);
        Self { function, shape, splitter: Splitter::new(shape.narrow, budget), steps: STEPS, rng }
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.splitter.budget.check().is_err()
    }

    /// Whether the output may be 1 on all the inputs of this term or cube.
    pub(super) fn allows(&mut self, term: &[u64], output: usize) -> Verdict {
        let (cube, sets) = (&term[..self.shape.narrow], &self.function.outputs[output]);
        match &sets.allowed {
            Allowed::Within(list) => self.covers(list.meeting(cube).map(|number| list.row(number)), cube),
            Allowed::Outside { off, .. } if off.meeting(cube).next().is_some() => Verdict::No,
            Allowed::Outside { mixed, .. } => {
                let verdict = |number: usize| {
                    let common: Words = row::meet(cube, mixed.row(number)).collect();
                    self.covers(sets.free.meeting(&common).map(|number| sets.free.row(number)), &common)
                };
                mixed.meeting(cube).map(verdict).find(|&verdict| verdict != Verdict::Yes).unwrap_or(Verdict::Yes)
            }
        }
    }

    /// Whether every output that the term feeds may be 1 on it.
    pub(super) fn allows_all(&mut self, term: &[u64]) -> Verdict {
        let mut verdicts = self.shape.fed(term).map(|output| self.allows(term, output));
        verdicts.find(|&verdict| verdict != Verdict::Yes).unwrap_or(Verdict::Yes)
    }

    /// Whether these rows, each of which meets the cube, cover it.
    pub(super) fn covers<'r>(&mut self, rows: impl Iterator<Item = &'r [u64]>, cube: &[u64]) -> Verdict {
        self.splitter.clear();
        let mut share = 0.0;
        for other in rows {
            let halvings: u32 = cube.iter().zip(other).map(|(own, other)| (own & !other).count_ones()).sum();
            if halvings == 0 {
                return Verdict::Yes;
            }
            share += 1.0 / (1u64 << halvings.min(u64::BITS - 2)) as f64;
            self.splitter.add_hole(other);
        }
        if share < NEARLY_ALL {
            return Verdict::No;
        }
        match self.splitter.gap(cube, self.steps) {
            None => Verdict::Yes,
            Some(_) if self.splitter.was_cut_short => Verdict::Unknown,
            Some(_) => Verdict::No,
        }
    }

    /// Literals that every allowed term around this allowed one has. Of a single point, few are missed.
    pub(super) fn walls(&mut self, term: &[u64]) -> Words {
        let cube = &term[..self.shape.narrow];
        let mut walls = Words::from_elem(0, cube.len());
        for output in self.shape.fed(term) {
            match &self.function.outputs[output].allowed {
                Allowed::Outside { off, .. } => add_walls(cube, off, &mut walls),
                Allowed::Within(list) => {
                    // A literal stays if a point of the cube has no allowed neighbour across it.
                    let point = self.point(cube, list.used());
                    let mut own: Words = cube.iter().map(|word| !word).collect();
                    for other in list.near(&point).map(|number| list.row(number)) {
                        let is_apart = row::disjoint(&point, other);
                        for ((own, point), other) in own.iter_mut().zip(&point).zip(other) {
                            *own &= if is_apart { !(!point & negated(!other)) } else { !other };
                        }
                    }
                    enclose(&mut walls, &own);
                }
            }
        }
        walls
    }

    /// The cube with a random value in each free column that has one of these literals.
    pub(super) fn point(&mut self, cube: &[u64], literals: &[u64]) -> Words {
        let fix = |(&word, &literals): (&u64, &u64)| {
            let (columns, coins) = (row::free(word) & row::touched(literals), self.rng.random::<u64>());
            word & !(columns & coins) & !((columns & !coins) << 1)
        };
        cube.iter().zip(literals).map(fix).collect()
    }

    /// Whether the output must be 1 at a point that has a value in every column.
    pub(super) fn requires(&self, point: &[u64], output: usize) -> bool {
        let sets = &self.function.outputs[output];
        sets.free.meeting(point).next().is_none() && sets.on.meeting(point).next().is_some()
    }

    /// Makes the output's free cubes the only holes, and returns the parts of an allowed cube whose other points the
    /// output requires.
    pub(super) fn regions(&mut self, cube: &[u64], output: usize) -> Vec<u64> {
        let sets = &self.function.outputs[output];
        self.splitter.clear();
        for number in sets.free.meeting(cube) {
            self.splitter.add_hole(sets.free.row(number));
        }
        match sets.allowed {
            Allowed::Within(_) => cube.to_vec(),
            Allowed::Outside { .. } => sets.on.meeting(cube).flat_map(|on| row::meet(cube, sets.on.row(on))).collect(),
        }
    }

    /// Like `regions` for a term of a cover, with the other terms as further holes.
    pub(super) fn own_regions(&mut self, cover: &List, number: usize, output: usize) -> Vec<u64> {
        let cube = &cover.row(number)[..self.shape.narrow];
        let regions = self.regions(cube, output);
        for other in cover.meeting_without(cube, self.shape.bit(output)).filter(|&other| other != number) {
            self.splitter.add_hole(cover.row(other));
        }
        regions
    }
}
