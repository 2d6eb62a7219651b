//! The counts of components, under their whole keys, within a bound on memory.
//!
//! Each shard has a young and an old generation. When the young one has used half of the shard's bytes, the old
//! one is dropped and the young one takes its place. An entry that is found in the old one is written again.

use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use num_bigint::BigUint;

use crate::cnf::Lit;

/// Enough that threads rarely want the same one.
const SHARDS_PER_THREAD: usize = 32;
/// What an entry takes in a table that may just have doubled.
const SLOT_BYTES: usize = 3 * size_of::<Slot>();

pub(super) struct Cache {
    shards: Vec<Mutex<Shard>>,
    hasher: DefaultHashBuilder,
    generation_bytes: usize,
    pub(super) shared: bool,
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
    /// Each entry's key, then its count.
    bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    start: u32,
    key_length: u32,
    count_length: u32,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Generation {
    fn get(&self, hash: u32, key: &[u8]) -> Option<BigUint> {
        let parts = |slot: &Slot| self.bytes[slot.start as usize..].split_at(slot.key_length as usize);
        let slot = self.slots.find(spread(hash), |slot| slot.hash == hash && parts(slot).0 == key)?;
        Some(BigUint::from_bytes_le(&parts(slot).1[..slot.count_length as usize]))
    }
}

impl Cache {
    pub(super) fn new(bytes: usize, threads: usize) -> Self {
        // A shard's offsets have 32 bits.
        let shards = if threads > 1 { SHARDS_PER_THREAD * threads } else { 1 + (bytes >> 28) }.min(4096);
        let generation_bytes = (bytes / shards / 2).min(1 << 31);
        Self {
            shards: (0..shards).map(|_| Mutex::default()).collect(),
            hasher: DefaultHashBuilder::default(),
            generation_bytes,
            shared: threads > 1,
        }
    }

    pub(super) fn hash(&self, key: &[u8]) -> u64 {
        self.hasher.hash_one(key)
    }

    fn shard(&self, hash: u64) -> MutexGuard<'_, Shard> {
        self.shards[(((hash >> 32) * self.shards.len() as u64) >> 32) as usize]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, hash: u64, key: &[u8]) -> Option<BigUint> {
        let mut shard = self.shard(hash);
        shard.young.get(hash as u32, key).or_else(|| {
            shard.old.get(hash as u32, key).inspect(|count| self.write(&mut shard, hash as u32, key, count))
        })
    }

    pub(super) fn insert(&self, hash: u64, key: &[u8], count: &BigUint) {
        let mut shard = self.shard(hash);
        if self.shared {
            shard.busy.remove(&hash);
        }
        self.write(&mut shard, hash as u32, key, count);
    }

    /// The branch to take first in a component: `own`, unless another thread has chosen already. It is only advice.
    pub(super) fn claim(&self, hash: u64, own: Lit) -> Lit {
        let mut shard = self.shard(hash);
        let next = shard.busy.entry(hash).or_insert(own);
        std::mem::replace(next, !*next)
    }

    fn write(&self, shard: &mut Shard, hash: u32, key: &[u8], count: &BigUint) {
        let size = key.len() + 8 * count.iter_u64_digits().len();
        if shard.young.bytes.len() + size + (shard.young.slots.len() + 1) * SLOT_BYTES > self.generation_bytes {
            shard.old = std::mem::take(&mut shard.young);
        }
        if size <= self.generation_bytes {
            let Generation { slots, bytes } = &mut shard.young;
            let slot = Slot {
                hash,
                start: bytes.len() as u32,
                key_length: key.len() as u32,
                count_length: (size - key.len()) as u32,
            };
            bytes.extend_from_slice(key);
            count.iter_u64_digits().for_each(|digit| bytes.extend_from_slice(&digit.to_le_bytes()));
            slots.insert_unique(spread(hash), slot, |slot| spread(slot.hash));
        }
    }
}
