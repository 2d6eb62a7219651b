//! Where an engine puts its solutions. Each thread has a harvest and a sink of its own.

use crate::cube::{Cube, CubeSet, Tally};

/// Receives disjoint cubes of solutions, as rows over the engine's variables.
///
/// A sink that wants no more stops the search through its budget, and ignores what still comes.
pub(crate) trait Sink {
    /// Words past the variables' own are dashes.
    fn accept(&mut self, row: &[u64]);

    /// Called between slices of the search, so that nothing is held back for long, and with
    /// `idle` when the thread has run out of work.
    fn flush(&mut self, idle: bool);
}

/// Keeps the first row.
impl Sink for &mut Option<Vec<u64>> {
    fn accept(&mut self, row: &[u64]) {
        self.get_or_insert_with(|| row.to_vec());
    }

    fn flush(&mut self, _idle: bool) {}
}

/// Keeps all rows, which must have the set's width.
impl Sink for &mut CubeSet {
    fn accept(&mut self, row: &[u64]) {
        self.push_disjoint(&Cube::from_row(self.width(), row));
    }

    fn flush(&mut self, _idle: bool) {}
}

/// Makes one thread's sink; `None` when only counting.
pub(crate) type SinkFactory<'a> = dyn Fn() -> Option<Box<dyn Sink + 'a>> + Sync + 'a;

/// What one thread has found.
#[derive(Default)]
pub(crate) struct Harvest<'a> {
    pub(crate) tally: Tally,
    pub(crate) cubes: u64,
    /// The engine's unit of work: rows built or literals decided.
    pub(crate) steps: u64,
    /// The effort that long steps have taken beyond what was granted, as far as the engine knows it.
    pub(crate) overrun: u64,
    /// `None` when only counting.
    pub(crate) sink: Option<Box<dyn Sink + 'a>>,
}

impl Harvest<'_> {
    /// Takes a cube that holds only solutions, none of which was taken before.
    #[inline(always)]
    pub(crate) fn take(&mut self, row: &[u64], dashes: usize) {
        self.tally.add(dashes);
        self.cubes += 1;
        if let Some(sink) = &mut self.sink {
            sink.accept(row);
        }
    }

    pub(super) fn flush(&mut self, idle: bool) {
        if let Some(sink) = &mut self.sink {
            sink.flush(idle);
        }
    }
}
