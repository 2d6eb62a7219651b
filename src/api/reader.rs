//! Reads whatever the command reads.

use std::fmt;
use std::io::Read;
use std::path::Path;

use serde::de::{DeserializeOwned, IntoDeserializer, value};

use super::{Compiled, LogicFunction, Problem};
use crate::cnf::Cnf;
use crate::error::{Error, ParseError, Result};
use crate::format::compiled::{Stored, StoredProblem, Subject};
use crate::format::hints::{self, FirstRow};
use crate::format::{Content, Scanner, Unmarked, problem_file, read_content, source};
use crate::problems::{self, GraphProblem};
use crate::strategy::Precompiled;

/// Reads one file, plain or compressed, in any format that the command takes.
///
/// The methods that read give a warning for each doubt about the reading. The other methods settle such doubts, as the
/// command's input options do.
///
/// ```
/// use ternsat::{GraphProblem, Input, Options, Reader};
///
/// let (Input::Problem(party), _) = Reader::open("examples/party.wcnf")?.input()? else { panic!("it is MaxSAT") };
/// assert!(party.solve(&Options::new())?.is_some());
///
/// let reader = Reader::new("a b\nb c\nc a\n".as_bytes(), "triangle.txt")?.format("edges");
/// let (triangle, warnings) = reader.graph(GraphProblem::Color(Some(3)))?;
/// assert_eq!((triangle.count(&Options::new())?, warnings), (6u32.into(), vec![]));
/// # Ok::<(), ternsat::Error>(())
/// ```
#[must_use]
pub struct Reader<'a> {
    text: Scanner<'a>,
    format: Option<String>,
}

/// What a file holds that says so itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// DIMACS CNF, an expression, AIGER, UVL, a PLA, a truth table or a list of cubes.
    Formula(Cnf),
    /// A formula that has been compiled.
    Compiled(Compiled),
    /// FlatZinc, WCNF, or a problem that has been compiled.
    Problem(Problem),
}

impl<'a> Reader<'a> {
    /// Opens the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(source::open(path.as_ref())?, &path.as_ref().display().to_string())
    }

    /// Reads from a stream. Errors and warnings call it `name`.
    pub fn new(stream: impl Read + 'a, name: &str) -> Result<Self> {
        Ok(Self { text: Scanner::new(Box::new(stream), name)?, format: None })
    }

    /// Takes the file to have this format: a value of `--input-format`, `--graph-format` or `--cover-format`, whichever suits
    /// the method that reads it.
    pub fn format(self, name: &str) -> Self {
        Self { format: Some(name.into()), ..self }
    }

    /// Takes the file as complete, even if its header's numbers are wrong or its end looks cut off.
    pub fn ignore_header(mut self) -> Self {
        self.text.hints.ignore_header = true;
        self
    }

    /// Says whether the first row of a graph's or a cover's table names the columns.
    pub fn first_row_is_header(mut self, is_header: bool) -> Self {
        self.text.hints.first_row = Some(if is_header { FirstRow::Header } else { FirstRow::Data });
        self
    }

    /// Names the code page of a file that is not Unicode, such as `windows-1251`. Fails if there is no such code page.
    pub fn code_page(mut self, name: &str) -> Result<Self> {
        self.text.hints.code_page = Some(hints::code_page(name).map_err(Error::Invalid)?);
        Ok(self)
    }

    /// Takes only this output of a PLA, truth table or circuit: its name, or its number from 1.
    pub fn output(mut self, output: &str) -> Self {
        self.text.hints.output = Some(output.into());
        self
    }

    /// Reads a formula or a problem, whichever the content shows.
    pub fn input(mut self) -> Result<(Input, Vec<ParseError>)> {
        let content = self.content(Unmarked::Clauses)?;
        let mut warnings = self.text.take_warnings();
        let input = match content {
            Content::FlatZinc(program) => {
                if program.outputs.is_empty() {
                    warnings.push(self.text.error_at(1, "no variable is an output, so all solutions count as one"));
                }
                Input::Problem(Problem::new(problems::Problem::FlatZinc(program)))
            }
            Content::MaxSat(formula) => Input::Problem(Problem::new(problems::Problem::MaxSat(formula))),
            Content::Compiled(Stored { circuit, subject: Subject::Formula(cnf) }) => {
                Input::Compiled(Compiled::new(cnf, circuit))
            }
            Content::Compiled(Stored { circuit, subject: Subject::Problem(stored) }) => {
                let StoredProblem { problem, restriction, spelling } = stored;
                Input::Problem(Problem::new(problem).with_circuit(Precompiled { restriction, spelling, circuit }))
            }
            _ => {
                let (cnf, doubts) = content.into_cnf(&self.text)?;
                warnings.extend(doubts);
                Input::Formula(cnf)
            }
        };
        Ok((input, warnings))
    }

    /// Reads a function to minimise, with all the outputs of a PLA or a truth table.
    pub fn function(mut self) -> Result<(LogicFunction, Vec<ParseError>)> {
        let (function, doubts) = LogicFunction::of(self.content(Unmarked::Cubes)?, &self.text)?;
        Ok((function, [self.text.take_warnings(), doubts].concat()))
    }

    /// Reads a graph, and poses this problem on it.
    pub fn graph(mut self, wanted: GraphProblem) -> Result<(Problem, Vec<ParseError>)> {
        let format = self.named_format()?;
        problem_file::graph(&mut self.text, format, wanted).map(|(problem, warnings)| (Problem::new(problem), warnings))
    }

    /// Reads a covering table.
    pub fn cover(mut self) -> Result<(Problem, Vec<ParseError>)> {
        let format = self.named_format()?;
        problem_file::cover(&mut self.text, format).map(|(problem, warnings)| (Problem::new(problem), warnings))
    }

    /// Reads one Sudoku or many.
    pub fn sudokus(mut self) -> Result<(Vec<Problem>, Vec<ParseError>)> {
        if self.format.is_some() {
            return Err(Error::Invalid("a file of Sudokus has no format to choose".into()));
        }
        let file = problem_file::sudokus(&mut self.text)?;
        Ok((file.puzzles.into_iter().map(Problem::new).collect(), file.warnings))
    }

    fn content(&mut self, unmarked: Unmarked) -> Result<Content> {
        self.text.hints.format = self.named_format()?;
        match read_content(&mut self.text, unmarked)? {
            Content::Compiled(_) if self.text.hints.output.is_some() => {
                Err(Error::Invalid("a compiled file holds one output, so there is none to choose".into()))
            }
            content => Ok(content),
        }
    }

    fn named_format<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        let parsed = self.format.as_deref().map(|name| T::deserialize(name.into_deserializer())).transpose();
        parsed.map_err(|error: value::Error| Error::Invalid(error.to_string().replacen("variant", "format", 1)))
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("name", &self.text.name()).finish_non_exhaustive()
    }
}
