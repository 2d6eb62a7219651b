//! The compiled part of the Python package. It takes plain numbers and lists; python/ternsat has the natural interface.

mod cubes;
mod formula;
mod model;
mod search;
mod stream;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_VALUES", ternsat::Model::MAX_VALUES)?;
    module.add_class::<search::Search>()?;
    module.add_class::<stream::Stream>()?;
    module.add_class::<formula::Formula>()?;
    module.add_class::<cubes::Cubes>()?;
    module.add_class::<model::Model>()?;
    module.add_class::<model::Incumbent>()?;
    module.add_class::<model::Test>()?;
    module.add_class::<model::Encoded>()
}
