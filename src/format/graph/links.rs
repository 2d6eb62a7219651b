//! Edges as people type them: `A-B`, `A -- B -- C`, `A -> B, C`, several to a line and perhaps with weights.

use hashbrown::HashSet;

use super::adjacency::without_weight;
use super::rows::is_weight;
use super::sketch::Sketch;
use crate::error::ParseError;
use crate::format::fields::{Line, outside_quotes, words};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    TwoWay,
    Forward,
    Backward,
}

/// Each before those that are a part of it.
const LINKS: [(&str, Link); 14] = [
    ("<-->", Link::TwoWay),
    ("<->", Link::TwoWay),
    ("↔", Link::TwoWay),
    ("-->", Link::Forward),
    ("->", Link::Forward),
    ("=>", Link::Forward),
    ("→", Link::Forward),
    ("<--", Link::Backward),
    ("<-", Link::Backward),
    ("---", Link::TwoWay),
    ("--", Link::TwoWay),
    (" - ", Link::TwoWay),
    ("—", Link::TwoWay),
    ("–", Link::TwoWay),
];
const SEPARATORS: [char; 2] = [',', ';'];
const IF_NAMES: &str = "if the dashes belong to names, pass --graph-format edges; if not, --graph-format links";

fn has_link(text: &str) -> bool {
    outside_quotes(text).any(|piece| LINKS.iter().any(|(mark, _)| piece.contains(mark)))
}

fn is_hyphenated(word: &str) -> bool {
    word.contains('-') && !word.starts_with(['-', '"']) && !word.ends_with('-')
}

/// The parts between commas and semicolons, outside quotes and without Graphviz's attributes.
fn items(line: &str) -> Vec<&str> {
    let line = line.trim_end_matches(SEPARATORS);
    let line = line.split_once(" [").filter(|_| line.ends_with(']')).map_or(line, |(edge, _)| edge);
    let mut is_quoted = false;
    let parts = line.split(|symbol: char| {
        is_quoted ^= symbol == '"';
        !is_quoted && SEPARATORS.contains(&symbol)
    });
    parts.map(str::trim).filter(|item| !item.is_empty()).collect()
}

/// Whether the file's edges are written with links, and not as columns.
pub(super) fn fit(lines: &[Line], sketch: &mut Sketch) -> bool {
    if lines.iter().any(|(_, line)| has_link(line)) {
        let fits = |line: &str| match items(line)[..] {
            [first, _, ..] => has_link(first),
            _ => has_link(line) || !line.contains('\t'),
        };
        return lines.iter().all(|(_, line)| fits(line));
    }
    let lines: Vec<&Line> = lines.iter().filter(|(_, line)| !line.ends_with(':')).collect();
    let mut evidence = Hyphens::default();
    if !lines.iter().all(|(_, line)| evidence.add(line, lines.len() == 1)) || !evidence.are_links() {
        return false;
    }
    let is_plain = |line: &str| line.matches('-').count() < 2 && !line.contains([' ', '\t', ',', ';', ':']);
    if let Some((line, _)) = lines.iter().find(|(_, line)| !is_plain(line)) {
        sketch.guess(*line, "taking each dash as an edge", IF_NAMES);
    }
    true
}

/// What a file's lines tell of whether their hyphens join vertices or belong to names.
#[derive(Default)]
struct Hyphens<'a> {
    /// The names before and after them, if they are links; and the names if they are not.
    halves: [HashSet<&'a str>; 2],
    wholes: HashSet<&'a str>,
    /// Whether some line could be no edge between two names.
    is_sure: bool,
    has_weights: bool,
    has_pairs: bool,
    has_repeats: bool,
}

impl<'a> Hyphens<'a> {
    /// False if the line is surely an edge between two columns.
    fn add(&mut self, line: &'a str, is_only_line: bool) -> bool {
        let words: Vec<&str> = line.split([' ', '\t', ',', ';', ':']).filter(|word| !word.is_empty()).collect();
        let edges = match words[..] {
            [alone] if !is_hyphenated(alone) => return true,
            [edge, weight] if is_hyphenated(edge) && is_weight(weight.trim_matches(['(', ')'])) => {
                self.has_weights = true;
                vec![edge]
            }
            _ if words.iter().all(|word| is_hyphenated(word)) => {
                self.is_sure |=
                    words.len() != 2 || is_only_line && words[0].split('-').next() != words[1].split('-').next();
                // Two hyphenated names in each line are columns if any of them comes again.
                self.has_pairs |= words.len() == 2;
                self.has_repeats |= words.iter().any(|word| self.wholes.contains(word));
                words.clone()
            }
            [_, ref rest @ ..] if rest.iter().all(|word| is_weight(word)) => return false,
            // Names of several words.
            _ if !line.contains('\t')
                && items(line).iter().all(|item| is_hyphenated(item) && item.matches('-').count() == 1) =>
            {
                self.is_sure |= words.len() > 2 && (items(line).len() != 2 || is_only_line);
                if items(line).len() == 2 && !is_only_line { Vec::new() } else { items(line) }
            }
            _ => return false,
        };
        self.wholes.extend(words);
        for (from, to) in edges.iter().filter_map(|edge| edge.split_once('-')) {
            self.halves[0].insert(from);
            self.halves[1].insert(to);
        }
        true
    }

    fn are_links(&self) -> bool {
        let [sources, targets] = &self.halves;
        let is_chained = !sources.is_disjoint(targets);
        let has_fewer_names = !sources.is_empty() && sources.union(targets).count() < self.wholes.len();
        match (self.has_pairs, self.has_weights) {
            _ if self.is_sure => true,
            (true, _) => is_chained && !self.has_repeats,
            (false, true) => is_chained,
            (false, false) => is_chained || has_fewer_names,
        }
    }
}

