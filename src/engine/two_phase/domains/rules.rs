//! The rules that a model's constraints become. A variable is a word, with a bit for each of its values.

/// Some values of a variable.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    pub(super) variable: usize,
    pub(super) mask: u64,
}

#[derive(Debug)]
pub(super) struct Term {
    pub(super) variable: usize,
    /// What it adds for each bit, and whether that grows with the bit.
    pub(super) amounts: Vec<i64>,
    pub(super) rises: bool,
}

/// Where the guard holds, the sum is from `least` to `most`; or if it `differs`, it is not that one number.
#[derive(Debug)]
pub(super) struct Guarded {
    pub(super) guard: Option<Cell>,
    pub(super) terms: Vec<Term>,
    pub(super) least: i64,
    pub(super) most: i64,
    pub(super) differs: bool,
}

#[derive(Debug)]
pub(super) enum Rule {
    /// From `least` to `most` of the variables have a value in their cell.
    Count {
        cells: Vec<Cell>,
        least: usize,
        most: usize,
    },
    Linear(Guarded),
    /// For each value of the first, those of the second.
    Pair {
        columns: [usize; 2],
        partners: Vec<u64>,
    },
    /// For each column, and each pair of values of it and the next, the values of the third.
    Triple {
        columns: [usize; 3],
        widths: [usize; 3],
        thirds: [Vec<u64>; 3],
    },
    Allowed {
        columns: Vec<usize>,
        rows: Vec<u8>,
    },
    Forbidden {
        columns: Vec<usize>,
        rows: Vec<u8>,
    },
    /// Each value is needed, so one that a single variable can take is that one's. The shifts align their bits.
    Permutation(Vec<(usize, u32)>),
}
