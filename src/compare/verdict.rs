//! Says which setup is best, or that the measurements cannot tell.
//!
//! One setup is clearly faster than another if its slowest seed beats the other's fastest by a margin.

use super::Sheet;
use super::sheet::Standing;

/// The margin, as a factor with at least `ENOUGH_SEEDS` and with fewer, and in seconds.
const MARGINS: [f64; 2] = [1.1, 1.5];
const ENOUGH_SEEDS: usize = 3;
const JITTER: f64 = 0.002;

pub(super) struct Verdict {
    pub(super) sentence: String,
    /// Options to paste.
    pub(super) flags: Option<String>,
}

impl Sheet<'_> {
    pub(super) fn verdict(&self, standings: &[Standing]) -> Verdict {
        let none = |sentence: &str| Verdict { sentence: sentence.into(), flags: None };
        let honest: Vec<&Standing> = standings.iter().filter(|standing| !standing.has_lied()).collect();
        let Some((best, others)) = honest.split_first() else {
            return none(if standings.is_empty() {
                "No instance has had all its runs yet, so there is no best choice."
            } else {
                "Each choice has given a false answer, so there is no best one."
            });
        };
        if best.solved() == 0 {
            return none("No choice has solved anything within the limits, so there is no best one.");
        }
        let margin = MARGINS[usize::from(self.experiment.seeds.len() < ENOUGH_SEEDS)];
        let is_behind = |other: &Standing| best.seconds.most * margin + JITTER < other.seconds.least;
        let close = others.iter().filter(|other| !is_behind(other)).count();
        let (label, setup) = (&self.labels[best.setup], &self.experiment.setups[best.setup]);
        let mut sentence = match others.iter().map(|other| other.seconds.median).min_by(f64::total_cmp) {
            None => format!("The only choice left is {label}."),
            Some(next) if close == 0 => {
                format!("Best: {label}. The next takes {:.1} times as long.", next / best.seconds.median)
            }
            Some(_) => format!(
                "The difference is within the noise for {} of the choices, of which {label} comes first.",
                close + 1
            ),
        };
        let flags = Some(setup.flags()).filter(|flags| !flags.is_empty());
        if setup.program.is_some() && flags.is_some() {
            sentence += &format!(" Run {} on the output of `ternsat encode` with:", setup.solver);
        }
        Verdict { sentence, flags }
    }
}
