//! Phase 2 of the form by domains: a stack of disjoint rows, of which the top one is narrowed and split.
//!
//! Each row has one more variable fixed than the one below. Hidden variables are split on only once the shown ones are
//! all fixed, and only until a witness is found.

use std::sync::Arc;

use super::Rulebook;
use super::narrowing::{Agenda, is_single};
use super::rules::Cell;
use crate::cnf::{Lit, Reduced, Var};
use crate::cube::simd::{Kernel, Vector};
use crate::cube::{Simd, row};
use crate::error::StopReason;
use crate::search::{Explorer, Harvest, Method, Stats, Subtask};

pub(crate) struct Domains {
    rulebook: Arc<Rulebook>,
    /// Without what the formula has fixed, or does not name at all and counts by itself.
    root: Vec<u64>,
    /// For each variable and bit, the formula's literal, if it has one and that is shown.
    lits: Vec<Vec<Option<Lit>>>,
    /// For each shown variable of the formula, the value that it stands for.
    meanings: Vec<Cell>,
    /// The formula's shown variables, all false.
    blank: Vec<u64>,
    /// The shown variables and the hidden ones, each with one more than the number of its rules.
    kinds: [Vec<(usize, u32)>; 2],
    advance: fn(&mut Search<'_>, u64, &mut Harvest<'_>),
}

/// Picks the search loop that is compiled for a level of instructions, with which comes a quick count of bits.
struct Loop;

impl Kernel for Loop {
    type Output = fn(&mut Search<'_>, u64, &mut Harvest<'_>);

    fn run<V: Vector>(self) -> Self::Output {
        |search, effort, harvest| {
            V::enter(
                #[inline(always)]
                || search.run(effort, harvest),
            )
        }
    }
}

impl Domains {
    /// `formula` is the rulebook's model as clauses, reduced.
    pub(crate) fn new(rulebook: &Arc<Rulebook>, formula: &Reduced, simd: Simd) -> Self {
        let names: hashbrown::HashMap<Var, Var> =
            formula.originals.iter().copied().zip(Var::below(formula.variables())).collect();
        let fixed: hashbrown::HashSet<Lit> = formula.fixed.iter().copied().collect();
        let (mut root, mut lits) = (rulebook.root.clone(), Vec::new());
        let (mut meanings, mut blank) =
            (vec![Cell::default(); formula.shown], vec![row::DASHES; row::words(formula.shown)]);
        for (variable, values) in rulebook.values.iter().enumerate() {
            let mut own = vec![None; values.len()];
            for (bit, lit) in values.iter().enumerate().filter_map(|(bit, value)| Some((bit, value.as_ref()?.1?))) {
                match names.get(&lit.var()) {
                    Some(var) => own[bit] = Some(var.lit(lit.value())).filter(|_| var.index() < formula.shown),
                    None if fixed.contains(&!lit) || lit.value() && !fixed.contains(&lit) => {
                        root[variable] &= !(1 << bit)
                    }
                    None => {}
                }
                if let Some(lit) = own[bit].filter(|lit| lit.value()) {
                    meanings[lit.var().index()] = Cell { variable, mask: 1 << bit };
                    (!lit).fix_in(&mut blank);
                }
            }
            lits.push(own);
        }
        let kinds = [false, true].map(|hidden| {
            (0..root.len())
                .filter(|&variable| rulebook.hidden[variable] == hidden)
                .map(|variable| (variable, 1 + rulebook.watchers[variable].len() as u32))
                .collect()
        });
        Self { rulebook: Arc::clone(rulebook), root, lits, meanings, blank, kinds, advance: simd.dispatch(Loop) }
    }
}

impl Method for Domains {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        let count = self.root.len();
        Box::new(Search {
            domains: self,
            rows: vec![0; (count + 2) * count],
            frames: vec![Frame::default(); count + 2],
            bottom: 0,
            top: 0,
            witness: None,
            agenda: Agenda::new(&self.rulebook),
            cube: Vec::new(),
        })
    }

    fn describe(&self, stats: &mut Stats) {
        stats.add("engine", "two-phase");
        stats.add("form", "domains");
    }
}

#[derive(Clone, Copy, Default)]
struct Frame {
    share: f64,
    /// The variable that a split has changed since the row was settled; `None` if it never was.
    changed: Option<usize>,
}

