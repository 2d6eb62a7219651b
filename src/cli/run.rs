//! What surrounds every verb: the budget, signals, the watching thread and statistics.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use super::common::Common;
use super::output::{LastWords, Output};
use super::watch::{Phase, Watch, Watched};
use super::{allocator, ranks, report, signals};
use crate::search::Budget;
use crate::search::session::Session;
use crate::strategy::{Job, Settings};
use crate::{Monitor, Result, StopReason};

/// How a verb differs from the others.
pub(super) struct Verb {
    /// Whether it prints during the search, where a bar on the same terminal would get in the way.
    pub(super) streams: bool,
    /// If its search can tell how far it has come, what that is a share of.
    pub(super) progress: Option<&'static str>,
    /// What it prints, and its exit status, when it is stopped before it has an answer.
    pub(super) unknown: String,
    pub(super) stopped_status: u8,
    /// Whether it leaves that text out once it has printed something.
    pub(super) is_unknown_only_if_silent: bool,
}

impl Default for Verb {
    fn default() -> Self {
        Self {
            streams: false,
            progress: None,
            unknown: String::new(),
            stopped_status: report::STOPPED,
            is_unknown_only_if_silent: false,
        }
    }
}

pub(super) struct Run {
    settings: Settings,
    session: Option<Arc<Session>>,
    watch: Arc<Watch>,
}

impl Run {
    /// Checks the settings, opens the output and starts the clock.
    pub(super) fn start(common: &Common, settings: Settings, verb: Verb) -> Result<(Self, Output)> {
        settings.validate()?;
        let monitor = Monitor::new();
        signals::stop_on_request(&monitor);
        let watched = Watched {
            last_words: LastWords { text: verb.unknown, only_if_silent: verb.is_unknown_only_if_silent },
            stopped_status: verb.stopped_status,
            wants_stats: common.stats,
            ..Watched::default()
        };
        let watch = Watch::start(Budget::new(monitor, common.timeout, common.max_memory), watched);
        let run = Self { settings, session: None, watch };
        let output = Output::open(common.output.as_deref())?;
        let shares_terminal = verb.streams && output.is_terminal();
        let has_terminal = !ranks::is_silent() && !shares_terminal && io::stderr().is_terminal();
        run.watch.lock().may_draw = !common.quiet && has_terminal;
        run.watch.lock().bar_subject = verb.progress.filter(|_| !common.quiet && has_terminal);
        run.watch.lock().output = output.handle();
        allocator::set_ceiling(run.watch.own_ceiling());
        Ok((run, output))
    }

    pub(super) fn remove_if_ended(&self, scratch: &Path) {
        self.watch.lock().scratch.push(scratch.to_owned());
    }

    /// Says how to end if the run is stopped, once the kind of input is known.
    pub(super) fn when_stopped(&self, unknown: String, status: u8) {
        let mut watched = self.watch.lock();
        watched.last_words.text = unknown;
        watched.stopped_status = status;
    }

    /// Says what to print if the run is stopped and does not get to that itself.
    pub(super) fn leave_last_words(&self, text: String) {
        self.watch.lock().last_words = LastWords { text, only_if_silent: false };
    }

    /// Says what to add to the last words on standard error.
    pub(super) fn leave_last_remark(&self, remark: Option<String>) {
        self.watch.lock().last_remark = remark;
    }

    pub(super) fn stopped_status(&self, reason: StopReason) -> u8 {
        let usual = self.watch.lock().stopped_status;
        self.watch.status(reason, usual)
    }

    pub(super) fn set_session(&mut self, session: Arc<Session>) {
        self.watch.lock().session = Arc::downgrade(&session);
        self.session = Some(session);
    }

    /// The answer has been given in full, so a checkpoint is no longer needed.
    pub(super) fn succeed(&self) -> Result<()> {
        self.session.as_ref().map_or(Ok(()), |session| session.finish())
    }

    pub(super) fn job(&self) -> Job<'_> {
        Job { settings: &self.settings, budget: &self.watch.budget, session: self.session.as_deref() }
    }

    /// Sets the assumptions, once the input has told what their names mean.
    pub(super) fn assume(&mut self, literals: Vec<i32>) {
        self.settings.assumptions = literals;
    }

    /// Says what the progress is a share of from now on, or that it is no longer to be shown.
    pub(super) fn show_progress_in(&self, subject: Option<&'static str>) {
        let mut watched = self.watch.lock();
        watched.bar_subject = watched.bar_subject.and(subject);
        if let Some(bar) = watched.bar.take_if(|_| subject.is_none()) {
            bar.finish_and_clear();
        }
    }

    /// Makes the progress line say how an optimisation stands.
    pub(super) fn show_standing(&self, text: String) {
        let mut watched = self.watch.lock();
        watched.standing = watched.may_draw.then_some(text);
    }

    /// Tells the search how many cubes are wanted. The listing still applies that limit itself.
    pub(super) fn expect_at_most(&mut self, cubes: Option<u64>) {
        self.settings.limit = cubes;
    }

    /// Runs a search whose result is the answer.
    pub(super) fn search<T>(&self, search: impl FnOnce(Job<'_>) -> T) -> T {
        self.search_has_begun();
        let result = search(self.job());
        self.answer_is_known();
        result
    }

    /// From now on the work looks at the budget itself.
    pub(super) fn search_has_begun(&self) {
        self.watch.lock().phase = Phase::Searching;
    }

    pub(super) fn supervision_has_begun(&self) {
        self.watch.lock().phase = Phase::Supervising;
    }

    pub(super) fn answer_is_known(&self) {
        let mut watched = self.watch.lock();
        watched.phase = Phase::Printing;
        if let Some(bar) = watched.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        let watched = self.watch.lock();
        let has_ended = watched.phase == Phase::Printing || self.watch.budget.stopped().is_some();
        let has_stats = watched.wants_stats && has_ended;
        drop(watched);
        self.answer_is_known();
        if has_stats {
            self.watch.say_stats();
        }
    }
}
