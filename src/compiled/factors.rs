//! What each variable's values contribute to a solution's product.

use super::Measure;
use crate::cnf::{Lit, Reduced, Shown, Var};

/// For each variable that has factors: those of false and of true, and their sum. Both values of any other count as one
/// solution. It is empty if none has any.
#[derive(Clone)]
pub(crate) struct Factors<V>(Vec<Option<[V; 3]>>);

impl<V> Default for Factors<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V: Clone> Factors<V> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    fn entry(&self, var: Var) -> Option<&[V; 3]> {
        self.0.get(var.index())?.as_ref()
    }

    #[inline(always)]
    pub(crate) fn has(&self, var: Var) -> bool {
        self.entry(var).is_some()
    }

    #[inline(always)]
    pub(crate) fn of_lit(&self, lit: Lit) -> Option<&V> {
        Some(&self.entry(lit.var())?[usize::from(lit.value())])
    }

    /// That of a variable that may have either value.
    #[inline(always)]
    pub(crate) fn of_free(&self, var: Var) -> Option<&V> {
        Some(&self.entry(var)?[2])
    }

    pub(crate) fn set<M: Measure<Value = V>>(&mut self, measure: &M, var: Var, [low, high]: [V; 2]) {
        let mut sum = high.clone();
        measure.add(&mut sum, &low);
        self.put(var, [low, high, sum]);
    }

    fn put(&mut self, var: Var, entry: [V; 3]) {
        if self.0.len() <= var.index() {
            self.0.resize(var.index() + 1, None);
        }
        self.0[var.index()] = Some(entry);
    }

    /// Multiplies by the factor of a variable that has this value, or either.
    #[inline(always)]
    pub(crate) fn apply<M: Measure<Value = V>>(&self, measure: &M, product: &mut V, var: Var, value: Option<bool>) {
        match self.entry(var) {
            Some(entry) => measure.multiply(product, &entry[value.map_or(2, usize::from)]),
            None if value.is_none() => measure.double(product, 1),
            None => {}
        }
    }

    /// Hands a literal's factors over to one that is equivalent to it.
    pub(crate) fn merge<M: Measure<Value = V>>(&mut self, measure: &M, replaced: Lit, kept: Lit) {
        let Some(entry) = self.0.get_mut(replaced.var().index()).and_then(Option::take) else { return };
        let pair = [false, true].map(|value| {
            let theirs = entry[usize::from(value == (replaced.value() == kept.value()))].clone();
            self.of_lit(kept.var().lit(value)).into_iter().fold(theirs, |both, own| measure.product(both, own))
        });
        self.set(measure, kept.var(), pair);
    }

    /// Those of a formula whose variables are these here.
    pub(crate) fn select(&self, originals: impl IntoIterator<Item = Var>) -> Self {
        let mut selected = Self::default();
        for (var, original) in originals.into_iter().enumerate().take_while(|_| !self.is_empty()) {
            if let Some(entry) = self.entry(original) {
                selected.put(Var::new(var), entry.clone());
            }
        }
        selected
    }

    /// Given those of a source's columns: those of its reduced formula, and the product of what the reduction has settled.
    pub(crate) fn reduced<M: Measure<Value = V>>(&self, measure: &M, formula: &Reduced, shown: Shown<'_>) -> (Self, V) {
        let column = |var: Var| shown.column(var).map(Var::new);
        let inner = self.select(formula.originals[..formula.shown].iter().filter_map(|&var| column(var)));
        let mut free = self.0.clone();
        let mut take = |var: Var| free.get_mut(column(var)?.index())?.take();
        formula.originals.iter().for_each(|&var| _ = take(var));
        let fixed = formula.fixed.iter().filter_map(|lit| take(lit.var())?.into_iter().nth(lit.value().into()));
        let fixed = measure.product_of(fixed);
        let mut doublings = formula.unconstrained;
        let free = measure.product_of(free.into_iter().flatten().map(|[_, _, sum]| sum).inspect(|_| doublings -= 1));
        let mut settled = measure.product(fixed, &free);
        measure.double(&mut settled, doublings);
        (inner, settled)
    }
}
