//! Finds where a term of a cover is needed: the required points that no other term has.
//!
//! The cover stays right if one term shrinks to the smallest term around those points, its *core*.

use super::list::{List, Words, enclose, positions};
use super::probe::Probe;
use crate::cube::row;

/// In a cover of this many terms, trying one point is worth it before all the terms that meet a term are gathered.
const MANY_TERMS: usize = 2000;

/// Whether the output needs this term of the cover.
pub(super) fn is_needed(probe: &mut Probe<'_>, cover: &List, number: usize, output: usize) -> bool {
    let shape = probe.shape;
    if cover.len() >= MANY_TERMS {
        let point = probe.point(&cover.row(number)[..shape.narrow], &Words::from_elem(row::DASHES, shape.narrow));
        if cover.meeting_without(&point, shape.bit(output)).nth(1).is_none() && probe.requires(&point, output) {
            return true;
        }
    }
    let regions = probe.own_regions(cover, number, output);
    regions.chunks_exact(shape.narrow).any(|region| probe.splitter.gap(region, probe.steps).is_some())
}

/// The term's core in one output. `None` if the output does not need it.
pub(super) fn core_in(probe: &mut Probe<'_>, cover: &List, number: usize, output: usize) -> Option<Words> {
    let mut hull = Words::from_elem(0, probe.shape.narrow);
    for region in probe.own_regions(cover, number, output).chunks_exact(probe.shape.narrow) {
        if row::contains(&hull, region) {
            continue;
        }
        let Some(gap) = probe.splitter.gap(region, probe.steps) else { continue };
        enclose(&mut hull, &gap);
        for value in positions(region.iter().zip(hull.clone()).map(|(region, hull)| region & !hull)) {
            if !row::has_bit(&hull, value) {
                let mut half = Words::from_slice(region);
                row::clear_bit(&mut half, value ^ 1);
                enclose(&mut hull, &probe.splitter.gap(&half, probe.steps).unwrap_or_default());
            }
        }
    }
    (hull[0] != 0).then(|| probe.shape.term(&hull, output))
}

/// The term's cores in the outputs that need it.
pub(super) fn cores(probe: &mut Probe<'_>, cover: &List, number: usize) -> Vec<Words> {
    probe.shape.fed(cover.row(number)).filter_map(|output| core_in(probe, cover, number, output)).collect()
}

/// The smallest term around these.
pub(super) fn around(cores: Vec<Words>) -> Option<Words> {
    cores.into_iter().reduce(|mut all, core| {
        enclose(&mut all, &core);
        all
    })
}
