//! How a program's outputs are read off a solution of its model.

use super::Ranges;
use super::program::{Output, Program};
use super::writer::{TRUE, Truth};
use crate::model::{Reading, Solution};

#[derive(Clone)]
pub(crate) enum Value {
    Bool(bool),
    Int(i64),
    Set(Ranges),
}

/// One output, or one item of an array. All but a fixed one have the number of their variable in the program.
pub(super) enum Item {
    Fixed(Value),
    Bool(usize, Reading),
    Int(usize, Reading),
    /// For each element that it may have, whether it does.
    Set(usize, Vec<(i64, Truth)>),
}

#[derive(Default)]
pub(crate) struct Outputs(pub(super) Vec<Item>);

/// A name for each value: `x`, or `grid[2,3]` for an array's element.
pub(crate) fn element_names(outputs: &[Output]) -> Vec<String> {
    let name = |output: &Output, mut place: usize| {
        let Some(ranges) = &output.shape else { return output.name.clone() };
        let whole = [(1, output.items.len() as i64)];
        let mut indices = Vec::new();
        for &(low, high) in if ranges.is_empty() { &whole[..] } else { ranges }.iter().rev() {
            let length = (high.abs_diff(low) as usize).saturating_add(1);
            indices.insert(0, low.saturating_add((place % length) as i64).to_string());
            place /= length;
        }
        format!("{}[{}]", output.name, indices.join(","))
    };
    outputs.iter().flat_map(|output| (0..output.items.len()).map(move |place| name(output, place))).collect()
}

impl Outputs {
    /// Their values, one after another.
    pub(crate) fn values(&self, solution: &Solution) -> Vec<Value> {
        let value = |item: &Item| match item {
            Item::Fixed(value) => value.clone(),
            Item::Bool(_, reading) => Value::Bool(reading.value(solution.values()) == 1),
            Item::Int(_, reading) => Value::Int(reading.value(solution.values())),
            Item::Set(_, truths) => Value::Set(Ranges::of_values(
                truths.iter().filter(|(_, truth)| truth.holds_in(solution)).map(|&(element, _)| element),
            )),
        };
        self.0.iter().map(value).collect()
    }

    /// A number for each variable that is shown, and for each element of a set, under names that only the program decides.
    pub(crate) fn readings(&self, program: &Program) -> Vec<(String, Reading)> {
        self.readings_named(&|_, variable| Some(&program.variables[variable?].name))
    }

    /// The same with the constants too, under the names that the user knows, such as `grid[2,3]`.
    pub(crate) fn elements(&self, program: &Program) -> Vec<(String, Reading)> {
        let names = element_names(&program.outputs);
        self.readings_named(&|item, _| Some(&names[item]))
    }

    /// `name` gets an item's place and its variable.
    fn readings_named<'a>(&self, name: &dyn Fn(usize, Option<usize>) -> Option<&'a String>) -> Vec<(String, Reading)> {
        let mut readings = Vec::new();
        for (place, item) in self.0.iter().enumerate() {
            let variable = match *item {
                Item::Fixed(_) => None,
                Item::Bool(variable, _) | Item::Int(variable, _) | Item::Set(variable, _) => Some(variable),
            };
            let Some(name) = name(place, variable) else { continue };
            match item {
                Item::Fixed(Value::Bool(truth)) => readings.push((name.clone(), Reading::new((*truth).into()))),
                Item::Fixed(Value::Int(value)) => readings.push((name.clone(), Reading::new(*value))),
                Item::Fixed(Value::Set(_)) => {}
                Item::Bool(_, reading) | Item::Int(_, reading) => readings.push((name.clone(), reading.clone())),
                Item::Set(_, truths) => {
                    for &(element, truth) in truths {
                        let mut reading = Reading::new((truth == TRUE).into());
                        if let Truth::If(condition) = truth {
                            reading.add_truth(1, condition);
                        }
                        readings.push((format!("{element} in {name}"), reading));
                    }
                }
            }
        }
        readings
    }
}
