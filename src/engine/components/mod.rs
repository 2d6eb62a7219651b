//! Exact counting by components: what is left of a formula falls into parts without common variables, whose
//! counts multiply and are remembered.
//!
//! The search goes only into branches that are known to have a solution. So a learnt clause never cuts a
//! solution off a component, every count in the cache is exact, and all threads can share it. Threads run the
//! same search, and one that meets another in a component takes the other branch first.

mod cache;
mod decompose;
mod prepare;
mod search;
mod table;
mod tree;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::thread;

use cache::Cache;
use num_bigint::BigUint;
use prepare::Part;
use search::Counter;

use crate::cnf::Reduced;
use crate::search::{Limits, Stats};

/// The first thread counts a part alone for this many pauses before it starts the others.
const SOLO_PAUSES: usize = 2;

/// What the engine reports when it pauses, about once a millisecond.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    /// An estimate of the fraction done; `None` during preprocessing.
    pub(crate) done: Option<f64>,
    /// The largest bag of the tree decomposition of the part at hand.
    pub(crate) width: Option<usize>,
}

/// Called on the calling thread, while the others wait. It returns whether to go on.
pub(crate) type Pause<'a> = dyn FnMut(Progress) -> bool + 'a;

pub(crate) struct Settings {
    pub(crate) threads: usize,
    pub(crate) cache_bytes: usize,
}

/// The count over the formula's shown variables. If `pause` calls it off, the error is a lower bound.
pub(crate) fn count(
    formula: &Reduced,
    settings: &Settings,
    limits: &Limits,
    pause: &mut Pause<'_>,
    stats: &mut Stats,
) -> Result<BigUint, BigUint> {
    let Some((parts, free)) =
        prepare::prepare(formula, limits, &mut || pause(Progress::default())).map_err(|_| BigUint::ZERO)?
    else {
        return Ok(BigUint::ZERO);
    };
    stats.add("variables after preprocessing", parts.iter().map(|part| part.variables).sum::<usize>());
    let (mut total, mut width) = (BigUint::from(1u8) << free, 0);
    for (number, part) in parts.iter().enumerate() {
        width = width.max(part.width);
        stats.add("tree width", width);
        let mut pause = |done: f64| {
            pause(Progress { done: Some((number as f64 + done) / parts.len() as f64), width: Some(part.width) })
        };
        // Every part has a solution, so those that are left count at least 1.
        total *= count_part(part, settings, &mut pause, stats).map_err(|bound| bound * &total)?;
    }
    Ok(total)
}

fn count_part(
    part: &Part,
    settings: &Settings,
    pause: &mut dyn FnMut(f64) -> bool,
    stats: &mut Stats,
) -> Result<BigUint, BigUint> {
    let (cache, over, gate) =
        (&Cache::new(settings.cache_bytes, settings.threads), &AtomicBool::new(false), &RwLock::new(()));
    let help = move |worker: usize| {
        let mut counter = Counter::new(part, cache, worker);
        let count = counter.run(&mut |_| gate.read().is_ok() && !over.load(Relaxed)).ok();
        over.fetch_or(count.is_some(), Relaxed);
        (count, counter.stats())
    };
    thread::scope(|scope| {
        let (mut helpers, mut pauses, mut counter) = (Vec::new(), 0, Counter::new(part, cache, 0));
        let mut count = counter.run(&mut |done| {
            pauses += 1;
            if pauses == SOLO_PAUSES {
                helpers.extend(
                    (1..settings.threads)
                        .filter_map(|worker| thread::Builder::new().spawn_scoped(scope, move || help(worker)).ok()),
                );
            }
            let _held = gate.write().unwrap_or_else(PoisonError::into_inner);
            !over.load(Relaxed) && pause(done)
        });
        over.store(true, Relaxed);
        stats.add_counts(&counter.stats());
        if !helpers.is_empty() {
            stats.add("threads", helpers.len() + 1);
        }
        for helper in helpers {
            let (other, other_stats) = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            stats.add_counts(&other_stats);
            count = count.or_else(|bound| other.ok_or(bound));
        }
        count
    })
}
