//! The clause solver as a rival of the propagators. It simplifies as it goes, and races local search and the bit-parallel
//! search, so it wins on some models that are little more than clauses.

use std::borrow::Cow;

use super::Job;
use super::finders::Attempt;
use super::prover::Prover;
use crate::encode::{Cost, Purpose, Translation, translate};
use crate::error::{Error, Result};
use crate::lower::{Form, Lowered};
use crate::model::{Constraint, Model, Variable};
use crate::search::Stats;

/// A model whose constraints speak of more values than this makes poor clauses.
const MAX_MENTIONS: u64 = 3_000_000;

pub(super) struct ClauseRival<'a> {
    /// The model without its order of decisions, which the propagators follow, and the number of its own variables.
    model: Model,
    variables: usize,
    translation: Translation,
    prover: Prover<'a>,
    /// The total of the cost, once there is a solution to beat, and what it has been held below.
    total: Option<(Cost, i64)>,
    job: Job<'a>,
}

/// About the number of clauses that a model takes; `None` if that is too many.
pub(super) fn clause_count(model: &Model) -> Option<u64> {
    let size = |variable: &Variable| model.variables[variable.index()].size;
    let mentions = |constraint: &Constraint| {
        let values = constraint.variables().iter().map(size).fold(0, u64::saturating_add);
        values.saturating_mul(match constraint {
            Constraint::Clause(_) => return constraint.variables().len() as u64,
            Constraint::Table(table) => return table.tuples.len() as u64,
            Constraint::Cumulative { tasks, .. } => 4 * tasks.len() as u64,
            Constraint::Disjunctive(tasks) => 2 * tasks.len() as u64,
            Constraint::Circuit { successors, .. } => successors.len() as u64,
            Constraint::Arithmetic(..) => values,
            _ => 4,
        })
    };
    let costs = model.goal.iter().flat_map(|goal| &goal.sum.terms).map(|term| size(&term.1).saturating_mul(8));
    let total = model.constraints.iter().map(mentions).chain(costs).chain(model.variables.iter().map(|data| data.size));
    Some(total.fold(0, u64::saturating_add)).filter(|&total| total <= MAX_MENTIONS && !model.is_wide())
}

impl<'a> ClauseRival<'a> {
    /// `None` if the clauses turn out to be too many.
    pub(super) fn new(original: &Model, job: Job<'a>) -> Result<Option<Self>> {
        let made = || {
            let mut model = Lowered::new(original, Form::Clauses)?.model.into_owned();
            model.guide.clear();
            if original.suits_propagators {
                model.implied.clear();
            }
            let mut translation =
                translate(&model, job.settings.for_encoder(Purpose::Solve { learns: true })?, job.budget)?;
            let prover = Prover::new(Cow::Owned(std::mem::take(&mut translation.cnf)), job);
            Ok(Self { model, variables: original.variables.len(), translation, prover, total: None, job })
        };
        match made() {
            Err(Error::TooLarge(_)) => Ok(None),
            made => made.map(Some),
        }
    }

    /// The values of a solution that costs less than `best`, within so many turns.
    pub(super) fn attempt(&mut self, best: Option<i64>, turns: &mut u64) -> Result<Attempt<Vec<i64>>> {
        if let Some(best) = best {
            let (total, held) = match self.total.take() {
                Some(total) => total,
                None => {
                    let mut cnf = self.prover.cnf().clone();
                    let total = self.translation.add_cost(&mut cnf, best)?;
                    self.prover = Prover::new(Cow::Owned(cnf), self.job);
                    (total, i64::MAX)
                }
            };
            if best < held {
                self.prover.add_clauses(&total.at_most(best - 1));
            }
            self.total = Some((total, best));
        }
        Ok(match self.prover.attempt(turns, None)? {
            Attempt::Found(values) => {
                let solution = self.translation.solution(&self.model, &values);
                let solution = solution
                    .map_err(|fault| Error::Internal(format!("the solution found fails its check: {fault}")))?;
                self.prover.aim = Some(values);
                Attempt::Found(solution.values[..self.variables].to_vec())
            }
            Attempt::Refuted => Attempt::Refuted,
            Attempt::Undecided => Attempt::Undecided,
        })
    }

    pub(super) fn describe(&self, stats: &mut Stats) {
        let mut own = Stats::default();
        self.prover.describe(&mut own);
        stats.add_counts(&own);
    }
}
