//! The integration tests, in one binary so that they are linked once.

mod circuits;
#[cfg(feature = "cli")]
mod cli;
mod compiling;
mod conformance;
mod counting;
mod covering;
mod dimacs;
mod encodings;
mod layout;
mod library;
mod limits;
mod minimizing;
mod models;
mod narrow;
mod projection;
mod proofs;
mod propagators;
mod public_data;
mod questions;
mod sampling;
mod sets;
mod solving;
mod support;
mod weights;
mod wide_integers;
