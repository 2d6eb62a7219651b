//! Finds the rows of a list that meet a given cube, without looking at all of them.
//!
//! The rows are grouped in a binary tree. Each node holds the smallest cube around its rows, so a
//! query skips every node whose cube it is disjoint from.

use std::ops::Range;

use super::cancel::is_cancelled;
use super::row;

/// Nodes with this few rows are scanned: a test per row costs no more than a test per node.
const LEAF_ROWS: usize = 8;
/// Rows looked at to choose a node's column. More rarely give a better one.
const SAMPLE_ROWS: usize = 24;
/// Sorting this many rows takes some milliseconds.
const SORTED_ROWS: usize = 1 << 18;

struct Node {
    /// Its part of `Index::order`.
    span: Range<usize>,
    /// The first of its two adjacent children; 0 in a leaf.
    children: usize,
}

pub(crate) struct Index<'a> {
    rows: &'a [u64],
    stride: usize,
    /// Row numbers, arranged so that each node's rows are adjacent.
    order: Vec<usize>,
    nodes: Vec<Node>,
    /// For each node, the smallest cube that contains its rows.
    hulls: Vec<u64>,
}

impl<'a> Index<'a> {
    pub(crate) fn new(rows: &'a [u64], stride: usize) -> Self {
        Self::build(rows, stride, usize::MAX)
    }

    /// For a list that may be huge, and in which neighbours are alike. No step of building it takes long.
    pub(super) fn of_ordered(rows: &'a [u64], stride: usize) -> Self {
        Self::build(rows, stride, SORTED_ROWS)
    }

    /// Nodes with more than `most_sorted` rows are halved as they lie.
    fn build(rows: &'a [u64], stride: usize, most_sorted: usize) -> Self {
        let count = rows.len() / stride;
        let nodes = vec![Node { span: 0..count, children: 0 }];
        let mut index = Self { rows, stride, order: (0..count).collect(), nodes, hulls: Vec::new() };
        let mut votes = vec![0; stride * 64];
        let mut next = 0;
        while let Some(span) = index.nodes.get(next).map(|node| node.span.clone()) {
            // The nodes that are left stay leaves around everything, so the index is slow, but right.
            if (0..span.len() / LEAF_ROWS).step_by(LEAF_ROWS).any(|_| is_cancelled()) {
                index.hulls.resize(index.nodes.len() * stride, row::DASHES);
                break;
            }
            index.hulls.resize((next + 1) * stride, 0);
            for &number in &index.order[span.clone()] {
                let hull = index.hulls[next * stride..].iter_mut();
                hull.zip(&rows[number * stride..]).for_each(|(hull, word)| *hull |= word);
            }
            if span.len() > LEAF_ROWS {
                let is_sorted = span.len() <= most_sorted;
                let middle = if is_sorted { index.divide(next, &mut votes) } else { span.start.midpoint(span.end) };
                index.nodes[next].children = index.nodes.len();
                index.nodes.push(Node { span: span.start..middle, children: 0 });
                index.nodes.push(Node { span: middle..span.end, children: 0 });
            }
            next += 1;
        }
        index
    }

    pub(crate) fn row(&self, number: usize) -> &'a [u64] {
        &self.rows[number * self.stride..][..self.stride]
    }

    /// Sorts the node's rows by a column that tells them apart, and returns where to cut them.
    fn divide(&mut self, node: usize, votes: &mut [usize]) -> usize {
        let span = self.nodes[node].span.clone();
        let hull = &self.hulls[node * self.stride..];
        votes.fill(0);
        for &number in self.order[span.clone()].iter().step_by(span.len().div_ceil(SAMPLE_ROWS)) {
            for (column, value) in row::narrowed_by(hull, self.row(number)) {
                votes[2 * column + usize::from(value)] += 1;
            }
        }
        let merit = |&column: &usize| (4 * votes[2 * column] + 1) * (4 * votes[2 * column + 1] + 1);
        let column = (0..votes.len() / 2).max_by_key(merit).unwrap_or(0);
        let rarer = votes[2 * column + 1] < votes[2 * column];
        let (rows, stride) = (self.rows, self.stride);
        let rank =
            |number: &usize| row::get(&rows[number * stride..], column).map_or(1, |value| 2 * u8::from(value == rarer));
        let order = &mut self.order[span.clone()];
        order.sort_unstable_by_key(rank);
        // Cutting off at least a sixteenth keeps the tree's depth logarithmic.
        let margin = span.len().div_ceil(16);
        span.start + order.partition_point(|number| rank(number) == 0).clamp(margin, span.len() - margin)
    }

    /// Calls `visit` with the number of each row that meets `cube`.
    pub(crate) fn meeting(&self, cube: &[u64], mut visit: impl FnMut(usize)) {
        self.descend(0, cube, &mut visit);
    }

    /// Whether a row whose number `counts` accepts contains `cube`.
    pub(super) fn any_containing(&self, cube: &[u64], counts: &mut impl FnMut(usize) -> bool) -> bool {
        self.contains_below(0, cube, counts)
    }

    fn contains_below(&self, at: usize, cube: &[u64], counts: &mut impl FnMut(usize) -> bool) -> bool {
        let node = &self.nodes[at];
        row::contains(&self.hulls[at * self.stride..], cube)
            && match node.children {
                0 => self.order[node.span.clone()]
                    .iter()
                    .any(|&number| row::contains(self.row(number), cube) && counts(number)),
                first => self.contains_below(first, cube, counts) || self.contains_below(first + 1, cube, counts),
            }
    }

    fn descend(&self, at: usize, cube: &[u64], visit: &mut impl FnMut(usize)) {
        if row::disjoint(cube, &self.hulls[at * self.stride..]) {
            return;
        }
        let node = &self.nodes[at];
        if node.children == 0 {
            let rows = self.order[node.span.clone()].iter().copied();
            rows.filter(|&number| !row::disjoint(cube, self.row(number))).for_each(visit);
        } else {
            self.descend(node.children, cube, visit);
            self.descend(node.children + 1, cube, visit);
        }
    }
}
