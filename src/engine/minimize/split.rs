//! Halves a cube until each piece is inside or outside each of some other cubes.
//!
//! Those are *holes*, whose points do not count, and *marks*, which are noted where they hold. A column in which the
//! cubes have one value only gets the other, since that half has the fewer marks. So for each point outside the holes,
//! some piece has no mark that the point lacks. That stays true when the steps or the budget run out: the open pieces
//! are then reported as they are, and may lie in holes.

use std::ops::ControlFlow;

use super::list::{Words, negated};
use crate::cube::row;
use crate::search::Budget;

const HOLE: u32 = u32::MAX;
/// The budget is looked at after this many words of cubes, which take a fraction of a millisecond.
const WORDS_PER_CHECK: usize = 1 << 15;
/// The column to halve is chosen by this many cubes at most. More rarely give a better one.
const VOTERS: usize = 256;

/// It gets a piece's literals and its marks.
type Visitor<'v> = dyn FnMut(&[u64], &[u32]) -> ControlFlow<()> + 'v;

/// A piece that waits. Its cubes and marks are the first so many of `Splitter::order` and `Splitter::marks`.
#[derive(Clone, Copy)]
struct Open {
    cubes: usize,
    marks: usize,
}

enum Look {
    InHole,
    Settled,
    Narrowed,
    Binate,
}

pub(super) struct Splitter {
    pub(super) budget: Budget,
    stride: usize,
    /// For each cube its literals, as set bits, and its mark.
    literals: Vec<u64>,
    names: Vec<u32>,
    /// The cubes' numbers. Those that cut the current piece come first.
    order: Vec<u32>,
    marks: Vec<u32>,
    open: Vec<Open>,
    /// The literals of the waiting pieces, of the current one, and those that its cubes have beyond them.
    waiting: Vec<u64>,
    piece: Vec<u64>,
    seen: Vec<u64>,
    /// For each literal. All zero between choices.
    votes: Vec<u32>,
    unchecked: usize,
    /// Whether the last search has reported a piece that it had not finished.
    pub(super) was_cut_short: bool,
}

