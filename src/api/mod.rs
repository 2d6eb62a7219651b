//! The library's public face: options, and a function for each verb. The work is the strategy's.

mod compiled;
mod encoded;
mod formula;
mod model;
mod options;
mod questions;
mod sets;
mod solution_set;
mod solver;
pub mod tuning;

pub use compiled::{Compiled, compile};
pub use encoded::Encoded;
pub use formula::{all, count, solutions, solve, solve_with_proof};
pub use options::Options;
pub use questions::{backbone, count_each, exact_weighted_count, explain, sample, weighted_count};
pub use solution_set::SolutionSet;
pub use solver::{Answer, Solver};
