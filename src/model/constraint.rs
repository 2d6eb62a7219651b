//! The constraints that a model holds. The builder has checked each against the model.

use super::{Comparison, Condition, Operation, Sum, Variable};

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
    /// The third is this function of the other two.
    Arithmetic(Operation, Box<[Sum; 3]>),
    /// The result is the greatest of the items.
    Maximum {
        items: Vec<Sum>,
        result: Sum,
    },
    /// Each task's start, duration and demand. Only starts can be negative.
    Cumulative {
        tasks: Vec<[Sum; 3]>,
        capacity: Sum,
    },
    /// Each task's start and duration. Of any two, one has ended when the other starts.
    Disjunctive(Vec<[Sum; 2]>),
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
            Self::Arithmetic(operation, _) => operation.name(),
            Self::Maximum { .. } => "maximum",
            Self::Cumulative { .. } => "cumulative",
            Self::Disjunctive(_) => "disjunctive",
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
            Self::Arithmetic(_, operands) => in_sums(operands.iter()),
            Self::Maximum { items, result } => in_sums(items.iter().chain([result])),
            Self::Cumulative { tasks, capacity } => in_sums(tasks.iter().flatten().chain([capacity])),
            Self::Disjunctive(tasks) => in_sums(tasks.iter().flatten()),
        }
    }

    /// Whether the encodings know it. Any other is first lowered to those that they do.
    pub(crate) fn is_encodable(&self) -> bool {
        !matches!(self, Self::Arithmetic(..) | Self::Maximum { .. } | Self::Cumulative { .. } | Self::Disjunctive(_))
    }

    /// Whether it only rules out pairs of values, or single ones.
    pub(crate) fn is_binary(&self) -> bool {
        matches!(self, Self::AllDifferent(_)) || matches!(self, Self::Table(table) if table.variables.len() <= 2)
    }
}

fn in_sums<'a>(sums: impl Iterator<Item = &'a Sum>) -> Vec<Variable> {
    sums.flat_map(|sum| &sum.terms).map(|term| term.1).collect()
}
