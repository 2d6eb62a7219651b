//! The transport over MPI. A rank that dies takes the job with it, as MPI's default is.

use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, MatchedReceiveVec, Source};

use super::Cluster;
use super::link::Transport;
use crate::error::{Error, Result};

struct World;

impl Transport for World {
    fn rank(&self) -> usize {
        SimpleCommunicator::world().rank() as usize
    }

    fn size(&self) -> usize {
        SimpleCommunicator::world().size() as usize
    }

    fn send(&self, to: usize, message: &[u8], meanwhile: &dyn Fn()) {
        let world = SimpleCommunicator::world();
        // Two ranks that wait to hand each other a long message must both go on receiving.
        mpi::request::scope(|scope| {
            let mut request = world.process_at_rank(to as i32).immediate_send(scope, message);
            while let Err(pending) = request.test() {
                request = pending;
                meanwhile();
                std::thread::yield_now();
            }
        });
    }

    fn receive(&self) -> Option<(usize, Vec<u8>)> {
        let world = SimpleCommunicator::world();
        // A look may only bring a message in, for the next look to find.
        let (message, status) =
            (0..2).find_map(|_| world.any_process().immediate_matched_probe())?.matched_receive_vec();
        Some((status.source_rank() as usize, message))
    }
}

/// MPI, which ends when the universe is dropped.
pub(crate) struct Started {
    pub(crate) universe: Universe,
    pub(crate) cluster: Cluster,
    /// Whether the job can go on. That is the same on every rank.
    pub(crate) usable: Result<()>,
}

/// Only the main thread calls MPI, but even `--threads 1` has another thread beside it, which the library must allow.
pub(crate) fn start() -> Result<Started> {
    let needed = mpi::Threading::Funneled;
    let (universe, granted) =
        mpi::initialize_with_threading(needed).ok_or_else(|| Error::Invalid("MPI could not be started".into()))?;
    let mut refused = 0;
    universe.world().all_reduce_into(&i32::from(granted < needed), &mut refused, SystemOperation::max());
    let usable = if refused == 0 {
        Ok(())
    } else {
        Err(Error::Invalid("this MPI library allows no threads; ternsat needs one with MPI_THREAD_FUNNELED".into()))
    };
    Ok(Started { universe, cluster: Cluster::new(Box::new(World)), usable })
}
