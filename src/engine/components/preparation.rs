//! Counts all of a formula that is easy, and leaves its hard parts. Effort grows with the time that has been spent.
//!
//! Each connected piece is summed if it is long and narrow, and else refined quickly into parts. Each part is summed or
//! searched on trial. One that outlasts its trial is refined deeply, and what then outlasts a second trial is shaped, and
//! left as hard. The work on a piece depends on that piece alone.
//!
//! The result is the product of `settled` and of all that is still to be counted.

use std::collections::VecDeque;

use super::part::{MAX_CLIQUE, Part};
use super::refine::{Refined, Refinement};
use super::search::{LONG_STEP_TICKS, STEP_TICKS};
use super::shape::{Hard, Shaping};
use super::summation::{self, Outcome, Summation};
use super::tally::{Context, Phase, Progress, Tally};
use crate::cnf::{Reduced, Shown};
use crate::compiled::{Balanced, Factors, Measure};
use crate::error::StopReason;
use crate::preprocess::{Centre, TreeDecomposition, pieces, without_parities};
use crate::search::Stats;

/// A piece with this many variables is summed before it is preprocessed, which would take longer than that.
const MIN_SUMMED_PIECE: usize = 4000;
/// A part is summed if its tree reaches this far from the centre. The search is quick on short or bushy ones.
const MIN_SUMMED_RADIUS: usize = 64;
/// About the ticks of a pass of preprocessing for each literal.
const PASS_TICKS_PER_LITERAL: u64 = 30;
/// A first trial lasts about as long as what would follow it: these ticks, and these for each literal. A second is this
/// many times shorter.
const TRIAL_TICKS: (u64, u64) = (6 << 20, 60);
const SECOND_TRIAL_DIVISOR: u64 = 16;
/// A search that is full of conflicts gains less from a better tree, and loses its learnt clauses. Its trial is this many
/// times as long.
const CONFLICTS_EXTENSION: u64 = 8;

/// The formula's value is the product of `settled` and of those of the parts.
pub(crate) struct Prepared<V> {
    pub(crate) settled: V,
    pub(crate) parts: Vec<Hard<V>>,
}

enum Work<'a, M: Measure> {
    Starting,
    Choosing,
    SummingPiece(Reduced, Summation<'a, M>),
    /// With whether it is deep.
    Refining(Box<Refinement<M::Value>>, bool),
    /// With what is tried if it fails.
    SummingPart(Summation<'a, M>, Box<Untried<M::Value>>),
    Trying(Box<Trial<'a, M>>),
    Shaping(Box<Shaping<M::Value>>),
    Refuted,
}

struct Untried<V> {
    part: Part<V>,
    tree: TreeDecomposition,
    is_second: bool,
}

struct Trial<'a, M: Measure> {
    tally: Tally<'a, M>,
    is_second: bool,
    ticks: u64,
}

impl<M: Measure> Trial<'_, M> {
    /// Whether neither refining nor a better tree is likely to help.
    fn is_shapeless(&self) -> bool {
        self.tally.is_full_of_conflicts() && 2 * self.tally.width() >= self.tally.part().variables()
    }

    fn is_over(&self) -> bool {
        let is_extended = !self.is_second && self.tally.is_full_of_conflicts() && !self.is_shapeless();
        self.tally.ticks() >= self.ticks * if is_extended { CONFLICTS_EXTENSION } else { 1 }
    }
}

pub(super) struct Preparation<'a, M: Measure> {
    context: Context<'a, M>,
    formula: &'a Reduced,
    factors: Factors<M::Value>,
    work: Work<'a, M>,
    /// Those yet to be refined, smallest last.
    pieces: Vec<Reduced>,
    /// Those yet to be tried, each with whether it has been refined deeply.
    parts: VecDeque<(Part<M::Value>, bool)>,
    hard: Vec<Hard<M::Value>>,
    settled: Balanced<M::Value>,
    /// The variables that have been counted, and those that are in parts.
    counted: usize,
    variables: usize,
    pub(super) stats: Stats,
    pub(super) width: usize,
}

impl<'a, M: Measure> Preparation<'a, M> {
    pub(super) fn new(context: Context<'a, M>, formula: &'a Reduced, factors: Factors<M::Value>) -> Self {
        let (pieces, parts, hard, settled, stats) = Default::default();
        let work = Work::Starting;
        Self {
            context,
            formula,
            factors,
            work,
            pieces,
            parts,
            hard,
            settled,
            counted: 0,
            variables: 0,
            stats,
            width: 0,
        }
    }

    /// About the ticks of the next step. They are the same on every run.
    pub(super) fn step_ticks(&self) -> u64 {
        let of_pass = |literals: usize| PASS_TICKS_PER_LITERAL * literals as u64;
        match &self.work {
            Work::Starting => self.formula.size() as u64,
            Work::Choosing => self.pieces.last().map_or(0, |piece| of_pass(piece.size())),
            Work::Refining(refinement, _) => LONG_STEP_TICKS.min(of_pass(refinement.size())),
            Work::SummingPiece(..) | Work::SummingPart(..) | Work::Shaping(_) => LONG_STEP_TICKS,
            Work::Trying(_) => STEP_TICKS,
            Work::Refuted => 0,
        }
    }

