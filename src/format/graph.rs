//! Reads graphs: DIMACS, edge lists with numbers or names, and adjacency matrices, told apart by content.

use hashbrown::HashMap;

use super::Scanner;
use super::fields::{delimited, next_line, whole_number};
use crate::error::{ParseError, Result};
use crate::problems::Graph;
use crate::sorting::Arrange;

/// The most lines in a file.
const MAX_LINES: usize = 20_000_000;
/// A CSV header is looked for in this many lines.
const MAX_TITLE_LINES: usize = 6;
/// The names that a CSV header gives to an edge's ends.
const END_NAMES: &str =
    "source target from to src dst u v start end head tail node1 node2 vertex1 vertex2 node_1 node_2 id1 id2";

pub(crate) struct GraphFile {
    pub(crate) graph: Graph,
    pub(crate) warnings: Vec<ParseError>,
    /// The line of the first edge that repeats another, in the same direction.
    pub(crate) repeated: Option<u64>,
}

struct Line {
    number: u64,
    fields: Vec<String>,
    /// Whether it had `->` between its first two fields.
    arrow: bool,
}

pub(crate) fn read_graph(text: &mut Scanner<'_>, ignore_header: bool) -> Result<GraphFile> {
    let lines = lines(text);
    let mut lines = text.finish(lines)?;
    let mut reader = Reader { text, graph: Graph::default(), arcs: Vec::new(), warnings: Vec::new() };
    let numbered = |line: &Line, keys: &[&str]| {
        line.fields.len() > 2
            && keys.contains(&&*line.fields[0].to_lowercase())
            && whole_number(&line.fields[2]).is_some()
    };
    let has_header = lines.iter().any(|line| numbered(line, &["p"]) && line.fields.len() > 3);
    if lines.is_empty() {
        return Err(reader.text.error_at(1, "the file holds no graph").into());
    } else if has_header
        || lines.iter().any(|line| numbered(line, &["e"]))
            && lines.iter().all(|line| line.fields[0] == "c" || numbered(line, &["e"]))
    {
        reader.dimacs(&lines, ignore_header)?;
    } else if !reader.matrix(&lines) {
        // An empty last field may have been an entry of a matrix; now it is taken as a stray delimiter.
        lines.iter_mut().for_each(|line| _ = line.fields.pop_if(|field| field.is_empty()));
        if !reader.matrix(&lines) {
            reader.edge_list(&lines)?;
        }
    }
    Ok(reader.finish())
}

fn lines(text: &mut Scanner<'_>) -> Result<Vec<Line>, ParseError> {
    let mut lines = Vec::new();
    while let Some((number, line)) = next_line(text)? {
        if lines.len() == MAX_LINES {
            return Err(text.error(format!("a graph's file can have at most {MAX_LINES} lines")));
        }
        let words =
            |text: &str| text.split_whitespace().map(|word| word.trim_matches('"').to_owned()).collect::<Vec<_>>();
        let joined =
            ["->", "--"].into_iter().find_map(|link| Some((link, line.trim_end_matches(';').split_once(link)?)));
        let fields = match joined {
            _ if line.starts_with("c ") && words(&line).len() > 3 => words(&line),
            Some((_, (from, to))) if !line.contains([',', '\t']) => {
                [from, to].map(|name| name.trim().trim_matches('"').to_owned()).into()
            }
            // Tabs may be mixed with spaces, as in DIMACS files.
            _ => delimited(&line)
                .filter(|fields| {
                    !line.contains('\t') || !["p", "e", "a"].contains(&fields[0].split(' ').next().unwrap_or(""))
                })
                .unwrap_or_else(|| words(&line)),
        };
        if fields.iter().any(|field| !field.is_empty()) && !line.starts_with('%') {
            lines.push(Line {
                number,
                arrow: joined.is_some_and(|(link, _)| link == "->") && fields.len() == 2,
                fields,
            });
        }
    }
    Ok(lines)
}

struct Reader<'r, 'a> {
    text: &'r Scanner<'a>,
    graph: Graph,
    /// As listed, each with its line.
    arcs: Vec<(usize, usize, u64)>,
    warnings: Vec<ParseError>,
}

impl Reader<'_, '_> {
    fn number_vertices(&mut self, count: usize) {
        self.graph.names = (1..=count).map(|vertex| vertex.to_string()).collect();
    }

    fn too_many(&self, line: u64) -> ParseError {
        self.text.error_at(line, format!("a graph can have at most {} vertices", Graph::MAX_VERTICES))
    }

