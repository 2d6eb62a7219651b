//! A set of assignments as a list of cubes, as a formula, or as both, and the way from a formula to a short list.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use num_bigint::BigUint;

use super::opening::{MILLISECOND, shortening};
use super::receiver::{Receivers, Visitor};
use super::{Job, Settings};
use crate::cnf::{Circuit, Cnf, Function, Shown};
use crate::cube::{Cube, CubeSet, row, same_width};
use crate::engine::diagram::Builder;
use crate::error::{Error, Result, StopReason};

/// The words of a list that is made in passing, and of one that is made for the sake of the algebra on cubes.
const SHORT_LIST: usize = 1 << 18;
pub(super) const LONG_LIST: usize = 1 << 22;
/// However few cubes are wanted, this many are merged at a time if they fit in a short list.
const LEAST_BATCH: u64 = 256;
/// A list of more words than this makes an unwieldy circuit. A formula that it meets is listed, if that takes no more than
/// this many times its words.
const UNWIELDY: (usize, usize) = (1 << 12, 16);
/// Cubes that overlap get this many times the steps that a count would give them, before they become a formula.
const PATIENCE_WITH_OVERLAPS: u64 = 8;
/// A list's diagram may take this effort, and this much more for each literal, but no more than the last figure.
const SHORTENING: (f64, f64, f64) = (20.0 * MILLISECOND, 3000.0, 500.0 * MILLISECOND);

#[derive(Clone)]
pub(crate) struct Set {
    pub(super) list: Option<CubeSet>,
    /// Its shown variables are the columns.
    pub(super) formula: Option<Cnf>,
    width: usize,
    size: OnceLock<BigUint>,
    /// Whether there is no point in trying to list it, since it comes from a set that was too long.
    is_long: bool,
}

impl From<CubeSet> for Set {
    fn from(list: CubeSet) -> Self {
        let width = list.width();
        Self::new(Some(list), None, width)
    }
}

impl From<Cnf> for Set {
    fn from(cnf: Cnf) -> Self {
        let width = Shown::of(&cnf, &cnf.shown()).len();
        Self::new(None, Some(Cnf { multiplier: None, weights: None, ..cnf }), width)
    }
}

impl From<&Circuit> for Set {
    fn from(circuit: &Circuit) -> Self {
        Self { is_long: true, ..circuit.clauses(circuit.output).into() }
    }
}

impl Set {
    pub(super) fn new(list: Option<CubeSet>, formula: Option<Cnf>, width: usize) -> Self {
        debug_assert!(list.is_some() || formula.is_some());
        Self { list, formula, width, size: OnceLock::new(), is_long: false }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn list(&self) -> Option<&CubeSet> {
        self.list.as_ref()
    }

    pub(super) fn check_width(&self, other: &Self) -> Result<()> {
        same_width(self.width, other.width)
    }

    /// The words up to which a formula that meets this set had better be listed; `None` unless it is a long list.
    pub(super) fn fair_rival(&self) -> Option<usize> {
        let words = self.list.as_ref().filter(|_| self.formula.is_none()).map_or(0, |list| list.words().len());
        (words > UNWIELDY.0).then(|| LONG_LIST.max(UNWIELDY.1 * words))
    }

    pub(super) fn cnf(&self) -> &Cnf {
        self.formula.as_ref().expect("a set without a list has a formula")
    }
}

impl Job<'_> {
    pub(crate) fn set_of(self, function: Function) -> Result<Set> {
        Ok(match self.disjoint_cubes(&function, PATIENCE_WITH_OVERLAPS)? {
            Some(list) => list.into(),
            None => self.budget.guard(|| function.into_clauses())??.into(),
        })
    }

    /// The solutions of a formula under the assumptions, with their list if that is short.
    pub(crate) fn solution_set(self, cnf: &Cnf) -> Result<Set> {
        self.settings.validate_for_listing()?;
        let set = Set::from(cnf.under(&self.settings.assumptions)?.into_owned());
        Ok(Set { list: self.as_list(&set, SHORT_LIST)?.map(Cow::into_owned), ..set })
    }

