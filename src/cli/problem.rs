//! The problems that the command knows by name: their options, and their sizes or files.

use std::path::Path;

use clap::ValueEnum;

use super::common::{Common, INPUT, refuse};
use super::values::name_of;
use crate::format::cover::CoverFormat;
use crate::format::graph::GraphFormat;
use crate::format::problem_file::{self, Sudokus};
use crate::problems::{GraphProblem, Problem, Puzzle};
use crate::strategy::Precompiled;
use crate::{Error, ParseError, Result};

const PROBLEM: &str = "Problem options";

#[derive(clap::Args)]
pub(super) struct Rules {
    /// Add K pawns, and K more queens
    #[arg(long, value_name = "K", help_heading = PROBLEM)]
    pawns: Option<usize>,
    /// Place the fewest that cover every square
    #[arg(long, conflicts_with = "most", help_heading = PROBLEM)]
    least: bool,
    /// Place the most that do not attack each other
    #[arg(long, help_heading = PROBLEM)]
    most: bool,
    /// Find a tour that returns to its start
    #[arg(long, help_heading = PROBLEM)]
    closed: bool,
    /// Use K colours, instead of the fewest
    #[arg(long, alias = "colours", value_name = "K", help_heading = PROBLEM)]
    colors: Option<usize>,
    /// Find a cycle, instead of a path
    #[arg(long, help_heading = PROBLEM)]
    cycle: bool,
    /// Make every broken diagonal have each number too
    #[arg(long, help_heading = PROBLEM)]
    pandiagonal: bool,
    /// The form of a cover's file, if its content does not tell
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
            (Err(_), true) if word.is_file() => Err(Error::Invalid(format!(
                "`{name}` is a file, and a second argument follows it; part the items of a list by commas, as in --assume a,b"
            ))),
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

    /// Whether this option, by its long name, is one that only some problems have, and this one has it.
    pub(super) fn takes_option(self, long: &str) -> bool {
        match (self, long) {
            (Self::Queens, "pawns")
            | (Self::Bishops, "least" | "most")
            | (Self::Knight, "closed")
            | (Self::Color, "colors")
            | (Self::Hamilton, "cycle")
            | (Self::Latin, "pandiagonal")
            | (Self::Cover, "cover-format") => true,
            _ => long == "graph-format" && self.takes_graph(),
        }
    }

    pub(super) fn is_option_of_some(long: &str) -> bool {
        Self::value_variants().iter().any(|kind| kind.takes_option(long))
    }

    /// What follows its name, and what it is.
    pub(super) fn summary(self) -> &'static str {
        match self {
            Self::Queens => "N places N queens of which no two attack each other",
            Self::Bishops => "MxN places bishops on a board, and needs --least or --most",
            Self::Knight => "MxN moves a knight to every square once",
            Self::Sudoku => "FILE fills in each puzzle; a size in place of FILE is the empty grid",
            Self::Color => "GRAPH gives neighbouring vertices different colours",
            Self::Hamilton => "GRAPH visits every vertex once",
            Self::Euler => "GRAPH takes every edge once",
            Self::DominatingSet => "GRAPH chooses the fewest vertices that are at or next to all",
            Self::IndependentSet => "GRAPH chooses the most vertices that no edge joins",
            Self::NodeBasis => "GRAPH chooses the fewest vertices from which arcs reach all",
            Self::Pigeons => "N puts N + 1 pigeons in N holes, which cannot be done",
            Self::AllInterval => "N orders 0 to N - 1 so that all steps differ",
            Self::Latin => "N fills a square so that each row and column has each number",
            Self::RoundRobin => "N schedules a tournament of N teams",
            Self::Cover => "FILE chooses the cheapest columns that cover every row",
        }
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
    /// The options that were given, as they are typed.
    pub(super) fn given(&self) -> impl Iterator<Item = String> {
        let flag = |name: &str, given: bool| given.then(|| name.to_owned());
        let options = [
            self.pawns.map(|pawns| format!("--pawns {pawns}")),
            flag("--least", self.least),
            flag("--most", self.most),
            flag("--closed", self.closed),
            self.colors.map(|colors| format!("--colors {colors}")),
            flag("--cycle", self.cycle),
            flag("--cover-format", self.cover_format.is_some()),
            flag("--pandiagonal", self.pandiagonal),
        ];
        options.into_iter().flatten()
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
        for option in self.given() {
            let long = option.trim_start_matches('-').split(' ').next().unwrap_or_default();
            let owner = Kind::value_variants().iter().find(|owner| owner.takes_option(long));
            if let Some(owner) = owner.filter(|&&owner| kind != Some(owner)) {
                return Err(Error::Invalid(format!("--{long} is an option of the problem {}", name_of(owner))));
            }
        }
        if kind == Some(Kind::Bishops) && !self.least && !self.most {
            return Err(Error::Invalid("bishops needs --least or --most".into()));
        }
        Ok(())
    }

    pub(super) fn problems(&self, kind: Kind, argument: &Path, common: &Common) -> Result<Problems> {
        let n = || square(argument);
        let warned = |(problem, warnings): (Problem, Vec<ParseError>)| {
            common.warn_of(warnings);
            problem
        };
        let graph = |wanted| problem_file::graph(&mut common.open(argument)?, self.graph_format, wanted).map(warned);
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
            Kind::Color => graph(GraphProblem::Color(self.colors))?,
            Kind::Hamilton if self.cycle => graph(GraphProblem::HamiltonianCycle)?,
            Kind::Hamilton => graph(GraphProblem::HamiltonianPath)?,
            Kind::Euler => graph(GraphProblem::Euler)?,
            Kind::DominatingSet => graph(GraphProblem::DominatingSet)?,
            Kind::IndependentSet => graph(GraphProblem::IndependentSet)?,
            Kind::NodeBasis => graph(GraphProblem::NodeBasis)?,
            Kind::Cover => problem_file::cover(&mut common.open(argument)?, self.cover_format).map(warned)?,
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
    let Sudokus { puzzles, one_line, warnings } = problem_file::sudokus(&mut common.open(argument)?)?;
    common.warn_of(warnings);
    Ok(Problems { list: puzzles, one_line, compiled: None })
}
