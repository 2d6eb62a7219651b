//! When to restart. The search spends equal time in two modes.
//!
//! The *focused* mode restarts as soon as recent clauses have more glue than usual, which suits
//! refutations. The *stable* mode restarts rarely, on the Luby sequence, which suits finding models.

use crate::engine::learning::luby;

/// Recent glue must exceed the usual by this factor.
const MARGIN: f64 = 1.1;
/// Conflicts in the shortest run of the stable mode.
const LUBY_UNIT: u64 = 1024;
/// Conflicts in the first mode. The ticks that they take are the unit of all later ones.
const FIRST_MODE_CONFLICTS: u64 = 1000;

/// An exponential moving average that is a plain average until it has seen enough.
#[derive(Clone, Copy, Default)]
struct Average {
    value: f64,
    samples: f64,
}

impl Average {
    fn add(&mut self, sample: f64, window: f64) {
        self.samples = window.min(self.samples + 1.0);
        self.value += (sample - self.value) / self.samples;
    }
}

#[derive(Default)]
pub(super) struct Restarts {
    pub(super) stable: bool,
    pub(super) count: u64,
    /// The number of conflicts at the last restart.
    last: u64,
    /// Glue in the focused mode.
    recent: Average,
    usual: Average,
    /// Runs of the stable mode so far.
    stable_runs: u64,
    switches: u64,
    /// The ticks of the first mode, and those at which the current one ends. 0 during the first.
    unit: u64,
    mode_end: u64,
}

impl Restarts {
    /// How much a conflict counts after one more has happened.
    pub(super) fn decay(&self) -> f64 {
        if self.stable { 0.95 } else { 0.85 }
    }

    pub(super) fn note_glue(&mut self, glue: u32) {
        if !self.stable {
            self.recent.add(f64::from(glue), 33.0);
            self.usual.add(f64::from(glue), 1e4);
        }
    }

    fn switch_is_due(&self, conflicts: u64, ticks: u64) -> bool {
        if self.switches == 0 { conflicts >= FIRST_MODE_CONFLICTS } else { ticks >= self.mode_end }
    }

    pub(super) fn is_due(&self, conflicts: u64, ticks: u64) -> bool {
        let run = conflicts - self.last;
        if self.stable && run >= LUBY_UNIT * luby(self.stable_runs + 1) {
            return true;
        }
        run >= 2
            && (self.switch_is_due(conflicts, ticks) || !self.stable && self.recent.value > MARGIN * self.usual.value)
    }

    pub(super) fn note_restart(&mut self, conflicts: u64, ticks: u64) {
        self.count += 1;
        self.last = conflicts;
        self.stable_runs += u64::from(self.stable);
        if self.switch_is_due(conflicts, ticks) {
            if self.switches == 0 {
                self.unit = ticks;
            }
            self.switches += 1;
            self.stable = !self.stable;
            self.mode_end = ticks.saturating_add(self.unit.saturating_mul((self.switches / 2 + 1).pow(2)));
        }
    }
}
