//! FlatZinc as text. Nothing here is recursive, so nesting needs no limit.

use super::fault;
use super::lexer::{Kind, Lexer};
use super::scope::{Argument, Checked, Scope, number};
use super::searches::SEARCHES;
use crate::error::ParseError;
use crate::flatzinc::{Atom, Output, Program, Type};
use crate::model::{INFINITY, Ranges};

type Declared = (Option<Type>, Option<Ranges>, (f64, f64));

type Parsed<T> = Result<T, ParseError>;

struct Parser<'a> {
    lexer: Lexer<'a>,
    scope: Scope,
}

pub(super) fn parse(source: &str) -> Parsed<Program> {
    let mut parser = Parser { lexer: Lexer::new(source), scope: Scope::default() };
    while !parser.lexer.eat("solve") {
        parser.item()?;
        parser.lexer.expect(";")?;
    }
    parser.goal()?;
    // An objective's name may have been cut off.
    if !parser.lexer.eat(";") && parser.scope.program.goal.is_some() {
        parser.lexer.expect(";")?;
    }
    if parser.lexer.kind == Kind::End {
        parser.scope.finish()
    } else {
        Err(parser.lexer.unexpected("nothing after the solve item"))
    }
}

fn at<T>(line: u64, checked: Checked<T>) -> Parsed<T> {
    checked.map_err(|cause| fault(line, cause))
}

/// The end of a range as a float.
fn real(end: i128) -> f64 {
    if end.abs() < INFINITY.into() { end as f64 } else { f64::INFINITY.copysign(end as f64) }
}

