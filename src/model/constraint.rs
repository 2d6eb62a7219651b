//! The constraints that a model holds. The builder has checked each against the model.

use super::{Comparison, Condition, Sum, Variable};

#[derive(Clone, Debug)]
pub(crate) enum Constraint {
    /// At least one holds.
    Clause(Vec<Condition>),
    /// From `least` to `most` of them hold.
    Cardinality {
        conditions: Vec<Condition>,
        least: usize,
        most: usize,
    },
    Table(Table),
    /// The variables, each with its offset added, all differ.
    AllDifferent(Vec<(Variable, i64)>),
    Linear(Linear),
    /// `array[index - first] = result`.
    Element {
        index: Variable,
        first: i64,
        array: Vec<Variable>,
        result: Variable,
    },
    /// Node `i` leads to node `successors[i] - first`, and one cycle passes through all nodes.
    Circuit {
        successors: Vec<Variable>,
        first: i64,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// At least one, and none twice.
    pub(crate) variables: Vec<Variable>,
    /// The tuples one after another, sorted and distinct, as places in the variables' domains.
    pub(crate) tuples: Vec<u32>,
    /// Whether the tuples are the only ones allowed, or are forbidden.
    pub(crate) allowed: bool,
}

impl Table {
    pub(crate) fn rows(&self) -> std::slice::ChunksExact<'_, u32> {
        self.tuples.chunks_exact(self.variables.len())
    }
}

/// Where `guard` holds, or if there is none, the sum compares with 0 as stated.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub(crate) guard: Option<Condition>,
    pub(crate) sum: Sum,
    pub(crate) comparison: Comparison,
}

impl Constraint {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Clause(_) => "clause",
            Self::Cardinality { .. } => "cardinality",
            Self::Table(_) => "table",
            Self::AllDifferent(_) => "all-different",
            Self::Linear(_) => "linear",
            Self::Element { .. } => "element",
            Self::Circuit { .. } => "circuit",
        }
    }

    pub(crate) fn variables(&self) -> Vec<Variable> {
        match self {
            Self::Clause(conditions) | Self::Cardinality { conditions, .. } => {
                conditions.iter().map(|condition| condition.variable).collect()
            }
            Self::Table(Table { variables, .. }) | Self::Circuit { successors: variables, .. } => variables.clone(),
            Self::AllDifferent(members) => members.iter().map(|&(variable, _)| variable).collect(),
            Self::Linear(Linear { guard, sum, .. }) => {
                sum.terms.iter().map(|term| term.1).chain(guard.map(|guard| guard.variable)).collect()
            }
            Self::Element { index, array, result, .. } => [&array[..], &[*index, *result]].concat(),
        }
    }

    /// Whether it only rules out pairs of values, or single ones.
    pub(crate) fn is_binary(&self) -> bool {
        matches!(self, Self::AllDifferent(_)) || matches!(self, Self::Table(table) if table.variables.len() <= 2)
    }
}
