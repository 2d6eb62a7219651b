//! What is wrong or doubtful at a place in an expression. A place is a byte's offset until it is shown.

use crate::error::ParseError;
use crate::format::Scanner;

pub(super) struct Fault {
    pub(super) at: usize,
    pub(super) cause: String,
    pub(super) help: Option<&'static str>,
    pub(super) nature: Nature,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nature {
    /// Something that no expression has, so the text may be something else altogether.
    Foreign,
    /// The parts of an expression, in an order that makes no sense.
    Misplaced,
    /// More text could mend it.
    Unfinished,
}

impl Fault {
    pub(super) fn new(nature: Nature, at: usize, cause: impl Into<String>) -> Self {
        Self { at, cause: cause.into(), help: None, nature }
    }

    pub(super) fn help(self, help: &'static str) -> Self {
        Self { help: Some(help), ..self }
    }

    /// The `source` begins on this line of the file.
    pub(super) fn placed(self, source: &str, first_line: u64, text: &Scanner<'_>) -> ParseError {
        let (before, after) = source.split_at(self.at);
        let mut error = text.error_at(first_line + before.matches('\n').count() as u64, self.cause);
        error.help = self.help.map(String::from);
        let before = before.rsplit('\n').next().unwrap_or_default();
        error.between(before, after.split(['\n', '\0']).next().unwrap_or_default())
    }
}
