//! What an encoding is asked for.

use super::Amo;

/// How a [`Model`](crate::Model) becomes clauses. It changes the time, and never the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Encoding {
    /// For each variable and constraint, what suits its shape.
    #[default]
    Auto,
    /// A Boolean for each value, and a clause for each forbidden pair.
    Direct,
    /// A Boolean for each value, and clauses that give each value a compatible one.
    Support,
    /// Like direct, but each value is on unless a conflicting one is.
    Maximal,
    /// Like maximal, with the support clauses too.
    MaximalSupport,
    /// Like maximal-support, with a forbidden pair's clause only once a model has violated it.
    MaximalSupportRelaxed,
    /// A Boolean for each "at least this value".
    Order,
    /// A Boolean for each bit of the value's number.
    Log,
}

impl Encoding {
    pub(super) fn is_maximal(self) -> bool {
        matches!(self, Self::Maximal | Self::MaximalSupport | Self::MaximalSupportRelaxed)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Any model will do, and the objective's cost can be bounded afterwards. `learns` is whether the engine does.
    Solve { learns: bool },
    /// The shown variables must tell each solution once. `groups` allows at-most-one groups to stay whole,
    /// and `by_values` asks for a Boolean for each value wherever there are more than two.
    Enumerate { groups: bool, by_values: bool },
    /// The clauses are for another solver.
    Export,
}

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) encoding: Encoding,
    pub(crate) amo: Amo,
    /// Whether to write clauses that follow from the others.
    pub(crate) implied: bool,
    pub(crate) purpose: Purpose,
}
