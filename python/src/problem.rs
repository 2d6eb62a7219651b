//! A named problem, a FlatZinc program or a MaxSAT problem, and its verbs. It never changes.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ternsat::{GraphProblem, Label, Options, ProblemSolution};

use crate::formula::{Reasons, reasons};
use crate::numbers::{Fraction, Integer};
use crate::search::{Search, exception};
use crate::stream::{Presented, Row, Stream, Value, only};

/// A solution is taken to have about so many numbers, for the room that those which wait may take.
const USUAL_WIDTH: usize = 1 << 14;

#[pyclass(frozen)]
pub(crate) struct Problem(pub(crate) ternsat::Problem);

type ByName<T> = Vec<(String, Vec<T>)>;

pub(crate) fn graph_problem(name: &str, colors: Option<usize>) -> PyResult<GraphProblem> {
    Ok(match name {
        "color" => GraphProblem::Color(colors),
        "path" => GraphProblem::HamiltonianPath,
        "cycle" => GraphProblem::HamiltonianCycle,
        "euler" => GraphProblem::Euler,
        "dominating-set" => GraphProblem::DominatingSet,
        "independent-set" => GraphProblem::IndependentSet,
        "node-basis" => GraphProblem::NodeBasis,
        _ => return Err(PyValueError::new_err(format!("there is no problem {name:?}"))),
    })
}

fn value(label: Label) -> Value {
    match label {
        Label::Number(number) => Value::Number(number),
        name => Value::Name(name.to_string()),
    }
}

fn presented(solution: &ProblemSolution) -> Presented {
    let values = solution.values().into_iter().map(|(name, label)| (name, value(label))).collect();
    (
        values,
        solution.to_string(),
        solution.to_json(),
        solution.objective().map(Fraction),
        solution.bound().map(Fraction),
    )
}

fn each<T, U>(lists: ByName<T>, convert: impl Fn(T) -> U) -> ByName<U> {
    lists.into_iter().map(|(name, list)| (name, list.into_iter().map(&convert).collect())).collect()
}

impl Problem {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        search: &Search,
        question: impl FnOnce(&ternsat::Problem, &Options) -> ternsat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let problem = self.0.clone();
        search.run(py, move |options| question(&problem, options))
    }
}

#[pymethods]
impl Problem {
    /// What the second size and the flag mean depends on the problem.
    #[staticmethod]
    #[pyo3(signature = (name, size, second=0, flag=false))]
    fn of_size(name: &str, size: usize, second: usize, flag: bool) -> PyResult<Self> {
        Ok(Self(match name {
            "queens" => ternsat::Problem::queens(size, second),
            "bishops" if flag => ternsat::Problem::most_bishops(size, second),
            "bishops" => ternsat::Problem::fewest_bishops(size, second),
            "knight" => ternsat::Problem::knight(size, second, flag),
            "pigeons" => ternsat::Problem::pigeons(size),
            "all-interval" => ternsat::Problem::all_interval(size),
            "latin" => ternsat::Problem::latin(size, flag),
            "round-robin" => ternsat::Problem::round_robin(size),
            _ => return Err(PyValueError::new_err(format!("there is no problem {name:?}"))),
        }))
    }

    #[staticmethod]
    fn sudoku(clues: Vec<u8>) -> PyResult<Self> {
        ternsat::Problem::sudoku(&clues).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn on_graph(
        name: &str,
        colors: Option<usize>,
        vertices: Vec<String>,
        edges: Vec<(usize, usize)>,
        directed: bool,
    ) -> PyResult<Self> {
        ternsat::Problem::on_graph(graph_problem(name, colors)?, vertices, &edges, directed)
            .map(Self)
            .map_err(exception)
    }

    #[staticmethod]
    fn cover(columns: Vec<(String, u64)>, rows: Vec<Vec<usize>>) -> PyResult<Self> {
        ternsat::Problem::cover(columns, &rows).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        ternsat::Problem::__from_json(text).map(Self).map_err(exception)
    }

    /// `None` if it is compiled.
    fn to_json(&self) -> Option<String> {
        self.0.__to_json()
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        self.0.write(&mut bytes).map(|()| bytes).map_err(exception)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write_file(path)).map_err(exception)
    }

    /// An assumption is a name, a value, and whether the variable has that value.
    fn narrowed(&self, assumed: Vec<(String, String, bool)>, shown: Option<Vec<String>>) -> Self {
        let mut problem = shown.map_or_else(|| self.0.clone(), |names| self.0.project(names));
        for (name, value, holds) in assumed {
            problem = if holds { problem.assume(&name, value) } else { problem.assume_not(&name, value) };
        }
        Self(problem)
    }

    /// An exception has the best solution so far, or `None`, as its attribute `solution`.
    fn solve(&self, py: Python<'_>, search: &Search) -> PyResult<Option<Presented>> {
        let best = Arc::new(Mutex::new(None));
        let keep = {
            let best = Arc::clone(&best);
            move |better: &ProblemSolution| *best.lock().unwrap_or_else(PoisonError::into_inner) = Some(better.clone())
        };
        match self.ask(py, search, move |problem, options| problem.optimize(options, keep)) {
            Ok(found) => Ok(found.as_ref().map(presented)),
            Err(stop) => {
                let best = best.lock().unwrap_or_else(PoisonError::into_inner).take();
                stop.value(py).setattr("solution", best.as_ref().map(presented))?;
                Err(stop)
            }
        }
    }

    fn count(&self, py: Python<'_>, search: &Search) -> PyResult<Integer> {
        self.ask(py, search, ternsat::Problem::count).map(Integer)
    }

    fn stream(&self, search: &Search) -> PyResult<Stream> {
        let problem = self.0.clone();
        Stream::start(search, USUAL_WIDTH, move |options, send| {
            problem.all(options, |solution| send(only(Row::Solution(presented(solution)))))
        })
    }

    fn sample(&self, py: Python<'_>, count: usize, search: &Search) -> PyResult<Vec<Presented>> {
        self.ask(py, search, move |problem, options| {
            Ok(problem.sample(count, options)?.iter().map(presented).collect())
        })
    }

    fn count_each(&self, py: Python<'_>, search: &Search) -> PyResult<ByName<(Value, Integer)>> {
        Ok(each(self.ask(py, search, ternsat::Problem::count_each)?, |(label, count)| (value(label), Integer(count))))
    }

    fn backbone(&self, py: Python<'_>, search: &Search) -> PyResult<Option<ByName<Value>>> {
        Ok(self.ask(py, search, ternsat::Problem::backbone)?.map(|possible| each(possible, value)))
    }

    fn explain(&self, py: Python<'_>, search: &Search) -> PyResult<Option<Reasons>> {
        Ok(self.ask(py, search, ternsat::Problem::explain)?.map(reasons))
    }

    fn compile(&self, py: Python<'_>, search: &Search) -> PyResult<Self> {
        self.ask(py, search, ternsat::Problem::compile).map(Self)
    }
}
