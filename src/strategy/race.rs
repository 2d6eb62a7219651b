//! The engines of a count between their turns: the component counter, the bit-parallel search, clause learning and a
//! decision diagram. Turns are measured in time.
//!
//! The bit-parallel search goes first, for a moment. After that `shares` says what each deserves. With weights, the
//! searches hand on their cubes to be weighed.

use std::time::{Duration, Instant};

use super::Engine;
use super::arbiter::{Arbiter, Record};
use super::construction::Construction;
use super::scales::Scales;
use super::shares::{Pace, Standing};
use crate::compiled::{Factors, Measure};
use crate::engine::components::{Counting, Phase, Progress, Search};
use crate::engine::diagram::Diagram;
use crate::error::StopReason;
use crate::search::session::Hand;
use crate::search::{Budget, Method, Plan, Stats, launch};

pub(super) const COMPONENTS: usize = 0;
pub(super) const TWO_PHASE: usize = 1;
pub(super) const CDCL: usize = 2;
pub(super) const DIAGRAM: usize = 3;
const NAMES: [&str; 4] = ["components", "two-phase", "cdcl", "diagram"];

/// The seconds of a first turn, and of the arbiter's unit.
const TURN: f64 = 0.002;
/// Each turn starts threads, so later ones last this fraction of what the engine has had, up to this many seconds.
const TURN_GROWTH: f64 = 0.05;
const LONGEST_TURN: f64 = 0.1;
/// The counter has this many turns to its credit, so that a rival with a small share waits until it has earned a whole one.
pub(super) const HEAD_START: f64 = 2.0;
/// The bit-parallel search goes on alone while it promises to end before the counter could be under way: within this
/// many seconds, and this many more for each literal, but within the third figure at most.
pub(super) const NEAR: (f64, f64, f64) = (0.02, 6e-6, 0.1);
/// On a deep and lopsided tree it always looks all but done. A promise of this many times less than it has had is no promise.
const TOO_GOOD: f64 = 1000.0;
/// The counter learns clauses too, so clause learning alone is rarely far ahead of it, and gets this fraction of the
/// benefit of the doubt.
const CDCL_BENEFIT: f64 = 1.0 / 3.0;
/// The effort between two looks at the clock.
const DIAGRAM_SLICE: u64 = 1 << 19;
/// A diagram is built by one thread. So if its share is at least this much of a thread, it has one in the others' turns.
const OWN_THREAD: f64 = 0.5;

/// What a diagram that a construction has built comes to.
pub(super) type Reading<'r, V> = &'r dyn Fn(&Construction<'_>, &Diagram) -> Result<V, StopReason>;

/// An engine that counts by going through the solutions, between its turns.
pub(super) struct Rival<'a, M: Measure> {
    method: &'a dyn Method,
    pub(super) hand: Hand<'a>,
    /// `None` if nothing has a weight.
    pub(super) scales: Option<Scales<'a, M>>,
    pace: Pace,
}

pub(super) struct Race<'a, M: Measure> {
    pub(super) budget: &'a Budget,
    pub(super) measure: &'a M,
    pub(super) factors: &'a Factors<M::Value>,
    /// The formula's shown variables.
    pub(super) columns: usize,
    pub(super) prepare: &'a dyn Fn(usize) -> Result<&'a dyn Method, StopReason>,
    pub(super) arbiter: Arbiter<4>,
    pub(super) counting: Counting<'a, M>,
    /// By their numbers, once they have had a turn. The counter has no entry.
    pub(super) rivals: [Option<Rival<'a, M>>; 3],
    pub(super) takes_part: [bool; 4],
    /// If other ranks work too, the fraction of each engine's search that all have done.
    pub(super) done_by_all: [Option<f64>; 3],
    pub(super) construction: Construction<'a>,
    /// The seconds before the diagram's first turn.
    pub(super) diagram_wait: f64,
    pub(super) built: Option<Diagram>,
    /// The seconds that the counter is taken to need at least.
    pub(super) near: f64,
}

impl<'a, M: Measure + Sync> Race<'a, M> {
    fn seconds(&self, engine: usize) -> f64 {
        self.arbiter.total(engine).cost
    }

