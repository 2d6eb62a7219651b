//! How good a solution is, in the user's units.

use crate::Solution;
use crate::problems::{Built, Decimal};

/// What an objective measures, and its value.
pub(super) struct Score {
    measure: &'static str,
    pub(super) value: Decimal,
    /// The best value that is still possible and its distance from this one, if that is known.
    bound: Option<(Decimal, Decimal)>,
    is_optimal: bool,
}

impl Score {
    pub(super) fn of(built: &Built<'_>, solution: &Solution) -> Option<Self> {
        let (value, bound) = (solution.objective().or(built.optimum)?, solution.bound().or(built.optimum));
        Some(Self {
            measure: built.measure,
            value: built.decimal(value),
            bound: bound
                .map(|bound| (built.decimal(bound), built.decimal(value.saturating_sub(bound).saturating_abs()))),
            is_optimal: bound == Some(value),
        })
    }

    pub(super) fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    pub(super) fn heading(&self) -> String {
        let Self { measure, value, bound, is_optimal } = self;
        match bound {
            _ if *is_optimal => format!("{measure}: {value} (optimal)\n"),
            Some((bound, gap)) => {
                format!("{measure}: {value} (the best so far; the bound is {bound}, a gap of {gap})\n")
            }
            None => format!("{measure}: {value}\n"),
        }
    }

    /// For the progress line.
    pub(super) fn brief(&self) -> String {
        let bound = self.bound.map(|(bound, gap)| format!(", bound {bound}, gap {gap}"));
        format!("best {} {}{}", self.measure, self.value, bound.unwrap_or_default())
    }

    pub(super) fn fields(&self) -> String {
        let bound = self.bound.filter(|_| !self.is_optimal).map(|(bound, _)| format!(",\"bound\":{bound}"));
        format!(",\"objective\":{}{}", self.value, bound.unwrap_or_default())
    }
}
