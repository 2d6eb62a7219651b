//! How a program's outputs are read off a solution of its model.

use std::collections::BTreeMap;

use super::program::{Atom, Output, Program, Type};
use crate::lower::{TRUE, Truth};
use crate::model::{Element, Ranges, Reading, Solution};

/// Of a wider domain, only the values that the model has are spoken of.
const MAX_DECLARED: u64 = 10_000;

#[derive(Clone)]
pub(crate) enum Value {
    Bool(bool),
    Int(i64),
    Float(f64),
    Set(Ranges),
}

/// One output, or one item of an array. All but a fixed one have the number of their variable in the program.
pub(super) enum Item {
    Fixed(Value),
    Bool(usize, Reading),
    Int(usize, Reading),
    /// With the number of its units that make 1.
    Float(usize, Reading, i64),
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
            Item::Float(_, reading, scale) => Value::Float(reading.value(solution.values()) as f64 / *scale as f64),
            Item::Set(_, truths) => Value::Set(Ranges::of_values(
                truths.iter().filter(|(_, truth)| truth.holds_in(solution)).map(|&(element, _)| element),
            )),
        };
        self.0.iter().map(value).collect()
    }

    /// A number for each variable that is shown, and for each element of a set, under names that only the program decides.
    pub(crate) fn readings(&self, program: &Program) -> Vec<(String, Reading)> {
        let name = |variable: usize| &program.variables[variable].name;
        let mut readings = Vec::new();
        for item in &self.0 {
            match *item {
                Item::Fixed(_) => {}
                Item::Bool(variable, ref reading)
                | Item::Int(variable, ref reading)
                | Item::Float(variable, ref reading, _) => {
                    readings.push((name(variable).clone(), reading.clone()));
                }
                Item::Set(variable, ref truths) => readings.extend(
                    truths
                        .iter()
                        .map(|&(element, truth)| (format!("{element} in {}", name(variable)), reading_of(truth))),
                ),
            }
        }
        readings
    }

    /// The outputs as they are declared, under the names that the user knows, such as `grid[2,3]`. A program that was
    /// refuted at once has no items, and any reading will do for it. Floats are left out.
    pub(crate) fn elements(&self, program: &Program) -> Vec<Element> {
        let atoms = program.outputs.iter().flat_map(|output| &output.items);
        let mut elements = Vec::new();
        for ((place, atom), name) in atoms.enumerate().zip(element_names(&program.outputs)) {
            let (item, declaration) = match *atom {
                Atom::Float(_) => continue,
                Atom::Variable(variable) if program.variables[variable].kind == Type::Float => continue,
                Atom::Variable(variable) => (self.0.get(place), &program.variables[variable]),
                Atom::Bool(truth) => {
                    elements.push(Element::new(name, Reading::new(truth.into())));
                    continue;
                }
                Atom::Int(value) => {
                    elements.push(Element::new(name, Reading::new(value)));
                    continue;
                }
                Atom::Set(ref set) => {
                    let members = set.values().take_while(|_| set.size() <= MAX_DECLARED);
                    elements
                        .extend(members.map(|element| Element::new(format!("{element} in {name}"), Reading::new(1))));
                    continue;
                }
            };
            let is_small = declaration.domain.size() <= MAX_DECLARED;
            let declared = if is_small { declaration.domain.ranges().to_vec() } else { Vec::new() };
            match item {
                Some(Item::Bool(_, reading) | Item::Int(_, reading)) => {
                    elements.push(Element { declared, ..Element::new(name, reading.clone()) });
                }
                _ if declaration.kind == Type::Set => {
                    let mut truths: BTreeMap<i64, Truth> = declared
                        .into_iter()
                        .flat_map(|(low, high)| low..=high)
                        .map(|element| (element, !TRUE))
                        .collect();
                    if let Some(Item::Set(_, own)) = item {
                        truths.extend(own.iter().copied());
                    }
                    elements.extend(truths.into_iter().map(|(element, truth)| Element {
                        declared: vec![(0, 1)],
                        ..Element::new(format!("{element} in {name}"), reading_of(truth))
                    }));
                }
                _ => elements.push(Element { declared, ..Element::new(name, Reading::new(0)) }),
            }
        }
        elements
    }
}

fn reading_of(truth: Truth) -> Reading {
    let mut reading = Reading::new((truth == TRUE).into());
    if let Truth::If(condition) = truth {
        reading.add_truth(1, condition);
    }
    reading
}
