//! What is compared: instances by setups by seeds. These types are stored in the results file, and versioned with it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Experiment {
    pub(crate) title: String,
    pub(crate) instances: Vec<Instance>,
    pub(crate) setups: Vec<Setup>,
    pub(crate) seeds: Vec<u64>,
    pub(crate) budget: Allowance,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Instance {
    pub(crate) name: String,
    /// `None` for a file.
    pub(crate) size: Option<u64>,
    /// A fingerprint of the content, so that a file that has changed is run again.
    pub(crate) id: String,
    /// Its runs' objectives count units of the last of so many decimal places.
    #[serde(default, skip_serializing_if = "num_traits::Zero::is_zero")]
    pub(crate) decimals: u32,
}

/// One way to solve, in the words of the command line. What does not apply to the solver or the input is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Setup {
    /// An engine's name, or a command as it was given.
    pub(crate) solver: String,
    /// For a command, a fingerprint of its program, so that one that has changed is run again.
    pub(crate) program: Option<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) amo: Option<String>,
    pub(crate) branch: Option<String>,
    /// `break` or `keep`.
    pub(crate) symmetry: Option<String>,
    pub(crate) no_implied: bool,
}

/// What each run may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Allowance {
    pub(crate) milliseconds: u64,
    pub(crate) bytes: u64,
    /// For ternsat's own engines.
    pub(crate) threads: usize,
}

impl Allowance {
    pub(super) fn seconds(self) -> f64 {
        self.milliseconds as f64 / 1e3
    }
}

impl Experiment {
    pub(crate) const MAX_RUNS: usize = 1_000_000;

    pub(crate) fn runs(&self) -> usize {
        self.instances.len().saturating_mul(self.setups.len()).saturating_mul(self.seeds.len())
    }

    /// Takes over the other's setups if the two differ in nothing else.
    pub(super) fn absorb(&mut self, other: &Self) -> bool {
        let alike = (&self.title, &self.instances, &self.seeds, self.budget)
            == (&other.title, &other.instances, &other.seeds, other.budget);
        for setup in other.setups.iter().filter(|_| alike) {
            if !self.setups.contains(setup) {
                self.setups.push(setup.clone());
            }
        }
        alike
    }

    /// For each setup, the parts in which it differs from some other, each after its kind.
    fn differences(&self) -> Vec<Vec<(&'static str, String)>> {
        let parts: Vec<_> = self.setups.iter().map(Setup::parts).collect();
        let varies = |at: &usize| parts.iter().any(|other| other[*at] != parts[0][*at]);
        let varying: Vec<usize> = (0..Setup::KINDS.len()).filter(varies).collect();
        parts
            .iter()
            .map(|own| varying.iter().filter_map(|&at| Some((Setup::KINDS[at], own[at].clone()?))).collect())
            .collect()
    }

    /// For each setup, what its label names: an encoding, an at-most-one, a solver, or several of those.
    pub(super) fn kinds(&self) -> Vec<String> {
        let kind = |parts: Vec<(&str, String)>| match parts.len() {
            0 if self.setups.len() == 1 => "solver".into(),
            0 => "the defaults".into(),
            1..=3 => parts.iter().map(|(kind, _)| *kind).collect::<Vec<_>>().join(", "),
            _ => "combination".into(),
        };
        self.differences().into_iter().map(kind).collect()
    }

    /// A name for each setup, which leaves out what they all share.
    pub(super) fn labels(&self) -> Vec<String> {
        let label = |(parts, setup): (Vec<(&str, String)>, &Setup)| match (parts.is_empty(), self.setups.len()) {
            (true, 1) => setup.solver.clone(),
            (true, _) => "auto".into(),
            _ => parts.into_iter().map(|(_, part)| part).collect::<Vec<_>>().join(", "),
        };
        let labels: Vec<String> = self.differences().into_iter().zip(&self.setups).map(label).collect();
        // Two builds of one program differ in nothing else.
        let numbered = |(at, label): (usize, &String)| match labels[..at].iter().filter(|other| *other == label).count()
        {
            0 => label.clone(),
            earlier => format!("{label} ({})", earlier + 1),
        };
        labels.iter().enumerate().map(numbered).collect()
    }
}

impl Setup {
    /// What each of its parts is.
    const KINDS: [&str; 6] = ["encoding", "at-most-one", "branching", "symmetry", "clauses", "solver"];

    pub(super) fn keeps_symmetry(&self) -> bool {
        self.symmetry.as_deref() == Some("keep")
    }

    /// What is not left to its default.
    fn parts(&self) -> [Option<String>; Self::KINDS.len()] {
        [
            chosen(&self.encoding).map(str::to_owned),
            chosen(&self.amo).map(str::to_owned),
            chosen(&self.branch).map(|branch| format!("branch {branch}")),
            self.keeps_symmetry().then(|| "symmetry kept".into()),
            self.no_implied.then(|| "no implied".into()),
            Some(self.solver.clone()).filter(|solver| solver != "auto"),
        ]
    }

    /// The options that give this setup: of `solve` for an engine, and of `encode` for a command.
    pub(super) fn flags(&self) -> String {
        let is_engine = self.program.is_none();
        let flags = [
            self.encoding.as_ref().map(|encoding| format!("--encoding {encoding}")),
            chosen(&self.amo).map(|amo| format!("--amo {amo}")),
            chosen(&self.branch).map(|branch| format!("--branch {branch}")),
            (is_engine && self.keeps_symmetry()).then(|| "--keep-symmetry".into()),
            (!is_engine && self.symmetry.as_deref() == Some("break")).then(|| "--break-symmetry".into()),
            self.no_implied.then(|| "--no-implied".into()),
            is_engine.then(|| format!("--engine {}", self.solver)),
        ];
        flags.into_iter().flatten().collect::<Vec<String>>().join(" ")
    }
}

fn chosen(value: &Option<String>) -> Option<&str> {
    value.as_deref().filter(|&value| value != "auto")
}
