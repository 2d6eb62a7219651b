//! Unate covering: a cheapest set of columns that covers every row.

use super::{Built, CoverTable, Decimal, View, vertex_sets};
use crate::error::{Error, Result};
use crate::model::{Model, Sum, Variable};

impl CoverTable {
    pub(super) fn build(&self) -> Result<Built<'_>> {
        // A table that comes out of a variable map may be anything.
        if self.rows.iter().flatten().any(|&column| column >= self.costs.len())
            || ![0, self.costs.len()].contains(&self.names.len())
        {
            return Err(Error::Invalid("the table names a column that it does not have".into()));
        } else if self.decimals > Decimal::MAX_PLACES {
            return Err(Error::Invalid("the table's costs have too many decimal places".into()));
        }
        let mut model = Model::new();
        let columns: Vec<Variable> =
            (1..=self.costs.len()).map(|column| model.bool(format!("column {column}"))).collect();
        self.rows.iter().for_each(|row| model.clause(row.iter().map(|&column| columns[column])));
        model.minimize(
            columns
                .iter()
                .zip(&self.costs)
                .map(|(&column, &cost)| column * i64::try_from(cost).unwrap_or(i64::MAX))
                .sum::<Sum>(),
        );
        let named = columns.clone();
        let built =
            Built::new(model, move |solution| View::Cover(self, vertex_sets::members(&columns, solution).collect()));
        let built = Built { measure: "cost", decimals: self.decimals, ..built };
        Ok(if self.names.is_empty() { built } else { built.consisting_of(named, &self.names) })
    }
}
