//! Reads Sudoku puzzles in the forms that people keep them in.
//!
//! Each line is a whole puzzle, a row of a grid, a rule, or a title. A line that looks like a puzzle or a row
//! but does not fit is an error, never a title, so that no puzzle is passed over.

use super::Scanner;
use super::fields::{delimited, next_line, whole_number};
use crate::error::{ParseError, Result};
use crate::problems::Puzzle;

/// The most puzzles in a file.
const MAX_PUZZLES: usize = 20_000_000;

pub(crate) struct PuzzleFile {
    /// Each puzzle with the line on which it starts.
    pub(crate) puzzles: Vec<(u64, Puzzle)>,
    /// Whether every puzzle was on one line.
    pub(crate) one_line: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cell {
    Blank,
    Number(usize),
    /// From 0 for A.
    Letter(usize),
}

struct Row {
    line: u64,
    cells: Vec<Cell>,
    /// Whether it was a line of CSV, and whether it had a character for each cell and nothing between them.
    delimited: bool,
    compact: bool,
}

pub(crate) fn read_puzzles(text: &mut Scanner<'_>) -> Result<PuzzleFile> {
    let mut reader = Reader {
        name: text.name().to_owned(),
        file: PuzzleFile { puzzles: Vec::new(), one_line: true },
        rows: Vec::new(),
        indexed: false,
    };
    let parsed = reader.parse(text);
    text.finish(parsed).map(|()| reader.file)
}

struct Reader {
    name: String,
    file: PuzzleFile,
    /// Rows of equal length since the last title.
    rows: Vec<Row>,
    /// Whether a CSV header has announced a column of row labels.
    indexed: bool,
}

fn cell(symbol: char) -> Option<Cell> {
    match symbol {
        '.' | '_' | '*' | '?' | '-' | '·' => Some(Cell::Blank),
        '0'..='9' => Some(Cell::Number(symbol as usize - '0' as usize)),
        'A'..='Z' | 'a'..='z' => Some(Cell::Letter(symbol.to_ascii_uppercase() as usize - 'A' as usize)),
        _ => None,
    }
}

/// The letter that also stands for a blank, except on the one board that needs it.
const X: usize = 23;

fn is_letter(cell: &Cell) -> bool {
    matches!(*cell, Cell::Letter(letter) if letter != X)
}

fn field_cell(field: &str) -> Option<Cell> {
    let mut symbols = field.chars();
    match (symbols.next(), symbols.next()) {
        (None, _) => Some(Cell::Blank),
        (Some(symbol), None) => cell(symbol),
        _ if field.chars().all(|symbol| cell(symbol) == Some(Cell::Blank)) => Some(Cell::Blank),
        _ => whole_number(field).filter(|&number| number < 100).map(Cell::Number),
    }
}

/// The size of the puzzle that has this many cells.
fn side(cells: usize) -> Option<usize> {
    Some(cells.isqrt()).filter(|&size| size * size == cells && Puzzle::box_height(size).is_some())
}

/// Whether the text is for people: it has a word, or no digit or blank at all, and little else.
fn is_title(line: &str) -> bool {
    let marks = line.chars().filter(|&symbol| symbol.is_ascii_digit() || "._".contains(symbol)).count();
    let is_word = |word: &str| word.chars().count() >= 3 && word.chars().any(|symbol| !"xX".contains(symbol));
    let longest =
        line.split(|symbol: char| !symbol.is_ascii_digit() && !"._".contains(symbol)).map(str::len).max().unwrap_or(0);
    longest < 16
        && (marks == 0
            || line.split(|symbol: char| !symbol.is_alphabetic()).any(is_word)
            || line.contains(char::is_lowercase) && marks < 4)
}

/// Whether the cells can be a row of a grid, by their number and their letters.
fn is_row(cells: &[Cell], line: &str) -> bool {
    let size = cells.len();
    let fits = |cell: &Cell| !matches!(*cell, Cell::Letter(letter) if letter != X && (letter >= size || size <= 9));
    Puzzle::box_height(size).is_some()
        && cells.iter().all(fits)
        && !(line.contains(char::is_uppercase) && line.contains(char::is_lowercase))
}

impl Reader {
    fn error(&self, line: u64, cause: impl Into<String>) -> ParseError {
        ParseError::new(&self.name, line, cause)
    }

    fn parse(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let mut wanted = true;
        while let Some((number, line)) = next_line(text)? {
            // An .sdk file may go on with the state of a game, in sections of their own.
            if let Some(section) = line
                .strip_prefix('[')
                .and_then(|rest| rest.strip_suffix(']'))
                .filter(|name| name.chars().all(char::is_alphabetic))
            {
                wanted = section.eq_ignore_ascii_case("puzzle");
            } else if wanted {
                self.line(number, &line)?;
            }
        }
        self.end_block()?;
        if self.file.puzzles.is_empty() { Err(self.error(1, "the file holds no Sudoku")) } else { Ok(()) }
    }

