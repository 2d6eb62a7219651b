//! The subtasks that wait for a worker.
//!
//! A worker counts as busy from its arrival until it asks for more. The search is over when
//! nothing waits and nobody is busy, since only a busy worker can add a subtask.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::{Subtask, lock};

#[derive(Default)]
struct State {
    waiting: VecDeque<Subtask>,
    busy: usize,
    idle: usize,
    closed: bool,
}

#[derive(Default)]
pub(super) struct Pool {
    state: Mutex<State>,
    changed: Condvar,
    /// Whether more workers are idle than subtasks wait. Read without the lock.
    hungry: AtomicBool,
}

impl Pool {
    fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    fn note_hunger(&self, state: &State) {
        self.hungry.store(state.idle > state.waiting.len(), Relaxed);
    }

    /// Counts one more busy worker. When the returned seat is dropped the pool closes for all,
    /// since a worker leaves only if the search is over, has been stopped, or has panicked.
    pub(super) fn join(&self) -> Seat<'_> {
        self.lock().busy += 1;
        Seat(self)
    }

    pub(super) fn is_hungry(&self) -> bool {
        self.hungry.load(Relaxed)
    }

    /// Takes what nobody has asked for.
    pub(super) fn leftovers(&self) -> VecDeque<Subtask> {
        std::mem::take(&mut self.lock().waiting)
    }

    pub(super) fn give(&self, subtasks: impl IntoIterator<Item = Subtask>) {
        let mut state = self.lock();
        state.waiting.extend(subtasks);
        self.note_hunger(&state);
        self.changed.notify_all();
    }
}

/// A worker's membership of the pool.
pub(super) struct Seat<'a>(&'a Pool);

impl Seat<'_> {
    /// Leaves without closing the pool, for a worker that never came.
    pub(super) fn give_up(self) {
        self.0.lock().busy -= 1;
        std::mem::forget(self);
    }

    /// Sleeps until there are subtasks, and takes up to `most`. Returns none when the search is over.
    pub(super) fn request(&self, most: usize) -> VecDeque<Subtask> {
        let pool = self.0;
        let mut state = pool.lock();
        debug_assert!(state.busy > 0, "a worker asks that was not busy");
        state.busy -= 1;
        state.idle += 1;
        pool.note_hunger(&state);
        let may_come = |state: &mut State| state.waiting.is_empty() && state.busy > 0 && !state.closed;
        state = pool.changed.wait_while(state, may_come).unwrap_or_else(PoisonError::into_inner);
        state.idle -= 1;
        state.busy += 1;
        let count = if state.closed { 0 } else { most.min(state.waiting.len()) };
        let taken = state.waiting.drain(..count).collect();
        pool.note_hunger(&state);
        taken
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.0.lock().closed = true;
        self.0.changed.notify_all();
    }
}
