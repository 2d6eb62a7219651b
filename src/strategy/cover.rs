//! The verbs of a model that is a covering table by its shape. Its blocks are solved one by one.

use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;

use super::coverer::{Coverer, Reach};
use super::receiver::{Receiver, Receivers};
use super::{Engine, Job};
use crate::cube::{Cube, Odometer, row};
use crate::encode::{Amo, Encoding};
use crate::engine::cover::{Reduction, Standing, Table, Ties};
use crate::error::{Error, Result, StopReason, Stopped};
use crate::model::{Model, Solution};
use crate::search::{Budget, Sink, Stats, Totals, lock};

pub(super) struct Covering<'a> {
    coverer: Coverer<'a>,
    table: Table,
}

/// The best covers of all blocks so far, with the essential columns.
struct Best {
    columns: Vec<u32>,
    /// How much less a cover may still turn out to cost.
    gap: u64,
}

impl Job<'_> {
    fn table_of(self, model: &Model) -> Option<Table> {
        let settings = self.settings;
        let is_open =
            settings.encoding == Encoding::Auto && settings.amo == Amo::Auto && settings.assumptions.is_empty();
        (is_open && matches!(settings.engine, Engine::Auto | Engine::Dif | Engine::Gpu))
            .then(|| Table::of(model))
            .flatten()
    }

    pub(crate) fn solves_as_cover(self, model: &Model) -> bool {
        self.table_of(model).is_some()
    }
}

impl<'a> Covering<'a> {
    /// `None` if the model or the settings call for clauses.
    pub(super) fn of(model: &Model, job: Job<'a>) -> Result<Option<Self>> {
        model.validate()?;
        job.table_of(model).map(|table| Self::new(table, job)).transpose()
    }

    fn new(table: Table, job: Job<'a>) -> Result<Self> {
        job.settings.validate()?;
        Ok(Self { coverer: Coverer::new(job)?, table })
    }

    /// A cheapest cover; `None` if there is none. `report` sees each better cover or bound, the last also if the search is stopped.
    fn optimize(&self, report: &mut dyn FnMut(&Best)) -> Result<Option<Best>> {
        let Some(reduction) = self.table.clone().reduce(Ties::Break) else { return Ok(None) };
        let blocks = reduction.table.blocks();
        let mut totals = Totals::default();
        let mut standings: Vec<Standing> = blocks.iter().map(Standing::first).collect();
        let best = |standings: &[Standing]| Best {
            columns: reduction
                .taken
                .iter()
                .chain(standings.iter().flat_map(|standing| &standing.cover))
                .copied()
                .collect(),
            gap: standings.iter().map(|standing| standing.cost - standing.lower).sum(),
        };
        let searched = blocks.iter().enumerate().try_for_each(|(number, block)| {
            let mut standing = standings[number].clone();
            let searched = self.coverer.optimize(block, &mut standing, &mut totals, &mut |standing| {
                standings[number] = standing.clone();
                report(&best(&standings));
            });
            standings[number] = standing;
            searched
        });
        report(&best(&standings));
        self.publish(&reduction, &totals)?;
        searched.map(|()| Some(best(&standings)))
    }

    fn publish(&self, reduction: &Reduction, totals: &Totals) -> Result<()> {
        let mut stats = Stats::default();
        stats.add("engine", self.coverer.kind.name()?);
        stats.add("essential columns", reduction.taken.len());
        stats.add("columns after reduction", reduction.table.originals.len());
        totals.describe(&mut stats);
        self.coverer.job.budget.monitor.publish(stats);
        Ok(())
    }

