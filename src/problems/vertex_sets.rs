//! Smallest and largest sets of vertices: dominating sets, independent sets and node bases.

use super::graph::clique_cover;
use super::{Built, Graph, Marks, View};
use crate::cnf::cycles;
use crate::model::{Condition, Model, Solution, Sum, Variable};
use crate::sorting::Arrange;

/// Adds the constraints and the objective, given a Boolean for each vertex.
pub(super) type Rules = fn(&mut Model, &Graph, &[Variable]);

pub(super) fn build(graph: &Graph, rules: Rules) -> Built<'_> {
    let (model, chosen) = model(graph, rules);
    let named = chosen.clone();
    let built =
        Built::new(model, move |solution| View::Graph(graph, Marks::Chosen(members(&chosen, solution).collect())));
    built.consisting_of(named, &graph.names)
}

pub(super) fn model(graph: &Graph, rules: Rules) -> (Model, Vec<Variable>) {
    let mut model = Model::new();
    let chosen: Vec<Variable> = graph.names.iter().map(|name| model.bool(name)).collect();
    rules(&mut model, graph, &chosen);
    (model, chosen)
}

pub(super) fn members<'a>(chosen: &'a [Variable], solution: &'a Solution) -> impl Iterator<Item = usize> + 'a {
    (0..chosen.len()).filter(|&vertex| solution.holds(chosen[vertex]))
}

/// Each vertex is chosen or has a chosen neighbour.
pub(super) fn dominating(model: &mut Model, graph: &Graph, chosen: &[Variable]) {
    for (vertex, neighbours) in graph.neighbours(false).into_iter().enumerate() {
        model.clause(neighbours.into_iter().chain([vertex]).map(|other| chosen[other]));
    }
    model.minimize(chosen.iter().copied().sum::<Sum>());
}

/// No two neighbours are chosen. The objective counts disjoint cliques with a chosen vertex, so that the
/// solver knows their number to be a bound.
pub(super) fn independent(model: &mut Model, graph: &Graph, chosen: &[Variable]) {
    let cliques = clique_cover(&graph.neighbours(false));
    cliques.iter().for_each(|clique| model.at_most(1, clique.iter().map(|&vertex| chosen[vertex])));
    let (mut counted, mut size) = (vec![false; graph.len()], Sum::default());
    // Cliques that overlap no earlier one go first, since they leave no small remainders.
    for whole in [true, false] {
        for clique in &cliques {
            let part: Vec<usize> = clique.iter().copied().filter(|&vertex| !counted[vertex]).collect();
            if part.len() > 1 && (part.len() == clique.len() || !whole) {
                let occupied = model.bool(format!("clique of {}", graph.names[part[0]]));
                part.iter().for_each(|&vertex| model.clause([!chosen[vertex], occupied.into()]));
                model.clause(part.iter().map(|&vertex| Condition::from(chosen[vertex])).chain([!occupied]));
                part.iter().for_each(|&vertex| counted[vertex] = true);
                size = size + occupied;
            }
        }
    }
    model
        .maximize(size + (0..graph.len()).filter(|&vertex| !counted[vertex]).map(|vertex| chosen[vertex]).sum::<Sum>());
}

/// Each vertex can be reached from a chosen one. It is enough to say so of the strong components that no arc enters.
pub(super) fn basis(model: &mut Model, graph: &Graph, chosen: &[Variable]) {
    let successors = graph.neighbours(true);
    let mut leader: Vec<usize> = (0..graph.len()).collect();
    for cycle in cycles(graph.len(), |vertex| &successors[vertex][..], |vertex| vertex) {
        cycle.iter().for_each(|&vertex| leader[vertex] = cycle[0]);
    }
    let mut entered = vec![false; graph.len()];
    graph.arcs.iter().for_each(|&(from, to)| entered[leader[to]] |= leader[from] != leader[to]);
    let mut vertices: Vec<usize> = (0..graph.len()).collect();
    vertices.arrange_by_key(|&vertex| leader[vertex]);
    for component in
        vertices.chunk_by(|&a, &b| leader[a] == leader[b]).filter(|component| !entered[leader[component[0]]])
    {
        model.clause(component.iter().map(|&vertex| chosen[vertex]));
    }
    model.minimize(vertices.into_iter().map(|vertex| chosen[vertex]).sum::<Sum>());
}
