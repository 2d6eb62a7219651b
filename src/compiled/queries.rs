//! Counts a circuit's solutions under one set of assumptions after another. Only the branches that an assumption reaches
//! are computed again, and of those only the factors that have changed.

use num_bigint::BigUint;
use num_traits::Zero;

use super::evaluate::check_at;
use super::{Count, Dnnf, Factors};
use crate::cnf::{Jagged, Lit, normalize};
use crate::cube::row;
use crate::error::StopReason;
use crate::search::Budget;

pub(crate) struct Queries {
    /// The count of each node and of each branch, without assumptions.
    of_nodes: Vec<BigUint>,
    of_branches: Vec<BigUint>,
    /// For each literal, the branches that have it; for each column, those in which it is free; for each node, those of
    /// which it is a child.
    with_lit: Jagged<u32>,
    with_free: Jagged<u32>,
    with_child: Jagged<u32>,
    /// For each branch, its node.
    owners: Vec<u32>,
}

/// What the assumptions do to a branch.
#[derive(Clone, Copy, Default)]
struct Change {
    is_cut: bool,
    halvings: u32,
    /// The first of its links, counted from 1.
    link: u32,
}

/// A child whose count has changed, with the place of the new count and the branch's next link.
struct Link {
    child: u32,
    count: u32,
    next: u32,
}

impl Queries {
    pub(crate) fn new(dnnf: &Dnnf, budget: &Budget) -> Result<Self, StopReason> {
        let none = Factors::default();
        budget.ask_for(dnnf.size() * size_of::<u32>() + (dnnf.lits.len() + dnnf.nodes()) * size_of::<BigUint>())?;
        let (mut of_nodes, mut of_branches, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        for node in 0..dnnf.nodes() {
            for branch in dnnf.branches(node) {
                check_at(branch, budget)?;
                of_branches.push(dnnf.value_of_branch(branch, &of_nodes, &Count, &none));
                owners.push(node as u32);
            }
            of_nodes.push(of_branches[dnnf.branches(node)].iter().sum());
        }
        let free = dnnf.free.entries().map(|(branch, lit)| (lit.var().index(), branch as u32));
        let children = dnnf.children.entries().map(|(branch, child)| (child as usize, branch as u32));
        Ok(Self {
            of_nodes,
            of_branches,
            with_lit: dnnf.lits.transposed(dnnf.columns),
            with_free: Jagged::grouped(dnnf.columns, free),
            with_child: Jagged::grouped(dnnf.nodes(), children),
            owners,
        })
    }

    /// The solutions of the circuit that it was made for in which these literals of the columns hold.
    pub(crate) fn count(&self, dnnf: &Dnnf, lits: &[Lit], budget: &Budget) -> Result<BigUint, StopReason> {
        let mut distinct = Vec::new();
        if !normalize(lits, &mut distinct) {
            return Ok(BigUint::ZERO);
        }
        let mut changes = vec![Change::default(); self.owners.len()];
        let mut reached = vec![0u64; self.owners.len().div_ceil(64)];
        for lit in distinct {
            for &branch in &self.with_lit[(!lit).index()] {
                changes[branch as usize].is_cut = true;
                row::set_bit(&mut reached, branch as usize);
            }
            for &branch in &self.with_free[lit.var().index()] {
                changes[branch as usize].halvings += 1;
                row::set_bit(&mut reached, branch as usize);
            }
        }
        let (mut links, mut counts) = (Vec::<Link>::new(), Vec::<BigUint>::new());
        let mut word = 0;
        while let Some(skipped) = reached[word..].iter().position(|&bits| bits != 0) {
            word += skipped;
            let node = self.owners[64 * word + reached[word].trailing_zeros() as usize] as usize;
            let mut count = BigUint::ZERO;
            for branch in dnnf.branches(node) {
                if row::has_bit(&reached, branch) {
                    row::clear_bit(&mut reached, branch);
                    count += self.changed(dnnf, branch, changes[branch], &links, &counts);
                } else {
                    count += &self.of_branches[branch];
                }
            }
            if node == dnnf.root() {
                return Ok(count);
            }
            for &parent in &self.with_child[node] {
                let change = &mut changes[parent as usize];
                change.is_cut |= count.is_zero();
                links.push(Link { child: node as u32, count: counts.len() as u32, next: change.link });
                change.link = links.len() as u32;
                row::set_bit(&mut reached, parent as usize);
            }
            counts.push(count);
            check_at(counts.len(), budget)?;
        }
        Ok(self.of_nodes[dnnf.root()].clone())
    }

    fn changed(&self, dnnf: &Dnnf, branch: usize, change: Change, links: &[Link], counts: &[BigUint]) -> BigUint {
        if change.is_cut {
            return BigUint::ZERO;
        }
        let link = |number: u32| links.get((number as usize).checked_sub(1)?);
        let own = || std::iter::successors(link(change.link), |own| link(own.next));
        let children = &dnnf.children[branch];
        let unchanged = match children.len() - own().count() {
            0 => BigUint::from(1u8) << dnnf.free[branch].len(),
            // A division costs more than a few products.
            1 | 2 if children.len() <= 4 => {
                let others = children.iter().filter(|&&child| own().all(|link| link.child != child));
                others.map(|&child| &self.of_nodes[child as usize]).product::<BigUint>() << dnnf.free[branch].len()
            }
            _ if change.link == 0 => self.of_branches[branch].clone(),
            _ => &self.of_branches[branch] / own().map(|link| &self.of_nodes[link.child as usize]).product::<BigUint>(),
        };
        own().fold(unchanged >> change.halvings, |product, link| product * &counts[link.count as usize])
    }
}
