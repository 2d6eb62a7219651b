//! Adjacency lists: a vertex, perhaps a colon, and its neighbours.

use hashbrown::{HashMap, HashSet};

use super::header::{has_ends_outside, may_be_indexed};
use super::rows::{Row, is_weight, without_data};
use super::sketch::Sketch;
use crate::error::ParseError;
use crate::format::fields::{Line, delimited, delimiter_of, divided_by, whole_number, words};

/// What people write for an empty list.
const NO_NEIGHBOURS: [&str; 4] = ["-", "none", "None", "null"];
const IF_EDGES: &str = "if each line is one edge, pass --graph-format edges; if not, --graph-format adjacency";

/// The vertex before a colon, and what follows. A colon with a blank after it is preferred to one within a name.
fn split_at_colon(line: &str) -> Option<(&str, &str)> {
    let at_end = || line.strip_suffix(':').map(|head| (head, ""));
    let only = || line.split_once(':').filter(|(_, tail)| !tail.contains(':') && !tail.starts_with("//"));
    let (head, tail) = line.split_once(": ").or_else(|| line.split_once(":\t")).or_else(at_end).or_else(only)?;
    Some((head.trim().trim_matches(['"', '\'']), tail.trim())).filter(|(head, _)| !head.is_empty())
}

/// Whether each line has a vertex and a colon, or one name alone, or is an item of a list in YAML.
pub(super) fn has_colons(lines: &[Line], sketch: &mut Sketch) -> bool {
    let is_head =
        |head: &str| !head.contains([',', ';', '\t', '>', '{']) && !head.contains("--") && !head.contains(" - ");
    let fits = |line: &str| {
        split_at_colon(line)
            .map_or(line.starts_with("- ") || !line.contains([' ', ',', ';', '\t']), |(head, _)| is_head(head))
    };
    if !lines.iter().all(|(_, line)| fits(line)) {
        return false;
    }
    let lists: Vec<(&str, &str)> = lines.iter().filter_map(|(_, line)| split_at_colon(line)).collect();
    // `A-B: 5` is an edge with its weight, and `Edges:` alone is a title.
    let are_weights = lists.iter().all(|(head, tail)| head.contains(['-', ' ']) && is_weight(tail) || tail.is_empty());
    if are_weights && !lines.iter().any(|(_, line)| line.starts_with("- ")) {
        return false;
    }
    let is_tight = |line: &str| line.contains(':') && !line.contains(": ") && !line.ends_with(':');
    if let Some((line, _)) = lines.iter().find(|(_, line)| is_tight(line) && line.contains([' ', ',', ';', '\t'])) {
        sketch.guess(*line, "taking each line as a vertex, a colon and its neighbours", IF_EDGES);
    }
    true
}

/// Each row's first field and the others, if no vertex has two rows.
fn lists(rows: &[Row]) -> Option<HashMap<&str, &[String]>> {
    let mut lists = HashMap::new();
    for row in rows {
        if row.field(0).is_empty() || lists.insert(row.field(0), &row.fields[1..]).is_some() {
            return None;
        }
    }
    Some(lists)
}

fn neighbours(list: &[String]) -> impl Iterator<Item = &str> {
    list.iter().map(String::as_str).filter(|name| !name.is_empty())
}

/// Whether each row is a vertex's neighbours, which all name it in turn.
pub(super) fn is_symmetric(rows: &[Row]) -> bool {
    let Some(lists) = lists(rows).filter(|_| rows.iter().any(|row| row.fields.len() > 2)) else { return false };
    let mut arcs = HashSet::new();
    lists
        .iter()
        .all(|(&from, list)| neighbours(list).all(|to| from != to && lists.contains_key(to) && arcs.insert((from, to))))
        && arcs.iter().all(|&(from, to)| arcs.contains(&(to, from)))
}

/// For lists without colons, which may as well be edges with weights.
pub(super) fn is_likely(rows: &[Row], lines: &[Line], sketch: &mut Sketch) -> bool {
    let Some(longest) = rows.iter().map(|row| neighbours(&row.fields).count()).max().filter(|&longest| longest > 2)
    else {
        return false;
    };
    let Some(lists) = lists(rows).filter(|_| lines.iter().all(|(_, line)| without_data(line) == line)) else {
        return false;
    };
    let is_list = |(from, list): (&&str, &&[String])| {
        let distinct: HashSet<&str> = neighbours(list).collect();
        distinct.len() == neighbours(list).count() && !distinct.contains(from)
    };
    if !lists.iter().all(is_list) || has_ends_outside(rows) {
        return false;
    }
    let is_uniform = rows.iter().all(|row| neighbours(&row.fields).count() == longest);
    let further = || lists.values().flat_map(|list| neighbours(list).skip(1));
    let named: HashSet<&str> = rows.iter().flat_map(|row| [row.field(0), row.field(1)]).collect();
    let are_vertices = further().all(|name| lists.contains_key(name));
    let may_be_edges = longest == 3 && further().all(is_weight);
    let line = rows.iter().find(|row| row.fields.len() > 2).map_or(1, |row| row.line);
    // A header's names, or a title's words, occur nowhere else.
    let first: HashSet<&str> = neighbours(&rows[0].fields).collect();
    let is_first_joined = rows[1..].iter().any(|row| neighbours(&row.fields).any(|name| first.contains(name)));
    let is_likely = match (may_be_edges, is_uniform) {
        (true, true) => is_symmetric(rows),
        (true, false) => {
            are_vertices || rows.iter().any(|row| row.fields.len() == 1) && further().all(|name| named.contains(name))
        }
        (false, true) if may_be_indexed(rows) => are_vertices,
        (false, _) => is_first_joined && further().any(|name| named.contains(name)) || are_vertices,
    };
    let has_row_for_each = lists.values().all(|list| neighbours(list).all(|name| lists.contains_key(name)));
    if is_likely && (may_be_edges || !has_row_for_each) {
        sketch.guess(line, "taking each line as a vertex and its neighbours", IF_EDGES);
    } else if !is_likely && may_be_edges && further().all(|name| named.contains(name)) {
        sketch.guess(line, "taking a third number as a weight, though it may be a second neighbour", IF_EDGES);
    }
    is_likely
}

