//! File formats, one to a file. `source` opens them all.

mod cube_list;
mod dimacs;
#[cfg(feature = "cli")]
pub(crate) mod rows;
mod scanner;
pub(crate) mod source;

#[cfg(feature = "cli")]
pub(crate) use cube_list::{is_cube_list, read_cube_list};
pub use dimacs::DimacsReader;
#[cfg(feature = "cli")]
pub(crate) use scanner::Scanner;
