//! The options of every verb.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{files, report, values};
use crate::file::Place;
use crate::format::Scanner;
use crate::format::hints::{self, FirstRow, Hints, InputFormat};
use crate::strategy::Settings;
use crate::{Error, ParseError, Result};

pub(super) const METHOD: &str = "Method options (they change the time, never the answer)";
pub(super) const INPUT: &str = "Input options";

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
    /// Print statistics on standard error
    #[arg(long)]
    pub(super) stats: bool,
    /// Show no progress and no warnings
    #[arg(short, long)]
    pub(super) quiet: bool,
    /// Take a file as complete, even if its header's numbers are wrong or its end looks cut off
    #[arg(long, help_heading = INPUT)]
    pub(super) ignore_header: bool,
    /// The format of a file that holds a formula, if its content leaves a doubt
    #[arg(long, value_enum, value_name = "FORMAT", help_heading = INPUT)]
    pub(super) input_format: Option<InputFormat>,
    /// What the first row of a graph's or a cover's table is, if its content leaves a doubt
    #[arg(long, value_enum, value_name = "ROW", help_heading = INPUT)]
    pub(super) first_row: Option<FirstRow>,
    /// The code page of a file that is not Unicode; for example windows-1251 [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = hints::code_page, help_heading = INPUT)]
    pub(super) code_page: Option<&'static encoding_rs::Encoding>,
    /// The output to take of a PLA, truth table or circuit that has several: its number from 1, or its name
    #[arg(long, value_name = "OUTPUT", help_heading = INPUT)]
    pub(super) pla_output: Option<String>,
}

impl Common {
    pub(super) fn settings(&self) -> Settings {
        Settings { threads: self.threads, ..Settings::default() }
    }

    /// Refuses an option's file if `-o` names it too, since one would replace the other.
    pub(super) fn refuse_as_output(&self, option: &str, path: Option<&Path>) -> Result<()> {
        let [own, other] =
            [self.output.as_deref(), path].map(|path| Place::file(path.filter(|path| *path != Path::new("-"))?).ok());
        refuse(&[(option, own.is_some() && own == other)], "names the same file as -o")
    }

    /// Opens a file, with what the options say about it.
    pub(super) fn open(&self, path: &Path) -> Result<Scanner<'static>> {
        let mut text = files::open(path)?;
        let Self { ignore_header, input_format: format, first_row, code_page, .. } = *self;
        text.hints = Hints { ignore_header, format, first_row, code_page, output: self.pla_output.clone() };
        Ok(text)
    }

    /// Warns of a reader's doubts, each with what settles it.
    pub(super) fn warn_of(&self, doubts: impl IntoIterator<Item = ParseError>) {
        for doubt in doubts {
            self.warn(report::explained(&doubt));
        }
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
