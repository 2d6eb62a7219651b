//! A covering table as a file gives it.

use serde::{Deserialize, Serialize};

use crate::model::Model;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct CoverTable {
    /// For each row, the columns that cover it, from 0.
    pub(crate) rows: Vec<Vec<usize>>,
    pub(crate) costs: Vec<u64>,
    /// A name for each column, or none at all.
    pub(crate) names: Vec<String>,
}

impl CoverTable {
    pub(crate) const MAX_COLUMNS: usize = Model::MAX_VALUES / 2;
}
