//! What goes on beside the search of a hard part. Its tree decomposition is annealed further, with a share of the time
//! that falls while nothing comes of it. The tree is also summed, once enough time has passed for its width.

use super::part::{MAX_CLIQUE, Part};
use super::search::LONG_STEP_TICKS;
use super::summation::{self, Outcome, Summation};
use crate::compiled::Measure;
use crate::error::StopReason;
use crate::preprocess::{Annealer, TreeDecomposition};
use crate::search::Budget;

/// What a move of the annealer takes.
const TICKS_PER_MOVE: u64 = 4;
/// Annealing has this share of the time until the time is this many times that of its last gain. The share then falls,
/// down to the last figure.
const ANNEALING_SHARE: f64 = 0.4;
const PATIENCE: f64 = 3.0;
const LEAST_SHARE: f64 = 0.02;
/// The bits of cost that count as a gain, and those for which the search begins again.
const GAIN: f64 = 0.5;
const WORTH_RESTART: f64 = 1.5;
/// The time that is taken to have passed at the start.
const HEAD_START: u64 = 8 << 20;
/// A tree is summed once its bags have no more than this many assignments for each tick so far: usually, and if one
/// variable in this many is hidden, since those keep a search from splitting the part.
const ASSIGNMENTS_PER_TICK: (f64, f64) = (0.125, 2.0);
const MANY_HIDDEN: usize = 8;
/// A table may have this many patterns. A summation that fails is tried again when there are this many times the ticks.
const MAX_PATTERNS: usize = 1 << 22;
const BYTES_PER_PATTERN: usize = 128;
const RETRY: u64 = 4;

pub(super) enum Advice<V> {
    None,
    /// A tree that the search should follow from now on.
    Follow(TreeDecomposition),
    /// The value of the whole part.
    Sum(V),
}

pub(super) struct Planner<'a, M: Measure> {
    annealer: Annealer,
    summation: Option<Summation<'a, M>>,
    /// The cost of the tree that the search follows, and that at the last gain.
    followed: f64,
    gained: f64,
    /// The ticks of all work on the part: now, at the last gain, and when a summation is next tried.
    ticks: u64,
    gained_at: u64,
    next_summation: u64,
    assignments_per_tick: f64,
    /// The ticks that annealing and summing are owed.
    owed: [f64; 2],
}

impl<'a, M: Measure> Planner<'a, M> {
    pub(super) fn new(annealer: Annealer, part: &Part<M::Value>, may_sum: bool) -> Self {
        let is_projected = MANY_HIDDEN * (part.variables() - part.shown) >= part.variables();
        let (cost, next_summation) = (annealer.cost(), if may_sum { 0 } else { u64::MAX });
        let (ticks, gained_at) = (HEAD_START, HEAD_START);
        Self {
            annealer,
            summation: None,
            followed: cost,
            gained: cost,
            ticks,
            gained_at,
            next_summation,
            assignments_per_tick: if is_projected { ASSIGNMENTS_PER_TICK.1 } else { ASSIGNMENTS_PER_TICK.0 },
            owed: [0.0; 2],
        }
    }

    /// The fraction of a summation that is done, if one is under way.
    pub(super) fn summed(&self) -> Option<f64> {
        self.summation.as_ref().map(Summation::fraction_done)
    }

    fn may_begin_summing(&self) -> bool {
        self.ticks >= self.next_summation
            && self.annealer.width() <= summation::MAX_WIDTH
            && self.annealer.cost().exp2() <= self.assignments_per_tick * self.ticks as f64
    }

    /// Takes note of ticks that any thread has spent on the part.
    pub(super) fn pass(&mut self, ticks: u64) {
        self.ticks += ticks;
        let hope = (PATIENCE * self.gained_at as f64 / self.ticks as f64).min(1.0);
        let annealing = f64::from(self.annealer.is_worth(u64::MAX)) * (ANNEALING_SHARE * hope * hope).max(LEAST_SHARE);
        let summing = f64::from(self.summation.is_some() || self.may_begin_summing()) * (1.0 - annealing) / 2.0;
        for (owed, share) in self.owed.iter_mut().zip([annealing, summing]) {
            *owed = if share > 0.0 { *owed + share * ticks as f64 } else { 0.0 };
        }
    }

    pub(super) fn is_due(&self) -> bool {
        self.owed.iter().any(|&owed| owed > 0.0)
    }

    /// Takes a step, which must be due.
    pub(super) fn advance(
        &mut self,
        part: &Part<M::Value>,
        measure: &'a M,
        budget: &Budget,
    ) -> Result<Advice<M::Value>, StopReason> {
        let is_summing = self.owed[1] > self.owed[0];
        let (ticks, advice) = if is_summing { self.sum(part, measure, budget)? } else { self.anneal() };
        self.owed[usize::from(is_summing)] -= ticks as f64;
        self.pass(ticks);
        Ok(advice)
    }

    fn anneal(&mut self) -> (u64, Advice<M::Value>) {
        let moves = self.annealer.advance();
        let cost = self.annealer.cost();
        if cost + GAIN < self.gained {
            (self.gained, self.gained_at) = (cost, self.ticks);
        }
        if cost + WORTH_RESTART > self.followed {
            return (TICKS_PER_MOVE * moves, Advice::None);
        }
        self.followed = cost;
        if self.summation.take().is_some() {
            self.next_summation = 0;
        }
        (TICKS_PER_MOVE * moves, Advice::Follow(self.annealer.tree()))
    }

    fn sum(
        &mut self,
        part: &Part<M::Value>,
        measure: &'a M,
        budget: &Budget,
    ) -> Result<(u64, Advice<M::Value>), StopReason> {
        let Some(summation) = &mut self.summation else {
            let patterns = MAX_PATTERNS.min((budget.room() / BYTES_PER_PATTERN as u64) as usize);
            if self.may_begin_summing() {
                self.summation = Some(Summation::along(measure, part, self.annealer.tree(), MAX_CLIQUE, patterns));
            }
            self.next_summation = RETRY * self.ticks;
            return Ok((LONG_STEP_TICKS, Advice::None));
        };
        let before = summation.ticks();
        let outcome = summation.advance(budget)?;
        let ticks = summation.ticks() - before;
        match outcome {
            Outcome::Done(value) => return Ok((ticks, Advice::Sum(value))),
            Outcome::TooWide => self.summation = None,
            Outcome::Unfinished => {}
        }
        Ok((ticks, Advice::None))
    }
}
