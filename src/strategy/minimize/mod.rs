//! A small sum of products at once, and then a smallest one: the fewest terms, and among those the fewest literals.
//!
//! The heuristics take `turns` with the search for all primes. If that ends, the `choice` among the primes takes over.
//! All the while the `keeper` has a right cover, which is the answer whenever and however the run ends.

mod block;
mod choice;
mod keeper;
mod turns;

use self::choice::choose;
use self::keeper::Keeper;
pub(crate) use self::keeper::{Minimized, Need};
use super::Job;
use crate::engine::minimize::{Aim, Function, Output, own_cover};
use crate::error::{Error, Result, StopReason};

impl Job<'_> {
    /// `report` sees each better cover or bound. With the result comes the reason if its terms are not proved to be the
    /// fewest, or if the run was interrupted before all was proved.
    pub(crate) fn minimize(
        self,
        inputs: usize,
        mut outputs: Vec<Output>,
        need: Need,
        report: &mut dyn FnMut(&Minimized),
    ) -> Result<(Minimized, Option<Error>)> {
        self.settings.validate()?;
        let mut best = Minimized::unproved(own_cover(inputs, &mut outputs, self.budget)?);
        report(&best);
        let ended = Function::new(inputs, outputs, self.budget).map_err(Error::from).and_then(|function| {
            let mut keeper = Keeper { function: &function, budget: self.budget, need, best: &mut best, report };
            let Some((primes, table)) = turns::take(&mut keeper)? else { return Ok(()) };
            choose(self, &mut keeper, &primes, &table, Aim::Terms)?;
            choose(self, &mut keeper, &primes, &table, Aim::Literals)
        });
        match ended {
            Ok(()) => Ok((best, None)),
            Err(error @ (Error::Stopped(_) | Error::TooLarge(_))) => {
                let is_answered = best.has_fewest_terms() && self.budget.stopped() != Some(StopReason::Interrupt);
                Ok((best, (!is_answered).then_some(error)))
            }
            Err(error) => Err(error),
        }
    }
}
