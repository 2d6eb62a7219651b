//! One run of `count` or `all`: reduces the formula, prepares an engine, searches, and reports.

use num_bigint::BigUint;

use super::{Engine, Options, race};
use crate::cnf::{Cnf, Reduced, Shown};
use crate::engine::enumerate::Enumerate;
use crate::engine::lists::{Lists, Operation};
use crate::engine::projecting::Projecting;
use crate::engine::switching::Switching;
use crate::engine::{components, two_phase};
use crate::error::{Error, Result, StopReason, Stopped};
use crate::search::session::{Fingerprint, Stage};
use crate::search::{self, Limits, Method, Plan, SinkFactory, Stats, Subtask};

/// A thread's lists may take this fraction of its part of the memory limit.
const LIST_MEMORY_DIVISOR: u64 = 4;
/// In a long run, counting under `auto` gets this long before it is cut into subtasks, which `components` cannot be.
const SHORTCUT: std::time::Duration = std::time::Duration::from_millis(500);
/// The component cache's bytes, if nothing else is said.
const DEFAULT_CACHE: u64 = 2 << 30;

pub(super) struct Job<'a> {
    options: &'a Options,
    limits: &'a Limits,
    /// `None` if it is already known that there is no solution.
    pub(super) formula: Option<Reduced>,
}

impl<'a> Job<'a> {
    pub(super) fn new(cnf: &Cnf, shown: Shown<'_>, options: &'a Options, limits: &'a Limits) -> Result<Self> {
        let assumptions = options.assumptions.iter().map(|&literal| cnf.lit(literal)).collect::<Result<Vec<_>>>()?;
        limits.monitor.set_done(0.0);
        Ok(Self { options, limits, formula: Reduced::projected(cnf, &assumptions, shown) })
    }

    /// Lists the solutions, and returns their number.
    pub(super) fn list(&self, sinks: &SinkFactory<'_>) -> Result<BigUint> {
        self.options.validate_for_listing()?;
        self.report(|formula, stats| self.search(formula, self.options.plan(), Some(sinks), stats))
    }

    pub(super) fn count(&self) -> Result<BigUint> {
        self.options.validate_for_counting()?;
        self.report(|formula, stats| {
            let mut plan = self.options.plan();
            if let Some(limit) = self.options.limit {
                plan.solution_limit = limit.unbounded_shr(formula.unconstrained as u32).min(u64::MAX - 1);
            }
            let count = match self.options.engine {
                Engine::Components if self.limits.session.is_some() => {
                    let why =
                        "engine components has no subtasks to save or send, so it cannot go with --checkpoint or --mpi";
                    return Err(Error::Invalid(why.into()));
                }
                Engine::Auto | Engine::Components if self.limits.session.is_none() => {
                    self.race(formula, &plan, self.limits, stats)
                }
                _ => return self.search(formula, plan, None, stats),
            };
            if self.options.limit.is_some() && count > plan.solution_limit.into() {
                self.limits.stop(StopReason::Limit);
            }
            Ok(count)
        })
    }

    /// Turns what `search` finds in the reduced formula into the answer for the original one.
    fn report(&self, search: impl FnOnce(&Reduced, &mut Stats) -> Result<BigUint>) -> Result<BigUint> {
        let mut stats = Stats::default();
        stats.add("engine", "none, unit propagation finds a conflict");
        let solutions = self.formula.as_ref().map_or(Ok(BigUint::ZERO), |formula| {
            search(formula, &mut stats).map(|count| count << formula.unconstrained)
        })?;
        self.limits.monitor.publish(stats);
        if let Some(reason) = self.limits.stopped() {
            return Err(Error::Stopped(Stopped { reason, lower_bound: solutions }));
        }
        self.limits.monitor.set_done(1.0);
        Ok(solutions)
    }

