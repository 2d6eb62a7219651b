//! Counting under `auto`: the bit-parallel search, the component counter, clause learning and a decision diagram take
//! turns, each on the whole formula, until one has the count. Turns are measured in time.
//!
//! The bit-parallel search goes first, for a moment. After that each gets time by how soon it promises to end. A diagram
//! promises nothing, so it gets much time on a circuit and little on other formulas.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::arbiter::{Arbiter, Record};
use super::construction::Construction;
use super::{Engine, Job};
use crate::cnf::Reduced;
use crate::engine::components::{self, Count, Counting, Progress, Search};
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
/// A tree decomposition this narrow all but ensures that the counter ends soon.
const NARROW: usize = 24;
/// A rival that looks to need this many times the time so far is all but sure to lose.
const HOPELESS: f64 = 5000.0;
/// The cache makes the counter end this many times sooner than its progress says, or so it is hoped.
const OPTIMISM: f64 = 10.0;
/// While the counter has no progress to show, it is expected to need this many times what it has had.
const PATIENCE: f64 = 6.0;
/// The share that goes into doubting the forecasts after one second. It falls with the root of the time, within these
/// bounds. Their errors have mostly been in a rival's favour, so that never gets more than the last figure for it.
const DOUBT: f64 = 0.08;
const LEAST_DOUBT: f64 = 0.01;
const MOST_DOUBT: f64 = 0.5;
const MOST_DOUBT_FOR_RIVALS: f64 = 0.06;
/// The counter learns clauses too, so clause learning alone is rarely far ahead of it, and gets this fraction of that.
const CDCL_DOUBT_DIVISOR: f64 = 3.0;
/// The counter is the likelier to end on a large formula, so a rival starts only if there is room for this many of it.
const RIVALS_OF_ROOM: usize = 8;

/// The diagram's share on a circuit and on another formula. It holds for this many seconds of the diagram's own, and
/// then falls with their square, since a diagram that takes long mostly grows without end.
const DIAGRAM_ON_CIRCUIT: (f64, f64) = (0.6, 3.0);
const DIAGRAM_ELSEWHERE: (f64, f64) = (0.04, 0.5);
/// Its first turn recovers the gates, which takes about this many seconds for each literal. It waits until the others have
/// had this many times that, and as long as a model's gates take, whose steps are about as slow as literals.
const RECOVERY_PER_LITERAL: f64 = 2e-7;
const RECOVERIES_OF_WAIT: f64 = 20.0;
/// The effort between two looks at the clock.
const DIAGRAM_SLICE: u64 = 1 << 19;

/// An engine that counts by going through the solutions, between its turns.
struct Rival<'m> {
    method: &'m dyn Method,
    crew: Crew<'m>,
    totals: Totals,
    /// Its seconds and the share that was left, at the start and after each turn.
    history: Vec<(f64, f64)>,
}

impl<'m> Rival<'m> {
    fn new(method: &'m dyn Method) -> Self {
        Self { method, crew: Crew::new(method), totals: Totals::default(), history: vec![(0.0, 1.0)] }
    }

    fn take_turn(&mut self, plan: &Plan, length: Duration, budget: &Budget) {
        let started = Instant::now();
        self.totals.add(self.crew.run(&Plan { pause_at: Some(started + length), ..plan.clone() }, budget, &|| None));
        self.history.push((self.seconds() + started.elapsed().as_secs_f64(), self.crew.open_share()));
    }

    fn seconds(&self) -> f64 {
        self.history[self.history.len() - 1].0
    }

    /// At the pace of the later half of its time. The first branches to end are the easy ones.
    fn seconds_left(&self) -> f64 {
        let (seconds, left) = self.history[self.history.len() - 1];
        let (then, before) = self.history[self.history.partition_point(|&(then, _)| then <= seconds / 2.0) - 1];
        (seconds - then) * left / (before - left).max(f64::EPSILON * left + f64::MIN_POSITIVE)
    }
}

struct Race<'a> {
    budget: &'a Budget,
    arbiter: Arbiter<4>,
    counting: Counting<'a, Count>,
    /// By their numbers, once they have had a turn. The counter has no entry.
    rivals: [Option<Rival<'a>>; 3],
    takes_part: [bool; 4],
    construction: Construction<'a>,
    /// The seconds before the diagram's first turn.
    diagram_wait: f64,
    /// The diagram and its count, once it has been built.
    built: Option<(Diagram, BigUint)>,
    /// The seconds that the counter is taken to need at least.
    near: f64,
}

