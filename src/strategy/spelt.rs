//! A model's solutions as a circuit, and what is read from that in the model's terms.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::Job;
use super::circuit::{Taker, narrowed};
use crate::compiled::{Count, Dnnf, Each, Factors, Queries};
use crate::cube::{Cube, row};
use crate::encode::{Coding, Layout, read_shown};
use crate::error::{Error, Result};
use crate::model::{Condition, Model, Solution};

pub(crate) struct Spelt {
    pub(crate) circuit: Dnnf,
    /// For each of the model's variables, the columns that spell it. Those of a hidden one mean nothing.
    pub(crate) layouts: Vec<Layout>,
}

/// The number of solutions, and for each variable and each of its values those that have it. A hidden one has no values.
pub(crate) struct ValueCounts {
    pub(crate) total: BigUint,
    pub(crate) counts: Vec<Vec<BigUint>>,
}

impl Spelt {
    /// The solutions in a circuit that meet these conditions; `None` unless each is a cube of the columns.
    pub(crate) fn within(
        circuit: &Dnnf,
        layouts: Vec<Layout>,
        model: &Model,
        conditions: &[Condition],
    ) -> Option<Self> {
        let mut lits = Vec::new();
        for condition in conditions {
            let index = Some(condition.variable.index()).filter(|&index| !model.variables[index].hidden)?;
            let (layout, domain) = (layouts[index], model.variables[index].values());
            let (met, unmet): (Vec<usize>, Vec<usize>) =
                (0..domain.len()).partition(|&at| condition.is_met_by(domain[at]));
            match met[..] {
                [] => return Some(Self { circuit: Dnnf::empty(circuit.columns), layouts }),
                [place] => lits.extend(layout.cube(place)),
                _ => lits.extend(unmet.into_iter().map(|place| Some(!layout.lit(place)?)).collect::<Option<Vec<_>>>()?),
            }
        }
        Some(Self { circuit: narrowed(circuit, &lits).into_owned(), layouts })
    }

    pub(crate) fn first(&self, model: &Model) -> Result<Option<Solution>> {
        self.circuit.first().map(|point| self.solution(model, &point)).transpose()
    }

    /// It is checked against the model, unless that hides variables.
    pub(crate) fn solution(&self, model: &Model, point: &Cube) -> Result<Solution> {
        let solution = read_shown(model, &self.layouts, |var| row::has_bit(point.row(), 2 * var));
        let solution = solution.filter(|solution| model.hides() || model.check(&solution.values).is_ok());
        solution.ok_or_else(false_solution)
    }
}

pub(super) fn false_solution() -> Error {
    Error::Invalid(
        "the circuit has a solution that its problem has not; if it is from a compiled file, that is damaged".into(),
    )
}

impl Job<'_> {
    pub(crate) fn count_values(self, model: &Model, spelt: &Spelt) -> Result<ValueCounts> {
        let Each { total, parts } = spelt.circuit.each(&Count, &Factors::default(), self.budget)?;
        let (mut counts, mut queries) = (Vec::new(), None);
        for (variable, &layout) in model.variables.iter().zip(&spelt.layouts) {
            let own = || &parts[layout.first..][..layout.width()];
            counts.push(match layout.coding {
                _ if variable.hidden || layout.places == 0 => Vec::new(),
                Coding::Direct => own().to_vec(),
                Coding::Log if layout.places > 2 => {
                    let made = queries.take().map_or_else(|| Queries::new(&spelt.circuit, self.budget), Ok)?;
                    let queries = &*queries.insert(made);
                    let count = |place: usize| {
                        self.budget.check()?;
                        queries.count(&spelt.circuit, &layout.cube(place), self.budget)
                    };
                    (0..layout.places).map(count).collect::<Result<_, _>>()?
                }
                // Each column says that the value is at least at the next place.
                Coding::Order | Coding::Log => {
                    let zero = BigUint::ZERO;
                    let steps = [&total].into_iter().chain(own()).zip(own().iter().chain([&zero]));
                    steps.map(|(from, past)| from - past.min(from)).collect()
                }
            });
        }
        Ok(ValueCounts { total, counts })
    }

    /// For each variable and each of its values, whether some solution has it; `None` if there is no solution.
    pub(crate) fn values_in_circuit(self, model: &Model, spelt: &Spelt) -> Result<Option<Vec<Vec<bool>>>> {
        let possible = |counts: Vec<BigUint>| counts.into_iter().map(|count| count != BigUint::ZERO).collect();
        let counts = self.count_values(model, spelt)?.counts;
        Ok((!spelt.circuit.is_empty()).then(|| counts.into_iter().map(possible).collect()))
    }

    pub(crate) fn model_samples(self, model: &Model, spelt: &Spelt, count: usize) -> Result<Vec<Solution>> {
        // The caller makes its own form of each.
        let bytes = 2 * (size_of::<Solution>() + model.variables.len() * size_of::<i64>());
        self.budget.ask_for(if spelt.circuit.is_empty() { 0 } else { count.saturating_mul(bytes) })?;
        let mut samples = Vec::new();
        self.sample_model(model, spelt, count as u64, &mut |solution| {
            samples.push(solution.clone());
            ControlFlow::Continue(())
        })?;
        Ok(samples)
    }

    /// False if there is no solution.
    pub(crate) fn sample_model(
        self,
        model: &Model,
        spelt: &Spelt,
        count: u64,
        take: &mut Taker<'_, Solution>,
    ) -> Result<bool> {
        let mut fault = None;
        let drawn = self.sample(&spelt.circuit, None, count, &mut |point| match spelt.solution(model, point) {
            Ok(solution) => take(&solution),
            Err(error) => {
                fault = Some(error);
                ControlFlow::Break(())
            }
        });
        fault.map_or(drawn, Err)
    }
}
