//! `ternsat count`.

use std::path::PathBuf;

use super::args::{Projection, Search, Weighting};
use super::common::refuse;
use super::input::{Formula, Loaded};
use super::long::Subject;
use super::posing::Posing;
use super::printer::{Dialect, Printer};
use super::problem::Problems;
use super::run::{Run, Verb};
use super::sheet::{Sheet, SheetFormat};
use super::{batch, each, names};
use crate::compiled::Dnnf;
use crate::problems::Problem;
use crate::strategy::{Job, Precision, Settings};
use crate::{Cnf, Error, Result};

#[derive(clap::Args)]
#[command(
    after_help = "If the file has weights, the count is the sum of the solutions' weights, to 20 significant digits.

Examples:
  ternsat count examples/bike.cnf
  ternsat count examples/bike.cnf --assume 3,-7 --format json
  ternsat count examples/coffee.uvl --each
  ternsat count examples/rain.cnf --exact
  ternsat count queens 10 --pawns 2"
)]
pub(super) struct Args {
    /// How to print the count
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Count the solutions that have each variable true; in a problem, those with each of its values
    #[arg(long, conflicts_with = "limit")]
    each: bool,
    /// Count once for each line of FILE, which has literals as --assume takes them
    #[arg(long, value_name = "FILE", conflicts_with_all = ["limit", "each"])]
    queries: Option<PathBuf>,
    /// Print a weighted count as a fraction
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    weighting: Weighting,
    /// Stop if there are more than N solutions
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    pub(super) search: Search,
    /// The cache of engine components [default: half of what --max-memory leaves, or 2G]
    #[arg(long, value_name = "SIZE", value_parser = super::values::size, help_heading = super::common::METHOD)]
    cache_size: Option<u64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The bare decimal number; with --each, an aligned table.
    #[default]
    #[value(alias = "table")]
    Text,
    /// As in the Model Counting Competition.
    Competition,
    /// One object, with the count as a string.
    Json,
    /// With --each, comma-separated values under a header.
    Csv,
}

/// Takes the lines of an answer, and whether they are to be written now.
type Emit<'a> = dyn FnMut(String, bool) -> Result<()> + 'a;

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { search, limit, format, cache_size, each, queries, .. } = args;
    if !search.input.is_named() {
        search.settings().validate_for_counting()?;
    }
    refuse(&[("--format csv", *format == Format::Csv && !each)], "needs --each")?;
    refuse(&[("--format competition", *format == Format::Competition && *each)], "cannot go with --each")?;
    let unknown = args.printer().unknown();
    let verb = Verb { progress: Some("the space"), unknown: unknown.clone(), ..Verb::default() };
    search.long.refuse(&[("--limit", limit.is_some()), ("--each", *each), ("--queries", queries.is_some())])?;
    let settings = Settings { limit: *limit, cache_size: *cache_size, ..search.settings() };
    let (mut run, mut output) = Run::start(&search.common, settings, verb)?;
    // The lines of a stopped run's earlier puzzles are kept.
    let mut text = String::new();
    let mut answered = false;
    let emit = &mut |lines: String, flush: bool| {
        answered = true;
        if text.is_empty() {
            text = lines
        } else {
            text += &lines
        }
        if flush { output.write(std::mem::take(&mut text).as_bytes()) } else { Ok(()) }
    };
    let counted = match search.load(&[("--queries", queries.is_some())], &[])? {
        Loaded::Problems(problems) => args.count_problems(&problems, &mut run, emit),
        Loaded::Formula(formula) => args.count_formula(formula, &mut run, emit),
    };
    match counted {
        Ok(()) => output.finish(text).and_then(|()| run.succeed()),
        Err(error @ Error::Stopped(_)) if answered || !unknown.is_empty() => {
            output.finish(text + &unknown).and(Err(error))
        }
        Err(error) => Err(error),
    }
}

impl Args {
    fn printer(&self) -> Printer {
        Printer::new(match self.format {
            Format::Text | Format::Csv => Dialect::Text,
            Format::Competition => Dialect::Competition,
            Format::Json => Dialect::Json,
        })
    }

    fn sheet(&self) -> Sheet {
        Sheet::new(match self.format {
            Format::Text | Format::Competition => SheetFormat::Text,
            Format::Csv => SheetFormat::Csv,
            Format::Json => SheetFormat::Json,
        })
    }

    fn precision(&self) -> Precision {
        if self.exact { Precision::Exact } else { Precision::Digits }
    }

