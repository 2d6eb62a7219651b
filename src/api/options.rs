//! The user's choices for a call.

use std::time::Duration;

use crate::encode::{Amo, Encoding};
use crate::engine::cdcl::Branch;
use crate::search::{Budget, Monitor};
use crate::strategy::{Engine, Job, Settings};

/// The settings of a search. The defaults use every core, and set no limit but the memory that the system allows.
///
/// ```
/// use std::time::Duration;
/// use ternsat::{Cnf, Options};
///
/// let options = Options::new().assume([-2]).threads(1).timeout(Duration::from_secs(60));
/// let cnf = Cnf::from_clauses([[1, 2], [2, 3]])?;
/// assert_eq!(ternsat::count(&cnf, &options)?, 1u32.into());
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) settings: Settings,
    timeout: Option<Duration>,
    max_memory: Option<u64>,
    pub(super) monitor: Option<Monitor>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the solutions in which these DIMACS literals hold.
    pub fn assume(mut self, literals: impl IntoIterator<Item = i32>) -> Self {
        self.settings.assumptions = literals.into_iter().collect();
        self
    }

    /// Stops [`all`](crate::all) if there are more cubes than this, and [`count`](crate::count) if
    /// there are more solutions.
    pub fn limit(mut self, limit: u64) -> Self {
        self.settings.limit = Some(limit);
        self
    }

    /// Stops the search after this much wall-clock time.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Sizes tables and caches to fit, and stops if the whole process would still hold more bytes than this. With or
    /// without it, a search stops before the process holds more than the system allows.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Uses this many threads, at most 4,096. With one, results come in the same order on every run.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = Some(threads);
        self
    }

    /// Reports progress and statistics to a monitor, which can also interrupt the search.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: Some(monitor.clone()), ..self }
    }

    /// Uses this engine.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// Encodes a [`Model`](crate::Model) in this way.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.settings.encoding = encoding;
        self
    }

    /// Encodes a model's "at most one" constraints in this way.
    pub fn amo(mut self, amo: Amo) -> Self {
        self.settings.amo = amo;
        self
    }

    /// Whether a model's encoding has clauses that follow from the others, such as "each value is taken". By default it has.
    pub fn implied(mut self, implied: bool) -> Self {
        self.settings.no_implied = !implied;
        self
    }

    /// Lets clause learning decide on these variables.
    pub fn branch(mut self, branch: Branch) -> Self {
        self.settings.branch = branch;
        self
    }

    /// Makes [`Engine::Walk`] give up after this many flips. The default is 200,000 for each
    /// variable, and no limit if there is a timeout.
    pub fn max_flips(mut self, flips: u64) -> Self {
        self.settings.max_flips = Some(flips);
        self
    }

    /// Seeds the random choices. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Starts the clock, and does the work under these options.
    pub(crate) fn run<T>(&self, work: impl FnOnce(Job<'_>) -> T) -> T {
        work(Job::new(&self.settings, &self.start()))
    }

    pub(super) fn start(&self) -> Budget {
        Budget::new(self.monitor.clone().unwrap_or_default(), self.timeout, self.max_memory)
    }
}
