//! A model with long sums as a circuit, for the sake of its decision diagram.
//!
//! A variable is the binary digits of its value's place. A sum has a gate for each partial total that leaves it undecided,
//! which is the shape of its diagram. The clauses of an adder or a counter hide that shape.

use super::partial_sums::Total;
use super::{Coding, Layout};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::StopReason;
use crate::model::{Comparison, Condition, Constraint, Linear, Model, Variable};
use crate::search::Budget;
use crate::sorting::Arrange;

/// A step takes one value of a variable, for one partial total or one condition. It makes three gates at most.
const MAX_STEPS: u64 = 1 << 21;
/// About what the gates of a step take, here and in a diagram's plan.
const BYTES_PER_STEP: usize = 200;
/// Each gate is told the hidden digits that it depends on, so their number times the steps is limited too.
const MAX_HIDDEN_STEPS: u64 = 1 << 27;
/// The clauses of a sum with fewer terms do as well.
const LONG_SUM: usize = 6;

pub(crate) struct Gates<'m> {
    model: &'m Model,
    /// For each variable, what it is ordered by.
    ranks: Vec<(usize, usize)>,
    steps: u64,
}

struct Wiring<'a> {
    model: &'a Model,
    circuit: Circuit,
    /// For each variable, the highest first.
    digits: Vec<Vec<Lit>>,
    budget: &'a Budget,
}

fn digits_for(values: usize) -> usize {
    values.next_power_of_two().trailing_zeros() as usize
}

fn is_long_sum(constraint: &Constraint) -> bool {
    match constraint {
        Constraint::Linear(linear) => linear.sum.terms.len() >= LONG_SUM,
        Constraint::Cardinality { conditions, least, most } => {
            conditions.len() >= LONG_SUM && (*least > 1 || (2..conditions.len()).contains(most))
        }
        _ => false,
    }
}

/// The model's own order, but a hidden variable follows the others of its shortest constraint, which mostly defines it.
fn ranks(model: &Model) -> Vec<(usize, usize)> {
    let mut places: Vec<_> = model.variables.iter().zip(0..).map(|(data, at)| (!data.hidden).then_some(at)).collect();
    let mut scopes: Vec<Vec<Variable>> = model.constraints.iter().map(Constraint::variables).collect();
    scopes.arrange_by_key(Vec::len);
    for scope in scopes {
        let last = scope.iter().filter_map(|variable| places[variable.index()]).max();
        for variable in scope {
            places[variable.index()] = places[variable.index()].or(last);
        }
    }
    places.into_iter().zip(0..).map(|(place, at)| (place.unwrap_or(at), at)).collect()
}

impl<'m> Gates<'m> {
    /// `None` if the model has no long sum, is too large, or has a constraint whose diagram is known to be huge.
    pub(crate) fn of(model: &'m Model) -> Option<Self> {
        model.constraints.iter().any(is_long_sum).then_some(())?;
        let steps = model.variables.iter().map(|data| data.values().len() as u64).sum();
        let mut gates = Self { model, ranks: ranks(model), steps };
        for constraint in &model.constraints {
            let size = |variable: &Variable| model.domain(*variable).len() as u64;
            let values: u64 = constraint.variables().iter().map(size).sum();
            (values <= MAX_STEPS).then_some(())?;
            gates.steps += match constraint {
                Constraint::AllDifferent(_) | Constraint::Circuit { .. } => return None,
                Constraint::Table(table) => values.saturating_mul(table.rows().len() as u64),
                Constraint::Element { result, .. } => values * size(result),
                _ => Total::of(constraint, model, &gates.ranks).map_or(values, |total| total.steps()),
            }
            .min(MAX_STEPS + 1);
            (gates.steps <= MAX_STEPS).then_some(())?;
        }
        let hidden =
            model.variables.iter().filter(|data| data.hidden).map(|data| digits_for(data.values().len()) as u64);
        (gates.steps * hidden.sum::<u64>() <= MAX_HIDDEN_STEPS).then_some(gates)
    }

