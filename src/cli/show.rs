//! How a problem's solutions are printed and drawn, for every verb that has some.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::listing::Printer;
use super::output::Output;
use super::run::Run;
use crate::api::Receiver;
use crate::format::rows::{Ending, RowFormat};
use crate::format::{svg, view_text};
use crate::problems::{Built, Problem, View};
use crate::{Cube, Result, Solution};

/// A picture shows no more solutions than this.
const MAX_DRAWN: usize = 36;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Text,
    Json,
    /// Text with the markers of FlatZinc's standard.
    FlatZinc,
}

#[derive(Clone, Copy)]
pub(super) struct Show {
    pub(super) dialect: Dialect,
    /// Whether each answer is to be one line.
    pub(super) one_line: bool,
    /// The puzzle's number from 1, if the input has several.
    pub(super) puzzle: Option<usize>,
}

/// What an objective measures, its value, and the best value that is still possible, if that is known.
pub(super) struct Score {
    measure: &'static str,
    value: i64,
    bound: Option<i64>,
}

impl Score {
    pub(super) fn of(built: &Built<'_>, solution: &Solution) -> Option<Self> {
        solution.objective().map(|value| Self { measure: built.measure, value, bound: solution.bound() })
    }

    fn is_optimal(&self) -> bool {
        self.bound == Some(self.value)
    }

    fn heading(&self) -> String {
        let Self { measure, value, bound } = self;
        match bound {
            _ if self.is_optimal() => format!("{measure}: {value} (optimal)\n"),
            Some(bound) => format!(
                "{measure}: {value} (the best so far; the bound is {bound}, a gap of {})\n",
                value.abs_diff(*bound)
            ),
            None => format!("{measure}: {value}\n"),
        }
    }

    fn fields(&self) -> String {
        let bound = self.bound.filter(|_| !self.is_optimal()).map(|bound| format!(",\"bound\":{bound}"));
        format!(",\"objective\":{}{}", self.value, bound.unwrap_or_default())
    }
}

impl Show {
    /// For answers that are not known to be a problem's.
    pub(super) fn new(json: bool) -> Self {
        Self { dialect: if json { Dialect::Json } else { Dialect::Text }, one_line: false, puzzle: None }
    }

    pub(super) fn of(self, problem: &Problem) -> Self {
        let is_flatzinc = self.dialect == Dialect::Text && matches!(problem, Problem::FlatZinc(_));
        Self { dialect: if is_flatzinc { Dialect::FlatZinc } else { self.dialect }, ..self }
    }

    pub(super) fn is_json(self) -> bool {
        self.dialect == Dialect::Json
    }

    /// What ends a list of solutions.
    pub(super) fn closing(self, ending: Ending) -> &'static str {
        match (self.dialect, ending) {
            (Dialect::Json, _) => RowFormat::Json.closing(ending),
            (Dialect::FlatZinc, Ending::Complete) => "==========\n",
            (Dialect::FlatZinc, Ending::Empty) => "=====UNSATISFIABLE=====\n",
            _ => "",
        }
    }

    /// An object with this status, and these further fields.
    fn object(self, status: &str, fields: &str) -> String {
        format!(
            "{{\"status\":\"{status}\"{}{fields}}}\n",
            self.puzzle.map(|number| format!(",\"puzzle\":{number}")).unwrap_or_default()
        )
    }

    /// In a `list`, the text has no line for the objective. There, and between puzzles, a blank line follows a block.
    pub(super) fn solution(self, view: &View<'_>, score: Option<Score>, list: bool) -> String {
        if self.is_json() {
            let objective = score.as_ref().map(Score::fields).unwrap_or_default();
            let status = if score.as_ref().is_some_and(Score::is_optimal) { "optimal" } else { "sat" };
            return self.object(status, &format!("{objective},\"solution\":{}", view_text::json(view)));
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

    pub(super) fn none(self) -> String {
        match self.dialect {
            Dialect::Json => self.object("unsat", ""),
            Dialect::FlatZinc => self.closing(Ending::Empty).into(),
            Dialect::Text => {
                format!("no solution\n{}", if self.puzzle.is_some() && !self.one_line { "\n" } else { "" })
            }
        }
    }

    pub(super) fn unknown(self) -> &'static str {
        if self.dialect == Dialect::FlatZinc { "=====UNKNOWN=====\n" } else { self.closing(Ending::Stopped) }
    }
}

#[derive(clap::Args)]
pub(super) struct Svg {
    /// Draw a problem's solution in FILE; of several, the first 36
    #[arg(long, value_name = "FILE")]
    pub(super) svg: Option<PathBuf>,
}

/// The solutions that are to be drawn.
#[derive(Default)]
pub(super) struct Gallery<'a> {
    output: Option<Mutex<(Output, Vec<View<'a>>)>>,
}

impl<'a> Gallery<'a> {
    pub(super) fn open(svg: &Svg, run: &Run) -> Result<Self> {
        let output = svg.svg.as_deref().map(|path| run.open_output(Some(path))).transpose()?;
        Ok(Self { output: output.map(|output| Mutex::new((output, Vec::new()))) })
    }

    pub(super) fn add(&self, view: View<'a>) {
        if let Some(output) = &self.output {
            let views = &mut output.lock().unwrap_or_else(PoisonError::into_inner).1;
            views.extend((views.len() < MAX_DRAWN).then_some(view));
        }
    }

    /// Without a solution there is no picture.
    pub(super) fn finish(self) -> Result<()> {
        let drawn = self.output.map(|output| output.into_inner().unwrap_or_else(PoisonError::into_inner));
        drawn
            .filter(|(_, views)| !views.is_empty())
            .map_or(Ok(()), |(output, views)| output.finish(svg::picture(&views)))
    }
}

pub(super) struct SolutionPrinter<'a, 'p> {
    pub(super) printer: Printer<'a>,
    pub(super) built: &'a Built<'p>,
    pub(super) show: Show,
    pub(super) gallery: &'a Gallery<'p>,
}

impl Receiver<Solution> for SolutionPrinter<'_, '_> {
    fn accept(&mut self, solution: &Solution) {
        let view = (self.built.view)(solution);
        let score = Score::of(self.built, solution);
        if self.printer.print(|text| text.extend_from_slice(self.show.solution(&view, score, true).as_bytes())) {
            self.gallery.add(view);
        }
    }

    fn flush(&mut self, idle: bool) {
        Receiver::<Cube>::flush(&mut self.printer, idle);
    }
}
