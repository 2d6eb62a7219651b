//! Improves a tree decomposition for as long as it is given time, by simulated annealing on its joins.
//!
//! A bag of k vertices costs 2^k. A move turns `(a b) c` into `(a c) b`, which changes two bags. Moves are made within
//! a *window*: the costliest joins around some join, with so few vertices that a set of them is a few words. Each window
//! is heated and cooled, and kept if it has become no worse.

use std::collections::BinaryHeap;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::joins::Joins;
use super::{Graph, TreeDecomposition};
use crate::cube::row;

/// A window has a bit in this many words for each of its vertices.
const WORDS: usize = 8;
type Set = [u64; WORDS];
const MAX_JOINS: usize = 4000;
/// Joins enter a window by their size, to which up to this much is added at random.
const NOISE: usize = 4;
/// Each window has this many more passes over its joins than the one before.
const PASSES: usize = 128;
/// A window cools through this many temperatures. A move that doubles the cost of its two bags is taken with the chance
/// 1 / e to the power of a number that goes from the first of these to the second.
const TEMPERATURES: usize = 32;
const COLDNESS: (f64, f64) = (2.0, 12.0);
/// Moves in a step: about a millisecond.
const STEP_MOVES: usize = 1 << 15;

fn cost(size: usize) -> f64 {
    f64::from_bits((1023 + size as u64) << 52)
}

pub(crate) struct Annealer {
    graph: Graph,
    /// The vertices that can go first at no loss.
    peeled: Vec<u32>,
    joins: Joins,
    window: Option<Window>,
    windows: usize,
    rng: Xoshiro256PlusPlus,
    /// For each vertex, its bit in the window that is being opened.
    bits: Vec<Option<u16>>,
    /// The moves so far, with other work in the same unit.
    moves: u64,
    /// The size of the largest bag, and the logarithm of the cost of all.
    width: usize,
    cost: f64,
}

struct Window {
    /// The tree's numbers of the joins, and then of the children that are no joins here.
    nodes: Vec<u32>,
    vertices: Vec<u32>,
    boundaries: Vec<Set>,
    /// For each join.
    children: Vec<[u16; 2]>,
    sizes: Vec<u16>,
    /// Passes over all joins: so far, and in all.
    passes: usize,
    length: usize,
}

impl Annealer {
    /// Starts from an order of elimination.
    pub(crate) fn new(graph: Graph, mut order: Vec<u32>) -> Self {
        let mut core = graph.clone();
        let peeled = core.peel();
        order.retain(|&vertex| !core.is_gone(vertex));
        let joins = Joins::new(&core, &order);
        let (rng, bits) = (Xoshiro256PlusPlus::seed_from_u64(0), vec![None; graph.vertices()]);
        let mut annealer =
            Self { graph, peeled, joins, window: None, windows: 0, rng, bits, moves: 0, width: 0, cost: 0.0 };
        annealer.measure();
        annealer
    }

