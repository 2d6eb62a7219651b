//! The settings of a search, and the checks that they fit together.

use std::time::Duration;

use crate::cube::Simd;
use crate::encode::{self, Amo, Encoding, Purpose};
use crate::engine::cdcl::{Branch, Config};
use crate::engine::cover::ShareBound;
use crate::engine::order::Order;
use crate::engine::walk::Walk;
use crate::error::{Error, Result};
use crate::search::{Limits, Monitor, Plan, Schedule};

/// A solving method. The answer is the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Engine {
    /// Chosen for the formula.
    #[default]
    Auto,
    /// Intersect a list of cubes with each clause's solutions.
    Isc,
    /// Subtract each clause's falsifying cube from a list of cubes.
    Dif,
    /// Bit-parallel search over the consequences of each choice.
    TwoPhase,
    /// Conflict-driven clause learning.
    Cdcl,
    /// Counting by components, with a cache. It does not list.
    Components,
    /// Local search, which can only find a solution.
    Walk,
    /// A compute shader, for covering problems. It needs the feature `gpu`.
    Gpu,
}

/// The settings of a search. The defaults use every core and set no limit.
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
    pub(crate) assumptions: Vec<i32>,
    pub(crate) limit: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) threads: Option<usize>,
    pub(crate) monitor: Option<Monitor>,
    /// Set by the command, for a run with a checkpoint or on several ranks.
    pub(crate) session: Option<std::sync::Arc<crate::search::session::Session>>,
    /// Set for a model that two-phase is to search by its domains, while the other engines take its clauses.
    pub(crate) network: Option<std::sync::Arc<crate::engine::two_phase::domains::Network>>,
    pub(crate) engine: Engine,
    pub(crate) encoding: Encoding,
    pub(crate) amo: Amo,
    pub(crate) no_implied: bool,
    pub(crate) order: Order,
    pub(crate) branch: Branch,
    pub(crate) walk: Walk,
    pub(crate) max_flips: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) cache_size: Option<u64>,
    pub(crate) simd: Simd,
    pub(crate) share_bound: ShareBound,
    pub(crate) schedule: Schedule,
    pub(crate) split_limit: Option<usize>,
    pub(crate) interim_limit: Option<usize>,
    pub(crate) dist_limit: Option<usize>,
}

impl Options {
    /// The most threads that a search can use.
    const MAX_THREADS: usize = 4096;

    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the solutions in which these DIMACS literals hold.
    pub fn assume(self, literals: impl IntoIterator<Item = i32>) -> Self {
        Self { assumptions: literals.into_iter().collect(), ..self }
    }

    /// Stops [`all`](crate::all) if there are more cubes than this, and [`count`](crate::count) if
    /// there are more solutions.
    pub fn limit(self, limit: u64) -> Self {
        Self { limit: Some(limit), ..self }
    }

