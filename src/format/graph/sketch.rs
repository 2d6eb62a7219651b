//! A graph while it is being read, with the guesses that its reader has had to make.

use hashbrown::HashMap;

use crate::error::ParseError;
use crate::format::fields::whole_number;
use crate::format::{Scanner, spelling};
use crate::problems::Graph;
use crate::sorting::Arrange;

/// Further guesses are most likely the same one again, in each line.
const MAX_GUESSES: usize = 3;

/// What programs write at the end of a file and for a missing value, and spreadsheets before their sums.
const NO_NAMES: [&str; 11] = ["END", "EOF", "NaN", "nan", "NA", "N/A", "#N/A", "None", "null", "NULL", "Total"];

pub(crate) struct GraphFile {
    pub(crate) graph: Graph,
    /// The line of the first edge that repeats another, in the same direction.
    pub(crate) repeated: Option<u64>,
    /// The line of the first weight of a vertex.
    pub(crate) vertex_weight: Option<u64>,
}

#[derive(Default)]
pub(super) struct Sketch {
    pub(super) file: String,
    /// Each vertex's name, and the line that names it first.
    vertices: Vec<(String, u64)>,
    numbers: HashMap<String, usize>,
    /// As listed, each with its line.
    pub(super) arcs: Vec<(usize, usize, u64)>,
    /// The reverse of each edge that has no direction, should others have one.
    pub(super) two_way: Vec<(usize, usize, u64)>,
    pub(super) is_directed: bool,
    /// Whether the file has an order of its own for the vertices, even if their names are numbers.
    pub(super) keeps_order: bool,
    /// Whether the form says beyond doubt what is a name.
    pub(super) is_formal: bool,
    pub(super) vertex_weight: Option<u64>,
    guesses: Vec<ParseError>,
}

impl Sketch {
    pub(super) fn new(file: &str) -> Self {
        Self { file: file.to_owned(), ..Self::default() }
    }

    pub(super) fn error(&self, line: u64, cause: impl Into<String>) -> ParseError {
        ParseError::new(&self.file, line, cause)
    }

    /// Notes that the likelier of two readings has been taken.
    pub(super) fn guess(&mut self, line: u64, cause: impl Into<String>, help: &str) {
        if self.guesses.len() < MAX_GUESSES {
            self.guesses.push(self.error(line, cause).help(help));
        }
    }

    /// The vertex of this name, which is added if it is new.
    pub(super) fn vertex(&mut self, name: &str, line: u64) -> usize {
        *self.numbers.entry_ref(name).or_insert_with(|| {
            self.vertices.push((name.to_owned(), line));
            self.vertices.len() - 1
        })
    }

    /// The same where `7`, `07` and a spreadsheet's `7.0` are one name.
    pub(super) fn listed_vertex(&mut self, name: &str, line: u64) -> usize {
        match whole_number(name) {
            Some(number) => self.vertex(itoa::Buffer::new().format(number), line),
            None => self.vertex(name, line),
        }
    }

    pub(super) fn listed_edge(&mut self, from: &str, to: &str, line: u64) {
        let arc = (self.listed_vertex(from, line), self.listed_vertex(to, line), line);
        self.arcs.push(arc);
    }

    /// Adds the vertices that these numbers name.
    pub(super) fn number_vertices(&mut self, numbers: std::ops::Range<usize>, line: u64) -> Result<(), ParseError> {
        if numbers.len() > Graph::MAX_VERTICES {
            return Err(self.too_many(line));
        }
        for number in numbers {
            self.vertex(itoa::Buffer::new().format(number), line);
        }
        Ok(())
    }

    fn too_many(&self, line: u64) -> ParseError {
        self.error(line, format!("a graph can have at most {} vertices", Graph::MAX_VERTICES))
    }

    /// Gives vertices their labels for names, unless two would then be alike.
    pub(super) fn relabel(&mut self, labels: Vec<(usize, String)>) {
        let mut vertices = self.vertices.clone();
        for (vertex, label) in labels.into_iter().filter(|(_, label)| !label.is_empty()) {
            vertices[vertex].0 = label;
        }
        if vertices.iter().map(|(name, _)| name).collect::<hashbrown::HashSet<_>>().len() == vertices.len() {
            self.vertices = vertices;
        }
    }

    /// A matrix that is neither symmetric nor triangular has directions.
    pub(super) fn direct_as_matrix(&mut self) {
        let arcs: hashbrown::HashSet<(usize, usize)> = self.arcs.iter().map(|&(from, to, _)| (from, to)).collect();
        self.is_directed = arcs.iter().any(|(from, to)| from < to)
            && arcs.iter().any(|(from, to)| from > to)
            && arcs.iter().any(|&(from, to)| !arcs.contains(&(to, from)));
    }

