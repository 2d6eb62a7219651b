//! Graphs as Python prints them and as JSON has them: pairs, a dictionary of neighbours, a matrix, or nodes and links.

use super::matrix::{LONGEST_EDGE, entry, looks_like_one};
use super::sketch::Sketch;
use super::tokens::{Token, Tokens};
use crate::error::ParseError;

enum Value {
    Atom(String),
    /// A list, a tuple or a set.
    List(Vec<Item>),
    Map(Vec<(Item, Item)>),
}

struct Item {
    value: Value,
    line: u64,
}

impl Item {
    fn atom(&self) -> Option<&str> {
        if let Value::Atom(text) = &self.value { Some(text) } else { None }
    }

    fn list(&self) -> Option<&[Item]> {
        if let Value::List(items) = &self.value { Some(items) } else { None }
    }

    fn atoms(&self) -> Option<Vec<&str>> {
        self.list()?.iter().map(Item::atom).collect()
    }

    fn get(&self, keys: &[&str]) -> Option<&Item> {
        let Value::Map(pairs) = &self.value else { return None };
        pairs.iter().find(|(key, _)| key.atom().is_some_and(|key| keys.contains(&key))).map(|(_, value)| value)
    }

    /// A vertex is named by a word, or by a tuple such as a square of a grid.
    fn vertex(&self, sketch: &mut Sketch) -> Result<usize, ParseError> {
        let tuple = || self.atoms().filter(|atoms| !atoms.is_empty()).map(|atoms| format!("({})", atoms.join(", ")));
        let name = self
            .atom()
            .map(str::to_owned)
            .or_else(tuple)
            .ok_or_else(|| sketch.error(self.line, "expected a vertex"))?;
        Ok(sketch.listed_vertex(&name, self.line))
    }
}

/// Whether the text begins with a bracket, perhaps after `edges =` or the name of a type.
pub(super) fn fits(head: &str) -> bool {
    let mut lines = head.split(['\n', '\r']).map(str::trim);
    let Some(line) =
        lines.find(|line| !line.is_empty() && !["#", "//", "```"].iter().any(|mark| line.starts_with(mark)))
    else {
        return false;
    };
    let after_name = line.trim_start_matches(|symbol: char| symbol.is_alphanumeric() || "_.".contains(symbol));
    let assigned = after_name.trim_start().strip_prefix('=').map(str::trim_start);
    line.starts_with(['(', '[', '{'])
        || after_name.starts_with("([")
        || assigned.is_some_and(|value| value.starts_with(['(', '[', '{']))
}

pub(super) fn read(text: &str, sketch: &mut Sketch) -> Result<(), ParseError> {
    let mut tokens = Tokens::new(text, false, sketch)?;
    let mut loose = Vec::new();
    while tokens.next != Token::End {
        let item = item(&mut tokens, 1)?;
        if tokens.mark('=')? {
            graph(&self::item(&mut tokens, 1)?, sketch)?;
        } else {
            loose.push(item);
        }
        while tokens.mark(',')? || tokens.mark(';')? {}
    }
    match &loose[..] {
        [only] if only.atoms().is_none_or(|atoms| !(2..=LONGEST_EDGE).contains(&atoms.len())) => graph(only, sketch),
        items => loose_items(items, sketch),
    }
}

fn item(tokens: &mut Tokens<'_>, depth: usize) -> Result<Item, ParseError> {
    tokens.check_depth(depth)?;
    let line = tokens.line;
    if let Some(name) = tokens.name()? {
        // `EdgeView([...])` and `np.int64(3)` stand for their first argument.
        if tokens.line == line && tokens.next == Token::Mark('(') && name.starts_with(char::is_alphabetic) {
            let Value::List(mut arguments) = item(tokens, depth + 1)?.value else {
                return Err(tokens.expected("arguments"));
            };
            arguments.truncate(1);
            return Ok(arguments.pop().unwrap_or(Item { value: Value::List(Vec::new()), line }));
        }
        return Ok(Item { value: Value::Atom(name), line });
    }
    let brackets = [('(', ')'), ('[', ']'), ('{', '}')].into_iter().find(|&(open, _)| tokens.next == Token::Mark(open));
    let (_, close) = brackets.ok_or_else(|| tokens.expected("a vertex or a bracket"))?;
    tokens.take()?;
    // The items between each two commas.
    let (mut groups, mut pairs): (Vec<Vec<Item>>, _) = (vec![Vec::new()], Vec::new());
    while !tokens.mark(close)? {
        let next = item(tokens, depth + 1)?;
        if tokens.mark(':')? {
            pairs.push((next, item(tokens, depth + 1)?));
        } else if let Some(group) = groups.last_mut() {
            group.push(next);
        }
        if tokens.mark(',')? {
            groups.push(Vec::new());
        }
    }
    if !pairs.is_empty() {
        return match groups.iter().flatten().next() {
            Some(stray) => Err(ParseError { line: stray.line, ..tokens.error("expected a key and a colon") }),
            None => Ok(Item { value: Value::Map(pairs), line }),
        };
    }
    // Where there are commas, the words between them are one name. NumPy prints none.
    let has_commas = groups.len() > 1;
    let joined = |group: Vec<Item>| match group.iter().map(Item::atom).collect::<Option<Vec<_>>>() {
        Some(words) if has_commas && words.len() > 1 => {
            vec![Item { value: Value::Atom(words.join(" ")), line: group[0].line }]
        }
        _ => group,
    };
    Ok(Item { value: Value::List(groups.into_iter().flat_map(joined).collect()), line })
}

