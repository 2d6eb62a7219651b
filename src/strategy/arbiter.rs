//! Shares time between engines that work on one question. The engine that is furthest behind its share goes next.
//!
//! The verb says what each engine deserves, from the records that are kept here, and in which unit turns are measured.
//! If that is work and not time, a run on one thread can be repeated exactly.

/// How much of an engine's recent record is kept from one of its turns to the next.
const MEMORY: f64 = 0.99;

/// What an engine has spent and achieved.
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    pub(super) cost: f64,
    /// The share of the space that it has searched, and the cubes that it has found there.
    pub(super) covered: f64,
    pub(super) cubes: f64,
}

impl Record {
    pub(super) fn of_cost(cost: f64) -> Self {
        Self { cost, ..Self::default() }
    }

    /// This record, at the weight `kept`, and the other one.
    fn plus(self, kept: f64, other: Self) -> Self {
        Self {
            cost: self.cost * kept + other.cost,
            covered: self.covered * kept + other.covered,
            cubes: self.cubes * kept + other.cubes,
        }
    }
}

pub(super) struct Arbiter<const ENGINES: usize> {
    /// The turns that each engine is owed. Their sum never changes.
    owed: [f64; ENGINES],
    totals: [Record; ENGINES],
    /// With the older turns counting less.
    recent: [Record; ENGINES],
}

impl<const ENGINES: usize> Arbiter<ENGINES> {
    /// Each engine starts with some turns to its credit.
    pub(super) fn new(credits: [f64; ENGINES]) -> Self {
        Self { owed: credits, totals: [Record::default(); ENGINES], recent: [Record::default(); ENGINES] }
    }

    /// Gives out a turn. The shares must add up to 1, and an engine without one is passed over.
    pub(super) fn grant(&mut self, shares: [f64; ENGINES]) -> usize {
        debug_assert!(shares.iter().all(|&share| share >= 0.0) && (shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        let claim = |engine: usize| self.owed[engine] + shares[engine];
        let entitled = (0..ENGINES).filter(|&engine| shares[engine] > 0.0);
        let engine = entitled.max_by(|&a, &b| claim(a).total_cmp(&claim(b))).unwrap_or(0);
        self.charge(engine, shares, 1.0);
        engine
    }

    /// Charges an engine for more turns than it was granted, or for fewer if the number is negative.
    pub(super) fn charge(&mut self, engine: usize, shares: [f64; ENGINES], turns: f64) {
        for (owed, share) in self.owed.iter_mut().zip(shares) {
            *owed += share * turns;
        }
        self.owed[engine] -= turns;
    }

    pub(super) fn record(&mut self, engine: usize, turn: Record) {
        self.totals[engine] = self.totals[engine].plus(1.0, turn);
        self.recent[engine] = self.recent[engine].plus(MEMORY, turn);
    }

    pub(super) fn total(&self, engine: usize) -> Record {
        self.totals[engine]
    }

    pub(super) fn recent(&self, engine: usize) -> Record {
        self.recent[engine]
    }

    /// Of all engines together.
    pub(super) fn overall(&self) -> Record {
        self.totals.iter().fold(Record::default(), |sum, &total| sum.plus(1.0, total))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_follows_the_shares_whatever_the_length_of_the_turns() {
        let (shares, lengths) = ([0.7, 0.0, 0.25, 0.05], [1.0, 1.0, 30.0, 0.2]);
        let mut arbiter = Arbiter::new([0.0; 4]);
        while arbiter.overall().cost < 10_000.0 {
            let engine = arbiter.grant(shares);
            arbiter.charge(engine, shares, lengths[engine] - 1.0);
            arbiter.record(engine, Record::of_cost(lengths[engine]));
        }
        for (engine, share) in shares.into_iter().enumerate() {
            assert!((arbiter.total(engine).cost - share * 10_000.0).abs() <= 30.0, "engine {engine}");
        }
        assert_eq!(arbiter.total(1).cost, 0.0);
    }
}
