//! A constraint model whose variables go by their numbers. A search works on the model as it was at its start.

use std::ops::Bound::{Included, Unbounded};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ternsat::{Condition, Solution, Sum, Variable};

use crate::search::{Search, exception, integer};
use crate::stream::Stream;

/// Weights with their variables, and a constant.
type Terms = (Vec<(i64, usize)>, i64);
/// The values of all variables, and the bound on the objective.
type Found = (Vec<i64>, Option<i64>);

fn found(solution: &Solution) -> Found {
    (solution.values().to_vec(), solution.bound())
}

/// A condition on one variable.
#[pyclass(frozen)]
pub(crate) struct Test(Condition);

#[pymethods]
impl Test {
    fn negated(&self) -> Self {
        Self(!self.0)
    }
}

/// Where a search leaves its best solution so far.
#[pyclass(frozen)]
#[derive(Default)]
pub(crate) struct Incumbent(Arc<Mutex<Option<Found>>>);

#[pymethods]
impl Incumbent {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn get(&self) -> Option<Found> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

#[pyclass]
#[derive(Default)]
pub(crate) struct Model {
    model: Arc<ternsat::Model>,
}

impl Model {
    /// A change that has a fault raises, and leaves the model as it was.
    fn edit<T>(&mut self, change: impl FnOnce(&mut ternsat::Model) -> T) -> PyResult<T> {
        Arc::make_mut(&mut self.model).__attempt(change).map_err(exception)
    }

    fn find(&self, number: usize) -> PyResult<Variable> {
        self.model.__variable(number).ok_or_else(|| PyValueError::new_err("the variable belongs to another model"))
    }

    fn find_all(&self, numbers: Vec<usize>) -> PyResult<Vec<Variable>> {
        numbers.into_iter().map(|number| self.find(number)).collect()
    }

    fn sum(&self, (terms, constant): Terms) -> PyResult<Sum> {
        terms
            .into_iter()
            .try_fold(Sum::from(constant), |sum, (weight, variable)| Ok(sum + self.find(variable)? * weight))
    }

