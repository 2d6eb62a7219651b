//! The bounds of all variables, and the events that have led to them.
//!
//! A literal is a name for a bound, and is made when a clause first needs it. Its value always follows the bounds, so it
//! can be made at any time, and costs no clause. The events of level 0 are forgotten once they have been propagated.

use std::cell::Cell;

use smallvec::SmallVec;

use super::bound::{Bound, Side};
use crate::cnf::{Lit, Var};
use crate::engine::learning::ClauseRef;
use crate::model::{INFINITY, MAX_MAGNITUDE};

/// The literals of `Bound::TRUE` and `Bound::FALSE`.
pub(super) const TRUE: Lit = Lit::new(0);
pub(super) const FALSE: Lit = Lit::new(1);
pub(super) const NO_EVENT: u32 = u32::MAX;
/// A walk back through a side's events looks for a shortcut after this many steps.
const SHORT_WALK: u32 = 8;
/// After a streak of this many events, a nudge must take more than one part in the second figure off a domain.
const MAX_STREAK: u32 = 100;
const LEAST_NUDGE: i64 = 16;

/// Why a bound holds. Sums and edges work out their explanations only when they are asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// It was decided, or holds at level 0.
    None,
    /// This true literal implies it.
    Lit(Lit),
    /// It is the first literal of this clause.
    Clause(ClauseRef),
    Edge(u32),
    /// It denies the guard of an edge that cannot hold.
    BrokenEdge(u32),
    Sum(u32),
    BrokenSum(u32),
    /// An inequality that the relaxation has derived.
    Derived(u32),
    /// The stored bounds from the one place to the other.
    Stored(u32, u32),
}

/// A bound that has a reason, although its negation holds.
#[derive(Clone, Copy)]
pub(super) struct Conflict {
    pub(super) bound: Bound,
    pub(super) reason: Reason,
}

pub(super) type Propagated = Result<(), Conflict>;

/// A side's lower bound has risen.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) old: i64,
    pub(super) new: i64,
    pub(super) side: Side,
    /// The side's event before this one.
    pub(super) previous: u32,
    pub(super) level: u32,
    /// The number of edges in a row through which it has come.
    pub(super) chain: u32,
    /// The number of the side's events before it in its level.
    pub(super) streak: u32,
    pub(super) reason: Reason,
}

/// A side's literals by rising value. The first `reached` of them are true.
#[derive(Clone, Default)]
struct Ladder {
    rungs: SmallVec<[(i64, Lit); 1]>,
    reached: u32,
    /// The side's latest event.
    latest: u32,
    /// Where the last long walk back ended. A conflict is traced backwards, so the next one can mostly start there.
    shortcut: Cell<u32>,
    is_news: bool,
}

#[derive(Clone)]
pub(super) struct Trail {
    /// For each side, its lower bound now and at level 0. `-INFINITY` is none.
    lower: Vec<i64>,
    root: Vec<i64>,
    ladders: Vec<Ladder>,
    /// For each literal: 1 if true, -1 if false, 0 if free.
    pub(super) values: Vec<i8>,
    meanings: Vec<Bound>,
    /// Boolean variables whose literals have been forgotten.
    spare: Vec<Var>,
    pub(super) events: Vec<Event>,
    /// For each level from 1, the events and the stored bounds before it.
    levels: Vec<(u32, u32)>,
    stored: Vec<Bound>,
    news: Vec<Side>,
    /// Literals that have become true, and whose clauses are yet to be visited.
    pub(super) fresh: Vec<Lit>,
    /// A measure of time that is the same on every run.
    pub(super) ticks: u64,
}

impl Trail {
    pub(super) fn new() -> Self {
        let mut trail = Self {
            lower: Vec::new(),
            root: Vec::new(),
            ladders: Vec::new(),
            values: vec![1, -1],
            meanings: vec![Bound::TRUE, Bound::FALSE],
            spare: Vec::new(),
            events: Vec::new(),
            levels: Vec::new(),
            stored: Vec::new(),
            news: Vec::new(),
            fresh: Vec::new(),
            ticks: 0,
        };
        trail.add_variable(0, 0);
        trail
    }

