//! The limits of one search. The first reason to stop is the one reported, and it is never taken back.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::session::Session;
use super::{Monitor, memory};
use crate::error::StopReason;

/// Asking the system for the memory in use costs some microseconds, so it is done this rarely.
const MEMORY_CHECK_MILLIS: u64 = 5;

pub(crate) struct Limits {
    pub(crate) monitor: Monitor,
    /// Through which the run's searches go, if it has a checkpoint or several ranks.
    pub(crate) session: Option<Arc<Session>>,
    started: Instant,
    timeout: Option<Duration>,
    pub(crate) max_memory: Option<u64>,
    /// When memory is next looked at, in milliseconds from the start.
    next_memory_check: AtomicU64,
    stopped: OnceLock<StopReason>,
}

impl Limits {
    /// Starts the clock.
    pub(crate) fn new(monitor: Monitor, timeout: Option<Duration>, max_memory: Option<u64>) -> Self {
        let (started, next_memory_check) = (Instant::now(), AtomicU64::new(0));
        Self { monitor, session: None, started, timeout, max_memory, next_memory_check, stopped: OnceLock::new() }
    }

    pub(crate) fn in_session(self, session: Option<Arc<Session>>) -> Self {
        Self { session, ..self }
    }

    /// Like `branch`, for a part that may take this long at most.
    pub(crate) fn branch_for(&self, length: Duration) -> Self {
        let end = self.started.elapsed() + length;
        Self { timeout: Some(self.timeout.map_or(end, |timeout| timeout.min(end))), ..self.branch() }
    }

    /// The same limits, for a part of the work that can be stopped on its own, and that each rank does for itself.
    pub(crate) fn branch(&self) -> Self {
        Self { started: self.started, ..Self::new(self.monitor.clone(), self.timeout, self.max_memory) }
    }

    /// Stops the search, and returns the reason that stands.
    pub(crate) fn stop(&self, reason: StopReason) -> StopReason {
        *self.stopped.get_or_init(|| reason)
    }

    /// Why the search has been stopped, if it has. Cheap enough for every solution.
    #[inline]
    pub(crate) fn stopped(&self) -> Option<StopReason> {
        self.stopped.get().copied()
    }

    /// Looks at the interrupt flag, the clock and the memory.
    pub(crate) fn check(&self) -> Result<(), StopReason> {
        if self.monitor.is_interrupted() {
            self.stop(StopReason::Interrupt);
        }
        if self.timeout.is_some() || self.max_memory.is_some() {
            let elapsed = self.started.elapsed();
            if self.timeout.is_some_and(|timeout| elapsed >= timeout) {
                self.stop(StopReason::Timeout);
            }
            let now = elapsed.as_millis() as u64;
            if now >= self.next_memory_check.load(Relaxed) {
                self.next_memory_check.store(now + MEMORY_CHECK_MILLIS, Relaxed);
                if self.room() == Some(0) {
                    self.stop(StopReason::Memory);
                }
            }
        }
        self.stopped().map_or(Ok(()), Err)
    }

    /// The bytes that are left under the memory limit, if there is one.
    pub(crate) fn room(&self) -> Option<u64> {
        self.max_memory.map(|limit| limit.saturating_sub(memory::resident()))
    }
}
