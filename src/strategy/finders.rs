//! Solving under `auto`: clause learning, local search and the bit-parallel search take turns on a thread, until one
//! has the answer. Turns are measured in work.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::arbiter::{Arbiter, Record};
use crate::cnf::{Cnf, Proof, Reduced};
use crate::cube::{Simd, row};
use crate::engine::cdcl::{Cdcl, Verdict};
use crate::engine::two_phase;
use crate::engine::walk::{Walk, Walker, is_uniform};
use crate::error::Result;
use crate::search::{Budget, EFFORT_PER_TICK, Explorer, Harvest, Stats, Subtask};

const CDCL: usize = 0;
const WALK: usize = 1;
const TWO_PHASE: usize = 2;
const NAMES: [&str; 3] = ["cdcl", "walk", "two-phase"];

/// Ticks in a turn: about a millisecond.
const TURN: u64 = 1 << 16;
/// The share of local search on a formula that looks random, and on any other.
const WALK_SHARE_IF_RANDOM: f64 = 0.6;
const WALK_SHARE: f64 = 0.04;
/// The bit-parallel search has half the time when it promises to end within this many times the time spent. Its promises
/// are rough, so its share stays within these bounds.
const PATIENCE: f64 = 12.0;
const TWO_PHASE_SHARES: (f64, f64) = (0.03, 0.9);
/// A smaller share of the space than this counts as this much.
const LEAST_COVERED: f64 = 1e-12;
/// The rivals hold about this many copies of the formula, and take part only if there is room for those.
const RIVALS_COPIES: usize = 5;

/// How a search for one solution has ended.
pub(super) enum Attempt<T> {
    Found(T),
    Refuted,
    /// Its turns have run out, or it has been called off.
    Undecided,
}

/// Takes the steps of a proof, a piece at a time.
pub(crate) type ProofSink<'a> = dyn FnMut(&mut Proof) -> Result<()> + 'a;

/// Clause learning on one thread, and what may end its turns.
pub(super) struct Learner<'a, 'p> {
    pub(super) cdcl: &'a mut Cdcl,
    pub(super) proof: Option<&'a mut ProofSink<'p>>,
    pub(super) turns_left: &'a mut u64,
    pub(super) is_called_off: &'a AtomicBool,
    pub(super) budget: &'a Budget,
}

/// Which others take turns with it.
pub(super) struct Rivals {
    pub(super) walk: bool,
    /// As far as the formula suits it. It leaves no proof.
    pub(super) two_phase: bool,
    pub(super) simd: Simd,
    pub(super) seed: u64,
}

impl Learner<'_, '_> {
    fn take_turn(&mut self) -> Result<ControlFlow<Attempt<Vec<bool>>>> {
        self.budget.check()?;
        let verdict = self.cdcl.search(TURN, self.budget);
        if let Some(sink) = &mut self.proof {
            sink(self.cdcl.proof())?;
            self.cdcl.proof().clear();
        }
        *self.turns_left = self.turns_left.saturating_sub(1);
        Ok(match verdict {
            Some(Verdict::Model(model)) => Break(Attempt::Found(model)),
            Some(Verdict::Refuted(_)) => Break(Attempt::Refuted),
            None if *self.turns_left == 0 || self.is_called_off.load(Relaxed) => Break(Attempt::Undecided),
            None => Continue(()),
        })
    }

    /// Searches alone for at most `ticks`. Most formulas that are met in practice end here.
    pub(super) fn search_alone(&mut self, ticks: u64) -> Result<ControlFlow<Attempt<Vec<bool>>>> {
        let end = self.cdcl.ticks().saturating_add(ticks);
        while self.cdcl.ticks() < end {
            if let Break(attempt) = self.take_turn()? {
                return Ok(Break(attempt));
            }
        }
        Ok(Continue(()))
    }

