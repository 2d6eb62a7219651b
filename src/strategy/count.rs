//! Counting under `auto`: the engines take turns, each on the whole formula, until one has the count.

use std::cell::OnceCell;

use num_bigint::BigUint;

use super::arbiter::Arbiter;
use super::construction::Construction;
use super::long_race::{self, Ending};
use super::race::{CDCL, HEAD_START, NEAR, Race, Reading};
use super::scales::Scales;
use super::shares;
use super::space::Space;
use super::{Engine, Job};
use crate::cnf::Reduced;
use crate::compiled::{Count, Factors, Written};
use crate::engine::components::{Counting, Dealing};
use crate::engine::enumerate::Enumerate;
use crate::engine::two_phase;
use crate::error::Result;
use crate::search::session::{Holder, Subject};
use crate::search::{Method, Plan, Stats, Subtask};

/// The counter is the likelier to end on a large formula, so a rival starts only if there is room for this many of it.
const RIVALS_OF_ROOM: usize = 8;

/// A formula that the engines are to compete on. Unless the engine is `auto`, the one that was asked for runs alone.
#[derive(Clone, Copy)]
pub(super) struct Contest<'a> {
    pub(super) job: Job<'a>,
    pub(super) space: &'a Space<'a>,
    pub(super) formula: &'a Reduced,
    pub(super) plan: &'a Plan,
}

impl<'a> Contest<'a> {
    /// The input's solutions, or a lower bound if the budget says that it was stopped.
    pub(super) fn count(self, stats: &mut Stats) -> Result<BigUint> {
        let (budget, doublings) = (self.job.budget, self.formula.unconstrained);
        let construction = Construction::for_counting(self.formula, self.space.counted, budget);
        let read: Reading<'_, BigUint> = &|construction, diagram| construction.count(diagram, budget);
        self.run(&Count, &Factors::default(), construction, read, stats, |race, ending| {
            Ok(match ending {
                Some(Ending::Answer(count)) => count,
                Some(Ending::Stopped { of_searches, of_part }) => {
                    of_searches.into_iter().fold(race.counting.lower_bound(of_part), Ord::max) << doublings
                }
                None => {
                    let of_diagram = race.built.and_then(|diagram| read(&race.construction, &diagram).ok());
                    let found = race.rivals.into_iter().flatten().map(|rival| rival.hand.totals.solutions);
                    found.chain(of_diagram).fold(race.counting.lower_bound(BigUint::ZERO), Ord::max) << doublings
                }
            })
        })
    }

    /// The sum over the reduced formula's solutions of their products of factors, of which there must be some.
    pub(super) fn sum<M: Written>(
        self,
        measure: &M,
        factors: &Factors<M::Value>,
        stats: &mut Stats,
    ) -> Result<M::Value> {
        let (budget, construction) = (self.job.budget, Construction::for_summing(self.formula, factors));
        let read: Reading<'_, M::Value> = &|construction, diagram| construction.sum(diagram, measure, factors, budget);
        self.run(measure, factors, construction, read, stats, |race, ending| {
            budget.stopped().map_or(Ok(()), Err)?;
            if let Some(Ending::Answer(sum)) = ending {
                return Ok(sum);
            } else if let Some(diagram) = &race.built {
                return Ok(read(&race.construction, diagram)?);
            }
            let ended = race.rivals.iter().flatten().find(|rival| rival.hand.is_idle());
            let sum =
                race.counting.result().cloned().or(ended.and_then(|rival| rival.scales.as_ref()).map(Scales::sum));
            Ok(sum.expect("a race that was not stopped has a winner"))
        })
    }

    /// `finish` gets how the race has ended if it is a stage of a long run.
    fn run<M: Written, T>(
        self,
        measure: &M,
        factors: &Factors<M::Value>,
        construction: Construction<'a>,
        read: Reading<'_, M::Value>,
        stats: &mut Stats,
        finish: impl FnOnce(Race<'_, M>, Option<Ending<M::Value>>) -> Result<T>,
    ) -> Result<T> {
        let Self { job: job @ Job { settings, budget, session }, space, formula, plan } = self;
        let methods: [OnceCell<Box<dyn Method>>; 3] = Default::default();
        let prepare = |engine: usize| {
            let method: Box<dyn Method> = if engine == CDCL {
                Box::new(Enumerate::fitting(formula, budget)?)
            } else {
                job.two_phase(space, formula)
            };
            Ok(&**methods[engine].get_or_init(|| method))
        };
        let fits = |bytes: usize| settings.engine == Engine::Auto && budget.has_room_for(RIVALS_OF_ROOM * bytes);
        let dealing =
            session.map_or(Dealing::None, |own| if own.rank() == 0 { Dealing::Leading } else { Dealing::Following });
        let has_counter = settings.engine != Engine::Diagram;
        let mut race = Race {
            budget,
            measure,
            factors,
            columns: formula.shown,
            prepare: &prepare,
            near: (NEAR.0 + NEAR.1 * shares::literals(formula)).min(NEAR.2),
            arbiter: Arbiter::new([HEAD_START, 0.0, 0.0, 0.0]),
            counting: Counting::new(job.context(measure, plan.threads), formula, factors.clone(), dealing),
            rivals: Default::default(),
            takes_part: [has_counter, fits(two_phase::bytes(formula)), fits(Enumerate::bytes(formula)), fits(0)],
            done_by_all: [None; 3],
            diagram_wait: shares::diagram_wait(formula, &construction),
            construction: construction.among_rivals(has_counter),
            built: None,
        };
        let (winner, ending) = if let Some(session) = session {
            let doublings = factors.is_empty().then_some(formula.unconstrained);
            let (stored, add) = (&|| space.stored(false), |terms: &[String]| measure.add_written(terms));
            let stage = space.stage(formula, Subject::Formula { doublings, stored, is_raced: true }, &add);
            stats.add("ranks", session.ranks());
            let (winner, ending) =
                session.take_part(&stage, budget, |own| long_race::run(&mut race, own, plan, read))?;
            (winner, Some(ending))
        } else {
            while race.winner().is_none() && budget.check().is_ok() {
                let turn = |until| Plan { pause_at: Some(until), ..plan.clone() };
                // The budget keeps the reason for a stop.
                _ = race.take_turn(
                    race.shares(),
                    plan.threads,
                    |rival| rival.hand.take(vec![Subtask::whole_space()]),
                    turn,
                );
            }
            (race.winner(), None)
        };
        budget.monitor.set_activity(None);
        race.describe(winner, settings.engine, stats);
        finish(race, ending)
    }
}
