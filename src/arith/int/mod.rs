//! Integers of any size. Two words stay inline, and longer values share their limbs between clones.
//!
//! Sums and short products work on [`limbs`], and allocate once. Whatever is long enough to hide a
//! copy goes to dashu-int.

use std::cmp::Ordering;
use std::fmt;
use std::io::Write;
use std::num::NonZeroU64;
use std::ops::{Add, Deref, Mul, Neg, Shr, Sub};

use dashu_int::ops::{DivRemEuclid, NthRoot, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use num_integer::Roots;
use triomphe::ThinArc;

use super::Modulus;
use super::limbs::{self, Limbs};
use crate::control::Charge;

/// Equal integers have equal forms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Int(Form);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    /// Two's complement, with the sign bit flipped. That leaves the compiler a high word of zero to
    /// mark the other form, so that an integer takes 16 bytes.
    Short { low: u64, high: NonZeroU64 },
    /// Whether it is negative, and its size.
    Long(SharedLimbs),
}

type SharedLimbs = ThinArc<(bool, Charge), u64>;

use Form::{Long, Short};

const SIGN_BIT: u64 = 1 << 63;
/// What a long integer holds besides its limbs, with the allocator's header.
const HEADER_BYTES: usize = 48;
/// So many decimal digits fit a word.
const WORD_DIGITS: usize = 19;

/// The limbs of an absolute value, with no leading zero.
pub(crate) enum Magnitude<'a> {
    Inline([u64; 2], usize),
    Shared(&'a [u64]),
}

impl Deref for Magnitude<'_> {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        match self {
            Self::Inline(limbs, len) => &limbs[..(*len).min(2)],
            Self::Shared(limbs) => limbs,
        }
    }
}

impl Int {
    pub const ZERO: Int = Int::word(0);
    pub const ONE: Int = Int::word(1);

    #[inline]
    const fn word(value: i64) -> Int {
        let high =
            NonZeroU64::new((value >> 63) as u64 ^ SIGN_BIT).expect("it is near the sign bit");
        Int(Short { low: value as u64, high })
    }

    /// The result of a call, as an inlined function should return it. Otherwise the compiler gives the
    /// call the place of the inline result too, which it then writes by words and copies whole; the
    /// processor stalls on that, and a loop takes twice as long.
    #[inline(always)]
    pub(super) fn in_registers(self) -> Int {
        match self.0 {
            Short { low, high } => Int(Short { low, high }),
            Long(limbs) => Int(Long(limbs)),
        }
    }

    /// The integer of this sign and size, which may have leading zero limbs.
    #[inline]
    pub fn from_limbs(negative: bool, size: &[u64]) -> Int {
        let size = limbs::trimmed(size);
        let short = match *size {
            [] => 0,
            [low] => i128::from(low),
            [low, high] if high < SIGN_BIT => i128::from(high) << 64 | i128::from(low),
            _ => return Int(Long(shared(negative, size))),
        };
        (if negative { -short } else { short }).into()
    }

    /// The integer with this two's complement, which it may negate.
    #[inline]
    pub fn from_complement(limbs: &mut [u64]) -> Int {
        let negative = limbs[limbs.len() - 1] >= SIGN_BIT;
        if let [low, high, ref rest @ ..] = *limbs
            && rest.iter().all(|&limb| limb == (high as i64 >> 63) as u64)
        {
            return (i128::from(high) << 64 | i128::from(low)).into();
        } else if negative {
            limbs::negate(limbs);
        }
        Int::from_limbs(negative, limbs).in_registers()
    }

