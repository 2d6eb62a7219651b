//! Counting under `auto`: the bit-parallel search, the component counter, clause learning and a decision diagram take
//! turns, each on the whole formula, until one has the count. Turns are measured in time.
//!
//! The bit-parallel search goes first, for a moment. After that `shares` says what each deserves. With weights, the
//! searches hand on their cubes to be weighed.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::arbiter::{Arbiter, Record};
use super::construction::Construction;
use super::scales::Scales;
use super::shares::{self, Pace, Standing};
use super::{Engine, Job};
use crate::cnf::Reduced;
use crate::compiled::{Count, Factors, Measure};
use crate::engine::components::{Counting, Dealing, Search};
use crate::engine::diagram::Diagram;
use crate::engine::enumerate::Enumerate;
use crate::engine::two_phase;
use crate::error::StopReason;
use crate::model::Model;
use crate::search::{Budget, Crew, Method, Plan, Stats, Totals, launch};

const COMPONENTS: usize = 0;
const TWO_PHASE: usize = 1;
const CDCL: usize = 2;
const DIAGRAM: usize = 3;
const NAMES: [&str; 4] = ["components", "two-phase", "cdcl", "diagram"];

/// The seconds of a first turn, and of the arbiter's unit.
const TURN: f64 = 0.002;
/// Each turn starts threads, so later ones last this fraction of what the engine has had, up to this many seconds.
const TURN_GROWTH: f64 = 0.05;
const LONGEST_TURN: f64 = 0.1;
/// The counter has this many turns to its credit, so that a rival with a small share waits until it has earned a whole one.
const HEAD_START: f64 = 2.0;
/// The bit-parallel search goes on alone while it promises to end before the counter could be under way: within this
/// many seconds, and this many more for each literal, but within the third figure at most.
const NEAR: f64 = 0.02;
const NEAR_PER_LITERAL: f64 = 6e-6;
const FURTHEST_NEAR: f64 = 0.1;
/// On a deep and lopsided tree it always looks all but done. A promise of this many times less than it has had is no promise.
const TOO_GOOD: f64 = 1000.0;
/// The counter learns clauses too, so clause learning alone is rarely far ahead of it, and gets this fraction of the
/// benefit of the doubt.
const CDCL_BENEFIT: f64 = 1.0 / 3.0;
/// The counter is the likelier to end on a large formula, so a rival starts only if there is room for this many of it.
const RIVALS_OF_ROOM: usize = 8;

/// The effort between two looks at the clock.
const DIAGRAM_SLICE: u64 = 1 << 19;

/// An engine that counts by going through the solutions, between its turns.
struct Rival<'a, M: Measure> {
    method: &'a dyn Method,
    crew: Crew<'a>,
    totals: Totals,
    /// `None` if nothing has a weight.
    scales: Option<Scales<'a, M>>,
    pace: Pace,
}

impl<M: Measure + Sync> Rival<'_, M> {
    fn take_turn(&mut self, plan: &Plan, length: Duration, budget: &Budget) {
        let started = Instant::now();
        let plan = Plan { pause_at: Some(started + length), ..plan.clone() };
        self.totals.add(self.crew.run(&plan, budget, &|| self.scales.as_ref().map(Scales::sink)));
        self.pace.note(started.elapsed().as_secs_f64(), self.crew.open_share());
    }
}

struct Race<'a, M: Measure> {
    budget: &'a Budget,
    arbiter: Arbiter<4>,
    counting: Counting<'a, M>,
    /// By their numbers, once they have had a turn. The counter has no entry.
    rivals: [Option<Rival<'a, M>>; 3],
    takes_part: [bool; 4],
    construction: Construction<'a>,
    /// The seconds before the diagram's first turn.
    diagram_wait: f64,
    built: Option<Diagram>,
    /// The seconds that the counter is taken to need at least.
    near: f64,
}

/// A formula that the engines are to compete on. Unless the engine is `auto`, the counter runs alone.
#[derive(Clone, Copy)]
pub(super) struct Contest<'a> {
    pub(super) job: Job<'a>,
    pub(super) formula: &'a Reduced,
    pub(super) prepare_two_phase: &'a dyn Fn() -> Box<dyn Method>,
    pub(super) plan: &'a Plan,
}

