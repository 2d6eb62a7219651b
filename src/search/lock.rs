//! Taking a lock that another thread may have panicked with.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic ends the run by itself, so a poisoned lock is taken like any other.
#[inline]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
