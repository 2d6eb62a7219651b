//! MaxSAT: all hard clauses hold, and the soft ones that do not weigh as little as can be.

use hashbrown::HashMap;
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

    /// Pairs of soft clauses with one weight and opposite literals, such as the edges of a cut make, each by the place of the
    /// other. Both never fail at once, so they can share a term of the cost, which halves the cores.
    fn opposites(&self) -> HashMap<usize, usize> {
        let (mut single, mut pairs) = (HashMap::new(), HashMap::new());
        for (number, WeightedClause { weight, literals, .. }) in self.clauses.iter().enumerate() {
            let Some(weight) = weight.filter(|_| literals.len() > 1) else { continue };
            let key = |sign: i32| {
                let mut literals: Vec<i32> = literals.iter().map(|literal| sign * literal).collect();
                literals.sort_unstable();
                (weight, literals)
            };
            match single.remove(&key(-1)) {
                Some(other) => pairs.extend([(number, other), (other, number)]),
                None => _ = single.insert(key(1), number),
            }
        }
        pairs
    }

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
        let variable = |literal: i32| variables[literal.unsigned_abs() as usize - 1];
        let condition = |literal: i32| if literal > 0 { variable(literal).into() } else { !variable(literal) };
        let (mut cost, opposites) = (Sum::default(), self.opposites());
        for (number, WeightedClause { weight, literals, .. }) in self.clauses.iter().enumerate() {
            let conditions = literals.iter().map(|&literal| condition(literal));
            let weight = weight.map(|weight| i64::try_from(weight).unwrap_or(i64::MAX));
            match (weight, &literals[..]) {
                (None, _) => model.clause(conditions),
                (Some(0), _) => {}
                (Some(weight), []) => cost = cost + weight,
                (Some(weight), &[literal]) if literal > 0 => cost = cost + weight - weight * variable(literal),
                (Some(weight), &[literal]) => cost = cost + weight * variable(literal),
                _ if opposites.get(&number).is_some_and(|&other| other < number) => {}
                (Some(weight), _) => {
                    let fails = model.bool(format!("clause {} fails", number + 1));
                    if opposites.contains_key(&number) {
                        // One of the two fails exactly if all literals have the same value.
                        for (own, next) in conditions.clone().zip(conditions.clone().cycle().skip(1)) {
                            model.clause([!fails, !own, next]);
                        }
                        model.clause(conditions.clone().map(|own: Condition| !own).chain([fails.into()]));
                    } else {
                        conditions.clone().for_each(|own| model.clause([!fails, !own]));
                    }
                    model.clause(conditions.chain([fails.into()]));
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
