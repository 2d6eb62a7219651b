//! One search of a long run.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Best, SharedBest};
use crate::search::{Method, Plan, SinkFactory};

pub(crate) struct Stage<'a> {
    /// From `Session::next_number`.
    pub(crate) number: usize,
    pub(crate) method: &'a dyn Method,
    pub(crate) plan: &'a Plan,
    pub(crate) sinks: &'a SinkFactory<'a>,
    /// What the subtasks' literals refer to, and how many variables that has.
    pub(crate) fingerprint: &'a str,
    pub(crate) variables: usize,
    pub(crate) subject: Subject<'a>,
}

pub(crate) enum Subject<'a> {
    /// Each of its solutions stands for 2 to the power `doublings` of the input's. `stored` gives what a checkpoint
    /// carries of it.
    Formula {
        doublings: usize,
        stored: &'a (dyn Fn() -> Option<Box<RawValue>> + Sync),
    },
    Cover(&'a dyn SharedBest),
}

impl Stage<'_> {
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
