//! Finds models of a formula that may grow between questions, with whichever engine was asked for.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use super::all::visit_cubes;
use super::{Engine, Options};
use crate::cnf::{Cnf, Jagged, Lit, Reduced, Shown, Var};
use crate::engine::cdcl::{Cdcl, Config};
use crate::engine::portfolio::{BetweenTurns, Members, Outcome};
use crate::engine::walk::Walker;
use crate::error::{Error, Result, StopReason};
use crate::search::{Limits, Stats, memory};

/// Clause learning goes first, alone, for this many ticks and this many more for each literal.
const OPENING_TICKS: (u64, u64) = (1 << 16, 20);
/// A glance gets this many ticks, and as many more for each literal as the opening.
const GLANCE_TICKS: u64 = 1 << 21;
/// Without a limit from the user, local search gives up after this many flips for each variable.
const FLIPS_PER_VARIABLE: u64 = 200_000;
/// Ticks of local search between two looks at the limits.
const WALK_SLICE: u64 = 1 << 16;

pub(super) struct Prover<'a> {
    cnf: Cow<'a, Cnf>,
    options: &'a Options,
    limits: &'a Limits,
    config: Config,
    /// Made at the first question, by the engines that learn.
    members: Option<Members>,
    /// The variables past the formula's that `glance` has used.
    switches: usize,
    /// A model near which the next search by clause learning looks.
    pub(super) aim: Option<Vec<bool>>,
    stats: Stats,
}

impl<'a> Prover<'a> {
    pub(super) fn new(cnf: Cow<'a, Cnf>, options: &'a Options, limits: &'a Limits, proof: bool) -> Self {
        Self {
            cnf,
            options,
            limits,
            config: Config { proof, ..options.cdcl_config() },
            members: None,
            switches: 0,
            aim: None,
            stats: Stats::default(),
        }
    }

    pub(super) fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    pub(super) fn into_cnf(self) -> Cnf {
        self.cnf.into_owned()
    }

    pub(super) fn add_clauses(&mut self, clauses: &Jagged<Lit>) {
        for clause in clauses.iter() {
            self.cnf.to_mut().clauses.push(clause.iter().copied());
            self.members.iter_mut().for_each(|members| members.cdcl.add_clause(clause));
        }
    }

    /// A model, or `None` if there is none.
    pub(super) fn solve(&mut self, between: &mut BetweenTurns<'_>) -> Result<Option<Vec<bool>>> {
        self.attempt(between)?.ok_or_else(|| Error::Internal("the search ended without a verdict".into()))
    }

    /// Like `solve`, but `between` may call the search off. Only the engines that learn ask it.
    pub(super) fn attempt(&mut self, between: &mut BetweenTurns<'_>) -> Result<Outcome> {
        match self.options.engine {
            Engine::Auto | Engine::Cdcl => self.learn(between),
            Engine::Walk => self.walk().map(|model| Some(Some(model))),
            _ => self.first_of_all().map(Some),
        }
    }

    /// A short search by clause learning, in which these clauses hold too. They are forgotten afterwards.
    pub(super) fn glance(&mut self, clauses: &Jagged<Lit>) -> Result<Outcome> {
        let Some(members) = &mut self.members else { return Ok(None) };
        let switch = Var::new(self.cnf.variables() + self.switches).lit(true);
        self.switches += 1;
        clauses.iter().for_each(|clause| members.cdcl.add_clause(&[clause, &[!switch]].concat()));
        members.cdcl.assume(&[switch]);
        self.aim.take().into_iter().for_each(|aim| members.cdcl.aim_at(aim));
        let outcome =
            members.open(GLANCE_TICKS + OPENING_TICKS.1 * self.cnf.size() as u64, self.limits, &mut |_| Ok(true));
        members.cdcl.assume(&[]);
        members.cdcl.add_clause(&[!switch]);
        outcome
    }

    /// Adds the statistics of all questions to `stats`.
    pub(super) fn describe(&self, stats: &mut Stats) {
        stats.merge(&self.stats);
        self.members.iter().for_each(|members| members.cdcl.describe(stats));
    }

