//! The numbers that a problem's solution consists of, under the names and with the values that its user knows.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Model, Reading, Variable};

/// A quantity that is no variable of the model gets one if it has no more values than this.
pub(crate) const MAX_QUANTITY_VALUES: usize = 10_000;

/// A value of a [`Problem`](crate::Problem)'s variable, as its user writes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Label {
    /// A whole number. False and true are 0 and 1.
    Number(i64),
    /// A name, such as a vertex's.
    Name(String),
}

impl Label {
    pub(crate) fn of(text: &str) -> Self {
        let number = text.parse().ok().filter(|number: &i64| number.to_string() == text);
        number.map_or_else(|| Self::Name(text.into()), Self::Number)
    }
}

/// The label of a value, where these are the names of the values from 0 up.
fn label_among(labels: Option<&[String]>, value: i64) -> Label {
    let name = labels.and_then(|labels| labels.get(usize::try_from(value).ok()?));
    name.map_or(Label::Number(value), |name| Label::of(name))
}

impl std::fmt::Display for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// What a problem says of one of its quantities.
pub(crate) struct Element {
    pub(crate) name: String,
    pub(crate) reading: Reading,
    /// Ranges of the values that the user expects, although the model may have ruled some out. If there are none,
    /// the model's values are all.
    pub(crate) declared: Vec<(i64, i64)>,
    /// If its values stand for something, the name of each, from 0 up.
    pub(crate) labels: Option<Arc<[String]>>,
}

impl Element {
    pub(crate) fn new(name: String, reading: Reading) -> Self {
        Self { name, reading, declared: Vec::new(), labels: None }
    }

    pub(crate) fn of_variable(name: String, variable: Variable) -> Self {
        let mut reading = Reading::new(0);
        reading.add_value(1, variable);
        Self::new(name, reading)
    }

    pub(crate) fn labelled(self, labels: &Arc<[String]>) -> Self {
        Self { labels: Some(Arc::clone(labels)), ..self }
    }

    pub(crate) fn label_in(&self, values: &[i64]) -> Label {
        label_among(self.labels.as_deref(), self.reading.value(values))
    }

    /// It may add a variable to the model. The error is the element, if it has too many values for that.
    pub(crate) fn into_quantity(self, model: &mut Model) -> Result<Quantity, Self> {
        let Some((variable, own)) = model.variable_for(&self.name, &self.reading, MAX_QUANTITY_VALUES) else {
            return Err(self);
        };
        Ok(Quantity { name: self.name, variable, own, declared: self.declared, labels: self.labels })
    }
}

#[derive(Clone)]
pub(crate) struct Quantity {
    pub(crate) name: String,
    pub(crate) variable: Variable,
    /// Its value for each value of the variable. They rise or fall.
    own: Vec<i64>,
    declared: Vec<(i64, i64)>,
    labels: Option<Arc<[String]>>,
}

impl Quantity {
    pub(super) fn label(&self, value: i64) -> Label {
        label_among(self.labels.as_deref(), value)
    }

    /// Its value where its variable has the value at this place of its domain.
    pub(crate) fn label_at(&self, place: usize) -> Label {
        self.label(self.own[place])
    }

    /// In rising order, each with its place in the variable's domain, unless the model has ruled it out.
    pub(crate) fn values(&self) -> impl Iterator<Item = (Label, Option<usize>)> {
        self.numbers().into_iter().map(|value| (self.label(value), self.place(value)))
    }

    /// How many `values` gives.
    pub(crate) fn size(&self) -> usize {
        let declared: usize = self.declared.iter().map(|&(low, high)| (high - low + 1) as usize).sum();
        if self.declared.is_empty() { self.own.len() } else { declared }
    }

    fn numbers(&self) -> Vec<i64> {
        let mut numbers: Vec<i64> = match &self.declared[..] {
            [] => self.own.clone(),
            ranges => ranges.iter().flat_map(|&(low, high)| low..=high).collect(),
        };
        numbers.sort_unstable();
        numbers
    }

    fn place(&self, value: i64) -> Option<usize> {
        let rises = self.own.first() < self.own.last();
        self.own.binary_search_by(|own| if rises { own.cmp(&value) } else { value.cmp(own) }).ok()
    }

    /// The place of a value in the variable's domain, if it is there. The error says why it cannot be meant.
    pub(crate) fn place_of(&self, label: &Label) -> Result<Option<usize>, String> {
        let name = &self.name;
        let value = match (&self.labels, label) {
            (Some(labels), _) => {
                let text = label.to_string();
                let Some(value) = labels.iter().position(|label| *label == text) else {
                    let example = self.values().next().map(|(label, _)| format!("; write it as in '{name}={label}'"));
                    return Err(format!("{text:?} is no value of {name:?}{}", example.unwrap_or_default()));
                };
                value as i64
            }
            (None, Label::Number(number)) => *number,
            (None, Label::Name(text)) => match text.parse::<bool>() {
                Ok(truth) if self.numbers().iter().all(|value| (0..=1).contains(value)) => truth.into(),
                Ok(_) => return Err(format!("{name:?} is no Boolean; give it a value, as in '{name}=1'")),
                Err(_) => text.parse().map_err(|_| format!("{name:?} is a whole number, and {text:?} is none"))?,
            },
        };
        Ok(self.place(value))
    }
}
