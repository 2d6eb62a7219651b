//! Decides a formula's leading variables first, and does phase 1 anew for each of their assignments.
//!
//! That pays when they switch clauses on and off, as pawns do between queens: what is left then has
//! binary clauses and narrow rows, where the whole had neither.

use std::collections::VecDeque;

use self_cell::self_cell;

use super::{Settings, prepare_flat};
use crate::cnf::{Lit, Reduced, Shown, Var, Widener};
use crate::error::StopReason;
use crate::search::{Explorer, Harvest, Method, Sink, Stats, Subtask};

pub(super) struct Staged {
    pub(super) formula: Reduced,
    pub(super) settings: Settings,
}

impl Method for Staged {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        Box::new(StagedSearch { staged: self, cases: VecDeque::new(), branch: None })
    }

    fn describe(&self, stats: &mut Stats) {
        stats.add("engine", "two-phase");
        stats.add("form", "staged");
    }
}

type BoxedExplorer<'a> = Box<dyn Explorer + 'a>;

self_cell! {
    struct Running {
        owner: Box<dyn Method>,
        #[not_covariant]
        dependent: BoxedExplorer,
    }
}

/// The search under one assignment of the leading variables.
struct Branch {
    /// The shown literals that hold in it.
    given: Vec<Lit>,
    originals: Vec<Var>,
    widener: Widener,
    running: Running,
}

struct Case {
    subtask: Subtask,
    /// Leading variables that were free when it was last reduced.
    free: Vec<Var>,
}

struct StagedSearch<'a> {
    staged: &'a Staged,
    cases: VecDeque<Case>,
    /// Never without an open part.
    branch: Option<Branch>,
}

impl StagedSearch<'_> {
    /// Takes the next case one step further: to a shorter formula, or to a branch.
    fn unfold(&mut self) {
        let Some(Case { mut subtask, mut free }) = self.cases.pop_back() else { return };
        if let Some(var) = free.pop() {
            let share = subtask.share / (free.len() + 2) as f64;
            let rest = Subtask { lits: [&subtask.lits[..], &[var.lit(false)]].concat(), share: subtask.share - share };
            self.cases.push_back(Case { subtask: rest, free });
            subtask.lits.push(var.lit(true));
            subtask.share = share;
        }
        let whole = &self.staged.formula;
        let Some(formula) = whole.narrowed(&subtask.lits) else { return };
        if !formula.leading.is_empty() {
            let free = formula.leading.iter().rev().map(|var| formula.originals[var.index()]).collect();
            self.cases.push_back(Case { subtask, free });
            return;
        }
        let mut running = Running::new(prepare_flat(&formula, &self.staged.settings), |method| method.explorer());
        running.with_dependent_mut(|_, explorer| explorer.begin(&Subtask { lits: Vec::new(), share: subtask.share }));
        let widener = Widener::new(&formula, Shown::First(whole.shown));
        self.branch = Some(Branch { given: subtask.lits, originals: formula.originals, widener, running });
    }

    fn drop_finished_branch(&mut self) {
        self.branch.take_if(|branch| branch.running.with_dependent(|_, explorer| explorer.open_parts() == 0));
    }
}

/// Passes a branch's rows on to the harvest of the whole formula.
struct Forward<'a, 'h>(&'a mut Widener, &'a mut Harvest<'h>);

impl Sink for Forward<'_, '_> {
    fn accept(&mut self, row: &[u64]) {
        let cube = self.0.widen(row);
        self.1.take(cube.row(), cube.dashes());
    }

    fn flush(&mut self, _idle: bool) {}
}

impl Explorer for StagedSearch<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        self.cases.push_back(Case { subtask: subtask.clone(), free: Vec::new() });
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        if let Some(branch) = &mut self.branch {
            let mut found =
                Harvest { sink: Some(Box::new(Forward(&mut branch.widener, harvest))), ..Harvest::default() };
            branch.running.with_dependent_mut(|_, explorer| explorer.advance(effort, &mut found))?;
            let steps = found.steps;
            drop(found);
            harvest.steps += steps;
        } else {
            self.unfold();
        }
        self.drop_finished_branch();
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.cases.len()
            + self
                .branch
                .as_ref()
                .map_or(0, |branch| branch.running.with_dependent(|_, explorer| explorer.open_parts()))
    }

    fn open_share(&self) -> f64 {
        let staged = self
            .branch
            .as_ref()
            .map_or(0.0, |branch| branch.running.with_dependent(|_, explorer| explorer.open_share()));
        staged + self.cases.iter().map(|case| case.subtask.share).sum::<f64>()
    }

    fn take_open(&mut self) -> Option<Subtask> {
        if let Some(case) = self.cases.pop_front() {
            return Some(case.subtask);
        }
        let branch = self.branch.as_mut()?;
        let mut subtask = branch.running.with_dependent_mut(|_, explorer| explorer.take_open())?;
        subtask.lits.iter_mut().for_each(|lit| *lit = branch.originals[lit.var().index()].lit(lit.value()));
        subtask.lits.extend(&branch.given);
        self.drop_finished_branch();
        Some(subtask)
    }
}
