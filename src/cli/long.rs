//! `--checkpoint` and `--mpi`. Under MPI every rank runs the same verb on rank 0's input, and only rank 0 prints.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::output::Output;
use super::run::Run;
use crate::problems::Problem;
use crate::search::session::{Checkpoint, Cluster, Fingerprint, PartialFile, Session, Spool};
use crate::{Cnf, Error, Result};

static CLUSTER: OnceLock<(Cluster, usize)> = OnceLock::new();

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

pub(super) fn cluster() -> Option<&'static Cluster> {
    CLUSTER.get().map(|(cluster, _)| cluster)
}

/// Whether this process is a rank that prints nothing.
pub(super) fn is_silent() -> bool {
    CLUSTER.get().is_some_and(|&(_, rank)| rank > 0)
}

/// Runs a verb as one rank of an MPI job. Only rank 0 has an exit status of its own.
#[cfg(feature = "mpi")]
pub(super) fn as_rank(verb: impl FnOnce() -> u8) -> Result<u8> {
    let (universe, cluster) =
        crate::search::session::mpi::start().ok_or_else(|| Error::Invalid("MPI could not be started".into()))?;
    let rank = cluster.rank();
    let (cluster, _) = CLUSTER.get_or_init(|| (cluster, rank));
    // A panic must end the job, and not wait for the others to end MPI too.
    let status = std::panic::catch_unwind(std::panic::AssertUnwindSafe(verb)).unwrap_or_else(|_| std::process::abort());
    cluster.leave();
    drop(universe);
    Ok(if rank == 0 { status } else { 0 })
}

#[cfg(not(feature = "mpi"))]
pub(super) fn as_rank(_verb: impl FnOnce() -> u8) -> Result<u8> {
    Err(Error::Invalid(
        "this build has no MPI; install an MPI library and run `cargo install --path . --features mpi`".into(),
    ))
}

/// What a run is about.
pub(super) enum Subject<'a> {
    Cnf(&'a Cnf, &'a [i32]),
    Problems(&'a [Problem]),
}

impl Long {
    pub(super) fn is_on(&self) -> bool {
        self.checkpoint.is_some() || self.mpi
    }

    /// Refuses the first of these options that was given.
    pub(super) fn refuse(&self, options: &[(&str, bool)]) -> Result<()> {
        if self.is_on() { super::args::refuse(options, "cannot go with --checkpoint or --mpi") } else { Ok(()) }
    }

    /// Makes the run's searches durable. `shape` names the verb and whatever else shapes its output.
    pub(super) fn begin(&self, run: &mut Run, shape: &str, subject: Subject<'_>) -> Result<Option<Arc<Session>>> {
        if !self.is_on() {
            return Ok(None);
        }
        let fingerprint = match subject {
            Subject::Problems(problems) => {
                Fingerprint::default().text(&serde_json::to_string(problems).unwrap_or_default())
            }
            Subject::Cnf(cnf, assumptions) => Fingerprint::default()
                .lists(&cnf.clauses)
                .numbers([cnf.variables() as u64, cnf.projection.is_some().into()])
                .numbers(cnf.projection().into_iter().flatten().map(u64::from))
                .numbers(assumptions.iter().map(|&literal| literal as u64)),
        };
        let checkpoint = self.checkpoint.as_deref().filter(|_| !is_silent()).map(Checkpoint::lock).transpose()?;
        let session = Arc::new(Session::new(cluster(), checkpoint, fingerprint.text(shape).finish())?);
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

impl Spool for Output {
    fn append(&mut self, text: &[u8]) -> Result<()> {
        self.write(text)
    }

    fn commit(self: Box<Self>) -> Result<()> {
        Output::commit(*self)
    }
}
