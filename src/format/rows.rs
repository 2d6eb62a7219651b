//! Writes cubes as lines of text, in each output format.

use super::status::Status;
use super::tabular::Tabular;
use crate::cnf::{Cnf, label, unquoted};
use crate::cube::{Cube, row};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum RowFormat {
    /// One of 0, 1 and - for each variable; a problem's solutions as people write them.
    #[default]
    #[cfg_attr(feature = "cli", value(alias = "text"))]
    Cubes,
    /// A Berkeley PLA with one output.
    Pla,
    /// The fixed variables as literals, then 0.
    Dimacs,
    /// An object a line.
    Json,
    /// Aligned columns under a header of names.
    Table,
    /// Comma-separated values under a header of names.
    Csv,
}

/// How a listing ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Complete,
    Empty,
    Stopped,
}

/// What the columns of the cubes stand for.
#[derive(Default)]
pub(crate) struct Columns {
    width: usize,
    /// Each column's variable; `None` if column `i` is variable `i + 1`.
    variables: Option<Vec<u32>>,
    /// Each column's name, or its number for want of one, in the two forms needed; empty if the formula has no names.
    json_keys: Vec<String>,
    pla_labels: Vec<String>,
    /// For a table or CSV: how its rows are written, and its first line.
    tabular: Option<(Tabular, String)>,
}

impl Columns {
    /// The variables that the formula shows, as this format needs them.
    pub(crate) fn shown(cnf: &Cnf, format: RowFormat) -> Self {
        let mut columns = Self::of(cnf, cnf.projection());
        if format.is_tabular() {
            let heading = |variable: u32| {
                cnf.name(variable).map_or_else(|| format!("x{variable}"), |name| unquoted(name).to_owned())
            };
            let headings: Vec<String> = (0..columns.width).map(|column| heading(columns.variable(column))).collect();
            let tabular = format.tabular(&headings, &[]);
            let header = tabular.line(&headings);
            columns.tabular = Some((tabular, header));
        }
        columns
    }

    /// These variables of the formula, or all that are its own.
    pub(crate) fn of(cnf: &Cnf, variables: Option<Vec<u32>>) -> Self {
        let mut columns =
            Self { width: variables.as_ref().map_or(cnf.own_variables(), Vec::len), variables, ..Self::default() };
        let names = cnf.names.iter().map(|(_, name)| &name[..]);
        let numeric_names: hashbrown::HashSet<&str> = names.filter(|name| name.parse::<u32>().is_ok()).collect();
        let mut taken = hashbrown::HashSet::new();
        for column in (0..columns.width).take_while(|_| !cnf.names.is_empty()) {
            let variable = columns.variable(column);
            let name = cnf.name(variable).filter(|&name| taken.insert(name));
            // Another variable's name may be this one's number.
            let number = || Some(variable.to_string()).filter(|number| !numeric_names.contains(&number[..]));
            let key = name.map(str::to_owned).or_else(number).unwrap_or_else(|| format!("x{variable}"));
            columns.json_keys.push(format!("{}:", serde_json::Value::from(key)));
            columns.pla_labels.push(name.map_or_else(|| format!("x{variable}"), |name| label(name).replace('#', "_")));
        }
        columns
    }

    fn variable(&self, column: usize) -> u32 {
        self.variables.as_ref().map_or(column as u32 + 1, |variables| variables[column])
    }

    fn literals<'a>(&'a self, cube: &'a Cube) -> impl Iterator<Item = i32> + 'a {
        row::fixed(cube.row()).map(|(column, value)| self.variable(column) as i32 * if value { 1 } else { -1 })
    }

    /// Appends the start of a JSON object: the status, the cube's literals, and its values by name if there are names.
    pub(crate) fn write_json(&self, cube: &Cube, text: &mut Vec<u8>) {
        text.extend_from_slice(Status::Sat.opening().as_bytes());
        text.extend_from_slice(br#","solution":["#);
        write_literals(self.literals(cube), b',', text);
        text.pop_if(|last| *last == b',');
        text.push(b']');
        if !self.json_keys.is_empty() {
            text.extend_from_slice(br#","names":{"#);
            for (column, value) in row::fixed(cube.row()) {
                text.extend_from_slice(self.json_keys[column].as_bytes());
                text.extend_from_slice(if value { b"true," } else { b"false," });
            }
            text.pop_if(|last| *last == b',');
            text.push(b'}');
        }
    }
}

impl RowFormat {
    pub(crate) fn is_tabular(self) -> bool {
        matches!(self, Self::Table | Self::Csv)
    }

    /// For a table or CSV with these headings, and cells like the `samples`.
    pub(crate) fn tabular(self, headings: &[String], samples: &[String]) -> Tabular {
        if self == Self::Csv { Tabular::Csv } else { Tabular::aligned(headings, samples) }
    }

    pub(crate) fn opening(self, columns: &Columns) -> String {
        if let Some((_, header)) = &columns.tabular {
            return header.clone();
        }
        let labels = if columns.pla_labels.is_empty() {
            String::new()
        } else {
            format!(".ilb {}\n.ob solution\n", columns.pla_labels.join(" "))
        };
        if self == Self::Pla { format!(".i {}\n.o 1\n{labels}", columns.width) } else { String::new() }
    }

    #[inline]
    pub(crate) fn write(self, cube: &Cube, columns: &Columns, text: &mut Vec<u8>) {
        match self {
            Self::Cubes => row::write_text(cube.row(), cube.width(), text),
            Self::Pla => {
                row::write_text(cube.row(), cube.width(), text);
                text.extend_from_slice(b" 1");
            }
            Self::Table | Self::Csv => {
                let start = text.len();
                row::write_text(cube.row(), cube.width(), text);
                if let Some((tabular, _)) = &columns.tabular {
                    tabular.spread(start, text);
                }
            }
            Self::Dimacs => {
                write_literals(columns.literals(cube), b' ', text);
                text.push(b'0');
            }
            Self::Json => {
                columns.write_json(cube, text);
                text.extend_from_slice(br#","cube":""#);
                row::write_text(cube.row(), cube.width(), text);
                text.extend_from_slice(br#""}"#);
            }
        }
        text.push(b'\n');
    }

    /// A PLA that was cut short has no `.e`.
    pub(crate) fn closing(self, ending: Ending) -> String {
        match (self, ending) {
            (Self::Pla, Ending::Complete | Ending::Empty) => ".e\n".into(),
            (Self::Json, Ending::Empty) => Status::Unsat.object(""),
            (Self::Json, Ending::Stopped) => Status::Unknown.object(""),
            _ => String::new(),
        }
    }
}

/// Appends each literal with `separator` after it.
pub(crate) fn write_literals(literals: impl Iterator<Item = i32>, separator: u8, text: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    literals.for_each(|literal| {
        text.extend_from_slice(digits.format(literal).as_bytes());
        text.push(separator);
    });
}
