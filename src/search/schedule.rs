//! The three ways of sharing subtasks out, and their settings.

/// How threads share the search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Schedule {
    /// A busy worker splits its work whenever another is idle.
    #[default]
    Steal,
    /// Split into subtasks first, then hand a few to each worker that asks.
    OnDemand,
    /// Split into subtasks first, then deal them out once.
    Equal,
}

/// Subtasks made for each worker before a schedule without stealing starts. Their sizes differ
/// by orders of magnitude, so it takes this many for the sums to even out.
const INTERIM_ROWS_PER_WORKER: usize = 256;

/// What calls workers away from their search.
pub(crate) trait Bell: Sync {
    fn has_rung(&self) -> bool;
}

/// A schedule with its numbers.
#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) schedule: Schedule,
    pub(crate) threads: usize,
    /// Subtasks to make before any is handed out.
    pub(crate) interim_limit: usize,
    /// Subtasks handed out at a time.
    pub(crate) dist_limit: usize,
    /// A worker with more open parts than this sets half of them aside as subtasks.
    pub(crate) split_limit: usize,
    /// The search stops once it has found more solutions than this.
    pub(crate) solution_limit: u64,
    /// When the workers leave off, and the run returns: at this moment, or when this rings.
    pub(crate) pause_at: Option<std::time::Instant>,
    pub(crate) bell: Option<&'static dyn Bell>,
    /// Whether the run returns as soon as it has split up to the interim limit.
    pub(crate) only_splits: bool,
    /// Whether its subtasks are all that is open, so that their share tells the monitor the progress.
    pub(crate) reports_progress: bool,
}

impl Plan {
    pub(crate) fn is_paused(&self) -> bool {
        self.pause_at.is_some_and(|moment| std::time::Instant::now() >= moment) || self.bell.is_some_and(Bell::has_rung)
    }
}

impl Schedule {
    pub(crate) fn default_interim_limit(self, threads: usize) -> usize {
        if self == Self::Steal { 1 } else { INTERIM_ROWS_PER_WORKER * threads }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Steal => "steal",
            Self::OnDemand => "on-demand",
            Self::Equal => "equal",
        }
    }
}
