//! The stored solution set, and what is computed from it.
//!
//! Every count is a sum over the solutions of a product of `Factors`, in the arithmetic of some `Measure`. An engine that
//! computes in the measure `Recorder` leaves a `Dnnf`, from which any such sum follows without a search. See Darwiche and
//! Marquis, "A Knowledge Compilation Map".

mod cube_sum;
mod dnnf;
mod evaluate;
mod factors;
mod float;
mod list;
mod measure;
mod queries;
mod recorder;
mod sample;
mod weighing;

pub(crate) use cube_sum::CubeSum;
pub(crate) use dnnf::Dnnf;
pub(crate) use evaluate::Each;
pub(crate) use factors::Factors;
pub(crate) use float::Floating;
pub(crate) use measure::{Balanced, Count, Measure, Written};
pub(crate) use queries::Queries;
pub(crate) use recorder::Recorder;
pub(crate) use sample::Sampler;
pub(crate) use weighing::{Arithmetic, Exact, Weighing};
