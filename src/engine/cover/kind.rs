//! The three methods of searching a covering table.

use super::{Bound, Table, branch, subspaces};
use crate::cube::Simd;
use crate::engine::order::Order;
use crate::error::Result;
use crate::search::{Budget, Method};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    BranchAndBound,
    /// The difference of cube lists, subspace by subspace.
    Difference,
    Gpu,
}

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) order: Order,
    pub(crate) simd: Simd,
    pub(crate) split_limit: Option<usize>,
}

impl Kind {
    /// Fails if the method cannot run here.
    pub(crate) fn name(self) -> Result<String> {
        match self {
            Self::BranchAndBound => Ok("branch and bound".into()),
            Self::Difference => Ok("dif".into()),
            #[cfg(feature = "gpu")]
            Self::Gpu => super::gpu::adapter_name().map(|adapter| format!("gpu, on {adapter}")),
            #[cfg(not(feature = "gpu"))]
            Self::Gpu => Err(no_gpu()),
        }
    }

    pub(crate) fn prepare<'m>(
        self,
        table: &'m Table,
        multipliers: Option<&'m [f64]>,
        bound: &'m Bound,
        Settings { order, simd, split_limit }: Settings,
        budget: &Budget,
    ) -> Result<Box<dyn Method + 'm>> {
        Ok(match self {
            Self::BranchAndBound => Box::new(branch::BranchAndBound::new(table, multipliers, bound, simd)),
            Self::Difference => Box::new(subspaces::Subspaces::new(table, bound, order, split_limit, budget)),
            #[cfg(feature = "gpu")]
            Self::Gpu => Box::new(super::gpu::Gpu::new(table, bound)?),
            #[cfg(not(feature = "gpu"))]
            Self::Gpu => return Err(no_gpu()),
        })
    }
}

#[cfg(not(feature = "gpu"))]
fn no_gpu() -> crate::error::Error {
    crate::error::Error::Invalid("this build has no engine gpu; build ternsat with `--features gpu`".into())
}
