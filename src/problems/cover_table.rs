//! A covering table as a file gives it.

use num_traits::Zero;
use serde::{Deserialize, Serialize};

use crate::model::Model;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct CoverTable {
    /// For each row, the columns that cover it, from 0.
    pub(crate) rows: Vec<Vec<usize>>,
    /// In units of the last of so many decimal places.
    pub(crate) costs: Vec<u64>,
    #[serde(default, skip_serializing_if = "Zero::is_zero")]
    pub(crate) decimals: u32,
    /// A name for each column, or none at all.
    pub(crate) names: Vec<String>,
}

impl CoverTable {
    pub(crate) const MAX_COLUMNS: usize = Model::MAX_VALUES / 2;
}
