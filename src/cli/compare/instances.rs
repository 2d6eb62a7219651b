//! The sizes or files that a comparison runs on. Each is read and checked before anything starts.

use std::path::{Path, PathBuf};

use clap::builder::Resettable;

use crate::cli::common::{Common, refuse};
use crate::cli::input::{self, Loaded};
use crate::cli::problem::{Kind, Rules};
use crate::cli::source::{Source, Sources};
use crate::cli::values;
use crate::compare::{Instance, Subject};
use crate::problems::{Decimal, Problem, no_objective};
use crate::search::session::Fingerprint;
use crate::{Cnf, Error, Result};

const INPUTS: &str =
    "Files of formulas or FlatZinc; or a problem, and then its files or sizes, such as 8..40, 100..300:50 or 5x6,6x6";

#[derive(clap::Args)]
#[command(mut_arg("files", |arg| arg.value_name("INPUT").help(INPUTS).required_unless_present(Resettable::Reset)))]
pub(super) struct Inputs {
    #[command(flatten)]
    sources: Sources,
    /// For a problem with an objective: ask only for a value this good or better [default: the proved optimum]
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    bound: Option<Decimal>,
    #[command(flatten)]
    rules: Rules,
}

#[derive(Default)]
pub(super) struct Instances {
    pub(super) instances: Vec<Instance>,
    /// Each one's `Subject`, as a file.
    pub(super) subjects: Vec<PathBuf>,
    /// Whether they are problems, and not CNF files.
    pub(super) has_models: bool,
}

impl Inputs {
    pub(super) fn words(&self) -> &[PathBuf] {
        self.sources.files()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.sources.each().is_empty()
    }

    pub(super) fn title(&self) -> String {
        let sources = self.sources.each();
        let words = sources.iter().take(4).map(|source| match source {
            Source::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            Source::Expressions(_) => source.typed(),
        });
        let more = (sources.len() > 4).then(|| "...".into());
        let bound = self.bound.map(|bound| format!("--bound {bound}"));
        words.chain(more).chain(self.rules.given()).chain(bound).collect::<Vec<_>>().join(" ")
    }

    /// Writes the subjects into `scratch`.
    pub(super) fn load(&self, common: &Common, scratch: &Path) -> Result<Instances> {
        let (sources, words) = (self.sources.each(), self.words());
        let kind = words.first().map_or(Ok(None), |first| Kind::of(first, words.len() > 1 && !first.exists()))?;
        self.rules.validate(kind, common)?;
        let mut all = Instances::default();
        let mut add = |name: String, size: Option<u64>, loaded: Loaded| {
            let problems = match loaded {
                Loaded::Problems(problems)
                    if problems.compiled.as_ref().is_some_and(|file| !file.restriction.assumed.is_empty()) =>
                {
                    return Err(Error::Invalid(format!(
                        "{name} was compiled under assumptions, which a comparison cannot make"
                    )));
                }
                Loaded::Problems(problems) => problems.list,
                Loaded::Formula(_) if self.bound.is_some() => return Err(no_objective()),
                Loaded::Formula(formula) => {
                    // A comparison only solves, so weights do not bear on it.
                    let cnf = Cnf { weights: None, ..formula.function.into_clauses()? };
                    return all.add(name, None, &Subject::Cnf(cnf), scratch);
                }
            };
            let several = problems.len() > 1;
            for (problem, number) in problems.into_iter().zip(1..) {
                let bound = problem.build(true)?.bound(self.bound)?;
                let name = if several { format!("{name} #{number}") } else { name.clone() };
                all.add(name, size, &Subject::Problem(problem, bound), scratch)?;
            }
            Ok(())
        };
        let Some(kind) = kind else {
            for source in sources {
                add(source.typed(), None, input::load(source, common)?)?;
            }
            return Ok(all);
        };
        refuse(&[("-e", sources.len() > words.len())], "cannot go with a problem")?;
        for (argument, size) in arguments(kind, &words[1..])? {
            let problem =
                if argument.exists() && size.is_none() { String::new() } else { values::name_of(&kind) + " " };
            let loaded = Loaded::Problems(self.rules.problems(kind, &argument, common)?);
            add(format!("{problem}{}", argument.display()), size, loaded)?;
        }
        Ok(all)
    }
}

/// The files, and the sizes with lists and ranges spelt out. A range skips the sizes that the problem does not have.
fn arguments(kind: Kind, given: &[PathBuf]) -> Result<Vec<(PathBuf, Option<u64>)>> {
    let mut arguments = Vec::new();
    for argument in given {
        if !kind.takes_as_size(argument) {
            arguments.push((argument.clone(), None));
            continue;
        }
        for item in argument.to_string_lossy().split(',') {
            if !item.contains("..") {
                arguments.push((item.into(), item.parse().ok()));
                continue;
            }
            let sizes =
                values::numbers(item).map_err(Error::Invalid)?.0.into_iter().filter(|&size| kind.has_size(size));
            arguments.extend(sizes.map(|size| (size.to_string().into(), Some(size))));
        }
    }
    if arguments.is_empty() {
        Err(Error::Invalid("the problem has no size in this range".into()))
    } else {
        Ok(arguments)
    }
}

impl Instances {
    fn add(&mut self, name: String, size: Option<u64>, subject: &Subject, scratch: &Path) -> Result<()> {
        let (has_model, fingerprint) = match subject {
            Subject::Cnf(cnf) => {
                let steering =
                    cnf.directives.branch.iter().map(|var| var.lit(true)).chain(cnf.directives.prefer.iter().copied());
                let numbers = steering.map(|lit| lit.index() as u64).chain([cnf.variables() as u64]);
                (false, Fingerprint::default().lists(&cnf.clauses).numbers(numbers))
            }
            Subject::Problem(problem, bound) => {
                (true, Fingerprint::default().text(&serde_json::to_string(&(problem, bound)).unwrap_or_default()))
            }
        };
        if std::mem::replace(&mut self.has_models, has_model) != has_model && !self.instances.is_empty() {
            return Err(Error::Invalid("CNF and FlatZinc files have different choices, so compare them apart".into()));
        }
        let path = scratch.join(format!("{}.{}", self.subjects.len(), if has_model { "json" } else { "cnf" }));
        subject.write(&path)?;
        self.subjects.push(path);
        let decimals = if let Subject::Problem(Problem::Cover(table), _) = subject { table.decimals } else { 0 };
        self.instances.push(Instance { name, size, id: fingerprint.short(), decimals });
        Ok(())
    }
}
