//! Subsumption and variable elimination on occurrence lists, for solving and for counting.

mod definition;
mod eliminate;
mod occurrences;
mod removed;
mod subsume;

pub(crate) use eliminate::Bounds;
pub(crate) use occurrences::Occurrences;
pub(crate) use removed::Removed;
