//! `ternsat backbone`.

use serde_json::json;

use super::args::{Projection, Search};
use super::input::Loaded;
use super::posing::Posing;
use super::run::{Run, Verb};
use super::sheet::{Sheet, SheetFormat, plain_name};
use crate::cnf::Lit;
use crate::format::status::Status;
use crate::model::Label;
use crate::problems::Posed;
use crate::strategy::Job;
use crate::{Cnf, Result};

#[derive(clap::Args)]
#[command(
    after_help = "A core variable is true in every solution, and a dead one in none. For a problem, it prints the values that \
every solution has, and those that none has.

Examples:
  ternsat backbone examples/coffee.uvl
  ternsat backbone examples/bike.cnf --assume motor --format dimacs
  ternsat backbone queens 6"
)]
pub(super) struct Args {
    /// How to print the backbone
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    search: Search,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// An aligned table, with names where the input has them.
    #[default]
    #[value(alias = "table")]
    Text,
    /// One line of literals, then 0.
    Dimacs,
    /// Comma-separated values under a header.
    Csv,
    /// One object.
    Json,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { format, projection, search } = args;
    search.refuse_long_run("backbone")?;
    search.settings().validate_for_learning()?;
    let sheet = Sheet::new(match format {
        Format::Text | Format::Dimacs => SheetFormat::Text,
        Format::Csv => SheetFormat::Csv,
        Format::Json => SheetFormat::Json,
    });
    let verb = Verb { progress: Some("the variables"), unknown: sheet.printer().unknown(), ..Verb::default() };
    let (mut run, output) = Run::start(&search.common, search.settings(), verb)?;
    let text = match search.load(&[("--format dimacs", *format == Format::Dimacs)], &[])? {
        Loaded::Formula(mut formula) => {
            search.narrow(&mut formula, projection, &mut run)?;
            let cnf = formula.function.into_clauses()?;
            let found =
                run.search(|job| job.backbone(&cnf, job.under_assumptions(&cnf, formula.circuit.as_ref())?.as_deref()));
            found.map(|found| match (&found, format) {
                (None, Format::Dimacs) => "s UNSATISFIABLE\n".into(),
                (Some(lits), Format::Dimacs) => {
                    lits.iter().map(|lit| format!("{} ", lit.dimacs())).collect::<String>() + "0\n"
                }
                (found, _) => of_formula(&cnf, found.as_deref(), sheet, &|| search.common.warn("there is no solution")),
            })
        }
        Loaded::Problems(problems) => run.search(|job| {
            let posing = Posing { problems: &problems, search, projection: Some(projection) };
            let answers = problems.numbered().map(|(problem, puzzle)| {
                let asked = posing.pose(problem, job)?;
                posing.warn_of_omitted(&asked.posed);
                let possible = asked.possible_values(job)?;
                of_problem(&asked.posed, possible, Sheet { puzzle, ..sheet }, job, &|| {
                    search.common.warn("there is no solution")
                })
            });
            answers.collect()
        }),
    };
    output.finish_or(text, &sheet.printer().unknown())
}

/// CSV has no way to say it, so there `warn` does.
fn no_solution(sheet: Sheet, headings: &[&str], warn: &dyn Fn()) -> String {
    match sheet.format {
        SheetFormat::Text => sheet.text("no solution\n"),
        SheetFormat::Json => sheet.object(Status::Unsat, ""),
        SheetFormat::Csv => {
            warn();
            sheet.csv_header(headings)
        }
    }
}

fn of_formula(cnf: &Cnf, lits: Option<&[Lit]>, sheet: Sheet, warn: &dyn Fn()) -> String {
    const HEADINGS: [&str; 4] = ["variable", "name", "value", "kind"];
    let Some(lits) = lits else { return no_solution(sheet, &HEADINGS, warn) };
    let name = |lit: &Lit| plain_name(cnf, lit.dimacs().unsigned_abs());
    let cells = |lit: &Lit| {
        let kind = if lit.value() { "core" } else { "dead" };
        vec![lit.dimacs().abs().to_string(), name(lit), u8::from(lit.value()).to_string(), kind.into()]
    };
    match sheet.format {
        SheetFormat::Text if lits.is_empty() => "no variable has the same value in every solution\n".into(),
        SheetFormat::Text => sheet.aligned(&HEADINGS, lits.iter().map(cells).collect()),
        SheetFormat::Csv => {
            let mut text = sheet.csv_header(&HEADINGS);
            lits.iter().for_each(|lit| sheet.csv_row(&cells(lit), &[], &mut text));
            text
        }
        SheetFormat::Json => {
            let mut fields = format!(",\"backbone\":{}", json!(lits));
            for (key, value) in [("core", true), ("dead", false)].into_iter().filter(|_| !cnf.names.is_empty()) {
                let names: Vec<String> =
                    lits.iter().filter(|lit| lit.value() == value).map(name).filter(|name| !name.is_empty()).collect();
                fields += &format!(",\"{key}\":{}", json!(names));
            }
            sheet.object(Status::Sat, &fields)
        }
    }
}

fn of_problem(
    posed: &Posed<'_>,
    possible: Option<Vec<Vec<bool>>>,
    sheet: Sheet,
    job: Job<'_>,
    warn: &dyn Fn(),
) -> Result<String> {
    const HEADINGS: [&str; 3] = ["variable", "value", "kind"];
    let Some(possible) = possible else { return Ok(no_solution(sheet, &HEADINGS, warn)) };
    // Each with its one value, or else with those that it never has.
    let mut findings: Vec<(&String, bool, Vec<Label>)> = Vec::new();
    for quantity in posed.shown() {
        job.budget.check()?;
        let possible = &possible[quantity.variable.index()];
        let is_fixed = possible.iter().filter(|&&is_possible| is_possible).count() == 1;
        let values = quantity.values().filter(|(_, place)| place.is_some_and(|place| possible[place]) == is_fixed);
        let values: Vec<Label> = values.map(|(value, _)| value).collect();
        findings.extend((!values.is_empty()).then_some((&quantity.name, is_fixed, values)));
    }
    let kind = |is_fixed: bool| if is_fixed { "always" } else { "never" };
    Ok(match sheet.format {
        SheetFormat::Text if findings.is_empty() => {
            sheet.text("each variable has each of its values in some solution\n")
        }
        SheetFormat::Text => {
            let line = |(name, is_fixed, values): &(&String, bool, Vec<Label>)| {
                let values: Vec<String> = values.iter().map(Label::to_string).collect();
                [format!("{} is {}", name, kind(*is_fixed)), values.join(", ")]
            };
            sheet.phrases(findings.iter().map(line).collect())
        }
        SheetFormat::Csv => {
            let mut text = sheet.csv_header(&HEADINGS);
            for (name, is_fixed, values) in findings {
                for value in values {
                    sheet.csv_row(&[name.clone(), value.to_string(), kind(is_fixed).into()], &[], &mut text);
                }
            }
            text
        }
        SheetFormat::Json => {
            let fields = |wanted: bool| {
                let own = findings.iter().filter(|(_, is_fixed, _)| *is_fixed == wanted);
                let field = |(name, _, values): &(&String, bool, Vec<Label>)| {
                    format!("{}:{}", json!(name), if wanted { json!(values[0]) } else { json!(values) })
                };
                own.map(field).collect::<Vec<_>>().join(",")
            };
            sheet.object(Status::Sat, &format!(",\"always\":{{{}}},\"never\":{{{}}}", fields(true), fields(false)))
        }
    })
}
