//! The choice among all primes: first for the fewest terms, and then for the fewest literals.
//!
//! Both start from the best cover so far. Branch and bound proves one block after another, and in its pauses a local
//! search works on all that are not yet proved.

use std::time::{Duration, Instant};

use super::block::Block;
use super::keeper::Keeper;
use crate::engine::cover::{Standing, Table, Ties};
use crate::engine::minimize::{Aim, Cover, tidied};
use crate::error::{Error, Result, StopReason};
use crate::search::{Stats, Totals};
use crate::strategy::Job;
use crate::strategy::coverer::{Coverer, REPORT_INTERVAL};

/// The work of a block's first local search for each entry of its table, and at most: about as much as its first bounds
/// take, and a third of a second.
const FIRST_WORK_PER_ENTRY: u64 = 100;
const MAX_FIRST_WORK: u64 = 200_000_000;
/// The work that a block gets at a time in a pause: a few milliseconds.
const SLICE: u64 = 2_000_000;
/// Branch and bound rarely closes a wider gap than this, in terms.
const NARROW_GAP: u64 = 4;
/// The local search has this many times as long as branch and bound while the gap is wide, and a part this many times
/// smaller once it has gained nothing for half of the time.
const SHARE_FACTOR: u32 = 4;
/// Without a time limit, a search is given up after this long without a gain: for literals, with a wide gap, and with a
/// narrow one. For terms it goes on all the same while its progress promises an end within the last of these times.
const LITERAL_PATIENCE: Duration = Duration::from_secs(1);
const WIDE_PATIENCE: Duration = Duration::from_secs(20);
const NARROW_PATIENCE: Duration = Duration::from_secs(120);
const PROMISING: Duration = Duration::from_secs(3600);

struct Choice<'k, 'a> {
    keeper: &'k mut Keeper<'a>,
    primes: &'k Cover,
    aim: Aim,
    /// The essential primes, and the rest of the table.
    taken: Vec<u32>,
    blocks: Vec<Block>,
    totals: Totals,
    started: Instant,
    last_gain: Instant,
    /// The primes that the keeper has last seen.
    offered: Vec<u32>,
}

/// Ends well only if the aim is reached. That of the terms must be reached first.
pub(super) fn choose(job: Job<'_>, keeper: &mut Keeper<'_>, primes: &Cover, table: &Table, aim: Aim) -> Result<()> {
    if keeper.has_reached(aim) {
        return Ok(());
    }
    job.budget.ask_for(2 * table.bytes())?;
    let known = primes.around(&keeper.best.cover);
    let mut table = table.clone().knowing(&known);
    if aim == Aim::Literals {
        table.costs = primes.prices();
    }
    let reduction = job.budget.guard(|| table.reduce(Ties::Break))?;
    let reduction = reduction.ok_or_else(|| Error::Internal("a point has no prime".into()))?;
    let mut choice = Choice {
        keeper,
        primes,
        aim,
        blocks: reduction.table.blocks().into_iter().map(|block| Block::new(block, aim)).collect(),
        taken: reduction.taken,
        totals: Totals::default(),
        started: Instant::now(),
        last_gain: Instant::now(),
        offered: Vec::new(),
    };
    let searched = choice.search(job);
    if aim == Aim::Terms {
        let mut stats = Stats::default();
        stats.add("engine", "branch and bound");
        stats.add("primes", primes.len());
        stats.add("essential columns", choice.taken.len());
        stats.add("columns after reduction", reduction.table.originals.len());
        choice.totals.describe(&mut stats);
        job.budget.monitor.publish(stats);
    }
    choice.report()?;
    if keeper.has_reached(aim) { Ok(()) } else { searched.and(job.budget.check().map_err(Error::from)) }
}

