//! A listing as an iterator. The search runs on a thread of its own, and waits whenever it is far enough ahead.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};

use super::Options;
use crate::error::{Error, Result, StopReason};
use crate::search::Budget;
use crate::strategy::Job;

/// Enough that the two threads seldom wake each other, and few enough that wide results take little memory.
const MAX_WAITING: usize = 256;

/// The results of a listing, found as they are asked for. Dropping it ends the search.
///
/// If the search fails or is stopped, the last item is the error, so a part of the results cannot pass for all of them.
/// A [timeout](Options::timeout) counts from the making of the iterator.
#[must_use = "the search ends when this is dropped"]
pub struct Iter<T> {
    /// `None` once the search has ended.
    search: Option<(Receiver<T>, JoinHandle<Result<()>>)>,
    failure: Option<Error>,
    budget: Budget,
}

pub(super) type Visit<'a, T> = dyn FnMut(&T) -> ControlFlow<()> + Send + 'a;

impl<T: Clone + Send + 'static> Iter<T> {
    pub(super) fn start(
        options: &Options,
        list: impl FnOnce(Job<'_>, &mut Visit<'_, T>) -> Result<()> + Send + 'static,
    ) -> Self {
        let budget = options.start();
        let (sender, results) = mpsc::sync_channel(MAX_WAITING);
        let worker = thread::Builder::new().spawn({
            let (settings, budget) = (options.settings.clone(), budget.clone());
            move || {
                list(Job::new(&settings, &budget), &mut |result| match sender.send(result.clone()) {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(_) => ControlFlow::Break(()),
                })
            }
        });
        match worker {
            Ok(worker) => Self { search: Some((results, worker)), failure: None, budget },
            Err(error) => Self { search: None, failure: Some(Error::io("a new thread", error)), budget },
        }
    }
}

impl<T> Iterator for Iter<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if let Some(result) = self.search.as_ref().and_then(|(results, _)| results.recv().ok()) {
            return Some(Ok(result));
        }
        if let Some((_, worker)) = self.search.take() {
            self.failure = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).err();
        }
        self.failure.take().map(Err)
    }
}

impl<T> FusedIterator for Iter<T> {}

impl<T> Drop for Iter<T> {
    fn drop(&mut self) {
        if let Some((results, worker)) = self.search.take() {
            self.budget.stop(StopReason::Interrupt);
            // The search may be waiting for room.
            drop(results);
            let _ = worker.join();
        }
    }
}

impl<T> fmt::Debug for Iter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("has_ended", &self.search.is_none()).finish()
    }
}