impl<'a> Contest<'a> {
    /// The count over the shown variables, or a lower bound if the budget says that it was stopped.
    pub(super) fn count(self, model: Option<&'a Model>, stats: &mut Stats) -> BigUint {
        let construction = Construction::for_counting(self.formula, model, self.job.budget);
        self.run(&Count, &Factors::default(), construction, stats, |race| {
            let of_diagram = race.built.and_then(|diagram| race.construction.count(&diagram, race.budget).ok());
            let found = race.rivals.into_iter().flatten().map(|rival| rival.totals.solutions);
            found.chain(of_diagram).fold(race.counting.lower_bound(BigUint::ZERO), Ord::max)
        })
    }

    /// The sum over the solutions of their products of factors.
    pub(super) fn sum<M: Measure + Sync>(
        self,
        measure: &M,
        factors: &Factors<M::Value>,
        stats: &mut Stats,
    ) -> Result<M::Value, StopReason> {
        let construction = Construction::for_summing(self.formula, factors);
        self.run(measure, factors, construction, stats, |race| {
            race.budget.stopped().map_or(Ok(()), Err)?;
            if let Some(diagram) = &race.built {
                return race.construction.sum(diagram, measure, factors, race.budget);
            }
            let scales =
                race.rivals.into_iter().flatten().find(|rival| rival.crew.is_done()).and_then(|rival| rival.scales);
            let sum = race.counting.result().cloned().or(scales.map(Scales::into_sum));
            Ok(sum.expect("a race that was not stopped has a winner"))
        })
    }

    fn run<M: Measure + Sync, T>(
        self,
        measure: &M,
        factors: &Factors<M::Value>,
        construction: Construction<'a>,
        stats: &mut Stats,
        finish: impl FnOnce(Race<'_, M>) -> T,
    ) -> T {
        let Self { job: Job { settings, budget, .. }, formula, prepare_two_phase, plan } = self;
        let methods: [OnceCell<_>; 3] = Default::default();
        let prepare = |engine: usize| -> Result<Box<dyn Method>, StopReason> {
            Ok(if engine == CDCL { Box::new(Enumerate::fitting(formula, budget)?) } else { prepare_two_phase() })
        };
        let fits = |bytes: usize| settings.engine == Engine::Auto && budget.has_room_for(RIVALS_OF_ROOM * bytes);
        let mut race = Race {
            near: (NEAR + NEAR_PER_LITERAL * shares::literals(formula)).min(FURTHEST_NEAR),
            budget,
            arbiter: Arbiter::new([HEAD_START, 0.0, 0.0, 0.0]),
            counting: Counting::new(self.job.context(measure, plan.threads), formula, factors.clone(), Dealing::None),
            rivals: Default::default(),
            takes_part: [true, fits(two_phase::bytes(formula)), fits(Enumerate::bytes(formula)), fits(0)],
            diagram_wait: shares::diagram_wait(formula, &construction),
            construction,
            built: None,
        };
        while race.winner().is_none() && budget.check().is_ok() {
            let shares = race.shares();
            let engine = race.arbiter.grant(shares);
            let started = Instant::now();
            let length = Duration::from_secs_f64((TURN_GROWTH * race.seconds(engine)).clamp(TURN, LONGEST_TURN));
            if engine == COMPONENTS {
                race.let_counter_work(started + length);
            } else if engine == DIAGRAM {
                // The budget keeps the reason for a stop.
                _ = race.let_diagram_grow(started + length);
            } else {
                let Ok(method) = methods[engine].get_or_init(|| prepare(engine)) else { break };
                let join = || Rival {
                    method: &**method,
                    crew: Crew::new(&**method),
                    totals: Totals::default(),
                    scales: (!factors.is_empty()).then(|| Scales::new(measure, factors, formula.shown)),
                    pace: Pace::default(),
                };
                race.rivals[engine].get_or_insert_with(join).take_turn(plan, length, budget);
            }
            let seconds = started.elapsed().as_secs_f64();
            race.arbiter.charge(engine, shares, seconds / TURN - 1.0);
            race.arbiter.record(engine, Record::of_cost(seconds));
        }
        race.describe(settings.engine, stats);
        finish(race)
    }
}

impl<M: Measure + Sync> Race<'_, M> {
    fn seconds(&self, engine: usize) -> f64 {
        self.arbiter.total(engine).cost
    }