    pub(super) fn add_variable(&mut self, low: i64, high: i64) -> Side {
        self.lower.extend([low, -high]);
        self.root.extend([low, -high]);
        self.ladders.resize(self.lower.len(), Ladder { latest: NO_EVENT, ..Ladder::default() });
        Side::new(self.lower.len() - 2)
    }

    pub(super) fn variables(&self) -> usize {
        self.lower.len() / 2
    }

    #[inline(always)]
    pub(super) fn lower(&self, side: Side) -> i64 {
        self.lower[side.index()]
    }

    #[inline(always)]
    pub(super) fn upper(&self, side: Side) -> i64 {
        -self.lower[(-side).index()]
    }

    #[inline(always)]
    pub(super) fn root(&self, side: Side) -> i64 {
        self.root[side.index()]
    }

    /// The side's lower bound, as a reason.
    #[inline(always)]
    pub(super) fn now(&self, side: Side) -> Bound {
        side.at_least(self.lower(side))
    }

    #[inline(always)]
    pub(super) fn is_fixed(&self, side: Side) -> bool {
        self.lower(side) == self.upper(side)
    }

    pub(super) fn is_bounded(&self, side: Side) -> bool {
        self.lower(side) > -INFINITY && self.upper(side) < INFINITY
    }

    #[inline(always)]
    pub(super) fn holds(&self, bound: Bound) -> bool {
        self.lower(bound.side) >= bound.value
    }

