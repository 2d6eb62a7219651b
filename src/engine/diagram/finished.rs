//! The diagram of one function of the columns. It is compact, and each of its levels has a node.

use num_bigint::BigUint;

use super::graph::{Edge, Graph, Node};
use super::sift::Sifting;
use crate::cnf::{Circuit, Lit, Var};
use crate::error::StopReason;
use crate::search::{Budget, Stats};

/// The nodes that are counted between two looks at the budget.
const NODES_PER_CHECK: usize = 1 << 10;
/// Another round of sifting follows only if the last has left at most this share of the paths.
const WORTH_A_ROUND: f64 = 0.97;
/// With more paths than this the gains of a swap drown in rounding, and the list could not be printed anyway.
const MOST_PATHS: f64 = 1e40;

pub(crate) struct Diagram {
    pub(super) graph: Graph,
    pub(super) root: Edge,
    pub(crate) columns: usize,
    siftings: u64,
}

impl Diagram {
    /// The function must not depend on a hidden input.
    pub(super) fn new(mut graph: Graph, root: Edge, columns: usize, siftings: u64) -> Self {
        let mut roots = [root];
        graph.count_references(&roots);
        graph.compact(&mut roots);
        let mut order = Vec::new();
        for node in graph.nodes[1..].iter_mut().rev() {
            if order.last() != Some(&graph.order[node.level as usize]) {
                order.push(graph.order[node.level as usize]);
            }
            node.level = order.len() as u32 - 1;
        }
        debug_assert!(order.iter().all(|&input| (input as usize) < columns));
        graph.nodes[0].level = order.len() as u32;
        Self { graph: Graph { order, ..graph }, root: roots[0], columns, siftings }
    }

    pub(crate) fn describe(&self, stats: &mut Stats) {
        stats.add("engine", "diagram");
        stats.count("nodes", self.graph.nodes.len() as u64);
        stats.count("siftings", self.siftings);
    }

    /// The cubes that it lists.
    pub(crate) fn paths(&self) -> f64 {
        self.graph.paths()[self.root.index()]
    }

    /// Reorders it for fewer paths, until that stops paying or has taken the effort that so many paths are `worth`.
    pub(crate) fn shorten(&mut self, worth: impl Fn(f64) -> u64, budget: &Budget) -> Result<(), StopReason> {
        let most_nodes = Sifting::most_nodes_for_paths(self.graph.nodes.len());
        let (mut paths, mut before, mut spent) = (self.paths(), f64::INFINITY, 0);
        while paths > 1.0 && paths < MOST_PATHS && paths <= WORTH_A_ROUND * before && spent < worth(paths) {
            let mut sifting = Sifting::new(std::mem::take(&mut self.graph));
            while spent + sifting.effort() < worth(paths)
                && budget.stopped().is_none()
                && sifting.reduce_paths(self.root, most_nodes, budget)
            {}
            spent += sifting.effort();
            self.graph = sifting.layers.into_graph(std::slice::from_mut(&mut self.root));
            self.siftings += 1;
            (before, paths) = (paths, self.paths());
        }
        budget.check()
    }

    /// The assignments to all columns that make it true.
    pub(crate) fn count(&self, budget: &Budget) -> Result<BigUint, StopReason> {
        let (graph, depth) = (&self.graph, self.graph.order.len() as u32);
        // For each node that a later one still needs, its solutions over its own level and those below.
        let mut counts = vec![BigUint::from(1u32)];
        let mut uses: Vec<u32> = graph.nodes.iter().map(|node| node.references).collect();
        let mut from_level = |counts: &mut [BigUint], edge: Edge, level: u32| {
            uses[edge.node()] -= 1;
            let kept = &mut counts[edge.node()];
            let count = if uses[edge.node()] == 0 { std::mem::take(kept) } else { kept.clone() };
            let count = count << (graph.level(edge) - level);
            if edge.negates() { (BigUint::from(1u32) << (depth - level)) - count } else { count }
        };
        for &Node { low, high, level, .. } in &graph.nodes[1..] {
            let count = from_level(&mut counts, low, level + 1) + from_level(&mut counts, high, level + 1);
            counts.push(count);
            if counts.len().is_multiple_of(NODES_PER_CHECK) {
                budget.check()?;
            }
        }
        Ok(from_level(&mut counts, self.root, 0) << (self.columns - depth as usize))
    }

    /// The same function, with an if-then-else for each node.
    pub(crate) fn circuit(&self) -> Circuit {
        let mut circuit = Circuit::new(self.columns);
        let mut wires = vec![circuit.constant(true)];
        let wire = |wires: &[Lit], edge: Edge| wires[edge.node()].negated_if(edge.negates());
        for &Node { low, high, level, .. } in &self.graph.nodes[1..] {
            let column = Var::new(self.graph.order[level as usize] as usize);
            wires.push(circuit.if_then_else(column.lit(true), wire(&wires, high), wire(&wires, low)));
        }
        circuit.output = wire(&wires, self.root);
        circuit
    }
}
