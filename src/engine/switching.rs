//! Lets the bit-parallel search and clause learning share one listing, as two workers that take turns on a thread.
//!
//! Each has parts of its own, and takes one from the other when it runs out, so no solution is lost or repeated.
//! Clause learning starts only when the bit-parallel search stalls. The turns follow what each has achieved lately.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::enumerate::Enumerate;
use crate::cnf::Reduced;
use crate::error::StopReason;
use crate::search::{Explorer, Harvest, Method, Stats, Subtask};

/// The bit-parallel search has not stalled while it finds a cube for this much effort: a few microseconds.
const EFFORT_PER_CUBE: f64 = 16_384.0;
/// Nor has it in its first turns, about a millisecond.
const GRACE: f64 = (1 << 22) as f64;
/// How much of its record an engine keeps from one of its turns to the next.
const MEMORY: f64 = 0.99;
/// The share of the turns that the engine that is behind still gets.
const LEAST_SHARE: f64 = 0.07;
/// The bit-parallel search has half the turns when it promises to end within this many times the effort spent.
const PATIENCE: f64 = 16.0;
/// Where it keeps arithmetic whole, it stays alone for as long as it promises to end within this much effort, some
/// seconds. Clause learning is then far slower per step, and cuts the space in ways that suit it badly.
const HEAD_START: f64 = (1u64 << 35) as f64;

pub(crate) struct Switching<'a> {
    formula: &'a Reduced,
    first: Box<dyn Method>,
    second: OnceLock<Enumerate>,
    has_head_start: bool,
    /// The effort of all threads on each engine.
    efforts: [AtomicU64; 2],
}

impl<'a> Switching<'a> {
    pub(crate) fn new(formula: &'a Reduced, first: Box<dyn Method>, has_head_start: bool) -> Self {
        Self { formula, first, second: OnceLock::new(), has_head_start, efforts: Default::default() }
    }
}

impl Method for Switching<'_> {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        Box::new(Pair {
            method: self,
            explorers: vec![self.first.explorer()],
            records: Default::default(),
            owed: 0.0,
            totals: Default::default(),
        })
    }

    fn describe(&self, stats: &mut Stats) {
        self.first.describe(stats);
        let [first, second] = [0, 1].map(|engine| self.efforts[engine].load(Relaxed) as f64);
        if second == 0.0 {
            return stats.add("why", "the bit-parallel search never stalled");
        }
        stats.add("engine", if second > first { "cdcl, with two-phase" } else { "two-phase, with cdcl" });
        stats.add(
            "why",
            format_args!(
                "the bit-parallel search stalled, and clause learning earned {:.0}% of the turns",
                100.0 * second / (first + second)
            ),
        );
    }
}

/// What an engine has spent and achieved.
#[derive(Clone, Copy, Default)]
struct Record {
    effort: f64,
    cubes: f64,
    share: f64,
}

impl Record {
    /// This record, at the weight `kept`, and the other one.
    fn plus(self, kept: f64, other: Self) -> Self {
        Self {
            effort: self.effort * kept + other.effort,
            cubes: self.cubes * kept + other.cubes,
            share: self.share * kept + other.share,
        }
    }

    /// How many times as quickly as the other this one finds cubes.
    fn lead_in_cubes(self, other: Self) -> f64 {
        (self.cubes + 1.0) * other.effort / ((other.cubes + 1.0) * self.effort)
    }
}

struct Pair<'a> {
    method: &'a Switching<'a>,
    /// The bit-parallel search, and clause learning once it has started.
    explorers: Vec<Box<dyn Explorer + 'a>>,
    /// For each engine: with the older turns counting less, and in total.
    records: [Record; 2],
    totals: [Record; 2],
    /// The turns that clause learning is owed.
    owed: f64,
}

impl Pair<'_> {
    /// The share of the turns that clause learning deserves.
    fn merit(&self) -> f64 {
        let ([first, second], [first_total, second_total]) = (self.records, self.totals);
        let Record { effort: spent, share: covered, .. } = first_total.plus(1.0, second_total);
        let is_ahead = || {
            self.method.has_head_start
                && self.explorers.len() == 1
                && spent * (covered + self.open_share()) < HEAD_START * covered
        };
        if first.effort < GRACE + first.cubes * EFFORT_PER_CUBE || is_ahead() {
            return 0.0;
        }
        // Clause learning ends a part all at once, so only the other engine's pace can be judged by shares.
        let effort_left = self.open_share() * first.effort / (first.share + f64::MIN_POSITIVE);
        let mut odds = effort_left / (PATIENCE * spent);
        if second.effort > GRACE && first.cubes + second.cubes > 8.0 {
            // Either measure alone can mislead, but an engine that leads in both is the better one.
            let lead_in_share =
                second_total.share * first_total.effort / (first_total.share * second_total.effort + f64::MIN_POSITIVE);
            let lead = lead_in_share.min(second_total.lead_in_cubes(first_total));
            odds = odds.max(if lead > 1.0 { lead * lead } else { 0.0 }).min(second.lead_in_cubes(first).powi(2));
        }
        (1.0 - 1.0 / (1.0 + odds)).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)
    }
}

impl Explorer for Pair<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        self.explorers[0].begin(subtask);
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        self.owed += self.merit();
        let engine = usize::from(self.owed >= 1.0);
        self.owed -= engine as f64;
        if engine == self.explorers.len() {
            self.explorers.push(self.method.second.get_or_init(|| Enumerate::new(self.method.formula)).explorer());
        }
        // The last part moves only to an engine that deserves most turns, or it would go back and forth.
        let engine = match self.explorers.get(1 - engine).map(|other| other.open_parts()) {
            Some(parts) if self.explorers[engine].open_parts() == 0 => {
                let wanted = parts > 1 || (self.merit() > 0.5) == (engine == 1);
                let taken = wanted.then(|| self.explorers[1 - engine].take_open()).flatten();
                taken.map_or(1 - engine, |subtask| {
                    self.explorers[engine].begin(&subtask);
                    engine
                })
            }
            _ => engine,
        };
        let explorer = &mut self.explorers[engine];
        let (cubes, share) = (harvest.cubes, explorer.open_share());
        explorer.advance(effort, harvest)?;
        let covered = (share - explorer.open_share()).max(0.0);
        let turn = Record { effort: effort as f64, cubes: (harvest.cubes - cubes) as f64, share: covered };
        self.records[engine] = self.records[engine].plus(MEMORY, turn);
        self.totals[engine] = self.totals[engine].plus(1.0, turn);
        self.method.efforts[engine].fetch_add(effort, Relaxed);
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
