//! A stage that is one engine's search: a listing, the search for a cover, or a count by a named engine.

use num_bigint::BigUint;

use super::peer::Holder;
use super::{Exchange, Hand, Session, Stage, Subject};
use crate::error::{Error, Result};
use crate::search::{Budget, Method, Plan, SinkFactory, Totals, lock};

/// The ranks together hold about this much text at most, and each at least and at most the other figures. One that has
/// its share waits until rank 0 has taken it.
const TEXT_BYTES: usize = 256 << 20;
const RANK_TEXT_BYTES: (usize, usize) = (1 << 20, 16 << 20);

/// What a single search does with its solutions.
pub(crate) struct Outlets<'a> {
    pub(crate) sinks: &'a SinkFactory<'a>,
    /// If the sinks weigh them, what they have weighed so far.
    pub(crate) weight: Option<&'a dyn Fn() -> String>,
}

impl Session {
    /// Returns the work of all ranks, and the stage's answer unless it was stopped. The solutions are counted in the input's terms.
    pub(crate) fn run(
        &self,
        stage: &Stage<'_>,
        method: &dyn Method,
        plan: &Plan,
        Outlets { sinks, weight }: Outlets<'_>,
        budget: &Budget,
    ) -> Result<(Totals, Option<String>)> {
        let mut hand = Hand::new(method, budget);
        hand.session = Some(self);
        hand.cover = if let Subject::Cover(shared) = stage.subject { Some(shared) } else { None };
        let most_text = (TEXT_BYTES / self.ranks()).clamp(RANK_TEXT_BYTES.0, RANK_TEXT_BYTES.1);
        let mut search = |exchange: &mut Exchange<'_>| {
            if exchange.answer().is_none() {
                exchange.join(0, &mut hand, plan, |hand, open| Ok(hand.split(open, plan, sinks)?))?;
            }
            while exchange.answer().is_none() {
                if hand.is_idle() || lock(&self.held).len() > most_text {
                    exchange.rest();
                } else {
                    hand.work(&exchange.turn(plan, None), sinks);
                }
                hand.weight = weight.map(|weight| weight());
                exchange.attend(&mut [(0, &mut hand)])?;
                if let Some(done) = exchange.done(0) {
                    budget.monitor.raise_done(done);
                }
            }
            exchange.totals.threads = hand.totals.threads.max(1);
            Ok(())
        };
        self.take_part(stage, budget, |exchange| {
            match search(exchange) {
                Ok(()) | Err(Error::Stopped(_)) => {}
                Err(error) => return Err(error),
            }
            let answer = exchange.answer().map(str::to_owned);
            let so_far = || Some(exchange.track(0)?.found.parse::<BigUint>().ok()? << stage.doublings().unwrap_or(0));
            let solutions = answer.as_ref().map_or_else(so_far, |answer| answer.parse().ok()).unwrap_or_default();
            Ok((Totals { solutions, ..std::mem::take(&mut exchange.totals) }, answer))
        })
    }
}
