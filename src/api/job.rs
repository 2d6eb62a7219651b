//! One run of `count` or `all`: reduces the formula, prepares an engine, searches, and reports.

use num_bigint::BigUint;

use super::{Engine, Options};
use crate::cnf::{Cnf, Reduced, Shown};
use crate::engine::lists::{Lists, Operation};
use crate::engine::projecting::Projecting;
use crate::engine::two_phase;
use crate::error::{Error, Result, Stopped};
use crate::search::{self, Limits, Method, Plan, SinkFactory, Stats};

/// A thread's lists may take this fraction of its part of the memory limit.
const LIST_MEMORY_DIVISOR: u64 = 4;

pub(super) struct Job<'a> {
    options: &'a Options,
    pub(super) limits: &'a Limits,
    pub(super) plan: Plan,
    /// `None` if it is already known that there is no solution.
    pub(super) formula: Option<Reduced>,
}

impl<'a> Job<'a> {
    pub(super) fn new(cnf: &Cnf, shown: Shown<'_>, options: &'a Options, limits: &'a Limits) -> Result<Self> {
        options.validate_for_listing()?;
        let assumptions = options.assumptions.iter().map(|&literal| cnf.lit(literal)).collect::<Result<Vec<_>>>()?;
        limits.monitor.set_done(0.0);
        Ok(Self { options, limits, plan: options.plan(), formula: Reduced::projected(cnf, &assumptions, shown) })
    }

    /// Searches, and returns the number of solutions of the original formula.
    pub(super) fn run(&self, sinks: &SinkFactory<'_>) -> Result<BigUint> {
        let mut stats = Stats::default();
        let mut solutions = BigUint::ZERO;
        if let Some(formula) = &self.formula {
            let mut plan = self.plan.clone();
            let method = self.prepare(formula, &mut plan);
            method.describe(&mut stats);
            let totals = search::run(&*method, &plan, self.limits, sinks);
            stats.add("variables searched", formula.variables());
            stats.add("schedule", plan.schedule.name());
            stats.add("threads", totals.threads);
            stats.add("subtasks", totals.subtasks);
            stats.add("steps", totals.steps);
            stats.add("cubes", totals.cubes);
            solutions = totals.solutions << formula.unconstrained;
        } else {
            stats.add("engine", "none, unit propagation finds a conflict");
        }
        self.limits.monitor.publish(stats);
        if let Some(reason) = self.limits.stopped() {
            return Err(Error::Stopped(Stopped { reason, lower_bound: solutions }));
        }
        self.limits.monitor.set_done(1.0);
        Ok(solutions)
    }

    fn prepare(&self, formula: &Reduced, plan: &mut Plan) -> Box<dyn Method> {
        let Options { engine, order, simd, split_limit, max_memory, .. } = *self.options;
        let operation = match engine {
            Engine::Isc => Operation::Intersection,
            Engine::Dif => Operation::Difference,
            _ => return two_phase::prepare(formula, two_phase::Settings { order, simd, room: self.limits.room() }),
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
