//! The table on the terminal. It ends with the verdict.

use super::summary::METHOD;
use crate::compare::Sheet;

/// The other faults are in the CSV, the JSON and the report.
const MAX_FAULTS: usize = 10;

/// The text without what could drive a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|symbol| if symbol.is_control() { symbol.escape_debug().to_string() } else { symbol.into() })
        .collect()
}

pub(crate) fn text(sheets: &[Sheet<'_>]) -> String {
    let sections =
        sheets.iter().map(|sheet| lines(sheet).iter().map(|line| printable(line) + "\n").collect::<String>());
    sections.collect::<Vec<_>>().join("\n")
}

fn lines(sheet: &Sheet<'_>) -> Vec<String> {
    let standings = sheet.standings();
    let mut lines = vec![format!("{}: {}", sheet.experiment.title, sheet.conditions()), String::new()];
    if !standings.is_empty() {
        lines.extend(aligned(&sheet.summary(&standings)));
        lines.extend([String::new(), METHOD.into()]);
    }
    lines.extend(sheet.faults().take(MAX_FAULTS));
    let more = sheet.faults().skip(MAX_FAULTS).count();
    lines.extend((more > 0).then(|| format!("{more} more such runs are listed by --format csv")));
    let verdict = sheet.verdict(&standings);
    lines.extend([verdict.sentence].into_iter().chain(verdict.flags));
    lines
}

/// The first and last columns are words, and the others figures.
fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let widths: Vec<usize> =
        (0..rows[0].len()).map(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0)).collect();
    let cell = |(at, cell): (usize, &String)| {
        let padding = " ".repeat(widths[at] - cell.chars().count());
        if at == 0 || at + 1 == widths.len() { format!("{cell}{padding}") } else { padding + cell }
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().into()).collect()
}
