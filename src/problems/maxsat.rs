//! MaxSAT: all hard clauses hold, and the soft ones that do not weigh as little as can be.

use serde::{Deserialize, Serialize};

use super::{Built, View};
use crate::error::{Error, Result};
use crate::model::{Condition, MAX_MAGNITUDE, Model, Sum, Variable};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct MaxSat {
    pub(crate) variables: usize,
    /// In the order of the file.
    pub(crate) clauses: Vec<WeightedClause>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct WeightedClause {
    /// `None` if it is hard.
    pub(crate) weight: Option<u64>,
    pub(crate) literals: Vec<i32>,
    pub(crate) line: u64,
}

impl MaxSat {
    pub(crate) const MAX_VARIABLES: usize = 5_000_000;
    /// What all soft clauses together can weigh.
    pub(crate) const MAX_WEIGHT: u64 = MAX_MAGNITUDE as u64;

    pub(super) fn build(&self) -> Result<Built<'_>> {
        let is_known = |literal: &i32| (1..=self.variables).contains(&(literal.unsigned_abs() as usize));
        if self.variables > Self::MAX_VARIABLES
            || !self.clauses.iter().all(|clause| clause.literals.iter().all(is_known))
        {
            return Err(Error::Invalid(
                "the MaxSAT problem has too many variables, or a clause names one that it lacks".into(),
            ));
        }
        let mut model = Model::new();
        let names: Vec<String> = (1..=self.variables).map(|number| format!("x{number}")).collect();
        let variables: Vec<Variable> = names.iter().map(|name| model.bool(name)).collect();
        let mut cost = Sum::default();
        for (number, WeightedClause { weight, literals, .. }) in self.clauses.iter().enumerate() {
            let variable = |literal: i32| variables[literal.unsigned_abs() as usize - 1];
            let conditions =
                literals.iter().map(|&literal| if literal > 0 { variable(literal).into() } else { !variable(literal) });
            let weight = weight.map(|weight| i64::try_from(weight).unwrap_or(i64::MAX));
            match (weight, &literals[..]) {
                (None, _) => model.clause(conditions),
                (Some(0), _) => {}
                (Some(weight), []) => cost = cost + weight,
                (Some(weight), &[literal]) if literal > 0 => cost = cost + weight - weight * variable(literal),
                (Some(weight), &[literal]) => cost = cost + weight * variable(literal),
                (Some(weight), _) => {
                    let fails = model.bool(format!("clause {} fails", number + 1));
                    for condition in conditions.clone() {
                        model.clause([!fails, !condition]);
                    }
                    model.clause(conditions.chain([Condition::from(fails)]));
                    cost = cost + weight * fails;
                }
            }
        }
        model.minimize(cost);
        let built = Built::new(model, |solution| {
            View::Assignment(solution.values()[..self.variables].iter().map(|&value| value == 1).collect())
        });
        Ok(Built { measure: "cost", ..built.consisting_of(variables, names) })
    }
}
