//! What a group of features asks for, as gates. That each member needs its parent is said where the member is declared.

use crate::cnf::{Circuit, Lit, Statements, Var};

/// With more members, "at most one" is a chain of gates, whose size is linear.
const MAX_PAIRWISE: usize = 16;
/// A cardinality takes two gates for each member and each number up to its bound.
const MAX_COUNTER: usize = 1 << 21;
/// So many members are named in an explanation.
const MAX_NAMED: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    Mandatory,
    /// Where the parent is chosen, so many members are.
    Between {
        least: usize,
        most: usize,
    },
}

pub(super) struct Group {
    pub(super) rule: Rule,
    pub(super) line: u64,
    pub(super) parent: Var,
    pub(super) members: Vec<Var>,
}

impl Group {
    /// The error is the cause.
    pub(super) fn state(&self, names: &[String], statements: &mut Statements) -> Result<(), String> {
        let Rule::Between { least, most } = self.rule else { return Ok(()) };
        let (size, parent) = (self.members.len(), statements.input(self.parent));
        if least == 0 && most >= size {
            return Ok(());
        }
        let members: Vec<Lit> = self.members.iter().map(|&member| statements.input(member)).collect();
        let counted = [(least, 2..=size), (most.saturating_add(1), 3..=size)];
        let counted =
            counted.into_iter().filter(|(number, range)| range.contains(number)).map(|(number, _)| number).max();
        if counted.unwrap_or(0).saturating_mul(size) > MAX_COUNTER {
            return Err(format!("a group's size times its bound can be at most {MAX_COUNTER}"));
        }
        let at_least = counter(&members, counted.unwrap_or(0), &mut statements.circuit);
        let named: Vec<&str> = self.members.iter().take(MAX_NAMED).map(|member| &names[member.index()][..]).collect();
        let more = if size > MAX_NAMED { format!(" and {} more", size - MAX_NAMED) } else { String::new() };
        let (name, listed) = (&names[self.parent.index()], named.join(", ") + &more);
        if least > 0 {
            let enough = if least == 1 { &members[..] } else { at_least.get(least..=least).unwrap_or_default() };
            let wire = statements.circuit.or(enough.iter().copied().chain([!parent]));
            statements.require(wire, self.line, format!("{name} needs at least {least} of {listed}"));
        }
        if most < size {
            let wire = match most {
                0 => !statements.circuit.or(members),
                1 => at_most_one(&members, &mut statements.circuit),
                _ => !at_least[most + 1],
            };
            statements.require(wire, self.line, format!("{name} allows at most {most} of {listed}"));
        }
        Ok(())
    }
}

/// For each number up to `most`, that at least so many of the wires are true.
fn counter(wires: &[Lit], most: usize, circuit: &mut Circuit) -> Vec<Lit> {
    let mut at_least = vec![circuit.constant(false); most + 1];
    at_least[0] = circuit.constant(true);
    for &wire in wires {
        for number in (1..=most).rev() {
            let with_this = circuit.and(vec![at_least[number - 1], wire]);
            at_least[number] = circuit.or([at_least[number], with_this]);
        }
    }
    at_least
}

fn at_most_one(wires: &[Lit], circuit: &mut Circuit) -> Lit {
    let mut apart = Vec::new();
    if wires.len() <= MAX_PAIRWISE {
        for (place, &wire) in wires.iter().enumerate() {
            apart.extend(wires[..place].iter().map(|&earlier| !circuit.and(vec![earlier, wire])));
        }
    } else {
        let mut any_earlier = wires[0];
        for &wire in &wires[1..] {
            apart.push(!circuit.and(vec![any_earlier, wire]));
            any_earlier = circuit.or([any_earlier, wire]);
        }
    }
    circuit.and(apart)
}
