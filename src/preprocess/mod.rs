//! What is done to a formula before or between searches, for any engine.
//!
//! Whatever removes a variable records the way back: how a model of what is left becomes one of the whole.

mod anneal;
mod congruence;
mod cut;
mod definition;
mod eliminate;
mod equivalence;
mod gates;
mod graph;
mod joins;
mod occurrences;
mod parities;
mod pieces;
mod removed;
mod simplified;
mod subsume;
mod tree;

pub(crate) use anneal::Annealer;
pub(crate) use congruence::congruences;
pub(crate) use cut::Cut;
pub(crate) use eliminate::Bounds;
pub(crate) use equivalence::equivalences;
pub(crate) use gates::{Candidates, Recovered};
pub(crate) use graph::Graph;
pub(crate) use occurrences::Occurrences;
pub(crate) use parities::without_parities;
pub(crate) use pieces::pieces;
pub(crate) use removed::Removed;
pub(crate) use simplified::{Refuted, Simplified};
pub(crate) use tree::{Centre, TreeDecomposition};