    /// The engine that has nothing left to do here.
    pub(super) fn winner(&self) -> Option<usize> {
        let is_done = |&engine: &usize| self.rivals[engine].as_ref().is_some_and(|rival| rival.hand.crew.is_done());
        let ended = self.counting.result().map(|_| COMPONENTS).or(self.built.as_ref().map(|_| DIAGRAM));
        ended.or_else(|| [TWO_PHASE, CDCL].into_iter().find(is_done))
    }

    fn progress(&self) -> Progress {
        let own = self.counting.progress();
        Progress { done: self.done_by_all[COMPONENTS].or(own.done), ..own }
    }

    pub(super) fn shares(&self) -> [f64; 4] {
        let is_near = |rival: &Rival<'_, M>| {
            let (spent, left) = (rival.pace.seconds(), rival.pace.seconds_left());
            spent == 0.0 || spent < self.near && left < self.near && (spent < NEAR.0 || left > spent / TOO_GOOD)
        };
        let is_opening = self.takes_part[TWO_PHASE] && self.seconds(COMPONENTS) == 0.0;
        if is_opening && self.rivals[TWO_PHASE].as_ref().is_none_or(is_near) {
            return [0.0, 1.0, 0.0, 0.0];
        } else if !self.takes_part[COMPONENTS] {
            return [0.0, 0.0, 0.0, 1.0];
        }
        let standing = Standing {
            progress: self.progress(),
            seconds: self.seconds(COMPONENTS),
            least: self.near,
            overall: self.arbiter.overall().cost,
        };
        let [two_phase, cdcl] = [(TWO_PHASE, 1.0), (CDCL, CDCL_BENEFIT)].map(|(engine, benefit)| {
            let begun = self.rivals[engine].as_ref().filter(|rival| rival.pace.seconds() > 0.0);
            let left = begun.map_or(f64::INFINITY, |rival| rival.pace.seconds_left());
            f64::from(self.takes_part[engine]) * standing.share_of_search(left, benefit)
        });
        let cdcl = (1.0 - two_phase) * cdcl;
        let is_due = self.takes_part[DIAGRAM] && standing.overall >= self.diagram_wait;
        let diagram = f64::from(is_due) * standing.share_of_diagram(&self.construction, self.seconds(DIAGRAM));
        let [components, two_phase, cdcl] =
            [1.0 - two_phase - cdcl, two_phase, cdcl].map(|share| share * (1.0 - diagram));
        [components, two_phase, cdcl, diagram]
    }

    /// Lets a search take part. It has no subtask yet.
    pub(super) fn enter(&mut self, engine: usize) -> Result<&mut Rival<'a, M>, StopReason> {
        let method = (self.prepare)(engine)?;
        let scales = (!self.factors.is_empty()).then(|| Scales::new(self.measure, self.factors, self.columns));
        let rival = Rival { method, hand: Hand::new(method, self.budget), scales, pace: Pace::default() };
        Ok(self.rivals[engine].insert(rival))
    }

    /// Gives out a turn. `admit` lets a search take part, and `plan` has the turn end at a moment, or sooner.
    pub(super) fn take_turn(
        &mut self,
        shares: [f64; 4],
        threads: usize,
        admit: impl FnOnce(&mut Rival<'a, M>),
        plan: impl FnOnce(Instant) -> Plan,
    ) -> Result<(), StopReason> {
        let has_thread = threads > 1 && shares[DIAGRAM] < 1.0 && shares[DIAGRAM] * threads as f64 >= OWN_THREAD;
        let mut granted = shares;
        if has_thread {
            granted = shares.map(|share| share / (1.0 - shares[DIAGRAM]));
            granted[DIAGRAM] = 0.0;
        }
        let engine = self.arbiter.grant(granted);
        let started = Instant::now();
        let length = Duration::from_secs_f64((TURN_GROWTH * self.seconds(engine)).clamp(TURN, LONGEST_TURN));
        if self.rivals.get(engine).is_some_and(Option::is_none) && engine != COMPONENTS {
            admit(self.enter(engine)?);
        }
        let plan =
            Plan { threads: threads - usize::from(has_thread), reports_progress: false, ..plan(started + length) };
        let Self { budget, counting, rivals, construction, done_by_all, .. } = self;
        let grow = |construction: &mut Construction<'_>| grow(construction, &plan, budget);
        let mut work = || match rivals.get_mut(engine).and_then(Option::as_mut) {
            Some(rival) => rival.work(&plan, done_by_all[engine]),
            None => count(counting, &plan, budget),
        };
        self.built = if engine == DIAGRAM {
            grow(construction)
        } else if has_thread {
            launch(budget, [construction], grow, |_| work()).1.pop().flatten()
        } else {
            work();
            None
        };
        let seconds = started.elapsed().as_secs_f64();
        self.arbiter.charge(engine, granted, seconds / TURN - 1.0);
        self.arbiter.record(engine, Record::of_cost(seconds));
        self.arbiter.record(DIAGRAM, Record::of_cost(f64::from(has_thread) * seconds));
        self.show_progress(shares);
        Ok(())
    }

    /// That of the search with the largest share.
    fn show_progress(&self, shares: [f64; 4]) {
        let first = [CDCL, TWO_PHASE, COMPONENTS].into_iter().max_by(|&a, &b| shares[a].total_cmp(&shares[b]));
        let Progress { phase, done, width } = self.progress();
        let (activity, done) = match first.and_then(|engine| Some((engine, self.rivals[engine].as_ref()?))) {
            _ if !self.takes_part[COMPONENTS] => ("building a diagram".into(), None),
            Some((engine, rival)) => (format!("enumerating by {}", NAMES[engine]), Some(rival.pace.done())),
            None => match (phase, width.unwrap_or(0)) {
                (Phase::Preprocessing, _) => ("preprocessing".into(), done),
                (Phase::Decomposing, _) => ("decomposing".into(), done),
                (Phase::Searching, width) => (format!("searching at tree width {width}"), done),
                (Phase::Summing, width) => (format!("summing at tree width {width}"), done),
            },
        };
        self.budget.monitor.set_done(done.unwrap_or(0.0));
        self.budget.monitor.set_activity(Some(activity));
    }

    /// Names the engine that has ended, or else the one that has had most time.
    pub(super) fn describe(&self, winner: Option<usize>, asked: Engine, stats: &mut Stats) {
        let busiest =
            [TWO_PHASE, CDCL, COMPONENTS].into_iter().max_by(|&a, &b| self.seconds(a).total_cmp(&self.seconds(b)));
        let engine = winner.or(busiest).unwrap_or(COMPONENTS);
        let mut own = Stats::default();
        match (&self.built, self.rivals.get(engine).and_then(Option::as_ref)) {
            (Some(diagram), _) => diagram.describe(stats),
            (None, Some(rival)) => {
                rival.method.describe(stats);
                rival.hand.totals.describe(&mut own);
            }
            (None, None) => {
                stats.add("engine", NAMES[if self.takes_part[COMPONENTS] { COMPONENTS } else { DIAGRAM }]);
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

impl<M: Measure + Sync> Rival<'_, M> {
    fn work(&mut self, plan: &Plan, done_by_all: Option<f64>) {
        if !self.hand.crew.is_done() {
            let started = Instant::now();
            self.hand.work(plan, &|| self.scales.as_ref().map(Scales::sink));
            let open = done_by_all.map_or_else(|| self.hand.crew.open_share(), |done| 1.0 - done);
            self.pace.note(started.elapsed().as_secs_f64(), open);
        }
    }
}

/// The budget keeps the reason for a stop.
fn grow(construction: &mut Construction<'_>, plan: &Plan, budget: &Budget) -> Option<Diagram> {
    loop {
        let built = construction.advance(DIAGRAM_SLICE, budget).ok()?;
        if construction.is_given_up() || plan.is_paused() {
            return built;
        }
    }
}

fn count<M: Measure + Sync>(counting: &mut Counting<'_, M>, plan: &Plan, budget: &Budget) {
    let may_go_on = || !plan.is_paused() && budget.check().is_ok();
    let search = |search: &mut Search<'_, M>| {
        while !search.is_over() && may_go_on() {
            search.advance(budget);
        }
    };
    loop {
        if let Some((lead, helpers)) = counting.tally_mut().and_then(|tally| tally.team()) {
            launch(budget, helpers.iter_mut().take(plan.threads - 1), search, |_| {
                while !lead.is_over() && may_go_on() && lead.advance().is_ok() {}
            });
        }
        if counting.advance().is_err() || counting.needs_attention() || plan.is_paused() {
            return;
        }
    }
}
