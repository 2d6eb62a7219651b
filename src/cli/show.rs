//! How a problem's solutions are printed and drawn, for every verb that has some.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::output::Output;
use super::run::Run;
use crate::format::{svg, view_text};
use crate::problems::{Built, View};
use crate::{Result, Solution};

/// A picture shows no more solutions than this.
const MAX_DRAWN: usize = 36;

#[derive(Clone, Copy)]
pub(super) struct Show {
    pub(super) json: bool,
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
    /// An object with this status, and these further fields.
    fn object(self, status: &str, fields: &str) -> String {
        format!(
            "{{\"status\":\"{status}\"{}{fields}}}\n",
            self.puzzle.map(|number| format!(",\"puzzle\":{number}")).unwrap_or_default()
        )
    }

    /// In a `list`, the text has no line for the objective. There, and between puzzles, a blank line follows a block.
    pub(super) fn solution(self, view: &View<'_>, score: Option<Score>, list: bool) -> String {
        if self.json {
            let objective = score.as_ref().map(Score::fields).unwrap_or_default();
            let status = if score.as_ref().is_some_and(Score::is_optimal) { "optimal" } else { "sat" };
            return self.object(status, &format!("{objective},\"solution\":{}", view_text::json(view)));
        }
        let text = score.filter(|_| !list).map(|score| score.heading()).unwrap_or_default()
            + &view_text::text(view, self.one_line);
        if (list || self.puzzle.is_some()) && !self.one_line && !view.is_one_line() { text + "\n" } else { text }
    }

    pub(super) fn none(self) -> String {
        if self.json {
            self.object("unsat", "")
        } else {
            format!("no solution\n{}", if self.puzzle.is_some() && !self.one_line { "\n" } else { "" })
        }
    }

    pub(super) fn unknown(self) -> &'static str {
        if self.json { "{\"status\":\"unknown\"}\n" } else { "" }
    }
}

#[derive(clap::Args)]
pub(super) struct Svg {
    /// Draw a problem's solution in FILE; of several, the first 36
    #[arg(long, value_name = "FILE")]
    pub(super) svg: Option<PathBuf>,
}

/// The solutions that are to be drawn.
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