    /// The value of some ASCII digits.
    pub fn from_decimal(digits: &[u8]) -> Int {
        if digits.len() > limbs::SCHOOLBOOK * WORD_DIGITS {
            let text = str::from_utf8(digits).ok();
            return text
                .and_then(|text| text.parse::<IBig>().ok())
                .expect("they are digits")
                .into();
        }
        let (mut size, mut len) = ([0; limbs::SCHOOLBOOK], 0);
        for block in digits.rchunks(WORD_DIGITS).rev() {
            let mut carry = block.iter().fold(0, |word, digit| 10 * word + u64::from(digit - b'0'));
            for limb in &mut size[..len] {
                let total = u128::from(*limb) * 10u128.pow(WORD_DIGITS as u32) + u128::from(carry);
                (*limb, carry) = (total as u64, (total >> 64) as u64);
            }
            (size[len], len) = (carry, len + 1);
        }
        Int::from_limbs(false, &size[..len])
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Short { low: 0, high } if high.get() == SIGN_BIT)
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Short { low: 1, high } if high.get() == SIGN_BIT)
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Short { high, .. } => high.get() < SIGN_BIT,
            Long(long) => long.header.header.0,
        }
    }

    #[inline]
    pub fn is_odd(&self) -> bool {
        self.low_word() & 1 == 1
    }

    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    #[inline]
    pub fn negate(&mut self) {
        *self = -&*self;
    }

    #[inline]
    pub fn magnitude(&self) -> Magnitude<'_> {
        match &self.0 {
            Long(long) => Magnitude::Shared(&long.slice),
            Short { .. } => {
                let size = self.to_i128().unwrap_or(0).unsigned_abs();
                let limbs = [size as u64, (size >> 64) as u64];
                Magnitude::Inline(limbs, usize::from(size != 0) + usize::from(limbs[1] != 0))
            }
        }
    }

    /// A copy of the [`magnitude`](Self::magnitude).
    pub fn to_limbs(&self) -> Limbs {
        Limbs::from_slice(&self.magnitude())
    }

    /// The length of the absolute value in bits.
    #[inline]
    pub fn bits(&self) -> u64 {
        match self.to_i128() {
            Some(a) => u64::from(128 - a.unsigned_abs().leading_zeros()),
            None => limbs::bits(&self.magnitude()),
        }
    }

    /// A bit of the absolute value.
    pub fn bit(&self, index: u64) -> bool {
        limbs::word_at(&self.magnitude(), index) & 1 == 1
    }

    /// The bytes that it holds on the heap, with the allocator's header.
    #[inline]
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Short { .. } => 0,
            Long(long) => HEADER_BYTES + size_of_val(&long.slice),
        }
    }

    pub(super) fn big(&self) -> IBig {
        let sign = if self.is_negative() { Sign::Negative } else { Sign::Positive };
        IBig::from_sign_words(sign, &self.magnitude())
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Short { low, high } if high.get() ^ SIGN_BIT == (low as i64 >> 63) as u64 => {
                Some(low as i64)
            }
            _ => None,
        }
    }

    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(self.to_i128()?).ok()
    }

    /// The value if it is inline, as all of up to 126 bits are.
    #[inline]
    pub fn to_i128(&self) -> Option<i128> {
        match self.0 {
            Short { low, high } => Some(i128::from(high.get() ^ SIGN_BIT) << 64 | i128::from(low)),
            Long(_) => None,
        }
    }

    /// The residue in `0..modulus`.
    #[inline]
    pub fn residue(&self, modulus: &Modulus) -> u64 {
        if let Some(word) = self.to_i64() {
            return modulus.reduce_signed(word);
        }
        let size = modulus.reduce_long(self.magnitude().iter().rev().copied());
        if self.is_negative() { modulus.neg(size) } else { size }
    }

    /// The value modulo 2^64.
    #[inline]
    pub fn low_word(&self) -> u64 {
        match &self.0 {
            Short { low, .. } => *low,
            Long(long) if long.header.header.0 => long.slice[0].wrapping_neg(),
            Long(long) => long.slice[0],
        }
    }

    /// The quotient rounded down, and the remainder, for a positive `divisor`.
    pub fn div_mod(&self, divisor: &Int) -> (Int, Int) {
        debug_assert!(*divisor > Int::ZERO);
        if let (Some(a), Some(b)) = (self.to_i64(), divisor.to_i64()) {
            return (a.div_euclid(b).into(), a.rem_euclid(b).into());
        } else if let (Some(a), Some(b)) = (self.to_i128(), divisor.to_i128()) {
            let quotient = a.div_euclid(b);
            return (quotient.into(), a.wrapping_sub(quotient.wrapping_mul(b)).into());
        }
        limbs::announce(&self.magnitude(), &divisor.magnitude());
        let (quotient, remainder) = self.big().div_rem_euclid(divisor.big());
        (quotient.into(), remainder.into())
    }

    /// The nearest integer to the quotient by a positive `divisor`.
    pub fn div_nearest(&self, divisor: &Int) -> Int {
        let (quotient, rest) = self.div_mod(divisor);
        if &rest + &rest > *divisor { &quotient + &Int::ONE } else { quotient }
    }

    /// The value over `2^shift`, with a relative error below 2^-52 within the range of a double.
    #[inline]
    pub fn to_f64(&self, shift: u64) -> f64 {
        let (top, dropped) = match self.to_i64() {
            Some(word) => (word as f64, 0),
            None => {
                let limbs = self.magnitude();
                let dropped = limbs.len().saturating_sub(2);
                let high = u128::from(limbs.get(dropped + 1).copied().unwrap_or(0));
                let size = (high << 64 | u128::from(limbs[dropped])) as f64;
                (if self.is_negative() { -size } else { size }, 64 * dropped as i64)
            }
        };
        top * f64::from_bits((((dropped - shift as i64).clamp(-1023, 1024) + 1023) << 52) as u64)
    }

    pub fn pow(&self, exponent: u32) -> Int {
        match self.to_i128().and_then(|base| base.checked_pow(exponent)) {
            Some(power) => power.into(),
            None => self.big().pow(exponent as usize).into(),
        }
    }

    /// The root of a nonnegative number, rounded down.
    pub fn root(&self, order: u32) -> Int {
        match self.to_i64() {
            Some(word) => Roots::nth_root(&word, order).into(),
            None => NthRoot::nth_root(&self.big(), order as usize).into(),
        }
    }

    /// The nonnegative root, if this is a power of that order.
    pub fn exact_root(&self, order: u32) -> Option<Int> {
        // The odd part of a square is 1 modulo 8, as far as the lowest word shows.
        let (low, twos) = (self.low_word(), self.low_word().trailing_zeros());
        let fits = low == 0 || twos % order == 0 && (order % 2 == 1 || (low >> twos) % 8 == 1);
        let root = (fits && !self.is_negative()).then(|| self.root(order))?;
        (root.pow(order) == *self).then_some(root)
    }

    /// Appends the digits of the absolute value.
    #[inline]
    pub fn push_digits(&self, text: &mut Vec<u8>) {
        match self.to_i64() {
            Some(word) => {
                text.extend_from_slice(itoa::Buffer::new().format(word.unsigned_abs()).as_bytes())
            }
            None => self.push_long_digits(text),
        }
    }

    #[inline(never)]
    fn push_long_digits(&self, text: &mut Vec<u8>) {
        match self.to_i128() {
            Some(short) => {
                text.extend_from_slice(itoa::Buffer::new().format(short.unsigned_abs()).as_bytes())
            }
            None => write!(text, "{}", self.big().unsigned_abs()).expect("a vector takes any text"),
        }
    }

    /// `self + other`, or the difference.
    #[inline(never)]
    fn long_sum(&self, other: &Int, subtracts: bool) -> Int {
        if other.is_zero() || self.is_zero() && !subtracts {
            return if other.is_zero() { self } else { other }.clone();
        }
        let (a, b) = (self.magnitude(), other.magnitude());
        let mut terms = [(self.is_negative(), &*a), (other.is_negative() != subtracts, &*b)];
        if limbs::compare(&a, &b).is_lt() {
            terms.swap(0, 1);
        }
        let [(negative, larger), (other_sign, smaller)] = terms;
        Int::computed(negative, larger.len() + 1, |size| match negative == other_sign {
            true => limbs::add(size, larger, smaller),
            false => limbs::sub(size, larger, smaller),
        })
    }

    #[inline(never)]
    fn long_negative(&self) -> Int {
        Int::from_limbs(!self.is_negative(), &self.magnitude())
    }

    #[inline(never)]
    fn long_product(&self, other: &Int) -> Int {
        if let (Some(a), Some(b)) = (self.to_i128(), other.to_i128())
            && self.bits() + other.bits() < 128
        {
            return (a * b).into();
        } else if other.is_one() {
            return self.clone();
        }
        let (a, b) = (self.magnitude(), other.magnitude());
        let negative = self.is_negative() != other.is_negative();
        if let Some(product) = limbs::long_product(&a, &b) {
            return Int::from_limbs(negative, product.as_words());
        }
        Int::computed(negative, a.len() + b.len(), |size| limbs::add_rows(size, &a, &b))
    }

    /// The integer whose size `compute` writes into `len` zeros.
    #[inline(always)]
    fn computed(negative: bool, len: usize, compute: impl FnOnce(&mut [u64])) -> Int {
        let (mut short, mut middle, mut long);
        let size = match len {
            ..=12 => {
                short = [0; 12];
                &mut short[..len]
            }
            13..=72 => {
                middle = [0; 72];
                &mut middle[..len]
            }
            _ => {
                long = vec![0; len];
                &mut long[..]
            }
        };
        compute(size);
        Int::from_limbs(negative, size)
    }
}

