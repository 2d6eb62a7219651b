//! The order of decisions that a modeller has asked for. Like all advice, it never changes an answer.

use super::Lit;

/// Which of a tier's open members is decided next. Ties go to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pick {
    First,
    FewestValues,
    MostValues,
    LowestValue,
    HighestValue,
}

/// Numbers that are all decided before those of the next tier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tier<Member> {
    pub(crate) members: Vec<Member>,
    pub(crate) pick: Pick,
    /// Whether a member is tried at the highest value that it has left, and not at the lowest.
    pub(crate) descends: bool,
}

impl<Member> Tier<Member> {
    pub(crate) fn with<Other>(&self, members: Vec<Other>) -> Tier<Other> {
        Tier { members, pick: self.pick, descends: self.descends }
    }
}

/// A number as literals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    /// Rising.
    pub(crate) values: Vec<i64>,
    /// For each value, that the number has it. Or, for each but the last, that the number is at most that.
    pub(crate) lits: Vec<Lit>,
}

impl Number {
    pub(crate) fn is_by_bounds(&self) -> bool {
        self.lits.len() < self.values.len()
    }
}
