//! `ternsat compare`.

mod grid;
mod instances;

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::common::Common;
use super::output::Output;
use super::report;
use super::run::{Run, Verb};
use crate::compare::report::printable;
use crate::compare::{self, Allowance, Experiment, Results, ResultsFile, Runner, Sheet};
use crate::file::Place;
use crate::search::session::Fingerprint;
use crate::{Error, Result};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const DEFAULT_MEMORY: u64 = 4 << 30;

#[derive(clap::Args)]
#[command(
    mut_arg("timeout", |arg| arg.help("The time limit of each run [default: 10]")),
    mut_arg("max_memory", |arg| arg.help("The memory limit of each run [default: 4G]")),
    mut_arg("threads", |arg| arg.help("The threads of each run of an engine [default: 1]")),
    mut_arg("stats", |arg| arg.hide(true)),
    after_help = "Without any of the lists, each encoding, at-most-one encoding and solver is tried beside the defaults.

Examples:
  ternsat compare queens 8
  ternsat compare queens 8..12 --encodings direct,log --solvers cdcl,walk --results queens.jsonl
  ternsat compare --results queens.jsonl --report report.html"
)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: instances::Inputs,
    /// Keep the results in FILE, and make only the runs that it lacks; without an input, show what it holds
    /// [default: ternsat-XXXXXXXX.jsonl, named after the comparison]
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// Write a self-contained HTML report to FILE
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The comparison's heading [default: the input]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Make this many runs at a time. That is sooner done, and disturbs the times
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    grid: grid::Grid,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// A table that ends with the best choice.
    #[default]
    Text,
    /// A row for each run.
    Csv,
    /// An object for each run.
    Json,
}

/// `ternsat trial`: one step of a run. It is no part of the interface.
#[derive(clap::Args)]
pub(super) struct Trial {
    subject: PathBuf,
    folder: PathBuf,
}

impl Trial {
    pub(super) fn run(&self) -> Result<()> {
        Output::open(None)?.finish(compare::worker::work(&self.subject, &self.folder)?)
    }
}

pub(super) fn run(args: &Args) -> Result<()> {
    if args.common.stats {
        return Err(Error::Invalid("--stats does not apply: --format csv has each run's statistics".into()));
    }
    // The limits are those of each trial, and not of the whole.
    let whole = Common { output: args.common.output.clone(), ..Common::default() };
    let (run, output) = Run::start(&whole, args.common.settings(), Verb::default())?;
    args.check_files()?;
    let page = args.report.as_deref().map(|path| Output::open(Some(path))).transpose()?;
    let (results, ended) = match &args.results {
        Some(path) if args.inputs.is_empty() && args.grid.is_empty() => (Results::read(path)?, Ok(())),
        _ if args.inputs.is_empty() => {
            return Err(Error::Invalid(
                "give a problem or files to compare on, or only --results FILE to show again".into(),
            ));
        }
        _ => args.measure(&run)?,
    };
    run.answer_is_known();
    let sheets: Vec<Sheet<'_>> =
        results.experiments.iter().map(|experiment| Sheet::new(experiment, &results)).collect();
    page.map_or(Ok(()), |page| page.finish(compare::report::html(&sheets)))?;
    output.finish(match args.format {
        Format::Text => compare::report::text(&sheets),
        Format::Csv => compare::report::csv(&sheets),
        Format::Json => compare::report::json(&sheets),
    })?;
    ended
}

impl Args {
    /// The results with this experiment as their only one, and whether its runs came to their end.
    fn measure(&self, run: &Run) -> Result<(Results, Result<()>)> {
        let Common { timeout, max_memory, threads, .. } = self.common;
        let solvers = self.grid.solvers()?;
        let scratch = tempfile::Builder::new().prefix("ternsat-").tempdir();
        let scratch = scratch.map_err(|error| Error::io(std::env::temp_dir().display(), error))?;
        run.remove_if_ended(scratch.path());
        let loaded = self.inputs.load(&self.common, scratch.path())?;
        let experiment = Experiment {
            title: self.title.clone().unwrap_or_else(|| self.inputs.title()),
            instances: loaded.instances,
            setups: self.grid.setups(&solvers, loaded.has_models)?,
            seeds: self.grid.seeds(),
            budget: Allowance {
                milliseconds: timeout.unwrap_or(DEFAULT_TIMEOUT).as_millis().clamp(1, u32::MAX.into()) as u64,
                bytes: max_memory.unwrap_or(DEFAULT_MEMORY),
                threads: threads.unwrap_or(1),
            },
        };
        if experiment.runs() > Experiment::MAX_RUNS {
            return Err(Error::Invalid(format!(
                "a comparison can have at most {} runs, not {}",
                Experiment::MAX_RUNS,
                experiment.runs()
            )));
        }
        let path = self.results_path(&experiment);
        let mut file = ResultsFile::open(&path, &experiment)?;
        let monitor = run.job().budget.monitor.clone();
        let runner = Runner {
            experiment: &experiment,
            subjects: &loaded.subjects,
            externals: &solvers.externals,
            scratch: scratch.path(),
            monitor: &monitor,
        };
        let missing = runner.missing(&file.results);
        let bar = self.announce(&path, experiment.runs(), runner.recorded(&file.results), missing.len());
        if let Some(others) = Sheet::new(&experiment, &file.results).other_builds() {
            self.common
                .warn(format_args!("{others}, and are used as they are; for fresh times, give --results a new file"));
        }
        #[cfg(unix)]
        super::signals::stop_on_quit(&monitor);
        run.supervision_has_begun();
        let ended = runner.run(missing, self.jobs.into(), &mut file, &|name| {
            bar.set_message(printable(&name));
            bar.inc(1);
        });
        bar.finish_and_clear();
        file.results.experiments = vec![experiment];
        Ok((file.results, ended))
    }

    fn results_path(&self, experiment: &Experiment) -> PathBuf {
        let name = || Fingerprint::default().text(&serde_json::to_string(experiment).unwrap_or_default()).short();
        self.results.clone().unwrap_or_else(|| format!("ternsat-{}.jsonl", &name()[..8]).into())
    }

    /// Refuses to write over an input, or twice to one file.
    fn check_files(&self) -> Result<()> {
        let mut taken: Vec<_> = self.inputs.words().iter().filter_map(|path| path.canonicalize().ok()).collect();
        for (option, path) in [("--results", &self.results), ("--report", &self.report), ("-o", &self.common.output)] {
            let Some(Ok(Place::File(file))) = path.as_deref().map(Place::of) else { continue };
            if taken.contains(&file) {
                return Err(Error::Invalid(format!("{option} needs a file of its own")));
            }
            taken.push(file);
        }
        Ok(())
    }

    /// Says where the results go, and returns the progress bar, which shows on a terminal only.
    fn announce(&self, path: &Path, runs: usize, recorded: usize, missing: usize) -> ProgressBar {
        if self.common.quiet {
            return ProgressBar::hidden();
        }
        let name = printable(&path.display().to_string());
        let runs = if runs == 1 { "1 run".into() } else { format!("{runs} runs") };
        report::say(match recorded {
            0 => format!("{runs}; the results go to {name}"),
            _ => format!("{runs}, with {recorded} taken from {name}; delete it to start afresh"),
        });
        let style = ProgressStyle::with_template("{bar:30} run {pos} of {len}, {elapsed} {wide_msg}");
        let bar = ProgressBar::new(missing as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(Duration::from_millis(500));
        bar
    }
}
