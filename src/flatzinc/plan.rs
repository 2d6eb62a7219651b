//! Decides what each variable of a program becomes. Many need no variable in the model, but are a view of others.

use super::aliases::{Alias, Aliases};
use super::program::{Control, Int, Program, Rule, Statement, Type};
use super::{bounds, shown};
use crate::cnf::Jagged;
use crate::error::{ParseError, Result};
use crate::lower::{Form, Writer};
use crate::model::{INFINITY, MAX_MAGNITUDE, Operation, Ranges};

/// An integer with more values than the first of these is spelt in binary digits, or than a later one if the rules would
/// else speak of more than `MAX_MENTIONS` values in all. Digits make small clauses, but propagate little.
const WIDEST: [u64; 6] = [Writer::WIDEST, 1 << 14, 1 << 12, 1 << 10, 1 << 8, 1 << 6];
const MAX_MENTIONS: u64 = 4_000_000;
const MAX_SET_ELEMENTS: u64 = 1_000_000;

/// What a program is compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Clauses,
    Propagators,
    /// Clauses, unless they would have to spell numbers in binary digits.
    Enumeration,
}

pub(super) struct Plan {
    pub(super) aliases: Vec<Alias>,
    /// Those of the roots.
    pub(super) domains: Vec<Ranges>,
    pub(super) shown: Vec<bool>,
    /// For a root that is a view: the rule that defines it.
    pub(super) definitions: Vec<Option<usize>>,
    /// For each rule, whether the aliases and views say all that it does.
    pub(super) absorbed: Vec<bool>,
    /// For each root, whether it must be one variable, however many values it has.
    pub(super) whole: Vec<bool>,
    pub(super) widest: u64,
    pub(super) form: Form,
}

impl Plan {
    /// `None` if it is plain that there is no solution. Unless `projects`, every variable is shown.
    pub(super) fn new(program: &Program, projects: bool, target: Target) -> Result<Option<Self>> {
        let count = program.variables.len();
        let named: Vec<Vec<usize>> = program.rules.iter().map(|(_, rule)| rule.variables()).collect();
        let mentions =
            named.iter().zip(0..).flat_map(|(variables, rule)| variables.iter().map(move |&variable| (variable, rule)));
        let watchers = Jagged::grouped(count, mentions);
        let Some(domains) = bounds::narrow(program, &watchers) else { return Ok(None) };
        check_sizes(program, &domains, target)?;
        let has_large_operation = program.rules.iter().any(|(_, rule)| is_large_operation(rule, &domains));
        let shown = if projects { shown::shown(program, &domains, &watchers) } else { vec![true; count] };
        let mut aliases = Aliases::new(domains);
        let merges =
            |(_, rule): &(u64, Rule)| rule.equation().is_some_and(|(terms, bound)| aliases.merge(terms, bound));
        let absorbed: Vec<bool> = program.rules.iter().map(merges).collect();
        let found: Vec<Alias> = (0..count).map(|variable| aliases.find(variable)).collect();
        let (mut uses, mut whole) = (vec![0u64; count], vec![false; count]);
        // A comparison with a constant speaks of one value. All other uses speak of each.
        let mut broad_uses = vec![1u64; count];
        for (number, (_, rule)) in program.rules.iter().enumerate().filter(|(number, _)| !absorbed[*number]) {
            named[number].iter().for_each(|&variable| uses[found[variable].root] += 1);
            if !compares_with_constant(rule, &mut aliases) {
                named[number].iter().for_each(|&variable| broad_uses[found[variable].root] += 1);
            }
            whole_operands(rule)
                .iter()
                .filter_map(Int::variable)
                .for_each(|variable| whole[found[variable].root] = true);
        }
        let mentions = |widest: u64| {
            let sizes = aliases.domains.iter().map(Ranges::size).zip(&broad_uses);
            sizes.filter(|&(size, _)| size <= widest).map(|(size, uses)| size * uses).sum::<u64>()
        };
        let widest =
            WIDEST.into_iter().find(|&widest| mentions(widest) <= MAX_MENTIONS).unwrap_or(WIDEST[WIDEST.len() - 1]);
        let is_wide = |root: usize| found[root].root == root && aliases.domains[root].size() > widest;
        let form = match target {
            Target::Enumeration if has_large_operation || (0..count).any(is_wide) => Form::Propagators,
            Target::Propagators => Form::Propagators,
            _ => Form::Clauses,
        };
        let mut plan = Self {
            form,
            aliases: found,
            domains: Vec::new(),
            shown,
            definitions: vec![None; count],
            absorbed,
            whole,
            widest,
        };
        (0..count)
            .filter(|&at| plan.shown[at])
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|at| plan.shown[plan.aliases[at].root] = true);
        for (number, (_, rule)) in program.rules.iter().enumerate() {
            let view = || plan.flag(rule, &mut aliases).or_else(|| plan.objective(program, rule, &mut aliases, &uses));
            if let Some(root) =
                (!plan.absorbed[number]).then(view).flatten().filter(|&root| plan.definitions[root].is_none())
            {
                (plan.definitions[root], plan.absorbed[number]) = (Some(number), true);
            }
        }
        Ok(Some(Self { domains: aliases.domains, ..plan }))
    }

    /// The highest value in an integer's domain, or the lowest.
    pub(super) fn end(&self, variable: usize, highest: bool) -> Option<i64> {
        let Alias { root, scale, offset } = self.aliases[variable];
        let (low, high) = self.domains[root].ends()?;
        let end = Some(if highest == (scale > 0) { high } else { low }).filter(|end| end.abs() < INFINITY)?;
        (scale * i128::from(end) + offset).try_into().ok()
    }

    /// Solutions cannot be told apart by a view of hidden variables.
    fn may_view(&self, root: usize, others: &[(i128, usize)]) -> bool {
        !self.shown[root] || others.iter().all(|&(_, other)| self.shown[other])
    }

    /// The Boolean, if the rule makes one stand for a comparison of one variable with a constant.
    fn flag(&self, rule: &Rule, aliases: &mut Aliases) -> Option<usize> {
        let Rule::Tied(Statement::Linear { terms, bound, .. }, Control { flag, half: false, .. }) = rule else {
            return None;
        };
        let (root, (subjects, _)) = (self.aliases[flag.variable()?].root, aliases.collect(terms, *bound)?);
        let [(_, subject)] = subjects[..] else { return None };
        let widest = if self.form == Form::Clauses { self.widest } else { u64::MAX };
        let fits = aliases.domains[root].size() == 2 && (3..=widest).contains(&aliases.domains[subject].size());
        (fits && self.may_view(root, &subjects)).then_some(root)
    }

    /// The objective, if the rule makes it a sum and no other names it.
    fn objective(&self, program: &Program, rule: &Rule, aliases: &mut Aliases, uses: &[u64]) -> Option<usize> {
        let (root, (terms, bound)) = (self.aliases[program.goal?.0.variable()?].root, rule.equation()?);
        let (terms, _) = aliases.collect(terms, bound)?;
        let fits = uses[root] == 1 && terms.iter().any(|&(weight, other)| other == root && weight.abs() == 1);
        (fits && aliases.domains[root].ranges().len() == 1 && self.may_view(root, &terms)).then_some(root)
    }
}

