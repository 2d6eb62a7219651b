//! The time and memory that one run may take. The first reason to stop is the one reported, and it is never taken back.
//!
//! Memory is what the whole process holds. It is bounded by the user's limit, if there is one, and always by what the
//! system allows.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::Monitor;
use super::memory::{self, Usage};
use super::system::Allowed;
use crate::cube::cancel;
use crate::error::StopReason;

/// Measuring the memory in use costs some microseconds, so it is done this rarely.
const MEASURE_EVERY_MILLIS: u64 = 5;
/// Asking what the system allows costs a tenth of a millisecond. A run without a limit of its own does not ask until it
/// has lasted this long, or wants this many bytes at once.
const SHORT_RUN_MILLIS: u64 = 20;
const SMALL_REQUEST: u64 = 64 << 20;

/// Clones are the same budget.
#[derive(Clone)]
pub(crate) struct Budget {
    pub(crate) monitor: Monitor,
    pub(crate) max_memory: Option<u64>,
    started: Instant,
    timeout: Option<Duration>,
    state: Arc<State>,
    /// That of the budget which this one is a part of.
    whole: Option<Arc<State>>,
}

struct State {
    stopped: OnceLock<StopReason>,
    /// When memory is next measured, in milliseconds from the start.
    next_measure: AtomicU64,
    /// The room at the last measurement.
    room: AtomicU64,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Monitor::new(), None, None)
    }
}

impl Budget {
    /// Starts the clock.
    pub(crate) fn new(monitor: Monitor, timeout: Option<Duration>, max_memory: Option<u64>) -> Self {
        let state = State {
            stopped: OnceLock::new(),
            next_measure: AtomicU64::new(if max_memory.is_some() { 0 } else { SHORT_RUN_MILLIS }),
            room: AtomicU64::new(u64::MAX),
        };
        Self { monitor, max_memory, started: Instant::now(), timeout, state: Arc::new(state), whole: None }
    }

    /// For a part of the work that can be stopped without stopping the run.
    pub(crate) fn part(&self) -> Self {
        let part = Self::new(self.monitor.clone(), self.timeout, self.max_memory);
        Self { started: self.started, whole: Some(Arc::clone(&self.state)), ..part }
    }

    /// Like `part`, for one that may take this long at most.
    pub(crate) fn part_of_length(&self, length: Duration) -> Self {
        let end = self.elapsed().saturating_add(length);
        Self { timeout: Some(self.timeout.map_or(end, |timeout| timeout.min(end))), ..self.part() }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub(crate) fn has_timeout(&self) -> bool {
        self.timeout.is_some()
    }

    /// Whether this share of the time limit has passed.
    pub(crate) fn has_used(&self, share: f64) -> bool {
        self.timeout.is_some_and(|timeout| self.elapsed() >= timeout.mul_f64(share))
    }

    /// Runs set algebra, which knows no budget, so that it ends with this one.
    pub(crate) fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T, StopReason> {
        let budget = self.clone();
        let result = cancel::when(move || budget.check().is_err(), work);
        self.stopped().map_or(Ok(result), Err)
    }

    /// Stops the run, and returns the reason that stands.
    pub(crate) fn stop(&self, reason: StopReason) -> StopReason {
        *self.state.stopped.get_or_init(|| reason)
    }

    /// Why the run has been stopped, if it has. Cheap enough for every solution.
    #[inline]
    pub(crate) fn stopped(&self) -> Option<StopReason> {
        self.state.stopped.get().copied()
    }

    /// Looks at the interrupt flag, the clock and the memory.
    pub(crate) fn check(&self) -> Result<(), StopReason> {
        if let Some(&reason) = self.whole.as_ref().and_then(|whole| whole.stopped.get()) {
            self.stop(reason);
        }
        if self.monitor.is_interrupted() {
            self.stop(StopReason::Interrupt);
        }
        let elapsed = self.elapsed();
        if self.timeout.is_some_and(|timeout| elapsed >= timeout) {
            self.stop(StopReason::Timeout);
        }
        let now = elapsed.as_millis() as u64;
        if now >= self.state.next_measure.load(Relaxed) {
            self.state.next_measure.store(now + MEASURE_EVERY_MILLIS, Relaxed);
            if self.room() == 0 {
                self.stop(StopReason::Memory);
            }
        }
        self.stopped().map_or(Ok(()), Err)
    }

    /// Measures the bytes that the process may still take.
    pub(crate) fn room(&self) -> u64 {
        let Usage { resident, mapped } = memory::usage();
        let allowed = Allowed::now();
        let most = self.max_memory.unwrap_or(u64::MAX).min(allowed.resident.soft);
        let room = most.saturating_sub(resident).min(allowed.mapped.soft.saturating_sub(mapped));
        self.state.room.store(room, Relaxed);
        room
    }

    /// The room when it was last measured; `u64::MAX` if the run has been too short for that.
    pub(crate) fn recent_room(&self) -> u64 {
        self.state.room.load(Relaxed)
    }

    /// Whether something that the run can do without fits.
    pub(crate) fn has_room_for(&self, bytes: usize) -> bool {
        self.max_memory.is_none() && (bytes as u64) < SMALL_REQUEST.min(self.recent_room())
            || bytes as u64 <= self.room()
    }

    /// Like `check`, before something that the run needs is allocated. It stops the run if that does not fit.
    pub(crate) fn ask_for(&self, bytes: usize) -> Result<(), StopReason> {
        if !self.has_room_for(bytes) {
            self.stop(StopReason::Memory);
        }
        self.check()
    }
}
