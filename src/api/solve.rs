//! Finding one solution. Whatever found it, a model is checked against the user's clauses.

use std::borrow::Cow;
use std::io::Write;

use super::Options;
use super::prover::Prover;
use crate::cnf::{Cnf, Naming};
use crate::cube::Cube;
use crate::engine::learning::Proof;
use crate::error::{Error, Result};
use crate::format::drat;
use crate::search::Stats;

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
/// It takes no assumptions, and needs [`Engine::Auto`](crate::Engine::Auto) or [`Engine::Cdcl`](crate::Engine::Cdcl).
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

pub(crate) fn solve_to(cnf: &Cnf, options: &Options, mut proof: Option<ProofWriter<'_>>) -> Result<Option<Cube>> {
    options.validate_for_solving(proof.is_some())?;
    let limits = options.start_limits();
    let mut whole = Cow::Borrowed(cnf);
    for &literal in &options.assumptions {
        let unit = cnf.lit(literal)?;
        whole.to_mut().clauses.push([unit]);
    }
    // A formula with more variables than literals is renamed, so that unused ones cost no memory.
    let mut naming = (whole.variables() > whole.size()).then(Naming::default);
    let inner = naming.as_mut().map_or(Cow::Borrowed(&*whole), |naming| Cow::Owned(naming.rename(&whole)));
    let (mut prover, mut text) = (Prover::new(inner, options, &limits, proof.is_some()), Vec::new());
    let model = prover.solve(&mut |steps: &mut Proof| {
        text.clear();
        let outer = |&lit: &_| naming.as_ref().map_or(lit, |naming| naming.outer(lit));
        steps.drain(|step, clause| drat::write_step(step, clause.iter().map(outer), &mut text));
        proof.as_mut().map_or(Ok(()), |write| write(&text)).map(|()| true)
    });
    let mut stats = Stats::default();
    prover.describe(&mut stats);
    limits.monitor.publish(stats);
    drop(prover);
    let outer =
        |model: Vec<bool>| naming.as_ref().map(|naming| naming.outer_model(&model, cnf.variables())).unwrap_or(model);
    model?.map(|model| checked(&whole, &outer(model))).transpose()
}

pub(super) fn checked(cnf: &Cnf, model: &[bool]) -> Result<Cube> {
    match cnf.first_violated(model) {
        Some(clause) => Err(Error::Internal(format!("the model found does not satisfy clause {}", clause + 1))),
        None => Ok(Cube::from_values(model)),
    }
}
