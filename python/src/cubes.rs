//! A set of assignments. It never changes, so other threads can compute with it meanwhile.

use std::ops::ControlFlow;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ternsat::{Cnf, Cube, CubeSet, LogicFunction, Options, SolutionSet};

use crate::logic::{Minimized, minimized};
use crate::numbers::Integer;
use crate::search::{Search, exception};
use crate::stream::{Row, Stream, only};

#[pyclass(frozen)]
pub(crate) struct Cubes(Arc<SolutionSet>);

impl From<SolutionSet> for Cubes {
    fn from(set: SolutionSet) -> Self {
        Self(set.into())
    }
}

impl Cubes {
    fn compute<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&SolutionSet, &Options) -> ternsat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let set = Arc::clone(&self.0);
        Search::default().run(py, move |options| work(&set, options))
    }

    fn combine<T: Send + 'static>(
        &self,
        other: &Bound<'_, Self>,
        work: fn(&SolutionSet, &SolutionSet, &Options) -> ternsat::Result<T>,
    ) -> PyResult<T> {
        let second = Arc::clone(&other.get().0);
        self.compute(other.py(), move |first, options| work(first, &second, options))
    }
}

fn listed(set: &SolutionSet, options: &Options) -> ternsat::Result<CubeSet> {
    if let Some(cubes) = set.as_cubes() {
        return Ok(cubes.clone());
    }
    let mut cubes = Vec::new();
    set.all(options, |cube| {
        cubes.push(cube.clone());
        ControlFlow::Continue(())
    })?;
    CubeSet::from_cubes(set.width(), cubes)
}

#[pymethods]
impl Cubes {
    #[new]
    fn new(py: Python<'_>, width: usize, cubes: Vec<String>) -> PyResult<Self> {
        if width > Cnf::MAX_VARIABLES {
            return Err(PyValueError::new_err(format!("a set can have at most {} variables", Cnf::MAX_VARIABLES)));
        }
        let cubes = cubes.iter().map(|cube| cube.parse()).collect::<Result<Vec<Cube>, _>>().map_err(exception)?;
        Search::default().run(py, move |_| CubeSet::from_cubes(width, cubes)).map(|set| SolutionSet::from(set).into())
    }

    fn width(&self) -> usize {
        self.0.width()
    }

    fn size(&self, py: Python<'_>) -> PyResult<Integer> {
        match self.0.as_cubes() {
            Some(cubes) => Ok(Integer(py.detach(|| cubes.size()))),
            None => self.compute(py, SolutionSet::size).map(Integer),
        }
    }

    fn minimize(&self, py: Python<'_>, dont_cares: &Self, search: &Search) -> PyResult<Minimized> {
        let sets = [self, dont_cares].map(|set| Arc::clone(&set.0));
        search.run(py, move |options| {
            let [ones, dont_cares] = sets.map(|set| listed(&set, options));
            minimized(LogicFunction::with_dont_cares(&ones?, &dont_cares?)?, options)
        })
    }

    /// `None` unless it is kept as a list.
    fn rows(&self) -> Option<Vec<String>> {
        Some(self.0.as_cubes()?.cubes().map(|cube| cube.to_string()).collect())
    }

    /// The literals of each cube.
    fn stream(&self) -> PyResult<Stream> {
        let set = Arc::clone(&self.0);
        Stream::start(&Search::default(), set.width(), move |options, send| {
            set.all(options, |cube| send(only(Row::Numbers(cube.literals().map(i64::from).collect()))))
        })
    }

    fn intersection(&self, other: &Bound<'_, Self>) -> PyResult<Self> {
        self.combine(other, SolutionSet::intersection).map(Self::from)
    }

    fn union(&self, other: &Bound<'_, Self>) -> PyResult<Self> {
        self.combine(other, SolutionSet::union).map(Self::from)
    }

    fn difference(&self, other: &Bound<'_, Self>) -> PyResult<Self> {
        self.combine(other, SolutionSet::difference).map(Self::from)
    }

    fn symmetric_difference(&self, other: &Bound<'_, Self>) -> PyResult<Self> {
        self.combine(other, SolutionSet::symmetric_difference).map(Self::from)
    }

    fn is_subset(&self, other: &Bound<'_, Self>) -> PyResult<bool> {
        self.combine(other, SolutionSet::is_subset)
    }

    fn point_outside(&self, other: &Bound<'_, Self>) -> PyResult<Option<String>> {
        Ok(self.combine(other, SolutionSet::point_outside)?.map(|point| point.to_string()))
    }

    fn complement(&self, py: Python<'_>) -> PyResult<Self> {
        self.compute(py, SolutionSet::complement).map(Self::from)
    }

    fn exists(&self, py: Python<'_>, variables: Vec<u32>) -> PyResult<Self> {
        self.compute(py, move |set, options| set.exists(&variables, options)).map(Self::from)
    }

    fn for_all(&self, py: Python<'_>, variables: Vec<u32>) -> PyResult<Self> {
        self.compute(py, move |set, options| set.for_all(&variables, options)).map(Self::from)
    }

    fn cofactor(&self, py: Python<'_>, literals: Vec<i32>) -> PyResult<Self> {
        self.compute(py, move |set, options| set.cofactor(&literals, options)).map(Self::from)
    }
}
