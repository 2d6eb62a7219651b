//! Adds up disjoint cubes in any measure. The factor of a word of columns is computed once for all cubes that have it.

use hashbrown::HashMap;

use super::evaluate::check_at;
use super::{Dnnf, Factors, Measure, Recorder};
use crate::cnf::Var;
use crate::cube::row;
use crate::error::StopReason;
use crate::search::{Budget, Sink};

/// Past this many, the words are forgotten.
const MAX_WORDS: usize = 1 << 18;

pub(crate) struct CubeSum<'a, M: Measure> {
    measure: &'a M,
    factors: &'a Factors<M::Value>,
    columns: usize,
    /// By their place in the row and their bits.
    words: HashMap<(usize, u64), M::Value>,
    pub(crate) sum: M::Value,
}

impl<'a, M: Measure> CubeSum<'a, M> {
    pub(crate) fn new(measure: &'a M, factors: &'a Factors<M::Value>, columns: usize) -> Self {
        Self { measure, factors, columns, words: HashMap::new(), sum: measure.of_solutions(0) }
    }

    /// What the row has past the columns is left out.
    pub(crate) fn add(&mut self, cube: &[u64]) {
        let Self { measure, factors, columns, .. } = *self;
        let mut product = measure.of_solutions(1);
        for (place, &word) in cube[..columns.div_ceil(row::COLUMNS)].iter().enumerate() {
            let own = place * row::COLUMNS..columns.min((place + 1) * row::COLUMNS);
            let word = word & row::DASHES >> (2 * (row::COLUMNS - own.len()));
            let factor = self.words.entry((place, word)).or_insert_with(|| {
                let mut factor = measure.of_solutions(1);
                own.for_each(|column| factors.apply(measure, &mut factor, Var::new(column), row::get(cube, column)));
                factor
            });
            measure.multiply(&mut product, factor);
        }
        measure.add(&mut self.sum, &product);
        if self.words.len() > MAX_WORDS {
            self.words.clear();
        }
    }
}

impl Dnnf {
    /// The circuit of these disjoint cubes, as rows.
    pub(crate) fn of_cubes<'r>(
        columns: usize,
        rows: impl Iterator<Item = &'r [u64]>,
        budget: &Budget,
    ) -> Result<Self, StopReason> {
        let recorder = Recorder::new(budget);
        let factors = recorder.factors(columns);
        let mut cubes = CubeSum::new(&recorder, &factors, columns);
        for (number, row) in rows.enumerate() {
            check_at(number, budget)?;
            cubes.add(row);
        }
        recorder.finish(cubes.sum, columns)
    }
}

impl<M: Measure> Sink for &mut CubeSum<'_, M> {
    fn accept(&mut self, row: &[u64]) {
        self.add(row);
    }

    fn flush(&mut self, _idle: bool) {}
}