    fn measure(&mut self) {
        let tree = self.tree();
        (self.width, self.cost) = (tree.width(), tree.cost());
        self.moves += tree.bags().items().len() as u64 / 4;
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// As `TreeDecomposition::cost`.
    pub(crate) fn cost(&self) -> f64 {
        self.cost
    }

    /// Whether it has made fewer moves than these, and fewer than its tree could repay.
    pub(crate) fn is_worth(&self, moves: u64) -> bool {
        self.moves < moves && (self.moves as f64).log2() < self.cost && self.joins.nodes.len() > 3
    }

    /// The best order so far.
    pub(crate) fn order(&self) -> Vec<u32> {
        [&self.peeled[..], &self.joins.order(self.graph.vertices())].concat()
    }

    pub(crate) fn tree(&self) -> TreeDecomposition {
        TreeDecomposition::in_order(&self.graph, &self.order(), usize::MAX).expect("no bag is too wide")
    }

    /// Takes a step, and returns its moves.
    pub(crate) fn advance(&mut self) -> u64 {
        let before = self.moves;
        let Some(mut window) = self.window.take().or_else(|| self.open()) else {
            self.moves += STEP_MOVES as u64;
            return STEP_MOVES as u64;
        };
        let (first, last) = COLDNESS;
        let coldness = first * (last / first).powf(window.passes as f64 / window.length as f64);
        let tolerances = std::array::from_fn(|at| (256.0 / (at as f64 + 0.5)).powf(2f64.ln() / coldness));
        for _ in 0..(STEP_MOVES / window.children.len()).clamp(1, window.length / TEMPERATURES) {
            window.pass(&tolerances, &mut self.rng);
            self.moves += window.children.len() as u64;
        }
        if window.passes < window.length {
            self.window = Some(window);
        } else {
            self.close(&window);
        }
        self.moves - before
    }

    fn open(&mut self) -> Option<Window> {
        let Self { joins, rng, bits, .. } = self;
        let nodes = &joins.nodes;
        let mut lure = |node: u32| (16 * nodes[node as usize].size + rng.random_range(0..16 * NOISE), node);
        let is_join = |node: &u32| nodes[*node as usize].children.is_some();
        let mut queue = BinaryHeap::from([(0..nodes.len() as u32).filter(is_join).map(&mut lure).max()?]);
        let (mut inner, mut vertices) = (Vec::new(), Vec::new());
        let mut places = hashbrown::HashMap::new();
        while let Some((_, node)) = queue.pop().filter(|_| inner.len() < MAX_JOINS) {
            let children = nodes[node as usize].children?;
            let mut new = joins.vertices_of(children);
            new.retain(|&vertex| bits[vertex as usize].is_none());
            if vertices.len() + new.len() > 64 * WORDS {
                continue;
            }
            for vertex in new {
                bits[vertex as usize].get_or_insert_with(|| {
                    vertices.push(vertex);
                    vertices.len() as u16 - 1
                });
            }
            places.insert(node, inner.len() as u16);
            inner.push(node);
            let around = children.into_iter().chain(nodes[node as usize].parent);
            queue.extend(around.filter(|node| is_join(node) && !places.contains_key(node)).map(&mut lure));
        }
        let mut all = inner.clone();
        let mut place = |child: u32| {
            places.get(&child).copied().unwrap_or_else(|| {
                all.push(child);
                all.len() as u16 - 1
            })
        };
        let children: Vec<_> =
            inner.iter().filter_map(|&node| Some(nodes[node as usize].children?.map(&mut place))).collect();
        let set = |&node: &u32| {
            let mut set = Set::default();
            let own = nodes[node as usize].boundary.iter().filter_map(|&vertex| bits[vertex as usize]);
            for bit in own {
                row::set_bit(&mut set, bit.into());
            }
            set
        };
        let boundaries = all.iter().map(set).collect();
        for &vertex in &vertices {
            bits[vertex as usize] = None;
        }
        let sizes = inner.iter().map(|&node| nodes[node as usize].size as u16).collect();
        self.moves += (nodes.len() / 4 + 16 * all.len()) as u64;
        self.windows += 1;
        let length = PASSES * self.windows;
        (inner.len() > 1).then_some(Window { nodes: all, vertices, boundaries, children, sizes, passes: 0, length })
    }

    fn close(&mut self, window: &Window) {
        let nodes = &mut self.joins.nodes;
        let before: f64 = window.nodes[..window.sizes.len()].iter().map(|&node| cost(nodes[node as usize].size)).sum();
        if window.sizes.iter().map(|&size| cost(size.into())).sum::<f64>() > before {
            return;
        }
        for (at, children) in window.children.iter().enumerate() {
            let (number, children) = (window.nodes[at], children.map(|child| window.nodes[usize::from(child)]));
            let bits = (0..)
                .zip(window.boundaries[at])
                .flat_map(|(word, bits)| row::bits(bits).map(move |bit| 64 * word + bit));
            let node = &mut nodes[number as usize];
            node.boundary = bits.map(|bit| window.vertices[bit]).collect();
            (node.children, node.size) = (Some(children), window.sizes[at].into());
            for child in children {
                nodes[child as usize].parent = Some(number);
            }
        }
        self.measure();
    }
}

impl Window {
    /// Tries a move at each join. It is made if the cost grows by no more than one of the tolerances, drawn at random.
    fn pass(&mut self, tolerances: &[f64; 256], rng: &mut impl Rng) {
        let joins = self.children.len();
        let size = |set: Set| set.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        for upper in 0..joins {
            let dice = rng.next_u32() as usize;
            let mut side = dice & 1;
            side ^= usize::from(usize::from(self.children[upper][side]) >= joins);
            let lower = usize::from(self.children[upper][side]);
            let Some(&below) = self.children.get(lower) else { continue };
            let rising = dice >> 1 & 1;
            let [a, b, c] = [below[1 - rising], below[rising], self.children[upper][1 - side]];
            let set = |node: u16| &self.boundaries[usize::from(node)];
            let bag: Set = std::array::from_fn(|at| set(a)[at] | set(c)[at]);
            let boundary: Set = std::array::from_fn(|at| bag[at] & (set(b)[at] | self.boundaries[upper][at]));
            let sizes = [size(bag), size(std::array::from_fn(|at| boundary[at] | set(b)[at]))];
            let before = cost(self.sizes[lower].into()) + cost(self.sizes[upper].into());
            if cost(sizes[0]) + cost(sizes[1]) <= before * tolerances[dice >> 2 & 255] {
                self.boundaries[lower] = boundary;
                (self.children[lower][rising], self.children[upper][1 - side]) = (c, b);
                (self.sizes[lower], self.sizes[upper]) = (sizes[0] as u16, sizes[1] as u16);
            }
        }
        self.passes += 1;
    }
}
