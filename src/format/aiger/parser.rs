//! The header, the sections and the symbol table of an AIGER file, up to version 1.9.
//!
//! Memory grows with what has been read, never with the header. No literal is past the header's largest variable.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::graph::{And, Graph, Node, Use};
use crate::cnf::Cnf;
use crate::error::ParseError;
use crate::format::hints::IGNORE_HEADER;
use crate::format::{Scanner, spelling};

/// With this largest variable, literals still have 32 bits.
const MAX_INDEX: usize = (u32::MAX / 2) as usize;
/// A difference of 32 bits takes this many bytes, at seven bits in each.
const MAX_DIFFERENCE_BYTES: usize = 5;

type Parsed<T = ()> = Result<T, ParseError>;

struct Header {
    line: u64,
    is_binary: bool,
    /// The largest variable.
    largest: usize,
    inputs: usize,
    outputs: usize,
    gates: usize,
    bad_states: usize,
    constraints: usize,
}

struct Parser<'p, 'a> {
    text: &'p mut Scanner<'a>,
    header: Header,
    graph: Graph,
}

/// Whether the text begins as a header does, even a damaged one.
pub(crate) fn is_aiger(head: &str) -> bool {
    let mut words = head.lines().next().unwrap_or_default().split_whitespace();
    words.next().is_some_and(|word| ["aag", "aig"].iter().any(|mark| word.eq_ignore_ascii_case(mark)))
        && words.next().is_some_and(|word| word.starts_with(|symbol: char| symbol.is_ascii_digit()))
}

pub(crate) fn read_aiger(text: &mut Scanner<'_>) -> Parsed<Cnf> {
    let header = Header::read(text)?;
    let definitions = (!header.is_binary).then(HashMap::new);
    let graph = Graph { inputs: header.inputs, definitions, ..Graph::default() };
    let mut parser = Parser { text, header, graph };
    parser.sections()?;
    parser.symbols()?;
    let outputs = parser.chosen_outputs()?;
    let Parser { text, graph, .. } = parser;
    spelling::check_code_page(graph.input_names.values().map(|(line, name)| (*line, &name[..])), text);
    graph.clauses(&outputs, text)
}

impl Header {
    fn read(text: &mut Scanner<'_>) -> Parsed<Self> {
        /// Version 1.9 may add `B C J F`.
        const FIELDS: std::ops::RangeInclusive<usize> = 5..=9;
        let malformed = |text: &Scanner<'_>| {
            text.error("the header must be `aag` or `aig`, and then the numbers `M I L O A`, perhaps with `B C J F`")
        };
        let is_binary = text.keyword("aig");
        if !is_binary && !text.keyword("aag") {
            return Err(malformed(text));
        }
        let mut numbers = [0; *FIELDS.end()];
        let mut count = 0;
        while let Some(word) = text.word() {
            let number = word.integer().and_then(|number| usize::try_from(number).ok());
            *numbers.get_mut(count).ok_or_else(|| malformed(text))? = number.ok_or_else(|| malformed(text))?;
            count += 1;
        }
        let [largest, inputs, latches, outputs, gates, bad_states, constraints, justice, fairness] = numbers;
        let nodes = inputs.saturating_add(gates);
        if !FIELDS.contains(&count) {
            Err(malformed(text))
        } else if latches > 0 {
            let latches = if latches == 1 { "a latch".into() } else { format!("{latches} latches") };
            Err(text
                .error(format!("the circuit has {latches}, and ternsat reads only circuits without"))
                .help("ABC unrolls it with `frames -i -F STEPS`, or cuts it at the latches with `comb`"))
        } else if justice > 0 || fairness > 0 {
            Err(text.error("justice and fairness properties speak of endless runs, and are not supported"))
        } else if nodes > Cnf::MAX_VARIABLES {
            Err(text
                .error(format!("the header announces more than the limit of {} inputs and gates", Cnf::MAX_VARIABLES)))
        } else if largest > MAX_INDEX {
            Err(text.error(format!("the header's largest variable is past the limit of {MAX_INDEX}")))
        } else if largest < nodes || is_binary && largest > nodes {
            Err(text.error(format!("the header announces {largest} variables, but {nodes} inputs and gates")))
        } else if is_binary && gates > 0 && text.ahead(1).starts_with(b"\r") {
            Err(text
                .error("the line ends of this binary file have been converted, which damages its gates")
                .help("copy it again, as binary data"))
        } else {
            Ok(Self { line: text.line(), is_binary, largest, inputs, outputs, gates, bad_states, constraints })
        }
    }
}

