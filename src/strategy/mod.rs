//! Which engine runs when. Each verb is a method of `Job`, and engines that compete get their turns from one `Arbiter`.

mod arbiter;
mod cases;
mod construction;
mod count;
mod cover;
mod coverer;
mod enumerate;
mod finders;
mod function;
mod job;
mod minimize;
mod model;
mod opening;
mod optimize;
mod prover;
mod receiver;
mod relay;
mod settings;
mod solve;
mod space;
mod stored;

pub(crate) use cases::{Case, Cases};
pub(crate) use job::Job;
pub(crate) use minimize::{Minimized, Step as MinimizeStep};
pub(crate) use optimize::ENCODING_MICROSECONDS;
pub(crate) use receiver::{Receiver, Visitor};
pub use settings::Engine;
pub(crate) use settings::Settings;
pub(crate) use solve::checked;
