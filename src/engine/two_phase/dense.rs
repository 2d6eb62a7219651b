//! Phase 2 of the dense form: a stack of disjoint rows, of which the top one is narrowed and split.
//!
//! The row at height `h` has had at least `h` variables fixed by splits, so the stack is allocated
//! once and the loop allocates nothing. The loop is compiled for each vector type and for the
//! common row lengths, which lets the compiler unroll it.

use bytemuck::cast_slice;

use super::branch::{self, Scores};
use super::lanes::{self, Lanes};
use super::table::Table;
use super::{Rules, Settings};
use crate::cnf::Lit;
use crate::cube::simd::{Kernel, Vector};
use crate::cube::{Simd, row};
use crate::error::StopReason;
use crate::search::{Explorer, Harvest, Method, Stats, Subtask};

/// Past this many words in a row, following indices costs less than intersecting rows.
const MAX_ROW_WORDS: usize = 512;
/// A larger table falls out of the processor's caches.
const MAX_TABLE_BYTES: usize = 12 << 20;
/// Each thread's stack comes on top of the table, so there must be room for this many times its size.
const TABLES_OF_ROOM: usize = 4;

pub(super) fn may_fit(variables: usize) -> bool {
    variables < 1 << branch::VARIABLE_BITS && 2 * variables * row::words(variables) * 8 <= MAX_TABLE_BYTES
}

/// `None` if the formula is too wide for rows of bits.
pub(super) fn prepare(rules: &Rules, &Settings { simd, ref budget, .. }: &Settings) -> Option<Box<dyn Method>> {
    let cube_words = row::words(rules.variables);
    let lanes = Lanes::new(rules, MAX_ROW_WORDS.checked_sub(cube_words)?)?;
    let bytes = 2 * rules.variables * (lanes.lows.len() + cube_words) * 8;
    (may_fit(rules.variables) && bytes <= MAX_TABLE_BYTES && budget.has_room_for(TABLES_OF_ROOM * bytes))
        .then(|| simd.dispatch(Build { rules, lanes, simd }))
}

struct Build<'a> {
    rules: &'a Rules,
    lanes: Lanes,
    simd: Simd,
}

type Advance<V> = fn(&mut Stack<V>, &Table<V>, u64, &mut Harvest<'_>);

impl Kernel for Build<'_> {
    type Output = Box<dyn Method>;

    fn run<V: Vector>(self) -> Self::Output {
        let lanes = self.lanes.lows.len().div_ceil(V::WORDS);
        let cube = row::words(self.rules.variables).div_ceil(V::WORDS);
        let shapes: [(usize, usize, Advance<V>); 7] = [
            (1, 1, advance::<V, 1, 1>),
            (1, 2, advance::<V, 1, 2>),
            (2, 2, advance::<V, 2, 2>),
            (2, 3, advance::<V, 2, 3>),
            (3, 3, advance::<V, 3, 3>),
            (4, 4, advance::<V, 4, 4>),
            (lanes.max(1), cube, advance::<V, 0, 0>),
        ];
        let fitting = shapes.iter().position(|shape| shape.0 >= lanes && shape.1 >= cube);
        let (lanes, cube, advance) = shapes[fitting.unwrap_or(shapes.len() - 1)];
        Box::new(Dense { table: Table::new(self.rules, self.lanes, lanes, cube), advance, simd: self.simd.resolve() })
    }
}

struct Dense<V> {
    table: Table<V>,
    advance: Advance<V>,
    simd: Simd,
}

impl<V: Vector> Method for Dense<V> {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        let Table { variables, lane_vectors, cube_vectors, .. } = self.table;
        let stack = Stack {
            rows: bytemuck::zeroed_vec((variables + 2) * (lane_vectors + cube_vectors)),
            shares: vec![0.0; variables + 2],
            bottom: 0,
            top: 0,
            witness: None,
            scratch: vec![V::zeroed(); lane_vectors],
            scores: Scores::new(variables),
        };
        Box::new(DenseSearch { dense: self, stack })
    }

    fn describe(&self, stats: &mut Stats) {
        stats.add("engine", "two-phase");
        stats.add("form", "dense");
        stats.add("simd", self.simd.name());
        stats.add("row bytes", (self.table.lane_vectors + self.table.cube_vectors) * size_of::<V>());
    }
}

