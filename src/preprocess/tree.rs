//! A tree decomposition of a formula's graph, found by eliminating the vertex of least fill-in again and again.
//!
//! A vertex's *bag* is itself and its neighbours at that moment. It hangs below the bag of the first of those to go. So
//! the ends of each edge share a bag, and the bags that hold a vertex are connected.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::Graph;
use super::graph::STEPS_PER_CHECK;
use crate::cnf::Jagged;
use crate::error::StopReason;
use crate::search::Budget;

pub(crate) struct TreeDecomposition {
    /// In the order of elimination, each with its own vertex first. The last is the root.
    bags: Jagged<u32>,
    /// For each vertex, the bag whose own it is. If elimination was given up, the root has all that were left.
    homes: Vec<u32>,
}

impl TreeDecomposition {
    /// Elimination is given up when it has taken `max_steps`, or would make a bag wider than `max_width`.
    pub(crate) fn new(
        mut graph: Graph,
        max_width: usize,
        max_steps: usize,
        budget: &Budget,
    ) -> Result<Self, StopReason> {
        let vertices = graph.vertices() as u32;
        let key = |graph: &mut Graph, vertex: u32| (graph.fill_in(vertex), graph.degree(vertex) as u32, vertex);
        let mut keys: Vec<_> = (0..vertices).map(|vertex| key(&mut graph, vertex)).collect();
        let mut queue: BinaryHeap<_> = keys.iter().copied().map(Reverse).collect();
        let mut bags = Jagged::default();
        let mut next_check = 0;
        while let Some(Reverse(best @ (.., vertex))) = queue.pop() {
            if graph.is_gone(vertex) || keys[vertex as usize] != best {
                continue;
            }
            if graph.steps > max_steps || graph.degree(vertex) >= max_width {
                bags.push((0..vertices).filter(|&vertex| !graph.is_gone(vertex)));
                break;
            }
            if graph.steps >= next_check {
                next_check = graph.steps + STEPS_PER_CHECK;
                budget.check()?;
            }
            let neighbours = graph.eliminate(vertex);
            for &other in &neighbours {
                let new = key(&mut graph, other);
                if std::mem::replace(&mut keys[other as usize], new) != new {
                    queue.push(Reverse(new));
                }
            }
            bags.push([vertex].into_iter().chain(neighbours));
        }
        let root = bags.len().saturating_sub(1);
        let mut homes = vec![root as u32; vertices as usize];
        for (number, bag) in bags.iter().enumerate().take(root) {
            homes[bag[0] as usize] = number as u32;
        }
        let tree = Self { bags, homes };
        debug_assert!(tree.is_connected_by_vertex(), "a bag has a vertex that its parent lacks");
        Ok(tree)
    }

    pub(crate) fn bags(&self) -> &Jagged<u32> {
        &self.bags
    }

    /// The number of the vertex's own bag.
    pub(crate) fn home(&self, vertex: usize) -> usize {
        self.homes[vertex] as usize
    }

    /// Whether each vertex has a bag of its own.
    pub(crate) fn is_complete(&self) -> bool {
        self.bags.len() == self.homes.len()
    }

    /// The size of the largest bag.
    pub(crate) fn width(&self) -> usize {
        self.bags.iter().map(<[u32]>::len).max().unwrap_or(1)
    }

    /// `None` for the root. A bag without neighbours hangs below that.
    pub(crate) fn parent(&self, bag: usize) -> Option<usize> {
        let root = self.bags.len() - 1;
        (bag < root).then(|| self.bags[bag][1..].iter().map(|&vertex| self.home(vertex as usize)).min().unwrap_or(root))
    }

    fn is_connected_by_vertex(&self) -> bool {
        (0..self.bags.len()).all(|bag| {
            self.parent(bag).is_none_or(|parent| {
                let passes = |vertex: &u32| self.home(*vertex as usize) == parent || self.bags[parent].contains(vertex);
                parent > bag && self.bags[bag][1..].iter().all(passes)
            })
        })
    }

    /// For each vertex, how many bags with new vertices lie between it and the centre of the tree.
    pub(crate) fn depths(&self) -> Vec<usize> {
        let (vertices, bags) = (self.homes.len(), self.bags.len());
        let edges = (0..bags).filter_map(|bag| Some((bag, self.parent(bag)?)));
        let mut sizes = vec![1; bags];
        sizes[bags - 1] = vertices + 1 - bags;
        for (bag, parent) in edges.clone() {
            sizes[parent] += sizes[bag];
        }
        let links = Jagged::grouped(bags, edges.flat_map(|(bag, parent)| [(parent, bag as u32), (bag, parent as u32)]));
        let centre = sizes.iter().position(|&size| 2 * size >= vertices).unwrap_or(0);
        let mut depths = vec![usize::MAX; vertices];
        let mut is_visited = vec![false; bags];
        let mut queue = VecDeque::from([(centre, 0)]);
        while let Some((bag, depth)) = queue.pop_front() {
            is_visited[bag] = true;
            let mut has_new = false;
            for &vertex in &self.bags[bag] {
                has_new |= depths[vertex as usize] == usize::MAX;
                depths[vertex as usize] = depth.min(depths[vertex as usize]);
            }
            let further = links[bag].iter().map(|&other| other as usize).filter(|&other| !is_visited[other]);
            queue.extend(further.map(|other| (other, depth + usize::from(has_new))));
        }
        depths
    }
}
