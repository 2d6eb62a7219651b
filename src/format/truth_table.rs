//! Tells a truth table, whose rows end in a function's values, from a table in which each row is a solution.
//!
//! Only the names of the columns and the pattern of the rows tell these two apart, so a doubt gets a warning.

use std::ops::Range;

use hashbrown::HashSet;

use super::Scanner;
use super::bit_table::Table;
use super::hints::{IGNORE_HEADER, InputFormat};
use super::pla::Pla;
use crate::error::ParseError;

/// With fewer inputs, any list of solutions may count through them by chance.
const LEAST_INPUTS: usize = 2;
const WHICH: &str = "if each row is a solution, pass --input-format cubes; if not, --input-format truth-table";

/// How many of the first columns are inputs, and the doubt about that.
struct Reading {
    inputs: usize,
    doubt: Option<String>,
}

pub(super) fn read_table(text: &mut Scanner<'_>) -> Result<Pla, ParseError> {
    let mut table = Table::read(text)?;
    if text.hints.format != Some(InputFormat::Cubes) && table.begins_with_output() {
        table.move_first_column_last();
    }
    let inputs = match text.hints.format {
        Some(InputFormat::Cubes) => table.width,
        Some(_) => table.as_truth_table().map_or(table.width - 1, |reading| reading.inputs),
        None => {
            let refusal = || {
                text.error_at(table.lines[0], "these rows of 0 and 1 are no CNF, and no whole truth table").help(WHICH)
            };
            let Reading { inputs, doubt } =
                table.as_truth_table().or_else(|| table.as_solutions()).ok_or_else(refusal)?;
            if let Some(doubt) = doubt {
                text.warn(table.lines[0], doubt, WHICH);
            }
            inputs
        }
    };
    let pla = table.to_pla(inputs);
    pla.refuse_clashes(text)?;
    if inputs < table.width && !text.hints.ignore_header && table.may_be_cut_off(inputs) {
        let cause = format!(
            "the table has not all 2^{inputs} rows, so it may be cut off; the function is taken to be 0 in the others"
        );
        text.warn(table.lines[table.lines.len() - 1], cause, IGNORE_HEADER);
    }
    Ok(pla)
}

/// A name in small letters, without a number or arguments: `f` of `F1` and of `f(a, b)`.
fn stem(name: &str) -> String {
    let name = name.split('(').next().unwrap_or_default();
    name.trim_end_matches(|symbol: char| symbol.is_ascii_digit() || symbol == '_').to_lowercase()
}

impl Table {
    fn has(&self, columns: Range<usize>, symbol: u8) -> bool {
        self.rows().any(|row| row[columns.clone()].contains(&symbol))
    }

    /// How many different rows there are in these columns; `None` if there is a dash among them.
    fn points(&self, columns: Range<usize>) -> Option<usize> {
        let points = || self.rows().map(|row| &row[columns.clone()]).collect::<HashSet<_>>().len();
        (!self.has(columns.clone(), b'-')).then(points)
    }

    /// Whether each of these columns' values is in exactly one row.
    fn counts_through(&self, columns: Range<usize>) -> bool {
        let rows = self.lines.len();
        rows.is_power_of_two() && rows.ilog2() as usize == columns.len() && self.points(columns) == Some(rows)
    }

    fn is_named_as_output(&self, column: usize) -> bool {
        let Some(name) = self.names.get(column) else { return false };
        match stem(name).as_bytes() {
            b"out" | b"output" | b"result" | b"value" => true,
            // Not if it only goes on from `e`, or the column at the other end has the same letter.
            &[letter @ (b'f' | b'q' | b'y' | b'z')] => {
                let goes_on = column > 0 && self.names[column - 1].to_lowercase().as_bytes() == [letter - 1];
                let other_end = &self.names[if column == 0 { self.width - 1 } else { 0 }];
                name.contains('(') || !goes_on && stem(other_end) != stem(name)
            }
            _ => false,
        }
    }

