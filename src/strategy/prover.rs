//! Finds models of a formula that may grow between questions, with whichever engine was asked for.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::finders::{Attempt, Learner, ProofSink, Rivals};
use super::receiver::Visitor;
use super::space::Space;
use super::{Engine, Job, Settings};
use crate::cnf::{Cnf, Jagged, Lit, Reduced, Shown, Var};
use crate::cube::Cube;
use crate::engine::cdcl::{Cdcl, Config};
use crate::engine::walk::Walker;
use crate::error::{Result, StopReason};
use crate::search::{Stats, launch};

/// Clause learning goes first, alone, for this many ticks, and this many more for each literal.
const OPENING_TICKS: u64 = 1 << 16;
const TICKS_PER_LITERAL: u64 = 20;
/// A brief attempt gets this many ticks, and as many more for each literal as the opening.
const BRIEF_TICKS: u64 = 1 << 21;
/// Without a limit from the user, local search gives up after this many flips for each variable.
const FLIPS_PER_VARIABLE: u64 = 200_000;
/// Ticks of local search between two looks at the budget.
const WALK_SLICE: u64 = 1 << 16;
/// Local search holds this many copies of the formula: reduced, its own, and where each literal is.
const WALK_COPIES: usize = 3;
/// A second thread starts only if there is room for this many solvers: its own, local search, and what both threads learn.
const SOLVERS_OF_ROOM: usize = 5;

pub(super) struct Prover<'a> {
    cnf: Cow<'a, Cnf>,
    job: Job<'a>,
    /// Made at the first question, by the engines that learn.
    cdcl: Option<Cdcl>,
    /// The variables past the formula's that brief attempts have used.
    switches: usize,
    /// A model near which the next search by clause learning looks.
    pub(super) aim: Option<Vec<bool>>,
    stats: Stats,
}

