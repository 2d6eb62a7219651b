//! Prints what `count --each` has found.

use std::rc::Rc;

use hashbrown::HashMap;
use num_bigint::BigUint;
use serde_json::json;

use super::printer::{check_printable, weight_text};
use super::sheet::{Sheet, SheetFormat, plain_name};
use crate::cnf::DIGITS;
use crate::compiled::Each;
use crate::format::status::Status;
use crate::problems::Posed;
use crate::search::Budget;
use crate::strategy::{Precision, ValueCounts};
use crate::{Cnf, Result, Weight};

/// The significant digits of a share for a program, which a float holds, and of a percentage for a person.
const SHARE_DIGITS: u32 = 15;
const PERCENT_DIGITS: u32 = 4;
/// A person sees this many digits of a count that is longer than the second figure.
const BRIEF: (u32, u64) = (6, 80);

/// About the memory of a row, without its name.
const ROW_BYTES: usize = 300;

/// A count and its share, as they are printed.
struct Figures {
    count: String,
    share: String,
}

struct Row {
    /// A formula's variable and its name, or a model's variable and its value, which for JSON is JSON already.
    labels: [String; 2],
    figures: Rc<Figures>,
}

struct Table {
    sheet: Sheet,
    is_model: bool,
    status: Status,
    total: String,
    rows: Vec<Row>,
}

fn share(part: &Weight, total: &Weight, format: SheetFormat) -> String {
    match (if part.is_zero() { Some(part.clone()) } else { part.over(total) }, format) {
        (Some(share), SheetFormat::Text) => {
            // Rounding must not make a feature look like a core one.
            let mut percent =
                (PERCENT_DIGITS..=DIGITS).map(|digits| share.rounded(digits).shifted(2).trimmed().to_string());
            percent.find(|percent| percent != "100" || part == total).unwrap_or("~100".into()) + "%"
        }
        (Some(share), _) => share.rounded(SHARE_DIGITS).trimmed().to_string(),
        // Negative weights can add up to 0.
        (None, SheetFormat::Json) => "null".into(),
        (None, _) => "nan".into(),
    }
}

/// Many variables have the same count, and writing a large one in decimal takes long.
fn of_counts<'a>(
    counts: impl Iterator<Item = &'a BigUint>,
    total: &BigUint,
    format: SheetFormat,
    budget: &Budget,
) -> Result<Vec<Rc<Figures>>> {
    check_printable(total)?;
    let (total, mut known) = (Weight::from(total.clone()), HashMap::new());
    let figures = |count: &'a BigUint| {
        budget.check()?;
        let new = || {
            let part = Weight::from(count.clone());
            let is_long = format == SheetFormat::Text && count.bits() > BRIEF.1;
            let count = if is_long { part.rounded(BRIEF.0).to_string() } else { count.to_string() };
            Rc::new(Figures { count, share: share(&part, &total, format) })
        };
        Ok(Rc::clone(known.entry(count).or_insert_with(new)))
    };
    counts.map(figures).collect()
}

fn of_variables(cnf: &Cnf, figures: Vec<Rc<Figures>>) -> Vec<Row> {
    let variables = cnf.projection().unwrap_or_else(|| (1..=cnf.variables() as u32).collect());
    let row =
        |(variable, figures): (u32, _)| Row { labels: [variable.to_string(), plain_name(cnf, variable)], figures };
    variables.into_iter().zip(figures).map(row).collect()
}

pub(super) fn counts(cnf: &Cnf, each: &Each<BigUint>, sheet: Sheet, budget: &Budget) -> Result<String> {
    let rows = of_variables(cnf, of_counts(each.parts.iter(), &each.total, sheet.format, budget)?);
    Ok(Table {
        sheet,
        is_model: false,
        status: Status::of(each.total != BigUint::ZERO),
        total: each.total.to_string(),
        rows,
    }
    .text())
}

pub(super) fn weights(
    cnf: &Cnf,
    each: &Each<Weight>,
    is_sat: bool,
    precision: Precision,
    sheet: Sheet,
    budget: &Budget,
) -> Result<String> {
    let figures = |part: &Weight| {
        budget.check()?;
        Ok(Rc::new(Figures { count: weight_text(part, precision), share: share(part, &each.total, sheet.format) }))
    };
    let rows = of_variables(cnf, each.parts.iter().map(figures).collect::<Result<_>>()?);
    Ok(Table { sheet, is_model: false, status: Status::of(is_sat), total: weight_text(&each.total, precision), rows }
        .text())
}

pub(super) fn values(posed: &Posed<'_>, found: &ValueCounts, sheet: Sheet, budget: &Budget) -> Result<String> {
    let (mut labels, mut counts, none) = (Vec::new(), Vec::new(), BigUint::ZERO);
    budget.ask_for(posed.shown().map(|quantity| quantity.size() * (ROW_BYTES + 3 * quantity.name.len())).sum())?;
    for quantity in posed.shown() {
        budget.check()?;
        for (value, place) in quantity.values() {
            labels.push([
                quantity.name.clone(),
                if sheet.format == SheetFormat::Json { json!(value).to_string() } else { value.to_string() },
            ]);
            counts.push(place.map_or(&none, |place| &found.counts[quantity.variable.index()][place]));
        }
    }
    let figures = of_counts(counts.into_iter(), &found.total, sheet.format, budget)?;
    let rows = labels.into_iter().zip(figures).map(|(labels, figures)| Row { labels, figures }).collect();
    Ok(Table {
        sheet,
        is_model: true,
        status: Status::of(found.total != BigUint::ZERO),
        total: found.total.to_string(),
        rows,
    }
    .text())
}

impl Table {
    fn text(self) -> String {
        let Self { sheet, is_model, status, total, rows } = self;
        let headings = ["variable", if is_model { "value" } else { "name" }, "count", "share"];
        match sheet.format {
            SheetFormat::Text if status == Status::Unsat => sheet.text("no solution\n"),
            SheetFormat::Text if rows.is_empty() => sheet.text("there is no variable\n"),
            SheetFormat::Text => {
                let cells = |Row { labels: [first, second], figures }| {
                    vec![first, second, figures.count.clone(), figures.share.clone()]
                };
                sheet.aligned(&headings, rows.into_iter().map(cells).collect())
            }
            SheetFormat::Csv => {
                let mut text = sheet.csv_header(&headings);
                for Row { labels, figures } in &rows {
                    sheet.csv_row(labels, &[&figures.count, &figures.share], &mut text);
                }
                text
            }
            SheetFormat::Json => {
                let object = |Row { labels: [first, second], figures }: &Row| {
                    let labels = match is_model {
                        true => format!("\"variable\":{},\"value\":{second}", json!(first)),
                        false => format!(
                            "\"variable\":{first},\"name\":{}",
                            json!(Some(second).filter(|name| !name.is_empty()))
                        ),
                    };
                    format!("{{{labels},\"count\":\"{}\",\"share\":{}}}", figures.count, figures.share)
                };
                let objects: Vec<String> = rows.iter().map(object).collect();
                sheet.object(status, &format!(",\"count\":\"{total}\",\"each\":[{}]", objects.join(",")))
            }
        }
    }
}