    /// If the user has said what form the file has, guesses about that are not warned of.
    pub(super) fn finish(mut self, is_settled: bool, text: &mut Scanner<'_>) -> Result<GraphFile, ParseError> {
        if let Some((_, line)) = self.vertices.get(Graph::MAX_VERTICES) {
            return Err(self.too_many(*line));
        } else if self.vertices.is_empty() && !self.keeps_order {
            return Err(self.error(1, "the file holds no graph"));
        }
        if !self.is_formal && !is_settled {
            self.doubt_names();
        }
        let names = self.vertices.iter().map(|(name, line)| (*line, &name[..]));
        spelling::check_code_page(names.clone(), text);
        spelling::check_likeness(names, text);
        if self.is_directed {
            self.arcs.extend(self.two_way.iter().filter(|(from, to, _)| from != to));
        }
        self.drop_loops(text);
        if !self.keeps_order {
            self.order_by_number();
        }
        self.arcs.sort_unstable();
        let repeats = self.arcs.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
        let repeated = repeats.map(|pair| pair[1].2).min();
        let mut graph = Graph {
            names: self.vertices.into_iter().map(|(name, _)| name).collect(),
            arcs: self.arcs.iter().map(|&(from, to, _)| (from, to)).collect(),
            directed: self.is_directed,
        };
        graph.arcs.dedup();
        self.guesses
            .retain(|guess| !is_settled || guess.help.as_ref().is_none_or(|help| !help.contains("--graph-format")));
        for ParseError { line, cause, help, .. } in self.guesses {
            text.warn(line, format!("{cause}; {}", size_in_words(&graph)), help.unwrap_or_default());
        }
        Ok(GraphFile { graph, repeated, vertex_weight: self.vertex_weight })
    }

    /// A form that has not been recognised leaves its punctuation in the names, or no edge at all.
    fn doubt_names(&mut self) {
        const HELP: &str = "if that is right, pass --graph-format edges; if not, name the form with that option";
        let is_odd = |name: &str| {
            let is_unbalanced = |[open, close]: [char; 2]| name.contains(open) != name.contains(close);
            let is_joined = |(from, to): (&str, &str)| self.numbers.contains_key(from) && self.numbers.contains_key(to);
            [['(', ')'], ['[', ']'], ['{', '}']].into_iter().any(is_unbalanced)
                || name.ends_with([':', ';', ','])
                || name.contains("->")
                || NO_NAMES.contains(&name)
                || !name.contains(char::is_alphanumeric)
                || name.split_once(['-', ',', ';', '|']).is_some_and(is_joined)
        };
        if let Some((name, line)) = self.vertices.iter().find(|(name, _)| is_odd(name)) {
            self.guess(*line, format!("taking {name:?} as the name of a vertex"), HELP);
        } else if self.arcs.is_empty() && !self.keeps_order && self.guesses.is_empty() {
            self.guess(self.vertices[0].1, "found no edge", HELP);
        }
    }

    fn drop_loops(&mut self, text: &mut Scanner<'_>) {
        let loops: Vec<_> = self.arcs.extract_if(.., |(from, to, _)| from == to).collect();
        if let Some(&(vertex, _, line)) = loops.first() {
            let more = if loops.len() > 1 { format!(", and {} more", loops.len() - 1) } else { String::new() };
            text.remark(
                line,
                format!("dropped the self-loop at vertex {}{more}", self.vertices[vertex].0.escape_debug()),
            );
        }
    }

    fn order_by_number(&mut self) {
        let numbered = self.vertices.iter().zip(0..).map(|((name, _), vertex)| Some((whole_number(name)?, vertex)));
        let Some(mut order) = numbered.collect::<Option<Vec<(usize, usize)>>>() else { return };
        order.arrange_by_key(|&(number, _)| number);
        let mut places = vec![0; order.len()];
        for (place, &(_, vertex)) in order.iter().enumerate() {
            places[vertex] = place;
        }
        self.vertices = order.iter().map(|&(_, vertex)| std::mem::take(&mut self.vertices[vertex])).collect();
        for (from, to, _) in &mut self.arcs {
            (*from, *to) = (places[*from], places[*to]);
        }
    }
}

fn size_in_words(graph: &Graph) -> String {
    let is_reverse =
        |&&(from, to): &&(usize, usize)| !graph.directed && from > to && graph.arcs.binary_search(&(to, from)).is_ok();
    let edges = graph.arcs.len() - graph.arcs.iter().filter(is_reverse).count();
    let vertices = if graph.len() == 1 { "vertex" } else { "vertices" };
    format!("read {} {vertices} and {edges} edge{}", graph.len(), if edges == 1 { "" } else { "s" })
}