    /// The most that making the circuit takes.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    pub(crate) fn bytes(&self) -> usize {
        BYTES_PER_STEP * self.steps as usize
    }

    /// For each column of the circuit, its place when the lowest digit comes first, and how the variables are then spelt.
    pub(crate) fn spelling(&self) -> (Vec<usize>, Vec<Layout>) {
        let mut places = Vec::new();
        let layouts = self.model.variables.iter().map(|data| {
            let (first, values) = (places.len(), if data.hidden { 0 } else { data.values().len() });
            places.extend((first..first + digits_for(values)).rev());
            Layout { coding: Coding::Log, first, places: values }
        });
        let layouts = layouts.collect();
        (places, layouts)
    }

    /// A circuit with one solution for each of the model's, and the order of its inputs that its sums are made for.
    pub(crate) fn circuit(&self, budget: &Budget) -> Result<(Circuit, Vec<Var>), StopReason> {
        let model = self.model;
        let shown = model.variables.iter().filter(|data| !data.hidden).map(|data| digits_for(data.values().len()));
        let mut wiring = Wiring { model, circuit: Circuit::new(shown.sum()), digits: Vec::new(), budget };
        let (mut columns, mut conditions) = (0.., Vec::new());
        for data in &model.variables {
            let count = digits_for(data.values().len());
            let digits: Vec<Lit> = match data.hidden {
                true => (0..count).map(|_| wiring.circuit.hidden()).collect(),
                false => columns.by_ref().take(count).map(|column| Var::new(column).lit(true)).collect(),
            };
            let is_value = (0..1 << count).map(|place| wiring.circuit.constant(place < data.values().len())).collect();
            conditions.push(select(&mut wiring.circuit, &digits, is_value));
            wiring.digits.push(digits);
        }
        for constraint in &model.constraints {
            budget.check()?;
            conditions.push(match Total::of(constraint, model, &self.ranks) {
                Some(total) => wiring.sum(constraint, &total)?,
                None => wiring.other(constraint),
            });
        }
        wiring.circuit.output = wiring.circuit.and(conditions);
        let mut order: Vec<usize> = (0..self.ranks.len()).collect();
        order.arrange_by_key(|&at| self.ranks[at]);
        let order = order.into_iter().flat_map(|at| &wiring.digits[at]).map(|digit| digit.var()).collect();
        Ok((wiring.circuit, order))
    }
}

/// The wire at the place that the digits spell. Past the last it is any.
fn select(circuit: &mut Circuit, digits: &[Lit], mut wires: Vec<Lit>) -> Lit {
    for &digit in digits.iter().rev() {
        let choose = |pair: &[Lit]| match *pair {
            [low, high] if low != high => circuit.if_then_else(digit, high, low),
            _ => pair[0],
        };
        wires = wires.chunks(2).map(choose).collect();
    }
    wires.first().copied().unwrap_or(circuit.constant(false))
}

impl Wiring<'_> {
    fn by_value(&mut self, variable: Variable, wires: Vec<Lit>) -> Lit {
        select(&mut self.circuit, &self.digits[variable.index()], wires)
    }

    fn condition(&mut self, condition: Condition) -> Lit {
        let values = self.model.domain(condition.variable).iter();
        let wires = values.map(|&value| self.circuit.constant(condition.is_met_by(value))).collect();
        self.by_value(condition.variable, wires)
    }

    fn sum(&mut self, constraint: &Constraint, total: &Total) -> Result<Lit, StopReason> {
        let rests = total.rests();
        let open = total.undecided(self.budget)?;
        let mut wires = vec![self.circuit.constant(total.verdict(0, rests[0]) == Some(true))];
        for (at, (variable, adds)) in total.terms.iter().enumerate().rev() {
            self.budget.check()?;
            let below = std::mem::take(&mut wires);
            for sum in &open[at] {
                let after = |add: &i64| match total.verdict(sum + add, rests[at + 1]) {
                    Some(holds) => self.circuit.constant(holds),
                    None => below[open[at + 1].partition_point(|&other| other < sum + add)],
                };
                wires.push(self.by_value(*variable, adds.iter().map(after).collect()));
            }
        }
        let Constraint::Linear(Linear { guard, comparison, .. }) = constraint else { return Ok(wires[0]) };
        let excuse = guard.map(|guard| self.condition(!guard));
        Ok(self.circuit.or(excuse.into_iter().chain([wires[0].negated_if(*comparison == Comparison::NotEqual)])))
    }

    fn other(&mut self, constraint: &Constraint) -> Lit {
        let model = self.model;
        match constraint {
            Constraint::Clause(conditions) => {
                let wires: Vec<Lit> = conditions.iter().map(|&condition| self.condition(condition)).collect();
                self.circuit.or(wires)
            }
            Constraint::Table(table) => {
                let mut rows = Vec::new();
                for row in table.rows() {
                    let cell = |(&x, &place): (&Variable, &u32)| self.condition(x.is(model.domain(x)[place as usize]));
                    let cells = table.variables.iter().zip(row).map(cell).collect();
                    rows.push(self.circuit.and(cells));
                }
                self.circuit.or(rows).negated_if(!table.allowed)
            }
            Constraint::Element { index, first, array, result } => {
                let mut wires = Vec::new();
                for value in model.domain(*index) {
                    let member = usize::try_from(value - first).ok().and_then(|at| array.get(at));
                    wires.push(match member {
                        Some(&member) => {
                            let is_result = model.domain(member).iter().map(|&value| self.condition(result.is(value)));
                            let is_result = is_result.collect();
                            self.by_value(member, is_result)
                        }
                        None => self.circuit.constant(false),
                    });
                }
                self.by_value(*index, wires)
            }
            _ => unreachable!("{} is a sum, or has no gates", constraint.name()),
        }
    }
}
