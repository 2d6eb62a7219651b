//! Reads a Berkeley PLA as Espresso does, and warns of what Espresso would pass over in silence.

use super::fields::{next_line, whole_number};
use super::hints::IGNORE_HEADER;
use super::pla::{MAX_COLUMNS, Pla};
use super::{Scanner, spelling};
use crate::error::ParseError;

const TYPES: [&str; 6] = ["f", "r", "fd", "fr", "dr", "fdr"];

/// The names after `.ilb` or `.ob`, which may go on in the next lines.
#[derive(Default)]
struct Labels {
    names: Vec<String>,
    line: u64,
}

#[derive(Default)]
struct Parser {
    /// Made at the first cube.
    pla: Option<Pla>,
    /// The numbers of inputs and of outputs, and their names.
    sizes: [Option<usize>; 2],
    labels: [Labels; 2],
    /// Those that the last keyword began.
    open_labels: Option<usize>,
    /// The number on the `.p` line, and that line.
    announced: Option<(usize, u64)>,
    kind: Option<&'static str>,
    /// The symbols of a cube that goes on in the next line, and its first line.
    pending: Vec<u8>,
    pending_line: u64,
}

pub(super) fn read_pla(text: &mut Scanner<'_>) -> Result<Pla, ParseError> {
    let mut parser = Parser::default();
    while let Some((number, line)) = next_line(text)? {
        let words: Vec<&str> = line.split_whitespace().collect();
        let read = match words.first().map(|word| word.to_ascii_lowercase()).as_deref() {
            None => Ok(()),
            Some(word) if word.starts_with('.') && !parser.pending.is_empty() => break,
            Some(".e" | ".end") => {
                if let Some((after, _)) = next_line(text)? {
                    text.warn(
                        after,
                        "skipped all that follows the closing `.e`",
                        "if it belongs to the function, remove the `.e`",
                    );
                }
                break;
            }
            Some(word) if word.starts_with('.') => parser.keyword(word, &words[1..], number, text),
            Some(_) => parser.plain_line(&line, number),
        };
        read.map_err(|cause| text.error_at(number, cause))?;
    }
    parser.finish(text)
}

impl Parser {
    fn keyword(&mut self, keyword: &str, arguments: &[&str], line: u64, text: &mut Scanner<'_>) -> Result<(), String> {
        let numbers: Option<Vec<usize>> = arguments.iter().map(|word| whole_number(word.split('#').next()?)).collect();
        self.open_labels = None;
        match (keyword, numbers.as_deref()) {
            (".i", Some(&[inputs])) => self.set_size(0, inputs)?,
            (".o", Some(&[outputs])) => self.set_size(1, outputs)?,
            (".p", Some(&[cubes])) => self.announced = Some((cubes, line)),
            (".i" | ".o" | ".p", _) => return Err(format!("`{keyword}` needs one number")),
            // The outputs count as one variable with many values.
            (".mv", Some(&[variables, inputs, outputs])) if variables.checked_sub(1) == Some(inputs) => {
                self.set_size(0, inputs)?;
                self.set_size(1, outputs)?;
            }
            (".mv" | ".kiss" | ".symbolic" | ".symbolic-output", _) => {
                return Err(format!("`{keyword}` is not supported: the inputs must be binary"));
            }
            (".ilb" | ".ob" | ".olb", _) => {
                let side = usize::from(keyword != ".ilb");
                self.labels[side] = Labels { names: arguments.iter().map(|&name| name.to_owned()).collect(), line };
                self.open_labels = Some(side);
            }
            (".type", _) => {
                let named = |kind: &&str| arguments.first().is_some_and(|word| word.eq_ignore_ascii_case(kind));
                self.kind = Some(TYPES.into_iter().find(named).ok_or("`.type` must be f, r, fd, fr, dr or fdr")?);
            }
            (".phase" | ".pair", _) => {
                text.remark(
                    line,
                    format!(
                        "skipped `{keyword}`: the function is taken as it is written, in all its inputs and outputs"
                    ),
                );
            }
            (".model" | ".name", _) => {}
            _ => text.remark(line, format!("skipped the unknown keyword `{}`", keyword.escape_debug())),
        }
        Ok(())
    }

