//! A file, and what the user has said about it. Each way to read it also gives the text of each warning.

use std::io::Cursor;
use std::path::PathBuf;

use pyo3::prelude::*;
use ternsat::{Input, Options, ParseError};

use crate::formula::Formula;
use crate::logic::{Minimized, minimized};
use crate::problem::{Problem, graph_problem};
use crate::search::{Search, explained};

#[pyclass(frozen)]
#[derive(Clone, Default)]
pub(crate) struct Reader {
    path: PathBuf,
    /// If there is any, the path is only its name.
    content: Option<Vec<u8>>,
    format: Option<String>,
    ignore_header: bool,
    first_row_is_header: Option<bool>,
    code_page: Option<String>,
    output: Option<String>,
}

#[derive(IntoPyObject)]
enum Read {
    Formula(Formula),
    Problem(Problem),
}

type Warned<T> = PyResult<(T, Vec<String>)>;

impl Reader {
    fn open(self) -> ternsat::Result<ternsat::Reader<'static>> {
        let mut reader = match self.content {
            Some(content) => ternsat::Reader::new(Cursor::new(content), &self.path.display().to_string())?,
            None => ternsat::Reader::open(self.path)?,
        };
        if let Some(format) = self.format {
            reader = reader.format(&format);
        }
        if self.ignore_header {
            reader = reader.ignore_header();
        }
        if let Some(is_header) = self.first_row_is_header {
            reader = reader.first_row_is_header(is_header);
        }
        if let Some(output) = self.output {
            reader = reader.output(&output);
        }
        match self.code_page {
            Some(name) => reader.code_page(&name),
            None => Ok(reader),
        }
    }

    fn read<T: Send + 'static>(
        &self,
        py: Python<'_>,
        search: &Search,
        read: impl FnOnce(ternsat::Reader<'_>, &Options) -> ternsat::Result<(T, Vec<ParseError>)> + Send + 'static,
    ) -> Warned<T> {
        let own = self.clone();
        let (content, doubts) = search.run(py, move |options| read(own.open()?, options))?;
        Ok((content, doubts.iter().map(explained).collect()))
    }
}

#[pymethods]
impl Reader {
    #[new]
    fn new(
        path: PathBuf,
        format: Option<String>,
        ignore_header: bool,
        first_row_is_header: Option<bool>,
        code_page: Option<String>,
        output: Option<String>,
    ) -> Self {
        Self { path, content: None, format, ignore_header, first_row_is_header, code_page, output }
    }

    #[staticmethod]
    fn of_bytes(content: &[u8], name: PathBuf) -> Self {
        Self { path: name, content: Some(content.to_vec()), ..Self::default() }
    }

    fn input(&self, py: Python<'_>, search: &Search) -> Warned<Read> {
        self.read(py, search, |reader, _| {
            let (input, doubts) = reader.input()?;
            let read = match input {
                Input::Formula(cnf) => Read::Formula(cnf.into()),
                Input::Compiled(compiled) => Read::Formula(compiled.into()),
                Input::Problem(problem) => Read::Problem(Problem(problem)),
                _ => return Err(ternsat::Error::Internal("the package does not know this kind of input".into())),
            };
            Ok((read, doubts))
        })
    }

    fn minimize(&self, py: Python<'_>, search: &Search) -> Warned<Minimized> {
        self.read(py, search, |reader, options| {
            let (function, doubts) = reader.function()?;
            Ok((minimized(function, options)?, doubts))
        })
    }

    fn graph(&self, py: Python<'_>, name: &str, colors: Option<usize>) -> Warned<Problem> {
        let wanted = graph_problem(name, colors)?;
        let (problem, doubts) = self.read(py, &Search::default(), move |reader, _| reader.graph(wanted))?;
        Ok((Problem(problem), doubts))
    }

    fn cover(&self, py: Python<'_>) -> Warned<Problem> {
        let (problem, doubts) = self.read(py, &Search::default(), |reader, _| reader.cover())?;
        Ok((Problem(problem), doubts))
    }

    fn sudokus(&self, py: Python<'_>) -> Warned<Vec<Problem>> {
        let (problems, doubts) = self.read(py, &Search::default(), |reader, _| reader.sudokus())?;
        Ok((problems.into_iter().map(Problem).collect(), doubts))
    }
}
