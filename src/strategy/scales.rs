//! Weighs the cubes that the threads of a search find.

use std::sync::Mutex;

use crate::compiled::{CubeSum, Factors, Measure};
use crate::search::{Sink, lock};

pub(super) struct Scales<'a, M: Measure> {
    measure: &'a M,
    factors: &'a Factors<M::Value>,
    columns: usize,
    /// Of the sinks that have been dropped.
    sum: Mutex<M::Value>,
}

struct Pan<'a, M: Measure> {
    scales: &'a Scales<'a, M>,
    cubes: CubeSum<'a, M>,
}

impl<'a, M: Measure> Scales<'a, M> {
    pub(super) fn new(measure: &'a M, factors: &'a Factors<M::Value>, columns: usize) -> Self {
        Self { measure, factors, columns, sum: Mutex::new(measure.of_solutions(0)) }
    }

    pub(super) fn sink(&self) -> Box<dyn Sink + '_> {
        Box::new(Pan { scales: self, cubes: CubeSum::new(self.measure, self.factors, self.columns) })
    }

    pub(super) fn sum(&self) -> M::Value {
        lock(&self.sum).clone()
    }
}

impl<M: Measure> Sink for Pan<'_, M> {
    fn accept(&mut self, row: &[u64]) {
        self.cubes.add(row);
    }

    fn flush(&mut self, _idle: bool) {}
}

impl<M: Measure> Drop for Pan<'_, M> {
    fn drop(&mut self) {
        self.scales.measure.add(&mut lock(&self.scales.sum), &self.cubes.sum);
    }
}
