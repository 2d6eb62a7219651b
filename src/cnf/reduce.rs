//! Brings a formula into the form that the engines expect, keeping its solutions.
//!
//! Units are propagated and the variables that remain are renumbered without gaps, those that are
//! *shown* (projected on) first. The solutions of the source are those of the reduced formula, joined
//! with the fixed literals and with any values of the other variables.

use super::{Cnf, Jagged, Lit, Var};

/// A formula whose clauses and groups are sorted, and each have two or more different variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reduced {
    pub(crate) clauses: Jagged<Lit>,
    /// At most one literal of each group is true.
    pub(crate) groups: Jagged<Lit>,
    /// For each variable here, the source's.
    pub(crate) originals: Vec<Var>,
    /// The variables below this one are shown. The others need only have some value.
    pub(crate) shown: usize,
    /// Whether they have one whenever unit propagation finds no conflict, as an encoder's auxiliaries do.
    pub(crate) always_extends: bool,
    /// Shown variables to be decided before all others.
    pub(crate) leading: Vec<Var>,
    /// The source's literals that hold in every solution.
    pub(crate) fixed: Vec<Lit>,
    /// How many of the source's shown variables are neither fixed nor here.
    pub(crate) unconstrained: usize,
}

/// The shown variables of a source.
#[derive(Clone, Copy)]
pub(crate) enum Shown<'a> {
    /// All below this one.
    First(usize),
    /// These, in rising order.
    Listed(&'a [Var]),
}

impl<'a> Shown<'a> {
    /// Those of a formula whose `shown` has returned `projection`.
    pub(crate) fn of(cnf: &Cnf, projection: &'a Option<impl std::ops::Deref<Target = [Var]>>) -> Self {
        projection.as_deref().map_or(Self::First(cnf.variables), Self::Listed)
    }

    pub(crate) fn len(self) -> usize {
        match self {
            Self::First(count) => count,
            Self::Listed(variables) => variables.len(),
        }
    }

    /// The variable's place among the shown ones.
    pub(crate) fn column(self, var: Var) -> Option<usize> {
        match self {
            Self::First(count) => (var.index() < count).then_some(var.index()),
            Self::Listed(variables) => variables.binary_search(&var).ok(),
        }
    }
}

impl Reduced {
    /// With every variable shown. `None` if unit propagation alone shows that there is no solution.
    pub(crate) fn new(cnf: &Cnf, assumptions: &[Lit]) -> Option<Self> {
        Self::projected(cnf, assumptions, Shown::First(cnf.variables))
    }

    pub(crate) fn projected(cnf: &Cnf, assumptions: &[Lit], shown: Shown<'_>) -> Option<Self> {
        let mut units = assumptions.to_vec();
        let mut clauses = Jagged::default();
        let mut sorted = Vec::new();
        for clause in cnf.clauses.iter() {
            let tautology = !normalize(clause, &mut sorted);
            match sorted[..] {
                [] => return None,
                [unit] => units.push(unit),
                _ if tautology => {}
                _ => clauses.push(sorted.iter().copied()),
            }
        }
        let source = Self {
            clauses,
            groups: cnf.groups.clone(),
            always_extends: cnf.always_extends,
            leading: cnf.directives.leading.clone(),
            ..Self::default()
        };
        let named = source.lits().chain(&units).map(|lit| lit.var().index() + 1).max().unwrap_or(0);
        Some(if units.is_empty() { source } else { source.propagated(named, units)? }.renumbered(named, shown))
    }

    /// What is left of this formula where these literals hold, with this formula as its source.
    pub(crate) fn narrowed(&self, lits: &[Lit]) -> Option<Self> {
        Some(self.propagated(self.variables(), lits.to_vec())?.renumbered(self.variables(), Shown::First(self.shown)))
    }

    /// About the memory that reducing the formula takes: a copy of its clauses.
    pub(crate) fn bytes(cnf: &Cnf) -> usize {
        cnf.size() * size_of::<Lit>()
    }

    /// Whether it is in the form that the engines expect.
    pub(crate) fn is_well_formed(&self) -> bool {
        let is_plain = |list: &[Lit]| list.len() > 1 && list.is_sorted_by(|a, b| a.var() < b.var());
        self.clauses.iter().chain(self.groups.iter()).all(is_plain)
            && self.lits().all(|lit| lit.var().index() < self.variables())
            && self.shown <= self.variables()
            && self.leading.iter().all(|var| var.index() < self.shown)
    }

    /// The literals of its clauses and groups.
    pub(crate) fn size(&self) -> usize {
        self.clauses.items().len() + self.groups.items().len()
    }

    pub(crate) fn variables(&self) -> usize {
        self.originals.len()
    }

    /// Whether a cube over the shown variables counts only once values for the others have been found.
    pub(crate) fn needs_witness(&self) -> bool {
        self.shown < self.variables() && !self.always_extends
    }