    fn line(&mut self, number: u64, line: &str) -> Result<(), ParseError> {
        if !line.contains(char::is_alphanumeric)
            && (line.contains(['=', '─', '━', '═'])
                || line.contains("--")
                || line.contains("- -") && !line.contains('.'))
        {
            return Ok(());
        }
        let plain = line.replace(|symbol: char| "|!│┃║[]".contains(symbol), " ");
        // A row of a list of lists, as in a program's source, may end in a comma.
        let fields = delimited(if line.starts_with('[') { plain.trim_end_matches([',', ' ']) } else { &plain });
        let is_delimited = fields.is_some();
        let mut words: Vec<&str> = fields
            .as_ref()
            .map_or_else(|| plain.split_whitespace().collect(), |fields| fields.iter().map(String::as_str).collect());
        // A delimiter at the end of the line adds no cell, if the row is whole without it.
        if Puzzle::box_height(words.len().saturating_sub(self.indexed.into())).is_none()
            || words.len() == 10 && words[0].starts_with(char::is_alphabetic)
        {
            words.pop_if(|last| last.is_empty());
        }
        let run = |word: &str| word.chars().map(cell).collect::<Option<Vec<Cell>>>();
        let is_puzzle = |cells: &Vec<Cell>| {
            side(cells.len()).is_some_and(|size| size > 9 || cells.iter().all(|cell| !is_letter(cell)))
        };
        // Sixteen characters alone on a line may as well be a row; that is settled for the whole block.
        if let Some(cells) = words
            .iter()
            .filter_map(|word| run(word))
            .find(|cells| is_puzzle(cells) && (cells.len() > 16 || words.len() > 1))
        {
            self.end_block()?;
            return self.push(number, &cells);
        }
        // Over a column of labels the header has an empty cell. Smaller rows than these could as well be clues.
        if is_delimited
            && self.rows.is_empty()
            && words[0].is_empty()
            && is_label_row(&words)
            && (words.len() > 9 || Puzzle::box_height(words.len()).is_none())
        {
            self.indexed = true;
            return Ok(());
        }
        let labels = usize::from(is_delimited && self.indexed);
        let spaced = words.iter().skip(labels).map(|word| field_cell(word)).collect::<Option<Vec<Cell>>>();
        let narrow = is_delimited || words.len() > 9 || words.iter().all(|word| word.chars().count() == 1);
        let spaced = spaced.filter(|cells| narrow && cells.len() > 1);
        let compact = spaced.is_none();
        match spaced.or_else(|| run(&words.concat()).filter(|_| !is_delimited)) {
            Some(cells) if cells.len() > 25 && is_puzzle(&cells) => {
                self.end_block().and_then(|()| self.push(number, &cells))
            }
            Some(cells)
                if is_row(&cells, line) && !(is_delimited && self.rows.is_empty() && is_header(&cells, true)) =>
            {
                if self.rows.last().is_some_and(|last| last.cells.len() != cells.len()) {
                    self.end_block()?;
                }
                self.rows.push(Row { line: number, cells, delimited: is_delimited, compact });
                Ok(())
            }
            None if is_delimited
                && words.iter().filter(|word| !word.is_empty() && field_cell(word).is_some()).count() > 1 =>
            {
                let field = words.iter().find(|word| field_cell(word).is_none()).unwrap_or(&"");
                Err(self.error(number, format!("expected a clue or a blank, found `{}`", field.escape_debug())))
            }
            cells
                if is_title(line)
                    || is_delimited && is_label_row(&words)
                    || cells.as_ref().is_some_and(|cells| is_header(cells, true)) =>
            {
                self.indexed = false;
                self.end_block()
            }
            // A count of puzzles, or a puzzle's number.
            Some(cells) if cells.len() < 4 && words.len() == 1 => self.end_block(),
            Some(cells) => {
                Err(self.error(number, format!("these {} cells are neither a puzzle nor a row of one", cells.len())))
            }
            None => {
                Err(self
                    .error(number, "expected digits, letters and blanks (`.`, `0` or `_`) for the cells of a puzzle"))
            }
        }
    }

