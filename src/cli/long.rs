//! `--checkpoint` and `--mpi`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::output::Output;
use super::ranks::{cluster, is_silent};
use super::run::Run;
use crate::Result;
use crate::cnf::Function;
use crate::problems::Problem;
use crate::search::session::{Checkpoint, Fingerprint, PartialFile, Session, Spool};

const LONG: &str = "Long runs";

#[derive(clap::Args)]
pub(super) struct Long {
    /// Save the search in FILE as it goes; the same command then resumes it
    #[arg(long, value_name = "FILE", help_heading = LONG)]
    pub(super) checkpoint: Option<PathBuf>,
    /// Spread the search over the ranks that mpirun has started
    #[arg(long, help_heading = LONG)]
    pub(super) mpi: bool,
}

/// What a run is about.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Function(&'a Function),
    /// One whose weights matter to the run.
    Weighted(&'a Function),
    Problems(&'a [Problem]),
}

impl Long {
    pub(super) fn is_on(&self) -> bool {
        self.checkpoint.is_some() || self.mpi
    }

    /// Refuses the first of these options that was given.
    pub(super) fn refuse(&self, options: &[(&str, bool)]) -> Result<()> {
        if self.is_on() { super::common::refuse(options, "cannot go with --checkpoint or --mpi") } else { Ok(()) }
    }

    /// Makes the run's searches durable. `shape` names the verb and whatever else shapes its output.
    pub(super) fn begin(&self, run: &mut Run, shape: &str, subject: Subject<'_>) -> Result<Option<Arc<Session>>> {
        if !self.is_on() {
            return Ok(None);
        }
        let settings = run.job().settings;
        let fingerprint = match subject {
            Subject::Problems(problems) => {
                Fingerprint::default().text(&serde_json::to_string(problems).unwrap_or_default())
            }
            Subject::Function(Function { cnf, cubes }) | Subject::Weighted(Function { cnf, cubes }) => {
                Fingerprint::default()
                    .lists(&cnf.clauses)
                    .numbers([cnf.variables() as u64, cnf.projection.is_some().into()])
                    .numbers(cnf.projection().into_iter().flatten().map(u64::from))
                    .numbers(settings.assumptions.iter().map(|&literal| literal as u64).chain(
                        cubes.iter().flat_map(|rows| [rows.len() as u64].into_iter().chain(rows.iter().copied())),
                    ))
            }
        };
        let weights = if let Subject::Weighted(function) = subject { function.cnf.weights.as_ref() } else { None };
        let fingerprint = match weights {
            None => fingerprint,
            Some(weights) => {
                let variables = fingerprint.numbers(weights.pairs.keys().map(|var| var.index() as u64));
                let texts = weights
                    .pairs
                    .values()
                    .flatten()
                    .map(|weight| format!("{}/{}", weight.numerator, weight.denominator));
                texts.fold(variables, |fingerprint, text| fingerprint.text(&text))
            }
        };
        let checkpoint = self.checkpoint.as_deref().filter(|_| !is_silent()).map(Checkpoint::lock).transpose()?;
        let session =
            Arc::new(Session::new(cluster(), checkpoint, fingerprint.text(shape).finish(), settings.method())?);
        run.set_session(Arc::clone(&session));
        Ok(Some(session))
    }

    /// Sends the session's listing to `output`, or with a checkpoint to a partial file for `path`. Returns what printers write to.
    pub(super) fn listing(
        &self,
        session: &Arc<Session>,
        output: Output,
        path: Option<&Path>,
        opening: &str,
    ) -> Result<Output> {
        let (length, over) = session.resumed_output();
        let spool: Box<dyn Spool> = match path.filter(|_| self.checkpoint.is_some() && !is_silent()) {
            Some(path) => Box::new(PartialFile::open(path, length, over)?),
            None => Box::new(output),
        };
        session.list_to(spool, opening).map(|()| Output::Session(Arc::clone(session)))
    }
}
