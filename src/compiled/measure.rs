//! The arithmetic of a sum, over all solutions, of the product of their literals' factors.

use num_bigint::BigUint;

/// Adding and multiplying must be commutative and associative, and multiplying must distribute over adding.
pub(crate) trait Measure {
    type Value: Clone + Send + Sync;

    /// The value of this many solutions that have no weights.
    fn of_solutions(&self, count: u32) -> Self::Value;

    fn is_zero(&self, value: &Self::Value) -> bool;

    fn add(&self, sum: &mut Self::Value, term: &Self::Value);

    fn multiply(&self, product: &mut Self::Value, factor: &Self::Value);

    /// Multiplies by the value of this many solutions.
    fn repeat(&self, value: &mut Self::Value, count: u32);

    /// Doubles it this many times.
    fn double(&self, value: &mut Self::Value, times: usize);

    /// Appends the value as the cache keeps it.
    fn store(&self, value: &Self::Value, bytes: &mut Vec<u8>);

    fn load(&self, bytes: &[u8]) -> Self::Value;

    fn product(&self, mut product: Self::Value, factor: &Self::Value) -> Self::Value {
        self.multiply(&mut product, factor);
        product
    }

    /// The product of many factors, which may be large.
    fn product_of(&self, factors: impl IntoIterator<Item = Self::Value>) -> Self::Value {
        let (mut product, multiply) = (Balanced::default(), |a, b| self.product(a, &b));
        for factor in factors {
            product.push(factor, multiply);
        }
        product.finish(multiply).unwrap_or_else(|| self.of_solutions(1))
    }
}

/// A measure whose values can be saved and sent as text. "0" is the value of no solution.
pub(crate) trait Written: Measure + Sync {
    fn write(&self, value: &Self::Value) -> String;

    fn read(&self, text: &str) -> Option<Self::Value>;

    fn add_written(&self, terms: &[String]) -> Option<String> {
        let mut sum = self.of_solutions(0);
        for term in terms {
            self.add(&mut sum, &self.read(term)?);
        }
        Some(self.write(&sum))
    }
}

/// The number of solutions.
pub(crate) struct Count;

impl Measure for Count {
    type Value = BigUint;

    fn of_solutions(&self, count: u32) -> BigUint {
        count.into()
    }

    fn is_zero(&self, value: &BigUint) -> bool {
        *value == BigUint::ZERO
    }

    fn add(&self, sum: &mut BigUint, term: &BigUint) {
        *sum += term;
    }

    fn multiply(&self, product: &mut BigUint, factor: &BigUint) {
        *product *= factor;
    }

    fn repeat(&self, value: &mut BigUint, count: u32) {
        *value *= count;
    }

    fn double(&self, value: &mut BigUint, times: usize) {
        *value <<= times;
    }

    fn store(&self, value: &BigUint, bytes: &mut Vec<u8>) {
        for digit in value.iter_u64_digits() {
            bytes.extend_from_slice(&digit.to_le_bytes());
        }
    }

    fn load(&self, bytes: &[u8]) -> BigUint {
        BigUint::from_bytes_le(bytes)
    }
}

impl Written for Count {
    fn write(&self, value: &BigUint) -> String {
        value.to_string()
    }

    fn read(&self, text: &str) -> Option<BigUint> {
        text.parse().ok()
    }
}

/// Many items that are to be combined. Those of like size meet, so that a large one is not gone through for each small one.
pub(crate) struct Balanced<T> {
    /// Each with the logarithm of the number of items in it, falling.
    stack: Vec<(u32, T)>,
}

impl<T> Default for Balanced<T> {
    fn default() -> Self {
        Self { stack: Vec::new() }
    }
}

impl<T> Balanced<T> {
    pub(crate) fn push(&mut self, mut item: T, mut combine: impl FnMut(T, T) -> T) {
        let mut rank = 0;
        while let Some((_, other)) = self.stack.pop_if(|(other, _)| *other == rank) {
            item = combine(other, item);
            rank += 1;
        }
        self.stack.push((rank, item));
    }

    /// What is still to be combined, smallest first.
    pub(crate) fn items(&self) -> impl Iterator<Item = &T> {
        self.stack.iter().rev().map(|(_, item)| item)
    }

    pub(crate) fn finish(self, combine: impl FnMut(T, T) -> T) -> Option<T> {
        self.stack.into_iter().rev().map(|(_, item)| item).reduce(combine)
    }
}
