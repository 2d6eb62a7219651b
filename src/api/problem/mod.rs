//! The problems that have a name, FlatZinc programs and MaxSAT problems. This file makes them, and narrows them.

mod solution;
mod verbs;

use std::fmt;
use std::sync::Arc;

pub use solution::ProblemSolution;

use crate::error::{Error, Result};
use crate::model::Label;
use crate::problems::{self, Assumed, CoverTable, Graph, GraphProblem, Puzzle};
use crate::strategy::Precompiled;

/// A problem that ternsat models itself: a named puzzle, a problem on a graph, a cover, a FlatZinc program or MaxSAT.
///
/// The functions here make one from sizes and lists, and a [`Reader`](crate::Reader) makes one from a file. Its variables go
/// by the names that the command uses, which [`count_each`](Self::count_each) lists. A size that is out of range, or a name
/// that no variable has, is an error of the first question.
///
/// ```
/// use ternsat::{Options, Problem};
///
/// let (queens, options) = (Problem::queens(6, 0), Options::new());
/// assert_eq!(queens.count(&options)?, 4u32.into());
/// let solution = queens.assume("row 1", 2).solve(&options)?.expect("there is a solution");
/// assert_eq!(solution.to_json(), "[2,4,6,1,3,5]");
/// assert!(solution.to_string().starts_with(". Q . . . .\n"));
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Problem {
    problem: Arc<problems::Problem>,
    compiled: Option<Arc<Precompiled>>,
    assumed: Vec<Assumed>,
    shown: Option<Vec<String>>,
}

impl Problem {
    pub(super) fn new(problem: problems::Problem) -> Self {
        Self { problem: problem.into(), compiled: None, assumed: Vec::new(), shown: None }
    }

    pub(super) fn with_circuit(&self, compiled: Precompiled) -> Self {
        Self { problem: Arc::clone(&self.problem), compiled: Some(compiled.into()), assumed: Vec::new(), shown: None }
    }

    /// On a board of `size` by `size` squares, `size + pawns` queens of which no two attack each other, and so many pawns.
    pub fn queens(size: usize, pawns: usize) -> Self {
        Self::new(problems::Problem::Queens { n: size, pawns })
    }

    /// The fewest bishops that cover every square.
    pub fn fewest_bishops(rows: usize, columns: usize) -> Self {
        Self::new(problems::Problem::Bishops { rows, columns, most: false })
    }

    /// The most bishops of which no two attack each other.
    pub fn most_bishops(rows: usize, columns: usize) -> Self {
        Self::new(problems::Problem::Bishops { rows, columns, most: true })
    }

    /// A knight's tour of every square. A closed one returns to its start.
    pub fn knight(rows: usize, columns: usize, closed: bool) -> Self {
        Self::new(problems::Problem::Knight { rows, columns, closed, by_steps: false })
    }

    /// One pigeon more than there are holes, each in a hole of its own. It has no solution.
    pub fn pigeons(size: usize) -> Self {
        Self::new(problems::Problem::Pigeons { n: size })
    }

    /// An order of so many numbers in which all distances between neighbours differ.
    pub fn all_interval(size: usize) -> Self {
        Self::new(problems::Problem::AllInterval { n: size })
    }

    /// A Latin square. In a pandiagonal one, every broken diagonal has each number too.
    pub fn latin(size: usize, pandiagonal: bool) -> Self {
        Self::new(problems::Problem::Latin { n: size, pandiagonal })
    }

    /// A schedule in which each of an even number of teams plays each other once, once a week, and at most twice in a period.
    pub fn round_robin(teams: usize) -> Self {
        Self::new(problems::Problem::RoundRobin { n: teams })
    }

    /// The Sudoku with these clues, row by row, where 0 is a blank. Fails if they make none.
    pub fn sudoku(clues: &[u8]) -> Result<Self> {
        let puzzle = Puzzle { size: clues.len().isqrt(), clues: clues.to_vec(), symbols: String::new() };
        puzzle.validated()?;
        Ok(Self::new(problems::Problem::Sudoku(puzzle)))
    }

