//! Writing files: where a path leads, and replacing what is there in one step.

mod draft;
mod place;

pub(crate) use draft::{Draft, beside, remove_drafts};
pub(crate) use place::{Place, STDOUT, is_same_file};