    fn count_problems(&self, problems: &Problems, run: &mut Run, emit: &mut Emit<'_>) -> Result<()> {
        let (search, printer) = (&self.search, self.printer());
        let posing = Posing { problems, search, projection: Some(&self.projection) };
        if !self.each && !posing.is_needed() {
            search.long.begin(run, "count", Subject::Problems(&problems.list))?;
            let emit = |_, count, flush| emit(printer.count(&count, false)?, flush);
            return run.search(|job| {
                let alone = |problem: &Problem| job.count_model(&problem.build_for(false, job.listing_target())?.model);
                batch::each(&problems.list, job, |cases, givens, _| cases.counts(givens), alone, emit)
            });
        }
        search.long.refuse(&[("a problem that is compiled, projected or under assumptions", true)])?;
        run.search(|job| {
            for (problem, puzzle) in problems.numbered() {
                let mut asked = posing.pose(problem, job)?;
                let lines = if self.each {
                    posing.warn_of_omitted(&asked.posed);
                    let spelt = asked.take_circuit(job)?;
                    let counts = job.count_values(&asked.posed.built.model, &spelt)?;
                    each::values(&asked.posed, &counts, Sheet { puzzle, ..self.sheet() }, job.budget)?
                } else {
                    printer.count(&asked.count(job)?, asked.restriction.shown.is_some())?
                };
                emit(lines, puzzle.is_some())?;
            }
            Ok(())
        })
    }

    /// A huge count takes its time to be written in decimal, so that is under the budget too.
    fn count_formula(&self, mut formula: Formula, run: &mut Run, emit: &mut Emit<'_>) -> Result<()> {
        let search = &self.search;
        search.narrow(&mut formula, &self.projection, run)?;
        self.weighting.apply_to(&mut formula.function.cnf, &search.common)?;
        let (function, stored) = (&formula.function, formula.circuit.as_ref());
        let cnf = &function.cnf;
        if let Some(path) = &self.queries {
            let queries = names::queries(path, cnf, &search.common)?;
            return run.search(|job| self.answer_queries(&formula, &queries, job, emit));
        }
        let (shape, subject) = if cnf.has_weights() {
            (if self.exact { "weigh exactly" } else { "weigh" }, Subject::Weighted(function))
        } else {
            ("count", Subject::Function(function))
        };
        search.long.begin(run, shape, subject)?;
        let lines = run.search(|job| {
            if self.each {
                let circuit = job.circuit_of(function, stored)?;
                if !cnf.has_weights() {
                    return each::counts(cnf, &job.count_each(cnf, &circuit)?, self.sheet(), job.budget);
                }
                let weights = job.weigh_each(cnf, &circuit, self.precision())?;
                return each::weights(cnf, &weights, !circuit.is_empty(), self.precision(), self.sheet(), job.budget);
            }
            let count = match job.under_assumptions(cnf, stored)? {
                circuit if cnf.has_weights() => return self.weighted(cnf, circuit.as_deref(), job),
                Some(circuit) => job.count_circuit(&circuit, Some(cnf))?,
                None => job.count_function(function)?,
            };
            self.printer().count(&count, cnf.projection.is_some())
        })?;
        emit(lines, false)
    }

    fn weighted(&self, cnf: &Cnf, circuit: Option<&Dnnf>, job: Job<'_>) -> Result<String> {
        let weight = job.weigh(cnf, circuit, self.precision())?;
        let is_sat = match circuit {
            Some(circuit) => !circuit.is_empty(),
            None if !weight.is_zero() || self.format == Format::Text => true,
            None => {
                let Settings { assumptions, threads, .. } = job.settings.clone();
                Job::new(&Settings { assumptions, threads, ..Settings::default() }, job.budget)
                    .solve(cnf, None)?
                    .is_some()
            }
        };
        Ok(self.printer().weight(&weight, self.precision(), is_sat, cnf.projection.is_some()))
    }

    fn answer_queries(&self, formula: &Formula, queries: &[Vec<i32>], job: Job<'_>, emit: &mut Emit<'_>) -> Result<()> {
        let circuit = job.circuit_of(&formula.function, formula.circuit.as_ref())?;
        let cnf = job.budget.guard(|| formula.function.clauses())??;
        let inquiry = (!cnf.has_weights()).then(|| job.inquiry(&cnf, &circuit)).transpose()?;
        for (number, query) in queries.iter().enumerate() {
            job.budget.check()?;
            job.budget.monitor.set_done(number as f64 / queries.len() as f64);
            let lines = match &inquiry {
                Some(inquiry) => {
                    self.printer().count(&job.count_under(&cnf, &circuit, inquiry, query)?, cnf.projection.is_some())?
                }
                None => {
                    let settings = Settings {
                        assumptions: [&job.settings.assumptions[..], query].concat(),
                        ..job.settings.clone()
                    };
                    let job = Job::new(&settings, job.budget);
                    self.weighted(&cnf, job.under_assumptions(&cnf, Some(&circuit))?.as_deref(), job)?
                }
            };
            emit(lines, false)?;
        }
        Ok(())
    }
}
