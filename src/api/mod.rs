//! The library's verbs and their options. This layer picks the engine.

mod all;
mod count;
mod job;
mod options;
mod solve;
mod solver;

pub(crate) use all::{CubeSink, all_in_parallel};
pub use all::{all, solutions};
pub use count::count;
pub use options::{Engine, Options};
pub(crate) use solve::{ProofWriter, solve_to};
pub use solve::{solve, solve_with_proof};
pub use solver::{Answer, Solver};
