//! Splits a formula into implications and requirements, which together say the same.

use crate::cnf::{Jagged, Lit, Reduced};
use crate::engine::order::Order;
use crate::search::Budget;
use crate::sorting::Arrange;

pub(super) struct Rules {
    pub(super) variables: usize,
    /// As in `Reduced`.
    pub(super) shown: usize,
    pub(super) needs_witness: bool,
    /// At most one literal of each group is true.
    groups: Jagged<Lit>,
    /// For each literal, its groups.
    memberships: Jagged<u32>,
    /// For each literal, those that a binary clause makes true with it.
    implications: Jagged<Lit>,
    /// The clauses of three or more literals, domains first. One choice of each must hold.
    pub(super) requirements: Jagged<Lit>,
    /// How many requirements are domains: each of their choices is shown, and implies about as many literals as
    /// there are other choices. Deciding one settles much, so they are decided first.
    pub(super) domains: usize,
}

impl Rules {
    /// Among requirements with equally many live choices, the earlier in `order` is taken.
    pub(super) fn new(formula: &Reduced, order: Order, budget: &Budget) -> Self {
        let implications = formula.clauses.implications(formula.variables());
        let mut rules = Self {
            variables: formula.variables(),
            shown: formula.shown,
            needs_witness: formula.needs_witness(),
            groups: formula.groups.clone(),
            memberships: formula.groups.transposed(formula.variables()),
            implications,
            requirements: Jagged::default(),
            domains: 0,
        };
        let arranged = (order != Order::Auto).then(|| order.arrange(&formula.clauses, formula.variables(), budget));
        let long = arranged.as_ref().unwrap_or(&formula.clauses).iter().filter(|clause| clause.len() > 2);
        let is_domain = |clause: &&[Lit]| {
            clause.iter().all(|&lit| lit.var().index() < rules.shown && rules.degree(lit) + 1 >= clause.len())
        };
        let (mut domains, mut others): (Vec<&[Lit]>, Vec<&[Lit]>) = long.partition(is_domain);
        demote_derived(&mut domains, &mut others, formula.variables());
        if order == Order::Auto {
            // The most constrained first: they fail early, and leave the loose ones for last.
            let reach = |clause: &[Lit]| clause.iter().map(|&lit| rules.degree(lit)).sum::<usize>() / clause.len();
            domains.arrange_by_key(|clause| std::cmp::Reverse(reach(clause)));
        }
        rules.requirements = domains.iter().chain(&others).copied().collect();
        rules.domains = domains.len();
        rules
    }

    /// The literals that `lit` makes true directly, through a binary clause or a group.
    #[inline(always)]
    pub(super) fn implied_by(&self, lit: Lit) -> impl Iterator<Item = Lit> + '_ {
        let rivals = self.memberships[lit.index()].iter().flat_map(|&group| &self.groups[group as usize]);
        self.implications[lit.index()]
            .iter()
            .copied()
            .chain(rivals.filter(move |&&rival| rival != lit).map(|&rival| !rival))
    }

    /// How many of them there are.
    #[inline]
    pub(super) fn degree(&self, lit: Lit) -> usize {
        let rivals = self.memberships[lit.index()].iter().map(|&group| self.groups[group as usize].len() - 1);
        self.implications[lit.index()].len() + rivals.sum::<usize>()
    }
}

/// A domain whose choices satisfy more of the other requirements than they shorten follows from the
/// other domains, if there are any. Deciding it first would prune nothing.
fn demote_derived<'a>(domains: &mut Vec<&'a [Lit]>, others: &mut Vec<&'a [Lit]>, variables: usize) {
    let mut occurrences = vec![0i64; 2 * variables];
    others.iter().copied().flatten().for_each(|lit| occurrences[lit.index()] += 1);
    let is_derived = |domain: &[Lit]| {
        domain.iter().map(|&lit| occurrences[lit.index()] - occurrences[(!lit).index()]).sum::<i64>() > 0
    };
    if !domains.iter().all(|domain| is_derived(domain)) {
        others.extend(domains.extract_if(.., |domain| is_derived(domain)));
    }
}
