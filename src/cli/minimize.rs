//! `ternsat minimize`.

use std::path::PathBuf;

use serde_json::json;

use super::args::Common;
use super::input::{self, Function};
use super::report;
use super::run::{Run, Verb};
use crate::Result;
use crate::api::{Minimized, minimize};
use crate::format::pla::{Pla, outputs_text};
use crate::minimize::Output;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat minimize examples/digits.pla
  ternsat all examples/bike.cnf | ternsat minimize -")]
pub(super) struct Args {
    /// A Berkeley PLA, a list of cubes or a CNF file; - for standard input
    file: PathBuf,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A Berkeley PLA.
    #[default]
    Pla,
    /// One object, with each term's inputs and outputs as strings.
    Json,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let (run, output) = Run::start(&args.common, args.common.options(), Verb::default())?;
    let mut text = input::open(&args.file)?;
    let pla = match input::read_function(&mut text, &args.common, &run.options())? {
        Function::Pla(pla) => pla,
        Function::Set(Some(set)) => Pla { inputs: set.width(), outputs: vec![Output::exactly(&set)], ..Pla::default() },
        Function::Set(None) => return Err(text.error_at(1, "the file holds no cube, so its width is unknown").into()),
    };
    let Minimized { terms, stop } = minimize(pla.inputs, &pla.outputs, &run.options(), || run.search_has_begun())?;
    run.answer_is_known();
    output.finish(if args.format == Format::Json {
        let solution: Vec<[String; 2]> =
            terms.iter().map(|term| [term.inputs.to_string(), outputs_text(term)]).collect();
        format!(
            "{{\"status\":\"{}\",\"objective\":{},\"solution\":{}}}\n",
            if stop.is_some() { "sat" } else { "optimal" },
            terms.len(),
            json!(solution)
        )
    } else {
        pla.text(&terms)
    })?;
    stop.map_or(Ok(()), |(error, gap)| {
        report::say(format_args!("these {} terms are right, and at most {gap} more than the fewest", terms.len()));
        Err(error)
    })
}