    fn first_of_all(&mut self) -> Result<Option<Vec<bool>>> {
        // Stopping at the first cube must not stop the caller's later questions.
        let (mut first, limits) = (None, self.limits.branch());
        let options = Options { assumptions: Vec::new(), ..self.options.clone() };
        let listed = visit_cubes(&self.cnf, Shown::First(self.cnf.variables()), &options, &limits, |cube| {
            first = Some((1..=cube.width() as u32).map(|variable| cube.value(variable) == Some(true)).collect());
            ControlFlow::Break(())
        });
        self.stats.merge(&limits.monitor.stats());
        if first.is_some() { Ok(first) } else { listed.map(|()| None) }
    }

    fn walk(&mut self) -> Result<Vec<bool>> {
        let Options { timeout, max_flips, walk, seed, .. } = *self.options;
        self.stats.add("engine", "walk");
        let formula = Reduced::new(&self.cnf, &[]).ok_or(StopReason::Flips)?;
        let default = if timeout.is_some() { u64::MAX } else { FLIPS_PER_VARIABLE * formula.variables() as u64 };
        let max_flips = max_flips.unwrap_or(default);
        let mut walker = Walker::new(formula.variables(), formula.clauses.clone(), walk, seed, |_| None);
        let mut state = self.limits.check();
        while state.is_ok() && !walker.run(WALK_SLICE, max_flips) {
            state = if walker.flips < max_flips { self.limits.check() } else { Err(StopReason::Flips) };
        }
        self.stats.count("flips", walker.flips);
        state?;
        Ok(formula.lift(self.cnf.variables(), &|var| walker.best()[var]))
    }

    fn learn(&mut self, between: &mut BetweenTurns<'_>) -> Result<Outcome> {
        let (cnf, config, limits, simd) = (&*self.cnf, self.config, self.limits, self.options.simd);
        let members = |config: Config, cubes: bool| Members {
            cdcl: Cdcl::new(cnf.variables(), &cnf.clauses, &cnf.directives, config),
            walk: true,
            cubes,
            simd,
            seed: config.seed,
        };
        let first = self.members.get_or_insert_with(|| members(config, !config.proof));
        self.aim.take().into_iter().for_each(|aim| first.cdcl.aim_at(aim));
        let opening = if self.options.engine == Engine::Auto {
            OPENING_TICKS.0 + OPENING_TICKS.1 * cnf.size() as u64
        } else {
            u64::MAX
        };
        self.stats.add("engine", "cdcl");
        let mut go_on = true;
        let outcome = first.open(opening, limits, &mut |proof| between(proof).inspect(|&wanted| go_on = wanted))?;
        if outcome.is_some() || !go_on {
            return Ok(outcome);
        }
        let over = &AtomicBool::new(false);
        // The second thread runs the local search and a contrary solver.
        let second = move || {
            let mut members =
                members(Config { contrary: true, proof: false, seed: config.seed.wrapping_add(1), ..config }, false);
            let mut stats = Stats::default();
            let outcome = members.race(cnf, limits, &mut |_| Ok(!over.load(Relaxed)), &mut stats);
            members.cdcl.describe(&mut stats);
            // Its refutation comes without a proof, so if one is wanted the first thread has to go on.
            let outcome = outcome.ok().flatten().filter(|model| model.is_some() || !config.proof);
            over.fetch_or(outcome.is_some(), Relaxed);
            (outcome, stats)
        };
        let two_threads =
            self.options.thread_count() > 1 && limits.room().is_none_or(|room| room >= 2 * memory::resident());
        thread::scope(|scope| {
            let helper = two_threads.then(|| thread::Builder::new().spawn_scoped(scope, second).ok()).flatten();
            first.walk = helper.is_none();
            let outcome =
                first.race(cnf, limits, &mut |proof| Ok(between(proof)? && !over.load(Relaxed)), &mut self.stats);
            over.store(true, Relaxed);
            self.stats.add("threads", 1 + usize::from(helper.is_some()));
            let Some(helper) = helper else { return outcome };
            let (other, stats) = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            if matches!(outcome, Ok(None)) {
                self.stats
                    .add("engine", format_args!("{}, on the second thread", stats.get("engine").unwrap_or_default()));
            }
            self.stats.add_counts(&stats);
            outcome.map(|outcome| outcome.or(other))
        })
    }
}
