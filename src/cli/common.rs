//! The options of every verb.

use std::fmt::Display;
use std::path::PathBuf;
use std::time::Duration;

use super::{report, values};
use crate::strategy::Settings;
use crate::{Error, Result};

pub(super) const METHOD: &str = "Method options (they change the time, never the answer)";

#[derive(clap::Args, Default)]
pub(super) struct Common {
    /// Write the result to FILE, atomically
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Stop after this much wall-clock time
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(super) timeout: Option<Duration>,
    /// Stay within this much memory, or stop; for example 500M or 2G [default: what the system allows]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    pub(super) max_memory: Option<u64>,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<usize>,
    /// Read a CNF even if its header's numbers are wrong
    #[arg(long)]
    pub(super) ignore_header: bool,
    /// Print statistics on standard error
    #[arg(long)]
    pub(super) stats: bool,
    /// Show no progress and no warnings
    #[arg(short, long)]
    pub(super) quiet: bool,
}

impl Common {
    pub(super) fn settings(&self) -> Settings {
        Settings { threads: self.threads, ..Settings::default() }
    }

    pub(super) fn warn(&self, warning: impl Display) {
        if !self.quiet {
            report::say(format_args!("warning: {warning}"));
        }
    }
}

/// Refuses the first of these options that was given.
pub(super) fn refuse(options: &[(&str, bool)], why: &str) -> Result<()> {
    options
        .iter()
        .find(|(_, given)| *given)
        .map_or(Ok(()), |(option, _)| Err(Error::Invalid(format!("{option} {why}"))))
}
