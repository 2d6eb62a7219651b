//! `ternsat sample`.

use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;

use super::args::{Projection, Search, Weighting};
use super::gallery::{Gallery, Svg};
use super::input::{Formula, Loaded, warn_of_multiplier};
use super::listing::{Listing, SolutionLines, Style};
use super::output::Output;
use super::posing::Posing;
use super::problem::Problems;
use super::run::{Run, Verb};
use crate::format::rows::{Columns, Ending, RowFormat};
use crate::strategy::{Job, Receiver, Settings, refuse_negative_weights};
use crate::{Cube, Result};

const SAMPLES: &str = "the samples";

#[derive(clap::Args)]
#[command(
    after_help = "The solutions are independent, so one may come twice. Each is exactly as likely, or if the file has weights, as \
likely as its weight says.

Examples:
  ternsat sample examples/bike.cnf -n 5
  ternsat sample examples/coffee.uvl -n 5 --assume Grinder --seed 1 --format csv
  ternsat sample queens 8",
    mut_arg("seed", |seed| seed.help("Draw the same solutions as every run with this seed [default: a new one]").help_heading(None))
)]
pub(super) struct Args {
    /// How many solutions to draw
    #[arg(short = 'n', long = "samples", value_name = "N", default_value_t = 1)]
    count: u64,
    /// How to print the solutions [default: cubes; on a terminal, a table if the variables have names]
    #[arg(long, value_enum)]
    format: Option<RowFormat>,
    #[command(flatten)]
    weighting: Weighting,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    svg: Svg,
    #[command(flatten)]
    search: Search,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { search, svg, .. } = args;
    search.refuse_long_run("sample")?;
    search.common.refuse_as_output("--svg", svg.svg.as_deref())?;
    let format = args.format.unwrap_or_default();
    let seed = search.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
    let verb = Verb { progress: Some("the space"), unknown: format.closing(Ending::Stopped), ..Verb::default() };
    let (mut run, output) = Run::start(&search.common, Settings { seed, ..search.settings() }, verb)?;
    run.job().settings.validate_for_questions()?;
    let for_files = [("--format pla", format == RowFormat::Pla), ("--format dimacs", format == RowFormat::Dimacs)];
    match search.load(&for_files, &[("--svg", svg.svg.is_some())])? {
        Loaded::Formula(formula) => sample_formula(args, formula, &mut run, output),
        Loaded::Problems(problems) => sample_problems(args, &problems, &run, output),
    }
}

fn sample_formula(args: &Args, mut formula: Formula, run: &mut Run, output: Output) -> Result<()> {
    let common = &args.search.common;
    args.search.narrow(&mut formula, &args.projection, run)?;
    args.weighting.apply_to(&mut formula.function.cnf, common)?;
    let cnf = &formula.function.cnf;
    refuse_negative_weights(cnf)?;
    warn_of_multiplier(cnf, common);
    let is_terminal = output.is_terminal();
    let usual = if is_terminal && !cnf.names.is_empty() { RowFormat::Table } else { RowFormat::Cubes };
    let style = Style { format: args.format.unwrap_or(usual), ..Style::default() };
    run.search(|job| {
        let listing = Listing::new(&style, Columns::shown(cnf, style.format), output, job.budget);
        let drawn = job.circuit_of(&formula.function, formula.circuit.as_ref()).and_then(|circuit| {
            run.show_progress_in((!is_terminal).then_some(SAMPLES));
            let mut lines = listing.lines();
            let drawn = job.sample(&circuit, Some(cnf), args.count, &mut |cube| take(&mut lines, cube, job));
            Receiver::<Cube>::flush(&mut lines, true);
            if let Ok(false) = drawn {
                common.warn(if circuit.is_empty() { "there is no solution" } else { "every solution weighs 0" });
            }
            drawn
        });
        listing.finish(drawn)
    })
}

fn sample_problems(args: &Args, problems: &Problems, run: &Run, output: Output) -> Result<()> {
    let posing = Posing { problems, search: &args.search, projection: Some(&args.projection) };
    let style = Style { format: args.format.unwrap_or_default(), ..Style::default() };
    let (gallery, is_terminal) = (Gallery::open(&args.svg)?, output.is_terminal());
    let listed = run.search(|job| {
        let listing = Listing::new(&style, Columns::default(), output, job.budget);
        listing.of_problems(problems, posing.is_projected(), false, |listing, problem, printer| {
            let mut asked = posing.pose(problem, job)?;
            let (spelt, built) = (asked.take_circuit(job)?, &asked.posed.built);
            run.show_progress_in((!is_terminal).then_some(SAMPLES));
            let mut lines = SolutionLines { lines: listing.lines(), built, printer, gallery: &gallery };
            let drawn =
                job.sample_model(&built.model, &spelt, args.count, &mut |solution| take(&mut lines, solution, job));
            lines.flush(true);
            if spelt.circuit.is_empty() && printer.puzzle.is_none() {
                args.search.common.warn("there is no solution");
            }
            drawn
        })
    });
    gallery.finish().and(listed)
}

fn take<T>(lines: &mut impl Receiver<T>, sample: &T, job: Job<'_>) -> ControlFlow<()> {
    lines.accept(sample);
    job.budget.stopped().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
}
