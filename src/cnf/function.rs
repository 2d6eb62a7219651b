//! A Boolean function as a file gives it: by clauses, or by the cubes in which it is 1.

use std::borrow::Cow;

use super::{Cnf, Lit, Var};
use crate::cube::{Cube, CubeSet, row};
use crate::error::Result;

/// The complement of the cubes may take this many steps for each of their literals, and this many in any case.
/// Past that, a variable for each cube makes the smaller formula.
const STEPS_PER_LITERAL: u64 = 16;
const LEAST_STEPS: u64 = 1 << 16;

pub(crate) struct Function {
    /// With cubes, it has the variables, their names and the projection, but no clause.
    pub(crate) cnf: Cnf,
    /// Rows over all the variables, which may overlap.
    pub(crate) cubes: Option<Vec<u64>>,
}

impl From<Cnf> for Function {
    fn from(cnf: Cnf) -> Self {
        Self { cnf, cubes: None }
    }
}

impl Function {
    /// `names` has one for each column, or none at all.
    pub(crate) fn of_cubes(width: usize, cubes: Vec<u64>, names: &[String]) -> Self {
        Self { cnf: Cnf::with_names(width, names), cubes: Some(cubes) }
    }

    pub(crate) fn into_clauses(self) -> Result<Cnf> {
        if self.cubes.is_some() { self.clauses().map(Cow::into_owned) } else { Ok(self.cnf) }
    }

    /// A formula with the same solutions: a clause against each cube of the complement, if those are few.
    pub(crate) fn clauses(&self) -> Result<Cow<'_, Cnf>> {
        let Some(cubes) = &self.cubes else { return Ok(Cow::Borrowed(&self.cnf)) };
        let (mut cnf, width) = (Cnf { is_translated: true, ..self.cnf.clone() }, self.cnf.variables);
        let steps = LEAST_STEPS + STEPS_PER_LITERAL * row::fixed_count(cubes) as u64;
        if let Some(complement) = CubeSet::rows_without_within(width, Cube::universe(width).row(), cubes, steps) {
            cnf.check_room(row::fixed_count(&complement) + complement.len(), 0)?;
            for cube in complement.chunks_exact(row::words(width)) {
                cnf.clauses.push(literals(cube).map(|lit| !lit));
            }
            return Ok(Cow::Owned(cnf));
        }
        cnf.check_room(4 * (row::fixed_count(cubes) + cubes.len()), 0)?;
        let mut any = Vec::new();
        for cube in cubes.chunks_exact(row::words(width)) {
            let is_inside = cnf.new_auxiliary()?;
            for lit in literals(cube) {
                cnf.clauses.push([!is_inside, lit]);
            }
            cnf.clauses.push(literals(cube).map(|lit| !lit).chain([is_inside]));
            any.push(is_inside);
        }
        cnf.clauses.push(any);
        Ok(Cow::Owned(cnf))
    }
}

fn literals(cube: &[u64]) -> impl Iterator<Item = Lit> + '_ {
    row::fixed(cube).map(|(column, value)| Var::new(column).lit(value))
}
