//! Euler trails: walks that take every edge once. A variable for each step names the edge and its direction.

use std::sync::Arc;

use super::{Built, Graph, Marks, View};
use crate::error::{Error, Result};
use crate::model::{Element, Model, Variable};

/// Steps times pairs of adjacent edges may be at most this.
const MAX_TUPLES: usize = 20_000_000;

pub(super) fn build(graph: &Graph) -> Result<Built<'_>> {
    let neighbours = graph.neighbours(graph.directed);
    // Each edge in each direction that it may be taken in, sorted.
    let darts: Vec<(usize, usize)> =
        neighbours.iter().enumerate().flat_map(|(from, list)| list.iter().map(move |&to| (from, to))).collect();
    let edges = if graph.directed { darts.len() } else { darts.len() / 2 };
    if edges.saturating_mul(darts.iter().map(|dart| 1 + neighbours[dart.1].len()).sum()) > MAX_TUPLES {
        return Err(Error::TooLarge(format!("{edges} edges are too many for the model of Euler trails")));
    }
    let number = |dart: (usize, usize)| darts.partition_point(|&other| other < dart) as i64;
    let mut model = Model::new();
    let starts = possible_starts(graph, &darts);
    let obstacle = starts.as_ref().err().copied();
    let start = model.int("start", starts.unwrap_or_default().into_iter().map(|vertex| vertex as i64));
    let steps: Vec<Variable> =
        (1..=edges).map(|step| model.int(format!("step {step}"), 0..darts.len() as i64)).collect();
    steps.first().into_iter().for_each(|&first| {
        model.allowed(&[start, first], darts.iter().zip(0..).map(|(dart, number)| [dart.0 as i64, number]))
    });
    let turns: Vec<[i64; 2]> = darts
        .iter()
        .flat_map(|&(from, to)| neighbours[to].iter().map(move |&next| [(from, to), (to, next)].map(number)))
        .collect();
    steps.windows(2).for_each(|pair| model.allowed(pair, &turns));
    for &(from, to) in darts.iter().filter(|(from, to)| graph.directed || from < to) {
        let directions = [(from, to), (to, from)].map(number);
        model.exactly(
            1,
            steps
                .iter()
                .flat_map(|step| directions[..2 - usize::from(graph.directed)].iter().map(|&dart| step.is(dart))),
        );
    }
    let (own_darts, own_steps) = (darts.clone(), steps.clone());
    let built = Built::new(model, move |solution| {
        let reached = steps.iter().map(|&step| darts[solution[step] as usize].1);
        let vertices = [solution[start] as usize].into_iter().chain(reached).collect();
        View::Graph(graph, Marks::Walk { vertices, cycle: false })
    });
    Ok(Built { obstacle, ..built }.with_elements(move || elements(graph, &own_darts, start, &own_steps)))
}

/// The start is a vertex, and a step an edge such as `a->b`.
fn elements(graph: &Graph, darts: &[(usize, usize)], start: Variable, steps: &[Variable]) -> Vec<Element> {
    let edges: Arc<[String]> =
        darts.iter().map(|&(from, to)| format!("{}->{}", graph.names[from], graph.names[to])).collect();
    let start = Element::of_variable("start".into(), start).labelled(&graph.names[..].into());
    let step =
        |(&step, number): (&Variable, usize)| Element::of_variable(format!("step {number}"), step).labelled(&edges);
    let start = Element { declared: vec![(0, graph.len() as i64 - 1)], ..start };
    [start].into_iter().chain(steps.iter().zip(1..).map(step)).collect()
}

/// Where the degrees let a trail start, or why there is none. Clauses cannot count degrees modulo 2 in reasonable time.
fn possible_starts(graph: &Graph, darts: &[(usize, usize)]) -> Result<Vec<usize>, &'static str> {
    let mut surplus = vec![0i64; graph.len()];
    for &(from, to) in darts {
        if graph.directed {
            surplus[from] += 1;
            surplus[to] -= 1;
        } else {
            surplus[from] ^= 1;
        }
    }
    let (neighbours, mut reached) = (graph.neighbours(false), vec![false; graph.len()]);
    let mut open: Vec<usize> = darts.first().map(|dart| dart.0).into_iter().collect();
    while let Some(vertex) = open.pop() {
        open.extend(neighbours[vertex].iter().filter(|&&other| !std::mem::replace(&mut reached[other], true)));
    }
    let imbalance: i64 = surplus.iter().map(|surplus| surplus.abs()).sum();
    if !darts.iter().all(|dart| reached[dart.0]) {
        return Err("no trail leads from some edges to the others");
    } else if imbalance > 2 && graph.directed {
        return Err("the arcs into and out of the vertices differ by more than a start and an end make up for");
    } else if imbalance > 2 {
        return Err("more than two vertices have an odd number of edges");
    }
    Ok((0..graph.len()).filter(|&vertex| imbalance == 0 || surplus[vertex] == 1).collect())
}
