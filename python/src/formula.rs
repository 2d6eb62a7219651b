//! A formula in CNF, perhaps compiled, and its verbs. Results speak of its variables, and not of a projection's columns.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBool;
use ternsat::{Cnf, Compiled, Cube, Explanation, Options, SolutionSet};

use crate::cubes::Cubes;
use crate::logic::{Minimized, minimized};
use crate::numbers::{Fraction, Integer};
use crate::search::{Search, exception, explained};
use crate::stream::{Row, Stream, only};

#[pyclass]
pub(crate) struct Formula(Subject);

#[derive(Clone)]
enum Subject {
    Plain(Arc<Cnf>),
    Compiled(Arc<Compiled>),
}

/// The assumptions as literals and in words, each constraint's number, line and text, whether it takes the optimum, and
/// whether some constraint may be needless.
pub(crate) type Reasons = (Vec<i32>, Vec<String>, Vec<(usize, Option<u64>, String)>, bool, bool);

pub(crate) fn reasons(why: Explanation) -> Reasons {
    let constraints = why.constraints.into_iter().map(|cited| (cited.number, cited.line, cited.text)).collect();
    (why.assumptions, why.assumed, constraints, why.needs_optimum, why.may_have_needless)
}

pub(crate) fn read_clauses(clauses: &Bound<'_, PyAny>, mut add: impl FnMut(&[i32]) -> PyResult<()>) -> PyResult<()> {
    let mut literals = Vec::new();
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
        add(&literals)?;
    }
    Ok(())
}

/// The literals of a cube whose columns are these variables, or else all.
fn literals(cube: &Cube, shown: Option<&[u32]>) -> Vec<i64> {
    let variable = |column: u32| shown.map_or(column, |shown| shown[column as usize - 1]);
    cube.literals().map(|literal| i64::from(variable(literal.unsigned_abs())) * i64::from(literal.signum())).collect()
}

impl From<Cnf> for Formula {
    fn from(cnf: Cnf) -> Self {
        Self(Subject::Plain(cnf.into()))
    }
}

impl From<Compiled> for Formula {
    fn from(compiled: Compiled) -> Self {
        Self(Subject::Compiled(compiled.into()))
    }
}

impl Subject {
    fn cnf(&self) -> &Cnf {
        match self {
            Self::Plain(cnf) => cnf,
            Self::Compiled(compiled) => compiled.cnf(),
        }
    }

    fn compiled(&self, options: &Options) -> ternsat::Result<Arc<Compiled>> {
        match self {
            Self::Plain(cnf) => ternsat::compile(cnf, options).map(Arc::new),
            Self::Compiled(compiled) => Ok(Arc::clone(compiled)),
        }
    }
}

impl Formula {
    /// A circuit does not outlast the change.
    fn edit<T>(&mut self, change: impl FnOnce(&mut Cnf) -> ternsat::Result<T>) -> PyResult<T> {
        match &mut self.0 {
            Subject::Plain(cnf) => change(Arc::make_mut(cnf)).map_err(exception),
            Subject::Compiled(compiled) => {
                *self = compiled.cnf().clone().into();
                self.edit(change)
            }
        }
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        search: &Search,
        question: impl FnOnce(&Subject, &Options) -> ternsat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let subject = self.0.clone();
        search.run(py, move |options| question(&subject, options))
    }

    fn stored(&self) -> PyResult<&Compiled> {
        match &self.0 {
            Subject::Compiled(compiled) => Ok(compiled),
            Subject::Plain(_) => Err(PyValueError::new_err("the formula is not compiled")),
        }
    }
}

#[pymethods]
impl Formula {
    #[new]
    fn new(clauses: &Bound<'_, PyAny>, variables: usize) -> PyResult<Self> {
        let mut cnf = Cnf::new(variables).map_err(exception)?;
        read_clauses(clauses, |literals| cnf.add_clause(literals).map_err(exception))?;
        Ok(cnf.into())
    }

