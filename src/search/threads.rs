//! Runs a search on threads, under any schedule.
//!
//! The calling thread is the first worker. It starts the others only once the search has proved
//! long enough to repay them.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use num_bigint::BigUint;

use super::monitor::WHOLE;
use super::pool::{Pool, Seat};
use super::{Explorer, Harvest, Limits, Method, Plan, Schedule, Sink, Stats, Subtask};
use crate::error::StopReason;

/// The effort between two looks at the limits and the pool: some tens of microseconds.
const SLICE: u64 = 1 << 17;
/// Slices that the first worker does alone: about the time that starting threads takes.
const SOLO_SLICES: usize = 4;

/// Makes one thread's sink; `None` when only counting.
pub(crate) type SinkFactory<'a> = dyn Fn() -> Option<Box<dyn Sink + 'a>> + Sync + 'a;

/// What the workers found. If the limits say that the search was stopped, it is a part of the answer.
#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) solutions: BigUint,
    pub(crate) cubes: u64,
    pub(crate) steps: u64,
    pub(crate) subtasks: u64,
    pub(crate) threads: usize,
    /// What is still to be searched, after a pause.
    pub(crate) open: Vec<Subtask>,
}

impl Totals {
    /// Adds what a later run has found.
    pub(crate) fn add(&mut self, more: Self) {
        self.solutions += more.solutions;
        self.cubes += more.cubes;
        self.steps += more.steps;
        self.subtasks += more.subtasks;
        self.threads = self.threads.max(more.threads);
        self.open.extend(more.open);
    }

    pub(crate) fn describe(&self, stats: &mut Stats) {
        stats.add("threads", self.threads);
        stats.count("subtasks", self.subtasks);
        stats.count("steps", self.steps);
        stats.count("cubes", self.cubes);
    }
}

struct Shared<'a, 'm> {
    crew: &'a Crew<'m>,
    plan: &'a Plan,
    limits: &'a Limits,
    pool: Pool,
    /// Solutions found by all workers, saturating. Kept only under a solution limit.
    found: AtomicU64,
    /// The share of the search that is done, in the monitor's unit.
    done: AtomicU64,
}

/// Takes subtasks largest first. A pause breaks up those under way, which makes them easy to share evenly.
/// Once there are enough, going on with the smallest keeps the pieces from piling up.
pub(super) fn order_for_a_round(subtasks: &mut [Subtask]) {
    const ENOUGH: usize = 64;
    if subtasks.len() > ENOUGH {
        subtasks.reverse();
    }
}

/// Searches the subtasks, which must be disjoint.
pub(crate) fn run(
    method: &dyn Method,
    plan: &Plan,
    limits: &Limits,
    sinks: &SinkFactory<'_>,
    subtasks: Vec<Subtask>,
) -> Totals {
    Crew::new(method).run(plan, limits, sinks, subtasks)
}

/// A method's explorers, kept from one run to the next with all that they have learnt.
pub(super) struct Crew<'m> {
    method: &'m dyn Method,
    resting: Mutex<Vec<Box<dyn Explorer + 'm>>>,
}

impl<'m> Crew<'m> {
    pub(super) fn new(method: &'m dyn Method) -> Self {
        Self { method, resting: Mutex::default() }
    }

    fn resting(&self) -> MutexGuard<'_, Vec<Box<dyn Explorer + 'm>>> {
        self.resting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn run(
        &self,
        plan: &Plan,
        limits: &Limits,
        sinks: &SinkFactory<'_>,
        mut subtasks: Vec<Subtask>,
    ) -> Totals {
        subtasks.sort_by(Subtask::largest_first);
        let done = AtomicU64::new(((1.0 - subtasks.iter().map(|subtask| subtask.share).sum::<f64>()) * WHOLE) as u64);
        run_workers(
            &Shared { crew: self, plan, limits, pool: Pool::default(), found: AtomicU64::new(0), done },
            sinks,
            subtasks,
        )
    }
}

fn run_workers(shared: &Shared<'_, '_>, sinks: &SinkFactory<'_>, subtasks: Vec<Subtask>) -> Totals {
    let Shared { plan, limits, .. } = *shared;
    let mut first = Worker::new(shared, subtasks.into(), sinks());
    if let Err(reason) = first.open_search() {
        limits.stop(reason);
        return first.finish();
    }
    if first.is_idle() || plan.is_paused() || plan.only_splits {
        return first.finish();
    }
    let mut hands = vec![VecDeque::new(); plan.threads];
    if plan.schedule == Schedule::Equal {
        for (number, subtask) in first.hand.drain(..).enumerate() {
            hands[number / plan.dist_limit % plan.threads].push_back(subtask);
        }
    } else {
        shared.pool.give(first.hand.drain(..));
    }
    thread::scope(|scope| {
        let seat = shared.pool.join();
        let mut others = Vec::new();
        for hand in hands.drain(1..) {
            // A worker that the system refuses to start leaves its hand to the first one.
            let (send, receive) = std::sync::mpsc::channel();
            let work = move || {
                receive.recv().map(|(hand, seat)| Worker::new(shared, hand, sinks()).work(seat)).unwrap_or_default()
            };
            match thread::Builder::new().spawn_scoped(scope, work) {
                Ok(worker) => {
                    let _ = send.send((hand, shared.pool.join()));
                    others.push(worker);
                }
                Err(_) => first.hand.extend(hand),
            }
        }
        first.hand.append(&mut hands[0]);
        let mut totals = first.work(seat);
        totals.threads += others.len();
        others
            .into_iter()
            .for_each(|worker| totals.add(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))));
        totals.open.extend(shared.pool.leftovers());
        totals
    })
}