    /// The search that is on trial.
    pub(super) fn tally(&self) -> Option<&Tally<'a, M>> {
        if let Work::Trying(trial) = &self.work { Some(&trial.tally) } else { None }
    }

    pub(super) fn tally_mut(&mut self) -> Option<&mut Tally<'a, M>> {
        if let Work::Trying(trial) = &mut self.work { Some(&mut trial.tally) } else { None }
    }

    /// The factors so far, if all else is known to have a solution.
    pub(super) fn known_factors(&self) -> Option<impl Iterator<Item = &M::Value>> {
        let is_refined =
            !matches!(self.work, Work::Starting | Work::SummingPiece(..) | Work::Refining(_, false) | Work::Refuted);
        (is_refined && self.pieces.is_empty()).then(|| self.settled.items())
    }

    pub(super) fn variables(&self) -> usize {
        self.variables
    }

    pub(super) fn progress(&self) -> Progress {
        let of_part = |own: Progress, variables: usize| Progress {
            done: own.done.map(|done| (self.counted as f64 + done * variables as f64) / self.variables as f64),
            ..own
        };
        let summing = |summation: &Summation<'a, M>| Progress {
            phase: Phase::Summing,
            done: Some(summation.fraction_done()),
            width: Some(summation.width()),
        };
        match &self.work {
            Work::SummingPiece(_, summation) if self.pieces.is_empty() && self.parts.is_empty() => summing(summation),
            Work::SummingPart(summation, untried) => of_part(summing(summation), untried.part.variables()),
            Work::Trying(trial) => of_part(trial.tally.progress(), trial.tally.part().variables()),
            Work::Shaping(_) => Progress { phase: Phase::Decomposing, ..Progress::default() },
            _ => Progress::default(),
        }
    }

    /// Takes a step of a millisecond at most, or one pass of preprocessing, which looks at the budget itself.
    pub(super) fn advance(&mut self) -> Result<Option<Prepared<M::Value>>, StopReason> {
        let Context { measure, budget, .. } = self.context;
        if let Work::Trying(trial) = &mut self.work
            && !trial.is_over()
            && !trial.tally.is_idle()
        {
            return trial.tally.advance().map(|()| None);
        }
        // If the step is stopped, what it was working on is lost.
        self.work = match std::mem::replace(&mut self.work, Work::Starting) {
            Work::Starting => self.start()?,
            Work::Choosing => match (self.pieces.pop(), self.parts.is_empty()) {
                (Some(piece), _) => self.begin_piece(piece)?,
                (None, false) => self.begin_part()?,
                (None, true) => {
                    let settled = std::mem::take(&mut self.settled).finish(multiplier(measure));
                    let settled = settled.unwrap_or_else(|| measure.of_solutions(1));
                    return Ok(Some(Prepared { settled, parts: std::mem::take(&mut self.hard) }));
                }
            },
            Work::SummingPiece(piece, mut summation) => match summation.advance(budget)? {
                Outcome::Unfinished => Work::SummingPiece(piece, summation),
                Outcome::Done(value) => self.take_sum(value, piece.variables()),
                Outcome::TooWide => self.refine(piece)?,
            },
            Work::Refining(refinement, is_deep) => {
                let refined = refinement.advance(measure, budget, &mut self.stats)?;
                self.take_refined(refined, is_deep)
            }
            Work::SummingPart(mut summation, untried) => match summation.advance(budget)? {
                Outcome::Unfinished => Work::SummingPart(summation, untried),
                Outcome::Done(value) => {
                    self.counted += untried.part.variables();
                    self.take_sum(value, untried.part.variables())
                }
                Outcome::TooWide => self.begin_trial(*untried)?,
            },
            Work::Trying(trial) => self.end_trial(*trial)?,
            Work::Shaping(mut shaping) => {
                if shaping.advance(budget)? {
                    self.hard.push(shaping.finish(&mut self.stats));
                    Work::Choosing
                } else {
                    Work::Shaping(shaping)
                }
            }
            Work::Refuted => return Ok(Some(Prepared { settled: measure.of_solutions(0), parts: Vec::new() })),
        };
        Ok(None)
    }

    fn start(&mut self) -> Result<Work<'a, M>, StopReason> {
        // The clauses are written out, indexed and copied into the pieces.
        const COPIES: usize = 3;
        self.context.budget.ask_for(COPIES * self.formula.size() * size_of::<u32>())?;
        let (clauses, variables) = self.formula.lowered();
        self.pieces = pieces(&clauses, variables, self.formula.shown);
        self.pieces.reverse();
        Ok(Work::Choosing)
    }

    fn factors_of(&self, piece: &Reduced) -> Factors<M::Value> {
        self.factors.select(piece.originals.iter().copied())
    }

    fn begin_piece(&mut self, piece: Reduced) -> Result<Work<'a, M>, StopReason> {
        let Context { measure, budget, .. } = self.context;
        if piece.variables() >= MIN_SUMMED_PIECE
            && let Some(summation) = Summation::new(
                measure,
                self.factors_of(&piece),
                &piece.clauses,
                piece.variables(),
                piece.shown,
                budget,
            )?
        {
            self.width = self.width.max(summation.width());
            return Ok(Work::SummingPiece(piece, summation));
        }
        self.refine(piece)
    }

    fn refine(&mut self, mut piece: Reduced) -> Result<Work<'a, M>, StopReason> {
        let Context { measure, budget, .. } = self.context;
        let mut factors = self.factors_of(&piece);
        let Ok(smaller) = without_parities(&piece, |var| factors.has(var)) else { return Ok(Work::Refuted) };
        if let Some(smaller) = smaller {
            self.stats.count("variables of parity equations", (piece.variables() - smaller.variables()) as u64);
            let settled;
            (factors, settled) = factors.reduced(measure, &smaller, Shown::First(piece.shown));
            self.settled.push(settled, multiplier(measure));
            piece = Reduced { fixed: Vec::new(), unconstrained: 0, ..smaller };
        }
        let refined = Refinement::quick(piece, factors, budget, &mut self.stats)?;
        Ok(self.take_refined(refined, false))
    }

    fn take_refined(&mut self, refined: Refined<M::Value>, is_deep: bool) -> Work<'a, M> {
        match refined {
            Refined::Unfinished(refinement) => Work::Refining(refinement, is_deep),
            Refined::Refuted => Work::Refuted,
            Refined::Done(factor, parts) => {
                self.variables += parts.iter().map(Part::variables).sum::<usize>();
                self.parts.extend(parts.into_iter().map(|part| (part, is_deep)));
                self.take(factor)
            }
        }
    }

    fn begin_part(&mut self) -> Result<Work<'a, M>, StopReason> {
        let Context { measure, budget, .. } = self.context;
        let Some((part, is_second)) = self.parts.pop_front() else { return Ok(Work::Choosing) };
        let tree = part.first_tree(part.graph(MAX_CLIQUE, budget)?, budget)?;
        let is_long = tree.width() <= summation::MAX_WIDTH
            && tree.depths(Centre::OfVertices).into_iter().max() >= Some(MIN_SUMMED_RADIUS);
        let summation = is_long.then(|| {
            Summation::new(measure, part.factors.clone(), &part.clauses, part.variables(), part.shown, budget)
        });
        let untried = Untried { part, tree, is_second };
        match summation.transpose()?.flatten() {
            Some(summation) => Ok(Work::SummingPart(summation, Box::new(untried))),
            None => self.begin_trial(untried),
        }
    }

    fn begin_trial(&self, Untried { part, tree, is_second }: Untried<M::Value>) -> Result<Work<'a, M>, StopReason> {
        let ticks = TRIAL_TICKS.0 + TRIAL_TICKS.1 * part.clauses.items().len() as u64;
        let ticks = if is_second { ticks / SECOND_TRIAL_DIVISOR } else { ticks };
        let ticks = if self.context.is_eager { 0 } else { ticks };
        Ok(Work::Trying(Box::new(Trial { tally: Tally::on_trial(self.context, part, &tree)?, is_second, ticks })))
    }

    fn end_trial(&mut self, trial: Trial<'a, M>) -> Result<Work<'a, M>, StopReason> {
        let (is_shapeless, Trial { tally, is_second, ticks }) = (trial.is_shapeless(), trial);
        tally.describe(&mut self.stats);
        let variables = tally.part().variables();
        if tally.is_idle() {
            self.counted += variables;
            self.width = self.width.max(tally.width());
            return Ok(self.take(tally.found().clone()));
        }
        let (part, budget) = (tally.part().clone(), self.context.budget);
        drop(tally);
        if is_shapeless || !part.has_room_to_anneal(budget) {
            self.hard.push(Hard { part, order: Vec::new() });
            return Ok(Work::Choosing);
        } else if is_second {
            return Ok(Work::Shaping(Box::new(Shaping::new(part, self.context.is_eager, budget)?)));
        }
        self.variables -= variables;
        Ok(self.take_refined(Refinement::deep(part, ticks.max(TRIAL_TICKS.0), budget)?, true))
    }

    fn take(&mut self, factor: M::Value) -> Work<'a, M> {
        if self.context.measure.is_zero(&factor) {
            return Work::Refuted;
        }
        self.settled.push(factor, multiplier(self.context.measure));
        Work::Choosing
    }

    fn take_sum(&mut self, value: M::Value, variables: usize) -> Work<'a, M> {
        self.stats.count("summed variables", variables as u64);
        self.take(value)
    }
}

fn multiplier<M: Measure>(measure: &M) -> impl Fn(M::Value, M::Value) -> M::Value {
    |product, factor| measure.product(product, &factor)
}
