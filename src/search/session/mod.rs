//! Long runs: searches that are saved as they go, spread over MPI ranks, or both.
//!
//! A run is a sequence of *stages*, each one search, and every rank goes through the same ones. Workers search in short
//! rounds, and after each hand in what they have found and what is still open. So between two reports the master on rank 0
//! knows a state of the whole search that loses and repeats nothing, and that is what a checkpoint holds.

mod checkpoint;
mod dealer;
mod ledger;
mod link;
mod master;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
mod rank;
#[cfg(feature = "simulation")]
pub(crate) mod replay;
mod spool;
mod stage;
mod state;

pub(crate) use checkpoint::{Checkpoint, Fingerprint};
pub(crate) use ledger::Session;
pub(crate) use link::Cluster;
pub(crate) use spool::{PartialFile, Spool};
pub(crate) use stage::{Carried, Stage, Subject};
pub(crate) use state::{Best, SharedBest};