fn compares_with_constant(rule: &Rule, aliases: &mut Aliases) -> bool {
    let Rule::Tied(Statement::Linear { terms, bound, .. }, _) = rule else { return false };
    aliases.collect(terms, *bound).is_some_and(|(roots, _)| roots.len() <= 1)
}

fn is_large_operation(rule: &Rule, domains: &[Ranges]) -> bool {
    let Rule::Arithmetic(_, [x, y, _]) = rule else { return false };
    Operation::is_large([x, y].map(|int| int.variable().map_or(1, |variable| domains[variable].size())))
}

fn whole_operands(rule: &Rule) -> &[Int] {
    match rule {
        Rule::Table { columns: operands, .. } | Rule::Circuit { successors: operands, .. } => operands,
        Rule::Element { index, .. } | Rule::SetElement { index, .. } => std::slice::from_ref(index),
        _ => &[],
    }
}

fn check_sizes(program: &Program, domains: &[Ranges], target: Target) -> Result<()> {
    for (variable, domain) in program.variables.iter().zip(domains) {
        let (name, (low, high)) = (variable.title(), domain.ends().unwrap_or_default());
        let cause = match variable.kind {
            kind if !domain.is_bounded() && (kind == Type::Set || target == Target::Clauses) => {
                format!("`{name}` has no bounds, and none could be inferred from the constraints")
            }
            Type::Set if domain.size() > MAX_SET_ELEMENTS => {
                format!("the set `{name}` may have more than {MAX_SET_ELEMENTS} elements")
            }
            _ if [low, high].iter().any(|end| (MAX_MAGNITUDE + 1..INFINITY).contains(&end.abs())) => {
                format!("`{name}` has values further from 0 than 2^61")
            }
            _ => continue,
        };
        return Err(ParseError::new(&program.file, variable.line, cause)
            .help("declare it with a domain, as narrow as can be")
            .into());
    }
    Ok(())
}
