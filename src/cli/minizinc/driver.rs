//! `ternsat minizinc run`: the flags, markers and statistics that MiniZinc expects of a solver.
//!
//! A run that is stopped is no failure to MiniZinc. It just lacks the marker that the search is complete.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::cli::args::{Common, Encodings, METHOD};
use crate::cli::input;
use crate::cli::listing::{Listing, Style};
use crate::cli::output::Output;
use crate::cli::run::{Run, Verb};
use crate::cli::show::{Dialect, Gallery, Show, SolutionPrinter};
use crate::format::read_flatzinc;
use crate::format::rows::Ending;
use crate::problems::{Built, Problem};
use crate::{Engine, Error, Options, Result, Solution, Stats};

const SHOW: Show = Show { dialect: Dialect::FlatZinc, one_line: false, puzzle: None };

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
    /// Ignore the search annotations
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

pub(super) fn run(args: &Args) -> Result<()> {
    let (timeout, threads) =
        (args.time.filter(|&time| time > 0).map(Duration::from_millis), args.threads.filter(|&threads| threads > 0));
    let (common, started) = (Common { timeout, threads, quiet: true, ..Common::default() }, Instant::now());
    let options = args.encodings.added_to(common.options()).engine(args.engine).seed(args.seed as u64);
    let (run, mut output) =
        Run::start(&common, options, Verb { unknown: SHOW.unknown(), stopped_status: 0, ..Verb::default() })?;
    let mut program = read_flatzinc(&mut input::open(&args.file)?)?;
    program.searches.retain(|_| !args.free);
    let wanted = args.number.unwrap_or(u64::from(!args.all));
    let (lists, problem) = (program.goal.is_none() && wanted != 1, Problem::FlatZinc(program));
    let (built, prepared) = (problem.build(!lists)?, started.elapsed());
    let (solutions, searched) = run.search(|options| match wanted {
        _ if !lists => optimize(&built, options, args.all || args.intermediate, &mut output),
        0 => list_all(&built, options),
        _ => list_some(&built, options, wanted, &mut output),
    });
    let ending = match searched {
        Ok(()) if solutions == 0 => SHOW.closing(Ending::Empty),
        Ok(()) if lists || built.model.goal.is_some() => SHOW.closing(Ending::Complete),
        Err(Error::Stopped(_)) if solutions == 0 => SHOW.unknown(),
        Ok(()) | Err(Error::Stopped(_)) => "",
        Err(error) => return Err(error),
    };
    let stats = run.options().monitor.unwrap_or_default().stats();
    let statistics = args.statistics.then(|| statistics(&stats, solutions, prepared, started.elapsed() - prepared));
    output.finish(ending.to_owned() + &statistics.unwrap_or_default())
}

/// The number of solutions printed, and how the search has ended.
type Searched = (u64, Result<()>);

fn print(built: &Built<'_>, solution: &Solution, output: &mut Output) -> Result<()> {
    output.write(SHOW.solution(&(built.view)(solution), None, true).as_bytes())
}

fn optimize(built: &Built<'_>, options: &Options, prints_each: bool, output: &mut Output) -> Searched {
    let (mut best, mut printed, mut written) = (None::<Solution>, 0, Ok(()));
    let searched = built.model.optimize(options, |solution| {
        let is_new = best.replace(solution.clone()).is_none_or(|last| last.objective() != solution.objective());
        if is_new && prints_each && written.is_ok() {
            (printed, written) = (printed + 1, print(built, solution, output));
            options.monitor.iter().filter(|_| written.is_err()).for_each(|monitor| monitor.interrupt());
        }
    });
    if let Some(best) = best.filter(|_| !prints_each) {
        (printed, written) = (1, print(built, &best, output));
    }
    (printed, written.and(searched.map(drop)))
}

/// Stops at the last that is wanted, without looking for another.
fn list_some(built: &Built<'_>, options: &Options, wanted: u64, output: &mut Output) -> Searched {
    let (mut printed, mut written) = (0, Ok(()));
    let searched = built.model.all(options, |solution| {
        (printed, written) = (printed + 1, print(built, solution, output));
        if printed < wanted && written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    (printed, written.and(searched))
}

/// Each thread formats its own solutions.
fn list_all(built: &Built<'_>, options: &Options) -> Searched {
    let (limits, style, gallery) = (options.start_limits(), Style::default(), Gallery::default());
    let listing = match Output::open(None) {
        Ok(output) => Listing::new(&style, Default::default(), output, &limits),
        Err(error) => return (0, Err(error)),
    };
    let printer =
        || Box::new(SolutionPrinter { printer: listing.printer(), built, show: SHOW, gallery: &gallery }) as _;
    let searched = built.model.all_in_parallel(options, &limits, &printer);
    (listing.printed(), listing.finish_with(searched.map(|_| true), |_| ""))
}

fn statistics(stats: &Stats, solutions: u64, prepared: Duration, searched: Duration) -> String {
    let lines = [
        ("initTime", Some(format!("{:.6}", prepared.as_secs_f64()))),
        ("solveTime", Some(format!("{:.6}", searched.as_secs_f64()))),
        ("solutions", Some(solutions.to_string())),
        ("engine", stats.get("engine").map(|engine| format!("{engine:?}"))),
        ("boolVariables", stats.get("variables")),
        ("clauses", stats.get("clauses")),
        ("nodes", stats.get("decisions").or(stats.get("steps"))),
        ("failures", stats.get("conflicts")),
        ("propagations", stats.get("propagations")),
        ("restarts", stats.get("restarts")),
    ];
    let lines = lines.into_iter().filter_map(|(name, value)| Some(format!("%%%mzn-stat: {name}={}\n", value?)));
    lines.chain(["%%%mzn-stat-end\n".into()]).collect()
}
