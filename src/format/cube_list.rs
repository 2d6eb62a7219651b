//! Reads a list of cubes: one a line, over `0`, `1` and `-`, as `ternsat all` prints them.

use std::io::Read;

use super::scanner::Scanner;
use crate::cnf::Cnf;
use crate::cube::{CubeSet, row};
use crate::error::{ParseError, Result};

const SYMBOLS: &[u8] = b"01-";

impl CubeSet {
    /// Reads cubes that may overlap, one a line, plain or packed with gzip, xz or bzip2.
    ///
    /// Blank lines and `#` comments are skipped. Errors call the stream `name`. A stream without
    /// cubes does not tell its width, and gives `None`.
    ///
    /// ```
    /// let set = ternsat::CubeSet::read("1--\n-1-\n".as_bytes(), "either.txt")?;
    /// assert_eq!(set.map(|set| set.size()), Some(6u32.into()));
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn read(stream: impl Read, name: &str) -> Result<Option<Self>> {
        let mut text = Scanner::new(Box::new(stream), name)?;
        super::sniff::refuse_flatzinc(&mut text)?;
        let parsed = read_cube_list(&mut text);
        Ok(text.finish(parsed)?.map(|(width, rows)| Self::from_overlapping(width, &rows)))
    }
}

/// Skips blank lines and comments, and shows the byte after them.
pub(super) fn first_content(text: &mut Scanner<'_>) -> Option<u8> {
    text.skip_to_content();
    text.peek()
}

/// The width and the rows; `None` if there is no row.
pub(super) fn read_cube_list(text: &mut Scanner<'_>) -> Result<Option<(usize, Vec<u64>)>, ParseError> {
    let mut rows = Vec::new();
    let mut first = None;
    let mut symbols = Vec::new();
    while first_content(text).is_some() {
        symbols.clear();
        text.run_of(SYMBOLS, Cnf::MAX_VARIABLES + 1, &mut symbols);
        if symbols.len() > Cnf::MAX_VARIABLES {
            return Err(text.error(format!("the cube is past the limit of {} variables", Cnf::MAX_VARIABLES)));
        }
        if text.peek() != Some(b'#')
            && let Some(word) = text.word()
        {
            let error = text.error(format!("expected one cube of 0, 1 and - on the line, found {word}"));
            return Err(if word.integer().is_some() {
                error.help("a CNF file needs its `p cnf` header here")
            } else {
                error
            });
        }
        let (width, line) = *first.get_or_insert((symbols.len(), text.line()));
        if symbols.len() != width {
            return Err(
                text.error(format!("this cube has {} variables, but that on line {line} has {width}", symbols.len()))
            );
        }
        row::read_text(&symbols, &mut rows);
    }
    Ok(first.map(|(width, _)| (width, rows)))
}
