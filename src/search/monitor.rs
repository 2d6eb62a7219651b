//! The handle through which another thread watches or interrupts a search.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::lock;
use crate::cube::cancel;
use crate::error::{Result, StopReason};

/// The whole search, in the fixed-point unit that threads add their progress in.
pub(super) const WHOLE: f64 = (1u64 << 60) as f64;

/// Watches a search from another thread, and can interrupt it. Clones refer to the same monitor.
///
/// ```
/// use ternsat::{Cnf, Monitor, Options};
///
/// let monitor = Monitor::new();
/// ternsat::count(&Cnf::from_clauses([[1, 2]])?, &Options::new().monitor(&monitor))?;
/// assert_eq!(monitor.fraction_done(), 1.0);
/// assert!(monitor.stats().get("engine").is_some());
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    interrupted: Arc<AtomicBool>,
    done: Arc<AtomicU64>,
    activity: Arc<Mutex<Option<String>>>,
    stats: Arc<Mutex<Stats>>,
}

impl Monitor {
    /// A monitor that has seen no search yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the searches that use this monitor, now and later.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }

    /// An estimate, from 0 to 1, of how much of its space the latest search has covered.
    pub fn fraction_done(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / WHOLE).min(1.0)
    }

    /// The statistics of the latest search that has ended.
    pub fn stats(&self) -> Stats {
        lock(&self.stats).clone()
    }

    /// Runs set algebra so that `interrupt` ends it. It serves the Python package, and is no part of the interface.
    #[doc(hidden)]
    pub fn __guard<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        let monitor = self.clone();
        let result = cancel::when(move || monitor.is_interrupted(), work);
        if self.is_interrupted() { Err(StopReason::Interrupt.into()) } else { Ok(result) }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// The flag that `interrupt` sets, for a signal handler.
    pub(crate) fn interrupt_flag(&self) -> &Arc<AtomicBool> {
        &self.interrupted
    }

    pub(crate) fn set_done(&self, fraction: f64) {
        self.done.store((fraction * WHOLE) as u64, Relaxed);
    }

    pub(crate) fn raise_done(&self, fraction: f64) {
        self.done.fetch_max((fraction * WHOLE) as u64, Relaxed);
    }

    /// Says in a few words what the search is doing.
    pub(crate) fn set_activity(&self, activity: Option<String>) {
        *lock(&self.activity) = activity;
    }

    #[cfg(feature = "cli")]
    pub(crate) fn activity(&self) -> Option<String> {
        lock(&self.activity).clone()
    }

    pub(crate) fn publish(&self, stats: Stats) {
        *lock(&self.stats) = stats;
    }
}

/// Named facts about a search, such as `engine` and `steps`. Displays as `name: value` lines.
///
/// Which facts there are depends on the engine.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    facts: Vec<(&'static str, String)>,
    counts: Vec<(&'static str, u64)>,
}

impl Stats {
    /// The value of one fact.
    pub fn get(&self, name: &str) -> Option<String> {
        self.entries().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    fn entries(&self) -> impl Iterator<Item = (&'static str, String)> + '_ {
        self.facts.iter().cloned().chain(self.counts.iter().map(|&(name, count)| (name, count.to_string())))
    }

    /// Sets a fact, in place of any earlier value.
    pub(crate) fn add(&mut self, name: &'static str, value: impl fmt::Display) {
        *entry(&mut self.facts, name) = value.to_string();
    }

    /// Adds to a count.
    pub(crate) fn count(&mut self, name: &'static str, count: u64) {
        *entry(&mut self.counts, name) += count;
    }

    /// Takes over the other's facts, and adds its counts.
    pub(crate) fn merge(&mut self, other: &Self) {
        other.facts.iter().for_each(|(name, value)| self.add(name, value));
        self.add_counts(other);
    }

    pub(crate) fn add_counts(&mut self, other: &Self) {
        other.counts.iter().for_each(|&(name, count)| self.count(name, count));
    }
}

fn entry<'a, T: Default>(entries: &'a mut Vec<(&'static str, T)>, name: &'static str) -> &'a mut T {
    let place = entries.iter().position(|(known, _)| *known == name).unwrap_or(entries.len());
    if place == entries.len() {
        entries.push((name, T::default()));
    }
    &mut entries[place].1
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries().try_for_each(|(name, value)| writeln!(f, "{name}: {value}"))
    }
}
