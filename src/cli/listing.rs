//! Prints results from many threads. Each formats into a buffer of its own, and only whole lines
//! reach the output.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::gallery::Gallery;
use super::output::Output;
use super::printer::Printer;
use super::problem::Problems;
use super::score::Score;
use crate::cube::Odometer;
use crate::format::rows::{Columns, Ending, RowFormat};
use crate::format::tabular::Tabular;
use crate::format::view_table;
use crate::problems::{Built, Problem, View};
use crate::search::{Budget, lock};
use crate::strategy::Receiver;
use crate::{Cube, Error, Result, Solution, StopReason};

/// A buffer is written once it holds this much, and still fits in the processor's cache.
const BUFFER_BYTES: usize = 128 << 10;
/// No line waits much longer than this.
const MAX_DELAY: Duration = Duration::from_millis(50);

/// The options that shape a listing.
#[derive(clap::Args, Default)]
pub(super) struct Style {
    /// How to print the solutions
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: RowFormat,
    /// Print full assignments, without dashes
    #[arg(long)]
    pub(super) expand: bool,
    /// Print at most N cubes, or N solutions of a problem or with --expand
    #[arg(long, value_name = "N")]
    pub(super) limit: Option<u64>,
}

pub(super) struct Listing<'a> {
    style: &'a Style,
    columns: Columns,
    budget: &'a Budget,
    /// Lines that threads have asked to print. Kept only under a limit.
    claimed: AtomicU64,
    /// For a table of a problem's solutions, whose columns are known from the first.
    tabular: OnceLock<Tabular>,
    target: Mutex<Target>,
}

struct Target {
    output: Output,
    /// What goes before the first line, until it has been written.
    opening: Option<String>,
    results: u64,
    /// The first failed write. Nothing is written after it.
    state: Result<()>,
}

impl Target {
    fn write(&mut self, text: &[u8]) {
        if self.state.is_ok() {
            let opening = self.opening.take().unwrap_or_default();
            self.state = self.output.write(opening.as_bytes()).and_then(|()| self.output.write(text));
        }
    }
}

impl<'a> Listing<'a> {
    pub(super) fn new(style: &'a Style, columns: Columns, output: Output, budget: &'a Budget) -> Self {
        // A session writes the opening itself, once in all its runs and ranks.
        let opening = if matches!(output, Output::Session(_)) { String::new() } else { style.format.opening(&columns) };
        let target = Mutex::new(Target { output, opening: Some(opening), results: 0, state: Ok(()) });
        Self { style, columns, budget, claimed: AtomicU64::new(0), tabular: OnceLock::new(), target }
    }

    /// A solution as a line of a table, after the number of its puzzle if there are several.
    fn table_line(&self, view: &View<'_>, puzzle: Option<usize>) -> String {
        let cells: Vec<String> =
            puzzle.map(|number| number.to_string()).into_iter().chain(view_table::cells(view)).collect();
        let tabular = self.tabular.get_or_init(|| {
            let headings: Vec<String> =
                puzzle.map(|_| "puzzle".into()).into_iter().chain(view_table::headings(view)).collect();
            let tabular = self.style.format.tabular(&headings, &cells);
            self.interject(&tabular.line(&headings));
            tabular
        });
        tabular.line(&cells)
    }

