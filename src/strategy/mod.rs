//! Which engine runs when. Each verb is a method of `Job`, and engines that compete get their turns from one `Arbiter`.

mod algebra;
#[cfg(test)]
mod algebra_tests;
mod arbiter;
mod cases;
mod construction;
mod count;
mod cover;
mod coverer;
mod enumerate;
mod finders;
mod function;
mod inclusion;
mod job;
mod minimize;
mod model;
mod opening;
mod optimize;
mod prover;
mod receiver;
mod relay;
mod set;
mod set_circuit;
mod settings;
mod solve;
mod space;
mod stored;

pub(crate) use algebra::{Change, Combination};
pub(crate) use cases::{Case, Cases};
pub(crate) use inclusion::Inclusion;
pub(crate) use job::Job;
pub(crate) use minimize::{Minimized, Need};
pub(crate) use optimize::ENCODING_MICROSECONDS;
pub(crate) use receiver::{Receiver, Visitor};
pub(crate) use set::Set;
pub use settings::Engine;
pub(crate) use settings::Settings;
pub(crate) use solve::checked;
