//! A graph with its nodes listed by level, so that neighbouring levels can change places.
//!
//! A swap leaves each node that survives it with the function that it had. Meanwhile a node's `level` is the one that it
//! had at the start, which serves as the name of its variable, and the references are exact.

use super::graph::{Edge, Graph, Node, mix};

pub(super) struct Layers {
    pub(super) graph: Graph,
    /// For each level, its nodes and the name of its variable.
    pub(super) nodes: Vec<Vec<u32>>,
    pub(super) names: Vec<u32>,
    /// For each name, its level.
    pub(super) levels: Vec<u32>,
    /// The nodes in all layers.
    pub(super) size: usize,
    /// The nodes that swaps have looked at.
    pub(super) steps: u64,
    /// Places in the graph that hold no node.
    gaps: Vec<u32>,
    /// During a swap: the upper nodes that have a child in the lower layer, and the new lower layer by its edges.
    tangled: Vec<u32>,
    table: Vec<u32>,
}

impl Layers {
    /// The graph's references must have been counted, and each node must have one.
    pub(super) fn new(graph: Graph) -> Self {
        let mut nodes = vec![Vec::new(); graph.order.len()];
        for (at, node) in graph.nodes.iter().enumerate().skip(1) {
            nodes[node.level as usize].push(at as u32);
        }
        let names: Vec<u32> = (0..nodes.len() as u32).collect();
        let (gaps, tangled, table) = Default::default();
        Self { size: graph.nodes.len() - 1, graph, nodes, levels: names.clone(), names, steps: 0, gaps, tangled, table }
    }

    pub(super) fn into_graph(self, roots: &mut [Edge]) -> Graph {
        let Self { mut graph, levels, names, .. } = self;
        graph.nodes[1..].iter_mut().for_each(|node| node.level = levels[node.level as usize]);
        graph.order = names.iter().map(|&name| graph.order[name as usize]).collect();
        graph.compact(roots);
        graph
    }

    /// Exchanges this level with the one below.
    pub(super) fn swap(&mut self, level: usize) {
        let (upper_name, lower_name) = (self.names[level], self.names[level + 1]);
        self.names.swap(level, level + 1);
        self.levels.swap(upper_name as usize, lower_name as usize);
        self.nodes.swap(level, level + 1);
        self.steps += 1;
        if self.nodes[level].is_empty() {
            return;
        }
        let (mut sinking, mut tangled) =
            (std::mem::take(&mut self.nodes[level + 1]), std::mem::take(&mut self.tangled));
        let before = sinking.len() + self.nodes[level].len();
        self.steps += sinking.len() as u64;
        let graph = &self.graph;
        sinking.retain(|&at| {
            let Node { low, high, .. } = graph.nodes[at as usize];
            let is_tangled = (graph.level(low) == lower_name) | (graph.level(high) == lower_name);
            if is_tangled {
                tangled.push(at);
            }
            !is_tangled
        });
        if !tangled.is_empty() {
            self.untangle(&tangled, &mut sinking, upper_name, lower_name);
            self.drop_unused(level);
            self.steps += (before + 4 * tangled.len()) as u64;
            self.nodes[level].append(&mut tangled);
        }
        self.size = self.size + sinking.len() + self.nodes[level].len() - before;
        (self.nodes[level + 1], self.tangled) = (sinking, tangled);
    }

    /// Makes each of these nodes test the rising variable first. The children that this needs join `sinking`.
    fn untangle(&mut self, tangled: &[u32], sinking: &mut Vec<u32>, name: u32, rising_name: u32) {
        let length = (2 * (sinking.len() + 2 * tangled.len())).next_power_of_two();
        self.table.clear();
        self.table.resize(length, 0);
        let (shift, Self { graph, table, gaps, .. }) = (u64::BITS - length.trailing_zeros(), self);
        for &at in &*sinking {
            let Node { low, high, .. } = graph.nodes[at as usize];
            let mut place = (mix(low.0, high.0) >> shift) as usize;
            while table[place] != 0 {
                place = (place + 1) & (length - 1);
            }
            table[place] = at;
        }
        let mut child = |nodes: &mut Vec<Node>, low: Edge, high: Edge| {
            if low == high {
                nodes[low.node()].references += 1;
                return low;
            }
            let negates = high.negates();
            let (low, high) = (low.negated_if(negates), high.negated_if(negates));
            let mut place = (mix(low.0, high.0) >> shift) as usize;
            while table[place] != 0 {
                let node = &mut nodes[table[place] as usize];
                if node.low == low && node.high == high {
                    node.references += 1;
                    return Edge::to(table[place] as usize).negated_if(negates);
                }
                place = (place + 1) & (length - 1);
            }
            let at = gaps.pop().unwrap_or_else(|| {
                nodes.push(Node::default());
                nodes.len() as u32 - 1
            });
            nodes[at as usize] = Node { low, high, level: name, references: 1 };
            nodes[low.node()].references += 1;
            nodes[high.node()].references += 1;
            table[place] = at;
            sinking.push(at);
            Edge::to(at as usize).negated_if(negates)
        };
        for &at in tangled {
            let Node { low, high, references, .. } = graph.nodes[at as usize];
            let [from_low, from_high] = [low, high].map(|half| graph.halves(half, rising_name));
            graph.nodes[low.node()].references -= 1;
            graph.nodes[high.node()].references -= 1;
            let low = child(&mut graph.nodes, from_low[0], from_high[0]);
            let high = child(&mut graph.nodes, from_low[1], from_high[1]);
            graph.nodes[at as usize] = Node { low, high, level: rising_name, references };
        }
    }

    /// Their children have new parents, so none of those goes.
    fn drop_unused(&mut self, level: usize) {
        let Self { graph, nodes, gaps, .. } = self;
        nodes[level].retain(|&at| {
            let Node { low, high, references, .. } = graph.nodes[at as usize];
            if references == 0 {
                graph.nodes[low.node()].references -= 1;
                graph.nodes[high.node()].references -= 1;
                gaps.push(at);
            }
            references > 0
        });
    }
}
