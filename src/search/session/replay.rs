//! A simulation of many workers: measured times of small subtasks, replayed through the real dealer.
//!
//! A small subtask cannot be split further here, so `steal` and `on-demand` end less evenly than they really would.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::{Duration, Instant};

use super::dealer::Dealer;
use super::rank::{HURRIED_ROUND, ROUND};
use crate::cnf::Lit;
use crate::search::worker::order_for_a_round;
use crate::search::{Budget, Crew, Method, Plan, Schedule, Subtask};

/// Subtasks whose one literal is their number, and the time that each took.
pub(crate) struct Measured {
    subtasks: Vec<Subtask>,
    times: Vec<Duration>,
    /// The time of splitting, which one worker does alone.
    splitting: Duration,
}

/// What the simulated cluster is like.
#[derive(Clone, Copy)]
pub(crate) struct Network {
    pub(crate) workers: usize,
    /// The time of a message on its way, and the time that the master takes over a report.
    pub(crate) delay: Duration,
    pub(crate) service: Duration,
}

impl Measured {
    /// Splits the whole space up to the plan's interim limit, and searches each piece on one thread.
    pub(crate) fn new(method: &dyn Method, plan: &Plan, budget: &Budget) -> Self {
        let mut crew = Crew::new(method);
        let started = Instant::now();
        crew.run(&Plan { only_splits: true, ..plan.clone() }, budget, &|| None);
        let mut subtasks = crew.take_open(budget).unwrap_or_default();
        let (splitting, alone) =
            (started.elapsed(), Plan { schedule: Schedule::Steal, threads: 1, interim_limit: 1, ..plan.clone() });
        let time = |(number, subtask): (usize, &mut Subtask)| {
            let started = Instant::now();
            crew.give(vec![subtask.clone()]);
            crew.run(&alone, budget, &|| None);
            subtask.lits = vec![Lit::new(number)];
            started.elapsed()
        };
        Self { times: subtasks.iter_mut().enumerate().map(time).collect(), subtasks, splitting }
    }

    pub(crate) fn total(&self) -> Duration {
        self.splitting + self.times.iter().sum::<Duration>()
    }

    /// The time until the last worker is idle.
    pub(crate) fn replay(&self, schedule: Schedule, dist_limit: usize, network: Network) -> Duration {
        let mut dealer = Dealer::new(schedule, dist_limit, network.workers, self.subtasks.clone());
        // Under `steal` the workers do the splitting between them.
        let (mut now, spread) = if schedule == Schedule::Steal {
            (Duration::ZERO, self.splitting / self.times.len().max(1) as u32)
        } else {
            (self.splitting, Duration::ZERO)
        };
        let mut arrivals: BinaryHeap<_> = (0..network.workers).map(|worker| Reverse((network.delay, worker))).collect();
        let mut reports = vec![None; network.workers];
        while let Some(Reverse((arrival, worker))) = arrivals.pop() {
            now = now.max(arrival) + network.service;
            for taker in dealer.report(worker, reports[worker].take()) {
                let (round, mut spent) = (if dealer.is_hungry() { HURRIED_ROUND } else { ROUND }, Duration::ZERO);
                let mut lease = dealer.lease(taker).to_vec();
                order_for_a_round(&mut lease);
                let mut lease = lease.into_iter();
                while spent < round
                    && let Some(subtask) = lease.next()
                {
                    spent += self.times[subtask.lits[0].index()] + spread;
                }
                reports[taker] = Some(lease.collect());
                arrivals.push(Reverse((now + 2 * network.delay + spent, taker)));
            }
        }
        now
    }
}
