//! Chooses among the variables that the relaxation leaves fractional, by pseudo-costs: what branching on each has gained so far.

use super::program::Program;
use crate::engine::lazy::bound::Bound;
use crate::engine::lazy::trail::Trail;

/// A value this near to an integer is one.
const INTEGRALITY: f64 = 1e-5;
/// A gain counts as at least this share of the mean, so that the other direction still matters.
const LEAST_GAIN: f64 = 1e-4;

/// The gains for each unit of movement, and their number.
#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: f64,
}

#[derive(Clone, Copy)]
struct Branch {
    column: usize,
    is_up: bool,
    distance: f64,
    objective: f64,
}

#[derive(Clone, Default)]
pub(super) struct Branching {
    /// For each column, downwards and upwards.
    gains: Vec<[Mean; 2]>,
    /// Of the Boolean columns, and of the others.
    overall: [Mean; 2],
    /// The decision whose gain is yet to be seen.
    latest: Option<Branch>,
}

impl Branching {
    /// The relaxation has been solved after a decision.
    pub(super) fn note(&mut self, program: &Program, objective: f64, trail: &Trail) {
        let Some(branch) = self.latest.take() else { return };
        let gain = (objective - branch.objective).max(0.0) / branch.distance;
        let kind = kind(program, branch.column, trail);
        for mean in [&mut self.gains[branch.column][usize::from(branch.is_up)], &mut self.overall[kind]] {
            *mean = Mean { total: mean.total + gain, count: mean.count + 1.0 };
        }
    }

    pub(super) fn forget(&mut self) {
        self.latest = None;
    }

    /// `None` if the solution is integral. `aim` gives a column's value in the best solution.
    pub(super) fn choose(
        &mut self,
        program: &Program,
        trail: &Trail,
        aim: impl Fn(usize) -> Option<i64>,
    ) -> Option<Bound> {
        self.gains.resize(program.columns.len(), Default::default());
        let (mut best, mut merit) = (None, (0, 0.0));
        for column in
            program.simplex.basic.iter().map(|&column| column as usize).filter(|&column| column < program.columns.len())
        {
            let (side, value) = (program.columns[column].side, program.value(column));
            let floor = value.floor();
            let is_inside = trail.lower(side) <= floor as i64 && (floor as i64) < trail.upper(side);
            if (value - value.round()).abs() < INTEGRALITY || !is_inside || value.abs() > 1e15 {
                continue;
            }
            let kind = kind(program, column, trail);
            let usual = (self.overall[kind].total + 1e-9) / (self.overall[kind].count + 1.0);
            let gain = |mean: Mean, distance: f64| {
                (distance * (mean.total + 0.2 * usual) / (mean.count + 0.2)).max(LEAST_GAIN * usual)
            };
            let own = (
                1 - kind,
                gain(self.gains[column][0], value - floor) * gain(self.gains[column][1], floor + 1.0 - value),
            );
            if best.is_none() || own > merit {
                (best, merit) = (Some((column, value)), own);
            }
        }
        let (column, value) = best?;
        let is_up = aim(column).map_or(value - value.floor() > 0.4, |aim| aim as f64 > value);
        let distance = if is_up { value.ceil() - value } else { value - value.floor() };
        self.latest = Some(Branch { column, is_up, distance, objective: program.objective() });
        let down = program.columns[column].side.at_most(value.floor() as i64);
        Some(if is_up { !down } else { down })
    }
}

/// 0 for a Boolean column, and 1 for any other.
fn kind(program: &Program, column: usize, trail: &Trail) -> usize {
    let side = program.columns[column].side;
    usize::from(trail.root(side) + 1 < -trail.root(-side))
}
