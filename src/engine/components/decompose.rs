//! Splits what is left of a component into components, by union-find over its open clauses.
//!
//! Components are ranges of three stacks, each in rising order. A component's key is its variables and those of its
//! long clauses that have lost a literal; its other clauses are all that lie within its variables.

use std::ops::Range;

use super::part::Part;
use crate::cnf::{Lit, Var};
use crate::engine::learning::Propagator;

/// Marks the number of a long clause that has lost a literal.
const SHORTENED: u32 = 1 << 31;
const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Component {
    pub(super) variables: Range<usize>,
    pub(super) pairs: Range<usize>,
    pub(super) long: Range<usize>,
    /// Whether the values that were tried on it satisfy it.
    pub(super) satisfied: bool,
}

/// The lengths of the three stacks.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark(usize, usize, usize);

pub(super) struct Stacks {
    pub(super) variables: Vec<Var>,
    pub(super) pairs: Vec<[Lit; 2]>,
    long: Vec<u32>,
    /// Union-find over the variables.
    leaders: Vec<u32>,
    /// For each variable, the number of its new component.
    homes: Vec<u32>,
    /// The open clauses, each long one with one of its free variables.
    open_pairs: Vec<[Lit; 2]>,
    open_long: Vec<(u32, u32)>,
    /// A variable of each open clause that the tried values leave false.
    unsatisfied: Vec<u32>,
}

#[inline(always)]
fn leader(leaders: &mut [u32], mut var: u32) -> u32 {
    while leaders[var as usize] != var {
        leaders[var as usize] = leaders[leaders[var as usize] as usize];
        var = leaders[var as usize];
    }
    var
}

/// Joins the set that `first` leads with that of `other`, and returns the leader: their lowest variable.
#[inline(always)]
fn join(leaders: &mut [u32], first: u32, other: u32) -> u32 {
    let other = leader(leaders, other);
    leaders[first.max(other) as usize] = first.min(other);
    first.min(other)
}

