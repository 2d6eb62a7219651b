//! The thread that makes the limits hold in every phase, and draws the progress bar.
//!
//! A search looks at its budget itself, and ends in good order. Reading, set algebra and a pass over a huge formula do
//! not, or not soon enough. Then this thread ends the process, with the last words that the verb has left for that.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

use indicatif::{ProgressBar, ProgressStyle};

use super::output::{LastWords, OutputHandle, Parting};
use super::{allocator, report};
use crate::search::session::Session;
use crate::search::system::Allowed;
use crate::search::{Budget, lock, memory};
use crate::{StopReason, file};

/// How often the thread looks: usually, and at most, when little memory is left.
const TICK: Duration = Duration::from_millis(10);
const SHORTEST_TICK: Duration = Duration::from_micros(500);
/// No thread touches new memory faster than this, in bytes a second.
const FASTEST_GROWTH: f64 = 8e9;
/// A run is stopped at `--max-memory`, and may pass that by this fraction while it ends.
const OVERSHOOT_DIVISOR: u64 = 20;
/// How long a search has for ending in good order, and how long if it has a checkpoint to save or other processes to tell.
const GRACE: Duration = Duration::from_millis(140);
const LONG_GRACE: Duration = Duration::from_secs(10);
/// The system takes back about this many bytes a second from a process that ends. That time comes off the grace, down
/// to this much.
const RELEASE_RATE: f64 = 7e9;
const LEAST_GRACE: Duration = Duration::from_millis(30);
/// Address space that is given back when the process is ended, since there may be no other by then.
const RESERVE_BYTES: usize = 1 << 20;
/// A shorter search shows no progress bar.
const BAR_DELAY: Duration = Duration::from_millis(400);
const BAR_STEPS: f64 = 10_000.0;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Phase {
    /// There is no part of an answer that a stop would keep.
    #[default]
    Working,
    Searching,
    /// Other processes do the work, and must be ended before this one is.
    Supervising,
    /// The answer is known, and is printed whatever the clock says.
    Printing,
}

#[derive(Default)]
pub(super) struct Watched {
    pub(super) phase: Phase,
    /// What ends the output, and the exit status, if the run is stopped now.
    pub(super) last_words: LastWords,
    /// What goes with them on standard error.
    pub(super) last_remark: Option<String>,
    pub(super) stopped_status: u8,
    pub(super) output: OutputHandle,
    /// Folders to be removed if the process is ended.
    pub(super) scratch: Vec<PathBuf>,
    pub(super) session: std::sync::Weak<Session>,
    pub(super) wants_stats: bool,
    /// If a progress bar is wanted during the search, what it shows a share of.
    pub(super) bar_subject: Option<&'static str>,
    /// Whether a progress line would be seen and wanted, and what it says of an optimisation in place of a bar.
    pub(super) may_draw: bool,
    pub(super) standing: Option<String>,
    pub(super) bar: Option<ProgressBar>,
}

pub(super) struct Watch {
    pub(super) budget: Budget,
    watched: Mutex<Watched>,
}

