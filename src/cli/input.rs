//! What the user names as input: a file, which its content tells apart, or a problem.

use std::path::{Path, PathBuf};

use super::common::Common;
use super::files::open;
use super::problem::{Kind, Problems, Rules};
use crate::format::pla::{Pla, read_pla};
use crate::format::{Scanner, first_content, is_flatzinc, read_cube_list, read_flatzinc};
use crate::problems::Problem;
use crate::strategy::Job;
use crate::{Cnf, DimacsReader, Encoding, Result};

#[derive(clap::Args)]
pub(super) struct Input {
    /// A DIMACS CNF or FlatZinc file (plain, gzip, xz or bzip2), - for standard input, or one of these problems:
    ///   queens N, bishops MxN, knight MxN, sudoku FILE, color GRAPH, hamilton GRAPH, euler GRAPH,
    ///   dominating-set GRAPH, independent-set GRAPH, node-basis GRAPH,
    ///   pigeons N, all-interval N, latin N, round-robin N, cover FILE
    #[arg(verbatim_doc_comment)]
    input: PathBuf,
    /// The problem's size or file
    #[arg(value_name = "SIZE|FILE")]
    argument: Option<PathBuf>,
    #[command(flatten)]
    rules: Rules,
}

#[expect(clippy::large_enum_variant, reason = "there is only ever one")]
pub(super) enum Loaded {
    Cnf(Cnf),
    Problems(Problems),
}

impl Input {
    /// Whether it is a problem by name. A file may still turn out to hold one.
    pub(super) fn is_named(&self) -> bool {
        self.argument.is_some()
    }

    /// Reads the input. A problem gets the model that suits the encoding.
    pub(super) fn load(&self, common: &Common, encoding: Encoding) -> Result<Loaded> {
        let kind = Kind::of(&self.input, self.argument.is_some())?;
        self.rules.validate(kind)?;
        let Some((kind, argument)) = kind.zip(self.argument.as_ref()) else {
            return load(&self.input, common);
        };
        let mut problems = self.rules.problems(kind, argument, common)?;
        problems.list.iter_mut().for_each(|problem| problem.suit(encoding));
        Ok(Loaded::Problems(problems))
    }
}

pub(super) fn load(path: &Path, common: &Common) -> Result<Loaded> {
    let mut text = open(path)?;
    if !is_flatzinc(&mut text) {
        return read_cnf(&mut text, common).map(Loaded::Cnf);
    }
    let program = read_flatzinc(&mut text)?;
    if program.outputs.is_empty() {
        common.warn(format_args!("{}: no variable is an output, so all solutions count as one", text.name()));
    }
    Ok(Loaded::Problems(Problems { list: vec![Problem::FlatZinc(program)], one_line: false }))
}

fn read_cnf(text: &mut Scanner<'_>, common: &Common) -> Result<Cnf> {
    DimacsReader::new().ignore_header(common.ignore_header).scan(text)
}

/// What `set` and `minimize` take.
pub(super) enum Function {
    Pla(Pla),
    /// A list of cubes, or a CNF's solutions; `None` for a list without cubes, whose width is unknown.
    Set(Option<crate::CubeSet>),
}

/// Tells a PLA, a CNF and a list of cubes apart by their first character.
pub(super) fn read_function(text: &mut Scanner<'_>, common: &Common, job: Job<'_>) -> Result<Function> {
    Ok(match first_content(text) {
        Some(b'.') => Function::Pla(read_pla(text, common.ignore_header)?),
        Some(b'c' | b'C' | b'p' | b'P') => Function::Set(Some(job.solutions(&read_cnf(text, common)?)?)),
        _ => Function::Set(read_cube_list(text)?),
    })
}