    fn dimacs(&mut self, lines: &[Line], ignore_header: bool) -> Result<(), ParseError> {
        let (mut header, mut largest) = (None, (0, 0));
        for Line { number, fields, .. } in lines {
            let error = |cause: &str| Err(self.text.error_at(*number, cause));
            let at = |field: usize| fields.get(field).and_then(|field| whole_number(field));
            match (&*fields[0].to_lowercase(), at(1), at(2), at(3)) {
                ("p", ..) if fields.get(1).is_some_and(|format| format.eq_ignore_ascii_case("cnf")) => {
                    return error("this is a CNF file, not a graph");
                }
                ("p", _, Some(vertices), Some(edges)) => header = Some((vertices, edges, *number)),
                (kind @ ("e" | "a"), Some(from @ 1..), Some(to @ 1..), _) => {
                    self.graph.directed |= kind == "a";
                    self.arcs.push((from - 1, to - 1, *number));
                    largest = if from.max(to) > largest.0 { (from.max(to), *number) } else { largest };
                }
                ("e" | "a", ..) => return error("an edge must be `e FROM TO`, with vertices counted from 1"),
                (kind, ..) if kind.starts_with('c') || kind == "n" => {}
                _ => return error("expected a line that starts with `c`, `p edge`, `e` or `a`"),
            }
        }
        let (vertices, edges, line) = header.unwrap_or((largest.0, self.arcs.len(), largest.1));
        if vertices.max(largest.0) > Graph::MAX_VERTICES {
            return Err(self.too_many(if vertices > largest.0 { line } else { largest.1 }));
        }
        // Files that list each edge twice count either way, and some that list it once count it twice.
        let mut distinct: Vec<(usize, usize)> =
            self.arcs.iter().map(|&(from, to, _)| (from.min(to), from.max(to))).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let listed = self.arcs.len();
        let fault = if largest.0 > vertices {
            Some((
                largest.1,
                format!("the header announces {vertices} vertices, but the file names vertex {}", largest.0),
            ))
        } else {
            (![listed, distinct.len(), 2 * listed].contains(&edges))
                .then(|| (line, format!("the header announces {edges} edges, but the file has {listed}")))
        };
        if let Some((line, cause)) = fault.filter(|_| !ignore_header) {
            return Err(self.text.error_at(line, cause).help("if the file is complete, pass --ignore-header"));
        }
        if edges == 2 * listed && listed > 0 {
            self.warnings.push(self.text.error_at(
                line,
                format!("the header announces {edges} edges; taking it to count each of the {listed} twice"),
            ));
        }
        self.number_vertices(vertices.max(largest.0));
        Ok(())
    }

    /// Reads the lines as a square matrix, perhaps with names above or before it. False if they are none.
    fn matrix(&mut self, lines: &[Line]) -> bool {
        let entry = |field: &str| {
            if field.is_empty() { Some(false) } else { field.parse::<f64>().ok().map(|weight| weight != 0.0) }
        };
        let row = |line: &Line, labels: usize, count: usize| match &line.fields[labels.min(line.fields.len())..] {
            [bits] if bits.len() == count && count > 1 => {
                bits.bytes().map(|bit| b"01".contains(&bit).then_some(bit == b'1')).collect()
            }
            // Up to three numbers on a line are an edge, unless all are 0 or 1.
            fields
                if fields.len() == count
                    && (count > 3 || fields.iter().all(|field| whole_number(field).is_some_and(|bit| bit < 2))) =>
            {
                fields.iter().map(|field| entry(field)).collect::<Option<Vec<bool>>>()
            }
            _ => None,
        };
        for (headers, labels) in [(0, 0), (1, 0), (1, 1), (0, 1)] {
            let (rows, count) = (&lines[headers..], lines.len() - headers);
            let header = &lines[0].fields[lines[0].fields.len().saturating_sub(count)..];
            let fits = count > 0
                && (headers == 0 || header.len() == count || header == [count.to_string()])
                && (count > 2 || headers + labels != 1);
            let Some(matrix) =
                rows.iter().map(|line| row(line, labels, count)).collect::<Option<Vec<_>>>().filter(|_| fits)
            else {
                continue;
            };
            // Names that are the rows of an edge list would not repeat the header.
            if headers + labels == 2 && count <= 2 && !header.iter().eq(rows.iter().map(|line| &line.fields[0])) {
                continue;
            }
            let names: Vec<String> = match (labels, header.len() == count && headers == 1) {
                (1, _) => rows.iter().map(|line| line.fields[0].clone()).collect(),
                (_, true) => header.to_vec(),
                _ => (1..=count).map(|vertex| vertex.to_string()).collect(),
            };
            // Repeated names are entries of a matrix that is not square.
            if names.iter().collect::<hashbrown::HashSet<_>>().len() < count {
                continue;
            }
            self.graph.names = names;
            for (from, (row, line)) in matrix.iter().zip(rows).enumerate() {
                self.arcs.extend((0..count).filter(|&to| row[to]).map(|to| (from, to, line.number)));
            }
            let one_way = |upward: bool| self.arcs.iter().any(|&(from, to, _)| from != to && (from < to) == upward);
            self.graph.directed =
                one_way(true) && one_way(false) && self.arcs.iter().any(|&(from, to, _)| !matrix[to][from]);
            return true;
        }
        false
    }

