//! The operations that give a circuit's diagram, each with its operands in the order in which to take them.
//!
//! A hidden input is quantified as soon as the conditions that depend on it have been joined, the deepest input first.

use std::cmp::Reverse;

use super::order::first_order;
use crate::cnf::{Circuit, Gate, Jagged, Lit, Var};
use crate::error::StopReason;
use crate::search::Budget;
use crate::sorting::Arrange;

/// The gates that are planned between two looks at the budget.
const GATES_PER_CHECK: usize = 1 << 10;

/// Inputs are named as in the circuit, so a column's name is its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Input,
    And,
    Xor,
    /// The conjunction of the operands, for some value of this input.
    Exists(Var),
}

pub(super) struct Plan {
    /// One for each gate of the circuit, and then further ones.
    pub(super) operations: Vec<Operation>,
    pub(super) operands: Jagged<Lit>,
    pub(super) output: Lit,
    /// The inputs, or at least those that the output depends on, from the top level down.
    pub(super) order: Vec<Var>,
    /// For each operation, the most operations below it, and the highest level of an input there.
    depths: Vec<u32>,
    tops: Vec<u32>,
}

impl Plan {
    /// Without an `order` of the inputs, it finds one.
    pub(super) fn new(circuit: &Circuit, order: Option<Vec<Var>>, budget: &Budget) -> Result<Self, StopReason> {
        let cone = circuit.cone(&[circuit.output]);
        let mut depths = vec![0; circuit.len()];
        for &var in &cone {
            let below = circuit.operands(var).iter().map(|wire| depths[wire.var().index()] + 1);
            depths[var.index()] = below.max().unwrap_or(0);
        }
        let order = order.unwrap_or_else(|| first_order(circuit, &cone, &depths));
        let mut levels = vec![u32::MAX; circuit.len()];
        order.iter().zip(0..).for_each(|(var, level)| levels[var.index()] = level);
        let (operations, operands, depths, tops) = Default::default();
        let mut plan = Self { operations, operands, output: circuit.output, order, depths, tops };
        for (var, operands) in Var::below(circuit.len()).zip(circuit.wide_operands(circuit.output).iter()) {
            let operation = match circuit.gate(var) {
                Gate::Column | Gate::Hidden => Operation::Input,
                Gate::And => Operation::And,
                Gate::Xor => Operation::Xor,
            };
            plan.push(operation, operands.to_vec(), levels[var.index()], budget)?;
        }
        if circuit.hides() {
            plan.quantify(circuit, &cone, &levels, budget)?;
        }
        Ok(plan)
    }

    /// Shallow operands come first, since one that is false settles an "and". Equally deep ones go from the bottom up,
    /// which leaves most of what has been joined as it is.
    fn push(
        &mut self,
        operation: Operation,
        mut operands: Vec<Lit>,
        level: u32,
        budget: &Budget,
    ) -> Result<Lit, StopReason> {
        let gates = || operands.iter().map(|wire| wire.var().index());
        let depth = gates().map(|gate| self.depths[gate] + 1).max().unwrap_or(0);
        let top = gates().map(|gate| self.tops[gate]).min().unwrap_or(level);
        operands.arrange_by_key(|wire| (self.depths[wire.var().index()], Reverse(self.tops[wire.var().index()])));
        self.operations.push(operation);
        self.operands.push(operands);
        self.depths.push(depth);
        self.tops.push(top);
        if self.operations.len().is_multiple_of(GATES_PER_CHECK) {
            budget.check()?;
        }
        Ok(Var::new(self.operations.len() - 1).lit(true))
    }

    /// Each condition waits in the bucket of its deepest hidden input. Bucket 0 is for those that have none.
    fn quantify(&mut self, circuit: &Circuit, cone: &[Var], levels: &[u32], budget: &Budget) -> Result<(), StopReason> {
        let mut supports: Vec<Vec<u32>> = vec![Vec::new(); circuit.len()];
        for &var in cone {
            let below = circuit.operands(var).iter().flat_map(|wire| &supports[wire.var().index()]).copied();
            let own = (circuit.gate(var) == Gate::Hidden).then(|| levels[var.index()] + 1);
            supports[var.index()] = union(below.chain(own), budget)?;
        }
        let is_conjunction = self.output.value() && circuit.gate(self.output.var()) == Gate::And;
        let conditions = if is_conjunction { &self.operands[self.output.var().index()] } else { &[self.output][..] };
        let mut buckets = vec![Vec::new(); self.order.len() + 1];
        for &wire in conditions {
            let support = supports[wire.var().index()].clone();
            buckets[support.last().map_or(0, |&bucket| bucket as usize)].push((wire, support));
        }
        while let Some(bucket) = buckets.pop() {
            let operands: Vec<Lit> = bucket.iter().map(|(wire, _)| *wire).collect();
            if buckets.is_empty() {
                self.output = self.push(Operation::And, operands, 0, budget)?;
            } else if !operands.is_empty() {
                let mut support = union(bucket.into_iter().flat_map(|(_, support)| support), budget)?;
                support.pop();
                let wire = self.push(Operation::Exists(self.order[buckets.len() - 1]), operands, 0, budget)?;
                buckets[support.last().map_or(0, |&bucket| bucket as usize)].push((wire, support));
            }
        }
        Ok(())
    }
}

fn union(items: impl Iterator<Item = u32>, budget: &Budget) -> Result<Vec<u32>, StopReason> {
    let mut union: Vec<u32> = items.collect();
    union.sort_unstable();
    union.dedup();
    if union.len() >= GATES_PER_CHECK / 16 {
        budget.check()?;
    }
    Ok(union)
}
