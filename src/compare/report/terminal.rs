//! The table on the terminal. It ends with the verdict, and no line but the flags to paste is wider than `WIDTH`.

use unicode_width::UnicodeWidthStr;

use crate::compare::Sheet;

const WIDTH: usize = 80;
const GAP: &str = "  ";
/// A longer name of a choice gets a line of its own above its figures.
const MAX_CHOICE: usize = 30;
/// The other faults are in the CSV, the JSON and the report.
const MAX_FAULTS: usize = 10;

/// The text without what could drive a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|symbol| if symbol.is_control() { symbol.escape_debug().to_string() } else { symbol.into() })
        .collect()
}

pub(crate) fn text(sheets: &[Sheet<'_>]) -> String {
    let sections = sheets.iter().map(|sheet| lines(sheet).join("\n") + "\n");
    sections.collect::<Vec<_>>().join("\n")
}

fn lines(sheet: &Sheet<'_>) -> Vec<String> {
    let standings = sheet.standings();
    let mut lines = wrapped(&format!("{}: {}", sheet.experiment.title, sheet.conditions()));
    lines.extend(sheet.caveats().iter().flat_map(|caveat| wrapped(caveat)));
    lines.push(String::new());
    if !standings.is_empty() {
        lines.extend(tables(&sheet.summary(&standings)));
        lines.extend(sheet.method().into_iter().flat_map(wrapped));
    }
    lines.extend(sheet.faults().take(MAX_FAULTS).flat_map(|fault| wrapped(&fault)));
    let more = sheet.faults().skip(MAX_FAULTS).count();
    lines.extend((more > 0).then(|| format!("{more} more such runs are listed by --format csv")));
    let verdict = sheet.verdict(&standings);
    lines.extend(wrapped(&verdict.sentence));
    lines.extend(verdict.flags.as_deref().map(printable));
    lines
}

fn wrapped(text: &str) -> Vec<String> {
    let options = textwrap::Options::new(WIDTH).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&printable(text), options).into_iter().map(String::from).collect()
}

/// As many tables as the columns need, each with the choices on its left and a blank line after it. The failures follow
/// as sentences.
fn tables(rows: &[Vec<String>]) -> Vec<String> {
    let choices: Vec<String> = rows.iter().map(|row| printable(&row[0])).collect();
    let margin = choices.iter().map(|choice| choice.width()).filter(|&width| width <= MAX_CHOICE).max().unwrap_or(0);
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let failures = rows[0].len() - 1;
    let (mut columns, mut lines) = ((1..failures).peekable(), Vec::new());
    while let Some(first) = columns.next() {
        let (mut shown, mut used) = (vec![first], margin + GAP.len() + width(first));
        while let Some(column) = columns.next_if(|&column| used + GAP.len() + width(column) <= WIDTH) {
            used += GAP.len() + width(column);
            shown.push(column);
        }
        for (row, choice) in rows.iter().zip(&choices) {
            let mut line = choice.clone();
            if line.width() > margin {
                lines.extend(wrapped(&std::mem::take(&mut line)));
            }
            line += &" ".repeat(margin - line.width());
            for &column in &shown {
                let (cell, width) = (&row[column], width(column));
                line += &if column == 1 { format!("{GAP}{cell:<width$}") } else { format!("{GAP}{cell:>width$}") };
            }
            lines.push(line.trim_end().into());
        }
        lines.push(String::new());
    }
    for row in rows[1..].iter().filter(|row| !row[failures].is_empty()) {
        lines.extend(wrapped(&format!("Failures of {}: {}.", row[0], row[failures])));
    }
    lines
}
