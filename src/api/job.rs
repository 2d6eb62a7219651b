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
        self.report(|formula, stats| self.search(formula, self.options.plan(), sinks, stats))
    }

    pub(super) fn count(&self) -> Result<BigUint> {
        self.options.validate_for_counting()?;
        self.report(|formula, stats| {
            let mut plan = self.options.plan();
            if let Some(limit) = self.options.limit {
                plan.solution_limit = limit.unbounded_shr(formula.unconstrained as u32).min(u64::MAX - 1);
            }
            let count =
                match self.options.engine {
                    Engine::Components if self.limits.session.is_some() => return Err(Error::Invalid(
                        "engine components has no subtasks to save or send, so it cannot go with --checkpoint or --mpi"
                            .into(),
                    )),
                    _ if self.limits.session.is_some() => return self.search(formula, plan, &|| None, stats),
                    Engine::Components => {
                        race::count(formula, None, &self.counter_settings(&plan), &plan, self.limits, stats)
                    }
                    Engine::Auto => race::count(
                        formula,
                        Some(&*self.two_phase(formula)),
                        &self.counter_settings(&plan),
                        &plan,
                        self.limits,
                        stats,
                    ),
                    _ => return self.search(formula, plan, &|| None, stats),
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

    fn search(&self, formula: &Reduced, mut plan: Plan, sinks: &SinkFactory<'_>, stats: &mut Stats) -> Result<BigUint> {
        let method = self.prepare(formula, &mut plan);
        let totals = match &self.limits.session {
            None => search::run(&*method, &plan, self.limits, sinks, vec![Subtask::whole_space()]),
            Some(session) => {
                let names = formula
                    .originals
                    .iter()
                    .map(|var| var.index() as u64)
                    .chain([formula.shown as u64, formula.unconstrained as u64]);
                let fingerprint =
                    Fingerprint::default().lists(&formula.clauses).lists(&formula.groups).numbers(names).finish();
                let stage = Stage {
                    method: &*method,
                    plan: &plan,
                    sinks: &|| sinks(),
                    fingerprint,
                    variables: formula.variables(),
                    best: None,
                };
                let shortcut = || {
                    let limits = Some(self.limits.branch_for(SHORTCUT))
                        .filter(|_| self.options.engine == Engine::Auto && sinks().is_none())?;
                    let (plan, settings) = (
                        Plan { schedule: Default::default(), interim_limit: 1, ..plan.clone() },
                        self.counter_settings(&plan),
                    );
                    let count = race::count(
                        formula,
                        Some(&*self.two_phase(formula)),
                        &settings,
                        &plan,
                        &limits,
                        &mut Stats::default(),
                    );
                    self.limits.monitor.set_done(0.0);
                    limits.stopped().is_none().then_some(count)
                };
                stats.add("ranks", session.ranks());
                session.run(&stage, self.limits, shortcut)?
            }
        };
        method.describe(stats);
        stats.add("schedule", plan.schedule.name());
        totals.describe(stats);
        Ok(totals.solutions)
    }

    fn counter_settings(&self, plan: &Plan) -> components::Settings {
        let bytes = self.options.cache_size.or(self.limits.room().map(|room| room / 2)).unwrap_or(DEFAULT_CACHE);
        components::Settings { threads: plan.threads, cache_bytes: usize::try_from(bytes).unwrap_or(usize::MAX) }
    }

    fn two_phase(&self, formula: &Reduced) -> Box<dyn Method> {
        two_phase::prepare(
            formula,
            two_phase::Settings { order: self.options.order, simd: self.options.simd, room: self.limits.room() },
        )
    }

    fn prepare<'f>(&self, formula: &'f Reduced, plan: &mut Plan) -> Box<dyn Method + 'f> {
        let Options { engine, order, split_limit, max_memory, .. } = *self.options;
        let operation = match engine {
            Engine::Isc => Operation::Intersection,
            Engine::Dif => Operation::Difference,
            Engine::Cdcl => return Box::new(Enumerate::new(formula)),
            Engine::Auto if formula.leading.is_empty() => {
                return Box::new(Switching::new(formula, self.two_phase(formula)));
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
