//! The problems that the command knows by name: their options, and their sizes or files.

use std::path::Path;

use clap::ValueEnum;

use super::common::{Common, INPUT, refuse};
use super::values::name_of;
use crate::compiled::Dnnf;
use crate::encode::Entry;
use crate::format::cover::{CoverFile, CoverFormat, read_cover};
use crate::format::graph::{GraphFile, GraphFormat, read_graph};
use crate::format::read_puzzles;
use crate::problems::{CoverTable, Graph, Problem, Puzzle, Restriction};
use crate::{Error, Result};

const PROBLEM: &str = "Problem options";

#[derive(clap::Args)]
pub(super) struct Rules {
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
    #[arg(long, value_enum, value_name = "FORM", help_heading = INPUT)]
    cover_format: Option<CoverFormat>,
    /// The form of a graph's file, if its content leaves a doubt
    #[arg(long, value_enum, value_name = "FORM", help_heading = INPUT)]
    graph_format: Option<GraphFormat>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Kind {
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
    pub(super) compiled: Option<Precompiled>,
}

/// What a compiled file has besides its problem.
pub(super) struct Precompiled {
    pub(super) restriction: Restriction,
    pub(super) spelling: Vec<Entry>,
    pub(super) circuit: Dnnf,
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self { list: vec![problem], one_line: false, compiled: None }
    }
}

impl Problems {
    /// Each with its number from 1, if there are several.
    pub(super) fn numbered(&self) -> impl Iterator<Item = (&Problem, Option<usize>)> {
        self.list.iter().zip((1..).map(|number| (self.list.len() > 1).then_some(number)))
    }
}

impl Kind {
    /// The problem that the first word of an input names; `None` if it names a file.
    pub(super) fn of(word: &Path, has_argument: bool) -> Result<Option<Self>> {
        let name = word.to_string_lossy();
        match (Self::from_str(&name, true), has_argument) {
            (Ok(kind), true) => Ok(Some(kind)),
            (Ok(_), false) if !word.is_file() => {
                Err(Error::Invalid(format!("the problem {name} needs a size or a file after its name")))
            }
            (_, false) => Ok(None),
            (Err(_), true) => {
                let names: Vec<String> = Self::value_variants().iter().map(name_of).collect();
                Err(Error::Invalid(format!("`{name}` is not a problem; give a file, or one of {}", names.join(", "))))
            }
        }
    }

    /// Whether the argument is meant as sizes, and not as a file.
    pub(super) fn takes_as_size(self, argument: &Path) -> bool {
        use Kind::*;
        let is_numeric = argument.to_string_lossy().starts_with(|symbol: char| symbol.is_ascii_digit());
        matches!(self, Queens | Bishops | Knight | Pigeons | AllInterval | Latin | RoundRobin)
            || self == Sudoku && is_numeric && !argument.exists()
    }

    fn takes_graph(self) -> bool {
        use Kind::*;
        matches!(self, Color | Hamilton | Euler | DominatingSet | IndependentSet | NodeBasis)
    }

    /// False for the gaps between a problem's sizes.
    pub(super) fn has_size(self, size: u64) -> bool {
        match self {
            Self::RoundRobin => size.is_multiple_of(2),
            Self::Sudoku => usize::try_from(size).ok().and_then(Puzzle::box_height).is_some(),
            _ => true,
        }
    }
}

impl Rules {
    /// The options that were given, each with the problem that it belongs to.
    fn options(&self) -> impl Iterator<Item = (String, Kind)> {
        let flag = |name: &str, given: bool| given.then(|| name.to_owned());
        let options = [
            (self.pawns.map(|pawns| format!("--pawns {pawns}")), Kind::Queens),
            (flag("--least", self.least), Kind::Bishops),
            (flag("--most", self.most), Kind::Bishops),
            (flag("--closed", self.closed), Kind::Knight),
            (self.colors.map(|colors| format!("--colors {colors}")), Kind::Color),
            (flag("--cycle", self.cycle), Kind::Hamilton),
            (flag("--cover-format", self.cover_format.is_some()), Kind::Cover),
            (flag("--pandiagonal", self.pandiagonal), Kind::Latin),
        ];
        options.into_iter().filter_map(|(option, owner)| Some((option?, owner)))
    }

