//! Hamiltonian paths and cycles, in two models with the same solutions.
//!
//! By successors, a variable for each vertex names the next, under a circuit constraint; a path is a
//! cycle through one more vertex. By steps, a variable for each step names its vertex, and every
//! constraint is binary, which is what the support and maximal encodings are made for.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Built, Graph, Marks, View};
use crate::error::{Error, Result};
use crate::model::{Element, Model, Reading, Solution, Variable};

/// What the clauses of the model by successors say.
pub(super) const DIRECTION: &str =
    "a cycle is counted in one direction: it leaves the first place for the earlier of its two neighbours";

/// The model by steps has a table of all arcs for each step.
const MAX_STEP_TUPLES: usize = 20_000_000;

/// Reads the vertices in their order from a solution.
type Route = Box<dyn Fn(&Solution) -> Vec<usize> + Send + Sync>;

pub(super) fn build(graph: &Graph, cycle: bool, by_steps: bool) -> Result<Built<'_>> {
    build_with(Cow::Borrowed(graph), cycle, by_steps, move |vertices| {
        View::Graph(graph, Marks::Walk { vertices, cycle })
    })
}

/// A cycle starts at vertex 0 and, if undirected, leaves it for the lower of its two neighbours. `view` gets the vertices
/// in their order.
pub(super) fn build_with<'a>(
    graph: Cow<'a, Graph>,
    cycle: bool,
    by_steps: bool,
    view: impl Fn(Vec<usize>) -> View<'a> + Send + Sync + 'a,
) -> Result<Built<'a>> {
    let (mut model, neighbours, obstacle) = (Model::new(), graph.neighbours(graph.directed), obstacle(&graph, cycle));
    let route: Route = match obstacle {
        Some(_) => {
            model.at_least(1, [] as [Variable; 0]);
            Box::new(|_| Vec::new())
        }
        None if by_steps => steps(&mut model, &graph, &neighbours, cycle)?,
        None => successors(&mut model, &graph, &neighbours, cycle),
    };
    let variables: Vec<Variable> = model.variables().collect();
    let built = Built { obstacle, ..Built::new(model, move |solution| view(route(solution))) };
    Ok(if by_steps { built } else { built.with_elements(move || elements(&graph, cycle, &variables)) })
}

/// The variables of the model by successors, with the vertices' names for values. A model that is refuted at once has
/// no variables, and gets the same elements as constants.
fn elements(graph: &Graph, cycle: bool, variables: &[Variable]) -> Vec<Element> {
    let mut end = String::from("end");
    while graph.names.contains(&end) {
        end.push('_');
    }
    let labels: Arc<[String]> = (!cycle).then_some(end).into_iter().chain(graph.names.iter().cloned()).collect();
    let element = |(at, (name, declared)): (usize, (String, Vec<i64>))| {
        let element = match variables.get(at) {
            Some(&variable) => Element::of_variable(name, variable),
            None => Element::new(name, Reading::new(0)),
        };
        Element { declared: declared.into_iter().map(|value| (value, value)).collect(), ..element.labelled(&labels) }
    };
    successor_domains(graph, &graph.neighbours(graph.directed), cycle).into_iter().enumerate().map(element).collect()
}

/// For a path, node 0 is the extra vertex, and the others move up by one.
fn successor_domains(graph: &Graph, neighbours: &[Vec<usize>], cycle: bool) -> Vec<(String, Vec<i64>)> {
    let start = (!cycle).then(|| ("start".into(), (1..=graph.len() as i64).collect()));
    let after = |(name, neighbours): (&String, &Vec<usize>)| {
        let others = neighbours.iter().map(|&other| other as i64 + i64::from(!cycle));
        (format!("after {name}"), others.chain((!cycle).then_some(0)).collect())
    };
    start.into_iter().chain(graph.names.iter().zip(neighbours).map(after)).collect()
}

/// What plainly rules a route out. Clauses can show that only in exponential time.
fn obstacle(graph: &Graph, cycle: bool) -> Option<&'static str> {
    if graph.len() < if cycle { 3 - usize::from(graph.directed) } else { 1 } {
        return Some("the graph has too few vertices");
    }
    let neighbours = graph.neighbours(false);
    let mut side = vec![None; neighbours.len()];
    let (mut open, mut bipartite, mut sizes) = (vec![(0, false)], true, [0usize; 2]);
    while let Some((vertex, wanted)) = open.pop() {
        if side[vertex].is_none() {
            sizes[usize::from(wanted)] += 1;
            open.extend(neighbours[vertex].iter().map(|&other| (other, !wanted)));
        }
        bipartite &= *side[vertex].get_or_insert(wanted) == wanted;
    }
    if sizes[0] + sizes[1] < neighbours.len() {
        return Some("no route leads from some places to the others");
    }
    let is_lopsided = bipartite && sizes[0].abs_diff(sizes[1]) > usize::from(!cycle);
    is_lopsided.then_some("each step changes between two sets of places, and one of them is too much the larger")
}

fn successors(model: &mut Model, graph: &Graph, neighbours: &[Vec<usize>], cycle: bool) -> Route {
    let (count, shift) = (graph.len(), usize::from(!cycle));
    let domains = successor_domains(graph, neighbours, cycle);
    let next: Vec<Variable> = domains.into_iter().map(|(name, values)| model.int(name, values)).collect();
    model.circuit(&next);
    if cycle && !graph.directed {
        neighbours[0].iter().for_each(|&last| model.clause([next[last].is_not(0), next[0].at_most(last as i64 - 1)]));
    }
    Box::new(move |solution| {
        let nodes = std::iter::successors(Some(0), |&node| Some(solution[next[node]] as usize));
        nodes.skip(shift).take(count).map(|node| node - shift).collect()
    })
}

fn steps(model: &mut Model, graph: &Graph, neighbours: &[Vec<usize>], cycle: bool) -> Result<Route> {
    let count = graph.len();
    let arcs: Vec<[i64; 2]> =
        neighbours.iter().zip(0..).flat_map(|(list, from)| list.iter().map(move |&to| [from, to as i64])).collect();
    if arcs.len() * count > MAX_STEP_TUPLES {
        return Err(Error::TooLarge(
            "the graph is too large for a variable for each step; leave out --encoding".into(),
        ));
    }
    let domain = |step: usize| 0..if cycle && step == 0 { 1 } else { count as i64 };
    let steps: Vec<Variable> = (0..count).map(|step| model.int(format!("step {}", step + 1), domain(step))).collect();
    model.all_different(steps.iter().copied());
    (1..count + usize::from(cycle)).for_each(|step| model.allowed(&[steps[step - 1], steps[step % count]], &arcs));
    if cycle && !graph.directed {
        model.predicate(steps[1], steps[count - 1], |second, last| second < last);
    }
    Ok(Box::new(move |solution| steps.iter().map(|&step| solution[step] as usize).collect()))
}
