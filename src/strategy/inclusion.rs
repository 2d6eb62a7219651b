//! Whether one set lies within another, without listing either.
//!
//! Clause learning looks for a point of the first outside the second. Counting compares the first with what the two
//! have in common, which needs no negation. Each is quick where the other can be hopeless, so they take turns of growing length.

use std::time::Duration;

use super::algebra::Combination;
use super::set::Set;
use super::{Job, Settings};
use crate::cnf::Cnf;
use crate::cube::Cube;
use crate::error::{Error, Result, StopReason};

const FIRST_TURN: Duration = Duration::from_millis(500);
const GROWTH: u32 = 4;

/// How the first set stands to the second.
pub(crate) enum Inclusion {
    Holds,
    /// With a point of the first that is not in the second, at least if one was asked for.
    Fails(Option<Cube>),
}

impl Job<'_> {
    pub(crate) fn inclusion(self, inner: &Set, outer: &Set, wants_point: bool) -> Result<Inclusion> {
        inner.check_width(outer)?;
        let width = inner.width();
        let may_list =
            inner.fair_rival().or(outer.fair_rival()).is_some() || inner.list.is_some() && outer.list.is_some();
        if let Some([inner, outer]) = may_list.then(|| self.as_lists(inner, outer)).transpose()?.flatten() {
            return self.budget.guard(|| {
                if inner.is_subset(&outer)? {
                    return Ok(Inclusion::Holds);
                }
                Ok(Inclusion::Fails(wants_point.then(|| inner.point_outside(&outer)).flatten()))
            })?;
        }
        let [first, second] = [self.circuit(inner, false)?, self.circuit(outer, false)?];
        let clauses = |combination: Combination| {
            let joined = combination.of_circuits(&first, &second);
            joined.clauses(joined.output)
        };
        let outside = (!second.hides()).then(|| clauses(Combination::Difference));
        let (mut common, mut turn) = (None, FIRST_TURN);
        loop {
            if let Some(outside) = &outside
                && let Some(found) = self.within(turn, |job| job.solve(outside, None))?
            {
                return Ok(found.map_or(Inclusion::Holds, |model| Inclusion::Fails(Some(model.point(width)))));
            }
            let (own, common) =
                &*common.get_or_insert_with(|| (first.clauses(first.output), clauses(Combination::Intersection)));
            let compare = |job: Job<'_>| {
                if job.size(inner)? == job.count(common)? {
                    return Ok(Inclusion::Holds);
                }
                Ok(Inclusion::Fails(wants_point.then(|| job.point_by_counts(own, common, width)).transpose()?))
            };
            if let Some(inclusion) = self.within(if outside.is_some() { turn } else { Duration::MAX }, compare)? {
                return Ok(inclusion);
            }
            turn = turn.saturating_mul(GROWTH);
        }
    }

    /// `None` if the work takes longer than this.
    fn within<T>(self, length: Duration, work: impl FnOnce(Job<'_>) -> Result<T>) -> Result<Option<T>> {
        match work(Job::new(self.settings, &self.budget.part_of_length(length))) {
            Err(Error::Stopped(stop)) if stop.reason == StopReason::Timeout => {
                Ok(self.budget.check().map(|()| None)?)
            }
            Err(Error::Stopped(stop)) => Err(self.budget.stop(stop.reason).into()),
            result => result.map(Some),
        }
    }

    /// A solution of `whole` that `part` lacks. Each column gets a value under which the two still differ in number.
    fn point_by_counts(self, whole: &Cnf, part: &Cnf, width: usize) -> Result<Cube> {
        let mut settings = Settings { assumptions: Vec::new(), ..self.settings.clone() };
        for variable in 1..=width as i32 {
            settings.assumptions.push(-variable);
            let job = Job::new(&settings, self.budget);
            if job.count(whole)? == job.count(part)? {
                settings.assumptions[variable as usize - 1] = variable;
            }
        }
        Ok(Cube::from_values(&settings.assumptions.iter().map(|&literal| literal > 0).collect::<Vec<_>>()))
    }
}
