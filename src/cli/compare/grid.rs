//! The lists of choices to compare, and the setups that they make.

use clap::ValueEnum;

use crate::cli::common::refuse;
use crate::cli::values::{self, Numbers, name_of};
use crate::compare::{External, Setup};
use crate::strategy::Settings;
use crate::{Amo, Branch, Encoding, Engine, Error, Result};

const GRID: &str = "Choices (each is a list, and all combinations are run)";
/// What is tried when no list is given. The programs are tried if they are installed.
const USUAL_ENCODINGS: [Encoding; 5] =
    [Encoding::Direct, Encoding::Support, Encoding::Maximal, Encoding::Order, Encoding::Log];
const USUAL_AMOS: [Amo; 3] = [Amo::Pairwise, Amo::Sequential, Amo::Product];
const USUAL_ENGINES: [Engine; 4] = [Engine::Auto, Engine::Cdcl, Engine::TwoPhase, Engine::Walk];
const USUAL_PROGRAMS: [&str; 3] = ["minisat", "cadical", "kissat"];
const USUAL_SEEDS: u64 = 3;
const MAX_SETUPS: usize = 1000;

#[derive(clap::Args)]
pub(super) struct Grid {
    /// How the problem becomes clauses
    #[arg(long, alias = "encoding", value_enum, value_delimiter = ',', value_name = "LIST", help_heading = GRID)]
    encodings: Vec<Encoding>,
    /// How "at most one" becomes clauses
    #[arg(long, alias = "amo", value_enum, value_delimiter = ',', value_name = "LIST", help_heading = GRID)]
    amos: Vec<Amo>,
    /// The variables that engines auto and cdcl decide on
    #[arg(long, alias = "branch", value_enum, value_delimiter = ',', value_name = "LIST", help_heading = GRID)]
    branches: Vec<Branch>,
    /// What to do about a problem's symmetric solutions
    #[arg(long, alias = "symmetry", value_enum, value_delimiter = ',', value_name = "LIST", help_heading = GRID)]
    symmetries: Vec<Symmetry>,
    /// Engines, DIMACS solvers on the PATH, or commands. The engines are auto, cdcl, walk, two-phase, isc and dif. A
    /// command is written like "kissat --seed={seed} {cnf}", where {result} names a file for the answer. No shell is used
    #[arg(long, aliases = ["solver", "engine", "engines"], value_name = "LIST", help_heading = GRID)]
    solvers: Vec<String>,
    /// A number of seeds, or the seeds themselves, such as 1,2,7 or 1..5 [default: 3]
    #[arg(long, value_name = "N|LIST", value_parser = seeds, help_heading = GRID)]
    seeds: Option<Numbers>,
    /// Only this seed
    #[arg(long, value_name = "N", conflicts_with = "seeds", help_heading = GRID)]
    seed: Option<u64>,
    /// Leave redundant clauses out of every encoding
    #[arg(long, help_heading = GRID)]
    no_implied: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Symmetry {
    /// Leave them out, as `solve` does.
    #[default]
    Break,
    /// Keep them.
    Keep,
}

pub(super) struct Solvers {
    /// A setup for each, with nothing else filled in.
    setups: Vec<Setup>,
    pub(super) externals: Vec<External>,
}

fn seeds(text: &str) -> Result<Numbers, String> {
    match text.parse::<u64>() {
        Ok(0) => Err("there must be at least one seed".into()),
        Ok(count) => values::numbers(&format!("0..{}", count - 1)),
        Err(_) => values::numbers(text),
    }
}

/// Splits at the commas that are not in quotes.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut quote = None;
    let is_separator = move |symbol: char| {
        match quote {
            None if symbol == '"' || symbol == '\'' => quote = Some(symbol),
            Some(open) if open == symbol => quote = None,
            _ => {}
        }
        symbol == ',' && quote.is_none()
    };
    list.split(is_separator).map(str::trim)
}

/// The names in the list, or the default's.
fn names<T: ValueEnum + Default>(list: &[T]) -> Vec<Option<String>> {
    if list.is_empty() {
        vec![Some(name_of(&T::default()))]
    } else {
        list.iter().map(|item| Some(name_of(item))).collect()
    }
}