/// The bits of the longest coefficient.
pub(crate) fn height(coefficients: &[Int]) -> u64 {
    let (mut short, mut long) = (0, 0);
    for c in coefficients {
        match c.to_i128() {
            Some(c) => short |= c.unsigned_abs(),
            None => long = c.bits().max(long),
        }
    }
    long.max(u64::from(128 - short.leading_zeros()))
}

#[inline(never)]
fn shared(negative: bool, size: &[u64]) -> SharedLimbs {
    let charge = Charge::new(HEADER_BYTES + size_of_val(size));
    ThinArc::from_header_and_slice((negative, charge), size)
}

impl From<IBig> for Int {
    fn from(value: IBig) -> Self {
        let (sign, size) = value.as_sign_words();
        Int::from_limbs(sign == Sign::Negative, size)
    }
}

impl From<UBig> for Int {
    fn from(value: UBig) -> Self {
        Int::from_limbs(false, value.as_words())
    }
}

impl From<i128> for Int {
    #[inline]
    fn from(value: i128) -> Self {
        #[cold]
        #[inline(never)]
        fn lowest(size: u128) -> SharedLimbs {
            shared(true, &[size as u64, (size >> 64) as u64])
        }
        match NonZeroU64::new((value >> 64) as u64 ^ SIGN_BIT) {
            Some(high) => Int(Short { low: value as u64, high }),
            None => Int(Long(lowest(value.unsigned_abs()))),
        }
    }
}