impl Watch {
    pub(super) fn start(budget: Budget, watched: Watched) -> Arc<Self> {
        let watch = Arc::new(Self { budget, watched: Mutex::new(watched) });
        let own = Arc::clone(&watch);
        // If no thread can be started, the search still looks at its own budget.
        if let Ok(watcher) = thread::Builder::new().spawn(move || own.keep()) {
            allocator::set_watcher(watcher.thread().clone());
        }
        watch
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Watched> {
        lock(&self.watched)
    }

    /// The most that may be resident by the user's limit.
    pub(super) fn own_ceiling(&self) -> u64 {
        self.budget.max_memory.map_or(u64::MAX, |bytes| bytes.saturating_add(bytes / OVERSHOOT_DIVISOR))
    }

    /// The exit status of a stopped run. Running out of the system's memory is never the user's own choice.
    pub(super) fn status(&self, reason: StopReason, usual: u8) -> u8 {
        if self.is_out_of_system_memory(reason) { report::STOPPED } else { usual }
    }

    fn is_out_of_system_memory(&self, reason: StopReason) -> bool {
        reason == StopReason::Memory && self.budget.max_memory.is_none()
    }

    pub(super) fn say_stats(&self) {
        let (seconds, megabytes) = (self.budget.elapsed().as_secs_f64(), memory::peak() as f64 / 1e6);
        report::say(format_args!(
            "{}time: {seconds:.3} s\npeak memory: {megabytes:.1} MB",
            self.budget.monitor.stats()
        ));
    }

    fn keep(&self) {
        allocator::become_watcher();
        let mut reserve = std::hint::black_box(Vec::<u8>::with_capacity(RESERVE_BYTES));
        let mut room = self.own_ceiling();
        let mut stopped_at = None;
        loop {
            let safe = Duration::from_secs_f64((room as f64 / FASTEST_GROWTH).min(TICK.as_secs_f64()));
            thread::park_timeout(safe.max(SHORTEST_TICK));
            if allocator::is_exhausted() {
                room = 0;
            } else {
                let ceiling = self.own_ceiling().min(Allowed::now().resident.hard);
                allocator::set_ceiling(ceiling);
                room = ceiling.saturating_sub(memory::usage().resident);
            }
            let mut watched = self.lock();
            if room == 0 {
                reserve.shrink_to_fit();
                self.end(&watched, self.budget.stop(StopReason::Memory), Parting::AtOnce);
            }
            if let Err(reason) = self.budget.check() {
                let waited = stopped_at.get_or_insert_with(Instant::now).elapsed();
                if self.is_overdue(&watched, reason, waited) {
                    self.end(&watched, reason, Parting::UnlessWriting);
                }
            }
            let has_progress = watched.bar_subject.is_some() || watched.standing.is_some();
            if watched.phase == Phase::Searching && has_progress && self.budget.elapsed() > BAR_DELAY {
                self.draw_bar(&mut watched);
            }
        }
    }

    fn is_overdue(&self, watched: &Watched, reason: StopReason, waited: Duration) -> bool {
        let has_unsaved_work = watched.session.upgrade().is_some_and(|session| session.has_unsaved_work());
        let release = Duration::from_secs_f64(memory::usage().resident as f64 / RELEASE_RATE);
        let is_late =
            waited > if has_unsaved_work { LONG_GRACE } else { GRACE.saturating_sub(release).max(LEAST_GRACE) };
        let is_signalled = self.budget.monitor.is_interrupted();
        // The solution limit and a closed pipe are no hurry, and neither is a reader who takes a known answer slowly.
        let is_urgent = is_signalled || matches!(reason, StopReason::Timeout | StopReason::Memory);
        match watched.phase {
            Phase::Working => is_urgent,
            Phase::Searching => is_urgent && is_late,
            Phase::Supervising => is_urgent && waited > LONG_GRACE,
            Phase::Printing => is_signalled && is_late,
        }
    }

    /// Ends the process, unless the output says that it must not be yet.
    fn end(&self, watched: &Watched, reason: StopReason, parting: Parting) {
        let last_words = if watched.phase == Phase::Printing { &LastWords::default() } else { &watched.last_words };
        if !watched.output.part(last_words, watched.phase == Phase::Searching, parting) {
            return;
        }
        if let Some(bar) = &watched.bar {
            bar.finish_and_clear();
        }
        file::remove_drafts();
        for folder in &watched.scratch {
            let _ = fs::remove_dir_all(folder);
        }
        if watched.wants_stats {
            self.say_stats();
        }
        if let Some(remark) = &watched.last_remark {
            report::say(format_args!("{remark}"));
        }
        report::failure(&reason.into());
        process::exit(self.status(reason, watched.stopped_status).into());
    }

    fn draw_bar(&self, watched: &mut Watched) {
        let (done, subject) = (self.budget.monitor.fraction_done(), watched.bar_subject.unwrap_or_default());
        let bar = watched.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(if subject.is_empty() {
                "{msg}, {elapsed}"
            } else {
                "{wide_bar} {msg}, {elapsed}"
            });
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(BAR_STEPS as u64).with_style(style).with_elapsed(self.budget.elapsed())
        });
        let activity = self.budget.monitor.activity().map(|activity| activity + ", ").unwrap_or_default();
        let share = || format!("{activity}{:.2}% of {subject}", done * 100.0);
        bar.set_message(watched.standing.clone().unwrap_or_else(share));
        bar.set_position((done * BAR_STEPS) as u64);
    }
}
