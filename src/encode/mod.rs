//! From a model to clauses, and from their models back to solutions.
//!
//! Under every encoding, the values of the *shown* Boolean variables correspond one to one to the
//! model's solutions. Once those are set, unit propagation alone tells whether the auxiliaries have values.

mod adder;
mod all_different;
mod amo;
mod auto;
mod binary;
mod circuit;
mod clauses;
mod encoder;
mod entry;
mod gates;
mod guide;
mod layout;
mod linear;
mod literals;
mod partial_sums;
mod settings;
mod standalone;
mod table;
mod takers;
mod total;
mod translation;
mod unary;

pub use amo::Amo;
pub(crate) use entry::Entry;
pub(crate) use gates::Gates;
pub(crate) use layout::{Coding, Layout};
pub use settings::Encoding;
pub(crate) use settings::{Purpose, Settings};
pub use total::Counter;
pub(crate) use translation::{Cost, Translation, read_shown, translate};