    #[inline(always)]
    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline(always)]
    pub(super) fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline(always)]
    pub(super) fn meaning(&self, lit: Lit) -> Bound {
        self.meanings[lit.index()]
    }

    #[inline(always)]
    pub(super) fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// The number of events up to the end of this level.
    pub(super) fn level_end(&self, level: u32) -> usize {
        self.levels.get(level as usize).map_or(self.events.len(), |start| start.0 as usize)
    }

    #[inline(always)]
    pub(super) fn latest(&self, side: Side) -> u32 {
        self.ladders[side.index()].latest
    }

    /// The event that has made a bound true; `None` if it holds at level 0.
    #[inline(always)]
    pub(super) fn cause(&self, bound: Bound) -> Option<u32> {
        debug_assert!(self.holds(bound));
        if self.root(bound.side) >= bound.value {
            return None;
        }
        Some(self.walk_back(bound.side, |event| event.old >= bound.value))
    }

    /// The side's lower bound before this event.
    #[inline(always)]
    pub(super) fn lower_before(&self, side: Side, event: u32) -> i64 {
        let (lower, is_late) = (self.lower(side), |at: u32| at != NO_EVENT && at >= event);
        if lower > self.root(side) && is_late(self.latest(side)) {
            return self.events[self.walk_back(side, |event| is_late(event.previous)) as usize].old;
        }
        lower
    }

    /// The side's latest event that is not to be passed. All after it must be, and none before it.
    #[inline(always)]
    fn walk_back(&self, side: Side, passes: impl Fn(&Event) -> bool) -> u32 {
        let Ladder { latest, shortcut, .. } = &self.ladders[side.index()];
        let (mut at, mut steps) = (*latest, 0);
        while passes(&self.events[at as usize]) {
            steps += 1;
            if steps == SHORT_WALK {
                let is_nearer = |event: &Event| event.side == side && passes(event);
                if self.events[..at as usize].get(shortcut.get() as usize).is_some_and(is_nearer) {
                    at = shortcut.get();
                }
            } else if steps > SHORT_WALK {
                shortcut.set(at);
            }
            at = self.events[at as usize].previous;
        }
        at
    }

    pub(super) fn lit_count(&self, side: Side) -> usize {
        self.ladders[side.index()].rungs.len()
    }

    /// The bound's literal, if it has one.
    #[inline]
    pub(super) fn known_lit(&self, bound: Bound) -> Option<Lit> {
        let rungs = &self.ladders[bound.side.index()].rungs;
        rungs.binary_search_by_key(&bound.value, |rung| rung.0).ok().map(|at| rungs[at].1)
    }

    /// The bound's literal, which is made if need be.
    pub(super) fn lit(&mut self, bound: Bound) -> Lit {
        if self.root(bound.side) >= bound.value {
            return TRUE;
        } else if -self.root(-bound.side) < bound.value {
            return FALSE;
        } else if let Some(lit) = self.known_lit(bound) {
            return lit;
        }
        let lit = self.spare.pop().unwrap_or(Var::new(self.values.len() / 2)).lit(true);
        let length = self.values.len().max(lit.index() + 2);
        self.values.resize(length, 0);
        self.meanings.resize(length, Bound::TRUE);
        for (lit, bound) in [(lit, bound), (!lit, !bound)] {
            self.values[lit.index()] = i8::from(self.holds(bound)) - i8::from(self.holds(!bound));
            self.meanings[lit.index()] = bound;
            let ladder = &mut self.ladders[bound.side.index()];
            ladder.rungs.insert(ladder.rungs.partition_point(|rung| rung.0 < bound.value), (bound.value, lit));
            ladder.reached += u32::from(self.values[lit.index()] > 0);
        }
        lit
    }

    /// Makes the literals for many bounds of a side, in less time than one by one. It must be level 0.
    pub(super) fn make_lits(&mut self, side: Side, values: impl Iterator<Item = i64>) {
        let is_new = |bound: Bound| !self.holds(bound) && !self.holds(!bound) && self.known_lit(bound).is_none();
        for bound in values.map(|value| side.at_least(value)).filter(|&bound| is_new(bound)).collect::<Vec<_>>() {
            for bound in [bound, !bound] {
                self.ladders[bound.side.index()].rungs.push((bound.value, Lit::new(self.values.len())));
                self.values.push(0);
                self.meanings.push(bound);
            }
        }
        for side in [side, -side] {
            self.ladders[side.index()].rungs.sort_unstable();
        }
    }

    /// Forgets the literals that are not wanted, so that bounds need not climb past them. It must be level 0.
    pub(super) fn retain_lits(&mut self, is_wanted: &[bool]) {
        for (index, ladder) in self.ladders.iter_mut().enumerate() {
            ladder.rungs.retain(|&mut (_, lit)| {
                if !is_wanted[lit.var().index()] {
                    self.spare.extend(lit.value().then_some(lit.var()));
                    // A true literal is never decided on.
                    self.values[lit.index()] = if lit.value() { 1 } else { -1 };
                }
                is_wanted[lit.var().index()]
            });
            ladder.reached = ladder.rungs.partition_point(|rung| rung.0 <= self.lower[index]) as u32;
        }
    }

    /// Makes a bound hold. Beyond the values that a model can have, a weaker one is taken.
    #[inline(always)]
    pub(super) fn raise(&mut self, bound: Bound, reason: Reason) -> Propagated {
        if self.holds(bound) || bound.value < -MAX_MAGNITUDE {
            return Ok(());
        }
        self.record(Bound { value: bound.value.min(MAX_MAGNITUDE + 1), ..bound }, reason)
    }

    /// Like `raise`, unless the side has been creeping up in small steps. Decisions then take larger ones, so the caller
    /// must notice a violation without this bound.
    #[inline(always)]
    pub(super) fn nudge(&mut self, bound: Bound, reason: Reason) -> Propagated {
        let (lower, upper) = (self.lower(bound.side), self.upper(bound.side));
        if self.streak(bound.side) >= MAX_STREAK && bound.value < lower + (upper / LEAST_NUDGE - lower / LEAST_NUDGE) {
            return Ok(());
        }
        self.raise(bound, reason)
    }

    /// The number of the side's events in this level.
    #[inline(always)]
    fn streak(&self, side: Side) -> u32 {
        let latest = self.events.get(self.latest(side) as usize);
        latest.filter(|event| event.level == self.level()).map_or(0, |event| event.streak + 1)
    }

    #[inline(always)]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) -> Propagated {
        if self.is_true(lit) { Ok(()) } else { self.record(self.meaning(lit), reason) }
    }

    pub(super) fn decide(&mut self, bound: Bound) -> Propagated {
        self.record(bound, Reason::None)
    }

    #[inline]
    fn record(&mut self, bound: Bound, reason: Reason) -> Propagated {
        let Bound { side, value } = bound;
        let (old, level) = (self.lower(side), self.level());
        if value > self.upper(side) {
            return Err(Conflict { bound, reason });
        } else if value <= old {
            return Ok(());
        }
        self.lower[side.index()] = value;
        if level == 0 {
            self.root[side.index()] = value;
        }
        let streak = self.streak(side);
        let ladder = &mut self.ladders[side.index()];
        let previous = std::mem::replace(&mut ladder.latest, self.events.len() as u32);
        self.events.push(Event { old, new: value, side, previous, level, chain: 0, streak, reason });
        for &(_, lit) in ladder.rungs[ladder.reached as usize..].iter().take_while(|rung| rung.0 <= value) {
            (self.values[lit.index()], self.values[(!lit).index()]) = (1, -1);
            self.fresh.push(lit);
            ladder.reached += 1;
        }
        Ok(())
    }

    /// Makes a bound hold because these do.
    pub(super) fn imply(&mut self, bound: Bound, reasons: &[Bound]) -> Propagated {
        if self.holds(bound) {
            return Ok(());
        }
        debug_assert!(reasons.iter().all(|&reason| self.holds(reason)));
        let start = self.stored.len() as u32;
        self.stored.extend_from_slice(reasons);
        self.ticks += reasons.len() as u64 / 4;
        self.raise(bound, Reason::Stored(start, self.stored.len() as u32))
    }

    pub(super) fn stored(&self, start: u32, end: u32) -> &[Bound] {
        &self.stored[start as usize..end as usize]
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push((self.events.len() as u32, self.stored.len() as u32));
    }

    /// Undoes the levels past `level`, showing `undone` each literal that was true.
    #[inline]
    pub(super) fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let Some(&(events, stored)) = self.levels.get(level as usize) else { return };
        for event in self.events.drain(events as usize..).rev() {
            self.lower[event.side.index()] = event.old;
            let ladder = &mut self.ladders[event.side.index()];
            ladder.latest = event.previous;
            for &(_, lit) in ladder.rungs[..ladder.reached as usize].iter().rev().take_while(|rung| rung.0 > event.old)
            {
                self.values[lit.index() & !1..][..2].fill(0);
                ladder.reached -= 1;
                undone(lit);
            }
        }
        self.stored.truncate(stored as usize);
        self.levels.truncate(level as usize);
        self.fresh.clear();
    }

    pub(super) fn forget_root_events(&mut self) {
        debug_assert_eq!(self.level(), 0);
        for event in self.events.drain(..) {
            let ladder = &mut self.ladders[event.side.index()];
            ladder.latest = NO_EVENT;
            if !std::mem::replace(&mut ladder.is_news, true) {
                self.news.push(event.side);
            }
        }
        self.stored.clear();
    }

    /// The bounds of level 0 that have risen since the last call.
    pub(super) fn take_news(&mut self) -> impl Iterator<Item = Bound> {
        self.news.drain(..).map(|side| {
            self.ladders[side.index()].is_news = false;
            side.at_least(self.root[side.index()])
        })
    }
}
