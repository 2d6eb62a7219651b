//! A minimal set of switches that cannot all be on, by clause learning.
//!
//! The *open* switches and the *needed* ones together never have a solution. One open switch after another is left out. If
//! there is still none, only those that the refutation has used stay open. Otherwise it is needed, and the model may show
//! further ones to be: see Belov and Marques-Silva, "Accelerating MUS Extraction with Recursive Model Rotation".

use std::rc::Rc;

use super::Job;
use crate::cnf::{Directives, Jagged, Lit, Naming, Switched};
use crate::engine::cdcl::{Cdcl, Verdict};
use crate::error::Result;

/// The solver is made anew, without the clauses that have been dropped, once those of so many switches have gone, and
/// they are most.
const MIN_DROPPED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Needed,
    Dropped,
}

/// A solver for the clauses that had not been dropped when it was made, under names of its own.
struct Round {
    cdcl: Cdcl,
    naming: Naming,
    clauses: Jagged<Lit>,
    /// For each clause its switch, and for each literal its clauses.
    owners: Vec<Option<usize>>,
    occurrences: Jagged<u32>,
}

impl Round {
    fn new(formula: &Switched<'_>, states: &[State], job: Job<'_>) -> Result<Self> {
        let (mut naming, mut clauses, mut owners) = (Naming::default(), Jagged::default(), Vec::new());
        for clause in formula.clauses.iter() {
            let owner = formula.owner(clause);
            if owner.is_none_or(|owner| states[owner] != State::Dropped) {
                clauses.push(clause.iter().map(|&lit| naming.inner(lit)));
                owners.push(owner);
            }
        }
        let variables = naming.len();
        job.budget.ask_for(2 * Cdcl::bytes(variables, &clauses))?;
        let mut cdcl = Cdcl::new(variables, &clauses, &Directives::default(), job.settings.cdcl_config());
        for switch in (0..states.len()).filter(|&switch| states[switch] == State::Needed) {
            cdcl.add_clause(&[naming.inner(formula.switch(switch))]);
        }
        Ok(Self { cdcl, naming, occurrences: clauses.transposed(variables), clauses, owners })
    }

    /// The values fail only the clauses of this needed switch. Wherever flipping one makes them fail only those of an open
    /// switch, that is needed too. Returns those.
    fn rotate(&self, formula: &Switched<'_>, first: usize, mut values: Vec<bool>, states: &mut [State]) -> Vec<usize> {
        enum Step {
            /// Makes this literal true, where these clauses have failed, and goes on from there.
            Try(Lit, Rc<[u32]>),
            Undo(Lit),
        }
        let is_switch = |lit: Lit| formula.owner(&[self.naming.outer(lit)]).is_some();
        let fails = |clause: u32, values: &[bool]| {
            self.clauses[clause as usize].iter().all(|&lit| values[lit.var().index()] != lit.value() || is_switch(lit))
        };
        let tries = |failed: Rc<[u32]>| {
            let lits = failed.first().map_or(&[][..], |&clause| &self.clauses[clause as usize]);
            lits.iter().filter(|&&lit| !is_switch(lit)).map(move |&lit| Step::Try(lit, Rc::clone(&failed)))
        };
        let own = (0..self.clauses.len() as u32).filter(|&clause| self.owners[clause as usize] == Some(first));
        let mut steps: Vec<Step> = tries(own.filter(|&clause| fails(clause, &values)).collect()).collect();
        let mut found = Vec::new();
        while let Some(step) = steps.pop() {
            let (lit, before) = match step {
                Step::Try(lit, before) => (lit, before),
                Step::Undo(lit) => {
                    values[lit.var().index()] = !lit.value();
                    continue;
                }
            };
            values[lit.var().index()] = lit.value();
            steps.push(Step::Undo(lit));
            let owner = |clause: u32| self.owners[clause as usize];
            let failed = before.iter().chain(&self.occurrences[(!lit).index()]).copied().filter(|&clause| {
                owner(clause).is_none_or(|owner| states[owner] != State::Dropped) && fails(clause, &values)
            });
            let failed: Rc<[u32]> = failed.collect();
            let Some(other) = failed.first().and_then(|&clause| owner(clause)) else { continue };
            if states[other] == State::Open && failed.iter().all(|&clause| owner(clause) == Some(other)) {
                states[other] = State::Needed;
                found.push(other);
                steps.extend(tries(failed));
            }
        }
        found
    }
}

impl Job<'_> {
    /// In rising order; `None` if all can be on.
    pub(super) fn minimal_switches(self, formula: &Switched<'_>) -> Result<Option<Vec<usize>>> {
        let mut states = vec![State::Open; formula.switches()];
        let mut open: Vec<usize> = (0..states.len()).collect();
        let mut round = Round::new(formula, &states, self)?;
        let (mut tested, mut needed, mut in_round) = (None, 0, open.len());
        loop {
            let assumptions: Vec<Lit> = open.iter().map(|&switch| round.naming.inner(formula.switch(switch))).collect();
            match (round.cdcl.solve_under(&assumptions, self.budget)?, tested) {
                (Verdict::Model(_), None) => return Ok(None),
                (Verdict::Model(model), Some(switch)) => {
                    states[switch] = State::Needed;
                    for switch in round.rotate(formula, switch, model, &mut states).into_iter().chain([switch]) {
                        round.cdcl.add_clause(&[round.naming.inner(formula.switch(switch))]);
                        needed += 1;
                    }
                }
                (Verdict::Refuted(mut failed), _) => {
                    failed.sort_unstable();
                    let unused = open.iter().zip(&assumptions).filter(|(_, lit)| failed.binary_search(lit).is_err());
                    for switch in unused.map(|(&switch, _)| switch).chain(tested) {
                        states[switch] = State::Dropped;
                        round.cdcl.add_clause(&[!round.naming.inner(formula.switch(switch))]);
                    }
                }
            }
            open.retain(|&switch| states[switch] == State::Open);
            let left = open.len() + needed;
            self.budget.monitor.set_done(needed as f64 / left.max(1) as f64);
            tested = open.pop();
            if tested.is_none() {
                return Ok(Some((0..states.len()).filter(|&switch| states[switch] == State::Needed).collect()));
            }
            if in_round - left > left.max(MIN_DROPPED) {
                (round, in_round) = (Round::new(formula, &states, self)?, left);
            }
        }
    }
}
