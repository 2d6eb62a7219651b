//! Writes a solution as FlatZinc's standard asks, and as JSON.

use serde_json::json;

use crate::flatzinc::{Output, Value};

/// A larger set is written as a union of ranges.
const MAX_LISTED: u64 = 1 << 20;

/// Each output with its values. `values` has those of all outputs, one after another.
fn parted<'a>(outputs: &'a [Output], mut values: &'a [Value]) -> impl Iterator<Item = (&'a Output, &'a [Value])> {
    outputs.iter().map(move |output| (output, values.split_off(..output.items.len()).unwrap_or_default()))
}

fn write_range(&(low, high): &(i64, i64), text: &mut String) {
    text.extend([itoa::Buffer::new().format(low), "..", itoa::Buffer::new().format(high)]);
}

fn write_value(value: &Value, text: &mut String) {
    match value {
        Value::Bool(truth) => *text += if *truth { "true" } else { "false" },
        Value::Int(value) => *text += itoa::Buffer::new().format(*value),
        Value::Float(value) => *text += &format!("{value:?}"),
        Value::Set(set) if set.size() > MAX_LISTED => set.ranges().iter().enumerate().for_each(|(at, range)| {
            *text += if at > 0 { " union " } else { "" };
            write_range(range, text);
        }),
        Value::Set(set) => {
            *text += &format!("{{{}}}", set.values().map(|value| value.to_string()).collect::<Vec<_>>().join(","))
        }
    }
}

pub(crate) fn element_texts(values: &[Value]) -> Vec<String> {
    let mut texts = vec![String::new(); values.len()];
    for (value, text) in values.iter().zip(&mut texts) {
        write_value(value, text);
    }
    texts
}

pub(crate) fn text(outputs: &[Output], values: &[Value]) -> String {
    let mut text = String::with_capacity(8 * values.len() + 64);
    for (output, values) in parted(outputs, values) {
        text.extend([&output.name, " = "]);
        let ranges = output.shape.as_deref().unwrap_or_default();
        if !ranges.is_empty() {
            text.extend(["array", itoa::Buffer::new().format(ranges.len()), "d("]);
            for range in ranges {
                write_range(range, &mut text);
                text += ", ";
            }
        }
        text.extend(output.shape.is_some().then_some('['));
        for (at, value) in values.iter().enumerate() {
            text += if at > 0 { ", " } else { "" };
            write_value(value, &mut text);
        }
        text.extend(output.shape.is_some().then_some(']'));
        text += if ranges.is_empty() { ";\n" } else { ");\n" };
    }
    text + "----------\n"
}

/// An array is a flat list, whatever its dimensions, and a set is its ranges.
pub(crate) fn json(outputs: &[Output], values: &[Value]) -> serde_json::Value {
    let value = |value: &Value| match value {
        Value::Bool(truth) => json!(truth),
        Value::Int(value) => json!(value),
        Value::Float(value) => json!(value),
        Value::Set(set) => json!({ "set": set.ranges() }),
    };
    let field = |(output, values): (&Output, &[Value])| match (&output.shape, values) {
        (None, [only]) => (output.name.clone(), value(only)),
        _ => (output.name.clone(), values.iter().map(value).collect()),
    };
    serde_json::Value::Object(parted(outputs, values).map(field).collect())
}
