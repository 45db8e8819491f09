//! Integers of any size that allocate only beyond one word.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::{BigInt, Sign};
use num_integer::{Integer, Roots};
use num_traits::{Signed, ToPrimitive};

use super::{Modulus, long_product};

/// `Big` never holds a value that fits `Small`, so equal integers have equal forms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Int {
    Small(i64),
    Big(Box<BigInt>),
}

use Int::{Big, Small};

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Small(a) => *a < 0,
            Big(a) => a.is_negative(),
        }
    }

    #[inline]
    pub fn is_odd(&self) -> bool {
        match self {
            Small(a) => a & 1 == 1,
            Big(a) => a.is_odd(),
        }
    }

    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// Changes the sign, and keeps the limbs where they are.
    pub fn negate(&mut self) {
        match self {
            Big(a) if a.bits() > 64 => **a = -std::mem::take(&mut **a),
            _ => *self = -&*self,
        }
    }

    /// The length of the absolute value in bits.
    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Small(a) => u64::from(64 - a.unsigned_abs().leading_zeros()),
            Big(a) => a.bits(),
        }
    }

    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(a) => Cow::Owned(BigInt::from(*a)),
            Big(a) => Cow::Borrowed(a),
        }
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self {
            Small(a) => Some(*a),
            Big(_) => None,
        }
    }

    pub fn to_u64(&self) -> Option<u64> {
        match self {
            Small(a) => u64::try_from(*a).ok(),
            Big(a) => a.to_u64(),
        }
    }

    /// The residue in `0..modulus`.
    #[inline]
    pub fn residue(&self, modulus: &Modulus) -> u64 {
        match self {
            Small(a) => modulus.reduce_signed(*a),
            Big(a) => {
                let size = modulus.reduce_long(a.iter_u64_digits().rev());
                if a.sign() == Sign::Minus { modulus.neg(size) } else { size }
            }
        }
    }

    /// Two words are as far as most coefficients go, and need no allocation to compute with.
    #[inline]
    pub(super) fn to_i128(&self) -> Option<i128> {
        match self {
            Small(a) => Some((*a).into()),
            Big(a) if a.iter_u64_digits().len() <= 2 => a.to_i128(),
            Big(_) => None,
        }
    }

    /// The value modulo 2^64.
    #[inline]
    pub fn low_word(&self) -> u64 {
        match self {
            Small(a) => *a as u64,
            Big(a) => {
                let low = a.iter_u64_digits().next().unwrap_or(0);
                if a.sign() == Sign::Minus { low.wrapping_neg() } else { low }
            }
        }
    }

    #[inline(never)]
    fn from_long(value: i128) -> Int {
        Big(Box::new(value.into()))
    }

    /// The quotient rounded down, and the remainder, for a positive `divisor`.
    pub fn div_mod(&self, divisor: &Int) -> (Int, Int) {
        debug_assert!(*divisor > Int::ZERO);
        if let (Small(a), Small(b)) = (self, divisor) {
            return (Small(a.div_euclid(*b)), Small(a.rem_euclid(*b)));
        }
        let (quotient, remainder) = self.big().div_mod_floor(&divisor.big());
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
        let (top, dropped) = match self {
            Small(a) => (*a as f64, 0),
            Big(a) => {
                let mut words = a.iter_u64_digits();
                let [high, low] = [(); 2].map(|()| u128::from(words.next_back().unwrap_or(0)));
                let size = (high << 64 | low) as f64;
                let dropped = 64 * (a.iter_u64_digits().len() as i64 - 2);
                (if a.is_negative() { -size } else { size }, dropped)
            }
        };
        top * f64::from_bits((((dropped - shift as i64).clamp(-1023, 1024) + 1023) << 52) as u64)
    }

    pub fn pow(&self, exponent: u32) -> Int {
        self.big().pow(exponent).into()
    }

    /// The root of a nonnegative number, rounded down.
    pub fn root(&self, order: u32) -> Int {
        // A Newton step from above doubles the right bits, less these, and never passes the root.
        let guard = u64::from(order.ilog2()) + 2;
        let low = (self.bits() / u64::from(order) / 2).saturating_sub(guard);
        match self {
            Small(a) => Small(a.nth_root(order)),
            Big(a) if low < 24 => a.nth_root(order).into(),
            Big(a) => {
                let top = Int::from(&**a >> (low * u64::from(order))).root(order);
                let mut root = (BigInt::from(top) + 1u32) << low;
                loop {
                    root = (&root * (order - 1) + &**a / root.pow(order - 1)) / order;
                    if root.pow(order) <= **a {
                        return root.into();
                    }
                }
            }
        }
    }

    /// The nonnegative root, if this is a power of that order.
    pub fn exact_root(&self, order: u32) -> Option<Int> {
        // The odd part of a square is 1 modulo 8, as far as the lowest word shows.
        let (low, twos) = (self.low_word(), self.low_word().trailing_zeros());
        let fits = low == 0 || twos % order == 0 && (order % 2 == 1 || (low >> twos) % 8 == 1);
        let root = (fits && !self.is_negative()).then(|| self.root(order))?;
        match (self, &root) {
            (Small(a), Small(r)) => r.pow(order) == *a,
            _ => root.pow(order) == *self,
        }
        .then_some(root)
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Big(Box::new(value)), Small)
    }
}

