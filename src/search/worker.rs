//! One thread of a crew. It lets its explorer advance in slices, and between them looks at the budget, reports
//! progress and gives work away. Whatever it has not searched when it ends, it hands back.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_bigint::BigUint;

use super::monitor::WHOLE;
use super::pool::{Pool, Seat};
use super::{Budget, Explorer, Harvest, Plan, Schedule, Sink, Subtask};
use crate::error::StopReason;

/// The effort between two looks at the budget and the pool: some tens of microseconds.
const SLICE: u64 = 1 << 17;
/// Slices that the first worker does alone: about the time that starting threads takes.
const SOLO_SLICES: usize = 4;
/// A pause breaks up the subtasks under way. Past this many, going on with the smallest keeps the pieces from piling up.
const ENOUGH_SUBTASKS: usize = 64;

/// What the workers of one run have in common.
pub(super) struct Shared<'a> {
    pub(super) plan: &'a Plan,
    pub(super) budget: &'a Budget,
    pub(super) pool: Pool,
    /// Solutions found by all workers, saturating. Kept only under a solution limit.
    found: AtomicU64,
    /// The share of the search that is done, in the monitor's unit.
    done: AtomicU64,
}

impl<'a> Shared<'a> {
    pub(super) fn new(plan: &'a Plan, budget: &'a Budget, done: f64, found: u64) -> Self {
        Self { plan, budget, pool: Pool::default(), found: found.into(), done: ((done * WHOLE) as u64).into() }
    }

    pub(super) fn found(&self) -> u64 {
        self.found.load(Relaxed)
    }
}

/// Takes subtasks largest first, and puts them in the order for a search that will be paused.
fn order_for_a_round(subtasks: &mut [Subtask]) {
    if subtasks.len() > ENOUGH_SUBTASKS {
        subtasks.reverse();
    }
}

/// What a worker leaves.
pub(super) struct Rest<'m> {
    pub(super) explorer: Box<dyn Explorer + 'm>,
    pub(super) hand: VecDeque<Subtask>,
    pub(super) solutions: BigUint,
    pub(super) cubes: u64,
    pub(super) steps: u64,
    pub(super) subtasks: u64,
}

pub(super) struct Worker<'a, 'm> {
    shared: &'a Shared<'a>,
    explorer: Box<dyn Explorer + 'm>,
    harvest: Harvest<'a>,
    /// Subtasks that are this worker's and have not been begun.
    pub(super) hand: VecDeque<Subtask>,
    /// The explorer's open share when progress was last reported.
    open_share: f64,
    /// What this worker has added to `Shared::found`.
    reported: u64,
    subtasks: u64,
}

impl<'a, 'm> Worker<'a, 'm> {
    pub(super) fn new(
        shared: &'a Shared<'a>,
        explorer: Box<dyn Explorer + 'm>,
        hand: VecDeque<Subtask>,
        sink: Option<Box<dyn Sink + 'a>>,
    ) -> Self {
        let harvest = Harvest { sink, ..Harvest::default() };
        Self { shared, open_share: explorer.open_share(), explorer, harvest, hand, reported: 0, subtasks: 0 }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.explorer.open_parts() == 0 && self.hand.is_empty()
    }

    /// The part of a search that is done alone. If it `is_unsplit`, that is splitting up to the interim limit, and
    /// seeing whether it ends before threads would pay.
    pub(super) fn open_search(&mut self, is_unsplit: bool) {
        let plan = self.shared.plan;
        while is_unsplit && !self.is_idle() && self.hand.len() < plan.interim_limit && !plan.is_paused() {
            if !self.slice(1) {
                return;
            }
            if self.explorer.open_parts() > 1 {
                while let Some(subtask) = self.take_open() {
                    let place = self.hand.partition_point(|other| other.share >= subtask.share);
                    self.hand.insert(place, subtask);
                }
            }
        }
        if plan.pause_at.is_some() {
            order_for_a_round(self.hand.make_contiguous());
        }
        if is_unsplit && plan.schedule == Schedule::Steal && !plan.only_splits {
            (0..SOLO_SLICES).all(|_| self.slice(SLICE));
        }
    }

    pub(super) fn work(mut self, seat: Seat<'_>) -> Rest<'m> {
        loop {
            if self.is_idle() {
                self.harvest.flush(true);
                self.hand = seat.request(self.shared.plan.dist_limit);
                if self.hand.is_empty() {
                    break;
                }
            }
            if !self.slice(SLICE) || self.shared.plan.is_paused() {
                break;
            }
            self.share_out();
        }
        drop(seat);
        self.finish()
    }

    /// Searches for a while. False if the search has been stopped.
    fn slice(&mut self, effort: u64) -> bool {
        self.advance(effort).map_err(|reason| self.shared.budget.stop(reason)).is_ok()
    }

    /// Begins the next subtask in hand if none is under way.
    fn advance(&mut self, effort: u64) -> Result<(), StopReason> {
        if self.explorer.open_parts() == 0 {
            let Some(subtask) = self.hand.pop_front() else { return Ok(()) };
            self.explorer.begin(&subtask);
            self.open_share = subtask.share;
            self.subtasks += 1;
        }
        let Shared { budget, plan, found, done, .. } = self.shared;
        budget.check()?;
        self.explorer.advance(effort, &mut self.harvest)?;
        self.harvest.flush(false);
        let open_share = self.explorer.open_share();
        debug_assert!(open_share <= self.open_share + Subtask::SHARE_ROUNDING, "an explorer's open share has grown");
        let done = done.fetch_add(((self.open_share - open_share) * WHOLE) as u64, Relaxed);
        if plan.reports_progress {
            budget.monitor.raise_done(done as f64 / WHOLE);
        }
        self.open_share = open_share;
        if plan.solution_limit < u64::MAX {
            let new = self.harvest.tally.saturated() - self.reported;
            self.reported += new;
            let before = found.fetch_update(Relaxed, Relaxed, |found| Some(found.saturating_add(new)));
            if before.is_ok_and(|before| before.saturating_add(new) > plan.solution_limit) {
                return Err(StopReason::Limit);
            }
        }
        Ok(())
    }

    fn take_open(&mut self) -> Option<Subtask> {
        let parts = self.explorer.open_parts();
        let subtask = self.explorer.take_open()?;
        self.open_share -= subtask.share;
        debug_assert!(self.explorer.open_parts() < parts, "a part that was given away is still open");
        debug_assert!(
            (self.explorer.open_share() - self.open_share).abs() <= Subtask::SHARE_ROUNDING,
            "a share was lost or copied"
        );
        Some(subtask)
    }

    /// Applies the split limit, and feeds idle workers if the schedule says so.
    fn share_out(&mut self) {
        let Shared { plan, pool, .. } = self.shared;
        if self.explorer.open_parts() > plan.split_limit {
            for _ in 0..self.explorer.open_parts() / 2 {
                // To the front: going on depth first keeps the hand short.
                if let Some(subtask) = self.take_open() {
                    self.hand.push_front(subtask);
                }
            }
        }
        while plan.schedule == Schedule::Steal && pool.is_hungry() && self.hand.len() + self.explorer.open_parts() > 1 {
            pool.give(self.hand.pop_back().or_else(|| self.take_open()));
        }
    }

    pub(super) fn finish(mut self) -> Rest<'m> {
        self.harvest.flush(true);
        let Harvest { tally, cubes, steps, .. } = self.harvest;
        Rest {
            explorer: self.explorer,
            hand: self.hand,
            solutions: tally.total(),
            cubes,
            steps,
            subtasks: self.subtasks,
        }
    }
}