    pub(super) fn lines(&self) -> Lines<'_> {
        Lines { listing: self, text: Vec::new(), results: 0, written: Instant::now(), odometer: Odometer::default() }
    }

    /// Prints text that is no result, such as what parts two puzzles.
    pub(super) fn interject(&self, text: &str) {
        lock(&self.target).write(text.as_bytes());
    }

    /// Ends the output as the search ended, which says whether it has printed anything. The lines of a stopped search are kept.
    pub(super) fn finish(self, searched: Result<bool>) -> Result<()> {
        let format = self.style.format;
        self.finish_with(searched, |ending| format.closing(ending))
    }

    /// Lets `list` print the solutions of each problem and say whether there are any, and ends the output. If
    /// they are not the whole set, no last line says so.
    pub(super) fn of_problems<'p>(
        self,
        problems: &'p Problems,
        is_projected: bool,
        is_whole: bool,
        mut list: impl FnMut(&Self, &'p Problem, Printer) -> Result<bool>,
    ) -> Result<()> {
        let (is_tabular, several) = (self.style.format.is_tabular(), problems.list.len() > 1);
        let printer = Printer::text_or_json(self.style.format == RowFormat::Json);
        let printer = if is_tabular || is_projected { printer } else { printer.of(&problems.list[0]) };
        let searched = problems.numbered().try_fold(several, |printed, (problem, puzzle)| {
            let printer = Printer { one_line: problems.one_line, puzzle, ..printer };
            if let Some(number) = puzzle.filter(|_| !printer.is_json() && !is_tabular) {
                self.interject(&format!("# puzzle {number}\n"));
            }
            let any = list(&self, problem, printer)?;
            if several && !any && !is_tabular {
                self.interject(&printer.none());
            }
            Ok(printed || any)
        });
        self.finish_with(searched, |ending| match ending {
            Ending::Complete if !is_whole && !printer.is_json() => String::new(),
            _ => printer.closing(ending),
        })
    }

    /// The results that have been written.
    pub(super) fn printed(&self) -> u64 {
        lock(&self.target).results
    }

    /// Like `finish`, with other last lines than the format's.
    pub(super) fn finish_with(self, searched: Result<bool>, closing: impl FnOnce(Ending) -> String) -> Result<()> {
        let mut target = self.target.into_inner().unwrap_or_else(PoisonError::into_inner);
        let ending = match searched {
            Ok(false) => Ending::Empty,
            Ok(true) => Ending::Complete,
            Err(Error::Stopped(_)) => Ending::Stopped,
            Err(error) => return Err(error),
        };
        target.write(closing(ending).as_bytes());
        target.state?;
        target.output.close(ending != Ending::Stopped).and(searched.map(drop))
    }
}

/// One thread's lines that have not been written yet.
pub(super) struct Lines<'a> {
    listing: &'a Listing<'a>,
    text: Vec<u8>,
    /// Those in the text.
    results: u64,
    written: Instant,
    odometer: Odometer,
}

impl Lines<'_> {
    fn print_cube(&mut self, cube: &Cube) -> bool {
        let Listing { style, columns, .. } = self.listing;
        self.print(|text| style.format.write(cube, columns, text))
    }

    /// Prints one result, which `write` appends to the text. False if the listing has been stopped.
    #[inline]
    pub(super) fn print(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> bool {
        let Listing { style, budget, claimed, .. } = self.listing;
        if style.limit.is_some_and(|limit| claimed.fetch_add(1, Relaxed) >= limit) {
            budget.stop(StopReason::Limit);
            return false;
        }
        write(&mut self.text);
        self.results += 1;
        if self.text.len() < BUFFER_BYTES {
            return true;
        }
        self.write();
        budget.check().is_ok()
    }

    fn write(&mut self) {
        let mut target = lock(&self.listing.target);
        target.write(&self.text);
        target.results += std::mem::take(&mut self.results);
        if target.state.is_err() {
            self.listing.budget.stop(StopReason::Interrupt);
        }
        self.text.clear();
        self.written = Instant::now();
    }
}

impl Receiver<Cube> for Lines<'_> {
    fn accept(&mut self, cube: &Cube) {
        if self.listing.budget.stopped().is_some() {
            return;
        }
        if !self.listing.style.expand || cube.dashes() == 0 {
            self.print_cube(cube);
            return;
        }
        let mut assignment = cube.clone();
        self.odometer.start(&mut assignment);
        while self.print_cube(&assignment) && self.odometer.step(&mut assignment) {}
    }

    fn flush(&mut self, idle: bool) {
        if !self.text.is_empty() && (idle || self.written.elapsed() >= MAX_DELAY) {
            self.write();
        }
    }
}

/// The same for a problem's solutions.
pub(super) struct SolutionLines<'a, 'p> {
    pub(super) lines: Lines<'a>,
    pub(super) built: &'a Built<'p>,
    pub(super) printer: Printer,
    pub(super) gallery: &'a Gallery<'p>,
}

impl Receiver<Solution> for SolutionLines<'_, '_> {
    fn accept(&mut self, solution: &Solution) {
        let view = (self.built.view)(solution);
        let listing = self.lines.listing;
        let line = if listing.style.format.is_tabular() {
            listing.table_line(&view, self.printer.puzzle)
        } else {
            self.printer.solution(&view, Score::of(self.built, solution), true)
        };
        if self.lines.print(|text| text.extend_from_slice(line.as_bytes())) {
            self.gallery.add(view);
        }
    }

    fn flush(&mut self, idle: bool) {
        Receiver::<Cube>::flush(&mut self.lines, idle);
    }
}
