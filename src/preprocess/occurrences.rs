//! Clauses with full occurrence lists, the form in which they are subsumed and resolved.
//!
//! A list may still name clauses that have been deleted, but never one that has lost the literal.

use crate::cnf::{Jagged, Lit, Proof, Var};
use crate::search::Budget;

/// Steps between two looks at the budget: about a millisecond.
const STEPS_PER_CHECK: u64 = 1 << 18;
/// A clause's place has 32 bits.
const MAX_LITERALS: usize = 1 << 31;

#[derive(Clone, Copy)]
pub(super) struct Clause {
    start: u32,
    /// 0 once it is deleted.
    pub(super) length: u32,
    /// A bit for each variable, modulo 64. A subset's bits are a subset.
    pub(super) signature: u64,
}

pub(crate) struct Occurrences<'a> {
    lits: Vec<Lit>,
    pub(super) clauses: Vec<Clause>,
    pub(super) lists: Vec<Vec<u32>>,
    /// For each literal, whether it is among `units`.
    holds: Vec<bool>,
    units: Vec<Lit>,
    /// The clauses reflect `units[..applied]`.
    applied: usize,
    /// For each literal. All false between operations.
    pub(super) marks: Vec<bool>,
    /// Clauses that are new or shorter, and so may subsume others.
    pub(super) unchecked: Vec<u32>,
    /// For each variable, whether it may be eliminated, and whether it has lost a clause since it was tried.
    pub(super) removable: Vec<bool>,
    pub(super) touched: Vec<bool>,
    /// For each variable, whether its values count. Such a one may go only if others that count define it.
    pub(crate) counted: Vec<bool>,
    pub(super) proof: &'a mut Proof,
    pub(crate) refuted: bool,
    pub(crate) steps: u64,
    max_steps: u64,
    next_check: u64,
    budget: &'a Budget,
}

fn signature(lits: &[Lit]) -> u64 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 64))
}

impl<'a> Occurrences<'a> {
    /// About the memory that the lists of these clauses take.
    pub(crate) fn bytes(clauses: &Jagged<Lit>, variables: usize) -> usize {
        let for_clauses = clauses.len() * (size_of::<Clause>() + size_of::<u32>());
        for_clauses
            + clauses.items().len() * (size_of::<Lit>() + size_of::<u32>())
            + 2 * variables * size_of::<Vec<u32>>()
    }

    pub(crate) fn new(
        clauses: &Jagged<Lit>,
        removable: Vec<bool>,
        proof: &'a mut Proof,
        max_steps: u64,
        budget: &'a Budget,
    ) -> Self {
        let literals = 2 * removable.len();
        let mut sizes = vec![0; literals];
        clauses.items().iter().for_each(|lit| sizes[lit.index()] += 1);
        let mut formula = Self {
            lits: Vec::with_capacity(clauses.items().len()),
            clauses: Vec::with_capacity(clauses.len()),
            lists: sizes.into_iter().map(Vec::with_capacity).collect(),
            holds: vec![false; literals],
            units: Vec::new(),
            applied: 0,
            marks: vec![false; literals],
            unchecked: Vec::new(),
            counted: vec![false; removable.len()],
            touched: vec![true; removable.len()],
            removable,
            proof,
            refuted: false,
            steps: 4 * clauses.items().len() as u64,
            max_steps,
            next_check: 0,
            budget,
        };
        for clause in clauses.iter() {
            formula.add(clause);
        }
        formula
    }

    #[inline(always)]
    pub(super) fn lits(&self, clause: u32) -> &[Lit] {
        let Clause { start, length, .. } = self.clauses[clause as usize];
        &self.lits[start as usize..][..length as usize]
    }

    #[inline(always)]
    pub(super) fn set_marks(&mut self, clause: u32, mark: bool) {
        let Clause { start, length, .. } = self.clauses[clause as usize];
        self.lits[start as usize..][..length as usize].iter().for_each(|lit| self.marks[lit.index()] = mark);
    }

