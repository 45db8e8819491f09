//! Primes from 2^26 to 2^50 on AVX2, with exact floating-point arithmetic.
//!
//! A fused multiply-add gives the rounding error of a product exactly, so two give all 100 bits.
//! Adding a large power of two leaves each half as an integer in the bits of the result, and sums
//! add those bits as integers.
//! Source: van der Hoeven, Lecerf and Quintin, "Modular SIMD arithmetic in Mathemagix" (2016).

use std::arch::x86_64::{__m256d, __m256i};

use super::lanes::{Arithmetic, Lanes};
use super::narrow::{common_to_primes, short_sums};
use super::x86::{Avx2, Integers};
use crate::arith::Modulus;

/// Near this number the last bit counts 1, for 2^51 on either side.
const UNITS: f64 = (3u64 << 51) as f64;
/// Above this number the last bit counts 2^50.
const HIGHS: f64 = (1u128 << 102) as f64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Floating<L = ()> {
    lanes: L,
    p: u64,
    /// The bits of the floating-point numbers `p`, `1 / p`, and 2^50 and 2^100 modulo `p`.
    floats: [u64; 4],
}

impl Floating {
    pub fn of(modulus: &Modulus) -> Self {
        let (p, base) = (modulus.get(), modulus.reduce(1 << 50));
        let floats = [p as f64, 1.0 / p as f64, base as f64, modulus.mul(base, base) as f64];
        Self { lanes: (), p, floats: floats.map(f64::to_bits) }
    }
}

impl Floating<Avx2> {
    #[inline(always)]
    fn constant(self, index: usize) -> __m256d {
        self.lanes.float(f64::from_bits(self.floats[index]))
    }

    /// For integers below 2^51.
    #[inline(always)]
    fn to_float(self, a: __m256i) -> __m256d {
        let l = self.lanes;
        l.float_sub(l.as_floats(l.xor(a, l.splat(UNITS.to_bits()))), l.float(UNITS))
    }

    /// The residue of an integer strictly between `-p` and `p`.
    #[inline(always)]
    fn to_residue(self, a: __m256d) -> __m256i {
        let l = self.lanes;
        let raised =
            l.sub(l.as_bits(l.float_add(a, l.float(UNITS))), l.splat(UNITS.to_bits() - self.p));
        l.lower(raised, l.splat(self.p))
    }

    /// Subtracts about the nearest multiple of `p` from an integer below `2^50 p`.
    #[inline(always)]
    fn center(self, a: __m256d) -> __m256d {
        let l = self.lanes;
        let quotient =
            l.float_sub(l.plus_product(l.float(UNITS), a, self.constant(1)), l.float(UNITS));
        l.minus_product(a, quotient, self.constant(0))
    }

    /// The product modulo `p`, at most `3 p / 4` in size, for `a < 2^50` and `b < p`.
    #[inline(always)]
    fn centered_product(self, a: __m256d, b: __m256d) -> __m256d {
        let (l, rounded) = (self.lanes, self.lanes.float_mul(a, b));
        l.float_sub(self.center(rounded), l.minus_product(rounded, a, b))
    }
}

impl Arithmetic for Floating<Avx2> {
    type Constants = Floating;
    const CAPACITY: usize = 4096;
    const SUMS: usize = 4;

    common_to_primes!(Avx2, 2);
    short_sums!(__m256i);

    #[inline(always)]
    fn new(lanes: Avx2, &Floating { p, floats, .. }: &Floating) -> Self {
        Self { lanes, p, floats }
    }

    #[inline(always)]
    fn add_product(self, sum: Self::Sum, a: __m256i, b: __m256i) -> Self::Sum {
        let (l, a, b) = (self.lanes, self.to_float(a), self.to_float(b));
        let high = l.plus_product(l.float(HIGHS), a, b);
        let low = l.plus_product(l.float_sub(l.float(HIGHS + UNITS), high), a, b);
        self.merge(sum, [l.as_bits(low), l.as_bits(high)])
    }

    #[inline(always)]
    fn reduce(self, [low, high]: Self::Sum, products: usize) -> __m256i {
        let (l, products) = (self.lanes, products as u64);
        // Takes out the added powers of two, and moves 2^62 to the low part, which has a sign.
        let low = l.sub(low, l.splat(products.wrapping_mul(UNITS.to_bits()).wrapping_sub(1 << 62)));
        let high =
            l.sub(high, l.splat(products.wrapping_mul(HIGHS.to_bits()).wrapping_add(1 << 12)));
        let (high, digit) = (l.add(high, l.shr(low, 50)), l.splat((1 << 50) - 1));
        let middle = self.centered_product(self.to_float(l.and(high, digit)), self.constant(2));
        let top = self.centered_product(self.to_float(l.shr(high, 50)), self.constant(3));
        let sum = l.float_add(l.float_add(self.to_float(l.and(low, digit)), middle), top);
        self.to_residue(self.center(sum))
    }

    #[inline(always)]
    fn mul(self, a: __m256i, b: __m256i) -> __m256i {
        self.to_residue(self.centered_product(self.to_float(a), self.to_float(b)))
    }
}
