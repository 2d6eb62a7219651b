//! What the searches know of a model beyond its constraints. It never changes, and all of them share it.

use super::bound::{Bound, Side};
use crate::cnf::{Jagged, Lit, Tier};
use crate::model::{INFINITY, MAX_MAGNITUDE, Variable, narrowed};

/// A linear constraint that always holds. An end at `INFINITY` is none.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) terms: Vec<(i64, Side)>,
    pub(super) least: i64,
    pub(super) most: i64,
}

/// The model's cost is `scale` times the sum of the terms, plus `offset`.
pub(super) struct Cost {
    /// At least the sum.
    pub(super) side: Side,
    /// The weights are positive.
    pub(super) terms: Vec<(i64, Side)>,
    pub(super) scale: i64,
    pub(super) offset: i64,
}

impl Cost {
    /// The sum of the terms.
    pub(super) fn of(&self, values: &[i64]) -> i64 {
        self.sum(|side| side.sign() * values[side.variable()])
    }

    fn sum(&self, value: impl Fn(Side) -> i64) -> i64 {
        let term = |&(weight, side): &(i64, Side)| i128::from(weight) * i128::from(value(side));
        narrowed(self.terms.iter().map(term).fold(0, i128::saturating_add))
    }

    /// Whether these values give a cost that a model can have. Terms without bounds can add up to more.
    pub(super) fn is_in_range(&self, value: impl Fn(Side) -> i64) -> bool {
        let sum = self.sum(value);
        sum.abs().max(self.in_model(sum).abs()) <= MAX_MAGNITUDE
    }

    pub(super) fn in_model(&self, sum: i64) -> i64 {
        if sum.abs() == INFINITY {
            sum
        } else {
            sum.saturating_mul(self.scale).saturating_add(self.offset).max(-INFINITY)
        }
    }
}

#[derive(Default)]
pub(super) struct Outline {
    /// The number of variables that loading has made. Those of the model come first, after the constant.
    pub(super) variables: usize,
    pub(super) model_variables: usize,
    pub(super) cost: Option<Cost>,
    /// The order of decisions that the modeller has asked for.
    pub(super) tiers: Vec<Tier<Side>>,
    /// For each variable, the literals that say that it has one of its values, if all values have one.
    pub(super) value_lits: Vec<Vec<Lit>>,
    /// The variables that solutions are told apart by.
    pub(super) shown: Vec<Side>,
    /// The variables that do not follow from others.
    pub(super) primary: Vec<Side>,
    /// The starts of tasks that share a resource of some capacity.
    pub(super) starts: Vec<Side>,
    /// For each edge between integers that has a guard: that, and its ends.
    pub(super) orders: Vec<(Bound, [Side; 2])>,
    /// For each constraint of the model its variables, and the other way round.
    pub(super) scopes: Jagged<u32>,
    pub(super) mentions: Jagged<u32>,
    pub(super) rows: Vec<Row>,
}

pub(super) fn side_of(variable: Variable) -> Side {
    Side::of(variable.index() + 1)
}
