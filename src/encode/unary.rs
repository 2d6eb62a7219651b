//! A number as a literal for each value that it can reach, saying that it is at least that.

use super::clauses::{FALSE, TRUE};
use crate::cnf::Lit;

/// A number that is never negative.
#[derive(Clone)]
pub(super) struct Unary {
    /// Rising, from 0.
    pub(super) values: Vec<i64>,
    /// For each value, that the number is at least that. The first is `TRUE`.
    pub(super) at_least: Vec<Lit>,
}

impl Unary {
    /// `weight` if the literal is true, else 0.
    pub(super) fn step(weight: i64, lit: Lit) -> Self {
        Self { values: vec![0, weight], at_least: vec![TRUE, lit] }
    }

    pub(super) fn max(&self) -> i64 {
        self.values[self.values.len() - 1]
    }

    /// The largest value less this number.
    pub(super) fn mirrored(&self) -> Self {
        let at_least = [TRUE].into_iter().chain(self.at_least[1..].iter().rev().map(|&lit| !lit)).collect();
        Self { values: self.values.iter().rev().map(|value| self.max() - value).collect(), at_least }
    }

    /// That the number is at least `bound`.
    pub(super) fn reaches(&self, bound: i64) -> Lit {
        self.at_least.get(self.values.partition_point(|&value| value < bound)).copied().unwrap_or(FALSE)
    }

    pub(super) fn capped(mut self, cap: i64) -> Self {
        self.values.truncate(self.values.partition_point(|&value| value < cap) + 1);
        self.at_least.truncate(self.values.len());
        self.values.iter_mut().for_each(|value| *value = cap.min(*value));
        self
    }
}
