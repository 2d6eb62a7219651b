//! A problem's solution. It shares the model that it solves, and is put into words only when it is asked to be.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use crate::cnf::Weight;
use crate::error::Result;
use crate::format::view_text;
use crate::model::{Element, Label, Model, Solution};
use crate::problems::{Built, Decimal, Problem, View};

self_cell::self_cell!(
    struct OwnBuilt {
        owner: Arc<Problem>,
        #[not_covariant]
        dependent: Built,
    }
);

/// A model of a problem, with the way from its solutions to the problem's.
pub(super) struct Modelled {
    built: OwnBuilt,
    elements: OnceLock<Vec<Element>>,
}

impl Modelled {
    pub(super) fn new(
        problem: &Arc<Problem>,
        build: impl for<'a> FnOnce(&'a Problem) -> Result<Built<'a>>,
    ) -> Result<Arc<Self>> {
        let built = OwnBuilt::try_new(Arc::clone(problem), |problem| build(problem))?;
        Ok(Self { built, elements: OnceLock::new() }.into())
    }

    pub(super) fn model(&self) -> &Model {
        self.built.with_dependent(|_, built| &built.model)
    }

    pub(super) fn present(self: &Arc<Self>, solution: Solution) -> ProblemSolution {
        ProblemSolution { modelled: Arc::clone(self), solution }
    }
}

/// A solution of a [`Problem`](crate::Problem). It displays as the command prints it: a board, a grid, a list of vertices.
#[derive(Clone)]
pub struct ProblemSolution {
    modelled: Arc<Modelled>,
    solution: Solution,
}

impl ProblemSolution {
    /// Each variable's name and value, as [`assume`](crate::Problem::assume) takes them. FlatZinc's floats are only in
    /// the text and the JSON.
    pub fn values(&self) -> Vec<(String, Label)> {
        self.modelled.built.with_dependent(|_, built| {
            if let View::Values(projected) = (built.view)(&self.solution) {
                return projected;
            }
            let elements = self.modelled.elements.get_or_init(|| built.elements());
            elements.iter().map(|element| (element.name.clone(), element.label_in(self.solution.values()))).collect()
        })
    }

    /// The `solution` field that the command prints with `--format json`.
    pub fn to_json(&self) -> String {
        self.modelled.built.with_dependent(|_, built| view_text::json(&(built.view)(&self.solution)).to_string())
    }

    /// The value of the objective, if the problem has one.
    pub fn objective(&self) -> Option<Weight> {
        self.in_users_units(self.solution.objective())
    }

    /// The best value that the objective can have, as far as that has been proved. It is the objective's own value if the
    /// solution is proved best.
    pub fn bound(&self) -> Option<Weight> {
        self.in_users_units(self.solution.bound())
    }

    fn in_users_units(&self, units: Option<i64>) -> Option<Weight> {
        let Decimal { units, places } =
            self.modelled.built.with_dependent(|_, built| Some(built.decimal(units.or(built.optimum)?)))?;
        Some(Weight::new(units, BigUint::from(10u8).pow(places)))
    }
}

impl fmt::Display for ProblemSolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.modelled
            .built
            .with_dependent(|_, built| f.write_str(&view_text::text(&(built.view)(&self.solution), false)))
    }
}

impl fmt::Debug for ProblemSolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.values()).finish()
    }
}
