//! A formula in CNF, and its verbs.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBool;
use ternsat::{Cnf, Cube, Error, SolutionSet};

use crate::cubes::Cubes;
use crate::search::{Search, exception, integer};
use crate::stream::Stream;

#[pyclass]
pub(crate) struct Formula(Arc<Cnf>);

#[pymethods]
impl Formula {
    #[new]
    fn new(clauses: &Bound<'_, PyAny>, variables: usize) -> PyResult<Self> {
        let (mut cnf, mut literals) = (Cnf::new(variables).map_err(exception)?, Vec::new());
        for clause in clauses.try_iter()? {
            clauses.py().check_signals()?;
            literals.clear();
            for literal in clause?.try_iter()? {
                let literal = literal?;
                if literal.is_instance_of::<PyBool>() {
                    return Err(PyTypeError::new_err("a literal is an integer such as 3 or -3, not True or False"));
                }
                literals.push(literal.extract()?);
            }
            cnf.add_clause(&literals).map_err(exception)?;
        }
        Ok(Self(cnf.into()))
    }

    /// The formula, and the text of each warning.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, search: &Search) -> PyResult<(Self, Vec<String>)> {
        let (cnf, doubts) = search.run(py, move |_| {
            let file = path.display().to_string();
            match File::open(&path) {
                Ok(stream) => Cnf::read(stream, &file),
                Err(source) => Err(Error::Io { file, source }),
            }
        })?;
        Ok((Self(cnf.into()), doubts.iter().map(ToString::to_string).collect()))
    }

    /// The formula of an expression, and the text of each warning.
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<(Self, Vec<String>)> {
        let (cnf, doubts) = py.detach(|| Cnf::__from_expression(text)).map_err(exception)?;
        Ok((Self(cnf.into()), doubts.iter().map(ToString::to_string).collect()))
    }

    /// The names of the variables from 1 on, up to the first that has none.
    fn names(&self) -> Vec<&str> {
        (1..).map_while(|variable| self.0.name(variable)).collect()
    }

    /// The literal that a name stands for, after `-` or `!` if it is negated.
    fn named(&self, name: &str) -> PyResult<i64> {
        match (self.0.variable_named(name), name.strip_prefix(['-', '!'])) {
            (Err(_), Some(name)) => self.0.variable_named(name).map(|variable| -i64::from(variable)),
            (found, _) => found.map(i64::from),
        }
        .map_err(exception)
    }

    /// Adds any variables up to this number.
    fn widen(&mut self, variables: usize) -> PyResult<()> {
        let cnf = Arc::make_mut(&mut self.0);
        if cnf.__own_variables() < variables.min(cnf.variables()) {
            return Err(PyValueError::new_err(
                "`variables` cannot add to a file with long XOR lines or many cubes, or to a formula with gates",
            ));
        }
        Cnf::new(variables)
            .and_then(|_| (cnf.variables()..variables).try_for_each(|_| cnf.new_variable().map(drop)))
            .map_err(exception)
    }

    fn add_sum_at_most(&mut self, terms: Vec<(i64, i32)>, bound: i64) -> PyResult<()> {
        Arc::make_mut(&mut self.0).add_sum_at_most(&terms, bound).map_err(exception)
    }

    fn project(&mut self, variables: Vec<u32>) -> PyResult<()> {
        Arc::make_mut(&mut self.0).project(variables).map_err(exception)
    }

    fn count<'py>(&self, py: Python<'py>, search: &Search) -> PyResult<Bound<'py, PyAny>> {
        let cnf = Arc::clone(&self.0);
        integer(py, &search.run(py, move |options| ternsat::count(&cnf, options))?)
    }

    /// Only the literals of the projection.
    fn solve(&self, py: Python<'_>, search: &Search) -> PyResult<Option<Vec<i32>>> {
        let (cnf, shown) = (Arc::clone(&self.0), self.0.projection());
        let is_shown =
            |literal: &i32| shown.as_ref().is_none_or(|shown| shown.binary_search(&literal.unsigned_abs()).is_ok());
        Ok(search
            .run(py, move |options| ternsat::solve(&cnf, options))?
            .map(|cube| cube.literals().filter(is_shown).collect()))
    }

    /// The literals of each cube, or with `expand` of each assignment.
    fn stream(&self, search: &Search, expand: bool) -> PyResult<Stream> {
        let (cnf, shown) = (Arc::clone(&self.0), self.0.projection().map(Arc::<[u32]>::from));
        Stream::start(search, cnf.variables(), move |options, send| {
            ternsat::all(&cnf, options, |cube| {
                let shown = shown.clone();
                let row = move |cube: Cube| {
                    let variable = |column: u32| shown.as_ref().map_or(column, |shown| shown[column as usize - 1]);
                    cube.literals()
                        .map(|literal| i64::from(variable(literal.unsigned_abs())) * i64::from(literal.signum()))
                        .collect()
                };
                send(if expand {
                    Box::new(cube.assignments().map(row))
                } else {
                    Box::new([cube.clone()].into_iter().map(row))
                })
            })
        })
    }

    fn cubes(&self, py: Python<'_>, search: &Search) -> PyResult<Cubes> {
        let cnf = Arc::clone(&self.0);
        search.run(py, move |options| SolutionSet::new(&cnf, options)).map(Cubes::from)
    }
}
