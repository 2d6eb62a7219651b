//! File formats, one to a file. `source` opens them all.

mod annotations;
mod cube_list;
mod dimacs;
pub(crate) mod drat;
pub(crate) mod rows;
mod scanner;
pub(crate) mod source;

#[cfg(feature = "cli")]
pub(crate) use cube_list::{is_cube_list, read_cube_list};
pub use dimacs::DimacsReader;
#[cfg(feature = "cli")]
pub(crate) use scanner::Scanner;
