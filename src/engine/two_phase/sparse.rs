//! The sparse form, for wide formulas: consequences are lists of indices, and one row is narrowed
//! in place and widened again on the way back. Memory is linear in the formula.
//!
//! The counts of each requirement reflect exactly the literals `trail[..applied]`.

use super::Rules;
use super::buckets::Buckets;
use crate::cnf::{Jagged, Lit, Var};
use crate::cube::row;
use crate::error::StopReason;
use crate::search::{Explorer, Harvest, Method, Stats, Subtask};

/// Choosing from a requirement is part of any step. Each stretch of this many choices adds as much as this many visits.
const LONG_REQUIREMENT: usize = 512;
const VISITS_PER_LONG: usize = 128;

pub(super) struct Sparse {
    rules: Rules,
    /// For each literal, the requirements in which it is a choice.
    occurrences: Jagged<u32>,
}

impl Sparse {
    pub(super) fn new(rules: Rules) -> Self {
        Self { occurrences: rules.requirements.transposed(rules.variables), rules }
    }

    /// Domains come before all other requirements, and fewer live choices before more.
    fn rank(&self, requirement: usize, live: u32) -> usize {
        let half = Buckets::RANKS / 2;
        (live as usize).min(half - 1) + if requirement < self.rules.domains { 0 } else { half }
    }
}

impl Method for Sparse {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        let requirements = &self.rules.requirements;
        let counts: Vec<_> =
            requirements.iter().map(|choices| Counts { live: choices.len() as u32, held: 0 }).collect();
        let mut open = Buckets::new(counts.len());
        counts
            .iter()
            .enumerate()
            .rev()
            .for_each(|(number, counts)| open.insert(number, self.rank(number, counts.live)));
        Box::new(SparseSearch {
            sparse: self,
            row: vec![row::DASHES; row::words(self.rules.variables)],
            trail: Vec::with_capacity(self.rules.variables),
            applied: 0,
            visits: 0,
            counts,
            open,
            given: Vec::new(),
            splits: Vec::with_capacity(self.rules.variables),
            unlinked: 0,
            witness: None,
            share: 0.0,
            parts: 0,
            open_share: 0.0,
        })
    }

    fn describe(&self, stats: &mut Stats) {
        stats.add("engine", "two-phase");
        stats.add("form", "sparse");
    }
}

struct Counts {
    /// Choices that are not false.
    live: u32,
    /// Choices that are true.
    held: u32,
}

/// A literal that the current row was split on.
#[derive(Clone, Copy)]
struct Split {
    lit: Lit,
    /// The share of the other half, while that is open.
    other: Option<f64>,
    /// The trail's length and `unlinked` before the split.
    trail: usize,
    unlinked: usize,
}

struct SparseSearch<'a> {
    sparse: &'a Sparse,
    row: Vec<u64>,
    /// The literals that `row` fixes, oldest first.
    trail: Vec<Lit>,
    applied: usize,
    /// Requirements and implications gone through so far, as a measure of effort.
    visits: usize,
    counts: Vec<Counts>,
    /// The requirements in which no choice holds.
    open: Buckets,
    /// The subtask's literals.
    given: Vec<Lit>,
    splits: Vec<Split>,
    /// No free variable below this one is in a clause that is still open.
    unlinked: usize,
    /// While a witness is sought, the first split made for it. Those splits open no parts.
    witness: Option<usize>,
    /// The current row's share.
    share: f64,
    /// The current row, and the open halves of `splits`.
    parts: usize,
    open_share: f64,
}

