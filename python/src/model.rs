//! A constraint model whose variables go by their numbers. A search works on the model as it was at its start.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ternsat::{Comparison, Condition, Sum, Variable};

use crate::search::{Search, exception, integer};
use crate::stream::Stream;

/// A variable, whether it is to equal the value or be at most that, the value, and whether that is to hold.
type Test = (usize, bool, i64, bool);
/// Weights with their variables, and a constant.
type Terms = (Vec<(i64, usize)>, i64);

#[pyclass]
#[derive(Default)]
pub(crate) struct Model {
    model: Arc<ternsat::Model>,
    variables: Vec<Variable>,
}

impl Model {
    fn edit(&mut self) -> &mut ternsat::Model {
        Arc::make_mut(&mut self.model)
    }

    fn find(&self, number: usize) -> PyResult<Variable> {
        self.variables
            .get(number)
            .copied()
            .ok_or_else(|| PyValueError::new_err("the variable belongs to another model"))
    }

    fn find_all(&self, numbers: Vec<usize>) -> PyResult<Vec<Variable>> {
        numbers.into_iter().map(|number| self.find(number)).collect()
    }

    fn condition(&self, (variable, is_equality, value, holds): Test) -> PyResult<Condition> {
        let condition = if is_equality { self.find(variable)?.is(value) } else { self.find(variable)?.at_most(value) };
        Ok(if holds { condition } else { !condition })
    }

    fn sum(&self, (terms, constant): Terms) -> PyResult<Sum> {
        terms
            .into_iter()
            .try_fold(Sum::from(constant), |sum, (weight, variable)| Ok(sum + self.find(variable)? * weight))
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
        Self { model: Arc::clone(&self.model), variables: self.variables.clone() }
    }

    /// A copy whose solutions are told apart by these variables alone.
    fn projected(&self, shown: Vec<usize>) -> PyResult<Self> {
        Ok(Self { model: self.model.__projected(&self.find_all(shown)?).into(), variables: self.variables.clone() })
    }

    fn variable(&mut self, name: String, values: Vec<i64>) -> usize {
        let variable = self.edit().int(name, values);
        self.variables.push(variable);
        self.variables.len() - 1
    }

    /// From `least` to `most` of the tests hold.
    fn cardinality(&mut self, tests: Vec<Test>, least: usize, most: usize) -> PyResult<()> {
        let conditions = tests.into_iter().map(|test| self.condition(test)).collect::<PyResult<Vec<_>>>()?;
        match (least, most >= conditions.len()) {
            (1, true) => self.edit().clause(conditions),
            (_, true) => self.edit().at_least(least, conditions),
            (0, _) => self.edit().at_most(most, conditions),
            _ if least == most => self.edit().exactly(most, conditions),
            _ => return Err(PyValueError::new_err("a count has one bound, or two that are equal")),
        }
        Ok(())
    }

    /// Where the guard holds, whether the sum is 0, or at most 0, is `holds`.
    fn linear(&mut self, guard: Option<Test>, terms: Terms, is_equality: bool, holds: bool) -> PyResult<()> {
        let comparisons = if is_equality {
            [Comparison::NotEqual, Comparison::Equal]
        } else {
            [Comparison::Greater, Comparison::AtMost]
        };
        let (sum, comparison) = (self.sum(terms)?, comparisons[usize::from(holds)]);
        match guard.map(|guard| self.condition(guard)).transpose()? {
            Some(guard) => self.edit().linear_if(guard, sum, comparison, 0),
            None => self.edit().linear(sum, comparison, 0),
        }
        Ok(())
    }

    fn table(&mut self, variables: Vec<usize>, rows: Vec<Vec<i64>>, allowed: bool) -> PyResult<()> {
        let variables = self.find_all(variables)?;
        if allowed {
            self.edit().allowed(&variables, rows)
        } else {
            self.edit().forbidden(&variables, rows)
        }
        Ok(())
    }

    fn all_different(&mut self, variables: Vec<usize>, offsets: Vec<i64>) -> PyResult<()> {
        self.find_all(variables)
            .map(|variables| self.edit().all_different_with_offsets(variables.into_iter().zip(offsets)))
    }

    fn element(&mut self, index: usize, array: Vec<usize>, result: usize) -> PyResult<()> {
        let (index, array, result) = (self.find(index)?, self.find_all(array)?, self.find(result)?);
        self.edit().element(index, &array, result);
        Ok(())
    }

    fn circuit(&mut self, successors: Vec<usize>) -> PyResult<()> {
        self.find_all(successors).map(|successors| self.edit().circuit(&successors))
    }

    fn optimize(&mut self, terms: Terms, maximize: bool) -> PyResult<()> {
        self.sum(terms).map(|sum| if maximize { self.edit().maximize(sum) } else { self.edit().minimize(sum) })
    }

    fn count<'py>(&self, py: Python<'py>, search: &Search) -> PyResult<Bound<'py, PyAny>> {
        let model = Arc::clone(&self.model);
        integer(py, &search.run(py, move |options| model.count(options))?)
    }

    fn solve(&self, py: Python<'_>, search: &Search) -> PyResult<Option<Vec<i64>>> {
        let model = Arc::clone(&self.model);
        Ok(search.run(py, move |options| model.solve(options))?.map(|solution| solution.values().to_vec()))
    }

    fn stream(&self, search: &Search) -> PyResult<Stream> {
        let model = Arc::clone(&self.model);
        Stream::start(search, self.variables.len(), move |options, send| {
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
