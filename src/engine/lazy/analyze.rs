//! Derives a clause from a conflict, by resolving bounds up to the first unique implication point.
//!
//! Each event that takes part is needed only up to some value, and the clause has no more than that.

use super::bound::Bound;
use super::network::Network;
use super::trail::{Conflict, Event, NO_EVENT, Reason};

/// Minimising follows reasons this deep, and passes over sums with more terms than the second figure.
const MAX_DEPTH: u32 = 24;
const MAX_MINIMISED_TERMS: usize = 40;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    None,
    Needed,
    /// The clause implies the whole of it, or has been found not to.
    Implied,
    Unimplied,
}

#[derive(Clone, Default)]
pub(super) struct Analyzer {
    /// For each event. All are `None` between calls.
    marks: Vec<Mark>,
    needed: Vec<i64>,
    marked: Vec<u32>,
    /// For each side, its latest event in the clause.
    strongest: Vec<u32>,
    /// For each level, the last conflict whose clause had it.
    stamps: Vec<u64>,
    stamp: u64,
    /// The events of the clause that are from earlier levels than the conflict.
    earlier: Vec<u32>,
    reasons: Vec<Bound>,
    weights: Vec<i64>,
    /// The bounds that took part in the latest conflict.
    pub(super) seen: Vec<Bound>,
    /// Bounds that cannot all hold: the one of the conflict's level, then the latest of the others.
    pub(super) nogood: Vec<Bound>,
    pub(super) glue: u32,
}

impl Analyzer {
    fn prepare(&mut self, network: &Network) {
        let trail = &network.trail;
        let events = self.marks.len().max(trail.events.len());
        self.marks.resize(events, Mark::None);
        self.needed.resize(events, 0);
        self.strongest.resize(2 * trail.variables(), NO_EVENT);
        self.stamps.resize(self.stamps.len().max(trail.level() as usize + 1), 0);
        self.stamp += 1;
        self.earlier.clear();
        self.reasons.clear();
        self.seen.clear();
        self.nogood.clear();
    }

    /// Adds to `reasons`.
    #[inline]
    fn explain(&mut self, network: &mut Network, bound: Bound, reason: Reason, event: u32) {
        let (trail, marks, needed) = (&network.trail, &self.marks, &self.needed);
        let is_free = |bound: Bound| {
            trail.cause(bound).is_none_or(|at| marks[at as usize] == Mark::Needed && needed[at as usize] >= bound.value)
        };
        let before = self.reasons.len();
        network.explain(Conflict { bound, reason }, event, is_free, &mut self.reasons, &mut self.weights);
        network.trail.ticks += 1 + (self.reasons.len() - before + network.terms_of(reason) / 2) as u64;
    }

    /// Marks the events behind `reasons`, and returns how many are new and of this level. The others join the clause.
    #[inline]
    fn take_reasons(&mut self, network: &Network, level: u32) -> u32 {
        let mut open = 0;
        for bound in self.reasons.drain(..) {
            let Some(event) = network.trail.cause(bound) else { continue };
            let at = event as usize;
            if self.marks[at] == Mark::Needed {
                self.needed[at] = self.needed[at].max(bound.value);
                continue;
            }
            (self.marks[at], self.needed[at]) = (Mark::Needed, bound.value);
            self.marked.push(event);
            if network.trail.events[at].level == level { open += 1 } else { self.earlier.push(event) }
        }
        open
    }

    fn bound(&self, network: &Network, event: u32) -> Bound {
        network.trail.events[event as usize].side.at_least(self.needed[event as usize])
    }

