//! The vector instructions that the bit-parallel search runs on, chosen at run time.
//!
//! A kernel is written once against [`Vector`] and compiled for each instruction set. The x86
//! vector types are private to this file, and [`Simd::dispatch`] names one to a kernel only after
//! the CPU has reported its instructions. Every `unsafe` here rests on that.

use bytemuck::{Pod, Zeroable};

/// A level of vector instructions. The answer is the same on each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Simd {
    /// The best that this CPU has.
    #[default]
    Auto,
    /// Plain 64-bit words, on any CPU.
    Portable,
    /// 256-bit vectors.
    Avx2,
    /// 512-bit vectors.
    Avx512,
}

impl Simd {
    /// Whether this CPU can run the level.
    pub fn is_available(self) -> bool {
        match self {
            Self::Auto | Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => {
                is_x86_feature_detected!("avx2")
                    && is_x86_feature_detected!("bmi1")
                    && is_x86_feature_detected!("bmi2")
                    && is_x86_feature_detected!("lzcnt")
                    && is_x86_feature_detected!("popcnt")
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Self::Avx2.is_available() && is_x86_feature_detected!("avx512f"),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// The level that will run: never `Auto`, and never one that the CPU lacks.
    pub(crate) fn resolve(self) -> Self {
        let wanted = |level: &Self| (self == Self::Auto || self == *level) && level.is_available();
        [Self::Avx512, Self::Avx2].into_iter().find(wanted).unwrap_or(Self::Portable)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// Runs `kernel` with the vector type of this level.
    pub(crate) fn dispatch<K: Kernel>(self, kernel: K) -> K::Output {
        match self.resolve() {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => kernel.run::<x86::Avx512>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => kernel.run::<x86::Avx2>(),
            _ => kernel.run::<Words<4>>(),
        }
    }
}

/// Code that is generic over the vector type.
pub(crate) trait Kernel {
    type Output;
    fn run<V: Vector>(self) -> Self::Output;
}

/// A few 64-bit words that are worked on at once.
pub(crate) trait Vector: Pod + Send + Sync {
    const WORDS: usize = size_of::<Self>() / 8;

    /// Runs `code` with this vector's instructions enabled. They reach only what is inlined into it.
    fn enter<R>(code: impl FnOnce() -> R) -> R;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// `self & !other`.
    fn without(self, other: Self) -> Self;
    /// Wrapping subtraction, word by word.
    fn sub(self, other: Self) -> Self;
    /// Bit `i` says that word `i` is not zero.
    fn nonzero_words(self) -> u64;
    fn is_zero(self) -> bool;
}

/// The portable vector.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Words<const N: usize>([u64; N]);

impl<const N: usize> Words<N> {
    #[inline(always)]
    fn zip(self, other: Self, op: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|at| op(self.0[at], other.0[at])))
    }
}

impl<const N: usize> Vector for Words<N> {
    #[inline(never)]
    fn enter<R>(code: impl FnOnce() -> R) -> R {
        code()
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, u64::wrapping_sub)
    }
    #[inline(always)]
    fn nonzero_words(self) -> u64 {
        (0..N).fold(0, |mask, at| mask | u64::from(self.0[at] != 0) << at)
    }
    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Pod, Vector, Zeroable};

    /// Defines a vector type from the features that it needs and an expression for each operation.
    macro_rules! vector {
        ($name:ident($raw:ty), $features:literal, |$a:ident, $b:ident| { $($op:ident: $binary:expr,)* }
         nonzero_words: $nonzero:expr, is_zero: $zero:expr,) => {
            #[derive(Clone, Copy, Pod, Zeroable)]
            #[repr(transparent)]
            pub(super) struct $name($raw);

            impl Vector for $name {
                #[inline(always)]
                fn enter<R>(code: impl FnOnce() -> R) -> R {
                    #[target_feature(enable = $features)]
                    #[inline(never)]
                    fn enabled<R>(code: impl FnOnce() -> R) -> R {
                        code()
                    }
                    // SAFETY: `dispatch` names this type only on a CPU that has these features.
                    unsafe { enabled(code) }
                }
                $(
                    #[inline(always)]
                    fn $op(self, other: Self) -> Self {
                        let ($a, $b) = (self.0, other.0);
                        // SAFETY: as in `enter`.
                        Self(unsafe { $binary })
                    }
                )*
                #[inline(always)]
                fn nonzero_words(self) -> u64 {
                    let $a = self.0;
                    // SAFETY: as in `enter`.
                    unsafe { $nonzero as u64 }
                }
                #[inline(always)]
                fn is_zero(self) -> bool {
                    let $a = self.0;
                    // SAFETY: as in `enter`.
                    unsafe { $zero }
                }
            }
        };
    }

    vector! {
        Avx2(__m256i), "avx2,bmi1,bmi2,lzcnt,popcnt",
        |a, b| {
            and: _mm256_and_si256(a, b),
            or: _mm256_or_si256(a, b),
            without: _mm256_andnot_si256(b, a),
            sub: _mm256_sub_epi64(a, b),
        }
        nonzero_words: 15 ^ _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(a, _mm256_setzero_si256()))),
        is_zero: _mm256_testz_si256(a, a) != 0,
    }

    vector! {
        Avx512(__m512i), "avx512f,avx2,bmi1,bmi2,lzcnt,popcnt",
        |a, b| {
            and: _mm512_and_si512(a, b),
            or: _mm512_or_si512(a, b),
            without: _mm512_andnot_si512(b, a),
            sub: _mm512_sub_epi64(a, b),
        }
        nonzero_words: _mm512_test_epi64_mask(a, a),
        is_zero: _mm512_test_epi64_mask(a, a) == 0,
    }
}
