//! Graphviz's language. Of the attributes, only an edge's `dir` and a vertex's `weight` matter. A subgraph at an edge's end stands for all its vertices.

use super::sketch::Sketch;
use super::tokens::{Token, Tokens};
use crate::error::ParseError;

/// Edges between subgraphs multiply, so a short file could ask for any number.
const MAX_EDGES: usize = 20_000_000;

struct Parser<'a, 's> {
    tokens: Tokens<'a>,
    sketch: &'s mut Sketch,
    /// The arrows of an edge that says nothing else, as `dir` spells them.
    direction: String,
}

pub(super) fn read(text: &str, sketch: &mut Sketch) -> Result<(), ParseError> {
    let mut tokens = Tokens::new(text, true, sketch)?;
    tokens.keyword("strict")?;
    sketch.is_formal = true;
    let direction = if tokens.keyword("digraph")? { "forward" } else { "none" };
    if direction == "none" && !tokens.keyword("graph")? {
        return Err(tokens.expected("`graph` or `digraph`"));
    }
    tokens.name()?;
    let mut parser = Parser { tokens, sketch, direction: direction.into() };
    parser.block(1)?;
    parser.tokens.mark(';')?;
    if parser.tokens.next == Token::End { Ok(()) } else { Err(parser.tokens.expected("nothing after the first graph")) }
}

impl Parser<'_, '_> {
    /// The statements between braces, and the vertices that they name.
    fn block(&mut self, depth: usize) -> Result<Vec<usize>, ParseError> {
        self.tokens.check_depth(depth)?;
        if !self.tokens.mark('{')? {
            return Err(self.tokens.expected("`{`"));
        }
        let outer_direction = self.direction.clone();
        let mut vertices = Vec::new();
        while !self.tokens.mark('}')? {
            if self.tokens.keyword("edge")? {
                self.direction = self.attribute("dir")?.unwrap_or_else(|| self.direction.clone());
            } else if self.tokens.keyword("graph")? || self.tokens.keyword("node")? {
                self.attribute("")?;
            } else if self.tokens.next != Token::Mark(';') {
                self.statement(depth, &mut vertices)?;
            }
            self.tokens.mark(';')?;
        }
        self.direction = outer_direction;
        vertices.sort_unstable();
        vertices.dedup();
        Ok(vertices)
    }

    /// Reads any lists of attributes, and gives the value of this one.
    fn attribute(&mut self, key: &str) -> Result<Option<String>, ParseError> {
        let mut value = None;
        while self.tokens.mark('[')? {
            while !self.tokens.mark(']')? {
                let is_wanted = self.tokens.next == Token::Word(key.into());
                if self.tokens.take()? == Token::End {
                    return Err(self.tokens.expected("`]`"));
                } else if is_wanted && self.tokens.mark('=')? {
                    value = self.tokens.name()?;
                }
            }
        }
        Ok(value)
    }

    fn statement(&mut self, depth: usize, vertices: &mut Vec<usize>) -> Result<(), ParseError> {
        let first_line = self.tokens.line;
        let mut sources = self.end(depth)?;
        vertices.extend(&sources);
        if self.tokens.next != Token::Link {
            let weight = self.attribute("weight")?.filter(|weight| weight != "1");
            self.sketch.vertex_weight = self.sketch.vertex_weight.or(weight.map(|_| first_line));
            return Ok(());
        }
        let mut arcs = Vec::new();
        while self.tokens.next == Token::Link {
            let line = self.tokens.line;
            self.tokens.take()?;
            let targets = self.end(depth)?;
            if self.sketch.arcs.len() + arcs.len() + sources.len().saturating_mul(targets.len()) > MAX_EDGES {
                return Err(self.tokens.error(format!("a graph in this language can have at most {MAX_EDGES} edges")));
            }
            arcs.extend(sources.iter().flat_map(|&from| targets.iter().map(move |&to| (from, to, line))));
            vertices.extend(&targets);
            sources = targets;
        }
        let direction = self.attribute("dir")?.unwrap_or_else(|| self.direction.clone());
        let is_two_way = direction == "none" || direction == "both";
        self.sketch.is_directed |= !is_two_way;
        for (from, to, line) in arcs {
            self.sketch.arcs.push(if direction == "back" { (to, from, line) } else { (from, to, line) });
            self.sketch.two_way.extend(is_two_way.then_some((to, from, line)));
        }
        Ok(())
    }

    /// The vertices at one end of an edge. A setting such as `rankdir=LR` has none.
    fn end(&mut self, depth: usize) -> Result<Vec<usize>, ParseError> {
        if self.tokens.keyword("subgraph")? {
            self.tokens.name()?;
            return self.block(depth + 1);
        } else if self.tokens.next == Token::Mark('{') {
            return self.block(depth + 1);
        }
        let mut vertices = Vec::new();
        loop {
            let line = self.tokens.line;
            let name = self.name()?;
            if self.tokens.mark('=')? {
                return self.name().map(|_| vertices);
            }
            vertices.push(self.sketch.vertex(&name, line));
            while self.tokens.mark(':')? {
                self.name()?;
            }
            if !self.tokens.mark(',')? {
                return Ok(vertices);
            }
        }
    }

    /// Quoted pieces may be joined by `+`.
    fn name(&mut self) -> Result<String, ParseError> {
        let mut name = String::new();
        loop {
            if matches!(&self.tokens.next, Token::Word(word) if word.starts_with('-') && word.parse::<f64>().is_err()) {
                return Err(self.tokens.error("an edge is written `--`, and a name with a hyphen needs quotes"));
            }
            name += &self.tokens.name()?.ok_or_else(|| self.tokens.expected("a vertex or `}`"))?;
            if !self.tokens.mark('+')? {
                return Ok(name);
            }
        }
    }
}
