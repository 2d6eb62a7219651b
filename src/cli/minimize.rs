//! `ternsat minimize`.

use std::path::PathBuf;

use super::common::Common;
use super::printer::Printer;
use super::run::{Run, Verb};
use super::source::Source;
use super::{input, report};
use crate::engine::minimize::Output;
use crate::format::pla::Pla;
use crate::format::{Unmarked, sum_of_products};
use crate::strategy::{Minimized, Need};
use crate::{Error, LogicFunction, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat minimize examples/digits.pla
  ternsat minimize examples/bike.cnf --format expression
  ternsat minimize -e 'a & b | a & !b | !a & b' --format expression
  ternsat all examples/bike.cnf | ternsat minimize -")]
pub(super) struct Args {
    /// A Berkeley PLA, a truth table, a list of cubes, a Boolean expression, AIGER or a CNF file; - for standard input
    #[arg(required_unless_present = "expressions")]
    file: Option<PathBuf>,
    /// A Boolean expression in place of FILE; for example '(a & b) | !c'. Several are joined by "and"
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "file")]
    expressions: Vec<String>,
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
    /// A formula with the input's names, such as a & !b | c; a line for each output.
    Expression,
}

/// Returns the exit status.
pub(super) fn run(args: &Args) -> Result<u8> {
    let (run, output) = Run::start(&args.common, args.common.settings(), Verb::default())?;
    let (pla, outputs) = read(args, &run)?;
    let text = |best: &Minimized| match args.format {
        Format::Expression => sum_of_products::text(&pla, &best.cover.terms()),
        format => Printer::text_or_json(format == Format::Json).terms(&pla, best),
    };
    // Each report replaces the last, so the latest text is that of the result.
    let mut latest = String::new();
    let (best, failure) = run.job().minimize(pla.inputs, outputs, Need::AnyCover, &mut |best| {
        latest = text(best);
        run.leave_last_words(latest.clone());
        run.leave_last_remark(what_is_proved(best));
        run.search_has_begun();
    })?;
    run.answer_is_known();
    output.finish(latest)?;
    if let Some(remark) = what_is_proved(&best).filter(|_| !best.has_fewest_terms() || !args.common.quiet) {
        report::say(format_args!("{remark}"));
    }
    match failure {
        Some(Error::TooLarge(cause)) => {
            report::say(format_args!(
                "stopped because {cause}; with --timeout, the search takes all the time it is given"
            ));
            Ok(report::STOPPED)
        }
        failure => failure.map_or(Ok(0), Err),
    }
}

/// `None` if all is.
fn what_is_proved(best: &Minimized) -> Option<String> {
    let (terms, literals) = best.cover.size();
    if best.has_fewest_terms() {
        return (!best.has_fewest_literals()).then(|| {
            format!("these {terms} terms are proved to be the fewest, but their {literals} literals are not")
        });
    }
    let bound = match best.least_terms {
        0 => String::new(),
        least => format!("; every cover has at least {least}"),
    };
    Some(format!("these {terms} terms are right, but not proved to be the fewest{bound}"))
}

/// The function's outputs, and a PLA that has its sizes and names. All outputs are taken unless the user has chosen one.
fn read(args: &Args, run: &Run) -> Result<(Pla, Vec<Output>)> {
    let source = args.file.as_ref().map_or(Source::Expressions(&args.expressions), Source::from);
    let (content, text) = input::read(source, Unmarked::Cubes, &args.common)?;
    let (function, doubts) = LogicFunction::of(content, &text)?;
    args.common.warn_of(doubts);
    if let Some(cnf) = function.cnf() {
        input::warn_of_multiplier(cnf, &args.common);
    }
    function.into_table(args.format == Format::Expression, run.job())
}
