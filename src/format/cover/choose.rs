//! Each form of a covering table is tried, and the file is taken in the one that fits it.

use super::form::{CoverFile, CoverFormat, Row};
use super::{matrix, numbers};
use crate::error::{Error, ParseError, Result};
use crate::format::dimacs::read_dimacs;
use crate::format::fields::{
    MAX_TITLE_LINES, between_bars, delimiter_of, divided_by, is_filler, names_an_index, table_lines, whole_number,
    words,
};
use crate::format::foreign::{Kind, recognize};
use crate::format::{Scanner, spelling};
use crate::problems::CoverTable;

/// The most numbers in a file.
const MAX_NUMBERS: usize = 200_000_000;

pub(crate) fn read_cover(text: &mut Scanner<'_>, format: Option<CoverFormat>) -> Result<CoverFile> {
    text.peek_over_lines();
    let head = text.head();
    let start = head.split(['\r', '\n']).next().unwrap_or_default().to_ascii_lowercase();
    let is_dimacs = recognize(&head).is_some_and(|known| known.kind == Kind::Cnf)
        || start == "c"
        || start.starts_with("c ") && !start.starts_with("c ,");
    if format.map_or(is_dimacs, |format| format == CoverFormat::Cnf) {
        return from_cnf(text);
    }
    if let Some(other) = recognize(&head).filter(|_| format.is_none()) {
        return Err(other.refusal(text.name()).into());
    }
    let rows = rows(text);
    let rows = text.finish(rows)?;
    let file = from_rows(&rows, format, text)?;
    let fields = rows.iter().flat_map(|row| row.fields.iter().map(|field| (row.line, &field[..])));
    spelling::check_code_page(fields.filter(|(_, field)| !field.is_ascii()), text);
    Ok(file)
}

fn from_rows(rows: &[Row], format: Option<CoverFormat>, text: &Scanner<'_>) -> Result<CoverFile, ParseError> {
    use CoverFormat::*;
    let is_title = |row: &&Row| row.fields[0].starts_with(char::is_alphabetic);
    let titles = rows.iter().take(MAX_TITLE_LINES.min(rows.len() - 1)).take_while(is_title).count();
    let read = |format: CoverFormat| match format {
        Matrix => matrix::read(rows, text),
        _ => numbers::read(&rows[titles..], format, text.name()),
    };
    if let Some(format) = format {
        return read(format);
    }
    let mut fitting: Vec<(CoverFormat, CoverFile)> = [Matrix, OrLibrary, Steiner, Rail]
        .into_iter()
        .filter_map(|format| Some((format, read(format).ok()?)))
        .collect();
    fitting.dedup_by(|a, b| a.1.table == b.1.table);
    // The words above a matrix are its names, and no title.
    if titles > 0 && fitting.first().is_some_and(|(format, _)| *format == Matrix) {
        fitting.truncate(1);
    }
    let has_cover = |(_, file): &(CoverFormat, CoverFile)| file.table.rows.iter().all(|row| !row.is_empty());
    if fitting.iter().any(has_cover) {
        fitting.retain(has_cover);
    }
    let first = &rows[titles];
    match fitting.len() {
        1 => Ok(fitting.remove(0).1),
        // The fault is reported in the form that the first lines suggest.
        0 if first.fields.len() != 2 || whole_number(&first.fields[0]).is_none_or(|first| first < 2) => read(Matrix),
        0 if rows[titles + 1..].iter().take(8).all(|row| row.fields.len() == 3) => read(Steiner),
        0 => read(OrLibrary),
        _ => {
            let names: Vec<&str> = fitting.iter().map(|(format, _)| format.name()).collect();
            let cause = format!("the file can be read as {}", names.join(" or as "));
            Err(text.error_at(first.line, cause).help("say which with --cover-format"))
        }
    }
}

fn rows(text: &mut Scanner<'_>) -> Result<Vec<Row>, ParseError> {
    let lines = table_lines(text, MAX_NUMBERS)?;
    let delimiter = delimiter_of(&lines);
    let (mut rows, mut count) = (Vec::new(), 0);
    for (line, content) in
        lines.into_iter().filter(|(_, content)| !(content.contains('-') && content.contains('|') && is_filler(content)))
    {
        // Tabs may be mixed with blanks between numbers.
        let has_numbers = |field: &String| field.split(' ').filter_map(whole_number).count() > 1;
        let fields = delimiter.and_then(|delimiter| divided_by(&content, delimiter)).or_else(|| between_bars(&content));
        let fields = fields.filter(|fields| delimiter != Some('\t') || !fields.iter().any(has_numbers));
        let mut fields = fields.unwrap_or_else(|| words(&content));
        fields.extend(fields.is_empty().then(String::new));
        count += fields.len();
        if count > MAX_NUMBERS {
            return Err(text.error_at(line, format!("a table's file can have at most {MAX_NUMBERS} numbers")));
        }
        rows.push(Row { line, fields });
    }
    // A delimiter at the end of every line adds no column: it would be a nameless one that covers nothing.
    if rows.iter().all(|row| row.fields.len() > 2 && row.fields.last().is_some_and(String::is_empty)) {
        rows.iter_mut().for_each(|row| _ = row.fields.pop());
    }
    // pandas numbers the rows, also if they have names.
    let is_numbered_and_named = |row: &Row| {
        whole_number(&row.fields[0]).is_some() && row.fields.get(1).is_some_and(|name| matrix::is_name(name))
    };
    if rows.len() > 1
        && names_an_index(&rows[0].fields[0])
        && rows[0].fields.len() > 1
        && rows[1..].iter().all(is_numbered_and_named)
    {
        rows.iter_mut().for_each(|row| _ = row.fields.remove(0));
    }
    if rows.is_empty() { Err(text.error_at(1, "the file holds no table")) } else { Ok(rows) }
}

fn from_cnf(text: &mut Scanner<'_>) -> Result<CoverFile> {
    let (cnf, _) = read_dimacs(text)?;
    cnf.refuse_weights()?;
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
    let places = (1..=cnf.clauses.len()).map(|row| (1, row.to_string())).collect();
    Ok(CoverFile { table, places, doubts: Vec::new() })
}
