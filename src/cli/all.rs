//! `ternsat all`.

use num_bigint::BigUint;

use super::args::{Projection, Search};
use super::gallery::{Gallery, Svg};
use super::input::{Loaded, warn_of_multiplier};
use super::listing::{Listing, SolutionLines, Style};
use super::long::Subject;
use super::output::Output;
use super::posing::Posing;
use super::problem::Problems;
use super::run::{Run, Verb};
use crate::Result;
use crate::format::rows::{Columns, Ending, RowFormat};

#[derive(clap::Args)]
#[command(after_help = "For a CNF, each line is a cube: 0, 1 or - (either) for each variable. No two cubes overlap.

Examples:
  ternsat all examples/bike.cnf
  ternsat all examples/bike.cnf --expand --limit 100 --format dimacs
  ternsat all examples/bike.cnf --project motor,rack,bell --format table
  ternsat all queens 6 --svg queens.svg")]
pub(super) struct Args {
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    svg: Svg,
    #[command(flatten)]
    pub(super) search: Search,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { style, projection, svg, search } = args;
    let for_files =
        [("--format pla", style.format == RowFormat::Pla), ("--format dimacs", style.format == RowFormat::Dimacs)];
    if !search.input.is_named() {
        search.settings().validate_for_listing()?;
    }
    let verb = Verb {
        streams: true,
        progress: Some("the space"),
        unknown: style.format.closing(Ending::Stopped),
        ..Verb::default()
    };
    search.common.refuse_as_output("--svg", svg.svg.as_deref())?;
    search.long.refuse(&[("--limit", style.limit.is_some()), ("--svg", svg.svg.is_some())])?;
    if search.long.checkpoint.is_some() && search.common.output.as_ref().is_none_or(|path| path.as_os_str() == "-") {
        return Err(crate::Error::Invalid(
            "`all --checkpoint` needs -o FILE, since lines that have been printed cannot be taken back".into(),
        ));
    }
    let (mut run, output) = Run::start(&search.common, search.settings(), verb)?;
    let mut formula = match search.load(&for_files, &[("--svg", svg.svg.is_some())])? {
        Loaded::Problems(problems) => {
            return list_problems(args, &problems, &mut run, output).and_then(|()| run.succeed());
        }
        Loaded::Formula(formula) => formula,
    };
    search.narrow(&mut formula, projection, &mut run)?;
    let function = &formula.function;
    warn_of_multiplier(&function.cnf, &search.common);
    run.expect_at_most(style.limit);
    let columns = Columns::shown(&function.cnf, style.format);
    let output = args.durable(&mut run, output, Subject::Function(function), &columns)?;
    run.search(|job| {
        let listing = Listing::new(style, columns, output, job.budget);
        let searched = match job.under_assumptions(&function.cnf, formula.circuit.as_ref())? {
            Some(circuit) => job.list_circuit(&circuit, &|| Box::new(listing.lines())),
            None => job.list_function(function, &|| Box::new(listing.lines())),
        };
        listing.finish(searched.map(|count| count != BigUint::ZERO))
    })?;
    run.succeed()
}

impl Args {
    /// In a long run, the output that stands in for this one.
    fn durable(&self, run: &mut Run, output: Output, subject: Subject<'_>, columns: &Columns) -> Result<Output> {
        let (Search { long, common, .. }, Style { format, expand, .. }) = (&self.search, &self.style);
        let file = common.output.as_deref().and_then(std::path::Path::file_name).unwrap_or_default().to_string_lossy();
        match long.begin(run, &format!("all {format:?} {expand} {file}"), subject)? {
            Some(session) => long.listing(&session, output, common.output.as_deref(), &format.opening(columns)),
            None => Ok(output),
        }
    }
}

fn list_problems(args: &Args, problems: &Problems, run: &mut Run, output: Output) -> Result<()> {
    let is_tabular = args.style.format.is_tabular();
    let posing = Posing { problems, search: &args.search, projection: Some(&args.projection) };
    args.search.long.refuse(&[
        ("a problem that is compiled, projected or under assumptions", posing.is_needed()),
        ("`all` on several puzzles", problems.list.len() > 1),
        ("a table of a problem's solutions", is_tabular),
    ])?;
    let output = args.durable(run, output, Subject::Problems(&problems.list), &Columns::default())?;
    let gallery = Gallery::open(&args.svg)?;
    let listed = run.search(|job| {
        let listing = Listing::new(&args.style, Columns::default(), output, job.budget);
        listing.of_problems(problems, posing.is_projected(), true, |listing, problem, printer| {
            let (built, circuit) = if posing.is_needed() {
                posing.pose(problem, job).map(|asked| (asked.posed.built, asked.circuit))?
            } else {
                (problem.build_for(false, job.listing_target())?, None)
            };
            let lines =
                || Box::new(SolutionLines { lines: listing.lines(), built: &built, printer, gallery: &gallery }) as _;
            Ok(job.list_either(&built.model, circuit.as_ref(), &lines)? != BigUint::ZERO)
        })
    });
    gallery.finish().and(listed)
}
