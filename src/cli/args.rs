//! The options that several verbs share.

use std::path::PathBuf;
use std::time::Duration;

use super::values::{self, Literals};
use crate::{Engine, Options, Order, Schedule, Simd};

pub(super) const METHOD: &str = "Method options (they change the time, never the answer)";

/// The options of every verb.
#[derive(clap::Args)]
pub(super) struct Common {
    /// Write the result to FILE, atomically
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Stop after this much wall-clock time
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(super) timeout: Option<Duration>,
    /// Stay within this much memory, or stop; for example 500M or 2G
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    pub(super) max_memory: Option<u64>,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<usize>,
    /// Read a CNF even if its header's numbers are wrong
    #[arg(long)]
    pub(super) ignore_header: bool,
    /// Print statistics on standard error
    #[arg(long)]
    pub(super) stats: bool,
    /// Show no progress and no warnings
    #[arg(short, long)]
    pub(super) quiet: bool,
}

/// The input and options of the verbs that search.
#[derive(clap::Args)]
pub(super) struct Search {
    /// A DIMACS CNF file (plain, gzip, xz or bzip2), or - for standard input
    pub(super) input: PathBuf,
    /// Keep only the solutions in which these literals hold; for example 3,-7
    #[arg(long, value_name = "LITERALS", value_parser = values::literals, allow_hyphen_values = true)]
    assume: Vec<Literals>,
    #[command(flatten)]
    pub(super) common: Common,
    /// The solving method
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    engine: Engine,
    /// Seeds the random choices
    #[arg(long, value_name = "N", default_value_t, help_heading = METHOD)]
    seed: u64,
    /// The order of the clauses
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    order: Order,
    /// The vector instructions of engine two-phase
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    simd: Simd,
    /// How threads share the work
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    schedule: Schedule,
    /// Set half of a thread's rows aside whenever it has more than this many
    #[arg(long, value_name = "ROWS", help_heading = METHOD)]
    split_limit: Option<usize>,
    /// Split into this many subtasks before handing any out
    #[arg(long, value_name = "ROWS", help_heading = METHOD)]
    interim_limit: Option<usize>,
    /// Hand out this many subtasks at a time
    #[arg(long, value_name = "ROWS", help_heading = METHOD)]
    dist_limit: Option<usize>,
}

impl Common {
    pub(super) fn options(&self) -> Options {
        Options { timeout: self.timeout, max_memory: self.max_memory, threads: self.threads, ..Options::default() }
    }
}

impl Search {
    pub(super) fn options(&self) -> Options {
        Options {
            assumptions: self.assume.iter().flat_map(|literals| literals.0.clone()).collect(),
            engine: self.engine,
            order: self.order,
            seed: self.seed,
            simd: self.simd,
            schedule: self.schedule,
            split_limit: self.split_limit,
            interim_limit: self.interim_limit,
            dist_limit: self.dist_limit,
            ..self.common.options()
        }
    }
}
