//! A constraint of UVL as gates. From the one that binds most tightly, the operators are `!`, `&`, `|`, `=>` and `<=>`,
//! and each groups to the left.

use super::lexer::{Kind, Source, Token};
use crate::cnf::{Circuit, Lit, Statements, Var};
use crate::error::ParseError;

const ARITHMETIC: [&str; 10] = ["==", "<", "<=", ">", ">=", "!=", "+", "-", "*", "/"];
const AGGREGATES: [&str; 4] = ["sum", "avg", "floor", "ceil"];

/// What has been read within one pair of parentheses.
#[derive(Default)]
struct Level {
    is_negated: bool,
    /// The left side of a `<=>` and of a `=>`.
    equivalent: Option<Lit>,
    premise: Option<Lit>,
    alternatives: Vec<Lit>,
    conjuncts: Vec<Lit>,
}

impl Level {
    fn end_conjunction(&mut self, circuit: &mut Circuit) {
        self.alternatives.push(circuit.and(std::mem::take(&mut self.conjuncts)));
    }

    fn end_implication(&mut self, circuit: &mut Circuit) -> Lit {
        self.end_conjunction(circuit);
        circuit.or(self.alternatives.drain(..).chain(self.premise.take().map(|premise| !premise)))
    }

    fn end(&mut self, circuit: &mut Circuit) -> Lit {
        let right = self.end_implication(circuit);
        self.equivalent.take().map_or(right, |left| !circuit.xor(left, right))
    }
}

pub(super) struct Constraints<'a, 's> {
    pub(super) source: Source<'s>,
    pub(super) namespace: Option<&'s str>,
    /// The feature that a token names, or the refusal.
    pub(super) feature: &'a dyn Fn(&Token<'s>) -> Result<Var, ParseError>,
    pub(super) doubts: Vec<ParseError>,
}

impl<'s> Constraints<'_, 's> {
    /// There must be a token, and the brackets must be balanced.
    pub(super) fn state(&mut self, tokens: &[Token<'s>], statements: &mut Statements) -> Result<(), ParseError> {
        self.refuse_higher_levels(tokens)?;
        let source = self.source;
        let (mut level, mut outer) = (Level::default(), Vec::new());
        let (mut wants_operand, mut is_negated) = (true, false);
        let mut rest = tokens;
        while let [token, after @ ..] = rest {
            rest = after;
            let circuit = &mut statements.circuit;
            match (wants_operand, token.spelling) {
                (true, "!") => is_negated = !is_negated,
                (true, "(") => {
                    let inner = Level { is_negated: std::mem::take(&mut is_negated), ..Level::default() };
                    outer.push(std::mem::replace(&mut level, inner));
                }
                (true, _) if token.name().is_some() => {
                    let mut token = token;
                    if let [dot, own, after @ ..] = rest
                        && dot.is(".")
                        && token.name() == self.namespace
                    {
                        (token, rest) = (own, after);
                    }
                    level
                        .conjuncts
                        .push(statements.input((self.feature)(token)?).negated_if(std::mem::take(&mut is_negated)));
                    wants_operand = false;
                }
                (true, _) => return Err(source.error(token, format!("expected a feature, `!` or `(`, found {token}"))),
                (false, ")") => {
                    let value = level.end(circuit).negated_if(level.is_negated);
                    level = outer.pop().unwrap_or_default();
                    level.conjuncts.push(value);
                }
                (false, "&") => {}
                (false, "|") => level.end_conjunction(circuit),
                (false, "=>") => {
                    if level.premise.is_some() && self.doubts.is_empty() {
                        let doubt = source.error(token, "in UVL `a => b => c` means `(a => b) => c`, and is read so");
                        self.doubts.push(doubt.help("add parentheses"));
                    }
                    level.premise = Some(level.end_implication(circuit));
                }
                (false, "<=>") => level.equivalent = Some(level.end(circuit)),
                (false, ".") => return Err(source.beyond(token, "an attribute in a constraint", "Arithmetic")),
                (false, _) => {
                    let fault = source.error(token, format!("expected `&`, `|`, `=>` or `<=>`, found {token}"));
                    return Err(fault.help("a name with blanks or signs needs double quotes"));
                }
            }
            wants_operand |= token.kind == Kind::Symbol && !token.is(")");
        }
        if wants_operand {
            let last = &tokens[tokens.len() - 1];
            return Err(source.error(last, format!("the constraint ends after {last}")));
        }
        let wire = level.end(&mut statements.circuit);
        statements.require(wire, tokens[0].line, source.spanning(tokens));
        Ok(())
    }

    fn refuse_higher_levels(&self, tokens: &[Token<'_>]) -> Result<(), ParseError> {
        let calls = || tokens.windows(2).filter(|pair| pair[1].is("(")).map(|pair| &pair[0]);
        let of_texts =
            tokens.iter().find(|token| token.kind == Kind::Text).or_else(|| calls().find(|name| name.is("len")));
        if let Some(token) = of_texts {
            return Err(self.source.beyond(token, "a constraint on a string", "Type"));
        } else if let Some(name) = calls().find(|name| AGGREGATES.contains(&name.spelling)) {
            return Err(self.source.beyond(name, &format!("the function {name}"), "Arithmetic"));
        }
        match tokens.iter().find(|token| token.kind == Kind::Symbol && ARITHMETIC.contains(&token.spelling)) {
            Some(sign) => Err(self.source.beyond(sign, &format!("the operator {sign}"), "Arithmetic")),
            None => Ok(()),
        }
    }
}
