//! A sum of products as a Boolean expression with the input's names, such as `a & !b | c`.
//!
//! A name is in double quotes wherever it could be read as anything but itself.

use std::fmt::Write;

use super::pla::Pla;
use crate::cnf::unquoted;
use crate::cube::row;
use crate::engine::minimize::Term;

/// These are operators or constants, in any case.
const WORDS: [&str; 11] = ["and", "or", "not", "xor", "nand", "nor", "xnor", "implies", "iff", "true", "false"];

/// A bare expression if the function has one output, and else a line `f = ...` for each.
pub(crate) fn text(pla: &Pla, terms: &[Term]) -> String {
    let inputs = spelled(&pla.input_names, pla.inputs, 'x');
    let products: Vec<String> = terms.iter().map(|term| product(term, &inputs)).collect();
    let mut text = String::new();
    for (output, name) in spelled(&pla.output_names, pla.outputs, 'f').iter().enumerate() {
        let feeding = terms.iter().zip(&products).filter(|(term, _)| term.outputs[output]);
        let sum: Vec<&str> = feeding.map(|(_, product)| &product[..]).collect();
        let sum = if sum.is_empty() { "false".into() } else { sum.join(" | ") };
        let _ = if pla.outputs == 1 { writeln!(text, "{sum}") } else { writeln!(text, "{name} = {sum}") };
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

/// The names as an expression has them. Without any, the columns are numbered after this letter.
fn spelled(names: &[String], columns: usize, letter: char) -> Vec<String> {
    let spell = |column: usize| {
        names.get(column).map_or_else(|| format!("{letter}{}", column + 1), |name| quoted(unquoted(name)))
    };
    (0..columns).map(spell).collect()
}

fn quoted(name: &str) -> String {
    let is_plain = name.starts_with(|symbol: char| !symbol.is_ascii_digit())
        && name.chars().all(|symbol| symbol.is_ascii_alphanumeric() || symbol == '_')
        && !WORDS.iter().any(|word| name.eq_ignore_ascii_case(word));
    if is_plain { name.into() } else { format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")) }
}
