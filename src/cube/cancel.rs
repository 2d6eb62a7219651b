//! Lets a caller cut this thread's set algebra short. What it has computed by then is wrong, and must be dropped.

use std::cell::{Cell, RefCell};

/// The caller is asked once in this many times, since a step may take less time than asking does.
const STEPS_PER_QUESTION: u32 = 64;

thread_local! {
    static IS_DUE: RefCell<Option<Box<dyn Fn() -> bool>>> = const { RefCell::new(None) };
    /// Steps until the next question. It stays 0 once the answer has been yes.
    static COUNTDOWN: Cell<u32> = const { Cell::new(0) };
}

/// Cuts the work short once `is_due` says so, which it must then go on saying.
pub(crate) fn when<T>(is_due: impl Fn() -> bool + 'static, work: impl FnOnce() -> T) -> T {
    let outer = IS_DUE.replace(Some(Box::new(is_due)));
    let result = work();
    IS_DUE.set(outer);
    result
}

pub(crate) fn is_cancelled() -> bool {
    if let Some(left) = COUNTDOWN.get().checked_sub(1) {
        COUNTDOWN.set(left);
        return false;
    }
    let is_due = IS_DUE.with_borrow(|is_due| is_due.as_ref().is_some_and(|is_due| is_due()));
    COUNTDOWN.set(if is_due { 0 } else { STEPS_PER_QUESTION });
    is_due
}
