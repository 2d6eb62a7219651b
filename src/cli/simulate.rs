//! `ternsat simulate`, which the benchmarks use: how the schedules would fare on many workers. It is no part of the interface.

use std::path::PathBuf;
use std::time::Duration;

use super::output::Output;
use super::values;
use crate::cnf::Reduced;
use crate::engine::two_phase;
use crate::search::session::replay::{Measured, Network};
use crate::search::{Budget, Plan, Schedule};
use crate::strategy::{Job, Settings};
use crate::{DimacsReader, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    file: PathBuf,
    /// The subtasks to measure
    #[arg(long)]
    subtasks: usize,
    /// The seconds that one worker would take over the simulated search
    #[arg(long, value_parser = values::seconds)]
    work: Duration,
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    workers: Vec<u16>,
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    dist_limits: Vec<u16>,
    /// Seconds that a message is on its way
    #[arg(long, value_parser = values::seconds)]
    delay: Duration,
    /// Seconds that a worker takes to send or to read a message
    #[arg(long, value_parser = values::seconds)]
    service: Duration,
}

/// Prints the seconds that were measured, and then a line for each case: workers, schedule, dist limit, efficiency, messages.
pub(super) fn run(args: &Args) -> Result<()> {
    let (settings, budget) = (Settings::default(), Budget::default());
    let plan = Job::new(&settings, &budget).plan();
    let formula = Reduced::new(&DimacsReader::new().read_file(&args.file)?, &[]).unwrap_or_default();
    let measured = Measured::new(&*two_phase::prepare(&formula, &Default::default()), &plan, args.subtasks, &budget);
    let mut text = format!("{}\n", measured.seconds);
    for workers in args.workers.iter().map(|&workers| usize::from(workers)) {
        let network = Network { workers, delay: args.delay, service: args.service };
        let on_demand = args.dist_limits.iter().map(|&limit| (Schedule::OnDemand, usize::from(limit)));
        for (schedule, dist_limit) in [(Schedule::Steal, 1), (Schedule::Equal, 1)].into_iter().chain(on_demand) {
            let plan =
                Plan { schedule, dist_limit, interim_limit: schedule.default_interim_limit(workers), ..plan.clone() };
            let (time, messages) = measured.replay(args.work.as_secs_f64(), &plan, network);
            let efficiency = args.work.div_duration_f64(time) / workers as f64;
            text += &format!("{workers} {} {dist_limit} {efficiency} {messages}\n", schedule.name());
        }
    }
    Output::open(None)?.finish(text)
}
