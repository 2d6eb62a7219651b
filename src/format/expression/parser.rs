//! Builds the circuit of an expression, by the precedence of its operators.
//!
//! What waits for its right side is kept in lists, never on the call stack, and each token is handled once.

use std::borrow::Cow;
use std::ops::Range;

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::doubts::Doubts;
use super::fault::{Fault, Nature};
use super::lexer::{Kind, Lexer, Operator, QUOTE_IT, Token};
use crate::cnf::{Circuit, Lit, Statements, Var};

/// Far more than people or programs write, and few enough that a file of parentheses is refused at once.
const MAX_NESTING: usize = 10_000;

impl Operator {
    /// A higher one binds more tightly.
    fn precedence(self) -> u8 {
        match self {
            Self::And | Self::Nand => 4,
            Self::Xor | Self::Xnor => 3,
            Self::Or | Self::Nor => 2,
            Self::Implies | Self::ImpliedBy => 1,
            Self::Iff | Self::Differs => 0,
        }
    }

    /// Whether `a self b next c` has one meaning, by logic or by custom. The two have the same precedence.
    fn goes_with(self, next: Self) -> bool {
        match self {
            Self::Nand | Self::Nor => false,
            Self::And | Self::Or | Self::Implies | Self::ImpliedBy => next == self,
            Self::Xor | Self::Xnor | Self::Iff | Self::Differs => true,
        }
    }

    fn apply(self, a: Lit, b: Lit, circuit: &mut Circuit) -> Lit {
        match self {
            Self::And => circuit.and(vec![a, b]),
            Self::Nand => !circuit.and(vec![a, b]),
            Self::Xor | Self::Differs => circuit.xor(a, b),
            Self::Xnor | Self::Iff => !circuit.xor(a, b),
            Self::Or => circuit.or([a, b]),
            Self::Nor => !circuit.or([a, b]),
            Self::Implies => circuit.or([!a, b]),
            Self::ImpliedBy => circuit.or([a, !b]),
        }
    }
}

/// What has been read so far.
#[derive(Default)]
pub(super) struct Parsed<'a> {
    pub(super) statements: Statements,
    /// Each with the place of its first use, in that order.
    pub(super) names: Vec<(usize, Cow<'a, str>)>,
    /// By their names in composed form, so that an accent is the same however it was typed.
    variables: HashMap<Cow<'a, str>, Var>,
    pub(super) doubts: Doubts,
    /// The line of this place in the source.
    pub(super) line: u64,
    counted: usize,
}

/// An operator with its left side.
struct Waiting<'a> {
    left: Lit,
    operator: Operator,
    spelling: &'a str,
}

/// A parenthesis that is still open.
struct Group {
    at: usize,
    is_negated: bool,
    /// How many operators wait outside it.
    outer: usize,
}

struct Parser<'p, 'a> {
    lexer: Lexer<'a>,
    parsed: &'p mut Parsed<'a>,
    /// The next token, which is never a line end.
    token: Token<'a>,
    /// Whether a line has ended before it.
    begins_line: bool,
    /// The token before it, within a statement.
    previous: Option<Token<'a>>,
    /// Within each group, their precedence never falls.
    waiting: Vec<Waiting<'a>>,
    groups: Vec<Group>,
}

impl<'a> Parsed<'a> {
    /// Reads the `source` from this offset on, and requires each of its statements.
    pub(super) fn add(&mut self, source: &'a str, start: usize) -> Result<(), Fault> {
        let mut parser = Parser {
            lexer: Lexer::new(source, start),
            parsed: self,
            token: Token { kind: Kind::Semicolon, at: start, spelling: "" },
            begins_line: true,
            previous: None,
            waiting: Vec::new(),
            groups: Vec::new(),
        };
        let mut is_empty = true;
        loop {
            match parser.token.kind {
                Kind::Semicolon => parser.advance()?,
                Kind::End if is_empty => return Err(Fault::new(Nature::Unfinished, start, "the expression is empty")),
                Kind::End => return Ok(()),
                _ => {
                    let (start, wire) = (parser.token.at, parser.statement()?);
                    let end = parser.previous.as_ref().map_or(start, |last| last.at + last.spelling.len());
                    parser.parsed.require(wire, source, start..end);
                    is_empty = false;
                }
            }
        }
    }

    fn require(&mut self, wire: Lit, source: &str, place: Range<usize>) {
        self.line +=
            source[std::mem::replace(&mut self.counted, place.start)..place.start].matches('\n').count() as u64;
        self.statements.require(wire, self.line, &source[place]);
    }

    fn variable(&mut self, name: Cow<'a, str>, at: usize) -> Lit {
        let key = if name.is_ascii() { name.clone() } else { name.nfc().collect() };
        let var = *self.variables.entry(key).or_insert_with(|| {
            self.names.push((at, name));
            Var::new(self.names.len() - 1)
        });
        self.statements.input(var)
    }
}

impl Parser<'_, '_> {
    fn advance(&mut self) -> Result<(), Fault> {
        self.parsed.doubts.note(&self.token);
        self.begins_line = false;
        let mut next = self.lexer.next()?;
        while next.kind == Kind::LineEnd {
            self.begins_line = true;
            next = self.lexer.next()?;
        }
        self.previous = Some(std::mem::replace(&mut self.token, next));
        Ok(())
    }

