//! A rank's part in a stage: search the lease for a round on all its threads, report, and go on with the answer.

use std::time::{Duration, Instant};

use super::link::{Answer, Report};
use super::{Session, Stage};
use crate::error::{Result, StopReason};
use crate::search::{Budget, Crew, Plan, Schedule, Totals, lock};

/// A round's length: usually, while other workers wait, and without other workers.
pub(super) const ROUND: Duration = Duration::from_millis(50);
pub(super) const HURRIED_ROUND: Duration = Duration::from_millis(2);
const LONE_ROUND: Duration = Duration::from_millis(200);

/// Rounds that come to nothing are stretched up to this many times their length.
const MAX_STRETCH: u32 = 1 << 16;

/// Returns the totals of all ranks.
pub(super) fn work(
    session: &Session,
    stage: &Stage<'_>,
    budget: &Budget,
    ask: &mut dyn FnMut(Report) -> Answer,
) -> Result<Totals> {
    let mut crew = Crew::idle(stage.method);
    let mut report = Report::default();
    let mut stretch = 1;
    let mut threads = 1;
    // Between ranks the dealer follows the schedule. The threads of one rank just steal.
    let plan = if session.cluster.is_some() {
        Plan { schedule: Schedule::Steal, interim_limit: 1, dist_limit: 1, ..stage.plan.clone() }
    } else {
        stage.plan.clone()
    };
    loop {
        let (subtasks, hurry) = match ask(report) {
            Answer::Lease { subtasks, best, hurry } => {
                stage.offer(best);
                (subtasks, hurry)
            }
            Answer::Done { solutions, best } => {
                stage.offer(best);
                return Ok(Totals { solutions, threads, ..Totals::default() });
            }
            Answer::Input | Answer::Stop => return Err(budget.stop(StopReason::Interrupt).into()),
        };
        let round = session.cluster.map_or(LONE_ROUND, |_| if hurry { HURRIED_ROUND } else { ROUND }) * stretch;
        let plan = Plan { pause_at: Some(Instant::now() + round), reports_progress: false, ..plan.clone() };
        let before = subtasks.len();
        crew.give(subtasks);
        let totals = crew.run(&plan, budget, stage.sinks);
        threads = threads.max(totals.threads);
        report = report_of(session, stage, budget, &mut crew, totals);
        // An engine may have to start a subtask over after a pause. If the same come back, the next round is longer.
        let is_stuck = report.cubes == 0 && report.open.as_ref().is_some_and(|open| open.len() == before);
        stretch = if is_stuck { (2 * stretch).min(MAX_STRETCH) } else { (stretch / 2).max(1) };
    }
}

/// What a crew has found in a round, and what it has left open.
pub(super) fn report_of(
    session: &Session,
    stage: &Stage<'_>,
    budget: &Budget,
    crew: &mut Crew<'_>,
    totals: Totals,
) -> Report {
    let Totals { solutions, cubes, steps, .. } = totals;
    let (open, stopped) = match crew.take_open(budget) {
        Ok(open) => (open, None),
        Err(reason) => (Vec::new(), Some(reason)),
    };
    let text = std::mem::take(&mut *lock(&session.held));
    Report { solutions, cubes, steps, best: stage.best(), open: Some(open), stopped, text }
}
