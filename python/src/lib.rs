//! The compiled part of the Python package. It takes plain numbers and lists; python/ternsat has the natural interface.

mod cubes;
mod formula;
mod logic;
mod model;
mod numbers;
mod problem;
mod reader;
mod search;
mod solver;
mod stream;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// The command needs it for `--max-memory`. Until the command sets a ceiling, it is the system's.
#[global_allocator]
static ALLOCATOR: ternsat::__Allocator = ternsat::__Allocator;

/// Runs the command, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>, launcher: (OsString, Vec<OsString>), code: PathBuf) -> u8 {
    py.detach(|| ternsat::__main_with(arguments, launcher, code))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_VALUES", ternsat::Model::MAX_VALUES)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_class::<search::Search>()?;
    module.add_class::<stream::Stream>()?;
    module.add_class::<reader::Reader>()?;
    module.add_class::<formula::Formula>()?;
    module.add_class::<cubes::Cubes>()?;
    module.add_class::<solver::Solver>()?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<model::Model>()?;
    module.add_class::<model::Incumbent>()?;
    module.add_class::<model::Encoded>()
}
