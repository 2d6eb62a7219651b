//! Chooses a cover anew from a pool of primes: its own, and many that are grown from the cores of its terms.
//!
//! The choice is a covering table, of which the old cover is one solution. So the new one is right, and costs no more.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::cover::{Aim, Cover};
use super::expand::{Style, expand, fully_fed};
use super::list::{List, Words};
use super::probe::Probe;
use super::reduce::{around, cores};
use super::table::{Part, Rows};
use crate::cube::row;
use crate::engine::cover::{Standing, Ties, Walk};

/// For each term: the primes that are grown in a round, and the most that are kept from earlier rounds.
const GROWN: usize = 3;
const KEPT: usize = 6;
/// The steps for the rows of one term in one output. A term that needs more is hard to replace anyway.
const ROW_STEPS: usize = 20_000;
const MAX_ENTRIES: usize = 20_000_000;
/// The local search's work for each entry of the reduced table. It then takes about as long as the rest of a round.
const WORK_PER_ENTRY: u64 = 400;

/// The primes that were worth a look in the last round.
#[derive(Default)]
pub(super) struct Pool {
    kept: Vec<u64>,
}

impl Pool {
    /// A new cover of primes. `None` if the budget or the table's limit is spent.
    pub(super) fn choose(&mut self, probe: &mut Probe<'_>, cover: &List, aim: Aim) -> Option<Cover> {
        let shape = probe.shape;
        let primes = self.primes(probe, cover)?;
        let list = List::new(&primes.words, shape.stride);
        let (mut rows, mut known) = (Rows::default(), Vec::new());
        for term in cover.rows() {
            known.extend(list.containing(term).next().map(|prime| prime as u32));
            for output in shape.fed(term) {
                let part = Part { cube: &term[..shape.narrow], output, steps: ROW_STEPS };
                rows.add(probe, &list, part, MAX_ENTRIES).then_some(())?;
            }
        }
        let mut table = rows.table(primes.len(), &probe.splitter.budget).ok()?.knowing(&known);
        if aim == Aim::Literals {
            table.costs = primes.prices();
        }
        let reduction = probe.splitter.budget.guard(|| table.reduce(Ties::Break)).ok()??;
        let mut chosen = reduction.taken;
        for block in reduction.table.blocks() {
            let mut standing = Standing::first(&block);
            let work = WORK_PER_ENTRY * block.rows.items().len() as u64;
            let mut walk = Walk::new(&block, &standing, probe.rng.random());
            walk.advance(&block, &mut standing, work, &probe.splitter.budget);
            chosen.extend(standing.cover);
        }
        let mut kept = reduction.table.originals;
        kept.shuffle(&mut probe.rng);
        kept.truncate(KEPT * cover.len());
        kept.extend(known);
        self.kept = primes.choice(&kept).words;
        Some(primes.choice(&chosen))
    }

    /// Among them is one around each term. They come in random order, so that chance decides between equal ones.
    fn primes(&mut self, probe: &mut Probe<'_>, cover: &List) -> Option<Cover> {
        let shape = probe.shape;
        let mut words = std::mem::take(&mut self.kept);
        let (mut wholes, mut parts) = (List::new(&[], shape.stride), List::new(&[], shape.stride));
        for number in cover.numbers() {
            (!probe.is_stopped()).then_some(())?;
            let cores = cores(probe, cover, number);
            for core in &cores {
                parts.push(core);
            }
            if let Some(core) = around(cores) {
                wholes.push(&core);
            }
            words.extend(fully_fed(probe, cover.row(number)));
        }
        for number in (0..GROWN).flat_map(|_| wholes.numbers()) {
            (!probe.is_stopped()).then_some(())?;
            let from_part = probe.rng.random_ratio(1, GROWN as u32);
            let seed = if from_part { parts.row(probe.rng.random_range(0..parts.len())) } else { wholes.row(number) };
            let (mut term, style) = (Words::from_slice(seed), Style::random(probe));
            let targets = if probe.rng.random() { &wholes } else { &parts };
            expand(probe, &mut term, targets, style);
            words.extend(term);
        }
        let primes = Cover { shape, words: row::distinct(&words, shape.stride) };
        let mut order: Vec<u32> = (0..primes.len() as u32).collect();
        order.shuffle(&mut probe.rng);
        Some(primes.choice(&order))
    }
}
