//! The graph of a formula, in which variables are neighbours if they share a clause, and the elimination of its vertices.
//!
//! A *hub* has so many neighbours that going through them at each step would take quadratic time. Its list is cleaned
//! only when it is needed, and the edges between hubs are in a set as well.

use hashbrown::HashSet;

use crate::cnf::{Jagged, Lit};
use crate::error::StopReason;
use crate::search::Budget;

/// Up to this degree, going through a list is as quick as a few looks into a set.
const MAX_PLAIN_DEGREE: usize = 96;
/// Past this degree fill-in is not counted, but taken to be the most that it can be.
const MAX_EXACT_DEGREE: usize = 40;
/// A look into the set counts as this many steps.
const LOOKUP_STEPS: usize = 2;
/// Steps between two looks at the budget: about a millisecond.
pub(super) const STEPS_PER_CHECK: usize = 1 << 19;

#[derive(Clone)]
pub(crate) struct Graph {
    /// Only a hub's list may name vertices that have been eliminated.
    neighbours: Vec<Vec<u32>>,
    degrees: Vec<u32>,
    is_hub: Vec<bool>,
    is_gone: Vec<bool>,
    hub_edges: HashSet<[u32; 2]>,
    /// All false between operations.
    marked: Vec<bool>,
    /// The work done so far.
    pub(super) steps: usize,
}

