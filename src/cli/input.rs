//! What the user names as input: a file, or a problem with its size or file and its options.

use std::io;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::args::Common;
use super::report;
use crate::format::cover::{CoverFormat, read_cover};
use crate::format::pla::{Pla, read_pla};
use crate::format::{GraphFile, Scanner, first_content, read_cube_list, read_graph, read_puzzles, source};
use crate::problems::{CoverTable, Graph, Problem, Puzzle};
use crate::{Cnf, DimacsReader, Error, Options, ParseError, Result};

/// The input travels to the other ranks in one message.
const MAX_SHARED_BYTES: u64 = 1 << 30;
const PROBLEM: &str = "Problem options";

#[derive(clap::Args)]
pub(super) struct Input {
    /// A DIMACS CNF file (plain, gzip, xz or bzip2), - for standard input, or one of these problems:
    ///   queens N, bishops MxN, knight MxN, sudoku FILE, color GRAPH, hamilton GRAPH, euler GRAPH,
    ///   dominating-set GRAPH, independent-set GRAPH, node-basis GRAPH,
    ///   pigeons N, all-interval N, latin N, round-robin N, cover FILE
    #[arg(verbatim_doc_comment)]
    pub(super) input: PathBuf,
    /// The problem's size or file
    #[arg(value_name = "SIZE|FILE")]
    pub(super) argument: Option<PathBuf>,
    /// queens: add K pawns, and K more queens
    #[arg(long, value_name = "K", help_heading = PROBLEM)]
    pawns: Option<usize>,
    /// bishops: the fewest that cover every square
    #[arg(long, conflicts_with = "most", help_heading = PROBLEM)]
    least: bool,
    /// bishops: the most that do not attack each other
    #[arg(long, help_heading = PROBLEM)]
    most: bool,
    /// knight: a tour that returns to its start
    #[arg(long, help_heading = PROBLEM)]
    closed: bool,
    /// color: with K colours, instead of the fewest
    #[arg(long, alias = "colours", value_name = "K", help_heading = PROBLEM)]
    colors: Option<usize>,
    /// hamilton: a cycle, instead of a path
    #[arg(long, help_heading = PROBLEM)]
    cycle: bool,
    /// latin: every broken diagonal has each number too
    #[arg(long, help_heading = PROBLEM)]
    pandiagonal: bool,
    /// cover: the form of the file, if its content does not tell
    #[arg(long, value_enum, value_name = "FORM", help_heading = PROBLEM)]
    cover_format: Option<CoverFormat>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    Queens,
    Bishops,
    Knight,
    Sudoku,
    #[value(alias = "colour")]
    Color,
    Hamilton,
    Euler,
    DominatingSet,
    IndependentSet,
    NodeBasis,
    Pigeons,
    AllInterval,
    Latin,
    RoundRobin,
    Cover,
}

