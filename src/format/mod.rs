//! File formats, one to a file. `source` opens them all.

mod annotations;
pub(crate) mod cover;
mod cube_list;
mod dimacs;
pub(crate) mod dimacs_writer;
pub(crate) mod drat;
mod fields;
mod flatzinc;
mod graph;
pub(crate) mod pla;
pub(crate) mod rows;
mod scanner;
mod sniff;
mod solver_output;
pub(crate) mod source;
pub(crate) mod status;
mod sudoku;
pub(crate) mod svg;
pub(crate) mod variable_map;
pub(crate) mod view_text;

pub(crate) use cube_list::{first_content, read_cube_list};
pub use dimacs::DimacsReader;
pub(crate) use flatzinc::read_flatzinc;
pub(crate) use graph::{GraphFile, read_graph};
pub(crate) use scanner::Scanner;
pub(crate) use sniff::is_flatzinc;
pub(crate) use solver_output::{Claim, assignment, read_claim};
pub(crate) use sudoku::read_puzzles;
