//! The lines of a graph's file as rows of fields, for the forms that are tables.

use crate::format::fields::{Line, MAX_TITLE_LINES, between_bars, delimited, delimiter_of, divided_by, words};

pub(super) struct Row {
    pub(super) line: u64,
    /// Never none.
    pub(super) fields: Vec<String>,
    /// Whether it lacks the delimiter that the file has, so that its words may be one name.
    pub(super) is_undivided: bool,
    pub(super) has_commas: bool,
}

impl Row {
    /// An empty text past the last field.
    pub(super) fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }
}

pub(super) fn of(lines: &[Line]) -> Vec<Row> {
    let lines: Vec<Line> = lines.iter().map(|(number, line)| (*number, without_data(line).to_owned())).collect();
    let delimiter = delimiter_of(&lines);
    let row = |(number, line): Line| {
        let by_bars = || between_bars(&line);
        let fields =
            delimiter.and_then(|delimiter| divided_by(&line, delimiter).or_else(|| delimited(&line))).or_else(by_bars);
        // A line may be parted by blanks, and only end in a semicolon.
        let is_blank_parted = |fields: &Vec<String>| line.ends_with(';') && fields.len() == 2;
        let fields = fields.filter(|fields| !is_blank_parted(fields));
        let is_undivided = fields.is_none() && delimiter.is_some() && !line.ends_with(';');
        let mut fields = fields.unwrap_or_else(|| words(line.trim_end_matches(';')));
        if line.ends_with(';') && delimiter != Some(';') {
            fields.last_mut().into_iter().for_each(|last| last.truncate(last.trim_end_matches(';').len()));
        }
        fields.extend(fields.is_empty().then(String::new));
        Row { line: number, fields, is_undivided, has_commas: delimiter == Some(',') }
    };
    lines.into_iter().map(row).collect()
}

/// networkx ends an edge with a dictionary of its data.
pub(super) fn without_data(line: &str) -> &str {
    let start =
        line.find('{').filter(|&at| at > 0 && line.ends_with('}') && line[..at].ends_with([' ', ',', ';', '\t']));
    start.map_or(line, |at| &line[..at - 1])
}

/// How many rows at the top could be titles: those that have one field, and any that ends in a colon.
pub(super) fn titles(rows: &[Row]) -> usize {
    let is_title = |row: &&Row| {
        let is_word = row.fields.len() == 1 && row.fields[0].chars().count() > 1;
        let is_alone =
            is_word || row.is_undivided || row.fields.len() > 1 && row.fields[1..].iter().all(String::is_empty);
        row.fields.iter().any(|field| field.contains(char::is_alphabetic))
            && (is_alone || row.field(row.fields.len() - 1).ends_with(':'))
    };
    rows.iter().take(MAX_TITLE_LINES.min(rows.len().saturating_sub(1))).take_while(is_title).count()
}

pub(super) fn is_weight(field: &str) -> bool {
    field.is_empty() || field.replace(',', ".").parse::<f64>().is_ok()
}
