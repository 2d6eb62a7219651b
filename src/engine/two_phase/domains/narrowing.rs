//! Narrows a row until no value's effect and no rule takes anything more from it.
//!
//! A rule may leave values that no solution has, but it fails whenever its variables all have one value and violate it.

use std::collections::VecDeque;

use super::Rulebook;
use super::rules::{Cell, Guarded, Rule, Term};
use crate::cube::row::bits;

/// A table of three is looked at in full once two of its variables have at most this many pairs of values left.
const MAX_PAIRS: u32 = 9;

/// What is still to be looked at. It is empty between two calls of `settle`.
pub(super) struct Agenda {
    fixed: Vec<usize>,
    due: VecDeque<u32>,
    is_due: Vec<bool>,
    scratch: Vec<u64>,
    pub(super) effort: u64,
}

/// A row that is being narrowed. Each method returns `None` on a conflict.
struct Narrowing<'a> {
    row: &'a mut [u64],
    rulebook: &'a Rulebook,
    agenda: &'a mut Agenda,
}

#[inline(always)]
pub(super) fn is_single(word: u64) -> bool {
    word & word.wrapping_sub(1) == 0
}

impl Agenda {
    pub(super) fn new(rulebook: &Rulebook) -> Self {
        Self {
            fixed: Vec::new(),
            due: VecDeque::new(),
            is_due: vec![false; rulebook.rules.len()],
            scratch: Vec::new(),
            effort: 0,
        }
    }

    /// Narrows a row in which one variable has changed, or with `None` any may have. False on a conflict.
    #[inline(always)]
    pub(super) fn settle(&mut self, row: &mut [u64], rulebook: &Rulebook, changed: Option<usize>) -> bool {
        let mut narrowing = Narrowing { row, rulebook, agenda: self };
        match changed {
            Some(variable) => narrowing.note(variable),
            None => {
                narrowing
                    .agenda
                    .fixed
                    .extend((0..narrowing.row.len()).filter(|&variable| is_single(narrowing.row[variable])));
                narrowing.agenda.due.extend(0..rulebook.rules.len() as u32);
                narrowing.agenda.is_due.fill(true);
            }
        }
        let settled = narrowing.run().is_some();
        self.fixed.clear();
        self.due.drain(..).for_each(|rule| self.is_due[rule as usize] = false);
        settled
    }
}

