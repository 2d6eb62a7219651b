//! Exact two-level minimisation of a function with several outputs and don't-cares.
//!
//! Some smallest sum of products consists of primes alone. Their choice is a covering table: a column for each prime,
//! and a row for each set of primes that is all there is at some point that must be 1.

use crate::cnf::Jagged;
use crate::cube::cancel::is_cancelled;
use crate::cube::{Cube, CubeSet, Index, primes, row};
use crate::engine::cover::Table;
use crate::error::{Error, Result};

/// The most entries in the covering table.
const MAX_ENTRIES: usize = 200_000_000;

/// What one output may be. Both lists are rows over the inputs, and may overlap within themselves.
#[derive(Clone, Default)]
pub(crate) struct Output {
    /// Where it must be 1.
    pub(crate) required: Vec<u64>,
    /// Where it may be 1, those points included.
    pub(crate) allowed: Vec<u64>,
}

/// A product of input literals, and the outputs that it feeds.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) inputs: Cube,
    pub(crate) outputs: Vec<bool>,
}

/// A function's primes, and the table of their choice.
pub(crate) fn prime_table(inputs: usize, outputs: &[Output]) -> Result<(Vec<Term>, Table)> {
    let terms = shared_primes(inputs, outputs)?;
    let (mut rows, stride) = (hashbrown::HashSet::new(), row::words(inputs));
    let mut entries = 0;
    for (number, output) in outputs.iter().enumerate() {
        let feeding: Vec<u32> = (0..terms.len() as u32).filter(|&term| terms[term as usize].outputs[number]).collect();
        let cubes: Vec<u64> = feeding.iter().flat_map(|&term| terms[term as usize].inputs.row()).copied().collect();
        let index = Index::new(&cubes, stride);
        for required in output.required.chunks_exact(stride) {
            least_sets(required, &index, &mut |mut primes| {
                primes.sort_unstable();
                entries += primes.len();
                rows.insert(primes.into_iter().map(|prime| feeding[prime]).collect::<Vec<u32>>());
                if entries > MAX_ENTRIES {
                    Err(Error::TooLarge(format!("the table of primes has more than {MAX_ENTRIES} entries")))
                } else {
                    Ok(())
                }
            })?;
        }
    }
    let mut rows: Vec<Vec<u32>> = rows.into_iter().collect();
    rows.sort_unstable();
    let table = Table::new(rows.iter().map(Vec::as_slice).collect::<Jagged<u32>>(), vec![1; terms.len()]);
    Ok((terms, table))
}

/// With a further column for each output that says "not fed", the shared primes are those of the conjunction,
/// over all outputs, of "not fed, or allowed here".
fn shared_primes(inputs: usize, outputs: &[Output]) -> Result<Vec<Term>> {
    let (narrow, stride) = (row::words(inputs), row::words(inputs + outputs.len()));
    let mut shared = vec![row::DASHES; stride];
    for (number, output) in outputs.iter().enumerate() {
        let mut own = vec![row::DASHES; stride];
        row::set(&mut own, inputs + number, Some(true));
        for prime in primes::primes(&output.allowed, narrow)?.chunks_exact(narrow) {
            own.extend(prime.iter().copied().chain(std::iter::repeat_n(row::DASHES, stride - narrow)));
        }
        shared = primes::conjunction(&shared, &own, stride)?;
    }
    let term = |prime: &[u64]| {
        let mut cube = Cube::universe(inputs);
        row::fixed(prime)
            .take_while(|&(column, _)| column < inputs)
            .for_each(|(column, value)| row::set(cube.row_mut(), column, Some(value)));
        Term {
            inputs: cube,
            outputs: (0..outputs.len()).map(|number| row::get(prime, inputs + number).is_none()).collect(),
        }
    };
    Ok(shared.chunks_exact(stride).map(term).filter(|term| term.outputs.contains(&true)).collect())
}

/// Reports sets of primes that are all there is at some point of the cube, among them every set that contains no other.
fn least_sets(cube: &[u64], primes: &Index<'_>, report: &mut dyn FnMut(Vec<usize>) -> Result<()>) -> Result<()> {
    let mut met = Vec::new();
    primes.meeting(cube, |prime| met.push(prime));
    let mut pieces = vec![(cube.to_vec(), met)];
    while let Some((piece, met)) = pieces.pop().filter(|_| !is_cancelled()) {
        let is_whole = |prime: &usize| row::contains(primes.row(*prime), &piece);
        // Where no column has both values among the others, one point lies outside them all.
        let Some(column) = primes::most_binate(met.iter().map(|&prime| primes.row(prime)), &piece) else {
            report(met.into_iter().filter(is_whole).collect())?;
            continue;
        };
        for value in [false, true] {
            let mut half = piece.clone();
            row::set(&mut half, column, Some(value));
            pieces.push((
                half,
                met.iter().copied().filter(|&prime| row::get(primes.row(prime), column) != Some(!value)).collect(),
            ));
        }
    }
    Ok(())
}

/// Checks by set algebra that each output of the terms is 1 where it must be, and nowhere that it may not be.
pub(crate) fn check(inputs: usize, outputs: &[Output], terms: &[Term]) -> Result<()> {
    for (number, output) in outputs.iter().enumerate() {
        let feeding: Vec<u64> =
            terms.iter().filter(|term| term.outputs[number]).flat_map(|term| term.inputs.row()).copied().collect();
        if !CubeSet::covers(inputs, &feeding, &output.required) || !CubeSet::covers(inputs, &output.allowed, &feeding) {
            return Err(Error::Internal(format!("the minimised output {} differs from the given one", number + 1)));
        }
    }
    Ok(())
}

impl Output {
    /// An output that is 1 on this set and nowhere else.
    pub(crate) fn exactly(set: &CubeSet) -> Self {
        Self { required: set.words().to_vec(), allowed: set.words().to_vec() }
    }
}
