//! Failed-literal probing: a literal that propagates to a conflict is false.
//!
//! Only literals that no binary clause implies are tried, since they reach all the others.

use super::Cdcl;
use crate::cnf::Lit;

impl Cdcl {
    /// Probes at level 0 for about `ticks`, going on where the last round stopped.
    pub(super) fn probe(&mut self, ticks: u64) {
        let (end, literals) = (self.ticks() + ticks, 2 * self.status.len());
        for _ in 0..literals {
            if self.ticks() >= end || !self.propagate_root() {
                return;
            }
            self.schedule.next_probe = (self.schedule.next_probe + 1) % literals;
            let lit = Lit::new(self.schedule.next_probe);
            let is_root = self.propagator.implied_by(!lit).is_empty() && !self.propagator.implied_by(lit).is_empty();
            if !is_root || !self.is_open(lit.var()) {
                continue;
            }
            self.propagator.decide(lit);
            let failed =
                self.propagator.propagate().map(|conflict| self.analyzer.analyze(&mut self.propagator, conflict));
            self.propagator.backtrack(0, |_| {});
            if failed.is_some() {
                self.propagator.learn(&self.analyzer.learnt, 0);
            }
        }
    }
}
