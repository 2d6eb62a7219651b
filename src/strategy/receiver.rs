//! Where results go once they are in the user's terms: cubes, or solutions of a model.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::Job;
use crate::error::StopReason;
use crate::search::{Budget, lock};

/// One thread's receiver. It follows the rules of [`Sink`](crate::search::Sink).
pub(crate) trait Receiver<T> {
    fn accept(&mut self, item: &T);

    fn flush(&mut self, _idle: bool) {}
}

/// Makes a receiver for each thread.
pub(crate) type Receivers<'a, T> = dyn Fn() -> Box<dyn Receiver<T> + 'a> + Sync + 'a;

/// Takes the results of all threads to one closure, a call at a time.
pub(crate) struct Visitor<'a, F> {
    /// The closure and how many more results the limit allows; `None` once it wants no more.
    state: Mutex<Option<(F, u64)>>,
    budget: &'a Budget,
}

impl<'a, F> Visitor<'a, F> {
    pub(crate) fn new(visit: F, job: Job<'a>) -> Self {
        Self { state: Mutex::new(Some((visit, job.settings.limit.unwrap_or(u64::MAX)))), budget: job.budget }
    }
}

impl<T, F: FnMut(&T) -> ControlFlow<()>> Receiver<T> for &Visitor<'_, F> {
    fn accept(&mut self, item: &T) {
        let mut state = lock(&self.state);
        let reason = match &mut *state {
            None => return,
            Some((_, 0)) => StopReason::Limit,
            Some((visit, left)) => {
                *left -= 1;
                if visit(item).is_continue() {
                    return;
                }
                StopReason::Interrupt
            }
        };
        *state = None;
        self.budget.stop(reason);
    }
}
