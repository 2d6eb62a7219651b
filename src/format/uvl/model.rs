//! The sections of a UVL file, and its tree. By their indentation, features and groups take turns from the root down.

use hashbrown::HashMap;

use super::constraint::Constraints;
use super::group::{Group, Rule};
use super::lexer::{Kind, Lexer, Source, Token};
use crate::cnf::{Cnf, Statements, Var, likest};
use crate::error::ParseError;
use crate::format::{Scanner, spelling};

type Parsed<T = ()> = Result<T, ParseError>;

const OPTIONAL: Rule = Rule::Between { least: 0, most: usize::MAX };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Namespace,
    Include,
    Imports,
    Features,
    Constraints,
}

impl Section {
    fn of(tokens: &[Token<'_>]) -> Option<Self> {
        Some(match (tokens.first()?.spelling, tokens.get(1)) {
            ("namespace", Some(name)) if name.name().is_some() => Self::Namespace,
            ("include", None) => Self::Include,
            ("imports", None) => Self::Imports,
            ("features", None) => Self::Features,
            ("constraints", None) => Self::Constraints,
            _ => return None,
        })
    }
}

/// A line of the tree that further lines may belong to.
enum Open<'a> {
    Feature(Var),
    Group(Group, Token<'a>),
}

struct Reader<'a> {
    source: Source<'a>,
    namespace: Option<&'a str>,
    /// With their indentations, which rise.
    open: Vec<(usize, Open<'a>)>,
    names: Vec<String>,
    /// Each feature's variable and line.
    features: HashMap<&'a str, (Var, u64)>,
    statements: Statements,
    /// The constraints may name features that come later, so they are read last. Each ends at one of `ends`.
    constraints: Vec<Token<'a>>,
    ends: Vec<usize>,
}

/// Whether the text begins with a namespace, or with a section that no line of anything else follows.
pub(crate) fn is_uvl<'a>(head: &'a str) -> bool {
    let (mut lexer, mut tokens) = (Lexer::new(Source { text: head, file: "" }, 1), Vec::new());
    // Most files are told from it before any of their text is cut up.
    if !["namespace", "include", "imports", "features", "/"].iter().any(|word| head.trim_start().starts_with(word)) {
        return false;
    }
    let Ok(Some(_)) = lexer.next_line(&mut tokens) else { return false };
    match Section::of(&tokens) {
        None | Some(Section::Constraints) => false,
        Some(Section::Namespace) => tokens.len() == 2 || tokens[2].is("."),
        Some(section) => {
            let is_indented = |lexer: &mut Lexer<'a>, tokens: &mut _| !matches!(lexer.next_line(tokens), Ok(Some(0)));
            // A root that lacks its indentation is told by the group under it.
            is_indented(&mut lexer, &mut tokens)
                || Section::of(&tokens).is_some()
                || section == Section::Features && is_indented(&mut lexer, &mut tokens) && tokens.len() == 1
        }
    }
}

/// So many blanks of the current line have been consumed.
pub(crate) fn read_uvl(text: &mut Scanner<'_>, indentation: usize) -> Parsed<Cnf> {
    let (first_line, file) = (text.line(), text.name().to_owned());
    let whole = " ".repeat(indentation) + &text.rest()?;
    let source = Source { text: &whole, file: &file };
    let (open, names, features, statements, constraints, ends) = Default::default();
    let mut reader = Reader { source, namespace: None, open, names, features, statements, constraints, ends };
    reader.read_sections(first_line)?;
    if reader.names.is_empty() {
        return Err(text
            .error("the file ends without a feature")
            .help("a model has a line `features`, and its root under that"));
    }
    reader.state_constraints()?.into_iter().for_each(|doubt| text.note(doubt));
    let Reader { names, features, statements, .. } = reader;
    spelling::check_code_page(names.iter().map(|name| (features[&name[..]].1, &name[..])), text);
    let cnf = Cnf::new(names.len())
        .and_then(|own| statements.into_clauses(Cnf { names: Var::below(names.len()).zip(names).collect(), ..own }));
    cnf.map_err(|error| text.error(error.to_string()))
}

