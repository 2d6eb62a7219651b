//! Unate covering: the cheapest sets of columns that cover every row.
//!
//! A table is reduced and cut into independent blocks. For each block, one search finds the least cost, and a
//! second lists the covers of that cost if they are wanted. Both run under the common scheduler, with a subtask's
//! literals saying which columns are taken and which are ruled out.

mod bound;
mod branch;
#[cfg(feature = "gpu")]
mod gpu;
mod greedy;
mod lagrange;
mod reduce;
mod root;
mod subspaces;
mod table;

use std::time::{Duration, Instant};

use bound::Bound;
pub use bound::ShareBound;
pub(crate) use reduce::{Reduction, Ties};
pub(crate) use table::Table;

use super::order::Order;
use crate::cube::Simd;
use crate::error::{Error, Result};
use crate::search::session::{Fingerprint, SharedBest, Stage};
use crate::search::{self, Limits, Method, Plan, SinkFactory, Subtask, Totals};

/// The search for the least cost pauses this often, to report a better cover.
const REPORT_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    BranchAndBound,
    /// The difference of cube lists, subspace by subspace.
    Difference,
    Gpu,
}

pub(crate) struct Coverer<'a> {
    pub(crate) kind: Kind,
    pub(crate) share_bound: ShareBound,
    pub(crate) order: Order,
    pub(crate) simd: Simd,
    pub(crate) plan: Plan,
    pub(crate) limits: &'a Limits,
}

/// What is known of a block's least cost.
#[derive(Clone, Default)]
pub(crate) struct Standing {
    /// The best cover so far, as the table's original columns, and its cost.
    pub(crate) cover: Vec<u32>,
    pub(crate) cost: u64,
    /// No cover costs less.
    pub(crate) lower: u64,
}

impl Standing {
    /// A first cover, found quickly.
    pub(crate) fn first(table: &Table) -> Self {
        let cover = greedy::cover(table, &vec![0.0; table.rows.len()]);
        Self { cost: table.cost(&cover), cover: table.originals_of(&cover), lower: 0 }
    }
}

