//! The two searches of one block of a covering table: for the least cost, and for all covers of that cost.

use std::time::{Duration, Instant};

use super::{Engine, Job};
use crate::compiled::{Count, Written};
use crate::engine::cover::{self, Bound, Kind, Root, Standing, Table};
use crate::error::Result;
use crate::search::session::{Fingerprint, Outlets, Session, SharedBest, Stage, Subject};
use crate::search::{Crew, Method, Plan, Schedule, SinkFactory, Totals};

/// The search for the least cost pauses this often, to report a better cover.
pub(super) const REPORT_INTERVAL: Duration = Duration::from_millis(250);

pub(super) struct Coverer<'a> {
    pub(super) job: Job<'a>,
    pub(super) kind: Kind,
    plan: Plan,
}

/// Whether a search is a stage of a long run, or is done in full on every rank and in every resumed run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Session,
    Local,
}

impl<'a> Coverer<'a> {
    /// Fails if the engine cannot run here.
    pub(super) fn new(job: Job<'a>) -> Result<Self> {
        // One thread feeds the GPU, and the lists keep to the split limit themselves.
        let (kind, plan) = match job.settings.engine {
            Engine::Dif => (Kind::Difference, Plan { split_limit: usize::MAX, ..job.plan() }),
            Engine::Gpu => (Kind::Gpu, Plan { threads: 1, split_limit: usize::MAX, interim_limit: 1, ..job.plan() }),
            _ => (Kind::BranchAndBound, job.plan()),
        };
        kind.name().map(|_| Self { job, kind, plan })
    }

    /// Improves the standing until its cover is proved best, and calls `report` now and then on the way. That
    /// may put a better cover in it.
    pub(super) fn optimize(
        &self,
        block: &Table,
        standing: &mut Standing,
        totals: &mut Totals,
        report: &mut dyn FnMut(&mut Standing),
    ) -> Result<()> {
        let Job { settings, budget, session } = self.job;
        let root = match self.kind {
            Kind::BranchAndBound => cover::tighten(block, standing, budget),
            _ => Some(Root::plain(block)),
        };
        if let Some(root) = root {
            // The difference method starts without a bound, so that what sharing one gains can be seen.
            let cutoff = if self.kind == Kind::Difference { u64::MAX } else { standing.cost - root.cost };
            let bound = Bound::improving(cutoff, settings.share_bound);
            let method = self.method(&root.table, root.multipliers.as_deref(), &bound)?;
            let mut crew = Crew::new(&*method);
            while budget.stopped().is_none() {
                // Dealing the subtasks out once would no longer be that if they were collected in between.
                let pause_at = (self.plan.schedule != Schedule::Equal).then(|| Instant::now() + REPORT_INTERVAL);
                totals.add(match session {
                    Some(session) => self.as_stage(session, &*method, &root.table, &bound, &|| None)?,
                    None => crew.run(&Plan { pause_at, ..self.plan.clone() }, budget, &|| None),
                });
                root.improve(standing, bound.best());
                if session.is_some() || crew.is_done() {
                    break;
                }
                let cost = standing.cost;
                report(standing);
                if standing.cost < cost {
                    let is_proved = standing.cost <= standing.lower;
                    bound.lower_to(if is_proved { 0 } else { standing.cost.saturating_sub(root.cost) });
                }
            }
            bound.failure()?;
        }
        budget.stopped().map_or(Ok(()), Err)?;
        standing.lower = standing.cost;
        Ok(())
    }

    /// Finds the covers of this cost, which must be the least, as cubes over the block's columns. Only a
    /// column that costs nothing can be a dash. It stops past `limit` covers.
    pub(super) fn enumerate(
        &self,
        block: &Table,
        cost: u64,
        limit: Option<u64>,
        sinks: &SinkFactory<'_>,
        reach: Reach,
    ) -> Result<Totals> {
        let multipliers =
            (self.kind == Kind::BranchAndBound).then(|| cover::useful_multipliers(block, cost + 1)).flatten();
        let bound = Bound::fixed(cost + 1);
        let method = self.method(block, multipliers.as_deref(), &bound)?;
        let totals = match self.job.session.filter(|_| reach == Reach::Session) {
            Some(session) => self.as_stage(session, &*method, block, &bound, sinks)?,
            None => {
                let plan = Plan { solution_limit: limit.unwrap_or(u64::MAX), ..self.plan.clone() };
                Crew::new(&*method).run(&plan, self.job.budget, sinks)
            }
        };
        bound.failure().map(|()| totals)
    }

    /// The whole search as a stage of a long run.
    fn as_stage(
        &self,
        session: &Session,
        method: &dyn Method,
        table: &Table,
        bound: &Bound,
        sinks: &SinkFactory<'_>,
    ) -> Result<Totals> {
        let original = |&column: &u32| u64::from(table.originals[column as usize]) + 1;
        let fingerprint = Fingerprint::default()
            .numbers(table.rows.iter().flat_map(|row| row.iter().map(original).chain([0])))
            .numbers(table.costs.iter().copied().chain([bound.first_cutoff]))
            .finish();
        let stage = Stage {
            number: session.next_number(),
            fingerprint: &fingerprint,
            variables: table.costs.len(),
            subject: Subject::Cover(bound),
            add: &|terms| Count.add_written(terms),
        };
        Ok(session.run(&stage, method, &self.plan, Outlets { sinks: &|| sinks(), weight: None }, self.job.budget)?.0)
    }

    fn method<'m>(
        &self,
        table: &'m Table,
        multipliers: Option<&'m [f64]>,
        bound: &'m Bound,
    ) -> Result<Box<dyn Method + 'm>> {
        let Job { settings, budget, .. } = self.job;
        let settings =
            cover::Settings { order: settings.order, simd: settings.simd, split_limit: settings.split_limit };
        self.kind.prepare(table, multipliers, bound, settings, budget)
    }
}