/// The names of one item, each with the link before it.
fn linked_names(item: &str, hyphens_link: bool) -> Vec<(Link, &str)> {
    let (mut names, mut link, mut start, mut at) = (Vec::new(), Link::TwoWay, 0, 0);
    let mut is_quoted = false;
    while let Some(symbol) = item[at..].chars().next() {
        is_quoted ^= symbol == '"';
        let mut marks = LINKS.iter().copied().chain(hyphens_link.then_some(("-", Link::TwoWay)));
        let Some((mark, next)) = marks.find(|(mark, _)| !is_quoted && item[at..].starts_with(mark)) else {
            at += symbol.len_utf8();
            continue;
        };
        names.push((link, item[start..at].trim()));
        (link, at) = (next, at + mark.len());
        start = at;
    }
    names.push((link, item[start..].trim()));
    names
}

/// One or more names joined by links, and what follows the last link: a vertex, several, or a vertex and a weight.
struct Chain<'a> {
    line: u64,
    names: Vec<(Link, &'a str)>,
    further: Vec<&'a str>,
}

/// The names that edges start from, which show what a name looks like in this file.
struct Sources<'a> {
    names: HashSet<&'a str>,
    are_words: bool,
}

impl Chain<'_> {
    fn targets(&self, sources: &Sources<'_>) -> Vec<String> {
        let is_list = |name: &str| words(name).iter().any(|word| sources.names.contains(&word[..]) || is_weight(word));
        let mut targets = Vec::new();
        for name in self.names.last().map(|&(_, name)| name).iter().chain(&self.further) {
            let name = if sources.names.contains(name) { name } else { without_weight(name) };
            if sources.are_words && is_list(name) {
                targets.extend(words(name));
            } else if !name.is_empty() {
                targets.push(name.trim_matches('"').to_owned());
            }
        }
        targets
    }
}

fn chains(lines: &[Line]) -> Vec<Chain<'_>> {
    let hyphens_link = !lines.iter().any(|(_, line)| has_link(line));
    let mut chains: Vec<Chain<'_>> = Vec::new();
    for &(line, ref text) in lines.iter().filter(|(_, text)| !text.ends_with(':')) {
        let mut items = items(text);
        if hyphens_link && text.split_whitespace().all(|word| word.contains('-')) {
            items = items.into_iter().flat_map(str::split_whitespace).collect();
        }
        for item in items {
            let names = linked_names(item, hyphens_link);
            match chains.last_mut().filter(|last| last.line == line && last.names.len() > 1 && names.len() == 1) {
                Some(last) => last.further.push(item),
                None => chains.push(Chain { line, names, further: Vec::new() }),
            }
        }
    }
    chains
}

pub(super) fn read(lines: &[Line], sketch: &mut Sketch) -> Result<(), ParseError> {
    let chains = chains(lines);
    let linked = || chains.iter().filter(|chain| chain.names.len() > 1);
    let names: HashSet<&str> = linked().map(|chain| chain.names[0].1).collect();
    let sources = Sources { are_words: names.iter().all(|name| words(name).len() == 1), names };
    let is_weighted = |targets: &[String]| matches!(targets, [_, weight] if is_weight(weight));
    let is_new = |name: &String| !sources.names.contains(&name[..]);
    // Among numbered vertices, a weight is told from a second neighbour only if each edge has one.
    let are_numbers = sources.names.iter().all(|name| is_weight(name));
    let has_weights = !are_numbers
        || linked().all(|chain| is_weighted(&chain.targets(&sources)))
            && linked().any(|chain| is_new(&chain.targets(&sources)[1]));
    if are_numbers && has_weights {
        let help = "if it is a second neighbour, write the lines as `1: 2 3`";
        sketch.guess(chains[0].line, "taking the last number of each edge as its weight", help);
    }
    for chain @ Chain { line, names, .. } in &chains {
        let [path @ .., (last_link, last)] = &names[..] else { continue };
        let Some(&(_, before_last)) = path.last() else {
            read_unlinked(last, &sources, *line, sketch);
            continue;
        };
        if path.iter().any(|(_, name)| name.is_empty()) {
            return Err(sketch.error(*line, "a vertex is missing before a dash or an arrow"));
        }
        for pair in path.windows(2) {
            add(pair[1].0, pair[0].1, pair[1].1, *line, sketch);
        }
        let mut targets = chain.targets(&sources);
        if has_weights && is_weighted(&targets) && (are_numbers || is_new(&targets[1])) {
            targets.pop();
        }
        sketch.listed_vertex(before_last.trim_matches('"'), *line);
        for target in targets {
            add(*last_link, before_last, &target, *line, sketch);
        }
    }
    Ok(())
}

fn add(link: Link, from: &str, to: &str, line: u64, sketch: &mut Sketch) {
    sketch.is_directed |= link != Link::TwoWay;
    let [from, to] = [from, to].map(|name| sketch.listed_vertex(name.trim_matches('"'), line));
    sketch.arcs.push(if link == Link::Backward { (to, from, line) } else { (from, to, line) });
    sketch.two_way.extend((link == Link::TwoWay).then_some((to, from, line)));
}

/// A line without a link is a vertex, or an edge that was typed with a blank.
fn read_unlinked(text: &str, sources: &Sources<'_>, line: u64, sketch: &mut Sketch) {
    match &words(text)[..] {
        [from, to] if sources.are_words && [from, to].iter().any(|name| sources.names.contains(&name[..])) => {
            sketch.listed_edge(from, to, line)
        }
        [name] => _ = sketch.listed_vertex(name, line),
        _ => {
            if !sources.names.contains(text) {
                sketch.guess(line, format!("taking {text:?} as one vertex"), "if it is a title, put `#` before it");
            }
            sketch.listed_vertex(text, line);
        }
    }
}
