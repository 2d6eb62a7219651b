//! A constraint model whose variables go by their numbers. A search works on the model as it was at its start.

use std::ops::Bound::{Included, Unbounded};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ternsat::{CompiledModel, Condition, Options, Solution, Sum, Variable};

use crate::numbers::Integer;
use crate::search::{Search, exception};
use crate::stream::{Row, Stream, only};

/// Weights with their variables, and a constant.
type Terms = (Vec<(i64, usize)>, i64);
/// That a sum over one variable is 0, or else at most 0, is true or false.
type Test = (Terms, bool, bool);
/// The values of all variables, and the bound on the objective.
type Found = (Vec<i64>, Option<i64>);

fn found(solution: &Solution) -> Found {
    (solution.values().to_vec(), solution.bound())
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
#[derive(Clone, Default)]
pub(crate) struct Model {
    model: Arc<ternsat::Model>,
    /// If there is one, it answers in the model's place, and the model is no longer changed.
    compiled: Option<CompiledModel>,
}

impl Model {
    /// A change that has a fault raises, and leaves the model as it was.
    fn edit<T>(&mut self, change: impl FnOnce(&mut ternsat::Model) -> T) -> PyResult<T> {
        Arc::make_mut(&mut self.model).__attempt(change).map_err(exception)
    }

    fn conditions(&mut self, tests: Vec<Test>) -> PyResult<Vec<Condition>> {
        let condition = |(terms, is_equality, holds): Test| {
            let sum = self.sum(terms)?;
            let condition = self.edit(|model| model.__condition(sum, is_equality))?;
            let condition = condition.ok_or_else(|| PyValueError::new_err("this is no condition on one variable"))?;
            Ok(if holds { condition } else { !condition })
        };
        tests.into_iter().map(condition).collect()
    }

    /// No borrow lasts while the search runs, so other threads can use the model meanwhile.
    fn ask<T: Send + 'static>(
        this: &Bound<'_, Self>,
        search: &Search,
        of_model: impl FnOnce(&ternsat::Model, &Options) -> ternsat::Result<T> + Send + 'static,
        of_compiled: impl FnOnce(&CompiledModel, &Options) -> ternsat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let Self { model, compiled } = this.borrow().clone();
        search.run(this.py(), move |options| match compiled {
            Some(compiled) => of_compiled(&compiled, options),
            None => of_model(&model, options),
        })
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
        self.clone()
    }

    /// A copy whose solutions are told apart by these variables alone.
    fn projected(&self, shown: Vec<usize>) -> PyResult<Self> {
        Ok(Self { model: self.model.projected(&self.find_all(shown)?).into(), compiled: None })
    }

    /// The number of variables, with those that the model has made for itself.
    fn size(&self) -> usize {
        self.model.variables().len()
    }

    fn constraints(&self) -> usize {
        self.model.__constraints()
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

    /// Whether the sum's being 0, or at most 0, is a condition on one variable.
    fn is_test(&mut self, terms: Terms, is_equality: bool) -> PyResult<bool> {
        let sum = self.sum(terms)?;
        self.edit(|model| model.__condition(sum, is_equality).is_some())
    }

    fn clause(&mut self, tests: Vec<Test>) -> PyResult<()> {
        let conditions = self.conditions(tests)?;
        self.edit(|model| model.clause(conditions))
    }

    /// Where the guard holds, whether the sum is 0, or at most 0, is `holds`.
    fn compare(&mut self, guard: Option<Test>, terms: Terms, is_equality: bool, holds: bool) -> PyResult<()> {
        let (guard, sum) = (self.conditions(Vec::from_iter(guard))?.pop(), self.sum(terms)?);
        self.edit(|model| model.__compare(guard, sum, is_equality, holds))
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

    fn compile(this: &Bound<'_, Self>, search: &Search) -> PyResult<Self> {
        let model = Arc::clone(&this.borrow().model);
        let compiled = Self::ask(this, search, ternsat::Model::compile, |compiled, _| Ok(compiled.clone()))?;
        Ok(Self { model, compiled: Some(compiled) })
    }

    /// Those solutions of a compiled model that pass the tests.
    fn assuming(this: &Bound<'_, Self>, tests: Vec<Test>, search: &Search) -> PyResult<Self> {
        let conditions = this.borrow_mut().conditions(tests)?;
        let Self { model, compiled } = this.borrow().clone();
        let compiled = compiled.ok_or_else(|| PyValueError::new_err("the model is not compiled"))?;
        let narrowed = search.run(this.py(), move |options| compiled.assuming(conditions, options))?;
        Ok(Self { model, compiled: Some(narrowed) })
    }

    fn count(this: &Bound<'_, Self>, search: &Search) -> PyResult<Integer> {
        Self::ask(this, search, ternsat::Model::count, CompiledModel::count).map(Integer)
    }

    fn solve(this: &Bound<'_, Self>, search: &Search, incumbent: &Incumbent) -> PyResult<Option<Found>> {
        let incumbent = Arc::clone(&incumbent.0);
        let keep =
            move |better: &Solution| *incumbent.lock().unwrap_or_else(PoisonError::into_inner) = Some(found(better));
        let solved =
            Self::ask(this, search, |model, options| model.optimize(options, keep), |compiled, _| compiled.solve());
        Ok(solved?.as_ref().map(found))
    }

    fn stream(&self, search: &Search) -> PyResult<Stream> {
        let Self { model, compiled } = self.clone();
        Stream::start(search, self.size(), move |options, send| {
            let visit = |solution: &Solution| send(only(Row::Numbers(solution.values().to_vec())));
            match compiled {
                Some(compiled) => compiled.all(options, visit),
                None => model.all(options, visit),
            }
        })
    }

    fn sample(this: &Bound<'_, Self>, count: usize, search: &Search) -> PyResult<Vec<Vec<i64>>> {
        let of_model = move |model: &ternsat::Model, options: &Options| model.sample(count, options);
        let samples = Self::ask(this, search, of_model, move |compiled, options| compiled.sample(count, options))?;
        Ok(samples.iter().map(|sample| sample.values().to_vec()).collect())
    }

    fn count_each(this: &Bound<'_, Self>, search: &Search) -> PyResult<Vec<Vec<(i64, Integer)>>> {
        let counts = Self::ask(this, search, ternsat::Model::count_each, CompiledModel::count_each)?;
        let converted = |cases: Vec<_>| cases.into_iter().map(|(value, count)| (value, Integer(count))).collect();
        Ok(counts.into_iter().map(converted).collect())
    }

    fn backbone(this: &Bound<'_, Self>, search: &Search) -> PyResult<Option<Vec<Vec<i64>>>> {
        Self::ask(this, search, ternsat::Model::backbone, CompiledModel::backbone)
    }

    /// A minimal set of these groups that has no solution. A group is ranges of places among the constraints.
    fn clashing(
        this: &Bound<'_, Self>,
        groups: Vec<Vec<(usize, usize)>>,
        search: &Search,
    ) -> PyResult<Option<Vec<usize>>> {
        let ranges = |group: Vec<(usize, usize)>| group.into_iter().map(|(start, end)| start..end).collect();
        let groups: Vec<Vec<_>> = groups.into_iter().map(ranges).collect();
        let model = Arc::clone(&this.borrow().model);
        search.run(this.py(), move |options| model.__clashing(&groups, options))
    }

    fn encode(this: &Bound<'_, Self>, search: &Search) -> PyResult<Encoded> {
        let model = Arc::clone(&this.borrow().model);
        search.run(this.py(), |options| OwnEncoding::try_new(model, |model| model.encode(options))).map(Encoded)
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
