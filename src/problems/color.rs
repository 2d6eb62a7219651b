//! Graph colouring. Each clique of a cover is one all-different constraint.

use std::collections::BTreeSet;

use super::graph::clique_cover;
use super::{Built, Graph, Marks, View};
use crate::model::{Model, Variable};

/// New colours are made to appear in order on this many vertices. Further on, the clauses get long and prune little.
const ORDERED_VERTICES: usize = 32;

pub(super) fn build(graph: &Graph, colors: Option<usize>, break_symmetry: bool) -> Built<'_> {
    let neighbours = graph.neighbours(false);
    let cliques = clique_cover(&neighbours);
    let largest = cliques.first().cloned().unwrap_or_else(|| (0..graph.len().min(1)).collect());
    let (order, enough) = greedy(&neighbours, &largest);
    let most = colors.unwrap_or(enough).min(if break_symmetry { enough } else { Model::MAX_VALUES + 1 }) as i64;
    let mut model = Model::new();
    let mut fixed = vec![None; graph.len()];
    largest.iter().zip(1..).filter(|_| break_symmetry).for_each(|(&vertex, color)| fixed[vertex] = Some(color));
    let domain = |fixed: Option<i64>| fixed.map_or(1..=most, |color| color..=color.min(most));
    let vertices: Vec<Variable> =
        graph.names.iter().zip(fixed).map(|(name, fixed)| model.int(name, domain(fixed))).collect();
    cliques.iter().for_each(|clique| model.all_different(clique.iter().map(|&vertex| vertices[vertex])));
    let least = largest.len() as i64;
    if break_symmetry {
        let first: Vec<Variable> =
            order[largest.len()..].iter().take(ORDERED_VERTICES).map(|&vertex| vertices[vertex]).collect();
        for (at, color) in (0..first.len()).flat_map(|at| (least + 2..=most).map(move |color| (at, color))) {
            model.clause(first[..at].iter().map(|earlier| earlier.is(color - 1)).chain([first[at].is_not(color)]));
        }
    }
    if colors.is_none() {
        let used = model.int("number of colours", least..=most);
        for (vertex, color) in vertices.iter().flat_map(|vertex| (least + 1..=most).map(move |color| (vertex, color))) {
            model.clause([vertex.is_not(color), used.at_least(color)]);
        }
        // With no more colours than a clique has vertices, it has each of them.
        model.implied(|model| {
            for (clique, color) in cliques
                .iter()
                .filter(|clique| clique.len() == largest.len())
                .flat_map(|clique| (1..=least).map(move |color| (clique, color)))
            {
                model.clause(clique.iter().map(|&vertex| vertices[vertex].is(color)).chain([used.at_least(least + 1)]));
            }
        });
        model.minimize(used);
    }
    let named = vertices.clone();
    let view = move |solution: &crate::model::Solution| {
        View::Graph(graph, Marks::Colors(vertices.iter().map(|&vertex| solution[vertex]).collect()))
    };
    Built { measure: "colours", ..Built::new(model, view) }.consisting_of(named, &graph.names)
}

/// Bounds the domains by DSATUR: the vertices in the order coloured, starting with `clique`, and the colours used.
fn greedy(neighbours: &[Vec<usize>], clique: &[usize]) -> (Vec<usize>, usize) {
    let mut seen = vec![BTreeSet::new(); neighbours.len()];
    let key = |seen: &[BTreeSet<usize>], vertex: usize| (seen[vertex].len(), neighbours[vertex].len(), vertex);
    let mut waiting: BTreeSet<_> = (0..neighbours.len()).map(|vertex| key(&seen, vertex)).collect();
    let (mut order, mut used) = (Vec::new(), 0);
    while let Some(vertex) = clique.get(order.len()).copied().or_else(|| waiting.last().map(|key| key.2)) {
        waiting.remove(&key(&seen, vertex));
        order.push(vertex);
        let color = (0..).find(|color| !seen[vertex].contains(color)).unwrap_or_default();
        used = used.max(color + 1);
        for &other in &neighbours[vertex] {
            if waiting.remove(&key(&seen, other)) {
                seen[other].insert(color);
                waiting.insert(key(&seen, other));
            }
        }
    }
    (order, used)
}
