//! Finds what has one meaning here, and another in a notation that the writer may have had in mind.
//!
//! Each kind of doubt is raised once, at its first place.

use std::borrow::Cow;

use super::fault::{Fault, Nature};
use super::lexer::{Kind, Operator, Token};

/// Textbooks write products of up to about this many letters, as in `ABCD`.
const LONGEST_PRODUCT: usize = 4;

/// The operators that stand side by side in a statement or a pair of parentheses.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The place of a `==` or `!=`, which programming languages bind more tightly than their "and" and "or".
    comparison: Option<usize>,
    has_programmers_connective: bool,
    has_equation: bool,
}

#[derive(Default)]
pub(super) struct Doubts {
    /// The innermost is the last.
    levels: Vec<Level>,
    loose_comparison: Option<usize>,
    chained_equation: Option<usize>,
    /// Whether there is a `+` or a `'`, as in textbooks that write "and" without a sign.
    has_textbook_sign: bool,
    has_and: bool,
}

impl Doubts {
    pub(super) fn begin_statement(&mut self) {
        self.levels.clear();
        self.levels.push(Level::default());
    }

    /// Takes each token that the parser has accepted.
    pub(super) fn note(&mut self, token: &Token<'_>) {
        self.has_textbook_sign |= token.kind == Kind::Prime || token.spelling == "+";
        self.has_and |= token.kind == Kind::Binary(Operator::And);
        match (&token.kind, self.levels.last_mut()) {
            (Kind::Open, _) => self.levels.push(Level::default()),
            (Kind::Close, _) => _ = self.levels.pop(),
            (Kind::Binary(_), Some(level)) => {
                let is_one_of = |all: &[&str]| all.iter().any(|one| one.eq_ignore_ascii_case(token.spelling));
                level.comparison = level.comparison.or(is_one_of(&["==", "!="]).then_some(token.at));
                level.has_programmers_connective |= is_one_of(&["&&", "||", "and", "or"]);
                if level.has_programmers_connective {
                    self.loose_comparison = self.loose_comparison.or(level.comparison);
                }
                if is_one_of(&["=", "==", "!=", "<>", "≠"]) && std::mem::replace(&mut level.has_equation, true) {
                    self.chained_equation.get_or_insert(token.at);
                }
            }
            _ => {}
        }
    }

    /// Each name comes with the place of its first use in the `source`.
    pub(super) fn raised(&self, names: &[(usize, Cow<'_, str>)], source: &str) -> Vec<Fault> {
        let doubt = |at, cause: &str, help| Fault::new(Nature::Misplaced, at, cause).help(help);
        let loose = self.loose_comparison.map(|at| {
            let cause = "this comparison takes all that stands on either side of it, unlike in C or Python";
            doubt(at, cause, "add parentheses, as in `(a == b) && c` or `a == (b && c)`")
        });
        let chained = self.chained_equation.map(|at| {
            let cause = "taking a chain such as `a = b = c` as `(a = b) = c`, which does not make all three equal";
            doubt(at, cause, "add parentheses, or give each equation a line of its own")
        });
        let may_be_product = |(at, name): &&(usize, Cow<'_, str>)| {
            let is_in_one_case = name.bytes().all(|byte| byte.is_ascii_uppercase())
                || name.bytes().all(|byte| byte.is_ascii_lowercase());
            is_in_one_case && (2..=LONGEST_PRODUCT).contains(&name.len()) && source[*at..].starts_with(&name[..])
        };
        let product = names.iter().filter(|_| self.has_textbook_sign && !self.has_and).find(may_be_product);
        let product = product.map(|(at, name)| {
            let cause = format!("taking `{name}` as one variable, not as a product of its letters");
            doubt(*at, &cause, "write a product with `*` or `&`, or put the name in double quotes")
        });
        [loose.or(chained), product].into_iter().flatten().collect()
    }
}
