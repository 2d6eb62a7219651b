//! An exact rational number, as a weight or a weighted count, and its decimal digits.
//!
//! It is brought to lowest terms only on request. A weighted count can have millions of bits, and the general algorithm
//! for that would take longer than the count.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Pow, Zero};

use crate::error::{Error, Result};

/// The significant digits of a weighted count.
pub(crate) const DIGITS: u32 = 20;
/// The most characters in a weight, and its largest exponent. Both are past what any floating-point type prints.
const MAX_LENGTH: usize = 5000;
const MAX_EXPONENT: u32 = 5000;
/// A number with more zeros than this after its point is written with an exponent.
const MAX_LEADING_ZEROS: i64 = 4;
/// The largest power of 5 in a word, and then the smallest.
const FIVES: [u64; 2] = [5u64.pow(27), 5];

/// An exact rational number: a literal's weight, or a weighted count. It displays with 20 significant digits.
///
/// ```
/// use ternsat::Weight;
///
/// let weight: Weight = "2/6".parse()?;
/// assert_eq!(weight.to_string(), "0.33333333333333333333");
/// assert_eq!(weight.fraction(), (1.into(), 3u32.into()));
/// assert_eq!("-25e-401".parse::<Weight>()?.to_string(), "-2.5000000000000000000e-400");
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Weight {
    pub(crate) numerator: BigInt,
    /// Never 0.
    pub(crate) denominator: BigUint,
}

/// A number that has been rounded.
#[derive(PartialEq, Eq)]
pub(crate) struct Rounded {
    digits: BigInt,
    /// The power of ten of the last digit.
    unit: i64,
}

fn power_of_ten(exponent: u64) -> BigUint {
    Pow::pow(BigUint::from(10u8), exponent)
}

impl Weight {
    pub(crate) fn new(numerator: impl Into<BigInt>, denominator: impl Into<BigUint>) -> Self {
        Self { numerator: numerator.into(), denominator: denominator.into() }
    }

    pub(crate) fn one() -> Self {
        Self::new(1, 1u8)
    }

    /// The numerator and the denominator, in lowest terms.
    pub fn fraction(&self) -> (BigInt, BigUint) {
        let (mut above, mut below) = (self.numerator.magnitude().clone(), self.denominator.clone());
        let Some(twos) = above.trailing_zeros().min(below.trailing_zeros()) else { return (BigInt::ZERO, 1u8.into()) };
        (above, below) = (above >> twos, below >> twos);
        let mut odd = &below >> below.trailing_zeros().unwrap_or(0);
        for power in FIVES {
            while (&above % power).is_zero() && (&below % power).is_zero() {
                (above, below) = (above / power, below / power);
            }
            while (&odd % power).is_zero() {
                odd /= power;
            }
        }
        // Decimal weights leave nothing of the denominator here.
        let common = (&above % &odd).gcd(&odd);
        (BigInt::from_biguint(self.numerator.sign(), above / &common), below / common)
    }

