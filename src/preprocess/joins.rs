//! A tree decomposition in the form that is easy to change: a binary tree that joins cliques of the graph, two at a time.
//!
//! A node's *boundary* is the vertices that occur both below it and elsewhere. A join's bag is the boundaries of its two
//! children, and it eliminates those vertices that its own boundary lacks.

use hashbrown::HashMap;

use super::Graph;
use crate::sorting::Arrange;

#[derive(Clone, Default)]
pub(super) struct Node {
    pub(super) boundary: Vec<u32>,
    /// `None` for a clique, and for the root.
    pub(super) children: Option<[u32; 2]>,
    pub(super) parent: Option<u32>,
    /// The size of its bag; 0 for a clique.
    pub(super) size: usize,
}

pub(super) struct Joins {
    pub(super) nodes: Vec<Node>,
}

impl Joins {
    /// For the vertices that the graph still has, in the order in which they are to go.
    pub(super) fn new(graph: &Graph, order: &[u32]) -> Self {
        let mut ranks = vec![0; graph.vertices()];
        for (rank, &vertex) in (0..).zip(order) {
            ranks[vertex as usize] = rank;
        }
        let leaf = |boundary| Node { boundary, ..Node::default() };
        let mut joins = Self { nodes: cliques(graph, order, &ranks).into_iter().map(leaf).collect() };
        // For each vertex, how many trees have it. Each tree waits for the first of its vertices.
        let mut holders = vec![0; graph.vertices()];
        let mut waiting = vec![Vec::new(); order.len() + 1];
        let first = |node: &Node, from: usize| {
            let later = node.boundary.iter().map(|&vertex| ranks[vertex as usize]).filter(|&rank| rank >= from);
            later.min().unwrap_or(order.len())
        };
        for (number, node) in (0..).zip(&joins.nodes) {
            for &vertex in &node.boundary {
                holders[vertex as usize] += 1;
            }
            waiting[first(node, 0)].push(number);
        }
        for rank in 0..order.len() {
            let mut trees = std::mem::take(&mut waiting[rank]);
            trees.arrange_by_key(|&tree| joins.nodes[tree as usize].boundary.len());
            if let Some(tree) = trees.into_iter().reduce(|a, b| joins.join([a, b], &mut holders)) {
                waiting[first(&joins.nodes[tree as usize], rank + 1)].push(tree);
            }
        }
        joins
    }

    fn join(&mut self, children: [u32; 2], holders: &mut [u32]) -> u32 {
        let number = self.nodes.len() as u32;
        let mut boundary = self.vertices_of(children);
        boundary.sort_unstable();
        boundary.dedup_by(|again, vertex| {
            holders[*vertex as usize] -= u32::from(again == vertex);
            again == vertex
        });
        let size = boundary.len();
        boundary.retain(|&vertex| holders[vertex as usize] > 1);
        for child in children {
            self.nodes[child as usize].parent = Some(number);
        }
        self.nodes.push(Node { boundary, children: Some(children), parent: None, size });
        number
    }

    /// Those that both have come twice.
    pub(super) fn vertices_of(&self, children: [u32; 2]) -> Vec<u32> {
        children.iter().flat_map(|&child| &self.nodes[child as usize].boundary).copied().collect()
    }

    /// The vertices in an order of elimination whose bags are no larger than the tree's.
    pub(super) fn order(&self, vertices: usize) -> Vec<u32> {
        // From the roots down, a vertex is first met where it is eliminated.
        let mut is_met = vec![false; vertices];
        let mut order = Vec::new();
        let mut stack: Vec<&Node> = self.nodes.iter().filter(|node| node.parent.is_none()).collect();
        while let Some(node) = stack.pop() {
            let is_new = |vertex: &&u32| !std::mem::replace(&mut is_met[**vertex as usize], true);
            order.extend(node.boundary.iter().filter(is_new));
            stack.extend(node.children.iter().flatten().map(|&child| &self.nodes[child as usize]));
        }
        order.reverse();
        order
    }
}

/// Cliques that have every edge between them. Each vertex in turn covers its edges to later ones.
fn cliques(graph: &Graph, order: &[u32], ranks: &[usize]) -> Vec<Vec<u32>> {
    let later = |vertex: u32| {
        let is_later = move |&other: &u32| !graph.is_gone(other) && ranks[other as usize] > ranks[vertex as usize];
        graph.neighbours(vertex).iter().copied().filter(is_later)
    };
    let edge = |a: u32, b: u32| [a.min(b), a.max(b)];
    let edges = order.iter().flat_map(|&vertex| later(vertex).map(move |other| (edge(vertex, other), false)));
    let mut is_covered: HashMap<[u32; 2], bool> = edges.collect();
    let mut cliques = Vec::new();
    for &vertex in order {
        let mut others: Vec<u32> = later(vertex).collect();
        loop {
            others.arrange_by_key(|&other| is_covered[&edge(vertex, other)]);
            if others.first().is_none_or(|&other| is_covered[&edge(vertex, other)]) {
                break;
            }
            let mut clique = vec![vertex];
            for &other in &others {
                if clique.iter().all(|&member| is_covered.contains_key(&edge(member, other))) {
                    is_covered.extend(clique.iter().map(|&member| (edge(member, other), true)));
                    clique.push(other);
                }
            }
            cliques.push(clique);
        }
    }
    cliques
}
