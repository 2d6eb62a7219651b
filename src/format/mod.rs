//! File formats, one to a file. `source` opens them all.

mod aiger;
mod bit_rows;
mod bit_table;
mod content;
pub(crate) mod cover;
mod cube_list;
pub(crate) mod dimacs;
pub(crate) mod drat;
mod expression;
mod fields;
mod flatzinc;
mod foreign;
pub(crate) mod graph;
pub(crate) mod hints;
pub(crate) mod pla;
mod pla_reader;
pub(crate) mod rows;
mod scanner;
mod sniff;
mod solver_output;
pub(crate) mod source;
mod spelling;
pub(crate) mod status;
mod sudoku;
pub(crate) mod svg;
pub(crate) mod tabular;
mod truth_table;
pub(crate) mod variable_map;
pub(crate) mod view_table;
pub(crate) mod view_text;

pub(crate) use content::{Content, Unmarked, read_content, read_with_map};
pub use dimacs::DimacsReader;
pub(crate) use flatzinc::read_flatzinc;
pub(crate) use scanner::Scanner;
pub(crate) use solver_output::{Claim, assignment, read_claim};
pub(crate) use sudoku::read_puzzles;
