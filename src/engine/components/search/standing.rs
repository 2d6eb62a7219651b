//! What a search's stack says of its task: the cubes that are open, the fraction done, and a lower bound.

use std::sync::Arc;

use num_bigint::BigUint;

use super::{Frame, Search, Task};
use crate::cnf::Lit;
use crate::compiled::{Count, Measure};
use crate::search::Subtask;

/// Deeper frames add nothing that shows to the fraction done.
const MAX_PROGRESS_DEPTH: usize = 200;
/// Each open cube spells out its path, so a spine ends after this many frames.
const MAX_SPINE: usize = 128;

/// A task as the bottom frames tell it apart. Those have no component waiting beside them, so their branches are cubes.
pub(crate) struct Spine<V> {
    pub(crate) frames: usize,
    pub(crate) counted: V,
    /// The last is that which the search is in.
    pub(crate) open: Vec<Subtask>,
}

impl<M: Measure> Search<'_, M> {
    /// Goes on with the last cube of a spine of so many frames, as a task of its own.
    pub(crate) fn narrow(&mut self, frames: usize, task: Arc<Task<M::Value>>) {
        for frame in &mut self.frames[..frames] {
            (frame.second, frame.sum) = (None, self.measure.of_solutions(0));
        }
        (self.narrowed, self.task) = (frames, task);
    }

    /// `None` if it would only have the task itself. The task has this share of the part.
    pub(crate) fn spine(&self, share: f64) -> Option<Spine<M::Value>> {
        let measure = self.measure;
        let mut cube = Subtask { lits: self.task.lits.clone(), share };
        let mut spine = Spine { frames: 0, counted: measure.of_solutions(0), open: Vec::new() };
        let mut above = measure.of_solutions(1);
        let pairs = (1..).zip(self.frames.windows(2)).take(self.narrowed + MAX_SPINE);
        for (number, pair) in pairs.take_while(|(_, pair)| pair[0].waiting == pair[1].waiting) {
            measure.multiply(&mut above, &pair[0].product);
            if number >= self.narrowed {
                measure.add(&mut spine.counted, &measure.product(pair[1].sum.clone(), &above));
                cube.share /= 2.0;
                let other = |lit: Lit| Subtask { lits: [&cube.lits[..], &[lit]].concat(), share: cube.share };
                spine.open.extend(pair[1].second.map(other));
                cube.lits.extend(pair[1].decision);
                spine.frames = number + 1;
            }
        }
        spine.open.push(cube);
        (spine.frames > 0).then_some(spine)
    }

    /// Branches count alike, and so do the components of a branch.
    pub(crate) fn fraction_done(&self) -> f64 {
        let (mut done, mut share) = (0.0, 1.0);
        for (depth, pair) in
            self.frames.windows(2).skip(self.narrowed.saturating_sub(1)).take(MAX_PROGRESS_DEPTH).enumerate()
        {
            if depth > 0 {
                share /= 2.0;
                done += if pair[0].second.is_none() { share } else { 0.0 };
            }
            share /= pair[0].children as f64;
            done += share * (pair[0].children - 1 - (pair[1].waiting - pair[0].waiting)) as f64;
        }
        done
    }
}

impl Search<'_, Count> {
    /// Each waiting component has a solution, and so has each frame above the bottom one, if it counts all of its
    /// component. A branch that is still being examined may have none.
    pub(crate) fn lower_bound(&self) -> BigUint {
        let is_examined = self.splitter.found.is_empty() && self.doubted.is_none();
        let bound = |below: BigUint, (number, frame): (usize, &Frame<BigUint>)| {
            (&frame.sum + &frame.product * below).max(u8::from(number >= self.narrowed.max(1)).into())
        };
        let top = u8::from(is_examined && !self.frames.is_empty()).into();
        self.result().cloned().unwrap_or_else(|| self.frames.iter().enumerate().rev().fold(top, bound))
    }
}