    fn edge_list(&mut self, mut lines: &[Line]) -> Result<(), ParseError> {
        let numbers =
            |line: &Line| line.fields.iter().take(2).map(|field| whole_number(field)).collect::<Option<Vec<usize>>>();
        let is_end_name = |field: &String| END_NAMES.split(' ').any(|name| field.eq_ignore_ascii_case(name));
        // Titles may stand above a header, and a header may announce further columns.
        let is_header = |&at: &usize| {
            let (fields, edges) = (&lines[at].fields, &lines[at + 1..]);
            let is_vertex =
                |name: &String| edges.iter().any(|line| line.fields.iter().take(2).any(|other| other == name));
            fields.len() > 1
                && fields[..2].iter().all(|name| is_end_name(name) && !is_vertex(name) && (at == 0 || name.len() > 1))
        };
        let header = (0..MAX_TITLE_LINES.min(lines.len() - 1)).find(is_header);
        let columns = header.map_or(0, |at| lines[at].fields.len());
        let is_used =
            |field: &String| lines[1..].iter().any(|line| line.fields.iter().take(2).any(|other| other == field));
        let (first, numeric) =
            (&lines[0].fields, lines.len() > 1 && lines[1..].iter().all(|line| numbers(line).is_some()));
        let mut names: Vec<String> = Vec::new();
        if header.is_some() || numeric && numbers(&lines[0]).is_none() && !first.iter().take(2).any(is_used) {
            lines = &lines[header.unwrap_or(0) + 1..];
        } else if let Some(&[vertices, edges]) = numbers(&lines[0]).as_deref().filter(|_| numeric && first.len() == 2) {
            let (low, high) = lines[1..]
                .iter()
                .filter_map(numbers)
                .flatten()
                .fold((1, 0), |(low, high), end| (end.min(low), end.max(high)));
            if edges == lines.len() - 1 && high < vertices + low && vertices <= Graph::MAX_VERTICES {
                // Only a second number that is no vertex shows that the line cannot be an edge.
                let counts = edges > high;
                let cause = if counts {
                    "taking this line as the numbers of vertices and edges"
                } else {
                    "taking this line as an edge; if it gives the numbers of vertices and edges, remove it"
                };
                self.warnings.push(self.text.error_at(lines[0].number, cause));
                if counts {
                    (names, lines) = ((low..vertices + low).map(|vertex| vertex.to_string()).collect(), &lines[1..]);
                }
            }
        }
        for Line { number, fields, .. } in lines {
            let is_weight = |field: &String| {
                field.is_empty() || field.starts_with('{') || field.replace(',', ".").parse::<f64>().is_ok()
            };
            if fields[0].is_empty()
                || fields.len() > columns
                    && fields.get(2).is_some_and(|third| {
                        !is_weight(third)
                            || fields.len() > 3
                                && !third.starts_with('{')
                                && fields[3..].iter().any(|field| !field.is_empty())
                    })
            {
                let error = self.text.error_at(
                    *number,
                    format!("expected two vertices and at most a weight, found {} fields", fields.len()),
                );
                return Err(error.help("a graph is a DIMACS file, a list of edges or a square matrix"));
            }
        }
        let ends = |line: &Line| {
            line.fields
                .iter()
                .take(2)
                .filter(|name| !name.is_empty())
                .map(|name| whole_number(name).map_or(name.clone(), |number| number.to_string()))
                .collect::<Vec<_>>()
        };
        names.extend(lines.iter().flat_map(ends));
        let mut seen = hashbrown::HashSet::new();
        names.retain(|name| seen.insert(name.clone()));
        if names.iter().all(|name| whole_number(name).is_some()) {
            names.arrange_by_key(|name| whole_number(name));
        }
        if names.len() > Graph::MAX_VERTICES {
            return Err(self.too_many(lines[lines.len() - 1].number));
        }
        let vertex: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        for line in lines {
            if let [from, to] = &ends(line)[..] {
                self.arcs.push((vertex[&from[..]], vertex[&to[..]], line.number));
                self.graph.directed |= line.arrow;
            }
        }
        drop(vertex);
        self.graph.names = names;
        Ok(())
    }

    fn finish(mut self) -> GraphFile {
        let loops: Vec<_> = self.arcs.extract_if(.., |(from, to, _)| from == to).collect();
        if let Some(&(vertex, _, line)) = loops.first() {
            let more = if loops.len() > 1 { format!(", and {} more", loops.len() - 1) } else { String::new() };
            self.warnings.push(self.text.error_at(
                line,
                format!("dropped the self-loop at vertex {}{more}", self.graph.names[vertex].escape_debug()),
            ));
        }
        self.arcs.sort_unstable();
        let repeated = self
            .arcs
            .windows(2)
            .filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1))
            .map(|pair| pair[1].2)
            .min();
        self.graph.arcs = self.arcs.iter().map(|&(from, to, _)| (from, to)).collect();
        self.graph.arcs.dedup();
        GraphFile { graph: self.graph, warnings: self.warnings, repeated }
    }
}
