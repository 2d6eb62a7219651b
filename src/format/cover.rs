//! Reads covering tables. Each form is tried, and the file is taken in the one that fits it.

use super::Scanner;
use super::fields::{delimited, next_line, whole_number};
use crate::DimacsReader;
use crate::error::{Error, ParseError, Result};
use crate::problems::CoverTable;

/// The most numbers in a file.
const MAX_NUMBERS: usize = 200_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum CoverFormat {
    /// OR-Library: rows, columns, each column's cost, then each row's length and columns.
    OrLibrary,
    /// OR-Library's rail files: rows, columns, then each column's cost, length and rows.
    Rail,
    /// Columns, rows, then three columns for each row.
    Steiner,
    /// A 0 or 1 for each row and column, perhaps with names and a row `cost`.
    Matrix,
    /// DIMACS CNF with only positive literals.
    Cnf,
}

impl CoverFormat {
    /// As `--cover-format` spells it.
    fn name(self) -> &'static str {
        match self {
            Self::OrLibrary => "or-library",
            Self::Rail => "rail",
            Self::Steiner => "steiner",
            Self::Matrix => "matrix",
            Self::Cnf => "cnf",
        }
    }
}

/// A table, and for each row the line that it is on and its name.
pub(crate) type CoverFile = (CoverTable, Vec<(u64, String)>);

struct Line {
    number: u64,
    fields: Vec<String>,
}

pub(crate) fn read_cover(
    text: &mut Scanner<'_>,
    format: Option<CoverFormat>,
    ignore_header: bool,
) -> Result<CoverFile> {
    use CoverFormat::*;
    text.peek_over_lines();
    let start = text.ahead(256).split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default().to_ascii_lowercase();
    let is_dimacs =
        start == b"c" || start.starts_with(b"p cnf") || start.starts_with(b"c ") && !start.starts_with(b"c ,");
    if format.map_or(is_dimacs, |format| format == Cnf) {
        return from_cnf(text, ignore_header);
    }
    let lines = lines(text);
    let mut lines = text.finish(lines)?;
    // A delimiter at the end of every line adds no column: it would be a nameless one that covers nothing.
    if lines.iter().all(|line| line.fields.len() > 2 && line.fields.last().is_some_and(String::is_empty)) {
        lines.iter_mut().for_each(|line| _ = line.fields.pop());
    }
    let read = |format: CoverFormat| {
        if format == Matrix { matrix(&lines, text) } else { Numbers::new(&lines, text).table(format) }
    };
    if let Some(format) = format {
        return Ok(read(format)?);
    }
    let mut fitting: Vec<(CoverFormat, CoverFile)> = [Matrix, OrLibrary, Steiner, Rail]
        .into_iter()
        .filter_map(|format| Some((format, read(format).ok()?)))
        .collect();
    fitting.dedup_by(|a, b| a.1.0 == b.1.0);
    match fitting.len() {
        1 => Ok(fitting.remove(0).1),
        // The fault is reported in the form that the first lines suggest.
        0 if lines[0].fields.len() != 2 || whole_number(&lines[0].fields[0]).is_none_or(|first| first < 2) => {
            Ok(read(Matrix)?)
        }
        0 => Ok(read(if lines[1..].iter().take(8).all(|line| line.fields.len() == 3) { Steiner } else { OrLibrary })?),
        _ => {
            let names: Vec<&str> = fitting.iter().map(|(format, _)| format.name()).collect();
            Err(text
                .error_at(lines[0].number, format!("the file can be read as {}", names.join(" or as ")))
                .help("say which with --cover-format")
                .into())
        }
    }
}

fn lines(text: &mut Scanner<'_>) -> Result<Vec<Line>, ParseError> {
    let (mut lines, mut count) = (Vec::new(), 0);
    while let Some((number, line)) = next_line(text)? {
        let fields = delimited(&line).filter(|fields| {
            !line.contains('\t') || !fields.iter().any(|field| field.split(' ').filter_map(whole_number).count() > 1)
        });
        let fields = fields.unwrap_or_else(|| line.split_whitespace().map(str::to_owned).collect());
        count += fields.len();
        if count > MAX_NUMBERS {
            return Err(text.error_at(number, format!("a table's file can have at most {MAX_NUMBERS} numbers")));
        }
        lines.push(Line { number, fields });
    }
    if lines.is_empty() { Err(text.error_at(1, "the file holds no table")) } else { Ok(lines) }
}

fn from_cnf(text: &mut Scanner<'_>, ignore_header: bool) -> Result<CoverFile> {
    let cnf = DimacsReader::new().ignore_header(ignore_header).scan(text)?;
    if cnf.variables() > CoverTable::MAX_COLUMNS {
        return Err(Error::TooLarge(format!(
            "{}: a table can have at most {} columns",
            text.name(),
            CoverTable::MAX_COLUMNS
        )));
    }
    let mut table = CoverTable { costs: vec![1; cnf.variables()], ..CoverTable::default() };
    for (number, clause) in cnf.clauses.iter().enumerate() {
        if let Some(lit) = clause.iter().find(|lit| !lit.value()) {
            return Err(text
                .error_at(
                    1,
                    format!(
                        "clause {} has the negative literal {}, so this is no covering table",
                        number + 1,
                        lit.dimacs()
                    ),
                )
                .into());
        }
        table.rows.push(clause.iter().map(|lit| lit.var().index()).collect());
    }
    if !cnf.names.is_empty() {
        table.names = (1..=cnf.variables() as u32)
            .map(|variable| cnf.name(variable).map_or(variable.to_string(), str::to_owned))
            .collect();
    }
    Ok((table, (1..=cnf.clauses.len()).map(|row| (1, row.to_string())).collect()))
}

