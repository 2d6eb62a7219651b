//! Lower bounds without the primes, from required points of which no two fit into one allowed term.
//!
//! Every cover has a term for each such point. If a cover has no more, then each of the fewest terms has one point, and
//! with it every required point that fits with no other. The literals that it cannot drop bound the cover's literals.

use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};

use super::cover::Cover;
use super::function::Function;
use super::list::{List, Words, enclose, negated, positions};
use super::probe::{Probe, Verdict};
use crate::cube::row;
use crate::search::Budget;

/// The points that are tried in one go, for a term that has none, and for each output of a term that must keep a literal.
const TRIES: usize = 4;
/// The most random literals that turn the search for a point to another part of its term.
const MAX_TURNS: usize = 3;
/// In a cover of this many terms a random point is tried first, since gathering the terms around one takes long.
const MANY_TERMS: usize = 2000;

pub(crate) struct Apart<'f> {
    probe: Probe<'f>,
    /// As terms that have a value in every input, and feed one output.
    points: List,
    /// The cover whose terms the points are looked for in, and those of its terms that have yet to be looked at.
    cover: List,
    waiting: Vec<usize>,
    /// How many literals each point's term must have, added up over this pass, if the pass is about literals.
    counted: Option<usize>,
    literals: usize,
}

impl<'f> Apart<'f> {
    pub(crate) fn new(function: &'f Function, budget: &Budget) -> Self {
        let empty = List::new(&[], function.shape.stride);
        let probe = Probe::new(function, budget);
        Self { probe, points: empty.clone(), cover: empty, waiting: Vec::new(), counted: None, literals: 0 }
    }

    /// No cover has fewer terms, and none with that many has fewer literals.
    pub(crate) fn bound(&self) -> (usize, usize) {
        (self.points.len(), self.literals)
    }

