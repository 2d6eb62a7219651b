//! The transport over MPI. A rank that dies takes the job with it, as MPI's default is.

use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};

use super::Cluster;
use super::link::Transport;

struct World;

impl Transport for World {
    fn rank(&self) -> usize {
        SimpleCommunicator::world().rank() as usize
    }

    fn size(&self) -> usize {
        SimpleCommunicator::world().size() as usize
    }

    fn send(&self, to: usize, message: &[u8]) {
        SimpleCommunicator::world().process_at_rank(to as i32).send(message);
    }

    fn receive(&self) -> Option<(usize, Vec<u8>)> {
        let world = SimpleCommunicator::world();
        // A look may only bring a message in, for the next look to find.
        let (message, status) =
            (0..2).find_map(|_| world.any_process().immediate_matched_probe())?.matched_receive_vec();
        Some((status.source_rank() as usize, message))
    }
}

/// Starts MPI, which ends when the universe is dropped. `None` if it was started before.
pub(crate) fn start() -> Option<(Universe, Cluster)> {
    mpi::initialize_with_threading(mpi::Threading::Funneled)
        .map(|(universe, _)| (universe, Cluster::new(Box::new(World))))
}