    /// Stops the search after this much wall-clock time.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Sizes the engine's tables to fit, and stops if the whole process still holds more bytes than this.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Uses this many threads, at most 4,096. With one, results come in the same order on every run.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Reports progress and statistics to a monitor, which can also interrupt the search.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: Some(monitor.clone()), ..self }
    }

    /// Uses this engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Encodes a [`Model`](crate::Model) in this way.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Encodes a model's "at most one" constraints in this way.
    pub fn amo(self, amo: Amo) -> Self {
        Self { amo, ..self }
    }

    /// Whether a model's encoding has clauses that follow from the others, such as "each value is taken". By default it has.
    pub fn implied(self, implied: bool) -> Self {
        Self { no_implied: !implied, ..self }
    }

    /// Lets clause learning decide on these variables.
    pub fn branch(self, branch: Branch) -> Self {
        Self { branch, ..self }
    }

    /// Makes [`Engine::Walk`] give up after this many flips. The default is 200,000 for each
    /// variable, and no limit if there is a timeout.
    pub fn max_flips(self, flips: u64) -> Self {
        Self { max_flips: Some(flips), ..self }
    }

    /// Seeds the random choices. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks what can be checked without the formula.
    pub(crate) fn validate(&self) -> Result<()> {
        let counts = [
            ("the number of threads", self.threads, Self::MAX_THREADS),
            ("the split limit", self.split_limit, 1 << 30),
            ("the interim limit", self.interim_limit, 1 << 20),
            ("the dist limit", self.dist_limit, 1 << 20),
        ];
        for (name, value, most) in counts {
            if let Some(value) = value.filter(|value| !(1..=most).contains(value)) {
                return Err(Error::Invalid(format!("{name} must be from 1 to {most}, not {value}")));
            }
        }
        if !self.simd.is_available() {
            return Err(Error::Invalid(format!("this CPU has no {} instructions", self.simd.name())));
        }
        Ok(())
    }

    pub(crate) fn validate_for_listing(&self) -> Result<()> {
        if self.engine == Engine::Components {
            refuse("engine components counts solutions, but does not list them")
        } else {
            self.validate_for_counting()
        }
    }

    pub(crate) fn validate_for_counting(&self) -> Result<()> {
        match self.engine {
            Engine::Walk => refuse("engine walk can find a solution, but cannot count or list them all"),

            _ => self.validate_for_clauses(),
        }
    }

    /// Refuses what applies to covering problems only.
    fn validate_for_clauses(&self) -> Result<()> {
        if self.engine == Engine::Gpu || self.share_bound != ShareBound::default() {
            refuse("engine gpu and a shared bound apply to covering problems, with no encoding named")?;
        }
        self.validate()
    }

    pub(crate) fn validate_for_solving(&self, with_proof: bool) -> Result<()> {
        let learns = self.learns();
        let on_cubes = !learns && self.engine != Engine::Walk;
        let scheduled = self.schedule != Schedule::default()
            || self.split_limit.or(self.interim_limit).or(self.dist_limit).is_some();
        let misfits = [
            (self.engine == Engine::Components, "engine components counts solutions, but does not give one"),
            (with_proof && !learns, "only engines auto and cdcl write proofs"),
            (
                with_proof && !self.assumptions.is_empty(),
                "a proof speaks of the formula alone, so it cannot go with assumptions",
            ),
            (self.branch != Branch::Auto && !learns, "only engines auto and cdcl have branching modes"),
            (
                (self.walk != Walk::Auto || self.max_flips.is_some()) && self.engine != Engine::Walk,
                "a walk rule or flip limit needs engine walk",
            ),
            (
                (scheduled || self.order != Order::Auto) && !on_cubes,
                "in solving, clause orders and schedules need engine isc, dif or two-phase",
            ),
            (self.limit.is_some(), "solving finds one solution, so it takes no limit on their number"),
        ];
        misfits
            .into_iter()
            .find(|(misfit, _)| *misfit)
            .map_or_else(|| self.validate_for_clauses(), |(_, why)| refuse(why))
    }

    /// Whether solving is by clause learning.
    pub(crate) fn learns(&self) -> bool {
        matches!(self.engine, Engine::Auto | Engine::Cdcl)
    }

    pub(crate) fn encoder_settings(&self, purpose: Purpose) -> Result<encode::Settings> {
        if !self.assumptions.is_empty() {
            refuse("assumptions are literals of a CNF; give a model a clause instead")?;
        }
        Ok(encode::Settings { encoding: self.encoding, amo: self.amo, implied: !self.no_implied, purpose })
    }

    pub(crate) fn cdcl_config(&self) -> Config {
        Config { branch: self.branch, seed: self.seed, walks: self.engine == Engine::Auto, ..Config::default() }
    }

    pub(crate) fn start_limits(&self) -> Limits {
        Limits::new(self.monitor.clone().unwrap_or_default(), self.timeout, self.max_memory)
            .in_session(self.session.clone())
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    pub(crate) fn plan(&self) -> Plan {
        let threads = self.thread_count();
        Plan {
            schedule: self.schedule,
            threads,
            interim_limit: self.interim_limit.unwrap_or(
                self.schedule
                    .default_interim_limit(threads * self.session.as_ref().map_or(1, |session| session.ranks())),
            ),
            dist_limit: self.dist_limit.unwrap_or(1),
            split_limit: self.split_limit.unwrap_or(usize::MAX),
            solution_limit: u64::MAX,
            pause_at: None,
            only_splits: false,
            reports_progress: true,
        }
    }
}

fn refuse(why: &str) -> Result<()> {
    Err(Error::Invalid(why.into()))
}
