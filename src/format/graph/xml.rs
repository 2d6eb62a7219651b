//! GraphML and GEXF, which both have elements `node` with an `id`, and `edge` with a `source` and a `target`.

use super::sketch::Sketch;
use super::tokens::MAX_DEPTH;
use crate::error::ParseError;

pub(super) fn read(text: &str, sketch: &mut Sketch) -> Result<(), ParseError> {
    check_depth(text, sketch)?;
    let document = roxmltree::Document::parse(text.trim_start()).map_err(|error| {
        let is_cut = matches!(error, roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream);
        sketch.error(
            if is_cut { text.lines().count() as u64 } else { error.pos().row.into() },
            format!("the XML is damaged: {error}"),
        )
    })?;
    let (mut line, mut counted, mut labels) = (1, 0, Vec::new());
    let mut is_directed = false;
    sketch.is_formal = true;
    for element in document.descendants().filter(roxmltree::Node::is_element) {
        line += document.input_text()[counted..element.range().start].matches('\n').count() as u64;
        counted = element.range().start;
        let tag = element.tag_name().name();
        let needed = |key: &str, sketch: &Sketch| {
            element.attribute(key).ok_or_else(|| sketch.error(line, format!("this {tag} has no `{key}`")))
        };
        match tag {
            "graph" => {
                is_directed =
                    element.attribute("edgedefault").or(element.attribute("defaultedgetype")) == Some("directed")
            }
            "node" => {
                let vertex = sketch.vertex(needed("id", sketch)?, line);
                labels.extend(element.attribute("label").map(|label| (vertex, label.to_owned())));
            }
            "edge" => {
                let (from, to) = (needed("source", sketch)?, needed("target", sketch)?);
                let (from, to) = (sketch.vertex(from, line), sketch.vertex(to, line));
                let own = element.attribute("directed").or(element.attribute("type"));
                let has_direction = own.map_or(is_directed, |own| own == "true" || own == "directed");
                sketch.is_directed |= has_direction;
                sketch.arcs.push((from, to, line));
                sketch.two_way.extend((!has_direction).then_some((to, from, line)));
            }
            "key" if element.attribute("for") == Some("node") && element.attribute("attr.name") == Some("weight") => {
                sketch.vertex_weight = Some(line);
            }
            "hyperedge" => return Err(sketch.error(line, "hyperedges are not supported")),
            _ => {}
        }
    }
    sketch.relabel(labels);
    Ok(())
}

/// The parser takes room on the stack for each open element.
fn check_depth(text: &str, sketch: &Sketch) -> Result<(), ParseError> {
    let mut depth = 0usize;
    for (at, _) in text.match_indices('<') {
        let tag = &text[at + 1..];
        let tag = &tag[..tag.find('<').unwrap_or(tag.len())];
        // A `>` within an attribute's quotes does not end the tag.
        let mut quote = None;
        let end = tag.find(|symbol: char| {
            quote = if quote == Some(symbol) {
                None
            } else {
                quote.or(Some(symbol).filter(|symbol| "\"'".contains(*symbol)))
            };
            symbol == '>' && quote.is_none()
        });
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['?', '!']) && !end.is_some_and(|end| tag[..end].ends_with('/')) {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            let line = text[..at].matches('\n').count() as u64 + 1;
            return Err(sketch.error(line, format!("elements can nest at most {MAX_DEPTH} deep")));
        }
    }
    Ok(())
}