impl Coverer<'_> {
    /// The method's name. Fails if it cannot run here.
    pub(crate) fn name(&self) -> Result<String> {
        match self.kind {
            Kind::BranchAndBound => Ok("branch and bound".into()),
            Kind::Difference => Ok("dif".into()),
            #[cfg(feature = "gpu")]
            Kind::Gpu => gpu::adapter_name().map(|adapter| format!("gpu, on {adapter}")),
            #[cfg(not(feature = "gpu"))]
            Kind::Gpu => Err(no_gpu()),
        }
    }

    /// Improves the standing until its cover is proved best, and calls `report` now and then on the way.
    pub(crate) fn optimize(
        &self,
        block: &Table,
        standing: &mut Standing,
        totals: &mut Totals,
        report: &mut dyn FnMut(&Standing),
    ) -> Result<()> {
        let root = match self.kind {
            Kind::BranchAndBound => root::tighten(block, standing, self.limits),
            _ => Some(root::Root::plain(block)),
        };
        if let Some(root) = root {
            // The difference method starts without a bound, so that what sharing one gains can be seen.
            let cutoff = if self.kind == Kind::Difference { u64::MAX } else { standing.cost - root.cost };
            let bound = Bound::improving(cutoff, self.share_bound);
            let (method, mut open) =
                (self.method(&root.table, root.multipliers.as_deref(), &bound)?, vec![Subtask::whole_space()]);
            while !open.is_empty() && self.limits.stopped().is_none() {
                // Dealing the subtasks out once would no longer be that if they were collected in between.
                let pause_at =
                    (self.plan.schedule != search::Schedule::Equal).then(|| Instant::now() + REPORT_INTERVAL);
                let mut found = match self.in_session(&*method, &root.table, &bound, &|| None) {
                    Some(found) => found?,
                    None => search::run(&*method, &Plan { pause_at, ..self.plan() }, self.limits, &|| None, open),
                };
                open = std::mem::take(&mut found.open);
                totals.add(found);
                if let Some((cost, cover)) = bound.best().filter(|(cost, _)| root.cost + cost < standing.cost) {
                    (standing.cost, standing.cover) =
                        (root.cost + cost, [&root.taken[..], &root.table.originals_of(&cover)].concat());
                }
                if !open.is_empty() {
                    report(standing);
                }
            }
            bound.failure()?;
        }
        self.limits.stopped().map_or(Ok(()), |reason| Err(Error::from(reason)))?;
        standing.lower = standing.cost;
        Ok(())
    }

    /// Finds the covers of this cost, which must be the least, as cubes over the block's columns. Only a
    /// column that costs nothing can be a dash. It stops past `limit` covers. Unless `durable`,
    /// it is done in full on every rank and in every resumed run.
    pub(crate) fn enumerate(
        &self,
        block: &Table,
        cost: u64,
        limit: Option<u64>,
        sinks: &SinkFactory<'_>,
        durable: bool,
    ) -> Result<Totals> {
        let multipliers =
            (self.kind == Kind::BranchAndBound).then(|| root::useful_multipliers(block, cost + 1)).flatten();
        let bound = Bound::fixed(cost + 1);
        let plan = Plan { solution_limit: limit.unwrap_or(u64::MAX), ..self.plan() };
        let method = self.method(block, multipliers.as_deref(), &bound)?;
        let local = || Ok(search::run(&*method, &plan, self.limits, sinks, vec![Subtask::whole_space()]));
        let totals =
            durable.then(|| self.in_session(&*method, block, &bound, sinks)).flatten().unwrap_or_else(local)?;
        bound.failure().map(|()| totals)
    }

    /// The whole search as a stage of the run's session, if it has one.
    fn in_session(
        &self,
        method: &dyn Method,
        table: &Table,
        bound: &Bound,
        sinks: &SinkFactory<'_>,
    ) -> Option<Result<Totals>> {
        let session = self.limits.session.as_ref()?;
        let entries = table
            .rows
            .iter()
            .flat_map(|row| row.iter().map(|&column| u64::from(table.originals[column as usize]) + 1).chain([0]));
        let fingerprint = Fingerprint::default()
            .numbers(entries)
            .numbers(table.costs.iter().copied().chain([bound.first_cutoff]))
            .finish();
        let stage = Stage {
            method,
            plan: &self.plan(),
            sinks: &|| sinks(),
            fingerprint,
            variables: table.costs.len(),
            best: Some(bound),
        };
        Some(session.run(&stage, self.limits, || None))
    }

    /// One thread feeds the GPU, and the lists keep to the split limit themselves.
    fn plan(&self) -> Plan {
        match self.kind {
            Kind::BranchAndBound => self.plan.clone(),
            Kind::Difference => Plan { split_limit: usize::MAX, ..self.plan.clone() },
            Kind::Gpu => Plan { threads: 1, split_limit: usize::MAX, interim_limit: 1, ..self.plan.clone() },
        }
    }

    fn method<'m>(
        &self,
        table: &'m Table,
        multipliers: Option<&'m [f64]>,
        bound: &'m Bound,
    ) -> Result<Box<dyn Method + 'm>> {
        Ok(match self.kind {
            Kind::BranchAndBound => Box::new(branch::BranchAndBound::new(table, multipliers, bound, self.simd)),
            Kind::Difference => {
                let split_limit = Some(self.plan.split_limit).filter(|&limit| limit < usize::MAX);
                Box::new(subspaces::Subspaces::new(table, bound, self.order, split_limit))
            }
            #[cfg(feature = "gpu")]
            Kind::Gpu => Box::new(gpu::Gpu::new(table, bound)?),
            #[cfg(not(feature = "gpu"))]
            Kind::Gpu => return Err(no_gpu()),
        })
    }
}

#[cfg(not(feature = "gpu"))]
fn no_gpu() -> Error {
    Error::Invalid("this build has no engine gpu; build ternsat with `--features gpu`".into())
}
