//! The options that several verbs share.

use super::common::{Common, METHOD, refuse};
use super::input::{Formula, Input, Loaded};
use super::names;
use super::run::Run;
use crate::api::tuning::{Order, Schedule, ShareBound, Simd};
use crate::strategy::Settings;
use crate::{Amo, Cnf, Encoding, Engine, Result};

/// The input and options of the verbs that search.
#[derive(clap::Args)]
pub(super) struct Search {
    #[command(flatten)]
    pub(super) input: Input,
    /// Keep the solutions with these literals, such as 3,-7; names go as in motor,-bell or r1c1=5
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true)]
    pub(super) assume: Vec<String>,
    #[command(flatten)]
    pub(super) common: Common,
    #[command(flatten)]
    encodings: Encodings,
    #[command(flatten)]
    pub(super) long: super::long::Long,
    /// The solving method
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    engine: Engine,
    /// Seeds the random choices [default: 0]
    #[arg(long, value_name = "N", help_heading = METHOD)]
    pub(super) seed: Option<u64>,
    /// The order of the clauses
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    order: Order,
    /// The vector instructions of engine two-phase
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    simd: Simd,
    /// How threads share the work
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    schedule: Schedule,
    /// In a covering problem, who learns the best cost so far
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    share_bound: ShareBound,
    /// Set half of a thread's rows aside whenever it has more than this many
    #[arg(long, value_name = "ROWS", help_heading = METHOD)]
    split_limit: Option<usize>,
    /// Split into this many subtasks before handing any out
    #[arg(long, value_name = "ROWS", help_heading = METHOD)]
    interim_limit: Option<usize>,
    /// Hand out this many subtasks at a time
    #[arg(long, value_name = "ROWS", help_heading = METHOD)]
    dist_limit: Option<usize>,
}

#[derive(clap::Args)]
pub(super) struct Projection {
    /// Tell solutions apart by these variables only; for example 1,2,5-9 or motor,bell. It replaces the file's projection
    #[arg(long, value_name = "VARIABLES")]
    pub(super) project: Option<String>,
}

#[derive(clap::Args)]
pub(super) struct Weighting {
    /// Ignore the file's weights
    #[arg(long)]
    unweighted: bool,
}

#[derive(clap::Args)]
pub(super) struct Encodings {
    /// How a problem becomes clauses
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    pub(super) encoding: Encoding,
    /// How "at most one" becomes clauses
    #[arg(long, value_enum, default_value_t, help_heading = METHOD)]
    amo: Amo,
    /// Leave out redundant clauses, such as "each digit occurs in each row"
    #[arg(long, help_heading = METHOD)]
    no_implied: bool,
}

impl Encodings {
    pub(super) fn added_to(&self, settings: Settings) -> Settings {
        Settings { encoding: self.encoding, amo: self.amo, no_implied: self.no_implied, ..settings }
    }

    /// Refuses these options, and the verb's `others`, for a CNF file.
    pub(super) fn refuse_for_cnf(&self, others: &[(&str, bool)]) -> Result<()> {
        let own = [
            ("--encoding", self.encoding != Encoding::Auto),
            ("--amo", self.amo != Amo::Auto),
            ("--no-implied", self.no_implied),
        ];
        refuse(&[&own, others].concat(), "applies to a problem, not to a CNF file")
    }
}

impl Search {
    pub(super) fn settings(&self) -> Settings {
        Settings {
            engine: self.engine,
            order: self.order,
            seed: self.seed.unwrap_or(0),
            simd: self.simd,
            schedule: self.schedule,
            share_bound: self.share_bound,
            split_limit: self.split_limit,
            interim_limit: self.interim_limit,
            dist_limit: self.dist_limit,
            ..self.encodings.added_to(self.common.settings())
        }
    }

    /// Reads the input, and checks that each option suits its kind. The lists name a verb's own, and say whether they were given.
    pub(super) fn load(&self, for_files: &[(&str, bool)], for_problems: &[(&str, bool)]) -> Result<Loaded> {
        let loaded = self.input.load(&self.common, self.encodings.encoding)?;
        match loaded {
            Loaded::Formula(_) => self.encodings.refuse_for_cnf(for_problems)?,
            Loaded::Problems(_) => refuse(for_files, "applies to a CNF file, not to a problem")?,
        }
        Ok(loaded)
    }

    pub(super) fn assumptions(&self, cnf: &Cnf) -> Result<Vec<i32>> {
        let lists = self.assume.iter().map(|text| names::literals(text, cnf, &self.common));
        Ok(lists.collect::<Result<Vec<_>>>()?.concat())
    }

    /// Gives the formula the user's projection, and the run the user's assumptions. The doubts about the file's own
    /// projection lapse if that is replaced, and so does a compiled circuit.
    pub(super) fn narrow(&self, formula: &mut Formula, projection: &Projection, run: &mut Run) -> Result<()> {
        let cnf = &mut formula.function.cnf;
        match &projection.project {
            None => self.common.warn_of(formula.doubts.drain(..)),
            Some(text) => {
                if cnf.multiplier.is_some() || cnf.weights.as_ref().is_some_and(|weights| weights.factor.is_some()) {
                    self.common.warn(
                        "the file's `c MUST MULTIPLY BY` goes with its own projection, so --project leaves it out",
                    );
                }
                let before = formula.circuit.as_ref().and_then(|_| cnf.projection());
                cnf.project(names::variables(text, cnf, &self.common)?)?;
                formula.circuit.take_if(|_| before != cnf.projection());
            }
        }
        run.assume(self.assumptions(cnf)?);
        Ok(())
    }

    /// For the verbs that have no subtasks to save or send.
    pub(super) fn refuse_long_run(&self, verb: &str) -> Result<()> {
        self.long.refuse(&[(&format!("`{verb}`"), true)])
    }
}

impl Weighting {
    /// Drops the formula's weights, or else checks them and warns of any doubts.
    pub(super) fn apply_to(&self, cnf: &mut Cnf, common: &Common) -> Result<()> {
        if self.unweighted {
            cnf.clear_weights();
        }
        common.warn_of(cnf.sound_weights()?.into_iter().flat_map(|weights| weights.warnings()));
        Ok(())
    }
}
