//! Reads and writes Berkeley PLA files with binary inputs.
//!
//! An output's `1` puts the cube in its on-set. Under the types with a `d`, its `-` puts it in the don't-care set;
//! under those with an `r`, its `0` puts it in the off-set, and all that is in neither set is don't-care.

use super::Scanner;
use super::fields::{next_line, whole_number};
use crate::cube::{Cube, CubeSet, Index, row};
use crate::engine::minimize::{Output, Term};
use crate::error::{ParseError, Result};

/// The most inputs, and the most outputs.
const MAX_COLUMNS: usize = 100_000;

#[derive(Default)]
pub(crate) struct Pla {
    pub(crate) inputs: usize,
    pub(crate) outputs: Vec<Output>,
    pub(crate) input_names: Vec<String>,
    pub(crate) output_names: Vec<String>,
}

#[derive(Default)]
struct Parser {
    pla: Pla,
    inputs: Option<usize>,
    outputs: Option<usize>,
    /// The number on the `.p` line, and that line.
    announced: Option<(usize, u64)>,
    kind: Option<String>,
    /// Each cube's line, inputs and output symbols.
    cubes: Vec<(u64, Cube, Vec<u8>)>,
    /// The symbols of a cube that goes on in the next line, and its first line.
    pending: (Vec<u8>, u64),
}

pub(crate) fn read_pla(text: &mut Scanner<'_>, ignore_header: bool) -> Result<Pla> {
    let parsed = Parser::default().parse(text, ignore_header);
    text.finish(parsed)
}

impl Parser {
    fn parse(mut self, text: &mut Scanner<'_>, ignore_header: bool) -> Result<Pla, ParseError> {
        let mut ended = false;
        while let Some((number, line)) = next_line(text)? {
            let (line, words) = (line.trim(), line.split_whitespace().collect::<Vec<_>>());
            let fault = match words.first().map(|word| word.to_ascii_lowercase()).as_deref() {
                None => Ok(()),
                Some(_) if ended => Err("this follows the closing `.e`".into()),
                Some(word) if word.starts_with('.') && !self.pending.0.is_empty() => break,
                Some(".e" | ".end") => {
                    ended = true;
                    Ok(())
                }
                Some(word) if word.starts_with('.') => self.keyword(word, &words[1..], number),
                Some(_) => self.symbols(line, number),
            };
            fault.map_err(|cause| text.error_at(number, cause))?;
        }
        let (Some(inputs), Some(outputs)) = (self.inputs, self.outputs) else {
            return Err(text.error_at(1, "the file has no `.i` and `.o` lines"));
        };
        if !self.pending.0.is_empty() {
            return Err(text.error_at(self.pending.1, wrong_length(self.pending.0.len(), inputs, outputs)));
        }
        if let Some((count, line)) = self.announced.filter(|&(count, _)| count != self.cubes.len() && !ignore_header) {
            let cause = format!("`.p` announces {count} cubes, but the file has {}", self.cubes.len());
            return Err(text.error_at(line, cause).help("if the file is complete, pass --ignore-header"));
        }
        self.pla.inputs = inputs;
        self.pla.outputs = (0..outputs).map(|output| self.output(output, text)).collect::<Result<_, _>>()?;
        Ok(self.pla)
    }

    fn keyword(&mut self, keyword: &str, arguments: &[&str], line: u64) -> Result<(), String> {
        let number = || {
            arguments
                .first()
                .and_then(|word| whole_number(word))
                .filter(|_| arguments.len() == 1)
                .ok_or(format!("`{keyword}` needs one number"))
        };
        let names = || arguments.iter().map(|&name| name.to_owned()).collect();
        match keyword {
            ".i" | ".o" => {
                let (count, known) = (number()?, if keyword == ".i" { &mut self.inputs } else { &mut self.outputs });
                if count > MAX_COLUMNS || count == 0 && keyword == ".o" {
                    return Err(format!("a PLA has at most {MAX_COLUMNS} inputs, and from 1 to {MAX_COLUMNS} outputs"));
                } else if *known.get_or_insert(count) != count {
                    return Err(format!("`{keyword}` differs from what came before"));
                }
            }
            ".p" => self.announced = Some((number()?, line)),
            ".ilb" => self.pla.input_names = names(),
            ".ob" | ".olb" => self.pla.output_names = names(),
            ".type" => {
                let kind = arguments
                    .first()
                    .map(|kind| kind.to_ascii_lowercase())
                    .filter(|kind| ["f", "fd", "fr", "fdr"].contains(&&kind[..]));
                self.kind = Some(kind.ok_or("`.type` must be f, fd, fr or fdr")?);
            }
            ".model" | ".name" => {}
            _ => return Err(format!("`{}` is not supported", keyword.escape_debug())),
        }
        Ok(())
    }