impl Parser<'_, '_> {
    fn sections(&mut self) -> Parsed {
        let Header { is_binary, inputs, outputs, bad_states, constraints, gates, .. } = self.header;
        for input in 0..if is_binary { 0 } else { inputs } {
            let [literal] = self.literals("input", input, inputs)?;
            self.define(literal, Node::Input(input))?;
        }
        self.graph.outputs = self.list("output", outputs)?;
        let bad_states = self.list("bad state", bad_states)?;
        self.graph.outputs.extend(bad_states);
        self.graph.constraints = self.list("constraint", constraints)?;
        if is_binary && gates > 0 {
            self.text.next_line();
            return (0..gates).try_for_each(|gate| self.binary_gate(gate));
        }
        for gate in 0..gates {
            let [output, a, b] = self.literals("AND gate", gate, gates)?;
            self.define(output, Node::And(gate))?;
            self.graph.gates.push(And { output, operands: [a.literal, b.literal] });
        }
        if self.text.is_at_end() && self.text.line() > self.header.line && !self.text.hints.ignore_header {
            self.text.warn(
                self.text.line(),
                "the last line has no line end, so the file may be cut off",
                IGNORE_HEADER,
            );
        }
        Ok(())
    }

    fn list(&mut self, what: &str, length: usize) -> Parsed<Vec<Use>> {
        (0..length).map(|place| self.literals(what, place, length).map(|[literal]| literal)).collect()
    }

    fn cut_off(&self, what: &str, place: usize, announced: usize) -> ParseError {
        self.text.error(format!("the file ends at {what} {} of the {announced} that the header announces", place + 1))
    }

