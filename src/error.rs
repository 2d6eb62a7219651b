//! The errors that the library returns.

use std::fmt;
use std::io;

use num_bigint::BigUint;

/// The library's result type.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file's content is malformed, or uses something that ternsat does not implement.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// A file could not be read or written.
    #[error("{file}: {source}")]
    Io {
        /// The file's name.
        file: String,
        /// What the system reported.
        source: io::Error,
    },
    /// An argument or option is out of range, or cannot apply.
    #[error("{0}")]
    Invalid(String),
    /// The input or the answer is past one of the documented size limits.
    #[error("{0}")]
    TooLarge(String),
    /// An answer failed ternsat's own check, and was withheld. This is a bug in ternsat.
    #[error("internal fault: {0}")]
    Internal(String),
    /// A limit or an interrupt ended the search early.
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

impl Error {
    pub(crate) fn io(file: impl fmt::Display, source: io::Error) -> Self {
        Self::Io { file: file.to_string(), source }
    }
}

/// A fault in a file, with its place. Displays as `file:line: cause`, or in an expression as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}:{line}{}: {cause}", .spot.as_ref().map(|spot| format!(":{}", spot.column)).unwrap_or_default())]
#[non_exhaustive]
pub struct ParseError {
    /// The file's name.
    pub file: String,
    /// The line, counted from 1.
    pub line: u64,
    /// What is wrong there.
    pub cause: String,
    /// What the user can do about it.
    pub help: Option<String>,
    pub(crate) spot: Option<Box<Spot>>,
}

/// A place within a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    /// In characters, counted from 1.
    column: usize,
    /// The text up to the place and from it on, cut short and safe to print.
    pub(crate) before: String,
    pub(crate) after: String,
}

impl ParseError {
    pub(crate) fn new(file: &str, line: u64, cause: impl Into<String>) -> Self {
        Self { file: file.to_owned(), line, cause: cause.into(), help: None, spot: None }
    }

    /// Points at the place between these two parts of the line.
    pub(crate) fn between(mut self, before: &str, after: &str) -> Self {
        /// With so many characters on either side, the line fits a terminal.
        const SHOWN: usize = 36;
        let printable = |symbol: char| if symbol.is_control() { ' ' } else { symbol };
        let dots = |is_cut: bool| if is_cut { "..." } else { "" };
        let length = before.chars().count();
        let last: String = before.chars().skip(length.saturating_sub(SHOWN)).map(printable).collect();
        let first: String = after.chars().take(SHOWN).map(printable).collect();
        self.spot = Some(Box::new(Spot {
            column: length + 1,
            before: format!("{}{last}", dots(length > SHOWN)),
            after: format!("{first}{}", dots(after.chars().nth(SHOWN).is_some())),
        }));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}

/// A search that ended before it had covered the whole space.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("stopped by {reason}")]
#[non_exhaustive]
pub struct Stopped {
    /// What ended it.
    pub reason: StopReason,
    /// The problem has at least this many solutions.
    pub lower_bound: BigUint,
}

impl From<StopReason> for Error {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(Stopped { reason, lower_bound: BigUint::ZERO })
    }
}

/// What ended a search early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// [`Monitor::interrupt`](crate::Monitor::interrupt) was called.
    Interrupt,
    /// The time ran out.
    Timeout,
    /// The search needed more memory than it was allowed.
    Memory,
    /// There are more results than were asked for.
    Limit,
    /// Local search gave up.
    Flips,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Interrupt => "an interrupt",
            Self::Timeout => "the time limit",
            Self::Memory => "the memory limit",
            Self::Limit => "the solution limit",
            Self::Flips => "the flip limit of local search",
        })
    }
}
