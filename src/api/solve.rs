//! Finding one solution. Whatever found it, a model is checked against the user's clauses.

use std::borrow::Cow;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use super::{Engine, Options};
use crate::cnf::{Cnf, Naming, Reduced};
use crate::cube::Cube;
use crate::engine::cdcl::{Cdcl, Config};
use crate::engine::learning::Proof;
use crate::engine::portfolio::{BetweenTurns, Members, Outcome};
use crate::engine::walk::Walker;
use crate::error::{Error, Result, StopReason};
use crate::format::drat;
use crate::search::{Limits, Stats};

/// Clause learning goes first, alone, for this many ticks and this many more for each literal.
const OPENING_TICKS: (u64, u64) = (1 << 18, 20);
/// Without a limit from the user, local search gives up after this many flips for each variable.
const FLIPS_PER_VARIABLE: u64 = 200_000;
/// Ticks of local search between two looks at the limits.
const WALK_SLICE: u64 = 1 << 16;

/// One solution, as a cube without dashes; `None` if there is none.
///
/// If a limit ends the search first, or local search gives up, the result is
/// [`Error::Stopped`](crate::Error::Stopped). To ask many related questions, use a [`Solver`](crate::Solver).
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let cnf = Cnf::from_clauses([[1, 2], [-1, 2], [-1, -2]])?;
/// assert_eq!(ternsat::solve(&cnf, &Options::new())?, Some("01".parse()?));
/// assert_eq!(ternsat::solve(&cnf, &Options::new().assume([1]))?, None);
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn solve(cnf: &Cnf, options: &Options) -> Result<Option<Cube>> {
    solve_to(cnf, options, None)
}

/// Like [`solve`], and writes a DRAT proof in text form. If there is no solution, it ends in the empty clause.
///
/// It takes no assumptions, and needs [`Engine::Auto`] or [`Engine::Cdcl`].
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let cnf = Cnf::from_clauses([[1, 2], [-1, 2], [1, -2], [-1, -2]])?;
/// let mut proof = Vec::new();
/// assert_eq!(ternsat::solve_with_proof(&cnf, &Options::new(), &mut proof)?, None);
/// assert!(proof.ends_with(b"\n0\n"));
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn solve_with_proof(cnf: &Cnf, options: &Options, mut proof: impl Write) -> Result<Option<Cube>> {
    let mut write =
        |text: &[u8]| proof.write_all(text).and_then(|()| proof.flush()).map_err(|error| Error::io("the proof", error));
    solve_to(cnf, options, Some(&mut write))
}

/// Takes the next piece of a proof's text.
pub(crate) type ProofWriter<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

pub(crate) fn solve_to(cnf: &Cnf, options: &Options, proof: Option<ProofWriter<'_>>) -> Result<Option<Cube>> {
    options.validate_for_solving(proof.is_some())?;
    let limits = options.start_limits();
    let mut whole = Cow::Borrowed(cnf);
    for &literal in &options.assumptions {
        let unit = cnf.lit(literal)?;
        whole.to_mut().clauses.push([unit]);
    }
    let mut stats = Stats::default();
    let model = match options.engine {
        Engine::Isc | Engine::Dif | Engine::TwoPhase => first_of_all(cnf, options, &limits, &mut stats),
        Engine::Walk => walk(&whole, options, &limits, &mut stats),
        Engine::Auto | Engine::Cdcl => learn(&whole, options, &limits, proof, &mut stats),
    };
    limits.monitor.publish(stats);
    model?.map(|model| checked(&whole, &model)).transpose()
}

pub(super) fn checked(cnf: &Cnf, model: &[bool]) -> Result<Cube> {
    match cnf.clauses.iter().position(|clause| !clause.iter().any(|lit| model[lit.var().index()] == lit.value())) {
        Some(clause) => Err(Error::Internal(format!("the model found does not satisfy clause {}", clause + 1))),
        None => Ok(Cube::from_values(model)),
    }
}

fn first_of_all(cnf: &Cnf, options: &Options, limits: &Limits, stats: &mut Stats) -> Result<Option<Vec<bool>>> {
    let mut first = None;
    let listed = super::all::every_variable(cnf, &options.clone().monitor(&limits.monitor), |cube| {
        first = Some((1..=cube.width() as u32).map(|variable| cube.value(variable) == Some(true)).collect());
        ControlFlow::Break(())
    });
    *stats = limits.monitor.stats();
    if first.is_some() { Ok(first) } else { listed.map(|()| None) }
}

