//! A set of assignments. It never changes, so other threads can compute with it meanwhile.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ternsat::{Cnf, Cube, CubeSet};

use crate::search::{Search, exception, integer};

#[pyclass(frozen)]
pub(crate) struct Cubes(Arc<CubeSet>);

impl From<CubeSet> for Cubes {
    fn from(set: CubeSet) -> Self {
        Self(set.into())
    }
}

impl Cubes {
    fn compute<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&CubeSet) -> ternsat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let set = Arc::clone(&self.0);
        Search::default().run(py, move |_| work(&set))
    }

    fn combine<T: Send + 'static>(
        &self,
        other: &Bound<'_, Self>,
        work: fn(&CubeSet, &CubeSet) -> ternsat::Result<T>,
    ) -> PyResult<T> {
        let second = Arc::clone(&other.get().0);
        self.compute(other.py(), move |first| work(first, &second))
    }
}

#[pymethods]
impl Cubes {
    #[new]
    fn new(py: Python<'_>, width: usize, cubes: Vec<String>) -> PyResult<Self> {
        if width > Cnf::MAX_VARIABLES {
            return Err(PyValueError::new_err(format!("a set can have at most {} variables", Cnf::MAX_VARIABLES)));
        }
        let cubes = cubes.iter().map(|cube| cube.parse()).collect::<Result<Vec<Cube>, _>>().map_err(exception)?;
        Search::default().run(py, move |_| CubeSet::from_cubes(width, cubes)).map(Self::from)
    }

    fn width(&self) -> usize {
        self.0.width()
    }

    fn size<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        integer(py, &py.detach(|| self.0.size()))
    }

    fn rows(&self) -> Vec<String> {
        self.0.cubes().map(|cube| cube.to_string()).collect()
    }

    fn intersection(&self, other: &Bound<'_, Self>) -> PyResult<Self> {
        self.combine(other, CubeSet::intersection).map(Self::from)
    }

    fn union(&self, other: &Bound<'_, Self>) -> PyResult<Self> {
        self.combine(other, CubeSet::union).map(Self::from)
    }

    fn difference(&self, other: &Bound<'_, Self>) -> PyResult<Self> {
        self.combine(other, CubeSet::difference).map(Self::from)
    }

    fn symmetric_difference(&self, other: &Bound<'_, Self>) -> PyResult<Self> {
        self.combine(other, CubeSet::symmetric_difference).map(Self::from)
    }

    fn is_subset(&self, other: &Bound<'_, Self>) -> PyResult<bool> {
        self.combine(other, CubeSet::is_subset)
    }

    fn equals(&self, other: &Bound<'_, Self>) -> PyResult<bool> {
        self.combine(other, |a, b| Ok(a == b))
    }

    fn complement(&self, py: Python<'_>) -> PyResult<Self> {
        self.compute(py, |set| Ok(set.complement())).map(Self::from)
    }

    fn exists(&self, py: Python<'_>, variables: Vec<u32>) -> PyResult<Self> {
        self.compute(py, move |set| set.exists(&variables)).map(Self::from)
    }

    fn for_all(&self, py: Python<'_>, variables: Vec<u32>) -> PyResult<Self> {
        self.compute(py, move |set| set.for_all(&variables)).map(Self::from)
    }

    fn cofactor(&self, py: Python<'_>, literals: Vec<i32>) -> PyResult<Self> {
        self.compute(py, move |set| set.cofactor(&literals)).map(Self::from)
    }
}
