//! Circuit: the successors are a permutation, and without node 0 they form no cycle.
//!
//! Cycles are excluded by vertex elimination, after Rankooh and Rintanen. Taking a node out joins each of
//! its predecessors to each of its successors by a shortcut, so a cycle shrinks until it is a pair of
//! opposite arcs. Nodes with few neighbours go first, which keeps a sparse graph's shortcuts few.

use std::collections::{BTreeMap, BTreeSet};

use super::encoder::Encoder;
use crate::cnf::Lit;
use crate::error::Result;
use crate::model::Variable;

impl Encoder<'_> {
    pub(super) fn circuit(&mut self, successors: &[Variable], first: i64) -> Result<()> {
        let count = successors.len();
        // For each node, a literal for each node that it may reach through eliminated ones.
        let mut arcs: Vec<BTreeMap<usize, Lit>> = vec![BTreeMap::new(); count];
        let mut sources: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); count];
        for (from, &variable) in successors.iter().enumerate() {
            for (place, value) in self.model.domain(variable).iter().enumerate() {
                let taken = self.is_at(variable, place);
                match usize::try_from(value - first).ok().filter(|&to| to < count && (to != from || count == 1)) {
                    None => self.out.add([!taken]),
                    Some(to) if from != 0 && to != 0 => {
                        arcs[from].insert(to, taken);
                        sources[to].insert(from);
                    }
                    Some(_) => {}
                }
            }
        }
        self.all_different(&successors.iter().map(|&variable| (variable, 0)).collect::<Vec<_>>(), true)?;
        // An arc's own literal cannot stand for a longer way, so it gets a shortcut when one is needed.
        let first_shortcut = self.out.cnf.variables;
        let cost = |arcs: &[BTreeMap<usize, Lit>], sources: &[BTreeSet<usize>], node: usize| {
            (arcs[node].len() * sources[node].len(), node)
        };
        let mut queue: BTreeSet<(usize, usize)> = (1..count).map(|node| cost(&arcs, &sources, node)).collect();
        while let Some((pairs, node)) = queue.pop_first() {
            self.out.reserve(8 * pairs)?;
            self.budget.check()?;
            let neighbours: BTreeSet<usize> = arcs[node].keys().chain(&sources[node]).copied().collect();
            neighbours.iter().for_each(|&other| _ = queue.remove(&cost(&arcs, &sources, other)));
            let outgoing = std::mem::take(&mut arcs[node]);
            outgoing.keys().for_each(|&to| _ = sources[to].remove(&node));
            for from in std::mem::take(&mut sources[node]) {
                let Some(enters) = arcs[from].remove(&node) else { continue };
                for (&to, &leaves) in &outgoing {
                    if to == from {
                        self.out.add([!enters, !leaves]);
                        continue;
                    }
                    let known = arcs[from].get(&to).copied();
                    let is_shortcut = |lit: &Lit| (first_shortcut..self.out.cnf.variables).contains(&lit.var().index());
                    let shortcut = known.filter(is_shortcut).unwrap_or_else(|| {
                        let shortcut = self.out.fresh();
                        known.into_iter().for_each(|arc| self.out.add([!arc, shortcut]));
                        shortcut
                    });
                    self.out.add([!enters, !leaves, shortcut]);
                    arcs[from].insert(to, shortcut);
                    sources[to].insert(from);
                    self.out.loose = true;
                }
            }
            queue.extend(neighbours.into_iter().map(|other| cost(&arcs, &sources, other)));
        }
        Ok(())
    }
}
