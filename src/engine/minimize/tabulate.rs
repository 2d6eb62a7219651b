//! All primes of a function, and the table of their choice. Some smallest sum of products consists of primes alone.
//!
//! With a further column for each output that says "not fed", the shared primes are those of the conjunction, over all
//! outputs, of "not fed, or allowed here". The work is cut into steps, and a stop loses only the step that it falls in.

use super::cover::Cover;
use super::dense;
use super::function::{Allowed, Function, Sets};
use super::list::List;
use super::probe::Probe;
use super::sparse::UsefulPrimes;
use super::table::{Part, Rows};
use crate::cube::primes::{self, MAX_WORDS};
use crate::cube::{CubeSet, row};
use crate::engine::cover::Table;
use crate::error::{Error, Result};
use crate::search::Budget;

/// The most entries in the covering table.
const MAX_ENTRIES: usize = 200_000_000;
/// An output with more off cubes than this, which fill more than this share of the space, gets its primes from their
/// complement. Excluding them one by one would take longer.
const MANY_OFF_CUBES: usize = 200;
const DENSE_SHARE: f64 = 1.0 / 64.0;

pub(crate) struct Tabulation<'f> {
    function: &'f Function,
    probe: Probe<'f>,
    /// The output that is being worked on.
    output: usize,
    stage: Stage,
    /// The primes of the outputs before it, with the outputs' columns right after the inputs.
    shared: Vec<u64>,
}

enum Stage {
    Begin,
    /// The cubes that are off, and the primes outside the first of them.
    Excluding(Vec<u64>, UsefulPrimes),
    /// The output's own primes.
    Joining(Vec<u64>),
    /// All primes, the rows so far, and how many of the output's cubes they are for.
    Rows(List, Rows, usize),
}

impl<'f> Tabulation<'f> {
    pub(crate) fn new(function: &'f Function, budget: &Budget) -> Self {
        let shared = vec![row::DASHES; row::words(function.shape.inputs + function.shape.outputs)];
        Self { function, probe: Probe::new(function, budget), output: 0, stage: Stage::Begin, shared }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.output == self.function.shape.outputs
    }

    /// The primes, and the table in which each costs 1.
    pub(crate) fn finish(self, budget: &Budget) -> Result<(Cover, Table)> {
        debug_assert!(self.is_complete());
        let Stage::Rows(primes, rows, _) = self.stage else { return Err(Error::Internal("primes are missing".into())) };
        Ok((Cover { shape: self.function.shape, words: primes.words() }, rows.table(primes.len(), budget)?))
    }

    /// After a stop it may be called again, but not after any other error.
    pub(crate) fn step(&mut self, budget: &Budget) -> Result<()> {
        budget.check()?;
        let (shape, sets) = (self.function.shape, &self.function.outputs[self.output]);
        match &mut self.stage {
            Stage::Begin if self.output == 0 && dense::suits(self.function) => {
                let primes = budget.guard(|| dense::primes(self.function))??;
                self.stage = Stage::Rows(List::new(&primes, shape.stride), Rows::default(), 0);
            }
            Stage::Begin => self.stage = budget.guard(|| begin(shape.inputs, sets))??,
            Stage::Excluding(off, useful) => match off.chunks_exact(shape.narrow).nth(useful.excluded()) {
                Some(cube) => {
                    let before = useful.excluded();
                    useful.exclude(cube, &sets.on, |words| words > MAX_WORDS || budget.check().is_err());
                    if useful.excluded() == before {
                        budget.check()?;
                        return Err(primes::too_many(shape.narrow));
                    }
                }
                None => self.stage = Stage::Joining(std::mem::take(&mut useful.primes)),
            },
            Stage::Joining(own) => {
                let width = shape.inputs + shape.outputs;
                let mut either = vec![row::DASHES; row::words(width)];
                row::set(&mut either, shape.inputs + self.output, Some(true));
                either.extend(row::moved(own, shape.inputs, width, Some));
                if own.is_empty() || row::fixed_count(own) > 0 {
                    self.shared = budget.guard(|| primes::conjunction(&self.shared, &either, row::words(width)))??;
                }
                self.output = (self.output + 1) % shape.outputs;
                self.stage =
                    if self.output == 0 { Stage::Rows(self.primes(), Rows::default(), 0) } else { Stage::Begin };
            }
            Stage::Rows(_, _, done) if *done == sets.on.len() => {
                *done = 0;
                self.output += 1;
            }
            Stage::Rows(primes, rows, done) => {
                let part = Part { cube: sets.on.row(*done), output: self.output, steps: usize::MAX };
                self.probe.splitter.budget.clone_from(budget);
                if !rows.add(&mut self.probe, primes, part, MAX_ENTRIES) {
                    budget.check()?;
                    return Err(Error::TooLarge(format!("the table of primes has more than {MAX_ENTRIES} entries")));
                }
                *done += 1;
            }
        }
        Ok(())
    }

    /// The shared primes that feed an output, as terms.
    fn primes(&mut self) -> List {
        let shape = self.function.shape;
        let padding = shape.narrow * row::COLUMNS - shape.inputs;
        let place = |column: usize| Some(if column < shape.inputs { column } else { column + padding });
        let shared = std::mem::take(&mut self.shared);
        let terms = row::moved(&shared, shape.inputs + shape.outputs, shape.stride * row::COLUMNS, place);
        let mut primes = List::new(&[], shape.stride);
        for term in terms.chunks_exact(shape.stride).filter(|term| shape.fed(term).next().is_some()) {
            primes.push(term);
        }
        primes
    }
}

fn begin(inputs: usize, sets: &Sets) -> Result<Stage> {
    let stride = row::words(inputs);
    let allowed = match &sets.allowed {
        Allowed::Within(list) => list.words(),
        Allowed::Outside { off, mixed } => {
            let off = [off.words(), CubeSet::rows_without(inputs, &mixed.words(), &sets.free.words())].concat();
            let share: f64 = off.chunks_exact(stride).map(|cube| 0.5f64.powi(row::fixed_count(cube) as i32)).sum();
            if off.len() / stride <= MANY_OFF_CUBES || share <= DENSE_SHARE {
                return Ok(Stage::Excluding(off, UsefulPrimes::new(stride)));
            }
            CubeSet::rows_without(inputs, &vec![row::DASHES; stride], &off)
        }
    };
    primes::primes(&allowed, stride).map(Stage::Joining)
}