    fn end_block(&mut self) -> Result<(), ParseError> {
        let mut rows = std::mem::take(&mut self.rows);
        let Some(size) = rows.first().map(|row| row.cells.len()) else { return Ok(()) };
        let small =
            |row: &Row| row.compact && row.cells.iter().all(|cell| matches!(cell, Cell::Blank | Cell::Number(..=4)));
        let has_clue = |row: &Row| row.cells.iter().any(|cell| matches!(cell, Cell::Number(1..)));
        if size == 16 && rows.iter().all(small) && (!rows.len().is_multiple_of(16) || rows.iter().all(has_clue)) {
            return rows.iter().try_for_each(|row| self.push(row.line, &row.cells));
        }
        let mut size = size;
        if size == 10
            && rows.len() < 10 + usize::from(is_header(&rows[0].cells[..9], false))
            && rows.iter().all(|row| row.delimited && row.cells[9] == Cell::Blank)
        {
            size = 9;
            rows.iter_mut().for_each(|row| row.cells.truncate(9));
        }
        if rows.len() % size == 1 && rows[0].delimited && is_header(&rows[0].cells, false) {
            rows.remove(0);
        }
        // A spreadsheet may save empty rows around the grid. They go, unless that could shift the grid.
        let is_empty = |row: &&Row| row.delimited && row.cells.iter().all(|&cell| cell == Cell::Blank);
        let (above, below, extra) = (
            rows.iter().take_while(is_empty).count(),
            rows.iter().rev().take_while(is_empty).count(),
            rows.len() % size,
        );
        if above + below >= extra && rows.len() > size && (above == 0 || below == 0 || above + below == extra) {
            rows.truncate(rows.len() - below.min(extra));
            rows.drain(..extra - below.min(extra));
        }
        for grid in rows.chunks(size) {
            if grid.len() < size {
                return Err(self.error(
                    grid[0].line,
                    format!("the grid that starts here has {} rows of {size} cells, not {size}", grid.len()),
                ));
            }
            self.file.one_line = false;
            self.push(grid[0].line, &grid.iter().flat_map(|row| row.cells.iter().copied()).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    /// Letters alone count from A. After digits they go on from 10, or with 0 to F and another blank, from 11.
    fn push(&mut self, line: u64, cells: &[Cell]) -> Result<(), ParseError> {
        let size = cells.len().isqrt();
        let has = |test: fn(&Cell) -> bool| cells.iter().any(test);
        let letters = size > 9 && has(is_letter);
        let hex = size == 16
            && letters
            && cells.contains(&Cell::Number(0))
            && cells.contains(&Cell::Blank)
            && !cells.contains(&Cell::Letter(6));
        let (symbols, first_letter) = match () {
            () if hex => ("0123456789ABCDEF", 11),
            () if letters && !has(|cell| matches!(cell, Cell::Number(1..))) => ("ABCDEFGHIJKLMNOPQRSTUVWXY", 1),
            () if letters => ("123456789ABCDEFGHIJKLMNOP", 10),
            () => ("", 10),
        };
        let mut clues = Vec::with_capacity(cells.len());
        for (at, &cell) in cells.iter().enumerate() {
            let clue = match cell {
                Cell::Blank => 0,
                Cell::Letter(X) if first_letter + X > size => 0,
                Cell::Letter(letter) => first_letter + letter,
                Cell::Number(number) => number + usize::from(hex),
            };
            if clue > size {
                return Err(self.error(
                    line,
                    format!("the clue at r{}c{} is too large for a {size}x{size} Sudoku", at / size + 1, at % size + 1),
                ));
            }
            clues.push(clue as u8);
        }
        if self.file.puzzles.len() == MAX_PUZZLES {
            return Err(self.error(line, format!("a file can hold at most {MAX_PUZZLES} puzzles")));
        }
        self.file.puzzles.push((line, Puzzle { size, clues, symbols: symbols.to_owned() }));
        Ok(())
    }
}

/// Whether the cells number the columns: 0, 1, 2 ..., or 1, 2, 3 ..., or A, B, C ...
/// With `surely`, only if they cannot be a row of clues as well.
fn is_header(cells: &[Cell], surely: bool) -> bool {
    let counts =
        |first: usize, kind: fn(usize) -> Cell| cells.iter().zip(first..).all(|(&cell, number)| cell == kind(number));
    counts(0, Cell::Letter) && (!surely || cells.len() <= 9)
        || !surely && (counts(0, Cell::Number) || counts(1, Cell::Number))
}

/// Whether the fields name columns, as `c1,c2,c3` does, perhaps after an empty one above the rows' labels.
fn is_label_row(fields: &[&str]) -> bool {
    let named = |field: &&str| field.len() > 1 && field.starts_with(char::is_alphabetic);
    let cells = fields[1..].iter().map(|field| field_cell(field)).collect::<Option<Vec<Cell>>>();
    fields[1..].iter().all(named) || fields[0].is_empty() && cells.is_some_and(|cells| is_header(&cells, false))
}
