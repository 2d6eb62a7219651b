//! A simple graph, and the cliques that models of it are built from.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::sorting::Arrange;

/// Steps that the search for cliques may take, some tens of milliseconds. After that, edges have to do.
const CLIQUE_BUDGET: usize = 30_000_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Graph {
    /// A name for each vertex.
    pub(crate) names: Vec<String>,
    /// Sorted, without repeats or loops, each the way round that the file has it.
    pub(crate) arcs: Vec<(usize, usize)>,
    /// Whether the file says that direction matters.
    pub(crate) directed: bool,
}

impl Graph {
    pub(crate) const MAX_VERTICES: usize = 1_000_000;

    /// A graph that comes out of a variable map may be anything.
    pub(crate) fn validated(&self) -> Result<&Self> {
        let is_sound = self.len() <= Self::MAX_VERTICES
            && self.arcs.iter().all(|&(from, to)| from != to && from.max(to) < self.len());
        is_sound
            .then_some(self)
            .ok_or_else(|| Error::Invalid("the graph has an edge that joins no two of its vertices".into()))
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// For each vertex, the sorted ones that an arc leads to; unless `directed`, in either direction.
    pub(crate) fn neighbours(&self, directed: bool) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.len()];
        for &(from, to) in &self.arcs {
            neighbours[from].push(to);
            neighbours[to].extend((!directed).then_some(from));
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        neighbours
    }

    /// The graph on a board's squares, numbered row by row, in which these moves are the edges.
    pub(super) fn of_moves(rows: usize, columns: usize, moves: &[(isize, isize)]) -> Self {
        let squares = || (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let mut arcs = Vec::new();
        for (row, column) in squares() {
            let target = |&(down, right): &(isize, isize)| {
                Some((row.checked_add_signed(down)?, column.checked_add_signed(right)?))
            };
            let targets = moves.iter().filter_map(target).filter(|&(row, column)| row < rows && column < columns);
            arcs.extend(targets.map(|(to_row, to_column)| (row * columns + column, to_row * columns + to_column)));
        }
        arcs.sort_unstable();
        Self {
            names: squares().map(|(row, column)| format!("r{}c{}", row + 1, column + 1)).collect(),
            arcs,
            directed: false,
        }
    }
}

/// Cliques that between them hold every edge, largest first. Each is grown greedily from an edge that none holds yet.
pub(super) fn clique_cover(neighbours: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut covered: Vec<Vec<bool>> = neighbours.iter().map(|list| vec![false; list.len()]).collect();
    let mut vertices: Vec<usize> = (0..neighbours.len()).collect();
    vertices.arrange_by_key(|&vertex| std::cmp::Reverse(neighbours[vertex].len()));
    let (mut cliques, mut steps, mut is_candidate) = (Vec::new(), 0, vec![false; neighbours.len()]);
    for (first, at) in vertices.into_iter().flat_map(|vertex| (0..neighbours[vertex].len()).map(move |at| (vertex, at)))
    {
        if covered[first][at] {
            continue;
        }
        let (mut clique, mut next) = (vec![first], Some(neighbours[first][at]));
        let mut candidates = if steps < CLIQUE_BUDGET { neighbours[first].clone() } else { Vec::new() };
        while let Some(vertex) = next {
            clique.push(vertex);
            steps += candidates.len();
            candidates.retain(|other| neighbours[vertex].binary_search(other).is_ok());
            candidates.iter().for_each(|&other| is_candidate[other] = true);
            let links = |&other: &usize| neighbours[other].iter().filter(|&&third| is_candidate[third]).count();
            next = candidates.iter().copied().max_by_key(links);
            steps += candidates.iter().map(|&other| neighbours[other].len()).sum::<usize>();
            candidates.iter().for_each(|&other| is_candidate[other] = false);
        }
        for &vertex in &clique {
            clique
                .iter()
                .filter_map(|other| neighbours[vertex].binary_search(other).ok())
                .for_each(|at| covered[vertex][at] = true);
        }
        cliques.push(clique);
    }
    cliques.arrange_by_key(|clique| std::cmp::Reverse(clique.len()));
    cliques
}
