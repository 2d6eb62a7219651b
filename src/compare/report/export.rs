//! Every run as a row of CSV, or as a line of JSON. Both have the same fields.

use serde_json::{Value, json};

use crate::compare::Sheet;
use crate::compare::record::Outcome;
use crate::format::tabular::inert;

const FIELDS: [&str; 23] = [
    "experiment",
    "instance",
    "size",
    "solver",
    "encoding",
    "amo",
    "branch",
    "symmetry",
    "implied",
    "seed",
    "status",
    "outcome",
    "objective",
    "variables",
    "clauses",
    "literals",
    "encoding_seconds",
    "solving_seconds",
    "peak_bytes",
    "decisions",
    "conflicts",
    "flips",
    "detail",
];

fn rows<'a>(sheets: &'a [Sheet<'_>]) -> impl Iterator<Item = [Value; FIELDS.len()]> + 'a {
    let microseconds = |seconds: f64| json!((seconds * 1e6).round() / 1e6);
    sheets.iter().flat_map(move |sheet| {
        sheet.runs().map(move |(instance, setup, seed, run)| {
            let (instance, setup) = (&sheet.experiment.instances[instance], &sheet.experiment.setups[setup]);
            let status =
                Some(run.outcome).filter(|&outcome| Outcome::is_solved(outcome)).map_or("unknown", Outcome::words);
            [
                json!(sheet.experiment.title),
                json!(instance.name),
                json!(instance.size),
                json!(setup.solver),
                json!(setup.encoding),
                json!(setup.amo),
                json!(setup.branch),
                json!(setup.symmetry),
                json!(setup.encoding.as_ref().map(|_| !setup.no_implied)),
                json!(seed),
                json!(status),
                json!(run.outcome),
                match (run.objective, instance.decimals) {
                    (Some(units), places @ 1..) => json!(units as f64 / 10f64.powf(places.into())),
                    (objective, _) => json!(objective),
                },
                json!(run.variables),
                json!(run.clauses),
                json!(run.literals),
                microseconds(run.encoding_seconds),
                microseconds(run.solving_seconds),
                json!(run.peak_bytes),
                json!(run.decisions),
                json!(run.conflicts),
                json!(run.flips),
                json!(run.detail),
            ]
        })
    })
}

pub(crate) fn json(sheets: &[Sheet<'_>]) -> String {
    let object = |row: [Value; FIELDS.len()]| {
        let fields: Vec<String> = FIELDS.iter().zip(row).map(|(name, value)| format!("\"{name}\":{value}")).collect();
        format!("{{{}}}\n", fields.join(","))
    };
    rows(sheets).map(object).collect()
}

pub(crate) fn csv(sheets: &[Sheet<'_>]) -> String {
    let cell = |value: Value| match value {
        Value::Null => String::new(),
        Value::String(text) => inert(&super::printable(&text)).into_owned(),
        number => number.to_string(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in [FIELDS.map(String::from)].into_iter().chain(rows(sheets).map(|row| row.map(cell))) {
        // Rows of one length cannot fail to be written to memory.
        let _ = writer.write_record(row);
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}
