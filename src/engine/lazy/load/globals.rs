//! All-different, circuit, element, maximum and product.

use super::loader::Loader;
use crate::cnf::Lit;
use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::outline::side_of;
use crate::engine::lazy::rules::{Choice, Circuit, Effort, Product, Sequence};
use crate::engine::lazy::trail::TRUE;
use crate::model::{INFINITY, Sum, Variable, finite};

/// An all-different has a literal for each value of each member up to this many, and else goes by bounds alone.
const MAX_TAKEN_VALUES: u64 = 2_000_000;
const MAX_VALUES_OF_MEMBER: u64 = 2048;
/// Beside those literals, it reasons on bounds from the first of these numbers of members to the second.
const BOUNDED_MEMBERS: std::ops::RangeInclusive<usize> = 4..=200;

impl Loader<'_> {
    pub(super) fn all_different(&mut self, members: &[(Variable, i64)]) {
        let data = || members.iter().map(|member| &self.model.variables[member.0.index()]);
        let is_listed = data().all(|data| !data.is_wide && data.size <= MAX_VALUES_OF_MEMBER)
            && data().map(|data| data.size).sum::<u64>() <= MAX_TAKEN_VALUES;
        if is_listed {
            self.take_values_once(members);
        }
        if !is_listed || BOUNDED_MEMBERS.contains(&members.len()) {
            let one = self.constant(1);
            let tasks = members.iter().map(|&(variable, offset)| (self.side(&(variable + offset)), one)).collect();
            self.network.add_rule(Sequence { tasks }, if is_listed { Effort::Optional } else { Effort::Heavy });
        }
    }

    fn take_values_once(&mut self, members: &[(Variable, i64)]) {
        let mut takers: Vec<(i64, Lit)> = Vec::new();
        for &(variable, offset) in members {
            takers.extend(self.cases(variable).into_iter().map(|(value, lit)| (value + offset, lit)));
        }
        takers.sort_unstable();
        let values = || takers.chunk_by(|a, b| a.0 == b.0);
        let least = usize::from(values().count() <= members.len());
        for takers in values() {
            self.cardinality(&takers.iter().map(|taker| taker.1).collect::<Vec<_>>(), least, 1);
        }
    }

    pub(super) fn circuit(&mut self, successors: &[Variable], first: i64) {
        let mut arcs = vec![Vec::new(); successors.len()];
        for (from, &variable) in successors.iter().enumerate() {
            for (value, lit) in self.cases(variable) {
                match usize::try_from(value - first)
                    .ok()
                    .filter(|&to| to < arcs.len() && (to != from || arcs.len() == 1))
                {
                    Some(to) => arcs[from].push((to, self.meaning(lit))),
                    None => self.clause(&[!lit]),
                }
            }
        }
        self.take_values_once(&successors.iter().map(|&variable| (variable, 0)).collect::<Vec<_>>());
        if arcs.len() > 1 {
            self.network.add_rule(Circuit { arcs }, Effort::Light);
        }
    }

    pub(super) fn element(&mut self, index: Variable, first: i64, array: &[Variable], result: Variable) {
        let (result, mut items) = (side_of(result), Vec::new());
        for (value, chosen) in self.cases(index) {
            match usize::try_from(value - first).ok().and_then(|at| array.get(at)) {
                Some(&item) => {
                    self.equal(chosen, &[(1, side_of(item)), (-1, result)], 0);
                    items.push((self.meaning(chosen), side_of(item)));
                }
                None => self.clause(&[!chosen]),
            }
        }
        let negatives = items.iter().map(|&(chosen, item)| (chosen, -item)).collect();
        self.network.add_rule(Choice { items, level: result }, Effort::Light);
        self.network.add_rule(Choice { items: negatives, level: -result }, Effort::Light);
    }

    pub(super) fn maximum(&mut self, items: &[Sum], result: &Sum) {
        let level = self.side(result);
        let items: Vec<(Bound, Side)> = items.iter().map(|item| (Bound::TRUE, self.side(item))).collect();
        for &(_, item) in &items {
            self.at_most(TRUE, &[(1, item), (-1, level)], 0);
        }
        self.network.add_rule(Choice { items, level }, Effort::Light);
    }

    pub(super) fn product(&mut self, [first, second, result]: &[Sum; 3]) {
        let x = self.side(first);
        let y = if first == second { x } else { self.side(second) };
        let z = self.side(result);
        self.network.add_rule(Product { x, y, z }, Effort::Light);
        // McCormick's rows: neither factor's distance from one of its bounds is negative, so their product is not.
        for (x, y, z) in [(x, y, z), (-x, -y, z), (x, -y, -z), (-x, y, -z)] {
            let [x_low, y_low] = [x, y].map(|side| self.network.trail.lower(side));
            if let Some(most) = finite(i128::from(x_low) * i128::from(y_low)).filter(|_| x_low.min(y_low) > -INFINITY) {
                self.note_row(vec![(y_low, x), (x_low, y), (-1, z)], -INFINITY, most);
            }
        }
    }
}
