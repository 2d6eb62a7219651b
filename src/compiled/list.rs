//! Lists a circuit's solutions as disjoint cubes, one for each choice of branches. It never meets a dead end.
//!
//! The circuit is smooth, so each choice writes every column that the last one has, and nothing has to be undone.

use std::ops::ControlFlow;

use super::Dnnf;
use crate::cube::{Cube, row};

/// A node whose other branches are still to come.
struct Choice {
    next: usize,
    end: usize,
    /// The nodes that were waiting when it was reached, and the length of their list.
    waiting: Option<usize>,
    entries: usize,
}

impl Dnnf {
    /// The cubes that it lists.
    pub(crate) fn cubes(&self) -> f64 {
        let mut cubes: Vec<f64> = Vec::with_capacity(self.nodes());
        for node in 0..self.nodes() {
            let of_branch = |branch: usize| self.children[branch].iter().map(|&child| cubes[child as usize]).product();
            cubes.push(self.branches(node).map::<f64, _>(of_branch).sum());
        }
        cubes[self.root()]
    }

    pub(crate) fn list(&self, visit: &mut dyn FnMut(&Cube) -> ControlFlow<()>) {
        let mut cube = Cube::universe(self.columns);
        // The nodes that are yet to be passed are a linked list, whose tails stay as they are for the earlier choices.
        let mut entries: Vec<(u32, Option<usize>)> = Vec::new();
        let root = self.branches(self.root());
        let mut choices = vec![Choice { next: root.start, end: root.end, waiting: None, entries: 0 }];
        while let Some(choice) = choices.last_mut().filter(|choice| choice.next < choice.end) {
            let (mut branch, mut waiting) = (choice.next, choice.waiting);
            entries.truncate(choice.entries);
            choice.next += 1;
            choices.pop_if(|choice| choice.next == choice.end);
            loop {
                for lit in &self.lits[branch] {
                    row::set(cube.row_mut(), lit.var().index(), Some(lit.value()));
                }
                for lit in &self.free[branch] {
                    row::set(cube.row_mut(), lit.var().index(), None);
                }
                for &child in &self.children[branch] {
                    entries.push((child, waiting));
                    waiting = Some(entries.len() - 1);
                }
                let Some((node, rest)) = waiting.map(|entry| entries[entry]) else { break };
                let branches = self.branches(node as usize);
                (branch, waiting) = (branches.start, rest);
                if branches.len() > 1 {
                    choices.push(Choice { next: branch + 1, end: branches.end, waiting, entries: entries.len() });
                }
            }
            if visit(&cube).is_break() {
                return;
            }
        }
    }

    /// One solution.
    pub(crate) fn first(&self) -> Option<Cube> {
        let mut first = None;
        self.list(&mut |cube| {
            first = Some(cube.point(self.columns));
            ControlFlow::Break(())
        });
        first
    }
}
