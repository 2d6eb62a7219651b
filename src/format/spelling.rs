//! Warns of names that may not be what their writer meant: garbled by a code page, or one name spelt in two ways.

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::Scanner;

/// What Western text has beside ASCII and accented letters.
const USUAL_SIGNS: &str = "\u{a0}€£‘’“”–—…°µºª§«»ŠšŽžŒœ";
/// So many single letters in both cases, such as the two rings of a drawing, are no slip.
const LEAST_LETTERS_ON_PURPOSE: usize = 4;

/// Each name comes with its line.
pub(super) fn check_code_page<'a>(mut names: impl Iterator<Item = (u64, &'a str)>, text: &mut Scanner<'_>) {
    let was_guessed = text.has_guessed_code_page;
    let is_lost = |name: &str| name.contains(char::REPLACEMENT_CHARACTER);
    match names.find(|(_, name)| is_lost(name) || was_guessed && !looks_western(name)) {
        Some((line, name)) if is_lost(name) => text.warn(
            line,
            format!("the name {name:?} has lost a letter to a wrong code page"),
            "save the file again from its source, as UTF-8",
        ),
        Some((line, name)) => text.warn(
            line,
            format!("the file is not UTF-8, and the name {name:?} makes no sense in the guessed Windows-1252"),
            "name the code page with --code-page, for example windows-1251 or shift_jis",
        ),
        None => {}
    }
}

/// Other code pages, read as Windows-1252, give signs and long runs of accented letters.
fn looks_western(name: &str) -> bool {
    let is_usual = |symbol: char| ('À'..='ÿ').contains(&symbol) || USUAL_SIGNS.contains(symbol);
    let mut runs = name.split(|symbol: char| symbol.is_ascii());
    runs.all(|run| run.chars().count() < 3 && run.chars().all(is_usual))
}

/// What is left of a name without its case, the forms of its letters and blanks, and a full stop at its end.
fn essence(name: &str) -> String {
    let plain = if name.is_ascii() { name.to_lowercase() } else { name.nfkc().collect::<String>().to_lowercase() };
    plain.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ")
}

pub(super) fn check_likeness<'a>(vertices: impl Iterator<Item = (u64, &'a str)>, text: &mut Scanner<'_>) {
    let mut spellings = HashMap::new();
    let mut pairs = Vec::new();
    for (line, name) in vertices.filter(|(_, name)| name.contains(char::is_alphabetic)) {
        let first = *spellings.entry(essence(name)).or_insert(name);
        pairs.extend((first != name).then_some((line, first, name)));
    }
    let is_on_purpose =
        pairs.len() >= LEAST_LETTERS_ON_PURPOSE && pairs.iter().all(|(.., name)| name.chars().count() == 1);
    if let Some((line, first, name)) = pairs.first().filter(|_| !is_on_purpose) {
        let likeness = if first.to_lowercase() == name.to_lowercase() { "differ only in case" } else { "look alike" };
        text.warn(
            *line,
            format!("{first:?} and {name:?} {likeness}, and are taken as two vertices"),
            "if they are one, spell them alike",
        );
    }
}
