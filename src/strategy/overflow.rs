//! What is done when a search has had to make up a bound, at 2^61, for a variable that has none.

use super::Job;
use super::team::TURN;
use crate::engine::lazy::{Relaxed, Standing, Tactic, load};
use crate::error::{Error, Result};
use crate::model::{Constraint, Model};

/// The most turns of a second try.
const RETRY_TURNS: u32 = 1000;

/// The error for that variable. In place of one that the modeller may not know, it names another without bounds.
pub(super) fn beyond_limits(model: &Model, variable: Option<usize>, what: &str) -> Error {
    let mut is_known: Vec<bool> = model.variables.iter().map(|data| !data.hidden).collect();
    for constraint in &model.constraints {
        let result = match constraint {
            Constraint::Arithmetic(_, operands) => &operands[2],
            Constraint::Maximum { result, .. } => result,
            _ => continue,
        };
        result.terms.iter().for_each(|term| is_known[term.1.index()] = false);
    }
    let endless = (0..is_known.len()).filter(|&index| !model.variables[index].domain.is_bounded());
    let mut candidates = variable.filter(|&index| index < is_known.len()).into_iter().chain(endless);
    let subject = match candidates.clone().find(|&index| is_known[index]).or_else(|| candidates.next()) {
        Some(index) => format!("`{}`, which has no bounds,", model.variables[index].name),
        None => "a variable without bounds".into(),
    };
    Error::TooLarge(format!("{what}: {subject} might lead to numbers further from 0 than 2^61; give it a domain"))
}

impl Job<'_> {
    /// The relaxation alone may still rule out all that lies beyond that bound. Then `spoilt` gets the proof.
    pub(super) fn retry_by_relaxation(self, lowered: &Model, spoilt: &mut Standing) -> Result<()> {
        if spoilt.overflow.is_none() || spoilt.least >= spoilt.cost {
            return Ok(());
        }
        let solver = load(lowered, !self.settings.no_implied, self.budget)?;
        let mut standing = spoilt.afresh(&solver);
        let Some(mut tactic) = Relaxed::new(solver, self.settings.seed) else { return Ok(()) };
        for _ in 0..RETRY_TURNS {
            self.budget.check()?;
            tactic.catch_up(&standing);
            let until = tactic.solver().ticks() + TURN;
            let found = tactic.advance(until);
            standing.update(&mut tactic, found);
            if standing.overflow.is_some() {
                break;
            } else if standing.is_over {
                *spoilt = standing;
                break;
            }
        }
        Ok(())
    }
}
