//! The portable arithmetics, one element at a time.

use super::arithmetic::{Arithmetic, Lazy, Modulo};
use super::carries;
use super::carryless::BinaryModulus;
use super::lanes::Single;
use crate::arith::{Modulus, WordSum, inverse_of_odd};

/// Any word prime, with sums of three words. If `SHORT` the prime is below 2^50, and two suffice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Prime<const SHORT: bool>(Modulus);

impl<L, const SHORT: bool> Modulo<L> for Prime<SHORT> {
    fn new(_: L, modulus: &Modulus) -> Self {
        Self(*modulus)
    }
}

impl<const SHORT: bool> Arithmetic for Prime<SHORT> {
    type Lanes = Single;
    type Sum = [u64; 3];
    const CAPACITY: usize = 1 << 14;
    const SUMS: usize = 2;

    #[inline(always)]
    fn lanes(self) -> Single {
        Single
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        self.0.sub(a, b)
    }

    #[inline(always)]
    fn empty(self) -> [u64; 3] {
        [0; 3]
    }

    #[inline(always)]
    fn add_product(self, mut sum: [u64; 3], a: u64, b: u64) -> [u64; 3] {
        if !SHORT {
            carries::add_product(&mut sum, a, b);
            return sum;
        }
        let product = u128::from(a) * u128::from(b);
        self.merge(sum, [product as u64, (product >> 64) as u64, 0])
    }

    #[inline(always)]
    fn merge(self, a: [u64; 3], b: [u64; 3]) -> [u64; 3] {
        let (sum, carry) = join(a[0], a[1]).overflowing_add(join(b[0], b[1]));
        [sum as u64, (sum >> 64) as u64, if SHORT { 0 } else { a[2] + b[2] + u64::from(carry) }]
    }

    #[inline(always)]
    fn reduce(self, sum: [u64; 3], _: usize) -> u64 {
        // 2^14 products of numbers below p < 2^50 are below 2^64 p.
        if SHORT {
            self.0.reduce_pair(sum[1], sum[0])
        } else {
            self.0.reduce_sum(WordSum::from_words(sum))
        }
    }

    #[inline(always)]
    fn mul(self, a: u64, b: u64) -> u64 {
        self.0.mul(a, b)
    }

    /// Times 2^64, for Montgomery's reduction, which needs an odd prime.
    #[inline(always)]
    fn prepare(self, factor: u64) -> u64 {
        if SHORT { factor } else { self.0.reduce_pair(factor, 0) }
    }

    #[inline(always)]
    fn mul_prepared(self, a: u64, factor: u64) -> u64 {
        if SHORT {
            return self.mul(a, factor);
        }
        let (p, high) =
            (self.0.get(), |a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> 64) as u64);
        self.0.sub(high(a, factor), high(a.wrapping_mul(factor.wrapping_mul(inverse_of_odd(p))), p))
    }
}

#[inline(always)]
fn join(low: u64, high: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

impl Arithmetic for BinaryModulus {
    type Lanes = Single;
    type Sum = [u64; 2];
    const CAPACITY: usize = usize::MAX / 2;
    const SUMS: usize = 2;

    #[inline(always)]
    fn lanes(self) -> Single {
        Single
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline(always)]
    fn empty(self) -> [u64; 2] {
        [0; 2]
    }

    #[inline(always)]
    fn add_product(self, sum: [u64; 2], a: u64, b: u64) -> [u64; 2] {
        let product = self.multiplier().product(a, b);
        self.merge(sum, [product as u64, (product >> 64) as u64])
    }

    #[inline(always)]
    fn merge(self, a: [u64; 2], b: [u64; 2]) -> [u64; 2] {
        [a[0] ^ b[0], a[1] ^ b[1]]
    }

    #[inline(always)]
    fn reduce(self, [low, high]: [u64; 2], _: usize) -> u64 {
        BinaryModulus::reduce(&self, join(low, high))
    }
}

impl<L> Modulo<L, BinaryModulus> for BinaryModulus {
    fn new(_: L, modulus: &Self) -> Self {
        *modulus
    }
}

/// Montgomery's multiplication in 64 bits.
#[derive(Clone, Copy)]
pub(crate) struct LazyMontgomery {
    p: u64,
    inverse: u64,
}

impl Lazy<Single> for LazyMontgomery {
    const SHIFT: u32 = 64;

    #[inline(always)]
    fn new(_: Single, p: u64) -> Self {
        Self { p, inverse: inverse_of_odd(p) }
    }

    #[inline(always)]
    fn modulus(self) -> (Single, u64) {
        (Single, self.p)
    }

    #[inline(always)]
    fn mul(self, a: u64, b: u64) -> u64 {
        let high = |a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> 64) as u64;
        high(a, b) + self.p - high(a.wrapping_mul(b.wrapping_mul(self.inverse)), self.p)
    }
}
