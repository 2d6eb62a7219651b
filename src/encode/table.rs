//! Tables of any arity, and element constraints.

use super::clauses::FALSE;
use super::encoder::Encoder;
use crate::cnf::Lit;
use crate::error::Result;
use crate::model::{Table, Variable};

/// An allowed table is written in this many column orders, each of which propagates to its last column.
const ROTATIONS: usize = 3;

impl Encoder<'_> {
    pub(super) fn table(&mut self, table: &Table) -> Result<()> {
        let arity = table.variables.len();
        self.out.reserve(table.tuples.len() * 8)?;
        if !table.allowed {
            for row in table.rows() {
                self.out.add(
                    table
                        .variables
                        .iter()
                        .zip(row)
                        .flat_map(|(x, &place)| self.layouts[x.index()].differs(place as usize)),
                );
            }
            return Ok(());
        }
        for turn in 0..arity.min(ROTATIONS) {
            let (mut variables, mut tuples) = (table.variables.clone(), table.tuples.clone());
            variables.rotate_left(turn);
            tuples.chunks_exact_mut(arity).for_each(|row| row.rotate_left(turn));
            let mut rows: Vec<&[u32]> = tuples.chunks_exact(arity).collect();
            rows.sort_unstable();
            for column in 0..arity {
                self.continuations(&variables[..=column], &rows)?;
            }
        }
        Ok(())
    }

    /// For each way in which the sorted rows begin, says which values can come next, in the last of `variables`.
    fn continuations(&mut self, variables: &[Variable], rows: &[&[u32]]) -> Result<()> {
        let (column, last) = (variables.len() - 1, variables[variables.len() - 1]);
        if rows.is_empty() {
            self.out.add([]);
        }
        for block in rows.chunk_by(|a, b| a[..column] == b[..column]) {
            let mut next: Vec<usize> = block.iter().map(|row| row[column] as usize).collect();
            next.dedup();
            if next.len() < self.layouts[last.index()].places {
                self.out.reserve(8 * (column + next.len()))?;
                let mut clause: Vec<Lit> = variables[..column]
                    .iter()
                    .zip(block[0])
                    .map(|(&x, &place)| !self.is_at(x, place as usize))
                    .collect();
                clause.extend(next.into_iter().map(|place| self.is_at(last, place)));
                self.out.add(clause);
            }
        }
        Ok(())
    }

    pub(super) fn element(&mut self, index: Variable, first: i64, array: &[Variable], result: Variable) -> Result<()> {
        let model = self.model;
        let mut sources = vec![Vec::new(); model.domain(result).len()];
        for (place, value) in model.domain(index).iter().enumerate() {
            let chosen = self.is_at(index, place);
            let Some(&item) = usize::try_from(value - first).ok().and_then(|at| array.get(at)) else {
                self.out.add([!chosen]);
                continue;
            };
            self.out.reserve(8 * (model.domain(item).len() + sources.len()))?;
            for (from, to) in [(item, result), (result, item)] {
                for &value in model.domain(from) {
                    let clause = [!chosen, !self.is(from, value), self.is(to, value)];
                    self.out.add(clause);
                }
            }
            let reached = model.domain(item).iter().filter_map(|&value| model.variables[result.index()].place(value));
            reached.for_each(|place| sources[place].push(chosen));
        }
        if self.settings.implied {
            for (place, sources) in sources.into_iter().enumerate() {
                let unless =
                    if sources.len() < model.domain(index).len() { !self.is_at(result, place) } else { !FALSE };
                self.out.add(sources.into_iter().chain([unless]));
            }
        }
        Ok(())
    }
}