    /// The number as a float, which is 0 or infinite if it is out of that type's range.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.numerator.sign() == Sign::Minus
    }

    /// One minus it.
    pub(crate) fn complement(&self) -> Self {
        Self::new(BigInt::from(self.denominator.clone()) - &self.numerator, self.denominator.clone())
    }

    /// `None` if the divisor is 0.
    pub(crate) fn over(&self, divisor: &Self) -> Option<Self> {
        let numerator = &self.numerator * BigInt::from_biguint(divisor.numerator.sign(), divisor.denominator.clone());
        (!divisor.is_zero()).then(|| Self::new(numerator, &self.denominator * divisor.numerator.magnitude()))
    }

    /// Text that is read back as the same number: a decimal if its denominator is a power of ten, and else a fraction.
    pub(crate) fn exact_text(&self) -> String {
        let denominator = self.denominator.to_string();
        match denominator.strip_prefix('1').filter(|zeros| zeros.bytes().all(|digit| digit == b'0')) {
            Some(zeros) => Rounded { digits: self.numerator.clone(), unit: -(zeros.len() as i64) }.to_string(),
            None => format!("{}/{denominator}", self.numerator),
        }
    }

    /// To so many significant digits. A half goes to the even one.
    pub(crate) fn rounded(&self, count: u32) -> Rounded {
        if self.is_zero() {
            return Rounded { digits: BigInt::ZERO, unit: 0 };
        }
        let bits = self.numerator.bits() as f64 - self.denominator.bits() as f64;
        // This leaves a digit or two too many.
        let mut unit = ((bits - 1.0) * std::f64::consts::LOG10_2).floor() as i64 - i64::from(count);
        let (scale, magnitude) = (power_of_ten(unit.unsigned_abs()), self.numerator.magnitude());
        let (mut digits, rest) = match unit {
            ..0 => (magnitude * scale).div_rem(&self.denominator),
            _ => magnitude.div_rem(&(&self.denominator * scale)),
        };
        let (limit, ten) = (power_of_ten(count.into()), BigUint::from(10u8));
        let (mut last, mut has_more) = (BigUint::ZERO, !rest.is_zero());
        debug_assert!(digits >= limit, "no digit is left to round by");
        while digits >= limit {
            has_more |= !last.is_zero();
            (digits, last) = digits.div_rem(&ten);
            unit += 1;
        }
        if last > 5u8.into() || last == 5u8.into() && (has_more || digits.is_odd()) {
            digits += 1u8;
        }
        if digits == limit {
            (digits, unit) = (digits / ten, unit + 1);
        }
        Rounded { digits: BigInt::from_biguint(self.numerator.sign(), digits), unit }
    }

    /// The cause, if the text is no number.
    pub(crate) fn read(text: &str) -> Result<Self, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!("a weight can have at most {MAX_LENGTH} characters"));
        }
        let Some((above, below)) = text.split_once('/') else { return Self::read_decimal(text) };
        Self::read_decimal(above)?.over(&Self::read_decimal(below)?).ok_or_else(|| "a weight divides by 0".into())
    }

    /// The numerator and the denominator in hexadecimal, which is read back in linear time whatever its size.
    pub(crate) fn stored_text(&self) -> String {
        format!("{:x}/{:x}", self.numerator, self.denominator)
    }

    pub(crate) fn read_stored(text: &str) -> Option<Self> {
        let (above, below) = text.split_once('/')?;
        let below = BigUint::parse_bytes(below.as_bytes(), 16).filter(|below| !below.is_zero())?;
        Some(Self::new(BigInt::parse_bytes(above.as_bytes(), 16)?, below))
    }

    fn read_decimal(text: &str) -> Result<Self, String> {
        let malformed = || format!("expected a weight such as 0.25, 1e-3 or 2/3, found `{}`", text.escape_debug());
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent: i64 = exponent.parse().map_err(|_| malformed())?;
        if exponent.unsigned_abs() > MAX_EXPONENT.into() {
            return Err(format!("a weight's exponent must be from -{MAX_EXPONENT} to {MAX_EXPONENT}"));
        }
        let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
        let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, places].concat();
        let magnitude = Some(&digits).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_digit()));
        let magnitude = magnitude.and_then(|digits| digits.parse().ok()).ok_or_else(malformed)?;
        let digits = BigInt::from_biguint(if number.starts_with('-') { Sign::Minus } else { Sign::Plus }, magnitude);
        Ok(Rounded { digits, unit: exponent - places.len() as i64 }.into())
    }
}

impl Rounded {
    /// Without the zeros at its end.
    pub(crate) fn trimmed(mut self) -> Self {
        while !self.digits.is_zero() && (&self.digits % 10u8).is_zero() {
            (self.digits, self.unit) = (self.digits / 10u8, self.unit + 1);
        }
        self
    }

    /// Times this power of ten.
    pub(crate) fn shifted(self, places: i64) -> Self {
        Self { unit: if self.digits.is_zero() { 0 } else { self.unit + places }, ..self }
    }

    /// The logarithm of its magnitude.
    pub(crate) fn log10(&self) -> f64 {
        self.digits.magnitude().to_string().parse::<f64>().map_or(f64::NAN, f64::log10) + self.unit as f64
    }
}

impl From<Rounded> for Weight {
    fn from(Rounded { digits, unit }: Rounded) -> Self {
        let scale = power_of_ten(unit.unsigned_abs());
        if unit < 0 { Self::new(digits, scale) } else { Self::new(digits * BigInt::from(scale), BigUint::one()) }
    }
}

impl From<BigUint> for Weight {
    fn from(count: BigUint) -> Self {
        Self::new(count, 1u8)
    }
}

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.digits.magnitude().to_string();
        let sign = if self.digits.sign() == Sign::Minus { "-" } else { "" };
        // How many digits stand before the point.
        let whole = digits.len() as i64 + self.unit;
        if self.unit >= 0 && whole <= DIGITS.into() {
            write!(f, "{sign}{digits}{}", "0".repeat(self.unit as usize))
        } else if self.unit < 0 && whole > 0 {
            write!(f, "{sign}{}.{}", &digits[..whole as usize], &digits[whole as usize..])
        } else if self.unit < 0 && whole >= -MAX_LEADING_ZEROS {
            write!(f, "{sign}0.{}{digits}", "0".repeat(-whole as usize))
        } else {
            let point = if digits.len() > 1 { "." } else { "" };
            write!(f, "{sign}{}{point}{}e{:+}", &digits[..1], &digits[1..], whole - 1)
        }
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rounded(DIGITS).fmt(f)
    }
}

/// Reads a decimal such as `0.25` or `-1e-3`, or a fraction such as `2/3`.
impl FromStr for Weight {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text).map_err(Error::Invalid)
    }
}

impl PartialEq for Weight {
    fn eq(&self, other: &Self) -> bool {
        if self.denominator == other.denominator {
            return self.numerator == other.numerator;
        }
        self.numerator.sign() == other.numerator.sign()
            && self.numerator.magnitude() * &other.denominator == other.numerator.magnitude() * &self.denominator
    }
}

impl Eq for Weight {}
