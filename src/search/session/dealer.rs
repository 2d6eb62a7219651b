//! The three schedules, between workers that can only exchange messages.
//!
//! Every open subtask is in one place: waiting here, or on lease to one worker until that reports again.

use std::collections::VecDeque;

use crate::search::{Schedule, Subtask};
use crate::sorting::Arrange;

pub(super) struct Dealer {
    schedule: Schedule,
    dist_limit: usize,
    /// Largest first.
    waiting: VecDeque<Subtask>,
    leases: Vec<Vec<Subtask>>,
    /// The workers that have reported and got nothing yet.
    idle: Vec<usize>,
}

impl Dealer {
    /// A worker's first report has no subtask, and under `equal` fetches the hand that has been dealt to it.
    pub(super) fn new(schedule: Schedule, dist_limit: usize, workers: usize, mut subtasks: Vec<Subtask>) -> Self {
        subtasks.arrange_by(Subtask::largest_first);
        let mut leases = vec![Vec::new(); workers];
        if schedule == Schedule::Equal {
            subtasks
                .drain(..)
                .enumerate()
                .for_each(|(number, subtask)| leases[number / dist_limit % workers].push(subtask));
        }
        Self { schedule, dist_limit, waiting: subtasks.into(), leases, idle: Vec::new() }
    }

    /// Takes what is left of a worker's lease; `None` if it has not had one. Returns the workers that now have a new one.
    pub(super) fn report(&mut self, worker: usize, open: Option<Vec<Subtask>>) -> Vec<usize> {
        debug_assert!(!self.idle.contains(&worker), "an idle worker reports");
        let mut own = open.unwrap_or_else(|| std::mem::take(&mut self.leases[worker]));
        self.leases[worker].clear();
        match self.schedule {
            Schedule::OnDemand if own.is_empty() => {
                own.extend(self.waiting.drain(..self.dist_limit.min(self.waiting.len())))
            }
            Schedule::Steal => own.extend(self.waiting.drain(..)),
            _ => {}
        }
        // Under `steal` the idle workers share the subtasks with this one, each getting large and small ones.
        let thieves =
            if self.schedule == Schedule::Steal { self.idle.len().min(own.len().saturating_sub(1)) } else { 0 };
        let mut takers = self.idle.split_off(self.idle.len() - thieves);
        if own.is_empty() {
            self.idle.push(worker)
        } else {
            takers.push(worker)
        }
        debug_assert!(takers.iter().all(|&taker| self.leases[taker].is_empty()), "a worker gets a second lease");
        own.arrange_by(Subtask::largest_first);
        own.into_iter().zip(takers.iter().cycle()).for_each(|(subtask, &taker)| self.leases[taker].push(subtask));
        takers
    }

    pub(super) fn lease(&self, worker: usize) -> &[Subtask] {
        &self.leases[worker]
    }

    /// Whether a worker would get something to do from another's next report.
    pub(super) fn is_hungry(&self) -> bool {
        self.schedule == Schedule::Steal && !self.idle.is_empty()
    }

    pub(super) fn idle(&self) -> &[usize] {
        &self.idle
    }

    pub(super) fn open(&self) -> impl Iterator<Item = &Subtask> {
        self.waiting.iter().chain(self.leases.iter().flatten())
    }
}
