//! Where results go: a stream, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, TryLockError};
use std::time::{Duration, Instant};

use super::pipe::WholeLines;
use super::{descriptor, ranks};
use crate::file::{Draft, Place, STDOUT};
use crate::search::lock;
use crate::search::session::{Session, Spool};
use crate::{Error, Result};

/// A write that has not ended after this long waits for its reader.
const LONGEST_WRITE: Duration = Duration::from_millis(20);

pub(super) enum Output {
    Direct(Direct),
    /// A listing that a long run's session takes care of.
    Session(Arc<Session>),
}

pub(super) struct Direct(Arc<Mutex<Target>>);

struct Target {
    name: String,
    writer: Box<dyn Write + Send>,
    /// A regular file is written beside its place, and moved there by `commit`.
    draft: Option<Draft>,
    is_terminal: bool,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Empty,
    Begun,
    Closed,
}

impl Output {
    /// `None` and `-` mean standard output.
    pub(super) fn open(path: Option<&Path>) -> Result<Self> {
        let target = match path.filter(|path| *path != Path::new("-")) {
            _ if ranks::is_silent() => Target::new(String::new(), io::sink()),
            None => Target::stdout("standard output".into()),
            Some(path) => Target::create(path).map_err(|error| Error::io(path.display(), error))?,
        };
        Ok(Self::Direct(Direct(Arc::new(Mutex::new(target)))))
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self, Self::Direct(direct) if lock(&direct.0).is_terminal)
    }

    /// Another way to the same standard output.
    pub(super) fn share(&self) -> Self {
        match self {
            Self::Direct(direct) => Self::Direct(Direct(Arc::clone(&direct.0))),
            Self::Session(session) => Self::Session(Arc::clone(session)),
        }
    }

    pub(super) fn handle(&self) -> OutputHandle {
        let Self::Direct(direct) = self else { return OutputHandle::default() };
        OutputHandle { target: Some(Arc::clone(&direct.0)), is_file: lock(&direct.0).draft.is_some() }
    }

    pub(super) fn write(&mut self, text: &[u8]) -> Result<()> {
        match self {
            Self::Direct(direct) => lock(&direct.0).write(text),
            Self::Session(session) => session.write(text),
        }
    }

    /// Puts the file in its place.
    pub(super) fn commit(self) -> Result<()> {
        self.close(true)
    }

    /// Like `commit`, for a listing that may not be `complete`.
    pub(super) fn close(self, complete: bool) -> Result<()> {
        match self {
            Self::Direct(direct) => lock(&direct.0).close(complete),
            Self::Session(session) => session.finish_listing(complete),
        }
    }

    /// Writes a whole result.
    pub(super) fn finish(mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.write(text.as_ref())?;
        self.commit()
    }

    /// Writes a whole answer, or the text for a run that was stopped before it had one.
    pub(super) fn finish_or(self, answer: Result<String>, unknown: &str) -> Result<()> {
        match answer {
            Err(error @ Error::Stopped(_)) if !unknown.is_empty() => self.finish(unknown).and(Err(error)),
            answer => self.finish(answer?),
        }
    }
}

impl Spool for Output {
    fn append(&mut self, text: &[u8]) -> Result<()> {
        self.write(text)
    }

    fn commit(self: Box<Self>) -> Result<()> {
        Output::commit(*self)
    }
}

/// An output that is dropped unfinished leaves no draft, even though the watching thread has a handle on it.
impl Drop for Direct {
    fn drop(&mut self) {
        lock(&self.0).draft = None;
    }
}

impl Target {
    fn new(name: String, writer: impl Write + Send + 'static) -> Self {
        Self { name, writer: Box::new(writer), draft: None, is_terminal: false, state: State::Empty }
    }

    fn stdout(name: String) -> Self {
        Self { is_terminal: io::stdout().is_terminal(), ..Self::new(name, WholeLines::new(io::stdout())) }
    }

    fn create(path: &Path) -> io::Result<Self> {
        let name = path.display().to_string();
        let stream = match Place::of(path)? {
            Place::File(target) => {
                let draft = Draft::new(&target)?;
                let writer = draft.file.try_clone()?;
                return Ok(Self { draft: Some(draft), ..Self::new(name, writer) });
            }
            Place::Descriptor(STDOUT) => return Ok(Self::stdout(name)),
            Place::Descriptor(number) => descriptor::inherited(number)?,
            Place::Other => File::options().append(true).open(path)?,
        };
        Ok(Self { is_terminal: stream.is_terminal(), ..Self::new(name, WholeLines::new(stream)) })
    }

    /// After a failure the draft may end within a line, so it is given up.
    fn write(&mut self, text: &[u8]) -> Result<()> {
        if !text.is_empty() {
            self.state = State::Begun;
        }
        self.writer.write_all(text).and_then(|()| self.writer.flush()).map_err(|error| {
            self.draft = None;
            Error::io(&self.name, error)
        })
    }

    /// A stopped run does not wait for the disk.
    fn close(&mut self, complete: bool) -> Result<()> {
        self.state = State::Closed;
        let Some(draft) = self.draft.take() else { return Ok(()) };
        let committed = if complete { draft.commit() } else { draft.commit_at_once() };
        committed.map_err(|error| Error::io(&self.name, error))
    }
}

/// Lets the watching thread close an output as it ends the process.
#[derive(Default)]
pub(super) struct OutputHandle {
    target: Option<Arc<Mutex<Target>>>,
    is_file: bool,
}

/// What ends the output of a stopped run.
#[derive(Default)]
pub(super) struct LastWords {
    pub(super) text: String,
    /// Whether they would be untrue after a solution has been printed.
    pub(super) only_if_silent: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parting {
    /// Not while a file is being written, nor once the output is whole: the run is then about to end by itself.
    UnlessWriting,
    AtOnce,
}

impl OutputHandle {
    /// Adds the last words, and lets nothing more be written. A file is put in its place only if it `keeps` what it has.
    /// False if it is too early for that.
    pub(super) fn part(&self, last_words: &LastWords, keeps: bool, parting: Parting) -> bool {
        let Some(shared) = &self.target else { return true };
        let started = Instant::now();
        let mut target = loop {
            match shared.try_lock() {
                Ok(target) => break target,
                Err(TryLockError::Poisoned(poisoned)) => break poisoned.into_inner(),
                Err(TryLockError::WouldBlock) if started.elapsed() < LONGEST_WRITE => std::thread::yield_now(),
                Err(TryLockError::WouldBlock) => return !self.is_file || parting == Parting::AtOnce,
            }
        };
        if target.state == State::Closed {
            return parting == Parting::AtOnce;
        }
        if keeps || !self.is_file {
            if target.state == State::Empty || !last_words.only_if_silent {
                let _ = target.write(last_words.text.as_bytes());
            }
            if target.state == State::Begun {
                let _ = target.close(false);
            }
        }
        std::mem::forget(target);
        true
    }
}
