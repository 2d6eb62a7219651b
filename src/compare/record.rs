//! What is known of one run. These types are stored in the results file, and versioned with it.

use serde::{Deserialize, Serialize};

use super::{Allowance, Setup};

/// Tells runs apart. A run that is on record under its key is not made again.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Key {
    /// The instance's `id`.
    pub(super) instance: String,
    pub(super) setup: Setup,
    pub(super) seed: u64,
    pub(super) budget: Allowance,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Outcome {
    Sat,
    Unsat,
    Optimal,
    /// The claimed solution fails its check.
    Wrong,
    /// Another run's checked solution contradicts the claim that there is none, or none better. This is never stored.
    Disagreement,
    Crash,
    Timeout,
    OutOfMemory,
    /// The encoding is past the size limits.
    TooLarge,
    /// The solver has given up, or has printed nothing that can be checked.
    #[default]
    NoAnswer,
}

impl Outcome {
    pub(super) fn is_solved(self) -> bool {
        self <= Self::Optimal
    }

    /// Whether the solver has said something false.
    pub(super) fn is_false(self) -> bool {
        matches!(self, Self::Wrong | Self::Disagreement)
    }

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Optimal => "optimal",
            Self::Wrong => "wrong answer",
            Self::Disagreement => "disagreement",
            Self::Crash => "crash",
            Self::Timeout => "time-out",
            Self::OutOfMemory => "out of memory",
            Self::TooLarge => "too large",
            Self::NoAnswer => "no answer",
        }
    }
}

/// A figure that the solver or the input does not have is `None`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) outcome: Outcome,
    /// Why the run has failed, often in the solver's own words.
    pub(super) detail: Option<String>,
    /// Of the best solution that has passed its check.
    pub(super) objective: Option<i64>,
    pub(super) maximize: bool,
    pub(super) variables: Option<u64>,
    pub(super) clauses: Option<u64>,
    pub(super) literals: Option<u64>,
    pub(super) encoding_seconds: f64,
    pub(super) solving_seconds: f64,
    pub(super) peak_bytes: u64,
    pub(super) decisions: Option<u64>,
    pub(super) conflicts: Option<u64>,
    pub(super) flips: Option<u64>,
    /// The build that has made the run. Not every build says.
    pub(super) ternsat: Option<String>,
}

impl Record {
    pub(super) fn seconds(&self) -> f64 {
        self.encoding_seconds + self.solving_seconds
    }

    pub(super) fn failed(self, outcome: Outcome, detail: impl ToString) -> Self {
        Self { outcome, detail: Some(detail.to_string()).filter(|detail| !detail.is_empty()), ..self }
    }

    /// What its checked solution costs, if it has one. Without an objective all cost 0.
    pub(super) fn cost(&self) -> Option<i128> {
        let cost = |value: i64| if self.maximize { -i128::from(value) } else { value.into() };
        self.objective.map(cost).or((self.outcome == Outcome::Sat).then_some(0))
    }
}
