//! What every engine shares: limits, solution sinks, subtasks, schedules and threads.

mod explorer;
mod limits;
pub(crate) mod memory;
mod monitor;
mod pool;
mod schedule;
pub(crate) mod session;
mod sink;
mod threads;

pub(crate) use explorer::{EFFORT_PER_TICK, Explorer, Method, Subtask};
pub(crate) use limits::Limits;
pub use monitor::{Monitor, Stats};
pub(crate) use schedule::Plan;
pub use schedule::Schedule;
pub(crate) use sink::{Harvest, Sink};
pub(crate) use threads::{SinkFactory, Totals, run};
