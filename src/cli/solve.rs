//! `ternsat solve`. On a CNF, output and exit status follow the SAT Competition.

use std::path::PathBuf;

use super::args::{METHOD, Search};
use super::output::Output;
use super::run::{Run, Verb};
use super::{input, report};
use crate::api::{ProofWriter, solve_to};
use crate::format::rows::write_literals;
use crate::{Branch, Cube, Error, Options, Result, Walk};

const SATISFIABLE: u8 = 10;
const UNSATISFIABLE: u8 = 20;
const UNKNOWN: u8 = 0;
/// A `v` line ends with the literal that takes it past this many characters.
const LINE_WIDTH: usize = 68;

#[derive(clap::Args)]
#[command(after_help = "The exit status is 10 if there is a solution, 20 if there is none, and 0 if that is unknown.

Examples:
  ternsat solve examples/bike.cnf
  ternsat solve examples/pigeons.cnf --proof pigeons.drat")]
pub(super) struct Args {
    /// How to print the answer
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// If there is no solution, write a DRAT proof of that to FILE
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// The variables that engine cdcl decides on
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    branch: Branch,
    /// The rule of engine walk
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    walk: Walk,
    /// Flips after which engine walk gives up [default: 200000 for each variable; none with --timeout]
    #[arg(long, value_name = "N", help_heading = METHOD)]
    max_flips: Option<u64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The s and v lines of the SAT Competition.
    #[default]
    #[value(alias = "text")]
    Competition,
    /// One object, with the solution as a list of literals.
    Json,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let Args { format, search, .. } = args;
    let options = Options { branch: args.branch, walk: args.walk, max_flips: args.max_flips, ..search.options() };
    options.validate_for_solving(args.proof.is_some())?;
    let unknown = if *format == Format::Json { "{\"status\":\"unknown\"}\n" } else { "s UNKNOWN\n" };
    let (run, output) =
        Run::start(&search.common, options, Verb { unknown, stopped_status: UNKNOWN, ..Verb::default() })?;
    let mut proof = args.proof.as_deref().map(|path| run.open_output(Some(path))).transpose()?;
    let cnf = input::read_cnf(&mut input::open(&search.input)?, &search.common)?;
    let mut write = proof.as_mut().map(|proof| |text: &[u8]| Output::write(proof, text));
    match run.search(|options| solve_to(&cnf, options, write.as_mut().map(|write| write as ProofWriter<'_>))) {
        Ok(Some(model)) => output.finish(format.model(&model)).map(|()| SATISFIABLE),
        Ok(None) => {
            proof.map_or(Ok(()), Output::commit)?;
            output
                .finish(if *format == Format::Json { "{\"status\":\"unsat\"}\n" } else { "s UNSATISFIABLE\n" })
                .map(|()| UNSATISFIABLE)
        }
        Err(error @ Error::Stopped(_)) => {
            report::failure(&error);
            output.finish(unknown).map(|()| UNKNOWN)
        }
        Err(error) => Err(error),
    }
}

impl Format {
    fn model(self, model: &Cube) -> Vec<u8> {
        if self == Self::Json {
            let mut text = br#"{"status":"sat","solution":["#.to_vec();
            write_literals(model.literals(), b',', &mut text);
            text.pop_if(|last| *last == b',');
            text.extend_from_slice(b"]}\n");
            return text;
        }
        let mut text = b"s SATISFIABLE\nv ".to_vec();
        let mut line_start = text.len();
        model.literals().for_each(|literal| {
            write_literals([literal].into_iter(), b' ', &mut text);
            if text.len() - line_start > LINE_WIDTH {
                text.pop();
                text.extend_from_slice(b"\nv ");
                line_start = text.len();
            }
        });
        text.extend_from_slice(b"0\n");
        text
    }
}
