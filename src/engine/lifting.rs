//! Finds the few inputs of a model that force a circuit's output, so that a cube leaves hidden gates undecided.
//!
//! A walk down from the output gives inputs that suffice. A second solver, which has the negated output, then often shows
//! that fewer do: each of its counter-examples calls for one more of them, until it finds none. See Fried, Nadel and
//! Shalmon, "AllSAT for Combinational Circuits".

use super::learning::{Propagator, Subsearch};
use crate::cnf::{Circuit, Gate, Jagged, Lit, Var, has_distinct_variables};

/// The second solver gets this many ticks for each cube, and this many more for each gate and operand.
const TICKS: (u64, u64) = (20_000, 20);
/// After a run of cubes that it could not shorten, it sits out this fraction of their number.
const REST_DIVISOR: u32 = 4;

/// What all threads share.
pub(super) struct Lifting {
    circuit: Circuit,
    /// The gates that the output depends on, and the inputs among them.
    cone: Vec<Var>,
    inputs: Vec<Var>,
    /// The hidden inputs, each with the formula's variable.
    hidden: Vec<(Var, Var)>,
    /// What says that the output is false: clauses and units; `None` if it never is.
    negation: Option<(Jagged<Lit>, Vec<Lit>)>,
}

impl Lifting {
    /// `hidden` has the formula's variable for each hidden input, in their order.
    pub(super) fn new(circuit: Circuit, hidden: &[Var]) -> Self {
        let cone = circuit.cone(&[circuit.output]);
        let inputs =
            cone.iter().copied().filter(|&var| matches!(circuit.gate(var), Gate::Column | Gate::Hidden)).collect();
        let hidden =
            Var::below(circuit.len()).filter(|&var| circuit.gate(var) == Gate::Hidden).zip(hidden.iter().copied());
        let all = circuit.clauses(!circuit.output).clauses;
        let units = all.iter().filter(|clause| clause.len() == 1).map(|clause| clause[0]).collect();
        let negation = (circuit.output != circuit.constant(true))
            .then(|| (all.iter().filter(|clause| clause.len() > 1 && has_distinct_variables(clause)).collect(), units));
        Self { cone, inputs, hidden: hidden.collect(), negation, circuit }
    }

    pub(super) fn lifter(&self) -> Lifter<'_> {
        let gates = self.circuit.len();
        Lifter {
            lifting: self,
            values: vec![false; gates],
            costs: vec![0.0; gates],
            is_needed: vec![false; gates],
            dual: self.negation.as_ref().map(|(clauses, _)| Subsearch::new(gates, clauses)),
            entered: Vec::new(),
            failures: 0,
            rest: 0,
            walked: 0,
        }
    }
}

pub(super) struct Lifter<'a> {
    lifting: &'a Lifting,
    /// For each gate: its value in the model, about how many further inputs force that, and whether the walk needs it.
    values: Vec<bool>,
    costs: Vec<f32>,
    is_needed: Vec<bool>,
    dual: Option<Subsearch>,
    /// The literals that the second solver has entered without a conflict, one to a level.
    entered: Vec<Lit>,
    /// The cubes in a row that it could not shorten, and those that it still sits out.
    failures: u32,
    rest: u32,
    walked: u64,
}

