//! The solving methods. An engine knows no file format and no problem by name, and never prints.
//!
//! Each advances in steps and returns. None starts a thread or knows of a rival.

pub(crate) mod cdcl;
pub(crate) mod components;
pub(crate) mod cover;
pub(crate) mod diagram;
pub(crate) mod enumerate;
pub(crate) mod lazy;
pub(crate) mod learning;
mod lifting;
pub(crate) mod lists;
pub(crate) mod minimize;
pub(crate) mod order;
pub(crate) mod projecting;
pub(crate) mod two_phase;
pub(crate) mod walk;
