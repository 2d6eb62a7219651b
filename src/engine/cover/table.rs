//! A covering table, by rows and by columns.

use crate::cnf::Jagged;
use crate::model::{Constraint, Model};
use crate::sorting::Arrange;

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// For each row its columns, and for each column its rows, in rising order.
    pub(crate) rows: Jagged<u32>,
    pub(super) columns: Jagged<u32>,
    pub(crate) costs: Vec<u64>,
    /// For each column, its number in the table that this was first made as.
    pub(crate) originals: Vec<u32>,
    /// For each column, whether it is in a cover that is known from elsewhere. Reductions keep that a cover.
    pub(super) known: Vec<bool>,
}

impl Table {
    /// The Lagrangian bounds are computed in doubles, with a margin that is safe while all costs add up to less than this.
    const MAX_TOTAL_COST: u64 = 1 << 40;

    /// Each row must be sorted and name no column twice.
    pub(crate) fn new(rows: Jagged<u32>, costs: Vec<u64>) -> Self {
        let columns = Jagged::grouped(costs.len(), rows.entries().map(|(row, column)| (column as usize, row as u32)));
        Self { rows, columns, originals: (0..costs.len() as u32).collect(), known: vec![false; costs.len()], costs }
    }

    /// Takes note of a cover, which searches then start from.
    pub(crate) fn knowing(mut self, cover: &[u32]) -> Self {
        debug_assert!(self.is_covered_by(cover));
        self.known.fill(false);
        for &column in cover {
            self.known[column as usize] = true;
        }
        self
    }

    pub(super) fn is_covered_by(&self, cover: &[u32]) -> bool {
        let mut covered = vec![false; self.rows.len()];
        for &row in cover.iter().flat_map(|&column| &self.columns[column as usize]) {
            covered[row as usize] = true;
        }
        !covered.contains(&false)
    }

    /// The memory that its entries take.
    pub(crate) fn bytes(&self) -> usize {
        2 * size_of_val(self.rows.items())
    }

    /// The table of a model that is a cover by its shape: Boolean variables, clauses without negation, and a sum
    /// without negative weights to minimise. Column `i` is variable `i`.
    pub(crate) fn of(model: &Model) -> Option<Self> {
        let goal = model
            .goal
            .as_ref()
            .filter(|_| model.variables.iter().all(|variable| variable.is_boolean() && !variable.hidden))?;
        let mut costs = vec![0; model.variables.len()];
        for &(weight, variable) in &goal.sum.terms {
            costs[variable.index()] = u64::try_from(if goal.maximize { -weight } else { weight }).ok()?;
        }
        let mut rows = Jagged::default();
        for constraint in &model.constraints {
            let (Constraint::Clause(conditions) | Constraint::Cardinality { conditions, least: 1, most: usize::MAX }) =
                constraint
            else {
                return None;
            };
            let column = |condition: &crate::model::Condition| {
                (condition.is_met_by(1) && !condition.is_met_by(0)).then_some(condition.variable.number)
            };
            let mut row = conditions.iter().map(column).collect::<Option<Vec<u32>>>()?;
            row.sort_unstable();
            row.dedup();
            rows.push(row);
        }
        (costs.iter().sum::<u64>() < Self::MAX_TOTAL_COST).then(|| Self::new(rows, costs))
    }

    pub(crate) fn cost(&self, columns: &[u32]) -> u64 {
        columns.iter().map(|&column| self.costs[column as usize]).sum()
    }

    pub(super) fn originals_of(&self, columns: &[u32]) -> Vec<u32> {
        columns.iter().map(|&column| self.originals[column as usize]).collect()
    }

    /// The columns with these original numbers.
    pub(crate) fn columns_of(&self, originals: &[u32]) -> Vec<u32> {
        originals.iter().filter_map(|original| Some(self.originals.binary_search(original).ok()? as u32)).collect()
    }

    /// These rows and columns, both in rising order. `names` is scratch space with an entry of `u32::MAX` for each column.
    fn part(&self, rows: &[u32], columns: &[u32], names: &mut [u32]) -> Self {
        columns.iter().zip(0..).for_each(|(&column, name)| names[column as usize] = name);
        let mut lists = Jagged::default();
        for &row in rows {
            lists.push(
                self.rows[row as usize].iter().map(|&column| names[column as usize]).filter(|&name| name != u32::MAX),
            );
        }
        columns.iter().for_each(|&column| names[column as usize] = u32::MAX);
        Self {
            originals: self.originals_of(columns),
            known: columns.iter().map(|&column| self.known[column as usize]).collect(),
            ..Self::new(lists, columns.iter().map(|&column| self.costs[column as usize]).collect())
        }
    }

    /// The rows and columns that are marked.
    pub(super) fn restricted(&self, rows: &[bool], columns: &[bool]) -> Self {
        let marked = |marks: &[bool]| (0..marks.len() as u32).filter(|&at| marks[at as usize]).collect::<Vec<_>>();
        self.part(&marked(rows), &marked(columns), &mut vec![u32::MAX; columns.len()])
    }

    /// The parts that share no row or column, smallest first. A column without rows is one by itself.
    pub(crate) fn blocks(&self) -> Vec<Self> {
        let (mut seen_rows, mut seen) = (vec![false; self.rows.len()], vec![false; self.costs.len()]);
        let (mut blocks, mut names) = (Vec::new(), vec![u32::MAX; self.costs.len()]);
        for first in 0..self.costs.len() as u32 {
            if std::mem::replace(&mut seen[first as usize], true) {
                continue;
            }
            let (mut rows, mut columns, mut next) = (Vec::new(), vec![first], 0);
            while let Some(&column) = columns.get(next) {
                next += 1;
                for &row in self.columns[column as usize]
                    .iter()
                    .filter(|&&row| !std::mem::replace(&mut seen_rows[row as usize], true))
                {
                    rows.push(row);
                    columns.extend(
                        self.rows[row as usize]
                            .iter()
                            .filter(|&&other| !std::mem::replace(&mut seen[other as usize], true)),
                    );
                }
            }
            rows.sort_unstable();
            columns.sort_unstable();
            blocks.push(self.part(&rows, &columns, &mut names));
        }
        blocks.arrange_by_key(|block| block.rows.items().len());
        blocks
    }
}
