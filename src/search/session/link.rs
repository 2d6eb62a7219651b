//! The letters between ranks.
//!
//! Nobody waits inside the transport, which would spin: they look for a letter, and sleep in between.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::peer::Message;
use super::state::Best;
use crate::error::{Error, Result, StopReason};
use crate::search::{Bell, lock};

/// The shortest and the longest sleep between two looks for a letter, and the time between two looks of a rank that works.
pub(super) const NAPS: (Duration, Duration) = (Duration::from_micros(50), Duration::from_millis(1));
pub(super) const LOOK_EVERY: Duration = Duration::from_micros(250);
const REASONS: [StopReason; 3] = [StopReason::Interrupt, StopReason::Timeout, StopReason::Memory];

/// A transport between ranks. It is used by the main thread only.
pub(crate) trait Transport: Send + Sync {
    fn rank(&self) -> usize;

    fn size(&self) -> usize;

    /// It calls `meanwhile` for as long as the receiver keeps it waiting.
    fn send(&self, to: usize, message: &[u8], meanwhile: &dyn Fn());

    /// The sender and the message, if one has arrived.
    fn receive(&self) -> Option<(usize, Vec<u8>)>;
}

/// What is said within a stage.
#[derive(Serialize, Deserialize)]
pub(super) enum Content {
    /// About the track of this number.
    Track(usize, Message),
    /// These two go from rank 0 down the tree of ranks.
    News(String),
    Done {
        answer: String,
        best: Best,
    },
}

#[derive(Serialize, Deserialize)]
enum Letter {
    /// The input's bytes follow.
    Input,
    /// With the stage's number.
    Stage(usize, Content),
    /// The sender has stopped, for the reason at this place of `REASONS`.
    Stop(usize),
    /// The sender will say nothing more. Rank 0 is the last to send it.
    Farewell,
}

pub(crate) struct Cluster {
    transport: Box<dyn Transport>,
    main_thread: ThreadId,
    mail: Mutex<Mail>,
    /// Whether a letter has come since they were last collected.
    has_rung: AtomicBool,
    farewells: AtomicUsize,
}

#[derive(Default)]
struct Mail {
    inputs: VecDeque<Vec<u8>>,
    /// Each with its stage and its sender.
    contents: Vec<(usize, usize, Content)>,
    stopped: Option<StopReason>,
    next_look: Option<Instant>,
}

impl Cluster {
    #[cfg(feature = "mpi")]
    pub(crate) fn new(transport: Box<dyn Transport>) -> Self {
        let (mail, has_rung, farewells) = Default::default();
        Self { transport, main_thread: std::thread::current().id(), mail, has_rung, farewells }
    }

    pub(crate) fn rank(&self) -> usize {
        self.transport.rank()
    }

    pub(super) fn size(&self) -> usize {
        self.transport.size()
    }

    /// A letter is a line of JSON, and any bytes after it.
    fn post(&self, to: usize, letter: &Letter, tail: &[u8]) {
        let bytes = [&serde_json::to_vec(letter).unwrap_or_default(), &b"\n"[..], tail].concat();
        self.transport.send(to, &bytes, &|| self.look());
    }

    pub(super) fn send(&self, to: usize, stage: usize, mut content: Content) {
        let text = text_of(&mut content).map(std::mem::take).unwrap_or_default();
        self.post(to, &Letter::Stage(stage, content), &text);
    }

    /// Tells rank 0 why this one has stopped.
    pub(super) fn report_stop(&self, reason: StopReason) {
        self.post(0, &Letter::Stop(REASONS.iter().position(|&known| known == reason).unwrap_or(0)), &[]);
    }

    /// Takes in what has arrived. A letter that cannot be read, as from another version of ternsat, stops the run.
    fn look(&self) {
        while let Some((from, mut bytes)) = self.transport.receive() {
            let tail = bytes.split_off(bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
            let mut mail = lock(&self.mail);
            match serde_json::from_slice(&bytes).unwrap_or(Letter::Stop(0)) {
                Letter::Input => mail.inputs.push_back(tail),
                Letter::Stage(stage, mut content) => {
                    if let Some(text) = text_of(&mut content) {
                        *text = tail;
                    }
                    mail.contents.push((stage, from, content));
                }
                Letter::Stop(place) => _ = mail.stopped.get_or_insert(REASONS[place % REASONS.len()]),
                Letter::Farewell => {
                    self.farewells.fetch_add(1, Relaxed);
                    mail.stopped.get_or_insert(StopReason::Interrupt);
                }
            }
            self.has_rung.store(true, Relaxed);
        }
    }

    /// What has come for a stage, each with its sender, and why another rank has stopped. What is for a later stage waits.
    pub(super) fn collect(&self, stage: usize) -> (Vec<(usize, Content)>, Option<StopReason>) {
        self.look();
        self.has_rung.store(false, Relaxed);
        let mut mail = lock(&self.mail);
        let due = mail.contents.extract_if(.., |(number, ..)| *number <= stage);
        (due.filter_map(|(number, from, content)| (number == stage).then_some((from, content))).collect(), mail.stopped)
    }

    /// Sleeps until a letter comes, or this moment does.
    pub(super) fn wait_until(&self, moment: Instant) {
        self.wait_for(|| (self.has_rung.load(Relaxed) || Instant::now() >= moment).then_some(()));
    }

    fn wait_for<T>(&self, mut ask: impl FnMut() -> Option<T>) -> T {
        let mut nap = NAPS.0;
        loop {
            self.look();
            if let Some(found) = ask() {
                return found;
            }
            std::thread::sleep(nap);
            nap = longer(nap);
        }
    }

    /// Gives every rank the bytes that `read` returns on rank 0.
    pub(crate) fn share_input(&self, read: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        if self.rank() > 0 {
            return self.wait_for(|| {
                let mut mail = lock(&self.mail);
                mail.inputs.pop_front().map(Ok).or(mail.stopped.map(|reason| Err(Error::from(reason))))
            });
        }
        let bytes = read()?;
        for rank in 1..self.size() {
            self.post(rank, &Letter::Input, &bytes);
        }
        Ok(bytes)
    }

    /// Ends the exchange, whatever has happened. Each rank takes letters until none can be sent any more.
    #[cfg(feature = "mpi")]
    pub(crate) fn leave(&self) {
        let wait = |farewells: usize| self.wait_for(|| (self.farewells.load(Relaxed) >= farewells).then_some(()));
        if self.rank() > 0 {
            self.post(0, &Letter::Farewell, &[]);
            return wait(1);
        }
        for rank in 1..self.size() {
            self.post(rank, &Letter::Stop(0), &[]);
        }
        wait(self.size() - 1);
        for rank in 1..self.size() {
            self.post(rank, &Letter::Farewell, &[]);
        }
    }
}

impl Bell for Cluster {
    fn has_rung(&self) -> bool {
        if std::thread::current().id() == self.main_thread {
            let now = Instant::now();
            if lock(&self.mail).next_look.is_none_or(|moment| now >= moment) {
                lock(&self.mail).next_look = Some(now + LOOK_EVERY);
                self.look();
            }
        }
        self.has_rung.load(Relaxed)
    }
}

/// The sleep after one that has brought nothing.
pub(super) fn longer(nap: Duration) -> Duration {
    NAPS.1.min(nap + nap / 4)
}

fn text_of(content: &mut Content) -> Option<&mut Vec<u8>> {
    if let Content::Track(_, Message::Echo(echo)) = content { Some(&mut echo.account.text) } else { None }
}