    fn set_size(&mut self, side: usize, count: usize) -> Result<(), String> {
        if count > MAX_COLUMNS || count < side {
            Err(format!("a PLA has at most {MAX_COLUMNS} inputs, and from 1 to {MAX_COLUMNS} outputs"))
        } else if *self.sizes[side].get_or_insert(count) != count {
            Err(format!("`{}` differs from what came before", [".i", ".o"][side]))
        } else {
            Ok(())
        }
    }

    /// A title, further names, or a cube or a part of one.
    fn plain_line(&mut self, line: &str, number: u64) -> Result<(), String> {
        let cube = line.split('#').next().unwrap_or_default();
        let symbols = || cube.chars().filter(|&symbol| !symbol.is_whitespace() && symbol != '|');
        let is_cube = symbols().all(|symbol| "01-~".contains(symbol)) && symbols().any(|symbol| symbol != '-');
        if let Some(side) = self.open_labels.filter(|_| !is_cube)
            && self.sizes[side].is_some_and(|size| self.labels[side].names.len() < size)
        {
            self.labels[side].names.extend(line.split_whitespace().map(str::to_owned));
            return Ok(());
        }
        self.open_labels = None;
        let [Some(inputs), Some(outputs)] = self.sizes else {
            return if is_cube { Err("a cube comes before `.i` and `.o`".into()) } else { Ok(()) };
        };
        if self.pending.is_empty() {
            self.pending_line = number;
        }
        for symbol in symbols() {
            self.pending.push(match symbol {
                '0' | '1' => symbol as u8,
                '-' | '2' | 'x' | 'X' => b'-',
                '4' if self.pending.len() >= inputs => b'1',
                '3' | '~' if self.pending.len() >= inputs => b'~',
                _ => return Err(format!("expected 0, 1 or - in a cube, found {symbol:?}")),
            });
        }
        if self.pending.len() > inputs + outputs {
            let earlier =
                (self.pending_line < number).then(|| format!(", with those from line {} on", self.pending_line));
            return Err(wrong_length(self.pending.len(), inputs, outputs) + &earlier.unwrap_or_default());
        } else if self.pending.len() == inputs + outputs {
            let pla = self.pla.get_or_insert_with(|| Pla::new(inputs, outputs));
            pla.push(&self.pending[..inputs], &self.pending[inputs..], self.pending_line);
            self.pending.clear();
        }
        Ok(())
    }

    fn finish(self, text: &mut Scanner<'_>) -> Result<Pla, ParseError> {
        let [Some(inputs), Some(outputs)] = self.sizes else {
            return Err(text.error_at(1, "the file has no `.i` and `.o` lines"));
        };
        if !self.pending.is_empty() {
            return Err(text.error_at(self.pending_line, wrong_length(self.pending.len(), inputs, outputs)));
        }
        let mut pla = self.pla.unwrap_or_else(|| Pla::new(inputs, outputs));
        if let Some((count, line)) =
            self.announced.filter(|&(count, _)| count != pla.len() && !text.hints.ignore_header)
        {
            let cause = format!("`.p` announces {count} cubes, but the file has {}", pla.len());
            return Err(text.error_at(line, cause).help(IGNORE_HEADER));
        }
        let [input_labels, output_labels] = self.labels;
        pla.input_names = input_labels.checked(inputs, "inputs", text);
        pla.output_names = output_labels.checked(outputs, "outputs", text);
        pla.kind = self.kind.unwrap_or(pla.kind);
        if pla.kind.contains('f') && pla.kind.contains('r') {
            pla.refuse_clashes(text)?;
        }
        Ok(pla)
    }
}

impl Labels {
    fn checked(self, count: usize, what: &str, text: &mut Scanner<'_>) -> Vec<String> {
        if !self.names.is_empty() && self.names.len() != count {
            text.remark(self.line, format!("skipped these {} names, since there are {count} {what}", self.names.len()));
            return Vec::new();
        }
        spelling::check_code_page(self.names.iter().map(|name| (self.line, &name[..])), text);
        self.names
    }
}

fn wrong_length(symbols: usize, inputs: usize, outputs: usize) -> String {
    format!("a cube needs {inputs} inputs and {outputs} outputs, and this has {symbols} symbols")
}
