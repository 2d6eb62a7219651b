//! What a summation knows of the part of a formula below one bag.
//!
//! Each vertex of the bag has a *slot*, and a *pattern* has a bit for each slot: a variable's value, or whether a long
//! clause is satisfied from below. Each assignment of the shown variables, those below and those in the bag, is in one row
//! at most. The row's patterns are all that the hidden variables can make of it, so without those there is one.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use crate::compiled::Measure;
use crate::sorting::Arrange;

pub(super) type Pattern = u32;

/// This many steps of a join take as long as making a pattern.
const STEPS_PER_PATTERN: usize = 16;

/// A short clause, as the slots of its positive and its negative literals.
#[derive(Clone, Copy, Default)]
pub(super) struct Masks {
    pub(super) positive: Pattern,
    pub(super) negative: Pattern,
}

impl Masks {
    pub(super) fn holds_in(self, pattern: Pattern) -> bool {
        self.positive & pattern | self.negative & !pattern != 0
    }

    pub(super) fn lies_within(self, scope: Pattern) -> bool {
        (self.positive | self.negative) & !scope == 0
    }
}

struct Row<V> {
    /// Rising, except during a join, and never none.
    patterns: SmallVec<[Pattern; 2]>,
    /// Most rows are copies of others, and a value may be large.
    value: Rc<V>,
}

impl<V> Row<V> {
    fn first(&self) -> Pattern {
        self.patterns[0]
    }
}

pub(super) struct Rows<V> {
    /// The slots of the variables that have a value here. Each pattern satisfies the short clauses within those.
    pub(super) scope: Pattern,
    rows: Vec<Row<V>>,
}

/// The arithmetic of a summation, and the patterns that it may still make.
pub(super) struct Ledger<'a, M: Measure> {
    pub(super) measure: &'a M,
    pub(super) one: Rc<M::Value>,
    /// The patterns so far, and the most that there may be in all, and at one go.
    pub(super) patterns: usize,
    allowance: usize,
    max_patterns: usize,
}

/// The summation has made too many patterns.
pub(super) struct TooWide;

impl<'a, M: Measure> Ledger<'a, M> {
    pub(super) fn new(measure: &'a M, allowance: usize, max_patterns: usize) -> Self {
        Self { measure, one: Rc::new(measure.of_solutions(1)), patterns: 0, allowance, max_patterns }
    }

    fn admit(&mut self, patterns: usize) -> Result<(), TooWide> {
        self.patterns += patterns;
        if patterns > self.max_patterns || self.patterns > self.allowance { Err(TooWide) } else { Ok(()) }
    }

    fn product(&self, a: &Rc<M::Value>, b: &Rc<M::Value>) -> Rc<M::Value> {
        if Rc::ptr_eq(a, &self.one) || Rc::ptr_eq(b, &self.one) {
            return Rc::clone(if Rc::ptr_eq(a, &self.one) { b } else { a });
        }
        let mut product = M::Value::clone(a);
        self.measure.multiply(&mut product, b);
        Rc::new(product)
    }
}

impl<V: Clone> Rows<V> {
    /// Those of no variable and no clause.
    pub(super) fn unit(one: &Rc<V>) -> Self {
        Self { scope: 0, rows: vec![Row { patterns: smallvec![0], value: Rc::clone(one) }] }
    }

    /// The value of an empty scope; `None` if there is no solution.
    pub(super) fn into_value(mut self) -> Option<V> {
        debug_assert!(self.scope == 0 && self.rows.len() <= 1, "a vertex has not been summed out");
        self.rows.pop().map(|row| Rc::unwrap_or_clone(row.value))
    }

    fn patterns(&self) -> usize {
        self.rows.iter().map(|row| row.patterns.len()).sum()
    }

    /// Adds a variable. `clauses` are those that it completes.
    pub(super) fn extend<M: Measure<Value = V>>(
        &mut self,
        slot: Pattern,
        is_shown: bool,
        clauses: &[Masks],
        ledger: &mut Ledger<'_, M>,
    ) -> Result<(), TooWide> {
        debug_assert_eq!(self.scope & slot, 0);
        ledger.admit(2 * self.patterns())?;
        self.scope |= slot;
        let mut extended = Vec::with_capacity(2 * self.rows.len());
        for Row { patterns, value } in self.rows.drain(..) {
            let [mut low, high] = [0, slot].map(|bit| -> SmallVec<_> {
                let with_bit = patterns.iter().map(|pattern| pattern | bit);
                with_bit.filter(|&pattern| clauses.iter().all(|clause| clause.holds_in(pattern))).collect()
            });
            if is_shown && !high.is_empty() {
                extended.push(Row { patterns: high, value: Rc::clone(&value) });
            } else if !high.is_empty() {
                low.extend(high);
                low.sort_unstable();
            }
            if !low.is_empty() {
                extended.push(Row { patterns: low, value });
            }
        }
        self.rows = extended;
        Ok(())
    }

