//! Graphs in the format of the DIMACS challenges, and in that of the PACE challenges, whose edges have no `e`.

use super::sketch::Sketch;
use crate::error::ParseError;
use crate::format::Scanner;
use crate::format::fields::{Line, whole_number};
use crate::format::hints::IGNORE_HEADER;

fn fields(line: &str) -> Vec<&str> {
    line.split([' ', '\t', ',', ';', '"', '\u{a0}']).filter(|field| !field.is_empty()).collect()
}

/// Whether there is a header, or else nothing but comments and edges.
pub(super) fn fits(lines: &[Line]) -> bool {
    let is_of = |line: &str, kind: char, least: usize| {
        line.trim_start_matches(['"', '\t']).starts_with([kind, kind.to_ascii_uppercase()]) && {
            let fields = fields(line);
            fields.len() >= least && fields[0].len() == 1 && whole_number(fields[2]).is_some()
        }
    };
    let is_edge = |line: &str| is_of(line, 'e', 3);
    lines.iter().any(|(_, line)| is_of(line, 'p', 4) && whole_number(fields(line)[1]).is_none())
        || lines.iter().any(|(_, line)| is_edge(line))
            && lines.iter().all(|(_, line)| is_edge(line) || fields(line).first() == Some(&"c"))
}

pub(super) fn read(lines: &[Line], sketch: &mut Sketch, text: &mut Scanner<'_>) -> Result<(), ParseError> {
    let mut header = None;
    for &(number, ref line) in lines {
        let fields = fields(line);
        let at = |field: usize| fields.get(field).and_then(|field| whole_number(field));
        let kind = fields.first().map(|kind| kind.to_lowercase()).unwrap_or_default();
        match (&kind[..], [at(0), at(1), at(2), at(3)]) {
            ("p", [_, _, Some(vertices), Some(edges)]) => header = Some((vertices, edges, number)),
            ("e" | "a", [_, Some(from @ 1..), Some(to @ 1..), _]) | (_, [Some(from @ 1..), Some(to @ 1..), ..]) => {
                sketch.is_directed |= kind == "a";
                sketch.arcs.push((from - 1, to - 1, number));
            }
            ("e" | "a", _) => {
                return Err(text.error_at(number, "an edge must be `e FROM TO`, with vertices counted from 1"));
            }
            ("n", [_, _, Some(1), _]) => {}
            ("n", _) => sketch.vertex_weight = sketch.vertex_weight.or(Some(number)),
            // A drawing's dimension and points, and the parameters of the graph's generator.
            ("d" | "v" | "x", _) => {}
            ("f", _) => return Err(text.error_at(number, "lists of allowed colours (`f` lines) are not supported")),
            _ if kind.starts_with('c') => {}
            _ => {
                return Err(text.error_at(
                    number,
                    "expected a line that starts with `c`, `p edge`, `e`, `a`, `n`, `d`, `v` or `x`",
                ));
            }
        }
    }
    let ends = sketch.arcs.iter().map(|&(from, to, line)| (from.max(to) + 1, line));
    let (largest, largest_line) = ends.rev().max_by_key(|&(vertex, _)| vertex).unwrap_or((0, 1));
    let listed = sketch.arcs.len();
    let (vertices, edges, line) = header.unwrap_or((largest, listed, largest_line));
    sketch.number_vertices(
        1..vertices.max(largest).saturating_add(1),
        if vertices > largest { line } else { largest_line },
    )?;
    (sketch.keeps_order, sketch.is_formal) = (true, true);
    if text.hints.ignore_header {
        return Ok(());
    }
    // Files that list each edge twice count either way, and some that list it once count it twice.
    let mut distinct: Vec<(usize, usize)> =
        sketch.arcs.iter().map(|&(from, to, _)| (from.min(to), from.max(to))).collect();
    distinct.sort_unstable();
    distinct.dedup();
    if largest > vertices {
        let cause = format!("the header announces {vertices} vertices, but the file names vertex {largest}");
        return Err(text.error_at(largest_line, cause).help(IGNORE_HEADER));
    } else if ![listed, distinct.len(), 2 * listed].contains(&edges) {
        return Err(text
            .error_at(line, format!("the header announces {edges} edges, but the file has {listed}"))
            .help(IGNORE_HEADER));
    } else if edges == 2 * listed && listed > 0 {
        sketch.guess(
            line,
            format!("the header announces {edges} edges; taking it to count each of the {listed} twice"),
            IGNORE_HEADER,
        );
    }
    Ok(())
}
