//! Odd word primes on lanes that multiply 52-bit digits, as AVX-512 IFMA does.
//!
//! A sum keeps its digits apart, with 12 spare bits each for carries. To reduce it, each digit is
//! multiplied by its place value times `R` modulo `p`, and Montgomery's method divides by `R`.

use super::arithmetic::{Arithmetic, Lazy, Modulo};
use super::lanes::DigitLanes;
use super::narrow::{common_to_primes, lower_twice, short_sums};
use crate::arith::{Modulus, inverse_of_odd};

const DIGIT: u64 = (1 << 52) - 1;

/// `2^(52 i) * R` modulo `p` for `i < 3`, where `R` has `digits` digits.
fn place_values(modulus: &Modulus, digits: u64) -> [u64; 3] {
    let base = modulus.reduce(1 << 52);
    let first = modulus.pow(base, digits);
    let second = modulus.mul(first, base);
    [first, second, modulus.mul(second, base)]
}

/// A prime below 2^50, which is one digit. `R` is 2^52.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OneDigit<L> {
    lanes: L,
    p: u64,
    inverse: u64,
    places: [u64; 3],
    /// `2^(n + 50) / p`, where `p` has `n` bits.
    reciprocal: u64,
}

impl<L: DigitLanes> Modulo<L> for OneDigit<L> {
    fn new(lanes: L, modulus: &Modulus) -> Self {
        let p = modulus.get();
        let reciprocal = ((1 << (p.ilog2() + 51)) / u128::from(p)) as u64;
        Self { lanes, p, inverse: inverse_of_odd(p), places: place_values(modulus, 1), reciprocal }
    }
}

impl<L: DigitLanes> Arithmetic for OneDigit<L> {
    const CAPACITY: usize = 4096;
    const SUMS: usize = L::SUMS;

    common_to_primes!(L, 2);
    short_sums!(L::Vector);

    #[inline(always)]
    fn add_product(self, [low, high]: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        [self.lanes.plus_low(low, a, b), self.lanes.plus_high(high, a, b)]
    }

    #[inline(always)]
    fn reduce(self, [low, high]: Self::Sum, _: usize) -> L::Vector {
        let l = self.lanes;
        let (zero, p, high) = (l.splat(0), l.splat(self.p), l.add(high, l.shr(low, 52)));
        // Starting from `p R` keeps the difference below positive; it stays under `4 p`.
        let mut sum = self.add_product([zero, p], low, l.splat(self.places[0]));
        sum = self.add_product(sum, high, l.splat(self.places[1]));
        let [low, high] = self.add_product(sum, l.shr(high, 52), l.splat(self.places[2]));
        let multiple = l.plus_high(zero, l.plus_low(zero, low, l.splat(self.inverse)), p);
        lower_twice(l, l.sub(l.add(high, l.shr(low, 52)), multiple), self.p)
    }

    /// Barrett's method on the top `n + 2` bits of the product; the quotient is short by at most 2.
    #[inline(always)]
    fn mul(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let (l, zero) = (self.lanes, self.lanes.splat(0));
        let top = l.plus_high(zero, l.shl(a, 2), l.shl(b, self.p.leading_zeros() - 12));
        let quotient = l.plus_high(zero, top, l.splat(self.reciprocal));
        let rest = l.plus_low(l.plus_low(zero, a, b), quotient, l.splat(self.p.wrapping_neg()));
        lower_twice(l, l.and(rest, l.splat(DIGIT)), self.p)
    }
}

/// Any odd word prime, as a digit and 12 more bits. `R` is 2^104.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TwoDigits<L> {
    lanes: L,
    modulus: Modulus,
    /// `-1 / p` modulo a digit.
    inverse: u64,
    places: [u64; 3],
}

impl<L: DigitLanes> Modulo<L> for TwoDigits<L> {
    fn new(lanes: L, modulus: &Modulus) -> Self {
        let inverse = inverse_of_odd(modulus.get()).wrapping_neg();
        Self { lanes, modulus: *modulus, inverse, places: place_values(modulus, 2) }
    }
}

