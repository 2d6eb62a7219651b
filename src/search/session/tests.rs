//! The peers under any order of messages: every state that rank 0 gets has each unit of work exactly once.

use std::collections::VecDeque;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::peer::{Account, Holder, Message, Outbox, Peer};
use crate::cnf::Lit;
use crate::error::StopReason;
use crate::search::{Schedule, Subtask};

const UNITS: usize = 3000;

/// A subtask's literals are the units that it has.
#[derive(Default)]
struct Units {
    done: Vec<Lit>,
    open: Vec<Lit>,
}

fn subtask(lits: Vec<Lit>) -> Vec<Subtask> {
    if lits.is_empty() { Vec::new() } else { vec![Subtask { share: lits.len() as f64 / UNITS as f64, lits }] }
}

impl Holder for Units {
    fn is_idle(&self) -> bool {
        self.open.is_empty()
    }

    fn take(&mut self, subtasks: Vec<Subtask>) {
        self.open.extend(subtasks.into_iter().flat_map(|subtask| subtask.lits));
    }

    fn spare(&mut self) -> Vec<Subtask> {
        subtask(self.open.split_off(self.open.len().div_ceil(2)))
    }

    fn account(&mut self) -> Result<Account, StopReason> {
        let found = self.done.iter().map(|unit| unit.index().to_string()).collect();
        Ok(Account { found, open: subtask(self.open.clone()), ..Account::default() })
    }
}

#[test]
fn every_state_loses_and_repeats_nothing() {
    let (mut states, mut shared) = (0, 0);
    for seed in 0..36 {
        let rng = &mut Rng::seed_from_u64(seed);
        // The last has ranks that are no children of rank 0.
        let ranks = [1, 2, 5, 70][seed as usize % 4];
        let schedule = [Schedule::Steal, Schedule::OnDemand, Schedule::Equal][seed as usize % 3];
        let mut now = Duration::ZERO;
        let mut peers: Vec<_> =
            (0..ranks).map(|rank| (Peer::new(rank, ranks, schedule, 2, now), Units::default())).collect();
        // Letters between two ranks keep their order.
        let mut letters: Vec<Vec<VecDeque<Message>>> =
            (0..ranks).map(|_| (0..ranks).map(|_| VecDeque::new()).collect()).collect();
        let all: Vec<Lit> = (0..UNITS).map(Lit::new).collect();
        let (mut rank, mut out) = (0, Outbox::new());
        let (first, units) = &mut peers[0];
        first.start(all.chunks(10).flat_map(|chunk| subtask(chunk.to_vec())).collect(), units, &mut out);
        loop {
            for (to, message) in out.drain(..) {
                letters[to][rank].push_back(message);
            }
            (rank, now) = (rng.random_range(0..ranks), now + Duration::from_micros(500));
            let (peer, units) = &mut peers[rank];
            for (from, queue) in letters[rank].iter_mut().enumerate() {
                while !queue.is_empty() && rng.random_bool(0.6) {
                    peer.receive(from, queue.pop_front().unwrap(), units, now, &mut out);
                }
            }
            units.done.extend(units.open.pop_if(|_| rng.random_bool(0.2)));
            let Some(state) = peer.act(units, now, &mut out).unwrap() else { continue };
            let open = state.open.iter().flat_map(|subtask| &subtask.lits).map(|unit| unit.index());
            let mut named: Vec<usize> = state.found.iter().map(|unit| unit.parse().unwrap()).chain(open).collect();
            named.sort_unstable();
            assert!(named.into_iter().eq(0..UNITS), "seed {seed}");
            states += 1;
            if state.open.is_empty() {
                break;
            }
        }
        shared += peers.iter().filter(|(_, units)| !units.done.is_empty()).count();
    }
    assert!(states > 500 && shared > 600, "{states} states, {shared} ranks with work");
}
