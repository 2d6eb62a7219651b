//! `ternsat explain`.

use serde_json::json;

use super::args::{Projection, Search};
use super::input::Loaded;
use super::run::{Run, Verb};
use super::sheet::{Sheet, SheetFormat};
use crate::cnf::Claim;
use crate::format::status::Status;
use crate::problems::{Decimal, Problem};
use crate::{Citation, Cnf, Explanation, Result};

#[derive(clap::Args)]
#[command(
    after_help = "What it prints cannot hold together, but without any one line the rest can. There may be other such sets.

Examples:
  ternsat explain examples/coffee.uvl --assume Capsules,Cappuccino,Compact
  ternsat explain examples/pigeons.cnf --format json
  ternsat explain queens 4 --assume 'row 1=1'",
    mut_arg("project", |project| project.help("Has no effect: whether there is a solution does not depend on it"))
)]
pub(super) struct Args {
    /// How to print the explanation
    #[arg(long, value_enum, default_value_t)]
    format: SheetFormat,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    search: Search,
}

/// An explanation as it is printed.
struct Reasons {
    /// In words, and for a formula as literals too.
    assumed: Vec<String>,
    literals: Option<Vec<i32>>,
    constraints: Vec<Citation>,
    optimum: Option<(&'static str, Decimal)>,
    /// What the constraints are.
    kind: &'static str,
}

const CLAUSE: &str = "clause";
const OPTIMUM: &str = "optimum";

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { format, projection, search } = args;
    search.refuse_long_run("explain")?;
    search.settings().validate_for_learning()?;
    let sheet = Sheet::new(*format);
    let verb = Verb { progress: Some("the explanation"), unknown: sheet.printer().unknown(), ..Verb::default() };
    let (mut run, output) = Run::start(&search.common, search.settings(), verb)?;
    let text = match search.load(&[], &[])?.refuse_compiled("explain")? {
        Loaded::Formula(mut formula) => {
            formula.doubts.clear();
            search.narrow(&mut formula, projection, &mut run)?;
            let cnf = formula.function.into_clauses()?;
            run.search(|job| job.explain(&cnf)).map(|found| text(found.map(|found| Reasons::of(&cnf, found)), sheet))
        }
        Loaded::Problems(problems) => run.search(|job| {
            let assumed = search.assumed()?;
            let answers = problems.numbered().map(|(problem, puzzle)| {
                let reasons = job.explain_problem(problem, &assumed)?.map(|clash| {
                    if !clash.is_minimal {
                        search.common.warn("some of these constraints may be needless: they bound a variable, and could not be left out");
                    }
                    let assumed = clash.assumed.iter().map(|&at| assumed[at].to_string()).collect();
                    Reasons { assumed, literals: None, constraints: clash.constraints, optimum: clash.optimum, kind: kind_of(problem) }
                });
                Ok(text(reasons, Sheet { puzzle, ..sheet }))
            });
            answers.collect()
        }),
    };
    output.finish_or(text, &sheet.printer().unknown())
}

fn kind_of(problem: &Problem) -> &'static str {
    match problem {
        Problem::Sudoku(_) => "clue",
        Problem::Color { .. } => "edge",
        Problem::Cover(_) => "row",
        _ => "constraint",
    }
}

impl Reasons {
    fn of(cnf: &Cnf, Explanation { assumptions, assumed, constraints, .. }: Explanation) -> Self {
        let is_dimacs = cnf
            .origins
            .0
            .as_ref()
            .is_some_and(|origins| origins.stated.iter().all(|stated| matches!(stated.claim, Claim::Odd { .. })));
        Self {
            assumed,
            literals: Some(assumptions),
            constraints,
            optimum: None,
            kind: if is_dimacs { CLAUSE } else { "constraint" },
        }
    }

    fn fields(&self) -> String {
        let assumptions = self.literals.as_ref().map_or_else(|| json!(self.assumed), |literals| json!(literals));
        if self.kind == CLAUSE {
            let numbers: Vec<usize> = self.constraints.iter().map(|cited| cited.number).collect();
            return format!(",\"assumptions\":{assumptions},\"clauses\":{}", json!(numbers));
        }
        let names = self.literals.as_ref().map(|_| format!(",\"names\":{}", json!(self.assumed))).unwrap_or_default();
        let object = |Citation { number, line, text }: &Citation| {
            format!("{{\"number\":{number},\"line\":{},\"text\":{}}}", json!(line), json!(text))
        };
        let constraints: Vec<String> = self.constraints.iter().map(object).collect();
        let optimum = self.optimum.map(|(_, best)| format!(",\"optimum\":{best}")).unwrap_or_default();
        format!(",\"assumptions\":{assumptions}{names}{optimum},\"constraints\":[{}]", constraints.join(","))
    }

    fn optimum_text(&self) -> Option<String> {
        self.optimum.map(|(measure, best)| format!("{measure} = {best}"))
    }

    fn lines(&self) -> Vec<[String; 2]> {
        let place = |cited: &Citation| match (cited.line, self.kind) {
            (Some(line), CLAUSE) => format!("clause {}, line {line}", cited.number),
            (Some(line), _) => format!("line {line}"),
            (None, "clue" | "edge") => self.kind.to_owned(),
            (None, kind) => format!("{kind} {}", cited.number),
        };
        let assumed = self.assumed.iter().map(|text| ["assumed".into(), text.clone()]);
        let optimum = self.optimum_text().map(|text| [OPTIMUM.into(), text]);
        assumed.chain(optimum).chain(self.constraints.iter().map(|cited| [place(cited), cited.text.clone()])).collect()
    }
}

fn text(reasons: Option<Reasons>, sheet: Sheet) -> String {
    const HEADINGS: [&str; 4] = ["kind", "number", "line", "text"];
    match (reasons, sheet.format) {
        (None, SheetFormat::Text) => sheet.text("there is a solution, so there is nothing to explain\n"),
        (None, SheetFormat::Json) => sheet.object(Status::Sat, ""),
        (None, SheetFormat::Csv) => sheet.csv_header(&HEADINGS),
        (Some(reasons), SheetFormat::Json) => sheet.object(Status::Unsat, &reasons.fields()),
        (Some(reasons), SheetFormat::Text) => match reasons.lines() {
            lines if lines.is_empty() => {
                sheet.text("there is no solution, even without any assumption or constraint\n")
            }
            lines => sheet.text("these cannot hold together:\n") + &Sheet::new(sheet.format).phrases(lines),
        },
        (Some(reasons), SheetFormat::Csv) => {
            let mut text = sheet.csv_header(&HEADINGS);
            let optimum = reasons.optimum_text();
            for (at, assumed) in reasons.assumed.into_iter().enumerate() {
                let literal = reasons.literals.as_ref().map(|literals| literals[at].to_string()).unwrap_or_default();
                sheet.csv_row(&["assumption".into(), literal, String::new(), assumed], &[], &mut text);
            }
            if let Some(optimum) = optimum {
                sheet.csv_row(&[OPTIMUM.into(), String::new(), String::new(), optimum], &[], &mut text);
            }
            for Citation { number, line, text: words } in reasons.constraints {
                let line = line.map(|line| line.to_string()).unwrap_or_default();
                sheet.csv_row(&[reasons.kind.into(), number.to_string(), line, words], &[], &mut text);
            }
            text
        }
    }
}
