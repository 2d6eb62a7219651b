//! Search annotations. They are advice, so what is not understood is passed over, or stands for the nearest thing that is.

use super::scope::{Argument, Checked, Scope};
use crate::cnf::{Pick, Tier};
use crate::flatzinc::Atom;

/// Their first three arguments are the variables, which of them comes next, and which of its values.
pub(super) const SEARCHES: [&str; 3] = ["int_search", "bool_search", "set_search"];

impl Scope {
    pub(super) fn search(&mut self, variables: &Argument, next: &str, value: &str) -> Checked<()> {
        self.spend(variables)?;
        let Argument::Array(atoms) = variables else { return Ok(()) };
        let number = |atom: &Atom| if let Atom::Variable(number) = *atom { Some(number) } else { None };
        let pick = match next {
            "first_fail" | "most_constrained" | "dom_w_deg" => Pick::FewestValues,
            "anti_first_fail" => Pick::MostValues,
            "smallest" => Pick::LowestValue,
            "largest" => Pick::HighestValue,
            _ => Pick::First,
        };
        let descends = ["indomain_max", "indomain_reverse_split", "outdomain_min"].contains(&value);
        self.program.searches.push(Tier { members: atoms.iter().filter_map(number).collect(), pick, descends });
        Ok(())
    }
}