impl Narrowing<'_> {
    #[inline(always)]
    fn note(&mut self, variable: usize) {
        if is_single(self.row[variable]) {
            self.agenda.fixed.push(variable);
        }
        for &rule in &self.rulebook.watchers[variable] {
            if !std::mem::replace(&mut self.agenda.is_due[rule as usize], true) {
                self.agenda.due.push_back(rule);
            }
        }
    }

    #[inline(always)]
    fn keep(&mut self, variable: usize, mask: u64) -> Option<()> {
        let (old, new) = (self.row[variable], self.row[variable] & mask);
        if new != old {
            self.row[variable] = Some(new).filter(|&new| new != 0)?;
            self.note(variable);
        }
        Some(())
    }

    #[inline(always)]
    fn run(&mut self) -> Option<()> {
        let rulebook = self.rulebook;
        loop {
            while let Some(variable) = self.agenda.fixed.pop() {
                let effects = &rulebook.effects[64 * variable + self.row[variable].trailing_zeros() as usize];
                self.agenda.effort += 20 * effects.len() as u64;
                effects.iter().try_for_each(|cell| self.keep(cell.variable, cell.mask))?;
            }
            let Some(number) = self.agenda.due.pop_front() else { return Some(()) };
            let rule = &rulebook.rules[number as usize];
            // A table leaves nothing for itself to do, so it need not be woken by its own changes.
            let is_thorough = matches!(rule, Rule::Pair { .. } | Rule::Triple { .. } | Rule::Allowed { .. });
            self.agenda.is_due[number as usize] = is_thorough;
            self.agenda.effort += 80;
            let applied = self.apply(rule);
            self.agenda.is_due[number as usize] &= !is_thorough;
            applied?;
        }
    }

    #[inline(always)]
    fn apply(&mut self, rule: &Rule) -> Option<()> {
        match rule {
            Rule::Count { cells, least, most } => self.count(cells, *least, *most),
            Rule::Linear(linear) => self.linear(linear),
            Rule::Pair { columns: [x, y], partners } => {
                let (xs, ys) = supported(self.row[*x], self.row[*y], partners);
                self.keep(*x, xs)?;
                self.keep(*y, ys)
            }
            Rule::Triple { columns, widths, thirds } => self.triple(columns, widths, thirds),
            Rule::Allowed { columns, rows } => self.allowed(columns, rows),
            Rule::Forbidden { columns, rows } => rows.chunks_exact(columns.len()).try_for_each(|row| {
                self.agenda.effort += 20;
                let mut escapes = columns.iter().zip(row).filter(|&(&variable, &bit)| self.row[variable] != 1 << bit);
                let (&variable, &bit) = escapes.next()?;
                if escapes.next().is_none() { self.keep(variable, !(1 << bit)) } else { Some(()) }
            }),
            Rule::Permutation(members) => self.permutation(members),
        }
    }

    #[inline(always)]
    fn count(&mut self, cells: &[Cell], least: usize, most: usize) -> Option<()> {
        let (mut sure, mut possible) = (0, 0);
        self.agenda.effort += 8 * cells.len() as u64;
        for cell in cells {
            sure += usize::from(self.row[cell.variable] & !cell.mask == 0);
            possible += usize::from(self.row[cell.variable] & cell.mask != 0);
        }
        if possible < least || sure > most {
            return None;
        }
        let is_open =
            |cell: &&Cell| self.row[cell.variable] & cell.mask != 0 && self.row[cell.variable] & !cell.mask != 0;
        if sure < possible && (possible == least || sure == most) {
            self.agenda.scratch.clear();
            self.agenda.scratch.extend(cells.iter().map(|cell| {
                if !is_open(&cell) {
                    u64::MAX
                } else if possible == least {
                    cell.mask
                } else {
                    !cell.mask
                }
            }));
            (0..cells.len()).try_for_each(|at| self.keep(cells[at].variable, self.agenda.scratch[at]))?;
        }
        Some(())
    }

    /// The least and the most that the term can add.
    #[inline(always)]
    fn ends(&self, term: &Term) -> (i64, i64) {
        let word = self.row[term.variable];
        let (first, last) = (term.amounts[word.trailing_zeros() as usize], term.amounts[(word | 1).ilog2() as usize]);
        (first.min(last), first.max(last))
    }

    #[inline(always)]
    fn linear(&mut self, Guarded { guard, terms, least, most, differs }: &Guarded) -> Option<()> {
        if guard.is_some_and(|guard| self.row[guard.variable] & guard.mask == 0) {
            return Some(());
        }
        self.agenda.effort += 30 * terms.len() as u64;
        let (mut low, mut high, mut open, mut last) = (0, 0, 0, [0; 2]);
        for (at, term) in terms.iter().enumerate() {
            let ends = self.ends(term);
            (low, high) = (low + ends.0, high + ends.1);
            if ends.0 < ends.1 {
                (open, last) = (open + 1, [last[1], at]);
            }
        }
        let fails = if *differs { open == 0 && low == *least } else { low > *most || high < *least };
        match guard.filter(|guard| self.row[guard.variable] & !guard.mask != 0) {
            Some(guard) => return if fails { self.keep(guard.variable, !guard.mask) } else { Some(()) },
            None if fails => return None,
            None => {}
        }
        let [x, y] = last.map(|at| terms.get(at));
        match (x, y) {
            (_, Some(term)) if *differs && open == 1 => {
                let rest = low - self.ends(term).0;
                self.keep(term.variable, select(self.row[term.variable], |bit| rest + term.amounts[bit] != *least))
            }
            _ if *differs || *least <= low && high <= *most => Some(()),
            (Some(x), Some(y)) if open == 2 && least == most => {
                self.match_up(x, y, least - (low - self.ends(x).0 - self.ends(y).0))
            }
            _ => terms.iter().try_for_each(|term| {
                let ends = self.ends(term);
                let (floor, ceiling) = (least - (high - ends.1), most - (low - ends.0));
                if floor <= ends.0 && ends.1 <= ceiling {
                    return Some(());
                }
                self.keep(
                    term.variable,
                    select(self.row[term.variable], |bit| (floor..=ceiling).contains(&term.amounts[bit])),
                )
            }),
        }
    }

    /// Keeps the values with which the two terms add up to `total`, going up one and down the other.
    #[inline(always)]
    fn match_up(&mut self, x: &Term, y: &Term, total: i64) -> Option<()> {
        let (mut xs, mut ys, mut kept) = (self.row[x.variable], self.row[y.variable], (0, 0));
        let next = |word: u64, from_low: bool| if from_low { word.trailing_zeros() } else { word.ilog2() } as usize;
        while xs != 0 && ys != 0 {
            let (a, b) = (next(xs, x.rises), next(ys, !y.rises));
            let sum = x.amounts[a] + y.amounts[b];
            kept = (kept.0 | u64::from(sum == total) << a, kept.1 | u64::from(sum == total) << b);
            (xs, ys) = (xs ^ u64::from(sum <= total) << a, ys ^ u64::from(sum >= total) << b);
        }
        self.keep(x.variable, kept.0)?;
        self.keep(y.variable, kept.1)
    }

    #[inline(always)]
    fn triple(&mut self, columns: &[usize; 3], widths: &[usize; 3], thirds: &[Vec<u64>; 3]) -> Option<()> {
        let [a, b, c] = columns.map(|variable| self.row[variable].count_ones());
        // The variable with the most values comes last, and is handled a word at a time.
        let (turn, pairs) = if c >= a.max(b) {
            ([0, 1, 2], a * b)
        } else if a >= b {
            ([1, 2, 0], b * c)
        } else {
            ([2, 0, 1], c * a)
        };
        if a.min(b).min(c) > 1 && pairs > MAX_PAIRS {
            return Some(());
        }
        let ([x, y, z], mut kept) = (turn.map(|at| columns[at]), [0; 3]);
        for first in bits(self.row[x]) {
            let (ys, zs) = supported(self.row[y], self.row[z], &thirds[turn[0]][first * widths[turn[1]]..]);
            kept = [kept[0] | u64::from(ys != 0) << first, kept[1] | ys, kept[2] | zs];
        }
        self.keep(x, kept[0])?;
        self.keep(y, kept[1])?;
        self.keep(z, kept[2])
    }

    fn allowed(&mut self, columns: &[usize], rows: &[u8]) -> Option<()> {
        self.agenda.effort += 4 * rows.len() as u64;
        self.agenda.scratch.clear();
        self.agenda.scratch.resize(columns.len(), 0);
        for row in rows.chunks_exact(columns.len()) {
            if columns.iter().zip(row).all(|(&variable, &bit)| self.row[variable] >> bit & 1 == 1) {
                self.agenda.scratch.iter_mut().zip(row).for_each(|(kept, &bit)| *kept |= 1 << bit);
            }
        }
        (0..columns.len()).try_for_each(|at| self.keep(columns[at], self.agenda.scratch[at]))
    }

    #[inline(always)]
    fn permutation(&mut self, members: &[(usize, u32)]) -> Option<()> {
        let (mut once, mut twice, mut taken) = (0u64, 0, 0);
        self.agenda.effort += 8 * members.len() as u64;
        for &(variable, shift) in members {
            let word = self.row[variable] << shift;
            (once, twice, taken) = (once | word, twice | once & word, taken | if is_single(word) { word } else { 0 });
        }
        let lonely = (once.count_ones() as usize >= members.len()).then_some(once & !twice & !taken)?;
        members.iter().take_while(|_| lonely != 0).try_for_each(|&(variable, shift)| {
            match self.row[variable] & lonely >> shift {
                0 => Some(()),
                own => self.keep(variable, if is_single(own) { own } else { 0 }),
            }
        })
    }
}

/// The bits of `word` that pass the test.
#[inline(always)]
fn select(word: u64, test: impl Fn(usize) -> bool) -> u64 {
    bits(word).fold(0, |kept, bit| kept | u64::from(test(bit)) << bit)
}

/// The values of two variables that have a partner in the other.
#[inline(always)]
fn supported(xs: u64, ys: u64, partners: &[u64]) -> (u64, u64) {
    bits(xs).fold((0, 0), |kept, bit| (kept.0 | u64::from(partners[bit] & ys != 0) << bit, kept.1 | partners[bit] & ys))
}
