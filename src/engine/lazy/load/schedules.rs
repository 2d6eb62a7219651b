//! Tasks that share a resource. Two tasks that cannot overlap get a Boolean variable for their order.

use super::loader::Loader;
use crate::engine::lazy::bound::Side;
use crate::engine::lazy::rules::{Cumulative, Effort, Sequence, Task};
use crate::error::Result;
use crate::model::{INFINITY, Sum, narrowed};
use crate::sorting::Arrange;

/// More tasks than this get no variables for their order, unless one of them may have no duration.
const MAX_ORDERED: usize = 300;
/// What a pair's variable and edges take.
const PAIR_BYTES: usize = 800;

impl Loader<'_> {
    fn amount(&mut self, sum: &Sum) -> Side {
        let side = self.side(sum);
        self.network.require(side.at_least(0));
        side
    }

    pub(super) fn cumulative(&mut self, tasks: &[[Sum; 3]], capacity: &Sum) -> Result<()> {
        let capacity = self.amount(capacity);
        let mut own = Vec::new();
        for [start, duration, demand] in tasks {
            let task = Task { start: self.side(start), duration: self.amount(duration), demand: self.amount(demand) };
            let lasts = self.lit(task.duration.at_least(1));
            self.at_most(lasts, &[(1, task.demand), (-1, capacity)], 0);
            own.push(task);
        }
        let trail = &self.network.trail;
        own.retain(|task| trail.upper(task.duration) > 0 && trail.upper(task.demand) > 0);
        own.arrange_by_key(|task| -trail.lower(task.demand));
        self.outline.starts.extend(own.iter().map(|task| task.start).filter(|&start| !trail.is_fixed(start)));
        // The largest tasks exclude each other for as long as the last two of them do.
        let sure: Vec<&Task> = own.iter().filter(|task| trail.lower(task.duration) > 0).collect();
        let clash = |pair: &&[&Task]| trail.lower(pair[0].demand) + trail.lower(pair[1].demand) > trail.upper(capacity);
        let exclusive = (1 + sure.windows(2).take_while(clash).count()).min(sure.len());
        let tasks: Vec<(Side, Side)> = sure[..exclusive].iter().map(|task| (task.start, task.duration)).collect();
        if exclusive == own.len() && exclusive <= MAX_ORDERED {
            return self.order(tasks);
        } else if (3..=MAX_ORDERED).contains(&exclusive) {
            self.network.add_rule(Sequence { tasks }, Effort::Optional);
        }
        self.require_energy(&own, capacity);
        self.network.add_rule(Cumulative { tasks: own, capacity }, Effort::Heavy);
        Ok(())
    }

    /// The work of all tasks must fit between the first start and the last end.
    fn require_energy(&mut self, tasks: &[Task], capacity: Side) {
        let trail = &self.network.trail;
        let begin = tasks.iter().map(|task| trail.lower(task.start)).min().unwrap_or(0);
        let end = tasks.iter().map(|task| trail.upper(task.start).saturating_add(trail.upper(task.duration))).max();
        let Some(length) = end.and_then(|end| end.checked_sub(begin)).filter(|&length| length < INFINITY / 2) else {
            return;
        };
        let work =
            tasks.iter().map(|task| i128::from(trail.lower(task.duration)) * i128::from(trail.lower(task.demand)));
        let least = (work.fold(0, i128::saturating_add) - 1).div_euclid(length.max(1).into()) + 1;
        if begin > -INFINITY {
            self.network.require(capacity.at_least(narrowed(least)));
        }
    }

    pub(super) fn disjunctive(&mut self, tasks: &[[Sum; 2]]) -> Result<()> {
        let tasks: Vec<(Side, Side)> =
            tasks.iter().map(|[start, duration]| (self.side(start), self.amount(duration))).collect();
        if tasks.len() <= MAX_ORDERED || tasks.iter().any(|task| self.network.trail.lower(task.1) == 0) {
            return self.order(tasks);
        }
        let one = self.constant(1);
        self.outline.starts.extend(tasks.iter().map(|task| task.0));
        let tasks = tasks.into_iter().map(|(start, duration)| Task { start, duration, demand: one }).collect();
        self.network.add_rule(Cumulative { tasks, capacity: one }, Effort::Heavy);
        Ok(())
    }

    fn order(&mut self, tasks: Vec<(Side, Side)>) -> Result<()> {
        self.budget.ask_for(tasks.len().saturating_pow(2) / 2 * PAIR_BYTES)?;
        for (at, &task) in tasks.iter().enumerate() {
            self.budget.check()?;
            for &other in &tasks[..at] {
                let is_first = self.fresh_lit();
                for (guard, (start, duration), (next, _)) in [(is_first, task, other), (!is_first, other, task)] {
                    self.enforce(guard, &[(1, start), (1, duration), (-1, next)], 0);
                }
            }
        }
        self.sequenced.extend(tasks.iter().map(|task| task.0));
        if (3..=MAX_ORDERED).contains(&tasks.len()) {
            self.network.add_rule(Sequence { tasks }, Effort::Optional);
        }
        Ok(())
    }
}
