//! Word operations on one ternary vector, stored as a slice of words.
//!
//! Column `c` owns two bits: bit `2c` says that it may be 1, and bit `2c + 1` that it may be 0.
//! Both together are a dash, and intersection is a bitwise AND. Columns past the vector's width
//! are dashes, so no operation needs to mask the last word.

/// Columns in one word.
pub(crate) const COLUMNS: usize = 32;
/// The "may be 1" bit of every column.
pub(crate) const ONES: u64 = 0x5555_5555_5555_5555;
/// A word of dashes.
pub(crate) const DASHES: u64 = u64::MAX;

/// Words in a row of `width` columns. Never zero, so that lists of rows can be cut into chunks.
pub(crate) fn words(width: usize) -> usize {
    width.div_ceil(COLUMNS).max(1)
}

/// The even bit of each column of `word` that is a dash.
#[inline(always)]
pub(crate) fn free(word: u64) -> u64 {
    word & (word >> 1) & ONES
}

/// The even bit of each column in which `word` has any bit.
#[inline(always)]
pub(crate) fn touched(word: u64) -> u64 {
    (word | (word >> 1)) & ONES
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

#[inline(always)]
pub(crate) fn has_bit(row: &[u64], bit: usize) -> bool {
    row[bit / 64] >> (bit % 64) & 1 != 0
}

#[inline(always)]
pub(crate) fn clear_bit(row: &mut [u64], bit: usize) {
    row[bit / 64] &= !(1 << (bit % 64));
}

#[inline(always)]
pub(crate) fn set_bit(row: &mut [u64], bit: usize) {
    row[bit / 64] |= 1 << (bit % 64);
}

/// The column's value; `None` for a dash.
#[inline]
pub(crate) fn get(row: &[u64], column: usize) -> Option<bool> {
    match row[column / COLUMNS] >> (column % COLUMNS * 2) & 3 {
        3 => None,
        pair => Some(pair == 1),
    }
}

#[inline]
pub(crate) fn set(row: &mut [u64], column: usize, value: Option<bool>) {
    let pair = value.map_or(3, |value| 2 - u64::from(value));
    let shift = column % COLUMNS * 2;
    let word = &mut row[column / COLUMNS];
    *word = *word & !(3 << shift) | pair << shift;
}

/// How many columns are not dashes.
#[inline(always)]
pub(crate) fn fixed_count(row: &[u64]) -> usize {
    row.iter().map(|word| word.count_zeros() as usize).sum()
}

/// How many of the first `width` columns are dashes.
#[inline(always)]
pub(crate) fn dashes_below(row: &[u64], width: usize) -> usize {
    let (whole, rest) = row.split_at(width / COLUMNS);
    let partial = rest.first().map_or(0, |word| (word | DASHES << (width % COLUMNS * 2)).count_zeros() as usize);
    width - fixed_count(whole) - partial
}

/// The columns that are not dashes, in rising order, with their values.
pub(crate) fn fixed(row: &[u64]) -> impl Iterator<Item = (usize, bool)> + '_ {
    let in_word = |(at, word): (usize, &u64)| bits(!word).map(move |bit| (at * COLUMNS + bit / 2, bit % 2 == 1));
    row.iter().enumerate().flat_map(in_word)
}

/// The columns that `other` fixes and `row` leaves free, with their values in `other`.
pub(crate) fn narrowed_by<'a>(row: &'a [u64], other: &'a [u64]) -> impl Iterator<Item = (usize, bool)> + 'a {
    row.iter().zip(other).enumerate().flat_map(|(at, (&ours, &theirs))| {
        bits((free(ours) * 3) & !theirs).map(move |bit| (at * COLUMNS + bit / 2, bit % 2 == 1))
    })
}

#[inline]
pub(crate) fn disjoint(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| touched(a & b) != ONES)
}

#[inline]
pub(crate) fn contains(outer: &[u64], inner: &[u64]) -> bool {
    outer.iter().zip(inner).all(|(outer, inner)| inner & !outer == 0)
}

/// The words of the intersection of two rows.
pub(crate) fn meet<'a>(a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
    a.iter().zip(b).map(|(a, b)| a & b)
}

/// Rows of `width` columns as rows of `new_width`, with each column at its place, or dropped if it has none.
pub(crate) fn moved(rows: &[u64], width: usize, new_width: usize, place: impl Fn(usize) -> Option<usize>) -> Vec<u64> {
    let mut moved = vec![DASHES; rows.len() / words(width) * words(new_width)];
    for (old, new) in rows.chunks_exact(words(width)).zip(moved.chunks_exact_mut(words(new_width))) {
        for (column, value) in fixed(old).filter_map(|(column, value)| Some((place(column)?, value))) {
            set(new, column, Some(value));
        }
    }
    moved
}

/// The rows in their order, each once. Equal rows would all be compared with each other by the set algebra.
pub(crate) fn distinct(rows: &[u64], stride: usize) -> Vec<u64> {
    let mut seen = hashbrown::HashSet::new();
    rows.chunks_exact(stride).filter(|&row| seen.insert(row)).flatten().copied().collect()
}

/// Appends the row that these symbols spell. Any but `0` and `1` is a dash.
pub(crate) fn read_text(symbols: &[u8], rows: &mut Vec<u64>) {
    let without =
        |(at, &symbol): (usize, &u8)| (u64::from(symbol == b'0') | u64::from(symbol == b'1') << 1) << (2 * at);
    rows.extend(symbols.chunks(COLUMNS).map(|chunk| !chunk.iter().enumerate().map(without).sum::<u64>()));
    rows.extend(symbols.is_empty().then_some(DASHES));
}

/// Appends one of `01-` for each of the first `width` columns.
pub(crate) fn write_text(row: &[u64], width: usize, text: &mut Vec<u8>) {
    /// The text of the four columns in each byte.
    static QUADS: [[u8; 4]; 256] = {
        let mut table = [[0; 4]; 256];
        let mut at = 0;
        while at < 256 * 4 {
            table[at / 4][at % 4] = b"?10-"[(at / 4) >> (at % 4 * 2) & 3];
            at += 1;
        }
        table
    };
    let end = text.len() + width;
    for word in row {
        text.extend_from_slice(word.to_le_bytes().map(|byte| QUADS[usize::from(byte)]).as_flattened());
    }
    text.truncate(end);
}
