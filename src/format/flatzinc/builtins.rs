//! Turns a call of a builtin into a rule, and checks its arguments.

use super::floats::{FloatRule, Number, Shape};
use super::scope::{Argument, Checked, Scope};
use crate::flatzinc::{Atom, Control, Int, Rule, Set, SetOperation, SetRelation, Statement, Type};
use crate::model::Operation;

/// The arguments of one call, which are taken from the front.
struct Call<'a> {
    scope: &'a Scope,
    arguments: &'a [Argument],
    taken: usize,
}

enum Called {
    Rule(Rule),
    Floats(FloatRule),
}

impl Scope {
    pub(super) fn constrain(&mut self, line: u64, name: &str, arguments: &[Argument]) -> Checked<()> {
        arguments.iter().try_for_each(|argument| self.spend(argument))?;
        let mut call = Call { scope: self, arguments, taken: 0 };
        let shown = || name.escape_debug();
        let is_float = name.contains("float");
        let called = if is_float {
            call.float_rule(name).map(|rule| rule.map(Called::Floats))
        } else {
            call.rule(name).map(|rule| rule.map(Called::Rule))
        };
        let called = called.map_err(|fault| format!("in `{}`, {fault}", shown()))?.ok_or_else(|| match is_float {
            true => format!(
                "`{}` is about floats, of which ternsat knows only sums, products, extremes and elements",
                shown()
            ),
            false => format!("`{}` is no builtin; flatten the model with `minizinc -c --solver ternsat`", shown()),
        })?;
        if call.taken < arguments.len() {
            return Err(format!("`{name}` takes {} arguments, not {}", call.taken, arguments.len()));
        }
        match called {
            Called::Rule(rule) => self.program.rules.push((line, rule)),
            Called::Floats(rule) => self.floats.rules.push((line, rule)),
        }
        Ok(())
    }
}