    /// A problem on the graph with these vertices. An edge is two places in that list, counted from 0.
    ///
    /// An edge that is given twice counts once. It fails on a loop, and on a name that two vertices have.
    ///
    /// ```
    /// use ternsat::{GraphProblem, Options, Problem};
    ///
    /// let ring: Vec<(usize, usize)> = (0..5).map(|at| (at, (at + 1) % 5)).collect();
    /// let problem = Problem::on_graph(GraphProblem::Color(None), ["a", "b", "c", "d", "e"], &ring, false)?;
    /// let best = problem.solve(&Options::new())?.expect("there is a colouring");
    /// assert_eq!(best.objective().map(|colors| colors.to_f64()), Some(3.0));
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn on_graph(
        wanted: GraphProblem,
        vertices: impl IntoIterator<Item = impl Into<String>>,
        edges: &[(usize, usize)],
        directed: bool,
    ) -> Result<Self> {
        let mut graph = Graph { names: distinct(vertices, "vertices")?, arcs: edges.to_vec(), directed };
        graph.arcs.sort_unstable();
        graph.arcs.dedup();
        graph.validated()?;
        Ok(Self::new(wanted.on(graph)))
    }

    /// A cheapest set of these named columns, each with its cost, that covers every row. A row lists the columns that
    /// cover it by their places, counted from 0.
    ///
    /// ```
    /// use ternsat::{Options, Problem};
    ///
    /// let shifts = Problem::cover([("early", 3), ("late", 3), ("day", 5)], &[vec![0, 2], vec![1, 2]])?;
    /// assert_eq!(shifts.solve(&Options::new())?.expect("there is a cover").to_string(), "day\n");
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn cover(columns: impl IntoIterator<Item = (impl Into<String>, u64)>, rows: &[Vec<usize>]) -> Result<Self> {
        let (names, costs): (Vec<_>, Vec<u64>) = columns.into_iter().unzip();
        let mut rows = rows.to_vec();
        for row in &mut rows {
            row.sort_unstable();
            row.dedup();
        }
        let table = CoverTable { rows, costs, decimals: 0, names: distinct(names, "columns")? };
        Ok(Self::new(problems::Problem::Cover(table)))
    }

    /// The problem in which this variable has this value: a number, a name, `true` or `false`.
    ///
    /// With an objective, [`solve`](Self::solve) and [`best`](Self::best) find the best solution that meets the assumptions.
    /// The other questions are about the best solutions of the problem itself, as they are on the command line, and keep
    /// those that meet the assumptions.
    pub fn assume(&self, name: &str, value: impl fmt::Display) -> Self {
        self.and(Assumed { name: name.into(), value: Label::of(&value.to_string()), holds: true })
    }

    /// Like [`assume`](Self::assume), for a value that the variable must not have.
    pub fn assume_not(&self, name: &str, value: impl fmt::Display) -> Self {
        self.and(Assumed { name: name.into(), value: Label::of(&value.to_string()), holds: false })
    }

    fn and(&self, assumed: Assumed) -> Self {
        let mut narrowed = self.clone();
        narrowed.assumed.push(assumed);
        narrowed
    }

    /// The problem whose solutions are told apart by these variables alone, in place of any earlier projection. The name of
    /// a FlatZinc array stands for all its items.
    pub fn project(&self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { shown: Some(names.into_iter().map(Into::into).collect()), ..self.clone() }
    }

    /// The problem's data as a variable map has it, unless it is compiled. This and the next serve the Python package, and are
    /// no part of the interface.
    #[doc(hidden)]
    pub fn __to_json(&self) -> Option<String> {
        self.compiled.is_none().then(|| serde_json::to_string(&*self.problem).ok())?
    }

    #[doc(hidden)]
    pub fn __from_json(text: &str) -> Result<Self> {
        serde_json::from_str(text).map(Self::new).map_err(|error| Error::Invalid(format!("a damaged problem: {error}")))
    }
}

fn distinct(names: impl IntoIterator<Item = impl Into<String>>, what: &str) -> Result<Vec<String>> {
    let names: Vec<String> = names.into_iter().map(Into::into).collect();
    let mut seen = hashbrown::HashSet::new();
    if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
        return Err(Error::Invalid(format!("two {what} are named {name:?}")));
    }
    drop(seen);
    Ok(names)
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("problem", &self.problem)
            .field("is_compiled", &self.compiled.is_some())
            .field("assumed", &self.assumed)
            .field("projection", &self.shown)
            .finish()
    }
}