impl<L: DigitLanes> TwoDigits<L> {
    /// Adds the product of a digit and a word.
    #[inline(always)]
    fn add_multiple(
        self,
        [low, middle, high]: [L::Vector; 3],
        digit: L::Vector,
        word: u64,
    ) -> [L::Vector; 3] {
        let (l, word, top) = (self.lanes, self.lanes.splat(word), self.lanes.splat(word >> 52));
        [
            l.plus_low(low, digit, word),
            l.plus_low(l.plus_high(middle, digit, word), digit, top),
            l.plus_high(high, digit, top),
        ]
    }

    /// Divides by 2^52 modulo `p`.
    #[inline(always)]
    fn drop_digit(self, sum: [L::Vector; 3]) -> [L::Vector; 3] {
        let (l, zero) = (self.lanes, self.lanes.splat(0));
        let digit = l.plus_low(zero, sum[0], l.splat(self.inverse));
        let [low, middle, high] = self.add_multiple(sum, digit, self.modulus.get());
        [l.add(middle, l.shr(low, 52)), high, zero]
    }

    /// `sum / R` modulo `p`, for a sum below `p R`.
    #[inline(always)]
    fn divide(self, sum: [L::Vector; 3]) -> L::Vector {
        let (l, p) = (self.lanes, self.modulus.get());
        let [low, high, _] = self.drop_digit(self.drop_digit(sum));
        let word = l.add(low, l.shl(high, 52));
        let fits = l.less(l.add(high, l.shr(low, 52)), l.splat(1 << 12));
        l.add_where(!(fits & l.less(word, l.splat(p))), word, l.splat(p.wrapping_neg()))
    }
}

impl<L: DigitLanes> Arithmetic for TwoDigits<L> {
    /// The middle digit takes three terms from each product.
    const CAPACITY: usize = 1024;
    const SUMS: usize = L::SUMS;

    common_to_primes!(L, 3);

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.sub(a, self.lanes.sub(self.lanes.splat(self.modulus.get()), b))
    }

    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let l = self.lanes;
        l.add_where(l.less(a, b), l.sub(a, b), l.splat(self.modulus.get()))
    }

    #[inline(always)]
    fn add_product(self, [low, middle, high]: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        let l = self.lanes;
        let (a_top, b_top) = (l.shr(a, 52), l.shr(b, 52));
        [
            l.plus_low(low, a, b),
            l.plus_low(l.plus_low(l.plus_high(middle, a, b), a, b_top), a_top, b),
            l.plus_low(l.plus_high(l.plus_high(high, a, b_top), a_top, b), a_top, b_top),
        ]
    }

    #[inline(always)]
    fn reduce(self, [low, middle, high]: Self::Sum, _: usize) -> L::Vector {
        let l = self.lanes;
        let middle = l.add(middle, l.shr(low, 52));
        let mut sum = self.add_multiple(self.empty(), low, self.places[0]);
        sum = self.add_multiple(sum, middle, self.places[1]);
        self.divide(self.add_multiple(sum, l.add(high, l.shr(middle, 52)), self.places[2]))
    }

    #[inline(always)]
    fn prepare(self, factor: u64) -> L::Vector {
        self.lanes.splat(self.modulus.mul(factor, self.places[0]))
    }

    #[inline(always)]
    fn mul_prepared(self, a: L::Vector, factor: L::Vector) -> L::Vector {
        self.divide(self.add_product(self.empty(), a, factor))
    }
}

/// Montgomery's multiplication in 52 bits.
#[derive(Clone, Copy)]
pub(crate) struct LazyDigit<L: DigitLanes> {
    lanes: L,
    p: L::Vector,
    inverse: L::Vector,
}

impl<L: DigitLanes> Lazy<L> for LazyDigit<L> {
    const SHIFT: u32 = 52;

    #[inline(always)]
    fn new(lanes: L, p: u64) -> Self {
        Self { lanes, p: lanes.splat(p), inverse: lanes.splat(inverse_of_odd(p)) }
    }

    #[inline(always)]
    fn modulus(self) -> (L, L::Vector) {
        (self.lanes, self.p)
    }

    #[inline(always)]
    fn mul(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let (l, zero) = (self.lanes, self.lanes.splat(0));
        let multiple = l.plus_low(zero, a, l.plus_low(zero, b, self.inverse));
        l.sub(l.plus_high(self.p, a, b), l.plus_high(zero, multiple, self.p))
    }
}