impl<'a> Reader<'a> {
    fn read_sections(&mut self, first_line: u64) -> Parsed {
        let (mut lexer, mut tokens) = (Lexer::new(self.source, first_line), Vec::new());
        let mut section: Option<(Section, usize)> = None;
        while let Some(indentation) = lexer.next_line(&mut tokens)? {
            let first = &tokens[0];
            match section.filter(|&(section, own)| indentation > own && section != Section::Namespace) {
                Some((Section::Features, _)) => self.read_tree_line(indentation, &tokens)?,
                Some((Section::Constraints, _)) => self.keep_constraint(&tokens),
                Some((Section::Include, _)) if first.is("Boolean") => {}
                Some((Section::Include, _)) if first.is("Arithmetic") || first.is("Type") => {
                    return Err(self.source.beyond(first, "what this line includes", first.spelling));
                }
                Some((Section::Include, _)) => {
                    return Err(self.source.error(first, format!("expected a level of the language, found {first}")));
                }
                Some(_) => {
                    let refusal = self.source.error(first, "ternsat does not read a model that imports others");
                    return Err(refusal.help("write the imported features into this file"));
                }
                None => {
                    let next = Section::of(&tokens).ok_or_else(|| {
                        let cause = format!("expected a section such as `features` or `constraints`, found {first}");
                        self.source.error(first, cause).help("what belongs to a section is indented under it")
                    })?;
                    self.close_from(0)?;
                    self.namespace = self.namespace.or(tokens.get(1).and_then(Token::name));
                    section = Some((next, indentation));
                }
            }
        }
        self.close_from(0).map(drop)
    }

    fn keep_constraint(&mut self, tokens: &[Token<'a>]) {
        self.constraints.extend_from_slice(tokens);
        self.ends.push(self.constraints.len());
    }

    /// Returns the doubts.
    fn state_constraints(&mut self) -> Parsed<Vec<ParseError>> {
        let feature = |token: &Token<'a>| {
            let name = token.name().unwrap_or_default();
            self.features.get(name).map(|&(var, _)| var).ok_or_else(|| {
                let other = likest(name, self.names.iter().map(String::as_str));
                let suggestion = other.map(|other| format!("; did you mean {other:?}?")).unwrap_or_default();
                self.source.error(token, format!("no feature is named {name:?}{suggestion}"))
            })
        };
        let mut constraints =
            Constraints { source: self.source, namespace: self.namespace, feature: &feature, doubts: Vec::new() };
        for (&start, &end) in [0].iter().chain(&self.ends).zip(&self.ends) {
            constraints.state(&self.constraints[start..end], &mut self.statements)?;
        }
        Ok(constraints.doubts)
    }

    /// Ends the lines that are indented at least so far, and returns the indentation of the outermost.
    fn close_from(&mut self, indentation: usize) -> Parsed<Option<usize>> {
        let mut outermost = None;
        while let Some((own, open)) = self.open.pop_if(|(own, _)| *own >= indentation) {
            outermost = Some(own);
            let Open::Group(group, keyword) = open else { continue };
            if group.members.is_empty() {
                let fault = self.source.error(&keyword, "this group has no feature");
                return Err(fault.help("a group's features are indented under it"));
            }
            group.state(&self.names, &mut self.statements).map_err(|cause| self.source.error(&keyword, cause))?;
        }
        Ok(outermost)
    }

