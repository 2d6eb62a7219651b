//! Reads a table of 0, 1 and - in which each row ends in a function's values, or is itself a solution.
//!
//! Only the names of the columns and the pattern of the rows tell these two apart, so a doubt gets a warning.

use super::bit_rows::{Layout, Row};
use super::fields::{Line, MAX_TITLE_LINES, delimited, is_filler, next_line, words};
use super::hints::InputFormat;
use super::pla::{MAX_COLUMNS, Pla};
use super::{Scanner, spelling};
use crate::error::ParseError;

/// The rows are found among so many lines.
const SAMPLE_LINES: usize = MAX_TITLE_LINES + 3;
const AS_CUBES: &str = "if each row is a solution, pass --input-format cubes; if not, --input-format truth-table";

#[derive(Default)]
struct Table {
    width: usize,
    gap: Option<usize>,
    /// Row after row, and each row's line.
    symbols: Vec<u8>,
    lines: Vec<u64>,
    /// One for each column, or none at all.
    names: Vec<String>,
}

/// A table of solutions is a PLA whose one output is 1 in each row.
pub(super) fn read_table(text: &mut Scanner<'_>) -> Result<Pla, ParseError> {
    let table = Table::read(text)?;
    let outputs = table.outputs(text)?;
    let inputs = table.width - outputs;
    let mut pla = Pla::new(inputs, outputs.max(1));
    if !table.names.is_empty() {
        (pla.input_names, pla.output_names) = (table.names[..inputs].to_vec(), table.names[inputs..].to_vec());
    }
    for (symbols, &line) in table.rows().zip(&table.lines) {
        pla.push(&symbols[..inputs], if outputs == 0 { b"1" } else { &symbols[inputs..] }, line);
    }
    pla.refuse_clashes(text)?;
    if outputs > 0 && !text.hints.ignore_header {
        table.check_for_missing_rows(inputs, text);
    }
    Ok(pla)
}

impl Table {
    fn read(text: &mut Scanner<'_>) -> Result<Self, ParseError> {
        let mut sample: Vec<Line> = Vec::new();
        while sample.len() < SAMPLE_LINES
            && let Some(line) = next_line(text)?
        {
            sample.push(line);
        }
        let layout = Layout::of(&sample.iter().map(|(_, line)| &line[..]).collect::<Vec<_>>());
        let layout = layout.ok_or_else(|| text.error_at(1, "the file has no row of 0, 1 and -"))?;
        let (mut table, mut row) = (Self::default(), Row::default());
        let mut sampled = sample.split_off(layout.first_row).into_iter();
        while let Some((number, line)) = sampled.next().map_or_else(|| next_line(text), |line| Ok(Some(line)))? {
            let read = layout.read(&line, &mut row);
            // A row of dashes alone could be a rule too.
            if is_filler(&line) && (read.is_err() || row.symbols.len() != table.width) {
                continue;
            }
            read.map_err(|field| text.error_at(number, format!("expected 0, 1 or -, found {field:?}")))?;
            table.push(&row, number).map_err(|cause| text.error_at(number, cause))?;
        }
        if let Some((number, header)) = layout.header.map(|at| &sample[at]) {
            let fields = |line: &str| delimited(line).unwrap_or_else(|| words(line)).len();
            // A header may name groups of columns, as `inputs,output` does.
            let names_groups = table.gap.is_some() && fields(header) == 2 || fields(header) == 1;
            table.names = layout.names(header, table.width).or(names_groups.then(Vec::new)).ok_or_else(|| {
                text.error_at(
                    *number,
                    format!("the header does not have one name for each of the {} columns", table.width),
                )
            })?;
            spelling::check_code_page(table.names.iter().map(|name| (*number, &name[..])), text);
        }
        Ok(table)
    }

    fn push(&mut self, row: &Row, line: u64) -> Result<(), String> {
        let Some(&first) = self.lines.first() else {
            if row.symbols.len() > MAX_COLUMNS {
                return Err(format!("a table can have at most {MAX_COLUMNS} columns"));
            }
            *self = Self {
                width: row.symbols.len(),
                gap: row.gap,
                symbols: row.symbols.clone(),
                lines: vec![line],
                names: Vec::new(),
            };
            return Ok(());
        };
        if row.symbols.len() != self.width {
            return Err(format!(
                "this row has {} values, but that on line {first} has {}",
                row.symbols.len(),
                self.width
            ));
        } else if row.gap != self.gap {
            return Err(format!("this row is divided in another place than that on line {first}"));
        }
        self.symbols.extend(&row.symbols);
        self.lines.push(line);
        Ok(())
    }

    fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.symbols.chunks_exact(self.width)
    }

    /// How many columns, from the last, are outputs.
    fn outputs(&self, text: &mut Scanner<'_>) -> Result<usize, ParseError> {
        let line = self.lines[0];
        let named = self.first_named_output();
        // A table of only the rows with a 1, or of cubes, may count through its first columns by chance.
        let is_partial =
            |inputs: usize| self.rows().all(|row| row[inputs..].contains(&b'1')) || self.missing_rows(inputs).is_none();
        let inputs = self.gap.or(named.filter(|&inputs| is_partial(inputs))).or(self.enumerated_columns()).or(named);
        match (text.hints.format, inputs) {
            (Some(InputFormat::Cubes), _) => return Ok(0),
            (Some(_), inputs) => return Ok(inputs.map_or(1, |inputs| self.width - inputs)),
            (None, Some(inputs)) if self.gap.is_none() && named.is_none_or(|named| named > inputs) => {
                let outputs = if inputs + 1 == self.width {
                    "last column is".into()
                } else {
                    format!("last {} columns are", self.width - inputs)
                };
                text.warn(
                    line,
                    format!("taking this as a truth table, whose {outputs} the function's value"),
                    AS_CUBES,
                );
            }
            (None, None) if self.names.is_empty() => {
                return Err(text
                    .error_at(line, "these rows of 0 and 1 are no CNF, and no whole truth table")
                    .help(AS_CUBES));
            }
            (None, None) if self.may_end_in_output() => {
                let last = &self.names[self.width - 1];
                text.warn(
                    line,
                    format!("taking each row as a solution, and {last:?} as a variable like the others"),
                    AS_CUBES,
                );
            }
            _ => {}
        }
        Ok(inputs.map_or(0, |inputs| self.width - inputs))
    }

    /// How many of the first columns have each of their values in exactly one row, if some but not all have.
    fn enumerated_columns(&self) -> Option<usize> {
        let columns = self.lines.len().ilog2() as usize;
        let is_whole = self.lines.len().is_power_of_two() && (1..self.width).contains(&columns);
        (is_whole && self.missing_rows(columns) == Some(0)).then_some(columns)
    }

    /// The first of the columns at the end whose names are those of outputs.
    fn first_named_output(&self) -> Option<usize> {
        let is_output = |column: &usize| {
            let [before, name] = [column - 1, *column].map(|column| self.names[column].to_lowercase());
            let stem = |name: &str| {
                name.split('(')
                    .next()
                    .unwrap_or_default()
                    .trim_end_matches(|symbol: char| symbol.is_ascii_digit() || symbol == '_')
                    .to_owned()
            };
            match stem(&name).as_bytes() {
                b"out" | b"output" | b"result" | b"value" => true,
                // Not if it only goes on from `e`, or the first column has the same letter.
                &[letter @ (b'f' | b'q' | b'y' | b'z')] => {
                    name.contains('(')
                        || before.as_bytes() != [letter - 1] && stem(&self.names[0].to_lowercase()) != stem(&name)
                }
                _ => false,
            }
        };
        (1..self.names.len()).rev().take_while(is_output).last()
    }

    /// How many values of the first columns have no row; `None` if there is a dash among them.
    fn missing_rows(&self, inputs: usize) -> Option<u128> {
        let points: Option<hashbrown::HashSet<&[u8]>> =
            self.rows().map(|row| Some(&row[..inputs]).filter(|point| !point.contains(&b'-'))).collect();
        Some(1u128.checked_shl(inputs as u32).unwrap_or(u128::MAX) - points?.len() as u128)
    }

    /// False if the last column cannot be a function of the others.
    fn may_end_in_output(&self) -> bool {
        let inputs = self.width - 1;
        let mut pla = Pla::new(inputs, 1);
        for (symbols, &line) in self.rows().zip(&self.lines) {
            pla.push(&symbols[..inputs], &symbols[inputs..], line);
        }
        let has_free_output = self.rows().any(|row| row[inputs] == b'-');
        let has_free_input = self.rows().any(|row| row[..inputs].contains(&b'-'));
        inputs > 0 && !(has_free_output && has_free_input) && pla.clash().is_none()
    }

    /// A table that lists only the rows with a 1 is complete without the others.
    fn check_for_missing_rows(&self, inputs: usize, text: &mut Scanner<'_>) {
        let has_zero_row = self.rows().any(|row| row[inputs..].iter().all(|&symbol| symbol == b'0'));
        if has_zero_row && self.missing_rows(inputs).is_some_and(|missing| missing > 0) {
            let cause = format!(
                "the table has not all 2^{inputs} rows, so it may be cut off; the function is taken to be 0 in the others"
            );
            text.warn(self.lines[self.lines.len() - 1], cause, "if the file is complete, pass --ignore-header");
        }
    }
}
