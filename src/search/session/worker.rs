//! A rank's part in a stage: search the lease for a round on all its threads, report, and go on with the answer.

use std::time::{Duration, Instant};

use super::link::{Answer, Report};
use super::{Session, Stage, lock};
use crate::error::{Result, StopReason};
use crate::search::threads::Crew;
use crate::search::{Limits, Plan, Schedule, Totals};

/// A round's length: usually, while other workers wait, and without other workers.
pub(super) const ROUND: Duration = Duration::from_millis(50);
pub(super) const HURRIED_ROUND: Duration = Duration::from_millis(2);
const LONE_ROUND: Duration = Duration::from_millis(200);

/// Returns the totals of all ranks.
pub(super) fn work(
    session: &Session,
    stage: &Stage<'_>,
    limits: &Limits,
    ask: &mut dyn FnMut(Report) -> Answer,
) -> Result<Totals> {
    let (crew, mut report, mut stretch, mut threads) = (Crew::new(stage.method), Report::default(), 1, 1);
    // Between ranks the dealer follows the schedule. The threads of one rank just steal.
    let plan = if session.cluster.is_some() {
        Plan { schedule: Schedule::Steal, interim_limit: 1, dist_limit: 1, ..stage.plan.clone() }
    } else {
        stage.plan.clone()
    };
    loop {
        let (subtasks, hurry) = match ask(report) {
            Answer::Lease { subtasks, best, hurry } => {
                stage.best.iter().for_each(|shared| shared.offer(best.clone()));
                (subtasks, hurry)
            }
            Answer::Done { solutions, best } => {
                stage.best.iter().for_each(|shared| shared.offer(best.clone()));
                return Ok(Totals { solutions, threads, ..Totals::default() });
            }
            Answer::Input | Answer::Stop => return Err(limits.stop(StopReason::Interrupt).into()),
        };
        let round = session.cluster.map_or(LONE_ROUND, |_| if hurry { HURRIED_ROUND } else { ROUND }) * stretch;
        let (before, plan) =
            (subtasks.len(), Plan { pause_at: Some(Instant::now() + round), reports_progress: false, ..plan.clone() });
        let totals = crew.run(&plan, limits, stage.sinks, subtasks);
        // An engine may have to start a subtask over after a pause. If the same come back, the next round is longer.
        stretch = if totals.open.len() == before && totals.cubes == 0 {
            (2 * stretch).min(1 << 16)
        } else {
            (stretch / 2).max(1)
        };
        threads = threads.max(totals.threads);
        report = session.report(stage, limits, totals);
    }
}

impl Session {
    pub(super) fn report(&self, stage: &Stage<'_>, limits: &Limits, totals: Totals) -> Report {
        let Totals { solutions, cubes, steps, open, .. } = totals;
        let (best, text) = (stage.best.and_then(|shared| shared.best()), std::mem::take(&mut *lock(&self.held)));
        Report { solutions, cubes, steps, best, open: Some(open), stopped: limits.stopped(), text }
    }
}