    /// The clauses with the groups written out, and their number of variables. A large group is a
    /// sequential counter over new hidden variables.
    pub(crate) fn lowered(&self) -> (Jagged<Lit>, usize) {
        const MAX_PAIRWISE: usize = 32;
        let (mut clauses, mut variables) = (self.clauses.clone(), self.variables());
        for group in self.groups.iter() {
            if group.len() <= MAX_PAIRWISE {
                (0..group.len())
                    .for_each(|at| group[..at].iter().for_each(|&other| clauses.push([!other, !group[at]])));
                continue;
            }
            for (at, pair) in group.windows(2).enumerate() {
                let seen = Var::new(variables).lit(true);
                clauses.push([!pair[0], seen]);
                clauses.push([!pair[1], !seen]);
                if at > 0 {
                    clauses.push([Var::new(variables - 1).lit(false), seen]);
                }
                variables += 1;
            }
        }
        (clauses, variables)
    }

    /// A model of the source, from the value of each variable here.
    pub(crate) fn lift(&self, variables: usize, value: &dyn Fn(usize) -> bool) -> Vec<bool> {
        let mut model = vec![false; variables];
        self.fixed.iter().for_each(|lit| model[lit.var().index()] = lit.value());
        self.originals.iter().enumerate().for_each(|(var, original)| model[original.index()] = value(var));
        model
    }

    fn lits(&self) -> impl Iterator<Item = &Lit> {
        self.clauses.items().iter().chain(self.groups.items())
    }

    /// What is left under the units and all that they imply, which become `fixed`.
    fn propagated(&self, variables: usize, mut units: Vec<Lit>) -> Option<Self> {
        let (occurrences, memberships) = (self.clauses.transposed(variables), self.groups.transposed(variables));
        let mut live: Vec<u32> = self.clauses.iter().map(|clause| clause.len() as u32).collect();
        let mut satisfied = vec![false; live.len()];
        let mut holds = vec![false; 2 * variables];
        let mut left = Self { always_extends: self.always_extends, leading: self.leading.clone(), ..Self::default() };
        while let Some(unit) = units.pop() {
            if holds[(!unit).index()] {
                return None;
            }
            if std::mem::replace(&mut holds[unit.index()], true) {
                continue;
            }
            left.fixed.push(unit);
            occurrences[unit.index()].iter().for_each(|&clause| satisfied[clause as usize] = true);
            for clause in occurrences[(!unit).index()].iter().map(|&clause| clause as usize) {
                live[clause] -= 1;
                if live[clause] == 1 {
                    units.extend(self.clauses[clause].iter().find(|&&lit| !holds[(!lit).index()]));
                }
            }
            for &group in &memberships[unit.index()] {
                units.extend(self.groups[group as usize].iter().filter(|&&other| other != unit).map(|&other| !other));
            }
        }
        let is_live = |lit: &Lit| !holds[(!*lit).index()];
        for (clause, _) in self.clauses.iter().zip(satisfied).filter(|(_, satisfied)| !satisfied) {
            left.clauses.push(clause.iter().copied().filter(is_live));
        }
        for group in self.groups.iter().filter(|group| group.iter().copied().filter(is_live).count() > 1) {
            left.groups.push(group.iter().copied().filter(is_live));
        }
        Some(left)
    }

    /// Closes the gaps between the variables in use.
    fn renumbered(mut self, variables: usize, shown: Shown<'_>) -> Self {
        // Each variable's new number, counted from 1; 0 if it is not in use.
        let mut names = vec![0u32; variables];
        let mut used: Vec<Var> =
            self.lits().map(|lit| lit.var()).filter(|var| std::mem::replace(&mut names[var.index()], 1) == 0).collect();
        used.sort_unstable();
        let in_order = used.is_sorted_by_key(|&var| shown.column(var).is_none());
        let (first, hidden): (Vec<Var>, Vec<Var>) = used.into_iter().partition(|&var| shown.column(var).is_some());
        self.shown = first.len();
        self.originals = [first, hidden].concat();
        self.originals.iter().zip(1..).for_each(|(original, name)| names[original.index()] = name);
        let rename = |var: Var| names.get(var.index())?.checked_sub(1).map(|name| Var::new(name as usize));
        for lists in [&mut self.clauses, &mut self.groups] {
            lists
                .items_mut()
                .iter_mut()
                .for_each(|lit| *lit = Var::new(names[lit.var().index()] as usize - 1).lit(lit.value()));
            if !in_order {
                lists.sort_each();
            }
        }
        self.leading =
            self.leading.iter().filter_map(|&var| rename(var)).filter(|var| var.index() < self.shown).collect();
        self.unconstrained =
            shown.len() - self.shown - self.fixed.iter().filter(|lit| shown.column(lit.var()).is_some()).count();
        debug_assert!(self.is_well_formed());
        self
    }
}

/// Puts the clause in `sorted`, without repeats. False if it is a tautology.
#[inline]
pub(crate) fn normalize(clause: &[Lit], sorted: &mut Vec<Lit>) -> bool {
    clause.clone_into(sorted);
    sorted.sort_unstable();
    sorted.dedup();
    !sorted.windows(2).any(|pair| pair[0] == !pair[1])
}

pub(crate) fn has_distinct_variables(lits: &[Lit]) -> bool {
    let mut sorted = Vec::new();
    normalize(lits, &mut sorted) && sorted.len() == lits.len()
}