    pub(super) fn given(&self) -> impl Iterator<Item = String> {
        self.options().map(|(option, _)| option)
    }

    /// Checks that the options suit the problem, or the file if there is none.
    pub(super) fn validate(&self, kind: Option<Kind>, common: &Common) -> Result<()> {
        let takes_graph = kind.is_some_and(Kind::takes_graph);
        refuse(&[("--graph-format", self.graph_format.is_some() && !takes_graph)], "applies to a problem on a graph")?;
        refuse(
            &[("--first-row", common.first_row.is_some() && !takes_graph && kind != Some(Kind::Cover))],
            "applies to a graph or a cover",
        )?;
        let for_formulas =
            [("--input-format", common.input_format.is_some()), ("--pla-output", common.pla_output.is_some())];
        refuse(
            if kind.is_some() { &for_formulas } else { &[] },
            "applies to a file that holds a formula, not to a problem",
        )?;
        if let Some((option, owner)) = self.options().find(|&(_, owner)| kind != Some(owner)) {
            let option = option.split(' ').next().unwrap_or_default();
            return Err(Error::Invalid(format!("{option} is an option of the problem {}", name_of(&owner))));
        }
        if kind == Some(Kind::Bishops) && !self.least && !self.most {
            return Err(Error::Invalid("bishops needs --least or --most".into()));
        }
        Ok(())
    }

    pub(super) fn problems(&self, kind: Kind, argument: &Path, common: &Common) -> Result<Problems> {
        let (n, graph) = (|| square(argument), || graph(argument, kind, self.graph_format, common));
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
                by_steps: false,
            })?,
            Kind::Color => Problem::Color { graph: graph()?, colors: self.colors },
            Kind::Hamilton => Problem::Hamilton { graph: graph()?, cycle: self.cycle, by_steps: false },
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
        Ok(problem.into())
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
        return Ok(Problem::Sudoku(Puzzle::blank(size)).into());
    }
    let mut text = common.open(argument)?;
    let file = read_puzzles(&mut text)?;
    for (line, puzzle) in &file.puzzles {
        puzzle.clash().into_iter().for_each(|clash| common.warn(text.error_at(*line, clash)));
    }
    Ok(Problems {
        list: file.puzzles.into_iter().map(|(_, puzzle)| Problem::Sudoku(puzzle)).collect(),
        one_line: file.one_line,
        compiled: None,
    })
}

fn graph(argument: &Path, kind: Kind, format: Option<GraphFormat>, common: &Common) -> Result<Graph> {
    let mut text = common.open(argument)?;
    let GraphFile { mut graph, repeated, vertex_weight } = read_graph(&mut text, format)?;
    if let Some(line) = repeated.filter(|_| kind == Kind::Euler) {
        text.remark(line, "this edge is listed again, and is taken once");
    }
    if let Some(line) =
        vertex_weight.filter(|_| matches!(kind, Kind::DominatingSet | Kind::IndependentSet | Kind::NodeBasis))
    {
        text.remark(
            line,
            format!("the vertices have weights, and {} ignores them: it counts vertices", name_of(&kind)),
        );
    }
    common.warn_of(text.take_warnings());
    if graph.directed && matches!(kind, Kind::Color | Kind::DominatingSet | Kind::IndependentSet) {
        common.warn(format_args!("{}: the graph is directed, and {} ignores directions", text.name(), name_of(&kind)));
        graph.directed = false;
    }
    graph.directed |= kind == Kind::NodeBasis;
    Ok(graph)
}

fn cover_table(argument: &Path, format: Option<CoverFormat>, common: &Common) -> Result<CoverTable> {
    let mut text = common.open(argument)?;
    let CoverFile { table, places, doubts } = read_cover(&mut text, format)?;
    common.warn_of(text.take_warnings().into_iter().chain(doubts));
    let bare: Vec<&(u64, String)> =
        table.rows.iter().zip(&places).filter(|(row, _)| row.is_empty()).map(|(_, place)| place).collect();
    if let Some((line, name)) = bare.first() {
        let more = if bare.len() > 1 { format!(", nor {} more", bare.len() - 1) } else { String::new() };
        common.warn(text.error_at(*line, format!("no column covers row {name}{more}")));
    }
    Ok(table)
}
