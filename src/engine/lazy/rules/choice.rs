//! Some item that is still possible reaches the level. With edges for the rest, this makes a maximum or an element.

use super::rule::{Region, Rule};
use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::trail::{Propagated, Trail};
use crate::model::INFINITY;

pub(crate) struct Choice {
    /// Each with the bound that says that it is chosen, which is always true in a maximum.
    pub(crate) items: Vec<(Bound, Side)>,
    pub(crate) level: Side,
}

impl Choice {
    /// Why no item but the one at `except` is above this value.
    fn ceilings(&self, trail: &Trail, value: i64, except: usize) -> Vec<Bound> {
        let ceiling = |(_, &(chosen, item)): (usize, &(Bound, Side))| {
            let is_low = -trail.root(-item) <= value || !trail.holds(!chosen);
            if is_low { item.at_most(value) } else { !chosen }
        };
        self.items.iter().enumerate().filter(|&(at, _)| at != except).map(ceiling).collect()
    }
}

impl Rule for Choice {
    fn triggers(&self) -> Vec<Side> {
        self.items.iter().flat_map(|&(chosen, item)| [-chosen.side, -item]).chain([self.level]).collect()
    }

    fn propagate(&self, trail: &mut Trail) -> Propagated {
        let (least, most) = (trail.lower(self.level), trail.upper(self.level));
        let (mut highest, mut reaching, mut last) = (-INFINITY, 0, 0);
        for (at, &(chosen, item)) in self.items.iter().enumerate() {
            if !trail.holds(!chosen) && trail.upper(item) >= least {
                highest = highest.max(trail.upper(item));
                reaching += 1;
                last = at;
                if reaching > 1 && highest >= most {
                    trail.ticks += 2 + at as u64 / 2;
                    return Ok(());
                }
            }
        }
        trail.ticks += 2 + self.items.len() as u64 / 2;
        if reaching > 0 && highest < most {
            trail.imply(self.level.at_most(highest), &self.ceilings(trail, highest, usize::MAX))?;
        }
        if reaching > 1 || least == -INFINITY {
            return Ok(());
        }
        let (conclusion, except) =
            if reaching == 0 { (Bound::FALSE, usize::MAX) } else { (self.items[last].1.at_least(least), last) };
        if trail.holds(conclusion) {
            return Ok(());
        }
        let mut reasons = self.ceilings(trail, least - 1, except);
        reasons.push(trail.now(self.level));
        trail.imply(conclusion, &reasons)
    }

    fn admits(&self, region: &Region<'_>) -> bool {
        self.items.iter().any(|&(chosen, item)| region.allows(chosen) && region.upper(item) >= region.lower(self.level))
    }
}
