//! Local search: WalkSAT and probSAT. It can find a solution, and can never show that there is none.
//!
//! Each step takes a false clause at random and flips one of its variables, preferring one that
//! *breaks* few clauses: one that is the only true literal of few.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::cnf::{Jagged, Lit, Var};

/// How local search picks the variable to flip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Walk {
    /// probSAT if all clauses are equally long; otherwise both, in turns.
    #[default]
    Auto,
    /// At random, with a probability that falls with the number of clauses broken.
    Probsat,
    /// One that breaks nothing; else sometimes any, and sometimes one that breaks fewest.
    Walksat,
}

/// Breaks past this many are all equally unlikely.
const MAX_BREAKS: usize = 63;
/// WalkSAT's probability of a random flip: the best for random 3-SAT, and a lower one for structured formulas.
const NOISE: [f64; 2] = [0.567, 0.25];
/// Flips before the first change of rule. Each turn is twice as long as the last.
const FIRST_TURN: u64 = 1 << 14;

#[derive(Clone, Copy, Default)]
struct Satisfaction {
    true_literals: u32,
    /// The XOR of their variables, which is the variable itself if there is one.
    variables: u32,
}

pub(crate) struct Walker {
    clauses: Jagged<Lit>,
    occurrences: Jagged<u32>,
    values: Vec<bool>,
    satisfaction: Vec<Satisfaction>,
    breaks: Vec<u32>,
    /// The false clauses, and each one's place among them.
    unsatisfied: Vec<u32>,
    places: Vec<u32>,
    /// The values with the fewest false clauses so far, and that number.
    best: Vec<bool>,
    fewest: usize,
    /// The flips that lead from `best` to `values`, unless there have been more than variables.
    since_best: Vec<Var>,
    rule: Walk,
    uniform: bool,
    /// probSAT's weight for each number of breaks.
    weights: [f32; MAX_BREAKS + 1],
    rng: Xoshiro256PlusPlus,
    pub(crate) flips: u64,
    /// In the unit of the propagator's ticks.
    pub(crate) ticks: u64,
}

