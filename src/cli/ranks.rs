//! This process's place in an MPI job. Every rank runs the same verb on rank 0's input, and only rank 0 prints.

use std::sync::OnceLock;

use crate::Result;
use crate::search::session::Cluster;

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
    use crate::search::session::mpi::{Started, start};
    let Started { universe, cluster, usable } = start()?;
    let rank = cluster.rank();
    let (cluster, _) = CLUSTER.get_or_init(|| (cluster, rank));
    // A panic must end the job, and not wait for the others to end MPI too.
    let run = || std::panic::catch_unwind(std::panic::AssertUnwindSafe(verb)).unwrap_or_else(|_| std::process::abort());
    let status = usable.map(|()| run());
    cluster.leave();
    drop(universe);
    if rank == 0 { status } else { Ok(0) }
}

#[cfg(not(feature = "mpi"))]
pub(super) fn as_rank(_verb: impl FnOnce() -> u8) -> Result<u8> {
    Err(crate::Error::Invalid(
        "this build has no MPI; install an MPI library and run `cargo install --path . --features mpi`".into(),
    ))
}
