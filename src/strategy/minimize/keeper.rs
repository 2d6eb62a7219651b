//! The best cover so far, and what is proved of it. It is the input's own cubes, or has been checked against them.

use std::time::Duration;

use crate::engine::minimize::{Aim, Cover, Function, check};
use crate::error::{Error, Result};
use crate::search::{Budget, Monitor};

/// After a stop, the last cover may take this long to be finished and checked. That is well within the time that the
/// command gives a search to end.
const GRACE: Duration = Duration::from_millis(60);

/// What the caller can use, which decides whether a search without a time limit is ever given up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    AnyCover,
    FewestTerms,
}

pub(crate) struct Minimized {
    pub(crate) cover: Cover,
    /// No cover has fewer terms, and none with that many has fewer literals.
    pub(crate) least_terms: usize,
    least_literals: usize,
}

impl Minimized {
    pub(super) fn unproved(cover: Cover) -> Self {
        Self { least_terms: 0, least_literals: 0, cover }
    }

    pub(crate) fn has_fewest_terms(&self) -> bool {
        self.cover.len() == self.least_terms
    }

    /// Among the covers with the fewest terms.
    pub(crate) fn has_fewest_literals(&self) -> bool {
        self.cover.size() == (self.least_terms, self.least_literals)
    }
}

pub(super) struct Keeper<'a> {
    pub(super) function: &'a Function,
    pub(super) budget: &'a Budget,
    pub(super) need: Need,
    pub(super) best: &'a mut Minimized,
    pub(super) report: &'a mut dyn FnMut(&Minimized),
}

impl Keeper<'_> {
    /// Whether the caller has no use for the best cover yet.
    pub(super) fn is_short_of_need(&self) -> bool {
        self.need == Need::FewestTerms && !self.best.has_fewest_terms()
    }

    /// Takes the cover that `make` returns within a budget, unless it is worse. Fails only if it is wrong.
    pub(super) fn offer(&mut self, make: &dyn Fn(&Budget) -> Cover) -> Result<()> {
        let mut checked = self.budget.check().map_err(Error::from).and_then(|()| self.checked(make, self.budget));
        if matches!(checked, Err(Error::Stopped(_))) {
            checked = self.checked(make, &Budget::new(Monitor::new(), Some(GRACE), self.budget.max_memory));
        }
        match checked {
            Ok(Some(cover)) => {
                self.best.cover = cover;
                self.tell();
                Ok(())
            }
            Ok(None) | Err(Error::Stopped(_)) => Ok(()),
            Err(error) => Err(error),
        }
    }

    fn checked(&self, make: &dyn Fn(&Budget) -> Cover, budget: &Budget) -> Result<Option<Cover>> {
        let cover = make(budget);
        budget.check()?;
        if cover.size() > self.best.cover.size() || cover == self.best.cover {
            return Ok(None);
        }
        check(self.function, &cover, budget).map(|()| Some(cover))
    }

    pub(super) fn has_reached(&self, aim: Aim) -> bool {
        if aim == Aim::Terms { self.best.has_fewest_terms() } else { self.best.has_fewest_literals() }
    }

    /// Takes note that no cover has fewer terms, and none with that many fewer literals.
    pub(super) fn prove(&mut self, bound: (usize, usize)) {
        if bound > (self.best.least_terms, self.best.least_literals) {
            (self.best.least_terms, self.best.least_literals) = bound;
            self.tell();
        }
    }

    fn tell(&mut self) {
        debug_assert!((self.best.least_terms, self.best.least_literals) <= self.best.cover.size());
        (self.report)(self.best);
    }
}
