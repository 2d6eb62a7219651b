//! Costs as spreadsheets write them: with decimals, either decimal mark, groups of digits and signs of currency.
//!
//! They become whole numbers of the smallest decimal place, so that no sum is rounded.

use crate::error::ParseError;
use crate::problems::{CoverTable, Decimal};

const CURRENCIES: [char; 6] = ['$', '€', '£', '¥', '₹', '₩'];
/// A program that prints 0.1 + 0.2 errs by less than this fraction.
const PRINTING_ERROR: f64 = 1e-13;

/// Without a currency, and without the blanks and apostrophes that group digits.
fn bare(field: &str) -> String {
    let field = field.trim_matches(|symbol: char| CURRENCIES.contains(&symbol) || symbol.is_whitespace());
    let field = ["USD", "EUR", "GBP", "CHF"]
        .iter()
        .fold(field, |field, code| field.trim_start_matches(code).trim_end_matches(code));
    field.chars().filter(|&symbol| !symbol.is_whitespace() && symbol != '\'' && symbol != '’').collect()
}

pub(super) fn is_number(field: &str) -> bool {
    let bare = bare(field).replace(['.', ','], "");
    bare.trim_start_matches('-').starts_with(|symbol: char| symbol.is_ascii_digit()) && bare.parse::<f64>().is_ok()
}

/// Whether each such mark in the number stands before a group of three digits, as in `12,500`.
fn groups_digits(number: &str, mark: char) -> bool {
    let whole = number.split(if mark == ',' { '.' } else { ',' }).next().unwrap_or_default();
    let mut groups = whole.split(mark);
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3)
        && !number[whole.len()..].contains(mark)
}

/// The decimal mark that the number shows beyond doubt, if it does.
fn mark_of(number: &str) -> Option<char> {
    let mark = number.chars().rfind(|symbol| ".,".contains(*symbol))?;
    let other = if mark == ',' { '.' } else { ',' };
    if number.matches(mark).count() > 1 {
        Some(other)
    } else {
        (number.contains(other) || !groups_digits(number, mark)).then_some(mark)
    }
}

/// Gives the table its costs. Each field comes with its line. Returns the doubts.
pub(super) fn read(fields: &[(u64, &str)], file: &str, table: &mut CoverTable) -> Result<Vec<ParseError>, ParseError> {
    let numbers: Vec<String> = fields.iter().map(|(_, field)| bare(field)).collect();
    let mut doubts = Vec::new();
    let known = numbers.iter().find_map(|number| mark_of(number));
    let mark = known.unwrap_or('.');
    if let Some(at) = numbers.iter().position(|number| known.is_none() && number.contains(['.', ','])) {
        let (line, field) = fields[at];
        let meaning = if field.contains(',') { "a mark of thousands" } else { "a decimal point" };
        let doubt = ParseError::new(file, line, format!("taking the mark in {field:?} as {meaning}"));
        doubts
            .push(doubt.help("write a whole number without a mark, and decimals with more or fewer than three places"));
    }
    let mut costs = Vec::new();
    for (number, &(line, field)) in numbers.iter().zip(fields) {
        let other = if mark == ',' { '.' } else { ',' };
        let plain = number.replace(other, "").replace(mark, ".");
        let refusal =
            || ParseError::new(file, line, format!("a cost must be a number that is not negative, not {field:?}"));
        if !is_number(field) || number.contains(other) && !groups_digits(number, other) {
            return Err(refusal());
        }
        let cost = match plain.parse::<Decimal>() {
            Ok(cost) => cost,
            Err(_) => {
                let exact: f64 = plain.parse().map_err(|_| refusal())?;
                let rounded = format!("{exact:.*}", Decimal::MAX_PLACES as usize);
                if rounded.parse().is_ok_and(|rounded: f64| (rounded - exact).abs() > PRINTING_ERROR * exact)
                    && doubts.is_empty()
                {
                    doubts.push(ParseError::new(
                        file,
                        line,
                        format!("rounded {field:?} to {} decimal places", Decimal::MAX_PLACES),
                    ));
                }
                rounded
                    .trim_end_matches('0')
                    .parse()
                    .map_err(|_| ParseError::new(file, line, format!("the cost {field:?} is too large")))?
            }
        };
        costs.push(Some(cost).filter(|cost| cost.units >= 0).ok_or_else(refusal)?);
    }
    let are_whole = costs.iter().all(|cost| cost.is_whole());
    table.decimals = costs.iter().map(|cost| cost.places).max().filter(|_| !are_whole).unwrap_or(0);
    let scaled = |(cost, &(line, field)): (&Decimal, &(u64, &str))| {
        let units = cost.floor_in(table.decimals).and_then(|units| u64::try_from(units).ok());
        units.ok_or_else(|| ParseError::new(file, line, format!("the cost {field:?} is too large")))
    };
    table.costs = costs.iter().zip(fields).map(scaled).collect::<Result<_, _>>()?;
    Ok(doubts)
}
