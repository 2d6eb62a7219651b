//! The one interface between the scheduler and an engine that counts or lists.
//!
//! At any moment the space is cut into disjoint pieces: what has been harvested, the open parts
//! that explorers hold, and the subtasks that wait. Pieces move; none is ever copied or dropped.

use super::{Harvest, Stats};
use crate::cnf::Lit;
use crate::error::StopReason;

/// A part of the search space. It refers to no engine's state, so it can be sent away or saved.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Subtask {
    /// The cube, as the literals that it fixes. It may have no solution.
    pub(crate) lits: Vec<Lit>,
    /// Its estimated fraction of the whole search. It steers progress reports and nothing else.
    pub(crate) share: f64,
}

impl Subtask {
    /// What sums of shares may be off by.
    pub(super) const SHARE_ROUNDING: f64 = 1e-6;

    pub(crate) fn whole_space() -> Self {
        Self { lits: Vec::new(), share: 1.0 }
    }

    pub(crate) fn largest_first(&self, other: &Self) -> std::cmp::Ordering {
        other.share.total_cmp(&self.share)
    }

    pub(crate) fn from_row(row: &[u64], share: f64) -> Self {
        Self { lits: Lit::fixed_in(row).collect(), share }
    }
}

/// An engine that has been prepared for one formula. All threads share it.
pub(crate) trait Method: Send + Sync {
    fn explorer(&self) -> Box<dyn Explorer + '_>;

    /// Adds what `--stats` should say about the preparation.
    fn describe(&self, stats: &mut Stats);
}

/// The effort that takes as long as a tick of clause learning.
pub(crate) const EFFORT_PER_TICK: u64 = 48;

/// One thread's search. It works in short slices, and between them can give work away.
pub(crate) trait Explorer: Send {
    /// Takes up a subtask. It must have no open part.
    fn begin(&mut self, subtask: &Subtask);

    /// Searches for about `effort` processor cycles, as the engine estimates them, but for at least one step, or until no part is open.
    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason>;

    /// How many disjoint parts of the subtask are still to be searched.
    fn open_parts(&self) -> usize;

    /// The sum of their shares.
    fn open_share(&self) -> f64;

    /// Gives up the open part that is likely to be the largest.
    fn take_open(&mut self) -> Option<Subtask>;
}
