//! Sums over a diagram's solutions in any measure.
//!
//! A measure cannot subtract, so each edge has a value of its own, whether it negates or not. The levels that an edge
//! skips are free, and their product comes from a tree of products over the levels.

use super::finished::Diagram;
use super::graph::Edge;
use crate::cnf::Var;
use crate::compiled::{Factors, Measure};
use crate::error::StopReason;
use crate::search::Budget;

const EDGES_PER_CHECK: usize = 1 << 10;

impl Diagram {
    pub(crate) fn sum<M: Measure>(
        &self,
        measure: &M,
        factors: &Factors<M::Value>,
        budget: &Budget,
    ) -> Result<M::Value, StopReason> {
        let (graph, depth) = (&self.graph, self.graph.order.len());
        let edges = 2 * graph.nodes.len();
        budget.ask_for((edges + 2 * depth) * size_of::<M::Value>())?;
        let column = |level: u32| Var::new(graph.order[level as usize] as usize);
        let free = |var: Var| factors.of_free(var).map_or_else(|| measure.of_solutions(2), Clone::clone);
        // Place `depth + level` is that level's, and place `i` the product of `2i` and `2i + 1`.
        let mut tree = vec![measure.of_solutions(1); depth];
        tree.extend((0..depth as u32).map(|level| free(column(level))));
        for place in (1..depth).rev() {
            tree[place] = measure.product(tree[2 * place].clone(), &tree[2 * place + 1]);
        }
        let from_level = |values: &[M::Value], edge: Edge, level: u32| {
            let mut value = values[edge.index()].clone();
            let (mut start, mut end) = (depth + level as usize, depth + graph.level(edge) as usize);
            while start < end {
                for place in
                    [(start % 2 == 1).then_some(start), (end % 2 == 1).then_some(end - 1)].into_iter().flatten()
                {
                    measure.multiply(&mut value, &tree[place]);
                }
                (start, end) = (start.div_ceil(2), end / 2);
            }
            value
        };
        let mut is_used = vec![false; edges];
        is_used[self.root.index()] = true;
        for edge in (2..edges as u32).rev().map(Edge) {
            if is_used[edge.index()] {
                graph.halves(edge, graph.level(edge)).iter().for_each(|half| is_used[half.index()] = true);
            }
        }
        let mut values = vec![measure.of_solutions(1), measure.of_solutions(0)];
        for edge in (2..edges as u32).map(Edge) {
            if edge.index().is_multiple_of(EDGES_PER_CHECK) {
                budget.check()?;
            }
            let (mut sum, level) = (measure.of_solutions(0), graph.level(edge));
            for (half, value) in
                graph.halves(edge, level).into_iter().zip([false, true]).filter(|_| is_used[edge.index()])
            {
                let mut term = from_level(&values, half, level + 1);
                factors.apply(measure, &mut term, column(level), Some(value));
                measure.add(&mut sum, &term);
            }
            values.push(sum);
        }
        let mut is_tested = vec![false; self.columns];
        graph.order.iter().for_each(|&column| is_tested[column as usize] = true);
        let untested = Var::below(self.columns).filter(|var| !is_tested[var.index()]).map(free);
        Ok(measure.product(from_level(&values, self.root, 0), &measure.product_of(untested)))
    }
}
