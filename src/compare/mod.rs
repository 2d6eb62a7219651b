//! Compares encodings and solvers: runs a grid of them, keeps the results, and reports on them.
//!
//! Every step of a run is a process of its own, so that nothing a solver does can harm the comparison. A run counts as
//! solved only if its solution has been checked against the problem, or if no checked solution contradicts its claim.

mod experiment;
mod external;
mod process;
mod program;
mod record;
pub(crate) mod report;
mod results;
mod runner;
mod sheet;
mod trial;
mod verdict;
pub(crate) mod worker;

pub(crate) use experiment::{Allowance, Experiment, Instance, Setup};
pub(crate) use external::External;
pub(crate) use program::Program;
pub(crate) use results::{Results, ResultsFile};
pub(crate) use runner::Runner;
pub(crate) use sheet::Sheet;
pub(crate) use worker::Subject;