impl Walker {
    /// No clause may be empty or name a variable twice. `start` gives a first value, or leaves it to chance.
    pub(crate) fn new(
        variables: usize,
        clauses: Jagged<Lit>,
        rule: Walk,
        seed: u64,
        start: impl Fn(Var) -> Option<bool>,
    ) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let values: Vec<bool> = Var::below(variables).map(|var| start(var).unwrap_or_else(|| rng.random())).collect();
        let mut walker = Self {
            occurrences: clauses.transposed(variables),
            satisfaction: vec![Satisfaction::default(); clauses.len()],
            breaks: vec![0; variables],
            unsatisfied: Vec::new(),
            places: vec![0; clauses.len()],
            best: values.clone(),
            fewest: 0,
            since_best: Vec::new(),
            rule,
            uniform: is_uniform(&clauses),
            weights: weights(clauses.items().len() as f32 / clauses.len().max(1) as f32, is_uniform(&clauses)),
            rng,
            flips: 0,
            ticks: clauses.items().len() as u64,
            values,
            clauses,
        };
        for (number, clause) in walker.clauses.iter().enumerate() {
            let state = &mut walker.satisfaction[number];
            for lit in clause.iter().filter(|lit| lit.is_true_in(&walker.values)) {
                state.true_literals += 1;
                state.variables ^= lit.var().index() as u32;
            }
            if state.true_literals == 0 {
                walker.places[number] = walker.unsatisfied.len() as u32;
                walker.unsatisfied.push(number as u32);
            } else if state.true_literals == 1 {
                walker.breaks[state.variables as usize] += 1;
            }
        }
        walker.fewest = walker.unsatisfied.len();
        walker
    }

    /// The assignment that has left the fewest clauses false: a solution once `run` has returned true.
    pub(crate) fn best(&self) -> &[bool] {
        &self.best
    }

    /// Flips until every clause holds, `ticks` more have passed, or there have been `max_flips` in all.
    pub(crate) fn run(&mut self, ticks: u64, max_flips: u64) -> bool {
        let end = self.ticks.saturating_add(ticks);
        while !self.unsatisfied.is_empty() && self.ticks < end && self.flips < max_flips {
            let random: u64 = self.rng.random();
            let clause = self.unsatisfied[(((random >> 32) * self.unsatisfied.len() as u64) >> 32) as usize];
            let chance = (random as u32 >> 8) as f32 / (1 << 24) as f32;
            let walksat = match self.rule {
                Walk::Auto => !self.uniform && (self.flips / FIRST_TURN + 1).ilog2().is_multiple_of(2),
                rule => rule == Walk::Walksat,
            };
            let lit = if walksat {
                self.pick_walksat(clause as usize, chance)
            } else {
                self.pick_probsat(clause as usize, chance)
            };
            self.flip(lit);
            self.track_best(lit.var());
        }
        self.unsatisfied.is_empty()
    }

    #[inline(always)]
    fn pick_probsat(&self, clause: usize, chance: f32) -> Lit {
        let lits = &self.clauses[clause];
        let weight = |lit: &Lit| self.weights[(self.breaks[lit.var().index()] as usize).min(MAX_BREAKS)];
        let (mut left, mut passed) = (chance * lits.iter().map(weight).sum::<f32>(), 0);
        for lit in &lits[..lits.len() - 1] {
            left -= weight(lit);
            passed += usize::from(left >= 0.0);
        }
        lits[passed]
    }

    #[inline(always)]
    fn pick_walksat(&mut self, clause: usize, chance: f32) -> Lit {
        let lits = &self.clauses[clause];
        let breaks = |lit: &&Lit| self.breaks[lit.var().index()];
        let fewest = lits.iter().map(|lit| breaks(&lit)).min().unwrap_or(0);
        let any = fewest > 0 && f64::from(chance) < NOISE[usize::from(!self.uniform)];
        let mut candidates = lits.iter().filter(|lit| any || breaks(lit) == fewest);
        let chosen = self.rng.random_range(0..candidates.clone().count() as u32);
        *candidates.nth(chosen as usize).unwrap_or(&lits[0])
    }

    /// Makes a false literal true.
    #[inline(always)]
    fn flip(&mut self, lit: Lit) {
        let var = lit.var().index();
        let (gained, lost) = (&self.occurrences[lit.index()], &self.occurrences[(!lit).index()]);
        self.values[var] = lit.value();
        self.flips += 1;
        self.ticks += 2 + (gained.len() + lost.len()) as u64 / 5;
        let mut own_breaks = 0;
        for &clause in gained {
            let state = &mut self.satisfaction[clause as usize];
            let before = *state;
            *state = Satisfaction { true_literals: before.true_literals + 1, variables: before.variables ^ var as u32 };
            // Whether the count was 1 is too random for a jump.
            let alone = u32::from(before.true_literals == 1);
            self.breaks[(before.variables * alone) as usize] -= alone;
            if before.true_literals == 0 {
                own_breaks += 1;
                let place = self.places[clause as usize];
                self.places[self.unsatisfied[self.unsatisfied.len() - 1] as usize] = place;
                self.unsatisfied.swap_remove(place as usize);
            }
        }
        for &clause in lost {
            let state = &mut self.satisfaction[clause as usize];
            *state = Satisfaction { true_literals: state.true_literals - 1, variables: state.variables ^ var as u32 };
            let alone = u32::from(state.true_literals == 1);
            self.breaks[(state.variables * alone) as usize] += alone;
            if state.true_literals == 0 {
                self.places[clause as usize] = self.unsatisfied.len() as u32;
                self.unsatisfied.push(clause);
            }
        }
        self.breaks[var] = own_breaks;
    }

    #[inline(always)]
    fn track_best(&mut self, flipped: Var) {
        if self.since_best.len() <= self.values.len() {
            self.since_best.push(flipped);
        }
        if self.unsatisfied.len() < self.fewest {
            self.fewest = self.unsatisfied.len();
            if self.since_best.len() > self.values.len() {
                self.best.copy_from_slice(&self.values);
            } else {
                self.since_best.iter().for_each(|var| self.best[var.index()] ^= true);
            }
            self.since_best.clear();
        }
    }
}

/// Whether nearly all clauses have one length, of three or more, as in a random formula.
pub(crate) fn is_uniform(clauses: &Jagged<Lit>) -> bool {
    let longest = clauses.iter().map(<[Lit]>::len).max().unwrap_or(0);
    longest > 2 && clauses.iter().filter(|clause| clause.len() < longest).count() * 20 <= clauses.len()
}

/// The distributions that Balint and Schöning found best for random formulas of each clause length.
fn weights(length: f32, uniform: bool) -> [f32; MAX_BREAKS + 1] {
    let base: f32 = match length.round() as u32 {
        ..=3 if uniform => return std::array::from_fn(|breaks| (0.9 + breaks as f32).powf(-2.06)),
        ..=4 => 2.85,
        5 => 3.7,
        6 => 5.1,
        _ => 5.4,
    };
    std::array::from_fn(|breaks| base.powi(-(breaks as i32)).max(1e-30))
}
