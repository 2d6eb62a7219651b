//! `ternsat count`.

use super::args::{Projection, Search};
use super::batch;
use super::input::Loaded;
use super::long::Subject;
use super::printer::{Dialect, Printer};
use super::run::{Run, Verb};
use crate::problems::Problem;
use crate::strategy::Settings;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat count examples/bike.cnf
  ternsat count examples/bike.cnf --assume 3,-7 --format json
  ternsat count queens 10 --pawns 2")]
pub(super) struct Args {
    /// How to print the count
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Stop if there are more than N solutions
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    pub(super) search: Search,
    /// The cache of engine components [default: half of what --max-memory leaves, or 2G]
    #[arg(long, value_name = "SIZE", value_parser = super::values::size, help_heading = super::common::METHOD)]
    cache_size: Option<u64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The bare decimal number.
    #[default]
    Text,
    /// As in the Model Counting Competition.
    Competition,
    /// One object, with the count as a string.
    Json,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { search, limit, format, projection, cache_size } = args;
    if !search.input.is_named() {
        search.settings().validate_for_counting()?;
    }
    let printer = Printer::new(match format {
        Format::Text => Dialect::Text,
        Format::Competition => Dialect::Competition,
        Format::Json => Dialect::Json,
    });
    let verb = Verb { has_progress: true, unknown: printer.unknown(), ..Verb::default() };
    search.long.refuse(&[("--limit", limit.is_some())])?;
    let settings = Settings { limit: *limit, cache_size: *cache_size, ..search.settings() };
    let (mut run, mut output) = Run::start(&search.common, settings, verb)?;
    // The lines of a stopped run's earlier puzzles are kept.
    let mut text = String::new();
    let mut answered = false;
    let counted = match search.load(&[("--project", projection.project.is_some())], &[])? {
        Loaded::Problems(problems) => {
            search.long.begin(&mut run, "count", Subject::Problems(&problems.list))?;
            let emit = |_, count, flush| {
                answered = true;
                text += &printer.count(&count, false)?;
                if flush { output.write(std::mem::take(&mut text).as_bytes()) } else { Ok(()) }
            };
            run.search(|job| {
                let alone = |problem: &Problem| job.count_model(&problem.build(false)?.model);
                batch::each(&problems.list, job, |cases, givens, _| cases.counts(givens), alone, emit)
            })
        }
        Loaded::Function(mut function, doubts) => {
            projection.apply_to(&mut function.cnf, doubts, &search.common)?;
            run.assume(search.assumptions(&function.cnf)?);
            search.long.begin(&mut run, "count", Subject::Function(&function))?;
            // A huge count takes its time to be written in decimal, so that is under the budget too.
            let is_projected = function.cnf.projection.is_some();
            run.search(|job| printer.count(&job.count_function(&function)?, is_projected)).map(|line| text = line)
        }
    };
    match counted {
        Ok(()) => output.finish(text).and_then(|()| run.succeed()),
        Err(error @ Error::Stopped(_)) if answered || *format != Format::Text => {
            output.finish(text + &printer.unknown()).and(Err(error))
        }
        Err(error) => Err(error),
    }
}
