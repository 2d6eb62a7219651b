//! The nodes of decision diagrams, which share what they have in common.
//!
//! No two nodes are alike, none has two equal edges, and a node's children lie on deeper levels. An edge can negate what
//! it leads to, but a `high` edge never does, so each function has just one edge. Except while levels are being
//! swapped, children come before their parents.

use std::ops::Not;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Edge(pub(super) u32);

impl Edge {
    pub(super) const TRUE: Self = Self(0);
    pub(super) const FALSE: Self = Self(1);

    #[inline(always)]
    pub(super) fn to(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    #[inline(always)]
    pub(super) fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Twice its node, and one more if it negates.
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(super) fn negates(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(super) fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    #[inline(always)]
    pub(super) fn is_constant(self) -> bool {
        self.node() == 0
    }
}

impl Not for Edge {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// Where its variable is false, and where it is true.
    pub(super) low: Edge,
    pub(super) high: Edge,
    pub(super) level: u32,
    /// The edges and roots that lead to it. Meaningful from `count_references` to `compact`.
    pub(super) references: u32,
}

/// Mixes two numbers into one whose high bits depend on all of theirs.
#[inline(always)]
pub(super) fn mix(a: u32, b: u32) -> u64 {
    (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[derive(Clone, Default)]
pub(super) struct Graph {
    /// The first is the constant, on a level below all others.
    pub(super) nodes: Vec<Node>,
    /// The variable on each level, from the top.
    pub(super) order: Vec<u32>,
}

impl Graph {
    pub(super) fn new(order: Vec<u32>) -> Self {
        Self { nodes: vec![Node { level: order.len() as u32, ..Node::default() }], order }
    }

    #[inline(always)]
    pub(super) fn level(&self, edge: Edge) -> u32 {
        self.nodes[edge.node()].level
    }

    /// The function where the variable of this level is false, and where it is true. It must not begin above that level.
    #[inline(always)]
    pub(super) fn halves(&self, edge: Edge, level: u32) -> [Edge; 2] {
        let node = &self.nodes[edge.node()];
        if node.level == level { [node.low, node.high].map(|half| half.negated_if(edge.negates())) } else { [edge; 2] }
    }

    /// Leaves no references to the nodes that the roots do not reach.
    pub(super) fn count_references(&mut self, roots: &[Edge]) {
        self.nodes.iter_mut().for_each(|node| node.references = 0);
        roots.iter().for_each(|root| self.nodes[root.node()].references += 1);
        for at in (1..self.nodes.len()).rev() {
            let Node { low, high, references, .. } = self.nodes[at];
            if references > 0 {
                self.nodes[low.node()].references += 1;
                self.nodes[high.node()].references += 1;
            }
        }
    }

    /// Drops the nodes without references, and sorts the others by level from the bottom up.
    pub(super) fn compact(&mut self, roots: &mut [Edge]) {
        let mut starts = vec![0; self.order.len()];
        for node in self.nodes[1..].iter().filter(|node| node.references > 0) {
            starts[node.level as usize] += 1;
        }
        let mut length = 1;
        for start in starts.iter_mut().rev() {
            length += std::mem::replace(start, length);
        }
        let mut places = vec![0u32; self.nodes.len()];
        for (place, node) in places.iter_mut().zip(&self.nodes).skip(1).filter(|(_, node)| node.references > 0) {
            *place = starts[node.level as usize];
            starts[node.level as usize] += 1;
        }
        let moved = |edge: Edge| Edge::to(places[edge.node()] as usize).negated_if(edge.negates());
        let mut nodes = vec![self.nodes[0]; length as usize];
        for (&place, node) in places.iter().zip(&self.nodes).filter(|(place, _)| **place > 0) {
            nodes[place as usize] = Node { low: moved(node.low), high: moved(node.high), ..*node };
        }
        roots.iter_mut().for_each(|root| *root = moved(*root));
        self.nodes = nodes;
        debug_assert!(self.is_reduced());
    }

    /// For each edge, its paths to true. They can be too many for a float, and are then infinite.
    pub(super) fn paths(&self) -> Vec<f64> {
        let mut paths = vec![1.0, 0.0];
        for node in &self.nodes[1..] {
            let through = |negates: bool| [node.low, node.high].map(|half| paths[half.negated_if(negates).index()]);
            paths.extend([false, true].map(through).map(|[low, high]| low + high));
        }
        paths
    }

    fn is_reduced(&self) -> bool {
        let mut seen = hashbrown::HashSet::new();
        self.nodes[1..].iter().all(|&Node { low, high, level, .. }| {
            low != high
                && !high.negates()
                && level < self.level(low).min(self.level(high))
                && seen.insert((low, high, level))
        })
    }
}
