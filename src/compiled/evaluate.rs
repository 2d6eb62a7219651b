//! Sums over a circuit's solutions. One pass up gives the total. One more pass down gives each node's *context*, the sum
//! over all ways to complete a solution of that node, and from those the part of the total in which each column is true.

use super::{Dnnf, Factors, Measure};
use crate::cnf::Var;
use crate::error::StopReason;
use crate::search::Budget;

/// The branches between two looks at the budget.
pub(super) const BRANCHES_PER_CHECK: usize = 1 << 9;

/// A total, and for each column the part of it in which that is true.
pub(crate) struct Each<V> {
    pub(crate) total: V,
    pub(crate) parts: Vec<V>,
}

pub(super) fn check_at(branch: usize, budget: &Budget) -> Result<(), StopReason> {
    if branch.is_multiple_of(BRANCHES_PER_CHECK) { budget.check() } else { Ok(()) }
}

impl Dnnf {
    /// `values` has those of the nodes below.
    pub(super) fn value_of_branch<M: Measure>(
        &self,
        branch: usize,
        values: &[M::Value],
        measure: &M,
        factors: &Factors<M::Value>,
    ) -> M::Value {
        let mut children = self.children[branch].iter().map(|&child| &values[child as usize]);
        let first = children.next().map_or_else(|| measure.of_solutions(1), Clone::clone);
        let mut product = children.fold(first, |product, child| measure.product(product, child));
        if factors.is_empty() {
            measure.double(&mut product, self.free[branch].len());
            return product;
        }
        for lit in &self.lits[branch] {
            factors.apply(measure, &mut product, lit.var(), Some(lit.value()));
        }
        for lit in &self.free[branch] {
            factors.apply(measure, &mut product, lit.var(), None);
        }
        product
    }

    /// The value of each node.
    pub(super) fn values<M: Measure>(
        &self,
        measure: &M,
        factors: &Factors<M::Value>,
        budget: &Budget,
    ) -> Result<Vec<M::Value>, StopReason> {
        budget.ask_for(self.nodes() * size_of::<M::Value>())?;
        let mut values = Vec::with_capacity(self.nodes());
        for node in 0..self.nodes() {
            let mut sum = measure.of_solutions(0);
            for branch in self.branches(node) {
                check_at(branch, budget)?;
                let mut value = self.value_of_branch(branch, &values, measure, factors);
                measure.add(&mut value, &sum);
                sum = value;
            }
            values.push(sum);
        }
        Ok(values)
    }

    pub(crate) fn total<M: Measure>(
        &self,
        measure: &M,
        factors: &Factors<M::Value>,
        budget: &Budget,
    ) -> Result<M::Value, StopReason> {
        Ok(self.values(measure, factors, budget)?.swap_remove(self.root()))
    }

    pub(crate) fn each<M: Measure>(
        &self,
        measure: &M,
        factors: &Factors<M::Value>,
        budget: &Budget,
    ) -> Result<Each<M::Value>, StopReason> {
        let mut values = self.values(measure, factors, budget)?;
        // Most parts and contexts are about as large as the total.
        let mut total = Vec::new();
        measure.store(&values[self.root()], &mut total);
        budget.ask_for(self.columns.saturating_mul(total.len()).saturating_add(size_of_val(&values[..])))?;
        let mut parts = vec![measure.of_solutions(0); self.columns];
        let mut contexts = vec![measure.of_solutions(0); self.nodes()];
        contexts[self.root()] = measure.of_solutions(1);
        let (mut tree, mut plain, mut weighted) = (Vec::new(), Vec::<Var>::new(), Vec::<Var>::new());
        while let Some(context) = contexts.pop() {
            for branch in self.branches(contexts.len()).filter(|_| !measure.is_zero(&context)) {
                check_at(branch, budget)?;
                plain.clear();
                weighted.clear();
                for var in self.free[branch].iter().map(|lit| lit.var()) {
                    if factors.has(var) { weighted.push(var) } else { plain.push(var) }
                }
                let own = self.lits[branch].iter().filter_map(|&lit| factors.of_lit(lit));
                let mut outside = own.fold(context.clone(), |product, factor| measure.product(product, factor));
                // One doubling is left for later, since a plain free column is true in half of the branch's solutions.
                measure.double(&mut outside, plain.len().saturating_sub(1));
                let children = self.children[branch].iter().map(|&child| &values[child as usize]);
                let items = children.chain(weighted.iter().filter_map(|&var| factors.of_free(var)));
                let count = multiply_up(&mut tree, items, measure);
                let mut through =
                    tree.get(1).into_iter().fold(outside.clone(), |all, inside| measure.product(all, inside));
                if !plain.is_empty() {
                    plain.iter().for_each(|var| measure.add(&mut parts[var.index()], &through));
                    measure.double(&mut through, 1);
                    measure.double(&mut outside, 1);
                }
                for lit in self.lits[branch].iter().filter(|lit| lit.value()) {
                    measure.add(&mut parts[lit.var().index()], &through);
                }
                hand_down(&mut tree, outside, measure);
                let mut leaves = tree.drain(count..);
                for (&child, context) in self.children[branch].iter().zip(&mut leaves) {
                    measure.add(&mut contexts[child as usize], &context);
                }
                for (&var, mut context) in weighted.iter().zip(leaves) {
                    factors.apply(measure, &mut context, var, Some(true));
                    measure.add(&mut parts[var.index()], &context);
                }
            }
        }
        Ok(Each { total: values.swap_remove(self.root()), parts })
    }
}

/// Makes a tree whose later half is the items, and in which place `i` is the product of `2i` and `2i + 1`. Returns the
/// number of items.
fn multiply_up<'a, M: Measure<Value: 'a>>(
    tree: &mut Vec<M::Value>,
    items: impl Iterator<Item = &'a M::Value> + Clone,
    measure: &M,
) -> usize {
    let count = items.clone().count();
    tree.clear();
    tree.resize(count, measure.of_solutions(0));
    tree.extend(items.cloned());
    for place in (1..count).rev() {
        tree[place] = measure.product(tree[2 * place].clone(), &tree[2 * place + 1]);
    }
    count
}

/// Replaces each item of such a tree by the product of all others and `outside`. It needs no division, so zeros do no harm.
fn hand_down<M: Measure>(tree: &mut [M::Value], outside: M::Value, measure: &M) {
    let Some(top) = tree.get_mut(1) else { return };
    *top = outside;
    for place in 1..tree.len() / 2 {
        let (above, below) = tree.split_at_mut(2 * place);
        below.swap(0, 1);
        below[..2].iter_mut().for_each(|sibling| measure.multiply(sibling, &above[place]));
    }
}
