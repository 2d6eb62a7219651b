//! How a problem's solutions are printed and drawn, for every verb that has some.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::output::Output;
use super::run::Run;
use crate::Result;
use crate::format::{svg, view_text};
use crate::problems::View;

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

/// What an objective measures, its value, and whether that is proved best.
pub(super) struct Score {
    pub(super) measure: &'static str,
    pub(super) value: i64,
    pub(super) optimal: bool,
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
            let objective = score.as_ref().map(|score| format!(",\"objective\":{}", score.value)).unwrap_or_default();
            let status = if score.is_some_and(|score| score.optimal) { "optimal" } else { "sat" };
            return self.object(status, &format!("{objective},\"solution\":{}", view_text::json(view)));
        }
        let heading = |Score { measure, value, optimal }| {
            format!("{measure}: {value} ({})\n", if optimal { "optimal" } else { "the best so far" })
        };
        let text = score.filter(|_| !list).map(heading).unwrap_or_default() + &view_text::text(view, self.one_line);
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