    fn sums(&self, sums: Vec<Terms>) -> PyResult<Vec<Sum>> {
        sums.into_iter().map(|terms| self.sum(terms)).collect()
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// The two share the model until one of them changes it.
    fn copy(&self) -> Self {
        Self { model: Arc::clone(&self.model) }
    }

    /// A copy whose solutions are told apart by these variables alone.
    fn projected(&self, shown: Vec<usize>) -> PyResult<Self> {
        Ok(Self { model: self.model.__projected(&self.find_all(shown)?).into() })
    }

    /// The number of variables, with those that the model has made for itself.
    fn size(&self) -> usize {
        self.model.variables().len()
    }

    fn variable(&mut self, name: String, values: Vec<i64>) -> PyResult<usize> {
        self.edit(|model| model.int(name, values).__number())
    }

    fn interval(&mut self, name: String, low: Option<i64>, high: Option<i64>) -> PyResult<usize> {
        self.edit(|model| {
            model.interval(name, (low.map_or(Unbounded, Included), high.map_or(Unbounded, Included))).__number()
        })
    }

    /// A variable that is the named function of the operands.
    fn function(&mut self, name: &str, operands: Vec<Terms>) -> PyResult<usize> {
        let exponent = operands.last().and_then(|last| u32::try_from(last.1).ok());
        let operands = self.sums(operands)?;
        let result = self.edit(|model| match (name, &operands[..]) {
            ("sum", [x]) => Some(model.variable_of(x.clone())),
            ("absolute", [x]) => Some(model.absolute(x.clone())),
            ("power", [x, _]) => Some(model.power(x.clone(), exponent?)),
            ("product", [x, y]) => Some(model.product(x.clone(), y.clone())),
            ("quotient", [x, y]) => Some(model.floor_quotient(x.clone(), y.clone())),
            ("remainder", [x, y]) => Some(model.modulo(x.clone(), y.clone())),
            ("maximum", items) => Some(model.maximum(items.to_vec())),
            ("minimum", items) => Some(model.minimum(items.to_vec())),
            ("element", [index, items @ ..]) => Some(model.item(index.clone(), items.to_vec())),
            _ => None,
        })?;
        result.map(Variable::__number).ok_or_else(|| PyValueError::new_err(format!("there is no such {name}")))
    }

    /// The least and the greatest value of a sum. It raises if the sum could overflow.
    fn ends(&mut self, terms: Terms) -> PyResult<(i128, i128)> {
        let sum = self.sum(terms)?;
        self.edit(|model| model.__ends(sum))
    }

    /// That the sum is 0, or at most 0, if that is a condition on one variable.
    fn test(&mut self, terms: Terms, is_equality: bool) -> PyResult<Option<Test>> {
        let sum = self.sum(terms)?;
        self.edit(|model| model.__condition(sum, is_equality).map(Test))
    }

    fn is_true(&self, variable: usize) -> PyResult<Test> {
        Ok(Test(self.find(variable)?.is(1)))
    }

    fn clause(&mut self, tests: Vec<PyRef<'_, Test>>) -> PyResult<()> {
        self.edit(|model| model.clause(tests.iter().map(|test| test.0)))
    }

    /// Where the guard holds, whether the sum is 0, or at most 0, is `holds`.
    fn compare(&mut self, guard: Option<&Test>, terms: Terms, is_equality: bool, holds: bool) -> PyResult<()> {
        let sum = self.sum(terms)?;
        self.edit(|model| model.__compare(guard.map(|guard| guard.0), sum, is_equality, holds))
    }

    fn table(&mut self, variables: Vec<usize>, rows: Vec<Vec<i64>>, allowed: bool) -> PyResult<()> {
        let variables = self.find_all(variables)?;
        self.edit(|model| if allowed { model.allowed(&variables, rows) } else { model.forbidden(&variables, rows) })
    }

    fn all_different(&mut self, variables: Vec<usize>, offsets: Vec<i64>) -> PyResult<()> {
        let variables = self.find_all(variables)?;
        self.edit(|model| model.all_different_with_offsets(variables.into_iter().zip(offsets)))
    }

    fn circuit(&mut self, successors: Vec<usize>) -> PyResult<()> {
        let successors = self.find_all(successors)?;
        self.edit(|model| model.circuit(&successors))
    }

    fn cumulative(&mut self, tasks: Vec<(Terms, Terms, Terms)>, capacity: Terms) -> PyResult<()> {
        let task = |(start, duration, demand)| Ok((self.sum(start)?, self.sum(duration)?, self.sum(demand)?));
        let (tasks, capacity) = (tasks.into_iter().map(task).collect::<PyResult<Vec<_>>>()?, self.sum(capacity)?);
        self.edit(|model| model.cumulative(tasks, capacity))
    }

    fn disjunctive(&mut self, tasks: Vec<(Terms, Terms)>) -> PyResult<()> {
        let task = |(start, duration)| Ok((self.sum(start)?, self.sum(duration)?));
        let tasks = tasks.into_iter().map(task).collect::<PyResult<Vec<_>>>()?;
        self.edit(|model| model.disjunctive(tasks))
    }

    /// The sum must have passed `ends`.
    fn optimize(&mut self, terms: Terms, maximize: bool) -> PyResult<()> {
        let sum = self.sum(terms)?;
        self.edit(|model| if maximize { model.maximize(sum) } else { model.minimize(sum) })
    }

    fn count<'py>(&self, py: Python<'py>, search: &Search) -> PyResult<Bound<'py, PyAny>> {
        let model = Arc::clone(&self.model);
        integer(py, &search.run(py, move |options| model.count(options))?)
    }

    fn solve(&self, py: Python<'_>, search: &Search, incumbent: &Incumbent) -> PyResult<Option<Found>> {
        let (model, incumbent) = (Arc::clone(&self.model), Arc::clone(&incumbent.0));
        let keep =
            move |better: &Solution| *incumbent.lock().unwrap_or_else(PoisonError::into_inner) = Some(found(better));
        Ok(search.run(py, move |options| model.optimize(options, keep))?.as_ref().map(found))
    }

    fn stream(&self, search: &Search) -> PyResult<Stream> {
        let model = Arc::clone(&self.model);
        Stream::start(search, self.size(), move |options, send| {
            model.all(options, |solution| send(Box::new([solution.values().to_vec()].into_iter())))
        })
    }

    fn encode(&self, py: Python<'_>, search: &Search) -> PyResult<Encoded> {
        let model = Arc::clone(&self.model);
        search.run(py, |options| OwnEncoding::try_new(model, |model| model.encode(options))).map(Encoded)
    }
}

type Borrowed<'a> = ternsat::Encoded<'a>;

self_cell::self_cell!(
    struct OwnEncoding {
        owner: Arc<ternsat::Model>,
        #[covariant]
        dependent: Borrowed,
    }
);

#[pyclass(frozen)]
pub(crate) struct Encoded(OwnEncoding);

#[pymethods]
impl Encoded {
    /// The clauses, the number of variables, and the projection.
    fn formula(&self) -> (Vec<Vec<i32>>, usize, Option<Vec<u32>>) {
        let cnf = self.0.borrow_dependent().cnf();
        (cnf.clauses().collect(), cnf.variables(), cnf.projection())
    }

    fn decode(&self, literals: Vec<i32>) -> PyResult<Vec<i64>> {
        self.0.borrow_dependent().decode(literals).map(|solution| solution.values().to_vec()).map_err(exception)
    }
}