    /// Takes turns with its rivals. Adds the name of the one that ends it to `stats`.
    pub(super) fn race(&mut self, cnf: &Cnf, rivals: &Rivals, stats: &mut Stats) -> Result<Attempt<Vec<bool>>> {
        let is_wanted =
            (rivals.walk || rivals.two_phase) && self.budget.has_room_for(RIVALS_COPIES * Reduced::bytes(cnf));
        let formula = is_wanted.then(|| Reduced::new(cnf, &[])).flatten().unwrap_or_default();
        self.budget.check()?;
        let is_usable = formula.variables() > 0;
        let settings =
            two_phase::Settings { simd: rivals.simd, budget: self.budget.clone(), order: Default::default() };
        let method = (rivals.two_phase && is_usable).then(|| two_phase::prepare_dense(&formula, &settings)).flatten();
        let mut explorer = method.as_ref().map(|method| method.explorer());
        if let Some(explorer) = &mut explorer {
            explorer.begin(&Subtask::whole_space());
        }
        let mut walker = (rivals.walk && is_usable)
            .then(|| Walker::new(formula.variables(), formula.clauses.clone(), Walk::Auto, rivals.seed, |_| None));
        let walk_share = match walker {
            None => 0.0,
            Some(_) if is_uniform(&formula.clauses) => WALK_SHARE_IF_RANDOM,
            Some(_) => WALK_SHARE,
        };
        // The bit-parallel search goes first, since it has no pace to be judged by until it has had a turn.
        let mut arbiter = Arbiter::new([0.0, 0.0, 1.0]);
        arbiter.record(CDCL, Record::of_cost((self.cdcl.ticks() / TURN) as f64));
        let found = |values: &dyn Fn(usize) -> bool| Break(Attempt::Found(formula.lift(cnf.variables(), values)));
        let (engine, attempt) = loop {
            let share = explorer.as_deref().map_or(0.0, |explorer| promise(explorer, &arbiter));
            let engine = arbiter.grant([(1.0 - share) * (1.0 - walk_share), (1.0 - share) * walk_share, share]);
            arbiter.record(engine, Record::of_cost(1.0));
            let turn = match (engine, &mut walker, &mut explorer) {
                (WALK, Some(walker), _) => {
                    Ok(if walker.run(TURN, u64::MAX) { found(&|var| walker.best()[var]) } else { Continue(()) })
                }
                (TWO_PHASE, _, Some(explorer)) => Ok(match first_cube(&mut **explorer) {
                    Some(cube) => found(&|var| row::get(&cube, var) == Some(true)),
                    None if explorer.open_parts() == 0 => Break(Attempt::Refuted),
                    None => Continue(()),
                }),
                _ => self.take_turn(),
            };
            if let Some(attempt) = turn.map(ControlFlow::break_value).transpose() {
                break (engine, attempt);
            }
        };
        stats.add("engine", NAMES[engine]);
        stats.count("flips", walker.map_or(0, |walker| walker.flips));
        attempt
    }
}

/// The share of the time that the bit-parallel search deserves, judging by how far it has come.
fn promise(explorer: &dyn Explorer, arbiter: &Arbiter<3>) -> f64 {
    let left = explorer.open_share();
    let turns_left = (arbiter.total(TWO_PHASE).cost + 1.0) * left / (1.0 - left).max(LEAST_COVERED);
    (1.0 / (1.0 + turns_left / (PATIENCE * (arbiter.overall().cost + 1.0))))
        .clamp(TWO_PHASE_SHARES.0, TWO_PHASE_SHARES.1)
}

/// One turn of the bit-parallel search, and the first cube that it finds.
fn first_cube(explorer: &mut dyn Explorer) -> Option<Vec<u64>> {
    let mut first = None;
    let advanced = explorer
        .advance(TURN * EFFORT_PER_TICK, &mut Harvest { sink: Some(Box::new(&mut first)), ..Harvest::default() });
    first.filter(|_| advanced.is_ok())
}
