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
/// The bit-parallel search goes on alone while it promises to end within this many seconds.
const NEAR: f64 = 0.05;
/// A tree decomposition this narrow all but ensures that the component counter ends soon.
const NARROW: usize = 24;
/// The cache makes the component counter end this many times sooner than its progress says, or so it is hoped.
const OPTIMISM: f64 = 4.0;
/// While the counter has no progress to show, it is expected to need this many times what it has had.
const PATIENCE: f64 = 12.0;

/// The bit-parallel search, between its turns.
struct Rival<'a> {
    method: &'a dyn Method,
    plan: &'a Plan,
    limits: &'a Limits,
    open: Vec<Subtask>,
    totals: Totals,
    seconds: f64,
}

impl Rival<'_> {
    fn take_turn(&mut self, length: Duration) {
        let started = Instant::now();
        let plan = Plan { pause_at: Some(started + length), ..self.plan.clone() };
        let mut totals = search::run(self.method, &plan, self.limits, &|| None, std::mem::take(&mut self.open));
        self.open = std::mem::take(&mut totals.open);
        self.totals.add(totals);
        self.seconds += started.elapsed().as_secs_f64();
        if self.totals.solutions > self.plan.solution_limit.into() && self.plan.solution_limit < u64::MAX {
            self.limits.stop(StopReason::Limit);
        }
    }

    fn seconds_left(&self) -> f64 {
        let left: f64 = self.open.iter().map(|subtask| subtask.share).sum();
        self.seconds * left / (1.0 - left).max(1e-15)
    }

    /// The share of the time that it deserves, when the counter has had `seconds`.
    fn merit(&self, progress: Progress, seconds: f64) -> f64 {
        let (left, all) = (self.seconds_left(), self.seconds + seconds);
        let other = progress.done.map_or(PATIENCE * seconds, |done| seconds * (1.0 - done) / done.max(1e-9) / OPTIMISM);
        // The longer a verdict has stood, the less time goes into doubting it.
        let least = (0.12 / all.max(1.0).sqrt()).max(0.01);
        if progress.width.is_some_and(|width| width <= NARROW) || left > 5000.0 * all {
            least / 2.0
        } else {
            (other / (left + other)).clamp(least, 1.0 - least)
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
    });
    let is_on = |rival: &Rival<'_>| !rival.open.is_empty() && limits.stopped().is_none();
    if let Some(rival) = &mut rival {
        rival.take_turn(PROBE);
        while is_on(rival) && rival.seconds_left() < NEAR && rival.seconds < 2.0 * NEAR {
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
