//! Recovers a circuit from clauses, whatever their order and the numbers of their variables.
//!
//! A variable is *known* once it has a wire, and a clause is *ready* once it has just one variable that is not. The ready
//! clauses make a gate of a variable if they leave it no choice. They also make a gate of a hidden variable if they are
//! all the clauses of one of its literals: that literal may as well be false wherever they allow it. When neither
//! happens, some variable is taken as an input. The output is the conjunction of the clauses that no gate stands for.

use std::collections::VecDeque;

use super::definition::leaves_no_choice;
use crate::cnf::{Circuit, Jagged, Lit, Reduced, Var};
use crate::error::StopReason;
use crate::search::Budget;

/// Looking for definitions may take this many steps for each literal. Past that, variables become inputs.
const STEPS_PER_LITERAL: usize = 200;
/// The variables that become known between two looks at the budget.
const VARIABLES_PER_CHECK: usize = 256;
/// About what the lists here and the circuit take for each literal.
const BYTES_PER_LITERAL: usize = 40;
/// Telling which clauses a gate stands for compares them in pairs, if there are no more than this many.
const MAX_PAIRS: usize = 1 << 14;

/// Which variables may turn out to be gates.
#[derive(Clone)]
pub(crate) enum Candidates {
    /// The circuit has the formula's solutions.
    Hidden,
    /// Shown variables too, but for these. The circuit ignores their columns, so each doubles its solutions.
    AllBut(Vec<Var>),
}

pub(crate) struct Recovered {
    /// Its columns are the formula's shown variables.
    pub(crate) circuit: Circuit,
    /// How many variables have become gates, and those of them that are shown.
    pub(crate) gates: usize,
    pub(crate) shown_gates: Vec<Var>,
    /// The hidden variables that have become inputs, in the circuit's order.
    pub(crate) hidden_inputs: Vec<Var>,
}

struct Recovery<'a> {
    clauses: &'a Jagged<Lit>,
    occurrences: Jagged<u32>,
    shown: usize,
    wires: Vec<Option<Lit>>,
    /// For each clause, its variables that are not known, and whether a gate stands for it.
    unknown: Vec<u32>,
    is_spent: Vec<bool>,
    /// For each literal, its clauses that are not ready.
    unready: Vec<u32>,
    /// The variables that have a newly ready clause, each once.
    changed: VecDeque<Var>,
    is_changed: Vec<bool>,
    /// Hidden literals whose clauses are all ready.
    closed: VecDeque<Lit>,
    /// For each literal, the binary clause in which `conjunction` has met it. All `None` between calls.
    partners: Vec<Option<u32>>,
    steps_left: usize,
    found: Recovered,
}

impl Recovered {
    pub(crate) fn bytes(formula: &Reduced) -> usize {
        BYTES_PER_LITERAL * formula.size()
    }

    pub(crate) fn new(formula: &Reduced, candidates: Candidates, budget: &Budget) -> Result<Self, StopReason> {
        budget.ask_for(Self::bytes(formula))?;
        let (clauses, variables) = formula.lowered();
        let mut recovery = Recovery::new(&clauses, variables, formula.shown);
        let kept = match candidates {
            Candidates::Hidden => Var::below(formula.shown).collect(),
            Candidates::AllBut(kept) => kept,
        };
        kept.into_iter().for_each(|var| recovery.know(var, var.lit(true)));
        let mut inputs = None;
        for step in 1.. {
            if !recovery.find_gate() {
                let inputs = inputs.get_or_insert_with(|| recovery.likely_inputs().into_iter());
                let Some(var) = inputs.find(|var| recovery.wires[var.index()].is_none()) else { break };
                recovery.take_as_input(var);
            }
            if step % VARIABLES_PER_CHECK == 0 {
                budget.check()?;
            }
        }
        let mut conditions = Vec::new();
        for clause in (0..clauses.len()).filter(|&clause| !recovery.is_spent[clause]) {
            let wires: Vec<Lit> = clauses[clause].iter().map(|&lit| recovery.wire(lit)).collect();
            conditions.push(recovery.found.circuit.or(wires));
            if conditions.len() % (VARIABLES_PER_CHECK * VARIABLES_PER_CHECK) == 0 {
                budget.check()?;
            }
        }
        recovery.found.circuit.output = recovery.found.circuit.and(conditions);
        Ok(recovery.found)
    }

    /// Whether the formula is for the most part a circuit, of whose variables these many could have become gates.
    pub(crate) fn is_circuit(&self, candidates: usize) -> bool {
        self.gates > 0 && 2 * self.gates >= candidates
    }
}

impl<'a> Recovery<'a> {
    fn new(clauses: &'a Jagged<Lit>, variables: usize, shown: usize) -> Self {
        let occurrences = clauses.transposed(variables);
        let hidden = Lit::below(variables).skip(2 * shown);
        Self {
            clauses,
            shown,
            wires: vec![None; variables],
            unknown: clauses.iter().map(|clause| clause.len() as u32).collect(),
            is_spent: vec![false; clauses.len()],
            unready: occurrences.iter().map(|list| list.len() as u32).collect(),
            changed: VecDeque::new(),
            is_changed: vec![false; variables],
            closed: hidden.filter(|lit| occurrences[lit.index()].is_empty()).collect(),
            partners: vec![None; 2 * variables],
            steps_left: STEPS_PER_LITERAL * clauses.items().len(),
            found: Recovered {
                circuit: Circuit::new(shown),
                gates: 0,
                shown_gates: Vec::new(),
                hidden_inputs: Vec::new(),
            },
            occurrences,
        }
    }

    fn wire(&self, lit: Lit) -> Lit {
        self.wires[lit.var().index()].expect("the variable is known").negated_if(!lit.value())
    }

