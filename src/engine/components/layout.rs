//! A part as sets of bits, in the order of a tree decomposition.
//!
//! Each variable and each long clause is a *node*. A clause's neighbours are its variables, and two variables are
//! neighbours if they share a binary clause. The nodes form a tree in which neighbours are ancestor and descendant. They
//! are numbered from its root down, so a subtree is a range, and the neighbours of a node lie in few words.

use super::part::{MAX_CLIQUE, Part};
use crate::cnf::{Jagged, Lit, Var};
use crate::cube::row;
use crate::preprocess::{Centre, TreeDecomposition};
use crate::sorting::Arrange;

/// As in sharpSAT-TD, the tree outweighs the other scores the more, the narrower it is for its size: by this factor, and
/// at most by the second.
const TREE_WEIGHT: f64 = 400.0;
const MAX_TREE_WEIGHT: f64 = 1e7;
/// About the memory of a layout for each literal of its part.
pub(super) const BYTES_PER_LITERAL: usize = 64;

/// Some of the nodes in one word.
#[derive(Clone, Copy, Default)]
pub(super) struct Mask {
    pub(super) word: usize,
    pub(super) bits: u64,
}

impl Mask {
    #[inline(always)]
    pub(super) fn of(node: usize) -> Self {
        Self { word: node / 64, bits: 1 << (node % 64) }
    }

    #[inline(always)]
    pub(super) fn nodes(self) -> impl Iterator<Item = usize> {
        row::bits(self.bits).map(move |bit| 64 * self.word + bit)
    }
}

pub(super) struct Layout {
    /// For each variable its node, and for each node the number of its variable or clause.
    nodes: Vec<u32>,
    items: Vec<u32>,
    /// For each node, the first one after its subtree.
    pub(super) ends: Vec<u32>,
    /// The nodes that are variables, and shown variables.
    pub(super) variables: Vec<u64>,
    pub(super) shown: Vec<u64>,
    pub(super) neighbours: Jagged<Mask>,
    /// For each literal, the long clauses that it is in.
    pub(super) holders: Jagged<Mask>,
    /// For each literal, the variables that share a binary clause with it: as negative, and as positive literals.
    pub(super) partners: [Jagged<Mask>; 2],
    /// What the tree adds to the score of each node: most at its root, and never more than to an ancestor.
    pub(super) priorities: Vec<f64>,
    /// For each literal, the number of its clauses.
    pub(super) occurrences: Vec<u32>,
    /// The most neighbours that a node has.
    pub(super) degree: usize,
    /// The size of the largest bag.
    pub(super) width: usize,
}

impl Layout {
    /// The tree is that of the part's graph.
    pub(super) fn new<V: Clone>(part: &Part<V>, tree: &TreeDecomposition, centre: Centre) -> Self {
        let variables = part.variables();
        // Until the nodes have their numbers, they go by those of the tree's vertices, and the other clauses follow.
        let long = || (0..).zip(part.clauses.iter()).filter(|(_, lits)| lits.len() > 2);
        let in_tree = long().filter(|(_, lits)| lits.len() > MAX_CLIQUE);
        let clauses: Vec<(u32, &[Lit])> = in_tree.chain(long().filter(|(_, lits)| lits.len() <= MAX_CLIQUE)).collect();
        let pairs = part.clauses.iter().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
        let pairs = pairs.flat_map(|[a, b]| [(a, b), (b, a)]);
        let members =
            clauses.iter().zip(variables..).flat_map(|((_, lits), at)| lits.iter().map(move |&lit| (lit, at)));
        let edges = members.clone().flat_map(|(lit, at)| [(lit.var().index(), at), (at, lit.var().index())]);
        let edges = edges.chain(pairs.clone().map(|(a, b)| (a.var().index(), b.var().index())));
        let count = variables + clauses.len();

        let mut depths = tree.depths(centre);
        let deepest = depths.iter().copied().max().unwrap_or(0).max(1);
        depths.resize(count, deepest + 1);
        let (mut nodes, ends) = numbered(&depths, &Jagged::grouped(count, edges.clone().map(|(a, b)| (a, b as u32))));
        let node = |at: usize| nodes[at] as usize;

        let narrowness = (variables as f64 / tree.width() as f64).exp();
        let weight = (TREE_WEIGHT * narrowness / variables as f64).min(MAX_TREE_WEIGHT);
        let (mut items, mut priorities) = (vec![0; count], vec![0.0; count]);
        for (at, item) in (0..variables as u32).chain(clauses.iter().map(|&(number, _)| number)).enumerate() {
            items[node(at)] = item;
            priorities[node(at)] = weight * (1.0 - depths[at] as f64 / deepest as f64);
        }
        let first = |variables: usize| {
            let mut words = vec![0; count.div_ceil(64)];
            for var in 0..variables {
                row::set_bit(&mut words, node(var));
            }
            words
        };
        let neighbours = masks(count, edges.map(|(a, b)| (node(a), node(b))));
        let degree = |list: &[Mask]| list.iter().map(|mask| mask.bits.count_ones() as usize).sum();
        let partners = [false, true].map(|value| {
            let with_value = pairs.clone().filter(|(_, other)| other.value() == value);
            masks(2 * variables, with_value.map(|(lit, other)| (lit.index(), node(other.var().index()))))
        });
        let holders = masks(2 * variables, members.map(|(lit, at)| (lit.index(), node(at))));
        let [all, shown] = [variables, part.shown].map(first);
        nodes.truncate(variables);
        let degree = neighbours.iter().map(degree).max().unwrap_or(0);
        let width = tree.width();
        let mut occurrences = vec![0; 2 * variables];
        for lit in part.clauses.items() {
            occurrences[lit.index()] += 1;
        }
        Self {
            nodes,
            items,
            ends,
            variables: all,
            shown,
            neighbours,
            holders,
            partners,
            priorities,
            occurrences,
            degree,
            width,
        }
    }

