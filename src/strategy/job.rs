//! What goes with a run through all its phases.

use super::Settings;
use crate::engine::components::Context;
use crate::search::session::Session;
use crate::search::{Budget, Plan};

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) budget: &'a Budget,
    /// Through which the searches go, if the run has a checkpoint or several ranks.
    pub(crate) session: Option<&'a Session>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(settings: &'a Settings, budget: &'a Budget) -> Self {
        Self { settings, budget, session: None }
    }

    /// What the component counter goes by.
    pub(super) fn context<M>(self, measure: &'a M, threads: usize) -> Context<'a, M> {
        Context { measure, budget: self.budget, threads, cache_bytes: self.settings.cache_size, is_eager: false }
    }

    pub(crate) fn plan(self) -> Plan {
        let Settings { schedule, interim_limit, dist_limit, split_limit, .. } = *self.settings;
        let threads = self.settings.thread_count();
        let workers = threads * self.session.map_or(1, Session::ranks);
        Plan {
            schedule,
            threads,
            interim_limit: interim_limit.unwrap_or(schedule.default_interim_limit(workers)),
            dist_limit: dist_limit.unwrap_or(1),
            split_limit: split_limit.unwrap_or(usize::MAX),
            solution_limit: u64::MAX,
            pause_at: None,
            bell: None,
            only_splits: false,
            reports_progress: true,
        }
    }
}