    /// The formula of an expression, and the text of each warning.
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<(Self, Vec<String>)> {
        let (cnf, doubts) = py.detach(|| Cnf::__from_expression(text)).map_err(exception)?;
        Ok((cnf.into(), doubts.iter().map(explained).collect()))
    }

    /// The two share the formula until one of them changes it.
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn is_compiled(&self) -> bool {
        matches!(self.0, Subject::Compiled(_))
    }

    /// The variables that have a name, with it.
    fn names(&self) -> Vec<(u32, &str)> {
        let cnf = self.0.cnf();
        (1..=cnf.variables() as u32).filter_map(|variable| Some((variable, cnf.name(variable)?))).collect()
    }

    /// The variables that tell solutions apart.
    fn columns(&self) -> Vec<u32> {
        let cnf = self.0.cnf();
        cnf.projection().unwrap_or_else(|| (1..=cnf.variables() as u32).collect())
    }

    /// The literal that a name stands for, after `-`, `!` or `~` if it is negated.
    fn named(&self, name: &str) -> PyResult<i64> {
        let cnf = self.0.cnf();
        match (cnf.variable_named(name), name.strip_prefix(['-', '!', '~'])) {
            (Err(_), Some(name)) => cnf.variable_named(name).map(|variable| -i64::from(variable)),
            (found, _) => found.map(i64::from),
        }
        .map_err(exception)
    }

    /// Adds any variables up to this number.
    fn widen(&mut self, variables: usize) -> PyResult<()> {
        let cnf = self.0.cnf();
        if cnf.__own_variables() < variables.min(cnf.variables()) {
            return Err(PyValueError::new_err(
                "`variables` cannot add to a file with long XOR lines or many cubes, or to a formula with gates",
            ));
        } else if variables <= cnf.variables() {
            return Ok(());
        }
        Cnf::new(variables).map_err(exception)?;
        self.edit(|cnf| (cnf.variables()..variables).try_for_each(|_| cnf.new_variable().map(drop)))
    }

    fn add_sum_at_most(&mut self, terms: Vec<(i64, i32)>, bound: i64) -> PyResult<()> {
        self.edit(|cnf| cnf.add_sum_at_most(&terms, bound))
    }

    fn project(&mut self, variables: Vec<u32>) -> PyResult<()> {
        self.edit(|cnf| cnf.project(variables))
    }

    /// Replaces any weights by these, which are fractions as text.
    fn weigh_by(&mut self, weights: Vec<(i32, String)>) -> PyResult<()> {
        let Subject::Compiled(compiled) = &mut self.0 else {
            return self.edit(|cnf| {
                cnf.clear_weights();
                weights.iter().try_for_each(|(literal, text)| cnf.set_weight(*literal, text.parse()?))
            });
        };
        let compiled = Arc::make_mut(compiled);
        compiled.clear_weights();
        weights.iter().try_for_each(|(literal, text)| compiled.set_weight(*literal, text.parse()?)).map_err(exception)
    }

    fn has_weights(&self) -> bool {
        self.0.cnf().has_weights()
    }

    fn count(&self, py: Python<'_>, search: &Search) -> PyResult<Integer> {
        let count = self.ask(py, search, |subject, options| match subject {
            Subject::Plain(cnf) => ternsat::count(cnf, options),
            Subject::Compiled(compiled) => compiled.count(options),
        });
        count.map(Integer)
    }

    fn weigh(&self, py: Python<'_>, search: &Search, exact: bool) -> PyResult<Fraction> {
        let weight = self.ask(py, search, move |subject, options| match (subject, exact) {
            (Subject::Plain(cnf), true) => ternsat::exact_weighted_count(cnf, options),
            (Subject::Plain(cnf), false) => ternsat::weighted_count(cnf, options),
            (Subject::Compiled(compiled), true) => compiled.exact_weighted_count(options),
            (Subject::Compiled(compiled), false) => compiled.weighted_count(options),
        });
        weight.map(Fraction)
    }

    fn count_each(&self, py: Python<'_>, search: &Search) -> PyResult<Vec<Integer>> {
        let counts = self.ask(py, search, |subject, options| match subject {
            Subject::Plain(cnf) => ternsat::count_each(cnf, options),
            Subject::Compiled(compiled) => compiled.count_each(options),
        });
        Ok(counts?.into_iter().map(Integer).collect())
    }

