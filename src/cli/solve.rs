//! `ternsat solve`. On a CNF, output and exit status follow the SAT Competition, and on WCNF the MaxSAT Evaluations.

use std::path::PathBuf;

use super::args::Search;
use super::common::METHOD;
use super::gallery::{Gallery, Svg};
use super::input::{Formula, Loaded};
use super::long::Subject;
use super::output::Output;
use super::posing::Posing;
use super::printer::{Dialect, Printer};
use super::run::{Run, Verb};
use super::score::Score;
use super::{batch, report};
use crate::api::tuning::Walk;
use crate::cnf::Proof;
use crate::format::drat;
use crate::problems::{Posed, Problem, Puzzle, View};
use crate::strategy::{Case, Cases, Settings};
use crate::{Branch, Error, Result};

const SATISFIABLE: u8 = 10;
const UNSATISFIABLE: u8 = 20;
const OPTIMUM: u8 = 30;
const UNKNOWN: u8 = 0;

#[derive(clap::Args)]
#[command(
    after_help = "For a CNF, the exit status is 10 if there is a solution, 20 if there is none, and 0 if that is unknown.
For WCNF it is 30 if the solution is proved best.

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
    let settings = Settings { branch: args.branch, walk: args.walk, max_flips: args.max_flips, ..search.settings() };
    if !search.input.is_named() {
        // Names are looked up later; here it only matters whether there are assumptions.
        Settings { assumptions: vec![1; search.assume.len()], ..settings.clone() }
            .validate_for_solving(args.proof.is_some())?;
    }
    search.common.refuse_as_output("--proof", args.proof.as_deref())?;
    search.common.refuse_as_output("--svg", args.svg.svg.as_deref())?;
    let printer = Printer::text_or_json(*format == Format::Json);
    let for_cnf = printer.with_text_as(Dialect::Competition);
    // A file is a CNF until it has shown otherwise.
    let verb = if search.input.is_named() {
        Verb { unknown: printer.unknown(), ..Verb::default() }
    } else {
        Verb { unknown: for_cnf.unknown(), stopped_status: UNKNOWN, ..Verb::default() }
    };
    let (mut run, output) = Run::start(&search.common, settings, verb)?;
    let for_problems = [("--svg", args.svg.svg.is_some()), ("--keep-symmetry", args.keep_symmetry)];
    let for_files = [("--proof", args.proof.is_some())];
    let Formula { function, circuit, .. } = match search.load(&for_files, &for_problems)? {
        Loaded::Formula(formula) => formula,
        Loaded::Problems(problems) => {
            let printer = Printer { one_line: problems.one_line, ..printer.of(&problems.list[0]) };
            let posing = Posing { problems: &problems, search, projection: None };
            let printer = if posing.is_projected() { Printer::text_or_json(printer.is_json()) } else { printer };
            if let ([problem @ Problem::MaxSat(_)], false) =
                (&problems.list[..], posing.is_projected() || args.svg.svg.is_some())
            {
                return solve_maxsat(args, problem, posing, printer.with_text_as(Dialect::MaxSat), &run, output);
            }
            run.when_stopped(printer.unknown(), report::STOPPED);
            return solve_problems(args, posing, printer, &mut run, output).map(|()| 0);
        }
    };
    search.long.refuse(&[("`solve` on a CNF file", true)])?;
    let cnf = &function.cnf;
    run.assume(search.assumptions(cnf)?);
    if args.proof.is_some() && (function.cubes.is_some() || cnf.is_translated) {
        search.common.warn("the proof speaks of the clauses that `ternsat encode` writes for this file");
    }
    let mut proof = args.proof.as_deref().map(|path| Output::open(Some(path))).transpose()?;
    let mut write = proof.as_mut().map(|proof| |steps: &mut Proof| proof.write(&drat::text(steps)));
    let solved = run.search(|job| match job.under_assumptions(cnf, circuit.as_ref().filter(|_| write.is_none()))? {
        Some(circuit) => job.solve_by_circuit(&function, &circuit),
        None => job.solve_function(&function, write.as_mut().map(|write| write as _)),
    });
    match solved {
        Ok(Some(model)) => output.finish(for_cnf.assignment(cnf, &model)).map(|()| SATISFIABLE),
        Ok(None) => {
            proof.map_or(Ok(()), Output::commit)?;
            output.finish(for_cnf.none()).map(|()| UNSATISFIABLE)
        }
        Err(Error::Stopped(stopped)) => {
            report::say(&stopped);
            output.finish(for_cnf.unknown()).map(|()| run.stopped_status(stopped.reason))
        }
        Err(error) => Err(error),
    }
}

/// A solution with its score, if there is one, and what stopped the search for a better one.
type Found<'a> = (Option<(View<'a>, Option<Score>)>, Option<Error>);