/// What stands in no outer bracket: pairs, or in each line two vertices that are tuples, as networkx writes a grid.
fn loose_items(items: &[Item], sketch: &mut Sketch) -> Result<(), ParseError> {
    let lines: Vec<&[Item]> = items.chunk_by(|a, b| a.line == b.line).collect();
    let is_tuple = |item: &Item| item.atoms().is_some_and(|atoms| !atoms.is_empty());
    let has_data =
        |line: &&[Item]| matches!(line, [from, to, data] if is_tuple(from) && is_tuple(to) && !is_tuple(data));
    let has_two = |line: &&[Item]| matches!(line, [from, to] if is_tuple(from) && is_tuple(to));
    if lines.len() > 1 && lines.iter().all(has_two) {
        sketch.guess(
            items[0].line,
            "taking each tuple as a vertex",
            "if each is an edge, put them all in one pair of brackets",
        );
    } else if lines
        .iter()
        .all(|line| matches!(line, [edge, weight] if is_tuple(edge) && weight.atom().and_then(entry).is_some()))
    {
        return lines.iter().try_for_each(|line| members(&line[..1], sketch));
    } else if !lines.iter().all(has_data) {
        return members(items, sketch);
    }
    lines.iter().try_for_each(|line| edge(&line[0], &line[1], sketch))
}

fn edge(from: &Item, to: &Item, sketch: &mut Sketch) -> Result<(), ParseError> {
    let arc = (from.vertex(sketch)?, to.vertex(sketch)?, to.line);
    sketch.arcs.push(arc);
    Ok(())
}

fn graph(whole: &Item, sketch: &mut Sketch) -> Result<(), ParseError> {
    let pairs = match &whole.value {
        Value::Atom(_) => {
            return Err(sketch.error(whole.line, "expected a list of edges or a dictionary of neighbours"));
        }
        Value::List(items) => return members(items, sketch),
        Value::Map(pairs) => pairs,
    };
    let nodes = whole.get(&["nodes", "vertices"]).and_then(Item::list);
    if let Some(edges) = whole.get(&["edges", "links", "data"]).and_then(Item::list) {
        sketch.is_directed =
            whole.get(&["directed"]).and_then(Item::atom).is_some_and(|truth| truth.eq_ignore_ascii_case("true"));
        for node in nodes.unwrap_or_default() {
            node.get(&["id", "name"]).unwrap_or(node).vertex(sketch)?;
        }
        return members(edges, sketch);
    } else if nodes.is_some() {
        return Err(sketch.error(whole.line, "expected `edges` or `links` beside the nodes"));
    }
    if let Some((sources, targets)) = columns(whole) {
        return sources.into_iter().zip(targets).try_for_each(|(from, to)| edge(from, to, sketch));
    }
    for (key, value) in pairs {
        match (key.list(), &value.value) {
            (Some([from, to]), Value::Atom(_)) => edge(from, to, sketch)?,
            (_, Value::Atom(_)) => edge(key, value, sketch)?,
            (_, Value::Map(neighbours)) => neighbours.iter().try_for_each(|(to, _)| edge(key, to, sketch))?,
            (tuple, Value::List(neighbours)) => {
                key.vertex(sketch)?;
                for neighbour in neighbours {
                    // Unless the vertices are tuples, a pair is a neighbour and a weight.
                    let weighted = neighbour.list().filter(|_| tuple.is_none()).and_then(<[Item]>::first);
                    edge(key, weighted.unwrap_or(neighbour), sketch)?;
                }
            }
        }
    }
    Ok(())
}

/// A data frame as a dictionary of its columns, of which `source` and `target` hold the edges.
fn columns(frame: &Item) -> Option<(Vec<&Item>, Vec<&Item>)> {
    let column = |keys: &[&str]| -> Option<Vec<&Item>> {
        match &frame.get(keys)?.value {
            Value::Atom(_) => None,
            Value::List(cells) => Some(cells.iter().collect()),
            Value::Map(cells) => Some(cells.iter().map(|(_, cell)| cell).collect()),
        }
    };
    let (sources, targets) = (column(&["source", "from"])?, column(&["target", "to"])?);
    (sources.len() == targets.len()).then_some((sources, targets))
}

/// The rows of a matrix, or edges and vertices.
fn members(items: &[Item], sketch: &mut Sketch) -> Result<(), ParseError> {
    let row = |item: &Item| item.atoms().filter(|atoms| atoms.len() == items.len())?.into_iter().map(entry).collect();
    let rows: Option<Vec<Vec<f64>>> = items.iter().map(row).collect();
    if let Some(rows) = rows.filter(|rows| rows.len() > LONGEST_EDGE || rows.len() > 1 && looks_like_one(rows)) {
        let vertices: Vec<usize> = items
            .iter()
            .zip(1..)
            .map(|(item, number): (_, usize)| sketch.vertex(&number.to_string(), item.line))
            .collect();
        for (from, weights) in rows.iter().enumerate() {
            let targets = (0..rows.len()).filter(|&to| weights[to] != 0.0);
            sketch.arcs.extend(targets.map(|to| (vertices[from], vertices[to], items[from].line)));
        }
        sketch.direct_as_matrix();
        return Ok(());
    }
    let first_length = items.iter().find_map(Item::list).map(<[Item]>::len);
    for item in items {
        match (item.list(), item.get(&["source", "from"]).zip(item.get(&["target", "to"]))) {
            (_, Some((from, to))) => edge(from, to, sketch)?,
            (Some(list @ [from, to, ..]), _) if list.len() <= LONGEST_EDGE && Some(list.len()) == first_length => {
                edge(from, to, sketch)?
            }
            _ if item.atom().is_some() => _ = item.vertex(sketch)?,
            _ => {
                return Err(
                    sketch.error(item.line, "expected an edge: two vertices, and a weight in all edges or in none")
                );
            }
        }
    }
    Ok(())
}
