//! This process's place in an MPI job. Every rank runs the same verb on rank 0's input, and only rank 0 prints.

use std::sync::OnceLock;

use crate::search::session::Cluster;
use crate::{Error, Result};

static CLUSTER: OnceLock<(Cluster, usize)> = OnceLock::new();

pub(super) fn cluster() -> Option<&'static Cluster> {
    CLUSTER.get().map(|(cluster, _)| cluster)
}

/// Whether this process is a rank that prints nothing.
pub(super) fn is_silent() -> bool {
    CLUSTER.get().is_some_and(|&(_, rank)| rank > 0)
}

/// Runs a verb as one rank of an MPI job. Only rank 0 has an exit status of its own.
#[cfg(feature = "mpi")]
pub(super) fn as_rank(verb: impl FnOnce() -> u8) -> Result<u8> {
    let (universe, cluster) =
        crate::search::session::mpi::start().ok_or_else(|| Error::Invalid("MPI could not be started".into()))?;
    let rank = cluster.rank();
    let (cluster, _) = CLUSTER.get_or_init(|| (cluster, rank));
    // A panic must end the job, and not wait for the others to end MPI too.
    let status = std::panic::catch_unwind(std::panic::AssertUnwindSafe(verb)).unwrap_or_else(|_| std::process::abort());
    cluster.leave();
    drop(universe);
    Ok(if rank == 0 { status } else { 0 })
}

#[cfg(not(feature = "mpi"))]
pub(super) fn as_rank(_verb: impl FnOnce() -> u8) -> Result<u8> {
    Err(Error::Invalid(
        "this build has no MPI; install an MPI library and run `cargo install --path . --features mpi`".into(),
    ))
}