impl Choice<'_, '_> {
    fn search(&mut self, job: Job<'_>) -> Result<()> {
        let entries = self.blocks.iter().map(|block| block.table.rows.items().len() as u64).sum::<u64>();
        let work_per_entry = FIRST_WORK_PER_ENTRY.min(MAX_FIRST_WORK / entries.max(1));
        for block in &mut self.blocks {
            block.walk(work_per_entry * block.table.rows.items().len() as u64, job.budget);
        }
        for number in 0..self.blocks.len() {
            while !self.blocks[number].is_solved() && !self.keeper.has_reached(self.aim) {
                job.budget.check()?;
                self.prove(job, number)?;
            }
        }
        Ok(())
    }

    /// Ends well also if the block's toll has been raised, or a bound from elsewhere has been met.
    fn prove(&mut self, job: Job<'_>, number: usize) -> Result<()> {
        let block = &self.blocks[number];
        let (table, mut standing, toll) = (block.table.clone(), block.standing.clone(), block.toll);
        let (part, begun) = (job.budget.part(), Instant::now());
        let (mut totals, mut paused) = (Totals::default(), Ok(()));
        let mut pause = |standing: &mut Standing| {
            paused = self.pause(number, standing, begun);
            if paused.is_err() || self.blocks[number].toll != toll || self.keeper.has_reached(self.aim) {
                part.stop(StopReason::Limit);
            } else {
                standing.clone_from(&self.blocks[number].standing);
            }
        };
        let searched =
            Coverer::new(Job { budget: &part, ..job })?.optimize(&table, &mut standing, &mut totals, &mut pause);
        self.totals.add(totals);
        if part.stopped() == Some(StopReason::Limit) {
            return paused;
        }
        self.blocks[number].update(standing);
        searched
    }

    /// Fails if the search is to be given up.
    fn pause(&mut self, number: usize, standing: &Standing, begun: Instant) -> Result<()> {
        let budget = self.keeper.budget;
        let is_wide = self.aim == Aim::Terms && standing.cost > standing.lower + NARROW_GAP;
        self.blocks[number].update(standing.clone());
        let length = match self.last_gain.elapsed() {
            _ if is_wide => REPORT_INTERVAL * SHARE_FACTOR,
            idle if 2 * idle > self.started.elapsed() + REPORT_INTERVAL => REPORT_INTERVAL / SHARE_FACTOR,
            _ => REPORT_INTERVAL,
        };
        let end = Instant::now() + length;
        while Instant::now() < end && budget.check().is_ok() && !self.blocks[number].is_solved() {
            for block in self.blocks.iter_mut().filter(|block| !block.is_solved()) {
                block.walk(SLICE, budget);
            }
        }
        self.report()?;
        let is_promising = budget.monitor.fraction_done() > begun.elapsed().div_duration_f64(PROMISING);
        let patience = match self.aim {
            Aim::Literals => LITERAL_PATIENCE,
            Aim::Terms if is_promising || self.keeper.is_short_of_need() => Duration::MAX,
            Aim::Terms if is_wide => WIDE_PATIENCE,
            Aim::Terms => NARROW_PATIENCE,
        };
        if budget.has_timeout() || self.last_gain.elapsed() < patience {
            Ok(())
        } else {
            Err(Error::TooLarge("the choice among the primes takes too long".into()))
        }
    }

    /// Hands the cover and the bound to the keeper.
    fn report(&mut self) -> Result<()> {
        let chosen = self.blocks.iter().flat_map(|block| &block.standing.cover);
        let chosen: Vec<u32> = self.taken.iter().chain(chosen).copied().collect();
        let (cover, function, before) =
            (self.primes.choice(&chosen), self.keeper.function, self.keeper.best.cover.size());
        if chosen != self.offered && cover.size() < before {
            self.keeper.offer(&|budget| tidied(function, &cover, budget))?;
            self.offered = chosen;
            self.last_gain = Instant::now();
        }
        if self.aim == Aim::Terms {
            let lower = |block: &Block| block.standing.lower.clamp(1, block.standing.cost.max(1)) as usize;
            self.keeper.prove((self.taken.len() + self.blocks.iter().map(lower).sum::<usize>(), 0));
        } else if self.blocks.iter().all(Block::is_solved) {
            self.keeper.prove(cover.size());
        }
        Ok(())
    }
}
