//! Lists disjoint cubes with clause learning, chronological backtracking and no blocking clauses.
//!
//! A *path* of shown literals stands for what is left: below its end, and the other side of each of its open
//! steps. Below the end, clause learning finds a model or shows that there is none. The model is shrunk to the
//! literals that some clause needs, those extend the path, and the path is the next cube. Then the last open
//! step is flipped. On a circuit, the model is shrunk to the inputs that force the output instead. Nothing is kept
//! for a cube, so time and memory for each stay flat.

use super::learning::{Propagator, Subsearch};
use super::lifting::{Lifter, Lifting};
use crate::cnf::{Jagged, Lit, Reduced, Var};
use crate::cube::row;
use crate::error::StopReason;
use crate::preprocess::{Candidates, Recovered};
use crate::search::{Budget, EFFORT_PER_TICK, Explorer, Harvest, Method, Stats, Subtask};
use crate::sorting::Arrange;

pub(crate) struct Enumerate {
    clauses: Jagged<Lit>,
    occurrences: Jagged<u32>,
    shown: usize,
    /// Every variable, in the order of first decisions: those in many clauses first.
    order: Vec<Var>,
    lifting: Option<Lifting>,
}

impl Enumerate {
    /// The least memory that it and one thread take.
    pub(crate) fn bytes(formula: &Reduced) -> usize {
        2 * formula.size() * size_of::<u32>() + Propagator::bytes(formula.variables(), &formula.clauses)
    }

    pub(crate) fn new(formula: &Reduced) -> Self {
        let (clauses, variables) = formula.lowered();
        let (occurrences, mut order) = (clauses.transposed(variables), Var::below(variables).collect::<Vec<_>>());
        let weight = |var: &Var| occurrences[var.lit(true).index()].len() + occurrences[var.lit(false).index()].len();
        order.arrange_by_key(|var| (var.index() >= formula.shown, std::cmp::Reverse(weight(var))));
        Self { clauses, occurrences, shown: formula.shown, order, lifting: None }
    }

    /// One that leaves hidden gates undecided if the formula is a circuit, and there is room for that.
    pub(crate) fn fitting(formula: &Reduced, budget: &Budget) -> Result<Self, StopReason> {
        let hidden = formula.variables() - formula.shown;
        if formula.needs_witness() && budget.has_room_for(2 * Self::bytes(formula) + Recovered::bytes(formula)) {
            let recovered = Recovered::new(formula, Candidates::Hidden, budget)?;
            if recovered.is_circuit(hidden) {
                return Ok(Self::lifting(formula, &recovered));
            }
        }
        Ok(Self::new(formula))
    }

    /// One that leaves the formula's hidden gates undecided. No shown variable may have become a gate.
    pub(crate) fn lifting(formula: &Reduced, recovered: &Recovered) -> Self {
        debug_assert!(recovered.shown_gates.is_empty());
        Self { lifting: Some(Lifting::new(recovered.circuit.clone(), &recovered.hidden_inputs)), ..Self::new(formula) }
    }
}

impl Method for Enumerate {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        Box::new(Enumerator {
            method: self,
            search: Subsearch::new(self.order.len(), &self.clauses),
            lifter: self.lifting.as_ref().map(Lifting::lifter),
            path: Vec::new(),
            parts: 0,
            share: 0.0,
            open_share: 0.0,
            dropped: vec![false; self.order.len()],
            needed: Vec::new(),
            row: vec![row::DASHES; row::words(self.shown)],
            in_row: Vec::new(),
        })
    }

    fn describe(&self, stats: &mut Stats) {
        stats.add("engine", "cdcl");
        if self.lifting.is_some() {
            stats.add("hidden gates", "left undecided");
        }
    }
}

/// A literal of the path. Step `i` is on level `i + 1`, once it has been entered.
#[derive(Clone, Copy)]
struct Step {
    lit: Lit,
    /// The share of the other side, while that is open.
    other: Option<f64>,
}

struct Enumerator<'a> {
    method: &'a Enumerate,
    search: Subsearch,
    lifter: Option<Lifter<'a>>,
    path: Vec<Step>,
    /// What lies below the path's end, and the open steps.
    parts: usize,
    /// The share below the path's end, and that of all parts.
    share: f64,
    open_share: f64,
    /// For each variable, whether shrinking has made it a dash. All false between cubes.
    dropped: Vec<bool>,
    needed: Vec<Lit>,
    /// The shown part of `in_row`, which is a prefix of the trail.
    row: Vec<u64>,
    in_row: Vec<Lit>,
}