    fn winner(&self) -> Option<usize> {
        let is_done = |&engine: &usize| self.rivals[engine].as_ref().is_some_and(|rival| rival.crew.is_done());
        let ended = self.counting.result().map(|_| COMPONENTS).or(self.built.as_ref().map(|_| DIAGRAM));
        ended.or_else(|| [TWO_PHASE, CDCL].into_iter().find(is_done))
    }

    fn shares(&self) -> [f64; 4] {
        let is_near = |rival: &Rival<'_, M>| {
            let (spent, left) = (rival.pace.seconds(), rival.pace.seconds_left());
            spent < self.near && left < self.near && (spent < NEAR || left > spent / TOO_GOOD)
        };
        let is_opening = self.takes_part[TWO_PHASE] && self.seconds(COMPONENTS) == 0.0;
        if is_opening && self.rivals[TWO_PHASE].as_ref().is_none_or(is_near) {
            return [0.0, 1.0, 0.0, 0.0];
        }
        let standing = Standing {
            progress: self.counting.progress(),
            seconds: self.seconds(COMPONENTS),
            least: self.near,
            overall: self.arbiter.overall().cost,
        };
        let [two_phase, cdcl] = [(TWO_PHASE, 1.0), (CDCL, CDCL_BENEFIT)].map(|(engine, benefit)| {
            let left = self.rivals[engine].as_ref().map_or(f64::INFINITY, |rival| rival.pace.seconds_left());
            f64::from(self.takes_part[engine]) * standing.share_of_search(left, benefit)
        });
        let cdcl = (1.0 - two_phase) * cdcl;
        let is_due = self.takes_part[DIAGRAM] && standing.overall >= self.diagram_wait;
        let diagram = f64::from(is_due) * standing.share_of_diagram(&self.construction, self.seconds(DIAGRAM));
        let [components, two_phase, cdcl] =
            [1.0 - two_phase - cdcl, two_phase, cdcl].map(|share| share * (1.0 - diagram));
        [components, two_phase, cdcl, diagram]
    }

    fn let_diagram_grow(&mut self, until: Instant) -> Result<(), StopReason> {
        while !self.construction.is_given_up() && Instant::now() < until {
            self.built = self.construction.advance(DIAGRAM_SLICE, self.budget)?;
        }
        Ok(())
    }

    fn let_counter_work(&mut self, until: Instant) {
        let budget = self.budget;
        let search = |search: &mut Search<'_, M>| {
            while !search.is_over() && Instant::now() < until && budget.check().is_ok() {
                search.advance(budget);
            }
        };
        while self.counting.result().is_none() && Instant::now() < until {
            if let Some((lead, helpers)) = self.counting.tally_mut().and_then(|tally| tally.team()) {
                launch(budget, helpers, search, |_| {
                    while !lead.is_over()
                        && Instant::now() < until
                        && budget.check().and_then(|()| lead.advance()).is_ok()
                    {}
                });
            }
            if self.counting.advance().is_err() {
                return;
            }
        }
        budget.monitor.raise_done(self.counting.progress().done.unwrap_or(0.0));
    }

    /// Names the engine that has ended, or else the one that has had most time.
    fn describe(&self, asked: Engine, stats: &mut Stats) {
        let busiest =
            [TWO_PHASE, CDCL, COMPONENTS].into_iter().max_by(|&a, &b| self.seconds(a).total_cmp(&self.seconds(b)));
        let engine = self.winner().or(busiest).unwrap_or(COMPONENTS);
        let mut own = Stats::default();
        match (&self.built, self.rivals.get(engine).and_then(Option::as_ref)) {
            (Some(diagram), _) => diagram.describe(stats),
            (None, Some(rival)) => {
                rival.method.describe(stats);
                rival.totals.describe(&mut own);
            }
            (None, None) => {
                stats.add("engine", NAMES[COMPONENTS]);
                self.counting.describe(&mut own);
            }
        }
        if asked == Engine::Auto {
            let times = [TWO_PHASE, COMPONENTS, CDCL, DIAGRAM]
                .map(|engine| format!("{} {:.0} ms", NAMES[engine], 1e3 * self.seconds(engine)));
            stats.add("why", format_args!("it made the best progress in these turns: {}", times.join(", ")));
        }
        stats.merge(&own);
    }
}
