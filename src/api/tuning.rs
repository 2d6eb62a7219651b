//! The method options that only the command offers. They are here for the conformance tests, and no part of the library's interface.

use super::Options;
pub use crate::cube::Simd;
pub use crate::engine::cover::ShareBound;
pub use crate::engine::order::Order;
pub use crate::engine::walk::Walk;
pub use crate::search::Schedule;

/// Sets them on `Options`.
pub trait Tuning {
    /// Takes the clauses in this order. `Engine::TwoPhase` uses it to break ties.
    fn order(self, order: Order) -> Self;

    /// Gives `Engine::Walk` this rule.
    fn walk(self, walk: Walk) -> Self;

    /// Gives `Engine::Components` a cache of this many bytes. The default is half of what the memory limit leaves, or 2 GiB.
    fn cache_size(self, bytes: u64) -> Self;

    /// Uses this level of vector instructions, which the CPU must have.
    fn simd(self, simd: Simd) -> Self;

    /// Shares the work between threads in this way.
    fn schedule(self, schedule: Schedule) -> Self;

    /// In a covering problem, lets these know the best cost so far.
    fn share_bound(self, share_bound: ShareBound) -> Self;

    /// Sets half of a thread's rows aside whenever it has more than this many.
    fn split_limit(self, rows: usize) -> Self;

    /// Splits the problem into this many subtasks before any is handed out.
    fn interim_limit(self, rows: usize) -> Self;

    /// Hands out this many subtasks at a time.
    fn dist_limit(self, rows: usize) -> Self;
}

impl Tuning for Options {
    fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    fn walk(self, walk: Walk) -> Self {
        Self { walk, ..self }
    }

    fn cache_size(self, bytes: u64) -> Self {
        Self { cache_size: Some(bytes), ..self }
    }

    fn simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    fn schedule(self, schedule: Schedule) -> Self {
        Self { schedule, ..self }
    }

    fn share_bound(self, share_bound: ShareBound) -> Self {
        Self { share_bound, ..self }
    }

    fn split_limit(self, rows: usize) -> Self {
        Self { split_limit: Some(rows), ..self }
    }

    fn interim_limit(self, rows: usize) -> Self {
        Self { interim_limit: Some(rows), ..self }
    }

    fn dist_limit(self, rows: usize) -> Self {
        Self { dist_limit: Some(rows), ..self }
    }
}