impl Lifter<'_> {
    pub(super) fn ticks(&self) -> u64 {
        self.walked + self.dual.as_ref().map_or(0, |dual| dual.propagator.ticks)
    }

    /// Finds shown literals of the propagator's model that force the output, together with the `given` ones. They come in
    /// the order in which to split on them.
    pub(super) fn lift(&mut self, model: &Propagator, given: &[Lit], needed: &mut Vec<Lit>) {
        self.simulate(model, given);
        let hidden = self.justify(needed);
        if needed.is_empty() {
            return;
        }
        if self.rest > 0 {
            self.rest -= 1;
            return;
        }
        let before = needed.len();
        if let Some(kept) = self.refine(&[given, &hidden].concat(), needed) {
            needed.truncate(kept);
        }
        self.failures = if needed.len() < before { 0 } else { self.failures.saturating_add(1) };
        self.rest = self.failures / REST_DIVISOR;
    }

    fn holds(&self, wire: Lit) -> bool {
        self.values[wire.var().index()] == wire.value()
    }

    fn simulate(&mut self, model: &Propagator, given: &[Lit]) {
        let Lifting { circuit, cone, hidden, .. } = self.lifting;
        for var in Var::below(circuit.columns()) {
            (self.values[var.index()], self.costs[var.index()]) = (model.is_true(var.lit(true)), 1.0);
        }
        given.iter().for_each(|lit| self.costs[lit.var().index()] = 0.0);
        hidden.iter().for_each(|(input, var)| self.values[input.index()] = model.is_true(var.lit(true)));
        for &var in cone {
            let operands = circuit.operands(var);
            let cost = |wire: &Lit| self.costs[wire.var().index()];
            (self.values[var.index()], self.costs[var.index()]) = match circuit.gate(var) {
                Gate::Column | Gate::Hidden => continue,
                Gate::Xor => (self.holds(operands[0]) != self.holds(operands[1]), operands.iter().map(cost).sum()),
                Gate::And => match self.cheapest_false(operands) {
                    Some(wire) => (false, cost(&wire)),
                    None => (true, operands.iter().map(cost).sum()),
                },
            };
        }
        debug_assert!(self.holds(circuit.output), "a model of the clauses is none of the circuit");
        self.walked += circuit.size() as u64 / 4;
    }

    fn cheapest_false(&self, operands: &[Lit]) -> Option<Lit> {
        let cost = |wire: &Lit| self.costs[wire.var().index()];
        operands.iter().copied().filter(|&wire| !self.holds(wire)).min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// Puts the further columns that suffice in `needed`, those nearest the output first, and returns the hidden inputs.
    fn justify(&mut self, needed: &mut Vec<Lit>) -> Vec<Lit> {
        let Lifting { circuit, hidden, .. } = self.lifting;
        let mut met = vec![circuit.output.var()];
        let mut next = 0;
        needed.clear();
        while let Some(&var) = met.get(next) {
            next += 1;
            if self.costs[var.index()] == 0.0 {
                continue;
            }
            let (operands, value) = (circuit.operands(var), self.values[var.index()]);
            needed.extend((circuit.gate(var) == Gate::Column).then_some(var.lit(value)));
            let enough = (circuit.gate(var) == Gate::And && !value).then(|| self.cheapest_false(operands)).flatten();
            for wire in if enough.is_some() { enough.as_slice() } else { operands } {
                met.extend((!std::mem::replace(&mut self.is_needed[wire.var().index()], true)).then_some(wire.var()));
            }
        }
        met.iter().for_each(|var| self.is_needed[var.index()] = false);
        hidden.iter().map(|(input, _)| input.lit(self.values[input.index()])).collect()
    }

    /// Moves the literals that counter-examples call for to the front, and returns their number. `None` if time runs out.
    fn refine(&mut self, given: &[Lit], needed: &mut [Lit]) -> Option<usize> {
        let (dual, (_, units)) = self.dual.as_mut().zip(self.lifting.negation.as_ref())?;
        let end = dual.propagator.ticks + TICKS.0 + TICKS.1 * self.lifting.circuit.size() as u64;
        let mut wanted = [units, given].concat();
        for kept in 0..needed.len() {
            let shared = self.entered.iter().zip(&wanted).take_while(|(a, b)| a == b).count();
            self.entered.truncate(shared);
            dual.leave(shared as u32);
            for &lit in &wanted[shared..] {
                if !dual.enter(Some(lit)) {
                    return Some(kept);
                }
                self.entered.push(lit);
            }
            // A counter-example that is close to the model points at what matters.
            needed[kept..].iter().for_each(|lit| dual.phases[lit.var().index()] = lit.value());
            if !dual.complete(&self.lifting.inputs, end.checked_sub(dual.propagator.ticks)?)? {
                return Some(kept);
            }
            let broken = needed[kept..].iter().position(|&lit| dual.propagator.is_false(lit))?;
            needed[kept..=kept + broken].rotate_right(1);
            wanted.push(needed[kept]);
        }
        None
    }
}