    /// The rows of two parts of the formula together. `clauses` are those that only both together complete.
    pub(super) fn join<M: Measure<Value = V>>(
        mut self,
        mut other: Self,
        shown: Pattern,
        clauses: &[Masks],
        ledger: &mut Ledger<'_, M>,
    ) -> Result<Self, TooWide> {
        let common = self.scope & other.scope;
        let key = |row: &Row<V>| row.first() & common & shown;
        other.rows.sort_unstable_by_key(key);
        // In this order, the patterns of two rows that agree are found in one pass over both.
        for row in self.rows.iter_mut().chain(&mut other.rows).filter(|row| row.patterns.len() > 1) {
            row.patterns.sort_unstable_by_key(|pattern| pattern & common);
        }
        let mut joined = Self { scope: self.scope | other.scope, rows: Vec::new() };
        let (mut steps, mut made) = (0, 0);
        for row in &self.rows {
            let first = other.rows.partition_point(|partner| key(partner) < key(row));
            for partner in other.rows[first..].iter().take_while(|partner| key(partner) == key(row)) {
                let (mut patterns, mut rest) = (SmallVec::new(), &partner.patterns[..]);
                for &own in &row.patterns {
                    let passed = rest.iter().take_while(|&theirs| theirs & common < own & common).count();
                    rest = &rest[passed..];
                    let agreeing = rest.iter().take_while(|&theirs| (own ^ theirs) & common == 0);
                    let both = agreeing.map(|theirs| own | theirs).inspect(|_| steps += 1);
                    patterns.extend(both.filter(|&pattern| clauses.iter().all(|clause| clause.holds_in(pattern))));
                    steps += 1 + passed;
                    if (made + patterns.len()).max(steps / STEPS_PER_PATTERN) > ledger.max_patterns {
                        return ledger.admit(ledger.max_patterns + 1).and(Err(TooWide));
                    }
                }
                made += patterns.len();
                if !patterns.is_empty() {
                    joined.rows.push(Row { patterns, value: ledger.product(&row.value, &partner.value) });
                }
            }
        }
        ledger.admit(made.max(steps / STEPS_PER_PATTERN))?;
        joined.merge(ledger.measure);
        Ok(joined)
    }

    /// Multiplies each row by the weight of a shown variable's value: `[if false, if true]`.
    pub(super) fn weigh<M: Measure<Value = V>>(&mut self, slot: Pattern, weights: [&V; 2], measure: &M) {
        for row in &mut self.rows {
            let weight = weights[usize::from(row.first() & slot != 0)];
            measure.multiply(Rc::make_mut(&mut row.value), weight);
        }
    }

    /// Takes a vertex out of the bag. `change` gives what becomes of each pattern before that, if anything does.
    pub(super) fn sum_out<M: Measure<Value = V>>(
        &mut self,
        slot: Pattern,
        change: impl Fn(Pattern) -> Option<Pattern>,
        measure: &M,
    ) {
        self.scope &= !slot;
        self.rows.retain_mut(|row| {
            row.patterns.retain(|pattern| change(*pattern).map(|changed| *pattern = changed & !slot).is_some());
            !row.patterns.is_empty()
        });
        self.merge(measure);
    }

    /// Adds up the rows that have the same patterns.
    fn merge<M: Measure<Value = V>>(&mut self, measure: &M) {
        for row in self.rows.iter_mut().filter(|row| row.patterns.len() > 1) {
            row.patterns.sort_unstable();
            row.patterns.dedup();
        }
        self.rows.sort_unstable_by_key(Row::first);
        for same_first in self.rows.chunk_by_mut(|a, b| a.first() == b.first()) {
            if same_first.iter().any(|row| row.patterns.len() > 1) {
                same_first.arrange_by(|a, b| a.patterns.cmp(&b.patterns));
            }
        }
        self.rows.dedup_by(|later, kept| {
            let is_same = later.patterns == kept.patterns;
            if is_same {
                // A value that no other row shares can be added to in place.
                if Rc::strong_count(&kept.value) > 1 {
                    std::mem::swap(&mut kept.value, &mut later.value);
                }
                measure.add(Rc::make_mut(&mut kept.value), &later.value);
            }
            is_same
        });
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::compiled::Count;

    #[test]
    fn a_join_costs_its_patterns_and_not_their_pairs() {
        // Two sides have the same hidden variables, and two shown ones each. A shown one that is true forces a hidden one.
        const HIDDEN: usize = 12;
        let forces = |shown: usize, hidden: usize, value: bool| Masks {
            positive: Pattern::from(value) << hidden,
            negative: 1 << shown | Pattern::from(!value) << hidden,
        };
        let sides = [[(12, 0, true), (13, 7, true)], [(14, 0, false), (15, 11, false)]];
        let mut ledger = Ledger::new(&Count, usize::MAX, 16 << HIDDEN);
        let [left, right] = sides.map(|side| {
            let mut rows = Rows::unit(&ledger.one);
            for hidden in 0..HIDDEN {
                assert!(rows.extend(1 << hidden, false, &[], &mut ledger).is_ok());
            }
            for (shown, hidden, value) in side {
                assert!(rows.extend(1 << shown, true, &[forces(shown, hidden, value)], &mut ledger).is_ok());
            }
            rows
        });
        let mut rows = left.join(right, 0b1111 << HIDDEN, &[], &mut ledger).ok().expect("it is within the limit");
        for slot in 0..HIDDEN + 4 {
            rows.sum_out(1 << slot, Some, &Count);
        }
        // Of the 16 assignments, those fail in which variables 12 and 14 are both true.
        assert_eq!(rows.into_value(), Some(BigUint::from(12u8)));
    }
}
