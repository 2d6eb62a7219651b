//! A problem as a model, and the way from the model's solutions to the problem's.

use hashbrown::HashMap;

use super::{Decimal, View};
use crate::error::{Error, Result};
use crate::model::{Comparison, Element, Model, Reading, Solution, Variable};

/// Its solutions are the problem's, one for one, unless symmetries were broken.
pub(crate) struct Built<'a> {
    pub(crate) model: Model,
    pub(crate) view: Box<dyn Fn(&Solution) -> View<'a> + Send + Sync + 'a>,
    /// What the objective measures, if there is one.
    pub(crate) measure: &'static str,
    /// The objective counts units of the last of so many decimal places.
    pub(super) decimals: u32,
    /// Or it counts units of one over this, if a fraction has come into it.
    pub(super) divisor: i64,
    /// The value at which the objective is held, if the model has lost that.
    pub(crate) optimum: Option<i64>,
    /// Why there is no solution, if that was plain before the model was built.
    pub(crate) obstacle: Option<&'static str>,
    /// Gives the numbers that a solution consists of, by name, if those are not the model's variables.
    pub(super) outputs: Option<Box<Outputs<'a>>>,
    /// Gives them as the user knows them, if that is not as the model's variables.
    pub(super) elements: Option<Box<dyn Fn() -> Vec<Element> + Send + Sync + 'a>>,
}

type Outputs<'a> = dyn Fn() -> Vec<(String, Reading)> + Send + Sync + 'a;

impl<'a> Built<'a> {
    pub(super) fn new(model: Model, view: impl Fn(&Solution) -> View<'a> + Send + Sync + 'a) -> Self {
        Self {
            model,
            view: Box::new(view),
            measure: "size",
            decimals: 0,
            divisor: 1,
            optimum: None,
            obstacle: None,
            outputs: None,
            elements: None,
        }
    }

    /// Says that a solution consists of these variables alone, under these names.
    pub(super) fn consisting_of(
        self,
        variables: Vec<Variable>,
        names: impl AsRef<[String]> + Send + Sync + 'a,
    ) -> Self {
        let element = |(name, &variable): (&String, &Variable)| Element::of_variable(name.clone(), variable);
        self.with_elements(move || names.as_ref().iter().zip(&variables).map(element).collect())
    }

    pub(super) fn with_elements(self, elements: impl Fn() -> Vec<Element> + Send + Sync + 'a) -> Self {
        Self { elements: Some(Box::new(elements)), ..self }
    }

    /// The numbers that a solution consists of, as the user knows them.
    pub(crate) fn elements(&self) -> Vec<Element> {
        if let Some(elements) = &self.elements {
            return elements();
        }
        let own = self.model.variables().zip(&self.model.variables).filter(|(_, data)| !data.hidden);
        own.map(|(variable, data)| Element::of_variable(data.name.clone(), variable)).collect()
    }

    /// A value of the objective as the user knows it.
    pub(crate) fn decimal(&self, units: i64) -> Decimal {
        if self.divisor == 1 { Decimal { units, places: self.decimals } } else { Decimal::near(units, self.divisor) }
    }

    /// A user's bound on the objective, in the objective's units.
    pub(crate) fn bound(&self, bound: Option<Decimal>) -> Result<Option<i64>> {
        let Some(bound) = bound else { return Ok(None) };
        let goal = self.model.goal.as_ref().ok_or_else(no_objective)?;
        // Rounding is towards the better values.
        let sign = if goal.maximize { -1 } else { 1 };
        let scaled = bound.units.checked_mul(sign * self.divisor).map(|units| Decimal { units, ..bound });
        let units = scaled.and_then(|scaled| scaled.floor_in(self.decimals)?.checked_mul(sign));
        let units = units.filter(|_| bound.is_whole() || !goal.maximize || self.divisor > 1);
        units.map(Some).ok_or_else(|| Error::Invalid(format!("the objective cannot be bounded by {bound}")))
    }

    pub(crate) fn outputs(&self) -> Vec<(String, Reading)> {
        self.outputs.as_ref().map(|outputs| outputs()).unwrap_or_default()
    }

    /// The model without its objective, held to a solution of another model of the same problem: to its `outputs` if the
    /// problem has such, and else to those of its `variables` that this model has too. `None` if they do not fit.
    pub(crate) fn held_to(&self, variables: &HashMap<&str, i64>, outputs: &HashMap<&str, i64>) -> Option<Model> {
        let mut model = self.model.clone();
        model.goal = None;
        if self.outputs.is_some() {
            // Two models can differ in the elements that they let a set have. One that is not named is not in it.
            let mut unmatched = outputs.clone();
            for (name, reading) in &self.outputs() {
                model.compare(reading, Comparison::Equal, outputs.get(&name[..]).copied().unwrap_or(0));
                unmatched.remove(&name[..]);
            }
            return unmatched.values().all(|&value| value == 0).then_some(model);
        }
        let mut has_any = false;
        for (variable, data) in self.model.variables().zip(&self.model.variables) {
            if let Some(&value) = variables.get(&data.name[..]) {
                model.clause([variable.is(value)]);
                has_any = true;
            }
        }
        has_any.then_some(model)
    }
}

pub(crate) fn no_objective() -> Error {
    Error::Invalid("--bound needs a problem with an objective".into())
}