impl Grid {
    fn has_no_list(&self) -> bool {
        self.encodings.len() + self.amos.len() + self.branches.len() + self.symmetries.len() + self.solvers.len() == 0
    }

    pub(super) fn is_empty(&self) -> bool {
        self.has_no_list() && self.seeds.is_none() && self.seed.is_none() && !self.no_implied
    }

    pub(super) fn seeds(&self) -> Vec<u64> {
        let listed = self.seeds.as_ref().map(|seeds| seeds.0.clone());
        listed.or(self.seed.map(|seed| vec![seed])).unwrap_or_else(|| (0..USUAL_SEEDS).collect())
    }

    /// Fails on one that is missing, or cannot solve.
    pub(super) fn solvers(&self) -> Result<Solvers> {
        let mut names: Vec<String> = self.solvers.iter().flat_map(|list| items(list)).map(String::from).collect();
        if self.has_no_list() {
            names.extend(USUAL_ENGINES.iter().map(name_of));
            names.extend(USUAL_PROGRAMS.into_iter().filter(|name| External::find(name).is_ok()).map(String::from));
        } else if names.is_empty() {
            names.push(name_of(&Engine::Auto));
        }
        let mut solvers = Solvers { setups: Vec::new(), externals: Vec::new() };
        for solver in names {
            let program = match Engine::from_str(&solver, false) {
                Ok(engine) => Settings { engine, ..Settings::default() }.validate_for_solving(false).map(|()| None)?,
                Err(_) => {
                    solvers.externals.push(External::find(&solver)?);
                    solvers.externals.last().map(External::fingerprint)
                }
            };
            solvers.setups.push(Setup { solver, program, ..Setup::default() });
        }
        Ok(solvers)
    }

    /// `has_models` is false for CNF files, which leave nothing to encode.
    pub(super) fn setups(&self, solvers: &Solvers, has_models: bool) -> Result<Vec<Setup>> {
        let of_models = [
            ("--encodings", !self.encodings.is_empty()),
            ("--amos", !self.amos.is_empty()),
            ("--symmetries", !self.symmetries.is_empty()),
            ("--no-implied", self.no_implied),
        ];
        if !has_models {
            refuse(&of_models, "applies to a problem, not to a CNF file")?;
        }
        let has_branches =
            |setup: &Setup| matches!(Engine::from_str(&setup.solver, false), Ok(Engine::Auto | Engine::Cdcl));
        if !self.branches.is_empty() && !solvers.setups.iter().any(has_branches) {
            return Err(Error::Invalid("--branches needs engine auto or cdcl among the solvers".into()));
        }
        let mut setups = solvers.setups.clone();
        let mut vary = |values: Vec<Option<String>>,
                        applies: &dyn Fn(&Setup) -> bool,
                        field: fn(&mut Setup) -> &mut Option<String>| {
            let mut varied: Vec<Setup> = Vec::new();
            for (value, mut setup) in
                values.iter().flat_map(|value| setups.iter().map(move |setup| (value, setup.clone())))
            {
                *field(&mut setup) = value.clone().filter(|_| applies(&setup));
                if varied.len() <= MAX_SETUPS && !varied.contains(&setup) {
                    varied.push(setup);
                }
            }
            setups = varied;
        };
        vary(names(&self.branches), &has_branches, |setup| &mut setup.branch);
        vary(names(&self.symmetries), &|_| has_models, |setup| &mut setup.symmetry);
        vary(names(&self.amos), &|_| has_models, |setup| &mut setup.amo);
        vary(names(&self.encodings), &|_| has_models, |setup| &mut setup.encoding);
        if self.has_no_list() && has_models {
            let first = setups[0].clone();
            setups.extend(names(&USUAL_ENCODINGS).into_iter().map(|encoding| Setup { encoding, ..first.clone() }));
            setups.extend(names(&USUAL_AMOS).into_iter().map(|amo| Setup { amo, ..first.clone() }));
        }
        if setups.len() > MAX_SETUPS {
            return Err(Error::Invalid(format!("the lists make more than {MAX_SETUPS} combinations")));
        }
        Ok(setups.into_iter().map(|setup| Setup { no_implied: self.no_implied, ..setup }).collect())
    }
}
