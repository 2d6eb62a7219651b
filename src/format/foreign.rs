//! Knows formats by how they begin, so that a reader that fails can say what it was given.

use super::aiger::is_aiger;
use crate::error::ParseError;

/// The formats that some reader takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Cnf,
    Pla,
    Aiger,
    DimacsGraph,
    Dot,
    Gml,
    GraphXml,
    Pajek,
    MatrixMarket,
    Other,
}

pub(super) struct Format {
    pub(super) kind: Kind,
    name: &'static str,
    help: &'static str,
    fits: fn(&Head<'_>) -> bool,
}

/// A signature is looked for in this many lines that are no comments.
const LINES: usize = 40;

const AS_GRAPH: &str = "name a problem before the file, as in `ternsat solve color FILE`";
const AS_FORMULA: &str = "`ternsat solve FILE`, `count` and `all` read it";
const TO_CNF: &str = "ternsat does not read it; convert it to DIMACS CNF";
const TO_MINIZINC: &str = "ternsat does not read it; write the model in MiniZinc";
const TO_EDGES: &str = "ternsat does not read it; save the graph as a list of edges";
const WITH_ABC: &str = "ternsat does not read it; ABC converts it to AIGER with `strash; write_aiger -s`";

const fn other(name: &'static str, help: &'static str, fits: fn(&Head<'_>) -> bool) -> Format {
    Format { kind: Kind::Other, name, help, fits }
}

const fn graph(kind: Kind, name: &'static str, fits: fn(&Head<'_>) -> bool) -> Format {
    Format { kind, name, help: AS_GRAPH, fits }
}

/// The first that fits is taken.
const FORMATS: &[Format] = &[
    Format {
        kind: Kind::Cnf,
        name: "a CNF file",
        help: AS_FORMULA,
        fits: |head| head.is_dimacs(&["cnf", "pcnf", "wcnf"]),
    },
    other("a DIMACS formula that is no plain CNF", TO_CNF, |head| {
        head.is_dimacs(&["sat", "satx", "sate", "satex", "dnf", "knf", "cnf+", "gcnf"])
    }),
    graph(Kind::DimacsGraph, "a DIMACS graph", |head| head.is_dimacs(&["edge", "edges", "col", "sp", "tw", "ds"])),
    other("iCNF, an incremental formula", TO_CNF, |head| head.first() == "p inccnf"),
    other(
        "WCNF, a MaxSAT problem",
        "`ternsat solve FILE` reads it; if that fails to tell, pass --input-format wcnf",
        is_wcnf,
    ),
    other("OPB, a pseudo-Boolean problem", TO_MINIZINC, is_opb),
    Format {
        kind: Kind::Aiger,
        name: "AIGER, a circuit",
        help: AS_FORMULA,
        fits: |head| is_aiger(head.first()) && head.words().len() > 5,
    },
    other("BLIF, a circuit", WITH_ABC, |head| head.has_line(&[".inputs ", ".names "])),
    Format { kind: Kind::Pla, name: "a PLA", help: AS_FORMULA, fits: |head| head.has_line(&[".i ", ".i\t", ".mv "]) },
    other("a circuit in the BENCH format", WITH_ABC, |head| head.first().starts_with("INPUT(")),
    other("Verilog", WITH_ABC, |head| head.has_line(&["module "]) && head.any(|line| line.ends_with(");"))),
    other("QCIR, a quantified circuit", TO_CNF, |head| {
        head.has_line(&["exists(", "forall("]) && head.has_line(&["output("])
    }),
    other("SMT-LIB", TO_MINIZINC, |head| head.has_line(&["(set-logic", "(set-info", "(declare-", "(assert "])),
    other(
        "UVL, a feature model",
        "`ternsat count FILE` and the other verbs read it; if they fail to tell, pass --input-format uvl",
        is_uvl,
    ),
    other("a linear program in the LP format", TO_MINIZINC, |head| {
        head.any(|line| line.eq_ignore_ascii_case("subject to") || line == "s.t.")
    }),
    other("a linear program in the MPS format", TO_MINIZINC, |head| {
        head.first().starts_with("NAME") && head.any(|line| line == "ROWS")
    }),
    other(
        "a compiled formula in the NNF format",
        "ternsat writes it, but reads only the files of `ternsat compile`",
        is_nnf,
    ),
    other("a compiled file", AS_FORMULA, |head| head.text.starts_with("\u{fffd}ternsat compiled ")),
    other("a solver's answer", "`ternsat decode CNF FILE` checks it", |head| {
        head.has_line(&["s SATISFIABLE", "s UNSATISFIABLE"])
    }),
    graph(Kind::Dot, "a graph in Graphviz's language", is_dot),
    graph(Kind::Gml, "a graph in GML", |head| {
        head.has_line(&["graph ["]) || head.lines.windows(2).any(|pair| pair == ["graph", "["])
    }),
    graph(Kind::Pajek, "a graph in Pajek's format", |head| {
        head.lines.iter().take(2).any(|line| line.to_lowercase().starts_with("*vertices"))
    }),
    graph(Kind::MatrixMarket, "a Matrix Market file", |head| head.text.starts_with("%%MatrixMarket")),
    graph(Kind::GraphXml, "a graph in GraphML or GEXF", |head| head.is_xml_with(&["<graphml", "<gexf"])),
    other("a graph in the graph6 or sparse6 format", TO_EDGES, |head| {
        head.has_line(&[">>graph6<<", ">>sparse6<<", ">>digraph6<<"])
    }),
    other("a graph in LEDA's format", TO_EDGES, |head| head.first() == "LEDA.GRAPH"),
    other("a feature model in XML", "ternsat does not read it; export it as UVL or DIMACS CNF", |head| {
        head.is_xml_with(&["<featureModel", "<extendedFeatureModel", "<feature_model"])
    }),
    other("XCSP", TO_MINIZINC, |head| head.is_xml_with(&["<instance"])),
    other("a web page", "download the raw file", |head| {
        head.is_xml_with(&["<html", "<HTML", "<!DOCTYPE html", "<!doctype html"])
    }),
    other("XML", "ternsat reads only GraphML and GEXF", |head| head.is_xml_with(&["<?xml"])),
    other("a pointer of Git LFS", "get the file itself with `git lfs pull`", |head| {
        head.first().starts_with("version https://git-lfs")
    }),
    other("a tar archive", "unpack it first", |head| head.text.get(257..262) == Some("ustar")),
    other("a PDF document", "save its content as text", |head| head.text.starts_with("%PDF-")),
    other("a document in rich text", "save it as plain text", |head| head.text.starts_with("{\\rtf")),
    other("binary data", "ternsat reads text, plain or packed with gzip, xz or bzip2", |head| {
        head.any(|line| line.trim_end_matches('\0').contains('\0'))
    }),
];

struct Head<'a> {
    text: &'a str,
    /// Trimmed, and without what any of the formats takes for a comment.
    lines: Vec<&'a str>,
}

