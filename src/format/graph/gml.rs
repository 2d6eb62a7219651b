//! GML, as networkx, igraph and Gephi write it: lists of keys and values, of which `node` and `edge` count.

use super::sketch::Sketch;
use super::tokens::{Token, Tokens};
use crate::error::ParseError;

/// Within `graph`.
const RECORD_DEPTH: usize = 2;

/// A list that has been opened.
struct List {
    key: String,
    line: u64,
    values: Vec<(String, String)>,
}

impl List {
    fn get(&self, key: &str, sketch: &Sketch) -> Result<&str, ParseError> {
        let value = self.values.iter().find(|(other, _)| other == key).map(|(_, value)| &value[..]);
        value.ok_or_else(|| sketch.error(self.line, format!("this {} has no `{key}`", self.key)))
    }
}

pub(super) fn read(text: &str, sketch: &mut Sketch) -> Result<(), ParseError> {
    let mut tokens = Tokens::new(text, false, sketch)?;
    let (mut open, mut labels): (Vec<List>, _) = (Vec::new(), Vec::new());
    sketch.is_formal = true;
    while tokens.next != Token::End || !open.is_empty() {
        if !open.is_empty() && tokens.mark(']')? {
            let is_record = open.len() == RECORD_DEPTH;
            let Some(list) = open.pop() else { break };
            match &list.key[..] {
                "graph" => sketch.is_directed = list.get("directed", sketch) == Ok("1"),
                "node" if is_record => {
                    let vertex = sketch.vertex(list.get("id", sketch)?, list.line);
                    let is_weighted = list.get("weight", sketch).is_ok_and(|weight| weight != "1");
                    sketch.vertex_weight = sketch.vertex_weight.or(is_weighted.then_some(list.line));
                    labels.extend(list.get("label", sketch).map(|label| (vertex, unescaped(label))));
                }
                "edge" if is_record => {
                    let (from, to) = (list.get("source", sketch)?, list.get("target", sketch)?);
                    let arc = (sketch.vertex(from, list.line), sketch.vertex(to, list.line), list.line);
                    sketch.arcs.push(arc);
                }
                _ => {}
            }
            continue;
        }
        let line = tokens.line;
        let key = tokens.name()?.ok_or_else(|| tokens.expected("a key or `]`"))?;
        if tokens.mark('[')? {
            open.push(List { key, line, values: Vec::new() });
            tokens.check_depth(open.len())?;
        } else {
            let value = tokens.name()?.ok_or_else(|| tokens.expected("a value"))?;
            open.last_mut().into_iter().for_each(|list| list.values.push((key.clone(), value.clone())));
        }
    }
    sketch.relabel(labels);
    Ok(())
}

/// GML writes what is not ASCII as `&#252;`.
fn unescaped(label: &str) -> String {
    let mut pieces = label.split("&#");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(code, rest)| Some((char::from_u32(code.parse().ok()?)?, rest))) {
            Some((symbol, rest)) => text.extend([symbol].into_iter().chain(rest.chars())),
            None => text.extend(["&#", piece]),
        }
    }
    text
}