    pub(crate) fn is_between_passes(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Looks at one term. Between passes, it begins one over the terms of this irredundant cover.
    pub(crate) fn step(&mut self, best: &Cover) {
        if self.waiting.is_empty() {
            self.cover = List::new(&best.words, best.shape.stride);
            self.points = List::new(&self.points.words(), best.shape.stride);
            self.waiting.extend(self.cover.numbers());
            self.waiting.shuffle(&mut self.probe.rng);
            self.counted = (self.points.len() == best.len()).then_some(0);
        }
        let Some(number) = self.waiting.pop() else { return };
        let own = self.points.within(self.cover.row(number)).next();
        match (self.counted, own) {
            (Some(counted), Some(own)) => {
                let counted = counted + self.needed_literals(number, own);
                self.counted = Some(counted);
                self.literals = self.literals.max(counted);
            }
            _ => self.find_point(number, own),
        }
    }

    /// Adds a point of the term, or puts one in the place of another, which may make room later.
    fn find_point(&mut self, number: usize, own: Option<usize>) {
        for _ in 0..if own.is_some() { 1 } else { TRIES } {
            let output = self.probe.shape.fed(self.cover.row(number)).choose(&mut self.probe.rng);
            let Some(point) = output.and_then(|output| self.draw(number, output)) else { continue };
            match self.partners(&point)[..] {
                [] => return self.points.push(&point),
                [other] if Some(other) != own => return self.points.replace(other, &point),
                [other] if self.isolation(&point) >= self.isolation(&Words::from_slice(self.points.row(other))) => {
                    return self.points.replace(other, &point);
                }
                _ => {}
            }
        }
    }

    /// How hemmed in a point is. One with more walls, and with fewer outputs that allow it, fits with fewer others.
    fn isolation(&mut self, point: &[u64]) -> usize {
        let walls = positions(self.probe.walls(point).into_iter()).count();
        walls + (0..self.probe.shape.outputs).filter(|&output| self.probe.allows(point, output) == Verdict::No).count()
    }

    /// Up to two of the points that may fit into one term with this one.
    fn partners(&mut self, point: &[u64]) -> Vec<usize> {
        let reach: Words = self.probe.walls(point).iter().map(|walls| !walls).collect();
        let may_fit = |&other: &usize| {
            let mut both = Words::from_slice(point);
            enclose(&mut both, self.points.row(other));
            self.probe.is_stopped() || self.probe.allows_all(&both) != Verdict::No
        };
        self.points.within(&reach).filter(may_fit).take(2).collect()
    }

    /// A point that the output requires, and that only this term has.
    fn draw(&mut self, number: usize, output: usize) -> Option<Words> {
        let shape = self.probe.shape;
        let (probe, cover) = (&mut self.probe, &self.cover);
        let mut columns = Words::from_elem(row::DASHES, shape.narrow);
        let used = shape.inputs - (shape.narrow - 1) * row::COLUMNS;
        columns[shape.narrow - 1] = !row::DASHES.checked_shl(2 * used as u32).unwrap_or(0);
        let cube = &cover.row(number)[..shape.narrow];
        if cover.len() >= MANY_TERMS {
            let point = probe.point(cube, &columns);
            if cover.meeting_without(&point, shape.bit(output)).nth(1).is_none() && probe.requires(&point, output) {
                return Some(shape.term(&point, output));
            }
        }
        let regions = probe.own_regions(cover, number, output);
        let mut regions: Vec<&[u64]> = regions.chunks_exact(shape.narrow).collect();
        regions.shuffle(&mut probe.rng);
        let mut gap = regions.into_iter().find_map(|region| {
            let mut gap = probe.splitter.gap(region, probe.steps)?;
            let mut part = Words::from_slice(region);
            for _ in 0..probe.rng.random_range(0..=MAX_TURNS) {
                let Some((column, value)) = row::narrowed_by(&part, &gap).choose(&mut probe.rng) else { break };
                row::set(&mut part, column, Some(!value));
                let Some(other) = probe.splitter.gap(&part, probe.steps) else { break };
                gap = other;
            }
            Some(gap)
        })?;
        // Each term nearby gets one more literal against it, which keeps the point away from that term's points.
        let mut near: Vec<usize> = cover.near(&gap).collect();
        near.shuffle(&mut probe.rng);
        near.sort_by_key(|&other| !shape.feeds(cover.row(other), output));
        for other in near.into_iter().map(|other| &cover.row(other)[..shape.narrow]) {
            let against = gap.iter().zip(other).map(|(own, other)| (!own & negated(!other)).count_ones()).sum::<u32>();
            if against < 2
                && let Some((column, value)) = row::narrowed_by(&gap, other).choose(&mut probe.rng)
            {
                row::set(&mut gap, column, Some(!value));
            }
        }
        let point = probe.point(&gap, &columns);
        probe.requires(&point, output).then(|| shape.term(&point, output))
    }

    /// How many literals the term with the point `own` has at least, in any cover with a term for each point only.
    fn needed_literals(&mut self, number: usize, own: usize) -> usize {
        let shape = self.probe.shape;
        let term = Words::from_slice(self.cover.row(number));
        let mut core = Words::from_slice(self.points.row(own));
        let mut walls = self.probe.walls(&core);
        for output in (0..TRIES).flat_map(|_| shape.fed(&term)) {
            if positions(walls.iter().copied()).count() >= shape.literals(&term) || self.probe.is_stopped() {
                break;
            }
            if let Some(point) = self.draw(number, output)
                && self.partners(&point) == [own]
            {
                enclose(&mut core, &point);
                for literal in positions(term[..shape.narrow].iter().zip(walls.clone()).map(|(a, b)| !a & !b)) {
                    let mut wider = core.clone();
                    row::set_bit(&mut wider, literal);
                    if self.probe.allows_all(&wider) == Verdict::No {
                        row::set_bit(&mut walls, literal);
                    }
                }
            }
        }
        positions(walls.into_iter()).count()
    }
}
