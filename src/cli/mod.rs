//! The command line: a file for each verb, and what the verbs share.

mod all;
mod args;
mod batch;
mod count;
mod decode;
mod encode;
mod input;
mod listing;
mod minimize;
mod output;
mod report;
mod run;
mod set;
mod show;
mod solve;
mod values;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Finds one, all, or the exact number of solutions of SAT and constraint problems.
#[derive(Parser)]
#[command(name = "ternsat", version, max_term_width = 100, after_help = EXAMPLES)]
struct Command {
    #[command(subcommand)]
    verb: Verb,
}

const EXAMPLES: &str = "Examples:
  ternsat solve examples/bike.cnf
  ternsat count examples/bike.cnf
  ternsat all examples/bike.cnf
  ternsat solve queens 8";

#[derive(Subcommand)]
enum Verb {
    /// Print one solution, or say that there is none
    Solve(solve::Args),
    /// Print every solution, each exactly once
    All(all::Args),
    /// Print the exact number of solutions
    Count(count::Args),
    /// Write a problem as DIMACS CNF, for any other solver
    Encode(encode::Args),
    /// Check that solver's answer, and print it in the problem's own terms
    Decode(decode::Args),
    /// Compute with lists of cubes and the solutions of CNF files
    Set(set::Args),
    /// Print a smallest sum of products
    #[command(alias = "minimise")]
    Minimize(minimize::Args),
}

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    let result = match Command::parse().verb {
        Verb::Solve(args) => solve::run(&args),
        Verb::All(args) => all::run(&args).map(|()| 0),
        Verb::Count(args) => count::run(&args).map(|()| 0),
        Verb::Encode(args) => encode::run(&args).map(|()| 0),
        Verb::Decode(args) => decode::run(&args),
        Verb::Minimize(args) => minimize::run(&args).map(|()| 0),
        Verb::Set(args) => set::run(&args).map(|()| 0),
    };
    ExitCode::from(result.unwrap_or_else(|error| report::failure(&error)))
}
