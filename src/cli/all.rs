//! `ternsat all`.

use super::args::{Projection, Search};
use super::listing::{Listing, Printer, Style};
use super::output::Output;
use super::run::{Run, Verb};
use super::show::{Gallery, Score, Show, Svg};
use crate::api::{Receiver, all_in_parallel};
use crate::cnf::Shown;
use crate::format::rows::{Columns, Ending, RowFormat};
use crate::problems::Built;
use crate::{BigUint, Cube, Result, Solution};

#[derive(clap::Args)]
#[command(after_help = "For a CNF, each line is a cube: 0, 1 or - (either) for each variable. No two cubes overlap.

Examples:
  ternsat all examples/bike.cnf
  ternsat all examples/bike.cnf --expand --limit 100 --format dimacs
  ternsat all queens 6 --svg queens.svg")]
pub(super) struct Args {
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    svg: Svg,
    #[command(flatten)]
    search: Search,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { style, projection, svg, search } = args;
    let for_files = [
        ("--project", projection.project.is_some()),
        ("--format pla", style.format == RowFormat::Pla),
        ("--format dimacs", style.format == RowFormat::Dimacs),
    ];
    search.validate(&for_files, &[("--svg", svg.svg.is_some())])?;
    if !search.input.is_problem() {
        search.options().validate_for_listing()?;
    }
    let verb =
        Verb { streams: true, has_progress: true, unknown: style.format.closing(Ending::Stopped), ..Verb::default() };
    let (run, output) = Run::start(&search.common, search.options(), verb)?;
    if search.input.is_problem() {
        return list_problems(args, &run, output);
    }
    let (cnf, assumptions) = search.cnf(projection)?;
    run.search(|options| {
        let options = &options.clone().assume(assumptions);
        let (limits, projection) = (options.start_limits(), cnf.shown());
        let shown = Shown::of(&cnf, &projection);
        let listing = Listing::new(style, Columns::of(&cnf, cnf.projection()), output, &limits);
        let searched = all_in_parallel(&cnf, shown, options, &limits, &|| Box::new(listing.printer()));
        listing.finish(searched.map(drop))
    })
}

fn list_problems(args: &Args, run: &Run, output: Output) -> Result<()> {
    let problems = args.search.problems()?;
    let (gallery, several) = (Gallery::open(&args.svg, run)?, problems.list.len() > 1);
    let listed = run.search(|options| {
        let limits = options.start_limits();
        let listing = Listing::new(&args.style, Columns::default(), output, &limits);
        let searched = problems.list.iter().zip(1..).try_for_each(|(problem, number)| {
            let show = Show {
                json: args.style.format == RowFormat::Json,
                one_line: problems.one_line,
                puzzle: several.then_some(number),
            };
            if several && !show.json {
                listing.interject(&format!("# puzzle {number}\n"));
            }
            let built = &problem.build(false)?;
            let printer =
                || Box::new(SolutionPrinter { printer: listing.printer(), built, show, gallery: &gallery }) as _;
            if built.model.all_in_parallel(options, &limits, &printer)? == BigUint::ZERO && several {
                listing.interject(&show.none());
            }
            Ok(())
        });
        listing.finish(searched)
    });
    gallery.finish().and(listed)
}

struct SolutionPrinter<'a, 'p> {
    printer: Printer<'a>,
    built: &'a Built<'p>,
    show: Show,
    gallery: &'a Gallery<'p>,
}

impl Receiver<Solution> for SolutionPrinter<'_, '_> {
    fn accept(&mut self, solution: &Solution) {
        let view = (self.built.view)(solution);
        let score = Score::of(self.built, solution);
        if self.printer.print(|text| text.extend_from_slice(self.show.solution(&view, score, true).as_bytes())) {
            self.gallery.add(view);
        }
    }

    fn flush(&mut self, idle: bool) {
        Receiver::<Cube>::flush(&mut self.printer, idle);
    }
}
