//! `ternsat simulate`, which the benchmarks use: how the schedules would fare on many workers. It is no part of the interface.

use std::path::PathBuf;
use std::time::Duration;

use super::output::Output;
use super::values;
use crate::cnf::Reduced;
use crate::engine::two_phase;
use crate::search::session::replay::{Measured, Network};
use crate::search::{Budget, Schedule};
use crate::strategy::{Job, Settings};
use crate::{DimacsReader, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    file: PathBuf,
    /// The subtasks to measure
    #[arg(long)]
    subtasks: usize,
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    workers: Vec<u16>,
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    dist_limits: Vec<u16>,
    /// Seconds that a message is on its way
    #[arg(long, value_parser = values::seconds)]
    delay: Duration,
    /// Seconds that the master takes over a report
    #[arg(long, value_parser = values::seconds)]
    service: Duration,
}

/// Prints the seconds of one worker, and then a line for each case: workers, schedule, dist limit, efficiency.
pub(super) fn run(args: &Args) -> Result<()> {
    let settings = Settings { interim_limit: Some(args.subtasks), ..Settings::default() };
    settings.validate()?;
    let budget = Budget::default();
    let formula = Reduced::new(&DimacsReader::new().read_file(&args.file)?, &[]).unwrap_or_default();
    let measured = Measured::new(
        &*two_phase::prepare(&formula, &Default::default()),
        &Job::new(&settings, &budget).plan(),
        &budget,
    );
    let mut text = format!("{}\n", measured.total().as_secs_f64());
    for workers in args.workers.iter().map(|&workers| usize::from(workers)) {
        let on_demand = args.dist_limits.iter().map(|&limit| (Schedule::OnDemand, usize::from(limit)));
        for (schedule, dist_limit) in [(Schedule::Steal, 1), (Schedule::Equal, 1)].into_iter().chain(on_demand) {
            let time =
                measured.replay(schedule, dist_limit, Network { workers, delay: args.delay, service: args.service });
            text += &format!(
                "{workers} {} {dist_limit} {}\n",
                schedule.name(),
                measured.total().div_duration_f64(time) / workers as f64
            );
        }
    }
    Output::open(None)?.finish(text)
}
