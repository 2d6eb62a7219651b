//! Graphviz's language. Attributes and ports are passed over, and a subgraph at an edge's end stands for all its vertices.

use super::sketch::Sketch;
use super::tokens::{Token, Tokens};
use crate::error::ParseError;

/// Edges between subgraphs multiply, so a short file could ask for any number.
const MAX_EDGES: usize = 20_000_000;

struct Parser<'a, 's> {
    tokens: Tokens<'a>,
    sketch: &'s mut Sketch,
}

pub(super) fn read(text: &str, sketch: &mut Sketch) -> Result<(), ParseError> {
    let mut tokens = Tokens::new(text, true, sketch)?;
    tokens.keyword("strict")?;
    sketch.is_formal = true;
    sketch.is_directed = tokens.keyword("digraph")?;
    if !sketch.is_directed && !tokens.keyword("graph")? {
        return Err(tokens.expected("`graph` or `digraph`"));
    }
    tokens.name()?;
    let mut parser = Parser { tokens, sketch };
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
        let mut vertices = Vec::new();
        while !self.tokens.mark('}')? {
            let sets_defaults =
                self.tokens.keyword("graph")? || self.tokens.keyword("node")? || self.tokens.keyword("edge")?;
            if !sets_defaults && self.tokens.next != Token::Mark(';') {
                self.statement(depth, &mut vertices)?;
            }
            while self.tokens.mark('[')? {
                while !self.tokens.mark(']')? {
                    if self.tokens.take()? == Token::End {
                        return Err(self.tokens.expected("`]`"));
                    }
                }
            }
            self.tokens.mark(';')?;
        }
        vertices.sort_unstable();
        vertices.dedup();
        Ok(vertices)
    }

    fn statement(&mut self, depth: usize, vertices: &mut Vec<usize>) -> Result<(), ParseError> {
        let mut sources = self.end(depth)?;
        vertices.extend(&sources);
        while self.tokens.next == Token::Link {
            let line = self.tokens.line;
            self.tokens.take()?;
            let targets = self.end(depth)?;
            if self.sketch.arcs.len() + sources.len().saturating_mul(targets.len()) > MAX_EDGES {
                return Err(self.tokens.error(format!("a graph in this language can have at most {MAX_EDGES} edges")));
            }
            self.sketch.arcs.extend(sources.iter().flat_map(|&from| targets.iter().map(move |&to| (from, to, line))));
            vertices.extend(&targets);
            sources = targets;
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