fn walk(cnf: &Cnf, options: &Options, limits: &Limits, stats: &mut Stats) -> Result<Option<Vec<bool>>> {
    stats.add("engine", "walk");
    let formula = Reduced::new(cnf, &[]).ok_or(StopReason::Flips)?;
    let default = if options.timeout.is_some() { u64::MAX } else { FLIPS_PER_VARIABLE * formula.variables() as u64 };
    let max_flips = options.max_flips.unwrap_or(default);
    let mut walker = Walker::new(formula.variables(), formula.clauses.clone(), options.walk, options.seed, |_| None);
    let mut state = limits.check();
    while state.is_ok() && !walker.run(WALK_SLICE, max_flips) {
        state = if walker.flips < max_flips { limits.check() } else { Err(StopReason::Flips) };
    }
    stats.count("flips", walker.flips);
    state?;
    Ok(Some(formula.lift(cnf.variables(), &|var| walker.best()[var])))
}

fn learn(
    cnf: &Cnf,
    options: &Options,
    limits: &Limits,
    mut proof: Option<ProofWriter<'_>>,
    stats: &mut Stats,
) -> Result<Option<Vec<bool>>> {
    // A formula with more variables than literals is renamed, so that unused ones cost no memory.
    let mut naming = (cnf.variables() > cnf.size()).then(Naming::default);
    let inner = naming.as_mut().map_or(Cow::Borrowed(cnf), |naming| Cow::Owned(naming.rename(cnf)));
    let config = Config { proof: proof.is_some(), ..options.cdcl_config() };
    let mut text = Vec::new();
    let mut write_proof = |steps: &mut Proof| {
        text.clear();
        steps.drain(|step, clause| {
            drat::write_step(
                step,
                clause.iter().map(|&lit| naming.as_ref().map_or(lit, |naming| naming.outer(lit))),
                &mut text,
            );
        });
        proof.as_mut().map_or(Ok(()), |write| write(&text)).map(|()| true)
    };
    let auto = options.engine == Engine::Auto;
    let cdcl = Cdcl::new(inner.variables(), &inner.clauses, &inner.directives, config);
    let mut members = Members { cdcl, walk: true, cubes: !config.proof, simd: options.simd, seed: options.seed };
    let opening = if auto { OPENING_TICKS.0 + OPENING_TICKS.1 * inner.size() as u64 } else { u64::MAX };
    let mut outcome = members.open(opening, limits, &mut write_proof);
    if matches!(outcome, Ok(None)) {
        outcome = race(&inner, &mut members, config, options.thread_count() > 1, limits, &mut write_proof, stats);
    } else {
        stats.add("engine", "cdcl");
    }
    members.cdcl.describe(stats);
    let model = outcome?.ok_or_else(|| Error::Internal("the search ended without a verdict".into()))?;
    Ok(model.map(|model| naming.as_ref().map(|naming| naming.outer_model(&model, cnf.variables())).unwrap_or(model)))
}

/// Runs the portfolio, with local search and a contrary solver on a second thread if there is one.
fn race(
    cnf: &Cnf,
    first: &mut Members,
    config: Config,
    two_threads: bool,
    limits: &Limits,
    between: &mut BetweenTurns<'_>,
    stats: &mut Stats,
) -> Result<Outcome> {
    let (over, simd) = (&AtomicBool::new(false), first.simd);
    let second = move || {
        let contrary = Config { contrary: true, proof: false, seed: config.seed.wrapping_add(1), ..config };
        let cdcl = Cdcl::new(cnf.variables(), &cnf.clauses, &cnf.directives, contrary);
        let (mut members, mut stats) =
            (Members { cdcl, walk: true, cubes: false, simd, seed: config.seed }, Stats::default());
        let outcome = members.race(cnf, limits, &mut |_| Ok(!over.load(Relaxed)), &mut stats);
        members.cdcl.describe(&mut stats);
        // Its refutation comes without a proof, so if one is wanted the first thread has to go on.
        let outcome = outcome.ok().flatten().filter(|model| model.is_some() || !config.proof);
        over.fetch_or(outcome.is_some(), Relaxed);
        (outcome, stats)
    };
    thread::scope(|scope| {
        let room = limits.has_room_for(crate::search::memory::resident() as usize * 2);
        let helper = (two_threads && room).then(|| thread::Builder::new().spawn_scoped(scope, second).ok()).flatten();
        first.walk = helper.is_none();
        let outcome = first.race(cnf, limits, &mut |proof| Ok(between(proof)? && !over.load(Relaxed)), stats);
        over.store(true, Relaxed);
        stats.add("threads", 1 + usize::from(helper.is_some()));
        let Some(helper) = helper else { return outcome };
        let (other, mut other_stats) = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        if matches!(outcome, Ok(None)) {
            stats
                .add("engine", format_args!("{}, on the second thread", other_stats.get("engine").unwrap_or_default()));
        }
        stats.add_counts(&std::mem::take(&mut other_stats));
        outcome.map(|outcome| outcome.or(other))
    })
}
