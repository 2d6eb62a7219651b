//! `count` and `all`: prepares an engine, searches a space, and reports in the input's terms.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::construction::Construction;
use super::count::Contest;
use super::opening::{Choice, shortening};
use super::receiver::{Receiver, Receivers, Visitor};
use super::relay::Relay;
use super::space::Space;
use super::{Engine, Job, Settings};
use crate::cnf::{Cnf, Reduced, Shown, Widener};
use crate::compiled::{Count, Written};
use crate::cube::{Cube, CubeSet};
use crate::engine::diagram::Paths;
use crate::engine::enumerate::Enumerate;
use crate::engine::lists::{Lists, Operation};
use crate::engine::projecting::Projecting;
use crate::engine::two_phase;
use crate::error::{Error, Result, StopReason, Stopped};
use crate::preprocess::Candidates;
use crate::search::session::{Outlets, Subject};
use crate::search::{Crew, Method, Plan, Sink, SinkFactory, Stats, Totals};

/// A thread's lists may take this fraction of its part of the memory limit.
const LIST_MEMORY_DIVISOR: u64 = 4;

impl Job<'_> {
    pub(crate) fn count(self, cnf: &Cnf) -> Result<BigUint> {
        self.settings.validate_for_counting()?;
        cnf.refuse_weights()?;
        let projection = cnf.shown();
        let space = Space::new(cnf, Shown::of(cnf, &projection), self)?.joined(self)?;
        let Some(multiplier) = &cnf.multiplier else { return self.count_space(&space) };
        let limit = self.settings.limit.filter(|_| *multiplier != BigUint::ZERO);
        let limit = limit.and_then(|limit| u64::try_from(limit / multiplier).ok());
        match (Job { settings: &Settings { limit, ..self.settings.clone() }, ..self }).count_space(&space) {
            Ok(count) => Ok(count * multiplier),
            Err(Error::Stopped(stop)) => Err(Stopped { lower_bound: stop.lower_bound * multiplier, ..stop }.into()),
            Err(error) => Err(error),
        }
    }

    /// Lists the solutions to a receiver for each thread, and counts them. The receivers apply the solution limit themselves.
    pub(crate) fn list(self, cnf: &Cnf, receivers: &Receivers<'_, Cube>) -> Result<BigUint> {
        self.settings.validate_for_listing()?;
        let projection = cnf.shown();
        self.list_space(&Space::new(cnf, Shown::of(cnf, &projection), self)?.joined(self)?, receivers)
    }

    /// Lists the solutions to one closure, a call at a time.
    pub(crate) fn visit(self, cnf: &Cnf, visit: impl FnMut(&Cube) -> ControlFlow<()> + Send) -> Result<()> {
        let visitor = Visitor::new(visit, self);
        self.list(cnf, &|| Box::new(&visitor)).map(drop)
    }

    pub(crate) fn solutions(self, cnf: &Cnf) -> Result<CubeSet> {
        let mut set = CubeSet::empty(Shown::of(cnf, &cnf.shown()).len());
        self.visit(cnf, |cube| {
            set.push_disjoint(cube);
            ControlFlow::Continue(())
        })?;
        Ok(set)
    }

    pub(super) fn list_space(self, space: &Space<'_>, receivers: &Receivers<'_, Cube>) -> Result<BigUint> {
        self.report(space, |formula, stats| {
            let sinks = || Some(Box::new((Widener::new(formula, space.shown), receivers())) as Box<dyn Sink>);
            self.explore(space, formula, self.plan(), Some(&sinks), stats)
        })
    }

    pub(super) fn count_space(self, space: &Space<'_>) -> Result<BigUint> {
        self.report(space, |formula, stats| {
            let mut plan = self.plan();
            if let Some(limit) = self.settings.limit {
                plan.solution_limit = limit.unbounded_shr(formula.unconstrained as u32).min(u64::MAX - 1);
            }
            match self.settings.engine {
                _ if self.is_raced(space) => {
                    let count = Contest { job: self, space, formula, plan: &plan }.count(stats)?;
                    Ok(self.within_limit(count))
                }
                Engine::Diagram => {
                    let mut construction = Construction::for_counting(formula, space.counted, self.budget);
                    let diagram = construction.finish(self.budget)?;
                    diagram.describe(stats);
                    Ok(self.within_limit(construction.count(&diagram, self.budget)? << formula.unconstrained))
                }
                _ => self.explore(space, formula, plan, None, stats),
            }
        })
    }

    /// Whether a count is a race. One that a single search has begun in an earlier run is ended by that.
    pub(super) fn is_raced(self, space: &Space<'_>) -> bool {
        match self.settings.engine {
            Engine::Auto => self.session.is_none_or(|session| !session.has_single_search(&space.fingerprint)),
            Engine::Components => true,
            Engine::Diagram => self.session.is_some(),
            _ => false,
        }
    }

    /// The run is stopped if the count is past the limit.
    fn within_limit(self, count: BigUint) -> BigUint {
        if self.settings.limit.is_some_and(|limit| count > limit.into()) {
            self.budget.stop(StopReason::Limit);
        }
        count
    }

    /// What `search` finds is the answer, or a lower bound if the budget says that it was stopped.
    fn report(
        self,
        space: &Space<'_>,
        search: impl FnOnce(&Reduced, &mut Stats) -> Result<BigUint>,
    ) -> Result<BigUint> {
        let mut stats = Stats::default();
        stats.add("engine", "none, unit propagation finds a conflict");
        let solutions = space.formula.as_ref().map_or(Ok(BigUint::ZERO), |formula| search(formula, &mut stats))?;
        self.budget.monitor.publish(stats);
        self.conclude(solutions)
    }

    pub(super) fn conclude(self, solutions: BigUint) -> Result<BigUint> {
        if let Some(reason) = self.budget.stopped() {
            return Err(Error::Stopped(Stopped { reason, lower_bound: solutions }));
        }
        self.budget.monitor.set_done(1.0);
        Ok(solutions)
    }

    /// Searches with an engine that has subtasks. Without `sinks`, it only counts.
    pub(super) fn explore(
        self,
        space: &Space<'_>,
        formula: &Reduced,
        mut plan: Plan,
        sinks: Option<&SinkFactory<'_>>,
        stats: &mut Stats,
    ) -> Result<BigUint> {
        let prepared = self.prepare(space, formula, &mut plan)?;
        let (lifting, paths) = (OnceCell::new(), OnceCell::new());
        // A model's cubes are spelt out as solutions, so it gains nothing from a short list.
        let has_choice = self.settings.engine == Engine::Auto && sinks.is_some() && space.spelling.is_none();
        let (method, begun): (&dyn Method, _) =
            match has_choice.then(|| self.open_listing(formula, &*prepared, &lifting)).transpose()? {
                None => (&*prepared, None),
                Some(Choice::Diagram(diagram)) => (paths.get_or_init(|| Paths::new(diagram)), None),
                Some(Choice::Search(begun)) => (begun.method, Some(begun)),
            };
        let factory = || sinks.and_then(|sinks| sinks());
        if let Some(begun) = begun.as_ref().filter(|_| self.session.is_none())
            && let Some(dnnf) = self.circuit_in_place_of(begun, formula)?
            && let Some(sink) = factory()
        {
            stats.add("engine", "components");
            stats.add("why", "the search was slow to find cubes, and the formula was soon compiled");
            return Ok(self.pour(&dnnf, &mut Rows(sink)) << formula.unconstrained);
        }
        let totals = match self.session {
            None => {
                let mut totals = match begun {
                    Some(begun) => begun.go_on(&plan, self.budget, &factory),
                    None => Crew::new(method).run(&plan, self.budget, &factory),
                };
                totals.solutions <<= formula.unconstrained;
                totals
            }
            // A long run books whole subtasks only, so a search that has begun begins again.
            Some(session) => {
                let is_listed = sinks.is_some();
                let (doublings, stored) = (Some(formula.unconstrained), &|| space.stored(is_listed));
                let add = |terms: &[String]| Count.add_written(terms);
                let stage = space.stage(formula, Subject::Formula { doublings, stored, is_raced: false }, &add);
                session.run(&stage, method, &plan, Outlets { sinks: &factory, weight: None }, self.budget)?.0
            }
        };
        self.describe_search(method, &plan, &totals, stats);
        Ok(totals.solutions)
    }

    pub(super) fn describe_search(self, method: &dyn Method, plan: &Plan, totals: &Totals, stats: &mut Stats) {
        if let Some(session) = self.session {
            stats.add("ranks", session.ranks());
        }
        method.describe(stats);
        stats.add("schedule", plan.schedule.name());
        totals.describe(stats);
    }

    pub(super) fn two_phase(self, space: &Space<'_>, formula: &Reduced) -> Box<dyn Method> {
        let Settings { order, simd, .. } = *self.settings;
        match &space.rulebook {
            Some(rulebook) => Box::new(two_phase::domains::Domains::new(rulebook, formula, simd)),
            None => two_phase::prepare(formula, &two_phase::Settings { order, simd, budget: self.budget.clone() }),
        }
    }

    pub(super) fn prepare<'f>(
        self,
        space: &Space<'_>,
        formula: &'f Reduced,
        plan: &mut Plan,
    ) -> Result<Box<dyn Method + 'f>> {
        let Settings { engine, order, split_limit, .. } = *self.settings;
        if engine == Engine::Diagram {
            let mut diagram = Construction::new(formula, Candidates::Hidden).finish(self.budget)?;
            diagram.shorten(shortening, self.budget)?;
            return Ok(Box::new(Paths::new(diagram)));
        }
        self.budget.ask_for(if engine == Engine::Cdcl {
            Enumerate::bytes(formula)
        } else {
            two_phase::bytes(formula)
        })?;
        let operation = match engine {
            Engine::Isc => Operation::Intersection,
            Engine::Dif => Operation::Difference,
            Engine::Cdcl => return Ok(Box::new(Enumerate::fitting(formula, self.budget)?)),
            Engine::Auto if formula.leading.is_empty() => {
                let first = self.two_phase(space, formula);
                return Ok(Box::new(Relay::new(formula, first, space.rulebook.is_some(), self.budget.clone())));
            }
            _ => return Ok(self.two_phase(space, formula)),
        };
        // The lists keep to the split limit themselves, and remember the clause position as they do.
        plan.split_limit = usize::MAX;
        let memory = self.budget.max_memory.map_or(u64::MAX, |bytes| bytes / LIST_MEMORY_DIVISOR / plan.threads as u64);
        let memory = usize::try_from(memory).unwrap_or(usize::MAX);
        let lists = Lists::new(formula, operation, order, split_limit, memory, self.budget);
        Ok(if formula.shown < formula.variables() {
            Box::new(Projecting { inner: lists, shown: formula.shown })
        } else {
            Box::new(lists)
        })
    }
}

/// Takes cubes over a reduced formula's shown variables.
struct Rows<'a>(Box<dyn Sink + 'a>);

impl Receiver<Cube> for Rows<'_> {
    fn accept(&mut self, cube: &Cube) {
        self.0.accept(cube.row());
    }

    fn flush(&mut self, idle: bool) {
        self.0.flush(idle);
    }
}

/// Each row that an engine finds is widened to the user's variables and handed on at once.
impl Sink for (Widener, Box<dyn Receiver<Cube> + '_>) {
    fn accept(&mut self, found: &[u64]) {
        self.1.accept(self.0.widen(found));
    }

    fn flush(&mut self, idle: bool) {
        self.1.flush(idle);
    }
}
