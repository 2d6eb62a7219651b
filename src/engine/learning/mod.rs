//! Propagation and clause learning, without a search strategy. Every engine that learns builds on this.

mod analyze;
mod arena;
mod backbone;
mod heap;
mod luby;
mod minimize;
mod propagate;
mod propagator;
mod reduce;
mod subsearch;
mod twins;
mod watches;

pub(crate) use analyze::Analyzer;
pub(crate) use arena::{Arena, ClauseRef, HEADER, LENGTH, SEARCHED};
pub(crate) use backbone::Backbone;
pub(crate) use heap::Activities;
pub(crate) use luby::luby;
pub(crate) use propagator::{Conflict, Propagator, Reason, Role};
pub(crate) use reduce::{Reducer, USEFUL_GLUE};
pub(crate) use subsearch::Subsearch;
pub(crate) use twins::Twins;
pub(crate) use watches::Watches;
