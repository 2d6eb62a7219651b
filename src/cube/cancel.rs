//! Lets another thread cut this thread's set algebra short. What it has computed by then is wrong, and must be dropped.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// `None` if the flag has been set.
pub(crate) fn unless<T>(flag: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> Option<T> {
    let outer = FLAG.replace(Some(Arc::clone(flag)));
    let result = work();
    FLAG.set(outer);
    (!flag.load(Relaxed)).then_some(result)
}

pub(super) fn is_cancelled() -> bool {
    FLAG.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Relaxed)))
}