    fn begins_with_output(&self) -> bool {
        let is_only_one = || (0..self.width).all(|column| self.is_named_as_output(column) == (column == 0));
        self.gap.is_none() && self.width > LEAST_INPUTS && is_only_one() && self.counts_through(1..self.width)
    }

    /// Whether the columns are `x1`, `x2` and so on, which is how `ternsat all` heads variables without names.
    fn has_numbered_names(&self) -> bool {
        let is_numbered = |name: &String| name.strip_prefix('x').is_some_and(|number| number.parse::<u32>().is_ok());
        !self.names.is_empty() && self.names.iter().all(is_numbered)
    }

    /// `None` if nothing marks any column as an output.
    fn as_truth_table(&self) -> Option<Reading> {
        if let Some(inputs) = self.gap {
            return Some(Reading { inputs, doubt: None });
        }
        let outputs = |inputs: usize| inputs..self.width;
        let named = (1..self.width).rev().take_while(|&column| self.is_named_as_output(column)).last();
        // Such rows mean the same as solutions of the inputs, and may count through some of them by chance.
        if let Some(inputs) =
            named.filter(|&inputs| !self.has(outputs(inputs), b'0') && !self.has(outputs(inputs), b'-'))
        {
            return Some(Reading { inputs, doubt: None });
        }
        let counted = Some(self.lines.len().ilog2() as usize).filter(|&inputs| inputs < self.width).filter(|&inputs| {
            let is_marked = named == Some(inputs) || inputs >= LEAST_INPUTS && !self.has(inputs..self.width - 1, b'-');
            is_marked && !self.has_numbered_names() && self.counts_through(0..inputs)
        });
        // Rows that contradict each other are a fault of a truth table, unless dashes show them to be cubes.
        let inputs =
            counted.or(named.filter(|&inputs| !self.has(0..self.width, b'-') || self.may_end_in_outputs(inputs)))?;
        // A table without dashes that lacks rows gets a warning of its own.
        let is_sure =
            named.is_some_and(|named| named <= inputs) && self.has(outputs(inputs), b'1') && !self.has(0..inputs, b'-');
        let which = match self.width - inputs {
            1 => "last column is".into(),
            count => format!("last {count} columns are"),
        };
        Some(Reading {
            inputs,
            doubt: (!is_sure).then(|| format!("taking this as a truth table, whose {which} the function's value")),
        })
    }

    /// `None` if the rows have neither names nor dashes, so that they may be any matrix.
    fn as_solutions(&self) -> Option<Reading> {
        let may_be_function = self.width > 1 && self.may_end_in_outputs(self.width - 1);
        let has_half_of_all = self.width > LEAST_INPUTS
            && self.points(0..self.width) == 1usize.checked_shl(self.width as u32 - 1)
            && !self.has(0..self.width, b'-');
        let is_doubtful = !self.has_numbered_names() && (may_be_function || has_half_of_all);
        let doubt = is_doubtful.then(|| "taking each row as a solution, and no column as the function's value".into());
        (!self.names.is_empty() || self.has(0..self.width, b'-')).then_some(Reading { inputs: self.width, doubt })
    }

    /// Whether the columns after these can be a function of them that is worth a table.
    fn may_end_in_outputs(&self, inputs: usize) -> bool {
        let has_output = |symbol: u8| self.has(inputs..self.width, symbol);
        let is_list_of_cubes = has_output(b'-') && (self.has(0..inputs, b'-') || !has_output(b'0'));
        has_output(b'1') && !is_list_of_cubes && self.to_pla(inputs).clash().is_none()
    }

    /// A table that lists only the rows with a 1 is complete without the others.
    fn may_be_cut_off(&self, inputs: usize) -> bool {
        let has_zero_row = self.rows().any(|row| row[inputs..].iter().all(|&symbol| symbol == b'0'));
        has_zero_row && self.points(0..inputs).is_some_and(|points| Some(points) != 1usize.checked_shl(inputs as u32))
    }
}
