//! Filters auxiliary variables: gives each variable its role, and says which roles are decided on.
//!
//! All this only steers. When the branching variables run out, the others are still decided.

use crate::cnf::Var;
use crate::search::Stats;

/// Which variables [`Engine::Cdcl`](crate::Engine::Cdcl) decides on.
///
/// The problem's own variables are those of the formula's `c branch` lines. Without such lines, they
/// are all but the auxiliaries of the sequential counters that can be recognised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Branch {
    /// The problem's own variables at first, and every variable if that does better.
    #[default]
    Auto,
    /// Every variable.
    All,
    /// The problem's own variables.
    Original,
    /// Those, and the auxiliaries at the ends of each counter.
    Hinted,
    /// Another of original, hinted and all after each restart.
    Rotate,
}

/// Conflicts in each half of the first trial of filtering against not filtering.
const TRIAL_CONFLICTS: u64 = 2000;
/// The winner of a trial goes on for this many times as long as the trial's half.
const WINNER_FACTOR: u64 = 8;

#[derive(Default)]
pub(super) struct Filter {
    pub(super) mode: Branch,
    counters: usize,
    auxiliaries: usize,
    /// Values that decisions always give. Empty if there are none.
    pub(super) preferred: Vec<Option<bool>>,
    /// For each variable, whether simplification must leave it alone. Empty if none is.
    pub(super) protected: Vec<bool>,
    /// `Auto` goes through rounds in threes: filtered, unfiltered, and the better of those.
    round: u32,
    round_conflicts: u64,
    /// The sum of the glue in this round, and its mean in the last filtered trial.
    round_glue: u64,
    filtered_glue: f64,
    fell_back: bool,
}

impl Filter {
    pub(super) fn new(mode: Branch, counters: usize, auxiliaries: usize) -> Self {
        Self { mode, counters, auxiliaries, ..Self::default() }
    }

    pub(super) fn preferred(&self, var: Var) -> Option<bool> {
        self.preferred.get(var.index()).copied().flatten()
    }

    /// Eliminating a counter's variables would break up its chain.
    pub(super) fn protects(&self, var: Var) -> bool {
        !self.fell_back && self.protected.get(var.index()) == Some(&true)
    }

    pub(super) fn note_conflict(&mut self, glue: u32) {
        self.round_conflicts += 1;
        self.round_glue += u64::from(glue);
    }

    /// Ends the round if it is over, and returns whether the next one filters.
    pub(super) fn next_round(&mut self) -> Option<bool> {
        let length =
            (TRIAL_CONFLICTS << (self.round / 3).min(40)) * if self.round % 3 == 2 { WINNER_FACTOR } else { 1 };
        if self.round_conflicts < length {
            return None;
        }
        let glue = std::mem::take(&mut self.round_glue) as f64 / std::mem::take(&mut self.round_conflicts) as f64;
        self.round += 1;
        match self.round % 3 {
            1 => self.filtered_glue = glue,
            2 => self.fell_back = glue < self.filtered_glue,
            _ => {}
        }
        Some([true, false, !self.fell_back][self.round as usize % 3])
    }

    pub(super) fn describe(&self, stats: &mut Stats) {
        let mode = match self.mode {
            Branch::Auto if self.fell_back => "all, after filtering did not pay",
            Branch::Auto | Branch::Original => "original",
            Branch::All => "all",
            Branch::Hinted => "hinted",
            Branch::Rotate => "rotate",
        };
        stats.add("branch", mode);
        stats.add("counters recognised", self.counters);
        stats.add("auxiliary variables", self.auxiliaries);
    }
}
