//! Runs work on a thread of its own, while the caller waits without the GIL and looks out for signals and the clock.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::task::Poll;
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use ternsat::{Amo, Encoding, Engine, Error, Monitor, Options, ParseError, StopReason};

/// How often a waiting caller looks for signals.
pub(crate) const TICK: Duration = Duration::from_millis(20);

const ENGINES: [(&str, Engine); 8] = [
    ("auto", Engine::Auto),
    ("isc", Engine::Isc),
    ("dif", Engine::Dif),
    ("two-phase", Engine::TwoPhase),
    ("cdcl", Engine::Cdcl),
    ("components", Engine::Components),
    ("diagram", Engine::Diagram),
    ("walk", Engine::Walk),
];
const ENCODINGS: [(&str, Encoding); 8] = [
    ("auto", Encoding::Auto),
    ("direct", Encoding::Direct),
    ("support", Encoding::Support),
    ("maximal", Encoding::Maximal),
    ("maximal-support", Encoding::MaximalSupport),
    ("maximal-support-relaxed", Encoding::MaximalSupportRelaxed),
    ("order", Encoding::Order),
    ("log", Encoding::Log),
];
const AMOS: [(&str, Amo); 6] = [
    ("auto", Amo::Auto),
    ("pairwise", Amo::Pairwise),
    ("sequential", Amo::Sequential),
    ("commander", Amo::Commander),
    ("product", Amo::Product),
    ("bimander", Amo::Bimander),
];

/// The settings of one call. Its clock starts when it is made.
#[pyclass(frozen)]
#[derive(Default)]
pub(crate) struct Search {
    options: Options,
    deadline: Option<Instant>,
}

fn named<T: Copy>(what: &str, name: &str, known: &[(&str, T)]) -> PyResult<T> {
    known.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or_else(|| {
        let names: Vec<&str> = known.iter().map(|entry| entry.0).collect();
        PyValueError::new_err(format!("there is no {what} {name:?}; choose from {}", names.join(", ")))
    })
}

#[pymethods]
impl Search {
    #[new]
    #[pyo3(signature = (*, timeout=None, max_memory=None, threads=None, seed=0, engine="auto", encoding="auto", amo="auto"))]
    fn new(
        timeout: Option<f64>,
        max_memory: Option<u64>,
        threads: Option<usize>,
        seed: u64,
        engine: &str,
        encoding: &str,
        amo: &str,
    ) -> PyResult<Self> {
        if timeout.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
            return Err(PyValueError::new_err("the timeout must be a number of seconds that is not negative"));
        }
        let timeout = timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let options = Options::new()
            .engine(named("engine", engine, &ENGINES)?)
            .encoding(named("encoding", encoding, &ENCODINGS)?);
        let options = options.amo(named("at-most-one encoding", amo, &AMOS)?).seed(seed);
        let options = max_memory.into_iter().fold(options, Options::max_memory);
        Ok(Self {
            options: timeout.into_iter().fold(threads.into_iter().fold(options, Options::threads), Options::timeout),
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
        })
    }

    /// The same settings and clock, with an engine that can find an optimum.
    fn for_optimum(&self) -> Self {
        Self { options: self.options.clone().engine(Engine::Auto), deadline: self.deadline }
    }

    /// The same settings, for work whose answer is waited for after the time is up.
    fn patient(&self) -> Self {
        Self { options: self.options.clone(), deadline: None }
    }

    /// The same settings and clock, with these assumptions.
    pub(crate) fn assuming(&self, literals: Vec<i32>) -> Self {
        Self { options: self.options.clone().assume(literals), deadline: self.deadline }
    }
}

/// Work that is under way, and sends its results. It is interrupted when this is dropped.
pub(crate) struct Job<T> {
    monitor: Monitor,
    results: Receiver<ternsat::Result<T>>,
    deadline: Option<Instant>,
}

impl Search {
    /// The work waits whenever `room` results have not been taken. It should end once `send` returns false.
    pub(crate) fn start<T: Send + 'static>(
        &self,
        room: usize,
        work: impl FnOnce(&Options, &Monitor, &(dyn Fn(T) -> bool + Sync)) -> ternsat::Result<()> + Send + 'static,
    ) -> PyResult<Job<T>> {
        let (monitor, (sender, results)) = (Monitor::new(), mpsc::sync_channel(room));
        let (options, own) = (self.options.clone().monitor(&monitor), monitor.clone());
        thread::Builder::new().spawn(move || {
            let work = std::panic::AssertUnwindSafe(|| work(&options, &own, &|result| sender.send(Ok(result)).is_ok()));
            // The end of the results must never be taken for the end of the search.
            let ended = std::panic::catch_unwind(work)
                .unwrap_or_else(|_| Err(Error::Internal("the search has panicked".into())));
            let _ = ended.map_err(|error| sender.send(Err(error)));
        })?;
        Ok(Job { monitor, results, deadline: self.deadline })
    }

    /// The work's one result.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> ternsat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let mut job =
            self.start(1, |options, monitor, send| monitor.__guard(|| work(options))?.map(|result| _ = send(result)))?;
        job.next(py)?.ok_or_else(|| PyRuntimeError::new_err("the search has ended without a result"))
    }
}

impl<T: Send> Job<T> {
    /// Raises what a signal's handler does, or that the time is up.
    pub(crate) fn check(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.monitor.interrupt();
            return Err(exception(StopReason::Timeout.into()));
        }
        Ok(())
    }

    /// `None` once the work has ended.
    pub(crate) fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        loop {
            if let Poll::Ready(result) = self.poll(py)? {
                return Ok(result);
            }
        }
    }

    /// Like `next`, but it waits for one tick at most.
    pub(crate) fn poll(&mut self, py: Python<'_>) -> PyResult<Poll<Option<T>>> {
        let results = &mut self.results;
        match results.try_recv().or_else(|_| py.detach(move || results.recv_timeout(TICK))) {
            Ok(result) => result.map(|result| Poll::Ready(Some(result))).map_err(exception),
            Err(RecvTimeoutError::Disconnected) => Ok(Poll::Ready(None)),
            Err(RecvTimeoutError::Timeout) => self.check(py).map(|()| Poll::Pending),
        }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.monitor.interrupt();
    }
}

pub(crate) fn exception(error: Error) -> PyErr {
    match error {
        Error::Io { file, source } => match source.raw_os_error() {
            Some(code) => {
                PyOSError::new_err((code, source.to_string().split(" (os error").next().map(String::from), file))
            }
            None => PyValueError::new_err(format!("{file}: {source}")),
        },
        Error::Stopped(ref stop) if stop.reason == StopReason::Timeout => PyTimeoutError::new_err(error.to_string()),
        Error::Stopped(ref stop) if stop.reason == StopReason::Memory => PyMemoryError::new_err(error.to_string()),
        Error::Parse(fault) => PyValueError::new_err(explained(&fault)),
        Error::Invalid(_) | Error::TooLarge(_) => PyValueError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

/// A fault or a doubt in a file, with what settles it.
pub(crate) fn explained(fault: &ParseError) -> String {
    match &fault.help {
        Some(help) if help.contains(" --") => format!("{fault}; {help} (ternsat.File takes such options)"),
        Some(help) => format!("{fault}; {help}"),
        None => fault.to_string(),
    }
}