struct Search<'a> {
    domains: &'a Domains,
    rows: Vec<u64>,
    frames: Vec<Frame>,
    /// The rows `bottom..top` are open. Those below have been given away.
    bottom: usize,
    top: usize,
    /// While a witness is sought, the row that it is for. It and the rows above are one open part.
    witness: Option<usize>,
    agenda: Agenda,
    cube: Vec<u64>,
}

impl Search<'_> {
    #[inline(always)]
    fn run(&mut self, effort: u64, harvest: &mut Harvest<'_>) {
        let (Domains { rulebook, kinds, .. }, count) = (self.domains, self.domains.root.len());
        self.agenda.effort = 0;
        while self.top > self.bottom && self.agenda.effort < effort {
            let at = self.top - 1;
            let (row, above) = self.rows[at * count..][..2 * count].split_at_mut(count);
            harvest.steps += 1;
            self.agenda.effort += 100 + 8 * count as u64;
            if !self.agenda.settle(row, rulebook, self.frames[at].changed) {
                self.top = at;
                self.witness.take_if(|row| *row == at);
                continue;
            }
            let mut choice = tightest(row, &kinds[0]);
            if choice.is_none() {
                self.witness.get_or_insert(at);
                choice = tightest(row, &kinds[1]);
            }
            let Some(variable) = choice else {
                self.harvest(at, harvest);
                self.top = self.witness.take().unwrap_or(at);
                continue;
            };
            let (word, share) = (row[variable], self.frames[at].share);
            let (value, part) = (word & word.wrapping_neg(), share / f64::from(word.count_ones()));
            above.copy_from_slice(row);
            (above[variable], row[variable]) = (value, word ^ value);
            self.frames[at] = Frame { share: share - part, changed: Some(variable) };
            self.frames[at + 1] = Frame { share: part, changed: Some(variable) };
            self.top += 1;
        }
    }

    fn harvest(&mut self, at: usize, harvest: &mut Harvest<'_>) {
        let Domains { lits, blank, .. } = self.domains;
        if harvest.sink.is_some() {
            self.cube.clone_from(blank);
            let values = lits
                .iter()
                .zip(&self.rows[at * lits.len()..])
                .filter_map(|(lits, word)| lits[word.trailing_zeros() as usize]);
            values.for_each(|lit| row::set(&mut self.cube, lit.var().index(), Some(lit.value())));
        }
        harvest.take(&self.cube, 0);
    }
}

/// Of these variables, the open one with the fewest values for its rules. Weighting them by conflicts made larger trees.
#[inline(always)]
fn tightest(row: &[u64], variables: &[(usize, u32)]) -> Option<usize> {
    let (mut best, mut least) = (None, (1, 0));
    for &(variable, rules) in variables.iter().filter(|&&(variable, _)| !is_single(row[variable])) {
        let own = (u64::from(row[variable].count_ones()), u64::from(rules));
        if own.0 * least.1 < least.0 * own.1 {
            (best, least) = (Some(variable), own);
        }
    }
    best
}

impl Explorer for Search<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        let Domains { root, meanings, .. } = self.domains;
        let row = &mut self.rows[..root.len()];
        row.copy_from_slice(root);
        for lit in &subtask.lits {
            let Cell { variable, mask } = meanings[lit.var().index()];
            row[variable] &= if lit.value() { mask } else { !mask };
        }
        (self.bottom, self.top, self.witness) = (0, usize::from(!row.contains(&0)), None);
        self.frames[0] = Frame { share: subtask.share, changed: None };
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        (self.domains.advance)(self, effort, harvest);
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.witness.map_or(self.top, |row| row + 1) - self.bottom
    }

    fn open_share(&self) -> f64 {
        self.frames[self.bottom..self.top].iter().map(|frame| frame.share).sum()
    }

    fn take_open(&mut self) -> Option<Subtask> {
        let Domains { root, lits, .. } = self.domains;
        let at = (self.bottom < self.top).then_some(self.bottom)?;
        self.bottom = if self.witness.take_if(|row| *row == at).is_some() { self.top } else { at + 1 };
        let words = root.iter().zip(&self.rows[at * root.len()..]).zip(lits);
        let lits = words
            .flat_map(|((root, word), lits)| row::bits(root & !word).filter_map(|bit| Some(!lits[bit]?)))
            .collect();
        Some(Subtask { lits, share: self.frames[at..self.bottom].iter().map(|frame| frame.share).sum() })
    }
}
