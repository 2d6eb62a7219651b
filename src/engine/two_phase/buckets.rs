//! A set of numbers with small ranks, in which every operation takes constant time.

/// A circular list for each rank. Node `rank` is the list's head, and node `RANKS + n` is number `n`.
pub(super) struct Buckets {
    /// Each node's previous and next node.
    links: Vec<[u32; 2]>,
    /// A bit for each rank that has a member, and perhaps for some that no longer have one.
    occupied: u64,
}

impl Buckets {
    pub(super) const RANKS: usize = 64;

    /// An empty set for numbers below `count`.
    pub(super) fn new(count: usize) -> Self {
        Self { links: (0..(Self::RANKS + count) as u32).map(|node| [node; 2]).collect(), occupied: 0 }
    }

    /// Adds a number that is not in the set, ahead of the others of its rank.
    #[inline]
    pub(super) fn insert(&mut self, number: usize, rank: usize) {
        let node = Self::RANKS + number;
        let next = std::mem::replace(&mut self.links[rank][1], node as u32);
        self.links[next as usize][0] = node as u32;
        self.links[node] = [rank as u32, next];
        self.occupied |= 1 << rank;
    }

    /// Removes a number that is in the set.
    #[inline]
    pub(super) fn remove(&mut self, number: usize) {
        let [previous, next] = self.links[Self::RANKS + number];
        self.links[previous as usize][1] = next;
        self.links[next as usize][0] = previous;
    }

    /// The newest member of the lowest rank.
    pub(super) fn first(&mut self) -> Option<usize> {
        while self.occupied != 0 {
            let next = self.links[self.occupied.trailing_zeros() as usize][1] as usize;
            if next >= Self::RANKS {
                return Some(next - Self::RANKS);
            }
            self.occupied &= self.occupied - 1;
        }
        None
    }
}
