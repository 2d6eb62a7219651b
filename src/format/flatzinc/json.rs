//! FlatZinc as JSON. Each item is kept as a slice of the text until it is read, which tells its line.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::fault;
use super::scope::{Argument, Checked, Scope, number};
use super::searches::SEARCHES;
use crate::error::ParseError;
use crate::flatzinc::{Atom, Program, Type};
use crate::model::Ranges;
use crate::sorting::Arrange;

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    variables: BTreeMap<String, &'a RawValue>,
    #[serde(borrow, default)]
    arrays: BTreeMap<String, &'a RawValue>,
    #[serde(borrow)]
    constraints: Vec<&'a RawValue>,
    #[serde(borrow, default)]
    output: Vec<&'a RawValue>,
    solve: &'a RawValue,
}

#[derive(Deserialize)]
struct Variable {
    #[serde(rename = "type")]
    kind: String,
    domain: Option<Value>,
    rhs: Option<Value>,
}

#[derive(Deserialize)]
struct Array {
    a: Value,
}

#[derive(Deserialize)]
struct Constraint {
    id: String,
    args: Vec<Value>,
}

#[derive(Deserialize)]
struct Solve {
    method: String,
    objective: Option<Value>,
    #[serde(default)]
    ann: Value,
}

struct Reader<'a> {
    source: &'a str,
    /// Where each line ends.
    line_ends: Vec<usize>,
    scope: Scope,
}

pub(super) fn parse(source: &str) -> Result<Program, ParseError> {
    let document: Document<'_> = serde_json::from_str(source).map_err(|error| json_fault(1, &error))?;
    let mut reader =
        Reader { source, line_ends: source.match_indices('\n').map(|(at, _)| at).collect(), scope: Scope::default() };
    let mut assigned = Vec::new();
    for (name, item) in in_order(&document.variables) {
        reader.item(item, |scope, line, Variable { kind, domain, rhs }| {
            let kind = match &kind[..] {
                "bool" => Type::Bool,
                "int" => Type::Int,
                "set of int" | "set" => Type::Set,
                "float" => {
                    let variable = scope.float(name.escape_debug().to_string(), line, interval(domain.as_ref())?)?;
                    assigned.extend(rhs.map(|value| (line, variable.clone(), value)));
                    return scope.bind(name, Argument::Atom(variable));
                }
                _ => return Err(format!("{kind:?} is no type")),
            };
            let domain = domain.as_ref().map(ranges).transpose()?;
            let variable = scope.variable(
                name.escape_debug().to_string(),
                line,
                kind,
                domain.as_ref().filter(|_| kind != Type::Bool),
            )?;
            scope.confine(line, &variable, kind, domain.as_ref().filter(|_| kind == Type::Bool))?;
            assigned.extend(rhs.map(|value| (line, variable.clone(), value)));
            scope.bind(name, Argument::Atom(variable))
        })?;
    }
    for (line, variable, value) in assigned {
        let value = argument(&mut reader.scope, &value);
        value.and_then(|value| reader.scope.assign(line, &variable, value)).map_err(|cause| fault(line, cause))?;
    }
    for (name, item) in in_order(&document.arrays) {
        reader.item(item, |scope, _, Array { a }| argument(scope, &a).and_then(|array| scope.bind(name, array)))?;
    }
    for item in document.constraints {
        reader.item(item, |scope, line, Constraint { id, args }| {
            let arguments = args.iter().map(|value| argument(scope, value)).collect::<Checked<Vec<_>>>()?;
            scope.constrain(line, &id, &arguments)
        })?;
    }
    for item in document.output {
        reader.item(item, |scope, _, name: String| match name.chars().any(char::is_control) {
            true => Err("the name of an output has a control character".into()),
            false => scope.output(&name, Vec::new()),
        })?;
    }
    reader.item(document.solve, |scope, line, Solve { method, objective, ann }| {
        searches(scope, &ann)?;
        match (&method[..], objective) {
            ("satisfy", _) => Ok(()),
            ("minimize" | "maximize", Some(objective)) => {
                argument(scope, &objective).and_then(|value| scope.optimize(line, &value, method == "maximize"))
            }
            _ => Err("expected the method `satisfy`, or `minimize` or `maximize` with an objective".into()),
        }
    })?;
    reader.scope.finish()
}

