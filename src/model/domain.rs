//! A variable's name and values.

use std::sync::OnceLock;

use super::Ranges;

#[derive(Clone, Debug)]
pub(crate) struct VariableData {
    pub(crate) name: String,
    pub(crate) domain: Ranges,
    /// The number of its values.
    pub(crate) size: u64,
    /// A wide variable's values are never gone through. In clauses it is spelt by binary digits.
    pub(crate) is_wide: bool,
    /// Solutions that differ only in hidden variables are one. In a listed solution their values mean nothing.
    pub(crate) hidden: bool,
    listed: OnceLock<Box<[i64]>>,
}

impl VariableData {
    pub(crate) fn new(name: String, domain: Ranges, is_wide: bool) -> Self {
        debug_assert!(is_wide || domain.is_bounded());
        Self { name, size: domain.size(), domain, is_wide, hidden: false, listed: OnceLock::new() }
    }

    /// In rising order. They are listed when they are first asked for.
    #[inline]
    pub(crate) fn values(&self) -> &[i64] {
        self.listed.get_or_init(|| {
            assert!(!self.is_wide, "the values of a wide variable are asked for");
            self.domain.values().collect()
        })
    }

    /// The value's place among the `values`.
    #[inline]
    pub(crate) fn place(&self, value: i64) -> Option<usize> {
        match *self.domain.ranges() {
            [(low, high)] => (low..=high).contains(&value).then(|| (value - low) as usize),
            _ => self.values().binary_search(&value).ok(),
        }
    }

    pub(crate) fn is_boolean(&self) -> bool {
        self.domain.ranges() == [(0, 1)]
    }
}
