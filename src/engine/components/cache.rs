//! The values of components, under their whole keys, within a bound on memory that falls as the room does.
//!
//! Each shard has a young and an old generation. When the young one has used half of the shard's bytes, the old
//! one is dropped and the young one takes its place. An entry that is found in the old one is written again.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use foldhash::fast::FixedState;
use hashbrown::{HashMap, HashTable};

use crate::cnf::Lit;
use crate::search::{Budget, lock};

/// Enough that threads rarely want the same one.
const SHARDS_PER_THREAD: usize = 32;
const MAX_SHARDS: usize = 4096;
/// One thread has a shard for this many bytes, so that dropping a generation takes no long time.
const BYTES_PER_SHARD: u64 = 256 << 20;
/// A generation's offsets have 32 bits.
const MAX_GENERATION_BYTES: u64 = 1 << 31;
/// What an entry takes in a table that may just have doubled.
const SLOT_BYTES: usize = 3 * size_of::<Slot>();
/// The size if nothing else is said.
const DEFAULT_BYTES: u64 = 2 << 30;
/// Of the memory that the rest of the process leaves, a cache takes this many quarters at most: by default, and if the
/// user has named a size. The remainder lets the search grow until the room is next measured.
const DEFAULT_QUARTERS: u64 = 2;
const NAMED_QUARTERS: u64 = 3;

#[derive(Clone, Copy)]
pub(super) struct CacheSize {
    bytes: u64,
    quarters: u64,
}

impl CacheSize {
    pub(super) fn new(named: Option<u64>, budget: &Budget) -> Self {
        match named {
            Some(bytes) => Self { bytes, quarters: NAMED_QUARTERS },
            None => Self { bytes: budget.max_memory.unwrap_or(DEFAULT_BYTES), quarters: DEFAULT_QUARTERS },
        }
    }
}

pub(super) struct Cache {
    shards: Vec<Mutex<Shard>>,
    /// The same on every run, so that one thread always drops the same entries.
    hasher: FixedState,
    size: CacheSize,
    generation_bytes: AtomicUsize,
    /// The room that `generation_bytes` was fitted to.
    fitted_to: AtomicU64,
    pub(super) is_shared: bool,
}

#[derive(Default)]
struct Shard {
    young: Generation,
    old: Generation,
    /// By the hash of each component that a thread is in, the branch that the next one to come should take first.
    busy: HashMap<u64, Lit>,
}

#[derive(Default)]
struct Generation {
    slots: HashTable<Slot>,
    /// Each entry's key, then its value.
    bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    start: u32,
    key_length: u32,
    value_length: u32,
}

/// Fibonacci hashing, since the table reads the high bits too.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Generation {
    fn get(&self, hash: u32, key: &[u8]) -> Option<&[u8]> {
        let parts = |slot: &Slot| self.bytes[slot.start as usize..].split_at(slot.key_length as usize);
        let slot = self.slots.find(spread(hash), |slot| slot.hash == hash && parts(slot).0 == key)?;
        Some(&parts(slot).1[..slot.value_length as usize])
    }

    fn size(&self) -> usize {
        self.bytes.len() + self.slots.len() * SLOT_BYTES
    }
}

impl Cache {
    pub(super) fn new(size: CacheSize, threads: usize) -> Self {
        let shards =
            if threads > 1 { SHARDS_PER_THREAD * threads } else { 1 + (size.bytes / BYTES_PER_SHARD) as usize };
        let cache = Self {
            shards: (0..shards.min(MAX_SHARDS)).map(|_| Mutex::default()).collect(),
            hasher: FixedState::default(),
            size,
            generation_bytes: AtomicUsize::new(0),
            fitted_to: AtomicU64::new(u64::MAX),
            is_shared: threads > 1,
        };
        cache.allow(size.bytes);
        cache
    }

    /// Returns the bytes of a generation.
    fn allow(&self, bytes: u64) -> usize {
        let generation_bytes = (bytes / self.shards.len() as u64 / 2).min(MAX_GENERATION_BYTES) as usize;
        self.generation_bytes.store(generation_bytes, Relaxed);
        generation_bytes
    }

    /// Follows the room that the budget has last measured, and drops what no longer fits.
    pub(super) fn fit(&self, budget: &Budget) {
        let room = budget.recent_room();
        if self.fitted_to.load(Relaxed) == room || self.fitted_to.swap(room, Relaxed) == room {
            return;
        }
        let held: usize = self.shards.iter().map(lock).map(|shard| shard.young.size() + shard.old.size()).sum();
        let most = self.allow(self.size.bytes.min(room.saturating_add(held as u64) / 4 * self.size.quarters));
        for mut shard in self.shards.iter().map(lock) {
            if shard.young.size() + shard.old.size() > 2 * most {
                shard.old = Generation::default();
            }
            if shard.young.size() > 2 * most {
                shard.young = Generation::default();
            }
        }
    }

    pub(super) fn hash(&self, key: &[u8]) -> u64 {
        self.hasher.hash_one(key)
    }

    fn shard(&self, hash: u64) -> MutexGuard<'_, Shard> {
        lock(&self.shards[(((hash >> 32) * self.shards.len() as u64) >> 32) as usize])
    }

    pub(super) fn get<V>(&self, hash: u64, key: &[u8], load: impl FnOnce(&[u8]) -> V) -> Option<V> {
        let mut shard = self.shard(hash);
        if let Some(value) = shard.young.get(hash as u32, key) {
            return Some(load(value));
        }
        let value = shard.old.get(hash as u32, key)?.to_vec();
        self.write(&mut shard, hash as u32, key, &value);
        Some(load(&value))
    }

    pub(super) fn insert(&self, hash: u64, key: &[u8], value: &[u8]) {
        let mut shard = self.shard(hash);
        if self.is_shared {
            shard.busy.remove(&hash);
        }
        self.write(&mut shard, hash as u32, key, value);
    }

    /// The branch to take first in a component: `own`, unless another thread has chosen already. It is only advice.
    pub(super) fn claim(&self, hash: u64, own: Lit) -> Lit {
        let mut shard = self.shard(hash);
        let next = shard.busy.entry(hash).or_insert(own);
        std::mem::replace(next, !*next)
    }

    fn write(&self, shard: &mut Shard, hash: u32, key: &[u8], value: &[u8]) {
        let (size, most) = (key.len() + value.len(), self.generation_bytes.load(Relaxed));
        if shard.young.size() + size + SLOT_BYTES > most {
            shard.old = std::mem::take(&mut shard.young);
        }
        if size <= most {
            let Generation { slots, bytes } = &mut shard.young;
            let slot = Slot {
                hash,
                start: bytes.len() as u32,
                key_length: key.len() as u32,
                value_length: value.len() as u32,
            };
            bytes.extend_from_slice(key);
            bytes.extend_from_slice(value);
            slots.insert_unique(spread(hash), slot, |slot| spread(slot.hash));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Monitor;

    #[test]
    fn it_gives_memory_back_when_there_is_no_room_left() {
        let budget = Budget::new(Monitor::new(), None, Some(1));
        let cache = Cache::new(CacheSize::new(Some(1 << 30), &budget), 1);
        let keys = || (0..20_000u32).map(u32::to_le_bytes);
        let held =
            || keys().filter(|key| cache.get(cache.hash(key), key, |value| assert_eq!(value, key)).is_some()).count();
        for key in keys() {
            cache.insert(cache.hash(&key), &key, &key);
        }
        cache.fit(&budget);
        assert_eq!(held(), 20_000);
        assert_eq!(budget.room(), 0);
        cache.fit(&budget);
        assert!(held() < 15_000);
    }
}
