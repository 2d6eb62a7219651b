//! The one printer of answers: counts, assignments, problems' solutions, sums of products, and that there is none.
//! The rows of a listing of cubes are a format of their own.

use num_traits::ToPrimitive;
use serde_json::json;

use num_bigint::BigUint;

use super::score::Score;
use crate::cnf::DIGITS;
use crate::format::pla::{Pla, outputs_text};
use crate::format::rows::{Columns, Ending, RowFormat, write_literals};
use crate::format::status::Status;
use crate::format::view_text;
use crate::problems::{Problem, View};
use crate::strategy::{Minimized, Precision};
use crate::{Cnf, Cube, Error, Result, Weight};

/// Writing a larger number in decimal would take minutes.
const MAX_COUNT_BITS: u64 = 1 << 24;
/// A `v` line ends with the literal that takes it past this many characters.
const LINE_WIDTH: usize = 68;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Text,
    Json,
    /// The lines of the SAT and Model Counting Competitions.
    Competition,
    /// Text with the markers of FlatZinc's standard.
    FlatZinc,
    /// The lines of the MaxSAT Evaluations.
    MaxSat,
}

#[derive(Clone, Copy)]
pub(super) struct Printer {
    pub(super) dialect: Dialect,
    /// Whether each answer is to be one line.
    pub(super) one_line: bool,
    /// The puzzle's number from 1, if the input has several.
    pub(super) puzzle: Option<usize>,
}

impl Printer {
    pub(super) const fn new(dialect: Dialect) -> Self {
        Self { dialect, one_line: false, puzzle: None }
    }

    pub(super) fn text_or_json(is_json: bool) -> Self {
        Self::new(if is_json { Dialect::Json } else { Dialect::Text })
    }

    /// For the solutions of this problem.
    pub(super) fn of(self, problem: &Problem) -> Self {
        if matches!(problem, Problem::FlatZinc(_)) { self.with_text_as(Dialect::FlatZinc) } else { self }
    }

    pub(super) fn with_text_as(self, dialect: Dialect) -> Self {
        if self.dialect == Dialect::Text { Self { dialect, ..self } } else { self }
    }

    pub(super) fn is_json(self) -> bool {
        self.dialect == Dialect::Json
    }

    pub(super) fn object(self, status: Status, fields: &str) -> String {
        match self.puzzle {
            Some(number) => status.object(&format!(",\"puzzle\":{number}{fields}")),
            None => status.object(fields),
        }
    }

    pub(super) fn none(self) -> String {
        match self.dialect {
            Dialect::Json => self.object(Status::Unsat, ""),
            Dialect::Competition | Dialect::MaxSat => "s UNSATISFIABLE\n".into(),
            Dialect::FlatZinc => self.closing(Ending::Empty),
            Dialect::Text if self.puzzle.is_some() && !self.one_line => "no solution\n\n".into(),
            Dialect::Text => "no solution\n".into(),
        }
    }

    /// For a run that was stopped before it had an answer.
    pub(super) fn unknown(self) -> String {
        match self.dialect {
            Dialect::Json => Status::Unknown.object(""),
            Dialect::Competition | Dialect::MaxSat => "s UNKNOWN\n".into(),
            Dialect::FlatZinc => "=====UNKNOWN=====\n".into(),
            Dialect::Text => String::new(),
        }
    }

    /// What ends a list of solutions.
    pub(super) fn closing(self, ending: Ending) -> String {
        match (self.dialect, ending) {
            (Dialect::Json, _) => RowFormat::Json.closing(ending),
            (Dialect::FlatZinc, Ending::Complete) => "==========\n".into(),
            (Dialect::FlatZinc, Ending::Empty) => "=====UNSATISFIABLE=====\n".into(),
            _ => String::new(),
        }
    }

    pub(super) fn count(self, count: &BigUint, is_projected: bool) -> Result<String> {
        check_printable(count)?;
        let is_sat = *count != BigUint::ZERO;
        Ok(match self.dialect {
            Dialect::Json => self.object(Status::of(is_sat), &format!(",\"count\":\"{count}\"")),
            Dialect::Competition => {
                let status = if is_sat { "SATISFIABLE" } else { "UNSATISFIABLE" };
                let kind = if is_projected { "pmc" } else { "mc" };
                format!("s {status}\nc s type {kind}\nc s log10-estimate {}\nc s exact arb int {count}\n", log10(count))
            }
            Dialect::Text | Dialect::FlatZinc | Dialect::MaxSat => format!("{count}\n"),
        })
    }

    /// A weighted count, which can be 0 although there are solutions.
    pub(super) fn weight(self, weight: &Weight, precision: Precision, is_sat: bool, is_projected: bool) -> String {
        let text = weight_text(weight, precision);
        match self.dialect {
            Dialect::Json => self.object(Status::of(is_sat), &format!(",\"count\":\"{text}\"")),
            Dialect::Competition => format!(
                "s {}SATISFIABLE\nc s type {}wmc\nc s {}log10-estimate {}\nc s exact arb {} {text}\n",
                if is_sat { "" } else { "UN" },
                if is_projected { "p" } else { "" },
                if weight.is_negative() { "neg" } else { "" },
                weight.rounded(DIGITS).log10(),
                if precision == Precision::Exact { "frac" } else { "float" },
            ),
            Dialect::Text | Dialect::FlatZinc | Dialect::MaxSat => text + "\n",
        }
    }

