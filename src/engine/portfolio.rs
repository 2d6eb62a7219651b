//! Finds one solution by letting several methods take turns on a thread.
//!
//! Turns are measured in work, not in time, so a run on one thread can be repeated exactly. The
//! method that is furthest behind its share goes next.

use super::cdcl::{Cdcl, Verdict};
use super::learning::Proof;
use super::two_phase;
use super::walk::{Walk, Walker, is_uniform};
use crate::cnf::{Cnf, Reduced};
use crate::cube::{Simd, row};
use crate::error::Result;
use crate::search::{EFFORT_PER_TICK, Explorer, Harvest, Limits, Sink, Stats, Subtask};

/// Ticks in a turn: about a millisecond.
const TURN: u64 = 1 << 16;
/// The share of local search on a formula that looks random, and on any other.
const WALK_SHARES: [f64; 2] = [0.6, 0.04];
/// The bit-parallel search has half the time when it promises to end within this many times the time spent.
const PATIENCE: f64 = 12.0;

/// Which methods take part.
pub(crate) struct Members {
    pub(crate) cdcl: Cdcl,
    pub(crate) walk: bool,
    /// Whether `two-phase` takes part, as far as the formula suits it. It leaves no proof.
    pub(crate) cubes: bool,
    pub(crate) simd: Simd,
    pub(crate) seed: u64,
}

/// What the caller does between turns: it writes the proof, and may call the search off.
pub(crate) type BetweenTurns<'a> = dyn FnMut(&mut Proof) -> Result<bool> + 'a;

/// A model, or `None` if there is none. The outer `None` says that `between` called the search off.
pub(crate) type Outcome = Option<Option<Vec<bool>>>;

impl Members {
    /// Clause learning alone, for at most `ticks`. Most formulas that are met in practice end here.
    pub(crate) fn open(&mut self, ticks: u64, limits: &Limits, between: &mut BetweenTurns<'_>) -> Result<Outcome> {
        let end = self.cdcl.ticks().saturating_add(ticks);
        while self.cdcl.ticks() < end {
            limits.check()?;
            let verdict = self.cdcl.search(TURN, limits);
            let go_on = between(self.cdcl.proof())?;
            if verdict.is_some() || !go_on {
                return Ok(verdict.map(|verdict| if let Verdict::Model(model) = verdict { Some(model) } else { None }));
            }
        }
        Ok(None)
    }

    /// All members in turns, until one has the answer. Adds the name of that one to `stats`.
    pub(crate) fn race(
        &mut self,
        cnf: &Cnf,
        limits: &Limits,
        between: &mut BetweenTurns<'_>,
        stats: &mut Stats,
    ) -> Result<Outcome> {
        let formula = (self.walk || self.cubes).then(|| Reduced::new(cnf, &[])).flatten().unwrap_or_default();
        let usable = formula.variables() > 0;
        let method = (self.cubes && usable)
            .then(|| {
                two_phase::prepare_dense(
                    &formula,
                    two_phase::Settings { simd: self.simd, room: limits.room(), ..Default::default() },
                )
            })
            .flatten();
        let mut cubes = method.as_ref().map(|method| method.explorer());
        cubes.iter_mut().for_each(|explorer| explorer.begin(&Subtask::whole_space()));
        let mut walker = (self.walk && usable)
            .then(|| Walker::new(formula.variables(), formula.clauses.clone(), Walk::Auto, self.seed, |_| None));
        let walk_share = walker.as_ref().map_or(0.0, |_| WALK_SHARES[usize::from(!is_uniform(&formula.clauses))]);
        // Turns taken by clause learning, local search and the bit-parallel search, and the turns owed to each.
        // The bit-parallel search goes first, since it has no pace to be judged by until it has had a turn.
        let (mut turns, mut owed) =
            ([(self.cdcl.ticks() / TURN) as f64, 0.0, 0.0], [0.0, 0.0, f64::from(u8::from(cubes.is_some()))]);
        let (engine, outcome) = loop {
            let cube_share = cubes.as_deref().map_or(0.0, |explorer| promise(explorer, turns[2], turns.iter().sum()));
            let shares = [(1.0 - cube_share) * (1.0 - walk_share), (1.0 - cube_share) * walk_share, cube_share];
            owed.iter_mut().zip(shares).for_each(|(owed, share)| *owed += share);
            let next = (0..3).max_by(|&a, &b| owed[a].total_cmp(&owed[b])).unwrap_or(0);
            owed[next] -= 1.0;
            turns[next] += 1.0;
            let lift = |values: &dyn Fn(usize) -> bool| Ok(Some(Some(formula.lift(cnf.variables(), values))));
            match (next, &mut walker, &mut cubes) {
                (1, Some(walker), _) => {
                    if walker.run(TURN, u64::MAX) {
                        break ("walk", lift(&|var| walker.best()[var]));
                    }
                }
                (2, _, Some(explorer)) => match first_cube(&mut **explorer) {
                    Some(cube) => break ("two-phase", lift(&|var| row::get(&cube, var) == Some(true))),
                    None if explorer.open_parts() == 0 => break ("two-phase", Ok(Some(None))),
                    None => {}
                },
                _ => {
                    let mut go_on = true;
                    let outcome = self.open(1, limits, &mut |proof| between(proof).inspect(|&wanted| go_on = wanted));
                    if !go_on || !matches!(outcome, Ok(None)) {
                        break ("cdcl", outcome);
                    }
                }
            }
        };
        stats.add("engine", engine);
        stats.count("flips", walker.map_or(0, |walker| walker.flips));
        outcome
    }
}

/// The share of the time that the bit-parallel search deserves, judging by how far it has come.
fn promise(explorer: &dyn Explorer, own_turns: f64, all_turns: f64) -> f64 {
    let left = explorer.open_share();
    let turns_left = (own_turns + 1.0) * left / (1.0 - left).max(1e-12);
    (1.0 / (1.0 + turns_left / (PATIENCE * (all_turns + 1.0)))).clamp(0.03, 0.9)
}

/// One turn of the bit-parallel search, and the first cube that it finds.
fn first_cube(explorer: &mut dyn Explorer) -> Option<Vec<u64>> {
    let mut first = None;
    let advanced = explorer
        .advance(TURN * EFFORT_PER_TICK, &mut Harvest { sink: Some(Box::new(&mut first)), ..Harvest::default() });
    first.filter(|_| advanced.is_ok())
}

/// Keeps the first row.
impl Sink for &mut Option<Vec<u64>> {
    fn accept(&mut self, row: &[u64]) {
        self.get_or_insert_with(|| row.to_vec());
    }

    fn flush(&mut self, _idle: bool) {}
}
