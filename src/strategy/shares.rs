//! The shares of time that the component counter's rivals deserve, by how soon each promises to end. A diagram promises
//! nothing, so it gets much time on a circuit and little on other formulas.

use super::construction::Construction;
use crate::cnf::Reduced;
use crate::engine::components::{Phase, Progress};

/// A tree decomposition this narrow all but ensures that the counter ends soon. A search that has had this many
/// seconds has not kept that promise.
pub(super) const NARROW: usize = 24;
const SOON: f64 = 0.25;
/// A rival that looks to need this many times the time so far is all but sure to lose.
const HOPELESS: f64 = 5000.0;
/// The cache makes the counter end this many times sooner than its progress says, or so it is hoped.
const OPTIMISM: f64 = 10.0;
/// Its progress can stand still through a long refutation, so it is never taken to need more than this many times the time so far.
const HORIZON: f64 = 100.0;
/// While the counter has no progress to show, it is expected to need this many times what it has had.
const PATIENCE: f64 = 6.0;
/// The share that goes into doubting the forecasts after one second. It falls with the root of the time, within these
/// bounds. Their errors have mostly been in a rival's favour, so that never gets more than the last figure for it.
const DOUBT: f64 = 0.08;
const LEAST_DOUBT: f64 = 0.01;
const MOST_DOUBT: f64 = 0.5;
const MOST_DOUBT_FOR_RIVALS: f64 = 0.06;

/// The diagram's share on a circuit and on another formula. It holds for this many seconds of the diagram's own, and
/// then falls with their square, since a diagram that takes long mostly grows without end.
const DIAGRAM_ON_CIRCUIT: (f64, f64) = (0.6, 2.0);
const DIAGRAM_ELSEWHERE: (f64, f64) = (0.04, 0.5);
/// Its first turn recovers the gates, which takes about this many seconds for each literal. It waits until the others have
/// had this many times that, and as long as a model's gates take, whose steps are about as slow as literals.
const RECOVERY_PER_LITERAL: f64 = 2e-7;
const RECOVERIES_OF_WAIT: f64 = 20.0;

/// A search's seconds and the share of the space that was left, at the start and after each turn.
pub(super) struct Pace(Vec<(f64, f64)>);

impl Default for Pace {
    fn default() -> Self {
        Self(vec![(0.0, 1.0)])
    }
}

impl Pace {
    pub(super) fn note(&mut self, seconds: f64, open_share: f64) {
        self.0.push((self.seconds() + seconds, open_share));
    }

    pub(super) fn seconds(&self) -> f64 {
        self.0[self.0.len() - 1].0
    }

    pub(super) fn done(&self) -> f64 {
        1.0 - self.0[self.0.len() - 1].1
    }

    /// At the pace of the later half of its time. The first branches to end are the easy ones.
    pub(super) fn seconds_left(&self) -> f64 {
        let (seconds, left) = self.0[self.0.len() - 1];
        let (then, before) = self.0[self.0.partition_point(|&(then, _)| then <= seconds / 2.0) - 1];
        (seconds - then) * left / (before - left).max(f64::EPSILON * left + f64::MIN_POSITIVE)
    }
}

/// With each group written out as pairs.
pub(super) fn literals(formula: &Reduced) -> f64 {
    (formula.clauses.items().len() + formula.groups.iter().map(|group| group.len().pow(2)).sum::<usize>()) as f64
}

/// The seconds before the diagram's first turn.
pub(super) fn diagram_wait(formula: &Reduced, construction: &Construction<'_>) -> f64 {
    RECOVERY_PER_LITERAL * (RECOVERIES_OF_WAIT * literals(formula) + construction.steps() as f64)
}

/// How the counter stands.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub(super) progress: Progress,
    /// Its own seconds, those that it is taken to need at least, and those of all engines.
    pub(super) seconds: f64,
    pub(super) least: f64,
    pub(super) overall: f64,
}

impl Standing {
    fn is_narrow(self) -> bool {
        let is_late = self.progress.phase == Phase::Searching && self.seconds > SOON;
        self.progress.width.is_some_and(|width| width <= NARROW) && !is_late
    }

    /// The share that a search deserves of the time that it and the counter have together. It has this fraction of the
    /// benefit of the doubt.
    pub(super) fn share_of_search(self, seconds_left: f64, benefit: f64) -> f64 {
        let Self { progress, seconds, overall, .. } = self;
        let doubt = (DOUBT / overall.sqrt()).clamp(LEAST_DOUBT, MOST_DOUBT);
        let least = doubt.min(MOST_DOUBT_FOR_RIVALS) * benefit;
        if self.is_narrow() || seconds_left > HOPELESS * overall {
            return least / 2.0;
        }
        let by_progress = |done: f64| seconds * (1.0 - done) / done.max(f64::EPSILON) / OPTIMISM;
        let counter_left =
            progress.done.map_or(PATIENCE * seconds, by_progress).min(HORIZON * overall).max(self.least - seconds);
        (counter_left / (seconds_left + counter_left + f64::MIN_POSITIVE)).clamp(least, 1.0 - doubt)
    }

    /// The share of all time for a diagram that has had so many seconds.
    pub(super) fn share_of_diagram(self, construction: &Construction<'_>, had: f64) -> f64 {
        if construction.is_given_up() {
            return 0.0;
        }
        let is_likely = (had == 0.0 || construction.is_circuit()) && !self.is_narrow();
        let (share, seconds) = if is_likely { DIAGRAM_ON_CIRCUIT } else { DIAGRAM_ELSEWHERE };
        share * (seconds / had.max(seconds)).powi(2)
    }
}