impl Enumerator<'_> {
    /// Enters the steps that have not been entered. False on a conflict.
    fn enter_path(&mut self) -> bool {
        while let Some(step) = self.path.get(self.search.propagator.level() as usize) {
            if !self.search.enter(Some(step.lit)) {
                return false;
            }
        }
        true
    }

    fn ticks(&self) -> u64 {
        self.search.propagator.ticks + self.lifter.as_ref().map_or(0, Lifter::ticks)
    }

    fn leave(&mut self, steps: usize) {
        self.search.leave(steps as u32);
        let kept = self.search.propagator.trail().len().min(self.in_row.len());
        for lit in self.in_row.drain(kept..).filter(|lit| lit.var().index() < self.method.shown) {
            row::set_bit(&mut self.row, (!lit).index());
        }
    }

    /// Finds the shown literals of the model, past the path, that no other literal can stand in for.
    fn shrink(&mut self) {
        let (propagator, Enumerate { clauses, occurrences, shown, .. }) = (&self.search.propagator, self.method);
        let (given, found) = propagator.trail().split_at(propagator.level_end(self.path.len() as u32));
        if let Some(lifter) = &mut self.lifter {
            let given: Vec<Lit> = given.iter().copied().filter(|lit| lit.var().index() < *shown).collect();
            lifter.lift(propagator, &given, &mut self.needed);
            return self.needed.reverse();
        }
        self.needed.clear();
        for &lit in found.iter().rev().filter(|lit| lit.var().index() < *shown) {
            self.dropped[lit.var().index()] = true;
            let holds = |other: &Lit| propagator.is_true(*other) && !self.dropped[other.var().index()];
            if !occurrences[lit.index()].iter().all(|&clause| clauses[clause as usize].iter().any(holds)) {
                self.dropped[lit.var().index()] = false;
                self.needed.push(lit);
            }
        }
        found.iter().for_each(|lit| self.dropped[lit.var().index()] = false);
    }

    /// Extends the path by the needed literals, and harvests it. They agree with a model, so none conflicts.
    fn harvest(&mut self, harvest: &mut Harvest<'_>) {
        self.shrink();
        self.leave(self.path.len());
        while let Some(lit) = self.needed.pop() {
            if self.search.propagator.is_free(lit.var()) {
                self.share /= 2.0;
                self.path.push(Step { lit, other: Some(self.share) });
                self.parts += 1;
                let entered = self.search.enter(Some(lit));
                debug_assert!(entered);
            }
        }
        for &lit in &self.search.propagator.trail()[self.in_row.len()..] {
            self.in_row.push(lit);
            if lit.var().index() < self.method.shown {
                lit.fix_in(&mut self.row);
            }
        }
        harvest.take(&self.row, row::dashes_below(&self.row, self.method.shown));
    }

    /// Gives up the part below the path's end, and flips the last open step.
    fn flip(&mut self) {
        self.parts -= 1;
        self.open_share -= self.share;
        while self.path.pop_if(|step| step.other.is_none()).is_some() {}
        self.leave(self.path.len().saturating_sub(1));
        if let Some(step) = self.path.last_mut() {
            (step.lit, self.share) = (!step.lit, step.other.take().unwrap_or(0.0));
        }
    }
}

impl Explorer for Enumerator<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        self.leave(0);
        self.path = subtask.lits.iter().map(|&lit| Step { lit, other: None }).collect();
        (self.parts, self.share, self.open_share) = (1, subtask.share, subtask.share);
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        let (before, mut left) = (self.search.conflicts + self.search.decisions, effort.div_ceil(EFFORT_PER_TICK));
        let end = self.ticks() + left;
        while self.parts > 0 && left > 0 {
            let start = self.ticks();
            match if self.enter_path() { self.search.complete(&self.method.order, left) } else { Some(false) } {
                None => break,
                Some(true) => self.harvest(harvest),
                Some(false) => {}
            }
            self.flip();
            left = left.saturating_sub(self.ticks() - start + 8 + self.row.len() as u64);
        }
        harvest.steps += self.search.conflicts + self.search.decisions - before;
        harvest.overrun += EFFORT_PER_TICK * self.ticks().saturating_sub(end);
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.parts
    }

    fn open_share(&self) -> f64 {
        if self.parts == 0 { 0.0 } else { self.open_share }
    }

    fn take_open(&mut self) -> Option<Subtask> {
        self.parts = self.parts.checked_sub(1)?;
        let first_open = self.path.iter().position(|step| step.other.is_some());
        let mut subtask = Subtask {
            lits: self.path[..first_open.unwrap_or(self.path.len())].iter().map(|step| step.lit).collect(),
            share: self.share,
        };
        if let Some(step) = first_open.map(|at| &mut self.path[at]) {
            subtask.lits.push(!step.lit);
            subtask.share = step.other.take().unwrap_or(0.0);
        }
        self.open_share -= subtask.share;
        Some(subtask)
    }
}
