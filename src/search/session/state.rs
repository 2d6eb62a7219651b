//! What is known of a long run between two reports, which is what a checkpoint holds.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::search::Subtask;

/// A cover's cost and columns.
pub(crate) type Best = Option<(u64, Vec<u32>)>;

/// The best cover so far, which travels with every report and reply.
pub(crate) trait SharedBest: Sync {
    fn best(&self) -> Best;

    fn offer(&self, best: Best);
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct State {
    /// The fingerprint of the input and of the options that shape the answer.
    pub(super) run: String,
    /// The options that shape the search, as the user gave them. Version 1 lacks them.
    #[serde(default)]
    pub(super) method: Option<String>,
    /// The bytes of output that belong to what has been searched.
    pub(super) output: u64,
    pub(super) stages: Vec<Progress>,
}

/// The state of a stage. It is over when nothing is open.
#[derive(Serialize, Deserialize)]
pub(super) struct Progress {
    /// Which of the run's searches it is. Version 1 tells that by the order of the stages.
    #[serde(default)]
    pub(super) number: Option<usize>,
    pub(super) fingerprint: String,
    #[serde(with = "decimal")]
    pub(super) solutions: BigUint,
    /// If it searches a formula: each of `solutions` stands for 2 to this power of the input's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) doublings: Option<usize>,
    pub(super) best: Best,
    pub(super) open: Vec<Subtask>,
    /// If it searches a formula and is not over: that formula, which the subtasks speak of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) formula: Option<Box<RawValue>>,
}

impl Progress {
    /// The solutions so far, in the input's terms.
    pub(super) fn total(&self) -> BigUint {
        &self.solutions << self.doublings.unwrap_or(0)
    }
}

/// A big number as a decimal string.
pub(super) mod decimal {
    use num_bigint::BigUint;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(number: &BigUint, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(number)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BigUint, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