impl From<Int> for BigInt {
    fn from(value: Int) -> Self {
        match value {
            Small(a) => a.into(),
            Big(a) => *a,
        }
    }
}

macro_rules! from_machine_integer {
    ($($machine:ty),*) => {$(
        impl From<$machine> for Int {
            #[inline]
            fn from(value: $machine) -> Self {
                match i64::try_from(i128::from(value)) {
                    Ok(small) => Small(small),
                    Err(_) => Int::from_long(value.into()),
                }
            }
        }
    )*};
}
from_machine_integer!(i32, u32, i64, u64, i128);

macro_rules! operator {
    ($name:ident, $method:ident, $checked:ident, $big:expr) => {
        impl $name for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                #[inline(never)]
                fn long(a: &Int, b: &Int) -> Int {
                    match (a, b) {
                        (Small(a), Small(b)) => i128::from(*a).$method(i128::from(*b)).into(),
                        (Small(a), Big(b)) => a.$method(&**b).into(),
                        (Big(a), Small(b)) => (&**a).$method(b).into(),
                        (Big(a), Big(b)) => $big(&**a, &**b).into(),
                    }
                }
                if let (Small(a), Small(b)) = (self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    return Small(result);
                }
                long(self, other)
            }
        }
    };
}
operator!(Add, add, checked_add, Add::add);
operator!(Sub, sub, checked_sub, Sub::sub);
operator!(Mul, mul, checked_mul, big_product);

fn big_product(a: &BigInt, b: &BigInt) -> BigInt {
    match long_product::in_digits(a, b) {
        Some(size) => BigInt::from_biguint(a.sign() * b.sign(), size),
        None => a * b,
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Ord for Int {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Small(a) => a.fmt(f),
            Big(a) => {
                let _float_state = crate::control::float_state::Guard::new();
                a.fmt(f)
            }
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::super::exact_division::tests::awkward_numbers;
    use super::*;

    #[test]
    fn roots_are_exact_at_powers_and_round_down_beside_them() {
        let small = (0..40).map(BigInt::from);
        for (round, root) in awkward_numbers(300).into_iter().chain(small).enumerate() {
            let (root, order) = (Int::from(root).abs(), [2, 3, 2, 4, 5, 12, 1][round % 7]);
            let power = root.pow(order);
            assert_eq!(power.exact_root(order).as_ref(), Some(&root));
            if root > Int::ONE && order > 1 {
                let [below, above] = [&power - &Int::ONE, &power + &8.into()];
                assert_eq!(below.root(order), &root - &Int::ONE);
                assert_eq!(
                    above.exact_root(order).is_some(),
                    above.root(order).pow(order) == above
                );
                assert_eq!([below, -&power].map(|n| n.exact_root(order)), [None, None]);
            }
        }
    }

    #[test]
    fn agrees_with_big_integers_around_the_word_boundary() {
        let edges = [
            0,
            1,
            -1,
            6,
            i64::MAX.into(),
            i64::MIN.into(),
            1 << 63,
            -(3i128 << 100),
            i128::MAX,
            i128::MIN + 1,
        ];
        let modulus = Modulus::new(1_000_003);
        for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
            let (x, y) = (Int::from(a), Int::from(b));
            let (big_x, big_y) = (BigInt::from(a), BigInt::from(b));
            assert_eq!(&x + &y, (&big_x + &big_y).into());
            assert_eq!(&x - &y, (&big_x - &big_y).into());
            assert_eq!(&x * &y, (&big_x * &big_y).into());
            assert_eq!(x.gcd(&y), big_x.gcd(&big_y).into());
            let mut negated = x.clone();
            negated.negate();
            assert_eq!(negated, (-&big_x).into());
            assert_eq!(x.cmp(&y), a.cmp(&b));
            assert_eq!(x.to_f64(3), a as f64 / 8.0);
            assert_eq!(x.low_word(), a as u64);
            assert_eq!(x.div_exact(&y), (b != 0 && a % b == 0).then(|| (a / b).into()));
            assert_eq!(i128::from(x.residue(&modulus)), a.rem_euclid(1_000_003));
            let mut sum = crate::arith::IntSum::default();
            (0..3).for_each(|_| sum.add_product(&x, &y));
            assert!(sum.try_add_short_product(1 << 31, 1 << 31));
            assert!(!sum.try_add_short_product(1 << 31, 1 << 31));
            assert_eq!(sum.take(), (big_x * big_y * 3u32 + (1u64 << 62)).into());
            assert!(sum.take().is_zero());
        }
    }
}
