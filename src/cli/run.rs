//! What surrounds every verb: signals, limits, the progress bar and statistics.
//!
//! A search looks at its limits itself and ends in good order. Reading and set algebra do not, so
//! a watching thread ends the process if a limit is passed while one of them is under way.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::args::Common;
use super::output::Output;
use super::report;
use crate::search::{Limits, memory};
use crate::{Monitor, Options, Result};

/// How often the watching thread looks.
const TICK: Duration = Duration::from_millis(10);
/// A shorter search shows no progress bar.
const BAR_DELAY: Duration = Duration::from_millis(400);
const BAR_STEPS: f64 = 10_000.0;

#[derive(Default)]
struct Watched {
    verb: Verb,
    /// Whether the answer goes to a file, which a run without one must not touch.
    to_file: bool,
    phase: Phase,
    /// Whether a progress bar is wanted during the search.
    show_bar: bool,
    bar: Option<ProgressBar>,
    /// Unfinished files and scratch folders, to be removed if the process is ended.
    drafts: Vec<PathBuf>,
}

/// How a verb differs from the others.
#[derive(Clone, Copy)]
pub(super) struct Verb {
    /// Whether it prints during the search, where a bar on the same terminal would get in the way.
    pub(super) streams: bool,
    /// Whether its search can tell how far it has come.
    pub(super) has_progress: bool,
    /// What it prints, and its exit status, when it is stopped before it has an answer.
    pub(super) unknown: &'static str,
    pub(super) stopped_status: u8,
}

impl Default for Verb {
    fn default() -> Self {
        Self { streams: false, has_progress: false, unknown: "", stopped_status: report::STOPPED }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    /// Nothing has been printed, and nothing looks at the limits.
    #[default]
    Working,
    Searching,
    /// The answer is known, and is printed whatever the limits say.
    Printing,
}

pub(super) struct Run {
    options: Options,
    monitor: Monitor,
    started: Instant,
    stats: bool,
    watched: Arc<Mutex<Watched>>,
}

fn lock(watched: &Mutex<Watched>) -> MutexGuard<'_, Watched> {
    watched.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Run {
    /// Checks the options, opens the output and starts the clock.
    pub(super) fn start(common: &Common, options: Options, verb: Verb) -> Result<(Self, Output)> {
        options.validate()?;
        let monitor = Monitor::new();
        let options = options.monitor(&monitor);
        for signal in [SIGINT, SIGTERM] {
            // Without a handler the signal keeps its default effect, which is no reason to give up.
            let _ = signal_hook::flag::register(signal, Arc::clone(monitor.interrupt_flag()));
        }
        let shares_terminal = verb.streams && common.output.is_none() && io::stdout().is_terminal();
        let show_bar = verb.has_progress
            && !super::long::is_silent()
            && !common.quiet
            && !shares_terminal
            && io::stderr().is_terminal();
        let watched =
            Arc::new(Mutex::new(Watched { verb, to_file: common.output.is_some(), show_bar, ..Watched::default() }));
        let (limits, shared) = (options.start_limits(), Arc::clone(&watched));
        // If no thread can be started, the search still looks at its own limits.
        let _ = thread::Builder::new().spawn(move || watch(&limits, &shared));
        let run = Self { options, monitor, started: Instant::now(), stats: common.stats, watched };
        run.open_output(common.output.as_deref()).map(|output| (run, output))
    }

    pub(super) fn open_output(&self, path: Option<&Path>) -> Result<Output> {
        Output::open(path).inspect(|output| lock(&self.watched).drafts.extend(output.draft_path()))
    }

    pub(super) fn remove_if_ended(&self, scratch: &Path) {
        lock(&self.watched).drafts.push(scratch.to_owned());
    }

    /// Says how to end if the run is stopped, once the kind of input is known.
    pub(super) fn when_stopped(&self, unknown: &'static str, status: u8) {
        let verb = &mut lock(&self.watched).verb;
        (verb.unknown, verb.stopped_status) = (unknown, status);
    }

    pub(super) fn set_session(&mut self, session: Arc<crate::search::session::Session>) {
        self.options.session = Some(session);
    }

    /// The answer has been given in full, so a checkpoint is no longer needed.
    pub(super) fn succeed(&self) -> Result<()> {
        self.options.session.as_ref().map_or(Ok(()), |session| session.finish())
    }

    /// The options, with the time that is left.
    pub(super) fn options(&self) -> Options {
        let timeout = self.options.timeout.map(|timeout| timeout.saturating_sub(self.started.elapsed()));
        Options { timeout, ..self.options.clone() }
    }

    /// Runs a search whose result is the answer.
    pub(super) fn search<T>(&self, search: impl FnOnce(&Options) -> T) -> T {
        self.search_has_begun();
        let result = search(&self.options());
        self.answer_is_known();
        result
    }

    /// From now on the work looks at the limits itself.
    pub(super) fn search_has_begun(&self) {
        lock(&self.watched).phase = Phase::Searching;
    }

    pub(super) fn answer_is_known(&self) {
        let mut watched = lock(&self.watched);
        watched.phase = Phase::Printing;
        if let Some(bar) = watched.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        let searched = lock(&self.watched).phase == Phase::Printing;
        self.answer_is_known();
        if self.stats && searched {
            let (seconds, megabytes) = (self.started.elapsed().as_secs_f64(), memory::peak() as f64 / 1e6);
            report::say(format_args!("{}time: {seconds:.3} s\npeak memory: {megabytes:.1} MB", self.monitor.stats()));
        }
    }
}

fn watch(limits: &Limits, watched: &Mutex<Watched>) {
    /// How long a signal waits for a process that is stuck, as on a full pipe.
    const PATIENCE: Duration = Duration::from_secs(3);
    let started = Instant::now();
    let mut signalled = None;
    loop {
        thread::sleep(TICK);
        let mut watched = lock(watched);
        if limits.monitor.is_interrupted() {
            signalled.get_or_insert_with(Instant::now);
        }
        let stuck = signalled.is_some_and(|since| since.elapsed() > PATIENCE);
        if let Err(reason) = limits.check()
            && (watched.phase == Phase::Working || stuck)
        {
            watched.bar.iter().for_each(ProgressBar::finish_and_clear);
            watched.drafts.iter().for_each(|draft| drop(fs::remove_file(draft).or_else(|_| fs::remove_dir_all(draft))));
            report::failure(&reason.into());
            if !stuck && !watched.to_file {
                let _ = Output::open(None).and_then(|output| output.finish(watched.verb.unknown));
            }
            process::exit(watched.verb.stopped_status.into());
        }
        if watched.phase == Phase::Searching && watched.show_bar && started.elapsed() > BAR_DELAY {
            let done = limits.monitor.fraction_done();
            let bar = watched.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{wide_bar} {msg} of the space, {elapsed}");
                let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(BAR_STEPS as u64).with_style(style).with_elapsed(started.elapsed())
            });
            bar.set_position((done * BAR_STEPS) as u64);
            bar.set_message(format!("{:.2}%", done * 100.0));
        }
    }
}
