//! `ternsat count`.

use num_traits::ToPrimitive;

use super::args::Search;
use super::input;
use super::run::{Run, Verb};
use crate::{BigUint, Error, Options, Result};

/// Writing a larger number in decimal would take minutes.
const MAX_COUNT_BITS: u64 = 1 << 24;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat count examples/bike.cnf
  ternsat count examples/bike.cnf --assume 3,-7 --format json")]
pub(super) struct Args {
    /// How to print the count
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Stop if there are more than N solutions
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    #[command(flatten)]
    search: Search,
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
    let Args { search, limit, format } = args;
    search.options().validate_for_listing()?;
    let verb = Verb { has_progress: true, unknown: format.unknown(), ..Verb::default() };
    let (run, output) = Run::start(&search.common, Options { limit: *limit, ..search.options() }, verb)?;
    let cnf = input::read_cnf(&mut input::open(&search.input)?, &search.common)?;
    input::refuse_projection(&cnf, &search.input)?;
    match run.search(|options| crate::count(&cnf, options)) {
        Ok(count) => output.finish(&format.line(&count)?),
        Err(error @ Error::Stopped(_)) if *format != Format::Text => output.finish(format.unknown()).and(Err(error)),
        Err(error) => Err(error),
    }
}

impl Format {
    fn line(self, count: &BigUint) -> Result<String> {
        let (digits, sat) = (decimal(count)?, *count != BigUint::ZERO);
        Ok(match self {
            Self::Text => format!("{digits}\n"),
            Self::Json => format!("{{\"status\":\"{}\",\"count\":\"{digits}\"}}\n", if sat { "sat" } else { "unsat" }),
            Self::Competition => {
                let status = if sat { "SATISFIABLE" } else { "UNSATISFIABLE" };
                format!("s {status}\nc s type mc\nc s log10-estimate {}\nc s exact arb int {digits}\n", log10(count))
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
