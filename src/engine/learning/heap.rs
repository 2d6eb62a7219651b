//! Ranks variables by how often they took part in recent conflicts.
//!
//! There is a binary heap for each role, so that a search can change which roles it filters at no cost.

use super::Role;
use crate::cnf::Var;

const ABSENT: u32 = u32::MAX;
/// Scores are scaled down when one passes this.
const MAX_SCORE: f64 = 1e150;

#[derive(Clone)]
pub(crate) struct Activities {
    scores: Vec<f64>,
    /// For each variable, its place in the heap of its role.
    places: Vec<u32>,
    heaps: [Vec<Var>; 3],
    /// What a conflict adds. It grows, which is the same as all scores decaying.
    increment: f64,
}

impl Default for Activities {
    fn default() -> Self {
        Self { scores: Vec::new(), places: Vec::new(), heaps: Default::default(), increment: 1.0 }
    }
}

impl Activities {
    /// Makes room for more variables. They are in no heap yet.
    pub(crate) fn grow(&mut self, variables: usize) {
        self.scores.resize(variables, 0.0);
        self.places.resize(variables, ABSENT);
    }

    /// Empties the heaps, as must be done before a variable's role changes.
    pub(crate) fn clear(&mut self) {
        self.heaps.iter_mut().flat_map(|heap| heap.drain(..)).for_each(|var| self.places[var.index()] = ABSENT);
    }

    #[inline(always)]
    pub(crate) fn score(&self, var: Var) -> f64 {
        self.scores[var.index()]
    }

    /// What the latest conflict has added to a score.
    pub(crate) fn increment(&self) -> f64 {
        self.increment
    }

    /// Sets the score of a variable that is in no heap. A score below 1 counts less than any conflict.
    pub(crate) fn set_score(&mut self, var: Var, score: f64) {
        debug_assert_eq!(self.places[var.index()], ABSENT);
        self.scores[var.index()] = score;
    }

    /// Does nothing if the variable is in its heap already.
    #[inline(always)]
    pub(crate) fn insert(&mut self, var: Var, roles: &[Role]) {
        if self.places[var.index()] == ABSENT {
            let role = roles[var.index()];
            self.heaps[role as usize].push(var);
            self.sift_up(role, self.heaps[role as usize].len() - 1);
        }
    }

    #[inline(always)]
    pub(crate) fn bump(&mut self, var: Var, roles: &[Role]) {
        self.scores[var.index()] += self.increment;
        if self.places[var.index()] != ABSENT {
            self.sift_up(roles[var.index()], self.places[var.index()] as usize);
        }
    }

    /// Makes all earlier conflicts count `factor` times as much as they did.
    pub(crate) fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > MAX_SCORE {
            self.scores.iter_mut().for_each(|score| *score /= MAX_SCORE);
            self.increment /= MAX_SCORE;
        }
    }

    /// The most active variable of this role that is `wanted`. More active ones leave the heap.
    #[inline]
    pub(crate) fn best(&mut self, role: Role, wanted: impl Fn(Var) -> bool) -> Option<Var> {
        loop {
            let top = *self.heaps[role as usize].first()?;
            if wanted(top) {
                return Some(top);
            }
            self.pop(role);
        }
    }

    fn pop(&mut self, role: Role) {
        let heap = &mut self.heaps[role as usize];
        self.places[heap.swap_remove(0).index()] = ABSENT;
        let Some(&moved) = heap.first() else { return };
        let (score, mut place) = (self.scores[moved.index()], 0);
        while 2 * place + 1 < heap.len() {
            let (left, right) = (2 * place + 1, (2 * place + 2).min(heap.len() - 1));
            let child = left + usize::from(self.scores[heap[right].index()] > self.scores[heap[left].index()]);
            if self.scores[heap[child].index()] <= score {
                break;
            }
            heap[place] = heap[child];
            self.places[heap[place].index()] = place as u32;
            place = child;
        }
        heap[place] = moved;
        self.places[moved.index()] = place as u32;
    }

    #[inline]
    fn sift_up(&mut self, role: Role, mut place: usize) {
        let heap = &mut self.heaps[role as usize];
        let (var, score) = (heap[place], self.scores[heap[place].index()]);
        while place > 0 && self.scores[heap[(place - 1) / 2].index()] < score {
            heap[place] = heap[(place - 1) / 2];
            self.places[heap[place].index()] = place as u32;
            place = (place - 1) / 2;
        }
        heap[place] = var;
        self.places[var.index()] = place as u32;
    }
}
