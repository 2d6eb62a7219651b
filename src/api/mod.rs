//! The library's public face: options, and a function for each verb. The work is the strategy's.

mod compiled;
mod compiled_model;
mod encoded;
mod formula;
mod iter;
mod logic;
mod model;
mod options;
mod output;
mod problem;
mod questions;
mod reader;
mod sets;
mod solution_set;
mod solver;
pub mod tuning;

pub use compiled::{Compiled, compile};
pub use compiled_model::CompiledModel;
pub use encoded::Encoded;
pub use formula::{all, count, iter, solutions, solve, solve_with_proof};
pub use iter::Iter;
pub use logic::{LogicFunction, SumOfProducts};
pub use options::Options;
pub use problem::{Problem, ProblemSolution};
pub use questions::{backbone, count_each, exact_weighted_count, explain, sample, weighted_count};
pub use reader::{Input, Reader};
pub use solution_set::SolutionSet;
pub use solver::{Answer, Solver};
