//! The problems that have a name. Each builds a model, and says how a solution is to be shown.

mod all_interval;
mod bishops;
mod built;
mod color;
mod cover;
mod cover_table;
mod decimal;
mod euler;
mod graph;
mod graph_problem;
mod hamilton;
mod knight;
mod latin;
mod maxsat;
mod parts;
mod pigeons;
mod posed;
mod problem;
mod puzzle;
mod queens;
mod round_robin;
mod sudoku;
mod vertex_sets;
mod view;

pub(crate) use built::{Built, no_objective};
pub(crate) use cover_table::CoverTable;
pub(crate) use decimal::Decimal;
pub(crate) use graph::Graph;
pub use graph_problem::GraphProblem;
pub(crate) use maxsat::{MaxSat, WeightedClause};
pub(crate) use parts::Parts;
pub(crate) use posed::{Assumed, Posed, Restriction};
pub(crate) use problem::Problem;
pub(crate) use puzzle::Puzzle;
pub(crate) use view::{Marks, Piece, View};
