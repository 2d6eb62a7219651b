//! Reduced ordered binary decision diagrams, built gate by gate from a circuit and reordered as they grow.
//!
//! The paths of a finished diagram are disjoint cubes, and one pass over its nodes counts its solutions. See Bryant,
//! "Graph-Based Algorithms for Boolean Function Manipulation", and Rudell, "Dynamic Variable Ordering for Ordered
//! Binary Decision Diagrams".

mod apply;
mod build;
mod cover;
mod finished;
mod graph;
mod layers;
mod listing;
mod order;
mod plan;
mod sift;
mod sum;

pub(crate) use build::Builder;
pub(crate) use finished::Diagram;
pub(crate) use listing::Paths;