fn solve_maxsat(
    args: &Args,
    problem: &Problem,
    posing: Posing<'_>,
    printer: Printer,
    run: &Run,
    output: Output,
) -> Result<u8> {
    args.search.long.refuse(&[("`solve` on a WCNF file", true)])?;
    let found = run.search(|_| solve_one(problem, posing, true, printer, run));
    let (found, stop) = match found {
        Err(stop @ Error::Stopped(_)) => (None, Some(stop)),
        found => found?,
    };
    let (text, status) = match (found, &stop) {
        (Some((view, score)), _) => {
            (printer.solution(&view, score, false), if stop.is_some() { SATISFIABLE } else { OPTIMUM })
        }
        (None, Some(Error::Stopped(stopped))) => (printer.unknown(), run.stopped_status(stopped.reason)),
        (None, _) => (printer.none(), UNSATISFIABLE),
    };
    stop.into_iter().for_each(report::say);
    output.finish(text).map(|()| status)
}

fn solve_problems(args: &Args, posing: Posing<'_>, printer: Printer, run: &mut Run, mut output: Output) -> Result<()> {
    let problems = posing.problems;
    args.search.long.refuse(&[("`solve` on a problem that is compiled or under assumptions", posing.is_needed())])?;
    if args.search.long.is_on() {
        let is_cover = run.job().solves_as_cover(&problems.list[0].build(true)?.model);
        args.search.long.refuse(&[("`solve` on a problem that is not solved as a cover", !is_cover)])?;
    }
    args.search.long.begin(run, "solve", Subject::Problems(&problems.list))?;
    let gallery = Gallery::open(&args.svg)?;
    let mut text = String::new();
    let mut answered = false;
    let mut partial = false;
    let emit = |number: usize, (found, stop): (_, Option<Error>), flush: bool| {
        let printer = Printer { puzzle: (problems.list.len() > 1).then_some(number + 1), ..printer };
        answered = true;
        partial = stop.is_some();
        match found {
            Some((view, score)) => {
                text += &printer.solution(&view, score, false);
                gallery.add(view);
            }
            None => text += &printer.none(),
        }
        if flush {
            output.write(std::mem::take(&mut text).as_bytes())?;
        }
        stop.map_or(Ok(()), Err)
    };
    let alone = |problem| solve_one(problem, posing, !args.keep_symmetry, printer, run);
    let solved = run.search(|job| match posing.is_needed() {
        true => batch::one_by_one(&problems.list, alone, emit),
        false => batch::each(&problems.list, job, solve_together, alone, emit),
    });
    match solved {
        Err(Error::Stopped(_)) if !partial && (answered || !printer.unknown().is_empty()) => {
            output.finish(text + &printer.unknown())?
        }
        Err(_) if !partial => {}
        _ => output.finish(text)?,
    }
    gallery.finish().and(solved).and_then(|()| run.succeed())
}

fn solve_one<'a>(
    problem: &'a Problem,
    posing: Posing<'a>,
    break_symmetry: bool,
    printer: Printer,
    run: &Run,
) -> Result<Found<'a>> {
    if posing.problems.compiled.is_some() {
        return solve_compiled(problem, posing, run);
    }
    let built =
        Posed::for_solving(problem, &posing.search.assumed()?, None, break_symmetry, run.job().solving_target())?;
    let mut best = None;
    let searched = run.job().solve_model(&built.model, &mut |solution| {
        if let Some(score) = Score::of(&built, solution) {
            run.show_standing(score.brief());
            let text = printer.solution(&(built.view)(solution), Some(score), false);
            if matches!(problem, Problem::MaxSat(_)) {
                run.when_stopped(text, SATISFIABLE);
            } else {
                run.leave_last_words(text);
            }
        }
        best = Some(solution.clone());
    });
    let stop = match searched {
        Err(error @ Error::Stopped(_)) if best.is_some() => Some(error),
        result => result.map(|proved| best = proved).map(|()| None)?,
    };
    Ok((best.map(|best| ((built.view)(&best), Score::of(&built, &best))), stop))
}

fn solve_compiled<'a>(problem: &'a Problem, posing: Posing<'a>, run: &Run) -> Result<Found<'a>> {
    let asked = posing.pose(problem, run.job())?;
    let built = &asked.posed.built;
    let found = run.job().solve_either(&built.model, asked.circuit.as_ref(), &mut |_| {})?;
    Ok((found.map(|found| ((built.view)(&found), Score::of(built, &found))), None))
}

fn solve_together<'a>(cases: &Cases<'_>, givens: &[Case], puzzles: &[&'a Puzzle]) -> Vec<Result<Found<'a>>> {
    let found = |(solution, puzzle): (Result<Option<crate::Solution>>, &&'a Puzzle)| {
        Ok((solution?.map(|solution| (puzzle.view(solution.values()), None)), None))
    };
    cases.solutions(givens).into_iter().zip(puzzles).map(found).collect()
}
