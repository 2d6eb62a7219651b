//! A table of 0, 1 and - with the names of its columns, before it is known what the columns mean.

use super::bit_rows::{Layout, Row};
use super::fields::{DELIMITERS, Line, MAX_TITLE_LINES, delimited, is_filler, next_line, words};
use super::pla::{MAX_COLUMNS, Pla};
use super::{Scanner, spelling};
use crate::error::ParseError;

/// The rows are found among so many lines.
const SAMPLE_LINES: usize = MAX_TITLE_LINES + 3;

#[derive(Default)]
pub(super) struct Table {
    pub(super) width: usize,
    pub(super) gap: Option<usize>,
    /// Row after row, and each row's line.
    symbols: Vec<u8>,
    pub(super) lines: Vec<u64>,
    /// One for each column, or none at all.
    pub(super) names: Vec<String>,
}

impl Table {
    pub(super) fn read(text: &mut Scanner<'_>) -> Result<Self, ParseError> {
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
        // Under a header, and above other rows, a row of dashes is a rule.
        if layout.header.is_some()
            && table.lines.len() > 1
            && table.symbols[..table.width].iter().all(|&symbol| symbol == b'-')
        {
            table.symbols.drain(..table.width);
            table.lines.remove(0);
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
            let is_second = |(_, line): &&Line| line.contains(DELIMITERS) && layout.names(line, table.width).is_some();
            if let Some((first, _)) = sample.iter().find(is_second).filter(|(first, _)| first != number) {
                let cause = format!("both this line and line {number} name the columns");
                return Err(text.error_at(*first, cause).help("put `#` before one of them"));
            }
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

    pub(super) fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.symbols.chunks_exact(self.width)
    }

    /// With these columns as its inputs, and the others as outputs. If there are no others, one output is 1 in each row.
    pub(super) fn to_pla(&self, inputs: usize) -> Pla {
        let mut pla = Pla::new(inputs, (self.width - inputs).max(1));
        if !self.names.is_empty() {
            pla.input_names = self.names[..inputs].to_vec();
            pla.output_names = self.names[inputs..].to_vec();
        }
        for (symbols, &line) in self.rows().zip(&self.lines) {
            pla.push(&symbols[..inputs], if inputs == self.width { b"1" } else { &symbols[inputs..] }, line);
        }
        pla
    }

    pub(super) fn move_first_column_last(&mut self) {
        for row in self.symbols.chunks_exact_mut(self.width) {
            row.rotate_left(1);
        }
        self.names.rotate_left(1);
    }
}
