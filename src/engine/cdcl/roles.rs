//! Gives each variable its role in the filter, from the directives and the counters that are found among the clauses.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::filter::{Branch, Filter};
use super::{Cdcl, counters};
use crate::cnf::{Directives, Jagged, Lit, Var};
use crate::engine::learning::Role;

impl Cdcl {
    /// Sets roles, preferred values and first activities, from the directives and the clauses so far.
    pub(super) fn set_up_filter(&mut self, directives: &Directives) {
        let (variables, mode) = (self.status.len(), self.config.branch);
        let counters = if mode == Branch::All { Jagged::default() } else { counters::recognize(&self.propagator) };
        self.activities.clear();
        self.assign_roles(directives, &counters);
        let auxiliaries = self.propagator.roles.iter().filter(|&&role| role != Role::Original).count();
        self.filter = Filter::new(mode, counters.len(), auxiliaries);
        if auxiliaries == 0 || auxiliaries == variables {
            self.filter.mode = Branch::All;
            self.propagator.roles.fill(Role::Original);
        }
        self.propagator.scope = match self.filter.mode {
            Branch::All => Role::Auxiliary,
            Branch::Hinted => Role::Hint,
            _ => Role::Original,
        };
        let values = if mode == Branch::Auto { &directives.values[..] } else { &[] };
        values.iter().for_each(|var| (self.phases.initial[var.index()], self.phases.saved[var.index()]) = (true, true));
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.config.seed);
        let shuffled = self.config.seed != 0 || self.filter.mode == Branch::Auto || !values.is_empty();
        for var in Var::below(variables) {
            let rank = if shuffled { rng.random() } else { 1.0 - var.index() as f64 / variables as f64 };
            self.activities
                .set_score(var, if self.propagator.roles[var.index()] == Role::Original { rank * 0.5 } else { 0.0 });
        }
        if self.filter.mode != Branch::All {
            self.study_counters(&counters);
        }
        if mode != Branch::All {
            directives.prefer.iter().for_each(|&lit| self.prefer(lit));
        }
        self.restarts.stable = (self.filter.mode == Branch::Auto) != self.config.contrary;
        Var::below(variables).for_each(|var| self.activities.insert(var, &self.propagator.roles));
    }

    fn assign_roles(&mut self, directives: &Directives, counters: &Jagged<Lit>) {
        let roles = &mut self.propagator.roles;
        roles.fill(Role::Original);
        if self.config.branch == Branch::All {
            return;
        }
        if directives.branch.is_empty() {
            counters.items().iter().for_each(|lit| roles[lit.var().index()] = Role::Auxiliary);
        } else {
            roles.fill(Role::Auxiliary);
            directives.branch.iter().for_each(|var| roles[var.index()] = Role::Original);
        }
        let ends = counters.iter().flat_map(|counter| [counter[0], counter[counter.len() - 1]]);
        for hint in ends.chain(directives.prefer.iter().copied()) {
            let role = &mut roles[hint.var().index()];
            *role = Role::Hint.min(*role);
        }
    }

    fn prefer(&mut self, lit: Lit) {
        self.filter.preferred.resize(self.status.len(), None);
        self.filter.preferred[lit.var().index()] = Some(lit.value());
    }

    /// An auxiliary that is true settles the members after it, and one that is false those before it.
    fn study_counters(&mut self, counters: &Jagged<Lit>) {
        let mode = self.filter.mode;
        self.filter.protected = self.propagator.roles.iter().map(|&role| role != Role::Original).collect();
        for counter in counters.iter() {
            for (before, &lit) in counter.iter().enumerate() {
                let after = counter.len() - 1 - before;
                if mode == Branch::Rotate || mode == Branch::Hinted && before.min(after) == 0 {
                    self.prefer(if after >= before { lit } else { !lit });
                    let implied = before.max(after) as f64;
                    self.activities.set_score(lit.var(), 0.5 * implied / (implied + 1.0));
                }
                for &excluded in [lit, !lit].into_iter().flat_map(|side| self.propagator.implied_by(side)) {
                    let member = excluded.var().index();
                    self.filter.protected[member] = true;
                    // Making a member true settles its whole counter; making it false settles nothing.
                    if mode == Branch::Auto && self.propagator.roles[member] == Role::Original {
                        (self.phases.initial[member], self.phases.saved[member]) =
                            (!excluded.value(), !excluded.value());
                    }
                }
            }
        }
    }

    /// Called at each restart. True if other variables are decided on from now.
    pub(super) fn rotate_filter(&mut self) -> bool {
        let scope = self.propagator.scope;
        self.propagator.scope = match (self.filter.mode, scope) {
            (Branch::Rotate, Role::Original) => Role::Hint,
            (Branch::Rotate, Role::Hint) => Role::Auxiliary,
            (Branch::Rotate, Role::Auxiliary) => Role::Original,
            (Branch::Auto, _) => {
                self.filter.next_round().map_or(scope, |filters| if filters { Role::Original } else { Role::Auxiliary })
            }
            _ => scope,
        };
        self.propagator.scope != scope
    }
}