/// The problems of one input: one, or a file's puzzles.
pub(super) struct Problems {
    pub(super) list: Vec<Problem>,
    /// Whether each answer is to be one line.
    pub(super) one_line: bool,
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

pub(super) fn read_cnf(text: &mut Scanner<'_>, common: &Common) -> Result<Cnf> {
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

impl Kind {
    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

impl Input {
    pub(super) fn is_problem(&self) -> bool {
        self.argument.is_some()
    }

    /// Checks what can be checked without reading a file.
    pub(super) fn validate(&self) -> Result<()> {
        let kind = self.kind()?;
        let options = [
            ("--pawns", self.pawns.is_some(), Kind::Queens),
            ("--least", self.least, Kind::Bishops),
            ("--most", self.most, Kind::Bishops),
            ("--closed", self.closed, Kind::Knight),
            ("--colors", self.colors.is_some(), Kind::Color),
            ("--cycle", self.cycle, Kind::Hamilton),
            ("--cover-format", self.cover_format.is_some(), Kind::Cover),
            ("--pandiagonal", self.pandiagonal, Kind::Latin),
        ];
        if let Some((option, _, owner)) = options.into_iter().find(|&(_, given, owner)| given && kind != Some(owner)) {
            return Err(Error::Invalid(format!("{option} is an option of the problem {}", owner.name())));
        }
        if kind == Some(Kind::Bishops) && !self.least && !self.most {
            return Err(Error::Invalid("bishops needs --least or --most".into()));
        }
        Ok(())
    }

    /// `None` for a file.
    fn kind(&self) -> Result<Option<Kind>> {
        let name = self.input.to_string_lossy();
        match (Kind::from_str(&name, true), &self.argument) {
            (Ok(kind), Some(_)) => Ok(Some(kind)),
            (Ok(_), None) if !self.input.is_file() => {
                Err(Error::Invalid(format!("the problem {name} needs a size or a file after its name")))
            }
            (_, None) => Ok(None),
            (Err(_), Some(_)) => {
                let names: Vec<String> = Kind::value_variants().iter().map(|kind| kind.name()).collect();
                Err(Error::Invalid(format!("`{name}` is not a problem; give one file, or one of {}", names.join(", "))))
            }
        }
    }

    /// `binary` asks for a model whose constraints are all binary, where the problem has one.
    pub(super) fn problems(&self, common: &Common, binary: bool) -> Result<Problems> {
        let (Some(kind), Some(argument)) = (self.kind()?, &self.argument) else {
            return Err(Error::Invalid("this needs a problem, not a file".into()));
        };
        let (n, graph) = (|| square(argument), || graph(argument, kind, common));
        let problem = match kind {
            Kind::Sudoku => return puzzles(argument, common),
            Kind::Queens => Problem::Queens { n: n()?, pawns: self.pawns.unwrap_or(0) },
            Kind::Bishops => {
                board(argument).map(|(rows, columns)| Problem::Bishops { rows, columns, most: self.most })?
            }
            Kind::Knight => board(argument).map(|(rows, columns)| Problem::Knight {
                rows,
                columns,
                closed: self.closed,
                by_steps: binary,
            })?,
            Kind::Color => Problem::Color { graph: graph()?, colors: self.colors },
            Kind::Hamilton => Problem::Hamilton { graph: graph()?, cycle: self.cycle, by_steps: binary },
            Kind::Euler => Problem::Euler(graph()?),
            Kind::DominatingSet => Problem::DominatingSet(graph()?),
            Kind::IndependentSet => Problem::IndependentSet(graph()?),
            Kind::NodeBasis => Problem::NodeBasis(graph()?),
            Kind::Cover => Problem::Cover(cover_table(argument, self.cover_format, common)?),
            Kind::Pigeons => Problem::Pigeons { n: n()? },
            Kind::AllInterval => Problem::AllInterval { n: n()? },
            Kind::Latin => Problem::Latin { n: n()?, pandiagonal: self.pandiagonal },
            Kind::RoundRobin => Problem::RoundRobin { n: n()? },
        };
        Ok(Problems { list: vec![problem], one_line: false })
    }
}

/// `MxN`, or `N` for `NxN`.
fn board(argument: &Path) -> Result<(usize, usize)> {
    let text = argument.to_string_lossy();
    let (rows, columns) = text.split_once(['x', 'X', '×']).unwrap_or((&text, &text));
    rows.parse()
        .ok()
        .zip(columns.parse().ok())
        .ok_or_else(|| Error::Invalid(format!("expected a size such as 8 or 5x6, found `{text}`")))
}

fn square(argument: &Path) -> Result<usize> {
    let (rows, columns) = board(argument)?;
    (rows == columns)
        .then_some(rows)
        .ok_or_else(|| Error::Invalid(format!("this problem takes one number, not {rows}x{columns}")))
}

/// A size in place of a file is the empty grid.
fn puzzles(argument: &Path, common: &Common) -> Result<Problems> {
    if let Some(size) = square(argument).ok().filter(|_| !argument.exists()) {
        Puzzle::box_height(size).ok_or_else(|| Error::Invalid(format!("there is no Sudoku of size {size}")))?;
        return Ok(Problems { list: vec![Problem::Sudoku(Puzzle::blank(size))], one_line: false });
    }
    let mut text = open(argument)?;
    let file = read_puzzles(&mut text)?;
    for (line, puzzle) in &file.puzzles {
        puzzle.clash().into_iter().for_each(|clash| report::warn(common, text.error_at(*line, clash)));
    }
    Ok(Problems {
        list: file.puzzles.into_iter().map(|(_, puzzle)| Problem::Sudoku(puzzle)).collect(),
        one_line: file.one_line,
    })
}

fn graph(argument: &Path, kind: Kind, common: &Common) -> Result<Graph> {
    let mut text = open(argument)?;
    let GraphFile { mut graph, warnings, repeated } = read_graph(&mut text, common.ignore_header)?;
    let repeated = repeated
        .filter(|_| kind == Kind::Euler)
        .map(|line| text.error_at(line, "this edge is listed again, and is taken once"));
    warnings.into_iter().chain(repeated).for_each(|warning: ParseError| report::warn(common, warning));
    if graph.directed && matches!(kind, Kind::Color | Kind::DominatingSet | Kind::IndependentSet) {
        report::warn(
            common,
            format_args!("{}: the graph is directed, and {} ignores directions", text.name(), kind.name()),
        );
        graph.directed = false;
    }
    graph.directed |= kind == Kind::NodeBasis;
    Ok(graph)
}

fn cover_table(argument: &Path, format: Option<CoverFormat>, common: &Common) -> Result<CoverTable> {
    let mut text = open(argument)?;
    let (table, places) = read_cover(&mut text, format, common.ignore_header)?;
    let bare: Vec<&(u64, String)> =
        table.rows.iter().zip(&places).filter(|(row, _)| row.is_empty()).map(|(_, place)| place).collect();
    if let Some((line, name)) = bare.first() {
        let more = if bare.len() > 1 { format!(", nor {} more", bare.len() - 1) } else { String::new() };
        report::warn(common, text.error_at(*line, format!("no column covers row {name}{more}")));
    }
    Ok(table)
}
