//! Long runs: searches that are saved as they go, spread over MPI ranks, or both.
//!
//! A run is a sequence of *stages*, each one search, and every rank goes through the same ones. Workers search in short
//! rounds, and after each hand in what they have found and what is still open. So between two reports the master on rank 0
//! knows a state of the whole search that loses and repeats nothing, and that is what a checkpoint holds.

mod checkpoint;
mod dealer;
mod link;
mod master;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
pub(crate) mod replay;
mod spool;
mod worker;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use checkpoint::{Checkpoint, Fingerprint};
pub(crate) use link::Cluster;
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
pub(crate) use spool::{PartialFile, Spool};

use super::{Limits, Method, Plan, SinkFactory, Subtask, Totals};
use crate::error::{Error, Result};

/// A rank keeps at most this much text between two reports.
const MAX_HELD_BYTES: usize = 1 << 30;

/// A cover's cost and columns.
pub(crate) type Best = Option<(u64, Vec<u32>)>;

/// The best cover so far, which travels with every report and reply.
pub(crate) trait SharedBest: Sync {
    fn best(&self) -> Best;

    fn offer(&self, best: Best);
}

/// One search of a run.
pub(crate) struct Stage<'a> {
    pub(crate) method: &'a dyn Method,
    pub(crate) plan: &'a Plan,
    pub(crate) sinks: &'a SinkFactory<'a>,
    /// What the subtasks' literals refer to, and how many variables that has.
    pub(crate) fingerprint: String,
    pub(crate) variables: usize,
    pub(crate) best: Option<&'a dyn SharedBest>,
}

/// The state of a stage. It is over when nothing is open.
#[derive(Clone, Serialize, Deserialize)]
struct Progress {
    fingerprint: String,
    #[serde(with = "decimal")]
    solutions: BigUint,
    best: Best,
    open: Vec<Subtask>,
}

/// What a checkpoint holds.
#[derive(Clone, Default, Serialize, Deserialize)]
struct State {
    /// The fingerprint of the input and of the options that shape the answer.
    run: String,
    /// The bytes of output that belong to what has been searched.
    output: u64,
    stages: Vec<Progress>,
}

/// What only rank 0 has.
#[derive(Default)]
struct Books {
    state: State,
    /// The number of the next stage.
    stage: usize,
    checkpoint: Option<Checkpoint>,
}

#[derive(Default)]
pub(crate) struct Session {
    cluster: Option<&'static Cluster>,
    ranks: usize,
    books: Mutex<Books>,
    spool: Mutex<Option<Box<dyn Spool>>>,
    /// In a cluster, the text that this rank has produced since its last report.
    held: Mutex<Vec<u8>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Session")
    }
}

impl Session {
    /// Takes up the checkpoint's state if it has one, which must be of the run with this fingerprint.
    pub(crate) fn new(cluster: Option<&'static Cluster>, checkpoint: Option<Checkpoint>, run: String) -> Result<Self> {
        let saved = checkpoint.as_ref().map(|checkpoint| checkpoint.load(&run)).transpose()?.flatten();
        let books = Books { state: saved.unwrap_or(State { run, ..State::default() }), stage: 0, checkpoint };
        Ok(Self { cluster, ranks: cluster.map_or(1, Cluster::size), books: Mutex::new(books), ..Self::default() })
    }

    pub(crate) fn ranks(&self) -> usize {
        self.ranks
    }

    /// The bytes of output that an earlier run has left, and whether it had searched everything that it had begun.
    pub(crate) fn resumed_output(&self) -> (u64, bool) {
        let state = &lock(&self.books).state;
        (state.output, state.stages.last().is_some_and(|stage| stage.open.is_empty()))
    }

    /// Sends a listing to `spool`, which starts with `opening` unless it has been begun before.
    pub(crate) fn list_to(&self, mut spool: Box<dyn Spool>, opening: &str) -> Result<()> {
        if spool.length() == 0 {
            spool.append(opening.as_bytes())?;
        }
        lock(&self.books).state.output = spool.length();
        *lock(&self.spool) = Some(spool);
        Ok(())
    }

    /// Takes whole lines of the listing, from any thread.
    pub(crate) fn write(&self, text: &[u8]) -> Result<()> {
        if self.cluster.is_none() {
            return self.append(text);
        }
        let mut held = lock(&self.held);
        if held.len() + text.len() > MAX_HELD_BYTES {
            return Err(Error::TooLarge(
                "a rank has found over 1 GiB of lines at one go; list cubes, without --expand".into(),
            ));
        }
        held.extend_from_slice(text);
        Ok(())
    }

    fn append(&self, text: &[u8]) -> Result<()> {
        lock(&self.spool).as_mut().map_or(Ok(()), |spool| spool.append(text))
    }

    /// Runs the next stage. On rank 0, `shortcut` may first give its count outright.
    pub(crate) fn run(
        &self,
        stage: &Stage<'_>,
        limits: &Limits,
        shortcut: impl FnOnce() -> Option<BigUint>,
    ) -> Result<Totals> {
        match self.cluster {
            Some(cluster) if cluster.rank() > 0 => worker::work(self, stage, limits, &mut |report| cluster.ask(report)),
            _ => master::run(self, stage, limits, shortcut),
        }
    }

    /// Ends the listing. A run that was cut short and has a checkpoint leaves its lines for the next run.
    pub(crate) fn finish_listing(&self, complete: bool) -> Result<()> {
        let books = lock(&self.books);
        let Some(mut spool) = lock(&self.spool).take() else { return Ok(()) };
        if !complete && books.checkpoint.is_some() {
            return spool.truncate(books.state.output);
        }
        // The closing lines and the renaming can be done again from this state.
        books.checkpoint.iter().try_for_each(|checkpoint| spool.sync().and_then(|()| checkpoint.save(&books.state)))?;
        spool.append(&std::mem::take(&mut *lock(&self.held)))?;
        spool.commit()
    }

    /// The answer has been given, so the checkpoint goes.
    pub(crate) fn finish(&self) -> Result<()> {
        lock(&self.books).checkpoint.take().map_or(Ok(()), Checkpoint::remove)
    }
}

/// A big number as a decimal string.
mod decimal {
    use num_bigint::BigUint;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(number: &BigUint, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(number)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BigUint, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
