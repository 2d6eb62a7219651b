//! The user's choices of method, and the checks that they fit together.

use crate::cube::Simd;
use crate::encode::{self, Amo, Encoding, Purpose};
use crate::engine::cdcl::{Branch, Config};
use crate::engine::cover::ShareBound;
use crate::engine::order::Order;
use crate::engine::walk::Walk;
use crate::error::{Error, Result};
use crate::search::Schedule;

/// The most threads that a search can use.
const MAX_THREADS: usize = 4096;
/// The most rows in a thread's list, and the most subtasks that are made or handed out at one go.
const MAX_ROWS: usize = 1 << 30;
const MAX_SUBTASKS: usize = 1 << 20;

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
    /// A decision diagram with reordering. It counts and lists.
    Diagram,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) assumptions: Vec<i32>,
    pub(crate) limit: Option<u64>,
    pub(crate) threads: Option<usize>,
    pub(crate) engine: Engine,
    pub(crate) encoding: Encoding,
    pub(crate) amo: Amo,
    pub(crate) no_implied: bool,
    pub(crate) order: Order,
    pub(crate) branch: Branch,
    pub(crate) walk: Walk,
    pub(crate) max_flips: Option<u64>,
    pub(crate) seed: u64,
    /// Whether a model's order of decisions is only one idea among others.
    pub(crate) searches_freely: bool,
    pub(crate) cache_size: Option<u64>,
    pub(crate) simd: Simd,
    pub(crate) share_bound: ShareBound,
    pub(crate) schedule: Schedule,
    pub(crate) split_limit: Option<usize>,
    pub(crate) interim_limit: Option<usize>,
    pub(crate) dist_limit: Option<usize>,
}

impl Settings {
    /// Checks what can be checked without the formula.
    pub(crate) fn validate(&self) -> Result<()> {
        let counts = [
            ("the number of threads", self.threads, MAX_THREADS),
            ("the split limit", self.split_limit, MAX_ROWS),
            ("the interim limit", self.interim_limit, MAX_SUBTASKS),
            ("the dist limit", self.dist_limit, MAX_SUBTASKS),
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

    /// For weights, and whatever is asked of a circuit.
    pub(crate) fn validate_for_questions(&self) -> Result<()> {
        if self.limit.is_some() {
            refuse("a limit on the solutions goes only with a plain count or a listing")?;
        }
        self.validate_for_counting()
    }

    /// For a backbone or an explanation.
    pub(crate) fn validate_for_learning(&self) -> Result<()> {
        if !self.learns() {
            refuse("backbones and explanations come from clause learning, so the engine must be auto or cdcl")?;
        }
        self.validate_for_solving(false)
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
            (self.engine == Engine::Diagram, "engine diagram counts and lists solutions, but does not give one"),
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

    pub(crate) fn refuse_assumptions(&self) -> Result<()> {
        match self.assumptions[..] {
            [] => Ok(()),
            _ => refuse("assumptions are literals of a CNF; give a model a clause instead"),
        }
    }

    /// For finding the optimum that another question is about. The choices that are for that question alone are left out.
    pub(crate) fn for_optimum(&self) -> Self {
        let Self { threads, encoding, amo, no_implied, seed, simd, .. } = *self;
        Self {
            assumptions: self.assumptions.clone(),
            threads,
            encoding,
            amo,
            no_implied,
            seed,
            simd,
            ..Self::default()
        }
    }

    pub(crate) fn for_encoder(&self, purpose: Purpose) -> Result<encode::Settings> {
        self.refuse_assumptions()?;
        Ok(encode::Settings { encoding: self.encoding, amo: self.amo, implied: !self.no_implied, purpose })
    }

    pub(crate) fn cdcl_config(&self) -> Config {
        Config { branch: self.branch, seed: self.seed, walks: self.engine == Engine::Auto, ..Config::default() }
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// The choices that decide which clauses a long run searches. A checkpoint stores this text.
    pub(crate) fn method(&self) -> String {
        format!("{:?} {:?} {:?} {}", self.engine, self.encoding, self.amo, !self.no_implied)
    }
}

fn refuse(why: &str) -> Result<()> {
    Err(Error::Invalid(why.into()))
}
