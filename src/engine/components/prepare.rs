//! Preprocessing that keeps the count, and the division into independent parts that each have a solution.
//!
//! Literals that hold in every solution are fixed, clauses are shortened, and a variable goes if it is hidden, or is
//! defined by shown ones. The work on each part depends on that part alone, so it is linear in their number.

use super::tree;
use crate::cnf::{Cnf, Jagged, Lit, Reduced, Shown, Var, cycles};
use crate::engine::learning::{Proof, Subsearch};
use crate::engine::simplify::{Bounds, Occurrences, Removed};
use crate::search::Limits;

/// Ticks between two pauses: about a millisecond.
const PAUSE_TICKS: u64 = 1 << 16;
/// Ticks for each literal that finding fixed literals, and shortening clauses, may each take.
const TICKS_PER_LITERAL: u64 = 300;
/// Steps for each literal that a round of elimination may take.
const STEPS_PER_LITERAL: u64 = 400;

/// Long resolvents tie the formula together, which costs more than a defined variable does. A hidden one is worth it.
const BOUNDS: Bounds = Bounds { growth: 0, length: 12, counted_length: 4 };

/// A connected formula with a solution.
pub(super) struct Part {
    pub(super) clauses: Jagged<Lit>,
    pub(super) variables: usize,
    pub(super) shown: usize,
    /// Values that are likely to be a solution.
    pub(super) model: Vec<bool>,
    /// What the tree decomposition adds to each variable's score, and its largest bag.
    pub(super) priorities: Vec<f64>,
    pub(super) width: usize,
}

pub(super) struct CalledOff;

/// The parts, and the number of free shown variables beside them; `None` if there is no solution.
pub(super) fn prepare(
    formula: &Reduced,
    limits: &Limits,
    pause: &mut dyn FnMut() -> bool,
) -> Result<Option<(Vec<Part>, usize)>, CalledOff> {
    let (clauses, variables) = formula.lowered();
    let mut preparer = Preparer { limits, pause, free: 0, ticks: 0 };
    let mut parts = Vec::new();
    for piece in connected(&clauses, variables, formula.shown) {
        let Some(piece) = preparer.simplify(piece)? else { return Ok(None) };
        let Some((piece, model)) = preparer.strengthen(piece)? else { return Ok(None) };
        let Some(smaller) = preparer.simplify(piece)? else { return Ok(None) };
        for part in
            connected(&smaller.clauses, smaller.variables(), smaller.shown).into_iter().filter(|part| part.shown > 0)
        {
            let model = part.originals.iter().map(|var| model[smaller.originals[var.index()].index()]).collect();
            let (priorities, width) = tree::priorities(part.variables(), &part.clauses);
            preparer.spend(50 * part.clauses.items().len() as u64)?;
            parts.push(Part {
                variables: part.variables(),
                shown: part.shown,
                clauses: part.clauses,
                model,
                priorities,
                width,
            });
        }
    }
    Ok(Some((parts, preparer.free)))
}

/// The connected pieces, smallest first. Every variable must be in a clause.
fn connected(clauses: &Jagged<Lit>, variables: usize, shown: usize) -> Vec<Reduced> {
    let occurrences = clauses.transposed(variables);
    let (mut names, mut taken, mut pieces) = (vec![None; variables], vec![false; clauses.len()], Vec::new());
    for first in Var::below(variables) {
        let (mut members, mut own, mut next) =
            (Vec::from_iter(names[first.index()].is_none().then_some(first)), Vec::new(), 0);
        names[first.index()].get_or_insert(first);
        while let Some(&var) = members.get(next) {
            next += 1;
            for clause in [true, false]
                .into_iter()
                .flat_map(|value| &occurrences[var.lit(value).index()])
                .map(|&clause| clause as usize)
            {
                if !std::mem::replace(&mut taken[clause], true) {
                    own.push(clause);
                    members.extend(
                        clauses[clause]
                            .iter()
                            .map(|lit| lit.var())
                            .filter(|var| names[var.index()].replace(first).is_none()),
                    );
                }
            }
        }
        if members.is_empty() {
            continue;
        }
        members.sort_unstable();
        own.sort_unstable();
        members.iter().enumerate().for_each(|(name, var)| names[var.index()] = Some(Var::new(name)));
        let mut piece = Reduced {
            shown: members.partition_point(|var| var.index() < shown),
            originals: members,
            ..Reduced::default()
        };
        own.iter().for_each(|&clause| {
            piece
                .clauses
                .push(clauses[clause].iter().map(|lit| names[lit.var().index()].unwrap_or(first).lit(lit.value())))
        });
        pieces.push(piece);
    }
    pieces.sort_by_key(Reduced::variables);
    pieces
}

