//! From a reduced formula to its circuit. Under `auto` the component counter, the search that lists, and a decision diagram
//! take turns, as they do for a count.
//!
//! Here there is one thread, and turns are measured in effort. So every run makes the same circuit, and a seed gives the
//! same samples, unless memory runs short.

use std::cell::OnceCell;

use num_traits::ToPrimitive;

use super::arbiter::{Arbiter, Record};
use super::construction::Construction;
use super::opening::{Begun, MILLISECOND, SETUP_PER_LITERAL, SHARE_OF_TIMEOUT};
use super::shares::{self, NARROW, Pace, Standing};
use super::space::Space;
use super::{Engine, Job};
use crate::cnf::Reduced;
use crate::compiled::{Count, CubeSum, Dnnf, Factors, Recorder};
use crate::cube::row;
use crate::encode::Layout;
use crate::engine::components::{Context, Counting, Dealing, Progress};
use crate::engine::diagram::Diagram;
use crate::engine::two_phase;
use crate::error::{Result, StopReason};
use crate::search::{Budget, EFFORT_PER_TICK, Explorer, Harvest, Method, Stats, Subtask};

/// The search that lists is between these two.
const COMPONENTS: usize = 0;
const DIAGRAM: usize = 2;

const TURN: f64 = MILLISECOND / 2.0;
const SECOND: f64 = 1000.0 * MILLISECOND;
/// The search waits until the counter has had this many times what getting ready takes.
const SETUPS_OF_WAIT: f64 = 4.0;
/// What a word of a cube is charged: for recording it, and for the large circuit that many cubes make.
const EFFORT_PER_WORD: f64 = 300.0;
/// The search takes part only while there is room for this many times what it holds.
const MARGIN: usize = 8;
/// About the memory of a column's factors and of its place in the circuit.
const BYTES_PER_COLUMN: usize = 64;

/// A listing turns to the counter only if its search takes this effort for a cube, and promises to take this many times
/// what it has had.
const SLOW_CUBE: f64 = 20_000.0;
const LONG_SEARCH: f64 = 10.0;
/// The counter then has this share of the search's effort so far. While it promises to end, it may go on for this share of
/// what the search promises, up to this much.
const TRIAL: f64 = 0.3;
const EXTENSION: (f64, f64) = (0.05, 2.0 * SECOND);
/// Its list may be this many times as long as the search's promises to be.
const LONGER_LIST: f64 = 2.0;

/// A search whose cubes are recorded.
struct Listing<'a> {
    explorer: Box<dyn Explorer + 'a>,
    cubes: CubeSum<'a, Recorder<'a>>,
    pace: Pace,
}

impl Listing<'_> {
    /// Returns the effort that it has taken.
    fn take_turn(&mut self, columns: usize) -> Result<f64, StopReason> {
        let mut harvest = Harvest { sink: Some(Box::new(&mut self.cubes)), ..Harvest::default() };
        self.explorer.advance(TURN as u64, &mut harvest)?;
        let effort =
            TURN + harvest.overrun as f64 + EFFORT_PER_WORD * (harvest.cubes as usize * row::words(columns)) as f64;
        self.pace.note(effort / SECOND, self.explorer.open_share());
        Ok(effort)
    }
}

/// Returns the effort that it has taken.
fn let_counter_work(counting: &mut Counting<'_, Recorder<'_>>) -> Result<f64, StopReason> {
    let mut effort = 0.0;
    while effort < TURN && counting.result().is_none() {
        effort += (EFFORT_PER_TICK * counting.step_ticks()) as f64;
        counting.advance()?;
    }
    Ok(effort)
}

fn of_diagram(diagram: &Diagram, budget: &Budget) -> Result<Dnnf, StopReason> {
    let recorder = Recorder::new(budget);
    recorder.finish(diagram.sum(&recorder, &recorder.factors(diagram.columns), budget)?, diagram.columns)
}