    fn know(&mut self, var: Var, wire: Lit) {
        debug_assert!(self.wires[var.index()].is_none());
        self.wires[var.index()] = Some(wire);
        for &clause in [true, false].iter().flat_map(|&value| &self.occurrences[var.lit(value).index()]) {
            self.unknown[clause as usize] -= 1;
            if self.unknown[clause as usize] != 1 {
                continue;
            }
            for &last in self.clauses[clause as usize].iter().filter(|lit| self.wires[lit.var().index()].is_none()) {
                self.unready[last.index()] -= 1;
                if self.unready[last.index()] == 0 && last.var().index() >= self.shown {
                    self.closed.push_back(last);
                }
                if !std::mem::replace(&mut self.is_changed[last.var().index()], true) {
                    self.changed.push_back(last.var());
                }
            }
        }
    }

    fn take_as_input(&mut self, var: Var) {
        let is_hidden = var.index() >= self.shown;
        self.found.hidden_inputs.extend(is_hidden.then_some(var));
        let wire = if is_hidden { self.found.circuit.hidden() } else { var.lit(true) };
        self.know(var, wire);
    }

    /// The unknown variables: the shown ones first, so that no hidden input defines one, and the outputs of "and" last.
    fn likely_inputs(&mut self) -> Vec<Var> {
        let mut groups: [Vec<Var>; 4] = Default::default();
        for var in Var::below(self.wires.len()) {
            if self.wires[var.index()].is_none() {
                let clauses = [true, false].map(|value| self.occurrences[var.lit(value).index()].to_vec());
                let is_output = self.conjunction(var, &clauses).is_some();
                groups[2 * usize::from(var.index() >= self.shown) + usize::from(is_output)].push(var);
            }
        }
        groups.concat()
    }

    /// Looks at one variable or literal that may have become a gate. False if there is none.
    fn find_gate(&mut self) -> bool {
        if let Some(var) = self.changed.pop_front() {
            self.is_changed[var.index()] = false;
            let has_ready = |lit: Lit| (self.unready[lit.index()] as usize) < self.occurrences[lit.index()].len();
            let may_be_gate = has_ready(var.lit(true)) && has_ready(var.lit(false));
            if may_be_gate && self.wires[var.index()].is_none() && self.steps_left > 0 {
                self.define_in_full(var);
            }
        } else if let Some(lit) = self.closed.pop_front() {
            if self.wires[lit.var().index()].is_none() {
                let (forcing, against) = (self.ready(lit), self.ready(!lit));
                self.define(lit, &forcing, &against);
            }
        } else {
            return false;
        }
        true
    }

    fn ready(&mut self, lit: Lit) -> Vec<u32> {
        let clauses = &self.occurrences[lit.index()];
        self.steps_left = self.steps_left.saturating_sub(clauses.len());
        clauses.iter().copied().filter(|&clause| self.unknown[clause as usize] == 1).collect()
    }

    fn define_in_full(&mut self, var: Var) {
        let ready = [true, false].map(|value| self.ready(var.lit(value)));
        if let Some((lit, long, binary)) = self.conjunction(var, &ready) {
            binary.into_iter().for_each(|clause| self.is_spent[clause as usize] = true);
            return self.define(lit, &[long], &[]);
        }
        let mut steps = 0;
        if leaves_no_choice(var, ready.iter().flatten().map(|&clause| &self.clauses[clause as usize]), &mut steps) {
            let side = usize::from(ready[1].len() < ready[0].len());
            self.define(var.lit(side == 0), &ready[side], &ready[1 - side]);
        }
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    /// Among these clauses of the variable's positive and negative literal, those that make one of the two a conjunction:
    /// that literal, its long clause and the binary ones.
    fn conjunction(&mut self, var: Var, clauses: &[Vec<u32>; 2]) -> Option<(Lit, u32, Vec<u32>)> {
        let all = self.clauses;
        let others = |clause: u32| all[clause as usize].iter().filter(move |other| other.var() != var);
        (0..2).find_map(|side| {
            let binary = clauses[1 - side].iter().filter(|&&clause| all[clause as usize].len() == 2);
            let met = binary.flat_map(|&clause| others(clause).map(move |other| (other.index(), clause)));
            met.clone().for_each(|(other, clause)| self.partners[other] = Some(clause));
            let found = clauses[side].iter().find_map(|&long| {
                let binary = others(long).map(|&other| self.partners[(!other).index()]).collect::<Option<_>>()?;
                Some((var.lit(side == 0), long, binary))
            });
            met.for_each(|(other, _)| self.partners[other] = None);
            found
        })
    }

    /// Makes the literal true just where one of its `forcing` clauses needs it. The gate stands for those, and for each
    /// clause `against` it that holds wherever they need it.
    fn define(&mut self, lit: Lit, forcing: &[u32], against: &[u32]) {
        let all = self.clauses;
        let others = |clause: u32| all[clause as usize].iter().filter(|other| other.var() != lit.var());
        let mut needs = Vec::new();
        for &clause in forcing {
            let wires = others(clause).map(|&other| !self.wire(other)).collect();
            needs.push(self.found.circuit.and(wires));
            self.is_spent[clause as usize] = true;
        }
        if forcing.len() * against.len() <= MAX_PAIRS {
            let clash = |a: u32, b: u32| others(a).any(|&other| all[b as usize].contains(&!other));
            for &clause in against {
                self.is_spent[clause as usize] = forcing.iter().all(|&other| clash(clause, other));
            }
        }
        let wire = self.found.circuit.or(needs);
        self.found.gates += 1;
        self.found.shown_gates.extend(Some(lit.var()).filter(|var| var.index() < self.shown));
        self.know(lit.var(), wire.negated_if(!lit.value()));
    }
}