macro_rules! from_word {
    ($($machine:ty),*) => {$(
        impl From<$machine> for Int {
            #[inline]
            fn from(value: $machine) -> Self {
                i128::from(value).into()
            }
        }
    )*};
}
from_word!(i32, u32, i64, u64);

macro_rules! sum_operator {
    ($name:ident, $method:ident, $checked:ident, $subtracts:expr) => {
        impl $name for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                match self.to_i128().zip(other.to_i128()).and_then(|(a, b)| a.$checked(b)) {
                    Some(result) => result.into(),
                    None => self.long_sum(other, $subtracts).in_registers(),
                }
            }
        }
    };
}
sum_operator!(Add, add, checked_add, false);
sum_operator!(Sub, sub, checked_sub, true);

impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => (i128::from(a) * i128::from(b)).into(),
            _ => self.long_product(other).in_registers(),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        match self.to_i128() {
            Some(short) => (-short).into(),
            None => self.long_negative().in_registers(),
        }
    }
}

/// Rounds down.
impl Shr<u64> for &Int {
    type Output = Int;

    fn shr(self, bits: u64) -> Int {
        (self.big() >> bits as usize).into()
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(a), Some(b)) = (self.to_i128(), other.to_i128()) {
            return a.cmp(&b);
        }
        let sizes = limbs::compare(&self.magnitude(), &other.magnitude());
        let signs = other.is_negative().cmp(&self.is_negative());
        signs.then(if self.is_negative() { sizes.reverse() } else { sizes })
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_float_state, mut digits) = (crate::control::float_state::Guard::new(), Vec::new());
        self.push_digits(&mut digits);
        f.pad_integral(!self.is_negative(), "", &String::from_utf8_lossy(&digits))
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
pub(super) mod tests;