fn matrix(lines: &[Line], text: &Scanner<'_>) -> Result<CoverFile, ParseError> {
    let entry = |field: &str| match whole_number(field) {
        _ if ["x", "true", "yes"].iter().any(|mark| field.eq_ignore_ascii_case(mark)) => Some(true),
        _ if field.is_empty() || ["false", "no"].iter().any(|mark| field.eq_ignore_ascii_case(mark)) => Some(false),
        bit => bit.filter(|&bit| bit < 2).map(|bit| bit == 1),
    };
    let is_costs = |line: &Line| {
        ["cost", "costs", "weight", "weights"].iter().any(|name| line.fields[0].eq_ignore_ascii_case(name))
    };
    let header = Some(&lines[0]).filter(|line| {
        lines.len() > 1 && !is_costs(line) && line.fields[1..].iter().any(|field| entry(field).is_none())
    });
    // A spreadsheet may save empty rows at the end.
    let end =
        lines.iter().rposition(|line| line.fields.iter().any(|field| !field.is_empty())).map_or(0, |last| last + 1);
    let body = lines.get(usize::from(header.is_some())..end).filter(|body| !body.is_empty()).unwrap_or(lines);
    let is_name = |field: &String| entry(field).is_none() && field.parse::<f64>().is_err();
    let labels = usize::from(
        body.iter().any(is_costs)
            || body.iter().all(|line| is_name(&line.fields[0]))
            || header.is_some_and(|line| line.fields[0].is_empty()),
    );
    let cells = |line: &Line| match &line.fields[labels..] {
        [bits] if header.is_none() && bits.len() > 1 && !bits.contains('.') => bits.chars().map(String::from).collect(),
        fields => fields.to_vec(),
    };
    let columns = cells(&body[0]).len();
    let (mut table, mut places) = (CoverTable { costs: vec![1; columns], ..CoverTable::default() }, Vec::new());
    if let Some(Line { number, fields }) = header {
        let first = fields
            .len()
            .checked_sub(columns)
            .filter(|&first| first <= labels && (columns > 2 || fields.iter().any(is_name) || labels == 1));
        table.names = fields[first.ok_or_else(|| {
            text.error_at(*number, format!("the header has {} names for {columns} columns", fields.len()))
        })?..]
            .to_vec();
    }
    for line in body {
        let (cells, error) = (cells(line), |cause: String| text.error_at(line.number, cause));
        if cells.len() != columns {
            return Err(error(format!("this row has {} columns, and the first has {columns}", cells.len())));
        } else if is_costs(line) {
            let cost = |field: &String| {
                whole_number(field)
                    .map(|cost| cost as u64)
                    .ok_or_else(|| error(format!("a cost must be a whole number, not {field:?}")))
            };
            table.costs = cells.iter().map(cost).collect::<Result<_, _>>()?;
            continue;
        }
        let bits = cells
            .iter()
            .map(|field| entry(field).ok_or_else(|| error(format!("expected 0 or 1, found {field:?}"))))
            .collect::<Result<Vec<bool>, _>>()?;
        table.rows.push((0..columns).filter(|&column| bits[column]).collect());
        places.push((
            line.number,
            if labels == 1 { format!("{:?}", line.fields[0]) } else { table.rows.len().to_string() },
        ));
    }
    Ok((table, places))
}

/// The numbers of a file, whatever lines they are on.
struct Numbers<'a> {
    fields: std::iter::Peekable<Box<dyn Iterator<Item = (u64, &'a String)> + 'a>>,
    /// How many there are, which bounds what the header may announce.
    count: usize,
    line: u64,
    name: &'a str,
}

impl<'a> Numbers<'a> {
    fn new(lines: &'a [Line], text: &'a Scanner<'_>) -> Self {
        let fields = lines
            .iter()
            .flat_map(|line| line.fields.iter().filter(|field| !field.is_empty()).map(|field| (line.number, field)));
        Self {
            count: fields.clone().count(),
            fields: (Box::new(fields) as Box<dyn Iterator<Item = _>>).peekable(),
            line: 1,
            name: text.name(),
        }
    }

    fn next(&mut self, what: &str, range: std::ops::RangeInclusive<usize>) -> Result<usize, ParseError> {
        let (line, field) = self.fields.next().ok_or_else(|| {
            ParseError::new(self.name, self.line, format!("the file ends where {what} should follow"))
        })?;
        self.line = line;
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
        let (mut table, mut places) = (CoverTable::default(), Vec::new());
        if format == CoverFormat::Rail {
            if rows > self.count {
                return Err(ParseError::new(self.name, self.line, format!("the file is too short for {rows} rows")));
            }
            (table.rows, places) = (vec![Vec::new(); rows], vec![self.line; rows]);
            for column in 0..columns {
                table.costs.push(self.next("a cost", 0..=u32::MAX as usize)? as u64);
                let length = self.next("a column's length", 1..=rows)?;
                self.list(length, "a row", rows)?.into_iter().for_each(|row| table.rows[row].push(column));
            }
        } else {
            let is_steiner = format == CoverFormat::Steiner;
            table.costs = (0..columns)
                .map(|_| {
                    if is_steiner { Ok(1) } else { self.next("a cost", 0..=u32::MAX as usize).map(|cost| cost as u64) }
                })
                .collect::<Result<_, _>>()?;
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
        Ok((table, places.into_iter().zip(1..).map(|(line, row): (u64, usize)| (line, row.to_string())).collect()))
    }
}