impl Head<'_> {
    fn first(&self) -> &str {
        self.lines.first().unwrap_or(&"")
    }

    fn words(&self) -> Vec<&str> {
        self.first().split_whitespace().collect()
    }

    fn any(&self, test: fn(&str) -> bool) -> bool {
        self.lines.iter().any(|line| test(line))
    }

    fn has_line(&self, beginnings: &[&str]) -> bool {
        self.lines.iter().any(|line| beginnings.iter().any(|beginning| line.starts_with(beginning)))
    }

    fn is_dimacs(&self, formats: &[&str]) -> bool {
        let first = self.lines.iter().find(|line| !line.starts_with(['c', 'C'])).unwrap_or(&"").to_lowercase();
        matches!(first.split_whitespace().collect::<Vec<_>>()[..], ["p", format, _, ..] if formats.contains(&format))
    }

    fn is_xml_with(&self, tags: &[&str]) -> bool {
        self.first().starts_with('<') && tags.iter().any(|tag| self.text.contains(tag))
    }
}

fn is_wcnf(head: &Head<'_>) -> bool {
    let is_clause = |line: &&str| {
        let mut numbers = line.trim_start_matches('h').split_whitespace();
        line.ends_with(" 0") && numbers.all(|word| word.parse::<i128>().is_ok())
    };
    head.has_line(&["h "]) && head.lines.iter().all(is_clause)
}

fn is_opb(head: &Head<'_>) -> bool {
    let is_sum = |line: &str| line.starts_with("min:") || line.starts_with(['+', '-', '1']) && line.contains('=');
    head.text.contains("#variable=")
        || head.lines.iter().any(|line| line.ends_with(';') && line.contains('x') && is_sum(line))
}

fn is_uvl(head: &Head<'_>) -> bool {
    let mut pairs = head.text.lines().zip(head.text.lines().skip(1));
    pairs.any(|(line, next)| line.trim_end() == "features" && next.starts_with([' ', '\t']))
}

/// As c2d writes it, or d4.
fn is_nnf(head: &Head<'_>) -> bool {
    match head.words()[..] {
        ["nnf", _, _, _] => true,
        ["o", "1", "0"] => head.lines.iter().all(|line| line.ends_with(" 0")),
        _ => false,
    }
}

fn is_dot(head: &Head<'_>) -> bool {
    let opening = head.lines[..head.lines.len().min(3)].join(" ").to_lowercase();
    let Some((opening, _)) = opening.split_once('{') else { return false };
    let opening = opening.trim_start_matches("strict").trim_start().trim_start_matches("di");
    opening.strip_prefix("graph").is_some_and(|name| name.contains('"') || name.split_whitespace().count() < 2)
}

pub(super) fn recognize(text: &str) -> Option<&'static Format> {
    // A comment in the manner of C may run over several lines.
    let text = text.trim_start();
    let text = text.strip_prefix("/*").and_then(|rest| rest.split_once("*/")).map_or(text, |(_, rest)| rest);
    let is_comment =
        |line: &str| line == "c" || ["c ", "#", "%", "//", "/*", "```"].iter().any(|mark| line.starts_with(mark));
    let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    let head = Head { text, lines: lines.take(LINES).collect() };
    FORMATS.iter().find(|format| (format.fits)(&head))
}

impl Format {
    pub(super) fn refusal(&self, file: &str) -> ParseError {
        ParseError::new(file, 1, format!("this is {}", self.name)).help(self.help)
    }
}

/// A reader's error, unless the file begins as another format than the reader's `own`.
pub(super) fn naming_the_format(error: ParseError, head: &str, own: Option<Kind>) -> ParseError {
    let other = recognize(head).filter(|format| Some(format.kind) != own);
    other.map(|format| format.refusal(&error.file)).unwrap_or(error)
}
