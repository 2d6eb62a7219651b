//! `ternsat solve`. On a CNF, output and exit status follow the SAT Competition.

use std::path::PathBuf;

use super::args::{METHOD, Search};
use super::input::Loaded;
use super::long::Subject;
use super::output::Output;
use super::problem::Problems;
use super::run::{Run, Verb};
use super::show::{Gallery, Score, Show, Svg};
use super::{batch, report};
use crate::api::tuning::Walk;
use crate::api::{Case, Cases};
use crate::api::{ProofWriter, solve_to};
use crate::format::rows::{Columns, write_literals};
use crate::problems::{Problem, Puzzle, View};
use crate::{Branch, Cnf, Cube, Error, Options, Result};

const SATISFIABLE: u8 = 10;
const UNSATISFIABLE: u8 = 20;
const UNKNOWN: u8 = 0;
/// A `v` line ends with the literal that takes it past this many characters.
const LINE_WIDTH: usize = 68;

#[derive(clap::Args)]
#[command(
    after_help = "For a CNF, the exit status is 10 if there is a solution, 20 if there is none, and 0 if that is unknown.

Examples:
  ternsat solve examples/bike.cnf
  ternsat solve examples/pigeons.cnf --proof pigeons.drat
  ternsat solve sudoku examples/puzzles.txt
  ternsat solve knight 8 --closed --svg tour.svg"
)]
pub(super) struct Args {
    /// How to print the answer
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// If there is no solution, write a DRAT proof of that to FILE
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    svg: Svg,
    #[command(flatten)]
    pub(super) search: Search,
    /// The variables that engine cdcl decides on
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    branch: Branch,
    /// The rule of engine walk
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    walk: Walk,
    /// Flips after which engine walk gives up [default: 200000 for each variable; none with --timeout]
    #[arg(long, value_name = "N", help_heading = METHOD)]
    max_flips: Option<u64>,
    /// Keep a problem's symmetric solutions in the search
    #[arg(long, help_heading = METHOD)]
    keep_symmetry: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// For a CNF, the s and v lines of the SAT Competition; a problem's solution as people write it.
    #[default]
    #[value(alias = "competition")]
    Text,
    /// An object a line.
    Json,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let Args { format, search, .. } = args;
    let options = Options { branch: args.branch, walk: args.walk, max_flips: args.max_flips, ..search.options() };
    if !search.input.is_named() {
        // Names are looked up later; here it only matters whether there are assumptions.
        options.clone().assume(search.assume.iter().map(|_| 1)).validate_for_solving(args.proof.is_some())?;
    }
    let json = *format == Format::Json;
    let (show, unknown) = (Show::new(json), if json { "{\"status\":\"unknown\"}\n" } else { "s UNKNOWN\n" });
    let (mut run, output) = Run::start(&search.common, options, Verb { unknown: show.unknown(), ..Verb::default() })?;
    // A file is a CNF until it has shown otherwise.
    if !search.input.is_named() {
        run.when_stopped(unknown, UNKNOWN);
    }
    let for_problems = [("--svg", args.svg.svg.is_some()), ("--keep-symmetry", args.keep_symmetry)];
    let cnf = match search.load(&[("--proof", args.proof.is_some())], &for_problems)? {
        Loaded::Cnf(cnf) => cnf,
        Loaded::Problems(problems) => {
            let show = show.of(&problems.list[0]);
            run.when_stopped(show.unknown(), report::STOPPED);
            return solve_problems(args, &problems, show, &mut run, output).map(|()| 0);
        }
    };
    search.long.refuse(&[("`solve` on a CNF file", true)])?;
    let assumptions = search.assumptions(&cnf)?;
    let mut proof = args.proof.as_deref().map(|path| run.open_output(Some(path))).transpose()?;
    let mut write = proof.as_mut().map(|proof| |text: &[u8]| Output::write(proof, text));
    match run.search(|options| {
        solve_to(&cnf, &options.clone().assume(assumptions), write.as_mut().map(|write| write as ProofWriter<'_>))
    }) {
        Ok(Some(model)) => output.finish(format.model(&cnf, &model)).map(|()| SATISFIABLE),
        Ok(None) => {
            proof.map_or(Ok(()), Output::commit)?;
            output.finish(if json { "{\"status\":\"unsat\"}\n" } else { "s UNSATISFIABLE\n" }).map(|()| UNSATISFIABLE)
        }
        Err(error @ Error::Stopped(_)) => {
            report::failure(&error);
            output.finish(unknown).map(|()| UNKNOWN)
        }
        Err(error) => Err(error),
    }
}

/// A solution with its score, if there is one, and what stopped the search for a better one.
type Found<'a> = (Option<(View<'a>, Option<Score>)>, Option<Error>);

