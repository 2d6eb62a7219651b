//! Where an input comes from: a file, or expressions on the command line. Operands keep the order they were typed in.

use std::io;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command, FromArgMatches};

use super::common::Common;
use crate::format::Scanner;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// `-` is standard input.
    File(&'a Path),
    /// They are joined by "and".
    Expressions(&'a [String]),
}

impl<'a> From<&'a PathBuf> for Source<'a> {
    fn from(path: &'a PathBuf) -> Self {
        Self::File(path)
    }
}

impl Source<'_> {
    /// What the options say about files does not bear on an expression.
    pub(super) fn open(self, common: &Common) -> Result<Scanner<'static>> {
        match self {
            Self::File(path) => common.open(path).map_err(suggesting_an_expression),
            Self::Expressions(parts) => Ok(Scanner::of_expressions(parts)),
        }
    }

    /// The path or the expression, as it was typed.
    pub(super) fn typed(self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Expressions(parts) => parts.join("; "),
        }
    }
}

fn suggesting_an_expression(error: Error) -> Error {
    match error {
        Error::Io { file, source } if source.kind() == io::ErrorKind::NotFound && file.contains(['&', '|', '^']) => {
            Error::io(file, io::Error::new(source.kind(), "there is no such file; pass an expression with -e"))
        }
        _ => error,
    }
}

#[derive(clap::Args)]
struct Typed {
    /// Files in any format that holds a Boolean function; - for standard input
    #[arg(value_name = "FILE", required_unless_present = "expressions")]
    files: Vec<PathBuf>,
    /// A Boolean expression in place of a file; for example '(a & b) | !c'
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    expressions: Vec<String>,
}

/// One or more `FILE` and `-e` operands. A verb can reword them with `mut_arg` on `files` and `expressions`.
pub(super) struct Sources {
    typed: Typed,
    /// For each operand in turn, whether it is a file.
    are_files: Vec<bool>,
}

impl Sources {
    /// Each `-e` is an operand of its own.
    pub(super) fn each(&self) -> Vec<Source<'_>> {
        let mut files = self.typed.files.iter().map(Source::from);
        let mut expressions = self.typed.expressions.chunks(1).map(Source::Expressions);
        self.are_files.iter().filter_map(|&is_file| if is_file { files.next() } else { expressions.next() }).collect()
    }

    pub(super) fn files(&self) -> &[PathBuf] {
        &self.typed.files
    }
}

impl FromArgMatches for Sources {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places =
            |id: &str, is_file: bool| matches.indices_of(id).into_iter().flatten().map(move |at| (at, is_file));
        let operands: std::collections::BTreeMap<usize, bool> =
            places("files", true).chain(places("expressions", false)).collect();
        Ok(Self { typed: Typed::from_arg_matches(matches)?, are_files: operands.into_values().collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl clap::Args for Sources {
    fn augment_args(command: Command) -> Command {
        Typed::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Typed::augment_args_for_update(command)
    }
}