impl Call<'_> {
    fn take<T>(&mut self, wanted: &str, convert: impl Fn(&Scope, &Argument) -> Option<T>) -> Checked<T> {
        self.taken += 1;
        let argument =
            self.arguments.get(self.taken - 1).ok_or_else(|| format!("argument {} is missing", self.taken))?;
        convert(self.scope, argument).ok_or_else(|| format!("argument {} must be {wanted}", self.taken))
    }

    fn one<T>(&mut self, wanted: &str, convert: impl Fn(&Scope, &Atom) -> Option<T>) -> Checked<T> {
        self.take(
            wanted,
            |scope, argument| if let Argument::Atom(atom) = argument { convert(scope, atom) } else { None },
        )
    }

    fn many<T>(&mut self, wanted: &str, convert: impl Fn(&Scope, &Atom) -> Option<T>) -> Checked<Vec<T>> {
        self.take(wanted, |scope, argument| match argument {
            Argument::Array(atoms) => atoms.iter().map(|atom| convert(scope, atom)).collect(),
            _ => None,
        })
    }

    fn int(&mut self, kind: Type) -> Checked<Int> {
        self.one(if kind == Type::Bool { "a Boolean" } else { "an integer" }, |scope, atom| scope.int(atom, kind))
    }

    fn ints(&mut self, kind: Type) -> Checked<Vec<Int>> {
        self.many(if kind == Type::Bool { "an array of Booleans" } else { "an array of integers" }, |scope, atom| {
            scope.int(atom, kind)
        })
    }

    fn constants(&mut self, kind: Type) -> Checked<Vec<i64>> {
        self.many("an array of constants", |scope, atom| {
            if let Int::Fixed(value) = scope.int(atom, kind)? { Some(value) } else { None }
        })
    }

    fn set(&mut self) -> Checked<Set> {
        self.one("a set", Scope::set)
    }

    /// `None` if there is no builtin of this name.
    fn rule(&mut self, name: &str) -> Checked<Option<Rule>> {
        let kind = if name.contains("bool") { Type::Bool } else { Type::Int };
        Ok(Some(
            match name
                .strip_prefix("fzn_")
                .or(name.strip_prefix("ternsat_"))
                .unwrap_or(name)
                .trim_end_matches("_nonshifted")
            {
                "int_times" => self.arithmetic(Operation::Times)?,
                "int_div" => self.arithmetic(Operation::Divide)?,
                "int_mod" => self.arithmetic(Operation::Remainder)?,
                "int_pow" | "int_pow_fixed" => self.arithmetic(Operation::Power)?,
                "int_abs" => Rule::Arithmetic(Operation::Absolute, [self.int(kind)?, Int::Fixed(0), self.int(kind)?]),
                "int_max" | "int_min" => Rule::Extremum {
                    is_max: name.ends_with("max"),
                    items: vec![self.int(kind)?, self.int(kind)?],
                    result: self.int(kind)?,
                },
                "array_int_maximum" | "array_int_minimum" => Rule::Extremum {
                    is_max: name.ends_with("maximum"),
                    result: self.int(kind)?,
                    items: self.ints(kind)?,
                },
                "array_int_element" | "array_var_int_element" | "array_bool_element" | "array_var_bool_element" => {
                    Rule::Element { index: self.int(Type::Int)?, items: self.ints(kind)?, result: self.int(kind)? }
                }
                "array_set_element" | "array_var_set_element" => Rule::SetElement {
                    index: self.int(kind)?,
                    items: self.many("an array of sets", Scope::set)?,
                    result: self.set()?,
                },
                "array_bool_xor" => Rule::Odd(self.ints(kind)?),
                "set_card" => Rule::Cardinality(self.set()?, self.int(kind)?),
                "set_union" => self.set_algebra(SetOperation::Union)?,
                "set_intersect" => self.set_algebra(SetOperation::Intersection)?,
                "set_diff" => self.set_algebra(SetOperation::Difference)?,
                "set_symdiff" => self.set_algebra(SetOperation::SymmetricDifference)?,
                "all_different_int" => Rule::AllDifferent(self.ints(kind)?),
                "table_int" | "table_bool" => match (self.ints(kind)?, self.constants(kind)?) {
                    (columns, tuples) if !columns.is_empty() && tuples.len() % columns.len() == 0 => {
                        Rule::Table { columns, tuples }
                    }
                    _ => return Err("the table must have a column, and whole rows".into()),
                },
                "circuit" if name == "ternsat_circuit" => Rule::Circuit {
                    successors: self.ints(kind)?,
                    first: self
                        .one("a constant", |_, atom| if let Atom::Int(first) = atom { Some(*first) } else { None })?,
                },
                "cumulative" => Rule::Cumulative { tasks: self.tasks()?, capacity: self.int(kind)? },
                "disjunctive_strict" => Rule::Disjunctive(self.tasks()?),
                _ => return self.tied(name, kind),
            },
        ))
    }

    fn floats(&mut self, count: usize) -> Checked<Vec<Number>> {
        (0..count).map(|_| self.one("a float", Scope::number)).collect()
    }

    /// `None` if there is no such builtin, or it cannot be exact.
    fn float_rule(&mut self, name: &str) -> Checked<Option<FloatRule>> {
        const ARRAY: &str = "an array of floats";
        let (shape, numbers) = match name.trim_end_matches("_nonshifted") {
            "float_times" => (Shape::Times, self.floats(3)?),
            "float_abs" => (Shape::Absolute, self.floats(2)?),
            "float_max" | "float_min" => (Shape::Extremum { is_max: name.ends_with("max") }, self.floats(3)?),
            "array_float_maximum" | "array_float_minimum" => {
                let result = self.floats(1)?;
                (
                    Shape::Extremum { is_max: name.ends_with("maximum") },
                    [self.many(ARRAY, Scope::number)?, result].concat(),
                )
            }
            "array_float_element" | "array_var_float_element" => (
                Shape::Element { index: self.int(Type::Int)? },
                [self.many(ARRAY, Scope::number)?, self.floats(1)?].concat(),
            ),
            _ => return self.float_comparison(name),
        };
        Ok(Some(FloatRule { shape, numbers }))
    }

    fn float_comparison(&mut self, name: &str) -> Checked<Option<FloatRule>> {
        let plain = name.strip_suffix("_reif").or(name.strip_suffix("_imp")).unwrap_or(name);
        let (family, relation) = match plain {
            "int2float" => ("float", "eq"),
            "float_plus" => (plain, "eq"),
            _ => plain.rsplit_once('_').unwrap_or_default(),
        };
        let Some((is_equation, is_swapped, truth)) = order(relation) else { return Ok(None) };
        let (mut weights, numbers) = match family {
            "float" => (vec![1.0, -1.0], self.floats(2)?),
            "float_plus" => (vec![1.0, 1.0, -1.0], self.floats(3)?),
            "float_lin" => {
                let constant = |scope: &Scope, atom: &Atom| {
                    if let Number::Fixed(value) = scope.number(atom)? { Some(value) } else { None }
                };
                let weights = [self.many("an array of constants", constant)?, vec![-1.0]].concat();
                (weights, [self.many("an array of floats", Scope::number)?, self.floats(1)?].concat())
            }
            _ => return Ok(None),
        };
        if weights.len() != numbers.len() {
            return Err(format!("there are {} weights for {} terms", weights.len() - 1, numbers.len() - 1));
        }
        weights.iter_mut().filter(|_| is_swapped).for_each(|weight| *weight = -*weight);
        let flag = if plain == name { Int::Fixed(1) } else { self.int(Type::Bool)? };
        let control = Control { flag, truth, half: name.ends_with("_imp") };
        Ok(Some(FloatRule { shape: Shape::Linear { weights, is_equation, control }, numbers }))
    }

    fn arithmetic(&mut self, operation: Operation) -> Checked<Rule> {
        Ok(Rule::Arithmetic(operation, [self.int(Type::Int)?, self.int(Type::Int)?, self.int(Type::Int)?]))
    }

    /// From an array for each of their numbers.
    fn tasks<const N: usize>(&mut self) -> Checked<Vec<[Int; N]>> {
        let arrays = (0..N).map(|_| self.ints(Type::Int)).collect::<Checked<Vec<_>>>()?;
        if arrays.iter().any(|array| array.len() != arrays[0].len()) {
            return Err("the arrays must have one length".into());
        }
        Ok((0..arrays[0].len()).map(|task| std::array::from_fn(|at| arrays[at][task])).collect())
    }

    fn set_algebra(&mut self, operation: SetOperation) -> Checked<Rule> {
        Ok(Rule::SetAlgebra(operation, [self.set()?, self.set()?, self.set()?]))
    }

    /// A statement, which `_reif` or `_imp` ties to a last argument. The Boolean connectives have one without being told.
    fn tied(&mut self, name: &str, kind: Type) -> Checked<Option<Rule>> {
        let plain = name.strip_suffix("_reif").or(name.strip_suffix("_imp")).unwrap_or(name);
        let Some((statement, truth)) = self.statement(plain, kind)? else { return Ok(None) };
        let is_connective =
            ["_and", "_or", "_xor"].iter().any(|end| plain.ends_with(end)) && self.taken < self.arguments.len();
        let flag = if plain != name || is_connective { self.int(Type::Bool)? } else { Int::Fixed(1) };
        Ok(Some(Rule::Tied(statement, Control { flag, truth, half: name.ends_with("_imp") })))
    }

    /// With whether the builtin says that it is true, or that it is false.
    fn statement(&mut self, name: &str, kind: Type) -> Checked<Option<(Statement, bool)>> {
        let clause = |items: Vec<Int>, value: bool| {
            (Statement::Clause(items.into_iter().map(|item| (item, value)).collect()), value)
        };
        let equation =
            |terms: Vec<(i64, Int)>, bound: i64| (Statement::Linear { terms, is_equation: true, bound }, true);
        Ok(Some(match name {
            "bool_or" | "bool_and" => clause(vec![self.int(kind)?, self.int(kind)?], name == "bool_or"),
            "array_bool_or" | "array_bool_and" => clause(self.ints(kind)?, name == "array_bool_or"),
            "bool_clause" => {
                let sides = [(self.ints(kind)?, true), (self.ints(kind)?, false)];
                (
                    Statement::Clause(
                        sides
                            .into_iter()
                            .flat_map(|(items, value)| items.into_iter().map(move |item| (item, value)))
                            .collect(),
                    ),
                    true,
                )
            }
            "bool_not" | "bool_xor" | "bool_ne" => equation(vec![(1, self.int(kind)?), (1, self.int(kind)?)], 1),
            "bool2int" => equation(vec![(1, self.int(kind)?), (-1, self.int(Type::Int)?)], 0),
            "int_plus" => equation(vec![(1, self.int(kind)?), (1, self.int(kind)?), (-1, self.int(kind)?)], 0),
            "set_in" => (Statement::Member(self.int(kind)?, self.set()?), true),
            _ => {
                return name
                    .rsplit_once('_')
                    .map_or(Ok(None), |(family, relation)| self.comparison(family, relation, kind));
            }
        }))
    }

    fn comparison(&mut self, family: &str, relation: &str, kind: Type) -> Checked<Option<(Statement, bool)>> {
        let (set_relation, is_swapped, truth) = match (order(relation), relation) {
            (Some((true, is_swapped, truth)), _) => (SetRelation::Equal, is_swapped, truth),
            (Some((false, is_swapped, truth)), _) => (SetRelation::AtMost, is_swapped, truth),
            (None, "subset" | "superset") if family == "set" => (SetRelation::Subset, relation == "superset", true),
            _ => return Ok(None),
        };
        let mut terms = match family {
            "set" => {
                let (first, second) = (self.set()?, self.set()?);
                let (left, right) = if is_swapped { (second, first) } else { (first, second) };
                return Ok(Some((Statement::Sets(set_relation, left, right), truth)));
            }
            "int" | "bool" => vec![(1, self.int(kind)?), (-1, self.int(kind)?)],
            "int_lin" | "bool_lin" => match (self.constants(Type::Int)?, self.ints(kind)?, self.int(Type::Int)?) {
                (weights, items, bound) if weights.len() == items.len() => {
                    weights.into_iter().zip(items).chain([(-1, bound)]).collect()
                }
                (weights, items, _) => {
                    return Err(format!("there are {} weights for {} terms", weights.len(), items.len()));
                }
            },
            _ => return Ok(None),
        };
        terms.iter_mut().filter(|_| is_swapped).for_each(|term| term.0 = -term.0);
        Ok(Some((Statement::Linear { terms, is_equation: set_relation == SetRelation::Equal, bound: 0 }, truth)))
    }
}

/// A comparison is "equal" or "at most": whether it is the first, whether its sides are swapped, and whether it is to hold.
fn order(relation: &str) -> Option<(bool, bool, bool)> {
    match relation {
        "eq" | "ne" => Some((true, false, relation == "eq")),
        "le" | "gt" => Some((false, false, relation == "le")),
        "ge" | "lt" => Some((false, true, relation == "ge")),
        _ => None,
    }
}