impl SparseSearch<'_> {
    /// False if the literal is already false.
    #[inline]
    fn assign(&mut self, lit: Lit) -> bool {
        let live = lit.is_live_in(&self.row);
        if live && !lit.holds_in(&self.row) {
            lit.fix_in(&mut self.row);
            self.trail.push(lit);
        }
        live
    }

    fn is_free(&self, lit: Lit) -> bool {
        row::get(&self.row, lit.var().index()).is_none()
    }

    /// Follows every literal on the trail. False on a conflict.
    fn propagate(&mut self) -> bool {
        let sparse = self.sparse;
        let mut consistent = true;
        while consistent && let Some(&lit) = self.trail.get(self.applied) {
            if !sparse.rules.implied_by(lit).all(|implied| self.assign(implied)) {
                return false;
            }
            self.applied += 1;
            self.visits += 2
                + sparse.rules.degree(lit) / 4
                + sparse.occurrences[lit.index()].len()
                + sparse.occurrences[(!lit).index()].len();
            for number in sparse.occurrences[lit.index()].iter().map(|&number| number as usize) {
                self.counts[number].held += 1;
                if self.counts[number].held == 1 {
                    self.open.remove(number);
                }
            }
            for number in sparse.occurrences[(!lit).index()].iter().map(|&number| number as usize) {
                self.counts[number].live -= 1;
                let Counts { live, held: 0 } = self.counts[number] else { continue };
                self.open.remove(number);
                self.open.insert(number, sparse.rank(number, live));
                if live == 1 {
                    let last = sparse.rules.requirements[number].iter().find(|choice| choice.is_live_in(&self.row));
                    consistent &= last.is_some_and(|&choice| self.assign(choice));
                }
            }
        }
        consistent
    }

    fn undo_to(&mut self, length: usize) {
        let sparse = self.sparse;
        for at in (length..self.trail.len()).rev() {
            let lit = self.trail[at];
            row::set_bit(&mut self.row, (!lit).index());
            if at >= self.applied {
                continue;
            }
            for number in sparse.occurrences[(!lit).index()].iter().map(|&number| number as usize) {
                self.counts[number].live += 1;
                if self.counts[number].held == 0 {
                    self.open.remove(number);
                    self.open.insert(number, sparse.rank(number, self.counts[number].live));
                }
            }
            for number in sparse.occurrences[lit.index()].iter().map(|&number| number as usize) {
                self.counts[number].held -= 1;
                if self.counts[number].held == 0 {
                    self.open.insert(number, sparse.rank(number, self.counts[number].live));
                }
            }
        }
        self.trail.truncate(length);
        self.applied = self.applied.min(length);
    }

    /// A free literal below variable `limit` of an open clause, and the fraction of the share that goes with it.
    fn choose(&mut self, limit: usize) -> Option<(Lit, f64)> {
        let Sparse { rules, occurrences } = self.sparse;
        if let Some(number) = self.open.first() {
            self.visits += rules.requirements[number].len() / LONG_REQUIREMENT * VISITS_PER_LONG;
            let choices = rules.requirements[number]
                .iter()
                .copied()
                .filter(|&lit| lit.var().index() < limit && self.is_free(lit));
            if let Some(lit) = choices.max_by_key(|&lit| rules.degree(lit) + occurrences[(!lit).index()].len()) {
                return Some((lit, 1.0 / f64::from(self.counts[number].live)));
            }
        }
        while self.unlinked < limit {
            let lit = Var::new(self.unlinked).lit(true);
            let is_open = |&number: &u32| self.counts[number as usize].held == 0;
            let matters = |lit: Lit| {
                rules.implied_by(lit).any(|other| self.is_free(other)) || occurrences[lit.index()].iter().any(is_open)
            };
            if self.is_free(lit) && (matters(lit) || matters(!lit)) {
                return Some((lit, 0.5));
            }
            self.unlinked += 1;
        }
        None
    }

    fn split(&mut self, lit: Lit, fraction: f64) {
        let other = if self.witness.is_none() { self.share * (1.0 - fraction) } else { 0.0 };
        self.splits.push(Split { lit, other: Some(other), trail: self.trail.len(), unlinked: self.unlinked });
        self.share -= other;
        self.parts += usize::from(self.witness.is_none());
        self.assign(lit);
    }

    /// Goes to the latest open half among the splits from `first` on, and returns its share.
    fn resume(&mut self, first: usize) -> Option<f64> {
        while self.splits.len() > first {
            if let Some(split @ Split { other: Some(share), .. }) = self.splits.pop() {
                self.undo_to(split.trail);
                self.unlinked = split.unlinked;
                self.assign(!split.lit);
                self.splits.push(Split { lit: !split.lit, other: None, ..split });
                return Some(share);
            }
        }
        None
    }

    /// Leaves the current part for the next.
    fn backtrack(&mut self) {
        self.splits.truncate(self.witness.take().unwrap_or(usize::MAX));
        self.parts -= 1;
        self.open_share -= self.share;
        self.share = self.resume(0).unwrap_or(0.0);
    }
}

impl Explorer for SparseSearch<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        self.undo_to(0);
        self.splits.clear();
        self.witness = None;
        self.given.clone_from(&subtask.lits);
        (self.unlinked, self.share, self.open_share) = (0, subtask.share, subtask.share);
        self.parts = usize::from(subtask.lits.iter().all(|&lit| self.assign(lit)));
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        let (rules, mut spent) = (&self.sparse.rules, 0);
        while self.parts > 0 && spent < effort {
            let (visits, unlinked) = (self.visits, self.unlinked);
            let consistent = self.propagate();
            let mut choice = (consistent && self.witness.is_none()).then(|| self.choose(rules.shown)).flatten();
            if consistent && choice.is_none() && rules.needs_witness {
                self.witness.get_or_insert(self.splits.len());
                choice = self.choose(rules.variables);
            }
            spent += 200 + 24 * (self.visits - visits) as u64 + 8 * (self.unlinked - unlinked) as u64;
            harvest.steps += 1;
            if let Some((lit, fraction)) = choice {
                self.split(lit, fraction);
            } else if consistent {
                harvest.take(&self.row, row::dashes_below(&self.row, rules.shown));
                spent += self.row.len() as u64;
                self.backtrack();
            } else if self.witness.is_none_or(|first| self.resume(first).is_none()) {
                self.backtrack();
            }
        }
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.parts
    }

    fn open_share(&self) -> f64 {
        if self.parts == 0 { 0.0 } else { self.open_share }
    }

    fn take_open(&mut self) -> Option<Subtask> {
        self.parts = self.parts.checked_sub(1)?;
        let mut subtask = Subtask { lits: self.given.clone(), share: self.share };
        for split in self.splits.iter_mut().take(self.witness.unwrap_or(usize::MAX)) {
            if let Some(share) = split.other.take() {
                subtask.lits.push(!split.lit);
                subtask.share = share;
                break;
            }
            subtask.lits.push(split.lit);
        }
        self.open_share -= subtask.share;
        Some(subtask)
    }
}
