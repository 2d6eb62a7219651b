//! `ternsat minizinc run`: the flags, markers and statistics that MiniZinc expects of a solver.
//!
//! A run that is stopped is no failure to MiniZinc. It just lacks the marker that the search is complete.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::statistics::Statistics;
use crate::cli::args::Encodings;
use crate::cli::common::{Common, METHOD};
use crate::cli::gallery::Gallery;
use crate::cli::listing::{Listing, SolutionLines, Style};
use crate::cli::output::Output;
use crate::cli::printer::{Dialect, Printer};
use crate::cli::run::{Run, Verb};
use crate::cli::{files, report};
use crate::flatzinc::Target;
use crate::format::read_flatzinc;
use crate::format::rows::Ending;
use crate::problems::{Built, Problem};
use crate::strategy::{Job, Settings, Visitor};
use crate::{Engine, Error, Result, Solution, StopReason};

const PRINTER: Printer = Printer::new(Dialect::FlatZinc);

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat minizinc run -a examples/coins.fzn")]
pub(super) struct Args {
    /// A FlatZinc file, as text or JSON; - for standard input
    file: PathBuf,
    /// Print all solutions; with an objective, each that is better than the last
    #[arg(short)]
    all: bool,
    /// Without an objective, stop after N solutions; 0 is all
    #[arg(short, value_name = "N")]
    number: Option<u64>,
    /// With an objective, print each solution that is better than the last
    #[arg(short)]
    intermediate: bool,
    /// Search freely, without being bound to the search annotations
    #[arg(short)]
    free: bool,
    /// Threads to use [default: all cores]
    #[arg(short = 'p', value_name = "N")]
    threads: Option<usize>,
    /// Seeds the random choices
    #[arg(short = 'r', value_name = "N", default_value_t, allow_negative_numbers = true)]
    seed: i128,
    /// Print statistics
    #[arg(short)]
    statistics: bool,
    /// Stop after this much wall-clock time; 0 is never
    #[arg(short, value_name = "MILLISECONDS")]
    time: Option<u64>,
    #[command(flatten)]
    encodings: Encodings,
    /// The solving method
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    engine: Engine,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let (timeout, threads) =
        (args.time.filter(|&time| time > 0).map(Duration::from_millis), args.threads.filter(|&threads| threads > 0));
    let (common, started) = (Common { timeout, threads, quiet: true, ..Common::default() }, Instant::now());
    let settings = Settings {
        engine: args.engine,
        seed: args.seed as u64,
        searches_freely: args.free,
        ..args.encodings.added_to(common.settings())
    };
    let (run, mut output) = Run::start(
        &common,
        settings,
        Verb { unknown: PRINTER.unknown(), stopped_status: 0, is_unknown_only_if_silent: true, ..Verb::default() },
    )?;
    let mut program = read_flatzinc(&mut files::open(&args.file)?)?;
    program.searches.retain(|_| !args.free || run.job().solving_target() == Target::Propagators);
    let wanted = args.number.unwrap_or(u64::from(!args.all));
    let (lists, problem) = (program.goal.is_none() && wanted != 1, Problem::FlatZinc(program));
    let built =
        problem.build_for(!lists, if lists { run.job().listing_target() } else { run.job().solving_target() })?;
    let mut statistics = Statistics::new(args.statistics, started, &built, run.job().budget.monitor.clone());
    if !lists {
        run.when_stopped(PRINTER.unknown() + &statistics.text(0), 0);
    }
    let (solutions, searched) = run.search(|job| match wanted {
        _ if !lists => optimize(&built, &run, args.all || args.intermediate, &mut output, &mut statistics),
        0 => list_all(&built, job, output.share()),
        _ => list_some(&built, job, wanted, &mut output),
    });
    let mut status = 0;
    let ending = match searched {
        Ok(()) if solutions == 0 => PRINTER.closing(Ending::Empty),
        Ok(()) if lists || built.model.goal.is_some() => PRINTER.closing(Ending::Complete),
        Ok(()) => String::new(),
        Err(Error::Stopped(stopped)) => {
            if stopped.reason == StopReason::Memory {
                report::say(&stopped);
                status = run.stopped_status(stopped.reason);
            }
            if solutions == 0 { PRINTER.unknown() } else { String::new() }
        }
        Err(error) => return Err(error),
    };
    output.finish(ending + &statistics.text(solutions)).map(|()| status)
}

/// The number of solutions printed, and how the search has ended.
type Searched = (u64, Result<()>);

fn text(built: &Built<'_>, solution: &Solution) -> String {
    PRINTER.solution(&(built.view)(solution), None, true)
}

fn optimize(
    built: &Built<'_>,
    run: &Run,
    prints_each: bool,
    output: &mut Output,
    statistics: &mut Statistics<'_, '_>,
) -> Searched {
    let mut unprinted = String::new();
    let mut best = None::<Solution>;
    let mut printed = 0;
    let mut written = Ok(());
    let searched = run.job().solve_model(&built.model, &mut |solution| {
        let is_new = best.replace(solution.clone()).is_none_or(|last| last.objective() != solution.objective());
        statistics.note(solution);
        if is_new && !prints_each {
            unprinted = text(built, solution);
        } else if is_new && written.is_ok() {
            printed += 1;
            written = output.write(text(built, solution).as_bytes());
            if written.is_err() {
                run.job().budget.stop(StopReason::Interrupt);
            }
        }
        run.leave_last_words(unprinted.clone() + &statistics.text(printed.max(1)));
    });
    if let Ok(proved) = &searched {
        statistics.conclude(proved.as_ref());
    }
    if best.is_some() && !prints_each {
        run.answer_is_known();
        printed = 1;
        written = output.write(unprinted.as_bytes());
    }
    (printed, written.and(searched.map(drop)))
}

/// Stops at the last that is wanted, without looking for another.
fn list_some(built: &Built<'_>, job: Job<'_>, wanted: u64, output: &mut Output) -> Searched {
    let mut printed = 0;
    let mut written = Ok(());
    let print = |solution: &Solution| {
        printed += 1;
        written = output.write(text(built, solution).as_bytes());
        if printed < wanted && written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let visitor = Visitor::new(print, job);
    let searched = job.list_model(&built.model, &|| Box::new(&visitor));
    (printed, written.and(searched.map(drop)))
}

/// Each thread formats its own solutions.
fn list_all(built: &Built<'_>, job: Job<'_>, output: Output) -> Searched {
    let (style, gallery) = (Style::default(), Gallery::default());
    let listing = Listing::new(&style, Default::default(), output, job.budget);
    let lines = || Box::new(SolutionLines { lines: listing.lines(), built, printer: PRINTER, gallery: &gallery }) as _;
    let searched = job.list_model(&built.model, &lines);
    (listing.printed(), listing.finish_with(searched.map(|_| true), |_| String::new()))
}