/// Each line has a vertex and then its neighbours, all parted alike.
pub(super) fn read_plain(lines: &[Line], sketch: &mut Sketch) {
    let delimiter = delimiter_of(lines);
    for (number, line) in lines {
        let names = match delimiter {
            Some(delimiter) => divided_by(line, delimiter).unwrap_or_else(|| vec![line.trim_matches('"').to_owned()]),
            None => words(line),
        };
        let mut names = neighbours(&names);
        let Some(from) = names.next() else { continue };
        sketch.listed_vertex(from, *number);
        for to in names {
            sketch.listed_edge(from, to, *number);
        }
    }
}

pub(super) fn read_with_colons(lines: &[Line], sketch: &mut Sketch) -> Result<(), ParseError> {
    let heads: HashSet<&str> = lines.iter().filter_map(|(_, line)| Some(split_at_colon(line)?.0)).collect();
    let has_commas = lines.iter().any(|(_, line)| line.contains(','));
    let are_words = heads.iter().all(|head| !head.contains(' '));
    let mut vertex = None;
    for &(number, ref line) in lines {
        let names = if let Some(item) = line.strip_prefix("- ") {
            vec![item.to_owned()]
        } else {
            let (head, tail) = split_at_colon(line).unwrap_or((line, ""));
            vertex = Some(sketch.listed_vertex(head, number));
            let tail = tail.trim_end_matches([',', ';']).trim_start_matches(['[', '{']).trim_end_matches([']', '}']);
            let has_vertex = || words(tail).iter().any(|word| heads.contains(&word[..]));
            let has_weight = matches!(&words(tail)[..], [_, weight] if is_weight(weight) && !is_weight(head));
            let is_one_name = heads.contains(tail) || has_weight || has_commas && !has_vertex();
            delimited(tail).unwrap_or_else(|| if is_one_name { vec![tail.to_owned()] } else { words(tail) })
        };
        let from = vertex.ok_or_else(|| sketch.error(number, "this neighbour comes before any vertex"))?;
        for name in neighbours(&names).map(|name| name.trim_matches(['"', '\''])) {
            if heads.contains(name) || !NO_NEIGHBOURS.contains(&name) {
                let weighted = name.rsplit_once(' ').filter(|(_, weight)| are_words && is_weight(weight));
                let bare = weighted.map_or_else(|| without_weight(name), |(name, _)| name.trim_end());
                let to = sketch.listed_vertex(if heads.contains(name) { name } else { bare }, number);
                sketch.arcs.push((from, to, number));
            }
        }
    }
    Ok(())
}

/// `B` of `B(3)` or `B:3`.
pub(super) fn without_weight(name: &str) -> &str {
    let parts = name.strip_suffix(')').and_then(|name| name.rsplit_once('(')).or_else(|| name.rsplit_once(':'));
    parts
        .filter(|(name, weight)| !name.is_empty() && !weight.is_empty() && is_weight(weight.trim()))
        .map_or(name, |(name, _)| name.trim_end())
}

/// networkx's lists of several lines: a vertex and its degree, then a line with data for each neighbour. False if these are none.
pub(super) fn read_counted(lines: &[Line], sketch: &mut Sketch) -> bool {
    let (mut lists, mut rest) = (Vec::new(), lines);
    while let [(number, line), after @ ..] = rest {
        let head = line
            .rsplit_once(' ')
            .and_then(|(vertex, degree)| Some((vertex, after.split_at_checked(whole_number(degree)?)?)));
        let Some((vertex, (list, after))) =
            head.filter(|(_, (list, _))| list.iter().all(|(_, line)| without_data(line) != line))
        else {
            return false;
        };
        lists.push((*number, vertex, list));
        rest = after;
    }
    if lists.len() == lines.len() {
        return false;
    }
    for (number, vertex, list) in lists {
        sketch.listed_vertex(vertex, number);
        for (number, line) in list {
            sketch.listed_edge(vertex, without_data(line), *number);
        }
    }
    true
}