    fn read_tree_line(&mut self, indentation: usize, tokens: &[Token<'a>]) -> Parsed {
        let first = &tokens[0];
        if self.close_from(indentation)?.is_some_and(|outermost| outermost != indentation) {
            return Err(self.source.error(first, "this line is indented like none of those that it could follow"));
        }
        let open = match (self.open.last(), self.rule(tokens)?) {
            (Some(&(_, Open::Feature(parent))), Some(rule)) => {
                Open::Group(Group { rule, line: first.line, parent, members: Vec::new() }, *first)
            }
            (Some((_, Open::Feature(_))), None) => {
                let cause =
                    format!("expected mandatory, optional, or, alternative or a range such as [1..2], found {first}");
                return Err(self.source.error(first, cause));
            }
            (_, Some(_)) => {
                let fault = self.source.error(first, format!("expected a feature, found the group {first}"));
                return Err(
                    fault.help("a group is indented under its feature; a feature of this name needs double quotes")
                );
            }
            (None, None) if !self.names.is_empty() => {
                return Err(self.source.error(first, "this is a second root, and a model has one"));
            }
            (_, None) => Open::Feature(self.read_feature(tokens)?),
        };
        self.open.push((indentation, open));
        Ok(())
    }

    /// `None` if the line is no group's.
    fn rule(&self, tokens: &[Token<'_>]) -> Parsed<Option<Rule>> {
        let words: Vec<&str> = tokens.iter().take(7).map(|token| token.spelling).collect();
        let range = match words[..] {
            ["mandatory"] => return Ok(Some(Rule::Mandatory)),
            ["optional"] => return Ok(Some(OPTIONAL)),
            ["or"] => Some((1, usize::MAX)),
            ["alternative"] => Some((1, 1)),
            ["[", exactly, "]"] => exactly.parse().ok().map(|exactly| (exactly, exactly)),
            ["[", least, ".", ".", "*", "]"] => least.parse().ok().zip(Some(usize::MAX)),
            ["[", least, ".", ".", most, "]"] => least.parse().ok().zip(most.parse().ok()),
            ["[", ..] => None,
            _ => return Ok(None),
        };
        let rule = range.filter(|(least, most)| least <= most).map(|(least, most)| Some(Rule::Between { least, most }));
        rule.ok_or_else(|| self.source.error(&tokens[0], "expected a rising range such as [2], [1..3] or [1..*]"))
    }

    fn read_feature(&mut self, mut tokens: &[Token<'a>]) -> Parsed<Var> {
        if let [kind, name, ..] = tokens
            && name.name().is_some()
            && !name.is("cardinality")
        {
            match kind.spelling {
                "Boolean" => tokens = &tokens[1..],
                "Integer" | "Real" | "String" => {
                    return Err(self.source.beyond(kind, &format!("a feature of type {}", kind.spelling), "Type"));
                }
                _ => {}
            }
        }
        let (first, line) = (&tokens[0], tokens[0].line);
        let name =
            first.name().ok_or_else(|| self.source.error(first, format!("expected a feature, found {first}")))?;
        let rest = match &tokens[1..] {
            [next, ..] if next.is("cardinality") => {
                return Err(self.source.beyond(next, "a feature cardinality", "Arithmetic"));
            }
            [next, inner @ ..] if next.is("{") => self.read_attributes(inner)?,
            rest => rest,
        };
        if let [next, ..] = rest {
            let fault =
                self.source.error(next, format!("expected the end of the line after the feature, found {next}"));
            return Err(fault.help("a name with blanks or signs needs double quotes"));
        }
        let var = Var::new(self.names.len());
        if let Some((_, other)) = self.features.insert(name, (var, line)) {
            return Err(self.source.error(first, format!("line {other} has a feature named {name:?} already")));
        }
        self.names.push(name.to_owned());
        let own = self.statements.input(var);
        let Some((_, Open::Group(group, _))) = self.open.last_mut() else {
            self.statements.require(own, line, format!("{name} is the root"));
            return Ok(var);
        };
        group.members.push(var);
        let (parent, parent_name) = (self.statements.input(group.parent), &self.names[group.parent.index()]);
        let wire = self.statements.circuit.or([!own, parent]);
        self.statements.require(wire, line, [name, " needs its parent ", parent_name].concat());
        if group.rule == Rule::Mandatory {
            let wire = self.statements.circuit.or([own, !parent]);
            self.statements.require(wire, line, [name, " is mandatory in ", parent_name].concat());
        }
        Ok(var)
    }

    /// Takes what follows a `{`, and returns what follows its `}`. Only the constraints among them mean anything here.
    fn read_attributes<'t>(&mut self, tokens: &'t [Token<'a>]) -> Parsed<&'t [Token<'a>]> {
        let (attributes, rest) = items(tokens);
        for attribute in attributes {
            match attribute {
                [key, constraint @ ..] if key.is("constraint") && !constraint.is_empty() => {
                    self.keep_constraint(constraint)
                }
                [key, open, list @ ..] if key.is("constraints") && open.is("[") && items(list).1.is_empty() => {
                    items(list).0.into_iter().for_each(|constraint| self.keep_constraint(constraint));
                }
                // Among other things, this is one that lacks the comma before it.
                _ => {
                    let is_key = |token: &&Token<'_>| {
                        token.kind == Kind::Word && matches!(token.spelling, "constraint" | "constraints")
                    };
                    if let Some(key) = attribute.iter().find(is_key) {
                        let cause =
                            "expected an attribute `constraint a => b` or `constraints [a, !b]` of the feature itself";
                        return Err(self.source.error(key, cause));
                    }
                }
            }
        }
        Ok(rest)
    }
}

/// Takes what follows an opening bracket. Returns the items between its commas, and what follows the closing one.
fn items<'t, 'a>(tokens: &'t [Token<'a>]) -> (Vec<&'t [Token<'a>]>, &'t [Token<'a>]) {
    let (mut items, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        depth += token.nesting();
        if depth < 0 || depth == 0 && token.is(",") {
            items.extend(Some(&tokens[start..at]).filter(|item| !item.is_empty()));
            start = at + 1;
        }
        if depth < 0 {
            break;
        }
    }
    (items, &tokens[start..])
}