fn edge(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Graph {
    /// A clause that is longer than `longest` would be a large clique, and is a vertex whose neighbours are its variables.
    /// These vertices follow the variables, in the clauses' order.
    ///
    /// `None` as soon as it is clear that it has more edges than `max_density` for each vertex.
    pub(crate) fn new(
        variables: usize,
        clauses: &Jagged<Lit>,
        longest: usize,
        max_density: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, StopReason> {
        let has_vertex = |clause: &&[Lit]| clause.len() > longest;
        let vertices = variables + clauses.iter().filter(has_vertex).count();
        let occurrences = clauses.transposed(variables);
        let mut neighbours: Vec<Vec<u32>> = Vec::with_capacity(vertices);
        // For each variable, the last one whose neighbour it has been found to be.
        let mut seen = vec![u32::MAX; variables];
        let (mut ends, mut steps) = (0, 0);
        for var in 0..variables {
            seen[var] = var as u32;
            let own = occurrences[2 * var].iter().chain(&occurrences[2 * var + 1]);
            let short = own.map(|&clause| &clauses[clause as usize]).filter(|clause| clause.len() <= longest);
            let others = short.inspect(|clause| steps += clause.len()).flatten().map(|lit| lit.var().index() as u32);
            let is_new = |&other: &u32| std::mem::replace(&mut seen[other as usize], var as u32) != var as u32;
            neighbours.push(others.filter(is_new).collect());
            ends += neighbours[var].len();
            if ends / 2 > max_density.saturating_mul(vertices) {
                return Ok(None);
            }
            if steps > STEPS_PER_CHECK {
                steps = 0;
                budget.check()?;
            }
        }
        for clause in clauses.iter().filter(has_vertex) {
            let vertex = neighbours.len() as u32;
            for lit in clause {
                neighbours[lit.var().index()].push(vertex);
            }
            neighbours.push(clause.iter().map(|lit| lit.var().index() as u32).collect());
        }
        Self::with_hubs(neighbours, budget).map(Some)
    }

    fn with_hubs(neighbours: Vec<Vec<u32>>, budget: &Budget) -> Result<Self, StopReason> {
        let is_hub: Vec<bool> = neighbours.iter().map(|list| list.len() > MAX_PLAIN_DEGREE).collect();
        let mut hub_edges = HashSet::new();
        for (hub, list) in (0..).zip(&neighbours).filter(|&(vertex, _)| is_hub[vertex as usize]) {
            budget.check()?;
            hub_edges
                .extend(list.iter().filter(|&&other| other > hub && is_hub[other as usize]).map(|&other| [hub, other]));
        }
        let degrees = neighbours.iter().map(|list| list.len() as u32).collect();
        let unset = vec![false; neighbours.len()];
        Ok(Self { neighbours, degrees, is_hub, is_gone: unset.clone(), hub_edges, marked: unset, steps: 0 })
    }

    pub(crate) fn vertices(&self) -> usize {
        self.neighbours.len()
    }

    /// Whether it has each vertex once.
    pub(crate) fn is_order(&self, order: &[u32]) -> bool {
        let mut sorted = order.to_vec();
        sorted.sort_unstable();
        sorted.into_iter().eq(0..self.vertices() as u32)
    }

    pub(super) fn degree(&self, vertex: u32) -> usize {
        self.degrees[vertex as usize] as usize
    }

    pub(super) fn is_gone(&self, vertex: u32) -> bool {
        self.is_gone[vertex as usize]
    }

    /// Those of a hub may include vertices that have been eliminated.
    pub(super) fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.neighbours[vertex as usize]
    }

    /// Two orders in which to sweep along a long graph: that of the vertices' numbers, and that of their distances from one
    /// end. Each comes from both ends, which halves the size of what is summed on the way, and has the hubs last.
    pub(super) fn sweeps(&self) -> [Vec<u32>; 2] {
        let (hubs, plain): (Vec<u32>, Vec<u32>) =
            (0..self.vertices() as u32).partition(|&vertex| self.is_hub[vertex as usize]);
        let mut outwards = self.breadth_first(&plain);
        outwards.reverse();
        let from_an_end = self.breadth_first(&outwards);
        [plain, from_an_end].map(|mut order| {
            let middle = order.len() / 2;
            order[middle..].reverse();
            order.extend(&hubs);
            order
        })
    }

    /// All but the hubs, from each of these that has not been reached yet.
    fn breadth_first(&self, starts: &[u32]) -> Vec<u32> {
        let mut is_reached = self.is_hub.clone();
        let mut is_new = |vertex: &u32| !std::mem::replace(&mut is_reached[*vertex as usize], true);
        let mut order = Vec::with_capacity(starts.len());
        let mut next = 0;
        for &start in starts {
            order.extend(Some(start).filter(&mut is_new));
            while let Some(&vertex) = order.get(next) {
                order.extend(self.neighbours(vertex).iter().copied().filter(&mut is_new));
                next += 1;
            }
        }
        order
    }

    /// Takes the vertex's neighbours out of the graph.
    fn take_list(&mut self, vertex: u32) -> Vec<u32> {
        let mut list = std::mem::take(&mut self.neighbours[vertex as usize]);
        if self.is_hub[vertex as usize] {
            self.steps += list.len();
            list.retain(|&other| !self.is_gone(other));
        }
        debug_assert_eq!(list.len(), self.degree(vertex));
        list
    }

    fn set_marks(&mut self, vertices: &[u32], mark: bool) {
        for &vertex in vertices {
            self.marked[vertex as usize] = mark;
        }
    }

    /// Twice the number of edges that eliminating the vertex would add.
    pub(super) fn fill_in(&mut self, vertex: u32) -> u64 {
        let degree = self.degree(vertex);
        let pairs = degree as u64 * degree.saturating_sub(1) as u64;
        if degree > MAX_EXACT_DEGREE {
            return pairs;
        }
        let own = self.take_list(vertex);
        self.set_marks(&own, true);
        let mut links = 0;
        for &other in &own {
            if self.is_hub[other as usize] {
                self.steps += LOOKUP_STEPS * degree;
                links += own.iter().filter(|&&third| third != other && self.is_linked_to_hub(third, other)).count();
            } else {
                let list = &self.neighbours[other as usize];
                self.steps += list.len();
                links += list.iter().filter(|&&third| self.marked[third as usize]).count();
            }
        }
        self.set_marks(&own, false);
        self.neighbours[vertex as usize] = own;
        pairs - links as u64
    }

    fn is_linked_to_hub(&self, vertex: u32, hub: u32) -> bool {
        if self.is_hub[vertex as usize] {
            self.hub_edges.contains(&edge(vertex, hub))
        } else {
            self.neighbours[vertex as usize].contains(&hub)
        }
    }

    /// Removes the vertex, makes its neighbours a clique, and returns them.
    pub(super) fn eliminate(&mut self, vertex: u32) -> Vec<u32> {
        let own = self.take_list(vertex);
        self.is_gone[vertex as usize] = true;
        self.degrees[vertex as usize] = 0;
        for (at, &other) in own.iter().enumerate() {
            self.degrees[other as usize] -= 1;
            if self.is_hub[other as usize] {
                for &third in &own[..at] {
                    if self.is_hub[third as usize] && self.hub_edges.insert(edge(other, third)) {
                        self.link(other, third);
                        self.link(third, other);
                    }
                }
                self.steps += LOOKUP_STEPS * own.len();
                continue;
            }
            let mut list = std::mem::take(&mut self.neighbours[other as usize]);
            list.retain(|&third| third != vertex);
            self.set_marks(&list, true);
            for &third in &own {
                if third != other && !self.marked[third as usize] {
                    list.push(third);
                    if self.is_hub[third as usize] {
                        self.link(third, other);
                    }
                }
            }
            self.set_marks(&list, false);
            self.steps += 2 * list.len();
            self.degrees[other as usize] = list.len() as u32;
            self.neighbours[other as usize] = list;
        }
        own
    }

    /// Eliminates the vertices whose neighbours are few, or all but a clique, and returns them in that order.
    pub(super) fn peel(&mut self) -> Vec<u32> {
        let mut peeled = Vec::new();
        let mut waiting: Vec<u32> = (0..self.vertices() as u32).rev().collect();
        while let Some(vertex) = waiting.pop() {
            let spare = match self.degree(vertex) {
                ..=3 => 6,
                4..=8 => 2,
                _ => 0,
            };
            if !self.is_gone(vertex) && self.fill_in(vertex) <= spare {
                peeled.push(vertex);
                waiting.extend(self.eliminate(vertex));
            }
        }
        peeled
    }

    fn link(&mut self, hub: u32, vertex: u32) {
        self.neighbours[hub as usize].push(vertex);
        self.degrees[hub as usize] += 1;
    }
}
