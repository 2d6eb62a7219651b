//! Ternary vectors, orthogonal lists of them, and the set algebra on those lists.

mod algebra;
pub(crate) mod cancel;
mod index;
mod merge;
pub(crate) mod primes;
pub(crate) mod row;
mod set;
pub(crate) mod simd;
mod subtract;
mod tally;
mod vector;

pub(crate) use index::Index;
pub use set::CubeSet;
pub use simd::Simd;
pub(crate) use tally::Tally;
pub use vector::Cube;
pub(crate) use vector::{Odometer, same_width};
