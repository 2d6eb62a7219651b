//! Simplification between stretches of search. It starts only once a formula has proved hard, and
//! its effort stays a fraction of the search's.
//!
//! A full round merges like gates, takes the clauses out of the propagator, substitutes equivalent literals, subsumes
//! and eliminates on occurrence lists, and loads what is left.

use super::{Cdcl, Status};
use crate::cnf::{Jagged, Lit, Var, normalize};
use crate::engine::learning::Reason;
use crate::preprocess::{Bounds, Occurrences, congruences, equivalences};
use crate::search::Budget;

/// Conflicts before the first round. The gaps grow with the root of the number of rounds.
const INTERVAL: u64 = 2000;
/// Probing and vivification get these fractions of the ticks searched since the last round.
const PROBE_DIVISOR: u64 = 20;
const VIVIFY_DIVISOR: u64 = 5;
/// No variable goes if that makes a longer clause.
const MAX_RESOLVENT: usize = 40;
/// Steps that a full round may take for each literal of the formula.
const STEPS_PER_LITERAL: u64 = 100;
/// A full round, or local search, takes about this many times the memory that the clauses have.
const COPIES: usize = 2;

#[derive(Default)]
pub(super) struct Schedule {
    rounds: u64,
    full_rounds: u32,
    /// The conflicts and ticks at the end of the last round.
    last_conflicts: u64,
    last_ticks: u64,
    /// The next full round waits for this many ticks.
    next_full: u64,
    pub(super) next_probe: usize,
}

impl Cdcl {
    pub(super) fn simplification_is_due(&self) -> bool {
        let interval = if self.config.eager { 1 } else { INTERVAL };
        self.conflicts - self.schedule.last_conflicts >= interval * (self.schedule.rounds + 1).isqrt()
    }

    /// One round, from level 0.
    pub(super) fn simplify(&mut self, budget: &Budget) {
        let searched = self.ticks() - self.schedule.last_ticks;
        self.probe(searched / PROBE_DIVISOR);
        if self.propagate_root() {
            self.vivify(searched / VIVIFY_DIVISOR);
        }
        let is_due = self.propagate_root() && self.ticks() >= self.schedule.next_full;
        if is_due && budget.check().is_ok() && self.has_room_for_copies(budget) {
            let steps = self.rebuild(budget);
            self.schedule.full_rounds += 1;
            self.schedule.next_full =
                if self.config.eager { 0 } else { self.ticks() + (self.ticks() / 2).max(2 * steps) };
        }
        self.schedule.rounds += 1;
        (self.schedule.last_conflicts, self.schedule.last_ticks) = (self.conflicts, self.ticks());
    }

    pub(super) fn may_remove(&self, var: Var) -> bool {
        self.status[var.index()] == Status::Active && self.propagator.is_free(var) && !self.filter.protects(var)
    }

    /// Whether the clauses fit into memory again, with full occurrence lists.
    pub(super) fn has_room_for_copies(&self, budget: &Budget) -> bool {
        budget.has_room_for(COPIES * self.propagator.clause_bytes())
    }

    /// For each literal, the one that replaces it. The variables replaced are marked as removed.
    /// `None` if the equivalences refute the clauses.
    fn find_equivalences(&mut self) -> Option<Vec<Lit>> {
        let propagator = &self.propagator;
        let implied_by = |lit: Lit| if propagator.is_free(lit.var()) { propagator.implied_by(lit) } else { &[] };
        let found = match equivalences(self.status.len(), implied_by, |var| self.may_remove(var)) {
            Ok(found) => found,
            Err(contradictory) => {
                self.propagator.proof.add(&[contradictory]);
                self.refuted = true;
                return None;
            }
        };
        let mut substitute: Vec<Lit> = Lit::below(self.status.len()).collect();
        for equivalence in found {
            equivalence.apply(&mut substitute, &mut self.removed);
            self.status[equivalence.replaced.var().index()] = Status::Removed;
            for clause in equivalence.clauses() {
                self.propagator.proof.add(&clause);
            }
        }
        Some(substitute)
    }

