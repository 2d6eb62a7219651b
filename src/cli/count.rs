//! `ternsat count`.

use num_traits::ToPrimitive;

use super::args::{Projection, Search};
use super::batch;
use super::input::Loaded;
use super::long::Subject;
use super::run::{Run, Verb};
use crate::problems::Problem;
use crate::{BigUint, Error, Options, Result};

/// Writing a larger number in decimal would take minutes.
const MAX_COUNT_BITS: u64 = 1 << 24;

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
    #[arg(long, value_name = "SIZE", value_parser = super::values::size, help_heading = super::args::METHOD)]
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
        search.options().validate_for_counting()?;
    }
    let verb = Verb { has_progress: true, unknown: format.unknown(), ..Verb::default() };
    search.long.refuse(&[("--limit", limit.is_some())])?;
    let (mut run, mut output) =
        Run::start(&search.common, Options { limit: *limit, cache_size: *cache_size, ..search.options() }, verb)?;
    // The lines of a stopped run's earlier puzzles are kept.
    let (mut text, mut answered) = (String::new(), false);
    let counted = match search.load(&[("--project", projection.project.is_some())], &[])? {
        Loaded::Problems(problems) => {
            search.long.begin(&mut run, "count", Subject::Problems(&problems.list))?;
            let alone = |problem: &Problem, options: &Options| problem.build(false)?.model.count(options);
            let emit = |_, count, flush| {
                answered = true;
                text += &format.line(&count, false)?;
                if flush { output.write(std::mem::take(&mut text).as_bytes()) } else { Ok(()) }
            };
            run.search(|_| {
                batch::each(&problems.list, &|| run.options(), |cases, givens, _| cases.counts(givens), alone, emit)
            })
        }
        Loaded::Cnf(mut cnf) => {
            projection.apply_to(&mut cnf)?;
            let assumptions = search.assumptions(&cnf)?;
            search.long.begin(&mut run, "count", Subject::Cnf(&cnf, &assumptions))?;
            run.search(|options| crate::count(&cnf, &options.clone().assume(assumptions)))
                .and_then(|count| format.line(&count, cnf.projection.is_some()))
                .map(|line| text = line)
        }
    };
    match counted {
        Ok(()) => output.finish(text).and_then(|()| run.succeed()),
        Err(error @ Error::Stopped(_)) if answered || *format != Format::Text => {
            output.finish(text + format.unknown()).and(Err(error))
        }
        Err(error) => Err(error),
    }
}

impl Format {
    fn line(self, count: &BigUint, projected: bool) -> Result<String> {
        let (digits, sat) = (decimal(count)?, *count != BigUint::ZERO);
        Ok(match self {
            Self::Text => format!("{digits}\n"),
            Self::Json => format!("{{\"status\":\"{}\",\"count\":\"{digits}\"}}\n", if sat { "sat" } else { "unsat" }),
            Self::Competition => {
                let kind = if projected { "pmc" } else { "mc" };
                let status = if sat { "SATISFIABLE" } else { "UNSATISFIABLE" };
                format!(
                    "s {status}\nc s type {kind}\nc s log10-estimate {}\nc s exact arb int {digits}\n",
                    log10(count)
                )
            }
        })
    }

    fn unknown(self) -> &'static str {
        match self {
            Self::Text => "",
            Self::Competition => "s UNKNOWN\n",
            Self::Json => "{\"status\":\"unknown\"}\n",
        }
    }
}

pub(super) fn decimal(count: &BigUint) -> Result<String> {
    if count.bits() > MAX_COUNT_BITS {
        let cause =
            format!("the count is about 10^{:.0}, past the limit of 2^{MAX_COUNT_BITS} for printing", log10(count));
        return Err(Error::TooLarge(cause));
    }
    Ok(count.to_string())
}

fn log10(count: &BigUint) -> f64 {
    let dropped = count.bits().saturating_sub(64);
    (count >> dropped).to_f64().unwrap_or(0.0).log10() + dropped as f64 * std::f64::consts::LOG10_2
}