impl Job<'_> {
    /// The circuit over the space's columns, or if a model's gates have won, over those of the layouts that come with it.
    pub(super) fn compile_space(self, space: &Space<'_>) -> Result<(Dnnf, Option<Vec<Layout>>)> {
        let Some(formula) = &space.formula else { return Ok((Dnnf::empty(space.shown.len()), None)) };
        self.budget.ask_for(BYTES_PER_COLUMN * space.shown.len())?;
        let mut construction = Construction::for_columns(formula, space.counted, self.budget);
        let mut stats = Stats::default();
        let (winner, mut dnnf) = if self.settings.engine == Engine::Diagram {
            let diagram = construction.finish(self.budget)?;
            diagram.describe(&mut stats);
            (DIAGRAM, of_diagram(&diagram, self.budget)?)
        } else {
            self.compete(space, formula, &mut construction, &mut stats)?
        };
        stats.count("circuit nodes", dnnf.nodes() as u64);
        stats.count("circuit size", dnnf.size() as u64);
        self.budget.monitor.publish(stats);
        let Some(gates) = construction.gates().filter(|_| winner == DIAGRAM) else {
            return Ok((dnnf.widened(formula, space.shown), None));
        };
        let (places, layouts) = gates.spelling();
        dnnf.move_columns(&places);
        Ok((dnnf, Some(layouts)))
    }

    fn counter<'a>(
        self,
        formula: &'a Reduced,
        recorder: &'a Recorder<'a>,
        budget: &'a Budget,
    ) -> Counting<'a, Recorder<'a>> {
        let context =
            Context { measure: recorder, budget, threads: 1, cache_bytes: self.settings.cache_size, is_eager: false };
        Counting::new(context, formula, recorder.factors(formula.shown), Dealing::None)
    }

    fn compete(
        self,
        space: &Space<'_>,
        formula: &Reduced,
        construction: &mut Construction<'_>,
        stats: &mut Stats,
    ) -> Result<(usize, Dnnf)> {
        let (budget, columns) = (self.budget, formula.shown);
        let [for_counter, for_search] = [(); 2].map(|()| Recorder::new(budget));
        let factors = for_search.factors(columns);
        let method: OnceCell<Box<dyn Method + '_>> = OnceCell::new();
        let mut counting = self.counter(formula, &for_counter, budget);
        let mut listing: Option<Listing<'_>> = None;
        let search_wait = SETUPS_OF_WAIT * SETUP_PER_LITERAL * shares::literals(formula) / SECOND;
        let diagram_wait = shares::diagram_wait(formula, construction);
        let mut has_room = budget.has_room_for(MARGIN * two_phase::bytes(formula));
        let mut arbiter = Arbiter::new([0.0; 3]);
        loop {
            budget.check()?;
            let standing = Standing {
                progress: counting.progress(),
                seconds: arbiter.total(COMPONENTS).cost,
                least: 0.0,
                overall: arbiter.overall().cost,
            };
            let left = listing.as_ref().map_or(0.0, |listing| listing.pace.seconds_left());
            let search = f64::from(has_room && standing.overall > search_wait) * standing.share_of_search(left, 1.0);
            let diagram = f64::from(standing.overall > diagram_wait)
                * standing.share_of_diagram(construction, arbiter.total(DIAGRAM).cost);
            let shares = match self.settings.engine {
                Engine::Auto => [(1.0 - search) * (1.0 - diagram), search * (1.0 - diagram), diagram],
                Engine::Components => [1.0, 0.0, 0.0],
                _ => [0.0, 1.0, 0.0],
            };
            let engine = arbiter.grant(shares);
            let effort = if engine == COMPONENTS {
                let effort = let_counter_work(&mut counting)?;
                budget.monitor.raise_done(counting.progress().done.unwrap_or(0.0));
                if let Some(&result) = counting.result() {
                    stats.add("engine", "components");
                    counting.describe(stats);
                    return Ok((engine, for_counter.finish(result, columns)?));
                }
                effort
            } else if engine == DIAGRAM {
                let before = construction.effort();
                if let Some(diagram) = construction.advance(TURN as u64, budget)? {
                    diagram.describe(stats);
                    return Ok((engine, of_diagram(&diagram, budget)?));
                }
                (construction.effort() - before) as f64
            } else if let Some((own, method)) = listing.as_mut().zip(method.get()) {
                let effort = own.take_turn(columns)?;
                budget.monitor.raise_done(1.0 - own.explorer.open_share());
                if own.explorer.open_parts() == 0 {
                    method.describe(stats);
                    return Ok((engine, for_search.finish(own.cubes.sum, columns)?));
                }
                has_room = budget.has_room_for(MARGIN * for_search.bytes());
                if !has_room && self.settings.engine == Engine::Auto {
                    for_search.clear();
                }
                effort
            } else {
                let prepared = self.prepare(space, formula, &mut self.plan())?;
                let mut explorer = method.get_or_init(|| prepared).explorer();
                explorer.begin(&Subtask::whole_space());
                let cubes = CubeSum::new(&for_search, &factors, columns);
                listing = Some(Listing { explorer, cubes, pace: Pace::default() });
                TURN
            };
            arbiter.charge(engine, shares, effort / TURN - 1.0);
            arbiter.record(engine, Record::of_cost(effort / SECOND));
        }
    }

    /// The formula's circuit, if the search that has begun is slow, and listing from the circuit is clearly quicker.
    pub(super) fn circuit_in_place_of(self, begun: &Begun<'_>, formula: &Reduced) -> Result<Option<Dnnf>, StopReason> {
        let ((cubes, solutions), forecast) = (begun.found(), begun.forecast());
        let trial = TRIAL * begun.effort;
        if begun.is_done()
            || begun.effort < SLOW_CUBE * cubes as f64
            || forecast < LONG_SEARCH * begun.effort
            || trial < SETUPS_OF_WAIT * SETUP_PER_LITERAL * shares::literals(formula)
            || self.settings.limit.is_some_and(|limit| cubes as u64 > limit)
        {
            return Ok(None);
        }
        // If memory runs short here, the search still has its chance.
        let budget = self.budget.part();
        let compiled = || {
            let recorder = Recorder::new(&budget);
            let mut counting = self.counter(formula, &recorder, &budget);
            let (most, mut spent) = ((EXTENSION.0 * forecast).min(EXTENSION.1), 0.0);
            while counting.result().is_none() {
                let Progress { done, width, .. } = counting.progress();
                let promises =
                    width.is_some_and(|width| width <= NARROW) || done.is_some_and(|done| spent < done * most);
                if spent > trial && (spent > most || !promises) || budget.has_used(SHARE_OF_TIMEOUT) {
                    return None;
                }
                spent += let_counter_work(&mut counting).ok()?;
            }
            let dnnf = recorder.finish(*counting.result()?, formula.shown).ok()?;
            let all = dnnf.total(&Count, &Factors::default(), &budget).ok()?;
            let promised = if cubes == 0 { f64::INFINITY } else { (all * cubes / solutions).to_f64()? };
            (dnnf.cubes() <= LONGER_LIST * promised).then_some(dnnf)
        };
        let dnnf = compiled();
        self.budget.check().map(|()| dnnf)
    }
}
