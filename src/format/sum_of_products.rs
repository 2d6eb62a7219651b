//! A sum of products as a Boolean expression with the input's names, such as `a & !b | c`.
//!
//! A name is in double quotes wherever it could be read as anything but itself. No two variables share a name.

use std::fmt::Write;

use hashbrown::HashSet;

use super::pla::Pla;
use crate::cnf::unquoted;
use crate::cube::row;
use crate::engine::minimize::Term;

/// These are operators or constants, in any case.
const WORDS: [&str; 11] = ["and", "or", "not", "xor", "nand", "nor", "xnor", "implies", "iff", "true", "false"];

/// A bare expression if the function has one output, and else a line `f = ...` for each.
pub(crate) fn text(pla: &Pla, terms: &[Term]) -> String {
    let named_outputs = if pla.outputs == 1 { 0 } else { pla.outputs };
    let names =
        or_numbered(&pla.input_names, pla.inputs, 'x').chain(or_numbered(&pla.output_names, named_outputs, 'f'));
    let names: Vec<String> = distinct(names.collect()).iter().map(|name| quoted(name)).collect();
    let (inputs, outputs) = names.split_at(pla.inputs);
    let products: Vec<String> = terms.iter().map(|term| product(term, inputs)).collect();
    let mut text = String::new();
    for output in 0..pla.outputs {
        let feeding = terms.iter().zip(&products).filter(|(term, _)| term.outputs[output]);
        let sum: Vec<&str> = feeding.map(|(_, product)| &product[..]).collect();
        let sum = if sum.is_empty() { "false".into() } else { sum.join(" | ") };
        let _ = match outputs.get(output) {
            Some(name) => writeln!(text, "{name} = {sum}"),
            None => writeln!(text, "{sum}"),
        };
    }
    text
}

fn product(term: &Term, names: &[String]) -> String {
    let mut text = String::new();
    for (column, value) in row::fixed(term.inputs.row()) {
        text.extend([if text.is_empty() { "" } else { " & " }, if value { "" } else { "!" }, &names[column]]);
    }
    if text.is_empty() { "true".into() } else { text }
}

/// Without names, the columns are numbered after this letter.
fn or_numbered(names: &[String], columns: usize, letter: char) -> impl Iterator<Item = String> {
    (0..columns)
        .map(move |at| names.get(at).map_or_else(|| format!("{letter}{}", at + 1), |name| unquoted(name).into()))
}

/// A name that has come before gets its place appended, as often as it takes to make it new.
fn distinct(mut names: Vec<String>) -> Vec<String> {
    let (mut taken, mut seen): (HashSet<String>, _) = (names.iter().cloned().collect(), HashSet::new());
    for (name, place) in names.iter_mut().zip(1..) {
        if !seen.insert(name.clone()) {
            while !taken.insert(name.clone()) {
                let _ = write!(name, "_{place}");
            }
        }
    }
    names
}

fn quoted(name: &str) -> String {
    let is_plain = name.starts_with(|symbol: char| !symbol.is_ascii_digit())
        && name.chars().all(|symbol| symbol.is_ascii_alphanumeric() || symbol == '_')
        && !WORDS.iter().any(|word| name.eq_ignore_ascii_case(word));
    if is_plain { name.into() } else { format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")) }
}
