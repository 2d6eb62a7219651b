//! `x * y = z`, by bounds. Once both factors have a sign, all three are turned so that none is negative.

use super::rule::{Region, Rule};
use crate::engine::lazy::bound::Side;
use crate::engine::lazy::trail::{Propagated, Trail};
use crate::model::{INFINITY, narrowed};

pub(crate) struct Product {
    pub(crate) x: Side,
    pub(crate) y: Side,
    pub(crate) z: Side,
}

fn times(a: i64, b: i64) -> i64 {
    narrowed(i128::from(a) * i128::from(b))
}

/// The side of the variable that is not negative, if it has such a one, with its sign.
fn natural(trail: &Trail, side: Side) -> Option<(Side, i64)> {
    [(side, 1), (-side, -1)].into_iter().find(|&(side, _)| trail.lower(side) >= 0)
}

impl Product {
    /// Neither factor is negative.
    fn propagate_natural(&self, trail: &mut Trail) -> Propagated {
        let Self { x, y, z } = *self;
        let signs = [x.at_least(0), y.at_least(0)];
        trail.imply(z.at_least(times(trail.lower(x), trail.lower(y))), &[trail.now(x), trail.now(y)])?;
        for (own, other) in [(x, y), (y, x)] {
            if trail.upper(own) == 0 {
                trail.imply(z.at_most(0), &[own.at_most(0), other.at_least(0)])?;
            }
        }
        if trail.upper(x).max(trail.upper(y)) < INFINITY {
            let reasons = [trail.now(-x), trail.now(-y), signs[0], signs[1]];
            trail.imply(z.at_most(times(trail.upper(x), trail.upper(y))), &reasons)?;
        }
        if x == y {
            return self.propagate_root(trail);
        }
        for (own, other) in [(x, y), (y, x)] {
            let (least, most) = (trail.lower(other), trail.upper(other));
            if least > 0 && trail.upper(z) < INFINITY && times(trail.upper(own), least) > trail.upper(z) {
                let limit = trail.upper(z) / least;
                let ceiling = z.at_most(times(limit + 1, least).min(INFINITY) - 1);
                trail.imply(own.at_most(limit), &[trail.now(other), ceiling])?;
            }
            if trail.lower(z) > 0 && most == INFINITY {
                trail.imply(own.at_least(1), &[z.at_least(1), own.at_least(0)])?;
            } else if most > 0 && times(trail.lower(own), most) < trail.lower(z) {
                let limit = (trail.lower(z) - 1) / most;
                trail.imply(
                    own.at_least(limit + 1),
                    &[trail.now(-other), z.at_least(limit * most + 1), own.at_least(0)],
                )?;
            }
        }
        Ok(())
    }

    /// Both factors are one side.
    fn propagate_root(&self, trail: &mut Trail) -> Propagated {
        let Self { x, z, .. } = *self;
        trail.imply(z.at_least(0), &[])?;
        for side in [x, -x] {
            if times(trail.upper(side), trail.upper(side)) > trail.upper(z) {
                let root = trail.upper(z).isqrt();
                trail.imply(side.at_most(root), &[z.at_most((root + 1).pow(2) - 1)])?;
            }
            if times(trail.lower(side), trail.lower(side)) < trail.lower(z) {
                let root = (trail.lower(z) - 1).isqrt();
                trail.imply(side.at_least(root + 1), &[z.at_least(root.pow(2) + 1), side.at_least(-root)])?;
            }
        }
        Ok(())
    }

    /// Some factor may still have either sign.
    fn propagate_mixed(&self, trail: &mut Trail) -> Propagated {
        let Self { x, y, z } = *self;
        if trail.is_bounded(x) && trail.is_bounded(y) {
            let reasons = [x, -x, y, -y].map(|side| trail.now(side));
            let corners = [(0, 2, 1), (0, 3, -1), (1, 2, -1), (1, 3, 1)]
                .map(|(first, second, sign)| sign * times(reasons[first].value, reasons[second].value));
            trail.imply(z.at_least(corners.into_iter().fold(INFINITY, i64::min)), &reasons)?;
            trail.imply(z.at_most(corners.into_iter().fold(-INFINITY, i64::max)), &reasons)?;
        }
        if x == y {
            return self.propagate_root(trail);
        }
        for (own, other) in [(x, y), (y, x)] {
            let Some((other, sign)) = natural(trail, other) else { continue };
            let z = z.signed_as(sign);
            for (own, z) in [(own, z), (-own, -z)] {
                if trail.upper(other) == 0 {
                    trail.imply(z.at_most(0), &[other.at_least(0), other.at_most(0)])?;
                } else if trail.lower(z) > 0 {
                    trail.imply(own.at_least(1), &[z.at_least(1), other.at_least(0)])?;
                } else if trail.lower(other) > 0 && trail.lower(z) > -INFINITY {
                    trail
                        .imply(own.at_least(trail.lower(z) / trail.lower(other)), &[trail.now(z), trail.now(other)])?;
                }
            }
        }
        Ok(())
    }
}

impl Rule for Product {
    fn triggers(&self) -> Vec<Side> {
        [self.x, self.y, self.z].into_iter().flat_map(|side| [side, -side]).collect()
    }

    fn propagate(&self, trail: &mut Trail) -> Propagated {
        trail.ticks += 6;
        match (natural(trail, self.x), natural(trail, self.y)) {
            (Some((x, first)), Some((y, second))) => {
                Self { x, y, z: self.z.signed_as(first * second) }.propagate_natural(trail)
            }
            _ => self.propagate_mixed(trail),
        }
    }

    fn admits(&self, region: &Region<'_>) -> bool {
        let [xs, ys] = [self.x, self.y].map(|side| [region.lower(side), region.upper(side)]);
        let corners = || xs.into_iter().flat_map(|x| ys.map(|y| x * y));
        corners().min() <= Some(region.upper(self.z)) && corners().max() >= Some(region.lower(self.z))
    }
}