/// The count over the shown variables, or a lower bound if the budget says that it was stopped. Unless the engine is
/// `auto`, the counter runs alone.
pub(super) fn race(
    job: Job<'_>,
    formula: &Reduced,
    model: Option<&Model>,
    prepare_two_phase: &dyn Fn() -> Box<dyn Method>,
    plan: &Plan,
    stats: &mut Stats,
) -> BigUint {
    let Job { settings, budget, .. } = job;
    let methods: [OnceCell<_>; 3] = Default::default();
    let prepare = |engine: usize| -> Result<Box<dyn Method>, StopReason> {
        Ok(if engine == CDCL { Box::new(Enumerate::fitting(formula, budget)?) } else { prepare_two_phase() })
    };
    let fits = |bytes: usize| settings.engine == Engine::Auto && budget.has_room_for(RIVALS_OF_ROOM * bytes);
    let for_counting = components::Settings { threads: plan.threads, cache_bytes: settings.cache_size };
    let literals = formula.clauses.items().len() + formula.groups.iter().map(|group| group.len().pow(2)).sum::<usize>();
    let construction = Construction::for_counting(formula, model, budget);
    let mut race = Race {
        near: (NEAR + NEAR_PER_LITERAL * literals as f64).min(FURTHEST_NEAR),
        budget,
        arbiter: Arbiter::new([HEAD_START, 0.0, 0.0, 0.0]),
        counting: Counting::new(formula, &Count, for_counting, budget),
        rivals: Default::default(),
        takes_part: [true, fits(two_phase::bytes(formula)), fits(Enumerate::bytes(formula)), fits(0)],
        diagram_wait: RECOVERY_PER_LITERAL * (RECOVERIES_OF_WAIT * literals as f64 + construction.steps() as f64),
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
            race.rivals[engine].get_or_insert_with(|| Rival::new(&**method)).take_turn(plan, length, budget);
        }
        let seconds = started.elapsed().as_secs_f64();
        race.arbiter.charge(engine, shares, seconds / TURN - 1.0);
        race.arbiter.record(engine, Record::of_cost(seconds));
    }
    race.describe(settings.engine, stats);
    let found = race.rivals.iter().flatten().map(|rival| &rival.totals.solutions);
    let found = found.chain(race.built.iter().map(|(_, count)| count));
    race.counting.lower_bound().max(found.max().cloned().unwrap_or_default())
}

impl Race<'_> {
    fn seconds(&self, engine: usize) -> f64 {
        self.arbiter.total(engine).cost
    }

    fn winner(&self) -> Option<usize> {
        let is_done = |&engine: &usize| self.rivals[engine].as_ref().is_some_and(|rival| rival.crew.is_done());
        let ended = self.counting.result().map(|_| COMPONENTS).or(self.built.as_ref().map(|_| DIAGRAM));
        ended.or_else(|| [TWO_PHASE, CDCL].into_iter().find(is_done))
    }

    fn shares(&self) -> [f64; 4] {
        let is_near = |rival: &Rival<'_>| {
            let (spent, left) = (rival.seconds(), rival.seconds_left());
            spent < self.near && left < self.near && (spent < NEAR || left > spent / TOO_GOOD)
        };
        let is_opening = self.takes_part[TWO_PHASE] && self.seconds(COMPONENTS) == 0.0;
        if is_opening && self.rivals[TWO_PHASE].as_ref().is_none_or(is_near) {
            return [0.0, 1.0, 0.0, 0.0];
        }
        let progress = self.counting.progress();
        let [two_phase, cdcl] = [TWO_PHASE, CDCL].map(|engine| self.merit(engine, progress));
        let cdcl = (1.0 - two_phase) * cdcl;
        let diagram = self.merit_of_diagram(progress);
        let [components, two_phase, cdcl] =
            [1.0 - two_phase - cdcl, two_phase, cdcl].map(|share| share * (1.0 - diagram));
        [components, two_phase, cdcl, diagram]
    }

    fn merit_of_diagram(&self, progress: Progress) -> f64 {
        if !self.takes_part[DIAGRAM]
            || self.construction.is_given_up()
            || self.arbiter.overall().cost < self.diagram_wait
        {
            return 0.0;
        }
        let is_likely = (self.seconds(DIAGRAM) == 0.0 || self.construction.is_circuit())
            && progress.width.is_none_or(|width| width > NARROW);
        let (share, seconds) = if is_likely { DIAGRAM_ON_CIRCUIT } else { DIAGRAM_ELSEWHERE };
        share * (seconds / self.seconds(DIAGRAM).max(seconds)).powi(2)
    }

    fn let_diagram_grow(&mut self, until: Instant) -> Result<(), StopReason> {
        while !self.construction.is_given_up() && Instant::now() < until {
            if let Some(diagram) = self.construction.advance(DIAGRAM_SLICE, self.budget)? {
                let count = self.construction.count(&diagram, self.budget)?;
                self.built = Some((diagram, count));
            }
        }
        Ok(())
    }

    /// The share that a rival deserves of the time that it and the counter have together.
    fn merit(&self, engine: usize, progress: Progress) -> f64 {
        if !self.takes_part[engine] {
            return 0.0;
        }
        let (seconds, all) = (self.seconds(COMPONENTS), self.arbiter.overall().cost);
        let doubt = (DOUBT / all.sqrt()).clamp(LEAST_DOUBT, MOST_DOUBT);
        let least = doubt.min(MOST_DOUBT_FOR_RIVALS) / if engine == CDCL { CDCL_DOUBT_DIVISOR } else { 1.0 };
        let left = self.rivals[engine].as_ref().map_or(f64::INFINITY, Rival::seconds_left);
        if progress.width.is_some_and(|width| width <= NARROW) || left > HOPELESS * all {
            return least / 2.0;
        }
        let by_progress = |done: f64| seconds * (1.0 - done) / done.max(f64::EPSILON) / OPTIMISM;
        let counter_left = progress.done.map_or(PATIENCE * seconds, by_progress).max(self.near - seconds);
        (counter_left / (left + counter_left + f64::MIN_POSITIVE)).clamp(least, 1.0 - doubt)
    }

    fn let_counter_work(&mut self, until: Instant) {
        let budget = self.budget;
        let search = |search: &mut Search<'_, Count>| {
            while !search.is_over() && Instant::now() < until && budget.check().is_ok() {
                search.advance(budget);
            }
        };
        while self.counting.result().is_none() && Instant::now() < until {
            if let [own, others @ ..] = self.counting.searches() {
                launch(budget, others, search, |_| search(own));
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
            (Some((diagram, _)), _) => diagram.describe(stats),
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