impl Parser<'_> {
    fn item(&mut self) -> Parsed<()> {
        let line = self.lexer.line;
        match self.lexer.token {
            "predicate" => {
                self.lexer.advance();
                self.lexer.name()?;
                if self.lexer.token == "(" { self.lexer.skip_brackets() } else { self.lexer.expect("(") }
            }
            "constraint" => {
                self.lexer.advance();
                let name = self.lexer.name()?;
                self.lexer.expect("(")?;
                let arguments = self.list(")", Self::argument)?;
                self.annotations()?;
                at(line, self.scope.constrain(line, name, &arguments))
            }
            "array" | "var" | "int" | "bool" | "float" | "set" => self.declaration(),
            _ => Err(self.lexer.unexpected("a declaration, a constraint or the solve item")),
        }
    }

    /// Reads the annotations, and then the searches in them. However those nest, they come in the order of the text.
    fn searches(&mut self) -> Parsed<()> {
        let start = self.lexer.clone();
        self.annotations()?;
        let end = std::mem::replace(&mut self.lexer, start);
        while self.lexer.is_before(&end) {
            if SEARCHES.contains(&self.lexer.advance())
                && self.lexer.eat("(")
                && let Ok(variables) = self.argument()
            {
                let [next, value] = [(); 2].map(|()| if self.lexer.eat(",") { self.lexer.advance() } else { "" });
                at(self.lexer.line, self.scope.search(&variables, next, value))?;
            }
        }
        self.lexer = end;
        Ok(())
    }

    fn goal(&mut self) -> Parsed<()> {
        self.searches()?;
        match (self.lexer.line, self.lexer.token) {
            (_, "satisfy") => self.lexer.expect("satisfy"),
            (line, "minimize" | "maximize") => {
                let maximize = self.lexer.advance() == "maximize";
                let objective = self.argument()?;
                at(line, self.scope.optimize(line, &objective, maximize))
            }
            _ => Err(self.lexer.unexpected("`satisfy`, `minimize` or `maximize`")),
        }
    }

    fn declaration(&mut self) -> Parsed<()> {
        let (line, mut length) = (self.lexer.line, None);
        if self.lexer.eat("array") {
            ["[", "1", ".."].into_iter().try_for_each(|token| self.lexer.expect(token))?;
            length = Some(self.integer()?.max(0));
            ["]", "of"].into_iter().try_for_each(|token| self.lexer.expect(token))?;
        }
        let (is_variable, (kind, domain, bounds)) = (self.lexer.eat("var"), self.kind()?);
        self.lexer.expect(":")?;
        let (name, output) = (self.lexer.name()?, self.annotations()?);
        let given = if self.lexer.eat("=") { Some(self.argument()?) } else { None };
        let (scope, domain) = (&mut self.scope, domain.as_ref());
        let declare = |scope: &mut Scope, name: String| match kind {
            Some(Type::Float) | None => scope.float(name, line, bounds),
            Some(kind) => scope.variable(name, line, kind, domain),
        };
        let confine = |scope: &mut Scope, item: &Atom, kind: Type| match kind {
            Type::Float => scope.confine_float(line, item, bounds),
            _ => scope.confine(line, item, kind, domain),
        };
        let value = match (kind, length, given) {
            (None, ..) if is_variable => Err(format!("`{name}` is a set of floats, or a float that is no interval")),
            (None, ..) => Ok(Argument::Foreign),
            (_, _, None) if !is_variable => Err(format!("the parameter `{name}` has no value")),
            (Some(_), None, given) if is_variable => declare(scope, name.into()).and_then(|variable| {
                given.map_or(Ok(()), |value| scope.assign(line, &variable, value)).map(|()| Argument::Atom(variable))
            }),
            (Some(_), Some(length), None) => {
                let items = (1..=length).map(|index| declare(scope, format!("{name}[{index}]")));
                items.collect::<Checked<_>>().map(Argument::Array)
            }
            (Some(kind), None, Some(Argument::Atom(atom))) => {
                confine(scope, &atom, kind).map(|()| Argument::Atom(atom))
            }
            (Some(kind), Some(length), Some(Argument::Array(items))) if items.len() as i64 == length => {
                items.iter().try_for_each(|item| confine(scope, item, kind)).map(|()| Argument::Array(items))
            }
            _ => Err(format!("the value of `{name}` does not have the declared type or length")),
        };
        if let (Ok(Argument::Array(items)), true, None) = (&value, is_variable, &output) {
            scope.label(&Output { name: name.into(), shape: Some(Vec::new()), items: items.to_vec() });
        }
        at(line, value.and_then(|value| scope.bind(name, value)))?;
        output.map_or(Ok(()), |ranges| at(line, scope.output(name, ranges)))
    }

    /// The type, unless it is one that cannot be solved for; the domain of integers, if there is one; the bounds of floats.
    fn kind(&mut self) -> Parsed<Declared> {
        const ALL: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
        let is_set = self.lexer.eat("set");
        if is_set {
            self.lexer.expect("of")?;
        }
        let kind = Some(if is_set { Type::Set } else { Type::Int });
        if self.lexer.eat("int") {
            return Ok((kind, None, ALL));
        }
        if !is_set && self.lexer.eat("bool") {
            return Ok((Some(Type::Bool), None, ALL));
        }
        let line = self.lexer.line;
        match if self.lexer.eat("float") { Argument::Interval(ALL.0, ALL.1) } else { self.atom()? } {
            Argument::Atom(Atom::Set(domain)) => Ok((kind, Some(domain), ALL)),
            Argument::Interval(low, high) => Ok(((!is_set).then_some(Type::Float), None, (low, high))),
            Argument::Foreign => Ok((None, None, ALL)),
            _ => Err(fault(line, "expected a type, such as `int` or `1..9`")),
        }
    }

    /// The index ranges of an output annotation, if there is one. Every other annotation is skipped.
    fn annotations(&mut self) -> Parsed<Option<Vec<(i64, i64)>>> {
        let mut output = None;
        while self.lexer.eat("::") {
            let is_text = self.lexer.kind == Kind::Text;
            match if is_text { self.lexer.advance() } else { self.lexer.name()? } {
                "output_var" => output = Some(Vec::new()),
                "output_array" => {
                    ["(", "["].into_iter().try_for_each(|token| self.lexer.expect(token))?;
                    output = Some(self.list("]", |parser| match parser.lexer.eat("{") {
                        true => parser.lexer.expect("}").map(|()| (1, 0)),
                        false => Ok((parser.integer()?, parser.lexer.expect("..").and_then(|()| parser.integer())?)),
                    })?);
                    self.lexer.expect(")")?;
                }
                _ if self.lexer.token == "(" => self.lexer.skip_brackets()?,
                _ => {}
            }
        }
        Ok(output)
    }

    /// Items between commas, up to and with the closing bracket.
    fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.lexer.eat(close) {
            items.push(item(self)?);
            if !self.lexer.eat(",") && self.lexer.token != close {
                return Err(self.lexer.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn argument(&mut self) -> Parsed<Argument> {
        let line = self.lexer.line;
        if !self.lexer.eat("[") {
            return self.atom();
        }
        let items = self.list("]", Self::atom)?;
        at(line, self.scope.array(items))
    }

    /// Anything but an array in brackets.
    fn atom(&mut self) -> Parsed<Argument> {
        let line = self.lexer.line;
        let atom = match (self.lexer.kind, self.lexer.token) {
            (Kind::Name, "true" | "false") => Atom::Bool(self.lexer.advance() == "true"),
            (Kind::Integer, _) | (_, "-" | "infinity") => match (self.end()?, self.lexer.eat("..")) {
                (low, true) if self.lexer.kind == Kind::Float => {
                    return Ok(Argument::Interval(real(low), self.float()?));
                }
                (low, true) => Atom::Set(Ranges::between(low, self.end()?)),
                (value, false) => Atom::Int(at(line, number(value))?),
            },
            (Kind::Float, _) => match (self.float()?, self.lexer.eat("..")) {
                (low, true) => return Ok(Argument::Interval(low, self.float()?)),
                (value, false) => Atom::Float(value),
            },
            (Kind::Text, _) => {
                self.lexer.advance();
                return Ok(Argument::Foreign);
            }
            (Kind::Name, _) => return self.named(),
            (_, "{") => {
                self.lexer.advance();
                let element = |parser: &mut Self| match parser.lexer.kind {
                    Kind::Float => parser.atom().map(|_| None),
                    _ => parser.integer().map(Some),
                };
                let Some(elements) = self.list("}", element)?.into_iter().collect::<Option<Vec<i64>>>() else {
                    return Ok(Argument::Foreign);
                };
                Atom::Set(Ranges::of_values(elements))
            }
            _ => return Err(self.lexer.unexpected("a value")),
        };
        Ok(Argument::Atom(atom))
    }

    fn named(&mut self) -> Parsed<Argument> {
        let (line, name) = (self.lexer.line, self.lexer.advance());
        let mut value = at(line, self.scope.look_up(name))?;
        if self.lexer.eat("[") {
            let index = self.integer()?;
            self.lexer.expect("]")?;
            let item = if let Argument::Array(items) = &value {
                usize::try_from(index - 1).ok().and_then(|at| items.get(at))
            } else {
                None
            };
            value = Argument::Atom(at(line, item.cloned().ok_or_else(|| format!("`{name}` has no item {index}")))?);
        }
        if matches!(value, Argument::Atom(Atom::Set(_))) {
            at(line, self.scope.spend(&value))?;
        }
        Ok(value)
    }

    fn integer(&mut self) -> Parsed<i64> {
        let line = self.lexer.line;
        self.end().and_then(|value| at(line, number(value)))
    }

    fn float(&mut self) -> Parsed<f64> {
        if self.lexer.kind != Kind::Float {
            return self.end().map(real);
        }
        let value = self.lexer.token.parse().map_err(|_| self.lexer.unexpected("a float"))?;
        self.lexer.advance();
        Ok(value)
    }

    /// The end of a range, which may be far away.
    fn end(&mut self) -> Parsed<i128> {
        let sign = if self.lexer.eat("-") || self.lexer.token.starts_with('-') { -1 } else { 1 };
        if self.lexer.eat("infinity") {
            return Ok(sign * i128::from(INFINITY));
        }
        let digits = self.lexer.token.trim_start_matches(['-', '+']);
        let (digits, radix) = [("0x", 16), ("0o", 8)]
            .into_iter()
            .find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)))
            .unwrap_or((digits, 10));
        let value = i128::from_str_radix(digits, radix).map_err(|_| self.lexer.unexpected("an integer"))?;
        self.lexer.advance();
        Ok(sign * value)
    }
}
