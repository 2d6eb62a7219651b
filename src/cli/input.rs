//! What the user names as input: a file, which its content tells apart, or a problem.

use std::io;
use std::path::{Path, PathBuf};

use super::args::Common;
use super::problem::{Kind, Problems, Rules};
use super::report;
use crate::format::pla::{Pla, read_pla};
use crate::format::{Scanner, first_content, is_flatzinc, read_cube_list, read_flatzinc, source};
use crate::problems::Problem;
use crate::{Cnf, DimacsReader, Encoding, Error, Options, Result};

/// The input travels to the other ranks in one message.
const MAX_SHARED_BYTES: u64 = 1 << 30;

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
        report::warn(common, format_args!("{}: no variable is an output, so all solutions count as one", text.name()));
    }
    Ok(Loaded::Problems(Problems { list: vec![Problem::FlatZinc(program)], one_line: false }))
}

pub(super) fn open(path: &Path) -> Result<Scanner<'static>> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
    let stream = || {
        if is_stdin {
            Ok(Box::new(io::stdin()) as source::Stream<'_>)
        } else {
            source::open(path).map(|file| Box::new(file) as _)
        }
    };
    let Some(cluster) = super::long::cluster() else { return Scanner::new(stream()?, &name) };
    let read = || {
        let mut bytes = Vec::new();
        io::Read::read_to_end(&mut io::Read::take(stream()?, MAX_SHARED_BYTES + 1), &mut bytes)
            .map_err(|error| Error::io(&name, error))?;
        let too_large = || Error::TooLarge(format!("{name}: under --mpi a file can have at most 1 GiB; compress it"));
        if bytes.len() as u64 > MAX_SHARED_BYTES { Err(too_large()) } else { Ok(bytes) }
    };
    Scanner::new(Box::new(io::Cursor::new(cluster.share_input(read)?)), &name)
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
pub(super) fn read_function(text: &mut Scanner<'_>, common: &Common, options: &Options) -> Result<Function> {
    Ok(match first_content(text) {
        Some(b'.') => Function::Pla(read_pla(text, common.ignore_header)?),
        Some(b'c' | b'C' | b'p' | b'P') => Function::Set(Some(crate::solutions(&read_cnf(text, common)?, options)?)),
        _ => Function::Set(read_cube_list(text)?),
    })
}
