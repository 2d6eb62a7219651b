//! Runs a search on threads, under any schedule, to its end or for a turn.
//!
//! The calling thread is the first worker. It starts the others only once the search has proved long enough to repay
//! them. Between turns the explorers keep their open parts, and all that they have learnt.

use std::collections::VecDeque;

use num_bigint::BigUint;

use super::pool::Seat;
use super::worker::{Rest, Shared, Worker};
use super::{Budget, Explorer, Method, Plan, Schedule, SinkFactory, Stats, Subtask, launch};
use crate::error::StopReason;
use crate::sorting::Arrange;

/// What the workers found. If the budget says that the search was stopped, it is a part of the answer.
#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) solutions: BigUint,
    pub(crate) cubes: u64,
    pub(crate) steps: u64,
    pub(crate) subtasks: u64,
    pub(crate) threads: usize,
}

impl Totals {
    /// Adds what a later run has found.
    pub(crate) fn add(&mut self, more: Self) {
        self.solutions += more.solutions;
        self.cubes += more.cubes;
        self.steps += more.steps;
        self.subtasks += more.subtasks;
        self.threads = self.threads.max(more.threads);
    }

    pub(crate) fn describe(&self, stats: &mut Stats) {
        stats.add("threads", self.threads);
        stats.count("subtasks", self.subtasks);
        stats.count("steps", self.steps);
        stats.count("cubes", self.cubes);
    }
}

/// A method's explorers, and the subtasks that none of them has begun.
pub(crate) struct Crew<'m> {
    method: &'m dyn Method,
    explorers: Vec<Box<dyn Explorer + 'm>>,
    waiting: Vec<Subtask>,
    /// Whether the subtasks are yet to be split up to the interim limit.
    is_unsplit: bool,
    /// The solutions of all turns, saturating. Kept only under a solution limit.
    found: u64,
}

impl<'m> Crew<'m> {
    /// For a search of the whole space.
    pub(crate) fn new(method: &'m dyn Method) -> Self {
        Self { waiting: vec![Subtask::whole_space()], ..Self::idle(method) }
    }

    /// For the rest of a search that one explorer has begun.
    pub(crate) fn after(method: &'m dyn Method, explorer: Box<dyn Explorer + 'm>) -> Self {
        Self { explorers: vec![explorer], ..Self::idle(method) }
    }

    pub(super) fn idle(method: &'m dyn Method) -> Self {
        Self { method, explorers: Vec::new(), waiting: Vec::new(), is_unsplit: true, found: 0 }
    }

    /// Gives it subtasks, which must be disjoint.
    pub(super) fn give(&mut self, subtasks: Vec<Subtask>) {
        self.waiting.extend(subtasks);
        self.is_unsplit = true;
    }

    /// Gives up the largest subtask that it can do without, or every second one if very many wait.
    pub(super) fn spare(&mut self) -> Vec<Subtask> {
        const MANY: usize = 64;
        let splittable = self.explorers.iter_mut().filter(|explorer| explorer.open_parts() > 1);
        let largest = splittable.max_by(|a, b| a.open_share().total_cmp(&b.open_share()));
        self.waiting.extend(largest.and_then(|explorer| explorer.take_open()));
        self.waiting.arrange_by(Subtask::largest_first);
        let is_busy = self.explorers.iter().any(|explorer| explorer.open_parts() > 0);
        let (waiting, mut number) = (self.waiting.len(), 0);
        let among = if waiting > MANY { waiting } else { usize::from(waiting > usize::from(!is_busy)) };
        let is_spared = |_: &mut Subtask| {
            number += 1;
            number % 2 == 1
        };
        self.waiting.extract_if(..among, is_spared).collect()
    }

