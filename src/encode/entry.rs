//! How one variable of a model is spelt, in a form that needs no model. Variable maps and checkpoints store it.

use serde::{Deserialize, Serialize};

use super::{Coding, Layout};
use crate::cnf::Cnf;
use crate::model::Model;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) name: String,
    /// Inclusive ranges.
    values: Vec<(i64, i64)>,
    coding: Coding,
    /// A DIMACS variable.
    first: usize,
}

impl Entry {
    pub(crate) fn of_all(model: &Model, layouts: &[Layout]) -> impl Iterator<Item = Self> {
        model.variables.iter().zip(layouts).map(|(variable, layout)| Self {
            name: variable.name.clone(),
            values: variable.domain.ranges().to_vec(),
            coding: layout.coding,
            first: layout.first + 1,
        })
    }

    pub(crate) fn of_shown(model: &Model, layouts: &[Layout]) -> impl Iterator<Item = Self> {
        Self::of_all(model, layouts)
            .zip(&model.variables)
            .filter(|(_, variable)| !variable.hidden)
            .map(|(entry, _)| entry)
    }

    /// The way back from `of_shown`: a layout for each variable, and the Boolean variables that they take. `None` unless
    /// the entries are of this model's shown variables.
    pub(crate) fn layouts(entries: &[Self], model: &Model) -> Option<(Vec<Layout>, usize)> {
        let mut entries = entries.iter();
        let mut layouts = Vec::new();
        for variable in &model.variables {
            layouts.push(if variable.hidden {
                Layout { coding: Coding::Direct, first: 0, places: 0 }
            } else {
                entries
                    .next()
                    .filter(|entry| entry.name == variable.name && entry.values == variable.domain.ranges())?
                    .layout()?
            });
        }
        let width = layouts.iter().map(|layout| layout.first + layout.width()).max().unwrap_or(0);
        entries.next().is_none().then_some((layouts, width))
    }

    /// `None` if the entry makes no sense.
    fn layout(&self) -> Option<Layout> {
        let length = |&(low, high): &(i64, i64)| usize::try_from(high.checked_sub(low)?).ok()?.checked_add(1);
        let places = self.values.iter().try_fold(0usize, |places, range| places.checked_add(length(range)?))?;
        let first = self.first.checked_sub(1)?;
        (places <= Model::MAX_VALUES && first <= Cnf::MAX_VARIABLES).then_some(Layout {
            coding: self.coding,
            first,
            places,
        })
    }

    /// The value that an assignment spells; `None` if it spells none, or the entry makes no sense.
    pub(crate) fn read(&self, assignment: &[bool]) -> Option<i64> {
        let layout = self.layout().filter(|layout| layout.first + layout.width() <= assignment.len())?;
        self.values.iter().flat_map(|&(low, high)| low..=high).nth(layout.read(|var| assignment[var])?)
    }
}