impl<'a> Prover<'a> {
    pub(super) fn new(cnf: Cow<'a, Cnf>, job: Job<'a>) -> Self {
        Self { cnf, job, cdcl: None, switches: 0, aim: None, stats: Stats::default() }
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
            if let Some(cdcl) = &mut self.cdcl {
                cdcl.add_clause(clause);
            }
        }
    }

    /// Only the engines that learn count their turns down, or write a proof. For that, it must be the first question.
    pub(super) fn attempt(&mut self, turns: &mut u64, proof: Option<&mut ProofSink<'_>>) -> Result<Attempt<Vec<bool>>> {
        match self.job.settings.engine {
            Engine::Auto | Engine::Cdcl => self.learn(turns, proof),
            Engine::Walk => self.walk().map(Attempt::Found),
            _ => self.first_of_all(),
        }
    }

    /// A short search by clause learning, in which these clauses hold too. They are forgotten afterwards.
    pub(super) fn attempt_briefly(&mut self, clauses: &Jagged<Lit>) -> Result<Attempt<Vec<bool>>> {
        let Some(cdcl) = &mut self.cdcl else { return Ok(Attempt::Undecided) };
        let switch = Var::new(self.cnf.variables() + self.switches).lit(true);
        self.switches += 1;
        for clause in clauses.iter() {
            cdcl.add_clause(&[clause, &[!switch]].concat());
        }
        cdcl.assume(&[switch]);
        if let Some(aim) = self.aim.take() {
            cdcl.aim_at(aim);
        }
        let (turns_left, is_called_off) = (&mut { u64::MAX }, &AtomicBool::new(false));
        let searched = Learner { cdcl, proof: None, turns_left, is_called_off, budget: self.job.budget }
            .search_alone(BRIEF_TICKS + TICKS_PER_LITERAL * self.cnf.size() as u64);
        cdcl.assume(&[]);
        cdcl.add_clause(&[!switch]);
        Ok(searched?.break_value().unwrap_or(Attempt::Undecided))
    }

    /// Adds the statistics of all questions to `stats`.
    pub(super) fn describe(&self, stats: &mut Stats) {
        stats.merge(&self.stats);
        if let Some(cdcl) = &self.cdcl {
            cdcl.describe(stats);
        }
    }

    fn first_of_all(&mut self) -> Result<Attempt<Vec<bool>>> {
        // Stopping at the first cube must not stop the caller's later questions.
        let budget = self.job.budget.part();
        let settings = Settings { assumptions: Vec::new(), ..self.job.settings.clone() };
        let job = Job::new(&settings, &budget);
        let mut first = None;
        let keep = |cube: &Cube| {
            first = Some((1..=cube.width() as u32).map(|variable| cube.value(variable) == Some(true)).collect());
            ControlFlow::Break(())
        };
        let visitor = Visitor::new(keep, job);
        let listed =
            job.list_space(&Space::new(&self.cnf, Shown::First(self.cnf.variables()), job)?, &|| Box::new(&visitor));
        self.stats.merge(&budget.monitor.stats());
        first.map_or_else(|| listed.map(|_| Attempt::Refuted), |model| Ok(Attempt::Found(model)))
    }

    fn walk(&mut self) -> Result<Vec<bool>> {
        let Job { settings, budget, .. } = self.job;
        self.stats.add("engine", "walk");
        budget.ask_for(WALK_COPIES * Reduced::bytes(&self.cnf))?;
        let formula = Reduced::new(&self.cnf, &[]).ok_or(StopReason::Flips)?;
        budget.check()?;
        let default = if budget.has_timeout() { u64::MAX } else { FLIPS_PER_VARIABLE * formula.variables() as u64 };
        let max_flips = settings.max_flips.unwrap_or(default);
        let mut walker =
            Walker::new(formula.variables(), formula.clauses.clone(), settings.walk, settings.seed, |_| None);
        let mut state = budget.check();
        while state.is_ok() && !walker.run(WALK_SLICE, max_flips) {
            state = if walker.flips < max_flips { budget.check() } else { Err(StopReason::Flips) };
        }
        self.stats.count("flips", walker.flips);
        state?;
        Ok(formula.lift(self.cnf.variables(), &|var| walker.best()[var]))
    }

    fn learn(&mut self, turns_left: &mut u64, proof: Option<&mut ProofSink<'_>>) -> Result<Attempt<Vec<bool>>> {
        let Job { settings, budget, .. } = self.job;
        let cnf = &*self.cnf;
        let config = Config { proof: proof.is_some(), ..settings.cdcl_config() };
        let solver = |config: Config| Cdcl::new(cnf.variables(), &cnf.clauses, &cnf.directives, config);
        let bytes = || Cdcl::bytes(cnf.variables(), &cnf.clauses);
        if self.cdcl.is_none() {
            budget.ask_for(bytes())?;
        }
        let cdcl = self.cdcl.get_or_insert_with(|| solver(config));
        if let Some(aim) = self.aim.take() {
            cdcl.aim_at(aim);
        }
        self.stats.add("engine", "cdcl");
        let is_over = &AtomicBool::new(false);
        let mut first = Learner { cdcl, proof, turns_left, is_called_off: is_over, budget };
        let opening = match settings.engine {
            Engine::Auto => OPENING_TICKS + TICKS_PER_LITERAL * cnf.size() as u64,
            _ => u64::MAX,
        };
        if let ControlFlow::Break(attempt) = first.search_alone(opening)? {
            return Ok(attempt);
        }
        // The second thread runs the local search and a contrary solver.
        let second = |seed: u64| {
            let cdcl = &mut solver(Config { contrary: true, proof: false, seed, ..config });
            let mut stats = Stats::default();
            let attempt = Learner { cdcl, proof: None, turns_left: &mut { u64::MAX }, is_called_off: is_over, budget }
                .race(cnf, &Rivals { walk: true, two_phase: false, simd: settings.simd, seed }, &mut stats);
            cdcl.describe(&mut stats);
            let attempt = match attempt {
                // Its refutation comes without a proof, so if one is wanted the first thread has to go on.
                Ok(Attempt::Refuted) if config.proof => Attempt::Undecided,
                attempt => attempt.unwrap_or(Attempt::Undecided),
            };
            is_over.fetch_or(!matches!(attempt, Attempt::Undecided), Relaxed);
            (attempt, stats)
        };
        let wants_second = settings.thread_count() > 1 && budget.has_room_for(SOLVERS_OF_ROOM * bytes());
        let (attempt, mut others) =
            launch(budget, wants_second.then(|| config.seed.wrapping_add(1)), second, |unstarted| {
                let walk = !wants_second || !unstarted.is_empty();
                let rivals = Rivals { walk, two_phase: !config.proof, simd: settings.simd, seed: config.seed };
                let attempt = first.race(cnf, &rivals, &mut self.stats);
                is_over.store(true, Relaxed);
                attempt
            });
        self.stats.add("threads", 1 + others.len());
        let Some((other, stats)) = others.pop() else { return attempt };
        self.stats.add_counts(&stats);
        if !matches!(attempt, Ok(Attempt::Undecided)) {
            return attempt;
        }
        self.stats.add("engine", format_args!("{}, on the second thread", stats.get("engine").unwrap_or_default()));
        Ok(other)
    }
}
