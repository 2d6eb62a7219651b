//! Finds one solution of a Boolean formula ([`Cnf`]) or a constraint problem ([`Model`]), all of them,
//! or their exact number.
//!
//! Solutions come as disjoint [`Cube`]s: ternary vectors over `0`, `1` and `-`. A million solutions
//! can be a hundred cubes, and a [`CubeSet`] computes with them afterwards. [`compile`] stores them for many questions, such as
//! [`sample`] and [`count_each`]; [`backbone`] and [`explain`] need no count. A [`Reader`] reads every format that the command
//! does, a [`Problem`] is one of its named problems, and a [`LogicFunction`] is minimised.
//!
//! ```
//! use ternsat::{Cnf, Options};
//!
//! let cnf = Cnf::from_clauses([[1, -2, -3], [2, -4, -5], [-1, 4, 5], [2, 3, -5]])?;
//! assert_eq!(ternsat::count(&cnf, &Options::new())?, 18u32.into());
//!
//! let set = ternsat::solutions(&cnf, &Options::new())?;
//! assert_eq!(set.complement().size(), 14u32.into());
//! # Ok::<(), ternsat::Error>(())
//! ```
//!
//! The answer never depends on the engine, the number of threads or the CPU. Bad input gives an
//! [`Error`], never a panic.

// Parts of the lower layers are reached only through the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod cli;
mod cnf;
#[cfg(feature = "cli")]
mod compare;
mod compiled;
mod cube;
mod encode;
mod engine;
mod error;
mod file;
mod flatzinc;
mod format;
mod lower;
mod model;
mod preprocess;
mod problems;
mod search;
mod sorting;
mod strategy;

/// The Rust examples of the README and the manual are tests too.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/rust.md"))]
struct Manual;

#[doc(hidden)]
pub use api::tuning as __tuning;
pub use api::{
    Answer, Compiled, CompiledModel, Encoded, Input, Iter, LogicFunction, Options, Problem, ProblemSolution, Reader,
    SolutionSet, Solver, SumOfProducts, all, backbone, compile, count, count_each, exact_weighted_count, explain, iter,
    sample, solutions, solve, solve_with_proof, weighted_count,
};
/// The body and the allocator of the command, for its binary and the Python package.
/// They are not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Allocator as __Allocator, main as __main, main_with as __main_with};
pub use cnf::{Cnf, Weight};
pub use cube::{Cube, CubeSet};
pub use encode::{Amo, Counter, Encoding};
pub use engine::cdcl::Branch;
pub use error::{Error, ParseError, Result, StopReason, Stopped};
pub use format::DimacsReader;
pub use model::{Comparison, Condition, Label, Model, Solution, Sum, Variable};
pub use num_bigint::{BigInt, BigUint};
pub use problems::GraphProblem;
pub use search::{Monitor, Stats};
pub use strategy::{Citation, Engine, Explanation};
