//! Reads and writes DIMACS CNF as it is found in the wild.
//!
//! Whatever could make an answer wrong is refused or warned of: a header that disagrees with the clauses, an ending that
//! looks cut off, and any extension that is not implemented.

mod annotations;
mod ending;
mod names;
mod parser;
mod reader;
mod task;
mod weights;
pub(crate) mod writer;

pub use reader::DimacsReader;
pub(crate) use reader::{read_dimacs, read_dimacs_with_map};
