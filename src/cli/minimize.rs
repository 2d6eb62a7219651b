//! `ternsat minimize`.

use std::path::PathBuf;

use super::common::Common;
use super::input::{self, Function};
use super::printer::Printer;
use super::run::{Run, Verb};
use super::{files, report};
use crate::Result;
use crate::engine::minimize::Output;
use crate::format::pla::Pla;
use crate::strategy::{MinimizeStep, Minimized};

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
    let (run, output) = Run::start(&args.common, args.common.settings(), Verb::default())?;
    let mut text = files::open(&args.file)?;
    let pla = match input::read_function(&mut text, &args.common, run.job())? {
        Function::Pla(pla) => pla,
        Function::Set(Some(set)) => Pla { inputs: set.width(), outputs: vec![Output::exactly(&set)], ..Pla::default() },
        Function::Set(None) => return Err(text.error_at(1, "the file holds no cube, so its width is unknown").into()),
    };
    let Minimized { terms, stop } = run.job().minimize(pla.inputs, &pla.outputs, |step| match step {
        MinimizeStep::Choosing => run.search_has_begun(),
        MinimizeStep::Checking => run.answer_is_known(),
    })?;
    output.finish(Printer::text_or_json(args.format == Format::Json).terms(&pla, &terms, stop.is_none()))?;
    stop.map_or(Ok(()), |(error, gap)| {
        report::say(format_args!("these {} terms are right, and at most {gap} more than the fewest", terms.len()));
        Err(error)
    })
}
