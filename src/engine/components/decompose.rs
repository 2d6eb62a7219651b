//! Splits what a branch leaves of a component, at a cost that goes with what the branch has changed.
//!
//! It is first cut where the layout's tree has come apart. Within a piece, each new component has a *seed*: a neighbour of
//! a node that has gone. Walks from the seeds, ever longer, go on until all but one have ended or met another.

use super::component::{Component, Nodes};
use super::layout::{Layout, Mask};
use crate::cnf::{Lit, Var};
use crate::cube::row;

/// A first walk goes through this many nodes at most, and each further one through this many times more.
const FIRST_WALK: u32 = 8;
const WALK_GROWTH: u32 = 4;

pub(super) struct Splitter {
    /// The words of all components that are at hand.
    pub(super) stack: Vec<u64>,
    /// The parent's nodes that no walk has reached, those of walks that did not end, and the seeds. All are empty between splits.
    unseen: Vec<u64>,
    rest: Vec<u64>,
    seeds: Vec<u64>,
    /// The nodes that the latest walk has reached.
    reached: Vec<Mask>,
    /// Where the walks began that have neither ended nor met another.
    unended: Vec<usize>,
    /// What the latest split has found: components, the parent's literals that have become true, and its variables that are
    /// free and in no open clause.
    pub(super) found: Vec<Component>,
    pub(super) assigned: Vec<Lit>,
    pub(super) alone: Vec<Var>,
    /// The nodes that walks have gone through.
    pub(super) steps: u64,
}

enum Walk {
    Ended,
    JoinedRest,
    GivenUp,
}

impl Splitter {
    pub(super) fn new(layout: &Layout) -> Self {
        let [unseen, rest, seeds] = [(); 3].map(|()| vec![0; layout.words()]);
        let (stack, reached, unended, found, assigned, alone) = Default::default();
        Self { stack, unseen, rest, seeds, reached, unended, found, assigned, alone, steps: 0 }
    }

    /// Leaves nothing on its stack but all of the part, which it returns.
    pub(super) fn restart(&mut self, layout: &Layout) -> Component {
        self.found.clear();
        self.stack = vec![u64::MAX; layout.words()];
        self.stack[layout.words() - 1] >>= 64 * layout.words() - layout.len();
        let variables = Nodes { first: 0, words: &self.stack }.count_variables(layout);
        Component { words: 0..self.stack.len(), first: 0, variables }
    }

