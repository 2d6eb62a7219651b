//! The verbs of a function. One that is given by cubes needs no search if set algebra can make them disjoint.

use num_bigint::BigUint;

use super::finders::ProofSink;
use super::receiver::Receivers;
use super::{Engine, Job};
use crate::cnf::{Function, Var};
use crate::cube::{Cube, CubeSet, row};
use crate::error::{Result, StopReason};
use crate::search::Stats;

/// Set algebra gets this many steps, about a tenth of a second, and this many more for each cube. A few cubes that
/// overlap in many ways can fall into more pieces than memory holds, and a search does better then.
const LEAST_STEPS: u64 = 1 << 20;
const STEPS_PER_CUBE: u64 = 1 << 8;

impl Job<'_> {
    pub(crate) fn count_function(self, function: &Function) -> Result<BigUint> {
        self.settings.validate_for_counting()?;
        let Some(set) = self.disjoint_cubes(function, 1)? else {
            return self.count(&*self.budget.guard(|| function.clauses())??);
        };
        let count = set.size();
        if self.settings.limit.is_some_and(|limit| count > limit.into()) {
            self.budget.stop(StopReason::Limit);
        }
        self.conclude(count)
    }

    pub(crate) fn list_function(self, function: &Function, receivers: &Receivers<'_, Cube>) -> Result<BigUint> {
        self.settings.validate_for_listing()?;
        match self.disjoint_cubes(function, 1)? {
            Some(set) => self.list_set(&self.shortened(set)?, receivers),
            None => self.list(&*self.budget.guard(|| function.clauses())??, receivers),
        }
    }

    pub(crate) fn list_set(self, set: &CubeSet, receivers: &Receivers<'_, Cube>) -> Result<BigUint> {
        let mut receiver = receivers();
        for cube in set.cubes().take_while(|_| self.budget.stopped().is_none()) {
            receiver.accept(&cube);
        }
        receiver.flush(true);
        self.conclude(set.size())
    }

    /// The solution has the function's own variables, and no auxiliary.
    pub(crate) fn solve_function(self, function: &Function, proof: Option<&mut ProofSink<'_>>) -> Result<Option<Cube>> {
        self.settings.validate_for_solving(proof.is_some())?;
        let found = match self.assumed_cubes(function)?.filter(|_| proof.is_none()) {
            Some(rows) => {
                let width = function.cnf.variables();
                rows.get(..row::words(width)).map(|cube| Cube::from_row(width, cube))
            }
            None => self.solve(&*self.budget.guard(|| function.clauses())??, proof)?,
        };
        Ok(found.map(|cube| cube.point(function.cnf.own_variables())))
    }

    /// What the assumptions leave of the function's cubes. `None` if it has none, or the user has asked for a search.
    fn assumed_cubes(self, function: &Function) -> Result<Option<Vec<u64>>> {
        let needs_search = self.settings.engine != Engine::Auto || self.session.is_some();
        let Some(cubes) = function.cubes.as_ref().filter(|_| !needs_search) else { return Ok(None) };
        let mut stats = Stats::default();
        stats.add("engine", "none, set algebra gives the answer");
        self.budget.monitor.publish(stats);
        let mut assumed = Cube::universe(function.cnf.variables());
        for &literal in &self.settings.assumptions {
            let column = function.cnf.lit(literal)?.var().index();
            if row::get(assumed.row(), column) == Some(literal < 0) {
                return Ok(Some(Vec::new()));
            }
            row::set(assumed.row_mut(), column, Some(literal > 0));
        }
        let left = cubes.chunks_exact(assumed.row().len()).filter(|cube| !row::disjoint(cube, assumed.row()));
        Ok(Some(left.flat_map(|cube| row::meet(cube, assumed.row())).collect()))
    }

    /// `None` if it has no cubes, or set algebra takes more than `patience` times its steps.
    pub(super) fn disjoint_cubes(self, function: &Function, patience: u64) -> Result<Option<CubeSet>> {
        let Some(mut rows) = self.assumed_cubes(function)? else { return Ok(None) };
        let mut width = function.cnf.variables();
        if let Some(shown) = &function.cnf.projection {
            rows = row::moved(&rows, width, shown.len(), |column| shown.binary_search(&Var::new(column)).ok());
            width = shown.len();
        }
        let rows = row::distinct(&rows, row::words(width));
        let steps = patience * (LEAST_STEPS + STEPS_PER_CUBE * (rows.len() / row::words(width)) as u64);
        Ok(self.budget.guard(|| CubeSet::from_overlapping_within(width, &rows, steps))?)
    }
}