    /// Adds that the outputs of like gates are equivalent. False if the clauses then have no solution.
    fn merge_gates(&mut self, budget: &Budget) -> bool {
        self.propagator.settle_root();
        let clauses = self.open_clauses();
        if let Ok(found) = congruences(&clauses, self.status.len(), &mut self.propagator.proof, budget) {
            self.congruences += found.len() as u64;
            for clause in found.iter() {
                self.add_at_root(clause, None);
            }
        }
        self.propagate_root()
    }

    /// The full round. Returns the steps that it took.
    fn rebuild(&mut self, budget: &Budget) -> u64 {
        if !self.merge_gates(budget) {
            return 0;
        }
        self.propagator.settle_root();
        let Some(substitute) = self.find_equivalences() else { return 0 };
        let (given, learnt, glues) = self.take_clauses(&substitute);
        let removable = Var::below(self.status.len()).map(|var| self.may_remove(var)).collect();
        let max_steps = STEPS_PER_LITERAL * given.items().len() as u64 + self.ticks() / 8 + (1 << 22);
        let mut formula = Occurrences::new(&given, removable, &mut self.propagator.proof, max_steps, budget);
        drop(given);
        // Later rounds accept a few more clauses for each variable that goes.
        let growth = [0, 0, 0, 2, 4].get(self.schedule.full_rounds as usize).copied().unwrap_or(8);
        let eliminated =
            formula.eliminate(Bounds { growth, length: MAX_RESOLVENT, counted_length: 0 }, &mut self.removed);
        let (steps, refuted) = (formula.steps, formula.refuted);
        let (given, units) = formula.finish();
        self.refuted |= refuted;
        eliminated.iter().for_each(|var| self.status[var.index()] = Status::Removed);
        let survives = |clause: &[Lit]| clause.iter().all(|lit| self.status[lit.var().index()] != Status::Removed);
        learnt.iter().filter(|clause| !survives(clause)).for_each(|clause| self.propagator.proof.delete(clause));
        let learnt = learnt.iter().zip(glues.iter().map(|&glue| Some(glue))).filter(|(clause, _)| survives(clause));
        self.propagator.load(given.iter().map(|clause| (clause, None)).chain(learnt));
        for unit in units {
            self.propagator.assign(unit, Reason::None);
        }
        steps
    }

    /// The given and the learnt clauses, rewritten by `substitute` and level 0, and the learnt ones' glues.
    fn take_clauses(&mut self, substitute: &[Lit]) -> (Jagged<Lit>, Jagged<Lit>, Vec<u32>) {
        let (mut given, mut learnt, mut glues) = (Jagged::default(), Jagged::default(), Vec::new());
        let mut proof = std::mem::take(&mut self.propagator.proof);
        let (propagator, mut mapped, mut lits) = (&self.propagator, Vec::new(), Vec::new());
        let mut take = |clause: &[Lit], glue: Option<u32>| {
            mapped.clear();
            mapped.extend(clause.iter().map(|lit| substitute[lit.index()]).filter(|&lit| !propagator.is_false(lit)));
            let open = normalize(&mapped, &mut lits) && !lits.iter().any(|&lit| propagator.is_true(lit));
            if open && mapped != clause {
                proof.add(&lits);
            }
            // Binary clauses stay in the proof: the steps still to come may rest on the equivalences.
            if clause.len() > 2 && (!open || mapped != clause) {
                proof.delete(clause);
            }
            match glue {
                _ if !open => {}
                Some(glue) if lits.len() > 2 => {
                    learnt.push(lits.iter().copied());
                    glues.push(glue);
                }
                _ => given.push(lits.iter().copied()),
            }
        };
        propagator.binary_clauses().for_each(|clause| take(&clause, None));
        propagator.arena.iter().for_each(|clause| take(propagator.arena.lits(clause), propagator.arena.glue(clause)));
        self.propagator.proof = proof;
        (given, learnt, glues)
    }
}
