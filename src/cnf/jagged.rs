//! Many short lists in one allocation: clauses, and what is kept for each literal.

use std::ops::Index;

use super::Lit;

/// A sequence of lists, holding fewer than 2^32 items in all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Jagged<T> {
    items: Vec<T>,
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`. Items past the last bound are an unfinished list.
    bounds: Vec<u32>,
}

impl<T> Default for Jagged<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T: Copy + Default> Jagged<T> {
    /// Makes `lists` lists from pairs of a list's number and an item, which are gone through twice.
    pub(crate) fn grouped(lists: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut bounds = vec![0u32; lists + 2];
        pairs.clone().for_each(|(list, _)| bounds[list + 2] += 1);
        for list in 2..bounds.len() {
            bounds[list] += bounds[list - 1];
        }
        let mut items = vec![T::default(); bounds[lists + 1] as usize];
        // Each list's start, stored one place late, moves on to its end as the list fills.
        pairs.for_each(|(list, item)| {
            items[bounds[list + 1] as usize] = item;
            bounds[list + 1] += 1;
        });
        bounds.pop();
        Self { items, bounds }
    }

    /// From all items and where each list ends; `None` if those do not fit together.
    pub(crate) fn from_parts(items: Vec<T>, ends: &[u32]) -> Option<Self> {
        let fits = ends.is_sorted() && ends.last().map_or(0, |&end| end as usize) == items.len();
        fits.then(|| Self { items, bounds: [&[0], ends].concat() })
    }

    pub(crate) fn ends(&self) -> &[u32] {
        &self.bounds[1..]
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.close();
    }

    /// Adds an item to the unfinished list.
    #[inline(always)]
    pub(crate) fn push_item(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends the unfinished list.
    #[inline(always)]
    pub(crate) fn close(&mut self) {
        self.bounds.push(self.items.len() as u32);
    }

    pub(crate) fn clear(&mut self) {
        self.items.clear();
        self.bounds.truncate(1);
    }

    pub(crate) fn discard_unfinished(&mut self) {
        self.items.truncate(self.bounds[self.len()] as usize);
    }

    /// The unfinished list.
    pub(crate) fn unfinished(&self) -> &[T] {
        &self.items[self.bounds[self.len()] as usize..]
    }

    /// The number of finished lists.
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + DoubleEndedIterator + Clone {
        self.bounds.windows(2).map(|bounds| &self.items[bounds[0] as usize..bounds[1] as usize])
    }

    /// Each item with the number of its list.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, T)> + Clone {
        self.iter().enumerate().flat_map(|(number, list)| list.iter().map(move |&item| (number, item)))
    }
}

impl Jagged<Lit> {
    /// For each literal of these variables, the numbers of the lists that it is in.
    pub(crate) fn transposed(&self, variables: usize) -> Jagged<u32> {
        Jagged::grouped(2 * variables, self.entries().map(|(list, lit)| (lit.index(), list as u32)))
    }

    /// For each literal of these variables, those that the binary clauses among these make true with it.
    pub(crate) fn implications(&self, variables: usize) -> Self {
        let binary = self.iter().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
        Self::grouped(2 * variables, binary.flat_map(|[a, b]| [((!a).index(), b), ((!b).index(), a)]))
    }
}

impl<T: Ord> Jagged<T> {
    pub(crate) fn sort_each(&mut self) {
        self.bounds.windows(2).for_each(|bounds| self.items[bounds[0] as usize..bounds[1] as usize].sort_unstable());
    }
}

impl<T> Index<usize> for Jagged<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.bounds[list] as usize..self.bounds[list + 1] as usize]
    }
}

impl<'a, T: Copy + Default + 'a> FromIterator<&'a [T]> for Jagged<T> {
    fn from_iter<I: IntoIterator<Item = &'a [T]>>(lists: I) -> Self {
        let mut jagged = Self::default();
        lists.into_iter().for_each(|list| jagged.push(list.iter().copied()));
        jagged
    }
}
