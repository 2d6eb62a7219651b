//! The forms of a covering table that are one stream of numbers: OR-Library's, its rail files', and Steiner triples.

use super::costs;
use super::form::{CoverFile, CoverFormat, Row};
use crate::error::ParseError;
use crate::format::fields::whole_number;
use crate::problems::CoverTable;

/// The numbers of a file, whatever lines they are on.
struct Numbers<'a> {
    fields: std::iter::Peekable<Box<dyn Iterator<Item = (u64, &'a String)> + 'a>>,
    /// How many there are, which bounds what the header may announce.
    count: usize,
    line: u64,
    name: &'a str,
}

pub(super) fn read(rows: &[Row], format: CoverFormat, file: &str) -> Result<CoverFile, ParseError> {
    Numbers::new(rows, file).table(format)
}

impl<'a> Numbers<'a> {
    fn new(lines: &'a [Row], name: &'a str) -> Self {
        let fields = lines
            .iter()
            .flat_map(|line| line.fields.iter().filter(|field| !field.is_empty()).map(|field| (line.line, field)));
        Self {
            count: fields.clone().count(),
            fields: (Box::new(fields) as Box<dyn Iterator<Item = _>>).peekable(),
            line: 1,
            name,
        }
    }

    fn field(&mut self, what: &str) -> Result<(u64, &'a str), ParseError> {
        let (line, field) = self.fields.next().ok_or_else(|| {
            ParseError::new(self.name, self.line, format!("the file ends where {what} should follow"))
        })?;
        self.line = line;
        Ok((line, field))
    }

    fn next(&mut self, what: &str, range: std::ops::RangeInclusive<usize>) -> Result<usize, ParseError> {
        let (line, field) = self.field(what)?;
        let cause = || format!("expected {what} from {} to {}, found {field:?}", range.start(), range.end());
        whole_number(field)
            .filter(|number| range.contains(number))
            .ok_or_else(|| ParseError::new(self.name, line, cause()))
    }

    fn list(&mut self, length: usize, what: &str, most: usize) -> Result<Vec<usize>, ParseError> {
        (0..length).map(|_| self.next(what, 1..=most).map(|number| number - 1)).collect()
    }

    fn table(mut self, format: CoverFormat) -> Result<CoverFile, ParseError> {
        let sizes = [(); 2].map(|()| self.next("a size", 0..=CoverTable::MAX_COLUMNS));
        let [first, second] = sizes;
        let (rows, columns) = if format == CoverFormat::Steiner { (second?, first?) } else { (first?, second?) };
        let (mut table, mut places, mut costs) = (CoverTable::default(), Vec::new(), Vec::new());
        if format == CoverFormat::Rail {
            if rows > self.count {
                return Err(ParseError::new(self.name, self.line, format!("the file is too short for {rows} rows")));
            }
            (table.rows, places) = (vec![Vec::new(); rows], vec![self.line; rows]);
            for column in 0..columns {
                costs.push(self.field("a cost")?);
                let length = self.next("a column's length", 1..=rows)?;
                self.list(length, "a row", rows)?.into_iter().for_each(|row| table.rows[row].push(column));
            }
        } else {
            let is_steiner = format == CoverFormat::Steiner;
            for _ in 0..columns {
                costs.push(if is_steiner { (self.line, "1") } else { self.field("a cost")? });
            }
            for _ in 0..rows {
                let length = if is_steiner { 3 } else { self.next("a row's length", 0..=columns)? };
                table.rows.push(self.list(length, "a column", columns)?);
                places.push(self.line);
            }
        }
        if let Some((line, field)) = self.fields.peek() {
            return Err(ParseError::new(
                self.name,
                *line,
                format!("found {field:?} after all {rows} rows and {columns} columns"),
            ));
        }
        let doubts = costs::read(&costs, self.name, &mut table)?;
        let places = places.into_iter().zip(1..).map(|(line, row): (u64, usize)| (line, row.to_string())).collect();
        Ok(CoverFile { table, places, doubts })
    }
}
