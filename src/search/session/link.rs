//! The messages between rank 0 and the other ranks. Each is a question from another rank, or rank 0's answer to it.
//!
//! Nobody waits inside the transport, which would spin: they look for a message, and sleep in between.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use num_bigint::BigUint;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::state::{Best, decimal};
use crate::error::{Error, Result, StopReason};
use crate::search::Subtask;

/// The shortest and the longest sleep between two looks for a message.
pub(super) const NAPS: (Duration, Duration) = (Duration::from_micros(50), Duration::from_millis(1));

/// A transport between ranks. It is used by the main thread only.
pub(crate) trait Transport: Send + Sync {
    fn rank(&self) -> usize;

    fn size(&self) -> usize;

    fn send(&self, to: usize, message: &[u8]);

    /// The sender and the message, if one has arrived.
    fn receive(&self) -> Option<(usize, Vec<u8>)>;
}

/// What a worker has done with its lease.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Report {
    #[serde(with = "decimal")]
    pub(super) solutions: BigUint,
    pub(super) cubes: u64,
    pub(super) steps: u64,
    pub(super) best: Best,
    /// `None` in a stage's first report.
    pub(super) open: Option<Vec<Subtask>>,
    /// If the round was cut short. Then nothing else in the report counts.
    #[serde(with = "reason")]
    pub(super) stopped: Option<StopReason>,
    #[serde(skip)]
    pub(super) text: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Question {
    Input,
    Report(Report),
    /// The rank will ask nothing more.
    Farewell,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Answer {
    /// The input's bytes follow.
    Input,
    /// With `hurry`, other workers wait for a share of it.
    Lease {
        subtasks: Vec<Subtask>,
        best: Best,
        hurry: bool,
    },
    Done {
        #[serde(with = "decimal")]
        solutions: BigUint,
        best: Best,
    },
    Stop,
}

pub(crate) struct Cluster {
    transport: Box<dyn Transport>,
    /// On rank 0, how many ranks have said farewell.
    gone: AtomicUsize,
}

impl Cluster {
    #[cfg(feature = "mpi")]
    pub(super) fn new(transport: Box<dyn Transport>) -> Self {
        Self { transport, gone: AtomicUsize::new(0) }
    }

    pub(crate) fn rank(&self) -> usize {
        self.transport.rank()
    }

    pub(super) fn size(&self) -> usize {
        self.transport.size()
    }

    /// How many other ranks may still ask something.
    pub(super) fn present(&self) -> usize {
        self.size() - 1 - self.gone.load(Relaxed)
    }

    /// A message is a line of JSON, and any bytes after it.
    pub(super) fn send(&self, to: usize, head: &impl Serialize, tail: &[u8]) {
        self.transport.send(to, &[&serde_json::to_vec(head).unwrap_or_default(), &b"\n"[..], tail].concat());
    }

    /// A message that cannot be read, as from another version of ternsat, is taken as `otherwise`.
    fn receive<T: DeserializeOwned>(&self, otherwise: T) -> Option<(usize, T, Vec<u8>)> {
        let (from, mut message) = self.transport.receive()?;
        let tail = message.split_off(message.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
        Some((from, serde_json::from_slice(&message).unwrap_or(otherwise), tail))
    }

    /// On rank 0, the next question if there is one.
    pub(super) fn question(&self) -> Option<(usize, Question)> {
        let (from, mut question, tail) = self.receive(Question::Input)?;
        match &mut question {
            Question::Report(report) => report.text = tail,
            Question::Farewell => _ = self.gone.fetch_add(1, Relaxed),
            Question::Input => {}
        }
        Some((from, question))
    }

    fn put(&self, question: &Question, tail: &[u8]) -> (Answer, Vec<u8>) {
        self.send(0, question, tail);
        let (_, answer, tail) = wait_for(|| self.receive(Answer::Stop));
        (answer, tail)
    }

    pub(super) fn ask(&self, mut report: Report) -> Answer {
        let text = std::mem::take(&mut report.text);
        self.put(&Question::Report(report), &text).0
    }

    /// Gives every rank the bytes that `read` returns on rank 0.
    pub(crate) fn share_input(&self, read: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        if self.rank() > 0 {
            let (answer, bytes) = self.put(&Question::Input, &[]);
            return if matches!(answer, Answer::Input) { Ok(bytes) } else { Err(Error::from(StopReason::Interrupt)) };
        }
        let bytes = read()?;
        // All have asked before any is answered, so that no later question comes in between.
        let askers: Vec<(usize, Question)> = (0..self.present()).map(|_| wait_for(|| self.question())).collect();
        askers
            .iter()
            .filter(|(_, question)| !matches!(question, Question::Farewell))
            .for_each(|&(rank, _)| self.send(rank, &Answer::Input, &bytes));
        Ok(bytes)
    }

    /// Ends the exchange, whatever has happened. Rank 0 tells every rank that still asks something to stop.
    #[cfg(feature = "mpi")]
    pub(crate) fn leave(&self) {
        if self.rank() > 0 {
            self.put(&Question::Farewell, &[]);
            return;
        }
        while self.present() > 0 {
            if let (rank, Question::Input | Question::Report(_)) = wait_for(|| self.question()) {
                self.send(rank, &Answer::Stop, &[]);
            }
        }
        (1..self.size()).for_each(|rank| self.send(rank, &Answer::Stop, &[]));
    }
}

fn wait_for<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let mut nap = NAPS.0;
    loop {
        if let Some(found) = look() {
            return found;
        }
        std::thread::sleep(nap);
        nap = NAPS.1.min(nap + nap / 4);
    }
}

/// A reason to stop, as its place in a list.
mod reason {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::error::StopReason::{self, Interrupt, Memory, Timeout};

    const REASONS: [StopReason; 3] = [Interrupt, Timeout, Memory];

    pub(super) fn serialize<S: Serializer>(reason: &Option<StopReason>, serializer: S) -> Result<S::Ok, S::Error> {
        reason.map(|reason| REASONS.iter().position(|&known| known == reason).unwrap_or(0)).serialize(serializer)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<StopReason>, D::Error> {
        Ok(Option::<usize>::deserialize(deserializer)?.map(|place| REASONS.get(place).copied().unwrap_or(Interrupt)))
    }
}
