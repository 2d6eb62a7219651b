//! A tree decomposition of a formula's graph, found by eliminating its vertices one by one.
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

/// What no side of a tree's centre has more than half of.
#[derive(Clone, Copy)]
pub(crate) enum Centre {
    OfVertices,
    OfCost,
}

impl TreeDecomposition {
    /// Eliminates the vertex of least fill-in again and again. That is given up when it has taken `max_steps`, or would make a bag wider than `max_width`.
    pub(crate) fn by_least_fill(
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

    /// The best that least fill-in or a sweep gives, if any stays within the width. Least fill-in suits a graph that
    /// branches, and eats into a strip from all sides, which doubles its width.
    pub(crate) fn narrowest(
        graph: Graph,
        mut max_width: usize,
        max_steps: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, StopReason> {
        let mut best = None;
        for order in graph.sweeps() {
            budget.check()?;
            if let Some(tree) = Self::in_order(&graph, &order, max_width) {
                max_width = tree.width() - 1;
                best = Some(tree);
            }
        }
        let tree = Self::by_least_fill(graph, max_width, max_steps, budget)?;
        Ok(Some(tree).filter(|tree| tree.is_complete() && tree.width() <= max_width).or(best))
    }

    /// `None` if a bag is too wide.
    pub(crate) fn in_order(graph: &Graph, order: &[u32], max_width: usize) -> Option<Self> {
        const NONE: u32 = u32::MAX;
        let mut homes = vec![0; order.len()];
        for (number, &vertex) in (0..).zip(order) {
            homes[vertex as usize] = number;
        }
        // Each bag's children, as a linked list.
        let mut last_child = vec![NONE; order.len()];
        let mut sibling = vec![NONE; order.len()];
        // For each vertex, the last bag that it has been put into.
        let mut seen = vec![NONE; order.len()];
        let mut bags = Jagged::default();
        let mut bag = Vec::new();
        for (number, &vertex) in (0..).zip(order) {
            let link = |child: u32| (child != NONE).then_some(child as usize);
            let children = std::iter::successors(link(last_child[number as usize]), |&child| link(sibling[child]));
            let near = children.flat_map(|child| &bags[child]).chain(graph.neighbours(vertex)).copied();
            let later = near.filter(|&other| homes[other as usize] > number);
            bag.clear();
            bag.extend(later.filter(|&other| std::mem::replace(&mut seen[other as usize], number) != number));
            if bag.len() >= max_width {
                return None;
            }
            if let Some(parent) = bag.iter().map(|&other| homes[other as usize]).min() {
                sibling[number as usize] = std::mem::replace(&mut last_child[parent as usize], number);
            }
            bags.push([vertex].iter().chain(&bag).copied());
        }
        let tree = Self { bags, homes };
        debug_assert!(tree.is_connected_by_vertex(), "a bag has a vertex that its parent lacks");
        Some(tree)
    }

    pub(crate) fn bags(&self) -> &Jagged<u32> {
        &self.bags
    }

    /// The number of the vertex's own bag.
    pub(crate) fn home(&self, vertex: usize) -> usize {
        self.homes[vertex] as usize
    }

    /// Whether each vertex has a bag of its own.
    fn is_complete(&self) -> bool {
        self.bags.len() == self.homes.len()
    }

    /// The logarithm of the number of assignments that its bags have.
    pub(crate) fn cost(&self) -> f64 {
        let width = self.width() as f64;
        width + self.bags.iter().map(|bag| (bag.len() as f64 - width).exp2()).sum::<f64>().log2()
    }

    /// The order of elimination.
    pub(crate) fn order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.homes.len() as u32).collect();
        order.sort_unstable_by_key(|&vertex| (self.homes[vertex as usize], vertex));
        order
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
    pub(crate) fn depths(&self, centre: Centre) -> Vec<usize> {
        let (vertices, bags) = (self.homes.len(), self.bags.len());
        let edges = (0..bags).filter_map(|bag| Some((bag, self.parent(bag)?)));
        let width = self.width() as f64;
        let size = |(number, bag): (usize, &[u32])| match centre {
            Centre::OfVertices => (if number + 1 < bags { 1 } else { vertices - number }) as f64,
            Centre::OfCost => (bag.len() as f64 - width).exp2(),
        };
        let mut sizes: Vec<f64> = self.bags.iter().enumerate().map(size).collect();
        for (bag, parent) in edges.clone() {
            sizes[parent] += sizes[bag];
        }
        let links = Jagged::grouped(bags, edges.flat_map(|(bag, parent)| [(parent, bag as u32), (bag, parent as u32)]));
        let centre = sizes.iter().position(|&size| 2.0 * size >= sizes[bags - 1]).unwrap_or(0);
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
