//! Adds projection to an engine that knows none, in bounded memory.
//!
//! Each part is a cube over the shown variables. If the engine finds few rows in it, their shown
//! columns are orthogonalised and harvested. If it finds many, they are dropped and the part is
//! halved. At worst a part has no free variable, and its first row settles it.

use std::collections::VecDeque;

use crate::cnf::Var;
use crate::cube::{CubeSet, row};
use crate::error::StopReason;
use crate::search::{Explorer, Harvest, Method, Sink, Stats, Subtask};

/// Rows in one part, past which halving it is likely to be cheaper than listing them.
const MAX_ROWS: usize = 4096;

pub(crate) struct Projecting<M> {
    pub(crate) inner: M,
    pub(crate) shown: usize,
}

impl<M: Method> Method for Projecting<M> {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        let rows = Rows { shown: self.shown, words: Vec::new() };
        Box::new(ProjectingSearch { method: &self.inner, parts: VecDeque::new(), inner: None, rows })
    }

    fn describe(&self, stats: &mut Stats) {
        self.inner.describe(stats);
    }
}

/// The shown columns of the rows found in the current part.
struct Rows {
    shown: usize,
    words: Vec<u64>,
}

impl Sink for &mut Rows {
    fn accept(&mut self, found: &[u64]) {
        let start = self.words.len();
        self.words.extend_from_slice(&found[..row::words(self.shown)]);
        (self.shown..row::words(self.shown) * row::COLUMNS)
            .for_each(|column| row::set(&mut self.words[start..], column, None));
    }

    fn flush(&mut self, _idle: bool) {}
}

struct ProjectingSearch<'a> {
    method: &'a dyn Method,
    parts: VecDeque<Subtask>,
    /// The search in the last part, once it has begun.
    inner: Option<Box<dyn Explorer + 'a>>,
    rows: Rows,
}

impl Explorer for ProjectingSearch<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        self.parts.push_back(subtask.clone());
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        let Some(part) = self.parts.back_mut() else { return Ok(()) };
        let inner = self.inner.get_or_insert_with(|| {
            let mut inner = self.method.explorer();
            inner.begin(part);
            self.rows.words.clear();
            inner
        });
        let mut found = Harvest { sink: Some(Box::new(&mut self.rows)), ..Harvest::default() };
        inner.advance(effort, &mut found)?;
        harvest.steps += found.steps;
        drop(found);
        let (shown, stride) = (self.rows.shown, row::words(self.rows.shown));
        let mut rows = self.rows.words.chunks_exact(stride);
        if inner.open_parts() == 0 || rows.clone().any(|cube| row::fixed_count(cube) == part.lits.len()) {
            let mut distinct: Vec<&[u64]> = rows.collect();
            distinct.sort_unstable();
            distinct.dedup();
            CubeSet::from_overlapping(shown, &distinct.concat())
                .cubes()
                .for_each(|cube| harvest.take(cube.row(), cube.dashes()));
            self.parts.pop_back();
            self.inner = None;
        } else if rows.len() > MAX_ROWS {
            let is_new = |var: &Var| part.lits.iter().all(|lit| lit.var() != *var);
            let fixed = rows.next().into_iter().flat_map(row::fixed).map(|(column, _)| Var::new(column)).find(is_new);
            // The first row does not fill the part, so it fixes a variable that the part leaves free.
            let lit = fixed.unwrap_or_default().lit(true);
            part.share /= 2.0;
            let other = Subtask { lits: [&part.lits[..], &[!lit]].concat(), share: part.share };
            part.lits.push(lit);
            self.parts.push_back(other);
            self.inner = None;
        }
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.parts.len()
    }

    fn open_share(&self) -> f64 {
        self.parts.iter().map(|part| part.share).sum()
    }

    fn take_open(&mut self) -> Option<Subtask> {
        self.inner.take_if(|_| self.parts.len() == 1);
        self.parts.pop_front()
    }
}