    /// Fills `nogood`, and returns the level at which it denies its first bound; `None` if the conflict is one of level 0.
    pub(super) fn analyze(&mut self, network: &mut Network, conflict: Conflict) -> Option<u32> {
        if network.trail.level() == 0 {
            return None;
        }
        self.prepare(network);
        if let Reason::Clause(clause) = conflict.reason {
            network.clauses.note_use(clause);
        }
        self.explain(network, conflict.bound, conflict.reason, network.trail.events.len() as u32);
        self.reasons.push(!conflict.bound);
        let mut event = self.reasons.iter().filter_map(|&bound| network.trail.cause(bound)).max()?;
        let level = network.trail.events[event as usize].level;
        let mut open = self.take_reasons(network, level);
        loop {
            if self.marks[event as usize] == Mark::Needed {
                if open == 1 {
                    break;
                }
                let reason = network.trail.events[event as usize].reason;
                if let Reason::Clause(clause) = reason {
                    network.clauses.note_use(clause);
                }
                self.explain(network, self.bound(network, event), reason, event);
                open = open - 1 + self.take_reasons(network, level);
            }
            event -= 1;
        }
        for at in 0..self.marked.len() {
            self.seen.push(self.bound(network, self.marked[at]));
        }
        self.minimize(network, event);
        self.nogood.push(self.bound(network, event));
        self.glue = 0;
        let mut last_level = level;
        for at in (0..self.earlier.len()).rev() {
            self.nogood.push(self.bound(network, self.earlier[at]));
            let level = network.trail.events[self.earlier[at] as usize].level;
            self.glue += u32::from(std::mem::replace(&mut last_level, level) != level);
        }
        self.unmark();
        Some(self.earlier.last().map_or(0, |&event| network.trail.events[event as usize].level))
    }

    fn unmark(&mut self) {
        for event in self.marked.drain(..) {
            self.marks[event as usize] = Mark::None;
        }
    }

    /// Sorts `earlier`, and takes out what the rest of the clause implies.
    fn minimize(&mut self, network: &mut Network, point: u32) {
        let mut earlier = std::mem::take(&mut self.earlier);
        earlier.sort_unstable();
        let side = |network: &Network, event: u32| network.trail.events[event as usize].side.index();
        for &event in earlier.iter().chain([&point]) {
            self.strongest[side(network, event)] = event;
            self.stamps[network.trail.events[event as usize].level as usize] = self.stamp;
        }
        for &event in &earlier {
            let is_weaker = self.strongest[side(network, event)] != event;
            if !is_weaker && !self.is_implied(network, event, self.needed[event as usize], event, 0) {
                self.earlier.push(event);
            }
        }
        for &event in earlier.iter().chain([&point]) {
            self.strongest[side(network, event)] = NO_EVENT;
        }
    }

    /// Whether the clause's events before `limit` imply an event up to this value.
    fn is_implied(&mut self, network: &mut Network, event: u32, value: i64, limit: u32, depth: u32) -> bool {
        let Event { side, reason, .. } = network.trail.events[event as usize];
        if reason == Reason::None || depth > MAX_DEPTH || network.terms_of(reason) > MAX_MINIMISED_TERMS {
            return false;
        }
        let start = self.reasons.len();
        self.explain(network, side.at_least(value), reason, event);
        let is_implied = (start..self.reasons.len()).all(|at| {
            let bound = self.reasons[at];
            let Some(cause) = network.trail.cause(bound) else { return true };
            let strongest = self.strongest[bound.side.index()];
            if strongest < limit && self.needed[strongest as usize] >= bound.value {
                return true;
            }
            let Event { level, new, .. } = network.trail.events[cause as usize];
            if self.marks[cause as usize] == Mark::None {
                let is_implied =
                    self.stamps[level as usize] == self.stamp && self.is_implied(network, cause, new, limit, depth + 1);
                self.marks[cause as usize] = if is_implied { Mark::Implied } else { Mark::Unimplied };
                self.marked.push(cause);
            }
            self.marks[cause as usize] == Mark::Implied
        });
        self.reasons.truncate(start);
        is_implied
    }

    /// The levels of the decisions from which a true bound follows.
    pub(super) fn levels_behind(&mut self, network: &mut Network, bound: Bound) -> Vec<u32> {
        self.prepare(network);
        self.reasons.push(bound);
        self.take_reasons(network, u32::MAX);
        let mut levels = Vec::new();
        for event in (0..self.earlier.last().map_or(0, |last| last + 1)).rev() {
            if self.marks[event as usize] == Mark::Needed {
                let Event { reason, level, .. } = network.trail.events[event as usize];
                levels.extend((reason == Reason::None).then_some(level));
                self.explain(network, self.bound(network, event), reason, event);
                self.take_reasons(network, u32::MAX);
            }
        }
        self.unmark();
        levels
    }
}
