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
use crate::search::{self, Limits, Method, Plan, SinkFactory, Stats, Subtask};

/// A thread's lists may take this fraction of its part of the memory limit.
const LIST_MEMORY_DIVISOR: u64 = 4;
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
            let count = match self.options.engine {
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
            count
        })
    }

    /// Turns what `search` finds in the reduced formula into the answer for the original one.
    fn report(&self, search: impl FnOnce(&Reduced, &mut Stats) -> BigUint) -> Result<BigUint> {
        let mut stats = Stats::default();
        stats.add("engine", "none, unit propagation finds a conflict");
        let solutions =
            self.formula.as_ref().map_or(BigUint::ZERO, |formula| search(formula, &mut stats) << formula.unconstrained);
        self.limits.monitor.publish(stats);
        if let Some(reason) = self.limits.stopped() {
            return Err(Error::Stopped(Stopped { reason, lower_bound: solutions }));
        }
        self.limits.monitor.set_done(1.0);
        Ok(solutions)
    }

    fn search(&self, formula: &Reduced, mut plan: Plan, sinks: &SinkFactory<'_>, stats: &mut Stats) -> BigUint {
        let method = self.prepare(formula, &mut plan);
        let totals = search::run(&*method, &plan, self.limits, sinks, vec![Subtask::whole_space()]);
        method.describe(stats);
        stats.add("schedule", plan.schedule.name());
        totals.describe(stats);
        totals.solutions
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
