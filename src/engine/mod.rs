//! The solving methods. An engine knows no file format and no problem by name, and never prints.

pub(crate) mod cdcl;
pub(crate) mod components;
pub(crate) mod cover;
pub(crate) mod enumerate;
pub(crate) mod learning;
pub(crate) mod lists;
pub(crate) mod order;
pub(crate) mod portfolio;
pub(crate) mod projecting;
mod simplify;
pub(crate) mod switching;
pub(crate) mod two_phase;
pub(crate) mod walk;
