//! One search of a long run.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Best, SharedBest};

pub(crate) struct Stage<'a> {
    /// From `Session::next_number`.
    pub(crate) number: usize,
    /// What the subtasks' literals refer to, and how many variables that has.
    pub(crate) fingerprint: &'a str,
    pub(crate) variables: usize,
    pub(crate) subject: Subject<'a>,
    /// The sum of what ranks have found; `None` if a term cannot be read.
    pub(crate) add: &'a dyn Fn(&[String]) -> Option<String>,
}

pub(crate) enum Subject<'a> {
    Formula {
        /// Each of its solutions stands for 2 to this power of the input's; `None` if they are weighed.
        doublings: Option<usize>,
        /// What a checkpoint carries of it.
        stored: &'a dyn Fn() -> Option<Box<RawValue>>,
        /// Whether several engines compete on it.
        is_raced: bool,
    },
    Cover(&'a dyn SharedBest),
}

impl Stage<'_> {
    pub(super) fn doublings(&self) -> Option<usize> {
        if let Subject::Formula { doublings, .. } = self.subject { doublings } else { None }
    }

    /// The best cover so far, if the stage looks for one.
    pub(super) fn best(&self) -> Best {
        match self.subject {
            Subject::Cover(shared) => shared.best(),
            Subject::Formula { .. } => None,
        }
    }

    pub(super) fn offer(&self, best: Best) {
        if let Subject::Cover(shared) = self.subject {
            shared.offer(best);
        }
    }
}

/// The formula of a stage that a checkpoint has left open.
#[derive(Serialize, Deserialize)]
pub(crate) struct Carried {
    pub(super) number: usize,
    pub(crate) fingerprint: String,
    pub(crate) formula: Box<RawValue>,
}
