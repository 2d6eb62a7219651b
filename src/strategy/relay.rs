//! Listing under `auto`: the bit-parallel search and clause learning share one listing, as two workers that take turns
//! on a thread. Turns are measured in effort.
//!
//! Each has parts of its own, and takes one from the other when it runs out, so no solution is lost or repeated.
//! Clause learning starts only when the bit-parallel search stalls. The turns follow what each has achieved lately.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::arbiter::{Arbiter, Record};
use crate::cnf::Reduced;
use crate::engine::enumerate::Enumerate;
use crate::error::StopReason;
use crate::search::{Budget, Explorer, Harvest, Method, Stats, Subtask};

const TWO_PHASE: usize = 0;
const CDCL: usize = 1;

/// The bit-parallel search has not stalled while it finds a cube for this much effort: a few microseconds.
const EFFORT_PER_CUBE: f64 = 16_384.0;
/// Nor has it in its first turns, about a millisecond.
const GRACE: f64 = (1 << 22) as f64;
/// It has this many turns to its credit, so that clause learning waits until it has earned a whole one.
const CREDIT: f64 = 2.0;
/// The share of the turns that the engine that is behind still gets.
const LEAST_SHARE: f64 = 0.07;
/// The bit-parallel search has half the turns when it promises to end within this many times the effort spent.
const PATIENCE: f64 = 16.0;
/// Where it keeps arithmetic whole, it stays alone for as long as it promises to end within this much effort, some
/// seconds. Clause learning is then far slower per step, and cuts the space in ways that suit it badly.
const HEAD_START: f64 = (1u64 << 35) as f64;
/// Fewer cubes than this say nothing of who finds them faster.
const TELLING_CUBES: f64 = 8.0;
/// Clause learning joins only if there is room for this many times its formula, since it will learn more.
const FORMULAS_OF_ROOM: usize = 2;

pub(super) struct Relay<'a> {
    formula: &'a Reduced,
    two_phase: Box<dyn Method>,
    cdcl: OnceLock<Enumerate>,
    has_head_start: bool,
    budget: Budget,
    /// The effort of all threads on each engine.
    efforts: [AtomicU64; 2],
}

impl<'a> Relay<'a> {
    pub(super) fn new(formula: &'a Reduced, two_phase: Box<dyn Method>, has_head_start: bool, budget: Budget) -> Self {
        Self { formula, two_phase, cdcl: OnceLock::new(), has_head_start, budget, efforts: Default::default() }
    }
}

impl Method for Relay<'_> {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        let explorers = vec![self.two_phase.explorer()];
        Box::new(Pair { relay: self, explorers, arbiter: Arbiter::new([CREDIT, 0.0]), has_room: true })
    }

    fn describe(&self, stats: &mut Stats) {
        self.two_phase.describe(stats);
        let [two_phase, cdcl] = [TWO_PHASE, CDCL].map(|engine| self.efforts[engine].load(Relaxed) as f64);
        if cdcl == 0.0 {
            return stats.add("why", "the bit-parallel search never stalled");
        }
        let percent = 100.0 * cdcl / (two_phase + cdcl);
        stats.add("engine", if cdcl > two_phase { "cdcl, with two-phase" } else { "two-phase, with cdcl" });
        stats.add(
            "why",
            format_args!("the bit-parallel search stalled, and clause learning earned {percent:.0}% of the turns"),
        );
    }
}

/// How many times as quickly as the other this one finds cubes.
fn lead_in_cubes(own: Record, other: Record) -> f64 {
    (own.cubes + 1.0) * other.cost / ((other.cubes + 1.0) * own.cost)
}

struct Pair<'a> {
    relay: &'a Relay<'a>,
    /// The bit-parallel search, and clause learning once it has started.
    explorers: Vec<Box<dyn Explorer + 'a>>,
    arbiter: Arbiter<2>,
    /// False once clause learning has been found not to fit.
    has_room: bool,
}

impl Pair<'_> {
    /// The share of the turns that clause learning deserves.
    fn merit(&self) -> f64 {
        let [two_phase, cdcl] = [TWO_PHASE, CDCL].map(|engine| self.arbiter.recent(engine));
        let Record { cost: spent, covered, .. } = self.arbiter.overall();
        let is_ahead = || {
            self.relay.has_head_start
                && self.explorers.len() == 1
                && spent * (covered + self.open_share()) < HEAD_START * covered
        };
        if !self.has_room || two_phase.cost < GRACE + two_phase.cubes * EFFORT_PER_CUBE || is_ahead() {
            return 0.0;
        }
        // Clause learning ends a part all at once, so only the other engine's pace can be judged by shares.
        let effort_left = self.open_share() * two_phase.cost / (two_phase.covered + f64::MIN_POSITIVE);
        let mut odds = effort_left / (PATIENCE * spent);
        if cdcl.cost > GRACE && two_phase.cubes + cdcl.cubes > TELLING_CUBES {
            // Either measure alone can mislead, but an engine that leads in both is the better one.
            let [other, own] = [TWO_PHASE, CDCL].map(|engine| self.arbiter.total(engine));
            let lead_in_share = own.covered * other.cost / (other.covered * own.cost + f64::MIN_POSITIVE);
            let lead = lead_in_share.min(lead_in_cubes(own, other));
            odds = odds.max(if lead > 1.0 { lead * lead } else { 0.0 }).min(lead_in_cubes(cdcl, two_phase).powi(2));
        }
        (1.0 - 1.0 / (1.0 + odds)).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)
    }

    /// The engine whose turn it is, with an open part if there is any.
    fn next_engine(&mut self) -> usize {
        let merit = self.merit();
        let engine = self.arbiter.grant([1.0 - merit, merit]);
        if engine == self.explorers.len() {
            let Relay { formula, cdcl, budget, .. } = self.relay;
            self.has_room = budget.has_room_for(FORMULAS_OF_ROOM * Enumerate::bytes(formula));
            if !self.has_room {
                return TWO_PHASE;
            }
            self.explorers.push(cdcl.get_or_init(|| Enumerate::new(formula)).explorer());
        }
        let other = 1 - engine;
        if self.explorers.len() == 1 || self.explorers[engine].open_parts() > 0 {
            return engine;
        }
        // The last part moves only to an engine that deserves most turns, or it would go back and forth.
        let is_wanted = self.explorers[other].open_parts() > 1 || (self.merit() > 0.5) == (engine == CDCL);
        let Some(subtask) = is_wanted.then(|| self.explorers[other].take_open()).flatten() else { return other };
        self.explorers[engine].begin(&subtask);
        engine
    }
}

impl Explorer for Pair<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        self.explorers[TWO_PHASE].begin(subtask);
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        let engine = self.next_engine();
        let explorer = &mut self.explorers[engine];
        let (cubes, share) = (harvest.cubes, explorer.open_share());
        explorer.advance(effort, harvest)?;
        let covered = (share - explorer.open_share()).max(0.0);
        self.arbiter.record(engine, Record { cost: effort as f64, covered, cubes: (harvest.cubes - cubes) as f64 });
        self.relay.efforts[engine].fetch_add(effort, Relaxed);
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.explorers.iter().map(|explorer| explorer.open_parts()).sum()
    }

    fn open_share(&self) -> f64 {
        self.explorers.iter().map(|explorer| explorer.open_share()).sum()
    }

    fn take_open(&mut self) -> Option<Subtask> {
        self.explorers.iter_mut().max_by_key(|explorer| explorer.open_parts())?.take_open()
    }
}
