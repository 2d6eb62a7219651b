//! A function as its input gives it: by cubes where it is 1, where it is 0, and where it does not matter.
//!
//! The set that the input leaves out is never computed, unless that is where the function is 1.

use hashbrown::HashMap;

use super::cover::{Cover, Shape};
use super::list::{List, enclose};
use super::sparse;
use crate::cube::{CubeSet, row};
use crate::error::StopReason;
use crate::search::Budget;

/// One output. Each list has rows over the inputs, which may overlap. At least one of `on` and `off` is given.
pub(crate) struct Output {
    /// Where it is 1. `None` stands for all that is not off.
    pub(crate) on: Option<Vec<u64>>,
    /// Where it is 0. `None` stands for all that is not on. If both are given, the rest does not matter.
    pub(crate) off: Option<Vec<u64>>,
    /// Where it does not matter, whatever the other two say.
    pub(crate) free: Vec<u64>,
}

impl Output {
    /// An output that is 1 on these rows, which may overlap, and nowhere else.
    pub(crate) fn of_rows(rows: Vec<u64>) -> Self {
        Self { on: Some(rows), off: None, free: Vec::new() }
    }

    pub(crate) fn exactly(set: &CubeSet) -> Self {
        Self::of_rows(set.words().to_vec())
    }
}

/// The cubes where the outputs are 1, each once. Outputs that have none get them first.
pub(crate) fn own_cover(inputs: usize, outputs: &mut [Output], budget: &Budget) -> Result<Cover, StopReason> {
    let shape = Shape::new(inputs, outputs.len());
    let (mut words, mut starts) = (Vec::new(), HashMap::new());
    for (number, Output { on, off, free }) in outputs.iter_mut().enumerate() {
        let on = match on {
            Some(on) => on,
            None => on.insert(sparse::outside(inputs, off.as_deref().unwrap_or_default(), free, budget)?),
        };
        for cube in on.chunks_exact(shape.narrow) {
            let term = shape.term(cube, number);
            let start = *starts.entry(cube).or_insert(words.len());
            if start == words.len() {
                words.extend_from_slice(&term);
            }
            enclose(&mut words[start..], &term);
        }
    }
    Ok(Cover { shape, words })
}

/// Where an output may be 1.
pub(super) enum Allowed {
    /// In these cubes: those that are on, and the free ones.
    Within(List),
    /// Outside these cubes, except that the free points of those that are `mixed` are allowed.
    Outside { off: List, mixed: List },
}

/// One output, ready for queries. It must be 1 at the points of `on` outside `free`.
pub(super) struct Sets {
    pub(super) on: List,
    pub(super) free: List,
    pub(super) allowed: Allowed,
}

pub(crate) struct Function {
    pub(super) shape: Shape,
    pub(super) outputs: Vec<Sets>,
}

impl Function {
    /// The outputs must have been through `own_cover`.
    pub(crate) fn new(inputs: usize, outputs: Vec<Output>, budget: &Budget) -> Result<Self, StopReason> {
        let shape = Shape::new(inputs, outputs.len());
        let list = |rows: &[u64]| {
            budget.ask_for(2 * size_of_val(rows))?;
            Ok(List::new(&row::distinct(rows, shape.narrow), shape.narrow))
        };
        let sets = |output: Output| {
            debug_assert!(output.on.is_some());
            let (on, free) = (list(output.on.as_deref().unwrap_or_default())?, list(&output.free)?);
            let allowed = match output.off {
                None => {
                    let mut within = on.clone();
                    for cube in free.rows() {
                        within.push(cube);
                    }
                    Allowed::Within(within)
                }
                Some(rows) => {
                    let (mut off, mut mixed) = (list(&[])?, list(&[])?);
                    for cube in rows.chunks_exact(shape.narrow) {
                        budget.check()?;
                        if free.meeting(cube).next().is_some() { mixed.push(cube) } else { off.push(cube) }
                    }
                    Allowed::Outside { off, mixed }
                }
            };
            Ok(Sets { on, free, allowed })
        };
        Ok(Self { shape, outputs: outputs.into_iter().map(sets).collect::<Result<_, StopReason>>()? })
    }
}