struct Preparer<'a> {
    limits: &'a Limits,
    pause: &'a mut dyn FnMut() -> bool,
    /// Shown variables that have dropped out of all clauses, and so double the count.
    free: usize,
    /// Since the last pause.
    ticks: u64,
}

impl Preparer<'_> {
    fn spend(&mut self, ticks: u64) -> Result<(), CalledOff> {
        self.ticks += ticks;
        if self.ticks >= PAUSE_TICKS {
            self.ticks = 0;
            return if (self.pause)() { Ok(()) } else { Err(CalledOff) };
        }
        Ok(())
    }

    /// The clauses and units in reduced form, with the `counted` variables shown.
    fn reduce(&mut self, clauses: Jagged<Lit>, units: &[Lit], counted: &[bool]) -> Option<Reduced> {
        let shown: Vec<Var> = Var::below(counted.len()).filter(|var| counted[var.index()]).collect();
        let formula = Reduced::projected(
            &Cnf { variables: counted.len(), clauses, ..Cnf::default() },
            units,
            Shown::Listed(&shown),
        )?;
        self.free += formula.unconstrained;
        Some(formula)
    }

    /// Substitutes equivalent literals, subsumes and eliminates. `None` if that leaves no solution.
    fn simplify(&mut self, formula: Reduced) -> Result<Option<Reduced>, CalledOff> {
        let (variables, size) = (formula.variables(), formula.clauses.items().len() as u64);
        let mut counted: Vec<bool> = (0..variables).map(|var| var < formula.shown).collect();
        let Some(clauses) = without_equivalences(&formula.clauses, &mut counted) else { return Ok(None) };
        let mut proof = Proof::default();
        let mut lists = Occurrences::new(
            &clauses,
            vec![true; variables],
            &mut proof,
            STEPS_PER_LITERAL * size + 10_000,
            self.limits,
        );
        lists.counted = counted;
        lists.propagate();
        lists.count_defined();

        let eliminated = lists.eliminate(BOUNDS, &mut Removed::default());
        let (mut counted, refuted, steps) = (std::mem::take(&mut lists.counted), lists.refuted, lists.steps);
        eliminated.iter().for_each(|var| counted[var.index()] = false);
        let (clauses, units) = lists.finish();
        self.spend(steps / 4)?;
        Ok(if refuted { None } else { self.reduce(clauses, &units, &counted) })
    }

    fn solve(&mut self, search: &mut Subsearch, variables: &[Var], until: u64) -> Result<Option<bool>, CalledOff> {
        loop {
            let before = search.propagator.ticks;
            let outcome = search.complete(variables, PAUSE_TICKS);
            self.spend(search.propagator.ticks - before)?;
            if outcome.is_some() || search.propagator.ticks >= until {
                return Ok(outcome);
            }
        }
    }

    /// Finds a model, fixes literals that all models share, and shortens clauses. The model is over the result's variables.
    fn strengthen(&mut self, formula: Reduced) -> Result<Option<(Reduced, Vec<bool>)>, CalledOff> {
        let variables: Vec<Var> = Var::below(formula.variables()).collect();
        let mut search = Subsearch::new(variables.len(), &formula.clauses);
        if self.solve(&mut search, &variables, u64::MAX)? != Some(true) {
            return Ok(None);
        }
        let (model, allowance) = (search.phases.clone(), TICKS_PER_LITERAL * formula.clauses.items().len() as u64);
        let until = 3 * search.propagator.ticks + allowance;
        let (mut may_be_fixed, mut units) = (vec![true; variables.len()], Vec::new());
        search.leave(0);
        for lit in variables.iter().map(|var| var.lit(model[var.index()])) {
            if !may_be_fixed[lit.var().index()] || search.propagator.ticks >= until {
                continue;
            }
            // The more the next model differs, the more candidates it rules out.
            (0..model.len()).filter(|&var| may_be_fixed[var]).for_each(|var| search.phases[var] = !model[var]);
            search.propagator.ticks += model.len() as u64 / 16;
            let level = search.propagator.level();
            let outcome =
                if search.enter(Some(!lit)) { self.solve(&mut search, &variables, until)? } else { Some(false) };
            if outcome == Some(true) {
                variables.iter().for_each(|&var| {
                    may_be_fixed[var.index()] &= search.propagator.is_true(var.lit(model[var.index()]))
                });
            }
            search.leave(level);
            if outcome == Some(false) && !search.propagator.is_true(lit) {
                search.enter(Some(lit));
            }
        }
        units.extend_from_slice(search.propagator.trail());
        let clauses = self.shorten(&formula.clauses, &mut search, allowance)?;
        let counted: Vec<bool> = (0..variables.len()).map(|var| var < formula.shown).collect();
        Ok(self.reduce(clauses, &units, &counted).map(|formula| {
            let model = formula.originals.iter().map(|var| model[var.index()]).collect();
            (formula, model)
        }))
    }

    /// Drops each literal whose clause follows without it, as far as propagation shows that.
    fn shorten(&mut self, clauses: &Jagged<Lit>, search: &mut Subsearch, ticks: u64) -> Result<Jagged<Lit>, CalledOff> {
        let (level, until, mut shorter) =
            (search.propagator.level(), search.propagator.ticks + ticks, Jagged::default());
        for clause in clauses.iter() {
            let (mut lits, before) = (clause.to_vec(), search.propagator.ticks);
            if lits.len() > 2 && !lits.iter().any(|&lit| search.propagator.is_true(lit)) {
                for dropped in clause {
                    if search.propagator.ticks >= until {
                        break;
                    }
                    // If the literal and the negation of all others conflict, it is of no use in the clause.
                    let mut assumed = lits.iter().filter(|&lit| lit != dropped).map(|&lit| !lit).chain([*dropped]);
                    if !assumed.all(|lit| search.enter(Some(lit))) {
                        lits.retain(|lit| lit != dropped);
                    }
                    search.propagator.ticks += lits.len() as u64;
                    search.leave(level);
                }
            }
            shorter.push(lits);
            self.spend(search.propagator.ticks - before)?;
        }
        Ok(shorter)
    }
}

/// Replaces each literal by the lowest that is equivalent to it, which is counted if any is. The others no longer are.
fn without_equivalences(clauses: &Jagged<Lit>, counted: &mut [bool]) -> Option<Jagged<Lit>> {
    let implications = clauses.implications(counted.len());
    let mut substitute: Vec<Lit> = Lit::below(counted.len()).collect();
    for cycle in cycles(substitute.len(), |lit| &implications[lit], Lit::index) {
        let kept = Lit::new(cycle.iter().copied().min().unwrap_or(0));
        for lit in cycle.into_iter().map(Lit::new).filter(|&lit| lit != kept) {
            if lit == !kept {
                return None;
            }
            (substitute[lit.index()], counted[lit.var().index()]) = (kept, false);
        }
    }
    let (mut replaced, mut mapped, mut sorted) = (Jagged::default(), Vec::new(), Vec::new());
    for clause in clauses.iter() {
        mapped.clear();
        mapped.extend(clause.iter().map(|lit| substitute[lit.index()]));
        if crate::cnf::normalize(&mapped, &mut sorted) {
            replaced.push(sorted.iter().copied());
        }
    }
    Some(replaced)
}
