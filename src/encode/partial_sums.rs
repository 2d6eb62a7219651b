//! A linear or cardinality constraint as a total that grows term by term, and is decided as early as it can be.

use num_integer::Integer;

use crate::error::StopReason;
use crate::model::{Comparison, Condition, Constraint, Linear, Model, Variable};
use crate::search::Budget;
use crate::sorting::Arrange;

/// Holds if the total is from `least` to `most`.
pub(super) struct Total {
    /// In the variables' order, each with what it adds for each of its values.
    pub(super) terms: Vec<(Variable, Vec<i64>)>,
    least: i64,
    most: i64,
}

impl Total {
    /// `None` if the constraint is no sum. That of "not equal" is the one for "equal".
    pub(super) fn of(constraint: &Constraint, model: &Model, ranks: &[(usize, usize)]) -> Option<Self> {
        let values = |variable: Variable| model.domain(variable).iter();
        let (mut terms, least, most): (Vec<(Variable, Vec<i64>)>, _, _) = match constraint {
            Constraint::Cardinality { conditions, least, most } => {
                let term = |c: &Condition| (c.variable, values(c.variable).map(|&x| c.is_met_by(x).into()).collect());
                let number = |count: usize| count.min(conditions.len() + 1) as i64;
                (conditions.iter().map(term).collect(), number(*least), number(*most))
            }
            Constraint::Linear(Linear { sum, comparison, .. }) => {
                let term =
                    |&(weight, variable): &(i64, Variable)| (variable, values(variable).map(|x| weight * x).collect());
                let bound = -sum.constant;
                let (least, most) = match comparison {
                    Comparison::Less => (i64::MIN, bound - 1),
                    Comparison::AtMost => (i64::MIN, bound),
                    Comparison::Equal | Comparison::NotEqual => (bound, bound),
                    Comparison::AtLeast => (bound, i64::MAX),
                    Comparison::Greater => (bound + 1, i64::MAX),
                };
                (sum.terms.iter().map(term).collect(), least, most)
            }
            _ => return None,
        };
        terms.arrange_by_key(|(variable, _)| ranks[variable.index()]);
        Some(Self { terms, least, most })
    }

    /// For each term and for the end, the least and the most that the terms from there on add.
    pub(super) fn rests(&self) -> Vec<(i64, i64)> {
        let mut rests = vec![(0, 0); self.terms.len() + 1];
        for (at, (_, adds)) in self.terms.iter().enumerate().rev() {
            let [low, high] = [adds.iter().min(), adds.iter().max()].map(|end| end.copied().unwrap_or(0));
            rests[at] = (rests[at + 1].0 + low, rests[at + 1].1 + high);
        }
        rests
    }

    /// For each term and for the end, the partial totals before it that leave it undecided, in rising order.
    pub(super) fn undecided(&self, budget: &Budget) -> Result<Vec<Vec<i64>>, StopReason> {
        let mut open = vec![vec![0]];
        for (at, ((_, adds), &rest)) in self.terms.iter().zip(&self.rests()[1..]).enumerate() {
            budget.check()?;
            let mut next: Vec<i64> = adds.iter().flat_map(|add| open[at].iter().map(move |sum| sum + add)).collect();
            next.retain(|&sum| self.verdict(sum, rest).is_none());
            next.sort_unstable();
            next.dedup();
            open.push(next);
        }
        Ok(open)
    }

    /// No more values than this are added to undecided totals. Those lie within what has been added, and near a bound.
    pub(super) fn steps(&self) -> u64 {
        let gaps = self.terms.iter().flat_map(|(_, adds)| adds.windows(2)).map(|pair| pair[0].abs_diff(pair[1]));
        let unit = gaps.fold(0, |unit: u64, gap| unit.gcd(&gap)).max(1);
        let spans: Vec<u64> = self.rests().iter().map(|(low, high)| high.abs_diff(*low) / unit).collect();
        let bounds = 1 + u64::from(self.least != i64::MIN && self.most != i64::MAX && self.least < self.most);
        let (mut totals, mut steps) = (1u64, 0u64);
        for ((_, adds), &rest) in self.terms.iter().zip(&spans) {
            totals = totals.min(spans[0] - rest + 1).min(bounds * (rest + 1)).saturating_mul(adds.len() as u64);
            steps = steps.saturating_add(totals);
        }
        steps
    }

    /// Whether it holds after this partial total; `None` if that depends on the rest.
    pub(super) fn verdict(&self, total: i64, (low, high): (i64, i64)) -> Option<bool> {
        let is_lost = total + high < self.least || total + low > self.most;
        (is_lost || total + low >= self.least && total + high <= self.most).then_some(!is_lost)
    }
}
