//! Merges variables that an equation ties to each other, as in `y = x + 3`. Each then stands for a linear function of a *root*.

use super::program::Int;
use crate::model::Ranges;
use crate::sorting::Arrange;

/// `scale * root + offset`.
#[derive(Clone, Copy)]
pub(super) struct Alias {
    pub(super) root: usize,
    pub(super) scale: i128,
    pub(super) offset: i128,
}

pub(super) struct Aliases {
    parents: Vec<Alias>,
    /// A root's domain has only the values that suit all its aliases. The domains of the others are outdated.
    pub(super) domains: Vec<Ranges>,
}

/// Weighted roots, none twice, and a constant.
pub(super) type Collected = (Vec<(i128, usize)>, i128);

impl Aliases {
    pub(super) fn new(domains: Vec<Ranges>) -> Self {
        Self { parents: (0..domains.len()).map(|root| Alias { root, scale: 1, offset: 0 }).collect(), domains }
    }

    /// A merged root had two values, whose images are bounded. That bounds every scale, so nothing here overflows.
    pub(super) fn find(&mut self, variable: usize) -> Alias {
        let path =
            std::iter::successors(Some(variable), |&at| Some(self.parents[at].root).filter(|&parent| parent != at));
        for at in path.skip(usize::from(self.parents[variable].root == variable)).collect::<Vec<_>>().into_iter().rev()
        {
            let (own, above) = (self.parents[at], self.parents[self.parents[at].root]);
            self.parents[at] = Alias {
                root: above.root,
                scale: own.scale * above.scale,
                offset: own.scale * above.offset + own.offset,
            };
        }
        self.parents[variable]
    }

    /// The terms less the bound, over the roots that have several values; `None` if a number overflows.
    pub(super) fn collect(&mut self, terms: &[(i64, Int)], bound: i64) -> Option<Collected> {
        let (mut roots, mut constant) = (Vec::new(), -i128::from(bound));
        for &(weight, int) in terms {
            let known = match int {
                Int::Fixed(value) => value.into(),
                Int::Variable(variable) => {
                    let Alias { root, scale, offset } = self.find(variable);
                    let value = self.domains[root].single();
                    roots.extend(value.is_none().then_some((scale * i128::from(weight), root)));
                    scale * i128::from(value.unwrap_or(0)) + offset
                }
            };
            constant = constant.checked_add(known.checked_mul(weight.into())?)?;
        }
        roots.arrange_by_key(|&(_, root)| root);
        let total = |same: &[(i128, usize)]| {
            Some((same.iter().try_fold(0i128, |sum, term| sum.checked_add(term.0))?, same[0].1))
        };
        let roots: Vec<(i128, usize)> = roots.chunk_by(|a, b| a.1 == b.1).map(total).collect::<Option<_>>()?;
        Some((roots.into_iter().filter(|term| term.0 != 0).collect(), constant))
    }

    /// True if the equation has made two roots one, and so needs no clauses.
    pub(super) fn merge(&mut self, terms: &[(i64, Int)], bound: i64) -> bool {
        let Some((roots, constant)) = self.collect(terms, bound) else { return false };
        let [earlier, later] = roots[..] else { return false };
        if !roots.iter().all(|&(_, root)| self.domains[root].is_bounded()) {
            return false;
        }
        for ((weight, goes), (other, root)) in [(later, earlier), (earlier, later)] {
            let (scale, offset) = (-other / weight, -constant / weight);
            if other % weight == 0 && constant % weight == 0 && scale.abs().max(offset.abs()) < 1 << 62 {
                let domain = self.domains[root].intersection(&self.domains[goes].preimage(scale, offset));
                if domain.size() > 1 {
                    (self.domains[root], self.parents[goes]) = (domain, Alias { root, scale, offset });
                    return true;
                }
            }
        }
        false
    }
}
