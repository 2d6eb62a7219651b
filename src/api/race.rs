//! Counting under `auto`: the bit-parallel search and the component counter take turns, each on the whole
//! formula and with all threads, until one has the count.
//!
//! The bit-parallel search goes first, for a moment. After that each gets time by how soon it promises to end.

use std::time::{Duration, Instant};

use num_bigint::BigUint;

use crate::cnf::Reduced;
use crate::engine::components::{self, Progress};
use crate::error::StopReason;
use crate::search::{self, Limits, Method, Plan, Stats, Subtask, Totals};

/// The first turn, and the shortest later one.
const PROBE: Duration = Duration::from_millis(2);
/// The bit-parallel search goes on alone while it promises to end before the counter could be under way: within this
/// many seconds, and this many more for each literal.
const NEAR: (f64, f64) = (0.02, 6e-6);
/// A tree decomposition this narrow all but ensures that the component counter ends soon.
const NARROW: usize = 24;
/// The cache makes the component counter end this many times sooner than its progress says, or so it is hoped.
const OPTIMISM: f64 = 10.0;
/// While the counter has no progress to show, it is expected to need this many times what it has had.
const PATIENCE: f64 = 6.0;

/// The bit-parallel search, between its turns.
struct Rival<'a> {
    method: &'a dyn Method,
    plan: &'a Plan,
    limits: &'a Limits,
    open: Vec<Subtask>,
    totals: Totals,
    seconds: f64,
    /// Its seconds and the share that was left, at the start and after each turn.
    history: Vec<(f64, f64)>,
}

impl Rival<'_> {
    fn take_turn(&mut self, length: Duration) {
        let started = Instant::now();
        let plan = Plan { pause_at: Some(started + length), ..self.plan.clone() };
        let mut totals = search::run(self.method, &plan, self.limits, &|| None, std::mem::take(&mut self.open));
        self.open = std::mem::take(&mut totals.open);
        self.totals.add(totals);
        self.seconds += started.elapsed().as_secs_f64();
        self.history.push((self.seconds, self.open.iter().map(|subtask| subtask.share).sum()));
        if self.totals.solutions > self.plan.solution_limit.into() && self.plan.solution_limit < u64::MAX {
            self.limits.stop(StopReason::Limit);
        }
    }

    /// At the pace of the later half of its time. The first branches to end are the easy ones.
    fn seconds_left(&self) -> f64 {
        let (then, before) =
            self.history[self.history.partition_point(|&(seconds, _)| seconds <= self.seconds / 2.0) - 1];
        let left = self.history[self.history.len() - 1].1;
        (self.seconds - then) * left / (before - left).max(1e-15 * left + f64::MIN_POSITIVE)
    }

    /// The share of the time that it deserves, when the counter has had `seconds`.
    fn merit(&self, progress: Progress, seconds: f64) -> f64 {
        let (left, all) = (self.seconds_left(), self.seconds + seconds);
        let other = progress.done.map_or(PATIENCE * seconds, |done| seconds * (1.0 - done) / done.max(1e-9) / OPTIMISM);
        // The longer a verdict has stood, the less time goes into doubting it.
        let least = (0.08 / all.sqrt()).clamp(0.01, 0.5);
        let floor = least.min(0.06);
        if progress.width.is_some_and(|width| width <= NARROW) || left > 5000.0 * all {
            floor / 2.0
        } else {
            (other / (left + other)).clamp(floor, 1.0 - least)
        }
    }
}

/// The count over the shown variables, or a lower bound if the limits say that it was stopped.
pub(super) fn count(
    formula: &Reduced,
    method: Option<&dyn Method>,
    settings: &components::Settings,
    plan: &Plan,
    limits: &Limits,
    stats: &mut Stats,
) -> BigUint {
    let mut rival = method.map(|method| Rival {
        method,
        plan,
        limits,
        open: vec![Subtask::whole_space()],
        totals: Totals::default(),
        seconds: 0.0,
        history: vec![(0.0, 1.0)],
    });
    let is_on = |rival: &Rival<'_>| !rival.open.is_empty() && limits.stopped().is_none();
    if let Some(rival) = &mut rival {
        let literals =
            formula.clauses.items().len() + formula.groups.iter().map(|group| group.len().pow(2)).sum::<usize>();
        let near = (NEAR.0 + NEAR.1 * literals as f64).min(0.1);
        rival.take_turn(PROBE);
        while is_on(rival) && rival.seconds_left() < near && rival.seconds < near {
            rival.take_turn(PROBE * 2);
        }
    }
    let (mut seconds, mut owed, mut resumed) = (0.0, 0.0, Instant::now());
    let mut pause = |progress: Progress| {
        limits.monitor.raise_done(progress.done.unwrap_or(0.0));
        let Some(rival) = &mut rival else { return limits.check().is_ok() };
        let spent = resumed.elapsed().as_secs_f64();
        seconds += spent;
        let merit = rival.merit(progress, seconds);
        owed += spent * merit / (1.0 - merit);
        if owed >= PROBE.as_secs_f64().max(0.02 * rival.seconds) {
            rival.take_turn(Duration::from_secs_f64(std::mem::take(&mut owed)));
        }
        resumed = Instant::now();
        limits.check().is_ok() && is_on(rival)
    };
    let mut own_stats = Stats::default();
    let counted = if pause(Progress::default()) {
        components::count(formula, settings, limits, &mut pause, &mut own_stats)
    } else {
        Err(BigUint::ZERO)
    };
    let Some(rival) = rival else {
        stats.add("engine", "components");
        stats.merge(&own_stats);
        return counted.unwrap_or_else(|bound| bound);
    };
    let (ours, theirs, left) = (rival.seconds * 1e3, seconds * 1e3, rival.seconds_left());
    if rival.open.is_empty() && limits.stopped().is_none() || counted.is_err() && ours > theirs {
        rival.method.describe(stats);
        stats.add(
            "why",
            format_args!("it made the better progress: it had {ours:.0} ms, and components {theirs:.0} ms"),
        );
        rival.totals.describe(stats);
    } else {
        stats.add("engine", "components");
        stats.add("why", format_args!("after {ours:.0} ms, two-phase looked to need {left:.1e} s more"));
        stats.merge(&own_stats);
    }
    counted.unwrap_or_else(|bound| bound.max(rival.totals.solutions))
}
