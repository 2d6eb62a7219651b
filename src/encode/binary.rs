//! The support and maximal encodings, which see all binary constraints as one network of conflicts.
//!
//! A *conflict* clause forbids a pair of values. A *support* clause says that a value needs a compatible
//! value of a neighbour. A *maximality* clause says that a value is on unless a conflicting one is; a
//! variable with those has no at-most-one clauses, so a model of the CNF is a product of solutions.

use std::collections::BTreeMap;

use super::encoder::Encoder;
use super::takers::takers;
use super::{Encoding, Purpose};
use crate::cnf::{Jagged, Lit};
use crate::error::Result;
use crate::model::{Constraint, Table, Variable};

/// For each pair of variables, the earlier first, the pairs of places that are in conflict.
#[derive(Default)]
struct Conflicts {
    conflicts: BTreeMap<(Variable, Variable), Vec<(u32, u32)>>,
    /// Values that are ruled out whatever the other variables are.
    impossible: Vec<(Variable, u32)>,
    size: usize,
}

impl Conflicts {
    fn add(&mut self, a: (Variable, u32), b: (Variable, u32)) {
        let (a, b) = (a.min(b), a.max(b));
        self.size += 1;
        if a == b {
            self.impossible.push(a);
        } else if a.0 != b.0 {
            self.conflicts.entry((a.0, b.0)).or_default().push((a.1, b.1));
        }
    }
}

impl Encoder<'_> {
    fn gather(&self, constraints: &[&Constraint]) -> Result<Conflicts> {
        let mut network = Conflicts::default();
        for constraint in constraints {
            self.budget.check()?;
            match constraint {
                Constraint::AllDifferent(members) => {
                    let takers = takers(self.model, members);
                    self.out.reserve(
                        3 * (network.size + takers.iter().map(|takers| takers.len().pow(2) / 2).sum::<usize>()),
                    )?;
                    let value = |&(member, place): &(u32, u32)| (members[member as usize].0, place);
                    for takers in takers.iter() {
                        (0..takers.len()).for_each(|at| {
                            takers[..at].iter().for_each(|other| network.add(value(other), value(&takers[at])))
                        });
                    }
                }
                Constraint::Table(table) => self.gather_table(table, &mut network)?,
                _ => {}
            }
        }
        for pairs in network.conflicts.values_mut() {
            pairs.sort_unstable();
            pairs.dedup();
        }
        Ok(network)
    }

    /// A table over one variable is taken as one over that variable twice.
    fn gather_table(&self, table: &Table, network: &mut Conflicts) -> Result<()> {
        let (x, y) = (table.variables[0], table.variables[table.variables.len() - 1]);
        let mut listed = table.rows().map(|row| (row[0], row[row.len() - 1])).peekable();
        if !table.allowed {
            listed.for_each(|(a, b)| network.add((x, a), (y, b)));
            return Ok(());
        }
        let [rows, columns] = [x, y].map(|variable| self.model.domain(variable).len() as u32);
        self.out.reserve(3 * (network.size + rows as usize * if x == y { 1 } else { columns as usize }))?;
        for a in 0..rows {
            for b in if x == y { a..a + 1 } else { 0..columns } {
                if listed.next_if_eq(&(a, b)).is_none() {
                    network.add((x, a), (y, b));
                }
            }
        }
        Ok(())
    }

    /// Encodes the binary constraints. `plural` says which variables may have several values on.
    pub(super) fn binary(&mut self, constraints: &[&Constraint], multivalued: &[bool]) -> Result<()> {
        let (network, encoding) = (self.gather(constraints)?, self.settings.encoding);
        let mut conflicts = Jagged::default();
        for (&(x, y), pairs) in &network.conflicts {
            self.budget.check()?;
            for &(a, b) in pairs {
                conflicts.push([!self.is_at(x, a as usize), !self.is_at(y, b as usize)]);
            }
            if encoding != Encoding::Maximal && encoding != Encoding::Direct {
                self.supports(x, y, pairs.clone())?;
                self.supports(y, x, pairs.iter().map(|&(a, b)| (b, a)).collect())?;
            }
        }
        let impossible: Vec<Lit> = network.impossible.iter().map(|&(x, place)| self.is_at(x, place as usize)).collect();
        impossible.iter().for_each(|&lit| self.out.add([!lit]));
        self.maximality(&conflicts, &impossible, multivalued);
        match (encoding, self.settings.purpose) {
            (Encoding::Support, _) => {}
            (Encoding::MaximalSupportRelaxed, Purpose::Solve { .. } | Purpose::Export) => self.withheld = conflicts,
            _ => conflicts.iter().for_each(|clause| self.out.add(clause.iter().copied())),
        }
        Ok(())
    }

    /// A value of `x` that is in conflict with some values of `y` needs one of the others.
    fn supports(&mut self, x: Variable, y: Variable, mut pairs: Vec<(u32, u32)>) -> Result<()> {
        pairs.sort_unstable();
        let places = self.model.domain(y).len();
        for block in pairs.chunk_by(|a, b| a.0 == b.0) {
            self.out.reserve(places)?;
            let mut excluded = block.iter().map(|pair| pair.1 as usize).peekable();
            let mut clause = vec![!self.is_at(x, block[0].0 as usize)];
            clause.extend(
                (0..places).filter(|place| excluded.next_if_eq(place).is_none()).map(|place| self.is_at(y, place)),
            );
            self.out.add(clause);
        }
        Ok(())
    }

    fn maximality(&mut self, conflicts: &Jagged<Lit>, impossible: &[Lit], multivalued: &[bool]) {
        let literals = 2 * self.out.cnf.variables;
        let both_ways = conflicts
            .iter()
            .flat_map(|clause| [((!clause[0]).index(), !clause[1]), ((!clause[1]).index(), !clause[0])]);
        let rivals = Jagged::grouped(literals, both_ways.filter(|&(lit, _)| lit < literals));
        let impossible: hashbrown::HashSet<&Lit> = impossible.iter().collect();
        for (layout, _) in self.layouts.iter().zip(multivalued).filter(|(_, multivalued)| **multivalued) {
            for lit in layout.bits().filter(|lit| !impossible.contains(lit)) {
                self.out.add([lit].into_iter().chain(rivals[lit.index()].iter().copied()));
            }
        }
    }
}
