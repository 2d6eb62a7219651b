//! The table of standings that the terminal and the HTML report share, and how figures are written.

use crate::compare::Sheet;
use crate::compare::sheet::{Measure, Standing};

/// A figure of a run, and how to write it.
#[derive(Clone, Copy)]
pub(super) struct Quantity {
    pub(super) name: &'static str,
    pub(super) measure: Measure,
    pub(super) write: fn(f64) -> String,
}

const fn counted(name: &'static str, measure: Measure) -> Quantity {
    Quantity { name, measure, write: count }
}

/// A run that is not solved takes for ever.
pub(super) const TIME: Quantity = Quantity {
    name: "time",
    measure: |run| Some(if run.outcome.is_solved() { run.seconds() } else { f64::INFINITY }),
    write: seconds,
};
pub(super) const MEMORY: Quantity =
    Quantity { name: "memory", measure: |run| Some(run.peak_bytes as f64), write: bytes };
pub(super) const EFFORTS: [Quantity; 3] = [
    counted("decisions", |run| Some(run.decisions? as f64)),
    counted("conflicts", |run| Some(run.conflicts? as f64)),
    counted("flips", |run| Some(run.flips.filter(|&flips| flips > 0)? as f64)),
];
pub(super) const CLAUSES: Quantity = counted("clauses", |run| Some(run.clauses? as f64));
const SIZES: [Quantity; 4] = [
    Quantity {
        name: "to encode",
        measure: |run| Some(run.encoding_seconds).filter(|&time| time > 0.0),
        write: seconds,
    },
    counted("variables", |run| Some(run.variables? as f64)),
    CLAUSES,
    counted("literals", |run| Some(run.literals? as f64)),
];

/// Three significant digits.
fn digits(value: f64) -> String {
    let decimals = if value >= 99.95 {
        0
    } else if value >= 9.995 {
        1
    } else {
        2
    };
    format!("{value:.decimals$}")
}

pub(super) fn seconds(value: f64) -> String {
    if value < 0.9995 { digits(value * 1e3) + " ms" } else { digits(value) + " s" }
}

fn bytes(value: f64) -> String {
    if value < 999.5e6 { digits(value / 1e6) + " MB" } else { digits(value / 1e9) + " GB" }
}

fn count(value: f64) -> String {
    let unit = [(1e9, "G"), (1e6, "M"), (1e3, "k")].into_iter().find(|(unit, _)| value >= 0.9995 * unit);
    unit.map_or_else(|| format!("{value:.0}"), |(unit, name)| digits(value / unit) + name)
}

fn several(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Sheet<'_> {
    /// What was run, and within which limits.
    pub(super) fn conditions(&self) -> String {
        let (experiment, budget) = (self.experiment, self.experiment.budget);
        format!(
            "{}, {}; each run within {} s and {} MiB",
            several(experiment.instances.len(), "instance"),
            several(experiment.seeds.len(), "seed"),
            budget.seconds(),
            budget.bytes >> 20,
        )
    }

    /// What the reader must know before trusting the ranking.
    pub(super) fn caveats(&self) -> Vec<String> {
        let unfinished = (self.complete.len() < self.experiment.instances.len())
            .then(|| format!("Unfinished: the ranking covers {}", several(self.complete.len(), "instance")));
        unfinished.into_iter().chain(self.other_builds()).map(|caveat| caveat + ".").collect()
    }

    /// What the times consist of.
    pub(super) fn method(&self) -> Vec<&'static str> {
        let has_program = self.experiment.setups.iter().any(|setup| setup.program.is_some());
        has_program.then_some(UNEQUAL).into_iter().chain([TOTALS]).collect()
    }

    /// The heading and a row for each standing, without the columns that would be empty. The first two are the choice
    /// and its kind, and the last is the failures.
    pub(super) fn summary(&self, standings: &[Standing]) -> Vec<Vec<String>> {
        let column = |name: &str, cell: &dyn Fn(&Standing) -> String| -> Vec<String> {
            [name.to_owned()].into_iter().chain(standings.iter().map(cell)).collect()
        };
        let figure = |quantity: &Quantity, join: fn(f64, f64) -> f64| {
            column(quantity.name, &|standing| {
                let medians: Vec<f64> = self.medians(standing.setup, quantity.measure).collect();
                // A solver that was killed has told nothing, and the sum of the rest would flatter it.
                let is_whole = medians.len() == self.complete.len() || standing.failures.is_empty();
                medians.into_iter().reduce(join).filter(|_| is_whole).map(quantity.write).unwrap_or_default()
            })
        };
        let kinds = self.experiment.kinds();
        let mut columns = vec![
            column("choice", &|standing| self.labels[standing.setup].clone()),
            column("kind", &|standing| kinds[standing.setup].clone()),
            column("solved", &|standing| format!("{}/{}", standing.solved(), standing.runs)),
            column("time", &|standing| seconds(standing.seconds.median)),
            column("fastest", &|standing| seconds(standing.seconds.least)),
            column("slowest", &|standing| seconds(standing.seconds.most)),
            figure(&MEMORY, f64::max),
        ];
        columns.extend(SIZES.iter().chain(&EFFORTS).map(|quantity| figure(quantity, |a, b| a + b)));
        columns.retain(|column| column[1..].iter().any(|cell| !cell.is_empty()));
        let failures = column("failures", &|standing| {
            let kinds = standing.failures.iter().map(|(outcome, count)| format!("{} x{count}", outcome.words()));
            kinds.collect::<Vec<_>>().join(", ")
        });
        let is_needed = standings.iter().any(|standing| !standing.failures.is_empty());
        columns.push(if is_needed { failures } else { column("", &|_| String::new()) });
        (0..=standings.len()).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect()
    }
}

const TOTALS: &str =
    "Times are for all instances together, over the seeds. A failed run counts as twice the time limit.";
const UNEQUAL: &str = "An engine's time is that of encoding and solving within one process. Another program's also includes \
    writing the CNF, starting the program, and its reading of the file, which can take some milliseconds for each instance.";
