//! Reads graphs. `choose` tells the form from the content, each form has a file, and all of them fill a `Sketch`.

mod adjacency;
mod choose;
mod dimacs;
mod dot;
mod edges;
mod gml;
mod header;
mod links;
mod literal;
mod matrix;
mod numbered;
mod rows;
mod sketch;
mod tidy;
mod tokens;
mod xml;

pub(crate) use choose::{GraphFormat, read_graph};
pub(crate) use sketch::GraphFile;
