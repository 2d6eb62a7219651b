//! What is known of a long run at one moment, which is what a checkpoint holds.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::search::Subtask;

/// A cover's cost and columns.
pub(crate) type Best = Option<(u64, Vec<u32>)>;

/// The best cover so far, which travels with every wave and echo.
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

/// The state of a stage. It is over when nothing is open in its track 0.
#[derive(Serialize, Deserialize)]
pub(super) struct Progress {
    /// Which of the run's searches it is. Version 1 tells that by the order of the stages.
    #[serde(default)]
    pub(super) number: Option<usize>,
    pub(super) fingerprint: String,
    /// What track 0 has found.
    pub(super) solutions: String,
    /// If it searches a formula: each of `solutions` stands for 2 to this power of the input's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) doublings: Option<usize>,
    pub(super) best: Best,
    pub(super) open: Vec<Subtask>,
    /// If several engines compete: the other tracks that have been booked, and what else they need kept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) tracks: Option<BTreeMap<usize, Track>>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) notes: BTreeMap<String, Box<RawValue>>,
    /// If it searches a formula, and is not over or has weights: that formula, which the subtasks speak of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) formula: Option<Box<RawValue>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Track {
    pub(crate) found: String,
    pub(crate) open: Vec<Subtask>,
}

impl Default for Track {
    fn default() -> Self {
        Self { found: "0".into(), open: vec![Subtask::whole_space()] }
    }
}

impl Progress {
    pub(super) fn new(fingerprint: &str) -> Self {
        let (Track { found: solutions, open }, fingerprint) = (Track::default(), fingerprint.to_owned());
        let (number, doublings, best, tracks, notes, formula) = Default::default();
        Self { number, fingerprint, solutions, doublings, best, open, tracks, notes, formula }
    }

    /// `None` if the track has not been booked yet.
    pub(super) fn open_in(&self, track: usize) -> Option<&[Subtask]> {
        Some(if track == 0 { &self.open } else { &self.tracks.as_ref()?.get(&track)?.open })
    }

    pub(super) fn track(&self, track: usize) -> Track {
        if track == 0 {
            return Track { found: self.solutions.clone(), open: self.open.clone() };
        }
        self.tracks.as_ref().and_then(|tracks| tracks.get(&track)).cloned().unwrap_or_default()
    }

    pub(super) fn set_track(&mut self, number: usize, track: Track) {
        if number == 0 {
            (self.solutions, self.open) = (track.found, track.open);
        } else {
            self.tracks.get_or_insert_default().insert(number, track);
        }
    }

    /// Drops what a stage that is over no longer needs, and returns its answer. A count is in the input's terms.
    pub(super) fn close(&mut self) -> Option<String> {
        (self.tracks, self.notes) = Default::default();
        let Some(doublings) = self.doublings else { return Some(self.solutions.clone()) };
        self.formula = None;
        Some((self.solutions.parse::<BigUint>().ok()? << doublings).to_string())
    }
}
