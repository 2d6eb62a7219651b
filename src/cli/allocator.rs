//! The command's allocator: the system's, but one that never passes a ceiling on memory, and never aborts.
//!
//! Engines ask the budget before they allocate, and stop in good order. This is for all that does not ask, such as the
//! readers. A thread that may not have its memory calls the watching thread, which ends the process, and waits.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread::{self, Thread};
use std::time::Duration;

use super::report::STOPPED;
use crate::search::memory;

/// After a measurement a thread may allocate this fraction of the room before it measures again, and at least this much.
const CREDIT_DIVISOR: u64 = 8;
const MIN_CREDIT: usize = 64 << 10;
/// Its credit while no ceiling is known.
const BLIND_CREDIT: usize = 1 << 20;
/// How long a thread waits for the watching thread, before it ends the process without tidying up.
const PATIENCE: Duration = Duration::from_secs(2);

/// The most bytes that may be resident.
static CEILING: AtomicU64 = AtomicU64::new(u64::MAX);
static IS_EXHAUSTED: AtomicBool = AtomicBool::new(false);
static WATCHER: OnceLock<Thread> = OnceLock::new();

thread_local! {
    /// The bytes that this thread may allocate before memory is measured.
    static CREDIT: Cell<usize> = const { Cell::new(0) };
    static IS_WATCHER: Cell<bool> = const { Cell::new(false) };
}

/// The global allocator of the `ternsat` binary. It is not part of the library's interface.
pub struct Allocator;

// SAFETY: every block comes from `System` and goes back to it, with the caller's layouts. Nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract, which is the same for `System`.
        granted(layout.size(), || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // On average, a vector that doubles uses half of its new room. The watching thread sees to the rest.
        // SAFETY: as above.
        granted(size.saturating_sub(layout.size()) / 2, || unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline(always)]
fn granted(bytes: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    match CREDIT.get().checked_sub(bytes) {
        Some(left) => CREDIT.set(left),
        None => measure(bytes),
    }
    let block = allocate();
    if block.is_null() { give_up() } else { block }
}

#[cold]
fn measure(bytes: usize) {
    let ceiling = CEILING.load(Relaxed);
    if ceiling == u64::MAX || IS_WATCHER.get() {
        return CREDIT.set(BLIND_CREDIT);
    }
    // Measuring allocates too.
    CREDIT.set(usize::MAX);
    let Some(room) = ceiling.checked_sub(memory::usage().resident.saturating_add(bytes as u64)) else { give_up() };
    CREDIT.set(usize::try_from(room / CREDIT_DIVISOR).unwrap_or(usize::MAX).max(MIN_CREDIT));
}

#[cold]
fn give_up() -> ! {
    if let Some(watcher) = WATCHER.get().filter(|_| !IS_WATCHER.get()) {
        IS_EXHAUSTED.store(true, Relaxed);
        watcher.unpark();
        thread::sleep(PATIENCE);
    }
    let _ = std::io::stderr().write_all(b"stopped by the memory limit\n");
    std::process::exit(STOPPED.into())
}

pub(super) fn set_ceiling(bytes: u64) {
    CEILING.store(bytes, Relaxed);
}

/// Names the thread that is woken when memory has run out.
pub(super) fn set_watcher(watcher: Thread) {
    WATCHER.get_or_init(|| watcher);
}

/// Frees this thread from the ceiling, so that it can still end the process.
pub(super) fn become_watcher() {
    IS_WATCHER.set(true);
}

/// Whether a thread has been refused memory.
pub(super) fn is_exhausted() -> bool {
    IS_EXHAUSTED.load(Relaxed)
}