impl Stacks {
    /// The stacks with the whole part on them.
    pub(super) fn new(part: &Part) -> (Self, Component) {
        let pairs: Vec<[Lit; 2]> = part.clauses.iter().filter_map(|clause| clause.try_into().ok()).collect();
        let long: Vec<u32> =
            (0..part.clauses.len() as u32).filter(|&clause| part.clauses[clause as usize].len() > 2).collect();
        let whole =
            Component { variables: 0..part.variables(), pairs: 0..pairs.len(), long: 0..long.len(), satisfied: false };
        let (leaders, homes) = (vec![0; part.variables()], vec![0; part.variables()]);
        let (open_pairs, open_long, unsatisfied) = Default::default();
        (
            Self {
                variables: Var::below(part.variables()).collect(),
                pairs,
                long,
                leaders,
                homes,
                open_pairs,
                open_long,
                unsatisfied,
            },
            whole,
        )
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.variables.len(), self.pairs.len(), self.long.len())
    }

    pub(super) fn release(&mut self, mark: Mark) {
        self.variables.truncate(mark.0);
        self.pairs.truncate(mark.1);
        self.long.truncate(mark.2);
    }

    pub(super) fn long_clauses<'a>(&'a self, part: &'a Part, component: &Component) -> impl Iterator<Item = &'a [Lit]> {
        self.long[component.long.clone()].iter().map(|&clause| &part.clauses[(clause & !SHORTENED) as usize])
    }

    /// Fills `found` with the components, and returns the number of shown variables that are free and in none.
    pub(super) fn split(
        &mut self,
        parent: &Component,
        part: &Part,
        propagator: &Propagator,
        tried: &[bool],
        found: &mut Vec<Component>,
    ) -> usize {
        for &var in &self.variables[parent.variables.clone()] {
            (self.leaders[var.index()], self.homes[var.index()]) = (var.index() as u32, NONE);
        }
        self.join_open_clauses(parent, part, propagator, tried);
        // A leader comes before its followers, and only a variable in some clause has followers or a leader.
        found.clear();
        let mut alone = 0;
        for var in self.variables[parent.variables.clone()].iter().map(|var| var.index()) {
            let leader = leader(&mut self.leaders, var as u32) as usize;
            if leader != var {
                if self.homes[leader] == NONE {
                    self.homes[leader] = found.len() as u32;
                    found.push(Component { variables: 0..1, satisfied: true, ..Component::default() });
                }
                self.homes[var] = self.homes[leader];
                found[self.homes[var] as usize].variables.end += 1;
            }
        }
        self.unsatisfied.iter().for_each(|&var| found[self.homes[var as usize] as usize].satisfied = false);
        if let [only] = &mut found[..] {
            (only.pairs.end, only.long.end) = (self.open_pairs.len(), self.open_long.len());
        } else {
            self.open_pairs.iter().for_each(|pair| found[self.homes[pair[0].var().index()] as usize].pairs.end += 1);
            self.open_long.iter().for_each(|&(_, var)| found[self.homes[var as usize] as usize].long.end += 1);
        }
        // Each range now has its length. It becomes an empty one at its place, and grows as it is filled.
        let mut ends = [self.variables.len(), self.pairs.len(), self.long.len()];
        for component in &mut *found {
            for (range, end) in
                [&mut component.variables, &mut component.pairs, &mut component.long].into_iter().zip(&mut ends)
            {
                (*range, *end) = (*end..*end, *end + range.end);
            }
        }
        self.variables.resize(ends[0], Var::default());
        for at in parent.variables.clone() {
            let var = self.variables[at];
            match found.get_mut(self.homes[var.index()] as usize) {
                Some(component) => put(&mut self.variables, &mut component.variables, var),
                None => alone += usize::from(var.index() < part.shown && propagator.is_free(var)),
            }
        }
        if let [only] = &mut found[..] {
            self.pairs.extend_from_slice(&self.open_pairs);
            self.long.extend(self.open_long.iter().map(|&(clause, _)| clause));
            (only.pairs.end, only.long.end) = (ends[1], ends[2]);
        } else {
            self.pairs.resize(ends[1], [Lit::default(); 2]);
            self.long.resize(ends[2], 0);
            self.open_pairs.iter().for_each(|&pair| {
                put(&mut self.pairs, &mut found[self.homes[pair[0].var().index()] as usize].pairs, pair)
            });
            self.open_long.iter().for_each(|&(clause, var)| {
                put(&mut self.long, &mut found[self.homes[var as usize] as usize].long, clause)
            });
        }
        debug_assert!(found.iter().all(|component| self.is_closed(component, part, propagator)), "a component leaks");
        alone
    }

    /// The variables of the component that was split last which are in none of its components: those that have a value,
    /// or are in no open clause.
    pub(super) fn left_out(&self, parent: &Component) -> impl Iterator<Item = Var> {
        self.variables[parent.variables.clone()].iter().copied().filter(|var| self.homes[var.index()] == NONE)
    }

    /// Whether a new component's variables are sorted and free, and its clauses open and within it.
    fn is_closed(&self, component: &Component, part: &Part, propagator: &Propagator) -> bool {
        let variables = &self.variables[component.variables.clone()];
        let home = self.homes[variables[0].index()];
        let is_inside = |&lit: &Lit| {
            propagator.is_false(lit) || propagator.is_free(lit.var()) && self.homes[lit.var().index()] == home
        };
        let pairs = self.pairs[component.pairs.clone()].as_flattened();
        variables.is_sorted()
            && variables.iter().all(|&var| propagator.is_free(var))
            && pairs.iter().chain(self.long_clauses(part, component).flatten()).all(is_inside)
    }

    fn join_open_clauses(&mut self, parent: &Component, part: &Part, propagator: &Propagator, tried: &[bool]) {
        let (leaders, index) = (&mut self.leaders[..], |lit: Lit| lit.var().index() as u32);
        let is_tried = |lit: Lit| tried[lit.var().index()] == lit.value();
        self.unsatisfied.clear();
        self.open_long.clear();
        self.open_pairs.resize(parent.pairs.len(), [Lit::default(); 2]);
        let mut open = 0;
        for &[a, b] in &self.pairs[parent.pairs.clone()] {
            self.open_pairs[open] = [a, b];
            open += usize::from(!propagator.is_true(a) & !propagator.is_true(b));
        }
        self.open_pairs.truncate(open);
        for &[a, b] in &self.open_pairs {
            if leaders[index(a) as usize] != leaders[index(b) as usize] {
                let first = leader(leaders, index(a));
                join(leaders, first, index(b));
            }
            if !is_tried(a) & !is_tried(b) {
                self.unsatisfied.push(index(a));
            }
        }
        for &clause in &self.long[parent.long.clone()] {
            let lits = &part.clauses[(clause & !SHORTENED) as usize];
            if lits.iter().fold(false, |holds, &lit| holds | propagator.is_true(lit)) {
                continue;
            }
            let (mut first, mut shortened, mut satisfied) = (NONE, 0, false);
            for &lit in lits {
                if propagator.is_false(lit) {
                    shortened = SHORTENED;
                    continue;
                }
                satisfied |= is_tried(lit);
                if first == NONE {
                    first = leader(leaders, index(lit));
                } else if leaders[index(lit) as usize] != first {
                    first = join(leaders, first, index(lit));
                }
            }
            self.open_long.push((clause | shortened, first));
            if !satisfied {
                self.unsatisfied.push(first);
            }
        }
    }

    /// Appends the component's key: the gaps between its numbers, seven bits to a byte.
    pub(super) fn key(&self, component: &Component, key: &mut Vec<u8>) {
        let mut write = |mut number: u32| {
            while number >= 128 {
                key.push(number as u8 | 128);
                number >>= 7;
            }
            key.push(number as u8);
        };
        write(component.variables.len() as u32);
        let mut last = 0;
        self.variables[component.variables.clone()]
            .iter()
            .for_each(|var| write(var.index() as u32 - std::mem::replace(&mut last, var.index() as u32)));
        let shortened = self.long[component.long.clone()].iter().filter(|&&clause| clause & SHORTENED != 0);
        last = SHORTENED;
        shortened.for_each(|&clause| write(clause - std::mem::replace(&mut last, clause)));
    }
}

#[inline(always)]
fn put<T>(stack: &mut [T], range: &mut Range<usize>, item: T) {
    stack[range.end] = item;
    range.end += 1;
}
