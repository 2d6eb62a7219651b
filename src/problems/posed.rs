//! A problem whose numbers can be named: to assume their values, to project on them, or to say something of each.

use serde::{Deserialize, Serialize};

use super::{Built, Problem, View};
use crate::cnf::likest;
use crate::error::{Error, Result};
use crate::flatzinc::Target;
use crate::model::{Comparison, Condition, Element, Label, MAX_QUANTITY_VALUES, Quantity, Variable};

/// That the number with this name has this value, or has not. Compiled files store it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Assumed {
    pub(crate) name: String,
    pub(crate) value: Label,
    pub(crate) holds: bool,
}

impl std::fmt::Display for Assumed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {} {}", self.name, if self.holds { "=" } else { "!=" }, self.value)
    }
}

/// Which of a problem's solutions are meant, and what of them. Compiled files store it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Restriction {
    /// The optimum, if there is an objective.
    pub(crate) bound: Option<i64>,
    pub(crate) assumed: Vec<Assumed>,
    pub(crate) shown: Option<Vec<String>>,
}

pub(crate) struct Posed<'a> {
    /// Its model has no objective.
    pub(crate) built: Built<'a>,
    quantities: Vec<Quantity>,
    /// The places of those that solutions are told apart by.
    shown: Vec<usize>,
    /// The numbers that have too many values to be quantities.
    pub(crate) omitted: Vec<Element>,
}

impl<'a> Posed<'a> {
    /// With only the solutions that are this good. It has no quantities yet.
    pub(crate) fn new(mut built: Built<'a>, bound: Option<i64>) -> Self {
        bound.into_iter().for_each(|bound| built.model.bound_objective(bound));
        (built.model.goal, built.optimum) = (None, bound);
        Self { built, quantities: Vec::new(), shown: Vec::new(), omitted: Vec::new() }
    }

    /// A model whose best solution is the best that meets the assumptions. The last two arguments are those of
    /// `Problem::build_for`, and count only if no variable has to be named.
    pub(crate) fn for_solving(
        problem: &'a Problem,
        assumed: &[Assumed],
        shown: Option<&[String]>,
        break_symmetry: bool,
        target: Target,
    ) -> Result<Built<'a>> {
        if assumed.is_empty() && shown.is_none() {
            return problem.build_for(break_symmetry, target);
        }
        // Its model has only as many colours as are enough without assumptions.
        if matches!(problem, Problem::Color { colors: None, .. }) && !assumed.is_empty() {
            return Err(Error::Invalid("to solve a colouring under assumptions, give its number of colours".into()));
        }
        let mut built = problem.build_for_questions(false)?;
        let goal = built.model.goal.take();
        let mut posed = Self::new(built, None).named();
        for assumed in assumed {
            posed.assume(assumed)?;
        }
        if let Some(names) = shown {
            posed.project(names)?;
        }
        posed.built.model.goal = goal;
        Ok(posed.built)
    }

    /// Finds the quantities, which may add variables to the model.
    pub(crate) fn named(mut self) -> Self {
        for element in self.built.elements() {
            match element.into_quantity(&mut self.built.model) {
                Ok(quantity) => self.quantities.push(quantity),
                Err(element) => self.omitted.push(element),
            }
        }
        self.shown = (0..self.quantities.len()).collect();
        self
    }

    /// Those that solutions are told apart by.
    pub(crate) fn shown(&self) -> impl Iterator<Item = &Quantity> {
        self.shown.iter().map(|&place| &self.quantities[place])
    }

    fn place(&self, name: &str) -> Result<usize> {
        self.quantities.iter().position(|quantity| quantity.name == name).ok_or_else(|| {
            let names = self.quantities.iter().map(|quantity| &quantity.name[..]);
            Error::Invalid(match (likest(name, names), self.quantities.first()) {
                _ if self.omitted.iter().any(|other| other.name == name) => {
                    format!("{name:?} has more than {MAX_QUANTITY_VALUES} values, and cannot be projected on")
                }
                (Some(other), _) => format!("no variable is named {name:?}; did you mean {other:?}?"),
                (None, Some(first)) => format!("no variable is named {name:?}; the first is {:?}", first.name),
                (None, None) => format!("no variable is named {name:?}"),
            })
        })
    }

    /// That of the quantity with this name, or else those of an array's items or a set's elements.
    fn places(&self, name: &str) -> Result<Vec<usize>> {
        let is_part = |part: &str| {
            let whole = part.split_once(" in ").map_or(part, |(_, set)| set);
            whole.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
        };
        self.place(name).map(|place| vec![place]).or_else(|error| {
            let parts: Vec<usize> =
                (0..self.quantities.len()).filter(|&at| is_part(&self.quantities[at].name)).collect();
            match self.omitted.iter().find(|part| is_part(&part.name)) {
                Some(omitted) => self.place(&omitted.name).map(|place| vec![place]),
                None if parts.is_empty() => Err(error),
                None => Ok(parts),
            }
        })
    }

    /// Returns what it has added to the model, if that is a condition on one variable.
    pub(crate) fn assume(&mut self, assumed: &Assumed) -> Result<Option<Condition>> {
        if let Some(Element { name, reading, .. }) = self.omitted.iter().find(|element| element.name == assumed.name) {
            let Label::Number(value) = assumed.value else {
                return Err(Error::Invalid(format!("{name:?} is a whole number; give it a value, as in '{name}=1'")));
            };
            self.built.model.compare(
                reading,
                if assumed.holds { Comparison::Equal } else { Comparison::NotEqual },
                value,
            );
            return self.built.model.validate().map(|()| None);
        }
        let quantity = &self.quantities[self.place(&assumed.name)?];
        let (variable, place) = (quantity.variable, quantity.place_of(&assumed.value).map_err(Error::Invalid)?);
        let domain = self.built.model.domain(variable);
        let past_all = domain.last().map_or(0, |last| last + 1);
        let value = place.map_or(past_all, |place| domain[place]);
        let condition = if assumed.holds { variable.is(value) } else { variable.is_not(value) };
        self.built.model.clause([condition]);
        Ok(Some(condition))
    }

    /// Solutions are then told apart by these quantities, and shown as their values.
    pub(crate) fn project(&mut self, names: &[String]) -> Result<()> {
        self.shown = names.iter().map(|name| self.places(name)).collect::<Result<Vec<_>>>()?.concat();
        self.shown.sort_unstable();
        self.shown.dedup();
        let variables: Vec<Variable> = self.shown().map(|quantity| quantity.variable).collect();
        self.built.model = self.built.model.projected(&variables);
        let with_domain = |quantity: &Quantity| (quantity.clone(), self.built.model.domain(quantity.variable).to_vec());
        let shown: Vec<(Quantity, Vec<i64>)> = self.shown().map(with_domain).collect();
        self.built.view = Box::new(move |solution| {
            let pair = |(quantity, domain): &(Quantity, Vec<i64>)| {
                let place = domain.partition_point(|&value| value < solution[quantity.variable]);
                (quantity.name.clone(), quantity.label_at(place))
            };
            View::Values(shown.iter().map(pair).collect())
        });
        Ok(())
    }
}
