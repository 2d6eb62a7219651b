//! Answers that are tables: aligned for a person, or CSV or JSON for a program.

use unicode_width::UnicodeWidthStr;

use super::printer::Printer;
use crate::Cnf;
use crate::cnf::unquoted;
use crate::format::status::Status;
use crate::format::tabular::Tabular;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum SheetFormat {
    /// For a person, with names where the input has them.
    #[default]
    #[value(alias = "table")]
    Text,
    /// Comma-separated values under a header.
    Csv,
    /// One object.
    Json,
}

#[derive(Clone, Copy)]
pub(super) struct Sheet {
    pub(super) format: SheetFormat,
    /// The puzzle's number from 1, if the input has several.
    pub(super) puzzle: Option<usize>,
}

impl Sheet {
    pub(super) fn new(format: SheetFormat) -> Self {
        Self { format, puzzle: None }
    }

    pub(super) fn printer(self) -> Printer {
        Printer { puzzle: self.puzzle, ..Printer::text_or_json(self.format == SheetFormat::Json) }
    }

    pub(super) fn object(self, status: Status, fields: &str) -> String {
        self.printer().object(status, fields)
    }

    /// Lines for a person, under the puzzle's number.
    pub(super) fn text(self, lines: &str) -> String {
        self.puzzle.map(|number| format!("# puzzle {number}\n")).unwrap_or_default() + lines
    }

    /// Aligned columns. One that has no cell is left out.
    pub(super) fn aligned(self, headings: &[&str], mut rows: Vec<Vec<String>>) -> String {
        let is_used: Vec<bool> =
            (0..headings.len()).map(|column| rows.iter().any(|row| !row[column].is_empty())).collect();
        rows.insert(0, headings.iter().map(|&heading| heading.to_owned()).collect());
        for row in &mut rows {
            let mut is_used = is_used.iter();
            row.retain(|_| is_used.next() == Some(&true));
        }
        let tabular = Tabular::fitted(&rows);
        self.text(&rows.iter().map(|row| tabular.line(row)).collect::<String>())
    }

    /// Lines of two phrases each, the second ones aligned.
    pub(super) fn phrases(self, lines: Vec<[String; 2]>) -> String {
        let printable = |phrase: String| phrase.replace(char::is_control, " ");
        let lines: Vec<[String; 2]> = lines.into_iter().map(|line| line.map(printable)).collect();
        let width = lines.iter().map(|[first, _]| first.width()).max().unwrap_or(0);
        let line = |[first, second]: &[String; 2]| format!("{first}{}  {second}\n", " ".repeat(width - first.width()));
        self.text(&lines.iter().map(line).collect::<String>())
    }

    /// The header of CSV, unless an earlier puzzle has had it.
    pub(super) fn csv_header(self, headings: &[&str]) -> String {
        match self.puzzle {
            None => headings.join(",") + "\n",
            Some(1) => format!("puzzle,{}\n", headings.join(",")),
            Some(_) => String::new(),
        }
    }

    /// Appends a row of CSV: at least one cell that may be a user's text, and then numbers.
    pub(super) fn csv_row(self, cells: &[String], numbers: &[&str], text: &mut String) {
        text.extend(self.puzzle.map(|number| format!("{number},")));
        let line = Tabular::Csv.line(cells);
        *text += &line[..line.len() - 1];
        text.extend(numbers.iter().flat_map(|number| [",", number]).chain(["\n"]));
    }
}

/// The variable's name without its quotes; empty if it has none.
pub(super) fn plain_name(cnf: &Cnf, variable: u32) -> String {
    cnf.name(variable).map(unquoted).unwrap_or_default().to_owned()
}
