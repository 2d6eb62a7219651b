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
    fn order(mut self, order: Order) -> Self {
        self.settings.order = order;
        self
    }

    fn walk(mut self, walk: Walk) -> Self {
        self.settings.walk = walk;
        self
    }

    fn cache_size(mut self, bytes: u64) -> Self {
        self.settings.cache_size = Some(bytes);
        self
    }

    fn simd(mut self, simd: Simd) -> Self {
        self.settings.simd = simd;
        self
    }

    fn schedule(mut self, schedule: Schedule) -> Self {
        self.settings.schedule = schedule;
        self
    }

    fn share_bound(mut self, share_bound: ShareBound) -> Self {
        self.settings.share_bound = share_bound;
        self
    }

    fn split_limit(mut self, rows: usize) -> Self {
        self.settings.split_limit = Some(rows);
        self
    }

    fn interim_limit(mut self, rows: usize) -> Self {
        self.settings.interim_limit = Some(rows);
        self
    }

    fn dist_limit(mut self, rows: usize) -> Self {
        self.settings.dist_limit = Some(rows);
        self
    }
}