    fn symbols(&mut self, line: &str, number: u64) -> Result<(), String> {
        let parts: Vec<&str> = line
            .split(|symbol: char| symbol.is_whitespace() || symbol == '|')
            .filter(|part| !part.is_empty())
            .collect();
        let (Some(inputs), Some(outputs)) = (self.inputs, self.outputs) else {
            return Err("a cube comes before `.i` and `.o`".into());
        };
        let (symbols, first_line) = &mut self.pending;
        *first_line = if symbols.is_empty() { number } else { *first_line };
        for symbol in parts.concat().chars() {
            symbols.push(match symbol {
                '0' | '1' => symbol as u8,
                '-' | '2' | 'x' | 'X' => b'-',
                '4' if symbols.len() >= inputs => b'1',
                '3' | '~' if symbols.len() >= inputs => b'~',
                _ => return Err(format!("expected 0, 1 or - in a cube, found {symbol:?}")),
            });
        }
        if symbols.len() > inputs + outputs {
            return Err(wrong_length(symbols.len(), inputs, outputs)
                + &if *first_line < number {
                    format!(", with those from line {first_line} on")
                } else {
                    String::new()
                });
        } else if symbols.len() == inputs + outputs {
            let cube =
                String::from_utf8_lossy(&symbols[..inputs]).parse().map_err(|error: crate::Error| error.to_string())?;
            self.cubes.push((*first_line, cube, std::mem::take(symbols).split_off(inputs)));
        }
        Ok(())
    }

    fn output(&self, number: usize, text: &Scanner<'_>) -> Result<Output, ParseError> {
        let (kind, inputs) = (self.kind.as_deref().unwrap_or("fd"), self.pla.inputs);
        let cubes = |symbol: u8| self.cubes.iter().filter(move |cube| cube.2[number] == symbol);
        let rows = |symbol: u8| cubes(symbol).flat_map(|cube| cube.1.row()).copied().collect::<Vec<u64>>();
        let (on, free) = (rows(b'1'), if kind.contains('d') { rows(b'-') } else { Vec::new() });
        let required = CubeSet::rows_without(inputs, &on, &free);
        if !kind.contains('r') {
            return Ok(Output { required, allowed: [on, free].concat() });
        }
        let off = rows(b'0');
        let index = Index::new(&off, row::words(inputs));
        for (line, cube, _) in cubes(b'1') {
            let mut clash = None;
            index.meeting(cube.row(), |other| clash = Some(other));
            if let Some((other, ..)) = clash.and_then(|other| cubes(b'0').nth(other)) {
                return Err(text
                    .error_at(*line, format!("this cube makes output {} both 1 and, by line {other}, 0", number + 1)));
            }
        }
        Ok(Output {
            required,
            allowed: [CubeSet::rows_without(inputs, Cube::universe(inputs).row(), &off), free].concat(),
        })
    }
}

fn wrong_length(symbols: usize, inputs: usize, outputs: usize) -> String {
    format!("a cube needs {inputs} inputs and {outputs} outputs, and this has {symbols} symbols")
}

impl Pla {
    /// The text of a PLA with this one's names and these terms.
    pub(crate) fn text(&self, terms: &[Term]) -> String {
        let mut text = format!(".i {}\n.o {}\n", self.inputs, self.outputs.len());
        for (keyword, names, count) in
            [(".ilb", &self.input_names, self.inputs), (".ob", &self.output_names, self.outputs.len())]
        {
            text.extend((names.len() == count && count > 0).then(|| format!("{keyword} {}\n", names.join(" "))));
        }
        text += &format!(".p {}\n", terms.len());
        text.extend(terms.iter().map(|term| format!("{} {}\n", term.inputs, outputs_text(term))));
        text + ".e\n"
    }
}

pub(crate) fn outputs_text(term: &Term) -> String {
    term.outputs.iter().map(|&fed| if fed { '1' } else { '0' }).collect()
}