    /// Counts the cheapest covers, and with `receivers` lists them too. The covers of all blocks but the last are kept
    /// in memory for that, and each cover of the last is joined with every choice among them.
    pub(super) fn enumerate(&self, model: &Model, receivers: Option<&Receivers<'_, Solution>>) -> Result<BigUint> {
        let Some(reduction) = self.table.clone().reduce(Ties::Keep) else { return Ok(BigUint::ZERO) };
        let mut blocks = reduction.table.blocks();
        let mut totals = Totals::default();
        let Job { settings, budget, .. } = self.coverer.job;
        if blocks.is_empty() {
            blocks.push(Table::default());
        }
        let costs = blocks.iter().map(|block| self.least_cost(block, &mut totals)).collect::<Result<Vec<u64>>>()?;
        let mut count = BigUint::from(1u8);
        let mut earlier = Vec::new();
        for (number, (block, cost)) in blocks.iter().zip(costs).enumerate() {
            let kept = Mutex::new(Vec::new());
            let is_last = number + 1 == blocks.len();
            let sink = || {
                let target = match receivers? {
                    receivers if is_last => {
                        Target::Join { model, taken: &reduction.taken, earlier: &earlier, receiver: receivers() }
                    }
                    _ => Target::Keep(&kept),
                };
                Some(Box::new(Covers { block, budget, target }) as Box<dyn Sink>)
            };
            let found = self.coverer.enumerate(
                block,
                cost,
                settings.limit.filter(|_| receivers.is_none()),
                &sink,
                if is_last || receivers.is_none() { Reach::Session } else { Reach::Local },
            )?;
            count *= (&found.solutions).max(&1u8.into());
            totals.add(found);
            earlier.push(kept.into_inner().unwrap_or_else(PoisonError::into_inner));
            if receivers.is_none() && settings.limit.is_some_and(|limit| count > limit.into()) {
                budget.stop(StopReason::Limit);
            }
        }
        self.publish(&reduction, &totals)?;
        budget.stopped().map_or(Ok(count.clone()), |reason| Err(Error::Stopped(Stopped { reason, lower_bound: count })))
    }

    fn least_cost(&self, block: &Table, totals: &mut Totals) -> Result<u64> {
        let Some(reduction) = block.clone().reduce(Ties::Break) else { return Ok(0) };
        reduction.table.blocks().iter().try_fold(reduction.cost, |cost, part| {
            let mut standing = Standing::first(part);
            self.coverer.optimize(part, &mut standing, totals, &mut |_| {}).map(|()| cost + standing.cost)
        })
    }

    /// `Model::optimize` for a cover.
    pub(super) fn solve(&self, model: &Model, improved: &mut dyn FnMut(&Solution)) -> Result<Option<Solution>> {
        let (mut last, mut check) = (None::<Solution>, Ok(()));
        let searched = self.optimize(&mut |best| {
            let solution = model.with_gap(solution(model, best.columns.iter()), best.gap as i64);
            if last.as_ref() != Some(&solution) && check.is_ok() {
                check = model.check(&solution.values).map(|()| improved(&solution));
                last = Some(solution);
            }
        });
        check.map_err(|fault| Error::Internal(format!("the cover found fails its check: {fault}")))?;
        searched.map(|_| last)
    }
}

fn solution<'c>(model: &Model, columns: impl Iterator<Item = &'c u32>) -> Solution {
    let mut values = vec![0; model.variables.len()];
    for &column in columns {
        values[column as usize] = 1;
    }
    model.solution(values)
}

/// Turns a block's cubes into its covers.
struct Covers<'a> {
    block: &'a Table,
    budget: &'a Budget,
    target: Target<'a>,
}

enum Target<'a> {
    Keep(&'a Mutex<Vec<Vec<u32>>>),
    Join {
        model: &'a Model,
        taken: &'a [u32],
        earlier: &'a [Vec<Vec<u32>>],
        receiver: Box<dyn Receiver<Solution> + 'a>,
    },
}

impl Sink for Covers<'_> {
    fn accept(&mut self, found: &[u64]) {
        let (mut assignment, mut odometer) = (Cube::from_row(self.block.originals.len(), found), Odometer::default());
        odometer.start(&mut assignment);
        while self.budget.check().is_ok() {
            let cover: Vec<u32> = row::fixed(assignment.row())
                .filter(|(_, taken)| *taken)
                .map(|(column, _)| self.block.originals[column])
                .collect();
            match &mut self.target {
                Target::Keep(kept) => lock(kept).push(cover),
                Target::Join { model, taken, earlier, receiver } => {
                    let mut choices = vec![0; earlier.len()];
                    while self.budget.check().is_ok() {
                        let others = earlier.iter().zip(&choices).flat_map(|(covers, &choice)| &covers[choice]);
                        receiver.accept(&solution(model, others.chain(*taken).chain(&cover)));
                        let Some(turned) = (0..earlier.len()).find(|&block| choices[block] + 1 < earlier[block].len())
                        else {
                            break;
                        };
                        choices[turned] += 1;
                        choices[..turned].fill(0);
                    }
                }
            }
            if !odometer.step(&mut assignment) {
                break;
            }
        }
    }

    fn flush(&mut self, idle: bool) {
        if let Target::Join { receiver, .. } = &mut self.target {
            receiver.flush(idle);
        }
    }
}