    /// The number of nodes.
    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    pub(super) fn words(&self) -> usize {
        self.variables.len()
    }

    #[inline(always)]
    pub(super) fn node(&self, var: Var) -> usize {
        self.nodes[var.index()] as usize
    }

    #[inline(always)]
    pub(super) fn is_variable(&self, node: usize) -> bool {
        row::has_bit(&self.variables, node)
    }

    #[inline(always)]
    pub(super) fn var(&self, node: usize) -> Var {
        debug_assert!(self.is_variable(node));
        Var::new(self.items[node] as usize)
    }

    #[inline(always)]
    pub(super) fn clause<'p>(&self, node: usize, clauses: &'p Jagged<Lit>) -> &'p [Lit] {
        debug_assert!(!self.is_variable(node));
        &clauses[self.items[node] as usize]
    }
}

/// Lists of nodes, from pairs of a list's number and a node.
fn masks(lists: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Jagged<Mask> {
    let mut nodes = Jagged::grouped(lists, pairs.map(|(list, node)| (list, node as u32)));
    nodes.sort_each();
    let mut masks = Jagged::default();
    for list in nodes.iter() {
        masks.push(list.chunk_by(|a, b| a / 64 == b / 64).map(|run| Mask {
            word: run[0] as usize / 64,
            bits: run.iter().fold(0, |bits, node| bits | 1 << (node % 64)),
        }));
    }
    masks
}

/// Each vertex's node, and the end of each node's subtree. A vertex's descendants are all that it reaches through
/// deeper ones. Small subtrees come first.
fn numbered(depths: &[usize], links: &Jagged<u32>) -> (Vec<u32>, Vec<u32>) {
    const UNSEEN: u32 = u32::MAX;
    let count = depths.len();
    let mut upwards: Vec<u32> = (0..count as u32).collect();
    upwards.arrange_by_key(|&vertex| std::cmp::Reverse((depths[vertex as usize], vertex)));
    // Union-find leads from a vertex to the top of its subtree so far. One more vertex is above all others.
    let mut leaders = vec![UNSEEN; count];
    let mut parents = vec![count; count];
    let mut sizes = vec![1; count];
    for &vertex in &upwards {
        leaders[vertex as usize] = vertex;
        for &other in &links[vertex as usize] {
            let mut top = other;
            while leaders[top as usize] != UNSEEN && top != vertex {
                let next = std::mem::replace(&mut leaders[top as usize], vertex);
                if next == top {
                    parents[top as usize] = vertex as usize;
                    sizes[vertex as usize] += sizes[top as usize];
                    break;
                }
                top = next;
            }
        }
    }
    // A subtree is larger than those within it, so each is placed before those, at the end of the room that is left.
    upwards.arrange_by_key(|&vertex| std::cmp::Reverse(sizes[vertex as usize]));
    let (mut nodes, mut ends, mut rooms) = (vec![0; count], vec![0; count], vec![count as u32; count + 1]);
    for vertex in upwards.into_iter().map(|vertex| vertex as usize) {
        let end = rooms[parents[vertex]];
        nodes[vertex] = end - sizes[vertex];
        (rooms[parents[vertex]], rooms[vertex], ends[nodes[vertex] as usize]) = (nodes[vertex], end, end);
    }
    (nodes, ends)
}