struct Stack<V> {
    rows: Vec<V>,
    /// For each row, its share of the search.
    shares: Vec<f64>,
    /// The rows `bottom..top` are open. Those below have been given away.
    bottom: usize,
    top: usize,
    /// While a witness is sought, the row that it is for. It and the rows above are one open part.
    witness: Option<usize>,
    /// Room for one row's lanes.
    scratch: Vec<V>,
    scores: Scores,
}

struct DenseSearch<'a, V> {
    dense: &'a Dense<V>,
    stack: Stack<V>,
}

impl<V: Vector> Explorer for DenseSearch<'_, V> {
    fn begin(&mut self, subtask: &Subtask) {
        let (table, stack) = (&self.dense.table, &mut self.stack);
        (stack.bottom, stack.top, stack.witness) = (0, 0, None);
        let Some(root) = &table.root else { return };
        let row = &mut stack.rows[..root.len()];
        row.copy_from_slice(root);
        stack.top = V::enter(
            #[inline(always)]
            || {
                for &lit in &subtask.lits {
                    if !lit.is_live_in(cast_slice(&row[table.lane_vectors..])) {
                        return 0;
                    }
                    intersect(row, table, lit);
                }
                1
            },
        );
        stack.shares[0] = subtask.share;
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        (self.dense.advance)(&mut self.stack, &self.dense.table, effort, harvest);
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.stack.witness.map_or(self.stack.top, |row| row + 1) - self.stack.bottom
    }

    fn open_share(&self) -> f64 {
        self.stack.shares[self.stack.bottom..self.stack.top].iter().sum()
    }

    fn take_open(&mut self) -> Option<Subtask> {
        let (table, stack) = (&self.dense.table, &mut self.stack);
        let at = (stack.bottom < stack.top).then_some(stack.bottom)?;
        stack.bottom = if stack.witness.take_if(|row| *row == at).is_some() { stack.top } else { at + 1 };
        let cube =
            &stack.rows[at * (table.lane_vectors + table.cube_vectors) + table.lane_vectors..][..table.cube_vectors];
        let lits = Lit::fixed_in(cast_slice(cube)).take_while(|lit| lit.var().index() < table.shown).collect();
        Some(Subtask { lits, share: stack.shares[at..stack.bottom].iter().sum() })
    }
}

#[inline(always)]
fn consequences<V>(table: &Table<V>, lit: Lit, stride: usize) -> &[V] {
    &table.consequences[lit.index() * stride..][..stride]
}

#[inline(always)]
fn intersect<V: Vector>(row: &mut [V], table: &Table<V>, lit: Lit) {
    let other = consequences(table, lit, row.len());
    for at in 0..row.len() {
        row[at] = row[at].and(other[at]);
    }
}

/// The search loop for rows of `LANES` and `CUBE` vectors; for rows of any length if both are 0.
fn advance<V: Vector, const LANES: usize, const CUBE: usize>(
    stack: &mut Stack<V>,
    table: &Table<V>,
    effort: u64,
    harvest: &mut Harvest<'_>,
) {
    V::enter(
        #[inline(always)]
        || {
            let (lanes, cube) = if LANES == 0 { (table.lane_vectors, table.cube_vectors) } else { (LANES, CUBE) };
            let stride = lanes + cube;
            let Stack { rows, shares, scratch, scores, bottom, witness, .. } = stack;
            let (scratch, mut top, mut steps) = (&mut scratch[..lanes], stack.top, 0);
            scores.effort = 0;
            let mut passes = 0;
            while top > *bottom && passes * (20 + stride * V::WORDS) as u64 + scores.effort < effort {
                steps += 1;
                let (row, above) = rows[(top - 1) * stride..][..2 * stride].split_at_mut(stride);
                if !propagate(row, table, scratch, &mut passes) {
                    top -= 1;
                    witness.take_if(|row| *row == top);
                    continue;
                }
                let mut choice = if witness.is_none() { branch::choose(row, table, scratch, scores) } else { None };
                if choice.is_none() && table.needs_witness {
                    witness.get_or_insert(top - 1);
                    choice = branch::choose_hidden(row, table, scratch, scores);
                }
                let Some((lit, share)) = choice else {
                    let cube = cast_slice(&row[lanes..]);
                    harvest.take(cube, row::dashes_below(cube, table.shown));
                    top = witness.take().unwrap_or(top - 1);
                    continue;
                };
                let (with, without) = (consequences(table, lit, stride), consequences(table, !lit, stride));
                for at in 0..stride {
                    (above[at], row[at]) = (row[at].and(with[at]), row[at].and(without[at]));
                }
                shares[top] = shares[top - 1] * share;
                shares[top - 1] -= shares[top];
                top += 1;
            }
            stack.top = top;
            harvest.steps += steps;
        },
    );
}

