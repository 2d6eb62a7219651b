//! The library's verbs and their options. This layer picks the engine.

mod all;
mod cases;
mod count;
mod cover;
mod encoded;
mod job;
mod minimize;
mod model;
mod optimize;
mod options;
mod prover;
mod race;
mod receiver;
mod solve;
mod solver;
pub mod tuning;

pub(crate) use all::all_in_parallel;
pub use all::{all, solutions};
pub(crate) use cases::{Case, Cases};
pub use count::count;
pub use encoded::Encoded;
pub(crate) use minimize::{Minimized, minimize};
pub(crate) use optimize::ENCODING_MICROSECONDS;
pub use options::{Engine, Options};
pub(crate) use receiver::{Receiver, Receivers};
pub(crate) use solve::{ProofWriter, solve_to};
pub use solve::{solve, solve_with_proof};
pub use solver::{Answer, Solver};
