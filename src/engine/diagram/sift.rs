//! Sifting: each variable in turn moves through the levels, and stays where the graph had the fewest nodes, or the
//! fewest paths.

use super::graph::{Edge, Graph, Node};
use super::layers::Layers;
use crate::search::Budget;
use crate::sorting::Arrange;

/// A variable goes no further once the nodes are this many times the fewest that it has seen.
const MAX_GROWTH: f64 = 1.2;
/// Nor once it has passed this many levels with nodes, and gained nothing.
const PATIENCE: usize = 256;
/// For the sake of fewer paths, the nodes may grow to this many times what they were, and this many more.
const ROOM_FOR_PATHS: (usize, usize) = (2, 2000);
/// Rounding must not pass for a gain in paths.
const LEAST_GAIN: f64 = 1e-9;
/// The processor cycles of a step, roughly.
const EFFORT_PER_STEP: u64 = 12;
/// The steps between two looks at the budget.
const STEPS_PER_CHECK: u64 = 1 << 16;

/// One round over all variables.
pub(super) struct Sifting {
    pub(super) layers: Layers,
    /// The names of the variables that are still to move, the next one last.
    waiting: Vec<u32>,
    next_check: u64,
}

impl Sifting {
    /// The graph must be compact.
    pub(super) fn new(graph: Graph) -> Self {
        let layers = Layers::new(graph);
        let mut waiting: Vec<u32> = layers.names.clone();
        waiting.retain(|&name| !layers.nodes[name as usize].is_empty());
        waiting.arrange_by_key(|&name| layers.nodes[name as usize].len());
        Self { layers, waiting, next_check: 0 }
    }

    pub(super) fn effort(&self) -> u64 {
        EFFORT_PER_STEP * self.layers.steps
    }

    pub(super) fn most_nodes_for_paths(size: usize) -> usize {
        ROOM_FOR_PATHS.0 * size + ROOM_FOR_PATHS.1
    }

    /// Moves the next variable to where the nodes are fewest. False if the round is over.
    pub(super) fn reduce_nodes(&mut self, budget: &Budget) -> bool {
        let Some(name) = self.waiting.pop() else { return false };
        let start = self.level(name);
        let (mut best, last) = ((self.layers.size, start), self.layers.nodes.len() - 1);
        for end in if 2 * start > last { [last, 0] } else { [0, last] } {
            self.go(name, start, budget);
            let mut idle = 0;
            while idle < PATIENCE
                && (self.layers.size as f64) <= MAX_GROWTH * best.0 as f64
                && let Some(passed) = self.step(name, end, budget)
            {
                idle += usize::from(!self.layers.nodes[passed].is_empty());
                if self.layers.size < best.0 {
                    (best, idle) = ((self.layers.size, self.level(name)), 0);
                }
            }
        }
        self.go(name, best.1, budget);
        true
    }

    /// Moves the next variable to where the root has the fewest paths to true. False if the round is over.
    ///
    /// The variable sinks from the top. The paths to a node on the level that it has just left, and those from a node
    /// on the level that it has reached, are all that a swap can change.
    pub(super) fn reduce_paths(&mut self, root: Edge, most_nodes: usize, budget: &Budget) -> bool {
        let Some(name) = self.waiting.pop() else { return false };
        let start = self.level(name);
        self.go(name, 0, budget);
        let mut from = vec![0.0; 2 * self.layers.graph.nodes.len()];
        from[Edge::TRUE.index()] = 1.0;
        for level in (0..self.layers.nodes.len()).rev() {
            self.count_from(level, &mut from);
        }
        let mut to = vec![0.0; from.len()];
        to[root.index()] = 1.0;
        let mut paths = from[root.index()];
        let mut best = (f64::INFINITY, start);
        loop {
            let (level, fits) = (self.level(name), self.layers.size <= most_nodes);
            let margin = if level == start { 1.0 + LEAST_GAIN } else { 1.0 - LEAST_GAIN };
            if (fits || level == start) && paths < best.0 * margin {
                best = (paths, level);
            }
            if level >= start && !fits || self.step(name, self.layers.nodes.len() - 1, budget).is_none() {
                break;
            }
            from.resize(2 * self.layers.graph.nodes.len(), 0.0);
            to.resize(from.len(), 0.0);
            self.count_from(level + 1, &mut from);
            for (edge, [low, high]) in edges(&self.layers, level) {
                let onward = from[low] + from[high];
                paths += to[edge] * (onward - std::mem::replace(&mut from[edge], onward));
                to[low] += to[edge];
                to[high] += to[edge];
            }
        }
        self.go(name, best.1, budget);
        true
    }

    /// Counts the paths to true from each edge into this level.
    fn count_from(&mut self, level: usize, from: &mut [f64]) {
        self.layers.steps += self.layers.nodes[level].len() as u64;
        for (edge, [low, high]) in edges(&self.layers, level) {
            from[edge] = from[low] + from[high];
        }
    }

    fn level(&self, name: u32) -> usize {
        self.layers.levels[name as usize] as usize
    }

    fn go(&mut self, name: u32, end: usize, budget: &Budget) {
        while self.step(name, end, budget).is_some() {}
    }

    /// Moves the variable one level towards `end`, and returns the level that it has left. `None` if it is there, or
    /// the budget has run out: the graph is sound wherever a variable stops.
    fn step(&mut self, name: u32, end: usize, budget: &Budget) -> Option<usize> {
        if self.layers.steps >= self.next_check {
            budget.check().ok()?;
            self.next_check = self.layers.steps + STEPS_PER_CHECK;
        }
        let level = Some(self.level(name)).filter(|&level| level != end)?;
        self.layers.swap(if end > level { level } else { level - 1 });
        Some(level)
    }
}

/// The indices of both edges to each node of the level, with those of their halves.
fn edges(layers: &Layers, level: usize) -> impl Iterator<Item = (usize, [usize; 2])> + '_ {
    layers.nodes[level].iter().flat_map(|&at| {
        let Node { low, high, .. } = layers.graph.nodes[at as usize];
        let index = |edge: Edge, negates: bool| edge.negated_if(negates).index();
        [false, true]
            .map(|negates| (index(Edge::to(at as usize), negates), [index(low, negates), index(high, negates)]))
    })
}