    fn weigh_each(&self, py: Python<'_>, search: &Search, exact: bool) -> PyResult<Vec<Fraction>> {
        let weights = self.ask(py, search, move |subject, options| match exact {
            true => subject.compiled(options)?.exact_weighted_count_each(options),
            false => subject.compiled(options)?.weighted_count_each(options),
        });
        Ok(weights?.into_iter().map(Fraction).collect())
    }

    /// Only the literals of the projection.
    fn solve(&self, py: Python<'_>, search: &Search) -> PyResult<Option<Vec<i32>>> {
        let shown = self.0.cnf().projection();
        let is_shown =
            |literal: &i32| shown.as_ref().is_none_or(|shown| shown.binary_search(&literal.unsigned_abs()).is_ok());
        let found = self.ask(py, search, |subject, options| match subject {
            Subject::Plain(cnf) => ternsat::solve(cnf, options),
            Subject::Compiled(compiled) => compiled.solve(options),
        });
        Ok(found?.map(|cube| cube.literals().filter(is_shown).collect()))
    }

    /// The literals of each cube, or with `expand` of each assignment.
    fn stream(&self, search: &Search, expand: bool) -> PyResult<Stream> {
        let subject = self.0.clone();
        let shown = subject.cnf().projection().map(Arc::<[u32]>::from);
        Stream::start(search, subject.cnf().variables(), move |options, send| {
            let visit = |cube: &Cube| -> ControlFlow<()> {
                let shown = shown.clone();
                let row = move |cube: &Cube| Row::Numbers(literals(cube, shown.as_deref()));
                send(if expand { Box::new(cube.assignments().map(move |point| row(&point))) } else { only(row(cube)) })
            };
            match &subject {
                Subject::Plain(cnf) => ternsat::all(cnf, options, visit),
                Subject::Compiled(compiled) => compiled.all(options, visit),
            }
        })
    }

    fn sample(&self, py: Python<'_>, count: usize, search: &Search) -> PyResult<Vec<Vec<i64>>> {
        let samples = self.ask(py, search, move |subject, options| match subject {
            Subject::Plain(cnf) => ternsat::sample(cnf, count, options),
            Subject::Compiled(compiled) => compiled.sample(count, options),
        });
        let shown = self.0.cnf().projection();
        Ok(samples?.iter().map(|sample| literals(sample, shown.as_deref())).collect())
    }

    fn backbone(&self, py: Python<'_>, search: &Search) -> PyResult<Option<Vec<i32>>> {
        self.ask(py, search, |subject, options| match subject {
            Subject::Plain(cnf) => ternsat::backbone(cnf, options),
            Subject::Compiled(compiled) => compiled.backbone(options),
        })
    }

    fn explain(&self, py: Python<'_>, search: &Search) -> PyResult<Option<Reasons>> {
        if self.is_compiled() {
            return Err(PyValueError::new_err("`explain` does not take a compiled formula; give it what was compiled"));
        }
        Ok(self.ask(py, search, |subject, options| ternsat::explain(subject.cnf(), options))?.map(reasons))
    }

    fn compile(&self, py: Python<'_>, search: &Search) -> PyResult<Self> {
        self.ask(py, search, |subject, options| ternsat::compile(subject.cnf(), options)).map(Self::from)
    }

    fn minimize(&self, py: Python<'_>, search: &Search) -> PyResult<Minimized> {
        self.ask(py, search, |subject, options| minimized(subject.cnf().clone().into(), options))
    }

    fn cubes(&self, py: Python<'_>, search: &Search) -> PyResult<Cubes> {
        self.ask(py, search, |subject, options| SolutionSet::new(subject.cnf(), options)).map(Cubes::from)
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        self.stored()?.write(&mut bytes).map(|()| bytes).map_err(exception)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let compiled = self.stored()?;
        py.detach(|| compiled.write_file(path)).map_err(exception)
    }
}
