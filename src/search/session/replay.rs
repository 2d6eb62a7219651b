//! A simulation of many ranks. Each has the real `Peer`, and looks for letters as a real rank does. Only the search and
//! the network are made up.
//!
//! The search is a measured tree of subtasks. To make a longer run, each of its leaves stands for a copy of the whole tree.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;
use std::time::{Duration, Instant};

use super::link::{LOOK_EVERY, NAPS, longer};
use super::peer::{Account, Holder, Message, Outbox, Peer};
use crate::cnf::Lit;
use crate::error::StopReason;
use crate::search::{Budget, Crew, Method, Plan, Schedule, Subtask};
use crate::sorting::Arrange;

/// What a subtask adds to the time of a letter, in parts of the time that any letter takes.
const SUBTASKS_PER_LETTER: u32 = 10;
/// A subtask that takes less than this many seconds is not split.
const LEAST_SPLIT: f64 = 50e-6;

struct Node {
    /// Of the whole tree: the engine's estimate, and the fraction of the time.
    share: f64,
    work: f64,
    children: Range<usize>,
}

pub(crate) struct Measured {
    nodes: Vec<Node>,
    pub(crate) seconds: f64,
}

/// What the simulated cluster is like.
#[derive(Clone, Copy)]
pub(crate) struct Network {
    pub(crate) workers: usize,
    /// The time of a letter on its way, and the time that a rank takes to send or to read one.
    pub(crate) delay: Duration,
    pub(crate) service: Duration,
}

impl Measured {
    /// Splits the whole space, largest subtask first, into about so many, and searches each on one thread.
    pub(crate) fn new(method: &dyn Method, plan: &Plan, leaves: usize, budget: &Budget) -> Self {
        let alone = Plan { schedule: Schedule::Steal, threads: 1, interim_limit: 1, ..plan.clone() };
        let once = Plan { interim_limit: 2, only_splits: true, ..alone.clone() };
        let mut crew = Crew::idle(method);
        let mut subtasks = vec![Subtask::whole_space()];
        let mut nodes = vec![Node { share: 1.0, work: 0.0, children: 0..0 }];
        // The bits of positive floats rise with them.
        let mut queue = BinaryHeap::from([(1f64.to_bits(), 0)]);
        let mut is_splitting = true;
        while let Some((_, number)) = queue.pop() {
            is_splitting &= queue.len() < leaves;
            let started = Instant::now();
            crew.give(vec![subtasks[number].clone()]);
            crew.run(if is_splitting { &once } else { &alone }, budget, &|| None);
            nodes[number].work = started.elapsed().as_secs_f64();
            let first = nodes.len();
            for child in crew.take_open(budget).unwrap_or_default() {
                queue.push((child.share.to_bits(), nodes.len()));
                nodes.push(Node { share: child.share, work: 0.0, children: 0..0 });
                subtasks.push(child);
            }
            nodes[number].children = first..nodes.len();
        }
        for number in (0..nodes.len()).rev().filter(|&number| !nodes[number].children.is_empty()).collect::<Vec<_>>() {
            nodes[number].work = nodes[nodes[number].children.clone()].iter().map(|child| child.work).sum();
        }
        let seconds = nodes[0].work;
        for node in &mut nodes {
            node.work /= seconds;
        }
        Self { nodes, seconds }
    }

    /// The time until rank 0 knows that a search of so many seconds is over, and the letters that have been sent.
    pub(crate) fn replay(&self, seconds: f64, plan: &Plan, network: Network) -> (Duration, u64) {
        let Network { workers, delay, service } = network;
        let mut ranks: Vec<Rank<'_>> = (0..workers).map(|rank| Rank::new(self, seconds, rank, workers, plan)).collect();
        let mut out = Outbox::new();
        let Rank { peer, stack, .. } = &mut ranks[0];
        peer.start(stack.split(plan.interim_limit), stack, &mut out);
        // When each rank next acts. An entry that is not its `wake` has been overtaken.
        let mut events: BinaryHeap<_> = (0..workers).map(|rank| Reverse((Duration::ZERO, rank))).collect();
        let mut letters = 0;
        while let Some(Reverse((mut now, number))) = events.pop() {
            let rank = &mut ranks[number];
            if now != rank.wake {
                continue;
            }
            rank.stack.work(now.saturating_sub(rank.since).as_secs_f64());
            let arrived = rank.inbox.partition_point(|(arrival, ..)| *arrival <= now);
            for (_, from, message) in rank.inbox.drain(..arrived) {
                now += cost(&message, service);
                rank.peer.receive(from, message, &mut rank.stack, now, &mut out);
            }
            if matches!(rank.peer.act(&mut rank.stack, now, &mut out), Ok(Some(state)) if state.open.is_empty()) {
                return (now, letters);
            }
            for (to, message) in out.drain(..) {
                now += cost(&message, service);
                letters += 1;
                let other = &mut ranks[to];
                let place = other.inbox.partition_point(|(arrival, ..)| *arrival <= now + delay);
                other.inbox.insert(place, (now + delay, number, message));
                if other.noticed(now + delay) < other.wake {
                    other.wake = other.noticed(now + delay);
                    events.push(Reverse((other.wake, to)));
                }
            }
            events.push(Reverse((ranks[number].go_on(now), number)));
        }
        unreachable!("rank 0 always has a wave to send or to wait for")
    }
}

