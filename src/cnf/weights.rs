//! The weights of a formula's literals. A solution weighs the product of those of its shown variables.

use std::collections::BTreeMap;

use super::{Var, Weight};
use crate::error::ParseError;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Weights {
    /// For false and for true. Both literals of any other variable weigh 1.
    pub(crate) pairs: BTreeMap<Var, [Weight; 2]>,
    /// What every solution's weight is multiplied by, if a preprocessor has said so.
    pub(crate) factor: Option<Weight>,
    /// What is wrong or doubtful in the file's weights. It matters only to what uses them.
    pub(crate) fault: Option<ParseError>,
    pub(crate) doubts: Vec<ParseError>,
    /// The doubt about weights that the file's own projection leaves out.
    pub(crate) hidden: Option<ParseError>,
}

impl Weights {
    pub(crate) fn warnings(&self) -> Vec<ParseError> {
        self.doubts.iter().chain(&self.hidden).cloned().collect()
    }
}
