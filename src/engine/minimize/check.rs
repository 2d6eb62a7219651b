//! Checks a cover against the cubes that the input has given, with no limit on the steps.

use hashbrown::HashSet;

use super::cover::Cover;
use super::function::Function;
use super::list::List;
use super::probe::{Probe, Verdict};
use crate::cube::CubeSet;
use crate::error::{Error, Result};
use crate::search::Budget;

/// Up to this many inputs, plain set algebra is cheap enough for test builds to ask it too.
const FEW_INPUTS: usize = 8;

/// Fails unless each output of the cover is 1 where it must be, and nowhere that it may not be.
pub(crate) fn check(function: &Function, cover: &Cover, budget: &Budget) -> Result<()> {
    let shape = function.shape;
    let mut probe = Probe { steps: usize::MAX, ..Probe::new(function, budget) };
    for (output, sets) in function.outputs.iter().enumerate() {
        let expect = |verdict: Verdict| match budget.check() {
            Ok(()) if verdict != Verdict::Yes => {
                Err(Error::Internal(format!("the minimised output {} differs from the given one", output + 1)))
            }
            checked => checked.map_err(Error::from),
        };
        // A cube that is both a term and given as on needs no search.
        let mut uncovered: HashSet<&[u64]> = sets.on.rows().collect();
        let mut covered = sets.free.clone();
        for cube in cover.rows().filter(|term| shape.feeds(term, output)).map(|term| &term[..shape.narrow]) {
            expect(if uncovered.remove(cube) { Verdict::Yes } else { probe.allows(cube, output) })?;
            covered.push(cube);
        }
        for cube in sets.on.rows().filter(|cube| uncovered.contains(cube)) {
            expect(is_covered(&mut probe, &covered, cube))?;
        }
        debug_assert!(shape.inputs > FEW_INPUTS || CubeSet::covers(shape.inputs, &covered.words(), &sets.on.words()));
    }
    Ok(())
}

fn is_covered(probe: &mut Probe<'_>, list: &List, cube: &[u64]) -> Verdict {
    if list.containing(cube).next().is_some() {
        return Verdict::Yes;
    }
    probe.covers(list.meeting(cube).map(|number| list.row(number)), cube)
}
