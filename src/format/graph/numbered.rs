//! The formats that announce their vertices and then give edges by number: Pajek's, Matrix Market's and the Trivial Graph Format.

use hashbrown::HashSet;

use super::matrix::entry;
use super::sketch::Sketch;
use crate::error::ParseError;
use crate::format::fields::{Line, whole_number, words};

fn vertex(word: Option<&String>, vertices: usize, line: u64, sketch: &Sketch) -> Result<usize, ParseError> {
    let number = word.and_then(|word| whole_number(word)).filter(|number| (1..=vertices).contains(number));
    number.map(|number| number - 1).ok_or_else(|| sketch.error(line, format!("expected a vertex from 1 to {vertices}")))
}

pub(super) fn read_pajek(lines: &[Line], sketch: &mut Sketch) -> Result<(), ParseError> {
    let (mut section, mut vertices, mut labels) = (String::new(), 0, Vec::new());
    sketch.is_formal = true;
    for &(line, ref text) in lines {
        let words = words(text);
        if text.starts_with('*') {
            section = words[0].to_lowercase();
        }
        match &section[..] {
            "*vertices" if text.starts_with('*') => {
                vertices = words
                    .get(1)
                    .and_then(|word| whole_number(word))
                    .ok_or_else(|| sketch.error(line, "expected the number of vertices"))?;
                sketch.number_vertices(1..vertices.saturating_add(1), line)?;
            }
            "*vertices" => {
                labels.push((vertex(words.first(), vertices, line, sketch)?, words.get(1).cloned().unwrap_or_default()))
            }
            "*edges" | "*arcs" | "*edgeslist" | "*arcslist" | "*network" if text.starts_with('*') => {}
            "*edges" | "*arcs" | "*edgeslist" | "*arcslist" => {
                let from = vertex(words.first(), vertices, line, sketch)?;
                sketch.is_directed |= section.starts_with("*arcs");
                for at in 1..if section.ends_with("list") { words.len() } else { 2 } {
                    let to = vertex(words.get(at), vertices, line, sketch)?;
                    sketch.arcs.push((from, to, line));
                    sketch.two_way.extend(section.starts_with("*edges").then_some((to, from, line)));
                }
            }
            _ => return Err(sketch.error(line, "expected `*vertices`, `*edges` or `*arcs`")),
        }
    }
    sketch.relabel(labels);
    Ok(())
}

pub(super) fn read_matrix_market(head: &str, lines: &[Line], sketch: &mut Sketch) -> Result<(), ParseError> {
    let banner = head.lines().next().unwrap_or_default().to_lowercase();
    let sizes: Option<Vec<usize>> = words(&lines[0].1).iter().map(|word| whole_number(word)).collect();
    let (vertices, entries) = match sizes.as_deref() {
        Some(&[rows, columns, entries]) if rows == columns && banner.contains("coordinate") => (rows, entries),
        _ => return Err(sketch.error(lines[0].0, "a graph's matrix must be square, and in the coordinate format")),
    };
    if entries != lines.len() - 1 {
        return Err(sketch.error(
            lines[0].0,
            format!("the header announces {entries} entries, but the file has {}", lines.len() - 1),
        ));
    }
    sketch.number_vertices(1..vertices.saturating_add(1), lines[0].0)?;
    for &(line, ref text) in &lines[1..] {
        let words = words(text);
        let arc = (vertex(words.first(), vertices, line, sketch)?, vertex(words.get(1), vertices, line, sketch)?, line);
        sketch.arcs.extend((words.get(2).and_then(|weight| entry(weight)) != Some(0.0)).then_some(arc));
    }
    sketch.is_formal = true;
    if banner.contains("general") {
        sketch.direct_as_matrix();
    }
    Ok(())
}

/// Vertices with their labels, a line that is only `#`, and edges. False if the lines are something else.
pub(super) fn read_trivial(head: &str, lines: &[Line], sketch: &mut Sketch) -> bool {
    let Some(parting) = head.lines().position(|line| line.trim() == "#") else { return false };
    let (vertices, edges) = lines.split_at(lines.partition_point(|&(line, _)| line <= parting as u64));
    let vertices: Vec<(u64, &str, &str)> = vertices
        .iter()
        .map(|(line, text)| {
            text.split_once(' ').map_or((*line, &text[..], ""), |(id, label)| (*line, id, label.trim()))
        })
        .collect();
    let ids: HashSet<&str> = vertices.iter().map(|&(_, id, _)| id).collect();
    let joins_ids = |(_, text): &Line| text.split_whitespace().take(2).filter(|end| ids.contains(end)).count() == 2;
    let is_labelled = vertices.iter().all(|&(_, id, label)| label == id || !ids.contains(label));
    if edges.is_empty() || ids.len() != vertices.len() || !is_labelled || !edges.iter().all(joins_ids) {
        return false;
    }
    let labels = vertices.iter().map(|&(line, id, label)| (sketch.listed_vertex(id, line), label.to_owned())).collect();
    for (line, text) in edges {
        if let [from, to, ..] = text.split_whitespace().collect::<Vec<_>>()[..] {
            sketch.listed_edge(from, to, *line);
        }
    }
    sketch.relabel(labels);
    true
}
