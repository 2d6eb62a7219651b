//! Tasks that share a resource. They stay whole for the propagators, and become comparisons for clauses.

use super::writer::{FALSE, Form, TRUE, Truth, Writer};
use crate::model::{Operation, Ranges, Sum};

/// The load is bounded at every time if there are at most this many times for each task, and else at each task's start.
const TIMES_PER_TASK: i128 = 20;

impl Writer {
    /// Each task is a start, a duration and a demand.
    pub(crate) fn cumulative(&mut self, tasks: &[[Sum; 3]], capacity: &Sum) -> Result<(), String> {
        if self.form == Form::Propagators {
            let tasks: Vec<[Sum; 3]> = tasks.iter().map(|task| task.clone().map(|sum| self.real(sum))).collect();
            let capacity = self.real(capacity.clone());
            self.model.cumulative(tasks.into_iter().map(<(Sum, Sum, Sum)>::from), capacity);
            return Ok(());
        }
        for amount in tasks.iter().flat_map(|task| &task[1..]).chain([capacity]) {
            self.at_most_zero_if(TRUE, -amount.clone());
        }
        let first = tasks.iter().map(|[start, ..]| self.ends(start).0).min().unwrap_or(0);
        let end =
            tasks.iter().map(|[start, duration, _]| self.ends(start).1 + self.ends(duration).1).max().unwrap_or(0);
        let times: Vec<Sum> = match end - first <= TIMES_PER_TASK * tasks.len() as i128 {
            true => (first as i64..end as i64).map(Sum::from).collect(),
            false => tasks.iter().map(|[start, ..]| start.clone()).collect(),
        };
        for time in times {
            let mut excess = -capacity.clone();
            for [start, duration, demand] in tasks {
                let has_begun = self.is_at_most_zero(start.clone() - time.clone());
                let has_ended = self.is_at_most_zero(start.clone() + duration.clone() - time.clone());
                let is_running = self.and(has_begun, !has_ended);
                excess = excess + self.share(is_running, demand)?;
            }
            self.at_most_zero_if(TRUE, excess);
            self.check()?;
        }
        Ok(())
    }

    /// The demand where the task runs, and 0 elsewhere.
    fn share(&mut self, is_running: Truth, demand: &Sum) -> Result<Sum, String> {
        let indicator = self.indicator(is_running);
        if demand.terms.is_empty() || is_running == FALSE {
            return Ok(indicator * demand.constant);
        }
        let share = self.integer("demand", &Ranges::between(0, self.ends(demand).1.max(0)), true);
        self.arithmetic(Operation::Times, [indicator, demand.clone(), share.clone()]).map(|()| share)
    }

    /// Each task is a start and a duration.
    pub(crate) fn disjunctive(&mut self, tasks: &[[Sum; 2]]) -> Result<(), String> {
        if self.form == Form::Propagators {
            let tasks: Vec<[Sum; 2]> = tasks.iter().map(|task| task.clone().map(|sum| self.real(sum))).collect();
            self.model.disjunctive(tasks.into_iter().map(<(Sum, Sum)>::from));
            return Ok(());
        }
        for (at, task) in tasks.iter().enumerate() {
            self.at_most_zero_if(TRUE, -task[1].clone());
            for other in &tasks[..at] {
                let orders = [(task, other), (other, task)].map(|([start, duration], [next, _])| {
                    self.is_at_most_zero(start.clone() + duration.clone() - next.clone())
                });
                self.clause(orders);
            }
            self.check()?;
        }
        Ok(())
    }
}
