//! No cycle is shorter than the whole tour. Other constraints give each node one arc in and one arc out.

use super::rule::{Region, Rule};
use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::trail::{Propagated, Trail};

pub(crate) struct Circuit {
    /// For each node, the nodes that can follow it in rising order, each with the bound that says that it does.
    pub(crate) arcs: Vec<Vec<(usize, Bound)>>,
}

impl Rule for Circuit {
    fn triggers(&self) -> Vec<Side> {
        self.arcs.iter().flatten().map(|arc| arc.1.side).collect()
    }

    fn propagate(&self, trail: &mut Trail) -> Propagated {
        let nodes = self.arcs.len();
        let taken = |arcs: &Vec<(usize, Bound)>| arcs.iter().copied().find(|arc| trail.holds(arc.1));
        let next: Vec<Option<(usize, Bound)>> = self.arcs.iter().map(taken).collect();
        trail.ticks += self.arcs.iter().map(|arcs| 1 + arcs.len() as u64 / 8).sum::<u64>();
        let (mut is_entered, mut is_visited) = (vec![false; nodes], vec![false; nodes]);
        for &(node, _) in next.iter().flatten() {
            is_entered[node] = true;
        }
        let mut path = Vec::new();
        // What is left after the paths lies on cycles.
        for start in (0..nodes).filter(|&node| !is_entered[node]).chain(0..nodes) {
            let mut end = start;
            path.clear();
            while !std::mem::replace(&mut is_visited[end], true)
                && let Some((node, arc)) = next[end]
            {
                path.push(arc);
                end = node;
            }
            if end == start && (1..nodes).contains(&path.len()) {
                return trail.imply(Bound::FALSE, &path);
            }
            if (1..nodes - 1).contains(&path.len())
                && let Ok(back) = self.arcs[end].binary_search_by_key(&start, |arc| arc.0)
            {
                trail.imply(!self.arcs[end][back].1, &path)?;
            }
        }
        Ok(())
    }

    fn admits(&self, region: &Region<'_>) -> bool {
        let sure =
            |arcs: &Vec<(usize, Bound)>| arcs.iter().filter(|arc| !region.allows(!arc.1)).map(|arc| arc.0).collect();
        let next: Vec<Vec<usize>> = self.arcs.iter().map(sure).collect();
        let returns_early = |start: usize| {
            let walk = std::iter::successors(Some(start), |&node| next[node].first().copied());
            walk.take(next.len()).skip(1).any(|node| node == start)
        };
        next.iter().all(|next| next.len() <= 1) && !(0..next.len()).any(returns_early)
    }
}