    pub(crate) fn size(self, set: &Set) -> Result<BigUint> {
        if let Some(size) = set.size.get() {
            return Ok(size.clone());
        }
        let size = set.list.as_ref().map_or_else(|| self.count(set.cnf()), |list| Ok(list.size()))?;
        Ok(set.size.get_or_init(|| size).clone())
    }

    /// Lists it to one receiver, which wants no more than `limit` cubes. A formula's cubes are merged, in batches if they
    /// are many. Returns whether there are any.
    pub(crate) fn list_merged(self, set: &Set, limit: Option<u64>, receivers: &Receivers<'_, Cube>) -> Result<bool> {
        if let Some(list) = &set.list {
            return self.list_set(list, receivers).map(|_| !list.is_empty());
        }
        let most = (SHORT_LIST / row::words(set.width)).min(limit.unwrap_or(u64::MAX).max(LEAST_BATCH) as usize);
        let (mut batch, mut is_whole) = (CubeSet::empty(set.width), true);
        let gather = |cube: &Cube| {
            batch.push_disjoint(cube);
            if batch.cubes().len() > most {
                batch.merge();
                is_whole = false;
                // The budget keeps the reason for a stop.
                _ = self.list_set(&std::mem::replace(&mut batch, CubeSet::empty(set.width)), receivers);
            }
            ControlFlow::Continue(())
        };
        {
            // The limit makes the search impatient, but does not end it, since merged cubes are fewer.
            let (visitor, settings) = (Visitor::new(gather, self), Settings { limit, ..self.settings.clone() });
            Job::new(&settings, self.budget).list(set.cnf(), &|| Box::new(&visitor))?;
        }
        let last = self.shortened(batch)?;
        self.list_set(&last, receivers).map(|_| !is_whole || !last.is_empty())
    }

    /// The same set in as few rows as merging, or a diagram that is soon built, can make.
    pub(crate) fn shortened(self, mut list: CubeSet) -> Result<CubeSet> {
        self.budget.guard(|| list.merge())?;
        let effort = SHORTENING.0 + SHORTENING.1 * row::fixed_count(list.words()) as f64;
        if list.cubes().len() <= 2 || effort > SHORTENING.2 {
            return Ok(list);
        }
        let mut builder = Builder::new(&Circuit::of_cubes(&list), self.budget)?;
        let Some(mut diagram) = builder.finish_within(effort, self.budget)? else { return Ok(list) };
        diagram.shorten(|paths| shortening(paths).min(effort as u64), self.budget)?;
        if diagram.paths() < list.cubes().len() as f64 {
            list = diagram.into_cubes();
            self.budget.guard(|| list.merge())?;
        }
        Ok(list)
    }

    /// Its list, unless the algebra does better with the formula: that is a circuit, or its list is very long, or is
    /// long and has a small diagram.
    pub(super) fn as_handy_list(self, set: &Set) -> Result<Option<Cow<'_, CubeSet>>> {
        let hides_variables = set.list.is_none() && set.cnf().variables() > set.width;
        if hides_variables && !self.circuit(set, false)?.hides() {
            return Ok(None);
        }
        let short = self.as_list(set, SHORT_LIST)?;
        if short.is_some() || set.is_long || self.has_small_diagram(set)? {
            return Ok(short);
        }
        self.as_list(set, LONG_LIST)
    }

    /// `None` if its list would take more than so many words.
    pub(super) fn as_list(self, set: &Set, most: usize) -> Result<Option<Cow<'_, CubeSet>>> {
        if set.list.is_some() || set.is_long && most <= LONG_LIST {
            return Ok(set.list.as_ref().map(Cow::Borrowed));
        }
        let limit = Some((most / row::words(set.width)) as u64);
        let (settings, part) =
            (Settings { limit, assumptions: Vec::new(), ..self.settings.clone() }, self.budget.part());
        match Job::new(&settings, &part).solutions(set.cnf()) {
            Err(Error::Stopped(stop)) if stop.reason == StopReason::Limit => Ok(None),
            Err(Error::Stopped(stop)) => Err(self.budget.stop(stop.reason).into()),
            listed => listed.map(|list| Some(Cow::Owned(list))),
        }
    }
}
