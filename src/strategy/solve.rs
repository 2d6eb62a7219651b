//! Finding one solution of a formula. Whatever found it, a model is checked against the user's clauses.

use std::borrow::Cow;

use super::Job;
use super::finders::{Attempt, ProofSink};
use super::prover::Prover;
use crate::cnf::{Cnf, Naming, Proof};
use crate::cube::Cube;
use crate::error::{Error, Result};
use crate::search::Stats;

impl Job<'_> {
    /// A cube without dashes; `None` if there is no solution.
    pub(crate) fn solve(self, cnf: &Cnf, proof: Option<&mut ProofSink<'_>>) -> Result<Option<Cube>> {
        self.settings.validate_for_solving(proof.is_some())?;
        let whole = cnf.under(&self.settings.assumptions)?;
        // A formula with more variables than literals is renamed, so that unused ones cost no memory.
        let mut naming = (whole.variables() > whole.size()).then(Naming::default);
        let inner = naming.as_mut().map_or(Cow::Borrowed(&*whole), |naming| Cow::Owned(naming.rename(&whole)));
        let naming = naming.as_ref();
        let mut renaming = proof.map(|sink| {
            move |steps: &mut Proof| {
                if let Some(naming) = naming {
                    steps.rename(|lit| naming.outer(lit));
                }
                sink(steps)
            }
        });
        let mut prover = Prover::new(inner, self);
        let attempt = prover.attempt(&mut { u64::MAX }, renaming.as_mut().map(|sink| sink as &mut ProofSink<'_>));
        let mut stats = Stats::default();
        prover.describe(&mut stats);
        self.budget.monitor.publish(stats);
        drop(prover);
        match attempt? {
            Attempt::Found(model) => {
                let model = naming.map(|naming| naming.outer_model(&model, cnf.variables())).unwrap_or(model);
                checked(&whole, &model).map(Some)
            }
            Attempt::Refuted => Ok(None),
            Attempt::Undecided => Err(Error::Internal("the search ended without a verdict".into())),
        }
    }
}

pub(crate) fn checked(cnf: &Cnf, model: &[bool]) -> Result<Cube> {
    match cnf.first_violated(model) {
        Some(clause) => Err(Error::Internal(format!("the model found does not satisfy clause {}", clause + 1))),
        None => Ok(Cube::from_values(model)),
    }
}
