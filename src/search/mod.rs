//! What every engine shares: the budget, solution sinks, subtasks, schedules and threads.

mod budget;
mod crew;
mod explorer;
mod launch;
mod lock;
pub(crate) mod memory;
mod monitor;
mod pool;
mod schedule;
pub(crate) mod session;
mod sink;
pub(crate) mod system;
mod worker;

pub(crate) use budget::Budget;
pub(crate) use crew::{Crew, Totals};
pub(crate) use explorer::{EFFORT_PER_TICK, Explorer, Method, Subtask};
pub(crate) use launch::launch;
pub(crate) use lock::lock;
pub use monitor::{Monitor, Stats};
pub use schedule::Schedule;
pub(crate) use schedule::{Bell, Plan};
pub(crate) use sink::{Harvest, Sink, SinkFactory};
