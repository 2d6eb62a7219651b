//! The command line: a file for each verb, and what the verbs share.

mod all;
mod allocator;
mod args;
mod backbone;
mod batch;
mod common;
mod compare;
mod compile;
mod completions;
mod count;
mod decode;
mod descriptor;
mod each;
mod encode;
mod explain;
mod files;
mod gallery;
mod help;
mod input;
mod listing;
mod long;
mod minimize;
mod minizinc;
mod names;
mod operands;
mod output;
mod pipe;
mod posing;
mod printer;
mod problem;
mod ranks;
mod report;
mod run;
mod sample;
mod score;
mod set;
mod sheet;
mod signals;
#[cfg(feature = "simulation")]
mod simulate;
mod solve;
mod source;
mod values;
mod watch;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

pub use allocator::Allocator;
use clap::error::ErrorKind;
use clap::{ArgAction, CommandFactory, Parser, Subcommand};

use crate::compare::Program;

/// Finds one, all, or the exact number of solutions of SAT and constraint problems.
#[derive(Parser)]
#[command(name = "ternsat", version, max_term_width = 100, after_help = EXAMPLES)]
struct Command {
    #[command(subcommand)]
    verb: Verb,
    #[arg(long, global = true, hide = true, action = ArgAction::HelpLong)]
    help_all: Option<bool>,
}

const EXAMPLES: &str = "Examples:
  ternsat solve examples/bike.cnf
  ternsat count examples/bike.cnf
  ternsat all examples/bike.cnf
  ternsat count -e '(a & b) | (!a & c)'
  ternsat backbone examples/coffee.uvl
  ternsat solve queens 8";

#[derive(Subcommand)]
enum Verb {
    /// Print one solution, or say that there is none
    Solve(solve::Args),
    /// Print every solution, each exactly once
    All(all::Args),
    /// Print the exact number of solutions, their weighted sum, or each variable's count
    Count(count::Args),
    /// Print random solutions, uniform or by weight
    Sample(sample::Args),
    /// Print what holds in every solution: core and dead features
    Backbone(backbone::Args),
    /// Print assumptions and constraints that cannot hold together
    Explain(explain::Args),
    /// Store the solution set, so that later questions need no search
    Compile(compile::Args),
    /// Write a problem as DIMACS CNF, for any other solver
    Encode(encode::Args),
    /// Check that solver's answer, and print it in the problem's own terms
    Decode(decode::Args),
    /// Compare encodings and solvers: a table, CSV, JSON and an HTML report
    Compare(compare::Args),
    /// Compute with lists of cubes and the solutions of CNF files
    Set(set::Args),
    /// Print a smallest sum of products
    #[command(alias = "minimise")]
    Minimize(minimize::Args),
    /// Register as a MiniZinc solver
    Minizinc(minizinc::Args),
    /// Print a script that completes this command in a shell
    Completions(completions::Args),
    #[cfg(feature = "simulation")]
    #[command(hide = true)]
    Simulate(simulate::Args),
    #[command(hide = true)]
    Trial(compare::Trial),
}

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(&std::env::args_os().collect::<Vec<_>>()))
}

/// Runs the command within another program, and returns its exit status. `launcher` is the program and the arguments that
/// start it again, and `code` is the file of its machine code.
pub fn main_with(arguments: Vec<OsString>, launcher: (OsString, Vec<OsString>), code: PathBuf) -> u8 {
    Program { path: launcher.0, arguments: launcher.1, code }.declare_own();
    run(&[vec!["ternsat".into()], arguments].concat())
}

fn run(words: &[OsString]) -> u8 {
    signals::survive_size_limit();
    let verb = match Command::try_parse_from(words) {
        Ok(command) => command.verb,
        Err(error) => {
            // The parser does not know a problem's name after `help VERB`.
            let wants_help = error.kind() == ErrorKind::DisplayHelp || words.get(1).is_some_and(|word| word == "help");
            return if wants_help && help::print(Command::command(), words) { 0 } else { error.exit() };
        }
    };
    let status = |result: crate::Result<u8>| result.unwrap_or_else(|error| report::failure(&error));
    let on_ranks = match &verb {
        Verb::Solve(solve::Args { search, .. })
        | Verb::All(all::Args { search, .. })
        | Verb::Count(count::Args { search, .. }) => search.long.mpi,
        _ => false,
    };
    status(if on_ranks { ranks::as_rank(|| status(verb.run())) } else { verb.run() })
}

impl Verb {
    /// Returns the exit status.
    fn run(&self) -> crate::Result<u8> {
        match self {
            Self::Solve(args) => solve::run(args),
            Self::All(args) => all::run(args).map(|()| 0),
            Self::Count(args) => count::run(args).map(|()| 0),
            Self::Sample(args) => sample::run(args).map(|()| 0),
            Self::Backbone(args) => backbone::run(args).map(|()| 0),
            Self::Explain(args) => explain::run(args).map(|()| 0),
            Self::Compile(args) => compile::run(args).map(|()| 0),
            Self::Encode(args) => encode::run(args).map(|()| 0),
            Self::Decode(args) => decode::run(args),
            Self::Compare(args) => compare::run(args).map(|()| 0),
            Self::Trial(trial) => trial.run().map(|()| 0),
            Self::Minimize(args) => minimize::run(args),
            Self::Minizinc(args) => minizinc::run(args),
            Self::Completions(args) => completions::run(args, &Command::command()).map(|()| 0),
            Self::Set(args) => set::run(args).map(|()| 0),
            #[cfg(feature = "simulation")]
            Self::Simulate(args) => simulate::run(args).map(|()| 0),
        }
    }
}
