//! The forms in which a comparison is shown. Names and solvers' messages stay plain text in each.

mod bars;
mod export;
mod html;
mod plot;
mod summary;
mod terminal;

pub(crate) use export::{csv, json};
pub(crate) use html::html;
pub(crate) use terminal::{printable, text};
