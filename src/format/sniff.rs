//! Tells FlatZinc from the other formats by how it begins.

use super::Scanner;
use crate::error::Result;

/// The kind of a file is told from this much of it.
const HEAD_BYTES: usize = 1 << 15;

/// Whether the text begins as FlatZinc does, or as a MiniZinc model, which the reader can explain.
pub(crate) fn is_flatzinc(text: &mut Scanner<'_>) -> bool {
    text.peek_over_lines();
    let head = String::from_utf8_lossy(text.ahead(HEAD_BYTES));
    let Some(line) = head.split(['\n', '\r']).map(str::trim).find(|line| !line.is_empty() && !line.starts_with('%'))
    else {
        return head.len() >= HEAD_BYTES;
    };
    match line.split(|symbol: char| !symbol.is_alphanumeric()).next().unwrap_or_default() {
        "predicate" | "var" | "array" | "int" | "bool" | "float" | "set" | "solve" | "include" | "enum" | "par" => true,
        // In DIMACS this is a comment.
        "constraint" => line.split_whitespace().nth(1).is_some_and(|call| call.contains('(')),
        _ => line.starts_with('{') || line.starts_with("/*"),
    }
}

/// For the readers of other formats, whose own complaints about it would make no sense.
pub(super) fn refuse_flatzinc(text: &mut Scanner<'_>) -> Result<()> {
    if is_flatzinc(text) {
        Err(text
            .error("this is FlatZinc or MiniZinc, and a CNF is needed here")
            .help("`ternsat encode` makes a CNF of FlatZinc")
            .into())
    } else {
        Ok(())
    }
}