fn cost(message: &Message, service: Duration) -> Duration {
    let subtasks = match message {
        Message::Gift(subtasks) => subtasks.len(),
        Message::Echo(echo) => echo.account.open.len(),
        _ => 0,
    };
    service + service * subtasks as u32 / SUBTASKS_PER_LETTER
}

struct Rank<'a> {
    peer: Peer,
    stack: Stack<'a>,
    /// Each with its arrival and its sender.
    inbox: VecDeque<(Duration, usize, Message)>,
    /// Since when it has worked or slept, and when it next acts.
    since: Duration,
    wake: Duration,
}

impl<'a> Rank<'a> {
    fn new(tree: &'a Measured, seconds: f64, rank: usize, ranks: usize, plan: &Plan) -> Self {
        let peer = Peer::new(rank, ranks, plan.schedule, plan.dist_limit, Duration::ZERO);
        let stack = Stack { nodes: &tree.nodes, seconds, open: Vec::new(), spent: 0.0 };
        Self { peer, stack, inbox: VecDeque::new(), since: Duration::ZERO, wake: Duration::ZERO }
    }

    /// Its first look that is not before this moment.
    fn noticed(&self, moment: Duration) -> Duration {
        let waited = moment.saturating_sub(self.since);
        let (mut look, mut gap) = (Duration::ZERO, if self.stack.is_idle() { NAPS.0 } else { LOOK_EVERY });
        while look < waited && self.stack.is_idle() && gap < NAPS.1 {
            (look, gap) = (look + gap, longer(gap));
        }
        self.since + look + gap * waited.saturating_sub(look).as_nanos().div_ceil(gap.as_nanos()) as u32
    }

    /// Returns when it next acts.
    fn go_on(&mut self, now: Duration) -> Duration {
        const FAR: Duration = Duration::from_secs(60);
        self.since = now;
        let due =
            self.inbox.front().map_or(Duration::MAX, |&(arrival, ..)| arrival).min(self.peer.next_act(&self.stack));
        let idle = if self.stack.is_idle() { FAR } else { Duration::from_secs_f64(self.stack.seconds_left()) + NAPS.0 };
        self.wake = self.noticed(due.min(now + FAR)).min(now + idle);
        self.wake
    }
}

/// A depth-first search. A subtask's literals are the numbers of a node, and if that is a leaf of a node in its copy.
struct Stack<'a> {
    nodes: &'a [Node],
    seconds: f64,
    /// The last is at hand, and has had `spent` seconds.
    open: Vec<Subtask>,
    spent: f64,
}

impl Stack<'_> {
    fn seconds_of(&self, subtask: &Subtask) -> f64 {
        subtask.lits.iter().map(|lit| self.nodes[lit.index()].work).product::<f64>() * self.seconds
    }

    fn seconds_left(&self) -> f64 {
        (self.open.iter().map(|subtask| self.seconds_of(subtask)).sum::<f64>() - self.spent).max(0.0)
    }

    /// None if it is too small.
    fn children(&self, subtask: &Subtask) -> Vec<Subtask> {
        let mut path = subtask.lits.clone();
        if path.len() < 2 && path.iter().all(|lit| self.nodes[lit.index()].children.is_empty()) {
            path.push(Lit::new(0));
        }
        let node = path.pop().map(|lit| &self.nodes[lit.index()]).filter(|_| self.seconds_of(subtask) >= LEAST_SPLIT);
        let child = |number: usize| {
            let lits = [&path[..], &[Lit::new(number)]].concat();
            Subtask { share: lits.iter().map(|lit| self.nodes[lit.index()].share).product(), lits }
        };
        node.map_or(0..0, |node| node.children.clone()).map(child).collect()
    }

    /// The whole space as about so many subtasks, largest first.
    fn split(&self, limit: usize) -> Vec<Subtask> {
        let mut subtasks = VecDeque::from([Subtask::whole_space()]);
        while subtasks.len() < limit
            && let children = self.children(&subtasks[0])
            && !children.is_empty()
        {
            subtasks.pop_front();
            for child in children {
                subtasks.insert(subtasks.partition_point(|other| other.share >= child.share), child);
            }
        }
        subtasks.into()
    }

    fn work(&mut self, seconds: f64) {
        self.spent += seconds;
        while let Some(subtask) = self.open.pop() {
            if self.seconds_of(&subtask) <= self.spent {
                self.spent -= self.seconds_of(&subtask);
                continue;
            }
            let children = self.children(&subtask);
            if children.is_empty() {
                return self.open.push(subtask);
            }
            self.open.extend(children);
        }
        self.spent = 0.0;
    }
}

impl Holder for Stack<'_> {
    fn is_idle(&self) -> bool {
        self.open.is_empty()
    }

    fn take(&mut self, mut subtasks: Vec<Subtask>) {
        subtasks.arrange_by(|a, b| b.largest_first(a));
        self.open.append(&mut subtasks);
    }

    fn spare(&mut self) -> Vec<Subtask> {
        let others = 0..self.open.len().saturating_sub(1);
        others
            .min_by(|&a, &b| self.open[a].largest_first(&self.open[b]))
            .map(|at| self.open.remove(at))
            .into_iter()
            .collect()
    }

    fn account(&mut self) -> std::result::Result<Account, StopReason> {
        Ok(Account { open: self.open.clone(), ..Account::default() })
    }
}