    /// Whether there is reason and time to go on.
    pub(super) fn may_go_on(&mut self) -> bool {
        if self.steps >= self.next_check {
            self.next_check = self.steps + STEPS_PER_CHECK;
            if self.budget.check().is_err() || self.lits.len() > MAX_LITERALS {
                self.max_steps = 0;
            }
        }
        !self.refuted && self.steps < self.max_steps
    }

    /// Adds a clause that the proof has already.
    pub(super) fn add(&mut self, lits: &[Lit]) {
        match *lits {
            [] => self.refuted = true,
            [unit] => self.add_unit(unit),
            _ => {
                let number = self.clauses.len() as u32;
                debug_assert!(crate::cnf::has_distinct_variables(lits), "a clause names a variable twice");
                self.clauses.push(Clause {
                    start: self.lits.len() as u32,
                    length: lits.len() as u32,
                    signature: signature(lits),
                });
                self.lits.extend_from_slice(lits);
                lits.iter().for_each(|lit| self.lists[lit.index()].push(number));
                self.unchecked.push(number);
            }
        }
    }

    fn add_unit(&mut self, unit: Lit) {
        if self.holds[(!unit).index()] {
            self.refuted = true;
        } else if !std::mem::replace(&mut self.holds[unit.index()], true) {
            self.units.push(unit);
            self.removable[unit.var().index()] = false;
        }
    }

    /// Does nothing to a clause that is deleted already.
    pub(super) fn delete(&mut self, clause: u32) {
        let Clause { start, length, .. } = self.clauses[clause as usize];
        let lits = &self.lits[start as usize..][..length as usize];
        if length > 0 {
            lits.iter().for_each(|lit| self.touched[lit.var().index()] = true);
            self.proof.delete(lits);
            self.clauses[clause as usize].length = 0;
        }
    }

    /// Replaces the clause by one without `lit`.
    pub(super) fn strengthen(&mut self, clause: u32, lit: Lit) {
        let shorter: Vec<Lit> = self.lits(clause).iter().copied().filter(|&other| other != lit).collect();
        self.steps += shorter.len() as u64;
        self.proof.add(&shorter);
        self.delete(clause);
        self.add(&shorter);
    }

    /// Applies the units found so far, and those that follow.
    pub(crate) fn propagate(&mut self) {
        while !self.refuted
            && let Some(&unit) = self.units.get(self.applied)
        {
            self.applied += 1;
            std::mem::take(&mut self.lists[unit.index()]).into_iter().for_each(|clause| self.delete(clause));
            for clause in std::mem::take(&mut self.lists[(!unit).index()]) {
                if !self.lits(clause).is_empty() {
                    self.strengthen(clause, !unit);
                }
            }
        }
    }

    /// Drops deleted clauses from the variable's lists.
    pub(super) fn tidy(&mut self, var: Var) {
        for list in &mut self.lists[var.lit(true).index()..][..2] {
            self.steps += list.len() as u64;
            list.retain(|&clause| self.clauses[clause as usize].length > 0);
        }
    }

    /// Whether the lists name each clause that is left once for each of its literals.
    fn lists_are_whole(&self) -> bool {
        let listed = self.lists.iter().flatten().filter(|&&clause| !self.lits(clause).is_empty()).count();
        listed == self.clauses.iter().map(|clause| clause.length as usize).sum::<usize>()
    }

    /// The clauses that are left, and the units.
    pub(crate) fn finish(self) -> (Jagged<Lit>, Vec<Lit>) {
        debug_assert!(!self.marks.contains(&true), "a mark was left set");
        debug_assert!(self.refuted || self.lists_are_whole(), "a clause is missing from a list");
        let clauses = (0..self.clauses.len() as u32).map(|clause| self.lits(clause)).filter(|lits| !lits.is_empty());
        (clauses.collect(), self.units)
    }
}
