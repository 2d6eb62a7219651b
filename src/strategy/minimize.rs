//! A smallest sum of products: the primes, and a cheapest cover of their table.

use super::Job;
use super::cover::Covering;
use crate::engine::minimize::{self, Output, Term};
use crate::error::{Error, Result};
use crate::sorting::Arrange;

/// A sum of products that has been checked against its function.
pub(crate) struct Minimized {
    pub(crate) terms: Vec<Term>,
    /// If a limit has stopped the search: why, and how many terms may still be too many.
    pub(crate) stop: Option<(Error, u64)>,
}

/// How far a minimisation has come.
pub(crate) enum Step {
    /// The primes have been found.
    Choosing,
    /// The terms have been chosen.
    Checking,
}

impl Job<'_> {
    pub(crate) fn minimize(self, inputs: usize, outputs: &[Output], mut begins: impl FnMut(Step)) -> Result<Minimized> {
        let (primes, table) = self.budget.guard(|| minimize::prime_table(inputs, outputs))??;
        begins(Step::Choosing);
        let mut chosen = Vec::new();
        let mut gap = 0;
        let searched = Covering::new(table, self)?.optimize(&mut |best| {
            chosen.clone_from(&best.columns);
            gap = best.gap;
        });
        let stop = match searched {
            Err(error @ Error::Stopped(_)) => Some((error, gap)),
            result => result.map(|_| None)?,
        };
        begins(Step::Checking);
        let mut terms: Vec<Term> = chosen.into_iter().map(|prime| primes[prime as usize].clone()).collect();
        terms.arrange_by_key(|term| term.inputs.to_string());
        minimize::check(inputs, outputs, &terms).map(|()| Minimized { terms, stop })
    }
}