    /// Without `sinks`, it only counts.
    fn search(
        &self,
        formula: &Reduced,
        mut plan: Plan,
        sinks: Option<&SinkFactory<'_>>,
        stats: &mut Stats,
    ) -> Result<BigUint> {
        let (method, factory) = (self.prepare(formula, &mut plan), || sinks.and_then(|sinks| sinks()));
        let totals = match &self.limits.session {
            None => search::run(&*method, &plan, self.limits, &factory, vec![Subtask::whole_space()]),
            Some(session) => {
                let (fingerprint, variables) = (fingerprint(formula), formula.variables());
                let stage =
                    Stage { method: &*method, plan: &plan, sinks: &factory, fingerprint, variables, best: None };
                let may_race = self.options.engine == Engine::Auto && sinks.is_none();
                stats.add("ranks", session.ranks());
                session.run(&stage, self.limits, || may_race.then(|| self.shortcut(formula, &plan)).flatten())?
            }
        };
        method.describe(stats);
        stats.add("schedule", plan.schedule.name());
        totals.describe(stats);
        Ok(totals.solutions)
    }

    /// The count, if a short race finds it.
    fn shortcut(&self, formula: &Reduced, plan: &Plan) -> Option<BigUint> {
        let (limits, plan) =
            (self.limits.branch_for(SHORTCUT), Plan { schedule: Default::default(), interim_limit: 1, ..plan.clone() });
        let count = self.race(formula, &plan, &limits, &mut Stats::default());
        self.limits.monitor.set_done(0.0);
        limits.stopped().is_none().then_some(count)
    }

    /// Counts by components, and under `auto` by two-phase beside them.
    fn race(&self, formula: &Reduced, plan: &Plan, limits: &Limits, stats: &mut Stats) -> BigUint {
        let bytes = self.options.cache_size.or(self.limits.room().map(|room| room / 2)).unwrap_or(DEFAULT_CACHE);
        let settings =
            components::Settings { threads: plan.threads, cache_bytes: usize::try_from(bytes).unwrap_or(usize::MAX) };
        let rival = (self.options.engine == Engine::Auto).then(|| self.two_phase(formula));
        race::count(formula, rival.as_deref(), &settings, plan, limits, stats)
    }

    fn two_phase(&self, formula: &Reduced) -> Box<dyn Method> {
        let Options { order, simd, .. } = *self.options;
        match &self.options.network {
            Some(network) => Box::new(two_phase::domains::Domains::new(network, formula, simd)),
            None => two_phase::prepare(formula, two_phase::Settings { order, simd, room: self.limits.room() }),
        }
    }

    fn prepare<'f>(&self, formula: &'f Reduced, plan: &mut Plan) -> Box<dyn Method + 'f> {
        let Options { engine, order, split_limit, max_memory, .. } = *self.options;
        let operation = match engine {
            Engine::Isc => Operation::Intersection,
            Engine::Dif => Operation::Difference,
            Engine::Cdcl => return Box::new(Enumerate::new(formula)),
            Engine::Auto if formula.leading.is_empty() => {
                return Box::new(Switching::new(formula, self.two_phase(formula), self.options.network.is_some()));
            }
            _ => return self.two_phase(formula),
        };
        // The lists keep to the split limit themselves, and remember the clause position as they do.
        plan.split_limit = usize::MAX;
        let memory = max_memory.map_or(u64::MAX, |bytes| bytes / LIST_MEMORY_DIVISOR / plan.threads as u64);
        let lists = Lists::new(formula, operation, order, split_limit, usize::try_from(memory).unwrap_or(usize::MAX));
        if formula.shown < formula.variables() {
            Box::new(Projecting { inner: lists, shown: formula.shown })
        } else {
            Box::new(lists)
        }
    }
}

/// Tells a checkpoint whether its subtasks are this formula's.
fn fingerprint(formula: &Reduced) -> String {
    let names = formula
        .originals
        .iter()
        .map(|var| var.index() as u64)
        .chain([formula.shown as u64, formula.unconstrained as u64]);
    Fingerprint::default().lists(&formula.clauses).lists(&formula.groups).numbers(names).finish()
}