fn searches(scope: &mut Scope, annotation: &Value) -> Checked<()> {
    let arguments = &annotation["args"];
    if annotation["id"].as_str().is_some_and(|id| SEARCHES.contains(&id)) {
        let [next, value] = [1, 2].map(|at| arguments[at].as_str().unwrap_or_default());
        return argument(scope, &arguments[0]).map_or(Ok(()), |variables| scope.search(&variables, next, value));
    }
    annotation.as_array().or(arguments.as_array()).into_iter().flatten().try_for_each(|inner| searches(scope, inner))
}

fn in_order<'a>(items: &'a BTreeMap<String, &'a RawValue>) -> Vec<(&'a String, &'a RawValue)> {
    let mut items: Vec<_> = items.iter().map(|(name, item)| (name, *item)).collect();
    items.arrange_by_key(|(_, item)| item.get().as_ptr());
    items
}

/// For an error in text that begins on this line.
fn json_fault(first: u64, error: &serde_json::Error) -> ParseError {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
    fault(
        first + error.line().saturating_sub(1) as u64,
        format!("this is not FlatZinc in JSON: {}", cause.escape_debug()),
    )
}

impl Reader<'_> {
    fn item<T: serde::de::DeserializeOwned>(
        &mut self,
        item: &RawValue,
        take: impl FnOnce(&mut Scope, u64, T) -> Checked<()>,
    ) -> Result<(), ParseError> {
        let offset = item.get().as_ptr().addr() - self.source.as_ptr().addr();
        let line = self.line_ends.partition_point(|&end| end < offset) as u64 + 1;
        let value = serde_json::from_str(item.get()).map_err(|error| json_fault(line, &error))?;
        take(&mut self.scope, line, value).map_err(|cause| fault(line, cause))
    }
}

fn ranges(value: &Value) -> Checked<Ranges> {
    let end = |end: &Value| end.as_i64().or(end.as_bool().map(i64::from));
    let range = |range: &Value| if let [low, high] = &range.as_array()?[..] { end(low).zip(end(high)) } else { None };
    let ranges: Option<Vec<_>> = value.as_array().and_then(|ranges| ranges.iter().map(range).collect());
    ranges.map(Ranges::new).ok_or_else(|| "expected ranges of integers, such as [[1, 9]]".into())
}

/// The bounds of a float.
fn interval(domain: Option<&Value>) -> Checked<(f64, f64)> {
    let Some(domain) = domain else { return Ok((f64::NEG_INFINITY, f64::INFINITY)) };
    let bounds = serde_json::from_value::<[(f64, f64); 1]>(domain.clone());
    bounds.map(|[bounds]| bounds).map_err(|_| "the domain of a float must be one interval, such as [[0.5, 2.0]]".into())
}

/// The JSON reader has refused values that nest more than 128 deep.
fn argument(scope: &mut Scope, value: &Value) -> Checked<Argument> {
    match value {
        Value::Bool(truth) => Ok(Argument::Atom(Atom::Bool(*truth))),
        Value::Number(value) => match value.as_i128() {
            Some(value) => number(value).map(Atom::Int).map(Argument::Atom),
            None => Ok(value.as_f64().map_or(Argument::Foreign, |value| Argument::Atom(Atom::Float(value)))),
        },
        Value::String(name) => scope.look_up(name),
        Value::Array(items) => {
            items.iter().map(|item| argument(scope, item)).collect::<Checked<_>>().and_then(|items| scope.array(items))
        }
        _ => value.get("set").map_or(Ok(Argument::Foreign), |set| ranges(set).map(Atom::Set).map(Argument::Atom)),
    }
}