    /// The next line that is not blank, up to its end.
    fn literals<const N: usize>(&mut self, what: &str, place: usize, announced: usize) -> Parsed<[Use; N]> {
        self.text.peek_over_lines().ok_or_else(|| self.cut_off(what, place, announced))?;
        let misfit = |text: &Scanner<'_>, found: &dyn std::fmt::Display| {
            let wanted = if N == 1 { "one literal" } else { "three literals" };
            text.error(format!("expected {wanted} for {what} {} of {announced}, found {found}", place + 1))
        };
        let mut literals = [Use { literal: 0, line: self.text.line() }; N];
        for slot in &mut literals {
            let word = self.text.word().ok_or_else(|| misfit(self.text, &"fewer"))?;
            let literal = word.integer().filter(|_| word.bytes()[0].is_ascii_digit());
            let literal = literal.ok_or_else(|| misfit(self.text, &word))?;
            if literal / 2 > self.header.largest as i64 {
                let cause = format!("the literal {word} is past the header's {} variables", self.header.largest);
                return Err(self.text.error(cause));
            }
            slot.literal = literal as u32;
        }
        if self.text.peek().is_some() { Err(misfit(self.text, &"more")) } else { Ok(literals) }
    }

    fn define(&mut self, Use { literal, line }: Use, node: Node) -> Parsed {
        if literal < 2 || literal % 2 == 1 {
            return Err(self
                .text
                .error(format!("an input or AND gate needs an even literal from 2 on, not {literal}")));
        }
        match self.graph.definitions.get_or_insert_default().insert(literal / 2, (node, line)) {
            Some((_, first)) => Err(self.text.error(format!("literal {literal} is already defined on line {first}"))),
            None => Ok(()),
        }
    }

    /// Two differences: from the gate's own literal to its first operand, and from that to its second.
    fn binary_gate(&mut self, gate: usize) -> Parsed {
        let output = Use { literal: 2 * (self.header.inputs + gate + 1) as u32, line: self.text.line() };
        let mut operands = [0; 2];
        let mut above = output.literal;
        for operand in &mut operands {
            let bytes = self.text.ahead(MAX_DIFFERENCE_BYTES);
            let bytes = &bytes[..bytes.len().min(MAX_DIFFERENCE_BYTES)];
            let length = bytes.iter().position(|byte| byte & 0x80 == 0).map(|last| last + 1);
            if length.is_none() && bytes.len() < MAX_DIFFERENCE_BYTES {
                return Err(self.cut_off("AND gate", gate, self.header.gates));
            }
            let bytes = &bytes[..length.unwrap_or(0)];
            let difference = bytes.iter().rev().fold(0, |high, byte| high << 7 | u64::from(byte & 0x7f));
            let is_line_end = bytes.ends_with(b"\n");
            let below = u64::from(above).checked_sub(difference).filter(|&below| below < output.literal.into());
            let Some((below, length)) = below.zip(length) else {
                let cause = format!("AND gate {} of {} is damaged", gate + 1, self.header.gates);
                return Err(self.text.error(format!("{cause}: its operands are no literals below its own")));
            };
            self.text.consume(length, is_line_end.into());
            above = below as u32;
            *operand = above;
        }
        self.graph.gates.push(And { output, operands });
        Ok(())
    }

    /// Lines such as `i0 NAME`, and then perhaps `c` and comments.
    fn symbols(&mut self) -> Parsed {
        let Header { inputs, outputs, bad_states, constraints, .. } = self.header;
        let mut constraint_names = BTreeMap::new();
        while let Some(letter) = self.text.peek_over_lines() {
            if letter == b'c' && !self.text.ahead(2).get(1).is_some_and(u8::is_ascii_digit) {
                // An archive's checksum is at its very end.
                while self.text.next_line() {}
                break;
            }
            let Some(word) = self.text.word() else { break };
            let place = std::str::from_utf8(&word.bytes()[1..]).ok().and_then(|digits| digits.parse::<usize>().ok());
            let (place, announced, names, offset) = match (letter, place) {
                (b'i', Some(place)) => (place, inputs, &mut self.graph.input_names, 0),
                (b'o', Some(place)) => (place, outputs, &mut self.graph.output_names, 0),
                (b'b', Some(place)) => (place, bad_states, &mut self.graph.output_names, outputs),
                (b'c', Some(place)) => (place, constraints, &mut constraint_names, 0),
                _ => {
                    let cause = format!("expected a symbol such as `i0 NAME`, or `c` and comments, found {word}");
                    return Err(self.text.error(cause).help("check the header's number of AND gates"));
                }
            };
            if place >= announced {
                let cause = format!("{word} names nothing: the header announces {announced}, which count from 0");
                return Err(self.text.error(cause));
            }
            let name = self.text.rest_of_line()?.trim().to_owned();
            if name.is_empty() {
                return Err(self.text.error(format!("the symbol {word} lacks its name")));
            }
            if let Some((first, _)) = names.insert(offset + place, (self.text.line(), name)) {
                return Err(self.text.error(format!("{word} already has a name on line {first}")));
            }
        }
        Ok(())
    }

    /// The outputs that have to be 1: all, unless the user has chosen one.
    fn chosen_outputs(&mut self) -> Parsed<Vec<Use>> {
        let (Graph { outputs, output_names, constraints, .. }, line) = (&self.graph, self.header.line);
        if let Some(wanted) = &self.text.hints.output {
            let by_name = output_names.iter().find(|(_, (_, name))| name == wanted).map(|(&place, _)| place);
            let place = by_name.or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1));
            return place.and_then(|place| outputs.get(place)).map(|&output| vec![output]).ok_or_else(|| {
                let cause = format!("none of the circuit's {} outputs is {wanted:?}", outputs.len());
                self.text.error_at(line, cause).help("--pla-output takes a name, or a number from 1")
            });
        }
        if outputs.is_empty() && constraints.is_empty() {
            self.text.remark(line, "the circuit has no output, so all values of its inputs are solutions");
        } else if outputs.len() > 1 && self.header.bad_states > 0 {
            let cause = "taking the bad states as outputs that must all be 1 at once, not each on its own";
            self.text.warn(line, cause, "choose one with --pla-output");
        }
        Ok(outputs.clone())
    }
}