    /// A model of a formula. As text, that is always the competition's.
    pub(super) fn assignment(self, cnf: &Cnf, model: &Cube) -> Vec<u8> {
        if self.is_json() {
            let mut text = Vec::new();
            Columns::of(cnf, None).write_json(model, &mut text);
            text.extend_from_slice(b"}\n");
            return text;
        }
        let mut text = b"s SATISFIABLE\nv ".to_vec();
        let mut line_start = text.len();
        for literal in model.literals() {
            write_literals([literal].into_iter(), b' ', &mut text);
            if text.len() - line_start > LINE_WIDTH {
                text.pop();
                text.extend_from_slice(b"\nv ");
                line_start = text.len();
            }
        }
        text.extend_from_slice(b"0\n");
        text
    }

    /// In a `list`, the text has no line for the objective. There, and between puzzles, a blank line follows a block.
    pub(super) fn solution(self, view: &View<'_>, score: Option<Score>, list: bool) -> String {
        if self.is_json() {
            let objective = score.as_ref().map(Score::fields).unwrap_or_default();
            let status = if score.as_ref().is_some_and(Score::is_optimal) { Status::Optimal } else { Status::Sat };
            return self.object(status, &format!("{objective},\"solution\":{}", view_text::json(view)));
        }
        if let (Dialect::MaxSat, Some(score)) = (self.dialect, &score) {
            let (remark, status) = match score.is_optimal() {
                true => (String::new(), "OPTIMUM FOUND"),
                false => (format!("c {}", score.heading()), "SATISFIABLE"),
            };
            return format!("{remark}o {}\ns {status}\nv {}", score.value, view_text::text(view, true));
        }
        if self.dialect == Dialect::FlatZinc {
            let Some(score) = score.filter(|_| !list) else { return view_text::text(view, false) };
            let closing = self.closing(if score.is_optimal() { Ending::Complete } else { Ending::Stopped });
            return format!("% {}{}{closing}", score.heading(), view_text::text(view, false));
        }
        let text = score.filter(|_| !list).map(|score| score.heading()).unwrap_or_default()
            + &view_text::text(view, self.one_line);
        if (list || self.puzzle.is_some()) && !self.one_line && !view.is_one_line() { text + "\n" } else { text }
    }

    /// The values of a model that is no problem of the command's.
    pub(super) fn values<'a>(self, pairs: impl Iterator<Item = (&'a str, i64)>) -> String {
        if !self.is_json() {
            return pairs.map(|(name, value)| format!("{} = {value}\n", name.escape_debug())).collect();
        }
        let fields: Vec<String> = pairs.map(|(name, value)| format!("{}:{value}", json!(name))).collect();
        self.object(Status::Sat, &format!(",\"solution\":{{{}}}", fields.join(",")))
    }

    /// A sum of products for this function.
    pub(super) fn terms(self, pla: &Pla, best: &Minimized) -> String {
        let terms = best.cover.terms();
        if !self.is_json() {
            return pla.text(&terms);
        }
        let solution: Vec<[String; 2]> =
            terms.iter().map(|term| [term.inputs.to_string(), outputs_text(term)]).collect();
        let mut fields = format!(",\"objective\":{},\"solution\":{}", terms.len(), json!(solution));
        for (key, names) in [("inputs", &pla.input_names), ("outputs", &pla.output_names)] {
            fields.extend((!names.is_empty()).then(|| format!(",\"{key}\":{}", json!(names))));
        }
        let is_optimal = best.has_fewest_terms();
        fields.extend((!is_optimal).then(|| format!(",\"bound\":{}", best.least_terms)));
        fields += &format!(",\"literals\":{},\"fewest_literals\":{}", best.cover.size().1, best.has_fewest_literals());
        self.object(if is_optimal { Status::Optimal } else { Status::Sat }, &fields)
    }

    pub(super) fn truth(self, truth: bool) -> String {
        if self.is_json() { format!("{{\"result\":{truth}}}\n") } else { format!("{truth}\n") }
    }
}

pub(super) fn check_printable(count: &BigUint) -> Result<()> {
    if count.bits() > MAX_COUNT_BITS {
        let cause =
            format!("the count is about 10^{:.0}, past the limit of 2^{MAX_COUNT_BITS} for printing", log10(count));
        return Err(Error::TooLarge(cause));
    }
    Ok(())
}

/// Its 20 digits, or the fraction in lowest terms.
pub(super) fn weight_text(weight: &Weight, precision: Precision) -> String {
    match (precision == Precision::Exact).then(|| weight.fraction()) {
        None => weight.to_string(),
        Some((numerator, denominator)) if denominator == 1u8.into() => numerator.to_string(),
        Some((numerator, denominator)) => format!("{numerator}/{denominator}"),
    }
}

fn log10(count: &BigUint) -> f64 {
    let dropped = count.bits().saturating_sub(u64::BITS.into());
    (count >> dropped).to_f64().unwrap_or(0.0).log10() + dropped as f64 * std::f64::consts::LOG10_2
}
