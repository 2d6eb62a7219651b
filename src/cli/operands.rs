//! The operands of `set`: sets of assignments with named columns, and how several are lined up.

use hashbrown::{HashMap, HashSet};

use super::common::Common;
use super::input::{read, warn_of_multiplier};
use super::source::Source;
use crate::cnf::{label, unquoted};
use crate::format::{Content, Unmarked};
use crate::strategy::{Job, Set};
use crate::{ParseError, Result};

/// A warning lists no more names than this.
const MAX_LISTED: usize = 5;
const BY_POSITION: &str = "to match columns by their places instead, pass --by-position";

pub(super) struct Operand {
    /// What messages call it.
    pub(super) file: String,
    /// Whether it is an expression on the command line, which has only the variables that it needs, in no chosen order.
    is_typed: bool,
    /// `None` for a list without cubes, whose width is unknown.
    pub(super) set: Option<Set>,
    /// One for each column, or none at all.
    pub(super) names: Vec<String>,
}

impl Operand {
    /// A CNF stands for its solutions, and a PLA for the points where it must be 1.
    pub(super) fn read(source: Source<'_>, common: &Common, job: Job<'_>) -> Result<Self> {
        let (content, text) = read(source, Unmarked::Cubes, common)?;
        let is_typed = matches!(source, Source::Expressions(_));
        let file = if is_typed { format!("-e '{}'", source.typed()) } else { text.name().to_owned() };
        if let Content::Cubes(None) = content {
            return Ok(Self { file, is_typed, set: None, names: Vec::new() });
        }
        let (function, doubts) = content.into_function(common.pla_output.as_deref(), &text)?;
        common.warn_of(doubts);
        warn_of_multiplier(&function.cnf, common);
        let names = function.cnf.column_names();
        Ok(Self { file, is_typed, set: Some(job.set_of(function)?), names })
    }

    /// What each column is matched by: its name as any format would spell it, and which bearer of that name it is.
    fn keys(&self) -> Vec<Key> {
        let mut bearers: HashMap<String, usize> = HashMap::new();
        let key = |name: &String| {
            let spelling = label(unquoted(name)).replace('#', "_");
            let number = *bearers.entry(spelling.clone()).and_modify(|number| *number += 1).or_default();
            (spelling, number)
        };
        self.names.iter().map(key).collect()
    }
}

type Key = (String, usize);

/// Whether each column has the same name in both lists, or in one of them only the `x12` that stands in for a name.
fn agree(ours: &[Key], theirs: &[Key]) -> bool {
    let (in_ours, in_theirs): (HashSet<&Key>, HashSet<&Key>) = (ours.iter().collect(), theirs.iter().collect());
    let agree = |(column, (a, b)): (usize, (&Key, &Key))| {
        a == b
            || is_stand_in(&a.0, column) != is_stand_in(&b.0, column) && !in_theirs.contains(a) && !in_ours.contains(b)
    };
    ours.len() == theirs.len() && ours.iter().zip(theirs).enumerate().all(agree)
}

fn is_stand_in(name: &str, column: usize) -> bool {
    name.strip_prefix('x').is_some_and(|number| number.parse() == Ok(column + 1))
}

/// Gives all operands that have names the same columns: those of the first, and then any further ones. A variable that an
/// operand lacks is free in it. One without names is taken to have the first's columns. Returns the columns' names.
pub(super) fn match_by_name(operands: &mut [Operand], common: &Common, job: Job<'_>) -> Result<Vec<String>> {
    let Some(first) = operands.iter().find(|operand| !operand.names.is_empty()) else { return Ok(Vec::new()) };
    let first_keys = first.keys();
    let mut names = first.names.clone();
    let mut columns: HashMap<Key, usize> = first_keys.iter().cloned().zip(0..).collect();
    let mut all_places = Vec::new();
    for operand in &*operands {
        let keys = operand.keys();
        if keys.is_empty() || agree(&first_keys, &keys) {
            for (column, name) in operand.names.iter().enumerate().filter(|(column, name)| !is_stand_in(name, *column))
            {
                if is_stand_in(&names[column], column) {
                    names[column].clone_from(name);
                }
            }
            all_places.push((0..first_keys.len()).collect());
            continue;
        }
        let mut place = |(key, name): (Key, &String)| {
            *columns.entry(key).or_insert_with(|| {
                names.push(name.clone());
                names.len() - 1
            })
        };
        let places: Vec<usize> = keys.into_iter().zip(&operand.names).map(&mut place).collect();
        let cause = difference(&names, first, operand, &places);
        common.warn_of(cause.map(|cause| ParseError::new(&operand.file, 1, cause).help(BY_POSITION)));
        all_places.push(places);
    }
    for (operand, places) in operands.iter_mut().zip(all_places) {
        let is_in_place = places.iter().copied().eq(0..names.len());
        if let Some(set) = operand.set.as_mut().filter(|set| set.width() == places.len() && !is_in_place) {
            *set = job.rearranged(set, names.len(), &places)?;
        }
    }
    Ok(names)
}

/// How an operand whose columns go to these places differs from the first. `None` if that is to be expected.
fn difference(names: &[String], first: &Operand, operand: &Operand, places: &[usize]) -> Option<String> {
    let (first_width, first_file) = (first.names.len(), &first.file);
    let taken: HashSet<usize> = places.iter().copied().collect();
    let listed = |columns: Vec<usize>, owner: &str| {
        let some: Vec<String> =
            columns.iter().take(MAX_LISTED).map(|&column| format!("{:?}", unquoted(&names[column]))).collect();
        let more = if columns.len() > MAX_LISTED {
            format!(" and {} more", columns.len() - MAX_LISTED)
        } else {
            String::new()
        };
        (!columns.is_empty()).then(|| format!("only {owner} has {}{more}", some.join(", ")))
    };
    let added = listed(places.iter().copied().filter(|&place| place >= first_width).collect(), "this file");
    let lacking = listed((0..first_width).filter(|column| !taken.contains(column)).collect(), first_file);
    let (added, lacking) = (added.filter(|_| !first.is_typed), lacking.filter(|_| !operand.is_typed));
    match added.into_iter().chain(lacking).collect::<Vec<_>>().join(", and ") {
        parts if !parts.is_empty() => {
            Some(format!("variables are matched by name, and one that a file lacks is free in it: {parts}"))
        }
        _ if first.is_typed || operand.is_typed => None,
        _ => Some(format!("the variables are in another order than in {first_file}, and are matched by name")),
    }
}
