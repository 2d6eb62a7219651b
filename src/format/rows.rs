//! Writes cubes as lines of text, in each output format.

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
}

/// How a listing ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Complete,
    Empty,
    Stopped,
}

impl RowFormat {
    pub(crate) fn opening(self, width: usize) -> String {
        if self == Self::Pla { format!(".i {width}\n.o 1\n") } else { String::new() }
    }

    #[inline]
    pub(crate) fn write(self, cube: &Cube, text: &mut Vec<u8>) {
        match self {
            Self::Cubes => row::write_text(cube.row(), cube.width(), text),
            Self::Pla => {
                row::write_text(cube.row(), cube.width(), text);
                text.extend_from_slice(b" 1");
            }
            Self::Dimacs => {
                write_literals(cube.literals(), b' ', text);
                text.push(b'0');
            }
            Self::Json => {
                text.extend_from_slice(br#"{"status":"sat","solution":["#);
                write_literals(cube.literals(), b',', text);
                text.pop_if(|last| *last == b',');
                text.extend_from_slice(br#"],"cube":""#);
                row::write_text(cube.row(), cube.width(), text);
                text.extend_from_slice(br#""}"#);
            }
        }
        text.push(b'\n');
    }

    /// A PLA that was cut short has no `.e`.
    pub(crate) fn closing(self, ending: Ending) -> &'static str {
        match (self, ending) {
            (Self::Pla, Ending::Complete | Ending::Empty) => ".e\n",
            (Self::Json, Ending::Empty) => "{\"status\":\"unsat\"}\n",
            (Self::Json, Ending::Stopped) => "{\"status\":\"unknown\"}\n",
            _ => "",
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