/// Takes the last choice of each requirement that has only one, until every open requirement has
/// two or more. False if one has none. Leaves the row's lanes in `peeled`, less one choice each,
/// and adds the times that it has gone along the row to `passes`.
#[inline(always)]
fn propagate<V: Vector>(row: &mut [V], table: &Table<V>, peeled: &mut [V], passes: &mut u64) -> bool {
    let count = peeled.len();
    let (lows, flags) = (&table.lows[..count], &table.flags[..count]);
    let chunk = 64 / V::WORDS;
    loop {
        let mut settled = true;
        *passes += 2;
        for start in (0..count).step_by(chunk) {
            let (mut words, mut conflicts) = (0, V::zeroed());
            for at in start..count.min(start + chunk) {
                let open = row[at].and(flags[at]);
                conflicts = conflicts.or(lanes::exhausted(row[at], lows[at], open));
                peeled[at] = lanes::peel(row[at], lows[at], flags[at]);
                words |= lanes::exhausted(peeled[at], lows[at], open).nonzero_words() << ((at - start) * V::WORDS);
            }
            if !conflicts.is_zero() {
                return false;
            }
            settled &= words == 0;
            for at in row::bits(words).map(|word| start * V::WORDS + word) {
                let word = |vectors: &[V]| cast_slice::<V, u64>(vectors)[at];
                let tight = word(flags) & word(row) & !word(peeled).wrapping_sub(word(lows));
                // Taking one choice may have satisfied or emptied this lane since the scan.
                if tight != 0 {
                    let choice = lanes::choice_below(word(row), word(lows), tight.trailing_zeros() as usize);
                    if word(row) >> choice & 1 == 0 {
                        return false;
                    }
                    intersect(row, table, table.choices[at * 64 + choice]);
                    *passes += 1;
                }
            }
        }
        if settled {
            return true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::{Cnf, Reduced};
    use crate::cube::simd::Words;
    use crate::engine::order::Order;

    /// The shapes and masks of AVX-512, on a CPU without it.
    #[test]
    fn vectors_of_eight_words() {
        // A path of n vertices has 3 * 2^(n-1) colourings with three colours.
        for (vertices, padding) in [(3, 0), (12, 0), (12, 300), (12, 700), (12, 1500)] {
            let mut clauses = Vec::new();
            for first in (1..3 * vertices).step_by(3) {
                clauses.push(vec![first, first + 1, first + 2]);
                clauses.extend([(0, 1), (0, 2), (1, 2)].map(|(a, b)| vec![-first - a, -first - b]));
                clauses.extend((first..first + 3).filter(|&colour| colour > 3).map(|colour| vec![-colour, 3 - colour]));
            }
            // Each further variable is the conjunction of two colours, and adds no solution.
            for gate in 3 * vertices + 1..=3 * vertices + padding {
                let (a, b) = (gate % 17 + 1, gate % 19 + 18);
                clauses.extend([vec![-gate, a], vec![-gate, b], vec![gate, -a, -b]]);
            }
            let rules = Rules::new(
                &Reduced::new(&Cnf::from_clauses(clauses).unwrap(), &[]).unwrap(),
                Order::Auto,
                &Default::default(),
            );
            let lanes = Lanes::new(&rules, MAX_ROW_WORDS).unwrap();
            let method = Build { rules: &rules, lanes, simd: Simd::Portable }.run::<Words<8>>();
            let (mut explorer, mut harvest) = (method.explorer(), Harvest::default());
            explorer.begin(&Subtask::whole_space());
            explorer.advance(u64::MAX, &mut harvest).unwrap();
            assert_eq!(harvest.tally.saturated(), 3 << (vertices - 1));
        }
    }
}
