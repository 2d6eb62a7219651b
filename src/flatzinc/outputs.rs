//! How a program's outputs are read off a solution of its model.

use super::Ranges;
use super::program::Program;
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
        let mut readings = Vec::new();
        for item in &self.0 {
            match item {
                Item::Fixed(_) => {}
                Item::Bool(variable, reading) | Item::Int(variable, reading) => {
                    readings.push((program.variables[*variable].name.clone(), reading.clone()));
                }
                Item::Set(variable, truths) => {
                    for &(element, truth) in truths {
                        let mut reading = Reading::new((truth == TRUE).into());
                        if let Truth::If(condition) = truth {
                            reading.add_truth(1, condition);
                        }
                        readings.push((format!("{element} in {}", program.variables[*variable].name), reading));
                    }
                }
            }
        }
        readings
    }
}