impl Splitter {
    pub(super) fn new(stride: usize, budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            stride,
            literals: Vec::new(),
            names: Vec::new(),
            order: Vec::new(),
            marks: Vec::new(),
            open: Vec::new(),
            waiting: Vec::new(),
            piece: vec![0; stride],
            seen: vec![0; stride],
            votes: vec![0; 64 * stride],
            unchecked: 0,
            was_cut_short: false,
        }
    }

    pub(super) fn clear(&mut self) {
        self.literals.clear();
        self.names.clear();
        self.order.clear();
    }

    pub(super) fn add_hole(&mut self, cube: &[u64]) {
        self.add_mark(cube, HOLE);
    }

    pub(super) fn add_mark(&mut self, cube: &[u64], mark: u32) {
        self.literals.extend(cube[..self.stride].iter().map(|word| !word));
        self.order.push(self.names.len() as u32);
        self.names.push(mark);
    }

    /// A part of the cube outside the holes. `None` is certain; a part is certain unless the search `was_cut_short`.
    pub(super) fn gap(&mut self, cube: &[u64], steps: usize) -> Option<Words> {
        let mut gap = None;
        self.pieces(cube, steps, &mut |piece, _| {
            gap = Some(piece.iter().map(|word| !word).collect());
            ControlFlow::Break(())
        });
        gap
    }

    /// Looking at a cube for a piece takes one step, and the first look at each is free.
    pub(super) fn pieces(&mut self, cube: &[u64], steps: usize, visit: &mut Visitor<'_>) {
        let mut steps = steps.saturating_add(self.order.len());
        self.was_cut_short = false;
        self.waiting.clear();
        self.waiting.extend(cube[..self.stride].iter().map(|word| !word));
        self.open.clear();
        self.open.push(Open { cubes: self.order.len(), marks: 0 });
        while let Some(Open { mut cubes, marks }) = self.open.pop() {
            let start = self.waiting.len() - self.stride;
            self.piece.copy_from_slice(&self.waiting[start..]);
            self.waiting.truncate(start);
            self.marks.truncate(marks);
            let is_reported = loop {
                steps = if self.is_stopped(cubes) { 0 } else { steps.saturating_sub(cubes) };
                match self.look(&mut cubes) {
                    Look::InHole => break false,
                    Look::Settled => break true,
                    _ if steps == 0 => {
                        self.was_cut_short = true;
                        break true;
                    }
                    Look::Narrowed => {}
                    Look::Binate => self.halve(cubes),
                }
            };
            if is_reported && visit(&self.piece, &self.marks).is_break() {
                return;
            }
        }
    }

    fn is_stopped(&mut self, cubes: usize) -> bool {
        self.unchecked += (cubes + 1) * self.stride;
        if self.unchecked < WORDS_PER_CHECK {
            return false;
        }
        self.unchecked = 0;
        self.budget.check().is_err()
    }

    /// Sets aside the cubes that no longer cut the piece, and fixes the columns that need no halving.
    fn look(&mut self, cubes: &mut usize) -> Look {
        let (piece, seen) = (&mut self.piece[..], &mut self.seen[..]);
        seen.fill(0);
        let mut is_narrowed = false;
        let mut at = 0;
        while at < *cubes {
            let number = self.order[at] as usize;
            let literals = &self.literals[number * self.stride..][..self.stride];
            let (mut opposed, mut any, mut several) = (0, 0, false);
            for (&own, &fixed) in literals.iter().zip(&*piece) {
                let rest = own & !fixed;
                opposed |= own & negated(fixed);
                several |= rest & rest.wrapping_sub(1) != 0 || (rest != 0 && any != 0);
                any |= rest;
            }
            if opposed == 0 {
                if several || (any != 0 && self.names[number] != HOLE) {
                    for ((seen, own), fixed) in seen.iter_mut().zip(literals).zip(&*piece) {
                        *seen |= own & !fixed;
                    }
                    at += 1;
                    continue;
                } else if any != 0 {
                    for (fixed, own) in piece.iter_mut().zip(literals) {
                        *fixed |= negated(own & !*fixed);
                    }
                    is_narrowed = true;
                } else if self.names[number] == HOLE {
                    return Look::InHole;
                } else {
                    self.marks.push(self.names[number]);
                }
            }
            *cubes -= 1;
            self.order.swap(at, *cubes);
        }
        if *cubes == 0 {
            return Look::Settled;
        }
        if !is_narrowed {
            for (fixed, &seen) in piece.iter_mut().zip(&*seen) {
                let unate = seen & !negated(seen);
                *fixed |= negated(unate);
                is_narrowed |= unate != 0;
            }
        }
        if is_narrowed { Look::Narrowed } else { Look::Binate }
    }

    /// Goes on in the half that the cubes fill less, and lets the other wait. Large cubes have more say in the column.
    fn halve(&mut self, cubes: usize) {
        for &number in self.order[..cubes].iter().step_by(cubes.div_ceil(VOTERS)) {
            let literals = &self.literals[number as usize * self.stride..][..self.stride];
            let rest = literals.iter().zip(&self.piece).map(|(own, fixed)| own & !fixed);
            let length: u32 = rest.clone().map(u64::count_ones).sum();
            for (at, word) in rest.enumerate() {
                for bit in row::bits(word) {
                    self.votes[64 * at + bit] += 1 << u16::BITS.saturating_sub(length);
                }
            }
        }
        let mut best = (0, 0);
        for (at, &word) in self.seen.iter().enumerate() {
            for literal in row::bits(word & row::ONES).map(|bit| 64 * at + bit) {
                let [own, other] = [literal, literal + 1].map(|literal| std::mem::take(&mut self.votes[literal]));
                best = best.max(((u64::from(own) + 1) * (u64::from(other) + 1), literal + usize::from(other < own)));
            }
        }
        let start = self.waiting.len();
        self.waiting.extend_from_slice(&self.piece);
        row::set_bit(&mut self.waiting[start..], best.1 ^ 1);
        self.open.push(Open { cubes, marks: self.marks.len() });
        row::set_bit(&mut self.piece, best.1);
    }
}