fn solve_problems(args: &Args, problems: &Problems, mut show: Show, run: &mut Run, mut output: Output) -> Result<()> {
    if args.search.long.is_on() {
        let is_cover = problems.list[0].build(true)?.model.is_cover_under(&run.options());
        args.search.long.refuse(&[("`solve` on a problem that is not solved as a cover", !is_cover)])?;
    }
    args.search.long.begin(run, "solve", Subject::Problems(&problems.list))?;
    let (gallery, mut text, mut answered, mut partial) = (Gallery::open(&args.svg, run)?, String::new(), false, false);
    show.one_line = problems.one_line;
    let emit = |number: usize, (found, stop): (_, Option<Error>), flush: bool| {
        let show = Show { puzzle: (problems.list.len() > 1).then_some(number + 1), ..show };
        (answered, partial) = (true, stop.is_some());
        match found {
            Some((view, score)) => {
                text += &show.solution(&view, score, false);
                gallery.add(view);
            }
            None => text += &show.none(),
        }
        if flush {
            output.write(std::mem::take(&mut text).as_bytes())?;
        }
        stop.map_or(Ok(()), Err)
    };
    let alone = |problem, options: &Options| solve_one(problem, !args.keep_symmetry, options);
    let solved = run.search(|_| batch::each(&problems.list, &|| run.options(), solve_together, alone, emit));
    match solved {
        Err(Error::Stopped(_)) if !partial && (answered || !show.unknown().is_empty()) => {
            output.finish(text + show.unknown())?
        }
        Err(_) if !partial => {}
        _ => output.finish(text)?,
    }
    gallery.finish().and(solved).and_then(|()| run.succeed())
}

fn solve_one<'a>(problem: &'a Problem, break_symmetry: bool, options: &Options) -> Result<Found<'a>> {
    let (built, mut best) = (problem.build(break_symmetry)?, None);
    let stop = match built.model.optimize(options, |solution| best = Some(solution.clone())) {
        Err(error @ Error::Stopped(_)) if best.is_some() => Some(error),
        result => result.map(|proved| best = proved).map(|()| None)?,
    };
    Ok((best.map(|best| ((built.view)(&best), Score::of(&built, &best))), stop))
}

fn solve_together<'a>(cases: &Cases<'_>, givens: &[Case], puzzles: &[&'a Puzzle]) -> Vec<Result<Found<'a>>> {
    let found = |(solution, puzzle): (Result<Option<crate::Solution>>, &&'a Puzzle)| {
        Ok((solution?.map(|solution| (puzzle.view(solution.values()), None)), None))
    };
    cases.solutions(givens).into_iter().zip(puzzles).map(found).collect()
}

impl Format {
    pub(super) fn model(self, cnf: &Cnf, model: &Cube) -> Vec<u8> {
        if self == Self::Json {
            let mut text = Vec::new();
            Columns::of(cnf, None).write_json(model, &mut text);
            text.extend_from_slice(b"}\n");
            return text;
        }
        let mut text = b"s SATISFIABLE\nv ".to_vec();
        let mut line_start = text.len();
        model.literals().for_each(|literal| {
            write_literals([literal].into_iter(), b' ', &mut text);
            if text.len() - line_start > LINE_WIDTH {
                text.pop();
                text.extend_from_slice(b"\nv ");
                line_start = text.len();
            }
        });
        text.extend_from_slice(b"0\n");
        text
    }
}