    pub(crate) fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.explorers.iter().all(|explorer| explorer.open_parts() == 0)
    }

    pub(crate) fn open_share(&self) -> f64 {
        let begun = self.explorers.iter().map(|explorer| explorer.open_share());
        begun.chain(self.waiting.iter().map(|subtask| subtask.share)).sum()
    }

    /// Takes back all that is open. Each part spells out its whole path, so a deep search has much to give.
    pub(super) fn take_open(&mut self, budget: &Budget) -> Result<Vec<Subtask>, StopReason> {
        let mut open = std::mem::take(&mut self.waiting);
        for explorer in &mut self.explorers {
            while let Some(subtask) = explorer.take_open() {
                open.push(subtask);
                budget.check()?;
            }
        }
        debug_assert!(self.is_done());
        budget.stopped().map_or(Ok(open), Err)
    }

    /// Searches until nothing is open, the plan's pause has come, or the budget says to stop.
    pub(crate) fn run(&mut self, plan: &Plan, budget: &Budget, sinks: &SinkFactory<'_>) -> Totals {
        let mut totals = self.run_once(plan, budget, sinks);
        // A part stays open if its explorer has got no thread.
        while !self.is_done() && budget.stopped().is_none() && !plan.is_paused() && !plan.only_splits {
            totals.add(self.run_once(plan, budget, sinks));
        }
        totals
    }

    fn run_once(&mut self, plan: &Plan, budget: &Budget, sinks: &SinkFactory<'_>) -> Totals {
        let share = self.open_share();
        let shared = Shared::new(plan, budget, 1.0 - share, self.found);
        self.waiting.arrange_by(Subtask::largest_first);
        self.explorers.arrange_by_key(|explorer| explorer.open_parts());
        let explorer = self.explorers.pop().unwrap_or_else(|| self.method.explorer());
        let mut first = Worker::new(&shared, explorer, std::mem::take(&mut self.waiting).into(), sinks());
        first.open_search(std::mem::take(&mut self.is_unsplit));
        let is_over = first.is_idle() || budget.stopped().is_some() || plan.is_paused() || plan.only_splits;
        let rests = if is_over { vec![first.finish()] } else { self.run_workers(first, &shared, sinks) };

        let mut totals = Totals { threads: rests.len(), ..Totals::default() };
        for Rest { explorer, hand, solutions, cubes, steps, subtasks } in rests {
            totals.add(Totals { solutions, cubes, steps, subtasks, threads: 1 });
            self.explorers.push(explorer);
            self.waiting.extend(hand);
        }
        self.waiting.extend(shared.pool.leftovers());
        self.found = shared.found();
        debug_assert!(self.open_share() <= share + Subtask::SHARE_ROUNDING, "the open space has grown");
        totals
    }

    fn run_workers(
        &mut self,
        mut first: Worker<'_, 'm>,
        shared: &Shared<'_>,
        sinks: &SinkFactory<'_>,
    ) -> Vec<Rest<'m>> {
        let Plan { threads, schedule, dist_limit, .. } = *shared.plan;
        let mut hands = vec![VecDeque::new(); threads];
        if schedule == Schedule::Equal {
            for (number, subtask) in first.hand.drain(..).enumerate() {
                hands[number / dist_limit % threads].push_back(subtask);
            }
        } else {
            shared.pool.give(first.hand.drain(..));
        }
        first.hand.append(&mut hands[0]);
        let seat = shared.pool.join();
        let places: Vec<Place<'_, 'm>> = hands
            .drain(1..)
            .map(|hand| Place { explorer: self.explorers.pop(), hand, seat: shared.pool.join() })
            .collect();
        let method = self.method;
        let work = |Place { explorer, hand, seat }: Place<'_, 'm>| {
            Worker::new(shared, explorer.unwrap_or_else(|| method.explorer()), hand, sinks()).work(seat)
        };
        let (own, mut rests) = launch(shared.budget, places, work, |unstarted| {
            for Place { explorer, hand, seat } in unstarted {
                self.explorers.extend(explorer);
                first.hand.extend(hand);
                seat.give_up();
            }
            first.work(seat)
        });
        rests.push(own);
        rests
    }
}

/// What a further thread starts with.
struct Place<'p, 'm> {
    explorer: Option<Box<dyn Explorer + 'm>>,
    hand: VecDeque<Subtask>,
    seat: Seat<'p>,
}