    #[inline(always)]
    pub(super) fn nodes(&self, component: &Component) -> Nodes<'_> {
        Nodes { first: component.first, words: &self.stack[component.words.clone()] }
    }

    /// Splits the parent under these literals, which propagation has closed.
    #[inline(always)]
    pub(super) fn split(&mut self, parent: &Component, lits: &[Lit], layout: &Layout) {
        let window = parent.first..parent.first + parent.words.len();
        self.unseen[window.clone()].copy_from_slice(&self.stack[parent.words.clone()]);
        self.assigned.clear();
        self.alone.clear();
        for &lit in lits {
            if row::has_bit(&self.unseen, layout.node(lit.var())) {
                self.assigned.push(lit);
                self.remove(lit, layout);
            }
        }
        for word in window.clone() {
            while self.unseen[word] != 0 {
                let top = 64 * word + self.unseen[word].trailing_zeros() as usize;
                let end = (layout.ends[top] as usize).min(64 * window.end);
                self.take_small(word, end, layout);
                self.take_range(word, end, layout);
            }
        }
        self.seeds[window].fill(0);
    }

    /// Takes the components that walks find from a word on, and before the node `end`.
    #[inline(always)]
    fn take_small(&mut self, first: usize, end: usize, layout: &Layout) {
        let words = first..end.div_ceil(64);
        self.unended.clear();
        for word in words.clone() {
            let seeds = Mask { word, bits: self.seeds[word] & self.unseen[word] };
            self.unended.extend(seeds.nodes().take_while(|&node| node < end));
        }
        let mut most = FIRST_WALK;
        while self.unended.len() > 1 {
            let (mut kept, starts) = (0, self.unended.len());
            for at in 0..starts {
                let start = self.unended[at];
                if !row::has_bit(&self.unseen, start) {
                    continue;
                }
                // The only start that is left leads to all the rest.
                let is_alone = kept == 0 && at + 1 == starts;
                let walk = if is_alone { Walk::GivenUp } else { self.walk(start, most, layout) };
                if let Walk::Ended = walk {
                    self.take_reached(layout);
                } else if !is_alone {
                    self.reached.iter().for_each(|mask| self.rest[mask.word] |= mask.bits);
                }
                self.unended[kept] = start;
                kept += usize::from(matches!(walk, Walk::GivenUp));
            }
            self.unended.truncate(kept);
            for (unseen, rest) in self.unseen[words.clone()].iter_mut().zip(&mut self.rest[words.clone()]) {
                *unseen |= std::mem::take(rest);
            }
            most = most.saturating_mul(WALK_GROWTH);
        }
    }

    /// Takes out a variable and the clauses that it satisfies.
    #[inline(always)]
    fn remove(&mut self, lit: Lit, layout: &Layout) {
        let Self { unseen, seeds, .. } = self;
        let mut sow = |node: usize, unseen: &[u64]| {
            layout.neighbours[node].iter().for_each(|mask| seeds[mask.word] |= mask.bits & unseen[mask.word]);
        };
        let node = layout.node(lit.var());
        row::clear_bit(unseen, node);
        sow(node, unseen);
        for &Mask { word, bits } in &layout.holders[lit.index()] {
            let satisfied = Mask { word, bits: bits & unseen[word] };
            unseen[word] &= !bits;
            satisfied.nodes().for_each(|clause| sow(clause, unseen));
        }
    }

    /// Moves the nodes around the start from `unseen` to `reached`.
    #[inline(always)]
    fn walk(&mut self, start: usize, most: u32, layout: &Layout) -> Walk {
        row::clear_bit(&mut self.unseen, start);
        self.reached.clear();
        self.reached.push(Mask::of(start));
        let (mut next, mut steps) = (0, 0);
        while let Some(&mask) = self.reached.get(next) {
            next += 1;
            for node in mask.nodes() {
                let mut touched = 0;
                for &Mask { word, bits } in &layout.neighbours[node] {
                    touched |= bits & self.rest[word];
                    let new = bits & self.unseen[word];
                    if new != 0 {
                        self.unseen[word] ^= new;
                        self.reached.push(Mask { word, bits: new });
                    }
                }
                steps += 1;
                self.steps += 1;
                if touched != 0 {
                    return Walk::JoinedRest;
                } else if steps > most {
                    return Walk::GivenUp;
                }
            }
        }
        Walk::Ended
    }

    #[inline(always)]
    fn take_reached(&mut self, layout: &Layout) {
        let words = self.reached.iter().map(|mask| mask.word);
        let (first, last) = words.fold((usize::MAX, 0), |(first, last), word| (first.min(word), last.max(word)));
        let start = self.stack.len();
        self.stack.resize(start + last + 1 - first, 0);
        self.reached.iter().for_each(|mask| self.stack[start + mask.word - first] |= mask.bits);
        self.close(start, first, layout);
    }

    /// Takes the unseen nodes from a word on, and before the node `end`.
    #[inline(always)]
    fn take_range(&mut self, first: usize, end: usize, layout: &Layout) {
        let Some(first) = (first..end.div_ceil(64)).find(|&word| self.unseen[word] != 0) else { return };
        if 64 * first + self.unseen[first].trailing_zeros() as usize >= end {
            return;
        }
        let start = self.stack.len();
        self.stack.extend_from_slice(&self.unseen[first..end / 64]);
        self.unseen[first..end / 64].fill(0);
        if let Some(last) = self.unseen.get_mut(end / 64) {
            let taken = *last & !(u64::MAX << (end % 64));
            *last ^= taken;
            self.stack.push(taken);
        }
        while self.stack.pop_if(|word| *word == 0).is_some() {}
        self.close(start, first, layout);
    }

    #[inline(always)]
    fn close(&mut self, start: usize, first: usize, layout: &Layout) {
        let variables = Nodes { first, words: &self.stack[start..] }.count_variables(layout);
        if variables == 1 {
            self.alone.push(layout.var(64 * first + self.stack[start].trailing_zeros() as usize));
            self.stack.truncate(start);
        } else {
            self.found.push(Component { words: start..self.stack.len(), first, variables });
        }
    }
}
