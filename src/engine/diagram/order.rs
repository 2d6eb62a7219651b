//! The first order of a diagram's variables. Inputs that meet in a gate should lie close together.

use crate::cnf::{Circuit, Gate, Lit, Var};
use crate::sorting::Arrange;

/// Rounds in which each input moves to the middle of its clauses. See Aloul, Markov and Sakallah, "FORCE: A Fast and
/// Easy-to-Implement Variable-Ordering Heuristic".
const ROUNDS: usize = 12;

/// The inputs among the gates of the output's cone, from the top level down. `depths` has the most gates below each.
pub(super) fn first_order(circuit: &Circuit, cone: &[Var], depths: &[u32]) -> Vec<Var> {
    if depths[circuit.output.var().index()] > 2 {
        return deepest_first(circuit, depths);
    }
    let inputs = cone.iter().copied().filter(|&var| is_input(circuit, var)).collect();
    let clauses: Vec<&[Lit]> =
        cone.iter().filter(|var| depths[var.index()] == 1).map(|&var| circuit.operands(var)).collect();
    drawn_together(inputs, &clauses, circuit.len())
}

fn is_input(circuit: &Circuit, var: Var) -> bool {
    matches!(circuit.gate(var), Gate::Column | Gate::Hidden)
}

/// As a walk from the output meets them, if it takes the deepest operand of each gate first.
fn deepest_first(circuit: &Circuit, depths: &[u32]) -> Vec<Var> {
    let (mut order, mut waiting, mut seen) = (Vec::new(), vec![circuit.output.var()], vec![false; circuit.len()]);
    while let Some(var) = waiting.pop() {
        if !std::mem::replace(&mut seen[var.index()], true) {
            order.extend(is_input(circuit, var).then_some(var));
            let start = waiting.len();
            waiting.extend(circuit.operands(var).iter().rev().map(|wire| wire.var()));
            waiting[start..].arrange_by_key(|var| depths[var.index()]);
        }
    }
    order
}

/// Of the given order and those of some rounds, the one in which the clauses span the fewest levels.
fn drawn_together(mut order: Vec<Var>, clauses: &[&[Lit]], gates: usize) -> Vec<Var> {
    let mut best = (usize::MAX, Vec::new());
    let mut levels = vec![0; gates];
    for _ in 0..=ROUNDS {
        order.iter().enumerate().for_each(|(level, var)| levels[var.index()] = level);
        let (mut spans, mut pulls) = (0, vec![(0.0, 0.0); order.len()]);
        for clause in clauses {
            let places = clause.iter().map(|wire| levels[wire.var().index()]);
            spans += places.clone().max().unwrap_or(0) - places.clone().min().unwrap_or(0);
            let middle = places.clone().sum::<usize>() as f64 / clause.len() as f64;
            places.for_each(|level| pulls[level] = (pulls[level].0 + middle, pulls[level].1 + 1.0));
        }
        if spans >= best.0 {
            break;
        }
        best = (spans, order.clone());
        // Floats that are not negative are in the order of their bits.
        order.arrange_by_key(|var| {
            (pulls[levels[var.index()]].0 / f64::max(pulls[levels[var.index()]].1, 1.0)).to_bits()
        });
    }
    best.1
}
