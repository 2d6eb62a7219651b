//! Reads covering tables.

mod choose;
mod costs;
mod form;
mod matrix;
mod numbers;

pub(crate) use choose::read_cover;
pub(crate) use form::{CoverFile, CoverFormat};
