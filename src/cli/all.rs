//! `ternsat all`.

use super::args::Search;
use super::input;
use super::listing::{Listing, Style};
use super::run::{Run, Verb};
use crate::Result;
use crate::api::all_in_parallel;
use crate::format::rows::Ending;

#[derive(clap::Args)]
#[command(after_help = "Each line is a cube: 0, 1 or - (either) for each variable. No two cubes overlap.

Examples:
  ternsat all examples/bike.cnf
  ternsat all examples/bike.cnf --expand --limit 100 --format dimacs")]
pub(super) struct Args {
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    search: Search,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { style, search } = args;
    search.options().validate_for_listing()?;
    let verb =
        Verb { streams: true, has_progress: true, unknown: style.format.closing(Ending::Stopped), ..Verb::default() };
    let (run, output) = Run::start(&search.common, search.options(), verb)?;
    let cnf = input::read_cnf(&mut input::open(&search.input)?, &search.common)?;
    input::refuse_projection(&cnf, &search.input)?;
    run.search(|options| {
        let limits = options.start_limits();
        let listing = Listing::new(style, cnf.variables(), output, &limits);
        let searched = all_in_parallel(&cnf, options, &limits, &|| Box::new(listing.printer()));
        listing.finish(searched)
    })
}
