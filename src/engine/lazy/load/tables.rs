//! Tables, as clauses that keep only values with a support.

use super::loader::Loader;
use crate::cnf::{Jagged, Lit};
use crate::engine::lazy::outline::side_of;
use crate::model::{Table, Variable};

impl Loader<'_> {
    pub(super) fn table(&mut self, table: &Table) {
        let cases: Vec<Vec<(i64, Lit)>> = table.variables.iter().map(|&variable| self.cases(variable)).collect();
        let cell = |row: &[u32], column: usize| cases[column][row[column] as usize].1;
        if !table.allowed {
            for row in table.rows() {
                self.clause(&(0..row.len()).map(|column| !cell(row, column)).collect::<Vec<_>>());
            }
            return;
        }
        // In a table of two columns the other cell stands for a row.
        let mut chosen = Vec::new();
        for row in table.rows().filter(|row| row.len() > 2) {
            let lit = self.fresh_lit();
            for column in 0..row.len() {
                self.network.add_clause(&[!lit, cell(row, column)]);
            }
            chosen.push(lit);
        }
        for (column, own) in cases.iter().enumerate() {
            let support = |(number, row): (usize, &[u32])| {
                (row[column] as usize, if row.len() > 2 { chosen[number] } else { cell(row, row.len() - 1 - column) })
            };
            let supports = Jagged::grouped(own.len(), table.rows().enumerate().map(support));
            for (&(_, lit), supports) in own.iter().zip(supports.iter()) {
                if cases.len() != 2 || supports.len() < cases[1 - column].len() {
                    self.network.add_clause(&[supports, &[!lit]].concat());
                }
            }
        }
        if let [first, second] = table.variables[..] {
            self.note_function(table, &cases, 0, second);
            self.note_function(table, &cases, 1, first);
        }
    }

    /// If one column's value tells the other's, the other is a sum over its cases.
    fn note_function(&mut self, table: &Table, cases: &[Vec<(i64, Lit)>], column: usize, result: Variable) {
        let mut is_seen = vec![false; cases[column].len()];
        if !self.wants_rows() || table.rows().any(|row| std::mem::replace(&mut is_seen[row[column] as usize], true)) {
            return;
        }
        let case = |row: &[u32]| (cases[1 - column][row[1 - column] as usize].0, cases[column][row[column] as usize].1);
        self.note_cases(side_of(result), &table.rows().map(case).collect::<Vec<_>>());
    }
}
