//! Long runs: searches that are saved as they go, spread over MPI ranks, or both.
//!
//! A run is a sequence of *stages*, and every rank goes through the same ones. A stage has a *track* for each search that
//! can give its answer or a factor of it: subtasks that the ranks share out among themselves. Now and then rank 0 learns
//! a state of each track that loses and repeats nothing, and that is what a checkpoint holds.

mod checkpoint;
mod exchange;
mod hand;
mod ledger;
mod link;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
mod peer;
#[cfg(feature = "simulation")]
pub(crate) mod replay;
mod single;
mod spool;
mod stage;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use checkpoint::{Checkpoint, Fingerprint};
pub(crate) use exchange::Exchange;
pub(crate) use hand::Hand;
pub(crate) use ledger::Session;
pub(crate) use link::Cluster;
pub(crate) use peer::{Account, Holder};
pub(crate) use single::Outlets;
pub(crate) use spool::{PartialFile, Spool};
pub(crate) use stage::{Carried, Stage, Subject};
pub(crate) use state::{Best, SharedBest};