struct Worker<'a, 'm> {
    shared: &'a Shared<'a, 'm>,
    explorer: Box<dyn Explorer + 'm>,
    harvest: Harvest<'a>,
    /// Subtasks that are this worker's and have not been begun.
    hand: VecDeque<Subtask>,
    /// The explorer's open share when progress was last reported.
    open_share: f64,
    /// What this worker has added to `Shared::found`.
    reported: u64,
    subtasks: u64,
}

impl<'a, 'm> Worker<'a, 'm> {
    fn new(shared: &'a Shared<'a, 'm>, hand: VecDeque<Subtask>, sink: Option<Box<dyn Sink + 'a>>) -> Self {
        let rested = shared.crew.resting().pop();
        let harvest = Harvest { sink, ..Harvest::default() };
        Self {
            shared,
            explorer: rested.unwrap_or_else(|| shared.crew.method.explorer()),
            harvest,
            hand,
            open_share: 0.0,
            reported: 0,
            subtasks: 0,
        }
    }

    fn is_idle(&self) -> bool {
        self.explorer.open_parts() == 0 && self.hand.is_empty()
    }

    /// The part of the search that is done alone: splitting the largest subtask, up to the interim limit.
    fn open_search(&mut self) -> Result<(), StopReason> {
        while !self.is_idle() && self.hand.len() < self.shared.plan.interim_limit && !self.shared.plan.is_paused() {
            self.slice(1)?;
            if self.explorer.open_parts() > 1 {
                while let Some(subtask) = self.take_open() {
                    let place = self.hand.partition_point(|other| other.share >= subtask.share);
                    self.hand.insert(place, subtask);
                }
            }
        }
        if self.shared.plan.pause_at.is_some() {
            order_for_a_round(self.hand.make_contiguous());
        }
        if self.shared.plan.schedule == Schedule::Steal && !self.shared.plan.only_splits {
            (0..SOLO_SLICES).try_for_each(|_| self.slice(SLICE))?;
        }
        Ok(())
    }

    fn work(mut self, seat: Seat<'_>) -> Totals {
        loop {
            if self.is_idle() {
                self.harvest.flush(true);
                self.hand = seat.request(self.shared.plan.dist_limit);
                if self.hand.is_empty() {
                    break;
                }
            }
            if let Err(reason) = self.slice(SLICE) {
                self.shared.limits.stop(reason);
                break;
            }
            if self.shared.plan.is_paused() {
                break;
            }
            self.share_out();
        }
        drop(seat);
        self.finish()
    }

    /// Searches for a while, beginning the next subtask in hand if none is under way.
    fn slice(&mut self, effort: u64) -> Result<(), StopReason> {
        if self.explorer.open_parts() == 0 {
            let Some(subtask) = self.hand.pop_front() else { return Ok(()) };
            self.explorer.begin(&subtask);
            self.open_share = subtask.share;
            self.subtasks += 1;
        }
        let Shared { limits, plan, found, done, .. } = self.shared;
        limits.check()?;
        self.explorer.advance(effort, &mut self.harvest)?;
        self.harvest.flush(false);
        let open_share = self.explorer.open_share();
        let done = done.fetch_add(((self.open_share - open_share) * WHOLE) as u64, Relaxed);
        if plan.reports_progress {
            limits.monitor.raise_done(done as f64 / WHOLE);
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
        self.explorer.take_open().inspect(|subtask| self.open_share -= subtask.share)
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

    fn finish(mut self) -> Totals {
        self.harvest.flush(true);
        // After a stop nobody goes on, and a long list of rows would take its time to become subtasks.
        if self.shared.limits.stopped().is_none() {
            self.hand.extend(std::iter::from_fn(|| self.explorer.take_open()));
            self.shared.crew.resting().push(self.explorer);
        }
        let Harvest { tally, cubes, steps, .. } = self.harvest;
        Totals { solutions: tally.total(), cubes, steps, subtasks: self.subtasks, threads: 1, open: self.hand.into() }
    }
}