    /// Stops before a `;`, the end, or a line that does not go on with this one.
    fn statement(&mut self) -> Result<Lit, Fault> {
        self.previous = None;
        self.parsed.doubts.begin_statement();
        let mut value = self.operand()?;
        loop {
            match self.token.kind {
                Kind::Prime if !self.begins_line => {
                    value = !value;
                    self.advance()?;
                }
                Kind::Binary(operator) => {
                    let left = self.left_side(value, operator)?;
                    self.waiting.push(Waiting { left, operator, spelling: self.token.spelling });
                    self.advance()?;
                    value = self.operand()?;
                }
                Kind::Close => {
                    value = self.conclude(value);
                    let unopened = || Fault::new(Nature::Misplaced, self.token.at, "this `)` closes nothing");
                    value = value.negated_if(self.groups.pop().ok_or_else(unopened)?.is_negated);
                    self.advance()?;
                }
                Kind::End | Kind::Semicolon => break,
                _ if self.begins_line => break,
                _ => return Err(self.lacking_operator()),
            }
        }
        if let Some(group) = self.groups.last() {
            return Err(match self.token.kind {
                Kind::End => Fault::new(Nature::Unfinished, group.at, "this `(` is never closed"),
                Kind::Semicolon => Fault::new(Nature::Misplaced, group.at, "this `(` is not closed before the `;`"),
                _ => Fault::new(Nature::Misplaced, group.at, "this `(` is not closed where its line ends")
                    .help("close it, or join the lines within it by operators"),
            });
        }
        Ok(self.conclude(value))
    }

    /// Reads up to a name or a constant, and opens the groups on the way.
    fn operand(&mut self) -> Result<Lit, Fault> {
        let mut is_negated = false;
        loop {
            let at = self.token.at;
            let value = match &self.token.kind {
                Kind::Name(name) => Some(self.parsed.variable(name.clone(), at)),
                Kind::Constant(value) => Some(self.parsed.statements.circuit.constant(*value)),
                Kind::Not => {
                    is_negated = !is_negated;
                    None
                }
                Kind::Open if self.groups.len() == MAX_NESTING => {
                    let cause = format!("parentheses can be nested at most {MAX_NESTING} deep");
                    return Err(Fault::new(Nature::Misplaced, at, cause));
                }
                Kind::Open => {
                    let is_negated = std::mem::take(&mut is_negated);
                    self.groups.push(Group { at, is_negated, outer: self.waiting.len() });
                    None
                }
                _ if self.is_bullet() => None,
                _ => return Err(self.lacking_operand()),
            };
            self.advance()?;
            if let Some(value) = value {
                return Ok(value.negated_if(is_negated));
            }
        }
    }

    /// Whether the token is the `|` before the first term of a sum that has a line for each term.
    fn is_bullet(&self) -> bool {
        let begins_sum = |previous: &Token<'_>| matches!(previous.kind, Kind::Open | Kind::Binary(Operator::Iff));
        self.token.spelling == "|" && self.previous.as_ref().is_none_or(|token| self.begins_line && begins_sum(token))
    }

    /// The last operator that waits within the innermost group.
    fn innermost(&self) -> Option<&Waiting<'_>> {
        self.waiting[self.groups.last().map_or(0, |group| group.outer)..].last()
    }

    /// Gives the last waiting operator its right side.
    fn apply(&mut self, right: Lit) -> Lit {
        let Waiting { left, operator, .. } = self.waiting.pop().expect("an operator waits");
        operator.apply(left, right, &mut self.parsed.statements.circuit)
    }

    /// What stands to the left of the `next` operator, given the operand just before it.
    fn left_side(&mut self, mut value: Lit, next: Operator) -> Result<Lit, Fault> {
        while let Some(last) = self.innermost().filter(|last| last.operator.precedence() >= next.precedence()) {
            if last.operator.precedence() == next.precedence() && !last.operator.goes_with(next) {
                let cause = format!("{} after `{}` can be read in two ways", self.token.described(), last.spelling);
                return Err(Fault::new(Nature::Misplaced, self.token.at, cause).help("add parentheses"));
            }
            if last.operator == Operator::Implies && next == Operator::Implies {
                break;
            }
            value = self.apply(value);
        }
        Ok(value)
    }

    /// The value of the innermost group, given its last operand.
    fn conclude(&mut self, mut value: Lit) -> Lit {
        while self.innermost().is_some() {
            value = self.apply(value);
        }
        value
    }

    fn lacking_operand(&self) -> Fault {
        let (token, is_end) = (&self.token, self.token.kind == Kind::End);
        let after = self.previous.as_ref().map(|previous| format!(" after {}", previous.described()));
        let cause = format!("expected a name, 0, 1 or `(`{}, found {}", after.unwrap_or_default(), token.described());
        match &self.previous {
            // Blank lines and comments may lie between it and the end.
            Some(previous) if is_end => Fault::new(Nature::Unfinished, previous.at + previous.spelling.len(), cause),
            _ if token.kind == Kind::Prime => Fault::new(Nature::Misplaced, token.at, cause)
                .help("`'` negates what stands before it; a name takes double quotes"),
            _ => Fault::new(Nature::Misplaced, token.at, cause),
        }
    }

    fn lacking_operator(&self) -> Fault {
        let help = match self.token.spelling {
            "-" => QUOTE_IT,
            "v" | "V" => "\"or\" is `|`, and \"and\" is `&`; `^` is \"xor\"",
            _ => "\"and\" is `&`, and a name with blanks needs double quotes",
        };
        let cause = format!("expected an operator between two operands, found {}", self.token.described());
        Fault::new(Nature::Foreign, self.token.at, cause).help(help)
    }
}
