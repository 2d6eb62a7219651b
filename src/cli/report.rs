//! Messages on standard error, and the exit status that goes with each.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use num_bigint::BigUint;
use unicode_width::UnicodeWidthStr;

use crate::{Error, ParseError};

pub(super) const STOPPED: u8 = 3;

/// Prints a line. Unlike `eprintln!`, it does not panic if standard error is closed.
pub(super) fn say(line: impl Display) {
    if !super::ranks::is_silent() {
        let _ = writeln!(io::stderr(), "{line}");
    }
}

/// Explains the error, and returns the exit status.
pub(super) fn failure(error: &Error) -> u8 {
    match error {
        // Whoever reads the output has seen enough.
        Error::Io { source, .. } if source.kind() == ErrorKind::BrokenPipe => return 0,
        Error::Stopped(stopped) if stopped.lower_bound == BigUint::ZERO => say(stopped),
        Error::Stopped(stopped) => {
            say(format_args!("{stopped}; there are at least {} solutions", brief(&stopped.lower_bound)))
        }
        Error::Parse(parse) => say(format_args!("error: {}", explained(parse))),
        _ => say(format_args!("error: {error}")),
    }
    match error {
        Error::Stopped(_) => STOPPED,
        Error::Invalid(_) => 2,
        _ => 1,
    }
}

/// The fault, then its line with a caret under the place, and the help, as far as it has those.
pub(super) fn explained(fault: &ParseError) -> String {
    let mut text = fault.to_string();
    if let Some(spot) = &fault.spot {
        let line = format!("{}{}", spot.before, spot.after);
        if !line.trim().is_empty() {
            text += &format!("\n  {}\n  {}^", line.trim_end(), " ".repeat(spot.before.width()));
        }
    }
    if let Some(help) = &fault.help {
        text += &format!("\n  help: {help}");
    }
    text
}

/// A lower bound that fits on a few lines.
fn brief(bound: &BigUint) -> String {
    if bound.bits() > 1000 { format!("2^{}", bound.bits() - 1) } else { bound.to_string() }
}
