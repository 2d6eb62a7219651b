//! Lower bounds by Lagrangian relaxation, raised by subgradient steps.
//!
//! Give each row a multiplier of 0 or more, and each column the *reduced cost* of its cost less its rows'
//! multipliers. No cover costs less than all multipliers plus all negative reduced costs. One that takes a column of
//! positive reduced cost, or leaves out one of negative, costs that much more.

use crate::cnf::Jagged;

/// How much of the last direction stays in the next, which damps zigzagging.
const INERTIA: f64 = 0.6;

/// What is left of a table, and the state of the ascent on it.
#[derive(Default)]
pub(super) struct Relaxation {
    /// The open rows, and for each free column its cost and its open rows.
    pub(super) rows: Vec<u32>,
    pub(super) costs: Vec<f64>,
    pub(super) columns: Jagged<u32>,
    /// For each of those columns: its reduced cost at the best bound, and how often that was negative lately.
    pub(super) reduced: Vec<f64>,
    pub(super) usage: Vec<f64>,
    /// Entries gone through so far.
    pub(super) work: u64,
    trial: Vec<f64>,
    trial_reduced: Vec<f64>,
    gradient: Vec<f64>,
    direction: Vec<f64>,
}

/// How long and how boldly to climb.
#[derive(Clone, Copy)]
pub(super) struct Ascent {
    pub(super) steps: usize,
    /// The first step, as a fraction of the way to the cutoff.
    pub(super) boldness: f64,
    /// Steps without a gain after which the step is halved.
    pub(super) patience: usize,
}

/// Whether a bound computed in doubles shows that every cover costs `cutoff` or more. Costs are whole numbers.
pub(super) fn reaches(bound: f64, cutoff: u64) -> bool {
    bound > cutoff as f64 - 1.0 + 1e-6 + cutoff as f64 * 1e-9
}

impl Relaxation {
    /// Improves the multipliers of the open rows, and returns their bound. It stops early once that reaches `cutoff`.
    pub(super) fn climb(&mut self, multipliers: &mut [f64], cutoff: u64, mut ascent: Ascent) -> f64 {
        [&mut self.trial, &mut self.gradient, &mut self.direction]
            .into_iter()
            .for_each(|values| values.resize(multipliers.len(), 0.0));
        self.rows.iter().for_each(|&row| {
            (self.trial[row as usize], self.direction[row as usize]) = (multipliers[row as usize], 0.0)
        });
        self.usage.clear();
        self.usage.resize(self.costs.len(), 0.0);
        let (mut best, mut stale) = (f64::MIN, 0);
        for step in 0..ascent.steps {
            let bound = self.evaluate(1.0 / (step + 1).min(16) as f64);
            stale += 1;
            if bound > best {
                (best, stale) = (bound, 0);
                std::mem::swap(&mut self.reduced, &mut self.trial_reduced);
                self.rows.iter().for_each(|&row| multipliers[row as usize] = self.trial[row as usize]);
            } else if stale == ascent.patience {
                (ascent.boldness, stale) = (ascent.boldness / 2.0, 0);
            }
            let mut norm = 0.0;
            for row in self.rows.iter().map(|&row| row as usize) {
                let direction = self.gradient[row] + INERTIA * self.direction[row];
                self.direction[row] = if self.trial[row] > 0.0 { direction } else { direction.max(0.0) };
                norm += self.direction[row] * self.direction[row];
            }
            if reaches(best, cutoff) || norm < 1e-9 || ascent.boldness < 1e-3 {
                break;
            }
            let length = ascent.boldness * (cutoff as f64 - bound) / norm;
            self.rows.iter().for_each(|&row| {
                self.trial[row as usize] =
                    (self.trial[row as usize] + length * self.direction[row as usize]).clamp(0.0, cutoff as f64)
            });
        }
        best
    }

    /// The bound of the trial multipliers. Also sets the reduced costs, the gradient, and `weight` of the usage.
    fn evaluate(&mut self, weight: f64) -> f64 {
        let mut bound = 0.0;
        for &row in &self.rows {
            bound += self.trial[row as usize];
            self.gradient[row as usize] = 1.0;
        }
        self.trial_reduced.clear();
        for ((rows, cost), usage) in self.columns.iter().zip(&self.costs).zip(&mut self.usage) {
            let reduced = cost - rows.iter().map(|&row| self.trial[row as usize]).sum::<f64>();
            self.trial_reduced.push(reduced);
            *usage *= 1.0 - weight;
            if reduced < 0.0 {
                bound += reduced;
                *usage += weight;
                rows.iter().for_each(|&row| self.gradient[row as usize] -= 1.0);
            }
        }
        self.work += (self.columns.items().len() + 4 * (self.costs.len() + self.rows.len())) as u64;
        bound
    }
}
