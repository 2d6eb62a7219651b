//! From a model to clauses, and from their models back to solutions.
//!
//! Under every encoding, the values of the *shown* Boolean variables correspond one to one to the
//! model's solutions. Once those are set, unit propagation alone tells whether the auxiliaries have values.

mod adder;
mod all_different;
mod amo;
mod auto;
mod circuit;
mod clauses;
mod coding;
mod encoder;
mod guide;
mod linear;
mod network;
mod standalone;
mod table;
mod total;

pub use amo::Amo;
pub(crate) use coding::{Coding, Layout};
pub use encoder::Encoding;
pub(crate) use encoder::{Cost, Purpose, Settings, Translation, translate};
pub use total::Counter;
